"""Runs that need a loop over the steps: with switching control, or with coefficients that change."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.errors import ModelError, listing, warn
from ..model.network import Network, checked_network
from ..model.structure import ONE, Output, names_in
from ..model.values import require
from ..symbolic.functions import Vector
from ..symbolic.tangent import tangent
from .open_loop import opened
from .regime import TOLERANCE, Setting
from .start import read_initial
from .switching import ERROR, Switcher

if TYPE_CHECKING:
    from .simulate import Run


class March:
    """The steps of one run."""

    def __init__(self, run: "Run", outputs: tuple[Output, ...]) -> None:
        drive, structure = run.drive, run.structure
        self.plant = plant = opened(structure, outputs)
        changing = [name for name in drive.series if name not in structure.inputs]
        if stores := set(changing).intersection(names_in(structure.capacities.values())):
            raise ModelError(f"{listing(sorted(stores))} is part of a capacity, which cannot change during a run.")
        self.times = drive.timeline.times
        self.h = (drive.timeline.steps * np.ones(len(self.times))).tolist()
        self.w = np.ascontiguousarray(drive.table(plant.inputs))
        self.w[:, len(plant.inputs) :] /= np.array(self.h)[:, None]
        # Steps with the same coefficients share their matrices.
        table = np.column_stack([np.zeros(len(self.times)), *(drive.series[name] for name in changing)])
        cases, which = np.unique(table, axis=0, return_inverse=True) if changing else (table[:1], table[:, 0])
        self.cases = which.astype(int).ravel().tolist()
        self.values = lambda case: drive.values | dict(zip(changing, cases[case, 1:].tolist(), strict=True))
        ramps = np.array([plant.inputs.index(name) for name in drive.ramps], dtype=int)
        self.switcher = switcher = Switcher(plant, ramps, self.times[-1])
        size = max(2, min(500, 2_000_000 // len(plant.nodes) ** 2)) if plant.is_linear else 0
        self._circuit = lru_cache(maxsize=size)(lambda case: switcher.circuit_for(self.values(case)))
        capacities = Vector(list(plant.structure.capacities.values()))(self.values(self.cases[0]))
        self.states = [node for node, capacity in zip(plant.nodes, capacities, strict=True) if capacity > 0]

    def start(self, given: dict[str, float]) -> np.ndarray:
        """Return the first state: the nodes that are not ``given`` are at rest."""
        plant = self.plant
        given = given | {name: 0.0 for name in self.states if given and name not in plant.original.capacities}
        if len(given) == len(self.states) > 0 and plant.is_linear:
            return np.array([given[name] for name in self.states])
        T = self.switcher.rest(self.values(self.cases[0]), self.w[0], given)[-len(plant.nodes) :]
        return np.array([given.get(name, T[plant.nodes.index(name)]) for name in self.states])

    def run(self, x: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the state after some steps, and for each time the outputs and then their means."""
        switcher, n, p, linear = self.switcher, len(x), self.plant.wanted, self.plant.is_linear
        y, z, known = np.zeros((steps + 1, 2 * p)), np.concatenate([x, self.w[0]]), None
        for k, (w, case, h) in enumerate(zip(self.w[: steps + 1], self.cases, self.h, strict=False)):
            z[n:] = w
            if known != (case, h, switcher.setting):
                if known is None or case != known[0]:
                    switcher.circuit = self._circuit(case)
                known = (case, h, switcher.setting)
                rows = switcher.motion(switcher.circuit.regime(switcher.setting), h).whole_step if linear else None
            if k == steps:
                switcher.settle(z)
                y[k, :p] = switcher.circuit.regime(switcher.setting).outputs[:p] @ z
            elif rows is not None and (r := rows.dot(z))[n + 2 * p :].min() >= -2 * TOLERANCE:
                z[:n], y[k] = r[:n], r[n : n + 2 * p]
            else:
                z, outputs, integral = switcher.step(z, h, self.times[k])
                y[k, :p], y[k, p:] = outputs[:p], integral[:p] / h
        return z[:n], y


