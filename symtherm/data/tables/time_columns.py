"""Which columns of a table hold its time, and the index that they make."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from symtherm.data.tables import dates
from symtherm.data.tables.row_order import seconds_between
from symtherm.data.tables.units import is_time, one_of_unit
from symtherm.quantities import DIMENSIONS, ModelError, listing, one_of

_SPANS = {
    "s|secs?|sek|seconds?|sekunden?": 1,
    "ms": 0.001,
    "min|minutes?|minuten": 60,
    "h|hrs?|hours?|std|stunden?|uur": 3600,
    "d|days?|tage": 86400,
}
_CALENDAR = {
    "year": "year|yr|yyyy|yy|jahr|jaar",
    "month": "month|mo|mon|mm|monat|maand",
    "day": "day|dy|dd|tag|dag",
    "yearday": "doy|day.?of.?year|julian.?day",
    "hour": "hour|hr|hh|hhmm|stunde|std|uur",
    "minute": "minute|min|mi|mn",
    "second": "second|sec|ss|sekunde",
}
_MIDNIGHT = " 00:00:00.000"
#: A spreadsheet counts days since 1899. These are the years 1968 to 2105, and 1 January 1970.
_SPREADSHEET_DAYS = (25_000, 75_000)
_SPREADSHEET_EPOCH = 25569


@dataclass
class Columns:
    """A table's columns while it is being read."""

    values: dict[str, np.ndarray]
    #: The unit, as written, of each column of numbers.
    units: dict[str, str]
    #: "date" or "clock" for each column of stamps.
    stamped: dict[str, str]
    lines: pd.Index
    #: The columns in which no cell is filled.
    blank: list[str]


def time_index(
    table: Columns, time: str | Literal[False] | None, dayfirst: bool | None, date_format: str | None, notes: list[str]
) -> pd.Index:
    """Return the times, and take their columns out."""
    if time is False:
        return pd.RangeIndex(len(table.lines))
    columns, before = table.values, list(table.values)
    if time is not None:
        one_of("time", time, columns)
    calendar = _calendar(table)
    has_days = time is None and ({"month", "day"} <= calendar.keys() or {"year", "yearday"} <= calendar.keys())
    clocks = [name for name, kind in table.stamped.items() if kind == "clock"]
    numbered = time or next((name for name in table.units if _looks_like_time(name, table)), None)
    is_dated = "date" in table.stamped.values()
    if has_days and not is_dated:
        index = _from_calendar(columns, calendar, notes)
    elif table.stamped and time in (None, *table.stamped) and (is_dated or time or not _is_day(numbered, columns)):
        index = _from_text(table, time, dayfirst, date_format, notes)
        index = index if time else _steadier(index, table, numbered)
    elif numbered is None:
        _refuse_isd_lite(columns)
        notes.append("No column holds the time, so the rows are counted. If one does, name it with time=.")
        return pd.RangeIndex(len(table.lines))
    elif numbered not in table.units or not np.isfinite(columns[numbered]).all():
        raise ModelError(
            f"The time column '{numbered}' has a cell that is not a time. Correct it, or give date_format=."
        )
    elif fraction := _fraction_of_day(numbered, table):
        index = _from_spreadsheet_days(columns.pop(numbered) + columns.pop(fraction))
    else:
        index = _from_numbers(numbered, columns.pop(numbered), table.units[numbered])
    if isinstance(index, pd.DatetimeIndex) and _is_midnight(index):
        # Beside one row a day, "std" and "hr" are a standard deviation and a humidity ratio.
        is_other_thing = calendar.get("hour", "").casefold() in ("std", "hr") and index.is_unique and len(index) > 2
        if calendar.get("hour") in columns and not is_other_thing:
            index += pd.to_timedelta(_time_of_day(columns, calendar, notes), unit="s")
        elif not is_dated and clocks and clocks[0] in columns:
            seconds = dates.stamps(_stamps_of(table, clocks[0], "1970-01-01 "), None, None, notes) - pd.Timestamp(0)
            index += seconds
    taken = [name for name in before if name not in columns]
    notes.append(f"The time comes from {listing(taken)}." + ("" if time else " To overrule that, give time=."))
    return index.rename("time") if isinstance(index, pd.DatetimeIndex) else index


