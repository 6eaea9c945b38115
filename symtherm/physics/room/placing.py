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


def placed(facades: Mapping[str, list[Construction]], interior: list[Construction]) -> list[Part]:
    """Return the parts. One that does not say where it looks goes by its façade's name, or by its neighbours."""
    outer: list[Part] = []
    for name, walls in facades.items():
        stated = {each for wall in walls if (each := _own(wall, None))}
        upright = {each for each in stated if 0 < each[1] < 180} or {each for each in stated if name}
        usual = _named(name) or (next(iter(upright)) if len(upright) == 1 else None)
        directions = [_own(wall, usual) for wall in walls]
        for wall, direction in zip(walls, directions, strict=True):
            # A list that looks several ways is several façades.
            is_split = direction is not None and (len(set(directions)) > 1 or not name)
            facade = (
                name_of_direction(*direction) if direction and is_split and (direction != usual or not name) else name
            )
            outer.append(Part(f"e{len(outer) + 1}", wall, facade, direction))
    for part in outer:
        if any(other.facade == part.facade and other.direction != part.direction for other in outer):
            raise ModelError(f"Two façades that look different ways are called '{part.facade}'. Rename one.")
    return outer + [Part(f"i{k}", wall, None) for k, wall in enumerate(interior, 1)]


def _own(wall: Construction, usual: Direction | None) -> Direction | None:
    azimuth, tilt = wall.faces.azimuth, wall.faces.tilt
    if tilt in (0, 180):
        return 180.0, float(tilt)
    if azimuth is None:
        if tilt is None:
            return usual
        return (usual[0], tilt) if usual and 0 < usual[1] < 180 else None
    return azimuth, 90.0 if tilt is None else tilt


def _named(name: str) -> Direction | None:
    if name[:1].isalpha():
        with suppress(ModelError):
            return degrees_from_north(name), 90.0
        with suppress(ModelError):
            return None if (tilt := degrees_of_tilt(name)) == 90 else (180.0, tilt)
    return None
