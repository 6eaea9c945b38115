"""Telling a student whether an answer is right, and which slip it looks like if it is not."""

import html
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from symtherm.course.answer_key import Key, written_unit
from symtherm.course.comparison import Comparison, is_computable, of_usual_size, rounded_numbers
from symtherm.course.slips import FACTORS, INVERSE, formula_slips, invited_slips, unit_slips
from symtherm.model import names_in
from symtherm.present.phrases import phrase
from symtherm.present.typed import Reading, comma_question, readings
from symtherm.quantities import (
    LARGEST_DIFFERENCE,
    ZERO_CELSIUS,
    ModelError,
    has_unit,
    listing,
    one_of,
    quantity,
    skeleton,
    to_number,
)
from symtherm.quantities.types import Numbers, Values

TOLERANCE = 0.01
#: In K. Per cent of a temperature mean little, so it may be off by the tolerance's share of this.
TEMPERATURE_SCALE = 10
#: A wrong number is close up to so many times the tolerance.
CLOSE = 5
_CLOSE_HINT = phrase("verdict close", "en")
_NO_HINT = phrase("verdict no hint", "en")
_OF_FACTORS = [phrase(key, "en") for key in FACTORS.values()]
_WRITTEN = re.compile(r"\s*(?P<number>-?\d{1,15}(\.\d{1,15})?)\s*(?P<unit>(?<=\s)[^\W\d].*|[°%].*|[^\W\de]\D*|)")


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


class _Finding(NamedTuple):
    verdict: Verdict
    #: True if the answer is wrong, and nothing is known of why.
    is_vague: bool = False


_RIGHT = _Finding(Verdict(True, "Right."))