def march(run: "Run", outputs: tuple[Output, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return the outputs at each time of a run, and their means over the step after it."""
    steps = March(run, outputs)
    start = read_initial(run.net, run.initial, [name for name in steps.states if name in run.structure.capacities])
    x = steps.start({} if isinstance(start, str) else start)
    if isinstance(start, str) and len(x):
        tolerance = 1e-8 if steps.plant.is_linear else ERROR / 30
        x = _repeating(lambda x: steps.run(x, run.cycle)[0], x, steps.switcher, tolerance)
    # A step that is tried too long may overflow, and is then tried again shorter.
    with np.errstate(over="ignore", invalid="ignore"):
        _, y = steps.run(x, len(steps.times) - 1)
    return y[:, : len(outputs)], y[:, len(outputs) :]


def _repeating(
    cycle: Callable[[np.ndarray], np.ndarray], x: np.ndarray, switcher: Switcher, tolerance: float
) -> np.ndarray:
    """Return the x that ``cycle`` maps to itself. Each guess mixes the last few results (Anderson's method)."""
    ends: list[np.ndarray] = []
    misses: list[np.ndarray] = []
    best: tuple[float, np.ndarray, Setting] = (np.inf, x, switcher.setting)
    for _ in range(120):
        setting, end = switcher.setting, cycle(x)
        miss = float(abs(end - x).max())
        if misses and miss > 2 * abs(misses[-1]).max():
            ends, misses = [], []
        if miss < best[0]:
            best = (miss, x, setting)
        if miss < tolerance:
            break
        ends, misses = [*ends[-min(len(x), 10) :], end], [*misses[-min(len(x), 10) :], end - x]
        weights = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=1e-8)[0]
        x = end - weights @ np.diff(ends, axis=0)
    miss, x, switcher.setting = best
    if miss > max(100 * tolerance, 1e-4):
        warn(
            f"No cycle repeats exactly: the best one found ends {miss:.2g} K from its start. "
            "On/off control keeps a rhythm of its own."
        )
    return x


def operating_point(net: Network, values: Mapping[str, Any] | None = None) -> dict[str, float]:
    """Return the stationary temperatures (°C) and controlled powers (W) of any network, nonlinear or controlled too.

    On/off control counts with its mean power.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> room.thermostat("T_r", "Q_h", heat=20, max_heating=1500)
    >>> {name: round(value, 6) for name, value in operating_point(room).items()}
    {'T_r': 15.0, 'Q_h': 1500.0}
    """
    structure, numbers = checked_network(net)._structure, net._merged(values)
    require(structure.inputs + structure.parameters, numbers)
    outputs = structure.outputs(None)
    plant = opened(structure, outputs)
    w = np.array([1.0 if name == ONE else numbers[name] for name in plant.inputs])
    result = Switcher(plant, np.empty(0, dtype=int), np.inf).rest(numbers, w, {})
    return {output.name: float(value) for output, value in zip(outputs, result, strict=False)}


def linearize(net: Network, at: Mapping[str, Any] | None = None) -> Network:
    """Return a linear network: each heat flow that is not linear is replaced by its tangent, as a formula.

    The temperature T at which it is taken is the new parameter T_op. ``at`` gives operating values;
    the rest come from ``operating_point``. Controllers stay as they are.

    >>> import symtherm as st
    >>> plate = st.Network()
    >>> plate.boundary("T_u")
    >>> plate.node("T", "C")
    >>> plate.link("T", "T_u", "k*(T - T_u)")
    >>> st.matrices(linearize(plate, at={"T": 30, "T_u": 20})).L[0]
    2*k*(T_op - T_u_op)
    """
    structure = checked_network(net)._structure
    given = net._given({} if at is None else at)
    point = net.values | given
    is_whole = given.keys() >= set(structure.nodes + structure.powers)
    if not is_whole and set(structure.inputs + structure.parameters) <= point.keys():
        point |= operating_point(net, {k: v for k, v in given.items() if k not in structure.capacities}) | given
    result = tangent(net, point)
    result.set({name: value for name, value in given.items() if name in result._structure.inputs})
    return result
