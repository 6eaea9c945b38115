"""A room's handout: from the layers of its parts to the two capacities of VDI 6007-1."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

import sympy

from symtherm.model import DAY, in_language
from symtherm.numeric import narrowed, system
from symtherm.physics import (
    Amount,
    Construction,
    Part,
    Room,
    TwoCapacityRoom,
    enclosure_of,
    lump,
    matched_period,
    material,
    side_by_side,
)
from symtherm.present.diagram import Scene, Wording, room_as_given
from symtherm.present.handout import network_sections
from symtherm.present.handout.blocks import Block, Picture
from symtherm.present.handout.dynamic_sections import step_curve
from symtherm.present.handout.network_handout import Sections
from symtherm.present.handout.page import worked
from symtherm.present.handout.page_plots import axes_of, plotted
from symtherm.present.handout.subject import Subject
from symtherm.present.math import Line, Writing, readable
from symtherm.present.phrases import Prose, run_together
from symtherm.present.plots import Chart, Curve
from symtherm.quantities import Symbol, handy_unit

_GAIN = 100.0
#: The symbols of the network, by the attributes of a two-capacity room that give their values.
_SYMBOLS = {"R_int": "R_int", "C_int": "C_int", "R_ext": "R_ext", "C_ext": "C_ext", "R_rest": "R_rest"}
_SYMBOLS |= {"R_conv_int": "R_ci", "R_conv_ext": "R_ce", "R_rad": "R_rad"}


class RoomHandout:
    """The ``sections`` of a room's handout, and its two-capacity ``network`` in symbols."""

    def __init__(self, room: Room, period: float | None, writing: Writing, written: Room) -> None:
        """``room`` is in numbers. ``written`` is the same as the user gave it, with its symbols and its site."""
        self._written = enclosure_of(written)
        self._room, self._period, self._enclosure = room, period, enclosure_of(room)
        self._inner, self._outer = ([part for part in self._enclosure.parts if part.stem[0] == side] for side in "ie")
        reduced, (_, C_air, ventilation, *_) = room.reduced(period), self._enclosure
        self._numbers = {name: float(getattr(reduced, key)) for key, name in _SYMBOLS.items()}
        air = {"C_air": float(C_air), "mc": float(ventilation)}
        self._is_ventilated = air["mc"] != 0
        facades = {
            part.facade: _facade([each for each in self._outer if each.facade == part.facade]) for part in self._outer
        }
        self.network = TwoCapacityRoom(
            *(name if value else 0 for name, value in self._numbers.items()),
            A_int=_area(self._inner),
            A_ext=_area(self._outer),
            C_air="C_air" if air["C_air"] else 0,
            ventilation="mc" if air["mc"] else 0,
            facades={str(name): pair for name, pair in facades.items()},
            convective_sun=self._enclosure.convective_sun,
        ).network()
        used = self.network.parameters
        self.network.set({name: value for name, value in (self._numbers | air).items() if name in used}, T_u=0)
        self._subject = subject = Subject(self.network, None, writing)
        self.page = subject.page
        self._wording = Wording(self.page.language, self.page.style)
        self.sections: Sections = {
            "parts": self._parts,
            "lumps": self._lumps,
            "joined": self._joined,
            "diagram": self._diagram,
            "symbols": partial(network_sections.symbols, subject),
            "comparison": self._comparison,
        }

    def _parts(self) -> Iterator[Block]:
        page, body = self.page, []
        written = {part.stem: part.wall for part in self._written.parts}
        for stem, wall, *_ in self._enclosure.parts:
            text = [page.word("window")] if written[stem].is_window else self._layers(wall, written[stem])
            U = page.quantity(wall.U, "W/(m² K)", 3) if stem[0] == "e" else ""
            body.append([["", page.name(stem)], text, ["", page.quantity(float(wall.area), "m²")], ["", U]])
        yield page.say("to parts")
        if self._written.is_sited:
            yield page.say("to surroundings")
        yield page.table("parts header", body, wrapped=1)
        yield page.say("to room picture", starts=True)
        yield Picture(self._picture())

    def _picture(self) -> Scene:
        """Return the room as this handout treats it: with no shades or bridges, and with outdoor air behind it."""
        parts = []
        for written, numeric in zip(self._written.parts, self._enclosure.parts, strict=True):
            # Only the room as it was written knows which way its parts look.
            faces = written.wall.faces._replace(beyond="", overhang=(), fins=())
            wall = written.wall._replace(layers=numeric.wall.layers, area=numeric.wall.area, faces=faces)
            parts.append(written._replace(wall=wall))
        ventilation = self.page.name("mc") if self._is_ventilated else ""
        return room_as_given(parts, ventilation, self._wording)

    def _layers(self, wall: Construction, written: Construction) -> Prose:
        """Return the layers of a part in words: each with its thickness, and a gap with its resistance."""
        page = self.page
        pieces: list[Prose] = []
        for k, (layer, slab, own) in enumerate(zip(wall.layers, wall.slabs, written.slabs, strict=True), 1):
            if slab.has_thickness:
                thickness = page.quantity(100 * layer.thickness, "cm", 3)
                pieces.append(["", self._with_symbol(own.parts[0], thickness), " "])
            pieces.append([in_language(material(layer.name, k), page.language)])
            if slab.is_gap:
                symbol = Symbol("R") if own.R.is_number else own.R
                pieces.append([" (", self._with_symbol(symbol, page.quantity(layer.resistance, "m² K/W", 3)), ")"])
            elif not own.parts[1].is_number:
                conductivity = page.quantity(layer.conductivity, "W/(m K)", 3)
                pieces.append([" (", self._with_symbol(own.parts[1], conductivity), ")"])
            pieces.append([", "])
        return run_together(*pieces[:-1])

    def _with_symbol(self, written: sympy.Expr, value: str) -> str:
        """Return a value, after the user's own symbol for it if there is one."""
        return value if written.is_number else f"{self.page.style.latex(readable(written))} = {value}"

    def _diagram(self) -> Iterator[Block]:
        yield from network_sections.diagram(self._subject)
        yield from network_sections.abbreviations(self._subject)

    def _lumps(self) -> Iterator[Block]:
        page, body = self.page, []
        Z_12, Z_22, A, z, omega, R, R_w = map(Symbol, ("Z_12", "Z_22", "A", "z", "ω", "R", "R_w"))
        Re, Im = (partial(part, evaluate=False) for part in (sympy.re, sympy.im))
        formulas = {"z": Z_12 / (A * (Z_22 - 1)), "R": Re(z), "C": -1 / (omega * Im(z))}
        yield page.say("to lumps", *map(page.name, ("P", "ω", "z", "R", "C")))
        yield page.block(
            [Line(f"lump {name}", page.name(name), formula, role="premise") for name, formula in formulas.items()]
        )
        if any(part.wall.has_mass for part in self._outer):
            C = (R_w * A - Re(Z_12) * Re(Z_22) - Im(Z_12) * Im(Z_22)) / (
                omega * R * (Re(Z_22) * Im(Z_12) - Re(Z_12) * Im(Z_22))
            )
            yield page.say("to exterior lump", page.name("R_w"))
            yield page.block([Line("lump exterior", page.name("C"), C, role="premise")])
        for stem, wall, *_ in self._enclosure.parts:
            if wall.has_mass:
                R_part, C_part = lump(wall, self._period, stem[0] == "e")
                whole = float(wall.area * sum(slab.C for slab in wall.slabs))
                cells = [(self._period or matched_period(wall), "s"), (R_part, "K/W"), (C_part, "J/K"), (whole, "J/K")]
                body.append([["", page.name(stem)], *(["", page.quantity(*cell)] for cell in cells)])
        yield page.say("to lump table", refers_to=["lump z", "lump C", "lump exterior"], aside=True)
        yield page.table("lumps header", body, aside=True)

    def _joined(self) -> Iterator[Block]:
        page, heavy = self.page, [part for part in self._outer if part.wall.has_mass]
        light = [part for part in self._outer if not part.wall.has_mass]
        found = {name: self._numbers[name] for name in ("R_int", "C_int") if self._numbers["C_int"]}
        if heavy:
            R_m, C_ext = side_by_side([lump(part.wall, self._period, True) for part in heavy])
            found |= {"R_m" if light else "R_ext": R_m, "C_ext": C_ext}
        if found:
            yield page.say("to joined", page.name("z"))
            yield page.block(self._known(found, {"R": "K/W", "C": "J/K"}, "result"))
        if light:
            windows = self._known(
                {f"R_w_{part.stem}": float(part.wall.R / part.wall.area) for part in light}, {"R": "K/W"}
            )
            conductance = sympy.Add(*(6 / Symbol(line.name) for line in windows), 1 / Symbol("R_m") if heavy else 0)
            yield page.say("to windows", page.name("R_m"), page.name("R_w"))
            yield page.with_numbers(windows + page.lines([worked("R_ext", 1 / conductance, "K/W")]), "")
        if self._outer:
            yield from self._rest()
        yield from self._films()

    def _rest(self) -> Iterator[Block]:
        page = self.page
        sums = {
            "H": sum(part.wall.U * part.wall.area for part in self._outer),
            "L_si": sum(part.wall.area / part.wall.inside for part in self._outer),
        }
        given = self._known(sums, {"H": "W/K", "L": "W/K"})
        yield page.say("to rest", *map(page.name, ("H", "U", "A", "L_si", "R_si")))
        yield page.with_numbers(
            given + page.lines([worked("R_rest", 1 / Symbol("H") - Symbol("R_ext") - 1 / Symbol("L_si"), "K/W")]), ""
        )

    def _films(self) -> Iterator[Block]:
        page, h_r = self.page, self._enclosure.h_rad
        known, formulas = {"h_r": h_r}, []
        for name, side, parts in (("R_ci", "int", self._inner), ("R_ce", "ext", self._outer)):
            if not parts:
                continue
            # Where the parts' films differ, this is their mean by area.
            known[f"h_c_{side}"] = sum(part.wall.area / part.wall.inside for part in parts) / _area(parts) - h_r
            known[f"A_{side}"] = _area(parts)
            formulas.append(worked(name, 1 / (Symbol(f"h_c_{side}") * Symbol(f"A_{side}")), "K/W"))
        if self._inner and self._outer:
            smaller = Symbol(min("A_int", "A_ext", key=known.__getitem__))
            formulas.append(worked("R_rad", 1 / (Symbol("h_r") * smaller), "K/W"))
        given = self._known(known, {"h": "W/(m² K)", "A": "m²"})
        yield page.say("to films", page.name("h_c"), page.name("h_r"))
        yield page.with_numbers(given + page.lines(formulas), "")

    def _known(self, values: Mapping[str, Amount], units: Mapping[str, str], role: str = "helper") -> list[Line]:
        """Return lines that state some values. ``units`` goes by the first letter of a name."""
        lines = self.page.lines([worked(name, sympy.Float(value), units[name[0]]) for name, value in values.items()])
        return [line._replace(role=role) for line in lines]

    def _comparison(self) -> Iterator[Block]:
        page = self.page
        models = [narrowed(system(net, "T_r"), ["Q_conv"], ["T_r"]) for net in (self.network, self._room.detailed())]
        if not (self._outer or self._is_ventilated) or not len(models[0].time_constants):
            # Without a loss or a mass there is no curve that settles.
            return
        plots = []
        apart = 0.0
        for span in (DAY, 4 * float(models[0].time_constants[0])):
            worth, time_unit = handy_unit(span, "s")
            (t, reduced), (_, detailed) = (step_curve(model, span) for model in models)
            curves = [Curve("", t / worth, _GAIN * reduced), Curve("", t / worth, _GAIN * detailed, "dashed", colour=1)]
            plots.append(axes_of((page.name("t"), time_unit), (rf"\Delta {page.name('T_r')}", "K"), curves))
            apart = max(apart, abs(curves[0].y - curves[1].y).max())
        facts = [(_GAIN, "W"), (apart, "K"), (_GAIN * float(models[1].gain[0, 0]), "K")]
        yield page.say(
            "to comparison", *(page.quantity(*fact, 3) for fact in facts), refers_to=["C_int", "C_ext"], aside=True
        )
        yield Picture(plotted(Chart("", plots), self._wording), is_aside=True)


def _area(parts: Iterable[Part]) -> float:
    return float(sum(part.wall.area for part in parts))


def _facade(parts: Sequence[Part]) -> tuple[float, float]:
    return _area(parts), float(sum(part.wall.g * part.wall.area for part in parts))
