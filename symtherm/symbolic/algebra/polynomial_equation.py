"""An equation in which the unknown u stands more than once, solved by clearing its denominators.

    N(u) / D(u) = y   gives   N(u) - y D(u) = c_0 + c_1 u + c_2 u² = 0.

Higher degrees have no formula of use.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

import sympy

from symtherm.symbolic.algebra.terms import (
    GROUP,
    PRODUCT,
    SUM,
    UNITY,
    ZERO,
    Label,
    Term,
    call,
    constant,
    group,
    total,
)

#: The coefficients of 1, u, u², …
_Polynomial = list[Term]
#: Parts on the way may have a higher degree than the whole, since factors cancel.
_HIGHEST_DEGREE = 4


class _NoFormula(Exception):
    """The equation is no polynomial, or one of too high a degree."""


class _Ratio(NamedTuple):
    """A scale that is free of u, times powers of polynomials in u. Equal factors have equal keys, and so cancel."""

    scale: Term
    factors: dict[tuple[int, ...], tuple[_Polynomial, int]]


def roots_in(u: Term, term: Term, value: Term, holds: Callable[[Term], bool]) -> list[Term]:
    """Return the formulas for u that make ``term`` equal ``value``. ``holds`` tells whether a term depends on u."""
    try:
        difference = _sum([_ratio(term, u, holds, {}), _Ratio(-value, {})])
        c = _multiplied_out(UNITY, [factor for factor in difference.factors.values() if factor[1] > 0])
    except _NoFormula:
        return []
    if len(c) == 2:
        return [-c[0] / c[1]]
    if len(c) != 3:
        return []
    c_0, c_1, c_2 = (group(each, Label(f"c_{k}", "", "coefficient")) for k, each in enumerate(c))
    spread = call(sympy.sqrt, c_1**2 - constant(4) * c_2 * c_0)
    return [constant(Fraction(1, 2)) * (side - c_1) / c_2 for side in (spread, -spread)]


def _ratio(term: Term, u: Term, holds: Callable[[Term], bool], done: dict[Term, _Ratio]) -> _Ratio:
    if term.equals(u):
        return _of_polynomial([ZERO, UNITY])
    if not holds(term):
        return _Ratio(term, {})
    if term not in done:
        parts = [_ratio(part, u, holds, done) for part in term.parts]
        if term.kind == GROUP:
            done[term] = parts[0]
        elif term.kind == SUM:
            done[term] = _sum(parts)
        elif term.kind == PRODUCT:
            done[term] = _product(constant(term.factor), list(zip(parts, term.powers, strict=True)))
        else:
            raise _NoFormula
    return done[term]


def _of_polynomial(polynomial: _Polynomial) -> _Ratio:
    while len(polynomial) > 1 and not polynomial[-1]:
        polynomial = polynomial[:-1]
    if len(polynomial) == 1:
        return _Ratio(polynomial[0], {})
    # Multiples of one polynomial share a key.
    key = tuple((each / polynomial[-1]).value for each in polynomial)
    return _Ratio(UNITY, {key: (polynomial, 1)})


def _product(scale: Term, powers: list[tuple[_Ratio, int]]) -> _Ratio:
    factors: dict[tuple[int, ...], tuple[_Polynomial, int]] = {}
    for ratio, outer in powers:
        scale = scale * ratio.scale**outer
        for key, (polynomial, inner) in ratio.factors.items():
            kept, power = factors.get(key, (polynomial, 0))
            scale = scale * (polynomial[-1] / kept[-1]) ** (inner * outer)
            factors[key] = (kept, power + inner * outer)
    return _Ratio(scale, {key: factor for key, factor in factors.items() if factor[1]})


def _sum(ratios: list[_Ratio]) -> _Ratio:
    """Return a sum over its least common denominator."""
    common: dict[tuple[int, ...], tuple[_Polynomial, int]] = {}
    for ratio in ratios:
        for key, (polynomial, power) in ratio.factors.items():
            if -power > common.get(key, (polynomial, 0))[1]:
                common[key] = (polynomial, -power)
    denominator = _Ratio(UNITY, common)
    widened = [_product(UNITY, [(denominator, 1), (ratio, 1)]) for ratio in ratios]
    numerators = [_multiplied_out(each.scale, list(each.factors.values())) for each in widened]
    numerator = [total(column) for column in zip_longest(*numerators, fillvalue=ZERO)]
    return _product(UNITY, [(_of_polynomial(numerator), 1), (denominator, -1)])


def _multiplied_out(scale: Term, factors: list[tuple[_Polynomial, int]]) -> _Polynomial:
    if sum((len(polynomial) - 1) * power for polynomial, power in factors) > _HIGHEST_DEGREE:
        raise _NoFormula
    whole = [scale]
    for polynomial, power in factors:
        for _ in range(power):
            shifted = [[ZERO] * k + [a * b for b in polynomial] for k, a in enumerate(whole)]
            whole = [total(column) for column in zip_longest(*shifted, fillvalue=ZERO)]
    return whole
