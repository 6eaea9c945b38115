"""Numbers with units, converted to SI (temperatures to °C) through pint."""

import datetime
import math
import numbers
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from symtherm.quantities.errors import ModelError, warn
from symtherm.quantities.expressions import NUMBER, parse
from symtherm.quantities.names import Symbol
from symtherm.quantities.unit_spelling import pint_spelling

#: The powers of kilogram, metre, second and kelvin.
Dimension = tuple[float, ...]

ZERO_CELSIUS = 273.15
#: In K. No difference in a building is as large, and no temperature as low.
LARGEST_DIFFERENCE = 150

#: The dimension of each unit that has a name here. All are in SI but °C, and 1/h for air changes.
DIMENSIONS: dict[str, Dimension] = {
    "": (0, 0, 0, 0),
    "W": (1, 2, -3, 0),
    "W/K": (1, 2, -3, -1),
    "K/W": (-1, -2, 3, 1),
    "J/K": (1, 2, -2, -1),
    "J": (1, 2, -2, 0),
    "K": (0, 0, 0, 1),
    "°C": (0, 0, 0, 1),
    "s": (0, 0, 1, 0),
    "1/s": (0, 0, -1, 0),
    "1/h": (0, 0, -1, 0),
    "m": (0, 1, 0, 0),
    "m²": (0, 2, 0, 0),
    "m³": (0, 3, 0, 0),
    "m³/s": (0, 3, -1, 0),
    "kg": (1, 0, 0, 0),
    "kg/s": (1, 0, -1, 0),
    "kg/m³": (1, -3, 0, 0),
    "W/m²": (1, 0, -3, 0),
    "J/m²": (1, 0, -2, 0),
    "m/s": (0, 1, -1, 0),
    "Pa": (1, -1, -2, 0),
    "W/(m K)": (1, 1, -3, -1),
    "W/(m² K)": (1, 0, -3, -1),
    "m² K/W": (-1, 0, 3, 1),
    "J/(kg K)": (0, 2, -2, -1),
    "J/(m² K)": (1, 0, -2, -1),
    "J/(m³ K)": (1, -1, -2, -1),
}
BASES = ("[mass]", "[length]", "[time]", "[temperature]")
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "day": 86400.0, "days": 86400.0}
# A course's year is 365 days, like its weather files; pint's has a quarter of a day more.
SECONDS |= dict.fromkeys(("a", "year", "years"), 365 * 86400.0)
#: Bare numbers that are far likelier in kelvin than in °C.
KELVIN_LIKE = (255, 325)
_trusted: ContextVar[bool] = ContextVar("trusted", default=False)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?|(\d+) ?h ?(\d+) ?min")
_WITH_UNIT = re.compile(rf"\s*([-+]?(?>{NUMBER}))\s*(\S.*?)\s*", re.DOTALL)
#: The start of a text that is a date, though it could be read as arithmetic.
DATE = re.compile(r"\d{4}-\d\d?-\d\d?(?![\d.])|(?:19|20)\d\d/\d\d?/\d\d?\b|\d\d?([-./])\d\d?\1(?:19|20)\d\d\b")


