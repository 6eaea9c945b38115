"""Telling a student whether an answer is right, and which usual slip it looks like if it is not."""

import html
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from symtherm.course.comparison import Comparison, rounded_numbers
from symtherm.model import names_in
from symtherm.quantities import (
    DIMENSIONS,
    LARGEST_DIFFERENCE,
    ZERO_CELSIUS,
    Measure,
    ModelError,
    Symbol,
    has_unit,
    listing,
    measure,
    one_of,
    quantity,
    skeleton,
    to_number,
    unit_name,
    unquestioned,
)
from symtherm.quantities.types import Numbers, Values
from symtherm.symbolic import Function
from symtherm.symbolic.results import Result

_SIGN = "Look at the signs: which way does the heat flow?"
_INVERSE = "Something is upside down. Is a resistance R standing for a conductance L = 1/R, or the other way round?"
_SERIES = "Look at what is in series and what in parallel: resistances add in the one, conductances in the other."
_FACTORS = {
    3600: "Are hours standing for seconds, or the other way round?",
    60: "Are minutes mixed up with seconds or hours?",
    24: "Are days mixed up with hours?",
    86400: "Are days standing for seconds, or the other way round?",
    1000: "Is a 'kilo' lost, or one too many?",
    3.6e6: "Are kWh standing for J, or the other way round?",
    100: "Are per cent or centimetres left unconverted?",
}
_MOST_SYMBOLS = 12
_CONSTANTS = {"e": sympy.E, "pi": sympy.pi, "π": sympy.pi}

_Values = Mapping[str, Any]


