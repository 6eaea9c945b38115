"""A column's name and its unit, wherever in the heading that stands."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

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
_SPANS = ("ms", "s", "min", "h", "d")
_TIME = re.compile(
    r"(?:elapsed|run|unix|epoch|local|utc|lauf)?[ _]?(?:time|zeit|tijd)(?:[ _]?(?:stamp|stempel|s))?"
    r"(?:[ _](?:utc|unix|epoch|ms))?|elapsed|(?:epoch|unix)(?:[ _]?\w{1,7})?|yyyymmdd\w*"
    r"|(?:mess_)?dat(?:e|um)(?:[ /_-]?time)?"
)
#: Where a unit ends its heading.
_ENDINGS = (
    r"(.*?)\s*\[(.*)\]",
    r"(.*?)\s*\((.*)\)",
    r"(.+?)\s+in\s+(.+)",
    r"(.+?)\s*[/,]\s*(.+)",
    r"(.+?)[\s_]*(°[CFcf])",
)
_BRACKETS = re.compile(r"\[([^\]]+)\]|\{([^}]+)\}|<([^>]+)>|\(((?:[^()]|\([^()]*\))+)\)")


class Heading(NamedTuple):
    """What a column is called, and its unit as written."""

    name: str
    unit: str
    #: The name without the unit, if that stands anywhere but at the end. A converted column is called so.
    stem: str = ""


def is_time(name: str) -> bool:
    """Tell whether a name is that of a time column."""
    return bool(_TIME.fullmatch(name.casefold()))


def is_unit(cell: str) -> bool:
    """Tell whether a cell holds a unit and nothing else."""
    if _spelt(cell) or is_kept(cell) or re.fullmatch(r"\[.*\]", cell):
        return True
    return looks_like_unit(cell) and one_of_unit(cell) is not None


def is_kept(unit: str) -> bool:
    """Tell whether a unit is one that is not converted, such as %."""
    return _key(unit) in _KEPT.split()


def looks_like_unit(text: str) -> bool:
    """Tell whether some text is built like a unit: short words around a slash, or with a power or a degree sign."""
    has_sign = re.search(r"[a-zA-Z]\w*\s*/\s*[(a-zA-Z]|[a-z](?:[²³]|\^?-[123]\b|\^[23])|°\s*[a-zA-Z]", text)
    is_label = re.search(r"[:=]|\d\d|[^\W\d]{8}|\b(?:on|off|in|out|yes|no|max|[NS]/[NS]|[EW]/[EW]|n/a)\b", text)
    return bool(has_sign and not is_label and len(text) < 25)


@lru_cache(maxsize=512)
def one_of_unit(unit: str) -> Measure | None:
    """Return 1 of a unit in SI, read as every other unit is; None if it cannot be read."""
    try:
        found = measure(f"1 {_spelt(unit) or unit.strip('[] ')}", "The unit")
    except ModelError:
        return None
    return found if found.text else None


def read_headings(names: list[str], below: list[str], legend: list[str]) -> list[Heading]:
    """Return each column's name and unit, from its heading, the cell ``below`` that, or a line of the ``legend``."""
    texts = [" ".join(unicodedata.normalize("NFC", name).split()) for name in names]
    texts = [text[1:] if re.match(r"'[-=+@]", text) else text for text in texts]
    found = [_heading(text, texts) for text in texts]
    counts = Counter(each.name for each in found)
    for k, (text, each) in enumerate(zip(texts, found, strict=True)):
        has_twin = counts[each.name] > 1 or sum(other.startswith(f"{each.name} (") for other in texts) > 1
        if has_twin and each.name != text:
            # The brackets tell columns apart. In T (S) and T (W) they hold no unit.
            is_label = len(each.unit) == 1 and each.unit.isalnum() and each.unit not in "CFK"
            each = Heading(text, "" if is_label or _is_lettered(text, texts) else each.unit)
        if not each.unit:
            cell = below[k].strip("[]() ")
            each = each._replace(unit=cell or _from_legend(each.name, legend))
        found[k] = each
    return found


def _heading(text: str, others: list[str]) -> Heading:
    for form in _ENDINGS:
        match = re.fullmatch(form, text)
        if not match or not match[1] or ":" in match[2] or re.search(r"\].*\[", match[2]):
            continue
        name, unit = match[1], match[2].strip()
        if is_time(name) and form == _ENDINGS[1]:
            return Heading(name, unit)
        # In "Temp (min)" and "T_w (S)" the bracket holds no time.
        is_span = _spelt(unit) in _SPANS and not is_time(name) and name != "t"
        if (form == _ENDINGS[0] or (is_unit(unit) and not is_span)) and not _cuts_a_unit(name, form):
            is_common = form == _ENDINGS[0] or _spelt(unit) or is_kept(unit)
            return Heading(name, unit) if is_common else Heading(text, unit, name)
    return _within(text, others)


