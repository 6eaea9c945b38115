"""A linear network in numbers."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.linalg

from ..model.errors import ModelError, one_of
from ..model.graph import adrift
from ..model.network import Network, checked_network
from ..model.structure import ONE, Output, Structure
from ..model.units import seconds
from ..model.values import require
from ..symbolic.assembly import linear
from ..symbolic.partition import ill_posed, no_path, partition
from ..symbolic.result import number_array
from .balance import Balance, Dynamics, compiled
from .frequency import response
from .modes import eigenvalues, time_constants
from .stepping import METHODS, Stepper

if TYPE_CHECKING:
    from .reduction import ReducedSystem

#: The name of the power that holds a node at a given temperature.
LOAD = "load"


class LinearSystem:
    """dx/dt = A x + B u, y = C x + D u, with time in s and the names of ``states``, ``inputs`` and ``outputs``."""

    def __init__(self, net: Network, model: Dynamics, inputs: Iterable[str], outputs: tuple[Output, ...]) -> None:
        self._net, self._model, self._outputs = net, model, outputs
        self.A, self.B, self.C, self.D = model.A, model.B, model.P.copy(), model.Q.copy()
        self.states, self.inputs, self.outputs = list(model.states), list(inputs), [each.name for each in outputs]

    @cached_property
    def time_constants(self) -> np.ndarray:
        """In s, slowest first; infinite for a part from which no heat can leave."""
        return time_constants(eigenvalues(self._model))

    @property
    def gain(self) -> np.ndarray:
        """The lasting change of each output for one unit of each input."""
        return self.frequency_response(np.inf).real

    def discretize(self, dt: float | str, method: str = "exact") -> tuple[np.ndarray, np.ndarray]:
        """Return Φ and H in x[k+1] = Φ x[k] + H u[k], for inputs that are held through steps of ``dt`` seconds."""
        one_of("method", method, METHODS)
        return Stepper(self._model, np.empty(0, dtype=int), method).matrices(seconds(dt, "dt"))

    def frequency_response(self, periods: Any) -> np.ndarray:
        """Return the complex ratio of each output to each input, by (period, output, input). Periods are in s."""
        spans = number_array(periods, "s", "A period")
        if not (spans > 0).all():
            raise ModelError("A period must be a positive time, such as 86400 or '24 h'.")
        return response(self._model, 2 * np.pi / spans.ravel()).reshape(spans.shape + self.D.shape)

    def reduce(self, order: int, method: str = "balanced") -> "ReducedSystem":
        """Return a system of ``order`` states with the same stationary gain, by "balanced" truncation or by "modes".

        Its ``error`` is the largest deviation of its frequency response, as a share of the largest response.

        >>> import symtherm as st
        >>> small = st.system(st.examples.strelow_cyclic(), outputs="T_r").reduce(3)
        >>> small.A.shape, bool(small.error < 0.05)
        ((3, 3), True)
        """
        from .reduction import reduced

        return reduced(self, order, method)

    def controllability(self, inputs: Iterable[str] | None = None) -> int:
        """Return how many independent patterns of the states some inputs can steer; all of them if controllable."""
        from .reduction import reachable

        return reachable(self._model, self.B[:, self._places(inputs, self.inputs, "inputs")], transposed=False)

    def observability(self, outputs: Iterable[str] | None = None) -> int:
        """Return how many independent patterns of the states some outputs reveal; all of them if observable."""
        from .reduction import reachable

        return reachable(self._model, self.C[self._places(outputs, self.outputs, "outputs")].T, transposed=True)

    def to_scipy(self) -> Any:
        """Return a ``scipy.signal.StateSpace``."""
        import scipy.signal

        return scipy.signal.StateSpace(self.A, self.B, self.C, self.D)

    def to_control(self) -> Any:
        """Return a ``control.StateSpace`` with named signals. It needs the package python-control."""
        try:
            import control
        except ImportError:
            raise ModelError("to_control needs python-control. Install it with: pip install control") from None
        names = {
            key: [name.replace(".", "_") for name in getattr(self, key)] for key in ("states", "inputs", "outputs")
        }
        return control.ss(self.A, self.B, self.C, self.D, **names)

    def __repr__(self) -> str:
        return f"<System, states: {len(self.states)}, inputs: {len(self.inputs)}, outputs: {len(self.outputs)}>"

    @staticmethod
    def _places(chosen: Iterable[str] | None, names: list[str], what: str) -> list[int]:
        listed = names if chosen is None else [chosen] if isinstance(chosen, str) else list(chosen)
        for name in listed:
            one_of(what, name, names)
        return [names.index(name) for name in listed]


class System(LinearSystem):
    """The linear system of a whole network."""

    def __init__(self, net: Network, structure: Structure, outputs: Any, values: dict[str, float]) -> None:
        chosen = structure.outputs(outputs)
        self._structure, self._values = structure, values
        self._balance: Balance = compiled(structure, None if outputs is None else chosen)(values)
        super().__init__(net, self._balance.dynamics, self._balance.inputs, chosen)

    def holding(self, node: str) -> LinearSystem:
        """Return the system in which a node's temperature is an input, and the power in W that holds it is "load".

        The load counts heating positive. It leaves out the heat that the node's own capacity takes.

        >>> import symtherm as st
        >>> held = st.system(st.examples.room()).holding("T_r")
        >>> held.inputs, held.outputs
        (['T_u', 'Q_h', 'T_r'], ['T_r', 'T_w', 'load'])
        """
        old = self._balance
        one_of("The held node", node, old.nodes)
        h, rest = old.nodes.index(node), np.array([name != node for name in old.nodes])
        P, Q = np.vstack([old.P, old.M[h]]), np.vstack([old.Q, -old.G[h]])
        G, Q = np.column_stack([old.G, -old.M[:, h]])[rest], np.column_stack([Q, P[:, h]])
        nodes, grounded = old.nodes[:h] + old.nodes[h + 1 :], (old.grounded | (old.M[:, h] != 0))[rest]
        new = Balance(nodes, (*old.inputs, node), old.C[rest], old.M[rest][:, rest], G, P[:, rest], Q, grounded)
        return LinearSystem(self._net, new.dynamics, new.inputs, (*self._outputs, Output(LOAD, "W", None)))

    def stationary(self, given: Mapping[str, Any] | None = None) -> dict[str, float]:
        """Return the unknown temperatures (°C) and powers (W), from a mapping of those that are given.

        If only inputs are given, the others keep their defaults.
        """
        structure, balance = self._structure, compiled(self._structure)(self._values)
        known = self._net._given({} if given is None else given)
        if known.keys() <= set(structure.inputs):
            require(structure.inputs, self._values | known)
            known = {name: (self._values | known)[name] for name in structure.inputs}
        names, unknown = partition(structure, known)
        columns = [*balance.nodes, *balance.inputs]
        heat = np.hstack([-balance.M, balance.G])
        if balance.dynamics.islands:
            feels = [(columns[i], columns[j]) for i, j in zip(*heat.nonzero(), strict=True)]
            if lost := adrift(balance.nodes, feels, [*structure.boundaries, *set(names).intersection(balance.nodes)]):
                raise no_path(lost)
        z = np.array([known.get(name, float(name == ONE)) for name in columns])
        sought = [columns.index(name) for name in unknown]
        solution = solve_checked(heat[:, sought], -heat @ z)
        if solution is None:
            raise ill_posed(names, unknown)
        z[sought] = solution
        powers = (np.hstack([balance.P, balance.Q]) @ z)[len(balance.nodes) :]
        return dict(zip([*unknown, *structure.powers], [*solution.tolist(), *powers.tolist()], strict=True))


def solve_checked(M: np.ndarray, b: np.ndarray) -> np.ndarray | None:
    """Return x with M x = b, or None if M is singular as far as rounding can tell."""
    rows = abs(M).max(axis=1, keepdims=True)
    if not rows.all() or not (columns := abs(M / rows).max(axis=0)).all():
        return None
    scaled = M / rows / columns
    lu, pivots, singular = scipy.linalg.lapack.dgetrf(scaled)
    if singular or scipy.linalg.lapack.dgecon(lu, abs(scaled).sum(axis=0).max())[0] < 1e-14:
        return None
    return (scipy.linalg.lu_solve((lu, pivots), (b.T / rows.T).T.reshape(b.shape)).T / columns).T


def system(net: Network, outputs: Iterable[str] | None = None, *, values: Mapping[str, Any] | None = None) -> System:
    """Return a linear network as arrays A, B, C and D, with time in s and the massless nodes eliminated.

    ``outputs`` names nodes and links, by default all nodes. Sources that are plain numbers add a last input, "1".

    >>> import symtherm as st
    >>> model = system(st.examples.one_mass(), values={"L": 200})
    >>> (model.time_constants / 3600).round(6).tolist(), model.stationary({"T_r": 20, "T_u": 0})
    ([5.0], {'Q_h': 4000.0})
    """
    return System(checked_network(net).copy(), linear(net._structure), outputs, net._merged(values))
