"""Angles in degrees, and the points of the compass."""

import re

from symtherm.quantities.errors import ModelError, one_of
from symtherm.quantities.units import measure

POINTS = ["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"]
TILTS = {"roof": 0.0, "ceiling": 0.0, "wall": 90.0, "floor": 180.0}
_INITIALS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"


def degrees_from_north(azimuth: object) -> float:
    """Return an azimuth in degrees from north through east.

    >>> degrees_from_north("south-west"), degrees_from_north("SSW"), degrees_from_north("90°")
    (225.0, 202.5, 90.0)
    """
    if isinstance(azimuth, str) and azimuth.strip()[:1].isalpha():
        point = re.sub(r"[-\s]", "", azimuth.casefold())
        initials = re.sub("north|east|south|west", lambda word: word[0][0], point)
        if initials not in _INITIALS.split():
            one_of("azimuth", point, POINTS)
        return 22.5 * _INITIALS.split().index(initials)
    return within(azimuth, 0, 360, "The azimuth, from north through east,")


def degrees_of_tilt(tilt: object) -> float:
    """Return a tilt in degrees: 0 faces up, 90 is a wall, and 180 faces down. Or "roof", "wall" and "floor"."""
    if isinstance(tilt, str) and tilt.strip()[:1].isalpha():
        one_of("tilt", tilt.strip().casefold(), TILTS)
        return TILTS[tilt.strip().casefold()]
    return within(tilt, 0, 180, "The tilt")


def within(value: object, low: float, high: float, what: str) -> float:
    """Return a plain number, or one in degrees, that lies between two limits."""
    bare = re.sub(r"\s*(°|º|deg(rees?)?)\s*$", "", value) if isinstance(value, str) else value
    amount = measure(bare, what)
    if amount.text:
        raise ModelError(f"{what} must be a plain number, not {value!r}.")
    if not low <= amount.number <= high:
        raise ModelError(f"{what} lies between {low} and {high}, not at {amount.number:g}.")
    return amount.number


def name_of_direction(azimuth: float, tilt: float) -> str:
    """Return a word for where a surface faces, to use in a symbol's name.

    >>> name_of_direction(180, 90), name_of_direction(0, 0), name_of_direction(200, 35)
    ('south', 'roof', '200_35')
    """
    if tilt in (0, 180):
        return "floor" if tilt else "roof"
    point = POINTS[int(azimuth) // 45 % 8] if azimuth % 45 == 0 else f"{azimuth:.0f}"
    return point if tilt == 90 else f"{point}_{tilt:.0f}"
