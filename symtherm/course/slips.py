"""The slips that students make, each with a hint and the answer that it leads to.

A wrong formula shows its slip, so all the usual ones are tried on it. A wrong number can match one by chance, so in
an exercise it is held only against the slips that this exercise invites, and against those of its unit.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from symtherm.model import names_in
from symtherm.present.phrases import phrase
from symtherm.quantities import ZERO_CELSIUS, Symbol, quantity
from symtherm.symbolic import Function

INVERSE = phrase("verdict inverse", "en")
#: For each factor that gets lost, the key of its hint.
FACTORS = {
    3600: "verdict hours",
    60: "verdict minutes",
    24: "verdict days and hours",
    86400: "verdict days",
    1000: "verdict kilo",
    1e6: "verdict mega",
    3.6e6: "verdict kWh",
    100: "verdict hundred",
}
_SIGN = phrase("verdict sign", "en")
_HOURS = phrase("verdict hours", "en")
_SERIES = "Look at what is in series and what in parallel: resistances add in the one, conductances in the other."
#: The factors by which a number of some unit gets lost. For other units, all are tried.
FACTORS_OF_UNIT: dict[str | None, Sequence[float]] = {
    "s": (3600, 60, 24, 86400),
    "J": (3600, 1000, 1e6, 3.6e6),
    "J/K": (3600, 1000, 1e6, 3.6e6),
    "W": (1000,),
    "W/K": (1000,),
    "m": (100, 1000),
    "": (100,),
    "K": (),
    "°C": (),
}
_MOST_SYMBOLS = 12

Slips = Iterator[tuple[str, Any]]
_Point = Mapping[str, Any]


def invited_slips(formulas: Mapping[str, str], point: _Point) -> Slips:
    """Yield the slips of one exercise, which are given as {formula: hint}."""
    for formula, hint in formulas.items():
        yield hint, Function([quantity(formula, None, "A slip")])(point)[0]


def unit_slips(right: Any, unit: str | None) -> Slips:
    """Yield the slips of sign and of scale."""
    yield _SIGN, -right
    for factor in FACTORS_OF_UNIT.get(unit, FACTORS):
        hint = phrase(FACTORS[factor], "en")
        yield from ((hint, right * factor), (hint, right / factor))
    if unit in ("°C", "K"):
        yield from ((phrase("verdict kelvin", "en"), right + sign * ZERO_CELSIUS) for sign in (1, -1))


def formula_slips(key: sympy.Expr, solve: Callable[[_Point], Any], point: _Point) -> Slips:
    """Yield the slips that any formula of a network invites."""
    right, names = solve(point), names_in([key])[:_MOST_SYMBOLS]
    sums = sorted(key.atoms(sympy.Add), key=sympy.default_sort_key)[:_MOST_SYMBOLS]

    def changed(part: sympy.Expr, new: sympy.Expr) -> Any:
        wrong = key.xreplace({part: new})
        return np.nan if wrong.has(sympy.zoo, sympy.nan, sympy.I) else Function([wrong])(point)[0]

    with np.errstate(all="ignore"):
        yield INVERSE, 1 / np.asarray(right, dtype=float)
        for a, b in combinations(names, 2):
            x, y = np.asarray(point[a], dtype=float), np.asarray(point[b], dtype=float)
            # Two equal parts that come to x + y in series, or to x y / (x + y) in parallel.
            for each in (
                (2 * (x + y), x * y / (x + y) / 2)
                if key.xreplace({Symbol(a): Symbol(b), Symbol(b): Symbol(a)}) == key
                else ()
            ):
                yield _SERIES, solve({**point, a: each, b: each})
        for total in sums:
            if not any(term.could_extract_minus_sign() for term in total.args):
                yield _SERIES, changed(total, 1 / sympy.Add(*(1 / term for term in total.args)))
        groups = [[name] for name in names] + [[name for name in names if name[0] == letter] for letter in "LRG"]
        for group in groups:
            yield INVERSE, solve({**point, **{name: 1 / np.asarray(point[name], dtype=float) for name in group}})
        for name in names:
            yield from ((_HOURS, solve({**point, name: point[name] * factor})) for factor in (3600, 1 / 3600))
            yield _SIGN, solve({**point, name: -point[name]})
    for total in sums:
        yield from ((_SIGN, changed(total, total - 2 * term)) for term in total.args[:_MOST_SYMBOLS])