class Measure(NamedTuple):
    """A number in SI, with what is known of its unit."""

    number: float
    dimension: Dimension | None = None
    #: As the user wrote it, if it had a unit.
    text: str | None = None
    #: True if written in °C or °F, in which case ``number`` is in °C.
    celsius: bool = False

    @property
    def in_fahrenheit(self) -> bool:
        return self.celsius and "f" in str(self.text).lower()

    @property
    def is_absolute_kelvin(self) -> bool:
        """True for so many kelvin that they are a temperature, and no difference."""
        return self.dimension == DIMENSIONS["K"] and not self.celsius and self.number > LARGEST_DIFFERENCE

    @property
    def si_unit(self) -> str:
        """The unit that ``number`` is in; "" if it has none, or none was written."""
        if self.celsius:
            return "°C"
        return unit_name(self.dimension) if self.dimension else ""

    def to(self, unit: str | None, what: str) -> float:
        """Return the number in ``unit``, a key of ``DIMENSIONS``, or in SI if that is None."""
        if unit is not None and self.dimension not in (None, DIMENSIONS[unit]):
            wanted = f"a unit like {unit}" if unit else "no unit"
            raise ModelError(f"{what} needs {wanted}, but '{self.text}' has another dimension.")
        if unit == "°C" and self.dimension and not self.celsius:
            if re.search("delta|Δ", str(self.text)):
                raise ModelError(f"{what} is a temperature, but '{self.text}' is a difference. Write it in °C or K.")
            return round(self.number - ZERO_CELSIUS, 12)
        if unit == "K" and self.in_fahrenheit:
            return round(self.number + 160 / 9, 10)
        if unit == "1/h" and self.dimension:
            return float(f"{3600 * self.number:.14g}")
        return self.number

    def question_scale(self, what: str) -> None:
        """Warn of a temperature that was probably meant on another scale."""
        if _trusted.get():
            return
        if self.text is None and KELVIN_LIKE[0] <= self.number <= KELVIN_LIKE[1]:
            n = f"{self.number:g}"
            warn(f"{what} is taken as {n} °C. Write '{n} K' if it is in kelvin, or '{n} °C' if it is that hot.")
        elif self.dimension and not self.celsius and 0 < self.number < LARGEST_DIFFERENCE:
            warn(f"{what} is a temperature, so '{self.text}' is {self.number - ZERO_CELSIUS:g} °C. Did you mean °C?")


def unit_name(dimension: Dimension) -> str:
    """Return the SI unit of a dimension, as an engineer writes it."""
    for name, known in DIMENSIONS.items():
        if known == dimension:
            return name
    pairs = zip(("kg", "m", "s", "K"), dimension, strict=True)
    return " ".join(base if power == 1 else f"{base}^{power:g}" for base, power in pairs if power)


def has_unit(value: object) -> bool:
    """Tell a number with a unit ("2 kW", or a pint quantity) from an expression ("2*k")."""
    if isinstance(value, str):
        match = _WITH_UNIT.fullmatch(_tidy(value))
        return bool(match and re.match(r"[^\W\d²³⁴]|[°℃℉%]|1\s*/|:\d\d", match[2]))
    return hasattr(value, "magnitude") and hasattr(value, "units")


def measure(value: object, what: str) -> Measure:
    """Return a number, a text such as "75 kJ/K" or "1/0.13", or a pint quantity, in SI."""
    if isinstance(value, str):
        try:
            return _from_text(_tidy(value))
        except ModelError as error:
            raise ModelError(f"{what}: {error}") from None
    if isinstance(value, datetime.timedelta | np.timedelta64):
        seconds = value.total_seconds() if isinstance(value, datetime.timedelta) else value / np.timedelta64(1, "s")
        return Measure(float(seconds), DIMENSIONS["s"], f"{seconds} s")
    if isinstance(value, datetime.time):
        since_midnight = 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6
        return Measure(since_midnight, DIMENSIONS["s"], str(value))
    if has_unit(value):
        quantity: Any = value
        return measure(f"{measure(quantity.magnitude, what).number!r} {quantity.units:D}", what)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    real = isinstance(value, numbers.Real) or (isinstance(value, sympy.Expr) and value.is_number and value.is_real)
    if not real or isinstance(value, bool):
        shown = repr(value) if len(repr(value)) < 40 else f"a {type(value).__name__}"
        raise ModelError(f"{what} must be one number, with or without a unit, not {shown}.")
    try:
        number = float(value)  # type: ignore[arg-type]
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ModelError(f"{what} must be a finite number, not {number}.")
    return Measure(number)


def to_number(value: object, unit: str | None, what: str) -> float:
    """Return ``value`` in ``unit``. A bare number is taken to be in that unit already.

    >>> to_number("52.5 Wh/K", "J/K", "C"), to_number("293.15 K", "°C", "T")
    (189000.0, 20.0)
    """
    amount = measure(value, what)
    number = amount.to(unit, what)
    if unit == "°C":
        amount.question_scale(what)
    return number


@contextmanager
def unquestioned() -> Iterator[None]:
    """Take temperatures as they are, for numbers that no person has typed or that are judged elsewhere."""
    token = _trusted.set(True)
    try:
        yield
    finally:
        _trusted.reset(token)


