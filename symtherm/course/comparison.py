"""Whether two formulas are the same, from their values at many points.

Some points lie near 1, some at the sizes that buildings have, and some anywhere. Those where a formula has no real
value do not count. At the others the two may differ by rounding errors, and by what a rounded decimal stands for.
A constant such as π counts as rounded where the other formula does without it.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from symtherm.model import names_in
from symtherm.quantities import ZERO_CELSIUS, Symbol, exact
from symtherm.symbolic import Function

_EACH = 200
#: The sizes that a symbol usually has, by the start of its name.
USUAL_SIZES = {
    ("T", "θ"): (1, 40),
    ("t", "τ", "dt"): (100, 1e6),
    ("C",): (1e4, 1e7),
    ("R",): (1e-3, 1),
    ("Q",): (10, 1e4),
}
#: Where a formula cancels to nothing, no estimate of its rounding error holds. So few points may disagree.
_OUTLIERS = 0.02
_FEWEST = 4
#: Products of a few numbers between this and its inverse stay within what a float holds.
_LARGEST = sympy.Integer(10) ** 100
#: The points reach no further from 1 than this factor, so that their powers stay finite.
_WIDEST = 1e30


class Comparison:
    """An answer at the ``point``s of its symbols, to hold against a key or against the result of a slip."""

    def __init__(self, answer: sympy.Expr, key: sympy.Expr, known: Mapping[str, float], tolerance: float) -> None:
        """The ``known`` symbols keep their numbers. A rounded decimal may be off by the share ``tolerance``."""
        names = [name for name in names_in([key, answer]) if name not in known]
        sizes = [abs(float(number)) for each in (answer, key) for number in each.atoms(sympy.Rational) if number]
        lowest = max(min([1, *sizes]) / 100, 1 / _WIDEST)
        highest = min(max([1e4, *sizes]) * 100, _WIDEST)
        self.point: dict[str, Any] = _points(names, lowest, highest) | dict(known)
        if key.free_symbols - {Symbol(name) for name in known}:
            answer, key = with_one_zero(answer), with_one_zero(key)
        self.of_answer, self.of_key = Function([answer]), Function([key])
        self.found, self.wanted = self.of_answer(self.point)[0], self.of_key(self.point)[0]
        with np.errstate(all="ignore"):
            of_answer = self._uncertainty(answer, self.found, _inexact(answer, key), tolerance)
            of_key = self._uncertainty(key, self.wanted, _inexact(key, answer), tolerance)
            self._doubt = np.maximum(of_answer, of_key)

    def agrees(self, wanted: Any, found: Any = None) -> bool:
        """Tell whether the answer, or what is ``found`` in its place, has the ``wanted`` values."""
        found, wanted, doubt = np.broadcast_arrays(self.found if found is None else found, wanted, self._doubt)
        with np.errstate(all="ignore"):
            counts = np.isfinite(found) & np.isfinite(wanted)
            differs = counts & (abs(found - wanted) > 1e-8 * abs(wanted) + doubt + 1e-250)
        is_enough = counts.sum() >= max(min(_FEWEST, counts.size), np.isfinite(wanted).sum() / 20)
        return bool(is_enough and differs.sum() <= _OUTLIERS * counts.sum())

    def _uncertainty(self, expr: sympy.Expr, value: Any, inexact: Sequence[sympy.Expr], tolerance: float) -> Any:
        draw = np.random.default_rng(1)

        def shaken(total: sympy.Expr) -> sympy.Expr:
            return sympy.Add(*(term * (1 + sympy.Rational(draw.integers(-99, 99), 10**15)) for term in total.args))

        # What cancels in a sum shows when each of its terms is a little off.
        changes = [
            abs(Function([expr.replace(lambda part: part.is_Add, shaken)])(self.point)[0] - value) for _ in range(3)
        ]
        for number in inexact:
            other = _off(expr, number, tolerance)
            changes.append(abs(Function([other])(self.point)[0] - value))
        return sum(np.nan_to_num(change, posinf=0) for change in changes)


def rounded_numbers(expr: sympy.Expr) -> list[sympy.Expr]:
    """Return the decimals such as 0.693 in a formula, which stand for numbers that they only come near."""
    return [number for number in expr.atoms(sympy.Rational) if number.q >= 50 and abs(number.p) >= 10]


def each_a_little_off(key: sympy.Expr, tolerance: float) -> dict[sympy.Expr, sympy.Expr]:
    """Return for each number of a key that an answer may have rounded, or have exactly, the key with that one off."""
    any_answer = sympy.exp(Symbol("x"))
    return {number: _off(key, number, tolerance) for number in sorted(_inexact(key, any_answer), key=float)}


def _off(expr: sympy.Expr, number: sympy.Expr, tolerance: float) -> sympy.Expr:
    return expr.xreplace({number: number * exact(1 + tolerance)})


def of_usual_size(answer: sympy.Expr, key: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """Return an answer and its key, both divided by the key's factor if a float could not hold that."""
    factor = sympy.Mul(*(part for part in sympy.Mul.make_args(key) if part.is_number))
    return (answer, key) if is_computable(factor) else (answer / factor, key / factor)


def is_computable(expr: sympy.Expr) -> bool:
    """Tell whether a formula's numbers neither vanish nor overflow as floats."""
    sizes = [abs(number.evalf()) for number in expr.atoms(sympy.Rational) | _constants(expr)]
    return all(size.is_zero or 1 / _LARGEST <= size <= _LARGEST for size in sizes)


def _inexact(expr: sympy.Expr, other: sympy.Expr) -> list[sympy.Expr]:
    """Return the numbers in a formula that are rounded, or that the ``other`` one may have rounded."""
    found = rounded_numbers(expr) + sorted(_constants(expr) - _constants(other), key=sympy.default_sort_key)
    if other.has(sympy.exp):
        # The e of exp(x) does not stand in the other formula as a number, so 2.72 is looked for here.
        bases = {power.base for power in expr.atoms(sympy.Pow) if not power.exp.is_number}
        found += [base for base in bases if base.is_Rational and not base.is_Integer and base not in found]
    return found


def _constants(expr: sympy.Expr) -> set[sympy.Expr]:
    """Return the numbers that no decimal gives exactly, such as π, √2 and ln 2."""
    if expr.is_number and not (expr.is_Add or expr.is_Mul):
        return set() if expr.is_Rational else {expr}
    return {constant for part in expr.args for constant in _constants(part)}


def with_one_zero(expr: sympy.Expr) -> sympy.Expr:
    """Return a formula with 273.15 where it adds or subtracts the rounded 273."""
    rule = {sympy.Integer(sign * 273): sign * exact(ZERO_CELSIUS) for sign in (1, -1)}
    return expr.replace(lambda part: part.is_Add, lambda total: sympy.Add(*(rule.get(x, x) for x in total.args)))


def _points(names: Sequence[str], lowest: float, highest: float) -> dict[str, np.ndarray]:
    draw, points = np.random.default_rng(0), {}
    for name in names:
        usual = next((span for starts, span in USUAL_SIZES.items() if name.startswith(starts)), (0.1, 1000))
        spans = ((0.5, 2), usual, (lowest, highest))
        points[name] = np.concatenate([low * (high / low) ** draw.random(_EACH) for low, high in spans])
    return points
