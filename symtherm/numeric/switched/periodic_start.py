"""The start that a controlled or nonlinear period brings back to itself: x = cycle(x).

Each guess mixes the last few results so that their misses cancel best. A miss that stays above the solver's precision
is warned of.

References
----------
Anderson, "Iterative procedures for nonlinear integral equations" (1965).
"""

from collections.abc import Callable

import numpy as np

from symtherm.numeric.switched.problem import Solver
from symtherm.quantities import warn

_MOST_CYCLES = 120
# A long period takes its time, so the search ends after so many cycles that bring nothing better.
_PATIENCE = 4
# How many earlier results a guess mixes.
_MEMORY = 10


def repeating_state(
    cycle: Callable[[np.ndarray], np.ndarray], x: np.ndarray, solver: Solver, is_long: bool
) -> np.ndarray:
    """Run the cycle that ends where it starts, as the last call of ``cycle``, and return its end."""
    memory = min(len(x), _MEMORY)
    ends: list[np.ndarray] = []
    misses: list[np.ndarray] = []
    best = (np.inf, x, solver.switches)
    best_attempt = 0
    for attempt in range(_MOST_CYCLES):
        switches = solver.switches
        end = cycle(x)
        miss = float(abs(end - x).max(initial=0))
        if miss < solver.precision and solver.switches == switches:
            return end
        if miss < best[0]:
            best = (miss, x, switches)
            best_attempt = attempt
        elif is_long and attempt - best_attempt == _PATIENCE:
            break

        # Where a controller has met a limit, the earlier results mislead.
        if misses and miss > 2 * abs(misses[-1]).max(initial=0):
            ends.clear()
            misses.clear()
        ends = [*ends[-memory:], end]
        misses = [*misses[-memory:], end - x]
        weights = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=1e-8)[0]
        x = end - weights @ np.diff(ends, axis=0)

    miss, x, solver.switches = best
    if miss > max(100 * solver.precision, 1e-4):
        warn(
            f"No cycle repeats exactly: the best one found ends {miss:.2g} K from its start. "
            "On/off control keeps a rhythm of its own."
        )
    return cycle(x)
