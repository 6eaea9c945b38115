"""A column's name and unit, and its values in SI."""

import re
import unicodedata

import numpy as np

from symtherm.quantities import LARGEST_DIFFERENCE, ZERO_CELSIUS, ModelError, measure, unit_name

# pint alone will not do: it reads the headings Ta, Ti and Ph as units.
_CONVERTED = "W kW MW Wh kWh MWh J kJ MJ W/m2 kW/m2 W/K m/s km/h ms s min h d Pa hPa kPa mbar bar K °C °F m3/h m3/s"
_CONVERTED += " kg/s kg/h l/s l/min l/h 1/h Btu/h cfm"
_UNITS = {unit.casefold(): unit for unit in _CONVERTED.split()}
_UNITS |= dict.fromkeys(["c", "degc", "oc", "celsius", "gradc", "degreec", "degreesc", "degreescelsius"], "°C")
_UNITS |= dict.fromkeys(["f", "degf", "fahrenheit"], "°F")
_UNITS |= {"kelvin": "K", "watt": "W", "watts": "W", "kilowatt": "kW", "sec": "s", "seconds": "s", "sekunden": "s"}
_UNITS |= {"minutes": "min", "minuten": "min", "hr": "h", "hours": "h", "stunden": "h", "std": "h", "days": "d"}
_KEPT = {"%", "%rh", "%rf", "ppm", "-", "°", "deg", "v", "a", "lx", "lux", "mm", "m", "1", "utc"}
_TIME = re.compile(
    r"(?:elapsed|run|unix|lauf)?[ _]?(?:time|zeit|tijd)(?:[ _]?(?:stamp|stempel|s))?"
    r"|elapsed|epoch|(?:mess_)?dat(?:e|um)(?:time)?"
)
_FORMS = (
    r"(.*?)\s*\[(.*)\]",
    r"(.*?)\s*\((.*)\)",
    r"(.+?)\s+in\s+(.+)",
    r"(.+?)\s*[/,]\s*(.+)",
    r"(.+?)[\s_]*(°[CFcf])",
)


def is_time(name: str) -> bool:
    """Tell whether a name is that of a time column."""
    return bool(_TIME.fullmatch(name.casefold()))


def is_unit(cell: str) -> bool:
    """Tell whether a cell in a row of units holds one."""
    return _key(cell) in _UNITS or _key(cell) in _KEPT or bool(re.fullmatch(r"\[.*\]", cell))


def name_and_unit(heading: str, below: str) -> tuple[str, str]:
    """Return a column's name, and the unit that its heading or the cell ``below`` that gives."""
    name = " ".join(unicodedata.normalize("NFC", heading).split())
    name = name[1:] if re.match(r"'[-=+@]", name) else name
    for form in _FORMS:
        match = re.fullmatch(form, name)
        if not match or not match[1] or ":" in match[2]:
            continue
        if is_time(match[1]) and form == _FORMS[1]:
            return match[1], match[2].strip()
        # In "Temp (min)" and "T_w (S)" the bracket holds no time.
        is_span = _UNITS.get(_key(match[2])) in ("ms", "s", "min", "h", "d")
        if name.endswith("]") or (is_unit(match[2]) and (not is_span or is_time(match[1]) or match[1] == "t")):
            return match[1], match[2].strip()
    return name, below.strip("[]() ")


def in_si(values: np.ndarray, unit: str, name: str) -> tuple[np.ndarray, str]:
    """Return a column in SI and °C, and its new unit. A unit that is no physical one, such as %, stays."""
    known = "mW" if unit == "mW" else _UNITS.get(_key(unit))
    if known == "K":
        absolute = np.nanmin(values, initial=np.inf) > LARGEST_DIFFERENCE
        return (np.round(values - ZERO_CELSIUS, 10), "°C") if absolute else (values, "K")
    if known == "°F":
        return np.round((values - 32) / 1.8, 10), "°C"
    if known == "°C" or (known is None and "/" not in unit):
        return values, known or unit
    try:
        one = measure(f"1 {known or unit}", f"The unit of '{name}'")
    except ModelError:
        return values, unit
    return values * one.number, unit_name(one.dimension or (0, 0, 0, 0))


def _key(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold()
    return re.sub(r"[\s\[\]()^._]", "", text)
