"""Tables of measurements, as loggers, spreadsheets and people write them."""

from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Literal

import numpy as np
import pandas as pd

from symtherm.data.files import PathLike, read_bytes
from symtherm.data.tables.body import read_cells
from symtherm.data.tables.cells import without_codes
from symtherm.data.tables.columns import named_headings, read_columns, settled_headings
from symtherm.data.tables.gaps import MAX_ROWS, with_gaps_handled
from symtherm.data.tables.layout import layout_of, with_a_line_for_each_row
from symtherm.data.tables.long_tables import by_sensor, sensor_columns, without_events
from symtherm.data.tables.row_order import in_order
from symtherm.data.tables.time_columns import stated_offset, time_index
from symtherm.data.tables.units import (
    Heading,
    Verdict,
    checked_units,
    in_si,
    with_mean_powers,
)
from symtherm.data.tables.workbook import table_text
from symtherm.quantities import ModelError, listing, one_of


def read_table(
    path: PathLike,
    *,
    time: str | Literal[False] | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    stamps: str = "start",
    sheet: str | None = None,
    fill: str | None = None,
    date_format: str | None = None,
    header: bool | None = None,
    units: Mapping[str, str | None] | bool | None = None,
    sensors: str | Sequence[str] | Literal[False] | None = None,
    to_power: str | Sequence[str] | bool | None = None,
    missing: float | Sequence[float] | Literal[False] | None = None,
    summer_time: bool = True,
) -> pd.DataFrame:
    """Return a CSV, TSV or xlsx table in SI and °C, indexed by dates or by elapsed seconds.

    The arguments are needed only where a message asks for one, or a guess is wrong. ``attrs["notes"]`` says what was
    decided.

    time
        The name of the time column. With False the rows are counted, and stay in the file's order.
    separator, decimal, dayfirst, sheet
        The marks between cells and before decimals; the order in 01/02/2024; the sheet of a workbook.
    date_format, header
        The dates outright, in the codes of strftime, such as "%y.%m.%d"; whether a first row of numbers is the header.
    timezone
        The zone of the clock, such as "Europe/Berlin".
    stamps
        "end" if each time marks the end of its interval. The index then moves to the start.
    fill
        "linear" or "previous" fills gaps. Else they stay, and a warning and ``attrs["gaps"]`` name them.
    units
        The units that columns are written in, as in ``{"Q_h": "kW", "Temp_F": None}``. None leaves a column's heading
        and numbers as written, and ``units=False`` leaves them all.
    sensors
        The column, or columns, with the name of each row's sensor; False if there is none.
    to_power
        Whether energies are those of each interval, and become mean powers; or the columns that do. Others stay in J.
    missing
        The numbers that stand for no value, such as ``[-999, 85]``; False if there are none.
    summer_time
        False if the clock never changes, so that a jump of an hour is a gap.

    >>> _ = open("log.csv", "w").write("Zeit;Q [kW]\\n24.12.2025 18:00;1,5\\n24.12.2025 19:00;2\\n")
    >>> read_table("log.csv")["Q"].tolist()
    [1500.0, 2000.0]
    """
    one_of("stamps", stamps, ["start", "end"])
    if decimal is not None:
        one_of("decimal", decimal, [".", ","])
    _check_arguments(separator, date_format, summer_time, timezone)
    stated_units = checked_units(units)
    codes = _checked_codes(missing)
    content = read_bytes(path)
    notes: list[str] = []
    try:
        text = table_text(content, path, sheet, notes)
        if len(text) > 2 * MAX_ROWS and text.count("\n") > MAX_ROWS:
            raise ModelError(f"The table has more than the limit of {MAX_ROWS:,} rows.")
        text = with_a_line_for_each_row(text)
        layout = layout_of(text, separator, header, date_format, notes)
        content = text.encode(errors="replace")
        del text
        cells, decimal = read_cells(content, layout, decimal)
        del content

        headings = named_headings(cells, layout)
        given = {_name_of(key, headings): unit for key, unit in stated_units.items()}
        columns = read_columns(cells, layout, decimal, headings, given, units is False)
        if codes is None:
            for name in columns.units:
                columns.values[name] = without_codes(columns.values[name], name, notes)
        time_column = _name_of(time, headings) if isinstance(time, str) else time
        index = time_index(columns, time_column, dayfirst, date_format, notes)
        if not columns.values:
            raise ModelError("The table has times, but no column of values.")
        offset = stated_offset([heading.text for name, heading in headings.items() if name not in columns.values])

        table = pd.DataFrame(columns.values, index=index)
        if codes is not None:
            # The times are out by now, so that missing=0 spares t = 0.
            table = table.mask(table.isin([*codes, np.inf, -np.inf]))
        if units is False:
            given = dict.fromkeys(table.select_dtypes("number"), "")
        settled = settled_headings(table, headings, given, notes)
        table.columns = pd.Index(list(settled))
        if time is not False:
            table = without_events(table, notes)

        if sensors is None:
            keys = sensor_columns(table, columns.stamped, notes)
        else:
            keys = _chosen("sensors", sensors, settled, list(table))
        written = {name: heading.unit for name, heading in settled.items()}
        # What is given for no column of the file is meant for a sensor.
        by_label = {name: unit for name, unit in given.items() if name not in headings}
        fixed = [name for name, heading in settled.items() if heading.verdict is Verdict.GIVEN] + list(by_label)
        tables = by_sensor(table, keys, written, fixed, notes)
        names = [name for part in tables for name in part]
        for label in by_label:
            one_of("A column in units", label, names)
        written |= by_label

        if to_power is not None and not isinstance(to_power, bool):
            to_power = _chosen("to_power", to_power, settled, names)
        tables = in_order(tables, timezone, offset, summer_time, notes)
        table = _in_si(tables, written, fixed, settled, to_power, stamps == "end", notes)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    if decimal == ",":
        notes.append("The decimal mark is a comma. If not, give decimal='.'.")
    if offset is not None and isinstance(table.index, pd.DatetimeIndex) and table.index.tz is None:
        table.attrs["utc_offset"] = offset
        notes.append(f"The file's clock is UTC{offset / 3600:+g}.")
    # A column for flags or notes is often empty. One with a unit is a sensor that has failed.
    blank = [name for name in columns.blank if name in table and not written.get(name)]
    if blank:
        notes.append(f"Nothing stands under {listing(blank)}.")
    table.attrs["notes"] = list(dict.fromkeys(notes))
    watched = [name for name in table.select_dtypes("number") if name not in blank]
    return with_gaps_handled(table, fill, watched, path)