def stated_offset(headings: list[str]) -> float | None:
    """Return the offset from UTC in s that a heading such as "Date Time, GMT-05:00" states."""
    for heading in headings:
        if match := re.search(r"(?<![A-Za-z])(?:UTC|GMT) ?(?:([-+−])([01]?\d)(?::?([0-5]\d))?)?(?![\w+-])", heading):
            return (1 if match[1] in (None, "+") else -1) * (3600 * int(match[2] or 0) + 60 * int(match[3] or 0))
    return None


def _is_midnight(index: pd.DatetimeIndex) -> bool:
    return index[:50].equals(index[:50].normalize()) and index.equals(index.normalize())


def _is_day(name: str | None, columns: dict[str, np.ndarray]) -> bool:
    return name is not None and np.isfinite(columns[name]).all() and 1.9e7 < columns[name].min() < 2.1e7


def _calendar(table: Columns) -> dict[str, str]:
    """Return the columns that hold a year, a month and so on. "min" and "mm" may be other things."""
    found: dict[str, str] = {}
    has_maximum = any(name.casefold() == "max" for name in table.units)
    for key, words in _CALENDAR.items():
        for name in table.units:
            is_minimum = has_maximum and name.casefold() == "min"
            if re.fullmatch(words, name, re.IGNORECASE) and name not in found.values() and not is_minimum:
                is_short = key in ("minute", "second") and len(name) < 4
                if not is_short or ("hour" in found and np.isin(table.values[name], range(61)).all()):
                    found[key] = name
                    break
    return found


def _from_calendar(columns: dict[str, np.ndarray], calendar: dict[str, str], notes: list[str]) -> pd.DatetimeIndex:
    keys = ("year", "month", "day") if {"month", "day"} <= calendar.keys() else ("year", "yearday")
    names = {key: calendar[key] for key in keys if key in calendar}
    parts = {key: columns.pop(name) for key, name in names.items()}
    is_whole = np.all([(each % 1 == 0) & (each >= 0) & (each < 2250) for each in parts.values()], axis=0)
    parts = {key: np.where(is_whole, each, 0) for key, each in parts.items()}
    if "year" not in parts:
        parts["year"] = dates.years_for(parts["month"], parts["day"])
        notes.append(f"The dates have no year, so they start in {parts['year'][0]}.")
    parts["year"] = parts["year"] + np.where(parts["year"] > 99, 0, np.where(parts["year"] < 70, 2000, 1900))
    later = pd.to_timedelta(parts.pop("yearday", np.ones(len(is_whole))) - 1, unit="D")
    found = pd.to_datetime({"month": is_whole * 1, "day": is_whole * 1} | parts, errors="coerce") + later
    if found.isna().any():
        raise ModelError(f"Row {found.isna().argmax() + 1} of {listing(names.values())} is not a date.")
    return pd.DatetimeIndex(found)


def _time_of_day(columns: dict[str, np.ndarray], calendar: dict[str, str], notes: list[str]) -> np.ndarray:
    hours = columns.pop(calendar["hour"])
    rest = [columns.pop(calendar[key]) if key in calendar else 0 for key in ("minute", "second")]
    if np.max(hours) > 24 and not (hours % 1).any() and np.max(hours % 100) < 60 and np.max(hours) >= 100:
        hours = hours // 100 + hours % 100 / 60
    seconds = np.round(3600 * hours + 60 * rest[0] + rest[1], 3)
    if not (is_time_of_day := (seconds >= 0) & (seconds <= 90000)).all():
        raise ModelError(f"Row {is_time_of_day.argmin() + 1} of '{calendar['hour']}' is not a time of day.")
    if np.max(hours) == 24:
        notes.append("The hours run to 24. If each names the end of its interval, give stamps='end'.")
    return seconds


