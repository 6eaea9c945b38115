"""The one value of the unknown that meets a target, or the error that says why there is none, or more than one."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from symtherm.model import Network
from symtherm.quantities import ModelError, with_unit
from symtherm.studies.questions.quantity import OF_FORMULA, Quantity, sampler
from symtherm.studies.questions.root_search import Root, Search
from symtherm.studies.questions.unknown import Unknown

#: Two roots that differ by less than this share are one.
_SAME = 1e-6


def only_root(
    net: Network, unknown: Unknown, measure: Quantity, target: float, candidates: Iterable[complex]
) -> tuple[float, str]:
    """Return the root, and "least" or "greatest" if all values beyond it meet the target too.

    The ``candidates`` come from formulas, and count if they are possible and meet the target.
    """
    is_formula = measure.per_decade == OF_FORMULA
    failures: list[Exception] = []
    search = Search(sampler(net, measure, unknown.name, failures), target, is_formula=is_formula)
    grids = list(unknown.grids(measure.per_decade))
    searched: list[Root] = []
    # A formula is quick enough to look everywhere at once.
    for grid in [np.concatenate(grids)] if is_formula else grids:
        searched = search.roots(grid)
        if searched or search.jumps:
            break
    if not search.values:
        raise failures[0] if failures else ModelError("With these values the formula divides by zero.")
    exact = [Root(x.real) for x in candidates if not x.imag and unknown.allows(x.real) and search.meets(x.real)]
    roots: list[Root] = []
    for root in exact + searched:
        if not any(is_same(root.x, other.x) for other in roots):
            roots.append(root)
    refusal = _Refusal(unknown, measure, target)
    if search.is_level:
        raise refusal.level(search)
    if len(roots) > 1:
        raise refusal.several(sorted(root.x if math.isfinite(root.x) else root.end or 0.0 for root in roots))
    if not roots:
        raise refusal.jump(*search.jumps[0]) if search.jumps else refusal.out_of_reach(search.values)
    x, end = roots[0]
    if end is None:
        return x, ""
    if not math.isfinite(end - x):
        return (x, "least") if math.isfinite(x) else (end, "greatest")
    if measure.label.unit == "h":
        # A count of hours moves in steps, so each count holds for a short stretch.
        return (x + end) / 2, ""
    raise refusal.stretch(x, end)


def is_same(a: complex, b: float) -> bool:
    """Tell whether two roots are one."""
    return abs(a - b) <= _SAME * abs(b) + 1e-12


class _Refusal:
    def __init__(self, unknown: Unknown, measure: Quantity, target: float) -> None:
        self._unknown = unknown
        self._name = measure.title or measure.label.stem
        self._unit = measure.label.unit
        self._target = target
        self._condition = f"{self._name} = {self._shown(target)}"
        self._none = f"No value of '{unknown.name}' gives {self._condition}"

    def level(self, search: Search) -> ModelError:
        level = self._shown(next(iter(search.values.values())))
        return ModelError(f"'{self._name}' does not depend on '{self._unknown.name}' here: it stays {level}.")

    def several(self, roots: list[float]) -> ModelError:
        *others, last = map(self._unknown.shown, roots)
        count = "Two" if len(roots) == 2 else str(len(roots))
        likely = min(roots, key=lambda x: abs(x - self._unknown.usual_size))
        margin = min(abs(likely - x) for x in roots if x != likely) / 2
        lowest = max(likely - margin, self._unknown.lowest)
        return ModelError(
            f"{count} values of '{self._unknown.name}' give {self._condition}: {', '.join(others)} and {last}. "
            f"Choose one with between=, as in between=({lowest:.4g}, {likely + margin:.4g})."
        )

    def stretch(self, lowest: float, highest: float) -> ModelError:
        unknown = self._unknown
        return ModelError(
            f"Every value of '{unknown.name}' from {unknown.shown(lowest)} to {unknown.shown(highest)} gives "
            f"{self._condition}. For one of these two ends, give a range around it with between=."
        )

    def jump(self, x: float, before: float, after: float) -> ModelError:
        sides = f"from {self._shown(before)} to {self._shown(after)}"
        return ModelError(f"{self._none}: it jumps {sides} at {self._unknown.name} = {self._unknown.shown(x)}.")

    def out_of_reach(self, samples: Mapping[float, float]) -> ModelError:
        unknown = self._unknown
        span = ""
        if math.isfinite(unknown.highest):
            span = f" from {unknown.shown(unknown.lowest)} to {unknown.shown(unknown.highest)}"
        x = min(samples, key=lambda each: abs(samples[each] - self._target))
        usual = float(np.median(list(samples.values())))
        # The end of the search leaves a little of a limit that is 0.
        nearest = self._shown(0.0 if abs(samples[x]) < 1e-5 * abs(usual) else samples[x])
        if limit := self._limit(x, samples):
            reach = f"stays {'below' if usual < self._target else 'above'} {nearest}, which it nears as {limit}"
        else:
            reach = (
                f"is at {'most' if usual < self._target else 'least'} {nearest}, at {unknown.name} = {unknown.shown(x)}"
            )
        return ModelError(f"{self._none}{span}. '{self._name}' {reach}.")

    def _limit(self, x: float, samples: Mapping[float, float]) -> str:
        """Say which limit a sample stands for, if it lies at an open end of the search or is as good as that."""
        unknown = self._unknown
        if math.isfinite(unknown.highest) or unknown.unit == "°C":
            return ""
        first, last = min(samples), max(samples)
        if last > 100 * unknown.usual_size and math.isclose(samples[x], samples[last], rel_tol=1e-7):
            return f"'{unknown.name}' grows without end"
        if first < 0.01 * unknown.usual_size and math.isclose(samples[x], samples[first], rel_tol=1e-7):
            return f"'{unknown.name}' {'falls without end' if first < 0 else 'goes to 0'}"
        return ""

    def _shown(self, value: float) -> str:
        return with_unit(value, self._unit, 4)
