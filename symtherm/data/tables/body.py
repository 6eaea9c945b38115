"""The cells of a table's data, without the comments and repeated headers among them."""

import io
import re
import warnings

import numpy as np
import pandas as pd

from symtherm.data.tables.cells import decimal_marks, kind_of
from symtherm.data.tables.layout import Layout, is_comment, is_total
from symtherm.quantities import ModelError


def read_cells(content: bytes, layout: Layout, decimal: str | None) -> tuple[pd.DataFrame, str | None]:
    """Return the data by line number, and the decimal mark. Columns of plain numbers are floats already."""
    places = range(len(layout.kinds))
    numeric = [j for j in places if layout.kinds[j] in ("number", "empty")]
    marks = decimal_marks({row[j] for row in layout.rows for j in numeric if j < len(row)})
    decimal = decimal or (marks.pop() if len(marks) == 1 else None)
    start, end = 0, len(content)
    for _ in range(layout.skip):
        start = content.index(b"\n", start) + 1
    for _ in range(layout.footer):
        end = content.rindex(b"\n", 0, end)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("error", pd.errors.ParserWarning)
            cells = pd.read_csv(
                io.BytesIO(content[start:end]),
                sep=r"\s+" if layout.separator == " " else layout.separator,
                # Spare columns catch cells that the header has no name for.
                names=range(len(places) + 2),
                index_col=False,
                dtype={j: object for j in places if j not in numeric or decimal is None},
                decimal=decimal or ".",
                keep_default_na=False,
                na_values=[""],
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
            )
    except (ValueError, pd.errors.ParserWarning) as error:
        line = re.search(r"(?:line|row) (\d+)", str(error))
        where = f"Line {int(line[1]) + layout.skip}" if line else "A line"
        raise ModelError(f"{where} has more cells than the others, or a quote that is not closed.") from None
    cells.index = pd.RangeIndex(layout.skip + 1, layout.skip + 1 + len(cells))
    has_comments = any(content.find(mark, start, end) >= 0 for mark in (b"#", b"%", b"!", b"//"))
    values = cells[[j for j in places if layout.kinds[j] == "number"]]
    if has_comments or any(kind.kind not in "if" for kind in values.dtypes) or values.isna().any(axis=None):
        cells = _without_notes(cells.dropna(how="all"), layout)
    if cells.empty:
        raise ModelError("No rows of numbers were found.")
    if (spare := cells.iloc[:, -2].notna() | cells.iloc[:, -1].notna()).any():
        raise ModelError(f"Line {spare.idxmax()} has more cells than the others. Is a decimal comma among them?")
    if decimal is None:
        distinct = {str(cell) for j in numeric for cell in cells[j].dropna().unique()}
        if len(marks := decimal_marks(distinct)) == 1:
            decimal = marks.pop()
        elif not marks:
            # Only such numbers as 1.234 are left. The separator tells the country, and the other mark stays open.
            usual, other = ",." if layout.separator == ";" else ".,"
            decimal = None if any(other in cell and kind_of(cell) == "number" for cell in distinct) else usual
    return cells.iloc[:, :-2], decimal


def _without_notes(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Return the rows without comments, repeated headers and subtotals."""
    odd = np.zeros(len(cells), dtype=bool)
    for j in {0, layout.key}:
        if not pd.api.types.is_numeric_dtype(cells[j]):
            odd |= [not str(cell)[:1].isdigit() for cell in cells[j].tolist()]
    dropped = []
    for line, *row in cells[odd].itertuples():
        texts = ["" if cell != cell else str(cell).strip() for cell in row]
        repeats = any(texts[: len(each)] == each for each in (layout.names, layout.units))
        if is_comment(texts[0]) or repeats or not any(texts) or is_total(texts[layout.key]):
            dropped.append(line)
    return cells.drop(dropped) if dropped else cells
