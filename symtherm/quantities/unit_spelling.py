"""Units as engineers write them, respelt so that pint reads what they mean."""

import re

#: What engineers write, where pint does not know it or takes it for something else.
ENGINEERS = dict.fromkeys(("a", "yr", "year", "years"), "common_year") | {"F": "degF", "Ws": "J", "kWs": "kJ"}
ENGINEERS |= dict.fromkeys(("ACH", "ach"), "1/h")
ENGINEERS |= dict.fromkeys(("cfm", "CFM"), "cubic_foot_per_minute") | {"MMBtu": "megaBtu", "MMBTU": "megaBtu"}
ENGINEERS |= {"C": "degC", "k": "K", "H": "h", "D": "d", "y": "common_year", "PS": "metric_horsepower"}
ENGINEERS |= {"MBH": "(kBtu/h)", "RT": "refrigeration_ton", "TR": "refrigeration_ton", "sqft": "(ft^2)"}
ENGINEERS |= {"sqm": "(m^2)", "lbm": "lb", "lb_m": "lb", "Kh": "K h", "kKh": "kK h", "Btuh": "(Btu/h)"}
ENGINEERS |= {"qm": "(m^2)", "cbm": "(m^3)"}
#: Units that mean nothing else in another case.
ANY_CASE = {unit.casefold(): unit for unit in ("W", "kW", "Wh", "kWh", "kJ", "kg", "kelvin", "Btu", "min", "cm")}
ANY_CASE |= {"celsius": "degC", "fahrenheit": "degF", "degk": "K"}
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_LOOK_ALIKES = str.maketrans({"℃": "°C", "℉": "°F", "º": "°", "˚": "°", "∙": "·", "•": "·", "×": "·"})
_WORD = re.compile(r"(?<![°\w])[a-zA-Z]+(?:_m)?(?!\w)")
_HEAT = re.compile("W|J|cal|(?i:btu)")
#: What is written side by side in a unit of heat, as in kcal/mhK. The longer ones come first, so mm is no m times m.
_FACTOR = re.compile(r"sqft|s?qm|cbm|lb[ms]?|min|[cdm]m|[dhm][lL]|ms|[kKm]g|ft|in|hr|[mhsdglL]|[KCFR]")
_LONGEST = 80


def pint_spelling(unit: str) -> str:
    """Return a unit as pint reads it, or raise a ValueError if it holds more than units and small powers.

    >>> pint_spelling("W/mK"), pint_spelling("Btu/lb°F")
    ('W/(m K)', 'Btu/(lb degF)')
    """
    unit = re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: f"^{power[0].translate(SUPERSCRIPTS)} ", unit)
    unit = _with_plain_degrees(unit.replace("**", "^").translate(_LOOK_ALIKES))
    # A hyphen between two units multiplies them, as in Btu/h-ft2-F.
    unit = re.sub(r"(?<=[a-zA-Z\d ])-(?=[a-zA-Z°])", " ", unit)
    unit = re.sub(r"(?<=[a-zA-Z])(-?[1-4])(?!\d)", r"^\1 ", unit)
    unit = re.sub(r"(?<=\d)(?=[a-zA-Z])", " ", unit)
    unit = re.sub(r"(?<=[a-zA-Z\d ])[·⋅.](?=[a-zA-Z° ])", " ", unit)
    if _HEAT.search(unit):
        unit = _WORD.sub(_as_factors, unit)
    unit = _WORD.sub(lambda word: _known_word(word[0]), unit)
    without_powers = re.sub(r"\^\s*(-?\d(?:\.\d{1,3})?)(?![\d.]|[\s)]*\^)", "", unit)
    if len(unit) > _LONGEST or not re.fullmatch(r"1?(?:[^\W\d]|[°%/*() ])+", without_powers):
        raise ValueError(unit)
    above, *below = unit.split("/")
    if any(part.count("(") != part.count(")") for part in below):
        return unit
    # All that follows a stroke stands below the line.
    spaced = (re.sub(r"\b(m|kg)[Kk]\b", r"\1 K", part) for part in below)
    return "/".join([above.strip() or "1", *(f"({part.strip()})" for part in spaced)])


def _with_plain_degrees(unit: str) -> str:
    """Return a unit in which each degree is one letter that touches no other unit: lb°F becomes lb F."""
    # These are pint's own names for differences.
    if "delta_" in unit or "Δ" in unit:
        return unit
    sign = r"°\s?|[dD]eg(?:rees?|\.)?[ _]?|Grad[ _]?|(?<![a-zA-Z])o(?=[CF])"
    scale = r"[Cc]elsius|[Ff]ahrenheit|[Kk]elvin|[CFK]|[cfk]\b"
    unit = re.sub(rf"(?:{sign})({scale})", lambda degree: f" {degree[1][0].upper()} ", unit)
    unit = re.sub(rf"(?:{sign})R\b", " degR ", unit)
    # The spaces must part a degree from its neighbours, but not from its own power.
    unit = re.sub(r"(?<=[CFKR]) (?=\^|-?\d)", "", unit)
    unit = re.sub(r"(?<=[-·⋅.]) (?=[CFK]|degR)", "", unit)
    return " ".join(unit.split())


def _as_factors(word: re.Match[str]) -> str:
    """Return a word of a unit of heat as the units that it is run together from: hft becomes h ft."""
    factors = _FACTOR.findall(word[0])
    # Above the line, mK is the millikelvin of 5 mK/W.
    is_millikelvin = word[0] == "mK" and "/" not in word.string[: word.start()]
    if "".join(factors) != word[0] or is_millikelvin:
        return word[0]
    return " ".join("degR" if factor == "R" else factor for factor in factors)


def _known_word(word: str) -> str:
    return ENGINEERS.get(word) or ANY_CASE.get(word.casefold(), word)
