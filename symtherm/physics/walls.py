"""Walls of plane layers: their exact response, and their networks."""

import cmath
import copy
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from symtherm import hooks
from symtherm.model import Network, contents_of, structure_of
from symtherm.physics.arguments import Amount, adopt_draft, draft_of, plain, unused_stem
from symtherm.physics.builder_meanings import explain, meaning
from symtherm.physics.chain_matrix import Pair
from symtherm.physics.faces import GROUND, Faces, Film, film_parts, looking
from symtherm.physics.films import INSIDE, OUTSIDE, Usual
from symtherm.physics.layers import Layer
from symtherm.physics.wall_construction import Cells, Construction, construction
from symtherm.quantities import (
    ModelError,
    NumberTable,
    exact,
    seconds,
    shown_as_tables,
    time_of_day,
    to_number,
    warn,
    with_unit,
)
from symtherm.quantities.types import Duration, Quantity, Values

if TYPE_CHECKING:
    import pandas as pd

#: The temperatures in °C that a wall stands between in a handout or a question, unless others are given.
AROUND = {"T_i": 20.0, "T_e": -5.0}
# A layer counts as soil from this thickness in m and this conductivity in W/(m K) on.
_SOIL_DEPTH = exact(0.5)
_SOIL_CONDUCTIVITY = exact(0.5)
# In m² K/W: about the least that a slab and its soil have together.
_SOIL_RESISTANCE = exact(0.75)


@shown_as_tables
class Dynamic(NamedTuple):
    """A wall's response to a sine, per square metre and kelvin of amplitude (ISO 13786)."""

    #: Heat that reaches the inside when the outside swings, in W/(m² K).
    transmittance: Amount
    #: That as a share of U.
    decrement: Amount
    #: How long after the outside's peak it peaks, in s; less than one period.
    lag: Amount
    #: Heat that enters on the side that swings, in W/(m² K).
    admittance_inside: Amount
    admittance_outside: Amount
    #: The areal heat capacity that each side reaches, in J/(m² K).
    capacity_inside: Amount
    capacity_outside: Amount

    def _tables(self) -> list[NumberTable]:
        units = ["W/(m² K)", "", "s", *["W/(m² K)"] * 2, *["J/(m² K)"] * 2]
        # Written out, the formulas of a wall with a few symbols would fill a book.
        shown = (
            with_unit(each, unit) if isinstance(each, float) else "a formula"
            for each, unit in zip(self, units, strict=True)
        )
        return [NumberTable(list(zip(self._fields, shown, strict=True)))]


