"""Telling a student whether an answer is right, and which slip it looks like if it is not."""

import html
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import sympy

from symtherm.course.comparison import Comparison, rounded_numbers
from symtherm.course.slips import FACTORS, INVERSE, formula_slips, invited_slips, unit_slips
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
from symtherm.symbolic.results import Result

#: A wrong number is close up to so many times the tolerance.
_CLOSE = 5
_CLOSE_HINT = "You are close. Keep more digits along the way, and see whether a small term is missing."
_NO_HINT = "Go through your steps again, and check the unit of each term."
_WRITTEN = re.compile(r"\s*(?P<number>-?\d{1,15}(\.\d{1,15})?)\s*(?P<unit>(?<=\s)[^\W\d].*|[°%].*|[^\W\de]\D*|)")
_CONSTANTS = {"e": sympy.E, "pi": sympy.pi, "π": sympy.pi}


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
        A number within five times that share is wrong, but is told that it is close.

    >>> check("1/(1/a + 1/b)", "a*b/(a + b)"), bool(check("10 h", "36000 s"))
    (Right., True)
    >>> check(10, "36000 s")
    Not yet. Are hours standing for seconds, or the other way round? A bare number counts in s; any other unit
    goes with it in quotes.
    """
    if (expected is None) == (exercise is None):
        raise ModelError("Say what to check against: the expected answer, or exercise='03.1'.")
    # An amplitude is often written so.
    answer = answer.strip().removeprefix("±") if isinstance(answer, str) else answer
    if exercise is None:
        return _judge(answer, expected, values, unit, tolerance)
    one_of("exercise", exercise, _table("exercises"))
    key, slips = _table("exercises")[exercise], dict(_table("slips").get(exercise, {}))
    asked_in = slips.pop("asked_in", None)
    verdict = _judge(answer, **key, invited=slips)
    if asked_in and not verdict and (number := _bare_number(answer)) is not None:
        # The question names a unit, so a bare number may count in that.
        in_that = _judge(f"{number!r} {asked_in}", **key, invited=slips)
        return in_that if in_that or _NO_HINT in verdict.message else verdict
    return verdict


def _judge(
    answer: object,
    expected: object,
    values: Values | None = None,
    unit: str | None = None,
    tolerance: float = 0.01,
    invited: Mapping[str, str] | None = None,
) -> Verdict:
    """``invited`` has an exercise's own slips, and is None for a key of the user's."""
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
        advice = "write it in quotes, with the symbols of the task and with * for each product"
        return Verdict(False, f"Not yet. A formula is asked for here: {advice}.")
    tolerance = to_number(tolerance, "", "The tolerance")
    comparison = Comparison(given, key, known, tolerance)
    point, found, own, solve = comparison.point, comparison.found, comparison.of_answer, comparison.of_key
    # Per cent of a temperature mean little, so it may be off by that share of 10 K, or of 20 K if 273 stands for 0 °C.
    scale = 10 if unit == "°C" else None
    if unit == "K" and written.celsius and not open_names and comparison.wanted > LARGEST_DIFFERENCE:
        found, scale = written.number + ZERO_CELSIUS, 20

    def fits(wanted: Numbers, slack: float = 1) -> bool:
        if open_names:
            return comparison.agrees(wanted)
        with np.errstate(all="ignore"):
            allowed = slack * tolerance * (np.abs(wanted) if scale is None else scale) + 1e-12 * (wanted == 0)
            return bool(np.all((abs(found - wanted) <= allowed) & np.isfinite(wanted)))

    if (open_names and given == key) or fits(comparison.wanted):
        return Verdict(True, "Right.")
    if invited is not None and not open_names and (ends := _rounded_from(answer)):
        # An exercise takes the key rounded to two digits or more, unless a slip rounds to the same.
        low, high = sorted(float(_formula(end, unit, "Your answer")) for end in ends)
        if low <= comparison.wanted <= high and not any(low <= y <= high for _, y in invited_slips(invited, point)):
            return Verdict(True, "Right.")
    if strangers := [name for name in names_in([given]) if name not in (*open_names, *known)]:
        first, advice = strangers[0], f"Write it with {listing(open_names)} only." if open_names else "Give a number."
        for name in (*open_names, *known):
            if skeleton(name) == skeleton(first):
                advice = f"Did you mean '{name}'?"
            elif {name[0], first[0]} in ({"R", "L"}, {"R", "G"}) and name[1:] == first[1:]:
                inverse = comparison.agrees(comparison.wanted, own(point | {first: 1 / point[name]})[0])
                advice = f"Write it with '{name}' instead." if inverse else INVERSE
        return Verdict(False, f"Not yet. Your formula holds {listing(strangers)}. {advice}")

    def hints() -> Iterator[str]:
        yield from (hint for hint, wanted in invited_slips(invited or {}, point) if fits(wanted))
        if not open_names and fits(comparison.wanted, _CLOSE):
            yield _CLOSE_HINT
        yield from (hint for hint, wanted in unit_slips(comparison.wanted, unit) if fits(wanted))
        if open_names or invited is None:
            yield from (hint for hint, wanted in formula_slips(key, lambda at: solve(at)[0], point) if fits(wanted))

    with np.errstate(all="ignore"):
        hint = next(hints(), "")
    if not hint and open_names and rounded_numbers(given):
        hint = "Look at the numbers in your formula, and at their signs."
    if hint in FACTORS.values() and unit and not has_unit(answer) and not open_names:
        hint += f" A bare number counts in {unit}; any other unit goes with it in quotes."
    return Verdict(False, f"Not yet. {hint or _NO_HINT}")


def _formula(given: object, unit: str | None, what: str) -> sympy.Expr:
    if isinstance(given, Result):
        if not hasattr(given, "expr"):
            raise ModelError(f"{what} holds several formulas. Pick one, as in result['T_r'] or .time_constants[0].")
        given = given.expr
    elif isinstance(given, Mapping):
        raise ModelError(f"{what} holds several numbers. Pick one, as in result[{next(iter(given), 'T_r')!r}].")
    # The verdict names a slip of the scale itself.
    with unquestioned():
        return quantity(given, unit, what)


def _rounded_from(answer: object) -> tuple[str, ...]:
    """Return the ends of the range that a number was rounded from. It counts as having two digits at least."""
    found = _WRITTEN.fullmatch(str(answer)) if isinstance(answer, str | int | float) else None
    if not found or not (number := Decimal(found["number"])):
        return ()
    last = (number if "." in found["number"] else number.normalize()).as_tuple().exponent
    half = Decimal(5).scaleb(min(int(last), number.adjusted() - 1) - 1)
    return tuple(f"{number + sign * half:f} {found['unit']}".strip() for sign in (-1, 1))


def _bare_number(answer: object) -> float | None:
    try:
        given = None if answer is ... or answer is None or has_unit(answer) else _formula(answer, None, "Your answer")
        return float(given) if given is not None and given.is_number else None
    except (ModelError, TypeError):
        return None


@cache
def _table(name: str) -> dict[str, dict[str, Any]]:
    return tomllib.loads((files("symtherm") / "course" / f"{name}.toml").read_text(encoding="utf-8"))
