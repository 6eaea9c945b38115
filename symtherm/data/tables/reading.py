"""Tables of measurements, as loggers, spreadsheets and people write them."""

import io
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from symtherm.data.files import PathLike, read_bytes
from symtherm.data.tables import dates
from symtherm.data.tables.cells import MISSING, decimal_marks, kind_of, numbers, typed_unit
from symtherm.data.tables.gaps import MAX_ROWS, with_gaps_handled
from symtherm.data.tables.headings import in_si, name_and_unit
from symtherm.data.tables.layout import Layout, is_comment, layout_of, table_text
from symtherm.data.tables.time_columns import time_index
from symtherm.quantities import ModelError, one_of, warn


def read_table(
    path: PathLike,
    *,
    time: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    stamps: str = "start",
    sheet: str | None = None,
    fill: str | None = None,
) -> pd.DataFrame:
    """Return a CSV, TSV or xlsx table in SI and °C, indexed by dates or by elapsed seconds.

    The arguments are needed only where a message asks for one.

    time, separator, decimal, dayfirst, sheet
        The name of the time column; the marks between cells and before decimals; the order in 01/02/2024.
    timezone
        The zone of the clock, such as "Europe/Berlin".
    stamps
        "end" if each time marks the end of its interval. The index then moves to the start.
    fill
        "linear" or "previous" fills gaps. Else they stay, and a warning and ``attrs["gaps"]`` name them.

    >>> _ = open("log.csv", "w").write("Zeit;Q [kW]\\n24.12.2025 18:00;1,5\\n24.12.2025 19:00;2\\n")
    >>> read_table("log.csv")["Q"].tolist()
    [1500.0, 2000.0]
    """
    one_of("stamps", stamps, ["start", "end"])
    if decimal is not None:
        one_of("decimal", decimal, [".", ","])
    if separator is not None and (not isinstance(separator, str) or len(separator) != 1):
        raise ModelError(f"The separator is one character, such as ';' or '\\t', not {separator!r}.")
    content = read_bytes(path)
    try:
        text = table_text(content, path, sheet)
        if text.count("\n") > MAX_ROWS:
            raise ModelError(f"The table has more than the limit of {MAX_ROWS:,} rows.")
        layout = layout_of(text, separator)
        content = text.encode()
        del text
        cells, decimal = _cells(content, layout, decimal)
        del content
        table = _in_order(_timed(cells, layout, decimal, time, dayfirst), timezone)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    if stamps == "end" and len(table) > 1:
        first = table.index[:1] - (table.index[1] - table.index[0])
        table.index = first.append(table.index[:-1]).rename(table.index.name)
    return with_gaps_handled(table, fill, table.select_dtypes("number").columns, path)


def _cells(content: bytes, layout: Layout, decimal: str | None) -> tuple[pd.DataFrame, str | None]:
    """Return the data by line number, and the decimal mark. Columns of plain numbers are floats already."""
    places = range(len(layout.kinds))
    numeric = [j for j in places if layout.kinds[j] in ("number", "empty")]
    marks = decimal_marks(row[j] for row in layout.rows for j in numeric if j < len(row))
    decimal = decimal or (marks.pop() if len(marks) == 1 else None)
    start = 0
    for _ in range(layout.skip):
        start = content.index(b"\n", start) + 1
    stream = io.BytesIO(content)
    stream.seek(start)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            cells = pd.read_csv(
                stream,
                sep=r"\s+" if layout.separator == " " else layout.separator,
                # Spare columns catch cells that the header has no name for.
                names=range(len(places) + 2),
                dtype={j: object for j in places if j not in numeric or decimal is None},
                decimal=decimal or ".",
                keep_default_na=False,
                na_values=[""],
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
            )
    except pd.errors.ParserError as error:
        line = re.search(r"(?:line|row) (\d+)", str(error))
        where = f"Line {int(line[1]) + layout.skip}" if line else "A line"
        raise ModelError(f"{where} has more cells than the others, or a quote that is not closed.") from None
    cells.index = pd.RangeIndex(layout.skip + 1, layout.skip + 1 + len(cells))
    cells = _without_notes(cells.dropna(how="all"), layout)
    if (spare := cells.iloc[:, -2:].notna().any(axis=1)).any():
        raise ModelError(f"Line {spare.idxmax()} has more cells than the others. Is a decimal comma among them?")
    if decimal is None:
        marks = decimal_marks(str(cell) for j in numeric for cell in cells[j].dropna().unique())
        if len(marks) == 1:
            decimal = marks.pop()
        elif not marks:
            # Only such numbers as 1.234 are left. The separator tells the country, and the other mark stays open.
            usual = "," if layout.separator == ";" else "."
            other = any(("." if usual == "," else ",") in str(c) for j in numeric for c in cells[j].dropna().unique())
            decimal = None if other else usual
    return cells.iloc[:, :-2], decimal


