"""What a page needs to check answers: its scripts, their tables, and each key as plain data."""

from importlib.resources import files
from typing import Any

from symtherm.course.answer_key import Key
from symtherm.course.check import CLOSE, TOLERANCE
from symtherm.course.comparison import USUAL_SIZES, each_a_little_off, with_one_zero
from symtherm.course.slips import FACTORS, FACTORS_OF_UNIT
from symtherm.present.phrases import PHRASES, phrase
from symtherm.present.typed import reading_scripts, reading_tables
from symtherm.quantities import spell, unit_name
from symtherm.quantities.types import Values

_VERDICT = "verdict "


def checking_scripts() -> list[str]:
    """Return the modules, each after those that it needs."""
    own = [(files(__package__) / f"{name}.js").read_text(encoding="utf-8") for name in ("comparison", "verdict")]
    return [*reading_scripts(), *own]


def checking_tables(language: str) -> dict[str, Any]:
    phrases = {key.removeprefix(_VERDICT): phrase(key, language) for key in sorted(PHRASES) if key.startswith(_VERDICT)}
    return reading_tables() | {
        "phrases": phrases,
        "close": CLOSE,
        "factors": [(factor, key.removeprefix(_VERDICT)) for factor, key in FACTORS.items()],
        "factorsOfUnit": FACTORS_OF_UNIT,
        "usualSizes": list(USUAL_SIZES.items()),
    }


def key_for_browsers(
    expected: object,
    values: Values | None = None,
    unit: str | None = None,
    tolerance: float = TOLERANCE,
    asked_in: str = "",
) -> dict[str, Any]:
    """Return the key that ``check`` makes of these arguments. A bare number may also count in the unit ``asked_in``."""
    key = Key(expected, values, unit)
    formula = with_one_zero(key.formula) if key.open_names else key.formula
    off = each_a_little_off(formula, tolerance) if key.open_names else {}
    dimensions = key.dimensions()
    return {
        "formula": spell(formula),
        "known": list(key.known.items()),
        "open": key.open_names,
        "unit": key.unit,
        "kind": key.kind.name.lower(),
        "dimensions": dimensions,
        "wantedUnit": unit_name(dimensions[0]) if dimensions else "",
        "tolerance": tolerance,
        "askedIn": asked_in,
        "aLittleOff": [
            {"constant": None if number.is_Rational else float(number), "formula": spell(other)}
            for number, other in off.items()
        ],
    }