class Wall:
    """Layers from the inside to the outside, with an area in m² and the resistances of two films in m² K/W.

    inside, outside
        A film that is given stays as it is; a ``Film`` keeps convection and radiation apart. Else the inside has 0.10
        under a roof, 0.13 at a wall and 0.17 on a floor, and the outside 0.04, or in another room what the inside has.
    azimuth, tilt
        Where the outer face looks, as in ``sun_on``. The tilt may be "roof", "wall" or "floor".
    absorptance, beyond
        The share of the sun that the outer face absorbs in a ``Room``; and what lies there if not the outdoors:
        "ground", or the name of another room's temperature.

    >>> wall = Wall([Layer(0.2, 1.8, 2400, 1000)])
    >>> round(wall.U, 3), round(wall.dynamic("24 h").lag / 3600, 2)
    (3.557, 5.68)
    """

    def __init__(
        self,
        layers: Iterable[Layer],
        area: Quantity = 1,
        inside: Quantity | Film = INSIDE,
        outside: Quantity | Film = OUTSIDE,
        *,
        azimuth: float | str | None = None,
        tilt: float | str | None = None,
        absorptance: Quantity = 0,
        beyond: str | None = None,
    ) -> None:
        self.layers = list(layers) if isinstance(layers, Iterable) else [layers]
        if not self.layers or not all(isinstance(layer, Layer) for layer in self.layers):
            raise ModelError("A wall is a list of layers, such as [Layer.of('brick', 0.24)].")
        (R_si, inner), (R_se, outer) = film_parts(inside), film_parts(outside)
        usual = tuple(side for side, film in (("inside", inside), ("outside", outside)) if isinstance(film, Usual))
        self._parts = construction(self.layers, area, R_si, R_se)._replace(usual_films=usual)
        self._set(looking(azimuth, tilt, absorptance, beyond)._replace(inside=inner, outside=outer))
        self._parts = self._parts.with_usual_films(self._parts.faces.tilt)
        if self._parts.faces.beyond == GROUND:
            _question_soil(self._parts)

    @property
    def area(self) -> Amount:
        """In m²."""
        return plain(self._parts.area)

    @property
    def U(self) -> Amount:
        """The stationary transmittance in W/(m² K), with the films."""
        return construction_of(self).U

    @property
    def temperature_factor(self) -> Amount:
        """f_Rsi = 1 - U R_si: how far the inner surface is from the outdoors towards the room, at rest.

        It serves to judge mould, so an opaque part that was given no inside film has R_si = 0.25 m² K/W here.
        """
        wall = construction_of(self).for_mould()
        return plain(1 - wall.U * wall.inside)

    def dynamic(self, period: Duration = "24 h", *, values: Values | None = None) -> Dynamic:
        """Return the exact response to a sine of ``period`` seconds; as formulas while symbols lack ``values``."""
        wall, omega = construction_of(self).with_values(values), 2 * math.pi / seconds(period, "The period")
        a = wall.chain(omega)
        if isinstance(a.a12, Pair):
            turned = a.a12 * cmath.exp(1j * a.growth.imag)
            angle = sympy.pi + sympy.atan2(-turned.imag, -turned.real)
        else:
            angle = (cmath.phase(a.a12) + a.growth.imag) % (2 * math.pi)
        through = abs(a.one) / abs(a.a12)
        sides = [abs(top) / abs(a.a12) for top in (a.a22, a.a11)]
        stores = [abs(top - a.one) / abs(a.a12) / omega for top in (a.a22, a.a11)]
        return Dynamic(*map(plain, (through, through / wall.U, angle / omega, *sides, *stores)))

    def profile(
        self,
        time: Duration = 0,
        inside: Quantity = 20,
        outside: Quantity = 10,
        swing: Quantity = 10,
        peak: Duration = "15 h",
        period: Duration = "24 h",
        *,
        values: Values | None = None,
    ) -> "pd.Series":
        """Return the exact temperatures in °C by depth in m, at a ``time`` in s.

        The inside is steady; the outside swings by ``swing`` K about its mean and is warmest at ``peak``.

        >>> Wall([Layer(0.1, 1)], inside=0.1, outside=0).profile(swing=0).iloc[[0, -1]].round(6).tolist()
        [15.0, 10.0]
        """
        import pandas as pd

        omega = 2 * math.pi / seconds(period, "The period")
        depths, shares, waves = construction_of(self).numeric(values).interior(omega)
        T_i, T_e = to_number(inside, "°C", "inside"), to_number(outside, "°C", "outside")
        turn = cmath.exp(
            1j * omega * (to_number(time, "s", "The time") - time_of_day(peak, "The peak", 2 * cmath.pi / omega))
        )
        T = T_i + (T_e - T_i) * shares + to_number(swing, "K", "The swing") * (waves * turn).real
        return pd.Series(T, index=pd.Index(depths, name="depth in m"), name="T")

    def mesh_error(
        self,
        cells: Cells,
        scheme: str = "pi",
        grading: float = 1,
        period: Duration = "24 h",
        *,
        values: Values | None = None,
    ) -> float:
        """Return a mesh's largest relative error in the transmittance and the two admittances, phase included.

        A transmittance below U/100 counts as that.

        >>> round(Wall([Layer(0.2, 1.8, 2400, 1000)]).mesh_error(8), 3)
        0.005
        """
        return construction_of(self).numeric(values).mesh_error(cells, scheme, grading, period)

    def attach(
        self,
        net: Network,
        inside_node: str,
        outside_node: str | None,
        cells: Cells = None,
        scheme: str = "pi",
        grading: float = 1,
        error: float = 0.01,
        period: Duration = "24 h",
        *,
        name: str | None = None,
        values: Values | None = None,
    ) -> list[str]:
        """Add the wall between two nodes of a network, and return its nodes from surface to surface.

        outside_node
            None for a wall whose back loses no heat.
        cells, scheme, grading
            Cells in each layer, one number or a list, as "pi", "T", "L" or "quadratic" sections.
            From each face of a layer inwards, a cell is ``grading`` times as thick as the one before.
        error, period
            Without ``cells``, the mesh is refined until ``mesh_error`` at that period is met.
        name
            The nodes are T_name_1, T_name_2, …, and the heat flows through the films q_name_i and q_name_e.
        values
            Defaults for the wall's symbols. Without them, an automatic mesh has four cells in each layer.

        >>> import symtherm as st
        >>> room = st.examples.one_mass()
        >>> Wall([Layer.of("brick", 0.24)], area=12).attach(room, "T_r", "T_u", cells=2)
        ['T_w_1', 'T_w_2', 'T_w_3']
        """
        draft, wall = draft_of(net), construction_of(self)
        if wall.faces.absorptance != 0:
            warn("The sun acts on a wall only as part of a Room. Here its absorptance is left out.")
        mesh = wall.mesh(cells, scheme, grading, error, period, values)
        stem = unused_stem(draft, "w") if name is None else name
        nodes = wall.build(
            draft, mesh, inside_node, outside_node, f"{stem}_" if stem else "", meaning("wall", stem) if stem else None
        )
        draft.set({k: v for k, v in (values or {}).items() if str(k) in structure_of(draft).units} if values else None)
        adopt_draft(net, draft)
        return nodes

    def network(
        self,
        cells: Cells = None,
        scheme: str = "pi",
        grading: float = 1,
        error: float = 0.01,
        period: Duration = "24 h",
        *,
        values: Values | None = None,
    ) -> Network:
        """Return the wall alone, between T_i = 20 °C and T_e = 0 °C; the arguments are those of ``attach``.

        The heat flows through its films are q_i and q_e, both counted outwards.

        >>> Wall([Layer.of("brick", 0.24)]).network(cells=1, scheme="T").nodes
        ['T_1', 'T_2', 'T_3']
        """
        net = Network("Wall")
        net.boundary("T_i")
        net.boundary("T_e")
        self.attach(net, "T_i", "T_e", cells, scheme, grading, error, period, name="", values=values)
        points = contents_of(net).points
        points["T_e"] = points.pop("T_e")
        explain(net, [("T_i", meaning("room air")), ("T_e", meaning("outdoor air"))])
        net.set(T_i=20, T_e=0)
        if origin := self._parts.origin:
            net.set({name: origin.values[name] for name in AROUND})
        net.bind(T_e="temp_air")
        return net

    def _repr_mimebundle_(self, **_: object) -> Any:
        return hooks.show_network(self)

    def _facing(self, tilt: float | None, h_rad: sympy.Expr = sympy.S.Zero) -> Construction:
        return construction_of(self).with_usual_films(tilt, h_rad)

    def _set(self, faces: Faces) -> None:
        self._parts = self._parts._replace(faces=faces, declared=self._parts.declared | faces.declared)

    def __repr__(self) -> str:
        inside, outside = plain(self._parts.inside), plain(self._parts.outside)
        return f"Wall({self.layers}, area={self.area}, inside={inside}, outside={outside})"


