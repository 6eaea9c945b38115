"""The run of a network with switching control, or with coefficients that change: a loop over the steps.

C dT/dt = heat(T, u, p), with the powers p that the controllers set. For one setting of the controllers and one set of
coefficients that is dz/dt = F z (``closed_loop``), so a step in which no guard fails is one exact product. Any other
step goes to ``adaptive_step``, which finds the switches and bounds the error of a tangent.
"""

from functools import lru_cache

import numpy as np

from symtherm.model import Output, names_in
from symtherm.numeric.drive import Run, check_unheated, powers_in
from symtherm.numeric.switched.adaptive_step import ERROR, Switcher
from symtherm.numeric.switched.open_loop import opened
from symtherm.numeric.switched.periodic_start import repeating_state
from symtherm.numeric.switched.regime import FULL, TOLERANCE
from symtherm.quantities import ModelError, listing
from symtherm.symbolic import Vector


class _Steps:
    """The steps of one run."""

    def __init__(self, run: Run, outputs: tuple[Output, ...]) -> None:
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
        if len(given) == len(self.states) > 0 and plant.is_linear:
            return np.array([given[name] for name in self.states])
        T = self.switcher.rest(self.values(self.cases[0]), self.w[0], given)[-len(plant.nodes) :]
        return np.array([given.get(name, T[plant.nodes.index(name)]) for name in self.states])

    def switch_on(self, powers: dict[str, float]) -> None:
        """Let each on/off controller whose power is given go on as it was. Within its band, only that tells."""
        self.switcher.setting = tuple(
            FULL if each.controller.hysteresis and each.sign * powers.get(each.controller.power, 0) > 0 else state
            for each, state in zip(self.plant.channels, self.switcher.setting, strict=True)
        )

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


def switched_run(run: Run, outputs: tuple[Output, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return the outputs at each time of a run, and their means over the step after it."""
    count, outputs = len(outputs), (*outputs, *map(run.structure.output, run.cut_off))
    steps = _Steps(run, outputs)
    start = run.read_start(steps.states)
    x = steps.start({} if isinstance(start, str) else start)
    steps.switch_on(powers_in(run.structure, run.initial))
    if isinstance(start, str) and len(x):
        tolerance = 1e-8 if steps.plant.is_linear else ERROR / 30
        x = repeating_state(lambda x: steps.run(x, run.cycle)[0], x, steps.switcher, tolerance)
    # A step that is tried too long may overflow, and is then tried again shorter.
    with np.errstate(over="ignore", invalid="ignore"):
        _, y = steps.run(x, len(steps.times) - 1)
    check_unheated(run.cut_off, np.vstack([y[:, count : len(outputs)], y[:, len(outputs) + count :]]))
    return y[:, :count], y[:, len(outputs) :][:, :count]
