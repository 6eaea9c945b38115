"""A wall's handout: its U-value, its temperatures, its chain matrix, and what it does to a cycle (ISO 13786)."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
import sympy

from symtherm.model import in_language
from symtherm.physics import AROUND, Construction, Wall, material
from symtherm.present.diagram import LayerLabels, Scene, WallLabels, Wording, labelled_wall, maths, thickness_label
from symtherm.present.handout.blocks import Block, Picture, Table
from symtherm.present.handout.network_handout import Sections
from symtherm.present.handout.page import Page, worked
from symtherm.present.handout.page_plots import as_text, axes_of, axis_label, plotted
from symtherm.present.math import Line, Writing, number, readable, style_of
from symtherm.present.plots import Chart, Curve
from symtherm.quantities import Symbol, handy_unit
from symtherm.symbolic.algebra import Equation

_RESISTANCE = "m² K/W"
_CONDUCTANCE = "W/(m² K)"
_LAYER = {"d": "m", "λ": "W/(m K)", "ρ": "kg/m³", "c": "J/(kg K)"}
#: The units of the data, by their first letter.
_UNITS = _LAYER | {"R": _RESISTANCE, "A": "m²", "T": "°C", "P": "s"}
_SWING = 10


class WallHandout:
    """The ``sections`` of a wall's handout.

    Layer k has the symbols d_k, λ_k, ρ_k and c_k, and a gap has R_k. A symbol of the user's own stands instead.
    """

    def __init__(
        self, wall: Construction, around: Mapping[str, float], period: float, writing: Writing, written: Construction
    ) -> None:
        """``wall`` has the values put in. ``written`` is the same as the user gave it, with its symbols."""
        self._wall = wall
        self._drawn = written._replace(layers=wall.layers, inside=wall.inside, outside=wall.outside)
        self._period = period
        self._slabs = dict(enumerate(wall.slabs, 1))
        self._is_window = written.is_window
        self._has_area = written.area != 1
        self._data = _data_of(wall)
        self._written = _data_of(written)
        self._users_names = set(written.units)
        if Symbol("U") == written.sheet.U:
            # The U of a window's data sheet is the very one that the handout arrives at.
            self._users_names.discard("U")
        values = {name: float(part) for name, part in self._data.items() if part.is_number}
        values |= {**around, "P": period}
        self.network = Wall(*wall[:4]).network(cells=1 if wall.unknown else None, error=0.05)
        self.network.set(around)
        units = {self._symbol(name).name: _UNITS[name[0]] for name in (*self._data, *values)}
        known = {self._symbol(name).name: value for name, value in values.items()}
        self.page = Page(writing.language, style_of(self.network, writing), {*units, *self._users_names}, known, units)
        self._wording = Wording(self.page.language, self.page.style)

        symbol = self._symbol
        solid = [k for k, slab in self._slabs.items() if not slab.is_gap]
        layers = [self._worked(f"R_{k}", symbol(f"d_{k}") / symbol(f"λ_{k}"), _RESISTANCE) for k in solid]
        self._resistances = self.page.lines(layers)
        in_series = [symbol(name) for name in ("R_si", *(f"R_{k}" for k in self._slabs), "R_se")]
        total = self._worked("R_T", sympy.Add(*in_series, evaluate=False), _RESISTANCE)
        self._U = self.page.lines([total, self._worked("U", 1 / total.left, _CONDUCTANCE)])
        self._U[0] = self._U[0]._replace(is_ordered=True)
        self._omega = self.page.lines([self._worked("ω", 2 * sympy.pi / symbol("P"), "rad/s")])
        self.sections: Sections = {
            "layers": self._layers,
            "U": self._transmittance,
            "profile": self._profile,
            "chain": self._chain,
            "decrement": self._decrement,
        }

    def _symbol(self, name: str) -> Symbol:
        """Return the symbol for what is usually called ``name``: the user's own, or else one that is not the user's."""
        written = self._written.get(name)
        if written is not None and written.is_Symbol:
            return Symbol(written.name)
        while name in self._users_names:
            name += "'"
        return Symbol(name)

    def _name(self, name: str) -> str:
        return self.page.name(self._symbol(name).name)

    def _value(self, name: str) -> float | None:
        return self.page.values.get(self._symbol(name).name)

    def _worked(self, name: str, formula: sympy.Expr, unit: str = "") -> Equation:
        return worked(self._symbol(name).name, formula, unit)

    def _stated(self, name: str, *, in_table: bool = False) -> str:
        """Return one of the data as LaTeX: its symbol, the formula that the user gave for it, and its value."""
        page, written, value = self.page, self._written[name], self._value(name)
        sides = []
        # A table's column and row say what the usual symbol is.
        if not in_table or written.is_Symbol or self._symbol(name).name != name:
            sides.append(self._name(name))
        if not written.is_Symbol and not written.is_number:
            formula = written if value is not None else self._data[name]
            sides.append(page.style.latex(readable(formula)))
        if value is not None:
            sides.append(number(value, 4, page.style.comma) if in_table else page.quantity(value, _UNITS[name[0]]))
        return " = ".join(sides)

    def _layers(self) -> Iterator[Block]:
        page = self.page
        letters = [letter for letter in "dλρcR" if any(f"{letter}_{k}" in self._data for k in self._slabs)]
        if self._is_window:
            yield page.say("to glazing", page.name("R"))
        else:
            yield page.say("to layers")
            if "λ" in letters:
                yield page.say("to properties", *map(page.name, _LAYER))
            if "R" in letters:
                yield page.say("to gaps", page.name("R"))
        yield page.say("to wall films", self._stated("R_si"), self._stated("R_se"))
        if self._has_area:
            yield page.say("to area", self._stated("A"))
        header = [["", "k"], [page.word("layer")]]
        header += [["", axis_label(page.name(letter), _UNITS[letter])] for letter in letters]
        body = []
        for k, layer in enumerate(self._wall.layers, 1):
            what = page.word("glazing") if self._is_window else in_language(material(layer.name, k), page.language)
            body.append([[str(k)], [what], *(["", self._cell(letter, k)] for letter in letters)])
        yield Table(header, body, wrapped=1)
        yield page.say("to wall picture", starts=True)
        yield Picture(self._picture())

    def _picture(self) -> Scene:
        """Return the wall with the symbols of the working. Their values are what a worksheet asks for."""
        layers = []
        for k, slab in self._slabs.items():
            thickness = thickness_label(slab.parts[0], self._wording) if slab.has_thickness else None
            capacity = None
            if slab.C != 0:
                capacity = maths(r"\,".join(self._name(f"{letter}_{k}") for letter in "ρcd"))
            layers.append(LayerLabels(thickness, maths(self._name(f"R_{k}")), capacity))
        temperatures = maths(self._name("T_i")), maths(self._name("T_e"))
        films = maths(self._name("R_si")), maths(self._name("R_se"))
        return labelled_wall(self._drawn, WallLabels(layers, temperatures, films), self._wording)

    def _cell(self, letter: str, k: int) -> str:
        is_idle = letter in "ρc" and self._slabs[k].C == 0
        if is_idle or f"{letter}_{k}" not in self._data:
            return r"\text{--}"
        return self._stated(f"{letter}_{k}", in_table=True)

    def _transmittance(self) -> Iterator[Block]:
        page = self.page
        if self._resistances:
            yield page.say("to layer resistances")
            yield page.with_numbers(self._resistances, "")
        yield page.say("to U", refers_to=[line.key for line in self._resistances])
        yield page.with_numbers(self._U, "")
        total = self._value("R_T")
        if total is not None and len(self._slabs) > 1:
            shares = {k: page.values[self._symbol(f"R_{k}").name] / total for k in self._slabs}
            largest = max(shares, key=shares.__getitem__)
            yield page.say("to largest", str(largest), page.quantity(shares[largest], "%", 2), aside=True)
        if self._has_area:
            whole = self._worked("H", self._symbol("U") * self._symbol("A"), "W/K")
            yield page.say("to H", self._name("U"), starts=True)
            yield page.with_numbers(page.lines([whole]), "")

    def _profile(self) -> Iterator[Block]:
        page, symbol = self.page, self._symbol
        faces = ["T_i", "T_si", *(f"T_{k}" for k in self._slabs)]
        flux = self._worked("q", symbol("U") * (symbol("T_i") - symbol("T_e")), "W/m²")
        drops = []
        for before, after in pairwise(faces):
            resistance = symbol(after.replace("T", "R"))
            drops.append(self._worked(after, symbol(before) - resistance * flux.left, "°C"))
        around = [f"{self._name(name)} = {page.quantity(page.values[symbol(name).name], '°C')}" for name in AROUND]
        letters = [self._name("q"), page.name("R"), self._name("T_si"), page.name("T_k")]
        yield page.say("to profile", *around, *letters, refers_to=[symbol("U").name])
        yield page.with_numbers(page.lines([flux, *drops]), "")
        if self._has_area:
            yield page.say("to whole flow")
            yield page.with_numbers(page.lines([self._worked("Φ", flux.left * symbol("A"), "W")]), "")
        thicknesses = [self._value(f"d_{k}") if slab.has_thickness else 0.0 for k, slab in self._slabs.items()]
        if self._value("q") is not None and None not in thicknesses and any(thicknesses):
            temperatures = [page.values[symbol(name).name] for name in (*faces, "T_e")]
            yield from self._profile_plot(np.array(thicknesses), temperatures)

    def _profile_plot(self, thicknesses: np.ndarray, temperatures: list[float]) -> Iterator[Block]:
        """Yield the plot of the ``temperatures`` of the room, of each face, and of the outdoors."""
        page = self.page
        faces = 100 * np.cumsum([0, *thicknesses])
        film = 0.08 * faces[-1]
        x = np.array([-2 * film, -film, *faces, faces[-1] + film, faces[-1] + 2 * film])
        line = Curve("", x, np.array([temperatures[0], *temperatures, temperatures[-1]]))
        axes = axes_of((page.name("x"), "cm"), (page.name("T"), "°C"), [line])
        axes.bands = [(start, end, str(k)) for k, (start, end) in enumerate(pairwise(faces), 1)]
        yield page.say("to profile plot", aside=True)
        if not all(slab.has_thickness for slab in self._slabs.values()):
            yield page.say("to jump", aside=True)
        yield Picture(plotted(Chart("", [axes]), self._wording), is_aside=True)

    def _chain(self) -> Iterator[Block]:
        page, symbol = self.page, self._symbol
        heavy = [k for k, slab in self._slabs.items() if slab.C != 0]
        depths = []
        for k in heavy:
            d, conductivity, rho, c = (symbol(f"{letter}_{k}") for letter in _LAYER)
            root = sympy.Pow(2 * conductivity / (symbol("ω") * rho * c), sympy.S.Half, evaluate=False)
            depths += [self._worked(f"δ_{k}", root, "m"), self._worked(f"ξ_{k}", d / symbol(f"δ_{k}"))]
        lines = page.lines(depths)
        yield page.say("to depth" if heavy else "to no mass", self._name("P"), *map(page.name, "δξd"))
        yield page.with_numbers(self._omega + lines[:2], "")
        body = []
        for k in heavy:
            depth, ratio = self._value(f"δ_{k}"), self._value(f"ξ_{k}")
            if depth is not None and ratio is not None:
                body.append([[str(k)], ["", page.quantity(depth, "m")], ["", page.quantity(ratio, "")]])
        if len(body) > 1:
            yield page.say("to other layers", aside=True)
            yield Table([["", "k"], ["", page.name("δ")], ["", page.name("ξ")]], body, is_aside=True)
        g, R = symbol("g"), symbol("R")
        layer = sympy.ImmutableMatrix([[sympy.cosh(g), R * sympy.sinh(g) / g], [g * sympy.sinh(g) / R, sympy.cosh(g)]])
        if heavy:
            yield page.say("to chain", self._name("g"), page.name("ξ"), refers_to=[lines[1].key])
        else:
            layer = sympy.ImmutableMatrix([[1, R], [0, 1]])
            yield page.say("to massless chain", self._name("R"))
        yield page.block([Line("layer", r"\mathbf{Z}_k", layer, role="premise")])
        factors = r"\,".join(
            rf"\mathbf{{Z}}_{{{index}}}" for index in (r"\mathrm{si}", *map(str, self._slabs), r"\mathrm{se}")
        )
        entries = sympy.ImmutableMatrix(2, 2, lambda i, j: symbol(f"Z_{i + 1}{j + 1}"))
        yield page.say("to product", refers_to=["layer"])
        yield page.block([Line("chain", rf"\mathbf{{Z}} = {factors}", entries, role="premise"), *self._entries()])

    def _entries(self) -> Iterator[Line]:
        if not self._wall.unknown and (a := self._wall.chain(2 * math.pi / self._period)).growth.real < 200:
            entries = [sympy.Float((z / a.one).real) + sympy.Float((z / a.one).imag) * sympy.I for z in a[:4]]
            yield Line("entries", r"\mathbf{Z}", sympy.ImmutableMatrix(2, 2, entries))

    def _decrement(self) -> Iterator[Block]:
        page, wall = self.page, self._wall
        Z_12, Z_22, omega, Y, U = map(self._symbol, ("Z_12", "Z_22", "ω", "Y", "U"))
        found = None if wall.unknown else Wall(*wall[:4]).dynamic(self._period)

        def line(name: str, formula: sympy.Expr, field: str, own: str) -> Line:
            value = None if found is None else (getattr(found, field), own)
            return Line(name, self._name(name), formula, self._symbol(name).name, value=value)

        through = line("Y", 1 / abs(Z_12), "transmittance", _CONDUCTANCE)
        page.values |= {} if found is None else {Y.name: found.transmittance}
        page.units[Y.name] = _CONDUCTANCE
        yield page.say("to decrement", *map(self._name, ("Y", "f", "U", "Δt")), refers_to=["chain"])
        yield page.block([through])
        yield page.with_numbers(page.lines([self._worked("f", Y / U)]), "")
        yield page.block([line("Δt", sympy.arg(Z_12, evaluate=False) / omega, "lag", "s")])
        if found is None or not wall.has_mass:
            return
        yield from self._cycle_plot(found.transmittance, found.lag)
        capacity = float(sum(slab.C for slab in wall.slabs))
        yield page.say("to storing", page.quantity(capacity, "J/(m² K)", 3), self._name("κ"))
        yield page.block([line("κ", abs(Z_22 - 1) / abs(Z_12) / omega, "capacity_inside", "J/(m² K)")])
        if self._has_area:
            whole = f"{self._name('C')} = {self._times_area(capacity)}"
            reached = rf"{self._name('κ')}\,{self._name('A')} = {self._times_area(found.capacity_inside)}"
            yield page.say("to whole capacity", whole, reached, aside=True)

    def _times_area(self, capacity: float) -> str:
        """Return a capacity in J/(m² K) times the area, as LaTeX."""
        area = self._value("A")
        if area is None:
            return rf"{self.page.quantity(capacity, 'J/(m² K)', 3)} \cdot {self._name('A')}"
        return self.page.quantity(capacity * area, "J/K", 3)

    def _cycle_plot(self, transmittance: float, lag: float) -> Iterator[Block]:
        """Yield the plot of the heat that reaches the room, through this wall and through one without mass."""
        page, period = self.page, self._period
        t = np.linspace(0, period, 97)
        peak = period * 15 / 24
        worth, time_unit = handy_unit(period, "s")
        curves: list[Curve] = []
        for size, delay in ((transmittance, lag), (self._wall.U, 0)):
            heat = _SWING * size * np.cos(2 * np.pi * (t - peak - delay) / period)
            curves.append(Curve("", t / worth, heat, "line" if delay else "dashed", colour=len(curves)))
        axes = axes_of((page.name("t"), time_unit), (rf"\Delta {self._name('q')}", "W/m²"), curves)
        peaks = [time % period for time in (peak, peak + lag)]
        axes.marks = [(time / worth, as_text(page.quantity(time, "s", 3))) for time in peaks]
        yield page.say("to wall plot", page.quantity(_SWING, "K"), aside=True)
        yield Picture(plotted(Chart("", [axes]), self._wording), is_aside=True)


def _data_of(wall: Construction) -> dict[str, sympy.Expr]:
    """Return what is given of a wall, by the usual symbols."""
    data = {"R_si": wall.inside, "R_se": wall.outside, "A": wall.area}
    for k, slab in enumerate(wall.slabs, 1):
        if slab.is_gap:
            data[f"R_{k}"] = slab.R
        else:
            data |= {f"{letter}_{k}": part for letter, part in zip(_LAYER, slab.parts, strict=True)}
        if slab.has_thickness:
            data[f"d_{k}"] = slab.parts[0]
    return data