def _steadier(index: pd.Index, table: Columns, name: str | None) -> pd.Index:
    """Return the seconds since 1970 of another column, where those show that the clock on the wall was changed."""
    if name is None or not isinstance(index, pd.DatetimeIndex) or not table.values[name].min() > 6e8:
        return index
    epoch = _from_numbers(name, table.values[name], table.units[name])
    if getattr(epoch, "tz", None) is None or abs(seconds_between(epoch) - seconds_between(index)).max(initial=0) < 1800:
        return index
    del table.values[name]
    return epoch


def _stamps_of(table: Columns, name: str, before: str = "") -> pd.Series:
    column = pd.Series(table.values.pop(name), index=table.lines, dtype=object, copy=False)
    if (empty := column.isna()).any():
        raise ModelError(f"Line {empty.idxmax()} has values but no time. Add it, or remove the line.")
    return before + column if before else column


def _from_text(
    table: Columns, time: str | None, dayfirst: bool | None, date_format: str | None, notes: list[str]
) -> pd.Index:
    stamped, columns = table.stamped, table.values
    # An export may repeat the start of its query in every row.
    chosen = [time or min(stamped, key=lambda name: (stamped[name] != "date", len(set(columns[name][:5000])) == 1))]
    if stamped[chosen[0]] == "date" and ":" not in "".join(map(str, columns[chosen[0]][:50])).replace(_MIDNIGHT, ""):
        chosen += [name for name, kind in stamped.items() if kind == "clock"][:1]
    parts = [_stamps_of(table, name) for name in chosen]
    text = parts[0] if len(parts) == 1 else parts[0].str.removesuffix(_MIDNIGHT) + " " + parts[1]
    if (
        stamped[chosen[0]] == "clock"
        and re.search(r"(?<![:m])m+(?:in)?:s", chosen[0].casefold())
        and text.str.fullmatch(r"\s*\d+:\d\d(?:[.,]\d+)?\s*").all()
    ):
        # A stopwatch starts again after an hour, as a clock does after a day.
        seconds = np.array(
            [60 * float(a) + float(b) for a, _, b in (each.replace(",", ".").partition(":") for each in text)]
        )
        return pd.Index(seconds + 3600 * np.cumsum(np.diff(seconds, prepend=0) < -1800), name="t")
    return dates.stamps(text, dayfirst, date_format, notes)


def _looks_like_time(name: str, table: Columns) -> bool:
    values, is_first = table.values[name], name == next(iter(table.values))
    one = one_of_unit(table.units[name]) if table.units[name] else None
    is_span = one is not None and one.dimension == DIMENSIONS["s"]
    if name in ("t", "T") and (is_span or not table.units[name]):
        # T is a temperature and t a time, but not in a file that has lost its case.
        starts = name == "t" or is_span or (is_first and values[0] == 0 < len(values) - 2)
        return bool(starts and (np.diff(values) > 0).all())
    if is_time(name) or is_span or (name == "column_1" and _fraction_of_day(name, table)):
        return True
    is_spelt_out = (len(name) > 3 and _span(name) is not None and not name.startswith("T_")) or name in ("t_s", "t_h")
    is_epoch = name.casefold() in ("ts", "dt", "created", "created_at", "column_1") and 1e9 < values[0] < 2.5e12
    is_epoch |= bool(re.match("(?i)timestamp|dat[eu]", name)) and (_are_spreadsheet_days(values[:1]) or values[0] > 6e8)
    return bool((is_spelt_out or is_epoch) and (np.diff(values) > 0).all())


def _span(name: str) -> float | None:
    """Return the seconds in the unit that a name such as "hours" or "time_min" spells."""
    word = re.sub(r"^(?:elapsed|time|zeit|tijd|t)[ _]", "", name.casefold())
    return next((seconds for words, seconds in _SPANS.items() if re.fullmatch(words, word)), None)


