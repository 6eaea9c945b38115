"""The light on a plane, by where it comes from.

I = DNI cos θ + sky + ρ GHI (1 - cos β)/2. An isotropic sky gives DHI (1 + cos β)/2. Perez's (through pvlib) moves
some of that to the sun's own place, where it counts as beam, and some to the horizon.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from symtherm.model import CLOCK
from symtherm.physics.outdoors.other_steps import Sunshine, sunshine_of
from symtherm.physics.outdoors.readings import READINGS
from symtherm.physics.outdoors.sun_position import sun_position
from symtherm.quantities import ModelError

_READ = ("temp_air", "ghi", "dni", "dhi", "ghi_infrared", "relative_humidity")
_KEPT = 4
_known: dict[Any, "Outdoors"] = {}


class Light(NamedTuple):
    """Irradiance in W/m² of a plane, for each row of the weather or each part of a long row."""

    beam: np.ndarray
    sky: np.ndarray
    horizon: np.ndarray
    ground: np.ndarray
    #: The unit vector to the sun: to the right as seen from outside, up along the plane, and out of it.
    direction: np.ndarray

    @property
    def total(self) -> np.ndarray:
        return self.beam + self.sky + self.horizon + self.ground


class Outdoors:
    """One table of weather, and what has been worked out from it."""

    def __init__(self, weather: pd.DataFrame) -> None:
        self.weather = weather[[name for name in _READ if name in weather]].copy()
        self._lights: dict[tuple[float, float, str], Light] = {}

    @cached_property
    def _sunshine(self) -> Sunshine:
        if "ghi" not in self.weather or getattr(self.weather.index, "tz", None) is None:
            raise _no_sun()
        return sunshine_of(self.weather)

    def by_row(self, irradiance: np.ndarray) -> np.ndarray:
        """Return what was worked out from a ``light``, as one mean for each row of the weather."""
        return irradiance.reshape(-1, self._sunshine.parts).mean(axis=1)

    @cached_property
    def _sun(self) -> tuple[np.ndarray, ...]:
        """The zenith angle and the azimuth in degrees, and DNI, GHI and DHI."""
        weather = self._sunshine.table
        sun = sun_position(weather)
        columns = (sun["apparent_zenith"], sun["azimuth"], weather["dni"], weather["ghi"], weather["dhi"])
        return tuple(each.to_numpy(float) for each in columns)

    def light(self, azimuth: float, tilt: float, sky: str, albedo: float) -> Light:
        """Return the light on a plane that faces ``azimuth`` at a ``tilt``, both in degrees."""
        if (key := (azimuth, tilt, sky)) not in self._lights:
            self._lights = dict([*self._lights.items()][-30:]) | {key: self._over_white_ground(*key)}
        return self._lights[key]._replace(ground=albedo * self._lights[key].ground)

    def _over_white_ground(self, azimuth: float, tilt: float, model: str) -> Light:
        zenith, bearing, dni, ghi, dhi = self._sun
        z, turn, β = np.radians(zenith), np.radians(bearing - azimuth), np.radians(tilt)
        ahead = np.sin(z) * np.cos(turn)
        up, out = np.cos(z) * np.sin(β) - ahead * np.cos(β), np.cos(z) * np.cos(β) + ahead * np.sin(β)
        beam, sky, horizon = dni * np.maximum(out, 0), dhi * (1 + np.cos(β)) / 2, np.zeros(len(z))
        if model == "perez":
            from pvlib import atmosphere, irradiance

            above = irradiance.get_extra_radiation(self._sunshine.table.index.day_of_year.to_numpy())
            air = atmosphere.get_relative_airmass(zenith)
            with np.errstate(all="ignore"):
                parts = irradiance.perez(tilt, azimuth, dhi, dni, above, zenith, bearing, air, return_components=True)
            parts = {name.removeprefix("poa_"): each for name, each in parts.items()}
            # The model says nothing of twilight, which stays isotropic.
            is_day = (zenith < 90) & np.isfinite(parts["sky_diffuse"])
            beam = beam + np.where(is_day, parts["circumsolar"], 0)
            sky, horizon = np.where(is_day, parts["isotropic"], sky), np.where(is_day, parts["horizon"], 0)
        return Light(beam, sky, horizon, ghi * (1 - np.cos(β)) / 2, np.array([-np.sin(z) * np.sin(turn), up, out]))


def outdoors_of(weather: object) -> Outdoors:
    """Return the ``Outdoors`` of a table. A slider asks again and again, so the last few are kept by their content."""
    if not isinstance(weather, pd.DataFrame):
        raise _no_sun()
    numbers = weather[[name for name in _READ if name in weather]]
    times = weather.index.to_numpy("M8[ns]") if weather.index.dtype.kind == "M" else np.arange(len(weather))
    place = [weather.attrs.get(name) for name in ("location", "interval", "sun_offset", "solar_time", CLOCK, READINGS)]
    key = (numbers.to_numpy(float).tobytes(), times.tobytes(), repr([place, list(numbers), weather.index.dtype]))
    found = _known.pop(key, None) or Outdoors(weather)
    _known[key] = found
    for old in list(_known)[:-_KEPT]:
        _known.pop(old, None)
    return found


def _no_sun() -> ModelError:
    return ModelError("The sun needs weather as read_weather gives it: a column 'ghi', and dates with a time zone.")
