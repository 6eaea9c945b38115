"""The state-space form dx/dt = A x + B u, y = C x + D u, with the massless nodes eliminated."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy

from ..model.network import Network
from ..model.structure import Structure
from ..model.symbols import Symbol
from .assembly import assemble, slopes
from .elimination import Elimination, Form
from .partition import floating
from .result import Equation, Result, Values, prepared
from .shorthand import too_large

MAX_STATES = 200


class Arrays(NamedTuple):
    """The four matrices as numbers."""

    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray


def with_mass_only(structure: Structure) -> Elimination:
    """Return the heat balance of the nodes that have mass, once the others are taken out."""
    rows = Elimination(structure)
    if stuck := rows.remove(node for node, capacity in structure.capacities.items() if capacity == 0):
        raise floating(stuck)
    return rows


class StateSpace(Result):
    """The matrices A, B, C and D, and the names of the ``states``, ``inputs`` and ``outputs``."""

    def __init__(self, net: Network, structure: Structure, outputs: object = None) -> None:
        if sum(capacity != 0 for capacity in structure.capacities.values()) > MAX_STATES:
            raise too_large(f"With more than {MAX_STATES} states, a symbolic state space")
        self._rows = rows = with_mass_only(structure)
        super().__init__(net, structure, rows.names)
        reported = structure.outputs(outputs)
        self.states = list(rows.rows)
        self.inputs = list(assemble(structure).inputs)
        self.outputs = [output.name for output in reported]
        self._massless = rows.solution({})
        rates = [
            {j: _over(w, rows.names.brief(structure.capacities[i], "C")) for j, w in rows.balance(i).items()}
            for i in self.states
        ]
        readings = [rows.combined(slopes(output.expr, structure), self._massless) for output in reported]
        self._short = Arrays(*(_table(f, names) for f in (rates, readings) for names in (self.states, self.inputs)))

    @cached_property
    def A(self) -> sympy.ImmutableMatrix:
        """States by states, in 1/s."""
        return self._names.full(self._short.A)

    @cached_property
    def B(self) -> sympy.ImmutableMatrix:
        """States by inputs."""
        return self._names.full(self._short.B)

    @cached_property
    def C(self) -> sympy.ImmutableMatrix:
        """Outputs by states."""
        return self._names.full(self._short.C)

    @cached_property
    def D(self) -> sympy.ImmutableMatrix:
        """Outputs by inputs."""
        return self._names.full(self._short.D)

    def evaluate(self, values: Values = None, /, **named: Any) -> Arrays:
        """Return A, B, C and D as arrays. Values may be arrays, whose axes then come first."""
        return Arrays(*self._finite(self._numbers(self._short, self._values({**(values or {}), **named}))))

    def _equations(self) -> list[Equation]:
        return [(Symbol(key), part) for key, part in self._short._asdict().items() if len(part)]


def _over(w: sympy.Expr, C: sympy.Expr) -> sympy.Expr:
    """Return w / C, with the minus of a sum of losses in front of the fraction."""
    return -(-w / C) if w.is_Add and w.could_extract_minus_sign() else w / C


def _table(forms: list[Form], names: list[str]) -> Any:
    return sympy.ImmutableMatrix(len(forms), len(names), [form.get(name, 0) for form in forms for name in names])


def state_space(net: Network, outputs: Iterable[str] | None = None, *, values: Values = None) -> StateSpace:
    """Return A, B, C and D as formulas, with time in s. The states are the nodes that have mass.

    ``outputs`` names nodes and links, by default all nodes. Sources that are plain numbers add a last
    input, "1". The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> model = st.state_space(st.examples.one_mass())
    >>> model.A, model.B, model.inputs
    (Matrix([[-L/C]]), Matrix([[L/C, 1/C]]), ['T_u', 'Q_h'])
    """
    return StateSpace(net, prepared(net, values), outputs)
