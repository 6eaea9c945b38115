"""Whether a word in a heading is the column's unit, or a part of its name.

Many short words are both: hp is a heat pump, KW is cold water, and F is the sixth sensor. Two things decide: where the
word stands, and whether the rest of the heading names the quantity that the unit measures.
"""

import re
from enum import Enum, IntEnum, auto

from symtherm.data.tables.units.spelling import is_kept, is_span, one_of_unit, usual_spelling
from symtherm.quantities import Measure, unit_name


class Place(Enum):
    """Where in a heading a word stands."""

    SQUARE = auto()  # Q [kW], or in a row of units
    SET_OFF = auto()  # Q (kW), Q in kW, Q/kW
    LAST = auto()  # Q_kW
    INSIDE = auto()  # kW heater


class Verdict(IntEnum):
    """What a word is taken for. Of several words in one heading, that with the lowest verdict counts."""

    GIVEN = auto()  # by the user
    UNIT = auto()
    LIKELY = auto()  # a unit, if the column's numbers fit
    UNKNOWN = auto()  # built like a unit, but not one that can be read
    UNLIKELY = auto()  # a part of the name, with a warning
    NAME = auto()


#: The English, German and Dutch words that say what a column holds.
_QUANTITY_WORDS = {
    "temperature": r"(?<!at)temp(?![olt])|\bdew|taupunkt|dauwpunt",
    "power": r"power|leistung|vermogen|watt|load|demand|motor|engine",
    "energy": r"energ|consum|verbrauch|verbruik|usage|yield|ertrag|import|export|generat|produc|\bpv\b|solar",
    "pressure": r"press|druc?k|baro",
    "time": r"time|zeit|tijd|dauer|duration|period|delay|cycle|\b(?:on|off|run|hours|days|[hc]dd)\b",
    "length": r"height|depth|thick|level|snow|rain|höhe|tiefe|dicke|hoogte|diepte",
    "price": r"price|cost|preis|kosten|prijs|[€$£]|\b(?:eur|usd|ct)\b",
    "other": r"humid|feuchte|vocht|people|person|occupan|anzahl|aantal|volum|speed|\b(?:rh|co2|cop|count|status)\b",
}
#: The symbols that do so at the start of a name, as in T_w or Q_h.
_QUANTITY_SYMBOLS = {
    "temperature": r"[Tt]|T[a-z]|[θϑ][a-z]?|theta",
    "power": r"[QPΦ]",
    "energy": r"E",
    "pressure": r"[Pp]|dp",
    "time": r"t",
}
_MEASURES = {"K": "temperature", "W": "power", "J": "energy", "Pa": "pressure", "s": "time", "m": "length"}
#: Units that are also words or short for something: water heater, Mittelwert, the ψ of a thermal bridge.
_TWO_MEANINGS = {"w", "j", "wh", "mw", "mj", "gj", "psi", "mbh", "hp", "bar", "pa", "cm", "of", "oc", "ok"}
#: These spellings of them have one meaning.
_ONE_MEANING = {"Wh", "mW", "MJ", "GJ", "MBH", "oF", "oC", "oK"}
#: Those that are a unit only where they are set off. Q_hp is the heat pump's, and T_bar is a mean.
_NEVER_BARE = {"hp", "bar", "pa", "cm", "j", "of", "oc", "ok"}
#: Things that come in a series A, B, C and so on.
_LETTERED = re.compile(
    r"(?:room|raum|zimmer|kamer|ruimte|zone|sensor|probe|fühler|fuehler|voeler|channel|kanal|kanaal|logger|point|punkt"
    r"|block|blok|building|gebäude|gebouw|house|haus|huis|flat|apartment|wohnung|woning|wing|office|büro|type?|phase)$"
)
#: How a name ends if the unit after it belongs to something else: "COP at 47 °F", "cost per kWh".
_CONDITION = re.compile(
    r"(?:(?:\b(?:at|above|below|over|under|base|bei|über|unter|bij|boven|onder)|[<>@]=?) ?-?[\d.,]+|\b(?:per|pro))$"
)
#: How compound units begin. pint reads h/c, L/R and day/week too.
_FAMILIAR = re.compile(
    r"\(?(?:[kmg]?(?:wh?|j)|[km]{0,2}btuh?|kcal|watts?|[kcdm]?m|ft|mi|miles?|[mk]?g|lbs?|m?l|lit(?:er|re)s?|gal\w*"
    r"|[hk]?pa|t|1|k|°\s?[cfk]|deg\w*|m2k|m²k)(?![a-z])(?!\s*/\s*[bcefgijnopqrtuvxyz]$)",
    re.IGNORECASE,
)


