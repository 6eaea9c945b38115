"""A controlled network between two switches, where it is linear.

Each channel is off, holds its set point, is at full power, or is spent: called on, while its limit is below zero.
The state z = [x, u, du/dt] then moves as dz/dt = F z, for as long as no guard, a row times z, is negative.
"""

from typing import NamedTuple

import numpy as np

from symtherm.model import Channel
from symtherm.numeric.linear import Dynamics, generator, solve_checked
from symtherm.numeric.switched.limits import ON_SET_POINT
from symtherm.numeric.switched.problem import Unsuited

OFF, HOLD, FULL, SPENT = range(4)
#: Where the guard leads that keeps the heating set point below the cooling one.
CROSSED = -1

#: The state of each channel.
Setting = tuple[int, ...]

# Guards count in K or in kW, so that one tolerance serves both.
_KILOWATT = 1000


class OpenLoop(NamedTuple):
    """The inputs of ``model`` are u and then the powers. Its last outputs are the needs, and then the limits."""

    model: Dynamics
    ramps: np.ndarray
    channels: tuple[Channel, ...]
    #: For each channel, in W/K and K: the gain, infinite if it has none; and the hysteresis, or 0.
    gains: np.ndarray
    bands: np.ndarray


class Guard(NamedTuple):
    """When ``row`` @ z falls below zero, a channel takes a new state."""

    row: np.ndarray
    channel: int
    state: int


class Regime:
    """The closed loop for one setting. All matrices are rows for z."""

    def __init__(self, loop: OpenLoop, setting: Setting) -> None:
        self._loop = loop
        self._setting = setting
        model = loop.model
        state_count = len(model.states)
        input_count = model.G.shape[1] - len(setting)

        # The open loop: dz/dt = F z + B p, and outputs = Y z + D p.
        F = generator(model.A, model.B[:, :input_count], loop.ramps, 1.0)
        B = np.zeros((len(F), len(setting)))
        B[:state_count] = model.B[:, input_count:]
        Y = np.hstack([model.P, model.Q[:, :input_count], np.zeros((len(model.P), len(loop.ramps)))])
        D = model.Q[:, input_count:]
        self._one = np.eye(len(F))[state_count + input_count - 1]

        limited = [j for j, channel in enumerate(loop.channels) if channel.limit is not None]
        first_limit = len(Y) - len(limited)
        self._limit_rows = {j: row for row, j in enumerate(limited, first_limit)}
        self._need_rows = range(first_limit - len(setting), first_limit)

        self._power = np.zeros((len(setting), len(F)))
        # In J: the heat that puts each held mass on its set point at once; and about how far that moves it in K.
        self._impulse = np.zeros(self._power.shape)
        self._gap = np.zeros(self._power.shape)
        self._find_powers(F, B, Y, D)

        self.F = F + B @ self._power
        self.outputs = Y + D @ self._power
        #: How that heat moves x, and what it adds to the integrals of the outputs.
        self.jump = B[:state_count] @ self._impulse
        self.burst = D @ self._impulse
        #: The first that fails counts. One that leads back to the same state calls for the jump.
        self.guards = [*self._crossing_guards(), *self._gap_guards()]
        for j in range(len(setting)):
            self.guards += self._channel_guards(j)

    def _find_powers(self, F: np.ndarray, B: np.ndarray, Y: np.ndarray, D: np.ndarray) -> None:
        """Solve E p + W z = 0: need - p / gain = 0 for each channel that holds, limit - p = 0 for each that is full."""
        running = [j for j, state in enumerate(self._setting) if state in (HOLD, FULL)]
        if not running:
            return
        is_held = np.array([self._setting[j] == HOLD for j in running])
        rows = [self._need_rows[j] if self._setting[j] == HOLD else self._limit_rows[j] for j in running]
        E = D[np.ix_(rows, running)] - np.diag(np.where(is_held, 1 / self._loop.gains[running], 1))
        W = Y[rows]
        B = B[:, running]

        # Where a mass is held, p does not act at once. It must then keep W z from changing: W (F z + B p) = 0.
        U, sizes, Vt = np.linalg.svd(E)
        acts_at_once = sizes > 1e-11 * sizes[0]
        direct = U[:, acts_at_once].T
        ties = U[:, ~acts_at_once].T @ W
        power = solve_checked(np.vstack([direct @ E, ties @ B]), -np.vstack([direct @ W, ties @ F]))
        if power is None:
            raise Unsuited
        self._power[running] = power
        # A fixed limit then comes out as it was given, without the rounding of the solution.
        full = [j for j in running if self._setting[j] == FULL]
        self._power[full] = (Y + D @ self._power)[[self._limit_rows[j] for j in full]]

        if len(ties):
            free = Vt[~acts_at_once].T
            impulse = free @ np.linalg.solve(ties @ B @ free, -ties)
            self._impulse[running] = impulse
            kelvin_per_joule = abs(W[is_held] @ B).max(axis=0) * is_held
            self._gap[running] = impulse * kelvin_per_joule[:, None]

    def _twins(self, j: int) -> list[int]:
        """Return the other half of a channel's controller, if it has one."""
        channels = self._loop.channels
        return [i for i, other in enumerate(channels) if i != j and other.controller is channels[j].controller]

    def _crossing_guards(self) -> list[Guard]:
        needs = self.outputs[self._need_rows]
        pairs = [(j, twin) for j in range(len(self._setting)) for twin in self._twins(j) if twin > j]
        return [Guard(-needs[j] - needs[twin], j, CROSSED) for j, twin in pairs]

    def _gap_guards(self) -> list[Guard]:
        """Return the guards that keep each held mass on its set point, after that has jumped."""
        held = np.flatnonzero(self._gap.any(axis=1)).tolist()
        slack = ON_SET_POINT * self._one
        guards = [Guard(slack + self._gap[j], j, OFF) for j in held]
        guards += [Guard(slack - self._gap[j], j, FULL) for j in held if j in self._limit_rows]
        return guards + [Guard(slack - self._gap[j], j, HOLD) for j in held if j not in self._limit_rows]

    def _channel_guards(self, j: int) -> list[Guard]:
        channel = self._loop.channels[j]
        state = self._setting[j]
        is_on_off = channel.controller.hysteresis is not None
        need = self.outputs[self._need_rows[j]]
        half_band = self._one * self._loop.bands[j] / 2

        if state == OFF:
            is_free = all(self._setting[twin] == OFF for twin in self._twins(j))
            return [Guard(half_band - need, j, FULL if is_on_off else HOLD)] if is_free else []
        guards = [Guard(self._power[j] / _KILOWATT, j, OFF)] if state == HOLD else []
        if channel.limit is None:
            return guards

        limit = self.outputs[self._limit_rows[j]]
        if state == HOLD:
            return [*guards, Guard((limit - self._power[j]) / _KILOWATT, j, FULL)]
        if state == SPENT:
            return [Guard(need + half_band, j, OFF), Guard(-limit / _KILOWATT, j, FULL)]
        if channel.limit_moves:
            guards.append(Guard(limit / _KILOWATT, j, SPENT))
        still_needed = need + half_band - limit / self._loop.gains[j]
        return [*guards, Guard(still_needed, j, OFF if is_on_off else HOLD)]