def check(
    answer: object,
    expected: object = None,
    *,
    exercise: str | None = None,
    values: Values | None = None,
    unit: str | None = None,
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Tell whether a formula or a number is right, and hint at a usual slip without giving the answer away.

    answer
        A formula in any equivalent form, or a number with any unit. A bare number is in SI or °C.
        It may have decimal commas, Greek letters and subscripts, as a handout prints them.
    expected, exercise
        The right answer, or the number of one of the lectures' exercises, such as "03.1".
    values, unit, tolerance
        Numbers that turn an ``expected`` formula into a number, its SI unit, and the share by which one may be off.
        A temperature among the values may be in °C, °F or K.
        A number within five times that share is wrong, but is told that it is close.

    >>> check("1/(1/a + 1/b)", "a*b/(a + b)"), bool(check("10 h", "36000 s"))
    (Right., True)
    >>> check(10, "36000 s")
    Not yet. Are hours standing for seconds, or the other way round? A bare number counts in s; any other unit
    goes with it in quotes.
    """
    if (expected is None) == (exercise is None):
        raise ModelError("Say what to check against: the expected answer, or exercise='03.1'.")
    if exercise is None:
        judge = partial(_judge, key=Key(expected, values, unit), tolerance=to_number(tolerance, "", "The tolerance"))
    else:
        one_of("exercise", exercise, _table("exercises"))
        judge = partial(_judge_exercise, exercise=exercise)
    if answer is ... or answer is None:
        return Verdict(False, "Put your answer in place of the dots, and run the cell again.")
    if not isinstance(answer, str):
        return judge(answer).verdict
    verdicts = [_with_doubt(judge(reading.text).verdict, reading) for reading in readings(answer)]
    return next(filter(None, verdicts), verdicts[0])


def _with_doubt(verdict: Verdict, reading: Reading) -> Verdict:
    """Return a verdict that says how a comma before three digits was read, or that asks."""
    if reading.doubtful is None:
        return verdict
    # A handout prints 1,667 but never 1,200: it leaves off the zeros at the end of a decimal.
    if verdict and not reading.doubtful.endswith("0"):
        return Verdict(True, f"Right, if {reading.doubtful} means {reading.doubtful.replace(',', '.')}.")
    return Verdict(False, f"Not yet. {comma_question(reading.doubtful)}")


def _judge_exercise(answer: object, exercise: str) -> _Finding:
    entry = _table("exercises")[exercise]
    slips = dict(_table("slips").get(exercise, {}))
    asked_in = slips.pop("asked_in", None)
    key = Key(entry["expected"], entry.get("values"), entry.get("unit"))
    tolerance = entry.get("tolerance", TOLERANCE)
    finding = _judge(answer, key, tolerance, slips)
    if asked_in and not finding.verdict and (number := bare_number(answer)) is not None:
        # The question names a unit, so a bare number may count in that.
        in_that = _judge(f"{number!r} {asked_in}", key, tolerance, slips)
        return in_that if in_that.verdict or finding.is_vague else finding
    return finding


def _judge(answer: object, key: Key, tolerance: float, invited: Mapping[str, str] | None = None) -> _Finding:
    """``invited`` has an exercise's own slips, and is None for a key of the user's."""
    try:
        written = written_unit(answer, "Your answer")
        unit = key.unit_for(written)
        given = key.read(answer, unit)
    except ModelError as error:
        return _wrong(str(error))
    is_formula = bool(key.open_names)
    if given == key.formula and is_formula:
        return _RIGHT
    if is_formula and given.is_number:
        advice = "write it in quotes, with the symbols of the task and with * for each product"
        return _wrong(f"A formula is asked for here: {advice}.")
    given, expected = of_usual_size(given, key.formula)
    if not (is_computable(given) and is_computable(expected)):
        return _wrong("A number in the formula is too large or too small to compute with. Look at its power of ten.")

    comparison = Comparison(given, expected, key.known, tolerance)
    point, found, wanted = comparison.point, comparison.found, comparison.wanted
    if not is_formula and not np.isfinite(wanted):
        return _Finding(Verdict(False, "Nothing can be checked: the expected answer is no finite number."))
    scale = TEMPERATURE_SCALE if unit == "°C" else None
    if unit == "K" and written.celsius and not is_formula and wanted > LARGEST_DIFFERENCE:
        found = written.number + ZERO_CELSIUS
        # Twice as much, since 273 may stand for 0 °C.
        scale = 2 * TEMPERATURE_SCALE

    def fits(value: Numbers, slack: float = 1) -> bool:
        if is_formula:
            return comparison.agrees(value)
        with np.errstate(all="ignore"):
            allowed = slack * tolerance * (np.abs(value) if scale is None else scale) + 1e-12 * (value == 0)
            return bool(np.all((abs(found - value) <= allowed) & np.isfinite(value)))

    if fits(wanted):
        return _RIGHT
    if invited is not None and not is_formula and (ends := _rounded_from(answer)):
        # An exercise takes the key rounded to two digits or more, unless a slip rounds to the same.
        low, high = sorted(float(key.read(end, unit)) for end in ends)
        if low <= wanted <= high and not any(low <= slip <= high for _, slip in invited_slips(invited, point)):
            return _RIGHT
    if strangers := [name for name in names_in([given]) if name not in (*key.open_names, *key.known)]:
        return _wrong(f"Your formula holds {listing(strangers)}. {_advice_on(strangers[0], key, comparison)}")

    def hints() -> Iterator[str]:
        yield from (hint for hint, slip in invited_slips(invited or {}, point) if fits(slip))
        if not is_formula and fits(wanted, CLOSE):
            yield _CLOSE_HINT
        yield from (hint for hint, slip in unit_slips(wanted, unit) if fits(slip))
        if is_formula or invited is None:
            slips = formula_slips(expected, lambda at: comparison.of_key(at)[0], point)
            yield from (hint for hint, slip in slips if fits(slip))

    with np.errstate(all="ignore"):
        hint = next(hints(), "")
    if not hint and is_formula and rounded_numbers(given):
        hint = "Look at the numbers in your formula, and at their signs."
    if hint in _OF_FACTORS and unit and written.dimension is None and not is_formula:
        hint += f" A bare number counts in {unit}; any other unit goes with it in quotes."
    return _wrong(hint) if hint else _wrong(_NO_HINT)._replace(is_vague=True)


def _wrong(reason: str) -> _Finding:
    return _Finding(Verdict(False, f"Not yet. {reason}"))


def _advice_on(stranger: str, key: Key, comparison: Comparison) -> str:
    """Return what to do about a name that the task does not have."""
    advice = f"Write it with {listing(key.open_names)} only." if key.open_names else "Give a number."
    for name in (*key.open_names, *key.known):
        if skeleton(name) == skeleton(stranger):
            advice = f"Did you mean '{name}'?"
        elif {name[0], stranger[0]} in ({"R", "L"}, {"R", "G"}) and name[1:] == stranger[1:]:
            with np.errstate(all="ignore"):
                inverted = comparison.point | {stranger: np.divide(1.0, comparison.point[name])}
            is_inverse = comparison.agrees(comparison.wanted, comparison.of_answer(inverted)[0])
            advice = f"Write it with '{name}' instead." if is_inverse else INVERSE
    return advice


def _rounded_from(answer: object) -> tuple[str, ...]:
    """Return the ends of the range that a number was rounded from. It counts as having two digits at least."""
    found = _WRITTEN.fullmatch(str(answer)) if isinstance(answer, str | int | float) else None
    if not found or not (number := Decimal(found["number"])):
        return ()
    last = (number if "." in found["number"] else number.normalize()).as_tuple().exponent
    half = Decimal(5).scaleb(min(int(last), number.adjusted() - 1) - 1)
    return tuple(f"{number + sign * half:f} {found['unit']}".strip() for sign in (-1, 1))


def bare_number(answer: object) -> float | None:
    """Return an answer that is a number without a unit; None for any other."""
    try:
        given = None if has_unit(answer) else quantity(answer, None, "Your answer")
        return float(given) if given is not None and given.is_number else None
    except (ModelError, TypeError):
        return None


@cache
def _table(name: str) -> dict[str, dict[str, Any]]:
    return tomllib.loads((files("symtherm") / "course" / f"{name}.toml").read_text(encoding="utf-8"))
