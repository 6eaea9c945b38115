"""A room from its walls and windows: reduced to two capacities, or with every wall meshed."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import sympy

from symtherm import hooks
from symtherm.model import SKIES, Exposure, Meaning, Network, contents_of, names_in
from symtherm.physics import laws
from symtherm.physics.arguments import Amount, amount, substitution, units_of
from symtherm.physics.builder_meanings import Meanings, explain, meaning
from symtherm.physics.faces import Faces, share
from symtherm.physics.layers import Layer, rewritten
from symtherm.physics.room.enclosure import Enclosure, aperture_of, area_of
from symtherm.physics.room.envelope import SKY, Envelope, Surroundings
from symtherm.physics.room.placing import Part, looks, placed
from symtherm.physics.room.reduction import reduced
from symtherm.physics.room.two_capacity_room import Origin, TwoCapacityRoom, add_air, add_gains, irradiance, open_room
from symtherm.physics.wall_construction import Cells, Construction, construction
from symtherm.physics.walls import Wall, construction_in_room, construction_of
from symtherm.quantities import ModelError, Symbol, exact, listing, one_of, own_units, quantity, seconds
from symtherm.quantities.types import Duration, Quantity, Values

if TYPE_CHECKING:
    import pandas as pd


class Room:
    """A room's walls and windows, its volume in m³ and its air changes per hour.

    exterior
        Walls and windows in one façade, whose sun is the input I in W/m²; or {name: list} for I_name. A name such as
        "south" or "roof" says where its parts look, and parts with an azimuth of their own form their own façade.
    interior
        Walls, floor and ceiling, with a room like this one behind them. Either list may be empty.
    h_rad
        The radiant part of each inside film, in W/(m² K). The rest of the film is convective.
    sky, albedo
        "isotropic" or "perez", and the share of the sun that the ground reflects; as in ``sun_on``.
    sky_view
        How much of the cold sky the outer faces radiate to: 1 in the open, less in a street, 0 to leave it out.
    sun_on_floor
        If given, the sun falls on the floor first. The floor and the other inner faces absorb this share of it.
    bridges, altitude
        Thermal bridges as pairs of ψ in W/(m K) and length in m; and the height in m, at which air is thinner.
    operative
        Offers the output T_op, the mean of the air and the surfaces. Any of the options above does so too.

    >>> from symtherm import Window
    >>> front = [Wall([Layer.of("brick", 0.24), Layer.of("insulation", 0.1)], area=8), Window(4, U=1.3)]
    >>> room = Room(front, [Wall([Layer.of("concrete", 0.16)], area=60)], volume=50, air_changes=0.5)
    >>> room.network().inputs
    ['T_u', 'Q_conv', 'Q_rad', 'I']
    """

    def __init__(
        self,
        exterior: Iterable[Wall] | Mapping[str, Iterable[Wall]],
        interior: Iterable[Wall] = (),
        volume: Quantity = 0,
        air_changes: Quantity = 0,
        *,
        h_rad: Quantity = 5,
        convective_sun: Quantity = 0.09,
        sky: str = "isotropic",
        albedo: Quantity = 0.2,
        sky_view: Quantity = 0,
        sun_on_floor: Quantity | None = None,
        bridges: Iterable[Sequence[Quantity]] | Mapping[str, Sequence[Quantity]] = (),
        altitude: Quantity = 0,
        operative: bool = False,
    ) -> None:
        facades = exterior if isinstance(exterior, Mapping) else {"": exterior}
        self._h_rad = amount(h_rad, "W/(m² K)", "h_rad")
        outer = {str(name): _walls(parts, "exterior") for name, parts in facades.items()}
        self._facades = {name: _with_films(name, walls, self._h_rad) for name, walls in outer.items() if walls}
        self._interior = [
            construction_in_room(wall, construction_of(wall).faces.tilt, self._h_rad)
            for wall in _walls(interior, "interior")
        ]
        if not self._facades and not self._interior:
            raise ModelError("A room needs at least one Wall or Window, exterior or interior.")
        V = amount(volume, "m³", "A room's volume", zero=True)
        if isinstance(air_changes, list | tuple) or getattr(air_changes, "shape", ()) != ():
            raise ModelError("A room's air changes are one value. For changing ones give a name, and schedule it.")
        if V == 0 and air_changes != 0:
            raise ModelError("Air changes need the room's volume. Give volume= in m³.")
        z = quantity(altitude, "m", "The altitude")
        heat = laws.AIR if z == 0 else 1000 * quantity(laws.air_density(z), "kg/m³", "The air's density")
        self._air = (heat * V, laws.ventilation(air_changes, V, altitude=z))
        self._convective = amount(convective_sun, "", "convective_sun", zero=True)
        self._declared = units_of([(V, "m³"), (self._h_rad, "W/(m² K)")]) | {
            name: unit for name, unit in own_units(self._air[1]).items() if unit == "1/h"
        }
        self._meanings: Meanings = [
            (V, meaning("volume")),
            (air_changes, meaning("air changes")),
            (self._h_rad, meaning("h_rad")),
        ]
        one_of("sky", sky, SKIES)
        floor = None if sun_on_floor is None else share(sun_on_floor, "sun_on_floor")
        if floor == 0:
            raise ModelError("With sun_on_floor=0 nothing would absorb the sun. To spread it by area, leave it out.")
        shares, lines = (share(albedo, "The albedo"), share(sky_view, "sky_view"), floor), _bridges(bridges)
        self._around = Surroundings(sky, *shares, sympy.Add(*(ψ * length for ψ, length in lines)))
        named = [(z, "m", "altitude"), *zip(shares, ["", "", ""], ["albedo", "sky view", "sun on floor"], strict=True)]
        named += [each for ψ, length in lines for each in ((ψ, "W/(m K)", "psi"), (length, "m", "bridge length"))]
        self._declared |= units_of((value, unit) for value, unit, _ in named if value is not None)
        self._meanings += [(value, meaning(key)) for value, _, key in named]
        #: A room that says nothing of its surroundings gives the papers' network, with no T_op.
        self._is_sited = bool(operative) or z != 0 or self._around != Surroundings()
        enclosure = enclosure_of(self)
        for stem, wall, *_ in enclosure.parts:
            self._declared |= wall.declared
            self._meanings += wall.meanings(part_name(stem))
            self._is_sited |= wall.faces != Faces()
            if wall.inside == 0 or (enclosure.convection([wall]) / wall.area).is_nonpositive:
                raise ModelError("Each inside film of a room must be above zero and below 1/h_rad. Lower h_rad.")
        for wall in self._interior:
            if wall.faces.beyond or wall.faces.absorptance != 0:
                raise ModelError(
                    "An interior wall has no outer face. List one with beyond= or absorptance= as exterior."
                )
        self._envelope()

    def inputs(self, weather: "pd.DataFrame") -> "pd.DataFrame":
        """Return all that the room's networks take from the weather: T_u, the sun in W/m², and the sky and the ground.

        Sun that depends on a symbol, such as an overhang's depth, is left to the run: the table keeps the weather's
        own sun for that.

        >>> import symtherm as st
        >>> room = Room({"south": [st.Window.of("double", 4)]}, sky_view=1)
        >>> list(room.inputs(st.examples.weather()))
        ['T_u', 'I_south_in', 'I_south_panes', 'T_sky']
        """
        from symtherm.physics.outdoors import SUN_COLUMNS, exposed, outdoors_of, reading_attrs

        outdoors, exposures = outdoors_of(weather), self._envelope().exposures
        if "temp_air" not in weather:
            raise ModelError("The weather has no column 'temp_air'. Read it with read_weather, or rename the column.")
        if unplaced := [name for name, each in exposures.items() if each is None]:
            raise ModelError(f"The sun {listing(unplaced)} needs to know where its façade looks. Give an azimuth=.")
        table = weather[["temp_air"]].rename(columns={"temp_air": "T_u"})
        for name, exposure in exposures.items():
            if exposure and exposure.slots:
                table = table.assign(**{column: weather[column] for column in SUN_COLUMNS if column in weather})
            elif exposure:
                table[name] = exposed(name, exposure, outdoors, {}).to_numpy()
        table.attrs["units"] = {name: "°C" if name.startswith("T") else "W/m²" for name in table}
        table.attrs |= reading_attrs(weather, ["T_u", SKY])
        return table

    def reduced(self, period: Duration | None = None) -> TwoCapacityRoom:
        """Return the two-capacity room, each wall matched at ``period``: by default 7 days, or 2 for a lined wall.

        >>> wall = Wall([Layer(0.2, 1.8, 2400, 1000)], area=10)
        >>> round(Room([wall], [wall]).reduced().C_int / 1e6, 2)
        2.4
        """
        span = None if period is None else seconds(period, "The period")
        origin = Origin(self._declared, self._meanings, self._plain_suns())
        return reduced(enclosure_of(self), self._envelope(), self._plain_facades, origin, span)

    def network(self, *, equivalent: bool = False) -> Network:
        """Return the network of the ``reduced`` room.

        Parts with something else ``beyond`` them than the outdoors get a surface T_se2 and a mass T_ext2, and so on.
        """
        return self.reduced().network(equivalent=equivalent)

    def detailed(
        self,
        cells: Cells = None,
        scheme: str = "pi",
        grading: float = 1,
        error: float = 0.01,
        period: Duration = "24 h",
        *,
        equivalent: bool = False,
        values: Values | None = None,
    ) -> Network:
        """Return the room with each wall meshed as by ``Wall.attach``, and the inputs of the reduced one.

        The surfaces are T_e1, T_e2, … and T_i1, T_i2, …; they exchange radiation through the node T_rad.
        An interior wall ends at the plane that no heat crosses when both its sides warm alike.

        >>> wall = Wall([Layer.of("brick", 0.24)], area=10)
        >>> Room([wall], [wall]).detailed(cells=1).nodes
        ['T_r', 'T_rad', 'T_e1', 'T_e1_1', 'T_i1', 'T_i1_1']
        """
        net, envelope, enclosure = Network("Detailed room"), self._envelope(), enclosure_of(self)
        outside = open_room(net, equivalent)
        envelope.open(net, outside)
        add_air(net, *self._air)
        if enclosure.radiation(part.wall for part in enclosure.parts) != 0:
            net.node("T_rad")
        explain(net, [("T_rad", meaning("star")), *self._meanings])
        star = enclosure.star_factor
        surfaces = []
        for part in self._parts():
            stem, wall, place, _ = part
            own = {name: value for name, value in (values or {}).items() if str(name) in wall.units}
            net.node(f"T_{stem}")
            explain(net, [(f"T_{stem}", meaning("of", meaning("inner surface"), part_name(stem)))])
            net.link("T_r", f"T_{stem}", enclosure.convection([wall]))
            if (radiation := enclosure.radiation([wall])) != 0:
                net.link("T_rad", f"T_{stem}", radiation * star)
            surfaces.append((f"T_{stem}", wall.area, {} if place is None else {place: wall.area}))
            if place is not None or wall.has_mass:
                bare = construction(
                    wall.layers if place is not None else _near_half(wall, own), wall.area, 0, wall.outside
                )
                own = {name: value for name, value in own.items() if str(name) in bare.units}
                mesh = bare.mesh(cells, scheme, grading, error, period, own)
                if self._is_sited and place is not None:
                    envelope.build(net, part, bare, mesh, outside, part_name(stem))
                else:
                    bare.build(net, mesh, f"T_{stem}", None if place is None else outside, f"{stem}_", part_name(stem))
        apertures = {name: aperture_of(walls) for name, walls in self._plain_facades.items()}
        add_gains(net, surfaces, apertures, self._convective)
        if self._is_sited:
            envelope.close(net, {part.stem: f"T_{part.stem}" for part in envelope.parts})
        for name, sun in self._plain_suns().items():
            contents_of(net).expose(name, sun)
        contents_of(net).declare(self._declared)
        net.set(values)
        return net

    def _repr_mimebundle_(self, **_: object) -> object:
        return hooks.show_network(self)

    @property
    def _plain_facades(self) -> dict[str, list[Construction]]:
        """The façades whose sun the papers' rule places. In a sited room the envelope does that."""
        return {} if self._is_sited else self._facades

    def _plain_suns(self) -> dict[str, Exposure]:
        """Return how the sun on those façades follows from the weather, where their names tell that."""
        names = [irradiance(facade).name for facade in self._plain_facades]
        return {name: sun for name, sun in self._envelope().exposures.items() if sun and name in names}

    def _envelope(self) -> Envelope:
        return Envelope(self._parts(), self._around, self._convective)

    def _parts(self) -> list[Part]:
        return placed(self._facades, self._interior)


