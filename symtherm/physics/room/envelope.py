"""What sun, sky and ground do to a room's parts. The detailed room and the two-capacity room share it.

An outer face takes α A I of the sun, and gives A h_r F (T - T_sky) of its radiation to the sky, of which it sees
F = (1 + cos tilt)/2. Of either, the share U R_se is felt in the room. That is how ``energy`` books them (ISO 13790).
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.model import ALBEDO, Exposure, Meaning, Network, contents_of
from symtherm.physics.builder_meanings import explain, meaning
from symtherm.physics.faces import GROUND
from symtherm.physics.glazing import PANE_C, glazing_of
from symtherm.physics.room.placing import Part, Side
from symtherm.physics.room.two_capacity_room import irradiance
from symtherm.physics.wall_construction import Construction
from symtherm.physics.wall_mesh import Mesh
from symtherm.quantities import ModelError, Symbol, exact

SKY = "T_sky"
# In W/(m² K): the radiant part of an outside film that is given as a resistance.
_RADIATION = 5


class Surroundings(NamedTuple):
    """A room's arguments of the same names."""

    sky: str = "isotropic"
    albedo: sympy.Expr = ALBEDO
    sky_view: sympy.Expr = sympy.S.Zero
    sun_on_floor: sympy.Expr | None = None
    #: Σ ψ l in W/K.
    bridges: sympy.Expr = sympy.S.Zero


