"""A file as the text of a table. Of a workbook, that is the sheet with the data."""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable
from typing import Any

from symtherm.data.files import MAX_BYTES, decode
from symtherm.data.tables.cells import kind_of
from symtherm.data.tables.units import is_time
from symtherm.quantities import ModelError, listing, one_of, warn

_Rows = list[list[str]]


def table_text(content: bytes, name: object, sheet: str | None = None, notes: list[str] | None = None) -> str:
    """Return the text of a file, or of a workbook's sheet with tabs between the cells.

    A reader that keeps ``notes`` lets the code page be guessed.
    """
    if not is_workbook(content):
        return decode(content, name, notes)
    sheets = {}
    for title, values in _sheets(content, sheet, _spelt).items():
        if any(kind_of(cell) == "number" for row in values for cell in row):
            sheets[title] = values
    if not sheets:
        return ""
    sizes = {title: _size(rows) for title, rows in sheets.items()}
    # A cover sheet has a few numbers, but no series of them.
    tables = [title for title, size in sizes.items() if size >= max(max(sizes.values()) / 50, 2)] or list(sheets)[:1]
    tables = [title for title in tables if _has_times(sheets[title])] or tables
    if len(tables) > 1:
        warn(f"The workbook has the tables {listing(tables)}. The first is read; choose another with sheet=.")
    if notes is not None:
        notes.append(f"The sheet '{tables[0]}' is read.")
    rows, text = sheets[tables[0]], io.StringIO()
    width = max(2, *map(len, rows))
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def is_workbook(content: bytes) -> bool:
    """Tell an xlsx file from a text, and refuse an older workbook."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ModelError("This is an old .xls workbook, or a locked one. Save it as .xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def typed_sheets(content: bytes, sheet: str | None) -> dict[str, _Rows]:
    """Return the cells of a workbook's sheets as text. A formula that was never worked out stands as it was typed."""
    results = _sheets(content, sheet, _as_typed)
    formulas = _sheets(content, sheet, _as_typed, with_formulas=True)
    for title, rows in results.items():
        for row, typed in zip(rows, formulas[title], strict=True):
            row[:] = [result or formula for result, formula in zip(row, typed, strict=True)]
    return results


def _sheets(
    content: bytes, sheet: str | None, spelt: Callable[[Any, datetime.datetime], str], with_formulas: bool = False
) -> dict[str, _Rows]:
    """Return the sheet that is asked for, or else each visible one."""
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_BYTES:
            raise ModelError(f"Unpacked, the workbook is larger than the limit of {MAX_BYTES / 1e6:g} MB.")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not with_formulas)
        if sheet is not None:
            one_of("sheet", sheet, book.sheetnames)
        found = {}
        for page in book.worksheets:
            if page.title == sheet or (sheet is None and page.sheet_state == "visible"):
                page.reset_dimensions()
                rows = page.iter_rows(values_only=True)
                found[page.title] = [[spelt(cell, book.epoch) for cell in row] for row in rows]
    except ModelError:
        raise
    except Exception as error:  # A damaged workbook fails in zipfile, in the XML parser or in openpyxl.
        raise ModelError(f"This is not a workbook that can be read ({error}).") from None
    return found


def _size(rows: _Rows) -> int:
    """Return how many of the first rows hold values that are not a label's number."""
    kinds = ([kind for kind in map(kind_of, row) if kind != "empty"] for row in rows[:1000])
    return sum("number" in row and (row[0] != "text" or len(row) - row.count("text") > 1) for row in kinds)


def _has_times(rows: _Rows) -> bool:
    places = Counter(j for row in rows[:200] for j, cell in enumerate(row) if kind_of(cell) in ("date", "clock"))
    named = any(is_time(cell.split("[")[0].split("(")[0].strip()) or cell == "t" for row in rows[:30] for cell in row)
    return max(places.values(), default=0) > 2 or named


def _as_typed(value: Any, epoch: datetime.datetime) -> str:
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()!r} s"
    if isinstance(value, float):
        return _spelt(value, epoch)
    return "" if value is None else str(value).strip()


def _spelt(value: Any, epoch: datetime.datetime) -> str:
    if isinstance(value, datetime.datetime) and value.year <= epoch.year + 1:
        from openpyxl.utils.datetime import to_excel

        # Times of day that were filled down past midnight come as dates in the workbook's first year.
        value = datetime.timedelta(seconds=round(86400 * to_excel(value, epoch), 3))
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