def enclosure_of(room: Room) -> Enclosure:
    """Return the inner interface of a room."""
    return Enclosure(room._parts(), *room._air, room._h_rad, room._convective, room._is_sited, room._around.bridges)


def in_numbers(room: Room, values: Values | None) -> Room:
    """Return a room with ``values`` put in, refusing one that still has symbols. Its surroundings are left out."""
    twin, names = copy.copy(room), names_in(map(sympy.S, (*room._air, room._h_rad, room._convective)))
    units: dict[str, str | None] = {name: room._declared.get(name) for name in names}
    for part in room._parts():
        units |= part.wall.units | dict.fromkeys(names_in([part.wall.g]), "")
    rule = substitution(values, room._declared | units)
    if missing := [name for name in units if Symbol(name) not in rule]:
        raise ModelError(f"This needs numbers for {listing(missing)}. Give them with values={{…}}.")

    def numeric(wall: Construction) -> Construction:
        own = {name: rule[Symbol(name)] for name in wall.units}
        return wall.with_values(own)._replace(g=wall.g.xreplace(rule), faces=Faces())

    twin._facades = {name: list(map(numeric, walls)) for name, walls in room._facades.items()}
    twin._interior = list(map(numeric, room._interior))
    C_air, mc, twin._h_rad, twin._convective = (
        sympy.S(each).xreplace(rule) for each in (*room._air, room._h_rad, room._convective)
    )
    walls = [part.wall for part in room._parts()]
    twin._h_rad = (enclosure_of(room).radiation(walls) / area_of(walls)).xreplace(rule)
    twin._air, twin._declared, twin._around, twin._is_sited = (C_air, mc), {}, Surroundings(), False
    return twin


