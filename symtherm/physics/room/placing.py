"""Which way each part of a room faces, and so which façade it belongs to."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from symtherm.physics.wall_construction import Construction
from symtherm.quantities import ModelError, degrees_from_north, degrees_of_tilt, name_of_direction

Direction = tuple[float, float]


class Part(NamedTuple):
    """A wall or a window of a room: e1, e2, … in a façade, or i1, i2, … in none."""

    stem: str
    wall: Construction
    facade: str | None
    #: Its azimuth and tilt in degrees, if they are known.
    direction: Direction | None = None

    @property
    def kind(self) -> str:
        """What an energy balance calls it."""
        tilt = self.direction[1] if self.direction else self.wall.faces.tilt
        if self.wall.g != 0 or self.wall.faces.glazing or self.wall.faces.size:
            return "windows"
        return "walls" if tilt is None or 60 < tilt < 120 else "roof" if tilt < 90 else "floor"


class Side(NamedTuple):
    """Exterior parts that have the same thing behind them, and their surface and mass in a reduced room."""

    parts: list[Part]
    surface: str
    mass: str

    @property
    def walls(self) -> list[Construction]:
        return [part.wall for part in self.parts]

    @property
    def beyond(self) -> str:
        return self.parts[0].wall.faces.beyond


def exterior_sides(parts: list[Part]) -> list[Side]:
    """Return the exterior parts by what lies behind them, the outdoors first.

    One mass for all would be a short cut from a cellar to the outdoors, past the room.
    """
    behind: dict[str, list[Part]] = {"": []}
    for part in parts:
        if part.facade is not None:
            behind.setdefault(part.wall.faces.beyond, []).append(part)
    sides: list[Side] = []
    for group in filter(None, behind.values()):
        number = str(len(sides) + 1) if sides else ""
        sides.append(Side(group, f"T_se{number}", f"T_ext{number}"))
    return sides


def placed(facades: Mapping[str, list[Construction]], interior: list[Construction]) -> list[Part]:
    """Return the parts. One that does not say where it looks goes by its façade's name, or by its neighbours."""
    outer: list[Part] = []
    for name, walls in facades.items():
        usual = _usual(name, walls)
        directions = [direction for direction, _ in looks(name, walls)]
        for wall, direction in zip(walls, directions, strict=True):
            facade = name
            # A list that looks several ways is several façades.
            if direction and (not name or (direction != usual and len(set(directions)) > 1)):
                facade = name_of_direction(*direction)
            outer.append(Part(f"e{len(outer) + 1}", wall, facade, direction))
    for part in outer:
        if any(other.facade == part.facade and other.direction != part.direction for other in outer):
            raise ModelError(f"Two façades that look different ways are called '{part.facade}'. Rename one.")
    return outer + [Part(f"i{k}", wall, None) for k, wall in enumerate(interior, 1)]


def looks(name: str, walls: list[Construction]) -> list[tuple[Direction | None, float | None]]:
    """Return the direction and the tilt of each part of a façade. A tilt may be known where the azimuth is not."""
    usual = _usual(name, walls)
    # A name such as "roof" gives a tilt, and an azimuth beside it does not set the part upright.
    usual_tilt = (_named(name) or (0, 90.0))[1]
    of_walls = {_look(wall, usual, usual_tilt) for wall in walls if not wall.is_window}
    found = []
    for wall in walls:
        look = _look(wall, usual, usual_tilt)
        if name and wall.is_window and wall.faces.tilt is None and len(of_walls) == 1:
            ((direction, tilt),) = of_walls
            if direction and wall.faces.azimuth in (None, direction[0]):
                look = direction, tilt
        found.append(look)
    return found


def _usual(name: str, walls: list[Construction]) -> Direction | None:
    """Return where a façade looks: as its name says, or as its parts do if they agree."""
    stated = {direction for wall in walls if (direction := _look(wall, None, 90.0)[0])}
    upright = {direction for direction in stated if 0 < direction[1] < 180}
    telling = upright or (stated if name else set())
    return _named(name) or (telling.pop() if len(telling) == 1 else None)


def _look(wall: Construction, usual: Direction | None, usual_tilt: float) -> tuple[Direction | None, float | None]:
    azimuth, tilt = wall.faces.azimuth, wall.faces.tilt
    if azimuth is None and tilt is None:
        return usual, usual[1] if usual else None
    if tilt is None:
        tilt = usual_tilt
    if tilt in (0, 180):
        return (180.0, float(tilt)), tilt
    if azimuth is None and usual and 0 < usual[1] < 180:
        azimuth = usual[0]
    return None if azimuth is None else (azimuth, tilt), tilt


def _named(name: str) -> Direction | None:
    if name[:1].isalpha():
        with suppress(ModelError):
            return degrees_from_north(name), 90.0
        with suppress(ModelError):
            return None if (tilt := degrees_of_tilt(name)) == 90 else (180.0, tilt)
    return None
