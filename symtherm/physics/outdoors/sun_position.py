"""Where the sun stands for each row of a weather table, and its beam."""

import numpy as np
import pandas as pd

from symtherm.quantities import ModelError


def with_beam(weather: pd.DataFrame) -> pd.DataFrame:
    """Return weather that has dni and dhi. A missing dhi is estimated by Erbs's correlation."""
    if "dni" in weather and "dhi" in weather:
        return weather
    from pvlib.irradiance import erbs

    zenith, ghi = sun_position(weather)["zenith"].to_numpy(), weather["ghi"].to_numpy()
    dhi = (
        weather["dhi"].to_numpy()
        if "dhi" in weather
        else erbs(ghi, zenith, weather.index.day_of_year.to_numpy())["dhi"]
    )
    # Near the horizon a small error in the beam would be divided by almost nothing.
    dni = np.minimum(np.maximum(ghi - dhi, 0) / np.maximum(np.cos(np.radians(zenith)), 0.065), 1100)
    return weather.assign(dni=dni, dhi=dhi)


def sun_position(weather: pd.DataFrame) -> pd.DataFrame:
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
