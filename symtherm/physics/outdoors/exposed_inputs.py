"""The numbers of an input that follows from the weather."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import sympy

from symtherm.model import Exposure, clock_attrs, names_in, require
from symtherm.physics.glazing import glazing_of
from symtherm.physics.outdoors.daylight import Outdoors
from symtherm.physics.outdoors.long_wave import ground_temperature, sky_temperature
from symtherm.physics.outdoors.readings import reading_attrs
from symtherm.physics.outdoors.shadows import diffuse_shares, sunlit
from symtherm.quantities import ModelError

#: The columns from which all sun follows.
SUN_COLUMNS = ("ghi", "dni", "dhi")


class Exposed(pd.Series):
    """An input that remembers its weather, so that it can be worked out again for other values of its symbols.

    Arithmetic on it gives a plain Series, which stays as it is.
    """

    _metadata = [*pd.Series._metadata, "outdoors"]  # noqa: SLF001
    outdoors: Outdoors


def can_give(table: pd.DataFrame, exposure: Exposure) -> bool:
    """Tell whether a table has the weather that an input needs."""
    if exposure.kind in ("sky", "ground"):
        return "temp_air" in table
    return "ghi" in table and bool(table.attrs.get("location")) and getattr(table.index, "tz", None) is not None


def exposed(name: str, exposure: Exposure, outdoors: Outdoors, values: Mapping[str, float]) -> Exposed:
    """Return an input in W/m² or °C, with ``values`` for its symbols."""
    require(names_in(slot.expr for slot in exposure.slots), values)
    if exposure.kind == "sky":
        numbers = sky_temperature(outdoors.weather)
    elif exposure.kind == "ground":
        numbers = ground_temperature(outdoors.weather, name)
    else:
        numbers = outdoors.by_row(_sun(exposure, outdoors, values))
    series = Exposed(numbers, index=outdoors.weather.index, name=name)
    series.outdoors = outdoors
    series.attrs = clock_attrs(outdoors.weather)
    if exposure.kind == "sky":
        series.attrs |= reading_attrs(outdoors.weather, [name])
    return series


def _sun(exposure: Exposure, outdoors: Outdoors, values: Mapping[str, float]) -> np.ndarray:
    def number(expr: sympy.Expr, what: str, most: float = np.inf) -> float:
        found = complex(expr.xreplace({each: sympy.Float(values[each.name]) for each in expr.free_symbols}))
        if found.imag or not 0 <= found.real <= most or found.real == np.inf:
            raise ModelError(f"{what} is {expr} = {found.real:g}, but it must lie between 0 and {most:g}.")
        return found.real

    light = outdoors.light(exposure.azimuth, exposure.tilt, exposure.sky, number(exposure.albedo, "The albedo", 1))
    beam, diffuse = light.beam.copy(), np.array(light[1:4])
    if exposure.size:
        size, *shades = (
            tuple(number(each, "A length of a shade or its window") for each in part) for part in exposure[-3:]
        )
        if min(size) > 0:
            lit = beam > 0
            beam[lit] *= sunlit(light.direction[:, lit], size, *shades)
            diffuse *= np.array(diffuse_shares(exposure.tilt, size, *shades))[:, None]
    scattered = np.maximum(diffuse.sum(axis=0), -beam)
    if not exposure.glazing:
        return beam + scattered
    glazing = glazing_of(exposure.glazing)
    shares = glazing.transmitted if exposure.kind == "transmitted" else glazing.absorbed.sum(axis=0)
    angles = np.degrees(np.arccos(light.direction[2].clip(0, 1)))
    return np.maximum(beam * glazing.at(shares, angles) + scattered * shares[-1], 0)
