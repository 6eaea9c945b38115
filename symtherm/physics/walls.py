"""A wall of plane layers: its exact response, and its network."""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import sympy

from ..model.errors import ModelError, listing, one_of
from ..model.network import Network
from ..model.quantities import Quantity
from ..model.structure import names_in
from ..model.units import seconds, to_number
from .amounts import Amount, adopt_draft, amount, count, draft_of, plain, substitution, units_of, unused_stem
from .chain import Chain, Pair, chain
from .layers import Layer
from .mesh import MAX_NODES, SCHEMES, Mesh, cells_for, meshed

if TYPE_CHECKING:
    import pandas as pd

Values = Mapping[str, Any] | None
Cells = int | Sequence[int] | None

# The cells of a layer whose symbols have no values to choose a mesh by.
_BLIND_CELLS = 4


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

    def __repr__(self) -> str:
        # Written out, the formulas of a wall with a few symbols would fill a book.
        shown = (f"{each:.5g}" if isinstance(each, float) else "<formula>" for each in self)
        return f"Dynamic({', '.join(f'{key}={each}' for key, each in zip(self._fields, shown, strict=True))})"


class Wall:
    """Layers from the inside to the outside, with an area in m² and the resistances of two films in m² K/W.

    >>> wall = Wall([Layer(0.2, 1.8, 2400, 1000)])
    >>> round(wall.U, 3), round(wall.dynamic("24 h").lag / 3600, 2)
    (3.557, 5.68)
    """

    def __init__(
        self, layers: Iterable[Layer], area: Quantity = 1, inside: Quantity = 0.13, outside: Quantity = 0.04
    ) -> None:
        self.layers = list(layers) if isinstance(layers, Iterable) else [layers]
        if not self.layers or not all(isinstance(layer, Layer) for layer in self.layers):
            raise ModelError("A wall is a list of layers, such as [Layer.of('brick', 0.24)].")
        self._area = amount(area, "m²", "A wall's area")
        self._inside = amount(inside, "m² K/W", "The inside film's resistance", zero=True)
        self._outside = amount(outside, "m² K/W", "The outside film's resistance", zero=True)
        self._declared = units_of([(self._area, "m²"), (self._inside, "m² K/W"), (self._outside, "m² K/W")])
        for layer in self.layers:
            self._declared |= layer._declared

    @property
    def area(self) -> Amount:
        """In m²."""
        return plain(self._area)

    @property
    def U(self) -> Amount:
        """The stationary transmittance in W/(m² K), with the films."""
        return plain(1 / (self._inside + self._R + self._outside))

    def dynamic(self, period: float | str = "24 h", *, values: Values = None) -> Dynamic:
        """Return the exact response to a sine of ``period`` seconds; as formulas while symbols lack ``values``."""
        wall, omega = self._with(values), 2 * math.pi / seconds(period, "The period")
        a = wall._chain(omega)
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
        time: Any = 0,
        inside: Any = 20,
        outside: Any = 10,
        swing: Any = 10,
        peak: Any = "15 h",
        period: Any = "24 h",
        *,
        values: Values = None,
    ) -> "pd.Series":
        """Return the exact temperatures in °C by depth in m, at a ``time`` in s.

        The inside is steady; the outside swings by ``swing`` K about its mean and is warmest at ``peak``.

        >>> Wall([Layer(0.1, 1)], inside=0.1, outside=0).profile(swing=0).iloc[[0, -1]].round(6).tolist()
        [15.0, 10.0]
        """
        import pandas as pd

        omega = 2 * math.pi / seconds(period, "The period")
        depths, shares, waves = self._numeric(values)._interior(omega)
        T_i, T_e = to_number(inside, "°C", "inside"), to_number(outside, "°C", "outside")
        turn = cmath.exp(1j * omega * (to_number(time, "s", "The time") - to_number(peak, "s", "The peak")))
        T = T_i + (T_e - T_i) * shares + to_number(swing, "K", "The swing") * (waves * turn).real
        return pd.Series(T, index=pd.Index(depths, name="depth in m"), name="T")

    def mesh_error(
        self, cells: Cells, scheme: str = "pi", grading: float = 1, period: Any = "24 h", *, values: Values = None
    ) -> float:
        """Return a mesh's largest relative error in the transmittance and the two admittances, phase included.

        A transmittance below U/100 counts as that.

        >>> round(Wall([Layer(0.2, 1.8, 2400, 1000)]).mesh_error(8), 3)
        0.005
        """
        wall, omega = self._numeric(values), 2 * math.pi / seconds(period, "The period")
        mesh = wall._mesh(cells, scheme, grading, 0.01, period, None, float)
        a = wall._chain(omega)
        exact = np.array([a.one, a.a22, a.a11]) / a.a12
        found = mesh.response(float(wall._inside), float(wall._outside), omega)
        return float((abs(found - exact) / np.maximum(abs(exact), wall.U / 100)).max())

    def attach(
        self,
        net: Network,
        inside_node: str,
        outside_node: str | None,
        cells: Cells = None,
        scheme: str = "pi",
        grading: float = 1,
        error: float = 0.01,
        period: float | str = "24 h",
        *,
        name: str | None = None,
        values: Values = None,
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
        draft = draft_of(net)
        mesh = self._mesh(cells, scheme, grading, error, period, values)
        stem = unused_stem(draft, "w") if name is None else name
        nodes = self._build(draft, mesh, inside_node, outside_node, f"{stem}_" if stem else "")
        draft.set({k: v for k, v in (values or {}).items() if str(k) in draft._structure.units} if values else None)
        adopt_draft(net, draft)
        return nodes

    def network(
        self,
        cells: Cells = None,
        scheme: str = "pi",
        grading: float = 1,
        error: float = 0.01,
        period: float | str = "24 h",
        *,
        values: Values = None,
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
        net._points["T_e"] = net._points.pop("T_e")
        net.set(T_i=20, T_e=0)
        net.bind(T_e="temp_air")
        return net

    def __repr__(self) -> str:
        return f"Wall({self.layers}, area={self.area}, inside={plain(self._inside)}, outside={plain(self._outside)})"

    @property
    def _R(self) -> sympy.Expr:
        return sympy.Add(*(layer._R for layer in self.layers))

    @property
    def _units(self) -> dict[str, str | None]:
        names = (
            *names_in([self._area, self._inside, self._outside]),
            *(n for each in self.layers for n in each._names),
        )
        return {name: self._declared.get(name) for name in names}

    @property
    def _unknown(self) -> tuple[str, ...]:
        """The symbols that the response per square metre depends on."""
        return names_in([self._inside, self._outside, *(e for each in self.layers for e in each._parts.values())])

    def _with(self, values: Values) -> "Wall":
        if not values:
            return self
        rule = substitution(values, self._units)
        films = (part.xreplace(rule) for part in (self._area, self._inside, self._outside))
        return Wall([layer._with(rule) for layer in self.layers], *films)

    def _numeric(self, values: Values) -> "Wall":
        wall = self._with(values)
        if wall._unknown:
            raise ModelError(f"This needs numbers for {listing(wall._unknown)}. Give them with values={{…}}.")
        return wall

    def _chain(self, omega: float) -> Chain:
        return chain([(self._inside, 0), *((each._R, each._C) for each in self.layers), (self._outside, 0)], omega)

    def _interior(self, omega: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return depths, and there the response to the outside temperature: its steady share and its wave."""
        whole, part = self._chain(omega), chain([(self._inside, 0)], omega)
        depth, R, rows = 0.0, float(self._inside), []
        for layer in self.layers:
            for share in (1 - np.cos(np.linspace(0, np.pi, 41 if layer._C != 0 else 2))) / 2:
                here = part.then(chain([(layer.resistance * share, layer.capacity * share)], omega))
                wave = cmath.exp(here.growth - whole.growth) * here.a12 / whole.a12
                rows.append((depth + layer.thickness * share, (R + layer.resistance * share) * self.U, wave))
            depth, R, part = depth + layer.thickness, R + layer.resistance, here
        depths, shares, waves = map(np.array, zip(*rows, strict=True))
        keep = np.append(True, np.diff(depths) > 0)
        return depths[keep], shares[keep], waves[keep]

    def _mesh(
        self, cells: Cells, scheme: str, grading: Any, error: Any, period: Any, values: Values, kind: Any = sympy.S
    ) -> Mesh:
        scheme = {"Π": "pi", "π": "pi", "Pi": "pi"}.get(scheme, scheme)
        one_of("scheme", scheme, SCHEMES)
        ratio = float(amount(to_number(grading, "", "The grading"), "", "The grading"))
        known = self._with(values)
        if cells is None:
            cells = _BLIND_CELLS if known._unknown else known._fine_enough(scheme, ratio, error, period)
        counts = list(cells) if isinstance(cells, Iterable) else [cells] * len(self.layers)
        if len(counts) != len(self.layers):
            raise ModelError(f"The wall has {len(self.layers)} layers, but cells has {len(counts)} entries.")
        return meshed(
            self.layers, [count(each, "The number of cells", MAX_NODES) for each in counts], scheme, ratio, kind
        )

    def _fine_enough(self, scheme: str, grading: float, error: Any, period: Any) -> list[int]:
        allowed, omega = to_number(error, "", "The error"), 2 * math.pi / seconds(period, "The period")
        if not 0 < allowed < 1:
            raise ModelError(f"The error is a share between 0 and 1, such as 0.01; not {allowed:g}.")
        per_depth, tried = 0.3, list[int]()
        while True:
            counts, per_depth = cells_for(self.layers, per_depth, omega), per_depth * 1.12
            if sum(counts) * (2 if scheme == "quadratic" else 1) > MAX_NODES or per_depth > 1e6:
                raise ModelError(
                    f"An error of {allowed:g} at this period needs more than the limit of {MAX_NODES} nodes. "
                    "Allow a larger error, or use scheme='quadratic' or a grading."
                )
            if counts != tried and self.mesh_error(tried := counts, scheme, grading, period) <= allowed:
                return counts

    def _build(self, net: Network, mesh: Mesh, inside: str, outside: str | None, stem: str) -> list[str]:
        A, last = self._area, len(mesh.capacities) - 1
        ends = {0: net._point(inside)} if self._inside == 0 else {}
        if outside is not None and self._outside == 0:
            ends[last] = net._point(outside)
        nodes = [ends.get(k, f"T_{stem}{k + 1 - (0 in ends)}") for k in range(last + 1)]
        for k, (node, capacity, power) in enumerate(zip(nodes, mesh.capacities, mesh.sources, strict=True)):
            # A surface without a film is the node that the wall stands against.
            if k not in ends:
                net.node(node, capacity * A)
            elif (point := net._points[node]).capacity is not None:
                net._points[node] = point._replace(capacity=point.capacity + capacity * A)
            if power != 0 and net._points[node].capacity is not None:
                net.source(node, power)
        if 0 not in ends:
            net.link(inside, nodes[0], A / self._inside, name=f"q_{stem}i")
        for i, j, L in mesh.links:
            net.link(nodes[i], nodes[j], L * A, signed=j > i + 1)
        if outside is not None and last not in ends:
            net.link(nodes[-1], outside, A / self._outside, name=f"q_{stem}e")
        net._declare(self._declared)
        return nodes