def time_of_day(value: object, what: str, period: float = 86400) -> float:
    """Return a time within a period in seconds, with a warning for a bare number that looks like an hour."""
    amount = measure(value, what)
    if amount.text is None and 1 <= amount.number <= 24 and period >= 86400:
        warn(f"{what} is taken as {amount.number:g} seconds after midnight. For the hour write '{amount.number:g} h'.")
    return amount.to("s", what)


def seconds(value: object, what: str) -> float:
    """Return a positive span of time in seconds."""
    span = to_number(value, "s", what)
    if span <= 0:
        raise ModelError(f"{what} must be a positive time, such as 3600 or '1 h', not {value!r}.")
    return span


def _tidy(text: str) -> str:
    """Return text with a plain minus, and without the spaces that group the digits of 1 500 W."""
    text = text.replace("−", "-").strip()
    grouped = re.match(r"[-+]?\d{1,3}(?:\s\d{3})+(?!\d)", text)
    return "".join(grouped[0].split()) + text[grouped.end() :] if grouped else text


@lru_cache(maxsize=1024)
def _from_text(text: str) -> Measure:
    if clock := _CLOCK.fullmatch(text):
        hours, minutes = clock[1] or clock[4], clock[2] or clock[5]
        return Measure(3600.0 * int(hours) + 60 * int(minutes) + int(clock[3] or 0), DIMENSIONS["s"], text)
    if DATE.fullmatch(text):
        raise ModelError(f"'{text}' is a date. Write a number with or without a unit, as in '6 h'.")
    if grouped := re.match(r"[-+]?[1-9]\d{0,2},\d{3}(?![\d,.])", text):
        whole, decimal = (grouped[0].replace(",", sign) for sign in ("", "."))
        raise ModelError(f"The comma in '{text}' may mean {whole} or {decimal}. Write one of those.")
    match = _WITH_UNIT.fullmatch(text)
    if not match or not (has_unit(text) or re.match(r"/\s*[^\W\d]", match[2])):
        expr = parse(text).xreplace({Symbol("pi"): sympy.pi, Symbol("π"): sympy.pi})
        if expr.free_symbols:
            raise ModelError(f"'{text}' is not a number. Write a number with or without a unit, as in '2 kW'.")
        return Measure(float(expr))
    number, unit = float(match[1]), match[2]
    if not math.isfinite(number):
        raise ModelError(f"'{text}' is out of range.")
    if unit in SECONDS:
        return Measure(number * SECONDS[unit], DIMENSIONS["s"], text)
    if unit in DIMENSIONS:
        return Measure(number / 3600 if unit == "1/h" else number, DIMENSIONS[unit], text, celsius=unit == "°C")
    return _through_pint(number, unit, text)


def _through_pint(number: float, unit: str, text: str) -> Measure:
    registry = _registry()
    if re.search(r"\bMBtu", unit, re.IGNORECASE):
        raise ModelError(f"The M in '{text}' may mean a thousand or a million. Write kBtu or MMBtu.")
    try:
        quantity = registry.Quantity(number, registry.parse_units(pint_spelling(unit)))
    except Exception:  # pint's parser raises a dozen unrelated types.
        raise ModelError(
            f"'{unit}' in '{text}' is not a known unit. Write units as in 'W/(m² K)', and products with *."
        ) from None
    if set(quantity.dimensionality) - set(BASES):
        raise ModelError(f"'{unit}' in '{text}' is not a unit of heat flow. For degrees write °C or K.")
    dimension = tuple(quantity.dimensionality.get(base, 0) for base in BASES)
    celsius = quantity.units in (registry.degC, registry.degF)
    converted = quantity.to("degC") if celsius else quantity.to_base_units()
    # Rounding takes off the noise of the conversion, so that 20 cm is 0.2 m.
    number = round(converted.magnitude, 11) if celsius else float(f"{converted.magnitude:.15g}")
    return Measure(number + 0.0, dimension, text, celsius)


@cache
def _registry() -> Any:
    return new_registry()


def new_registry() -> Any:
    """Return pint's units, and those that it lacks."""
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("cubic_foot_per_minute = foot ** 3 / minute")
    return registry