def judge(word: str, name: str, place: Place) -> Verdict:
    """Return what a word that can be read as a unit is taken for. ``name`` is the rest of its heading."""
    one = None if is_kept(word) else one_of_unit(word)
    if one is None or one.dimension is None:
        # No number changes. But in "Q_kW (1)" the bracket must not hide the unit.
        is_counter = place is Place.SET_OFF and len(word) == 1 and word.isalnum()
        return Verdict.LIKELY if is_counter else Verdict.UNIT
    named = quantities_in(name)
    quantity = _MEASURES.get(unit_name(one.dimension))
    is_common = usual_spelling(word) is not None
    has_two_meanings = word.casefold() in _TWO_MEANINGS and word not in _ONE_MEANING

    if place is Place.SQUARE:
        if word in ("min", "in", "at") and named and quantity not in named and name != "T":
            return Verdict.UNLIKELY
        is_plain = is_common and not has_two_meanings and not is_span(word)
        return Verdict.UNLIKELY if not is_plain and _is_no_temperature(word, one, name) else Verdict.UNIT
    if "price" in named and quantity == "energy":
        return Verdict.NAME
    if not is_common or (quantity is None and not has_two_meanings):
        is_familiar = (is_common or _FAMILIAR.match(word)) and not _is_no_temperature(word, one, name)
        return Verdict.UNIT if is_familiar else Verdict.UNLIKELY
    if word.casefold() in ("c", "f", "k"):
        return _judge_scale(word, name, place)
    if word in ("W", "w") and place is Place.LAST and not re.search(_QUANTITY_WORDS["power"], _plain_words(name)):
        return Verdict.NAME  # Q_w is the wall's.
    if has_two_meanings:
        return _judge_abbreviation(word, quantity, named, place)
    if word in ("KW", "kw", "Kw") and named and not named & {"power", "energy", "time"}:
        return Verdict.NAME
    return _judge_plain_unit(word, quantity, name, place)


def quantities_in(name: str) -> set[str]:
    """Return the quantities that a name speaks of.

    >>> quantities_in("Vorlauftemperatur"), quantities_in("Q_h"), quantities_in("kitchen")
    ({'temperature'}, {'power'}, set())
    """
    words = _plain_words(name)
    found = {quantity for quantity, pattern in _QUANTITY_WORDS.items() if re.search(pattern, words)}
    first_word = re.split(r"[\W\d_]", name, maxsplit=1)[0]
    return found | {quantity for quantity, pattern in _QUANTITY_SYMBOLS.items() if re.fullmatch(pattern, first_word)}


def is_condition(before: str) -> bool:
    """Tell whether the text before a unit claims it, as "Hours above 25" does."""
    return bool(_CONDITION.search(_plain_words(before)))


def _judge_scale(letter: str, name: str, place: Place) -> Verdict:
    """Judge a lone C, F or K."""
    named = quantities_in(name)
    words = _plain_words(name)
    may_count = bool(_LETTERED.search(words))
    if place is Place.SET_OFF:
        if "temperature" in named:
            return Verdict.UNIT
        if "other" in named:
            return Verdict.NAME
        return Verdict.LIKELY if may_count or named else Verdict.UNIT
    # The symbol T is not enough, since T_F may be the floor.
    if place is Place.INSIDE or not re.search(_QUANTITY_WORDS["temperature"], words):
        return Verdict.NAME
    # Temp_K may be the Keller's, which its numbers show.
    return Verdict.LIKELY if may_count or letter in "Kk" else Verdict.UNIT


def _judge_abbreviation(word: str, quantity: str | None, named: set[str], place: Place) -> Verdict:
    """Judge a unit that is also short for something else."""
    key = word.casefold()
    is_named = quantity in named
    # People write Q for a power and for an energy alike.
    is_akin = quantity in ("power", "energy") and bool(named & {"power", "energy"})
    if named and not is_named and not is_akin:
        return Verdict.NAME
    if place is Place.INSIDE or (place is Place.LAST and key in _NEVER_BARE):
        return Verdict.NAME
    if word == "HP":
        return Verdict.UNLIKELY
    # A building seldom has megawatts or horsepower, so those are never sure.
    is_rare = key in ("mw", "hp")
    if place is Place.SET_OFF:
        return Verdict.LIKELY if is_rare or (is_akin and not is_named) else Verdict.UNIT
    if is_named:
        return Verdict.LIKELY if is_rare else Verdict.UNIT
    return Verdict.UNLIKELY


def _judge_plain_unit(word: str, quantity: str | None, name: str, place: Place) -> Verdict:
    """Judge a unit that means nothing else, but may belong to something other than the column."""
    named = quantities_in(name)
    if place is Place.SET_OFF:
        return Verdict.UNIT
    has_number = bool(re.search(r"(?:^|\s)[\d.,]+(?:\s|$)", name))
    # KW is also the Kalenderwoche, as in "Verbrauch KW 12".
    if word == "KW" and not name:
        return Verdict.LIKELY
    if word == "KW" and has_number and place is Place.INSIDE:
        return Verdict.UNLIKELY
    if quantity in named:
        return Verdict.UNIT
    if place is Place.INSIDE and named and named <= {"temperature", "other"}:
        return Verdict.UNLIKELY
    # "Heater 2 kW" is the second heater, or one of 2000 W. "HDD 65 °F" counts days.
    if has_number and quantity == "power":
        return Verdict.LIKELY
    if has_number and quantity == "temperature" and named & {"time", "other"}:
        return Verdict.UNLIKELY
    return Verdict.LIKELY if usual_spelling(word) == "K" else Verdict.UNIT


def _is_no_temperature(word: str, one: Measure, name: str) -> bool:
    """Tell whether a name is that of a temperature, and the unit cannot be: "Temp [min]", "T [in]"."""
    has_kelvin = one.dimension is not None and one.dimension[-1] != 0
    # T is also a time or a period.
    may_be_time = is_span(word) and (name == "T" or (word != "min" and name.startswith("T_")))
    return quantities_in(name) == {"temperature"} and not has_kelvin and not may_be_time


def _plain_words(name: str) -> str:
    """Return a name such as RoomTemp_1 as "room temp 1"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)
    return spaced.lower().strip()