def _question_soil(wall: Construction) -> None:
    """Warn of a part that lies on the deep ground itself."""
    layers = [slab.parts for slab in wall.slabs]
    # A symbol may stand for soil, so only numbers rule it out.
    has_soil = any(
        not (d - _SOIL_DEPTH).is_negative and not (k - _SOIL_CONDUCTIVITY).is_negative for d, k, *_ in layers
    )
    # A last layer without mass, or a film of the user's own, may be the soil's resistance.
    stands_in = (len(layers) > 1 and wall.slabs[-1].C == 0) or "outside" not in wall.usual_films
    if has_soil or (stands_in and not (wall.R + wall.outside - _SOIL_RESISTANCE).is_negative):
        return
    warn(
        "This part has the ground beyond it, but no soil. The soil insulates, so without it a bare slab loses about "
        "five times too much. Add it as the last layer: Layer(2, 2.0, 2000, 1000) is about right under a small house."
    )


def construction_of(wall: Wall) -> Construction:
    """Return the inner interface of a wall, with the layers that it has now."""
    return wall._parts._replace(layers=wall.layers)


def with_construction(wall: Wall, parts: Construction) -> Wall:
    """Return a wall, or a window, that is made of other parts."""
    twin = copy.copy(wall)
    twin.layers = list(parts.layers)
    twin._parts = parts
    return twin


def construction_in_room(wall: Wall, tilt: float | None, h_rad: sympy.Expr) -> Construction:
    """Return the inner interface of a wall, with the films for the tilt that its place in a room gives it."""
    return wall._facing(tilt, h_rad)
