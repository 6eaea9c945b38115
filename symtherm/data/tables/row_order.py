"""Rows in the order of their times. The order in the file is evidence, so what breaks it is explained or refused."""

import datetime
from typing import Any

import numpy as np
import pandas as pd

from symtherm.data.tables.dates import TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from symtherm.quantities import ModelError, warn

# One zone for each hour at which many clocks change.
_CHANGING = ["Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York"]
_CHANGING += ["Australia/Sydney", "Pacific/Auckland"]


def in_order(
    tables: list[pd.DataFrame], timezone: str | None, offset: float | None, summer_time: bool, notes: list[str]
) -> list[pd.DataFrame]:
    """Return each sensor's table with rising times, all on one clock. ``offset`` from UTC is what a heading states."""
    tables = [_forwards(table, notes) for table in tables]
    if isinstance(tables[0].index, pd.DatetimeIndex):
        indexes = [_as_one_year(table.index, notes) for table in tables]
        if timezone is not None:
            indexes = [_in_zone(index, timezone, offset) for index in indexes]
        elif offset is None and summer_time:
            indexes = _without_summer_time(indexes, notes)
        tables = [table.set_axis(index) for table, index in zip(tables, indexes, strict=True)]
    return [_rising(table, notes) for table in tables]


def seconds_between(index: pd.Index) -> np.ndarray:
    """Return the steps of an index."""
    if isinstance(index, pd.DatetimeIndex):
        return np.diff((index if index.tz is None else index.tz_convert(None)).to_numpy()) / np.timedelta64(1, "s")
    return np.diff(index)


def _forwards(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if table.index.is_monotonic_increasing or np.mean(seconds_between(table.index) < 0) <= 0.75:
        return table
    notes.append("The newest row comes first, so the rows are turned round. time=False keeps their order.")
    return table.iloc[::-1]


def _as_one_year(index: pd.DatetimeIndex, notes: list[str]) -> pd.DatetimeIndex:
    """Return the dates of a typical year, whose months come from several years, in one; and others as they are."""
    steps = seconds_between(index)
    seams = np.flatnonzero(abs(steps) > 300 * 86400)
    if not len(seams) or not 0 < (usual := np.median(steps)) <= 86400:
        return index
    for k in [*seams, *np.flatnonzero(steps == usual + 86400)]:
        expected = f"{index[k] + pd.Timedelta(seconds=usual):%m-%d %X}"
        if f"{index[k + 1]:%m-%d %X}" in (expected.replace("02-29", "03-01"), expected):
            steps[k] = usual
        elif k in seams:
            return index
    has_leap_day = ((index.month == 2) & (index.day == 29) & (index != index.normalize())).any()
    year = TYPICAL_LEAP_YEAR if has_leap_day or (index[0].month, index[0].day) == (2, 29) else TYPICAL_YEAR
    notes.append(
        f"The months come from several years, as in a typical year. All are dated in {year}. "
        "time=False keeps the dates as written."
    )
    elapsed = pd.to_timedelta(np.append(0, np.cumsum(steps)), unit="s")
    return (index[0].replace(year=year) + elapsed).rename(index.name).as_unit("us")


def _in_zone(index: pd.DatetimeIndex, timezone: str, offset: float | None) -> pd.DatetimeIndex:
    try:
        zone = pd.Timestamp(0, tz=timezone).tz
    except (KeyError, ValueError, TypeError, OSError):
        raise ModelError(f"'{timezone}' is not a time zone. Write one such as 'Europe/Berlin'.") from None
    if index.tz is None and offset is not None:
        index = index.tz_localize(datetime.timezone(datetime.timedelta(seconds=offset)))
    if index.tz is not None:
        return index.tz_convert(zone)
    if (found := _localized(index, zone)) is None:
        raise ModelError(f"The times do not follow summer time in '{timezone}'. Leave timezone= out.")
    return found


def _without_summer_time(indexes: list[pd.DatetimeIndex], notes: list[str]) -> list[pd.DatetimeIndex]:
    """Return the dates on the clock of the first row, if a change of the clock explains their jumps."""
    jumps = sum(map(_jumps, indexes)) if indexes[0].tz is None else 0
    for zone in _CHANGING if jumps else ():
        found: list[Any] = [_localized(index, zone) for index in indexes]
        if all(each is not None for each in found) and sum(map(_jumps, found)) < jumps:
            clock = datetime.timezone(min(each[0] for each in found).utcoffset())
            steady = [each.tz_convert(clock).tz_localize(None) for each in found]
            moved = (old[old != new] for old, new in zip(indexes, steady, strict=True))
            notes.append(
                f"The clock changes for summer time at {min(each[0] for each in moved if len(each))}. "
                "The times go on by the clock of the first row."
            )
            warn(f"{notes[-1]} Give timezone= to keep the clock on the wall, or summer_time=False if it never changes.")
            return steady
    return indexes


def _jumps(index: pd.DatetimeIndex) -> int:
    """Return how many steps go back, or are an hour longer or shorter than the usual one."""
    steps = seconds_between(index)
    if len(steps) < 2 or steps.min() == steps.max():
        return 0
    usual = np.median(steps)
    return int(np.count_nonzero((steps < 0) | (abs(abs(steps - usual) - 3600) <= min(usual / 10, 600))))


def _localized(index: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex | None:
    """Return the dates in a zone, or None if one does not exist there. The rows tell which 02:30 is meant."""
    in_summer, steps = np.ones(len(index), dtype=bool), seconds_between(index)
    twice = np.flatnonzero(index.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna())
    for rows in np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1) if len(twice) and len(steps) else ():
        # The hour that was set back belongs in the step that falls shortest of the usual one.
        near = np.arange(max(rows[0] - 1, 0), min(rows[-1] + 1, len(steps)))[::-1]
        shortest = near[steps[near].argmin()]
        if steps[shortest] < np.median(steps) - 1800 or steps[shortest] <= 0:
            in_summer[rows[rows > shortest]] = False
        elif rows[0] == 0:
            in_summer[rows] = False
    found = index.tz_localize(zone, ambiguous=in_summer, nonexistent="NaT")
    return None if found.hasnans else found


def _rising(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if (seconds_between(table.index) > 0).all():
        return table
    repeated = table.set_axis(range(table.shape[1]), axis=1).reset_index(names="time").duplicated().to_numpy()
    if repeated.any():
        notes.append(f"{repeated.sum()} row(s) come twice and are taken once. time=False keeps every row.")
        table = table[~repeated]
    if not table.index.is_unique:
        raise ModelError(
            f"The time {table.index[table.index.duplicated()][0]} comes twice with different values. "
            "Remove one row; or give timezone= if summer time ended, or sensors= if a column names sensors."
        )
    if table.index.is_monotonic_increasing:
        return table
    k = int(np.argmax(seconds_between(table.index) < 0))
    said = f"The time goes back from {table.index[k]} to {table.index[k + 1]}"
    steps = seconds_between(table.index.sort_values())
    if not isinstance(table.index, pd.DatetimeIndex) or np.ptp(steps) > 0.1 * steps.min():
        raise ModelError(f"{said}. Correct it if the clock was set, or sort the file if the times are right.")
    notes.append(f"{said}. The rows are put in order, in which they follow each other evenly.")
    warn(f"{notes[-1]} time=False keeps their order.")
    return table.sort_index()
