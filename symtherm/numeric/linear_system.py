"""A linear network in numbers: dx/dt = A x + B u, y = C x + D u, and what can be asked of that."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from symtherm.model import (
    ONE,
    Network,
    Output,
    Structure,
    adrift,
    check_above_zero,
    contents_of,
    require,
    structure_of,
    with_values,
)
from symtherm.numeric.drive import by_name, gather
from symtherm.numeric.linear import (
    METHODS,
    Balance,
    Dynamics,
    Stepper,
    compiled,
    eigenvalues,
    reachable,
    reduced,
    response,
    resting,
    solve_checked,
    time_constants,
)
from symtherm.quantities import ModelError, NamedNumbers, listing, number_array, numbered, one_of, seconds, several
from symtherm.quantities.types import Duration, Inputs, Names, Series, Values
from symtherm.symbolic import ill_posed, linear, no_path, partition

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
        return numbered(time_constants(eigenvalues(self._model)), "τ", "s")

    @property
    def gain(self) -> np.ndarray:
        """The lasting change of each output for one unit of each input."""
        return self.frequency_response(np.inf).real

    def discretize(self, dt: Duration, method: str = "exact") -> tuple[np.ndarray, np.ndarray]:
        """Return Φ and H in x[k+1] = Φ x[k] + H u[k], for inputs that are held through steps of ``dt`` seconds."""
        one_of("method", method, METHODS)
        return Stepper(self._model, method=method).step(seconds(dt, "dt"), False)[:2]

    def frequency_response(self, periods: Duration | Series) -> np.ndarray:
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
        model, error, weights = reduced(self._model, order, method)
        small = ReducedSystem(self._net, model, self.inputs, self._outputs)
        small.error, small.hankel_values = error, weights
        return small

    def controllability(self, inputs: Names | None = None) -> int:
        """Return how many independent patterns of the states some inputs can steer; all of them if controllable."""
        return reachable(self._model, self.B[:, self._places(inputs, self.inputs, "inputs")], transposed=False)

    def observability(self, outputs: Names | None = None) -> int:
        """Return how many independent patterns of the states some outputs reveal; all of them if observable."""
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
        # python-control takes no label twice.
        names["outputs"] = [name + "_out" * (name in names["inputs"]) for name in names["outputs"]]
        return control.ss(self.A, self.B, self.C, self.D, **names)

    def __repr__(self) -> str:
        return f"<System, states: {len(self.states)}, inputs: {len(self.inputs)}, outputs: {len(self.outputs)}>"

    @staticmethod
    def _places(chosen: Names | None, names: list[str], what: str) -> list[int]:
        listed = names if chosen is None else several(chosen)
        for name in listed:
            one_of(what, name, names)
        return [names.index(name) for name in listed]


class ReducedSystem(LinearSystem):
    """A system whose states are patterns of temperatures, not nodes."""

    #: The largest deviation of the frequency response, as a share of the largest response to that input.
    error: float
    #: For balanced truncation, the weight of each state of the full system.
    hankel_values: np.ndarray | None

    def simulate(
        self, inputs: Inputs = None, dt: Duration | None = None, duration: Duration | None = None, mean: bool = False
    ) -> pd.DataFrame:
        """Return a run from the stationary state, with held inputs; the arguments are those of ``simulate``."""
        drive = gather(self._net, by_name(self._net, inputs), None, dt, duration, "step", mean)
        if others := [name for name in drive.series if name not in self.inputs]:
            raise ModelError(f"{listing(others)} is not an input of the reduced system, so it cannot change.")
        require([name for name in self.inputs if name != "1"], drive.values | drive.series)
        w = drive.table(self.inputs)
        y = Stepper(self._model).outputs(resting(self._model, w[0], {}), w, drive.timeline.steps, mean)
        frame = drive.timeline.frame(y, pd.Index(self.outputs), mean)
        frame.attrs = {"units": {each.name: each.unit for each in self._outputs}, "mean": mean}
        return frame

    def stationary(self, given: Values | None = None) -> dict[str, float]:
        """Return the outputs for constant inputs; those not ``given`` keep their defaults."""
        known = contents_of(self._net).in_si(given or {})
        if others := [name for name in known if name not in self.inputs]:
            raise ModelError(f"{listing(others)} is not an input. For other choices of given, use the full system.")
        values = self._net.values | known | {"1": 1.0}
        require(self.inputs, values)
        found = dict(zip(self.outputs, (self.gain @ [values[name] for name in self.inputs]).tolist(), strict=True))
        return NamedNumbers(found, {each.name: each.unit for each in self._outputs}, self._net.meanings)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, error: {self.error:.2g}>"


class System(LinearSystem):
    """The linear system of a whole network."""

    def __init__(self, net: Network, structure: Structure, outputs: Names | None, values: dict[str, float]) -> None:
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

    def stationary(self, given: Values | None = None) -> dict[str, float]:
        """Return the unknown temperatures (°C) and powers (W), from a mapping of those that are given.

        If only inputs are given, the others keep their defaults.
        """
        structure, balance = self._structure, compiled(self._structure)(self._values)
        known = contents_of(self._net).in_si({} if given is None else given)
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
        found = dict(zip([*unknown, *structure.powers], [*solution.tolist(), *powers.tolist()], strict=True))
        check_above_zero({name: T for name, T in found.items() if name in structure.temperatures})
        return NamedNumbers(found, structure.units, self._net.meanings)


class Parts(NamedTuple):
    """The inner interface of a system."""

    net: Network
    model: Dynamics
    outputs: tuple[Output, ...]


def parts_of(system: LinearSystem) -> Parts:
    """Return the inner interface of a system."""
    return Parts(system._net, system._model, system._outputs)


def narrowed(system: LinearSystem, inputs: list[str], outputs: list[str]) -> LinearSystem:
    """Return a system with only some of its inputs and outputs."""
    (net, model, reported), j = parts_of(system), [system.inputs.index(name) for name in inputs]
    i = [system.outputs.index(name) for name in outputs]
    part = model._replace(G=model.G[:, j], P=model.P[i], Q=model.Q[i][:, j])
    return LinearSystem(net, part, inputs, tuple(reported[k] for k in i))


def system(net: Network, outputs: Names | None = None, *, values: Values | None = None) -> System:
    """Return a linear network as arrays A, B, C and D, with time in s and the massless nodes eliminated.

    ``outputs`` names nodes and links, by default all nodes. Sources that are plain numbers add a last input, "1".

    >>> import symtherm as st
    >>> model = system(st.examples.one_mass(), values={"L": 200})
    >>> model.time_constants
    τ_1  5 h
    >>> model.stationary({"T_r": 20, "T_u": 0})["Q_h"]
    4000.0
    """
    # The values go into the copy, so that all that is made of the system has them.
    own = with_values(net, values)
    return System(own, linear(structure_of(net)), outputs, contents_of(own).merged())
