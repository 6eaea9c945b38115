"""Where the sun stands for each row of a weather table, and its beam."""

import numpy as np
import pandas as pd

from symtherm.quantities import ModelError

#: Near the horizon a small error in the beam would be divided by almost nothing, so cos z counts as at least this.
LOWEST_SUN = 0.065
# In W/m²: no beam at the ground is stronger.
_STRONGEST_BEAM = 1100


def with_beam(weather: pd.DataFrame) -> pd.DataFrame:
    """Return weather that has dni and dhi. One follows from the other by ghi = dni cos z + dhi.

    Where both are missing, dhi is estimated by Erbs's correlation.
    """
    if "dni" in weather and "dhi" in weather:
        return weather
    from pvlib.irradiance import erbs

    zenith = sun_position(weather)["zenith"].to_numpy()
    cos_z = np.cos(np.radians(zenith))
    ghi = weather["ghi"].to_numpy()
    if "dni" in weather:
        beam_on_ground = weather["dni"].to_numpy() * np.maximum(cos_z, 0)
        return weather.assign(dhi=np.maximum(ghi - beam_on_ground, 0))
    if "dhi" in weather:
        dhi = weather["dhi"].to_numpy()
    else:
        dhi = erbs(ghi, zenith, weather.index.day_of_year.to_numpy())["dhi"]
    dni = np.maximum(ghi - dhi, 0) / np.maximum(cos_z, LOWEST_SUN)
    return weather.assign(dni=np.minimum(dni, _STRONGEST_BEAM), dhi=dhi)


def sun_position(weather: pd.DataFrame) -> pd.DataFrame:
    """Return where the sun stood for each row's irradiance, which is ``sun_offset`` seconds after the row's time."""
    from pvlib.solarposition import equation_of_time_spencer71, get_solarposition

    place, index, offset = weather.attrs.get("location"), weather.index, sun_offset_of(weather)
    if not place:
        raise ModelError("The weather has no location. Give location=(latitude, longitude) in degrees.")
    if weather.attrs.get("solar_time"):
        # Such files keep Central European Time for all but the sun.
        offset += 3600 - 240 * place["longitude"] - 60 * equation_of_time_spencer71(index.day_of_year.to_numpy())
    times = index + pd.to_timedelta(np.round(offset), unit="s")
    return get_solarposition(times, place["latitude"], place["longitude"])


def interval_of(weather: pd.DataFrame) -> float:
    """Return how long a row lasted in the weather's file, in s."""
    return weather.attrs.get("interval", 3600)


def sun_offset_of(weather: pd.DataFrame) -> float:
    """Return when within such a row the sun stood as its irradiance says, in s."""
    return weather.attrs.get("sun_offset", interval_of(weather) / 2)
