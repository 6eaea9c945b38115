"""The parts of a handout of answers, one after another. Parts on one network share its diagram, data and steps."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from string import ascii_lowercase

from symtherm.model import contents_of, structure_of
from symtherm.present.diagram import can_be_drawn
from symtherm.present.handout import network_sections, nonlinear_sections
from symtherm.present.handout.answers.part import Part
from symtherm.present.handout.answers.shared_steps import SharedSteps
from symtherm.present.handout.answers.steps import Step, definitions, explained
from symtherm.present.handout.blocks import Block, Heading, Picture
from symtherm.present.handout.subject import MAX_NODES, Subject, with_means
from symtherm.present.math import Line, Writing, meaning_of, readable
from symtherm.present.phrases import Prose
from symtherm.quantities import ModelError
from symtherm.symbolic import constants_of
from symtherm.symbolic.algebra import ELEMENTS, GIVEN, KEPT, Equation, Namer, values_of
from symtherm.symbolic.working import named_elements

ANSWER_SECTIONS = ("question", "diagram", "symbols", "working")
#: A table of data lists no more nodes than this, and no more start temperatures.
_MOST_LISTED = 8


class AnswerHandout:
    """Yields its ``blocks``, and has a page for each network."""

    def __init__(self, parts: Sequence[Part], writing: Writing, sections: Collection[str]) -> None:
        if len(parts) > len(ascii_lowercase):
            raise ModelError(f"A handout has up to {len(ascii_lowercase)} answers, not {len(parts)}.")
        self._letters = iter(ascii_lowercase) if len(parts) > 1 else None
        by_network = groupby(parts, key=lambda part: structure_of(part.net))
        self._sheets = [SharedWorking(list(run), writing, sections) for _, run in by_network]
        self.pages = [sheet.page for sheet in self._sheets]

    def blocks(self) -> Iterator[Block]:
        for sheet in self._sheets:
            for part in sheet.parts:
                heading = [] if self._letters is None else [Heading(f"({next(self._letters)})")]
                yield from sheet.blocks(part, heading)


class SharedWorking:
    """The parts that are about one network."""

    def __init__(
        self, parts: list[Part], writing: Writing, sections: Collection[str], stated: Mapping[str, float] | None = None
    ) -> None:
        """With values that were ``stated`` before, there is no diagram, and only other values are listed."""
        self.parts = parts
        self._sections = sections
        self._letter = writing.conductance_letter
        first = parts[0]
        self._subject = Subject(first.net.copy(), first.given, writing, named_elements)
        self.page = self._subject.page
        #: The elements that were plain numbers. They are data, under the names that the diagram gives them.
        self._numbers = {name.name: float(formula) for name, formula in self._subject.long.items() if formula.is_number}
        self.page.shown.update(self._numbers)
        self._shared = SharedSteps(self.page.taken)
        #: The values that the reader has been given; None while there are none.
        self._stated: dict[str, float] | None = None
        if stated is not None:
            constants = {name: first.net.values[name] for name in constants_of(first.net)}
            self._stated = {**stated, **constants, **self._numbers}
            if first.question.subject:
                # A wall's picture has none of the names of its circuit, so none needs defining.
                self.page.shown.update(name.name for name in self._subject.long)
        self._is_first = True
        #: The values for which the page has the whole state of a network that is not linear.
        self._solved_for: dict[str, float] | None = None
        #: The names whose meaning a question has told.
        self._told: set[str] = set()

    def blocks(self, part: Part, heading: list[Heading]) -> Iterator[Block]:
        page, subject = self.page, self._subject
        data = _data_of(part) | self._numbers
        page.values = data | subject.abbreviated(data)
        written = [self._as_typed(each) for each in part.write(Namer(part.structure, self._letter))]
        estimates = part.estimates(written)
        opens_with_setting = self._stated is None and len(self.parts) > 1
        if self._is_first:
            # A working that gives an element by its formula spares the list of abbreviations.
            page.shown.update(left.name for left, _, label in written if label.meaning in ELEMENTS)
            listed = [each for each in subject.abbreviations if each.left.name not in page.shown]
            self._shared.note(listed, page.values)
        targets = values_of([each for each in written if each.label.role == GIVEN], data)
        page.values |= subject.labels.book.values(data | targets)
        equations, repeated = self._shared.sift(written, page.values)
        estimates = {
            new.left.name: estimates[old.left.name]
            for old, new in zip(written, equations, strict=True)
            if old.left.name in estimates
        }
        givens = [each for each in equations if each.label.role == GIVEN]
        given_lines = page.lines(givens)
        question = list(self._question(part, equations, given_lines))
        setting = list(self._setting(part, givens, data))
        # What all parts share stands before the first of them.
        yield from [*setting, *heading, *question] if opens_with_setting else [*heading, *question, *setting]
        self._is_first = False
        if "working" in self._sections:
            steps = [each for each in equations if each.label.role != GIVEN]
            yield from self._working(part, steps, repeated, estimates)

    def _as_typed(self, equation: Equation) -> Equation:
        """Return a step with its elements as they were typed, and with radiation as a book writes it."""
        book = self._subject.labels.book
        typed = {left: right for left, right, _ in self._subject.abbreviations}
        if equation.label.meaning in ELEMENTS and equation.left in typed:
            return equation._replace(right=typed[equation.left])
        return equation._replace(right=book.of(equation.right)) if book.absolute else equation

    def _question(self, part: Part, equations: Sequence[Equation], givens: Sequence[Line]) -> Iterator[Block]:
        page, (kind, sought, target, about, fed, _) = self.page, part.question
        if not kind or "question" not in self._sections:
            return
        condition = ""
        for line in givens:
            if line.name == target:
                formula = [] if line.right.is_number else [page.style.latex(readable(line.right))]
                value = [] if line.value is None else [page.quantity(*line.value, 6)]
                condition = " = ".join([line.left, *formula, *value])
        names = ", ".join(map(page.name, sought))
        yield page.say(f"ask {kind}", names, condition, page.name(about) if about else "", starts=True)
        # A heat flow or a measure has a letter that the user has not chosen.
        flows = [
            each
            for each in equations
            if each.left.name in (*sought, target)
            and (each.label.points or kind == "solve measure" and each.label.role == GIVEN)
        ]
        unexplained = {each.left: each for each in flows if each.label.meaning != "end"}
        self._told.update(left.name for left in unexplained)
        for sentence in definitions(page, list(unexplained.values())):
            yield sentence._replace(is_aside=False, starts=False, is_stock=False)
        if fed:
            yield page.say("ask with table", ", ".join(map(page.name, fed)))

    def _setting(self, part: Part, givens: Sequence[Equation], data: dict[str, float]) -> Iterator[Block]:
        """Yield the diagram and the data; for a later part, only the values that are new."""
        page, subject = self.page, self._subject
        own = [each for each in givens if each.left.name != part.question.target and each.left.name not in data]
        values = data | {each.left.name: page.values[each.left.name] for each in own}
        before, self._stated = self._stated, (self._stated or {}) | values
        if before is None and "diagram" in self._sections:
            yield from self._diagram()
        if "symbols" not in self._sections:
            yield from network_sections.abbreviations(subject)
            return
        names = self._symbols(part) if before is None else [name for name in data if before.get(name) != data[name]]
        own = [each for each in own if (before or {}).get(each.left.name) != values[each.left.name]]
        rows = [network_sections.row(subject, name, is_set=name in data) for name in names]
        rows += self._rows_of(own)
        if rows:
            yield from [] if before is None else [page.say("other data")]
            yield page.table("header", rows, wrapped=1)
        if before is None:
            yield from network_sections.schedules(subject)
            yield from network_sections.abbreviations(subject)
            yield from self._controllers(part)
        elif self._is_first:
            yield from network_sections.abbreviations(subject)

    def _controllers(self, part: Part) -> Iterator[Block]:
        """Yield what the controllers do, unless the balances will."""
        subject = self._subject
        if subject.is_linear or not part.question.is_at_rest:
            yield from nonlinear_sections.controllers(subject)
        for controller in subject.drawn.controllers if subject.is_linear else ():
            if controller.reset_time is None and controller.node in subject.drawn.capacities:
                yield self.page.say("it acts as a link", self.page.name(controller.node))

    def _diagram(self) -> Iterator[Block]:
        if not can_be_drawn(self._subject.drawn, MAX_NODES):
            yield self.page.say("no diagram")
        else:
            yield from (block for block in network_sections.diagram(self._subject) if isinstance(block, Picture))

    def _symbols(self, part: Part) -> list[str]:
        """Return the symbols of the diagram. A node is listed only if there is something to say of it."""
        net = self._subject.net
        meanings, constants = net.meanings, constants_of(net)
        is_small = len(net.nodes) <= _MOST_LISTED
        nodes = [node for node in net.nodes if (is_small and node in meanings) or node in (part.given or ())]
        inputs = [
            name
            for name in net.inputs
            if name not in net.boundaries or name in (*net.values, *meanings, *part.question.sought, *part.question.fed)
        ]
        return [name for name in (*nodes, *inputs, *net.parameters, *self._numbers) if name not in constants]

    def _rows_of(self, givens: Sequence[Equation]) -> list[list[Prose]]:
        """Return the rows of the start temperatures. Of a meshed wall's there would be too many."""
        page = self.page
        if len(givens) > _MOST_LISTED and len({right for _, right, _ in givens}) == 1:
            first = givens[0].left.name
            return [network_sections.row(self._subject, first, is_set=True, meaning=[page.word("every start")])]
        givens = sorted(givens, key=lambda each: each.label.meaning == "start at rest")
        rows = []
        for left, _, label in givens[:_MOST_LISTED]:
            meaning = meaning_of(label, page.language, page.name)
            rows.append(network_sections.row(self._subject, left.name, is_set=True, meaning=meaning))
        return rows + [[["", r"\vdots"], [""], [""], [""]]] * (len(givens) > _MOST_LISTED)

    def _working(
        self,
        part: Part,
        equations: Sequence[Equation],
        repeated: Collection[str],
        estimates: dict[str, tuple[str, float]],
    ) -> Iterator[Block]:
        page, subject, (kind, sought, *_) = self.page, self._subject, part.question
        is_numeric = not subject.is_linear and part.question.is_at_rest and equations[-1].right.is_Number
        if kind == "at rest":
            yield from nonlinear_sections.note_on_means(subject)
        if is_numeric and not set(subject.balances) & page.shown:
            yield from network_sections.balance(subject)
        steps = self._steps(part, equations, estimates)
        new = [step for step in steps if step.line.name not in repeated]
        if kind != "at rest" or not is_numeric:
            # The steps after a root put it back into the condition.
            last = max(
                (k for k, step in enumerate(new, 1) if kind == "solve" and step.line.name in sought), default=len(new)
            )
            yield from nonlinear_sections.book_symbols(subject, [step.equation.right for step in new])
            yield from explained(page, new[:last], estimates, self._told)
            if new[last:]:
                yield page.say("to put back", aside=True, starts=True)
                yield page.block([step.line for step in new[last:]])
        if is_numeric and self._solved_for != part.net.values:
            self._solved_for = part.net.values
            contents_of(subject.net).defaults = dict(contents_of(with_means(part.net)).defaults)
            yield from nonlinear_sections.numbers_at_rest(subject)
        yield from self._answer([step.line for step in steps if step.line.name in sought], repeated)

    def _steps(self, part: Part, equations: Sequence[Equation], estimates: dict[str, tuple[str, float]]) -> list[Step]:
        """Return each equation with its line, in which the numbers are put in."""
        page, (kind, sought, *_) = self.page, part.question
        lines = page.lines(equations)
        numbers = page.numbers()
        steps = []
        for equation, line in zip(equations, lines, strict=True):
            is_course = equation.label.meaning == "course"
            is_answer = line.name in sought or (is_course and kind == "course")
            if line.value is not None or (is_answer and is_course):
                line = line._replace(put_in=numbers)
            if estimates.get(line.name, ("exact",))[0] != "exact":
                line = line._replace(relation=r"\approx")
            is_result = is_answer if kind else equation.label.role >= KEPT
            steps.append(Step(equation, line._replace(role="result" if is_result else "helper")))
        return steps

    def _answer(self, lines: Sequence[Line], repeated: Collection[str]) -> Iterator[Block]:
        page = self.page
        if known := [line.key for line in lines if line.name in repeated]:
            yield page.say("found above", refers_to=known, aside=True, starts=True)
        if stated := [f"{line.left} = {page.quantity(*line.value)}" for line in lines if line.value]:
            yield page.say(
                "the answers" if len(stated) > 1 else "the answer", ", ".join(stated), aside=True, starts=True
            )


def _data_of(part: Part) -> dict[str, float]:
    """Return the values that a part starts from. A node's own value counts only where that node is given."""
    results = {*part.net.nodes, *part.question.sought}.difference(part.given or ())
    return {name: value for name, value in with_means(part.net).values.items() if name not in results}
