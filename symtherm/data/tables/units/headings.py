"""A column's name and its unit, wherever in the heading that stands."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from symtherm.data.tables.units.spelling import is_kept, is_span, is_unit, looks_like_unit, one_of_unit, usual_spelling
from symtherm.data.tables.units.words import Place, Verdict, is_condition, judge

_TIME = re.compile(
    r"(?:elapsed|run|unix|epoch|local|utc|lauf)?[ _]?(?:time|zeit|tijd)(?:[ _]?(?:stamp|stempel|s))?"
    r"(?:[ _](?:utc|unix|epoch|ms))?|elapsed|(?:epoch|unix)(?:[ _]?\w{1,7})?|yyyymmdd\w*"
    r"|(?:mess_)?dat(?:e|um)(?:[ /_-]?time)?"
)
# The ways in which a unit ends its heading.
_SQUARE = re.compile(r"(.*?)\s*\[(.*)\]")
_ROUND = re.compile(r"(.*?)\s*\((.*)\)")
_AFTER_IN = re.compile(r"(.+?)\s+in\s+(.+)")
_AFTER_MARK = re.compile(r"(.+?)\s*[/,]\s*(.+)")
_WITH_DEGREE = re.compile(r"(.+?)[\s_]*(°[CFcf])")

_BRACKETS = re.compile(r"\[([^\]]+)\]|\{([^}]+)\}|<([^>]+)>|\(((?:[^()]|\([^()]*\))+)\)")
_FULL_WIDTH = str.maketrans("（）［］", "()[]")
_WORD = re.compile(r"°\s?[^\s_,;:]+|[^\s_,;:°]+")
#: What may follow the last word, as in Temp_F_avg.
_STATISTIC = re.compile(r"[\s_,;:]*(?:avg|mean|min|max|sum|tot|total)?\s*", re.IGNORECASE)
#: A quotient without its slash: "kWh per m2", "kJ_kg".
_QUOTIENT = re.compile(r"([^\s_]+)[ _](?:(?:per|pro)[ _]([^\s_]+)|(kg|m[23²³]))")
_INTERVAL = re.compile(r"interval+|step|h|hr|hour|stunde|uur|day|tag|dag|week|woche|month|monat|maand|year|jahr|jaar")


class Heading(NamedTuple):
    """A heading, and what is read from it."""

    #: As it stands in the file.
    text: str
    name: str
    #: As written, the word that is the unit or that might have been taken for it.
    word: str = ""
    verdict: Verdict = Verdict.NAME
    #: The name without the unit, if that stands anywhere but at the end. A converted column is called so.
    stem: str = ""
    #: Of the column in the file, from 0.
    position: int = 0

    @property
    def unit(self) -> str:
        return self.word if self.verdict <= Verdict.UNKNOWN else ""

    def as_written(self, verdict: Verdict = Verdict.NAME) -> "Heading":
        """Return the heading with all of its text as the name."""
        return Heading(self.text, self.text, self.word, verdict)


def is_time(name: str) -> bool:
    """Tell whether a name is that of a time column."""
    return bool(_TIME.fullmatch(name.casefold()))


def read_headings(names: list[str], below: list[str], legend: list[str]) -> list[Heading]:
    """Return each column's name and unit, from its heading, the cell ``below`` that, or a line of the ``legend``."""
    texts = [" ".join(unicodedata.normalize("NFC", name).translate(_FULL_WIDTH).split()) for name in names]
    texts = [text[1:] if re.match(r"'[-=+@]", text) else text for text in texts]
    alone = [_heading(text, texts) for text in texts]
    counts = Counter(heading.name for heading in alone)
    found = []
    for heading, cell in zip(alone, below, strict=True):
        siblings = sum(text.startswith(f"{heading.name} (") for text in texts)
        if heading.name != heading.text and (counts[heading.name] > 1 or siblings > 1):
            # The brackets tell columns apart. In T (S) and T (W) they hold no unit.
            is_label = len(heading.word) == 1 and heading.word.isalnum() and heading.word not in "CFK"
            heading = Heading(heading.text, heading.text) if is_label else heading._replace(name=heading.text)
        found.append(heading if heading.unit else _with_unit_from_elsewhere(heading, cell, legend))
    return found


