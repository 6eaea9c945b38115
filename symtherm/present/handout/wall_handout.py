"""A wall's handout: its U-value, its temperatures, its chain matrix, and what it does to a cycle (ISO 13786)."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
import sympy

from symtherm.model import in_language
from symtherm.physics import Construction, Wall, material
from symtherm.present.handout.blocks import Block, Picture, Table
from symtherm.present.handout.network_handout import Sections
from symtherm.present.handout.page import Page, worked
from symtherm.present.handout.page_plots import Graph, Trace, axis_label, plotted
from symtherm.present.math import Line, Writing, number, readable, style_of
from symtherm.quantities import Symbol, handy_unit

_LAYER = {"d": "m", "λ": "W/(m K)", "ρ": "kg/m³", "c": "J/(kg K)"}
_RESISTANCE, _CONDUCTANCE = "m² K/W", "W/(m² K)"
#: The temperatures in °C that the profile is drawn for, unless others are given.
AROUND = {"T_i": 20.0, "T_e": -5.0}
_SWING = 10


class WallHandout:
    """The ``sections`` of a wall's handout. Each layer k has the symbols d_k, λ_k, ρ_k and c_k."""

    def __init__(self, wall: Construction, around: Mapping[str, float], period: float, writing: Writing) -> None:
        self._wall, self._period, self._count = wall, period, range(1, len(wall.layers) + 1)
        parts = {
            f"{letter}_{k}": part
            for k, slab in zip(self._count, wall.slabs, strict=True)
            for letter, part in zip(_LAYER, slab.parts, strict=True)
        }
        self._parts = parts | {"R_si": wall.inside, "R_se": wall.outside}
        units = {name: _LAYER.get(name[0], _RESISTANCE) for name in self._parts} | {"T_i": "°C", "T_e": "°C", "P": "s"}
        values = {name: float(part) for name, part in self._parts.items() if part.is_number}
        self.network = Wall(*wall[:4]).network(cells=1 if wall.unknown else None, error=0.05)
        self.network.set(around)
        style = style_of(self.network, writing)
        self.page = page = Page(writing.language, style, set(units), {**values, **around, "P": period}, units)
        R = [worked(f"R_{k}", Symbol(f"d_{k}") / Symbol(f"λ_{k}"), _RESISTANCE) for k in self._count]
        whole = sympy.Add(Symbol("R_si"), *(each.left for each in R), Symbol("R_se"), evaluate=False)
        self._resistances = page.lines(R)
        self._U = page.lines([worked("R_T", whole, _RESISTANCE), worked("U", 1 / Symbol("R_T"), _CONDUCTANCE)])
        self._U[0] = self._U[0]._replace(is_ordered=True)
        self._omega = page.lines([worked("ω", 2 * sympy.pi / Symbol("P"), "rad/s")])
        self.sections: Sections = {
            "layers": self._layers,
            "U": self._transmittance,
            "profile": self._profile,
            "chain": self._chain,
            "decrement": self._decrement,
        }

    def _shown(self, name: str, with_unit: bool = False) -> str:
        part, page = self._parts[name], self.page
        if name[0] in "ρc" and self._wall.slabs[int(name[2:]) - 1].C == 0:
            return r"\text{--}"
        if not part.is_number:
            return page.style.latex(readable(part))
        return page.quantity(float(part), page.units[name]) if with_unit else number(float(part), 4, page.style.comma)

    def _layers(self) -> Iterator[Block]:
        page = self.page
        yield page.say("to layers", *(f"{page.name(name)} = {self._shown(name, True)}" for name in ("R_si", "R_se")))
        header = [
            ["", "k"],
            [page.word("layer")],
            *(["", axis_label(page.name(letter), own)] for letter, own in _LAYER.items()),
        ]
        body = [
            [
                [str(k)],
                [in_language(material(layer.name, k), page.language)],
                *(["", self._shown(f"{letter}_{k}")] for letter in _LAYER),
            ]
            for k, layer in enumerate(self._wall.layers, 1)
        ]
        yield Table(header, body, wrapped=1)

    def _transmittance(self) -> Iterator[Block]:
        page = self.page
        yield page.say("to layer resistances")
        yield page.with_numbers(self._resistances, "")
        yield page.say("to U", refers_to=[line.key for line in self._resistances])
        yield page.with_numbers(self._U, "")
        if "R_T" in page.values and len(self._count) > 1:
            k = max(self._count, key=lambda k: page.values[f"R_{k}"])
            yield page.say(
                "to largest", str(k), page.quantity(page.values[f"R_{k}"] / page.values["R_T"], "%", 2), aside=True
            )

    def _profile(self) -> Iterator[Block]:
        page, q = self.page, Symbol("q")
        faces = ["T_i", "T_si", *(f"T_{k}" for k in self._count)]
        drops = [worked(after, Symbol(before) - Symbol(f"R{after[1:]}") * q, "°C") for before, after in pairwise(faces)]
        around = (f"{name} = {page.quantity(page.values[name], '°C')}" for name in AROUND)
        yield page.say("to profile", *around, refers_to=["U"])
        yield page.with_numbers(
            page.lines([worked("q", Symbol("U") * (Symbol("T_i") - Symbol("T_e")), "W/m²"), *drops]), ""
        )
        if "q" in page.values:
            x = 100 * np.cumsum([0, *(page.values[f"d_{k}"] for k in self._count)])
            T, air = [page.values[name] for name in (*faces, "T_e")], 0.08 * x[-1]
            line = Trace(np.array([-2 * air, -air, *x, x[-1] + air, x[-1] + 2 * air]), np.array([T[0], *T, T[-1]]))
            bands = [(start, end, str(k)) for k, (start, end) in enumerate(pairwise(x), 1)]
            yield page.say("to profile plot", aside=True)
            yield Picture(
                plotted([Graph(axis_label("x", "cm"), axis_label("T", "°C"), [line], bands=bands)], page.style.comma),
                True,
            )

    def _chain(self) -> Iterator[Block]:
        page, depths = self.page, []
        for k, slab in zip(self._count, self._wall.slabs, strict=True):
            d, conductivity, rho, c, delta = (Symbol(f"{letter}_{k}") for letter in (*_LAYER, "δ"))
            if slab.C != 0:
                root = sympy.Pow(2 * conductivity / (Symbol("ω") * rho * c), sympy.S.Half, evaluate=False)
                depths += [worked(delta.name, root, "m"), worked(f"ξ_{k}", d / delta)]
        lines = page.lines(depths)
        yield page.say("to depth")
        yield page.with_numbers(self._omega + lines[:2], "")
        heavy = [k for k in self._count if f"ξ_{k}" in page.values]
        if len(heavy) > 1:
            body = [
                [[str(k)], *(["", page.quantity(page.values[f"{x}_{k}"], own)] for x, own in (("δ", "m"), ("ξ", "")))]
                for k in heavy
            ]
            yield page.say("to other layers", aside=True)
            yield Table([["", "k"], ["", r"\delta"], ["", r"\xi"]], body, is_aside=True)
        g, R = Symbol("g"), Symbol("R")
        layer = sympy.ImmutableMatrix([[sympy.cosh(g), R * sympy.sinh(g) / g], [g * sympy.sinh(g) / R, sympy.cosh(g)]])
        yield page.say("to chain", refers_to=[line.key for line in lines[1:2]])
        yield page.block([Line("layer", r"\mathbf{Z}_k", layer, role="premise")])
        factors = r"\,".join(
            rf"\mathbf{{Z}}_{{{index}}}" for index in (r"\mathrm{si}", *map(str, self._count), r"\mathrm{se}")
        )
        entries = sympy.ImmutableMatrix(2, 2, lambda i, j: Symbol(f"Z_{i + 1}{j + 1}"))
        yield page.say("to product", refers_to=["layer"])
        yield page.block([Line("chain", rf"\mathbf{{Z}} = {factors}", entries, role="premise"), *self._entries()])

    def _entries(self) -> Iterator[Line]:
        if not self._wall.unknown and (a := self._wall.chain(2 * math.pi / self._period)).growth.real < 200:
            entries = [sympy.Float((z / a.one).real) + sympy.Float((z / a.one).imag) * sympy.I for z in a[:4]]
            yield Line("entries", r"\mathbf{Z}", sympy.ImmutableMatrix(2, 2, entries))

    def _decrement(self) -> Iterator[Block]:
        page, wall = self.page, self._wall
        Z_12, Z_22, omega = (Symbol(name) for name in ("Z_12", "Z_22", "ω"))
        found = None if wall.unknown else Wall(*wall[:4]).dynamic(self._period)

        def line(name: str, formula: sympy.Expr, field: str, own: str) -> Line:
            return Line(
                name, page.name(name), formula, name, value=None if found is None else (getattr(found, field), own)
            )

        through = line("Y", 1 / abs(Z_12), "transmittance", _CONDUCTANCE)
        page.values |= {} if found is None else {"Y": found.transmittance}
        page.units["Y"] = _CONDUCTANCE
        yield page.say("to decrement", refers_to=["chain"])
        yield page.block([through])
        yield page.with_numbers(page.lines([worked("f", Symbol("Y") / Symbol("U"))]), "")
        yield page.block([line("Δt", sympy.arg(Z_12, evaluate=False) / omega, "lag", "s")])
        if found is not None and wall.has_mass:
            t, peak, (worth, name) = (
                np.linspace(0, self._period, 97),
                self._period * 15 / 24,
                handy_unit(self._period, "s"),
            )
            traces = [
                Trace(t / worth, _SWING * size * np.cos(2 * np.pi * (t - peak - lag) / self._period), dashed=not lag)
                for size, lag in ((found.transmittance, found.lag), (wall.U, 0))
            ]
            marks = [
                (time % self._period / worth, page.quantity(time % self._period, "s", 3))
                for time in (peak, peak + found.lag)
            ]
            yield page.say("to wall plot", page.quantity(_SWING, "K"), aside=True)
            yield Picture(
                plotted(
                    [Graph(axis_label("t", name), axis_label(r"\Delta q", "W/m²"), traces, marks)], page.style.comma
                ),
                True,
            )
            yield page.say("to storing", page.quantity(float(sum(slab.C for slab in wall.slabs)), "J/(m² K)", 3))
            yield page.block([line("κ", abs(Z_22 - 1) / abs(Z_12) / omega, "capacity_inside", "J/(m² K)")])
