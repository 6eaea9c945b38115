"""The sections of a network's handout, in their order."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial

import sympy

from symtherm.model import DAY
from symtherm.present.handout import network_sections
from symtherm.present.handout.blocks import Block
from symtherm.present.handout.dynamic_sections import Dynamics
from symtherm.present.handout.network_sections import Subject
from symtherm.present.handout.stationary_section import StationarySection
from symtherm.present.math import Line
from symtherm.quantities import ModelError, latex_name
from symtherm.quantities.types import Inputs
from symtherm.symbolic.algebra import Shorthand, TooLarge

SECTIONS = ["diagram", "symbols", "balance", "matrices", "elimination", "partition", "stationary"]
SECTIONS += ["state_space", "eigen", "transfer", "step", "cycle", "numbers"]
#: What a handout on a cycle has, unless it is told otherwise.
OF_A_CYCLE = ("diagram", "symbols", "balance", "stationary", "eigen", "transfer", "cycle")
#: For each section's name, what yields its blocks.
Sections = dict[str, Callable[[], Iterable[Block]]]


class NetworkHandout:
    """The ``sections`` that there are to choose from."""

    def __init__(
        self, subject: Subject, ends: tuple[str | None, str | None], period: float | None, inputs: Inputs
    ) -> None:
        self._subject, self._dynamics = subject, Dynamics(subject, *ends)
        own = ("diagram", "symbols", "balance", "matrices", "elimination", "state_space")
        writers = {name: partial(getattr(network_sections, name), subject) for name in own}
        self.sections: Sections = {
            **writers,
            "partition": partial(network_sections.given_and_sought, subject),
            "stationary": self._stationary_blocks,
            "eigen": partial(self._dynamics.eigen, second_way=period is None),
            "transfer": self._dynamics.transfer,
            "step": self._dynamics.step,
            "cycle": partial(self._dynamics.cycle, period or DAY, inputs),
            "numbers": self._numbers,
        }

    @cached_property
    def _stationary(self) -> StationarySection | None:
        try:
            return StationarySection(self._subject)
        except ModelError as error:
            if self._subject.is_chosen or "No path" not in str(error):
                raise
            return None

    def _stationary_blocks(self) -> Iterable[Block]:
        return [self._subject.page.say("no stationary")] if self._stationary is None else self._stationary.blocks()

    def _numbers(self) -> Iterator[Block]:
        subject, page = self._subject, self._subject.page
        if missing := [name for name in subject.parameters if name not in page.values]:
            yield page.say("no numbers", latex_name(missing[0]))
            return
        if missing := [name for name in subject.given if name not in subject.net.values]:
            yield page.say("no numbers", latex_name(missing[0]))
        else:
            with suppress(TooLarge):
                yield from self._stationary_numbers()
        yield from self._dynamics.numbers()

    def _stationary_numbers(self) -> Iterator[Block]:
        page = self._subject.page
        if self._stationary is not None:
            lines = self._stationary.lines
            if any(line.value is None for line in lines if line.role == "result"):
                raise ModelError("With these values the formula divides by zero. Is a conductance or a capacity zero?")
            yield page.say("to numbers", refers_to=[line.key for line in lines])
            yield page.with_numbers(lines)
            table = self._stationary.problem.matrix()
            if "partition M_u" in page.shown and len(table) <= 10 >= len(table[0]) > 0:
                names = Shorthand()
                entries = names.function([names.adopt(entry) for row in table for entry in row]).with_limits(
                    page.values
                )
                solution = sympy.ImmutableMatrix(
                    len(table), len(table[0]), [sympy.Float(each) if abs(each) > 1e-11 else 0 for each in entries]
                )
                yield page.say("to solution", refers_to=["partition M_u", "partition M_g"])
                yield page.block([Line("solution", r"\mathbf{M}_u^{-1} \mathbf{M}_g", solution)])