def _heading(text: str, others: list[str]) -> Heading:
    """Return the likeliest reading of a heading."""
    readings = []
    for reading in (*_at_the_end(text), *_in_brackets(text), *_among_the_words(text)):
        if _is_one_of_a_series(reading, others):
            continue
        readings.append(reading if reading.unit else reading.as_written(reading.verdict))
    return min(readings, key=lambda reading: reading.verdict, default=Heading(text, text))


def _at_the_end(text: str) -> Iterator[Heading]:
    """Yield the readings of "Q [kW]", "Q (kW)", "Q in kW", "Q/kW" and "T °C"."""
    for form in (_SQUARE, _ROUND, _AFTER_IN, _AFTER_MARK, _WITH_DEGREE):
        match = form.fullmatch(text)
        if not match or not match[1] or ":" in match[2] or re.search(r"\].*\[", match[2]):
            continue
        name = match[1]
        word = match[2].strip()
        if form is _SQUARE:
            yield Heading(text, name, word, judge(word, name, Place.SQUARE))
        elif is_time(name) and form is _ROUND:
            yield Heading(text, name, word, Verdict.UNIT)
        elif is_span(word):
            # In "Temp (min)" and "T_w (S)" the bracket holds no time.
            if is_time(name) or name == "t":
                yield Heading(text, name, word, Verdict.UNIT)
        elif form is _WITH_DEGREE:
            if not is_condition(name):
                yield Heading(text, name, word, judge(word, name, Place.LAST))
        elif is_unit(word) and not (form is _AFTER_MARK and _cuts_a_word(name, word)):
            verdict = judge(word, name, Place.SET_OFF)
            is_common = usual_spelling(word) or is_kept(word)
            yield Heading(text, name, word, verdict) if is_common else Heading(text, text, word, verdict, name)


def _cuts_a_word(before: str, after: str) -> bool:
    """Tell whether a slash is that of "Flow m3/h", "A/C" or "T (S/W)", and not that of "t/h" or "T/K"."""
    ends_in_unit = re.search(r"[\s_(\[](?:[kM]?Wh?|[mk]\w?|[lL]|Btu)[³3]?$", before)
    ends_in_initial = re.search(r"(?:^|\s)[A-Z]$", before) and before not in ("T", "Q", "P", "E")
    is_in_brackets = before.count("(") > before.count(")")
    return bool(ends_in_unit or is_in_brackets or (ends_in_initial and len(after) == 1 and after.isalpha()))


def _in_brackets(text: str) -> Iterator[Heading]:
    """Yield the readings of "T [C](Hourly)" and "Temp (F, avg)"."""
    for match in _BRACKETS.finditer(text):
        inside = next(filter(None, match.groups())).strip()
        stem = _without(text, *match.span())
        place = Place.SET_OFF if match[0].startswith("(") else Place.SQUARE
        for word in (inside, *map(str.strip, re.split("[,;]", inside))):
            if is_unit(word) and not is_span(word) and not word.isdigit():
                yield Heading(text, text, word, judge(word, stem, place), stem or text)
        are_initials = re.fullmatch(r"[A-Z]/[A-Z]", inside)
        if looks_like_unit(inside) and not is_unit(inside) and not are_initials:
            yield Heading(text, text, inside, Verdict.UNKNOWN)


