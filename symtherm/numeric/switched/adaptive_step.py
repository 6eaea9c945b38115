"""One step of a controlled or nonlinear network: from switch to switch, and from tangent to tangent.

Within a stride the network is dz/dt = F z, which is solved exactly. At its end the heat r that the tangent gets wrong
is turned into the error e = (M + C / t_run)⁻¹ r that it would cause if it lasted. If e exceeds ``ERROR``, the tangent
is taken anew or, if it is new, the stride is shortened. The error grows as the square of the stride, so the next
stride is 0.8 √(ERROR / e) times the last. At rest, taking new tangents until they fit is Newton's method.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from symtherm.model import adrift, influences
from symtherm.numeric.linear import ISLAND_ADVICE, Balance
from symtherm.numeric.switched.open_loop import OpenLoop
from symtherm.numeric.switched.regime import OFF, Loop, Regime, Setting
from symtherm.numeric.switched.switch_search import Motion, ticks_in
from symtherm.quantities import ZERO_CELSIUS, ModelError, listing
from symtherm.quantities.types import Numbers
from symtherm.symbolic import no_path

#: How far in K a tangent may take the temperatures from the true ones, if its misfit lasted.
ERROR = 0.003
MAX_SWITCHES = 1_000_000
#: A mass within this many K of its set point counts as held.
SLACK = 1e-7

#: In °C. A run that is not linear gives up beyond it.
HOTTEST = 5000
# In K above the boundaries: further starts for a state at rest.
_WARMER = (10, 30, 100, 300)
#: The control chatters if this many switches follow each other with less than this many seconds between them.
BURST, SHORTEST_MEAN = 200, 2.0


class Step(NamedTuple):
    """z at a step's end; all outputs at its start, and their integral; and how z jumped just before the start."""

    z: np.ndarray
    outputs: np.ndarray
    integral: np.ndarray
    jump: np.ndarray


class Linearized:
    """The open loop at one set of values and one tangent, and what has been worked out for it."""

    def __init__(self, loop: Loop, balance: Balance, values: dict[str, float], horizon: float) -> None:
        self.loop, self.balance, self.values, self._horizon = loop, balance, values, horizon
        self.regimes: dict[Setting, Regime] = {}

    def regime(self, setting: Setting) -> Regime:
        if setting not in self.regimes:
            if len(self.regimes) > 500:
                self.regimes.clear()
            self.regimes[setting] = Regime(self.loop, setting)
        return self.regimes[setting]

    @cached_property
    def response(self) -> np.ndarray:
        """How far each node moves in K for a watt into each, over the whole run."""
        return np.linalg.pinv(self.balance.M + np.diag(self.balance.C / self._horizon), rcond=1e-15)


