"""The inner interface of a wall: its parts as exact expressions, its exact response, and the choice of its mesh.

A mesh is refined until its response to a sine lies within ``error`` of that of the chain matrices.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import LANGUAGES, Meaning, Network, contents_of, names_in
from symtherm.physics.arguments import Amount, amount, count, plain, substitution, units_of
from symtherm.physics.builder_meanings import Meanings, explain, material, meaning
from symtherm.physics.chain_matrix import Chain, chain
from symtherm.physics.faces import Faces
from symtherm.physics.films import FOR_MOULD, inside_film, outside_film
from symtherm.physics.glazing import glazing_of
from symtherm.physics.layers import Layer, Slab, rewritten, slab_of
from symtherm.physics.wall_mesh import MAX_NODES, SCHEMES, Mesh, cells_for, meshed
from symtherm.quantities import ModelError, exact, listing, one_of, seconds, to_number
from symtherm.quantities.types import Duration, Quantity, Values

Cells = int | Sequence[int] | None
# The cells of a layer whose symbols have no values to choose a mesh by.
_BLIND_CELLS = 4


class DataSheet(NamedTuple):
    """What was said of a window. U and g are None where its kind of glazing decides them."""

    U: sympy.Expr | None = None
    g: sympy.Expr | None = None
    frame: sympy.Expr = sympy.S.Zero


class Origin(NamedTuple):
    """What a wall in numbers was made from. A question can then still seek one of its symbols."""

    written: "Construction"
    #: The numbers that were put in, with the temperatures T_i and T_e around the wall.
    values: dict[str, float]
    #: The layers that this gave. If the wall has others by now, it is no longer the one that was written.
    layers: tuple[Layer, ...]


class Construction(NamedTuple):
    """Layers from the inside out, an area in m², and the resistances of the two films in m² K/W."""

    layers: list[Layer]
    area: sympy.Expr
    inside: sympy.Expr
    outside: sympy.Expr
    #: The units of the symbols in all of these.
    declared: dict[str, str]
    #: The share of the sun on the whole area that enters.
    g: sympy.Expr = sympy.S.Zero
    faces: Faces = Faces()
    sheet: DataSheet = DataSheet()
    #: Those of "inside" and "outside" that the user has not given.
    usual_films: tuple[str, ...] = ()
    origin: Origin | None = None

    @property
    def is_window(self) -> bool:
        return self.sheet.U is not None or bool(self.faces.glazing)

    @property
    def slabs(self) -> list[Slab]:
        return list(map(slab_of, self.layers))

    @property
    def U(self) -> Amount:
        return plain(1 / (self.inside + self.R + self.outside))

    @property
    def inward(self) -> sympy.Expr:
        """The share of the sun absorbed at the outer face, or in the panes, that reaches the room in the end."""
        inner = exact(glazing_of(self.faces.glazing).inner_share) if self.faces.glazing else 0
        return (self.outside + inner * self.R) / (self.inside + self.R + self.outside)

    @property
    def has_mass(self) -> bool:
        return any(slab.C != 0 for slab in self.slabs)

    @property
    def R(self) -> sympy.Expr:
        return sympy.Add(*(slab.R for slab in self.slabs))

    @property
    def units(self) -> dict[str, str | None]:
        parts = (each for slab in self.slabs for each in (*slab.parts, slab.source))
        return {name: self.declared.get(name) for name in names_in([self.area, self.inside, self.outside, *parts])}

    @property
    def unknown(self) -> tuple[str, ...]:
        """The symbols that the response per square metre depends on."""
        return names_in([self.inside, self.outside, *(e for each in self.slabs for e in each.parts)])

    def with_usual_films(self, tilt: float | None, h_rad: sympy.Expr = sympy.S.Zero) -> "Construction":
        """Return the part with the films that belong to a tilt, in place of those that were not given."""
        films = {"inside": inside_film(tilt, h_rad), "outside": outside_film(tilt, self.faces.beyond)}
        return self._replace(**{side: films[side] for side in self.usual_films})

    def for_mould(self) -> "Construction":
        """Return the part with the inside film of a furnished corner, if it is opaque and was given none."""
        return self._replace(inside=FOR_MOULD) if "inside" in self.usual_films and not self.is_window else self

    def with_values(self, values: Values | None) -> "Construction":
        if not values:
            return self
        rule = substitution(values, self.units)
        films = (part.xreplace(rule) for part in (self.area, self.inside, self.outside))
        return construction([rewritten(layer, rule) for layer in self.layers], *films)

    def numeric(self, values: Values | None = None) -> "Construction":
        wall = self.with_values(values)
        if wall.unknown:
            raise ModelError(f"This needs numbers for {listing(wall.unknown)}. Give them with values={{…}}.")
        return wall

    def chain(self, omega: float) -> Chain:
        return chain([(self.inside, 0), *((each.R, each.C) for each in self.slabs), (self.outside, 0)], omega)

    def interior(self, omega: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return depths, and there the response to the outside temperature: its steady share and its wave."""
        whole, part = self.chain(omega), chain([(self.inside, 0)], omega)
        depth, R, rows = 0.0, float(self.inside), []
        for layer in self.layers:
            for share in (1 - np.cos(np.linspace(0, np.pi, 41 if layer.capacity != 0 else 2))) / 2:
                here = part.then(chain([(layer.resistance * share, layer.capacity * share)], omega))
                wave = cmath.exp(here.growth - whole.growth) * here.a12 / whole.a12
                rows.append((depth + layer.thickness * share, (R + layer.resistance * share) * self.U, wave))
            depth, R, part = depth + layer.thickness, R + layer.resistance, here
        depths, shares, waves = map(np.array, zip(*rows, strict=True))
        keep = np.append(True, np.diff(depths) > 0)
        return depths[keep], shares[keep], waves[keep]

    def mesh(
        self,
        cells: Cells,
        scheme: str,
        grading: float,
        error: float,
        period: Duration,
        values: Values | None,
        kind: Callable[[Amount], Amount] = sympy.S,
    ) -> Mesh:
        scheme = {"Π": "pi", "π": "pi", "Pi": "pi"}.get(scheme, scheme)
        one_of("scheme", scheme, SCHEMES)
        ratio = float(amount(to_number(grading, "", "The grading"), "", "The grading"))
        known = self.with_values(values)
        if cells is None:
            cells = _BLIND_CELLS if known.unknown else known.fine_enough(scheme, ratio, error, period)
        counts = list(cells) if isinstance(cells, Iterable) else [cells] * len(self.layers)
        if len(counts) != len(self.layers):
            raise ModelError(f"The wall has {len(self.layers)} layers, but cells has {len(counts)} entries.")
        return meshed(
            self.slabs, [count(each, "The number of cells", MAX_NODES) for each in counts], scheme, ratio, kind
        )

    def fine_enough(self, scheme: str, grading: float, error: float, period: Duration) -> list[int]:
        allowed, omega = to_number(error, "", "The error"), 2 * math.pi / seconds(period, "The period")
        if not 0 < allowed < 1:
            raise ModelError(f"The error is a share between 0 and 1, such as 0.01; not {allowed:g}.")
        per_depth, tried = 0.3, list[int]()
        while True:
            counts, per_depth = cells_for(self.slabs, per_depth, omega), per_depth * 1.12
            if sum(counts) * (2 if scheme == "quadratic" else 1) > MAX_NODES or per_depth > 1e6:
                raise ModelError(
                    f"An error of {allowed:g} at this period needs more than the limit of {MAX_NODES} nodes. "
                    "Allow a larger error, or use scheme='quadratic' or a grading."
                )
            if counts != tried and self.mesh_error(tried := counts, scheme, grading, period) <= allowed:
                return counts

    def build(
        self, net: Network, mesh: Mesh, inside: str, outside: str | None, stem: str, name: Meaning | None
    ) -> list[str]:
        """Add a mesh to a network, and return its nodes. ``name`` tells the wall from others in their meanings."""
        own, A, last = contents_of(net), self.area, len(mesh.capacities) - 1
        ends = {0: own.point(inside)} if self.inside == 0 else {}
        if outside is not None and self.outside == 0:
            ends[last] = own.point(outside)
        nodes = [ends.get(k, f"T_{stem}{k + 1 - (0 in ends)}") for k in range(last + 1)]
        for k, (node, capacity, power) in enumerate(zip(nodes, mesh.capacities, mesh.sources, strict=True)):
            # A surface without a film is the node that the wall stands against.
            if k not in ends:
                net.node(node, capacity * A)
            elif (point := own.points[node]).capacity is not None:
                own.points[node] = point._replace(capacity=point.capacity + capacity * A)
                own.changed()
            if power != 0 and own.points[node].capacity is not None:
                net.source(node, power)
        if 0 not in ends:
            net.link(inside, nodes[0], A / self.inside, name=f"q_{stem}i")
        for i, j, L in mesh.links:
            net.link(nodes[i], nodes[j], L * A, signed=j > i + 1)
        if outside is not None and last not in ends:
            net.link(nodes[-1], outside, A / self.outside, name=f"q_{stem}e")
        own.declare(self.declared)
        texts = [(f"q_{stem}i", meaning("heat in")), (f"q_{stem}e", meaning("heat out"))]
        texts += [(node, self._place(mesh, k)) for k, node in enumerate(nodes) if k not in ends]
        explain(net, [*self.meanings(name), *((key, _of(text, name)) for key, text in texts)])
        return nodes

    def meanings(self, name: Meaning | None) -> Meanings:
        """Return what the wall's symbols stand for. ``name`` tells it from other walls."""
        found: Meanings = [(self.area, _of(meaning("area"), name))]
        found += [(self.sheet.g, meaning("window g")), (self.sheet.frame, meaning("window frame"))]
        found += [(self.inside, meaning("inside film")), (self.outside, meaning("outside film"))]
        found += self.faces.meanings
        found += [(key, meaning("window U")) for key, unit in self.declared.items() if unit == "W/(m² K)"]
        for k, (layer, slab) in enumerate(zip(self.layers, self.slabs, strict=True), 1):
            found += [(key, meaning(f"layer {unit}", material(layer.name, k))) for key, unit in slab.declared.items()]
            found.append((slab.source, meaning("layer source", material(layer.name, k))))
        return found

    def _place(self, mesh: Mesh, node: int) -> Meaning:
        if node in (0, len(mesh.capacities) - 1):
            return meaning("outer surface" if node else "inner surface")
        names = [material(self.layers[k].name, k + 1) for k in sorted(mesh.layers[node])]
        return meaning("within", node + 1, {key: " / ".join(each[key] for each in names) for key in LANGUAGES})

    def mesh_error(self, cells: Cells, scheme: str, grading: float, period: Duration) -> float:
        omega = 2 * math.pi / seconds(period, "The period")
        mesh, a = self.mesh(cells, scheme, grading, 0.01, period, None, float), self.chain(omega)
        exact = np.array([a.one, a.a22, a.a11]) / a.a12
        found = mesh.response(float(self.inside), float(self.outside), omega)
        return float((abs(found - exact) / np.maximum(abs(exact), self.U / 100)).max())


def construction(layers: list[Layer], area: Quantity, inside: Quantity, outside: Quantity) -> Construction:
    """Return a wall's parts, read and checked."""
    A = amount(area, "m²", "A wall's area")
    R_si = amount(inside, "m² K/W", "The inside film's resistance", zero=True)
    R_se = amount(outside, "m² K/W", "The outside film's resistance", zero=True)
    declared = units_of([(A, "m²"), (R_si, "m² K/W"), (R_se, "m² K/W")])
    for layer in layers:
        declared |= slab_of(layer).declared
    wall = Construction(layers, A, R_si, R_se, declared)
    if layers and wall.R == 0:
        raise ModelError("A wall's thickness is 0 m, but it must be above zero. Give one of its layers a thickness.")
    return wall


def _of(text: Meaning, owner: Meaning | None) -> Meaning:
    return text if owner is None else meaning("of", text, owner)
