"""The steps of a run in numbers, and what a method that takes them must offer."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import Output, names_in
from symtherm.numeric.drive import Run
from symtherm.numeric.switched.adaptive_step import SLACK, Switcher
from symtherm.numeric.switched.open_loop import opened
from symtherm.numeric.switched.regime import FULL, HOLD, OFF, TOLERANCE
from symtherm.quantities import ModelError, Symbol, listing
from symtherm.symbolic import Vector, faults


class Unsuited(Exception):
    """A fast method cannot vouch for these steps. ``StepByStep`` takes them, and names any fault of the network."""


class Folded(NamedTuple):
    """The inputs with all that stay constant as one: u = fold u'. ``w`` and ``ramps`` are those of u'."""

    fold: np.ndarray
    ramps: np.ndarray
    w: np.ndarray


class Steps:
    """Step k lasts h[k]. Row k of w holds the inputs at its start, and then the rates of the ``ramps``."""

    def __init__(self, run: Run, outputs: tuple[Output, ...]) -> None:
        drive, structure = run.drive, run.structure
        self.plant = plant = opened(structure, outputs)
        self.constants = drive.values
        #: The parameters that change, each at every time.
        self.changing = {name: series for name, series in drive.series.items() if name not in structure.inputs}
        if stores := set(self.changing).intersection(names_in(structure.capacities.values())):
            raise ModelError(f"{listing(sorted(stores))} is part of a capacity, which cannot change during a run.")
        self.times = drive.timeline.times
        self.h = drive.timeline.steps * np.ones(len(self.times))
        self.w = np.ascontiguousarray(drive.table(plant.inputs))
        self.w[:, len(plant.inputs) :] /= self.h[:, None]
        self.ramps = np.array([plant.inputs.index(name) for name in drive.ramps], dtype=int)
        #: Steps with the same coefficients are one case, and share their matrices.
        self._firsts, self.cases = alike(len(self.times), *self.changing.values())
        self.case_count = len(self._firsts)
        self.switcher = switcher = Switcher(plant, self.ramps, self.times[-1])
        size = max(2, min(500, 2_000_000 // len(plant.nodes) ** 2)) if plant.is_linear else 0
        self.circuit = lru_cache(maxsize=size)(lambda case: switcher.circuit_for(self.values(case)))
        self.capacities = Vector(list(plant.structure.capacities.values()))(self.values(self.cases[0]))
        self.states = [node for node, capacity in zip(plant.nodes, self.capacities, strict=True) if capacity > 0]

    def values(self, case: int) -> dict[str, float]:
        return self.constants | {name: float(series[self._firsts[case]]) for name, series in self.changing.items()}

    def values_at(self, rows: np.ndarray) -> dict:
        """Return all values, and those that change as an array for these rows."""
        return self.constants | {name: series[rows] for name, series in self.changing.items()}

    @cached_property
    def is_sound(self) -> bool:
        """True if no element takes an impossible value at any step."""
        return not any(faults(self.plant.original, self.values_at(self._firsts)))

    @cached_property
    def folded(self) -> Folded:
        m = len(self.plant.inputs)
        kept = np.union1d(np.flatnonzero(np.ptp(self.w[:, :m], axis=0)), [*self.ramps, m - 1]).astype(int)
        fold = np.eye(m)[:, kept]
        fold[:-1, -1] = np.where(fold.any(axis=1), 0, self.w[0, :m])[:-1]
        return Folded(fold, np.searchsorted(kept, self.ramps), np.hstack([self.w[:, kept], self.w[:, m:]]))

    def leaps(self, moved: np.ndarray) -> np.ndarray | float:
        """Return what to take off the outputs after thermostats have ``moved`` the states at once.

        A mass shows its temperature before the jump, whose heat belongs to the next step. All else shows what follows.
        """
        return moved @ self._mass_readings if moved.any() else 0.0

    @cached_property
    def _mass_readings(self) -> np.ndarray:
        """(state, output): the share of each state in those outputs that are temperatures of masses alone."""
        plant = self.plant
        places = {name: place for place, name in enumerate(self.states)}
        following = {*plant.nodes, *plant.powers}.difference(places)
        numbers = {Symbol(name): value for name, value in self.values(self.cases[0]).items()}
        readings = np.zeros((len(places), plant.wanted))
        for column, output in enumerate(plant.outputs):
            names = names_in([output.expr])
            if output.unit != "W" and following.isdisjoint(names):
                for name in places.keys() & names:
                    readings[places[name], column] = sympy.S(output.expr.diff(Symbol(name)).xreplace(numbers))
        return readings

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

    def hold_at_once(self, x: np.ndarray) -> None:
        """Let each thermostat hold a mass that starts on its set point and is about to leave it.

        It would do so an instant later anyway, but the first row would show no power.
        """
        if not any(channel.controller.is_ideal for channel in self.plant.channels):
            return
        setting = self.switcher.setting
        regime = self.circuit(int(self.cases[0])).regime(setting)
        z = np.concatenate([x, self.w[0]])
        is_on_point = abs(regime.need @ z) <= SLACK
        is_leaving = regime.need @ (regime.F @ z) > 0
        busy = {channel.controller for channel, state in zip(self.plant.channels, setting, strict=True) if state != OFF}
        self.switcher.setting = tuple(
            HOLD if due and channel.controller.is_ideal and channel.controller not in busy else state
            for channel, state, due in zip(self.plant.channels, setting, is_on_point & is_leaving, strict=True)
        )


class StepByStep:
    """The method that suits every network, and the pattern of the faster ones.

    For one setting of the controllers and one set of coefficients dz/dt = F z, so a step in which no guard fails is
    one exact product. Any other step goes to ``adaptive_step``, which finds the switches and bounds a tangent's error.
    """

    #: How many steps ``advance`` takes at a time.
    window = 32
    #: How closely in K the end of a run follows from its start, if the network is linear.
    precision = 1e-8

    def __init__(self, steps: Steps) -> None:
        self.steps = steps

    @staticmethod
    def suits(steps: Steps) -> bool:
        return True

    def advance(self, x: np.ndarray, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """Return the state after some steps, and for each of them the outputs at its start and then their means."""
        steps, switcher, linear = self.steps, self.steps.switcher, self.steps.plant.is_linear
        n, p, lengths = len(x), steps.plant.wanted, steps.h[rows].tolist()
        y, z, known = np.zeros((len(lengths), 2 * p)), np.concatenate([x, steps.w[0]]), None
        for k, (w, case, h) in enumerate(zip(steps.w[rows], steps.cases[rows].tolist(), lengths, strict=True)):
            z[n:] = w
            if known != (case, h, switcher.setting):
                if known is None or case != known[0]:
                    switcher.circuit = steps.circuit(case)
                known = (case, h, switcher.setting)
                whole = switcher.motion(switcher.circuit.regime(switcher.setting), h).whole_step if linear else None
            if whole is not None and (r := whole.dot(z))[n + 2 * p :].min() >= -2 * TOLERANCE:
                z[:n], y[k] = r[:n], r[n : n + 2 * p]
            else:
                z, outputs, integral, jump = switcher.step(z, h, steps.times[rows.start + k])
                y[k, :p] = outputs[:p] - steps.leaps(jump[:n])
                y[k, p:] = integral[:p] / h
        return z[:n], y

    def outputs(self, x: np.ndarray, row: int) -> np.ndarray:
        """Return the outputs at one time, such as the last."""
        steps, switcher, z = self.steps, self.steps.switcher, np.concatenate([x, self.steps.w[row]])
        switcher.circuit = steps.circuit(int(steps.cases[row]))
        z, _ = switcher.settle(z)
        outputs = switcher.circuit.regime(switcher.setting).outputs[: steps.plant.wanted] @ z
        return outputs - steps.leaps(z[: len(x)] - x)


def alike(count: int, *columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the first row of each kind in a table with these columns, and each row's kind."""
    firsts, kinds = np.zeros(1, dtype=int), np.zeros(count, dtype=int)
    for column in columns:
        combined = kinds * count + np.unique(column, return_inverse=True)[1]
        _, firsts, kinds = np.unique(combined, return_index=True, return_inverse=True)
    return firsts, kinds
