"""How a table lies in its file: the separator, the header, and the line where the data start."""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import Any

from symtherm.data.files import MAX_BYTES, decode
from symtherm.data.tables.cells import kind_of
from symtherm.data.tables.headings import is_time, is_unit
from symtherm.quantities import ModelError, one_of

MAX_COLUMNS = 5000

_SAMPLE_LINES = 600
_COMMENTS = ("#", "//", "%", "!")


@dataclass
class Layout:
    """A table's shape, as its first lines show it."""

    separator: str
    #: How many lines come before the data.
    skip: int
    names: list[str]
    units: list[str]
    #: For each column "date", "clock", "number", "text" or "empty".
    kinds: list[str]
    rows: list[list[str]]


def table_text(content: bytes, name: object, sheet: str | None = None) -> str:
    """Return the text of a file, or of a workbook's sheet with tabs between the cells."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ModelError("This is an old .xls workbook, or a locked one. Save it as .xlsx or CSV.")
    if not content.startswith(b"PK\x03\x04"):
        return decode(content, name)
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_BYTES:
            raise ModelError(f"Unpacked, the workbook is larger than the limit of {MAX_BYTES / 1e6:g} MB.")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        if sheet is not None:
            one_of("sheet", sheet, book.sheetnames)
        text = io.StringIO()
        for page in book.worksheets if sheet is None else [book[sheet]]:
            page.reset_dimensions()
            rows = [list(map(_spelt, row)) for row in page.iter_rows(values_only=True)]
            if any(kind_of(cell) == "number" for row in rows for cell in row):
                width = max(2, *map(len, rows))
                lines = (row + [""] * (width - len(row)) for row in rows)
                csv.writer(text, delimiter="\t", lineterminator="\n").writerows(lines)
                break
    except ModelError:
        raise
    except Exception as error:  # A damaged workbook fails in zipfile, in the XML parser or in openpyxl.
        raise ModelError(f"This is not a workbook that can be read ({error}).") from None
    return text.getvalue()


def split_lines(lines: list[str], separator: str) -> list[list[str]]:
    """Return the stripped cells of each line."""
    if separator == " ":
        return [line.split() for line in lines]
    try:
        return [
            [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
            for line in lines
        ]
    except csv.Error as error:
        raise ModelError(f"This is not a table: {error}.") from None


def layout_of(text: str, separator: str | None) -> Layout:
    """Return the layout of a table, from its first lines."""
    lines = [line.rstrip("\n") for line in islice(io.StringIO(text[:4_000_000]), _SAMPLE_LINES)]
    separator = separator or _separator(lines)
    rows = split_lines(lines, separator)
    kinds = [list(map(kind_of, row)) for row in rows]
    likely = [k for k, row in enumerate(rows) if _has_values(kinds[k]) and not is_comment(row[0])]
    if not likely:
        raise ModelError("No rows of numbers were found. Is the file a table, and is its separator= unusual?")
    typical = likely[len(likely) // 3 :][:200]
    width = max(len(rows[k]) for k in typical)
    if width > MAX_COLUMNS:
        raise ModelError(f"The table has {width} columns; the limit is {MAX_COLUMNS}.")
    columns = [_usual([kinds[k][j] for k in typical if j < len(kinds[k])]) for j in range(width)]
    if "number" not in columns:
        raise ModelError("No column holds plain numbers. Put units and remarks in the header, not in the cells.")
    key = columns.index(next(kind for kind in ("date", "clock", "number") if kind in columns))
    filled = [k for k, row in enumerate(rows) if any(row)]

    def is_data(k: int) -> bool:
        found = kinds[k][key] if key < len(kinds[k]) else "empty"
        if is_comment(rows[k][0]) or (columns[key] != "number" and found != columns[key]):
            return False
        pairs = [pair for pair in zip(kinds[k], columns, strict=False) if pair[1] == "number"]
        return columns[key] != "number" or (found != "text" and pairs.count(("number", "number")) > len(pairs) / 3)

    def is_heading(k: int) -> bool:
        words = [kinds[k][j] == "text" for j, kind in enumerate(columns[: len(rows[k])]) if kind == "number"]
        return not is_data(k) and sum(words) > columns.count("number") / 2

    # Lines above a header may look like data, as "Logged on 01.02.2024" does.
    first = next((k for k in filled if is_data(k) and (kinds[k].count("number") or k >= typical[0])), typical[0])
    # A first row may have a time and no good value.
    for k in reversed([k for k in filled if k < first]):
        if len(rows[k]) < max(2, key + 1) or kinds[k][key] != columns[key] or is_comment(rows[k][0]):
            break
        first = k
    above = [k for k in filled if k < first and is_heading(k)]
    above = above or [k for k in filled if k < first][-1:] * (separator == "," and len(columns) > 2)
    above = [k for k in above if is_heading(k) or (kinds[k].count("text") == len(rows[k]) > 1)]
    later = [k for k in filled if first < k < typical[0] and is_heading(k) and not is_comment(rows[k][0])]
    if later and not (above and any(rows[k] == rows[later[0]] for k in above)):
        above, first = above + later, next(k for k in filled if k > later[-1] and (is_data(k) or k == typical[0]))
    plain = [k for k in above if not is_comment(rows[k][0]) or rows[k][0] == "#"]
    names, units = _header([rows[k] for k in filled if k < first and (k in (plain or above) or _is_units(rows[k]))])
    used = max(j for j, kind in enumerate(columns) if kind != "empty") + 1
    if names and len(names) == used - 1 and names[0] and not is_time(names[0]) and columns[0] == "date":
        names, units = ["", *names], ["", *units]
    if names and "number" in columns[len(names) :] and separator == ",":
        raise ModelError(
            f"The header has {len(names)} cells and the rows have {used}. If commas are both the separator and the "
            "decimal mark, save the file again with semicolons; for one column give separator=';'."
        )
    width = max(width, len(names))
    names, units, columns = (
        [*part, *[pad] * width][:width] for part, pad in ((names, ""), (units, ""), (columns, "empty"))
    )
    return Layout(separator, first, names, units, columns, [rows[k] for k in filled if k >= first and is_data(k)])


def is_comment(cell: str) -> bool:
    """Tell whether a line's first cell makes it a comment."""
    return cell.startswith(_COMMENTS) and kind_of(cell) != "empty"