def _from_numbers(name: str, values: np.ndarray, unit: str) -> pd.Index:
    unit = "" if stated_offset([unit]) is not None or unit.casefold().startswith("yy") else unit
    if not unit and (found := _compact_dates(values)) is not None:
        return found
    may_be_days = not unit and _are_spreadsheet_days(values) and values.min() < values.max()
    if may_be_days and ("dat" in name.casefold() or abs(np.diff(values)).min() < 0.5):
        return _from_spreadsheet_days(values)
    if values.min() > 6e8:
        # Since 1970, in s, ms, µs or ns.
        seconds = values / 1000 ** np.floor(np.log10(values.min() / 6e8) / 3)
        if seconds.max() > 8e9:
            raise ModelError(f"The time column '{name}' holds {values.max():.15g}, which is not a time.")
        return pd.to_datetime(np.round(seconds * 1e3).astype(np.int64), unit="ms", utc=True)
    one = one_of_unit(unit) if unit else None
    if unit and (one is None or one.dimension != DIMENSIONS["s"]):
        raise ModelError(f"The time column '{name}' has the unit '{unit}'. Write s, min, h or d.")
    return pd.Index(values * (one.number if one else _span(name) or 1), name="t")


def _are_spreadsheet_days(values: np.ndarray) -> bool:
    return bool(_SPREADSHEET_DAYS[0] < values.min() and values.max() < _SPREADSHEET_DAYS[1])


def _from_spreadsheet_days(days: np.ndarray) -> pd.DatetimeIndex:
    return pd.to_datetime(np.round((days - _SPREADSHEET_EPOCH) * 86400), unit="s")


def _fraction_of_day(name: str, table: Columns) -> str | None:
    """Return the column after one of a spreadsheet's whole days, if it holds the time as a fraction of the day."""
    names = list(table.values)
    following = names[names.index(name) + 1 :][:1]
    days = table.values[name]
    if not following or following[0] not in table.units or not _are_spreadsheet_days(days) or (days % 1).any():
        return None
    fractions = table.values[following[0]]
    are_fractions = ((fractions >= 0) & (fractions <= 1)).all()
    steps = np.diff(days + fractions)
    # Beside one row a day, numbers from 0 to 1 could be anything.
    repeats_days = (np.diff(days) == 0).any()
    runs_one_way = repeats_days and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.9
    return following[0] if are_fractions and runs_one_way else None


def _refuse_isd_lite(columns: dict[str, np.ndarray]) -> None:
    """Name NOAA's format, whose tenths of a degree would pass for degrees."""
    if list(columns) != [f"column_{number}" for number in range(1, 13)]:
        return
    allowed = (range(1900, 2100), range(1, 13), range(1, 32), range(24))
    starts_with_date = all(np.isin(values, each).all() for values, each in zip(columns.values(), allowed, strict=False))
    if starts_with_date and all(values.dtype.kind == "f" and not (values % 1 > 0).any() for values in columns.values()):
        raise ModelError(
            "This looks like NOAA's ISD-Lite, which has no header and gives tenths of °C. Put the line "
            "'year month day hour T_u dew pressure direction wind sky rain_1h rain_6h' at its top, and divide T_u by "
            "10 after reading. To read the numbers as they are, give time=False."
        )


def _compact_dates(values: np.ndarray) -> pd.DatetimeIndex | None:
    """Return the dates, if the numbers are such as 20240115 or 2024011510; with minutes and seconds too."""
    pairs = next((k for k in range(4) if 1.9e7 <= values.min() / 100**k <= values.max() / 100**k < 2.1e7), None)
    if pairs is None or (values % 1).any():
        return None
    day, clock = np.divmod(values.astype(np.int64) * 100 ** (3 - pairs), 10**6)
    days = pd.to_datetime({"year": day // 10000, "month": day // 100 % 100, "day": day % 100}, errors="coerce")
    hours, minutes, seconds = clock // 10000, clock // 100 % 100, clock % 100
    if days.isna().any() or hours.max() > 24 or max(minutes.max(), seconds.max()) > 59:
        return None
    return pd.DatetimeIndex(days + pd.to_timedelta(3600 * hours + 60 * minutes + seconds, unit="s"))
