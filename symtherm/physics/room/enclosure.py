"""The inner interface of a room: its parts, its air, and how heat passes between them."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy

from symtherm.physics.arguments import Amount
from symtherm.physics.room.placing import Part
from symtherm.physics.wall_construction import Construction


class Enclosure(NamedTuple):
    """A room's parts, its air's capacity in J/K and rate ṁc in W/K, and how radiation is shared."""

    parts: list[Part]
    C_air: sympy.Expr
    ventilation: Amount
    h_rad: sympy.Expr
    convective_sun: sympy.Expr
    #: True if it says anything of its surroundings, its films or its shades.
    is_sited: bool
    #: Σ ψ l in W/K.
    bridges: sympy.Expr

    @property
    def interior(self) -> list[Construction]:
        return [part.wall for part in self.parts if part.facade is None]

    @property
    def exterior(self) -> list[Construction]:
        return [part.wall for part in self.parts if part.facade is not None]

    @property
    def star_factor(self) -> sympy.Expr:
        """What scales each surface's radiation to a common point.

        With it, the exterior and the interior parts exchange h_rad times the smaller of their areas (VDI 6007-1).
        """
        A_int, A_ext = area_of(self.interior), area_of(self.exterior)
        return (A_int + A_ext) / sympy.Max(A_int, A_ext) if A_int * A_ext != 0 else sympy.S.One

    def radiation(self, walls: Iterable[Construction]) -> sympy.Expr:
        """Return the radiant part of some inside films, in W/K."""
        return sympy.Add(*(wall.area * self._h_rad_of(wall) for wall in walls))

    def convection(self, walls: Iterable[Construction]) -> sympy.Expr:
        """Return the rest of those films, which leads to the air, in W/K."""
        return sympy.Add(*(wall.area * (1 / wall.inside - self._h_rad_of(wall)) for wall in walls))

    def _h_rad_of(self, wall: Construction) -> sympy.Expr:
        return wall.faces.inside[1] if wall.faces.inside else self.h_rad


def area_of(walls: Iterable[Construction]) -> sympy.Expr:
    """Return the area of some parts in m²."""
    return sympy.Add(*(wall.area for wall in walls))


def aperture_of(walls: Iterable[Construction]) -> sympy.Expr:
    """Return Σ g A of some parts in m²."""
    return sympy.Add(*(wall.g * wall.area for wall in walls))
