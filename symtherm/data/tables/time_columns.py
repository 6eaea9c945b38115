"""Which columns of a table hold its time, and the index that they make."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from symtherm.data.tables import dates
from symtherm.data.tables.headings import is_time, one_of_unit
from symtherm.data.tables.row_order import seconds_between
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


@dataclass
class Columns:
    """A table's columns while it is being read."""

    values: dict[str, np.ndarray]
    #: The unit, as written, of each column of numbers.
    units: dict[str, str]
    #: "date" or "clock" for each column of stamps.
    stamped: dict[str, str]
    lines: pd.Index


def time_index(
    table: Columns, time: str | None, dayfirst: bool | None, date_format: str | None, notes: list[str]
) -> pd.Index:
    """Return the times, and take their columns out."""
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
        notes.append("No column holds the time, so the rows are counted.")
        return pd.RangeIndex(len(table.lines))
    elif numbered not in table.units or not np.isfinite(columns[numbered]).all():
        raise ModelError(
            f"The time column '{numbered}' has a cell that is not a time. Correct it, or give date_format=."
        )
    else:
        index = _from_numbers(numbered, columns.pop(numbered), table.units[numbered])
    if isinstance(index, pd.DatetimeIndex) and _is_midnight(index):
        if calendar.get("hour") in columns:
            index += pd.to_timedelta(_time_of_day(columns, calendar, notes), unit="s")
        elif not is_dated and clocks and clocks[0] in columns:
            seconds = dates.stamps(_stamps_of(table, clocks[0], "1970-01-01 "), None, None, notes) - pd.Timestamp(0)
            index += seconds
    notes.append(f"The time comes from {listing(name for name in before if name not in columns)}.")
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
    for key, words in _CALENDAR.items():
        for name in table.units:
            if re.fullmatch(words, name, re.IGNORECASE) and name not in found.values():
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
    if is_time(name) or is_span:
        return True
    is_spelt_out = (len(name) > 3 and _span(name) is not None and not name.startswith("T_")) or name in ("t_s", "t_h")
    is_epoch = name.casefold() in ("ts", "dt", "created", "created_at", "column_1") and 1e9 < values[0] < 2.5e12
    is_epoch |= bool(re.match("(?i)timestamp|dat[eu]", name)) and (25_000 < values[0] < 75_000 or values[0] > 6e8)
    return bool((is_spelt_out or is_epoch) and (np.diff(values) > 0).all())


def _span(name: str) -> float | None:
    """Return the seconds in the unit that a name such as "hours" or "time_min" spells."""
    word = re.sub(r"^(?:elapsed|time|zeit|tijd|t)[ _]", "", name.casefold())
    return next((seconds for words, seconds in _SPANS.items() if re.fullmatch(words, word)), None)


def _from_numbers(name: str, values: np.ndarray, unit: str) -> pd.Index:
    unit = "" if stated_offset([unit]) is not None or unit.casefold().startswith("yy") else unit
    if not unit and (found := _compact_dates(values)) is not None:
        return found
    may_be_days = not unit and len(values) > 1 and 25_000 < values.min() < values.max() < 75_000
    if may_be_days and ("dat" in name.casefold() or abs(np.diff(values)).min() < 0.5):
        # A spreadsheet's days since 1899.
        return pd.to_datetime(np.round((values - 25569) * 86400), unit="s")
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
