"""A room from its walls and windows: reduced to two capacities, or with every wall meshed."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from ..model.errors import ModelError
from ..model.expressions import exact
from ..model.network import Network
from ..model.quantities import Quantity
from ..model.units import seconds
from . import laws
from .amounts import amount, plain, substitution, units_of
from .layers import Layer
from .lumping import lump, side_by_side
from .two_capacity import TwoCapacityRoom, add_air, add_gains, open_room
from .walls import Cells, Values, Wall


class Window(Wall):
    """A massless wall of area in m² and U in W/(m² K), through which the share ``g`` of the sun enters.

    >>> Window(4, U=1.25, g=0.6).U
    1.25
    """

    def __init__(
        self, area: Quantity, U: Quantity, g: Quantity = 0.6, inside: Quantity = 0.13, outside: Quantity = 0.04
    ) -> None:
        U, self._g = amount(U, "W/(m² K)", "A window's U"), amount(g, "", "A window's g", zero=True)
        R = 1 / U - sum(amount(film, "m² K/W", "A film's resistance", zero=True) for film in (inside, outside))
        if R.is_number and R <= 0:
            raise ModelError(f"A window with U = {float(U):g} W/(m² K) would conduct better than its films alone.")
        if (self._g - 1).is_positive:
            raise ModelError(f"A window's g is a share between 0 and 1, not {float(self._g):g}.")
        super().__init__([Layer.gap(R)], area, inside, outside)
        self._declared |= units_of([(U, "W/(m² K)"), (self._g, "")])

    def __repr__(self) -> str:
        return f"Window({self.area}, U={self.U}, g={plain(self._g)})"


class Room:
    """A room's walls and windows, its volume in m³ and its air changes per hour.

    exterior
        Walls and windows in one façade, whose sun is the input I in W/m²; or {name: list} for I_name.
    interior
        Walls, floor and ceiling, with a room like this one behind them.
    h_rad
        The radiant part of each inside film, in W/(m² K). The rest of the film is convective.

    >>> front = [Wall([Layer.of("brick", 0.24), Layer.of("insulation", 0.1)], area=8), Window(4, U=1.3)]
    >>> room = Room(front, [Wall([Layer.of("concrete", 0.16)], area=60)], volume=50, air_changes=0.5)
    >>> room.network().inputs
    ['T_u', 'Q_conv', 'Q_rad', 'I']
    """

    def __init__(
        self,
        exterior: Iterable[Wall] | Mapping[str, Iterable[Wall]],
        interior: Iterable[Wall],
        volume: Quantity = 0,
        air_changes: Quantity = 0,
        *,
        h_rad: Quantity = 5,
        convective_sun: Quantity = 0.09,
    ) -> None:
        facades = exterior if isinstance(exterior, Mapping) else {"": exterior}
        self._facades = {str(name): _walls(parts, "exterior") for name, parts in facades.items()}
        self._exterior = _walls([wall for parts in self._facades.values() for wall in parts], "exterior")
        self._interior = _walls(interior, "interior")
        V = amount(volume, "m³", "A room's volume", zero=True)
        if V == 0 and air_changes != 0:
            raise ModelError("Air changes need the room's volume. Give volume= in m³.")
        self._air = (laws._AIR * V, laws.ventilation(air_changes, V))
        self._h_rad = amount(h_rad, "W/(m² K)", "h_rad")
        self._convective = amount(convective_sun, "", "convective_sun", zero=True)
        self._declared = units_of([(V, "m³"), (self._h_rad, "W/(m² K)")])
        for wall in self._exterior + self._interior:
            self._declared |= wall._declared
            if wall._inside == 0 or (1 / wall._inside - self._h_rad).is_nonpositive:
                raise ModelError("Each inside film of a room must be above zero and below 1/h_rad. Lower h_rad.")

    def reduced(self, period: float | str | None = None) -> TwoCapacityRoom:
        """Return the two-capacity room, each wall matched at ``period``: by default 7 days, or 2 for a lined wall.

        >>> wall = Wall([Layer(0.2, 1.8, 2400, 1000)], area=10)
        >>> round(Room([wall], [wall]).reduced().C_int / 1e6, 2)
        2.4
        """
        span = None if period is None else seconds(period, "The period")
        if any(layer._source != 0 for wall in self._exterior + self._interior for layer in wall.layers):
            raise ModelError("A source inside a layer has no place in a two-capacity room. Use detailed().")
        inner, outer = ([wall for wall in side if _has_mass(wall)] for side in (self._interior, self._exterior))
        if not inner:
            raise ModelError("A two-capacity room needs an interior wall with mass. Give its layers a density.")
        R_int, C_int = side_by_side([lump(wall, span, False) for wall in inner])
        R_ext, C_ext = side_by_side([lump(wall, span, True) for wall in outer]) if outer else (sympy.oo, 0)
        light = sum(6 * wall._area / wall._R for wall in self._exterior if not _has_mass(wall))
        R_ext = 1 / (light + 1 / R_ext)
        films = sum(wall._area / wall._inside for wall in self._exterior)
        R_rest = 1 / sum(wall._area * wall.U for wall in self._exterior) - R_ext - 1 / films
        convection = [1 / sum(map(self._convection, side)) for side in (self._interior, self._exterior)]
        A_int, A_ext = _area(self._interior), _area(self._exterior)
        room = TwoCapacityRoom(
            *(R_int, C_int, R_ext, C_ext, R_rest, convection[0], convection[1]),
            R_rad=1 / (self._h_rad * sympy.Min(A_int, A_ext)),
            A_int=A_int,
            A_ext=A_ext,
            C_air=self._air[0],
            ventilation=self._air[1],
            facades={name: (_area(parts), _aperture(parts)) for name, parts in self._facades.items()},
            convective_sun=self._convective,
        )
        room._declared = self._declared
        return room

    def network(self, *, equivalent: bool = False) -> Network:
        """Return the network of the ``reduced`` room."""
        return self.reduced().network(equivalent=equivalent)

    def detailed(
        self,
        cells: Cells = None,
        scheme: str = "pi",
        grading: float = 1,
        error: float = 0.01,
        period: float | str = "24 h",
        *,
        equivalent: bool = False,
        values: Values = None,
    ) -> Network:
        """Return the room with each wall meshed as by ``Wall.attach``, and the inputs of the reduced one.

        The surfaces are T_e1, T_e2, … and T_i1, T_i2, …; they exchange radiation through the node T_rad.
        An interior wall ends at the plane that no heat crosses when both its sides warm alike.

        >>> wall = Wall([Layer.of("brick", 0.24)], area=10)
        >>> Room([wall], [wall]).detailed(cells=1).nodes
        ['T_r', 'T_rad', 'T_e1', 'T_e1_1', 'T_i1', 'T_i1_1']
        """
        net = Network("Detailed room")
        outside = open_room(net, equivalent)
        add_air(net, *self._air)
        net.node("T_rad")
        A_int, A_ext = _area(self._interior), _area(self._exterior)
        # Scaled so that exterior and interior exchange h_rad times the smaller area, as in the reduced room.
        star = self._h_rad * (A_int + A_ext) / sympy.Max(A_int, A_ext)
        parts: list[tuple[str, Wall, str | None]] = []
        for facade, walls in self._facades.items():
            parts += [(f"e{len(parts) + k}", wall, facade) for k, wall in enumerate(walls, 1)]
        parts += [(f"i{k}", wall, None) for k, wall in enumerate(self._interior, 1)]
        surfaces = []
        for stem, wall, place in parts:
            own = {name: value for name, value in (values or {}).items() if str(name) in wall._units}
            net.node(f"T_{stem}")
            net.link("T_r", f"T_{stem}", self._convection(wall))
            net.link("T_rad", f"T_{stem}", star * wall._area)
            surfaces.append((f"T_{stem}", wall._area, {} if place is None else {place: wall._area}))
            if place is not None or _has_mass(wall):
                bare = Wall(wall.layers if place is not None else _near_half(wall, own), wall._area, 0, wall._outside)
                own = {name: value for name, value in own.items() if str(name) in bare._units}
                mesh = bare._mesh(cells, scheme, grading, error, period, own)
                bare._build(net, mesh, f"T_{stem}", None if place is None else outside, f"{stem}_")
        add_gains(net, surfaces, {name: _aperture(walls) for name, walls in self._facades.items()}, self._convective)
        net._declare(self._declared)
        net.set(values)
        return net

    def _convection(self, wall: Wall) -> sympy.Expr:
        return wall._area * (1 / wall._inside - self._h_rad)


def _walls(given: Any, what: str) -> list[Wall]:
    walls = list(given) if isinstance(given, Iterable) else [given]
    if not walls or not all(isinstance(wall, Wall) for wall in walls):
        raise ModelError(f"The {what} of a room is a list of at least one Wall or Window.")
    return walls


def _has_mass(wall: Wall) -> bool:
    return any(layer._C != 0 for layer in wall.layers)


def _area(walls: list[Wall]) -> sympy.Expr:
    return sympy.Add(*(wall._area for wall in walls))


def _aperture(walls: list[Wall]) -> sympy.Expr:
    return sympy.Add(*(wall._g * wall._area for wall in walls if isinstance(wall, Window)))


def _near_half(wall: Wall, values: Values) -> list[Layer]:
    """Return the layers up to the depth that holds this side's share of the capacity."""
    rule = substitution(values, wall._units)
    layers = Wall([layer._with(rule) for layer in wall.layers])._numeric(None).layers
    total, passed, share = sum(layer.resistance for layer in layers), 0.0, 0.0
    for layer in layers:
        share += layer.capacity * (1 - (passed + layer.resistance / 2) / total)
        passed += layer.resistance
    kept: list[Layer] = []
    for layer, known in zip(wall.layers, layers, strict=True):
        if share < known.capacity * (1 - 1e-6):
            return [*kept, layer._with({}, exact(round(max(share / known.capacity, 0.001), 3)))]
        kept.append(layer)
        share -= known.capacity
    return kept
