"""The values that a symbol may get. Each is kept as it is printed, and the answers are computed from that."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from symtherm.quantities import ModelError, has_unit, measure

MAX_CHOICES = 10_000
#: A number with more digits was computed and not typed, as 1/0.13 is. It is printed with few.
_MOST_TYPED_DIGITS = 9
_FEW_DIGITS = 4
_NUMBER_AND_UNIT = re.compile(r"\s*([-+−]?\d*\.?\d+(?:[eE][-+]?\d+)?)\s*((?:[^\d\s:]|1\s*/).*?)\s*")


class Printed(NamedTuple):
    """A number in a unit as the lecturer wrote it. Without one it is in SI or °C."""

    number: float
    unit: str = ""

    @property
    def as_value(self) -> float | str:
        """The same, for ``Network.set``."""
        return f"{self.number!r} {self.unit}" if self.unit else self.number


def printed(value: Any, what: str) -> Printed:
    """Return a value as a sheet prints it.

    >>> printed("14 mm", "r"), printed(1 / 0.13, "h")
    (Printed(number=14.0, unit='mm'), Printed(number=7.692, unit=''))
    """
    amount = measure(value, what)
    if not isinstance(value, str) and has_unit(value):
        value = f"{value.magnitude} {value.units:~P}"
    written = _NUMBER_AND_UNIT.fullmatch(value) if isinstance(value, str) and has_unit(value) else None
    if written and not re.search(r"h\s*\d+\s*min", written[2]):
        return Printed(rounded_for_print(float(written[1].replace("−", "-"))), written[2])
    # What is left with a unit is a time such as 1:30, or a number whose digits are grouped.
    return Printed(rounded_for_print(amount.number), amount.si_unit)


def rounded_for_print(number: float) -> float:
    """Return a number that was typed with all its digits, and one that was computed with a few."""
    typed = float(f"{number:.{_MOST_TYPED_DIGITS}g}")
    return typed if math.isclose(typed, number, rel_tol=1e-13) else float(f"{number:.{_FEW_DIGITS}g}")


def choices_of(name: str, given: object) -> list[Printed]:
    """Return the values in an entry of ``vary``: (low, high, step), or a list."""
    what = f"A value of '{name}' in vary"
    if isinstance(given, tuple) and len(given) == 3:
        return _steps(name, given)
    if isinstance(given, str | tuple | set | frozenset | Mapping) or not isinstance(given, Iterable):
        raise ModelError(
            f"vary needs (low, high, step) for '{name}', or a list of choices in square brackets; not {given!r}."
        )
    choices: list[Printed] = []
    for value in given:
        if len(choices) == MAX_CHOICES:
            raise ModelError(f"'{name}' has more than {MAX_CHOICES} choices. Give it fewer.")
        choices.append(printed(value, what))
    if not choices:
        raise ModelError(f"The list of choices for '{name}' is empty. Give it at least one.")
    return choices


def _steps(name: str, ends_and_step: Sequence[object]) -> list[Printed]:
    """Return low, low + step, … up to high, all in the unit of low."""
    what = f"The range of '{name}'"
    low, high, step = (printed(value, what) for value in ends_and_step)
    unit = low.unit or high.unit
    if step.unit and not unit and _in_si(Printed(1.0, step.unit), what) != 1:
        raise ModelError(f"{what} has its step in {step.unit}, but its bare ends count in SI. Give them their unit.")
    first, last = (_in_unit(end, unit, what) for end in (low, high))
    distance = _in_unit(step, unit, what, is_difference=True) if unit else _in_si(step, what)
    if distance <= 0:
        raise ModelError(f"The step of '{name}' must be above zero, not {ends_and_step[2]!r}.")
    if last < first:
        raise ModelError(f"{what} ends below its start. Write (low, high, step); for three choices, use a list.")
    if distance > last - first > 0:
        raise ModelError(
            f"The step of '{name}', {ends_and_step[2]!r}, is larger than its whole range. A bare number counts in SI. "
            "For three choices, use a list in square brackets."
        )
    count = int((last - first) / distance) + 1
    if count > MAX_CHOICES:
        raise ModelError(f"{what} has {count} steps, and the limit is {MAX_CHOICES}. Take a larger step.")
    return [Printed(rounded_for_print(float(first + k * distance)), unit) for k in range(count)]


def _in_si(step: Printed, what: str) -> Decimal:
    """Return a step in SI. Of degrees it is a difference."""
    zero = measure(step._replace(number=0.0).as_value, what).number
    return _decimal(measure(step.as_value, what).number - zero)


def _in_unit(value: Printed, unit: str, what: str, *, is_difference: bool = False) -> Decimal:
    if value.unit == unit:
        return _decimal(value.number)
    amount, one = measure(value.as_value, what), measure(f"1 {unit}", what)
    if amount.dimension not in (None, one.dimension):
        raise ModelError(f"{what} mixes '{unit}' and '{value.unit}', which measure different things.")
    size = _in_si(Printed(1.0, unit), what)
    if is_difference:
        return _decimal(float(_in_si(value, what) / size))
    if amount.dimension and amount.celsius != one.celsius:
        raise ModelError(f"{what} mixes '{unit}' and '{value.unit}'. Write both ends on one scale.")
    zero = measure(f"0 {unit}", what).number
    return _decimal((amount.number - zero) / float(size))


def _decimal(number: float) -> Decimal:
    """Return a number without the noise of a conversion, so that 0.1 + 0.2 is 0.3."""
    return Decimal(f"{number:.10g}")