def _among_the_words(text: str) -> Iterator[Heading]:
    """Yield the readings of "Temp, °F (S/N: 1)", "Temperature_Fahrenheit", "kW heater" and "TempF"."""
    bare = _BRACKETS.sub(lambda match: " " * len(match[0]), text)
    words = list(_WORD.finditer(bare))
    # The kWh of "kWh per m2" is no unit by itself, so longer runs of words come first and use their letters up.
    used: set[int] = set()
    for size in (3, 2, 1):
        for first, last in reversed(list(zip(words, words[size - 1 :], strict=False))):
            start = first.start()
            end = last.end()
            word = _unit_of_words(bare[start:end], size, is_first=first is words[0])
            if not word or start in used or is_condition(bare[:start]):
                continue
            used.update(range(start, end))
            stem = _without(text, start, end)
            place = Place.LAST if _STATISTIC.fullmatch(bare[end:]) else Place.INSIDE
            if not is_kept(word) and one_of_unit(word) is None:
                yield Heading(text, text, word, Verdict.UNKNOWN)
            elif (verdict := judge(word, stem, place)) < Verdict.NAME or place is Place.LAST:
                yield Heading(text, text, word, verdict, stem or text)
    if joined := re.fullmatch(r"((?i:\w*temp(?:erature?)?))(F|K|f)", text):
        yield Heading(text, text, joined[2], judge(joined[2], joined[1], Place.LAST), joined[1])


def _unit_of_words(words: str, count: int, is_first: bool) -> str:
    """Return the unit that one to three words spell, or nothing."""
    is_common = usual_spelling(words) is not None and not is_span(words)
    if count == 1:
        is_compound = looks_like_unit(words) and ("°" in words or one_of_unit(words) is not None)
        return words if is_common or words == "%" or (is_compound and not is_first) else ""
    if is_common and re.match(r"(?i)deg|grad|k?wh?[ _]m|m3[ _]h", words):
        return words
    quotient = _QUOTIENT.fullmatch(words)
    if quotient and len(quotient[1]) > 1 and usual_spelling(quotient[1]) in ("kW", "Wh", "kWh", "kJ", "MJ", "Btu"):
        below = (quotient[2] or quotient[3]).lower()
        # An energy is taken to be that of each row's interval anyway.
        return "" if _INTERVAL.fullmatch(below) else f"{usual_spelling(quotient[1])}/{below}"
    return ""


def _without(text: str, start: int, end: int) -> str:
    """Return a heading with a unit cut out of it."""
    before = text[:start].removesuffix(" in ").rstrip(" ,_:-")
    after = text[end:].lstrip(" ,_:-")
    return " ".join(f"{before} {after}".split())


def _is_one_of_a_series(reading: Heading, others: list[str]) -> bool:
    """Tell Temp_F beside Temp_E, T (C) beside T (B), or Q [min] beside Q [max], from a unit."""
    if reading.word in ("C", "F", "K", "c", "f", "k"):
        # V and W are units themselves.
        letters = "ABDEGHIJLMNOPQRSTUXYZ"
        neighbours = list(letters if reading.word.isupper() else letters.lower())
    else:
        neighbours = {"min": ["max", "avg", "mean"], "in": ["out"]}.get(reading.word, [])
    before, _, after = reading.text.rpartition(reading.word) if neighbours else ("", "", "")
    return any(f"{before}{neighbour}{after}" in others for neighbour in neighbours)


def _with_unit_from_elsewhere(heading: Heading, below: str, legend: list[str]) -> Heading:
    """Return a heading with the unit in the cell below it, or in a line such as "T2m: air temperature (°C)"."""
    if word := below.strip("[]() "):
        return heading._replace(word=word, verdict=judge(word, heading.name, Place.SQUARE))
    pattern = re.compile(rf"[#\s\d.]*{re.escape(heading.name)}(?:[:.]\s|\s\s|\t)(.*)\(([^()]+)\)\W*")
    for line in legend:
        match = pattern.fullmatch(line) if heading.name and heading.name in line else None
        if match and is_unit(match[2]) and not is_span(match[2]):
            return heading._replace(word=match[2], verdict=judge(match[2], match[1], Place.SET_OFF))
    return heading
