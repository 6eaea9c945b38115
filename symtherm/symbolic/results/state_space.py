"""The state-space form dx/dt = A x + B u, y = C x + D u, with the massless nodes eliminated."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import Symbol
from symtherm.quantities.types import Names, Quantity, Series, Values
from symtherm.symbolic.algebra import StateEquations
from symtherm.symbolic.results.base import Equation, Result, prepared


class Arrays(NamedTuple):
    """The four matrices as numbers."""

    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray


class StateSpace(Result):
    """The matrices A, B, C and D, and the names of the ``states``, ``inputs`` and ``outputs``."""

    def __init__(self, net: Network, structure: Structure, outputs: Names | None) -> None:
        model = StateEquations(structure, outputs)
        super().__init__(net, structure, model.names)
        self.states, self.inputs, self.outputs = model.states, model.inputs, model.outputs
        self._short = Arrays(*model.matrices)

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
        return Arrays(*self._finite(self._numbers(self._short, self._values({**(values or {}), **named}))))

    def _equations(self) -> list[Equation]:
        return [(Symbol(key), part) for key, part in self._short._asdict().items() if len(part)]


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
