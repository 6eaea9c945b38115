"""Dates in the forms that people give them, told apart from spans of time."""

import datetime
import re

import numpy as np
import pandas as pd

from symtherm.quantities.errors import ModelError
from symtherm.quantities.units import DATE, has_unit

_YEAR_FIRST = re.compile(r"\s*\d{4}-")


def dates_in(times: object) -> pd.DatetimeIndex | None:
    """Return one date, or many, as an index; or None if ``times`` holds no dates.

    >>> dates_in("2026-07-01 06:00")[0].hour, dates_in(["6 h", 7200])
    (6, None)
    """
    if has_unit(times) and not isinstance(times, str):
        return None
    if isinstance(times, pd.Index | pd.Series) and times.dtype.kind == "M":
        dates = pd.DatetimeIndex(times)
    elif isinstance(times, np.ndarray) and times.dtype.kind != "O" and times.dtype.kind != "U":
        if times.dtype.kind != "M":
            return None
        dates = pd.DatetimeIndex(times.ravel())
    else:
        items = np.asarray(times, dtype=object).ravel()
        if not any(map(_is_date, items)):
            return None
        dates = _in_one_zone([_stamp(item) for item in items])
    if dates.hasnans:
        raise ModelError("One of the dates is missing (NaT). Leave it out.")
    return dates


def seconds_since(origin: pd.Timestamp, dates: pd.DatetimeIndex) -> np.ndarray:
    """Return the time from ``origin`` to each date. If only one of them has a zone, both are on the same clock."""
    if origin.tz is None:
        dates = dates.tz_localize(None)
    elif dates.tz is None:
        zoned = dates.tz_localize(origin.tz, ambiguous="NaT", nonexistent="NaT")
        if zoned.hasnans:
            raise ModelError(
                f"The clocks of {origin.tz} skip or repeat {dates[zoned.isna()][0]}. Give that date with its zone."
            )
        dates = zoned
    return (dates - origin).total_seconds().to_numpy()


def _is_date(item: object) -> bool:
    if isinstance(item, str):
        return bool(DATE.match(item.strip()))
    return isinstance(item, datetime.date | np.datetime64 | pd.Period)


def _stamp(item: object) -> pd.Timestamp:
    if not _is_date(item):
        raise ModelError(f"{item!r} is no date, but others of the times are. Give only dates, or only spans of time.")
    if isinstance(item, pd.Period):
        return item.start_time
    if not isinstance(item, str):
        return pd.Timestamp(item)
    advice = "Write the year first, as in '2026-07-01 06:00'."
    if not _YEAR_FIRST.match(item):
        raise ModelError(f"The order of day and month in '{item}' is not guessed. {advice}")
    try:
        return pd.Timestamp(pd.to_datetime(item.strip(), format="ISO8601"))
    except ValueError:
        raise ModelError(f"'{item}' is not a date of the calendar. {advice}") from None


def _in_one_zone(stamps: list[pd.Timestamp]) -> pd.DatetimeIndex:
    """Return dates in the zone of the first."""
    zones = [stamp.tz for stamp in stamps if stamp is not pd.NaT]
    if all(zone is None for zone in zones):
        return pd.DatetimeIndex(stamps)
    if None in zones:
        raise ModelError("Some of the dates have a time zone, and some have none. Give it to all or to none.")
    return pd.to_datetime(stamps, utc=True).tz_convert(zones[0])
