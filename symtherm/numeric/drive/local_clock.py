"""The clock that schedules and times of day go by: that of the place, also where a file counts in UTC."""

import datetime
from collections.abc import Iterable

import pandas as pd

from symtherm.model import CLOCK
from symtherm.quantities import warn

_HOUR = datetime.timedelta(hours=1)


def clocks_of(index: pd.Index, zone: datetime.tzinfo | None) -> dict[str, dict[str, float]]:
    """Return the ``attrs`` by which a run's table keeps the place's clock, for when it drives another run or a fit."""
    if zone is None:
        return {}
    first = index[0]
    return {CLOCK: {"file": first.utcoffset() / _HOUR, "place": first.tz_convert(zone).utcoffset() / _HOUR}}


def local_zone(inputs: Iterable[object], is_scheduled: bool) -> datetime.tzinfo | None:
    """Return the zone of the place that some inputs come from. None means the clock that their dates show."""
    dated = [each for each in inputs if isinstance(each, pd.Series) and getattr(each.index, "tz", None) is not None]
    if not dated:
        return None
    # The first input gives the run its dates. A zone with summer time has no one offset, and is the user's choice.
    offset = dated[0].index.tz.utcoffset(None)
    if offset is None:
        return None
    hours = offset / _HOUR
    clocks = next((each.attrs[CLOCK] for each in dated if CLOCK in each.attrs), None)
    if clocks is not None and hours in (0, clocks["file"]):
        return datetime.timezone(clocks["place"] * _HOUR)
    if hours == 0 and is_scheduled:
        warn(
            "The inputs are dated in UTC and name no place, so the schedules follow UTC. "
            "For the clock on the wall, convert them first, as with .tz_convert('Europe/Berlin')."
        )
    return None
