"""What a cell of a table holds, and the numbers in a column, however they are spelt."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from symtherm.data.tables.stamps import plain_stamp
from symtherm.quantities import ModelError, listing, warn

_MISSING = "na n/a #n/a #nv nan null none - -- --- – — ? n.a. n.v. k.a. unavailable unknown missing nodata undefined"
#: What loggers and people write for "no value", in lower case.
MISSING = frozenset({"", "no data", "#div/0!", *_MISSING.split()})

_PLAIN = str.maketrans({"−": "-", "–": "-", "\xa0": None, "\u202f": None, " ": None, "'": None, "’": None})
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_MONTH = r"[^\W\d]{3,9}\.?"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.]) ?\d\d?\1 ?(?:\d{{4}}|\d\d)"
    rf"|\d\d?\.?[- ]{_MONTH}[-, ]+\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})(?:$|[T, t_]+\d)"
    # Without a year, only a time of day tells a date from a fraction.
    rf"|(?:\d\d?[-/.]\d\d?\.?|{_MONTH} \d\d?|\d\d?\.?[- ]{_MONTH}),? +\d\d?:\d\d|\d\d\.\d\d\.$"
)
_UNIT = re.compile(
    r"(?<=\d)\s*([°º] ?[CF]|[℃℉CFK]|[kM]?Wh?|Wh?/m[²2]|%(?: ?[rR][HF])?|ppm|hPa|mbar|m/s|km/h|mph|m[³3]/h|l/min)$"
)
_CLOCK = re.compile(r"\d+:\d\d")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
#: Codes for "no value", and the range that all other values must lie in for them to be taken so.
_CODES = (
    ((-999, -9999, -99999, -999.9, -9999.9, -999.99, -6999, -7999, -32768), -300, np.inf),
    ((-99, -99.9, -99.99, -127, 999.9, 9999, 9999.9, 32767, 65535), -50, 110),
)


def kind_of(cell: str) -> str:
    """Return "empty", "date", "clock", "number" or "text"."""
    text = cell.strip()
    if text.lower() in MISSING:
        return "empty"
    if _DATE.match(plain_stamp(text)):
        return "date"
    if _CLOCK.match(text):
        return "clock"
    return "number" if _NUMBER.fullmatch(_bare(text)) else "text"


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that some cell can only mean as its decimal mark. 1.234 proves nothing."""
    marks = set()
    for cell in cells:
        text = _bare(cell)
        last = max(text.rfind("."), text.rfind(","))
        if last >= 0 and _NUMBER.fullmatch(text) and not _GROUPED[text[last]].fullmatch(text):
            marks.add(text[last])
    return marks


def number(cell: str, decimal: str | None) -> float:
    """Return a cell's number, or nan if it is empty. With no ``decimal`` mark known, the cell must show its own."""
    text = _bare(cell)
    if text.lower() in MISSING:
        return np.nan
    if not _NUMBER.fullmatch(text):
        raise ModelError(f"'{cell.strip()[:40]}' is not a number. Correct it, or leave the cell empty")
    if "." in text or "," in text:
        mark = next(iter(decimal_marks([text])), decimal)
        if mark is None:
            raise ModelError(f"'{cell.strip()}' may have a decimal mark or a thousands mark. Give decimal='.' or ','")
        other = "." if mark == "," else ","
        whole = text.split(mark)[0]
        if text.count(mark) > 1 or (other in text and not _GROUPED[other].fullmatch(whole)):
            raise ModelError(f"'{cell.strip()}' is not a number with the decimal mark '{mark}'. Correct it")
        text = text.replace(other, "").replace(mark, ".")
    return float(text)


def numbers(column: pd.Series, decimal: str | None, name: str) -> np.ndarray:
    """Return a column of text as floats; words are gaps. Its index holds the line of each cell."""
    codes, distinct = pd.factorize(column)
    found, words = np.full(len(distinct) + 1, np.nan), []
    for k, cell in enumerate(map(str, distinct)):
        if kind_of(cell) == "text" and not re.search(r"\d", cell):
            words.append(cell.strip()[:20])
            continue
        try:
            found[k] = number(cell, decimal)
        except ModelError as error:
            raise ModelError(f"Line {column.index[np.argmax(codes == k)]}, column '{name}': {error}.") from None
    if words:
        warn(f"The column '{name}' holds {listing(words, 3)} in place of a number. That counts as a gap.")
    return found[codes]


def usual_kind(kinds: Iterable[str]) -> str:
    """Return the kind of a column, from those of its cells."""
    counts = Counter(kind for kind in kinds if kind != "empty")
    return counts.most_common(1)[0][0] if counts else "empty"


def without_codes(values: np.ndarray, name: str, notes: list[str]) -> np.ndarray:
    """Return a column in which codes such as -999 are gaps, unless other values are near them."""
    if not ((values <= -99) | (values >= 999)).any():
        return values
    values = np.where(np.isinf(values), np.nan, values)
    rest = values[~np.isin(values, [code for codes, _, _ in _CODES for code in codes])]
    for codes, low, high in _CODES:
        is_code = np.isin(values, codes)
        stand_apart = not ((rest < low) | (rest > high)).any() and (len(rest) or high == np.inf)
        if is_code.any() and stand_apart:
            found = listing(f"{code:g}" for code in np.unique(values[is_code]))
            notes.append(f"In '{name}', {found} is taken as a code for no value. To overrule that, give missing=.")
            values = np.where(is_code, np.nan, values)
    return values


def typed_unit(column: pd.Series, name: str) -> str:
    """Return the unit that stands after the numbers in a column's cells, if any."""
    found = {match[1] for cell in column.dropna().unique() if (match := _UNIT.search(str(cell).strip()))}
    if len(found) > 1:
        raise ModelError(f"The column '{name}' mixes the units {listing(sorted(found))}. Use one.")
    return "".join(found)


def as_text(name: object) -> str:
    """Return a name that a spreadsheet shows as text and does not run as a formula."""
    return f"'{name}" if str(name).lstrip().startswith(("=", "+", "-", "@")) else str(name)


def _bare(cell: str) -> str:
    text = _UNIT.sub("", cell.strip())
    # Accounts write -1.5 as (1.5) or as 1.5-.
    if negative := re.fullmatch(r"\((\d[\d., ]*)\)|(\d[\d., ]*)[-−]", text):
        text = f"-{(negative[1] or negative[2]).strip()}"
    # Spaces and apostrophes group thousands, but "1 2" is not twelve.
    return text if re.search(r"\d[ '’\xa0\u202f]+(?!\d{3}(?!\d))\d", text) else text.translate(_PLAIN)
