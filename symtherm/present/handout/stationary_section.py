"""The stationary solution as algebra on the diagram: a sentence, an equation and a picture for each step."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy

from symtherm.present.diagram import Scene, Stage, StageElement, reduction_scenes
from symtherm.present.handout.blocks import Block, Picture
from symtherm.present.handout.subject import Subject
from symtherm.present.math import Line
from symtherm.symbolic.algebra import CONSTANT, Term, is_negative
from symtherm.symbolic.circuit import GROUND, Circuit, Element, StationaryProblem, Step, circuit_of

_MOST_PICTURES, _MOST_POINTS = 9, 14


class Move(NamedTuple):
    """A step as the handout tells it. Dead ends that follow each other are one."""

    steps: list[Step]
    #: What it defines, for the equations; and the elements and sources that are left, for the picture.
    new: list[Term]
    elements: list[Element]
    sources: dict[str, Term]


class StationarySection:
    """The blocks of the section, and its ``lines`` for the one with numbers."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self._page = subject, subject.page
        self.problem = StationaryProblem(subject.structure, subject.given)
        circuit, terms = self.problem.for_reading
        self._start = circuit_of(subject.structure)
        self._moves = list(_moves(self._start, circuit.steps))
        self._is_drawn = (
            len(self._moves) <= _MOST_PICTURES
            and len(subject.structure.points) <= _MOST_POINTS
            and not subject.drawn.controllers
            and not any(GROUND in each[:2] or is_negative(each.w) and each.one_way for each in circuit.elements)
        )
        new = [term for move in self._moves for term in move.new] if self._is_drawn else []
        self._equations, _ = subject.namer.write([*new, *terms.values()], forced=new)
        self.lines = self._page.lines(self._equations, "stationary ")
        #: False if the formulas hold, but these values leave them without a state: a conductance may be 0.
        self.has_state = not self.problem.cut_off(subject.page.values)
        if any(math.isinf(subject.page.values.get(name, 0)) for name in subject.unknown):
            self.has_state = False
        if not self.has_state:
            self.lines = [line._replace(value=None) for line in self.lines]
        self._first = max(len(circuit.rows), 1)

    def blocks(self) -> Iterator[Block]:
        page, pairs = self._page, list(zip(self._equations, self.lines, strict=True))
        yield page.say("to stationary", refers_to=self._subject.balances)
        if self._is_drawn and self._moves:
            yield page.say("to steps")
        if self._is_drawn and any(move.new for move in self._moves):
            yield page.say("to marks", aside=True)
        used: list[str] = []
        for move, picture in self._pictures() if self._is_drawn and self._moves else ():
            labels = {self._written(term) for term in move.new}
            count = max((k for k, (each, _) in enumerate(pairs, 1) if each.left in labels), default=0)
            own, pairs = pairs[:count], pairs[count:]
            yield from self._told(move)
            yield page.block([line for _, line in own] + list(self._sums_of_numbers(move)))
            yield from page.meanings([each for each, _ in own if each.left not in labels])
            yield Picture(picture, is_aside=True)
            used += [line.key for _, line in own]
        results = [k for k, (each, _) in enumerate(pairs, 1) if each.label.role]
        first, rest = pairs[: results[self._first - 1]], pairs[results[self._first - 1] :]
        opening = "to solved" if self._is_drawn and self._moves else "to solved at once"
        for key, part, earlier in ((opening, first, used), ("to going back", rest, [first[-1][1].key])):
            if part:
                yield page.say(key, refers_to=earlier, aside=True, starts=bool(used) or key != opening)
                yield page.block([line for _, line in part])
                yield from page.meanings([each for each, _ in part])
        if not self.has_state:
            yield page.say("no stationary numbers", aside=True, starts=True)

    def _written(self, term: Term) -> sympy.Expr:
        """Return a term in the names that the page has for its parts."""
        return self._subject.namer.written(term)

    def _told(self, move: Move) -> Iterator[Block]:
        step, nodes = move.steps[-1], ", ".join(self._page.name(node) for step in move.steps for node in step.nodes)
        ends = [self._page.name(end) for end in (step.ends or step.added[0][:2])]
        if step.kind == "dead end":
            keys = ["heated dead end" if step.sources else "dead end"]
        elif step.kind == "parallel":
            keys = ["parallel" if len(step.added) == 1 else "parallels"]
        else:
            keys = [step.kind, *["split"] * bool(step.nodes and step.sources)]
            keys += ["one way"] * any(each.one_way for each in step.removed)
        for k, key in enumerate(keys):
            yield self._page.say(f"step {key}", *[nodes] * bool(nodes), *ends, aside=True, starts=not k)
        outdoors = [each.b for each in step.removed if each.is_air and each.b not in self._subject.structure.nodes]
        if step.kind == "parallel" and outdoors:
            yield self._page.say("step air", self._page.name(outdoors[0]), aside=True)

    def _sums_of_numbers(self, move: Move) -> Iterator[Line]:
        """Yield the sum behind a series or a parallel step of plain numbers, which need no name."""
        (step, *_), power = move.steps, -1 if move.steps[0].kind == "series" else 1
        if (
            step.kind in ("series", "parallel")
            and len(step.added) == 1
            and all(each.w.kind == CONSTANT for each in step.removed)
        ):
            terms = [sympy.Float(float(each.w.factor) ** power) for each in step.removed]
            letter, unit = ("R", "K/W") if power < 0 else ("L", "W/K")
            total = sympy.Add(*terms, evaluate=False)
            yield Line(
                f"sum {step.added[0][:2]}",
                self._page.name(letter),
                total,
                role="helper",
                value=(float(sum(terms)), unit),
                is_ordered=True,
            )

    def _pictures(self) -> Iterator[tuple[Move, Scene]]:
        """Yield each step with its picture, under which the names stand that are new in it."""
        subject, labels = self._subject, self._subject.labels
        stages, named_so_far = [], []
        for move in self._moves:
            stages.append(self._stage(move))
            named_so_far.append(list(labels.formulas))
        start, language = self._start.elements, self._page.language
        scenes = reduction_scenes(subject.net, subject.drawn, subject.given, start, stages, labels, language)
        for move, scene, names in zip(self._moves, scenes, named_so_far, strict=True):
            labels.add_legend(scene, self._page.values, names)
            yield move, scene

    def _stage(self, move: Move) -> Stage:
        added = [each for step in move.steps for each in step.added]
        labels, elements = self._subject.labels, []
        for each in move.elements:
            is_new = any(each is other for other in added)
            is_resistance = min(each.w.powers or (1,)) < 0 and max(each.w.powers) < 0
            is_resistance |= each.w.kind == CONSTANT and is_new and move.steps[0].kind == "series"
            expr, unit = (self._written(each.w**-1), "K/W") if is_resistance else (self._written(each.w), "W/K")
            elements.append(StageElement(each, labels.latex(labels.short(expr, unit), unit), is_new))
        moved = move.steps[-1].sources
        sources = {
            node: (labels.latex(labels.short(self._written(Q), "W", node), "W"), node in moved)
            for node, Q in move.sources.items()
            if Q
        }
        return Stage(elements, sources)


def _moves(start: Circuit, steps: Sequence[Step]) -> Iterator[Move]:
    """Yield the steps that leave something to draw. One that takes out a last node only solves it."""
    elements, sources = list(start.elements), {node: row.source for node, row in start.rows.items()}
    run: list[Step] = []
    for k, step in enumerate(steps):
        if len(step.nodes) == 1 and len(step.rows) == 1:
            continue
        gone = set(map(id, step.removed))
        elements = [each for each in elements if id(each) not in gone] + list(step.added)
        sources = {node: Q for node, Q in (sources | step.sources).items() if node not in step.nodes}
        run.append(step)
        after = steps[k + 1] if k + 1 < len(steps) else step
        if not (
            after is not step
            and after.kind == step.kind == "dead end"
            and after.nodes == step.ends
            and len(after.rows) > 1
        ):
            made = [step.whole] if step.kind == "series" else [each.w for each in step.added]
            yield Move(run, [*made, *step.sources.values()], elements, sources)
            run = []
