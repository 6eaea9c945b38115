"""Answers as students copy them from a handout: with decimal commas, powers of ten, Greek letters and subscripts."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from symtherm.present.phrases import prose
from symtherm.quantities import GREEK, SUPERSCRIPTS, find_name

_SIGNS = str.maketrans({"⋅": "·", "∙": "·", "∗": "*", "÷": "/", "–": "-", "−": "-"})
_SUBSCRIPTS = "₀-₉ₐ-ₜᵢᵣᵤᵥⱼ"
_NAME_WITH_SUBSCRIPT = re.compile(rf"[^\W\d]\w*[{_SUBSCRIPTS}]\w*")
#: A power of ten that a unit follows. Anywhere else it is plain arithmetic.
_TIMES_TEN = re.compile(r"^([-+]?\d[\d.,]*) *[·×*x] *10(?:\^|\*\*)(?:\((-?\d+)\)|(-?\d+))(?= *(?:[^\W\d]|[°%]|$))")
#: A number with a comma in it, or a bracket with the name of its function, or a mark between arguments.
_PART = re.compile(r"(?P<number>(?<![\w.,])\d+,\d+(?![\d.]|,\d))|(?P<opening>\w*\s*\()|`[^`]*`|[);]")
#: What may stand before an answer: "Q =", "Q = 45/0.44 =", "≈" or "ca.". An equals sign within <= starts none.
_LEAD = re.compile(
    r"^(?:[^`]*(?:(?<![<>!=])=|≈))?\s*(?:(?:~|ca\.?|approx\.?|about|etwa|ongeveer)\s*(?=[-−–\d]))?", re.I
)
#: The words that students write for a unit, where pint lacks them or takes them for another, such as an angle.
_UNIT_WORDS = {
    "°C": ("°", "grad", "graden", "degrees", "degree", "deg", "grad celsius", "graden celsius"),
    "h": ("stunden", "stunde", "std", "uur", "uren", "u", "hrs"),
    "min": ("minuten", "minute", "minuut"),
    "s": ("sekunden", "sek", "seconden"),
    "d": ("tage", "tagen", "dagen"),
    "W": ("watt",),
    "kW": ("kilowatt",),
    "m": ("meter",),
    "cm": ("zentimeter", "centimeter"),
    "mm": ("millimeter",),
    "%": ("prozent", "procent"),
}
UNIT_OF_WORD = {word: unit for unit, words in _UNIT_WORDS.items() for word in words}
_LAST_WORDS = re.compile(r"([-+]?\d[\d.,]*(?:e-?\d+)?) *([^\W\d]+(?: [^\W\d]+)?|°)")
#: Digits in groups that can only be thousands: 1.200,5 and 1,200.5; 1.200.000 and 1,200,000; 1 200 and 1'200.
_GROUPED = re.compile(
    r"[-+−]?[1-9]\d{0,2}(?:(?:\.\d{3})+(?=,\d)|(?:,\d{3})+(?=\.\d)"
    r"|([.,])\d{3}(?:\1\d{3})+(?![\d.,])|(?:[\s']\d{3})+(?!\d))"
)
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


class Reading(NamedTuple):
    """An answer as the parser takes it."""

    text: str
    #: A number such as 1,234 whose comma was taken as a decimal one, though it may mark thousands.
    doubtful: str | None = None


def readings(text: str) -> list[Reading]:
    """Return what a text may mean, the likelier first. There are two only for a comma within min or max.

    >>> [reading.text for reading in readings("0,5*max(1,2)") + readings("max(0,5*Q, 100)")]
    ['0.5*max(1,2)', 'max(0,5*Q, 100)', 'max(0.5*Q, 100)']
    """
    plain = _with_unit_for_word(_with_plain_signs(_ungrouped(_bare(text))))
    found = [_with_points(plain, also_in_lists=False)]
    # Whoever parts arguments by a semicolon has kept the comma for decimals.
    if ";" in plain:
        return [_with_points(plain, also_in_lists=True)]
    other = _with_points(plain, also_in_lists=True)
    if other != found[0] and "," in other.text:
        found.append(other)
    return found


def comma_question(number: str) -> str:
    """Return the sentences that ask what a comma before three digits means."""
    whole = number.replace(",", "")
    decimal = number.replace(",", ".")
    return prose("verdict comma", "en", number, whole, decimal)[0]


def same_name(name: str, known: Collection[str]) -> str:
    """Return the one of the ``known`` names that prints like ``name``, or else ``name`` itself.

    >>> same_name("θ_i", ["theta_i", "theta_e"]), same_name("L₁", ["L_1"]), same_name("L1", ["L_1"])
    ('theta_i', 'L_1', 'L1')
    """
    alike = [other for other in known if _spelt_out(other) == _spelt_out(name)]
    return alike[0] if len(alike) == 1 and name not in known else name


def name_meant(typed: str, known: Collection[str]) -> str | None:
    """Return the one of the ``known`` names that a person means, in whichever letters; or None."""
    return find_name(same_name(typed, known), known)


def _spelt_out(name: str) -> str:
    """Return a name in Latin letters, with an underscore before its subscript."""
    name = re.sub(rf"_?([{_SUBSCRIPTS}]+)", r"_\1", name)
    # This also straightens the slanted letters that are copied from a PDF.
    name = unicodedata.normalize("NFKC", name).replace("∆", "Δ").replace("ṁc", "mc")
    words = [GREEK[letter].lstrip("\\") + "_" if letter in GREEK else letter for letter in name]
    name = re.sub(r"(?<![a-z])var(?=theta|phi|epsilon|rho)", "", "".join(words))
    name = re.sub(r"^Delta(?=[A-Za-z])", "Delta_", name)
    return re.sub("_+", "_", name).rstrip("_")


def _bare(text: str) -> str:
    """Return an answer without what leads to it, and without the brackets or the full stop of its unit.

    >>> _bare("Q = 45/0.44 ≈ 102 W."), _bare("ca. 7,5 h")
    ('102 W', '7,5 h')
    """
    answer = re.sub(r"(?<=[^\W\d])\.$", "", _LEAD.sub("", text.strip()))
    return re.sub(r"(?<=\d) *\[(?:-|([^][]*))\]$", r" \1", answer)


def _ungrouped(text: str) -> str:
    grouped = _GROUPED.match(text)
    return re.sub(r"[.,\s']", "", grouped[0]) + text[grouped.end() :] if grouped else text


def _with_unit_for_word(text: str) -> str:
    written = _LAST_WORDS.fullmatch(text)
    unit = written and UNIT_OF_WORD.get(written[2].lower())
    # A capital U is a U-value, and no Dutch hour.
    return f"{written[1]} {unit}" if written and unit and written[2] != "U" else text


def _with_plain_signs(text: str) -> str:
    # Names between backticks stand at the odd places, and stay as they are.
    pieces = re.split(r"(`[^`]*`)", text.strip().removeprefix("±"))
    pieces[::2] = map(_plain_piece, pieces[::2])
    return "".join(pieces)


def _plain_piece(text: str) -> str:
    text = text.translate(_SIGNS).replace("{,}", ",").replace("∆", "Δ")
    text = re.sub(r"\\(?=[a-zA-Z])", "", text.replace(r"\cdot", "·"))
    text = re.sub(r"_\{([\w,]+)\}", lambda index: "_" + index[1].replace(",", "_"), text)
    text = re.sub(r"\^\{(-?\d+)\}", r"^\1", text)
    text = re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(SUPERSCRIPTS), text)
    text = re.sub(r"√(\d+(?:[.,]\d+)?|\w+)", r"sqrt(\1)", text).replace("√", "sqrt")
    text = _TIMES_TEN.sub(r"\1e\2\3", text)
    return _NAME_WITH_SUBSCRIPT.sub(r"`\g<0>`", text)


def _with_points(text: str, *, also_in_lists: bool) -> Reading:
    """Return a text with decimal points. Directly within min and max, a comma may stand between arguments."""
    is_list: list[bool] = []
    doubtful = []

    def rewritten(part: re.Match[str]) -> str:
        is_in_list = bool(is_list) and is_list[-1]
        if part["opening"]:
            is_list.append(part["opening"].rstrip("( ") in ("min", "max"))
        elif part[0] == ")" and is_list:
            is_list.pop()
        elif part[0] == ";" and is_in_list:
            return ","
        elif part["number"] and (also_in_lists or not is_in_list):
            # Nobody marks thousands in front of a power of ten.
            has_power = re.match(r"[eE][-+]?\d", text[part.end() :])
            if _LIKE_THOUSANDS.fullmatch(part[0]) and not has_power:
                doubtful.append(part[0])
            return part[0].replace(",", ".")
        return part[0]

    pointed = _PART.sub(rewritten, text)
    # Of several, the one that ends in 0 is the least likely to be a decimal.
    return Reading(pointed, min(doubtful, key=lambda number: not number.endswith("0"), default=None))