def _check_arguments(separator: object, date_format: object, summer_time: object, timezone: str | None) -> None:
    if separator is not None and (not isinstance(separator, str) or len(separator) != 1):
        raise ModelError(f"The separator is one character, such as ';' or '\\t', not {separator!r}.")
    if date_format is not None and (not isinstance(date_format, str) or "%" not in date_format):
        raise ModelError(f"The date_format is written as in '%d.%m.%Y %H:%M', not {date_format!r}.")
    if not isinstance(summer_time, bool):
        raise ModelError(f"summer_time is True or False, not {summer_time!r}. For a zone, give timezone=.")
    if not summer_time and timezone is not None:
        raise ModelError("A timezone has its own rule for summer time. Give timezone= or summer_time=False, not both.")


def _checked_codes(missing: object) -> list[float] | None:
    """Return the numbers that stand for no value, or None if they are to be guessed."""
    if missing is None:
        return None
    if missing is False:
        return []
    codes = list(missing) if isinstance(missing, list | tuple | set | np.ndarray) else [missing]
    if not all(isinstance(code, Real) and not isinstance(code, bool) for code in codes):
        raise ModelError(
            f"missing takes numbers, as in missing=[-999], or False; not {missing!r}. Words are always gaps."
        )
    return np.array(codes, dtype=float).tolist()


def _name_of(key: str, headings: Mapping[str, Heading]) -> str:
    """Return the name of the column that a user calls by its heading, with or without the unit."""
    if key in headings:
        return key
    spaced = " ".join(key.split())
    found = [name for name, heading in headings.items() if spaced and spaced in (heading.text, heading.stem)]
    return found[0] if len(found) == 1 else key


def _chosen(argument: str, choice: object, headings: Mapping[str, Heading], names: list[str]) -> list[str]:
    """Return the columns that an argument names: one, several, or with False none."""
    if choice is False:
        return []
    found = []
    for key in choice if isinstance(choice, list | tuple) else [choice]:
        name = _name_of(key, headings) if isinstance(key, str) else key
        one_of(argument, name, names)
        found.append(str(name))
    return list(dict.fromkeys(found))


def _in_si(
    tables: list[pd.DataFrame],
    written: Mapping[str, str],
    given: Collection[str],
    headings: Mapping[str, Heading],
    to_power: bool | Collection[str] | None,
    at_end: bool,
    notes: list[str],
) -> pd.DataFrame:
    """Return the sensors' tables as one, in SI, indexed by the start of each interval."""
    units: dict[str, str] = {}
    renamed: dict[str, str] = {}
    parts = []
    for table in tables:
        raw = {name: table[name].to_numpy() for name in table if table[name].dtype.kind == "f"}
        for name, values in raw.items():
            converted, units[name] = in_si(values, written.get(name, ""), name, name in given, notes)
            if converted is not values:
                table[name] = converted
        table = with_mean_powers(table, units, to_power, at_end, notes)
        for name, values in raw.items():
            stem = headings[name].stem if name in headings else ""
            is_free = stem and stem not in table and stem not in renamed.values()
            if is_free and not np.array_equal(values, table[name], equal_nan=True):
                # The old name would now lie. A network may count on one such as Q_kW, so that column stays too.
                renamed[name] = stem
                units[stem] = units.pop(name)
                table = table.rename(columns={name: stem})
                notes.append(f"'{name}' is called '{stem}'.")
                if name.isidentifier() and units[stem] not in ("°C", "K"):
                    table[name] = values
                    units[name] = written[name]
        if at_end and len(table) > 1:
            first = table.index[:1] - (table.index[1] - table.index[0])
            table.index = first.append(table.index[:-1]).rename(table.index.name)
        parts.append(table)
    table = parts[0] if len(parts) == 1 else pd.concat(parts, axis=1, sort=True)
    table.attrs = {"units": {name: unit for name, unit in units.items() if unit}, "renamed": renamed}
    return table
