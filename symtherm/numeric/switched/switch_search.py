"""Exact motion within one step of a regime, z(t) = exp(F t) z, up to the instant at which a guard fails.

The guards are looked at after times that grow geometrically, and a failure is closed in on to 0.1 ms. A guard that
fails and recovers between two looks goes unseen.
"""

import math
from bisect import bisect_right
from functools import cached_property

import numpy as np

from symtherm.numeric.linear import doublings
from symtherm.numeric.switched.regime import TOLERANCE, Regime

# A switch is placed to within this many seconds.
_RESOLUTION = 1e-4


def ticks_in(h: float) -> int:
    """Return into how many ticks a step of h seconds is divided: a power of 16."""
    return int(16 ** max(2, math.ceil(math.log(h / _RESOLUTION, 16))))


class Motion:
    """exp(F t) for t = 1, 2, 4, … ticks, from which any number of ticks is put together.

    The guards are looked at after 1 … 15 ticks, 1 … 15 times 16 ticks, and so on: closely at first, when
    fast modes still move. The same search, started again just before a failure, closes in on it.
    """

    def __init__(self, regime: Regime, h: float, ticks: int) -> None:
        self.regime, self.h, self.size = regime, h, len(regime.F)
        self._powers = list(doublings(regime.F, regime.states, regime.outputs, h, ticks.bit_length()))
        levels = (ticks.bit_length() - 1) // 4
        self._checks = [j * 16**level for level in range(levels) for j in range(1, 16)] + [ticks]
        self._scan = regime.guards
        if len(regime.guards):
            units = np.array([power[: self.size] for power in self._powers[::4]])
            rows = [regime.guards + regime.guards @ units]
            for _ in range(14):
                rows.append(rows[-1] + rows[-1] @ units)
            self._scan = np.stack(rows, axis=1).reshape(-1, self.size)[: len(self._checks) * len(regime.guards)]

    @cached_property
    def whole_step(self) -> np.ndarray:
        """The rows that give at once: the next state, the wanted outputs now, their means, and all guards."""
        regime, n, wanted, both = self.regime, self.regime.states, self.regime.wanted, self._powers[-1]
        gaps = [regime.gap, -regime.gap] if regime.tied else []
        parts = [np.eye(n, self.size) + both[:n], regime.outputs[:wanted], both[self.size :][:wanted] / self.h]
        return np.vstack([*parts, np.zeros((1, self.size)), regime.guards, *gaps, self._scan])

    def advance(self, z: np.ndarray, ticks: int) -> tuple[np.ndarray, np.ndarray, int, bool]:
        """Return the state, the outputs' integral, the ticks that have passed, and whether a guard failed."""
        size, count, left, failed = self.size, len(self.regime.guards), ticks, False
        total = np.zeros(len(self._powers[0]))
        while left and not failed:
            stride = left
            if count:
                reach = bisect_right(self._checks, left)
                # Twice the tolerance, so that the failure is still one when it is looked at again.
                bad = self._scan[: reach * count].dot(z) < -2 * TOLERANCE
                first = int(bad.argmax())
                if bad[first]:
                    reach, failed = max(first // count, 1), first < count
                stride = self._checks[reach - 1]
            left -= stride
            while stride:
                bit = stride.bit_length() - 1
                change = self._powers[bit].dot(z)
                z = z + change[:size]
                total += change
                stride -= 1 << bit
        return z, total[size:], ticks - left, failed
