"""What stands on one student's sheet, apart from the format that it is written in."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from symtherm.course.problems.cells import Cell, cell_of
from symtherm.course.problems.choices import Printed
from symtherm.course.problems.outcomes import Outcome
from symtherm.course.problems.parts import Ask, PartKey
from symtherm.course.problems.seeds import Seed
from symtherm.course.problems.sheets.illustration import DIAGRAM, OwnPicture
from symtherm.course.problems.sheets.needed_values import is_all_at_rest, is_any_at_rest, needed_names, own_values
from symtherm.course.problems.task import Task, Variant
from symtherm.course.problems.texts import Template, title_in
from symtherm.model import structure_of
from symtherm.present.diagram import Scene
from symtherm.present.handout.answers import SharedWorking
from symtherm.present.handout.blocks import Block, Heading, Paragraph, Table
from symtherm.present.handout.formats import SetBlock, Text, set_blocks
from symtherm.present.handout.page import check_names
from symtherm.present.math import number, quantity_latex
from symtherm.present.phrases import Prose, phrase, prose, run_together
from symtherm.quantities import ModelError, latex_name

Illustration = Scene | OwnPicture
_SECTIONS = ("question", "diagram", "symbols", "working")


class Exam(NamedTuple):
    """One problem, or several under a common title."""

    title: dict[str, str]
    text: Template | None
    #: Each with what its ``picture=`` asks for.
    problems: Sequence[tuple[Task, OwnPicture | str | None]]
    #: False for a lone problem, which has no number.
    is_numbered: bool

    @property
    def tasks(self) -> list[Task]:
        return [task for task, _ in self.problems]

    def parts(self) -> dict[str, tuple[Task, int]]:
        """Return the task and the place in it of each part, by the name of its column: "a", or "2a"."""
        found = {}
        for count, task in enumerate(self.tasks, 1):
            if not task.asks:
                raise ModelError(f"{task.name} has no part yet. Add one with ask().")
            for place, ask in enumerate(task.asks):
                found[f"{count}{ask.letter}" if self.is_numbered else ask.letter] = (task, place)
        return found


class SetPart(NamedTuple):
    letter: str
    question: list[Prose]
    points: float
    #: A format without solutions must not write its value.
    key: PartKey
    #: Empty without solutions.
    working: list[SetBlock]


class SetProblem(NamedTuple):
    #: With its number, if it has one.
    heading: Prose
    text: list[Prose]
    picture: Illustration | None
    #: The values that the texts do not name, and what schedules and controllers do.
    data: list[SetBlock]
    #: For the solution: the diagram unless that is the picture, and the data with all symbols.
    diagram: Scene | None
    symbols: list[SetBlock]
    parts: list[SetPart]

    @property
    def points(self) -> float:
        return sum(part.points for part in self.parts)


class SetSheet(NamedTuple):
    seed: Seed
    title: Prose
    text: list[Prose]
    problems: list[SetProblem]

    @property
    def points(self) -> float:
        return sum(problem.points for problem in self.problems)


def points_text(points: float, language: str) -> str:
    """Return "1 point" or "2.5 points"."""
    count = f"{points:g}" if language == "en" else f"{points:g}".replace(".", ",")
    return prose("sheet point" if points == 1 else "sheet points", language, count)[0]


class Setter:
    """Sets the sheets of a class. What all students share, such as a diagram, is made once."""

    def __init__(self, exam: Exam, language: str, solutions: bool) -> None:
        exam.parts()
        self.language = language
        self.solutions = solutions
        self.is_numbered = exam.is_numbered
        self._exam = exam
        self._problems = [_ProblemSetter(task, picture, language) for task, picture in exam.problems]

    def sheet(self, seed: Seed) -> SetSheet:
        problems = []
        for count, setter in enumerate(self._problems, 1):
            problem = setter.problem(seed, self.solutions)
            if self.is_numbered:
                numbered = run_together(prose("sheet problem", self.language, str(count)), [": "], problem.heading)
                problem = problem._replace(heading=numbered)
            problems.append(problem)
        text = self._exam.text.filled({}, self.language) if self._exam.text else []
        return SetSheet(seed, title_in(self._exam.title, self.language), text, problems)


class _ProblemSetter:
    def __init__(self, task: Task, picture: OwnPicture | str | None, language: str) -> None:
        self._task = task
        self._picture = picture
        self._language = language
        self._comma = language != "en"
        self._writing = task.writing._replace(language=language)
        self._legend = task.subject.legend(task.sample(), self._writing)
        texts = [task.text, *(ask.text for ask in task.asks)]
        self._in_texts = {name for text in texts for name in text.places(language)}

    def problem(self, seed: Seed, solutions: bool) -> SetProblem:
        task, language = self._task, self._language
        variant = task.variant(seed)
        cells = {name: cell_of(value, task.units[name], self._comma) for name, value in variant.printed.items()}
        workings = self._workings(variant) if solutions else [[] for _ in task.asks]
        parts = [
            SetPart(ask.letter, self._question(ask, outcome, variant, cells), ask.points, key, working)
            for ask, outcome, key, working in zip(task.asks, variant.outcomes, variant.keys, workings, strict=True)
        ]
        needed = needed_names(task, variant)
        data = self._data([name for name in needed if name not in self._in_texts], cells, variant)
        in_solution = [name for name in needed if name not in task.extras or name not in self._in_texts]
        is_drawn = self._picture == DIAGRAM
        return SetProblem(
            heading=title_in(task.title, language),
            text=task.text.filled(cells, language),
            picture=self._diagram() if is_drawn else self._picture,  # type: ignore[arg-type]
            data=data,
            diagram=self._legend.picture() if solutions and not is_drawn else None,
            symbols=self._data(in_solution, cells, variant) if solutions else [],
            parts=parts,
        )

    def _diagram(self) -> Scene:
        scene = self._legend.picture()
        if scene is None:
            raise ModelError(f"The network of {self._task.name} is too large to be drawn. Give a picture of your own.")
        return scene

    def _question(self, ask: Ask, outcome: Outcome, variant: Variant, cells: dict[str, Cell]) -> list[Prose]:
        *before, last = ask.text.filled(cells, self._language) or [[""]]
        own: dict[str, float] = {}
        for working in outcome.workings:
            own |= own_values(working, self._task, variant)
        stated = []
        for name, value in own.items():
            cell = cell_of(Printed(value), self._task.units[name], self._comma)
            stated.append(f"{self._legend.symbols[name][0]} = {cell.joined}")
        if stated:
            last = run_together(last, [" "], prose("sheet take", self._language, r";\quad ".join(stated)))
        return [*before, last]

    def _data(self, names: Sequence[str], cells: dict[str, Cell], variant: Variant) -> list[SetBlock]:
        legend = self._legend
        rows: list[list[Prose]] = []
        for name in names:
            symbol, meaning = legend.symbols.get(name) or (latex_name(name), prose("a parameter", self._language))
            rows.append([["", symbol], meaning, ["", cells[name].number], ["", cells[name].unit]])
        elements = legend.elements if is_all_at_rest(variant) else legend.elements + legend.capacities
        rows += [row_for(variant.numbers) for row_for in elements]
        header = [[word] for word in phrase("header", self._language).split("|")]
        table = [Table(header, rows, wrapped=1)] if rows else []
        return set_blocks([*table, *legend.notes(is_any_at_rest(variant))], blank=False)

    def _workings(self, variant: Variant) -> list[list[SetBlock]]:
        """Return the working of each part. Their equations are numbered through, since later parts use earlier ones."""
        steps = self._steps(variant)
        blocks: list[Block] = []
        for outcome, key in zip(variant.outcomes, variant.keys, strict=True):
            blocks.append(Heading(""))
            for _ in outcome.workings:
                blocks += next(steps)
            blocks += self._last_word(outcome, key)
        runs = groupby(set_blocks(blocks, blank=False), key=lambda block: isinstance(block, Heading))
        return [list(run) for is_heading, run in runs if not is_heading]

    def _steps(self, variant: Variant) -> Iterator[list[Block]]:
        """Return the blocks of each working in turn. Those on one network share their steps."""
        parts = [working.part for outcome in variant.outcomes for working in outcome.workings]
        found, pages = [], []
        for _, run in groupby(parts, key=lambda part: structure_of(part.net)):
            alike = list(run)
            stated = variant.numbers if self._task.subject.is_about_it(alike[0]) else None
            shared = SharedWorking(alike, self._writing, _SECTIONS, stated)
            found += [list(shared.blocks(part, [])) for part in alike]
            pages.append(shared.page)
        check_names(pages)
        return iter(found)

    def _last_word(self, outcome: Outcome, key: PartKey) -> list[Block]:
        """Return the answer if no working has ended with it, or else that in the unit which was asked for."""
        if key.asked_in:
            answer = Cell(number(key.in_unit(key.asked_in)[0], 4, self._comma), key.asked_in).joined
        else:
            answer = quantity_latex(key.value, key.unit or "", self._comma)
        if not outcome.is_worked:
            return [Paragraph(prose("the answer", self._language, answer), starts=True)]
        is_news = answer != quantity_latex(outcome.value, outcome.unit or "", self._comma)
        return [Paragraph(prose("sheet that is", self._language, answer))] if is_news else []


def paragraphs(texts: Sequence[Prose]) -> list[SetBlock]:
    """Return a lecturer's paragraphs as blocks."""
    return [Text([text]) for text in texts]