class Switcher:
    """Carries z = [x, u, du/dt] through time."""

    def __init__(self, plant: OpenLoop, ramps: np.ndarray, horizon: float) -> None:
        self.plant, self.ramps, self.horizon = plant, ramps, horizon
        self.setting: Setting = (OFF,) * len(plant.channels)
        #: The nodes, inputs and powers as last seen; a new tangent is taken there.
        self.point = np.zeros(len(plant.nodes) + len(plant.inputs) - 1 + len(plant.channels))
        self._mass: np.ndarray | bool = True
        self._switches: list[float] = []
        self._count, self._span = 0, np.inf
        self._timed = bool(plant.channels) or not plant.is_linear
        size = (len(self.point) + len(ramps) + 1) * (2 * len(self.point) + plant.wanted)
        self.motion = lru_cache(maxsize=max(2, min(2000, 2_000_000 // size)))(self._motion)
        self.circuit: Linearized

    def circuit_for(self, values: dict[str, float]) -> Linearized:
        """Return the open loop for some values, its tangent taken at ``point``."""
        plant, balance = self.plant, self.plant.balance(values, self.point)
        settings = plant.settings(values)
        # Where every mass has its start, nothing is at rest.
        if self._mass is not True and not (balance.C.any() and (balance.C * self._mass == balance.C).all()):
            # At rest, switching on and off averages to holding the set point.
            balance, settings[:, 2] = replace(balance, C=balance.C * self._mass), np.inf
        return Linearized(
            Loop(balance.dynamics, plant.channels, settings, plant.wanted, self.ramps), balance, values, self.horizon
        )

    def rest(self, values: dict[str, float], w: np.ndarray, given: dict[str, float]) -> np.ndarray:
        """Return all outputs and powers in the state in which the nodes that are not ``given`` are stationary."""
        plant = self.plant
        if lost := adrift(plant.original.nodes, influences(plant.structure), [*plant.original.boundaries, *given]):
            raise no_path(lost, ISLAND_ADVICE)
        known = [*given.values(), *(w[plant.inputs.index(name)] for name in plant.original.boundaries)]
        self._mass = np.array([node in given for node in plant.nodes])
        z = self._physical_root(values, w, given, float(np.mean(known)))
        result = self.circuit.regime(self.setting).outputs @ z
        self._mass = True
        self.setting = tuple(
            s * (c.controller.hysteresis is None) for s, c in zip(self.setting, plant.channels, strict=True)
        )
        return result

    def _physical_root(
        self, values: dict[str, float], w: np.ndarray, given: dict[str, float], level: float
    ) -> np.ndarray:
        """Return z at rest. Where Newton's method finds an impossible or an unstable root, it starts again warmer."""
        z = self._root(values, w, given, level)
        if self.plant.is_linear or self._is_physical(stable=True):
            return z
        for rise in _WARMER:
            with suppress(ModelError):
                z = self._root(values, w, given, level + rise)
                if self._is_physical(stable=True):
                    return z
        z = self._root(values, w, given, level)
        if not self._is_physical(stable=False):
            raise ModelError(
                "No stationary state above absolute zero was found. Is more heat taken out than can flow in?"
            )
        return z

    def _root(self, values: dict[str, float], w: np.ndarray, given: dict[str, float], level: float) -> np.ndarray:
        plant, n = self.plant, len(self.plant.nodes)
        self.point[:n] = [given.get(node, level) for node in plant.nodes]
        self.point[n : n + len(plant.inputs) - 1] = w[: len(plant.inputs) - 1]
        self.circuit = self.circuit_for(values)
        z = np.concatenate([[given[node] for node in self.circuit.loop.model.states], w])
        return self.settle(z, error=1e-10 if not given else ERROR)[0]

    def _is_physical(self, *, stable: bool) -> bool:
        """Tell whether the point lies above absolute zero, and perhaps that no warming feeds itself there."""
        plant, free = self.plant, ~np.asarray(self._mass)
        # A controller's integral is no temperature, and a controller may hold what would run away without it.
        if any(
            T < -ZERO_CELSIUS
            for node, T in zip(plant.nodes, self.point, strict=False)
            if node in plant.original.capacities
        ):
            return False
        return not stable or bool(plant.channels) or np.linalg.slogdet(self.circuit.balance.M[free][:, free])[0] >= 0

    def settle(self, z: np.ndarray, slack: float = SLACK, error: float = ERROR / 4) -> tuple[np.ndarray, Numbers]:
        """Switch, and take new tangents, until all fits. Return z after any jump, and that jump's integral."""
        if self.plant.is_linear:
            return self._switch(z, slack)
        setting, last = self.setting, np.inf
        for _ in range(100):
            self.setting = setting
            after, burst = self._switch(z, max(slack, ERROR))
            point = self._point(after)
            miss = self._error(point)
            # Rounding stops Newton's method somewhat short of a very small error.
            if miss <= error or last <= miss < 1e-7:
                self.plant.check(self.circuit.values, point)
                self.point = point
                return after, burst
            move, last, n = point - self.point, miss, len(self.plant.nodes)
            self.point = self.point + move * min(1, 200 / max(abs(move[:n]).max(), 1e-300))
            self.point[n : n + len(self.plant.inputs) - 1] = point[n : n + len(self.plant.inputs) - 1]
            self.circuit = self.circuit_for(self.circuit.values)
        raise ModelError("The temperatures do not converge: the heat balance may have no solution for these inputs.")

    def step(self, z: np.ndarray, h: float, time: float) -> Step:
        """Carry z through h seconds."""
        before, (z, integral) = z, self.settle(z)
        jump = z - before
        outputs = self.circuit.regime(self.setting).outputs @ z
        left = whole = self.ticks(h)
        tick, fresh, tries = h / whole, False, 0
        while left:
            regime = self.circuit.regime(self.setting)
            stride = left if self._span >= left * tick else max(1, int(self._span / tick))
            after, part, passed, failed = self.motion(regime, h).advance(z, stride)
            if not self.plant.is_linear:
                tries += 1
                point = self._point(after)
                miss = self._error(point)
                if (miss > ERROR and passed == 1 and fresh) or tries > 20_000 or self._is_absurd():
                    raise ModelError(
                        f"The run does not converge at {time + h - left * tick:g} s: a temperature runs away."
                    )
                if miss > ERROR:
                    if fresh:
                        self._span = passed * tick * max(0.05, _stretch(miss))
                    else:
                        z, integral, fresh = *self._renewed(z, integral), True
                    continue
                self.point, fresh = point, False
                if passed == stride < left or self._span < passed * tick * 2:
                    self._span = passed * tick * min(4, _stretch(miss)) + tick
            z, integral, left = after, integral + part, left - passed
            if failed:
                self._note_switch(time + h - left * tick)
                z, burst = self.settle(z, SLACK + 2 * tick * abs(regime.need @ (regime.F @ z)).max())
                integral = integral + burst
            elif left and miss > ERROR / 4:
                z, integral, fresh = *self._renewed(z, integral), True
        return Step(z, outputs, np.asarray(integral), jump)

    def ticks(self, h: float) -> int:
        return ticks_in(h) if self._timed else 1

    def _is_absurd(self) -> bool:
        return bool(abs(self.point[: len(self.plant.nodes)]).max() > HOTTEST)

    def _renewed(self, z: np.ndarray, integral: Numbers) -> tuple[np.ndarray, Numbers]:
        """Take a new tangent, and return z and the outputs' integral after any jump."""
        self.circuit = self.circuit_for(self.circuit.values)
        z, burst = self.settle(z)
        return z, integral + burst

    def _motion(self, regime: Regime, h: float) -> Motion:
        return Motion(regime, h, self.ticks(h))

    def _switch(self, z: np.ndarray, slack: float) -> tuple[np.ndarray, Numbers]:
        loop, moved = self.circuit.loop, set()
        burst: Numbers = 0.0
        for attempt in range(50 + 20 * len(self.setting)):
            regime = self.circuit.regime(self.setting)
            # Many channels at once mostly get there in a few rounds. One at a time is surer.
            if (
                attempt < 8 < len(self.setting)
                and not regime.tied
                and (all_moved := regime.all_moved(self.setting, z)) != self.setting
            ):
                self.setting = all_moved
                continue
            move = regime.move(loop, z, slack) if regime.tied else None
            if move is None and regime.tied:
                z, burst = z + regime.jump @ z, burst + regime.burst @ z
            if (move := move or regime.broken(loop, z)) is None:
                return z, burst
            moved.add(loop.channels[move[0]].controller.node)
            self.setting = (*self.setting[: move[0]], move[1], *self.setting[move[0] + 1 :])
        raise ModelError(
            f"The control of {listing(sorted(moved))} chatters: each switch at once calls for the next. "
            "Widen the hysteresis, lower the power, give the node a capacity, or check the sign of its shares."
        )

    def _note_switch(self, time: float) -> None:
        self._count += 1
        self._switches = [*self._switches[-BURST + 1 :], time]
        hasty = len(self._switches) == BURST and 0 <= time - self._switches[0] < BURST * SHORTEST_MEAN / len(
            self.setting
        )
        if (hasty and self._switches == sorted(self._switches)) or self._count > MAX_SWITCHES:
            raise ModelError(
                f"The control chatters: by {time:g} s it has switched {self._count} times, of late every "
                f"{abs(time - self._switches[0]) / BURST:.2g} s. Widen the hysteresis, or use an ideal thermostat."
            )

    def _point(self, z: np.ndarray) -> np.ndarray:
        regime, plant = self.circuit.regime(self.setting), self.plant
        inputs = z[regime.states : regime.states + len(plant.inputs) - 1]
        return np.concatenate([regime.outputs[-len(plant.nodes) :] @ z, inputs, regime.power @ z])

    def _error(self, point: np.ndarray) -> float:
        n, circuit = len(self.plant.nodes), self.circuit
        misfit = self.plant.misfit(circuit.balance, circuit.values, point)
        error = float(abs(np.append(circuit.response @ misfit[:n], misfit[n:])).max())
        return error if error == error else np.inf


def _stretch(error: float) -> float:
    """Return by how much a stride may grow, or must shrink, after it had this error."""
    return 0.8 * (ERROR / max(error, 1e-30)) ** 0.5
