"""A wall as the subject of a question: a symbol for each number, and the circuit of its resistances.

The names are those of a wall's handout: d_k and λ_k for layer k, R_k for a gap, and R_si and R_se for the films.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import sympy

from symtherm.model import Network, contents_of, structure_of
from symtherm.physics import (
    AROUND,
    Construction,
    Layer,
    Origin,
    Wall,
    construction_of,
    explain,
    meaning,
    with_construction,
)
from symtherm.quantities import ModelError, find_name, fresh, listing, suggestion
from symtherm.quantities.types import Values
from symtherm.studies.questions.answer import given
from symtherm.studies.questions.quantity import Number, Quantity, measured, of_working, quantity_of
from symtherm.symbolic.algebra import KEPT, UNITY, UNKNOWN, Equation, Label, Term, group, term_of, total

_OF_A_WALL = ("U", "temperature_factor")
_RESISTANCE = "m² K/W"


class WallQuestion:
    """The ``net`` that stands for a wall in a question on the quantity ``key``."""

    def __init__(self, wall: Wall, key: object, values: Values | None) -> None:
        self._key = key
        self._is_per_area = isinstance(key, str) and key in _OF_A_WALL
        self._given = wall
        written, put_in = _as_written(wall)
        self._parts = written.for_mould() if key == "temperature_factor" else written
        self._taken = set(self._parts.units)
        #: The number behind each symbol that is not the user's.
        self._numbers: dict[str, float] = {}
        #: The key of a title for it.
        self.kind = "a window" if self._parts.is_window else "a wall"
        self._wall = self._with_symbols(self._parts)
        is_at_rest = isinstance(key, str | tuple)
        self.net = self._circuit() if is_at_rest else self._wall.network(cells=1)
        #: The values of those symbols that the circuit has no use for, such as a density.
        self._unused: dict[str, Any] = {}
        remembered = {name: number for name, number in put_in.items() if name in (*self._taken, *AROUND)}
        self._set({**remembered, **(values or {})})

    @property
    def symbolic(self) -> Construction:
        """The wall with a symbol in the place of each number that a question may seek."""
        return construction_of(self._wall)

    @property
    def values(self) -> dict[str, Any]:
        """The value of each symbol that has one, whether or not it stands in the circuit."""
        return self._numbers | self._unused | self.net.values

    def in_numbers(self, values: Mapping[str, float]) -> Wall:
        """Return the wall with some values in SI put in. It remembers its symbols, and the temperatures around it."""
        symbolic, written = self.symbolic, self._parts
        numbers = {name: number for name, number in (self._numbers | dict(values)).items() if name in symbolic.units}
        numeric = symbolic.with_values(numbers)
        sheet = written.sheet
        if sheet.U is not None:
            sheet = sheet._replace(U=sympy.S(1) / (numeric.inside + numeric.R + numeric.outside))
        parts = written._replace(
            layers=numeric.layers,
            area=numeric.area,
            inside=numeric.inside,
            outside=numeric.outside,
            sheet=sheet,
            usual_films=tuple(side for side in written.usual_films if getattr(numeric, side) == getattr(written, side)),
            origin=Origin(written, AROUND | dict(values), tuple(numeric.layers)),
        )
        return with_construction(self._given, parts)

    def quantity(self, unknown: str, typical: Number) -> Quantity:
        """Return the quantity that is to meet the target."""
        if self._is_per_area:
            return of_working(self.working())
        if callable(self._key) and not isinstance(self._key, sympy.Basic):
            return measured(self.net, self._key, self._subject)
        structure = structure_of(self.net)
        if str(self._key).isidentifier() and not find_name(self._key, (*structure.units, *structure.link_names)):
            choices = [*_OF_A_WALL, *structure.nodes, "T_i->T_e"]
            raise ModelError(f"A wall has no quantity '{self._key}'. Choose from {listing(choices, most=20)}.")
        return quantity_of(self.net, self._key, unknown, typical)

    def check_has_no_source(self) -> None:
        """Refuse a wall through which no one heat flow passes."""
        if any(slab.source != 0 for slab in self.symbolic.slabs):
            raise ModelError("A layer of this wall sets heat free. Ask its network() about temperatures and heat.")

    def givens(self, unknown: str) -> list[Equation]:
        """Return the lines that state the numbers behind the new symbols."""
        values, units = self.net.values, self.net.units
        return [
            given(name, values[name], units[name], "") for name in values if name in self._numbers and name != unknown
        ]

    def _symbol(self, part: sympy.Expr, name: str) -> sympy.Expr:
        if not part.is_number or part == 0 and name.startswith("R_s"):
            return part
        symbol = fresh(name, self._taken)
        self._numbers[symbol.name] = float(part)
        return symbol

    def _with_symbols(self, parts: Construction) -> Wall:
        inside = self._symbol(parts.inside, "R_si")
        outside = self._symbol(parts.outside, "R_se")
        layers = []
        for k, (layer, slab) in enumerate(zip(parts.layers, parts.slabs, strict=True), 1):
            thickness, conductivity, density, specific_heat = slab.parts
            if parts.sheet.U is not None:
                # A data sheet's U holds the films.
                layers.append(Layer.gap(1 / self._symbol(parts.sheet.U, "U") - inside - outside))
            elif slab.is_gap:
                layers.append(Layer.gap(self._symbol(slab.R, f"R_{k}"), thickness))
            else:
                named = (self._symbol(thickness, f"d_{k}"), self._symbol(conductivity, f"λ_{k}"))
                layers.append(Layer(*named, density, specific_heat, name=layer.name, source=slab.source))
        return Wall(layers, self._symbol(parts.area, "A"), inside, outside)

    @property
    def resistances(self) -> list[sympy.Expr]:
        """Of each film and layer, from the inside out, in m² K/W."""
        parts = construction_of(self._wall)
        return [parts.inside, *(slab.R for slab in parts.slabs), parts.outside]

    def _circuit(self) -> Network:
        """Return the films and layers in series."""
        parts = construction_of(self._wall)
        if not self._is_per_area:
            self.check_has_no_source()
        area = 1 if self._is_per_area else parts.area
        faces = face_names(len(parts.layers))
        # A surface without a film is at the temperature of its air.
        nodes = faces[int(parts.inside == 0) : len(faces) - int(parts.outside == 0)]
        net = Network("Wall")
        net.boundary("T_i")
        for node in nodes:
            net.node(node)
        net.boundary("T_e")
        resistances = [R for R in self.resistances if R != 0]
        for (start, end), R in zip(pairwise(["T_i", *nodes, "T_e"]), resistances, strict=True):
            net.link(start, end, resistance=R / area)
        contents_of(net).declare(parts.declared | self._parts.declared)
        if self._parts.is_window:
            self._explain_window(net)
        explain(net, parts.meanings(None))
        if not self._is_per_area:
            self._numbers |= AROUND
        return net

    def _explain_window(self, net: Network) -> None:
        """Say what the symbol in the glazing's resistance is: a data sheet's U, or that resistance itself."""
        parts = construction_of(self._wall)
        for symbol in parts.R.free_symbols - parts.inside.free_symbols - parts.outside.free_symbols:
            if self._parts.sheet.U is None:
                explain(net, [(symbol, meaning("glazing resistance"))])
            elif symbol.name in self._numbers or symbol == self._parts.sheet.U:
                contents_of(net).declare({symbol.name: "W/(m² K)"})
                explain(net, [(symbol, meaning("window U"))])

    def _set(self, values: Values) -> None:
        """Give the circuit its values. The wall may have symbols that the circuit has no use for, such as a density."""
        used = structure_of(self.net).units
        self.net.set({name: number for name, number in self._numbers.items() if name in used})
        for key, value in values.items():
            name = find_name(key, [*used, *self._taken])
            if name is None:
                raise ModelError(f"'{key}' is not among the symbols of this wall. {suggestion(key, used)}")
            if name in used:
                self.net.set({name: value})
            else:
                self._unused[name] = value

    def whole_resistance(self) -> Term:
        """Return R_T, the sum of the films and the layers."""
        label = Label(fresh("R_T", set(self._taken)).name, _RESISTANCE, "wall resistance", ("T_i", "T_e"), KEPT)
        return group(total(map(term_of, self.resistances)), label)

    def working(self) -> Term:
        """Return the U-value or the temperature factor, whichever the question is about."""
        R_T = self.whole_resistance()
        if self._key == "U":
            return group(R_T**-1, Label(fresh("U", set(self._taken)).name, "W/(m² K)", "U-value", role=UNKNOWN))
        name = fresh("f_Rsi", set(self._taken)).name
        return group(UNITY - term_of(self.resistances[0]) / R_T, Label(name, "", "temperature factor", role=UNKNOWN))

    def _subject(self, values: Mapping[str, Any]) -> Wall | Network:
        """Return the wall in numbers for a user's function, and its network for one of ``measures``."""
        parts = construction_of(self._wall)
        numeric = parts.with_values({name: value for name, value in values.items() if name in parts.units})
        keeps_usual_film = "inside" in self._parts.usual_films and numeric.inside == self._parts.inside
        film = {"tilt": self._parts.faces.tilt} if keeps_usual_film else {"inside": numeric.inside}
        wall = Wall(numeric.layers, numeric.area, outside=numeric.outside, **film)
        if not hasattr(self._key, "unit"):
            return wall
        net = wall.network()
        net.set({name: values[name] for name in AROUND})
        return net


def face_names(layer_count: int) -> list[str]:
    """Return the temperatures from the inside out. T_k is that of the outer face of layer k."""
    return ["T_si", *(f"T_{k}" for k in range(1, layer_count)), "T_se"]


def _as_written(wall: Wall) -> tuple[Construction, dict[str, float]]:
    """Return a wall with the symbols that it had before values were put in, and those values."""
    parts = construction_of(wall)
    origin = parts.origin
    if origin is None:
        return parts, {}
    if tuple(parts.layers) == origin.layers:
        return origin.written, origin.values
    return parts, {name: origin.values[name] for name in AROUND}
