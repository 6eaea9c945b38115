"""Wires as lines: each stretch once, ending at the edge of a box, and with a gap where two cross."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from symtherm.present.diagram.circuit.symbols import Area
from symtherm.present.diagram.layout import Wire, heading, lies_on
from symtherm.present.diagram.shapes import Disc, Scene, Stroke

#: In cm: how far a level wire stays away from an upright one that it crosses.
_GAP = 0.09

Interval = tuple[float, float]


class Pen(NamedTuple):
    wire: Wire
    colour: str


class _Line(NamedTuple):
    """A level line at some y, or an upright one at some x."""

    is_level: bool
    at: float

    def place(self, along: float) -> complex:
        return complex(along, self.at) if self.is_level else complex(self.at, along)

    def along(self, place: complex) -> float:
        return place.real if self.is_level else place.imag

    def across(self, place: complex) -> float:
        return place.imag if self.is_level else place.real


def inked(pens: Sequence[Pen], dots: Sequence[complex], solids: Sequence[Area]) -> Scene:
    scene = Scene()
    stretches = list(dict.fromkeys(stretch for pen in pens for stretch in pairwise(pen.wire.corners)))
    corners = dict.fromkeys(corner for stretch in stretches for corner in stretch)
    upright = [(start, end) for start, end in stretches if start.real == end.real]
    covered: dict[_Line, list[Interval]] = defaultdict(list)

    for wire, colour in pens:
        pieces: list[list[complex]] = []
        for start, end in pairwise(wire.corners):
            line = _Line(True, start.imag) if start.imag == end.imag else _Line(False, start.real)
            hidden = [*covered[line], *_within(solids, line)]
            if line.is_level:
                meetings = [line.place(a.real) for a, b in upright if lies_on(line.place(a.real), a, b)]
                hidden += [(place.real - _GAP, place.real + _GAP) for place in meetings if place not in corners]
            for first, last in _visible(line.along(start), line.along(end), hidden):
                if not pieces or pieces[-1][-1] != line.place(first):
                    pieces.append([line.place(first)])
                pieces[-1].append(line.place(last))
            covered[line].append((min(map(line.along, (start, end))), max(map(line.along, (start, end)))))
        scene.strokes += [Stroke(tuple(piece), colour, dashed=wire.is_dashed) for piece in pieces]

    # Four wires that meet get a small dot, so that nobody takes them for two that cross.
    for corner in corners:
        touching = [ends for ends in stretches if lies_on(corner, *ends)]
        directions = {heading(corner, end) for ends in touching for end in ends if end != corner}
        if len(directions) == 4 and corner not in dots and not any(lies_on(corner, *solid) for solid in solids):
            scene.discs.append(Disc(corner, 0.04, fill="black"))
    return scene


def _within(solids: Sequence[Area], line: _Line) -> list[Interval]:
    """Return the parts of a line that lie within some areas."""
    passed = [(low, high) for low, high in solids if line.across(low) < line.at < line.across(high)]
    return [(line.along(low), line.along(high)) for low, high in passed]


def _visible(start: float, end: float, hidden: Sequence[Interval]) -> Iterator[Interval]:
    """Yield what is left of the way from start to end, in that order."""
    if start > end:
        yield from ((last, first) for first, last in reversed(list(_visible(end, start, hidden))))
        return
    for low, high in sorted(hidden):
        if start < low and start < end:
            yield start, min(low, end)
        start = max(start, high)
    if start < end:
        yield start, end
