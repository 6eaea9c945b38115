"""The sun of weather whose step is no longer its file's, because it was thinned or averaged.

Nothing in the table says which of the two was done, but its own sun does: it fits one of them much better. A mean
over many hours has no one position of the sun. It is spread over those hours as a clear sky would spread it.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from symtherm.physics.outdoors.sun_position import LOWEST_SUN, interval_of, sun_offset_of, sun_position, with_beam
from symtherm.quantities import warn

_HOUR = 3600
# In W/m²: the global radiation under a very clear sky is about this times cos z to the power 1.15.
_CLEAR_SKY = 1100
# One reading must explain the sun this much better than the other, or the choice is a guess.
_CLEARLY = 1.1


class Sunshine(NamedTuple):
    """A table with ghi, dni and dhi, in which so many ``parts`` make one row of the weather."""

    table: pd.DataFrame
    parts: int


def sunshine_of(weather: pd.DataFrame) -> Sunshine:
    """Return the weather's sun in rows that are short enough to have one position of the sun each."""
    index, interval = weather.index, interval_of(weather)
    step = abs(index[1:] - index[:-1]).min().total_seconds() if len(index) > 1 else interval
    if step in (0, interval):
        return Sunshine(with_beam(weather), 1)
    spread = _in_parts(weather, step)
    parts = len(spread) // len(weather)
    as_picked = _misfit(weather, _cos_zenith(weather)[:, None])
    cos_z = _cos_zenith(spread).reshape(-1, parts)
    as_means = _misfit(weather, cos_z)
    is_picked = as_picked < as_means
    if step > _HOUR and 0 < max(as_picked, as_means) < _CLEARLY * min(as_picked, as_means):
        taken = "single rows picked from the file" if is_picked else "means"
        warn(
            f"The weather has steps of {step / _HOUR:g} h, and its sun does not show whether they are means or single "
            f"rows. They are taken as {taken}. To be sure, work out the sun first and change the step afterwards."
        )
    if is_picked:
        return Sunshine(with_beam(weather), 1)
    if step > 24 * _HOUR and "dhi" not in weather and "dni" not in weather:
        warn("Means of ghi over several days hide clear and dull days, so a wall's sun may be off by a quarter.")
    if parts > 1:
        spread = _shared_out(weather, spread, cos_z)
    return Sunshine(with_beam(spread), parts)


def _in_parts(weather: pd.DataFrame, step: float) -> pd.DataFrame:
    """Return each row repeated for the parts of its step, which last an hour at most."""
    parts = math.ceil(step / _HOUR)
    length = step / parts
    table = weather.iloc[np.repeat(np.arange(len(weather)), parts)].copy()
    table.index += pd.to_timedelta(np.tile(np.arange(parts) * length, len(weather)), unit="s")
    off_centre = sun_offset_of(weather) - interval_of(weather) / 2
    table.attrs = {**weather.attrs, "interval": length, "sun_offset": length / 2 + off_centre}
    return table


def _cos_zenith(weather: pd.DataFrame) -> np.ndarray:
    return np.maximum(np.cos(np.radians(sun_position(weather)["zenith"].to_numpy())), 0)


def _clear_beam(cos_z: np.ndarray) -> np.ndarray:
    """Return the share of the beam that passes a clear sky (Meinel and Meinel, "Applied solar energy")."""
    air_mass = 1 / np.maximum(cos_z, 0.02)
    return np.where(cos_z > 0, 0.7 ** (air_mass**0.678), 0)


def _misfit(weather: pd.DataFrame, cos_z: np.ndarray) -> float:
    """Return how badly the rows fit a sun that stands at ``cos_z``, by (row, part of the row)."""
    ghi = weather["ghi"].to_numpy(float).clip(min=0)
    if "dni" in weather and "dhi" in weather:
        beam = _shares(_clear_beam(cos_z)) * weather["dni"].to_numpy(float)[:, None]
        return float(np.nansum(abs(ghi - weather["dhi"].to_numpy(float) - (beam * cos_z).mean(axis=1))))
    # Each day is a clear one, dimmed by its clouds. The roots let dawn and dusk count, which tell the time best.
    clear = (_CLEAR_SKY * cos_z**1.15).mean(axis=1)
    days = pd.DataFrame({"real": ghi, "clear": clear}).groupby(weather.index.date).transform("sum")
    dimming = (days["real"] / days["clear"]).fillna(0).clip(upper=1).to_numpy()
    return float(np.nansum((np.sqrt(ghi) - np.sqrt(dimming * clear)) ** 2))


def _shares(weights: np.ndarray) -> np.ndarray:
    """Return each row of weights scaled to the mean 1. A row without sun is shared evenly."""
    means = weights.mean(axis=1, keepdims=True)
    return np.divide(weights, means, out=np.ones_like(weights), where=means > 0)


def _shared_out(weather: pd.DataFrame, spread: pd.DataFrame, cos_z: np.ndarray) -> pd.DataFrame:
    """Return the parts with their share of each mean. On a flat roof they add up to the weather's ghi."""

    def shared(means: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return (means[:, None] * _shares(weights)).ravel()

    ghi = weather["ghi"].to_numpy(float)
    on_ground = np.where(cos_z > LOWEST_SUN, _clear_beam(cos_z) * cos_z, 0)
    if "dhi" in weather:
        dhi = weather["dhi"].to_numpy(float)
    else:
        rough = spread.assign(ghi=shared(ghi, cos_z))
        if "dni" in weather:
            rough["dni"] = shared(weather["dni"].to_numpy(float), _clear_beam(cos_z))
        dhi = with_beam(rough)["dhi"].to_numpy().reshape(cos_z.shape).mean(axis=1)
    # In a row of twilight, all light is diffuse.
    dhi = np.where(on_ground.any(axis=1), dhi, ghi)
    diffuse = shared(dhi, cos_z)
    return spread.drop(columns="dni", errors="ignore").assign(ghi=diffuse + shared(ghi - dhi, on_ground), dhi=diffuse)
