"""Numbers as people read them: in a handy unit, and to a few digits."""

import math
import re

import numpy as np

#: For a unit in SI, the others that take its place: from which size on, and how many SI units each is.
LARGER_UNITS: dict[str, list[tuple[float, float, str]]] = {
    "s": [(120, 60, "min"), (5400, 3600, "h"), (4 * 86400, 86400, "d")],
    "J": [(1e4, 3.6e6, "kWh")],
    "W": [(1e4, 1e3, "kW")],
    "J/K": [(1e3, 1e3, "kJ/K"), (1e6, 1e6, "MJ/K")],
    "J/(m² K)": [(1e3, 1e3, "kJ/(m² K)")],
    "1/s": [(1e-300, 1 / 3600, "1/h")],
}
_MOST_LISTED = 6


def handy_unit(size: float, unit: str) -> tuple[float, str]:
    """Return the unit in which a person would give a value of this size in SI, after what it is worth in SI.

    >>> handy_unit(42177, "s"), handy_unit(12, "W/K")
    ((3600, 'h'), (1, 'W/K'))
    """
    if power := re.fullmatch(r"s\^(-?\d+)", unit):
        return 3600.0 ** int(power[1]), f"h^{power[1]}"
    fitting = [each[1:] for each in LARGER_UNITS.get(unit, []) if each[0] <= abs(size) < math.inf]
    return fitting[-1] if fitting else (1, unit)


def rounded(value: complex, digits: int = 3) -> str:
    """Return a number to some digits. Those before the point all stay."""
    if value.imag:
        return f"{rounded(value.real, digits)} {'+' if value.imag > 0 else '-'} {rounded(abs(value.imag), digits)}i"
    text = f"{value.real:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e6 else f"{value.real + 0.0:.{digits}g}"
    return text.replace("inf", "∞").replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def with_unit(value: object, unit: str, digits: int = 3) -> str:
    """Return a number in SI, or a summary of many, as text with a handy unit.

    >>> with_unit(42177.1268347, "s"), with_unit([1500, 20_000], "W")
    ('11.7 h', '1.5, 20 kW')
    """
    numbers = np.ravel(np.asarray(value))
    worth, name = (0.01, unit) if unit == "%" else handy_unit(abs(numbers[np.isfinite(numbers)]).max(initial=0), unit)
    # What rounding leaves of a temperature or a power that is zero.
    numbers = np.where(abs(numbers) < 1e-9 * (unit in ("°C", "K", "W", "J", "%")), 0, numbers) / worth
    if len(numbers) <= _MOST_LISTED:
        return f"{', '.join(rounded(each, digits) for each in numbers.tolist())} {name}".strip()
    span = f"{rounded(numbers.real.min(), digits)} to {rounded(numbers.real.max(), digits)} {name}".strip()
    return f"{span} ({' × '.join(map(str, np.shape(np.asarray(value))))} values)"
