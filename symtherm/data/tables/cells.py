"""What a cell of a table holds, and the numbers in a column, however they are spelt."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from symtherm.quantities import ModelError, listing

#: What loggers and people write for "no value", in lower case.
MISSING = frozenset({"", "na", "n/a", "#n/a", "#nv", "nan", "null", "none", "-", "--", "---", "–", "—", "?", "n.a."})

_PLAIN = str.maketrans({"−": "-", "–": "-", "\xa0": None, "\u202f": None, " ": None, "'": None, "’": None})
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_MONTH = r"[^\W\d]{3,9}\.?"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.]) ?\d\d?\1 ?(?:\d{{4}}|\d\d)"
    rf"|\d\d?\.?[- ]{_MONTH}[-, ]+\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})(?:$|[T, t]+\d)"
)
_UNIT = re.compile(r"(?<=\d)\s*(°[CF]|K|k?Wh?|W/m[²2]|%)$")
_CLOCK = re.compile(r"\d+:\d\d")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


def kind_of(cell: str) -> str:
    """Return "empty", "date", "clock", "number" or "text"."""
    text = cell.strip()
    if text.lower() in MISSING:
        return "empty"
    if _DATE.match(text):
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
    """Return a column of text as floats. Its index holds the line of each cell."""
    codes, distinct = pd.factorize(column)
    found = np.full(len(distinct) + 1, np.nan)
    for k, cell in enumerate(distinct):
        try:
            found[k] = number(str(cell), decimal)
        except ModelError as error:
            raise ModelError(f"Line {column.index[np.argmax(codes == k)]}, column '{name}': {error}.") from None
    return found[codes]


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
    # Spaces and apostrophes group thousands, but "1 2" is not twelve.
    return text if re.search(r"\d[ '’\xa0\u202f]+(?!\d{3}(?!\d))\d", text) else text.translate(_PLAIN)
