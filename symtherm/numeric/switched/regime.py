"""A controlled network between two switches, where it is linear.

Each channel is off, holds its set point, is at full power, or is spent: called on, while its limit is below zero.
The state z = [x, u, du/dt] then moves as dz/dt = F z, for as long as each guard, a row of ``guards`` times z, is not
negative.
"""

from typing import NamedTuple

import numpy as np

from symtherm.model import Channel, crossed
from symtherm.numeric.linear import Dynamics, generator, solve_checked
from symtherm.quantities import ModelError, listing

OFF, HOLD, FULL, SPENT = range(4)
#: Where a guard leads that says that the heating set point is above the cooling one.
CROSSED = -1

#: How far below zero a guard may be from rounding alone, in K or kW.
TOLERANCE = 1e-9

Setting = tuple[int, ...]


class Loop(NamedTuple):
    """An open loop in numbers. The channels' powers are the last inputs of ``model``."""

    model: Dynamics
    channels: tuple[Channel, ...]
    #: For each channel: limit, gain, hysteresis; infinite where there is none. A limit that moves is 0 here.
    settings: np.ndarray
    #: The place of the first need among the outputs. The limits that move follow the needs.
    wanted: int
    ramps: np.ndarray


class Regime:
    """The closed loop for one setting of the channels."""

    def __init__(self, loop: Loop, setting: Setting) -> None:
        model, k, self.wanted = loop.model, len(setting), loop.wanted
        self.states, m = len(model.states), model.G.shape[1] - k
        F = generator(model.A, model.B[:, :m], loop.ramps, 1.0)
        B = np.zeros((len(F), k))
        B[: self.states] = model.B[:, m:]
        Y, D = np.hstack([model.P, model.Q[:, :m], np.zeros((len(model.P), len(loop.ramps)))]), model.Q[:, m:]
        #: The row that picks the constant 1 out of z.
        self.one = np.eye(1, len(F), self.states + m - 1)[0]
        needs = slice(loop.wanted, loop.wanted + k)
        moving = [j for j, channel in enumerate(loop.channels) if channel.limit_moves]
        limits = slice(needs.stop, needs.stop + len(moving))
        #: The channels' powers, as rows for z.
        self.power = np.outer(np.where(np.equal(setting, FULL), loop.settings[:, 0], 0), self.one)
        # (channel, channel): what a watt more of one power brings about in all, through the limits that it moves.
        spread = np.eye(k)
        if at_limit := [place for place, j in enumerate(moving) if setting[j] == FULL]:
            full = [moving[place] for place in at_limit]
            spread = self._follow_limits(loop, full, Y[limits][at_limit], D[limits][at_limit])
        #: For each channel, the heat in J that puts its node on the set point at once, and that in K.
        self.impulse, self.gap = np.zeros((2, k, len(F)))
        self.tied = False
        if held := [j for j in range(k) if setting[j] == HOLD]:
            E = (D[needs] - np.diag(1 / loop.settings[:, 1]))[held] @ spread[:, held]
            W = (Y[needs] + D[needs] @ self.power)[held]
            self._hold(loop, held, E, W, F + B @ self.power, B @ spread[:, held])
            others = spread[:, held] - np.eye(k)[:, held]
            self.power += others @ self.power[held]
            self.impulse += others @ self.impulse[held]
        self.F, self.outputs = F + B @ self.power, Y + D @ self.power
        self.jump, self.burst = B @ self.impulse, D @ self.impulse
        self.need = self.outputs[needs]
        self._add_guards(loop, setting, dict(zip(moving, self.outputs[limits], strict=True)))

    def _follow_limits(self, loop: Loop, full: list[int], Y: np.ndarray, D: np.ndarray) -> np.ndarray:
        """Solve p = Y z + D p for the powers at their moving limits. Return how each power follows the others."""
        feedback = np.eye(len(full)) - D[:, full]
        solved = solve_checked(feedback, np.hstack([Y + D @ self.power, D]))
        if solved is None:
            nodes = dict.fromkeys(loop.channels[j].controller.node for j in full)
            raise ModelError(
                f"The limit of the power for {listing(nodes)} grows as fast as that power. Check its sign."
            )
        spread = np.eye(len(self.power))
        self.power[full], spread[full] = np.hsplit(solved, [Y.shape[1]])
        return spread

    def _hold(self, loop: Loop, held: list[int], E: np.ndarray, W: np.ndarray, F: np.ndarray, B: np.ndarray) -> None:
        """Solve E p + W z = 0 for the powers. Where p does not act at once, keep W z from changing instead."""
        U, sizes, Vt = np.linalg.svd(E)
        direct = sizes > 1e-11 * sizes[0]
        ties, free = U[:, ~direct].T @ W, Vt[~direct].T
        left, right = np.vstack([U[:, direct].T @ E, ties @ B]), np.vstack([U[:, direct].T @ W, ties @ F])
        power = solve_checked(left, -right)
        if power is None:
            raise ModelError(
                f"No power can hold {listing(dict.fromkeys(loop.channels[j].controller.node for j in held))} exactly: "
                "it would have to pass another mass first, or two thermostats pull on the same thing. "
                "Give a hysteresis, use controller(), or make one of the nodes massless."
            )
        self.power[held], self.tied = power, len(ties) > 0
        if self.tied:
            self.impulse[held] = free @ np.linalg.solve(ties @ B @ free, -ties)
            self.gap[held] = self.impulse[held] * abs(W @ B).max(axis=0)[:, None]

    def _add_guards(self, loop: Loop, setting: Setting, moving_limits: dict[int, np.ndarray]) -> None:
        guards: list[tuple[np.ndarray, int, int]] = []
        for j, (state, channel, (limit, gain, band)) in enumerate(
            zip(setting, loop.channels, loop.settings, strict=True)
        ):
            need, power, switches = self.need[j], self.power[j] / 1000, band < np.inf
            margin = self.one * (band / 2 if switches else 0)
            beside = (i for i in (j - 1, j + 1) if 0 <= i < len(setting))
            twins = [i for i in beside if loop.channels[i].controller is channel.controller]
            if twins and channel.sign > 0:
                guards.insert(0, (-need - self.need[twins[0]], j, CROSSED))
            most = moving_limits.get(j, self.one * limit) if limit < np.inf else None
            if state == HOLD:
                guards.append((power, j, OFF))
                guards += [(most / 1000 - power, j, FULL)] if most is not None else []
            elif state == FULL:
                assert most is not None
                guards += [(most / 1000, j, SPENT)] if j in moving_limits else []
                guards.append((need + margin - most / gain, j, OFF if switches else HOLD))
            elif state == SPENT:
                guards.append((need + margin, j, OFF))
                guards.append((-moving_limits[j] / 1000, j, FULL))
            elif all(setting[i] == OFF for i in twins):
                guards.append((margin - need, j, FULL if switches else HOLD))
        self.guards = np.array([row for row, _, _ in guards]).reshape(len(guards), len(self.F))
        self.moves = [(j, state) for _, j, state in guards]

    def move(self, loop: Loop, z: np.ndarray, slack: float) -> tuple[int, int] | None:
        """Return the channel that must switch before any jump, and where to: it is further off than ``slack``."""
        for j, gap in enumerate((self.gap @ z).tolist()):
            if gap < -slack:
                return j, OFF
            if gap > slack and loop.settings[j, 0] < np.inf:
                return j, FULL
        return None

    def broken(self, loop: Loop, z: np.ndarray) -> tuple[int, int] | None:
        """Return the first channel whose guard fails, and where it goes."""
        for (j, state), value in zip(self.moves, (self.guards @ z).tolist(), strict=True):
            if value < -TOLERANCE:
                if state == CROSSED:
                    raise crossed(loop.channels[j].controller.node, -value)
                return j, state
        return None

    def all_moved(self, setting: Setting, z: np.ndarray) -> Setting:
        """Return the setting in which every channel whose guard fails has moved."""
        values = (self.guards @ z).tolist()
        moves = {j: to for (j, to), g in zip(self.moves, values, strict=True) if g < -TOLERANCE and to != CROSSED}
        return tuple(moves.get(j, state) for j, state in enumerate(setting))
