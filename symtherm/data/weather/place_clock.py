"""The clock that a weather file's place keeps, which need not be the one that dates its rows."""

import datetime
import zoneinfo
from collections.abc import Mapping
from typing import Any

from symtherm.data.weather.records import Records


def clock_of_place(records: Records, place: Mapping[str, Any], notes: list[str]) -> float | None:
    """Return by how many hours the place's standard time is ahead of UTC, if that can be told."""
    if records.local_zone is not None:
        hours = records.local_zone
    elif records.zone != 0 and not records.is_by_longitude:
        hours = records.zone
    elif place:
        hours = _standard_time(place["latitude"], place["longitude"])
    else:
        return None
    if hours != records.zone:
        notes.append(f"The rows are dated in UTC{records.zone:+g}. Schedules follow the place's clock, UTC{hours:+g}.")
    return hours


def _standard_time(latitude: float, longitude: float) -> float:
    from tzfpy import get_tz

    try:
        zone = zoneinfo.ZoneInfo(get_tz(longitude, latitude))
    except (zoneinfo.ZoneInfoNotFoundError, ValueError):
        return round(longitude / 15)
    # Summer time is ahead, in July in the north and in January in the south.
    offsets = [zone.utcoffset(datetime.datetime(2025, month, 15)) or datetime.timedelta() for month in (1, 7)]
    return min(offsets) / datetime.timedelta(hours=1)
