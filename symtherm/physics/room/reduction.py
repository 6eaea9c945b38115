"""A room's parts reduced to a few masses, after VDI 6007-1.

The interior parts become one mass and the exterior parts another. Where exterior parts have different things behind
them, such as the outdoors and a cellar, each of those sides gets a surface and a mass of its own.
"""

from collections.abc import Mapping
from functools import partial
from itertools import combinations
from typing import NamedTuple

import sympy

from symtherm.model import Network
from symtherm.physics.arguments import Amount, plain
from symtherm.physics.builder_meanings import explain, meaning
from symtherm.physics.room.enclosure import Enclosure, aperture_of, area_of
from symtherm.physics.room.envelope import Envelope
from symtherm.physics.room.placing import Side, exterior_sides
from symtherm.physics.room.two_capacity_room import Origin, TwoCapacityRoom, add_gains, with_origin
from symtherm.physics.wall_construction import Construction
from symtherm.physics.wall_lumping import lump, side_by_side
from symtherm.quantities import ModelError, quantity

# In W/K: what stands for no radiation at all, since a resistance must be finite.
_NO_EXCHANGE = 1e-9


class ExteriorLump(NamedTuple):
    """From the surface to the mass in K/W, that mass in J/K, and from it to what lies behind in K/W."""

    R_ext: Amount
    C_ext: Amount
    R_rest: Amount


def reduced(
    room: Enclosure, envelope: Envelope, facades: Mapping[str, list[Construction]], origin: Origin, period: float | None
) -> TwoCapacityRoom:
    """Return the two-capacity room. ``facades`` are those whose sun the papers' rule places."""
    if any(slab.source != 0 for part in room.parts for slab in part.wall.slabs):
        raise ModelError("A source inside a layer has no place in a two-capacity room. Use detailed().")
    # A side that the room lacks gets a 1 for each of its values, and is left out of the network.
    massive = [wall for wall in room.interior if wall.has_mass]
    R_int, C_int = side_by_side([lump(wall, period, False) for wall in massive]) if massive else (1, 0)
    whole = _exterior_lump(room.exterior, period) if room.exterior else ExteriorLump(1, 0, 1)
    two_capacities = TwoCapacityRoom(
        R_int,
        C_int,
        *whole,
        R_conv_int=1 / (room.convection(room.interior) or 1),
        R_conv_ext=1 / (room.convection(room.exterior) or 1),
        R_rad=1 / (_exchange(room) or _NO_EXCHANGE) if room.interior and room.exterior else 1,
        A_int=area_of(room.interior),
        A_ext=area_of(room.exterior),
        C_air=room.C_air,
        ventilation=room.ventilation,
        facades={name: (area_of(walls), aperture_of(walls)) for name, walls in facades.items()},
        convective_sun=room.convective_sun,
    )
    if room.is_sited:
        sides = exterior_sides(room.parts)
        if len(sides) > 1:
            lumps = [_exterior_lump(side.walls, period) for side in sides]
            origin = origin._replace(outdoor_side=_first_side(room, sides[0], lumps[0]))
        else:
            lumps = [whole] * len(sides)
        origin = origin._replace(finish=partial(_finish, room, envelope, sides, lumps))
    return with_origin(two_capacities, origin)


def _exterior_lump(walls: list[Construction], period: float | None) -> ExteriorLump:
    """Return one mass for some exterior parts, with the R_rest that keeps their U A."""
    massive = [wall for wall in walls if wall.has_mass]
    R_massive, C_ext = side_by_side([lump(wall, period, True) for wall in massive]) if massive else (sympy.oo, 0)
    # A window joins in parallel, with a sixth of its resistance.
    windows = sum(6 * wall.area / wall.R for wall in walls if not wall.has_mass)
    R_ext = 1 / (windows + 1 / R_massive)
    films = sum(wall.area / wall.inside for wall in walls)
    R_rest = 1 / sum(wall.area * wall.U for wall in walls) - R_ext - 1 / films
    if sympy.S(R_rest).is_nonpositive:
        raise ModelError(
            f"The two-capacity reduction gives a rest resistance of {float(R_rest):.3g} K/W, which is "
            "negative: the exterior parts lose heat faster than it could reach their one mass. They are too unlike "
            "to be lumped. Use detailed(), which keeps each wall apart."
        )
    return ExteriorLump(R_ext, C_ext, R_rest)


def _exchange(room: Enclosure) -> sympy.Expr:
    """Return the radiation between the interior and all exterior parts in W/K: that of the smaller side."""
    if any(part.wall.faces.inside for part in room.parts):
        return sympy.Min(room.radiation(room.interior), room.radiation(room.exterior))
    return room.h_rad * sympy.Min(area_of(room.interior), area_of(room.exterior))


def _between(room: Enclosure, first: list[Construction], second: list[Construction]) -> sympy.Expr:
    """Return the radiation between two groups of parts in W/K: the detailed room's star, turned into a mesh."""
    product = room.radiation(first) * room.radiation(second)
    if product == 0:
        return sympy.S.Zero
    return room.star_factor * product / room.radiation(part.wall for part in room.parts)


def _first_side(room: Enclosure, side: Side, own: ExteriorLump) -> dict[str, Amount]:
    """Return the values of a two-capacity room whose exterior parts are those of one side."""
    values = own._asdict()
    values["R_conv_ext"] = 1 / room.convection(side.walls)
    if room.interior:
        values["R_rad"] = 1 / (_between(room, side.walls, room.interior) or _NO_EXCHANGE)
    return {name: plain(value) for name, value in values.items()}


def _finish(
    room: Enclosure, envelope: Envelope, sides: list[Side], lumps: list[ExteriorLump], net: Network, outside: str
) -> None:
    """Add to the two-capacity room's network its further sides, its gains and its surroundings."""
    surfaces = {"T_si": room.interior} if room.interior else {}
    surfaces |= {side.surface: side.walls for side in sides}
    for side, own in zip(sides[1:], lumps[1:], strict=True):
        net.node(side.surface)
        net.node(side.mass, own.C_ext)
        explain(net, [(side.surface, meaning("of", meaning("T_se"), side.beyond))])
        explain(net, [(side.mass, meaning("of", meaning("T_ext"), side.beyond))])
    add_gains(net, [(node, area_of(walls), {}) for node, walls in surfaces.items()], {}, room.convective_sun)
    envelope.open(net, outside)
    for side, own in zip(sides, lumps, strict=True):
        envelope.lump(net, side, quantity(own.R_rest, "K/W", "R_rest"), outside)
    surface_of = {part.stem: "T_si" for part in room.parts}
    surface_of |= {part.stem: side.surface for side in sides for part in side.parts}
    envelope.close(net, surface_of)
    for side, own in zip(sides[1:], lumps[1:], strict=True):
        net.link(side.surface, side.mass, resistance=own.R_ext)
        net.link("T_r", side.surface, plain(room.convection(side.walls)))
    for first, second in combinations(surfaces, 2):
        is_joined = (first, second) == ("T_si", "T_se")
        if not is_joined and (radiation := _between(room, surfaces[first], surfaces[second])) != 0:
            net.link(first, second, plain(radiation))
