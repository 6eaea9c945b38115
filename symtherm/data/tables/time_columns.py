"""Which columns of a table hold its time, and the index that they make."""

import re

import numpy as np
import pandas as pd

from symtherm.data.tables import dates
from symtherm.data.tables.headings import is_time
from symtherm.quantities import ModelError, listing, one_of

_SPANS = {
    "s|secs?|sek|seconds?|sekunden?": 1,
    "min|minutes?|minuten": 60,
    "h|hrs?|hours?|std|stunden?|uur": 3600,
    "d|days?|tage": 86400,
}
_CALENDAR = {"year": "jahr", "month": "monat", "day": "tag", "hour": "stunde", "minute": "minute", "second": "sekunde"}
_MIDNIGHT = " 00:00:00.000"


def time_index(
    columns: dict[str, np.ndarray],
    units: dict[str, str],
    stamped: dict[str, str],
    lines: pd.Index,
    time: str | None,
    dayfirst: bool | None,
) -> pd.Index:
    """Return the times, and take their columns out. Columns of numbers have ``units``; ``stamped`` ones are text."""
    if time is not None:
        one_of("time", time, columns)
    lower = {name.casefold(): name for name in units}
    calendar = {key: lower.get(key) or lower[other] for key, other in _CALENDAR.items() if {key, other} & lower.keys()}
    if stamped and time in (None, *stamped):
        index = _from_text(columns, stamped, lines, time, dayfirst)
    elif time is None and {"year", "month", "day"} <= calendar.keys():
        found = pd.to_datetime({key: columns.pop(name) for key, name in calendar.items()}, errors="coerce")
        if found.isna().any():
            raise ModelError(f"Row {found.isna().argmax() + 1} of {listing(calendar.values())} is not a date.")
        return pd.DatetimeIndex(found, name="time")
    else:
        name = time or next((name for name in units if _looks_like_time(name, columns, units[name])), None)
        if name is None:
            return pd.RangeIndex(len(lines))
        if name not in units or not np.isfinite(values := columns.pop(name)).all():
            raise ModelError(f"The time column '{name}' has a cell that is not a time.")
        index = _from_numbers(name, values, units[name])
    if isinstance(index, pd.DatetimeIndex) and calendar.get("hour") in columns and index.equals(index.normalize()):
        for key in calendar.keys() & {"hour", "minute", "second"}:
            index += pd.to_timedelta(columns.pop(calendar[key]) * (_span(key) or 1), unit="s")
    return index.rename("time") if isinstance(index, pd.DatetimeIndex) else index


def _from_text(
    columns: dict[str, np.ndarray], stamped: dict[str, str], lines: pd.Index, time: str | None, dayfirst: bool | None
) -> pd.Index:
    chosen = [time or min(stamped, key=lambda name: stamped[name] != "date")]
    if stamped[chosen[0]] == "date" and ":" not in "".join(map(str, columns[chosen[0]][:50])).replace(_MIDNIGHT, ""):
        chosen += [name for name, kind in stamped.items() if kind == "clock"][:1]
    parts = [pd.Series(columns.pop(name), index=lines, dtype=object) for name in chosen]
    for part in parts:
        if part.isna().any():
            raise ModelError(f"Line {part.isna().idxmax()} has values but no time. Add it, or remove the line.")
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
    return dates.stamps(text, dayfirst)


def _looks_like_time(name: str, columns: dict[str, np.ndarray], unit: str) -> bool:
    values = columns[name]
    if name in ("t", "T") and unit in ("", "s"):
        # T is a temperature and t a time, but not in a file that has lost its case.
        starts = name == "t" or unit or (name == next(iter(columns)) and values[0] == 0 < len(values) - 2)
        return bool(starts and (np.diff(values) > 0).all())
    spelt_out = (
        len(name) > 3 and _span(name) is not None and (not name.startswith("T_") and (np.diff(values) > 0).all())
    )
    return bool(unit == "s" or is_time(name) or spelt_out or (name in ("t_s", "t_h") and (np.diff(values) > 0).all()))


def _span(name: str) -> int | None:
    """Return the seconds in the unit that a name such as "hours" or "time_min" spells."""
    word = re.sub(r"^(?:elapsed|time|zeit|tijd|t)[ _]", "", name.casefold())
    return next((seconds for words, seconds in _SPANS.items() if re.fullmatch(words, word)), None)


def _from_numbers(name: str, values: np.ndarray, unit: str) -> pd.Index:
    if not unit and (found := _compact_dates(values)) is not None:
        return found
    may_be_days = not unit and len(values) > 1 and 25_000 < values.min() < values.max() < 75_000
    if may_be_days and ("dat" in name.casefold() or abs(np.diff(values)).min() < 0.5):
        # A spreadsheet's days since 1899.
        return pd.to_datetime(np.round((values - 25569) * 86400), unit="s")
    if values.min() > 6e8:
        return pd.to_datetime(values, unit="ms" if values.min() > 6e11 else "s", utc=True)
    seconds = _span(unit or name)
    if unit and seconds is None:
        raise ModelError(f"The time column '{name}' has the unit '{unit}'. Write s, min, h or d.")
    return pd.Index(values * (seconds or 1), name="t")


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