def _cuts_a_unit(name: str, form: str) -> bool:
    """Tell whether a slash is that of "Flow m3/h", and not that of "t/h"."""
    return form == _ENDINGS[3] and bool(re.search(r"[\s_(\[](?:[kM]?Wh?|[mk]\w?|[lL]|Btu)[³3]?$", name))


def _within(text: str, others: list[str]) -> Heading:
    """Find a unit anywhere: "T [C](Hourly)", "Temp, °F (S/N: 1)", "Temperature_Fahrenheit" or "kW heater"."""

    def without(start: int, end: int, unit: str) -> Heading:
        before, after = text[:start].removesuffix(" in "), text[end:]
        return Heading(text, unit, " ".join(f"{before.rstrip(' ,_:-')} {after.lstrip(' ,_:-')}".split()) or text)

    doubtful = ""
    for match in _BRACKETS.finditer(text):
        inside = next(filter(None, match.groups())).strip()
        for unit in (inside, *map(str.strip, re.split("[,;]", inside))):
            if is_unit(unit) and _spelt(unit) not in _SPANS and not unit.isdigit():
                return without(*match.span(), unit)
        doubtful = doubtful or (inside if looks_like_unit(inside) else "")
    # Brackets hold no unit by now, so they are blanked.
    bare = _BRACKETS.sub(lambda match: " " * len(match[0]), text)
    words = list(re.finditer(r"°\s?[^\s_,;:]+|[^\s_,;:°]+", bare))
    for size in (3, 2, 1):
        for first, last in reversed(list(zip(words, words[size - 1 :], strict=False))):
            unit, rest = bare[first.start() : last.end()], bare[: first.start()]
            if len(unit) == 1 and unit != "%":
                # A lone letter is a unit only after a word such as "Temp" or "Power": T_F may be the floor.
                wanted = "temp|dew" if unit in "CFKcfk" else "power|leistung|watt|load" if unit in "Ww" else "(?!)"
                is_one = last is words[-1] and re.search(wanted, rest, re.I) and not _is_lettered(text, others)
            elif size > 1 or _spelt(unit):
                is_one = _spelt(unit) not in (None, *_SPANS) and unit not in ("HP", "Ach", "bar", "Pa", "cm", "PSI")
                is_one = is_one and (size == 1 or bool(re.match(r"(?i)deg|grad|k?wh?[ _]m|m3[ _]h", unit)))
            else:
                is_one = bool(rest) and (unit == "%" or looks_like_unit(unit) and one_of_unit(unit) is not None)
                doubtful = doubtful or (unit if rest and "°" in unit and looks_like_unit(unit) else "")
            if is_one:
                return without(first.start(), last.end(), unit)
    if joined := re.fullmatch(r"(?i:\w*temp(?:erature?)?)(F|K|f)", text):
        return without(*joined.span(1), joined[1])
    return Heading(text, doubtful)


def _is_lettered(text: str, others: list[str]) -> bool:
    """Tell Temp_F beside Temp_E, or T (C) beside T (B), from a unit."""
    return any(re.sub(r"\b[CFK]\b|(?<=_)[CFK]$", letter, text) in set(others) - {text} for letter in "BEJ")


def _from_legend(name: str, legend: list[str]) -> str:
    """Return the unit in a line such as "T2m: air temperature (degree Celsius)"."""
    pattern = re.compile(rf"[#\s\d.]*{re.escape(name)}(?:[:.]\s|\s\s|\t).*\(([^()]+)\)\W*")
    units = (match[1] for line in legend if name and name in line and (match := pattern.fullmatch(line)))
    return next((unit for unit in units if is_unit(unit) and _spelt(unit) not in _SPANS), "")


def _spelt(unit: str) -> str | None:
    """Return the usual spelling of a common unit. A degree sign may have come through another code page."""
    if unit.strip("[]() ") in ("mW", "mWh", "mK"):
        return unit.strip("[]() ")
    key = _key(unit)
    scale = re.fullmatch(r"(?:deg(?:rees?)?|grad|o|\*|\?|[^\x00-\x7f]{1,3}|a°)([cfk]|celsius|fahrenheit|kelvin)", key)
    return _SPELT.get(scale[1] if scale else key)


def _key(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°").replace("Â", "")).casefold()
    return re.sub(r"[\s\[\]()^._]", "", text)