def part_name(stem: str) -> Meaning:
    """Return what to call the part e1 or i1 of a room."""
    return meaning("exterior part" if stem[0] == "e" else "interior part", stem[1:])


def _walls(given: Wall | Iterable[Wall], what: str) -> list[Wall]:
    walls = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(wall, Wall) for wall in walls):
        raise ModelError(f"The {what} of a room is a list of Walls and Windows, which may be empty.")
    return walls


def _with_films(facade: str, walls: list[Wall], h_rad: sympy.Expr) -> list[Construction]:
    """Return the parts of a façade, each with the films for where it looks. The façade's name may tell that."""
    tilts = [tilt for _, tilt in looks(facade, [construction_of(wall) for wall in walls])]
    return [construction_in_room(wall, tilt, h_rad) for wall, tilt in zip(walls, tilts, strict=True)]


def _bridges(given: Iterable[Sequence[Quantity]] | Mapping[str, Sequence[Quantity]]) -> list[tuple[Amount, Amount]]:
    pairs = list(given.values() if isinstance(given, Mapping) else given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise ModelError("Thermal bridges are pairs of ψ in W/(m K) and length in m, as in bridges=[(0.1, 12)].")
    # Measured by outer dimensions, a corner's ψ is negative.
    return [(quantity(ψ, "W/(m K)", "A bridge's ψ"), amount(l, "m", "A bridge's length", zero=True)) for ψ, l in pairs]


def _near_half(wall: Construction, values: Values | None) -> list[Layer]:
    """Return the layers up to the depth that holds this side's share of the capacity."""
    layers = construction(wall.with_values(values).layers, 1, 0, 0).numeric().layers
    total, passed, share = sum(layer.resistance for layer in layers), 0.0, 0.0
    for layer in layers:
        share += layer.capacity * (1 - (passed + layer.resistance / 2) / total)
        passed += layer.resistance
    kept: list[Layer] = []
    for layer, known in zip(wall.layers, layers, strict=True):
        if share < known.capacity * (1 - 1e-6):
            return [*kept, rewritten(layer, {}, exact(round(max(share / known.capacity, 0.001), 3)))]
        kept.append(layer)
        share -= known.capacity
    return kept
