"""The course of one or two masses from any start, under constant inputs.

    y(t) = y_∞ + a_1 exp(-t/τ_1) + a_2 exp(-t/τ_2)

The shares follow from the start: a_1 + a_2 = y_0 - y_∞, and -a_1/τ_1 - a_2/τ_2 is the slope r of y at t = 0.
"""

from collections.abc import Callable, Mapping

import sympy

from symtherm.model import Structure
from symtherm.quantities import Symbol
from symtherm.symbolic.algebra import (
    GROUP,
    KEPT,
    UNKNOWN,
    ZERO,
    Label,
    Term,
    atom,
    call,
    folded,
    group,
    positive_differences,
    rebuilt,
    substituted,
    term_of,
    total,
)
from symtherm.symbolic.circuit import (
    ENDLESS,
    BackSubstitution,
    MassBlock,
    NoSuchForm,
    StateEquations,
    bare,
    masses_of,
    numbered_modes,
    temperature,
)
from symtherm.symbolic.working.at_rest import terms_at_rest
from symtherm.symbolic.working.named_elements import named_elements

#: Time constants that differ by less than this share make the two shares large, and cancel each other.
_TOO_CLOSE = 1e-4


class FreeCourse:
    """``final`` is y_∞, and each of the ``modes`` a share and its time constant.

    A single mass that loses no heat has no modes: it moves from ``first`` at a constant ``slope``.
    """

    def __init__(
        self, structure: Structure, output: str, starts: Mapping[str, Symbol], number: Callable[[Term], complex]
    ) -> None:
        """``starts`` has the symbol of each mass's temperature at t = 0."""
        self._named = named_elements(structure)
        self._output = output
        self._number = number
        self._model = StateEquations(self._named.structure, [output])
        self._at_start = {temperature(node): atom(start) for node, start in starts.items()}
        self._mixed: Term | None = None
        times, self._premises = self._time_constants()
        self.first = self._reading(self._at_start, "0", "first")
        self.slope = self._slope()
        self.final: Term | None = None
        self.modes: list[tuple[Term, Term]] = []
        if times:
            if self._mixed is None:
                self.final = final_value(structure, output, number)
            else:
                self.final = self._reading(dict.fromkeys(self._at_start, self._mixed), "∞", "final")
            self.modes = list(zip(self._shares(self.final, times), times, strict=True))

    def formula(self, t: Term) -> Term:
        """Return y(t)."""
        if self.final is None:
            return self.first + self.slope * t
        return total([self.final, *(share * call(sympy.exp, -t / tau) for share, tau in self.modes)])

    def time_until(self, target: Term, number: Callable[[Term], complex]) -> Term:
        """Return the time at which the y of a single mass is at a target. ``number`` knows the target's value too."""
        if self.final is None:
            return positive_differences((target - self.first) / self.slope, number)
        ((share, tau),) = self.modes
        return tau * call(sympy.log, positive_differences(share / (target - self.final), number))

    @property
    def premises(self) -> list[Term]:
        """The time constants with what leads to them, which a working starts with."""
        return [*self._premises, *(tau for _, tau in self.modes)]

    def _time_constants(self) -> tuple[list[Term], list[Term]]:
        masses = masses_of(self._named.structure)
        if not 0 < len(masses.capacities) <= 2:
            raise NoSuchForm
        try:
            blocks = [masses.block(part) for part in masses.parts(masses.nodes) if masses.within(part)]
        except ZeroDivisionError:
            raise NoSuchForm from None
        if any(mode is ENDLESS for block in blocks for mode in block.modes):
            return ([] if len(masses.capacities) == 1 else [self._two_bodies(blocks)]), []
        opened = self._named.with_formulas
        times = [opened(tau) for tau in numbered_modes(blocks, self._named.estimator(self._number)).values()]
        sizes = [self._number(tau) for tau in times]
        are_too_close = len(sizes) == 2 and not abs(sizes[0] - sizes[1]) > _TOO_CLOSE * abs(sizes[0])
        if are_too_close or any(size.imag for size in sizes):
            raise NoSuchForm
        return times, [opened(part) for block in blocks for part in block.parts]

    def _two_bodies(self, blocks: list[MassBlock]) -> Term:
        """Return the time constant of two masses that only warm each other, and note where they end."""
        block, *others = blocks
        is_heated = any(row.source for row in self._model.circuit.rows.values())
        if others or is_heated or not block.mutual[0].equals(block.mutual[1]):
            raise NoSuchForm
        C_1, C_2 = (term_of(self._named.structure.capacities[node]) for node in block.masses)
        T_1, T_2 = (self._at_start[temperature(node)] for node in block.masses)
        self._mixed = group((C_1 * T_1 + C_2 * T_2) / (C_1 + C_2), Label("T_∞", "°C", "mixed", (), KEPT))
        tau = C_1 * C_2 / (C_1 + C_2) / block.mutual[0]
        return self._named.with_formulas(group(tau, Label("τ", "s", "shared mode", (), KEPT)))

    def _reading(self, masses: Mapping[Term, Term], index: str, meaning: str) -> Term:
        """Return y at some temperatures of the masses. All that has no mass follows them at once."""
        reading = term_of(self._named.structure.output(self._output).expr)
        solved = BackSubstitution(self._model.circuit).shortest(own_balances=True)
        massless = {temperature(node): _without_name(term) for node, term in solved.known.items()}
        y = substituted(substituted(reading, massless), masses)
        return _at_time(self._named.with_formulas(y), self._output, self._unit, index, meaning)

    def _slope(self) -> Term:
        """Return dy/dt at t = 0: each mass warms by the heat that it gains, over its capacity."""
        circuit, structure = self._model.circuit, self._named.structure
        weights = self._model.terms[2][0]
        slope = ZERO
        for node, weight in zip(self._model.states, weights, strict=True):
            gains = BackSubstitution(circuit).gains(circuit.rows[node])
            slope += weight * gains / term_of(structure.capacities[node])
        slope = positive_differences(self._named.with_formulas(substituted(slope, self._at_start)), self._number)
        unit = {"°C": "K/s", "K": "K/s", "W": "W/s"}.get(self._unit, "")
        name = name_at(self._output, self._unit, "0")
        return group(
            slope, Label(f"{name[0]}dot_0" if name[0] in "Tθqy" else "r_0", unit, "first slope", (self._output,), KEPT)
        )

    def _shares(self, final: Term, times: list[Term]) -> list[Term]:
        distance = self.first - final
        if len(times) == 1:
            return [distance]
        slow, fast = times
        unit = self._unit.replace("°C", "K")
        a_1 = group(slow * (distance + fast * self.slope) / (slow - fast), Label("a_1", unit, "first share", (), KEPT))
        a_2 = group(distance - a_1, Label("a_2", unit, "second share", (), KEPT))
        return [a_1, a_2]

    @property
    def _unit(self) -> str:
        return self._named.structure.output(self._output).unit