@dataclass(frozen=True)
class Verdict:
    """True if the answer is right. It shows its ``message``."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = "#2e9e44" if self.right else "#d9822b" if self.message.startswith("Not") else "#888888"
        return f'<div style="border-left: 4px solid {colour}; padding: 0.3em 0.8em">{html.escape(self.message)}</div>'


def check(
    answer: object,
    expected: object = None,
    *,
    exercise: str | None = None,
    values: Values | None = None,
    unit: str | None = None,
    tolerance: float = 0.01,
) -> Verdict:
    """Tell whether a formula or a number is right, and hint at a usual slip without giving the answer away.

    answer
        A formula in any equivalent form, or a number with any unit. A bare number is in SI or °C.
    expected, exercise
        The right answer, or the number of one of the lectures' exercises, such as "03.1".
    values, unit, tolerance
        Numbers that turn an ``expected`` formula into a number, its SI unit, and the share by which one may be off.

    >>> check("1/(1/a + 1/b)", "a*b/(a + b)"), bool(check("10 h", "36000 s"))
    (Right., True)
    >>> check(10, "36000 s")
    Not yet. Are hours standing for seconds, or the other way round? A bare number counts in s.
    """
    if (expected is None) == (exercise is None):
        raise ModelError("Say what to check against: the expected answer, or exercise='03.1'.")
    if exercise is not None:
        one_of("exercise", exercise, _keys())
        return check(answer, **_keys()[exercise])
    dimension = None
    if has_unit(expected):
        amount = measure(expected, "The expected answer")
        dimension = amount.dimension or DIMENSIONS[""]
        unit = unit or ("°C" if amount.celsius else unit_name(dimension) if dimension in DIMENSIONS.values() else None)
    if unit is not None:
        one_of("unit", unit, DIMENSIONS)
    key = _formula(expected, unit, "The expected answer")
    if answer is ... or answer is None:
        return Verdict(False, "Put your answer in place of the dots, and run the cell again.")
    try:
        given = _formula(answer, unit, "Your answer")
        written = measure(answer, "Your answer") if has_unit(answer) else Measure(0)
        if dimension and written.dimension not in (None, dimension):
            raise ModelError(f"Your answer needs a unit like {unit_name(dimension)}.")
    except ModelError as error:
        return Verdict(False, f"Not yet. {error}")
    known = {str(name): measure(value, f"The value of '{name}'").number for name, value in (values or {}).items()}
    open_names = [name for name in names_in([key]) if name not in known]
    constants = {Symbol(name): each for name, each in _CONSTANTS.items() if name not in (*open_names, *known)}
    given = given.xreplace(constants)
    if open_names and given.is_number:
        return Verdict(False, "Not yet. A formula is asked for here: write it in quotes, with the symbols of the task.")
    tolerance = to_number(tolerance, "", "The tolerance")
    comparison = Comparison(given, key, known, tolerance)
    point, found, own, solve = comparison.point, comparison.found, comparison.of_answer, comparison.of_key
    # Per cent of a temperature mean little, so it may be off by that share of 10 K, or of 20 K if 273 stands for 0 °C.
    scale = 10 if unit == "°C" else None
    if unit == "K" and written.celsius and not open_names and comparison.wanted > LARGEST_DIFFERENCE:
        found, scale = written.number + ZERO_CELSIUS, 20

    def fits(wanted: Numbers) -> bool:
        if open_names:
            return comparison.agrees(wanted)
        with np.errstate(all="ignore"):
            allowed = tolerance * (np.abs(wanted) if scale is None else scale) + 1e-12 * (wanted == 0)
            return bool(np.all((abs(found - wanted) <= allowed) & np.isfinite(wanted)))

    if (open_names and given == key) or fits(comparison.wanted):
        return Verdict(True, "Right.")
    if strangers := [name for name in names_in([given]) if name not in (*open_names, *known)]:
        first, advice = strangers[0], "The answer does not depend on that."
        for name in (*open_names, *known):
            if skeleton(name) == skeleton(first):
                advice = f"Did you mean '{name}'?"
            elif {name[0], first[0]} in ({"R", "L"}, {"R", "G"}) and name[1:] == first[1:]:
                inverse = comparison.agrees(comparison.wanted, own(point | {first: 1 / point[name]})[0])
                advice = f"Write it with '{name}' instead." if inverse else _INVERSE
        return Verdict(False, f"Not yet. Your formula holds {listing(strangers)}. {advice}")
    with np.errstate(all="ignore"):
        hint = next((hint for hint, wanted in _slips(key, lambda at: solve(at)[0], point, unit) if fits(wanted)), "")
    if not hint and open_names and rounded_numbers(given):
        hint = "Look at the numbers in your formula, and at their signs."
    if hint in _FACTORS.values() and unit and not has_unit(answer) and not open_names:
        hint += f" A bare number counts in {unit}."
    return Verdict(False, f"Not yet. {hint or 'Go through the heat balance again, and check the units of each term.'}")


def _formula(given: object, unit: str | None, what: str) -> sympy.Expr:
    if isinstance(given, Result):
        if not hasattr(given, "expr"):
            raise ModelError(f"{what} holds several formulas. Pick one, as in result['T_r'] or .time_constants[0].")
        given = given.expr
    # The verdict names a slip of the scale itself.
    with unquestioned():
        return quantity(given, unit, what)


def _slips(
    key: sympy.Expr, solve: Callable[[_Values], Any], point: _Values, unit: str | None
) -> Iterator[tuple[str, Any]]:
    """Yield a hint for each usual slip, with the answer that it would lead to."""
    right, names = solve(point), names_in([key])[:_MOST_SYMBOLS]
    sums = sorted(key.atoms(sympy.Add), key=sympy.default_sort_key)[:_MOST_SYMBOLS]

    def changed(part: sympy.Expr, new: sympy.Expr) -> Any:
        wrong = key.xreplace({part: new})
        return np.nan if wrong.has(sympy.zoo, sympy.nan, sympy.I) else Function([wrong])(point)[0]

    yield _SIGN, -right
    for factor, hint in _FACTORS.items():
        yield from ((hint, right * factor), (hint, right / factor))
    if unit in ("°C", "K"):
        yield from (("Are kelvin and °C mixed up?", right + sign * ZERO_CELSIUS) for sign in (1, -1))
    with np.errstate(all="ignore"):
        yield _INVERSE, 1 / np.asarray(right, dtype=float)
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
            yield _INVERSE, solve({**point, **{name: 1 / np.asarray(point[name], dtype=float) for name in group}})
        for name in names:
            yield from ((_FACTORS[3600], solve({**point, name: point[name] * factor})) for factor in (3600, 1 / 3600))
            yield _SIGN, solve({**point, name: -point[name]})
    for total in sums:
        yield from ((_SIGN, changed(total, total - 2 * term)) for term in total.args[:_MOST_SYMBOLS])


@cache
def _keys() -> dict[str, dict[str, Any]]:
    return tomllib.loads((files("symtherm") / "course" / "exercises.toml").read_text(encoding="utf-8"))
