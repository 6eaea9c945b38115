"""Tables whose cells are what people have typed, such as answers. Nothing in them is converted, or run as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from symtherm.data.files import PathLike, as_path, decode, write_file
from symtherm.data.tables.cells import as_text
from symtherm.data.tables.workbook import is_workbook, typed_sheets
from symtherm.quantities import ModelError, one_of

#: A comma may be a decimal mark, so it is the last choice.
_SEPARATORS = "\t;|,"


def typed_rows(content: bytes, name: object, sheet: str | None) -> dict[str, list[list[str]]]:
    """Return each way to read a file as rows, for the caller to choose by the header that it expects.

    For a workbook those are its sheets, under "sheet " and their titles. For a text they are its separators.
    """
    if is_workbook(content):
        return {f"sheet {title}": rows for title, rows in typed_sheets(content, sheet).items()}
    text = decode(content, name, [])
    readings = {}
    for separator in _SEPARATORS:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            readings[separator] = [[cell.strip() for cell in row] for row in reader]
        except csv.Error as error:
            raise ModelError(f"This is not a table: {error}.") from None
    return readings


def write_cells(rows: Sequence[Sequence[Any]], path: PathLike, *, overwrite: bool) -> None:
    """Write rows of texts, numbers and None as a .csv or .xlsx file, in which each text stays text."""
    ending = as_path(path).suffix.lower()
    one_of("The ending of the file's name", ending, [".csv", ".xlsx"])
    rows = [[re.sub(r"[\x00-\x1f]", " ", cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    write_file(path, _workbook(rows) if ending == ".xlsx" else _csv(rows), overwrite=overwrite)


def _csv(rows: Sequence[Sequence[Any]]) -> str:
    def written(cell: Any) -> object:
        return as_text(cell) if isinstance(cell, str) else f"{cell:g}" if isinstance(cell, float) else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(written, row) for row in rows)
    # Without this mark, Excel would not take the file for UTF-8.
    return "\ufeff" + text.getvalue()


def _workbook(rows: Sequence[Sequence[Any]]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    page = book.worksheets[0]
    for row_number, row in enumerate(rows, 1):
        for column_number, value in enumerate(row, 1):
            cell = page.cell(row_number, column_number, value)
            if isinstance(value, str):
                # openpyxl would store a text that starts with = as a formula.
                cell.data_type = "s"
                cell.quotePrefix = as_text(value) != value
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
