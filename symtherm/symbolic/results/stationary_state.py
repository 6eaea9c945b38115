"""The stationary state as formulas, for any well-posed choice of given and sought (Strelow's partial inversion).

0 = -M T + G u. The sought nodes are taken out one by one; what is left of the balances gives the sought inputs by
Gauss's method, and the nodes follow in reverse order.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import sympy

from symtherm.model import ONE, Network, Structure, adrift, numbers_in, symbol, with_values
from symtherm.quantities import ModelError, Symbol, find_name, plain, suggestion
from symtherm.quantities.types import Names, Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import Elimination, Form
from symtherm.symbolic.assembly import assemble, slopes
from symtherm.symbolic.given_and_sought import ill_posed, no_path, partition
from symtherm.symbolic.results.base import Column, Equation, Result, prepared

# Up to so many nodes, it pays to solve for each one anew.
_FEW = 12


class _NotSought(ModelError, KeyError):
    __str__ = ValueError.__str__


class Stationary(Result, Mapping[str, sympy.Expr]):
    """A mapping from each name in ``unknown`` to its formula in the names in ``given``."""

    def __init__(self, net: Network, structure: Structure, given: Names | None) -> None:
        self.given, self.unknown = partition(structure, given)
        parts = assemble(structure)
        sought = [node for node in parts.nodes if node in self.unknown]
        lost = adrift(sought, [*parts.M, *parts.G], [*structure.boundaries, *set(parts.nodes) - set(sought)])
        if lost and not any(Symbol(node) in each.power.free_symbols for node in lost for each in structure.supplies):
            raise no_path(lost)
        rows = Elimination(structure)
        if 0 < len(sought) <= _FEW and len(parts.M) <= 3 * len(parts.nodes) + 6:
            # Seen from its own node, each temperature has the rest joined in series and in parallel.
            views = {node: self._solved(rows.copy(), [node]) for node in sought}
            solved = views[sought[0]] | {node: view[node] for node, view in views.items()}
        else:
            solved = self._solved(rows, None)
        self._forms = {name: solved[name] for name in self.unknown}
        self._forms |= {name: rows.combined(slopes(power, structure), solved) for name, power in structure.signals}
        self._forms = {name: {j: rows.tidy(c) for j, c in form.items()} for name, form in self._forms.items()}
        super().__init__(net, structure, rows.names)

    @cached_property
    def matrix(self) -> sympy.ImmutableMatrix:
        """The solution matrix: unknown = matrix · given. Sources that are plain numbers add a last column."""
        return self._names.full(self._matrix)

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> dict[str, Numbers]:
        """Return each unknown in °C or W. Values may be arrays; the network's defaults fill the rest."""
        numbers = self._numbers(list(self._short.values()), self._values({**(values or {}), **named}))
        return dict(zip(self._forms, map(plain, self._finite(numbers)), strict=True))

    def __getitem__(self, name: object) -> sympy.Expr:
        found = find_name(name, self._forms)
        if found is None:
            advice = "It is given." if str(name) in self.given else suggestion(name, self._forms)
            raise _NotSought(f"'{name}' is not among the unknowns. {advice}")
        return self._names.full(self._short[found])

    def __iter__(self) -> Iterator[str]:
        return iter(self._forms)

    def __len__(self) -> int:
        return len(self._forms)

    @cached_property
    def _matrix(self) -> sympy.ImmutableMatrix:
        columns = self.given + [ONE] * (ONE in assemble(self._structure).inputs)
        entries = [self._forms[name].get(j, 0) for name in self.unknown for j in columns]
        return sympy.ImmutableMatrix(len(self.unknown), len(columns), entries)

    @cached_property
    def _short(self) -> dict[str, sympy.Expr]:
        return {name: self._formula(form) for name, form in self._forms.items()}

    def _solved(self, rows: Elimination, last: list[str] | None) -> dict[str, Form]:
        """Return the unknown inputs, and all nodes or only those to be taken out ``last``."""
        rows.remove([node for node in rows.rows if node in self.unknown and node not in (last or ())])
        rows.remove(last or ())
        solved = rows.solve([rows.balance(node) for node in rows.rows], self.unknown)
        if solved is None:
            raise ill_posed(self.given, self.unknown)
        return rows.solution(solved, until=last)

    def _formula(self, form: Form) -> sympy.Expr:
        """Return Σ coefficient · given, with a power that two temperatures drive written by their difference."""
        terms = {name: coefficient * symbol(name) for name, coefficient in form.items()}
        pair = [name for name in form if name in self._structure.temperatures]
        if len(pair) == 2 and self._names.is_zero(form[pair[0]] + form[pair[1]]):
            warm, cold = sorted(pair, key=lambda name: form[name].could_extract_minus_sign())
            terms |= {warm: form[warm] * (Symbol(warm) - Symbol(cold)), cold: 0}
        return sympy.Add(*terms.values())

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        units, numbers = self._net.units, self._numbers(list(self._short.values()), values)
        return [(name, units.get(name, ""), each) for name, each in zip(self._short, numbers, strict=True)]

    def _equations(self) -> list[Equation]:
        return [(Symbol(name), formula) for name, formula in self._short.items()]


def matrix_at(solution: Stationary, values: Mapping[str, Numbers]) -> np.ndarray:
    """Return the solution matrix as numbers, without writing its formulas in full."""
    return solution._finite(solution._numbers([solution._matrix], values))[0]


def stationary(net: Network, given: Names | None = None, *, values: Values | None = None) -> Stationary:
    """Return the stationary temperatures (°C) and powers (W) as formulas, by name.

    ``given`` names the known temperatures and powers, by default the inputs. There must be as many as there
    are inputs; a mapping gives their numbers too. The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> demand = st.stationary(st.examples.one_mass(), given=["T_r", "T_u"])
    >>> demand["Q_h"]
    L*(T_r - T_u)
    >>> demand.evaluate(T_r=20, T_u=-10)
    {'Q_h': 3000.0}
    """
    return Stationary(with_values(net, numbers_in(given)), prepared(net, values), given)
