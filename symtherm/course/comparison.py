"""Whether two formulas are the same, from their values at many points.

Some points lie near 1, some at the sizes that buildings have, and some anywhere. Those where a formula has no real
value do not count. At the others the two may differ by rounding errors, and by what a rounded decimal stands for.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from symtherm.model import names_in
from symtherm.symbolic import Function

_EACH = 200
#: The sizes that a symbol usually has, by the start of its name.
_USUAL = {("T", "θ"): (1, 40), ("t", "τ", "dt"): (100, 1e6), ("C",): (1e4, 1e7), ("R",): (1e-3, 1), ("Q",): (10, 1e4)}
#: Where a formula cancels to nothing, no estimate of its rounding error holds. So few points may disagree.
_OUTLIERS = 0.02
_FEWEST = 4


class Comparison:
    """An answer at the ``point``s of its symbols, to hold against a key or against the result of a slip."""

    def __init__(self, answer: sympy.Expr, key: sympy.Expr, known: Mapping[str, float], tolerance: float) -> None:
        """The ``known`` symbols keep their numbers. A rounded decimal may be off by the share ``tolerance``."""
        names = [name for name in names_in([key, answer]) if name not in known]
        sizes = [abs(float(number)) for each in (answer, key) for number in each.atoms(sympy.Rational) if number]
        self.point: dict[str, Any] = _points(names, min([1, *sizes]) / 100, max([1e4, *sizes]) * 100) | dict(known)
        self.of_answer, self.of_key = Function([answer]), Function([key])
        self.found, self.wanted = self.of_answer(self.point)[0], self.of_key(self.point)[0]
        with np.errstate(all="ignore"):
            self._doubt = np.maximum(
                self._uncertainty(answer, self.found, tolerance), self._uncertainty(key, self.wanted, tolerance)
            )

    def agrees(self, wanted: Any, found: Any = None) -> bool:
        """Tell whether the answer, or what is ``found`` in its place, has the ``wanted`` values."""
        found, wanted, doubt = np.broadcast_arrays(self.found if found is None else found, wanted, self._doubt)
        with np.errstate(all="ignore"):
            counts = np.isfinite(found) & np.isfinite(wanted)
            differs = counts & (abs(found - wanted) > 1e-8 * abs(wanted) + doubt + 1e-250)
        is_enough = counts.sum() >= max(min(_FEWEST, counts.size), np.isfinite(wanted).sum() / 20)
        return bool(is_enough and differs.sum() <= _OUTLIERS * counts.sum())

    def _uncertainty(self, expr: sympy.Expr, value: Any, tolerance: float) -> Any:
        draw = np.random.default_rng(1)

        def shaken(total: sympy.Expr) -> sympy.Expr:
            return sympy.Add(*(term * (1 + sympy.Rational(draw.integers(-99, 99), 10**15)) for term in total.args))

        # What cancels in a sum shows when each of its terms is a little off.
        changes = [
            abs(Function([expr.replace(lambda part: part.is_Add, shaken)])(self.point)[0] - value) for _ in range(3)
        ]
        for number in rounded_numbers(expr):
            other = expr.xreplace({number: number * sympy.Rational(1 + tolerance)})
            changes.append(abs(Function([other])(self.point)[0] - value))
        return sum(np.nan_to_num(change, posinf=0) for change in changes)


def rounded_numbers(expr: sympy.Expr) -> list[sympy.Expr]:
    """Return the decimals such as 0.693 in a formula, which stand for numbers that they only come near."""
    return [number for number in expr.atoms(sympy.Rational) if number.q >= 50 and abs(number.p) >= 10]


def _points(names: Sequence[str], lowest: float, highest: float) -> dict[str, np.ndarray]:
    draw, points = np.random.default_rng(0), {}
    for name in names:
        usual = next((span for starts, span in _USUAL.items() if name.startswith(starts)), (0.1, 1000))
        spans = ((0.5, 2), usual, (lowest, highest))
        points[name] = np.concatenate([low * (high / low) ** draw.random(_EACH) for low, high in spans])
    return points
