"""The symbols and labels of a schematic, each at its place in a plan. A label takes a side where no wire is."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from symtherm.present.diagram.circuit import symbols
from symtherm.present.diagram.circuit.in_words import described
from symtherm.present.diagram.circuit.inking import Pen, inked
from symtherm.present.diagram.circuit.schematic import Branch, Caption, Control, Hung, Point, Schematic, Text
from symtherm.present.diagram.circuit.symbols import Area, Glyph
from symtherm.present.diagram.layout import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Claim,
    Hanger,
    Plan,
    Ruler,
    Wire,
    heading,
    routed,
)
from symtherm.present.diagram.shapes import Lettering, Scene

#: A controller with more sources names its power, and has no lines to them.
_MOST_SIGNALS = 2


class Drawing(NamedTuple):
    """A scene, and where things are in it, in cm."""

    scene: Scene
    #: The name at each dot.
    dots: dict[complex, str]
    #: The wire of each branch and each source, by its name.
    wires: dict[str, Wire]
    #: The name of each number that room is kept for, with the centre of that room.
    slots: list[tuple[str, complex]]


class Draft:
    def __init__(self, schematic: Schematic, plan: Plan) -> None:
        """The wires of the plan have the numbers of the schematic's branches."""
        self.schematic = schematic
        self.plan = plan = plan.copy()
        self._glyphs: list[tuple[complex, Glyph]] = []
        #: For each source that its controller's line does not reach, the name of that controller's power.
        self._set_by: dict[str, str] = {}
        self._hanger = Hanger(plan)
        for hung in schematic.hung:
            (dot,) = plan.dots_of(hung.node)
            directions = [DOWN] if hung.kind == "capacity" else [UP, LEFT, DOWN, RIGHT]
            plan.stubs[hung.kind, hung.name] = self._hanger.stub(dot, directions)
        self._add_controls(schematic.controls)
        for number, branch in enumerate(schematic.branches):
            self._add_branch(branch, plan.wires[number])
        for hung in schematic.hung:
            self._add_hung(hung, plan.stubs[hung.kind, hung.name])
        points = {point.name: point for point in schematic.points}
        for dot, name in plan.dots.items():
            self._add_point(points[name], dot)

    @property
    def claims(self) -> list[Claim]:
        return [Claim(place, *glyph.room) for place, glyph in self._glyphs]

    def drawn(self, ruler: Ruler) -> Drawing:
        plan = self.plan.moved(ruler.in_cm)
        glyphs = [(ruler.in_cm(place), glyph) for place, glyph in self._glyphs]
        solids = [Area(*(at + corner for corner in glyph.solid)) for at, glyph in glyphs if glyph.solid]
        scene = inked(self._pens(plan), list(plan.dots), solids)
        scene.description = described(self.schematic)
        slots = []
        for at, glyph in glyphs:
            scene.strokes += [stroke._replace(points=_shifted(stroke.points, at)) for stroke in glyph.strokes]
            scene.discs += [disc._replace(centre=disc.centre + at) for disc in glyph.discs]
            for centre, text in glyph.texts:
                if text.slot:
                    slots.append((text.slot, at + centre))
                    scene.frame += tuple(at + corner for corner in glyph.room)
                else:
                    scene.labels.append(Lettering(at + centre, text.latex, text.colour))
        wires = {branch.name: plan.wires[number] for number, branch in enumerate(self.schematic.branches)}
        wires |= {hung.name: plan.stubs["source", hung.name] for hung in self.schematic.hung if hung.kind == "source"}
        return Drawing(scene, plan.dots, wires, slots)

    def _pens(self, plan: Plan) -> list[Pen]:
        """Return each wire with its colour. Where wires run along each other, the earlier one shows."""
        pens = [Pen(plan.wires[k], branch.colour) for k, branch in enumerate(self.schematic.branches)]
        colours: dict[Hashable, str] = {(hung.kind, hung.name): hung.colour for hung in self.schematic.hung}
        pens += [Pen(stub, colours.get(key, "control")) for key, stub in plan.stubs.items()]
        return sorted(pens, key=lambda pen: ["black", "new", "air", "heat", "control"].index(pen.colour))

    def _add_branch(self, branch: Branch, wire: Wire) -> None:
        kind, along = branch.join.kind, wire.along
        if kind == "link":
            symbol = symbols.resistor(along, branch.is_new)
        else:
            symbol = symbols.air_arrows(along, kind == "exchange", branch.colour)
        if branch.heading:
            symbol = symbol._replace(strokes=[*symbol.strokes, symbols.heat_arrow(branch.heading * along)])
        self._glyphs.append((wire.body, symbol))
        gap = 0.17 if kind == "link" else 0.11
        if along in (UP, DOWN):
            self._write(wire.body, branch.label + branch.reading, RIGHT, gap)
        else:
            self._write(wire.body, branch.label, UP, gap)
            self._write(wire.body, branch.reading, DOWN, gap)

    def _add_hung(self, hung: Hung, stub: Wire) -> None:
        caption = hung.label + hung.reading
        # Behind a turn to the left, the node's own wires are on the right.
        sides = [LEFT, RIGHT] if stub.body.real < stub.corners[0].real else [RIGHT, LEFT]
        if hung.kind == "capacity":
            self._glyphs.append((stub.body, symbols.capacitor()))
            self._write(stub.body, caption, sides[0], 0.3)
            return
        self._glyphs.append((stub.body, symbols.source(-stub.along, hung.is_new)))
        if (power := self._set_by.get(hung.name, caption[0].latex)) != caption[0].latex:
            caption += (Text(rf"\leftarrow {power}", "control"),)
        taken = self.plan.taken_at(stub.body)
        side = next(side for side in (*sides, UP, DOWN, UP + RIGHT) if side not in taken)
        self._write(stub.body, caption, side, 0.31)

    def _add_controls(self, controls: Sequence[Control]) -> None:
        """Draw each controller's box, and a line to each source that can be reached without a crossing."""
        plan = self.plan
        heated = self.schematic.heated
        # A box hangs beside the source on its own node. Any other stands in the line from sensor to source.
        for number, control in enumerate(controls):
            if control.senses in (heated[name] for name in control.sources):
                plan.stubs["sensor", number] = self._hanger.stub(plan.dots_of(control.senses)[0], [UP], is_dashed=True)
        for number, control in enumerate(controls):
            (dot,) = plan.dots_of(control.senses)
            names = control.sources if len(control.sources) <= _MOST_SIGNALS else ()
            lines: dict[str, Wire] = {}
            for name in names:
                sensor = plan.stubs.get(("sensor", number))
                start, end = sensor.body if sensor else dot, plan.stubs["source", name].body
                line = routed(plan, [start], [end], is_dashed=True, may_cross=False)
                if line is not None:
                    lines[name] = plan.stubs[("signal", number, name) if sensor else ("sensor", number)] = line
            if ("sensor", number) not in plan.stubs:
                plan.stubs["sensor", number] = Hanger(plan).stub(dot, [UP], is_dashed=True)
            self._add_controller(control, plan.stubs["sensor", number].body, lines)

    def _add_controller(self, control: Control, place: complex, lines: Mapping[str, Wire]) -> None:
        for line in lines.values():
            self._glyphs.append((line.corners[-1], symbols.signal_arrow(heading(*line.corners[-2:]))))
        unreached = [name for name in control.sources if name not in lines]
        self._set_by |= dict.fromkeys(unreached, control.power)
        named = (Text(rf"\rightarrow {control.power}", "control"),) if unreached else ()
        self._glyphs.append((place, symbols.box(control.label + named, "control", "white")))

    def _add_point(self, point: Point, dot: complex) -> None:
        if point.kind == "part":
            self._glyphs.append((dot, symbols.box(point.label + point.reading, "black", "shade")))
            return
        self._glyphs.append((dot, symbols.node(point.kind)))
        side = self._free_side(dot)
        gap = 0.12 if side.real and side.imag else 0.15
        # Air that leaves for a boundary does not have its temperature.
        reading = () if point.kind == "boundary" and self._is_outlet(dot) else point.reading
        self._write(dot, point.label + reading, side, gap + 0.07 * (point.kind == "boundary"))

    def _is_outlet(self, dot: complex) -> bool:
        ends = [(self.schematic.branches[k].join.kind, wire.corners) for k, wire in self.plan.wires.items()]
        here = [kind == "pipe" and corners[-1] == dot for kind, corners in ends if dot in (corners[0], corners[-1])]
        return bool(here) and all(here)

    def _free_side(self, dot: complex) -> complex:
        """Return the side of a dot for its name: above if that is free, else beside it, else in a corner."""
        taken = self.plan.taken_at(dot)
        is_only_upright = bool(taken) and taken <= {UP, DOWN}
        free = [side for side in (UP, LEFT, RIGHT) if side not in taken]
        if is_only_upright:
            goes_right = any(wire.corners[-1].real > dot.real for wire in self.plan.leaving(dot))
            return LEFT if goes_right else RIGHT
        if free and not (free[0] == UP and any(self._hanger.turns_off(dot, side, UP) for side in (LEFT, RIGHT))):
            return free[0]
        corners = [(RIGHT, UP), (LEFT, UP), (LEFT, DOWN), (RIGHT, DOWN)]
        side, direction = min(corners, key=lambda corner: self._hanger.turns_off(dot, *corner))
        return side + direction

    def _write(self, place: complex, caption: Caption, side: complex, gap: float) -> None:
        if caption:
            self._glyphs.append((place, symbols.label(caption, side, gap)))


def _shifted(points: Sequence[complex], shift: complex) -> tuple[complex, ...]:
    return tuple(point + shift for point in points)
