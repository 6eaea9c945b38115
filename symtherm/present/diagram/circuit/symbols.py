"""The symbols of a circuit, each around the point 0 and in cm."""

from collections.abc import Sequence
from typing import NamedTuple

from symtherm.present.diagram.circuit.schematic import Caption, Text
from symtherm.present.diagram.layout import DOWN, UP
from symtherm.present.diagram.shapes import Disc, Stroke, size

#: From the middle of a link to the tip of the arrow that shows which way its heat goes.
_TO_THE_TIP = 0.72
_SOURCE_RADIUS = 0.27
_BEYOND_A_LABEL = 0.14


class Area(NamedTuple):
    lower_left: complex
    upper_right: complex


class Glyph(NamedTuple):
    """A symbol or a label."""

    #: The room that it keeps free.
    room: Area
    strokes: Sequence[Stroke] = ()
    discs: Sequence[Disc] = ()
    #: Each line of text with its centre.
    texts: Sequence[tuple[complex, Text]] = ()
    #: Wires end at the edge of this.
    solid: Area | None = None


def around(half_width: float, half_height: float, centre: complex = 0) -> Area:
    half = complex(half_width, half_height)
    return Area(centre - half, centre + half)


def node(kind: str) -> Glyph:
    """Return the dot of a "mass" or a "massless" node, or the ring of a "boundary"."""
    if kind == "boundary":
        return Glyph(around(0.24, 0.2), discs=[Disc(0, 0.16), Disc(0, 0.06, fill="black")])
    return Glyph(around(0.24, 0.12), discs=[Disc(0, 0.075, fill="black" if kind == "mass" else "white")])


def box(caption: Caption, colour: str, fill: str) -> Glyph:
    """Return a box with some lines of text in it."""
    text = label(caption, 0, 0)
    corner = text.room.upper_right + 0.1 + 0.06j
    outline = Stroke((corner, -corner.conjugate(), -corner, corner.conjugate()), colour, fill)
    room = around(corner.real + 0.3, corner.imag + 0.2)
    return Glyph(room, [outline], texts=text.texts, solid=Area(-corner, corner))


def resistor(along: complex, is_new: bool) -> Glyph:
    corners = tuple(along * corner for corner in (-0.4 - 0.14j, 0.4 - 0.14j, 0.4 + 0.14j, -0.4 + 0.14j))
    return Glyph(_on_a_wire(along), [Stroke(corners, "new", "tint") if is_new else Stroke(corners, "black", "white")])


def air_arrows(along: complex, is_exchange: bool, colour: str) -> Glyph:
    if is_exchange:
        return Glyph(_on_a_wire(along), [arrow(0.33 * way, way, colour) for way in (along, -along)])
    room = around(0.2, 0.4) if along in (UP, DOWN) else _on_a_wire(along)
    return Glyph(room, [arrow(0.11 * along, along, colour)])


def heat_arrow(along: complex) -> Stroke:
    """Return the arrow behind a link's box, for heat that goes in a direction."""
    return arrow(_TO_THE_TIP * along, along, "heat")


def arrow(tip: complex, direction: complex, colour: str) -> Stroke:
    return Stroke((tip, tip + direction * (-0.22 + 0.075j), tip + direction * (-0.22 - 0.075j)), colour, colour)


def capacitor() -> Glyph:
    """Return two plates and the ground below them. The point 0 is on the upper plate."""
    bars = [(0, 0.28), (0.13, 0.28), (0.38, 0.2), (0.46, 0.12), (0.54, 0.04)]
    strokes = [Stroke((depth * DOWN - half, depth * DOWN + half)) for depth, half in bars]
    return Glyph(Area(-0.34 - 0.62j, 0.34 + 0.3j), [*strokes, Stroke((0.13 * DOWN, 0.38 * DOWN))])


def source(towards: complex, is_new: bool) -> Glyph:
    """Return a circle whose arrow points ``towards`` the node."""
    colour = "new" if is_new else "heat"
    circle = Disc(0, _SOURCE_RADIUS, colour, "tint" if is_new else "white")
    strokes = [Stroke((-0.18 * towards, 0), colour), arrow(0.18 * towards, towards, colour)]
    room = around(0.36, 0.5) if towards in (UP, DOWN) else around(0.6, 0.36)
    return Glyph(room, strokes, [circle], solid=around(_SOURCE_RADIUS, _SOURCE_RADIUS))


def signal_arrow(along: complex) -> Glyph:
    """Return the arrow with which a controller's line meets a source."""
    tip = -_SOURCE_RADIUS * along
    return Glyph(around(0.3, 0.3, 1.5 * tip), [arrow(tip, along, "control")])


def label(caption: Caption, side: complex, gap: float) -> Glyph:
    """Return some lines of text at a ``gap`` from the point 0. ``side`` may be a sum such as UP + RIGHT."""
    sizes = [size(text.latex) for text in caption]
    width = max(line_width for line_width, _ in sizes)
    height = sum(line_height for _, line_height in sizes)
    centre = complex(side.real * (gap + width / 2), side.imag * (gap + height / 2))
    texts = []
    top = centre + height / 2 * UP
    for text, (line_width, line_height) in zip(caption, sizes, strict=True):
        # Beside a symbol, the lines are flush with it.
        flush = -side.real * (width - line_width) / 2
        texts.append((top + flush + line_height / 2 * DOWN, text))
        top += line_height * DOWN
    # More room on the far side shows which symbol a label belongs to.
    beyond = _BEYOND_A_LABEL / 2 * side
    room = around(width / 2 + 0.04 + abs(beyond.real), height / 2 + 0.02 + abs(beyond.imag), centre + beyond)
    return Glyph(room, texts=texts)


def _on_a_wire(along: complex) -> Area:
    """Return the room of a symbol on a wire, with its arrow and a little wire on each side."""
    return around(0.2, 0.76) if along in (UP, DOWN) else around(0.8, 0.16)
