"""All x at which a function y(x) meets a target, within a range.

The function is sampled on a grid. The samples are then refined where a root could hide: at the edge of the values
that are possible at all, and at each peak or dip. Each change of sign is closed in on by Brent's method. So two
roots are missed only where the peak between them shows in no three samples.
"""

import math
from collections.abc import Callable, Iterable
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import scipy

#: A miss below this share of the target, or of the usual miss, counts as none.
_MET = 1e-9
#: A miss above this share is left at a root only if the function jumps there.
_JUMP = 1e-6
_MOST_PEAKS = 6
#: A root lies in a level stretch if the target is still met after this share of the way to the next sample.
_LEVEL = 1e-3


class Root(NamedTuple):
    """A value that meets the target. If a whole stretch does, that goes from ``x`` to ``end``, which may be endless."""

    x: float
    end: float | None = None


class Search:
    """The samples of a function, which takes and gives arrays and is nan where it has no value."""

    def __init__(self, function: Callable[[np.ndarray], np.ndarray], target: float, *, is_formula: bool) -> None:
        """A formula is quick, and it is smooth: it has no level stretch, and comes near a limit without reaching it."""
        self._function = function
        self._target = target
        self._is_formula = is_formula
        self._samples: dict[float, float] = {}
        #: The usual miss, and the number of samples that it was found from.
        self._usual_miss = (1.0, 0)
        #: Where the function passes over the target without meeting it: x, and y before and after.
        self.jumps: list[tuple[float, float, float]] = []

    def roots(self, grid: Iterable[float]) -> list[Root]:
        """Add some samples, and return the roots that all the samples so far lead to."""
        self._sample(grid)
        self._refine_edges()
        if self.is_level:
            return []
        self._refine_peaks()
        self.jumps = []
        return [root for stretch in self._stretches() for root in self._roots_in(stretch)]

    @property
    def values(self) -> dict[float, float]:
        """The samples that have a value, by rising x."""
        return {x: y for x, y in sorted(self._samples.items()) if math.isfinite(y)}

    @property
    def is_level(self) -> bool:
        """True if the function does not depend on x, or has no value anywhere."""
        y = np.array(list(self.values.values()))
        return not y.size or bool(np.ptp(y) <= _MET * abs(y).max())

    def meets(self, x: float) -> bool:
        """Tell whether a value that was found in another way meets the target."""
        return bool(abs(self._miss(x)) <= _JUMP * self._scale)

    @property
    def _scale(self) -> float:
        if self._target:
            return abs(self._target)
        if self._usual_miss[1] != len(self._samples):
            misses = [abs(y) for y in self.values.values()]
            self._usual_miss = (float(np.median(misses or [1.0])), len(self._samples))
        return min(self._usual_miss[0], 1.0) or 1.0

    def _sample(self, grid: Iterable[float]) -> None:
        new = [float(x) for x in grid if x not in self._samples]
        if new:
            self._samples |= dict(zip(new, self._function(np.array(new)).tolist(), strict=True))

    def _miss(self, x: float) -> float:
        if x not in self._samples:
            self._sample([x])
        return self._samples[x] - self._target

    def _refine_edges(self) -> None:
        for (left, before), (right, after) in pairwise(sorted(self._samples.items())):
            if math.isfinite(before) != math.isfinite(after):
                inside, outside = (left, right) if math.isfinite(before) else (right, left)
                self._edge(inside, outside, lambda x: np.isfinite(self._miss(x)), 36 if self._is_formula else 10)

    def _edge(self, inside: float, outside: float, holds: Callable[[float], bool], halvings: int) -> float:
        """Return the last x from ``inside`` towards ``outside`` at which something holds."""
        for _ in range(halvings):
            middle = (inside + outside) / 2
            if holds(middle):
                inside = middle
            else:
                outside = middle
        return inside

    def _stretches(self) -> list[list[float]]:
        """Return the runs of samples that all have a value."""
        runs = groupby(sorted(self._samples), key=lambda x: math.isfinite(self._samples[x]))
        return [list(stretch) for has_value, stretch in runs if has_value]

    def _refine_peaks(self) -> None:
        """Find the top of each peak and dip that turns back before the target."""
        noise = _MET * self._scale
        peaks = []
        for stretch in self._stretches():
            for left, middle, right in zip(stretch, stretch[1:], stretch[2:], strict=False):
                sign = np.sign(self._miss(middle))
                if sign * self._miss(middle) + noise < min(sign * self._miss(left), sign * self._miss(right)):
                    peaks.append((abs(self._miss(middle)), left, right, sign))
        for _, left, right, sign in sorted(peaks)[:_MOST_PEAKS]:
            precision = (right - left) * (1e-9 if self._is_formula else 1e-4)
            scipy.optimize.minimize_scalar(
                lambda x, sign=sign: np.nan_to_num(sign * self._miss(x), nan=1e300),
                bounds=(left, right),
                method="bounded",
                options={"xatol": precision},
            )

    def _is_met(self, x: float) -> bool:
        return bool(abs(self._miss(x)) <= _MET * self._scale)

    def _roots_in(self, stretch: list[float]) -> list[Root]:
        def side_of(x: float) -> int:
            return 0 if self._is_met(x) else int(np.sign(self._miss(x)))

        runs = [(side, list(run)) for side, run in groupby(stretch, key=side_of)]
        roots = []
        for place, (side, run) in enumerate(runs):
            before = runs[place - 1][1][-1] if place else None
            after = runs[place + 1][1][0] if place + 1 < len(runs) else None
            if side == 0:
                roots += self._on_target(run, before, after)
            elif after is not None and side_of(after) == -side:
                for x in self._crossing(run[-1], after):
                    roots += self._on_target([x], run[-1], after)
        return roots

    def _on_target(self, run: list[float], before: float | None, after: float | None) -> list[Root]:
        """Return the root in a run of values that meet the target. ``before`` and ``after`` do not."""
        nearest = min(run, key=lambda x: abs(self._miss(x)))
        if self._is_formula:
            is_limit = len(run) > 1 and None in (before, after)
            return [Root(nearest)] if not is_limit else [Root(0.0)] if 0.0 in run else []
        if len(run) == 1 and not self._is_level_at(nearest, before, after):
            return [Root(nearest)]
        lowest = -np.inf if before is None else self._edge(run[0], before, self._is_met, 26)
        highest = np.inf if after is None else self._edge(run[-1], after, self._is_met, 26)
        return [Root(lowest, highest)] if np.isfinite([lowest, highest]).any() else []

    def _is_level_at(self, x: float, *neighbours: float | None) -> bool:
        nearby = [x + _LEVEL * (other - x) for other in neighbours if other is not None]
        return any(self._is_met(each) for each in nearby)

    def _crossing(self, left: float, right: float) -> list[float]:
        def miss(x: float) -> float:
            return float(np.nan_to_num(self._miss(x), nan=1e300))

        width = 1e-13 if self._is_formula else 1e-10
        x = scipy.optimize.brentq(miss, left, right, xtol=1e-3 * width * (right - left), rtol=width, disp=False)
        if self.meets(x):
            return [x]
        # A formula changes its sign without a root only at a pole.
        if not self._is_formula:
            values = self.values
            before = values[max(each for each in values if each < x)]
            after = values[min(each for each in values if each > x)]
            self.jumps.append((x, before, after))
        return []
