"""The state-space form dx/dt = A x + B u, y = C x + D u, with the massless nodes eliminated."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import NumberTable, Symbol, matrix_table, shown_as_tables
from symtherm.quantities.types import Names, Quantity, Series, Values
from symtherm.symbolic.algebra import Equation, Namer
from symtherm.symbolic.circuit import StateEquations
from symtherm.symbolic.results.base import Result, prepared


class _Matrices(NamedTuple):
    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray


@shown_as_tables
class Arrays(_Matrices):
    """The four matrices as numbers."""

    _labels: tuple[Sequence[str], ...] = ((), (), ())

    def _tables(self) -> list[NumberTable]:
        x, u, y = self._labels
        sides = {"A in 1/s": (x, x), "B in SI": (x, u), "C": (y, x), "D": (y, u)}
        return [matrix_table(name, M, *labels) for (name, labels), M in zip(sides.items(), self, strict=True) if M.size]


class StateSpace(Result):
    """The matrices A, B, C and D, and the names of the ``states``, ``inputs`` and ``outputs``."""

    def __init__(self, net: Network, structure: Structure, outputs: Names | None) -> None:
        self._model = model = StateEquations(structure, outputs)
        super().__init__(net, structure, model.names)
        self.states, self.inputs, self.outputs = model.states, model.inputs, model.outputs
        self._short = _Matrices(*model.matrices)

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

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> Arrays:
        """Return A, B, C and D as arrays. Values may be arrays, whose axes then come first."""
        arrays = Arrays(*self._finite(self._numbers(self._short, self._values({**(values or {}), **named}))))
        vars(arrays).update(_labels=(self.states, self.inputs, self.outputs))
        return arrays

    def _written(self, namer: Namer) -> list[Equation]:
        definitions, entries = namer.write([term for rows in self._model.terms for row in rows for term in row])
        matrices = zip("ABCD", self._model.filled(entries), strict=True)
        return definitions + [Equation(Symbol(letter), matrix) for letter, matrix in matrices if len(matrix)]


def state_space(net: Network, outputs: Names | None = None, *, values: Values | None = None) -> StateSpace:
    """Return A, B, C and D as formulas, with time in s. The states are the nodes that have mass.

    ``outputs`` names nodes and links, by default all nodes. Sources that are plain numbers add a last
    input, "1". The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> model = st.state_space(st.examples.one_mass())
    >>> model.A, model.B, model.inputs
    (Matrix([[-L/C]]), Matrix([[L/C, 1/C]]), ['T_u', 'Q_h'])
    """
    return StateSpace(net, prepared(net, values), outputs)