def _separator(lines: list[str]) -> str:
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)):
        return stated[1]
    body = [line for line in lines if re.search(r"\d", line) and not is_comment(line.strip())]
    body = body[len(body) // 3 :][:100]
    # A comma may be a decimal mark, so it is the last choice.
    for mark in "\t;|,":
        rows = split_lines(body, mark)
        if sum(len(row) > 1 and _has_values(list(map(kind_of, row))) for row in rows) > len(body) / 2:
            return mark
    return " " if sum(len(line.split()) > 1 for line in body) > len(body) / 2 else ";"


def _has_values(kinds: list[str]) -> bool:
    return "number" in kinds or (len(kinds) > 1 and ("date" in kinds or "clock" in kinds))


def _usual(kinds: list[str]) -> str:
    counts = Counter(kind for kind in kinds if kind != "empty")
    return counts.most_common(1)[0][0] if counts else "empty"


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    return sum(is_unit(cell) for cell in cells) >= max(1, len(cells) / 2)


def _header(rows: list[list[str]]) -> tuple[list[str], list[str]]:
    """Return the names and the units, from the rows above the data that could be either."""
    if not rows:
        return [], []
    has_units = len(rows) > 1 and _is_units(rows[-1])
    names = list(rows[-1 - has_units])
    names[0] = names[0].lstrip("#/! ")
    while names and not names[-1]:
        names.pop()
    return names, rows[-1] if has_units else []


def _spelt(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        # A workbook stores days as floats, which leaves some microseconds of noise.
        return (value + datetime.timedelta(microseconds=500)).isoformat(" ", "milliseconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float):
        # A trailing zero shows that the point in 1.234 is a decimal point.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    return "" if value is None else " ".join(str(int(value) if isinstance(value, bool) else value).split())
