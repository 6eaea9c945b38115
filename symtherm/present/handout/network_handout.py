"""The sections of a network's handout, in their order."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import NoReturn

import sympy

from symtherm.model import DAY, structure_of
from symtherm.present.handout import matrix_sections, network_sections, nonlinear_sections
from symtherm.present.handout.blocks import Block
from symtherm.present.handout.dynamic_sections import Dynamics
from symtherm.present.handout.stationary_section import StationarySection
from symtherm.present.handout.subject import Subject
from symtherm.present.math import LONGEST, Line
from symtherm.quantities import ModelError, listing
from symtherm.quantities.types import Inputs
from symtherm.symbolic import NoPath, linear
from symtherm.symbolic.algebra import Shorthand, Term, TooLarge, is_long

SECTIONS = ["diagram", "symbols", "balance", "matrices", "elimination", "partition", "stationary"]
SECTIONS += ["state_space", "eigen", "transfer", "step", "cycle", "numbers"]
#: What a handout on a cycle has, unless it is told otherwise.
OF_A_CYCLE = ("diagram", "symbols", "balance", "stationary", "eigen", "transfer", "cycle")
#: What a network has that is not linear.
_OF_ANY_NETWORK = ("diagram", "symbols", "balance", "numbers")
_LARGEST_MATRIX = 10
#: For each section's name, what yields its blocks.
Sections = dict[str, Callable[[], Iterable[Block]]]


class NetworkHandout:
    """The ``sections`` that there are to choose from, and the names of the ``usual`` ones."""

    def __init__(
        self, subject: Subject, ends: tuple[str | None, str | None], period: float | None, inputs: Inputs
    ) -> None:
        self._subject, self._dynamics = subject, Dynamics(subject, *ends)
        self.sections: Sections = {
            "diagram": partial(network_sections.diagram, subject),
            "symbols": partial(network_sections.symbols, subject),
            "balance": partial(network_sections.balance, subject),
            "matrices": partial(matrix_sections.matrices, subject),
            "elimination": partial(matrix_sections.elimination, subject),
            "partition": partial(matrix_sections.given_and_sought, subject),
            "state_space": partial(matrix_sections.state_space, subject),
            "stationary": self._stationary_blocks,
            "eigen": partial(self._dynamics.eigen, second_way=period is None),
            "transfer": self._dynamics.transfer,
            "step": self._dynamics.step,
            "cycle": partial(self._dynamics.cycle, period or DAY, inputs),
            "numbers": self._numbers,
        }
        self.usual = list(OF_A_CYCLE) if period else [name for name in SECTIONS if name != "cycle"]
        if not subject.is_linear:
            if period or any(ends):
                _refuse(subject, "A handout with period=, input= or output=")
            self.usual = list(_OF_ANY_NETWORK)
            for name in self.sections.keys() - _OF_ANY_NETWORK:
                self.sections[name] = partial(_refuse, subject, f"The section '{name}'")
            self.sections["numbers"] = partial(nonlinear_sections.numbers_at_rest, subject)

    @cached_property
    def _stationary(self) -> StationarySection | None:
        try:
            return StationarySection(self._subject)
        except NoPath:
            if self._subject.is_chosen:
                raise
            return None

    def _stationary_blocks(self) -> Iterable[Block]:
        return [self._subject.page.say("no stationary")] if self._stationary is None else self._stationary.blocks()

    def _numbers(self) -> Iterator[Block]:
        subject, page = self._subject, self._subject.page
        if missing := [name for name in subject.parameters if name not in page.values]:
            yield page.say("no numbers", page.name(missing[0]))
            return
        yield from nonlinear_sections.note_on_means(subject)
        yield from self._abbreviation_numbers()
        if missing := [name for name in subject.given if name not in subject.net.values]:
            yield page.say("no numbers", page.name(missing[0]))
        else:
            with suppress(TooLarge):
                yield from self._stationary_numbers()
        yield from self._dynamics.numbers()

    def _abbreviation_numbers(self) -> Iterator[Block]:
        page = self._subject.page
        lines = []
        for name, formula, label in self._subject.abbreviations:
            if name.name in page.values and not is_long(formula, LONGEST):
                value = (page.values[name.name], label.unit)
                lines.append(Line(name.name, page.name(name.name), formula, name.name, "helper", value))
        if lines:
            yield page.say("to abbreviation numbers", refers_to=[line.key for line in lines], aside=True)
            yield page.with_numbers(lines)

    def _stationary_numbers(self) -> Iterator[Block]:
        page, section = self._subject.page, self._stationary
        if section is None:
            return
        if not section.has_state:
            yield page.say("no stationary numbers")
            return
        lines = section.lines
        if all(line.value is not None for line in lines if line.role == "result"):
            block = page.with_numbers(lines)
        else:
            # The steps pass through 0/0 where a conductance is 0, though the state may have a limit.
            names = self._subject.unknown
            limits = self._limits([section.problem.for_numbers[name] for name in names])
            if not all(map(math.isfinite, limits)):
                yield page.say("no stationary numbers")
                return
            results = [
                Line(f"number {name}", page.name(name), sympy.S.Zero, value=(limit, page.units.get(name, "")))
                for name, limit in zip(names, limits, strict=True)
            ]
            block = page.block(results)
        yield page.say("to numbers", refers_to=[line.key for line in lines])
        yield block
        yield from self._solution_matrix(section.problem.matrix())

    def _solution_matrix(self, table: list[list[Term]]) -> Iterator[Block]:
        page, rows, columns = self._subject.page, len(table), len(table[0])
        if "partition M_u" not in page.shown or not 0 < columns <= _LARGEST_MATRIX or rows > _LARGEST_MATRIX:
            return
        entries = self._limits([entry for row in table for entry in row])
        if all(map(math.isfinite, entries)):
            rounded = [sympy.Float(entry) if abs(entry) > 1e-11 else 0 for entry in entries]
            solution = sympy.ImmutableMatrix(rows, columns, rounded)
            yield page.say("to solution", refers_to=["partition M_u", "partition M_g"])
            yield page.block([Line("solution", r"\mathbf{M}_u^{-1} \mathbf{M}_g", solution)])

    def _limits(self, terms: list[Term]) -> list[float]:
        names = Shorthand()
        function = names.function([names.adopt(term) for term in terms])
        return [float(value) for value in function.with_limits(self._subject.page.values)]


def self_contained(subject: Subject, sections: Sections) -> Sections:
    """Return some sections. If "symbols" is not among them, the first one gives the schedules and abbreviations."""
    if "symbols" in sections or not sections:
        return sections
    name, first = next(iter(sections.items()))

    def with_definitions() -> Iterator[Block]:
        if name == "diagram":
            yield from first()
        yield from network_sections.schedules(subject)
        yield from network_sections.abbreviations(subject)
        if name != "diagram":
            yield from first()

    return sections | {name: with_definitions}


def _refuse(subject: Subject, what: str) -> NoReturn:
    """Refuse what only a linear network has, and say what makes this one nonlinear."""
    cause = ""
    try:
        linear(structure_of(subject.net))
    except ModelError as error:
        cause = str(error)
    raise ModelError(f"{what} needs a linear network. {cause} Its handout has the sections {listing(_OF_ANY_NETWORK)}.")
