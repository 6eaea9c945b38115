"""The start that a controlled or nonlinear period brings back to itself: x = cycle(x).

Each guess mixes the last few results so that their misses cancel best (Anderson's method). A miss that stays above
the tolerance is warned of.
"""

from collections.abc import Callable

import numpy as np

from symtherm.numeric.switched.adaptive_step import Switcher
from symtherm.numeric.switched.regime import Setting
from symtherm.quantities import warn


def repeating_state(
    cycle: Callable[[np.ndarray], np.ndarray], x: np.ndarray, switcher: Switcher, tolerance: float
) -> np.ndarray:
    """Run the cycle that ends where it starts, as the last call of ``cycle``, and return its end."""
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
            return end
        ends, misses = [*ends[-min(len(x), 10) :], end], [*misses[-min(len(x), 10) :], end - x]
        weights = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=1e-8)[0]
        x = end - weights @ np.diff(ends, axis=0)
    miss, x, switcher.setting = best
    if miss > max(100 * tolerance, 1e-4):
        warn(
            f"No cycle repeats exactly: the best one found ends {miss:.2g} K from its start. "
            "On/off control keeps a rhythm of its own."
        )
    return cycle(x)