def final_value(structure: Structure, output: str, number: Callable[[Term], complex]) -> Term:
    """Return y_∞, the output at rest."""
    at_rest = terms_at_rest(structure, None, [output], number)[output]
    return _at_time(_without_name(at_rest), output, at_rest.head.unit, "∞", "final")


def name_at(output: str, unit: str, index: str) -> str:
    """Return a name such as T_0 or T_∞ for an output's value at some time."""
    letter = output.split("_")[0] if unit == "°C" and output.isidentifier() else "q" if unit == "W" else "y"
    return f"{letter if len(letter) == 1 or letter == 'theta' else 'T'}_{index}"


def _at_time(term: Term, output: str, unit: str, index: str, meaning: str) -> Term:
    """Return the output at one time under a name of its own, unless it is just a symbol."""
    if term.size < 2 and (term.kind == GROUP or not term.groups):
        return term
    return group(term, Label(name_at(output, unit, index), unit, meaning, (output,), KEPT))


def _without_name(term: Term) -> Term:
    """Return the formula of a temperature, with those of the temperatures in it as helpers that have other names."""
    return bare(folded(term, _as_helper, {}))


def _as_helper(term: Term, parts: list[Term]) -> Term:
    if term.kind == GROUP and term.head.role == UNKNOWN:
        return group(parts[0], Label("k", term.head.unit, "factor"))
    return rebuilt(term, parts)