def _without_notes(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Return the rows without comments, repeated headers, and lines of text at the end."""
    key = layout.kinds.index(next(kind for kind in ("date", "clock", "number") if kind in layout.kinds))
    if pd.api.types.is_numeric_dtype(cells[key]) and (key == 0 or pd.api.types.is_numeric_dtype(cells[0])):
        return cells
    odd = np.zeros(len(cells), dtype=bool)
    for j in {0, key}:
        odd |= [not str(cell)[:1].isdigit() for cell in cells[j].tolist()]
    last = np.flatnonzero(~odd)[-1] if not odd.all() else len(cells)
    dropped = []
    for place, (line, *row) in zip(np.flatnonzero(odd), cells[odd].itertuples(), strict=True):
        texts = ["" if cell != cell else str(cell).strip() for cell in row]
        repeats = any(texts[: len(each)] == each for each in (layout.names, layout.units))
        if is_comment(texts[0]) or repeats or not any(texts):
            dropped.append(line)
        elif (
            place > last and kind_of(texts[key]) in ("text", "empty") and (layout.kinds[key] != "number" or texts[key])
        ):
            dropped.append(line)
            warn(f"Line {line}, '{' '.join(texts).strip()[:40]}', is a footer and is left out.")
    return cells.drop(dropped) if dropped else cells


def _timed(
    cells: pd.DataFrame, layout: Layout, decimal: str | None, time: str | None, dayfirst: bool | None
) -> pd.DataFrame:
    """Return the named columns in SI, indexed by time."""
    columns: dict[str, Any] = {}
    units, stamped = {}, {}
    for j, (heading, below, kind) in enumerate(zip(layout.names, layout.units, layout.kinds, strict=True)):
        name, unit = name_and_unit(heading, below)
        if sum(other.startswith(f"{name} (") for other in layout.names) > 1:
            # The brackets tell columns apart, as in T (S) and T (W).
            name, unit = heading, ""
        column = cells[j]
        if not name and (
            column.isna().all() or (j == 0 and kind == "number" and any(layout.names) and _counts(column))
        ):
            continue
        name = name or f"column_{j + 1}"
        if name in columns:
            raise ModelError(f"Two columns are called '{name}'. Rename one.")
        if kind in ("date", "clock"):
            stamped[name], columns[name] = kind, column.to_numpy()
        elif kind == "text":
            columns[name] = column.map(lambda cell: np.nan if str(cell).strip().lower() in MISSING else cell).to_numpy()
        else:
            values = column.to_numpy(float) if pd.api.types.is_numeric_dtype(column) else numbers(column, decimal, name)
            unit = unit if pd.api.types.is_numeric_dtype(column) else typed_unit(column, name) or unit
            columns[name], units[name] = in_si(_without_codes(values), unit, name)
    index = time_index(columns, units, stamped, cells.index, time, dayfirst)
    if not columns:
        raise ModelError("The table has times, but no column of values.")
    table = pd.DataFrame(columns, index=index)
    table.attrs["units"] = {name: unit for name, unit in units.items() if unit and name in columns}
    return table


def _in_order(table: pd.DataFrame, timezone: str | None) -> pd.DataFrame:
    if len(table) > 1 and np.mean(table.index[1:] < table.index[:-1]) > 0.9:
        table = table.iloc[::-1]
    if isinstance(table.index, pd.DatetimeIndex):
        table.index = dates.on_one_clock(table.index, timezone)
    if not table.index.is_monotonic_increasing:
        if not isinstance(table.index, pd.DatetimeIndex):
            raise ModelError(f"The time goes back after {table.index[np.argmax(np.diff(table.index) < 0)]:g} s.")
        table = table.sort_index(kind="stable")
    if not table.index.is_unique:
        table = table[~table.reset_index(names="`time").duplicated().to_numpy()]
        if not table.index.is_unique:
            raise ModelError(
                f"The time {table.index[table.index.duplicated()][0]} comes twice with different values. "
                "Remove one row, or give timezone= if summer time ended."
            )
    return table


def _counts(column: pd.Series) -> bool:
    return bool((pd.to_numeric(column, errors="coerce").diff().iloc[1:] == 1).all())


def _without_codes(values: np.ndarray) -> np.ndarray:
    """Return a column in which -999 and -9999 are gaps, unless other values are near them."""
    coded = np.isin(values, (-999, -9999, -999.9, -9999.9)) | np.isinf(values)
    return np.where(coded, np.nan, values) if coded.any() and not (values[~coded] < -300).any() else values
