"""Units as loggers and people spell them."""

import re
import unicodedata
from functools import lru_cache

from symtherm.quantities import Measure, ModelError, measure

# Outside square brackets a lone word must be one of these, since pint reads Ta, Ph and "in" as units too.
_WORDS = "W kW MW Wh kWh MWh J kJ MJ GJ W/m2 kW/m2 Wh/m2 kWh/m2 W/K m/s km/h ms s min h d Pa hPa kPa mbar bar K °C °F"
_WORDS += " m3/h m3/s kg/s kg/h l/s l/min l/h 1/h Btu/h Btu kBtu MMBtu MBH hp kcal cfm ACH mph knots psi inHg mmHg cm"
_SPELT = {unit.casefold(): unit for unit in _WORDS.split()}
_SPELT |= {"c": "°C", "celsius": "°C", "centigrade": "°C", "f": "°F", "fahrenheit": "°F", "kelvin": "K"}
_SPELT |= {"watt": "W", "watts": "W", "kilowatt": "kW", "kilowatts": "kW", "sec": "s", "seconds": "s", "sekunden": "s"}
_SPELT |= {"minutes": "min", "minuten": "min", "hr": "h", "hours": "h", "stunden": "h", "std": "h", "days": "d"}
_SPELT |= {"wm2": "W/m2", "wm-2": "W/m2", "whm2": "Wh/m2", "m3h": "m3/h", "kmh": "km/h", "btuh": "Btu/h"}
_SPELT |= {"gpm": "gallon/min", "kw-hr/m2/day": "kWh/m2/d"}
#: Units that stay as they are, since SI has no better one or no network needs them.
_KEPT = "% %rh %rf rh% percent ppm ppb - ° deg degree degrees v mv a ma hz lx lux db dba mm m 1 utc ts rn 0/1 w/w"
#: A degree sign, typed or garbled by another code page, and a scale. No Greek letter or umlaut is one: θf is a name.
_DEGREES = re.compile(
    r"(?:deg(?:rees?)?|grad|o|\*|\?|a°|[^\x00-\x7f]{0,2}[^\w\x00-\x7f][^\x00-\x7f]{0,2}|[øřー]|[^\x00-\x7fΑ-ϵ]{2,3})"
    r"(?P<scale>[cfk]|celsius|fahrenheit|kelvin)"
)


def usual_spelling(unit: str) -> str | None:
    """Return the usual spelling of a common unit, and None for any other text."""
    bare = unit.strip("[]() ")
    if bare in ("mW", "mWh", "mK"):
        return bare
    key = _key(unit)
    degrees = _DEGREES.fullmatch(key)
    return _SPELT.get(degrees["scale"] if degrees else key)


def is_unit(cell: str) -> bool:
    """Tell whether a cell holds a unit and nothing else."""
    if usual_spelling(cell) or is_kept(cell) or re.fullmatch(r"\[.*\]", cell):
        return True
    return looks_like_unit(cell) and one_of_unit(cell) is not None


def is_kept(unit: str) -> bool:
    """Tell whether a unit is one that is not converted, such as %."""
    return _key(unit) in _KEPT.split()


def is_span(unit: str) -> bool:
    """Tell whether a unit is a common one of time."""
    return usual_spelling(unit) in ("ms", "s", "min", "h", "d")


def looks_like_unit(text: str) -> bool:
    """Tell whether some text is built like a unit: short words around a slash, or with a power or a degree sign."""
    has_sign = re.search(r"[a-zA-Z]\w*\s*/\s*[(a-zA-Z]|[a-z](?:[²³]|\^?-[123]\b|\^[23])|°\s*[a-zA-Z]", text)
    is_label = re.search(r"[:=]|\d\d|[^\W\d]{8}|\b(?:on|off|in|out|yes|no|max|[NS]/[NS]|[EW]/[EW]|n/a)\b", text)
    return bool(has_sign and not is_label and len(text) < 25)


@lru_cache(maxsize=512)
def one_of_unit(unit: str) -> Measure | None:
    """Return 1 of a unit in SI, read as every other unit is; None if it cannot be read."""
    try:
        found = measure(f"1 {usual_spelling(unit) or unit.strip('[] ')}", "The unit")
    except ModelError:
        return None
    return found if found.text else None


def _key(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°").replace("Â", "")).casefold()
    return re.sub(r"[\s\[\]()^._]", "", text)
