"""Tables of measurements, as loggers, spreadsheets and people write them."""

import numpy as np
import pandas as pd

from symtherm.data.files import PathLike, read_bytes
from symtherm.data.tables.body import read_cells
from symtherm.data.tables.cells import MISSING, kind_of, numbers, typed_unit, usual_kind, without_codes
from symtherm.data.tables.column_units import in_si, with_mean_powers
from symtherm.data.tables.gaps import MAX_ROWS, with_gaps_handled
from symtherm.data.tables.headings import Heading, read_headings
from symtherm.data.tables.layout import Layout, layout_of
from symtherm.data.tables.long_tables import by_sensor, with_switches, without_events
from symtherm.data.tables.row_order import in_order
from symtherm.data.tables.time_columns import Columns, stated_offset, time_index
from symtherm.data.tables.workbook import table_text
from symtherm.quantities import ModelError, one_of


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
    date_format: str | None = None,
    header: bool | None = None,
) -> pd.DataFrame:
    """Return a CSV, TSV or xlsx table in SI and °C, indexed by dates or by elapsed seconds.

    The arguments are needed only where a message asks for one. ``attrs["notes"]`` says what was decided.

    time, separator, decimal, dayfirst, sheet
        The name of the time column; the marks between cells and before decimals; the order in 01/02/2024.
    date_format, header
        The dates outright, in the codes of strftime, such as "%y.%m.%d"; whether a first row of numbers is the header.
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
    if date_format is not None and (not isinstance(date_format, str) or "%" not in date_format):
        raise ModelError(f"The date_format is written as in '%d.%m.%Y %H:%M', not {date_format!r}.")
    content, notes = read_bytes(path), list[str]()
    try:
        text = table_text(content, path, sheet, notes)
        if len(text) > 2 * MAX_ROWS and text.count("\n") > MAX_ROWS:
            raise ModelError(f"The table has more than the limit of {MAX_ROWS:,} rows.")
        layout = layout_of(text, separator, header, date_format, notes)
        content = text.encode(errors="replace")
        del text
        cells, decimal = read_cells(content, layout, decimal)
        del content
        columns, headings = _columns(cells, layout, decimal)
        index = time_index(columns, time, dayfirst, date_format, notes)
        if not columns.values:
            raise ModelError("The table has times, but no column of values.")
        offset = stated_offset([layout.names[j] for name, (j, _) in headings.items() if name not in columns.values])
        units = {name: unit for name, unit in columns.units.items() if name in columns.values}
        tables = by_sensor(without_events(pd.DataFrame(columns.values, index=index), notes), units, notes)
        tables = in_order(tables, timezone, offset, notes)
        table = _in_si(tables, units, {name: each for name, (_, each) in headings.items()}, stamps == "end", notes)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    if decimal == ",":
        notes.append("The decimal mark is a comma.")
    if offset is not None and isinstance(table.index, pd.DatetimeIndex) and table.index.tz is None:
        table.attrs["utc_offset"] = offset
        notes.append(f"The file's clock is UTC{offset / 3600:+g}.")
    table.attrs["notes"] = list(dict.fromkeys(notes))
    return with_gaps_handled(table, fill, table.select_dtypes("number").columns, path)


def _columns(
    cells: pd.DataFrame, layout: Layout, decimal: str | None
) -> tuple[Columns, dict[str, tuple[int, Heading]]]:
    """Return the columns by name, with numbers as floats; and the place and the heading of each."""
    found, headings = Columns({}, {}, {}, cells.index), {}
    for j, heading in enumerate(read_headings(layout.names, layout.units, layout.legend)):
        column, kind = with_switches(cells[j], heading.name), layout.kinds[j]
        is_numeric = column.dtype.kind in "if"
        if not heading.name and (
            column.isna().all() or (j == 0 and kind == "number" and any(layout.names) and _counts(column))
        ):
            continue
        name = heading.name or f"column_{j + 1}"
        if name in headings:
            raise ModelError(f"Two columns are called '{name}'. Rename one.")
        headings[name] = j, heading
        if not is_numeric and (kind == "empty" or (kind == "text" and column is not cells[j])):
            # The first rows have not shown what it holds.
            kind = usual_kind(kind_of(str(cell)) for cell in column.dropna().unique()[:1000])
        if kind in ("date", "clock"):
            found.stamped[name], found.values[name] = kind, column.to_numpy()
        elif kind == "text":
            found.values[name] = column.where(~column.astype(str).str.strip().str.lower().isin(MISSING)).to_numpy(
                object
            )
        else:
            values = column.to_numpy(float) if is_numeric else numbers(column, decimal, name)
            found.values[name] = without_codes(values)
            found.units[name] = heading.unit if is_numeric else typed_unit(column, name) or heading.unit
    return found, headings


def _in_si(
    tables: list[pd.DataFrame], written: dict[str, str], headings: dict[str, Heading], at_end: bool, notes: list[str]
) -> pd.DataFrame:
    """Return the sensors' tables as one, in SI, indexed by the start of each interval."""
    units, renamed, parts = {}, dict[str, str](), []
    for table in tables:
        raw = {name: table[name].to_numpy() for name in table if written.get(name) or table[name].dtype.kind == "f"}
        for name, values in raw.items():
            converted, units[name] = in_si(values, written.get(name, ""), name, notes)
            if converted is not values:
                table[name] = converted
        table = with_mean_powers(table, units, at_end, notes)
        for name, values in raw.items():
            stem = headings[name].stem if name in headings else ""
            is_free = stem and stem not in table and stem not in renamed.values()
            if is_free and not np.array_equal(values, table[name], equal_nan=True):
                # The old name would now lie. A network may count on one such as Q_kW, so that column stays too.
                renamed[name], units[stem] = stem, units.pop(name)
                table = table.rename(columns={name: stem})
                notes.append(f"'{name}' is called '{stem}'.")
                if name.isidentifier() and units[stem] not in ("°C", "K"):
                    table[name], units[name] = values, written[name]
        if at_end and len(table) > 1:
            first = table.index[:1] - (table.index[1] - table.index[0])
            table.index = first.append(table.index[:-1]).rename(table.index.name)
        parts.append(table)
    table = parts[0] if len(parts) == 1 else pd.concat(parts, axis=1, sort=True)
    table.attrs = {"units": {name: unit for name, unit in units.items() if unit}, "renamed": renamed}
    return table


def _counts(column: pd.Series) -> bool:
    return bool((pd.to_numeric(column, errors="coerce").diff().iloc[1:] == 1).all())
