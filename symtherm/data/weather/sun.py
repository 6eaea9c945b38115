"""The sun on a façade, and a design day."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import CLOCK, SKIES, clock_attrs
from symtherm.physics.outdoors import outdoors_of, sun_position
from symtherm.quantities import ModelError, degrees_from_north, degrees_of_tilt, one_of, time_of_day, to_number, within
from symtherm.quantities.types import Duration, Quantity


def sun_on(
    weather: pd.DataFrame,
    azimuth: float | str = "south",
    tilt: float | str = 90,
    albedo: float = 0.2,
    *,
    location: Sequence[float] | None = None,
    sky: str = "isotropic",
) -> pd.Series:
    """Return the irradiance on a surface in W/m²: the beam, the sky, and the ground's reflection.

    ``azimuth`` is a point of the compass or degrees from north through east, so south is 180. ``tilt`` is 0 for
    a flat roof and 90 for a wall. The sun stands where it does in the middle of each interval. The ``sky`` is evenly
    bright, or with "perez" brighter around the sun and at the horizon.

    >>> import symtherm as st
    >>> year = st.examples.weather()
    >>> bool(sun_on(year, "south").sum() > 2 * sun_on(year, "north").sum())
    True
    """
    one_of("sky", sky, SKIES)
    angles = degrees_from_north(azimuth), degrees_of_tilt(tilt)
    if location is not None and isinstance(weather, pd.DataFrame):
        weather = weather.copy()
        weather.attrs["location"] = checked_location(location)
    outdoors = outdoors_of(weather)
    light = outdoors.light(*angles, sky, within(albedo, 0, 1, "The albedo"))
    result = pd.Series(outdoors.by_row(light.total), index=weather.index, name="I")
    result.attrs = clock_attrs(weather) | {"units": {"I": "W/m²"}}
    return result


def design_day(
    lowest: Quantity = 18, highest: Quantity = 32, date: str = "07-21", latitude: float = 50, peak: Duration = "15 h"
) -> pd.DataFrame:
    """Return 24 hours of weather: a cosine between two temperatures in °C, under a clear sky.

    ``date`` is month and day. The clock is mean solar time, and each row holds the middle of its hour.

    >>> day = design_day(18, 32)
    >>> len(day), round(float(day.temp_air.mean()), 6)
    (24, 25.0)
    """
    from pvlib.clearsky import simplified_solis

    low, high = to_number(lowest, "°C", "The lowest temperature"), to_number(highest, "°C", "The highest temperature")
    if low > high:
        raise ModelError(f"The lowest temperature, {low:g} °C, is above the highest, {high:g} °C.")
    try:
        start = pd.to_datetime(f"2018-{date}", format="%Y-%m-%d", utc=True)
    except ValueError:
        raise ModelError(f"The date must be a month and a day, as in '07-21'; not {date!r}.") from None
    angle = 2 * np.pi * ((np.arange(24) + 0.5) / 24 - time_of_day(peak, "The peak") / 86400)
    index = pd.date_range(start, periods=24, freq="h", name="time")
    day = pd.DataFrame({"temp_air": (high + low) / 2 + (high - low) / 2 * np.cos(angle)}, index=index)
    day.attrs = {"location": checked_location((latitude, 0)), "units": dict.fromkeys(("ghi", "dni", "dhi"), "W/m²")}
    day.attrs[CLOCK] = {"file": 0, "place": 0}
    sky = simplified_solis(sun_position(day)["apparent_elevation"].to_numpy())
    return day.assign(**{name: np.nan_to_num(sky[name]) for name in ("ghi", "dni", "dhi")})


def checked_location(location: Sequence[float]) -> dict[str, Any]:
    """Return (latitude, longitude) or (latitude, longitude, altitude) as a table's ``attrs`` keep it."""
    if isinstance(location, str) or not isinstance(location, Sequence) or len(location) not in (2, 3):
        raise ModelError(f"The location is (latitude, longitude) in degrees, such as (52.1, 5.18); not {location!r}.")
    return {
        "latitude": within(location[0], -90, 90, "The latitude"),
        "longitude": within(location[1], -180, 180, "The longitude"),
        "altitude": to_number(location[2], "m", "The altitude") if len(location) == 3 else 0.0,
        "name": "",
    }