class Envelope:
    """The parts of a room in its surroundings. ``exposures`` says how each input follows from the weather."""

    def __init__(self, parts: list[Part], around: Surroundings, convective: sympy.Expr) -> None:
        self.parts, self.around, self._convective = parts, around, convective
        self.outer = [part for part in parts if part.facade is not None]
        self.exposures: dict[str, Exposure | None] = {}
        self._meanings: dict[str, Meaning] = {}
        #: For each part: the sun in W that enters through it, and that it absorbs.
        self.entering = {part.stem: self._entering(part) for part in self.outer}
        self.absorbed = {part.stem: self._absorbed(part) for part in self.outer}
        #: For each part: its conductance to the sky in W/(m² K).
        self.to_sky = {part.stem: self._to_sky(part) for part in self.outer}
        if any(each != 0 for each in self.to_sky.values()):
            self.exposures[SKY], self._meanings[SKY] = Exposure("sky"), meaning("sky")
        if any(part.wall.faces.beyond == GROUND for part in self.outer):
            self.exposures[GROUND], self._meanings[GROUND] = Exposure("ground"), meaning("ground")
        if around.sun_on_floor is not None and not any(part.kind == "floor" for part in parts):
            raise ModelError("sun_on_floor needs a floor. Give one of the walls tilt='floor'.")

    def open(self, net: Network, outside: str) -> None:
        """Add the boundaries beside the outdoor air."""
        names = dict.fromkeys([SKY] * (SKY in self.exposures) + [part.wall.faces.beyond for part in self.outer])
        if outside != "T_u" and (SKY in names or any(part.wall.faces.absorptance != 0 for part in self.outer)):
            raise ModelError("T_eq stands for sun and sky, which this room works out itself. Leave out equivalent=.")
        for name in filter(None, names):
            net.boundary(name)

    def build(self, net: Network, part: Part, bare: Construction, mesh: Mesh, outside: str, name: Meaning) -> None:
        """Add an exterior part's mesh behind its inner surface, and all that acts on its outer face."""
        (stem, wall, *_), own, inner = part, contents_of(net), sympy.S.Zero
        beyond, to_sky, absorbed = wall.faces.beyond or outside, self.to_sky[stem], self.absorbed[stem]
        if wall.faces.glazing:
            glazing = glazing_of(wall.faces.glazing)
            inner, mesh.capacities = exact(glazing.inner_share), [exact(PANE_C * len(glazing.absorbed) / 2)] * 2
        before = len(own.links)
        in_air = bare._replace(outside=1 / (1 / wall.outside - to_sky)) if to_sky != 0 else bare
        nodes = in_air.build(net, mesh, f"T_{stem}", beyond, f"{stem}_", name)
        if to_sky != 0:
            net.link(nodes[-1], SKY, to_sky * wall.area, name=f"q_{stem}_sky")
            explain(net, [(f"q_{stem}_sky", meaning("of", meaning("to sky"), name))])
        self.heat(net, nodes[0], inner * absorbed)
        self.heat(net, nodes[-1], (1 - inner) * absorbed)
        loss = sympy.Add(*(link.heat for link in own.links[before:] if link.end in (beyond, SKY)))
        sky = wall.area * to_sky * (Symbol(SKY) - Symbol(beyond)) * wall.outside / (wall.inside + wall.R + wall.outside)
        if wall.faces.beyond in ("", GROUND):
            book(net, "sky", sky)
            book(net, "sun", (wall.inward - 1) * absorbed)
            book(net, part.kind, (1 - wall.inward) * absorbed - loss - sky)

    def lump(self, net: Network, side: Side, R_rest: sympy.Expr, outside: str) -> None:
        """Join a side's mass to what lies behind it, each part by its share of Σ U A (VDI 6007-1)."""
        UA = {part.stem: part.wall.area / (part.wall.inside + part.wall.R + part.wall.outside) for part in side.parts}
        links: dict[str, sympy.Expr] = {}
        for part in side.parts:
            stem, wall, beyond = part.stem, part.wall, part.wall.faces.beyond or outside
            L = UA[stem] / sympy.Add(*UA.values()) / R_rest
            to_sky = L * self.to_sky[stem] * wall.outside
            links[beyond], links[SKY] = links.get(beyond, 0) + L - to_sky, links.get(SKY, 0) + to_sky
            if wall.faces.glazing:
                self.heat(net, side.surface, wall.inward * self.absorbed[stem])
            else:
                source = L * wall.outside / wall.area * self.absorbed[stem]
                self.heat(net, side.mass, source)
                book(net, "sun", source * (UA[stem] / L - 1))
                book(net, part.kind, source * (1 - UA[stem] / L))
            sky = to_sky * (Symbol(SKY) - Symbol(beyond))
            if wall.faces.beyond in ("", GROUND):
                book(net, "sky", sky * UA[stem] / L)
                book(net, part.kind, L * (Symbol(beyond) - Symbol(side.mass)) + sky * (1 - UA[stem] / L))
        for boundary, L in links.items():
            if L != 0:
                net.link(side.mass, boundary, _short(L))

    def close(self, net: Network, surfaces: Mapping[str, str]) -> None:
        """Add the bridges and the sun that enters, given each part's inner surface. Note where the inputs come from."""
        own = contents_of(net)
        if self.around.bridges != 0:
            net.link("T_r", "T_u", self.around.bridges, name="q_bridges")
            explain(net, [("q_bridges", meaning("bridges"))])
            book(net, "bridges", -own.links[-1].heat)
        for facade in dict.fromkeys(part.facade for part in self.outer):
            sun = sympy.Add(*(self.entering[part.stem] for part in self.outer if part.facade == facade))
            shares = {"T_r": self._convective}
            for stem, share in self._landing(facade).items() if sun != 0 else ():
                shares[surfaces[stem]] = shares.get(surfaces[stem], 0) + (1 - self._convective) * share
            for node, share in shares.items():
                self.heat(net, node, share * sun)
        suns = [name for name in self.exposures if name not in (SKY, GROUND)]
        areas = _by_area(self.parts)
        own.means["T_op"] = (Symbol("T_r") + sympy.Add(*(areas[stem] * Symbol(surfaces[stem]) for stem in areas))) / 2
        own.exposures |= {name: each for name, each in self.exposures.items() if each is not None}
        own.changed()
        own.declare(dict.fromkeys(suns, "W/m²"))
        explain(net, self._meanings.items())
        net.set({name: 0 for name in suns if name in net.inputs})

    def heat(self, net: Network, node: str, power: sympy.Expr) -> None:
        """Add a source for each sun in a power."""
        for name in self.exposures:
            if (slope := power.diff(Symbol(name))) != 0:
                net.source(node, _short(slope) * Symbol(name), input=name)

    def _landing(self, facade: str | None) -> dict[str, sympy.Expr]:
        """Return the share of a façade's sun that each part absorbs inside."""
        α = self.around.sun_on_floor
        if α is None:
            return _by_area([part for part in self.parts if part.facade != facade] or self.parts)
        # The floor reflects to all else, and what is reflected again evens out. Glazing lets some of it back out.
        floors = [part for part in self.parts if part.kind == "floor"]
        optics = {part.stem: _inner_optics(part, α) for part in self.parts}
        first, second = (_by_area(each) for each in (floors, [p for p in self.parts if p not in floors]))
        arriving = first | {stem: (1 - α) * share for stem, share in second.items()}
        rest = 1 - sympy.Add(*(share * sum(optics[stem]) for stem, share in arriving.items()))
        taking = sympy.Add(*(part.wall.area * sum(optics[part.stem]) for part in self.parts))
        return {
            part.stem: optics[part.stem][0] * (arriving[part.stem] + rest * part.wall.area / taking)
            for part in self.parts
        }

    def _input(self, part: Part, kind: str) -> sympy.Symbol:
        """Return the input for the sun on a part, behind its shades or its glazing. Equal windows share one."""
        faces, name = part.wall.faces, irradiance(part.facade or "").name
        is_plain = kind == "incident" or not (faces.glazing or faces.overhang or faces.fins)
        if part.direction is None and not is_plain:
            raise ModelError("Glazing and shades need to know where the window looks. Give it an azimuth=.")
        text = meaning("of", meaning("sun"), part.facade) if part.facade else meaning("sun")
        exposure = part.direction and Exposure("incident", *part.direction, self.around.sky, self.around.albedo)
        if exposure and not is_plain:
            size = faces.size if faces.overhang or faces.fins else ()
            exposure = Exposure(kind, *exposure[1:5], faces.glazing, size, faces.overhang, faces.fins)
            ending = "panes" if kind == "absorbed" else "in" if faces.glazing else "shaded"
            names = (f"{name}_{ending}{k if k > 1 else ''}" for k in range(1, len(self.parts) + 1))
            name = next(each for each in names if self.exposures.get(each, exposure) == exposure)
            text = meaning("of", meaning(f"sun {ending}"), part.facade or "")
        self.exposures[name], self._meanings[name] = exposure, text
        return Symbol(name)

    def _entering(self, part: Part) -> sympy.Expr:
        wall = part.wall
        share = wall.faces.scale if wall.faces.glazing else wall.g
        return sympy.S.Zero if share == 0 else share * wall.area * self._input(part, "transmitted")

    def _absorbed(self, part: Part) -> sympy.Expr:
        faces, area = part.wall.faces, part.wall.area
        share = faces.scale if faces.glazing else faces.absorptance
        if share == 0:
            return sympy.S.Zero
        if part.wall.outside == 0:
            raise ModelError("Without an outside film, the sun that a face absorbs is lost at once. Give it one.")
        return share * area * self._input(part, "absorbed" if faces.glazing else "incident")

    def _to_sky(self, part: Part) -> sympy.Expr:
        wall, tilt = part.wall, part.direction[1] if part.direction else part.wall.faces.tilt or 90
        seen = self.around.sky_view * exact(round((1 + math.cos(math.radians(tilt))) / 2, 4))
        if seen == 0 or wall.faces.beyond or wall.outside == 0:
            return sympy.S.Zero
        if not wall.faces.outside and (1 / wall.outside - _RADIATION).is_nonpositive:
            raise ModelError("An outside film is too weak to hold 5 W/(m² K) of radiation. Give it as a Film.")
        return seen * (wall.faces.outside[1] if wall.faces.outside else _RADIATION)


def book(net: Network, kind: str, gain: sympy.Expr) -> None:
    """Enter a heat flow into the building under a kind of part."""
    parts = contents_of(net).parts
    if gain != 0:
        parts[kind] = _short(parts.get(kind, 0) + gain)


def _short(expr: sympy.Expr) -> sympy.Expr:
    """Return a formula with its unwieldy fractions cut to 13 digits."""
    return expr.xreplace({r: exact(float(f"{float(r):.13g}")) for r in expr.atoms(sympy.Rational) if r.q > 10**9})


def _by_area(parts: Sequence[Part]) -> dict[str, sympy.Expr]:
    total = sympy.Add(*(part.wall.area for part in parts))
    return {part.stem: part.wall.area / total for part in parts}


def _inner_optics(part: Part, α: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """Return the shares of the light from inside that warm a part, and that leave through it."""
    if not part.wall.faces.glazing:
        # A plain window's g is what stays in the room.
        return (sympy.S.Zero if part.kind == "windows" else α), sympy.S.Zero
    glazing = glazing_of(part.wall.faces.glazing)
    half = exact(round(glazing.absorbed[:, -1].sum() / 2, 3))
    return half, half + exact(round(glazing.transmitted[-1], 3))
