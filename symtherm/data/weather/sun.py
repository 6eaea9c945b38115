"""The sun on a façade, and a design day."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from symtherm.quantities import ModelError, degrees_from_north, degrees_of_tilt, time_of_day, to_number, within
from symtherm.quantities.types import Duration, Quantity


def sun_on(
    weather: pd.DataFrame,
    azimuth: float | str = "south",
    tilt: float = 90,
    albedo: float = 0.2,
    *,
    location: Sequence[float] | None = None,
) -> pd.Series:
    """Return the irradiance on a surface in W/m²: the beam, an evenly bright sky, and the ground's reflection.

    ``azimuth`` is a point of the compass or degrees from north through east, so south is 180. ``tilt`` is 0 for
    a flat roof and 90 for a wall. The sun stands where it does in the middle of each interval.

    >>> import symtherm as st
    >>> year = st.examples.weather()
    >>> bool(sun_on(year, "south").sum() > 2 * sun_on(year, "north").sum())
    True
    """
    from pvlib.irradiance import get_total_irradiance

    if not isinstance(weather, pd.DataFrame) or "ghi" not in weather or getattr(weather.index, "tz", None) is None:
        raise ModelError("The sun needs weather as read_weather gives it: a column 'ghi', and dates with a time zone.")
    angles = degrees_of_tilt(tilt), degrees_from_north(azimuth)
    weather = weather.copy()
    if location is not None:
        weather.attrs["location"] = checked_location(location)
    sun, weather = _position(weather), with_beam(weather)
    parts = (weather[name].to_numpy() for name in ("dni", "ghi", "dhi"))
    total = get_total_irradiance(
        *angles,
        sun["apparent_zenith"].to_numpy(),
        sun["azimuth"].to_numpy(),
        *parts,
        albedo=within(albedo, 0, 1, "The albedo"),
    )
    result = pd.Series(total["poa_global"], index=weather.index, name="I")
    result.attrs["units"] = {"I": "W/m²"}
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
    sky = simplified_solis(_position(day)["apparent_elevation"].to_numpy())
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


def with_beam(weather: pd.DataFrame) -> pd.DataFrame:
    """Return weather that has dni and dhi. A missing dhi is estimated by Erbs's correlation."""
    if "dni" in weather and "dhi" in weather:
        return weather
    from pvlib.irradiance import erbs

    zenith, ghi = _position(weather)["zenith"].to_numpy(), weather["ghi"].to_numpy()
    dhi = (
        weather["dhi"].to_numpy()
        if "dhi" in weather
        else erbs(ghi, zenith, weather.index.day_of_year.to_numpy())["dhi"]
    )
    # Near the horizon a small error in the beam would be divided by almost nothing.
    dni = np.minimum(np.maximum(ghi - dhi, 0) / np.maximum(np.cos(np.radians(zenith)), 0.065), 1100)
    return weather.assign(dni=dni, dhi=dhi)


def _position(weather: pd.DataFrame) -> pd.DataFrame:
    """Return where the sun stood for each row's irradiance."""
    index, attrs = weather.index, weather.attrs
    if not attrs.get("location"):
        raise ModelError("The weather has no location. Give location=(latitude, longitude) in degrees.")
    interval = attrs.get("interval", 3600)
    step = (index[1:] - index[:-1]).min().total_seconds() if len(index) > 1 else interval
    offset = attrs.get("sun_offset", interval / 2)
    if step == interval:
        return _position_after(weather, offset)
    # The rows may be means over their new step, or a choice of the old ones. Their own sun tells which.
    found = [_position_after(weather, each) for each in (offset + (step - interval) / 2, offset)]
    if not {"ghi", "dni", "dhi"} <= set(weather):
        return found[0]
    beam = (weather["ghi"] - weather["dhi"]).to_numpy()
    return min(
        found,
        key=lambda sun: np.nansum(abs(beam - weather["dni"].to_numpy() * np.cos(np.radians(sun["zenith"].to_numpy())))),
    )


def _position_after(weather: pd.DataFrame, offset: float) -> pd.DataFrame:
    from pvlib.solarposition import equation_of_time_spencer71, get_solarposition

    place, index = weather.attrs["location"], weather.index
    if weather.attrs.get("solar_time"):
        # Such files keep Central European Time for all but the sun.
        offset += 3600 - 240 * place["longitude"] - 60 * equation_of_time_spencer71(index.day_of_year.to_numpy())
    times = index + pd.to_timedelta(np.round(offset), unit="s")
    return get_solarposition(times, place["latitude"], place["longitude"])
