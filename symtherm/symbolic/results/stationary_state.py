"""The stationary state as formulas, for any well-posed choice of given and sought."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

import sympy

from symtherm.model import Network, Structure, check_above_zero, numbers_in, with_values
from symtherm.quantities import ModelError, NamedNumbers, find_name, plain, suggestion
from symtherm.quantities.types import Names, Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import Equation, Namer, Shorthand, TooLarge, abridged
from symtherm.symbolic.circuit import StationaryProblem
from symtherm.symbolic.results.base import Column, Derived, Question, prepared
from symtherm.symbolic.working import terms_at_rest, written_steps


class _NotSought(ModelError, KeyError):
    __str__ = ValueError.__str__


class Stationary(Derived, Mapping[str, sympy.Expr]):
    """A mapping from each name in ``unknown``, or from each output, to its formula in the names in ``given``."""

    def __init__(self, net: Network, structure: Structure, given: Names | None, outputs: Names | None) -> None:
        super().__init__(net, structure, Shorthand(abridged(structure)[1]))
        self._problem = problem = StationaryProblem(structure, given, outputs)
        self._has_chosen_outputs = outputs is not None
        self.given, self.unknown, self._full = problem.given, problem.unknown, dict[str, sympy.Expr]()

    @cached_property
    def matrix(self) -> sympy.ImmutableMatrix:
        """The solution matrix: unknown = matrix · given. Sources that are plain numbers add a last column."""
        rows = self._problem.matrix()
        entries = [self._in_full(self._problem.tidied(entry)) for row in rows for entry in row]
        return sympy.ImmutableMatrix(len(rows), len(entries) // len(rows), entries)

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> dict[str, Numbers]:
        """Return each of them in °C or W. Values may be arrays; the network's defaults fill the rest."""
        names, units, numbers = zip(*self._columns(self._values({**(values or {}), **named})), strict=True)
        found = dict(zip(names, map(plain, self._finite(list(numbers))), strict=True))
        check_above_zero({name: found[name] for name, unit in zip(names, units, strict=True) if unit == "°C"})
        return NamedNumbers(found, dict(zip(names, units, strict=True)), self._net.meanings)

    def __getitem__(self, name: object) -> sympy.Expr:
        found = find_name(name, self._problem.outputs) or find_name(
            re.sub(r"\s*(->|→)\s*", "->", str(name)), self._problem.outputs
        )
        if found is None:
            advice = "It is given." if str(name) in self.given else suggestion(name, self._problem.outputs)
            raise _NotSought(f"'{name}' is not among the unknowns. {advice}")
        if found not in self._full:
            self._full[found] = self._in_full(self._problem.in_full(found))
        return self._full[found]

    def __iter__(self) -> Iterator[str]:
        return iter(self._problem.outputs)

    def __len__(self) -> int:
        return len(self._problem.outputs)

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        numbers = self._numbers([self._names.adopt(self._problem.for_numbers[name]) for name in self], values)
        outputs = self._problem.outputs.values()
        units = self._net.units if any(not each.unit for each in outputs) else {}
        return [
            (name, unit or units.get(name, ""), each) for (name, unit, _), each in zip(outputs, numbers, strict=True)
        ]

    def _written(self, namer: Namer) -> list[Equation]:
        return self._worked(namer) if self._has_chosen_outputs else self._shortest(namer)

    def _shortest(self, namer: Namer) -> list[Equation]:
        return namer.write(self._problem.reported(self._problem.for_reading))[0]

    def _question(self) -> Question:
        return Question("at rest", tuple(self))

    def _worked(self, namer: Namer) -> list[Equation]:
        try:
            outputs = terms_at_rest(self._structure, self.given, list(self), self._typical)
        except TooLarge:
            return self._shortest(namer)
        return written_steps(namer, list(outputs.values()))


def stationary(
    net: Network, given: Names | None = None, *, values: Values | None = None, outputs: Names | None = None
) -> Stationary:
    """Return the stationary temperatures (°C) and powers (W) as formulas, by name. ``equations`` derives them in turn.

    given
        The known temperatures and powers, by default the inputs. There must be as many as there are inputs.
        A mapping gives their numbers too.
    values
        Parameters that enter as numbers.
    outputs
        What to give in place of all unknowns: nodes, powers, a link's name, "a->b" for the heat from a to b,
        and "air a->b" for that which the air carries. "total a->b" is the heat along all paths from a to b,
        and "conductance a->b" their conductance in W/K.

    >>> import symtherm as st
    >>> stationary(st.examples.room())
    R_ru = 1/L_1 + R_2 = 0.03 K/W ...
    H = mc + 1/R_ru = 45.3 W/K ...
    T_r = T_u + Q_h/H = 17.6 °C ...
    T_w = T_u + R_2*(T_r - T_u)/R_ru = 11.8 °C ...
    >>> demand = stationary(st.examples.one_mass(), given=["T_r", "T_u"])
    >>> demand["Q_h"]
    L*(T_r - T_u)
    >>> demand.evaluate(T_r=20, T_u=-10)
    Q_h  3000 W  heater
    """
    return Stationary(with_values(net, numbers_in(given)), prepared(net, values), given, outputs)
