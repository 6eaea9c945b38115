"""The temperatures that a building's outside sees, apart from the air's: the sky's and the ground's.

The sky radiates σ T_sky⁴ = ε σ T_air⁴. Where the weather does not give that, a clear sky's ε follows from the dew point
(Berdahl and Martin, "Emissivity of clear skies"), or failing that from the air (Swinbank, "Long-wave radiation from
clear skies"). Clouds close 0.784 of the gap to 1. Their cover n follows from each day's diffuse share
D/G = 0.3 + 0.7 n² (Kasten and Czeplak, "Solar and terrestrial radiation dependent on the amount and type of cloud").
"""

import numpy as np
import pandas as pd

from symtherm.physics import laws
from symtherm.quantities import ZERO_CELSIUS, ModelError


def sky_temperature(weather: pd.DataFrame) -> np.ndarray:
    """Return the temperature in °C of a black sky that radiates as the real one does."""
    air = weather["temp_air"].to_numpy(float)
    emissivity = 9.365e-6 * (air + ZERO_CELSIUS) ** 2
    if "relative_humidity" in weather:
        dew = _dew_point_over_water(air, weather["relative_humidity"].to_numpy(float).clip(1, 100) / 100) / 100
        emissivity = np.where(np.isfinite(dew), 0.711 + 0.56 * dew + 0.73 * dew**2, emissivity)
    emissivity += (1 - emissivity) * 0.784 * _cloud_cover(weather)
    sky = (air + ZERO_CELSIUS) * np.minimum(emissivity, 1) ** 0.25
    if "ghi_infrared" in weather:
        measured = weather["ghi_infrared"].to_numpy(float)
        sky = np.where(measured > 0, (abs(measured) / laws.SIGMA) ** 0.25, sky)
    return sky - ZERO_CELSIUS


def _dew_point_over_water(air: np.ndarray, humidity: np.ndarray) -> np.ndarray:
    """Return the dew point as weather stations count it, which is over water in a frost too."""
    a, b = laws.OVER_WATER
    γ = np.log(humidity) + a * air / (b + air)
    return b * γ / (a - γ)


def _cloud_cover(weather: pd.DataFrame) -> np.ndarray | float:
    if not {"ghi", "dhi"} <= set(weather) or weather.index.dtype.kind != "M":
        return 0.5
    days = weather[["ghi", "dhi"]].rolling("24h", center=True).sum()
    share = (days["dhi"] / days["ghi"].where(days["ghi"] > 0)).fillna(0.475).to_numpy()
    return np.sqrt(((share - 0.3) / 0.7).clip(0, 1))


def ground_temperature(weather: pd.DataFrame, name: str) -> np.ndarray:
    """Return the temperature of the deep ground, which is the year's mean of the air."""
    index = weather.index
    if index.dtype.kind != "M" or len(index) < 2 or (index[-1] - index[0]).days < 360:
        raise ModelError(
            f"The ground is taken at the year's mean temperature, but this weather is not a year. Give '{name}' "
            f"a value, as in net.set({name}=10), and pass the weather itself to the run."
        )
    return np.full(len(index), weather["temp_air"].mean())
