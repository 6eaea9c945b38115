"""A room in plan and in section.

A room does not know its shape, so the views only show which way the parts look, and their shares of each façade.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.physics import Part
from symtherm.present.diagram.shapes import Scene, Stroke
from symtherm.present.diagram.sketching import OUTLINE, Wording, is_clear, maths, placed, rectangle, words

#: Puts the known values into a quantity.
Amount = Callable[[object], sympy.Expr]

_COLOURS = {"windows": "glass", "walls": "brick", "roof": "roof", "floor": "wood"}
#: The area in m² with which a part of unknown area is drawn.
_UNKNOWN_AREA = 5.0
#: A part gets about this share of its side at least, so that there is room for its name.
_LEAST_SHARE = 0.2
#: Where façades without a direction are drawn, in this order.
_SPARE_AZIMUTHS = (180, 270, 0, 90, 225, 315, 45, 135)
#: Half the width of the plan in cm, and whether the parts' names may stand outside the room.
#: The first of these in which each name has a place is taken.
_LAYOUTS = ((1.3, False), (1.7, False), (1.7, True), (2.1, True))
#: The thickness with which parts are drawn, in cm.
_WALL = 0.24
_PANE = 0.11


class _Piece(NamedTuple):
    """A part as it is drawn: the ends of its inner face, and the direction that leads out of the room."""

    part: Part
    start: complex
    end: complex
    out: complex


def colour_of(part: Part) -> str:
    return "interior" if part.facade is None else _COLOURS[part.kind]


def room_views(parts: Sequence[Part], amount: Amount, wording: Wording) -> Scene:
    """Return the plan, and the section to its right. In a very crowded room some parts go without their names."""
    for size, is_crowded in _LAYOUTS:
        views = _Views(parts, amount, wording, size, is_crowded)
        if views.has_all_names:
            break
    return views.scene


class _Views:
    """The two views at one size."""

    def __init__(self, parts: Sequence[Part], amount: Amount, wording: Wording, size: float, is_crowded: bool) -> None:
        self.scene = Scene()
        self._parts = parts
        self._amount = amount
        self._wording = wording
        self._size = size
        self._is_crowded = is_crowded
        self._pieces: list[_Piece] = []

        self._add_plan()
        _, _, plan_right, _ = self.scene.bounds
        has_compass = any(part.direction for part in parts if _level(part) == 0)
        if has_compass:
            self._add_north_arrow(complex(plan_right + 0.4, size - 0.3))
        section_centre = complex(plan_right + 1.5 + 1.25 * size)
        self._add_section(section_centre)

        air = maths(wording.style.name("T_r"), scale=1.0)
        for centre in (0j, section_centre):
            if is_clear(self.scene, placed(air, centre)):
                self.scene.labels.append(placed(air, centre))
        # Each name must be tried, also after one has found no room.
        named = [self._add_name(piece) for piece in self._pieces]
        self.has_all_names = all(named)

        title_level = 1j * (self.scene.bounds[3] - 0.1)
        for key, centre in (("picture plan", 0j), ("picture section", section_centre)):
            self.scene.labels.append(placed(words(wording.say(key), "note"), centre + title_level, 1j))

    def _add_name(self, piece: _Piece) -> bool:
        """Write a part's name beside it. Return whether there was a place."""
        name = maths(self._wording.style.name(piece.part.stem))
        for share in (0.5, 0.3, 0.7):
            point = piece.start + share * (piece.end - piece.start)
            inside = placed(name, point - 0.05 * piece.out, -piece.out)
            outside = placed(name, point + (_WALL + 0.05) * piece.out, piece.out)
            # Outside there is more room, above all at the corners.
            for label in (outside, inside) if self._is_crowded else (inside,):
                if is_clear(self.scene, label):
                    self.scene.labels.append(label)
                    return True
        return False

    def _add_side(self, start: complex, end: complex, out: complex, parts: Sequence[Part]) -> list[_Piece]:
        """Draw parts side by side between two corners, by their areas. A side without parts is a thin line."""
        if not parts:
            self.scene.strokes.append(Stroke(_slab(start, end, _PANE * out), "grey", "interior", weight=OUTLINE))
            return []
        amounts = [self._amount(part.wall.area) for part in parts]
        areas = [float(area) if area.is_number else _UNKNOWN_AREA for area in amounts]
        total = sum(areas) or 1.0
        shares = [max(area / total, _LEAST_SHARE) for area in areas]
        step = (end - start) / sum(shares)
        pieces = []
        for part, share in zip(parts, shares, strict=True):
            piece = _Piece(part, start, start + share * step, out)
            thickness = _PANE if part.kind == "windows" else _WALL
            corners = _slab(piece.start, piece.end, thickness * out)
            self.scene.strokes.append(Stroke(corners, fill=colour_of(part), weight=OUTLINE))
            pieces.append(piece)
            start = piece.end
        self._pieces += pieces
        return pieces

    def _add_plan(self) -> None:
        """Draw the upright exterior parts around the origin, with north at the top."""
        sides = _upright(self._parts)
        first = next(iter(sides), 180)
        # Where no part looks, plain sides close the room.
        for turn in (0, 90, 180, 270):
            azimuth = (first + turn) % 360
            if all(abs((azimuth - other + 180) % 360 - 180) > 40 for other in sides):
                sides[azimuth] = []
        azimuths = sorted(sides)

        # Each side touches a circle, so a corner lies midway between the directions of its two sides.
        corners = []
        for before, after in zip([azimuths[-1] - 360, *azimuths], azimuths, strict=False):
            half_angle = math.radians(after - before) / 2
            distance = self._size / max(math.cos(half_angle), 0.55)
            corners.append(distance * _towards((before + after) / 2))
        self.scene.strokes.append(Stroke(tuple(corners), "indoors", "indoors"))
        for azimuth, start, end in zip(azimuths, corners, [*corners[1:], corners[0]], strict=True):
            for piece in self._add_side(start, end, _towards(azimuth), sides[azimuth]):
                self._add_shades(piece)

    def _add_shades(self, piece: _Piece) -> None:
        """Draw a window's overhang and fins as seen from above."""
        part, start, end, out = piece
        faces = part.wall.faces
        if faces.overhang:
            depth, _ = self._shade(part, faces.overhang)
            corners = _slab(start, end, (_WALL + 0.55 * depth) * out)
            # It goes behind all else, since it lies above the cut.
            self.scene.strokes.insert(0, Stroke(corners, fill="shade", dashed=True, weight=OUTLINE))
        if faces.fins:
            depth, _ = self._shade(part, faces.fins)
            reach = (_WALL + 0.55 * depth) * out
            self.scene.strokes += [Stroke((edge, edge + reach), weight=1.3) for edge in (start, end)]

    def _shade(self, part: Part, lengths: Sequence[sympy.Expr]) -> tuple[float, float]:
        """Return a shade's depth and gap in parts of its window's height, within what the picture has room for."""
        height = part.wall.faces.size[1]
        depth = self._amount(lengths[0] / height)
        gap = self._amount(lengths[1] / height)
        return min(float(depth), 1.2) if depth.is_number else 0.5, min(float(gap), 0.45) if gap.is_number else 0.1

    def _add_north_arrow(self, foot: complex) -> None:
        corners = tuple(foot + corner for corner in (0.5j, -0.12, 0.12j, 0.12))
        self.scene.strokes.append(Stroke(corners, fill="black", weight=OUTLINE))
        self.scene.labels.append(placed(words("N"), foot + 0.55j, 1j))

    def _add_section(self, centre: complex) -> None:
        """Draw the roof, the floor, the inner walls on the left, and one exterior part on the right."""
        half = self._size * complex(1.25, 0.75)
        corners = rectangle(centre - half, centre + half)
        bottom_left, bottom_right, top_right, top_left = corners
        self.scene.strokes.append(Stroke(corners, "indoors", "indoors"))
        roofs = [part for part in self._parts if _level(part) == 1]
        floors = [part for part in self._parts if _level(part) == -1]
        inner_walls = [part for part in self._parts if _level(part) == 0 and part.facade is None]
        if any(part.wall.faces.beyond == "T_g" for part in floors):
            self._add_ground(bottom_left - 0.6 - 1j * _WALL, bottom_right + 0.6 - 1j * _WALL)
        self._add_side(top_left, top_right, 1j, roofs)
        self._add_side(bottom_left, bottom_right, -1j, floors)
        self._add_side(bottom_left, top_left, -1, inner_walls)
        self._add_front(bottom_right, top_right)

    def _add_ground(self, left: complex, right: complex) -> None:
        for x in np.arange(left.real + 0.3, right.real, 0.15):
            top = complex(x, left.imag)
            self.scene.strokes.append(Stroke((top, top - 0.3 - 0.3j), "grey", weight=OUTLINE))

    def _add_front(self, bottom: complex, top: complex) -> None:
        """Draw the upright exterior part that has the most to show: a window with an overhang, if there is one."""
        upright = [part for side in _upright(self._parts).values() for part in side]
        shown = max(upright, key=lambda part: (bool(part.wall.faces.overhang), part.kind == "windows"), default=None)
        colour = "brick" if shown else "interior"
        self.scene.strokes.append(Stroke(_slab(bottom, top, _WALL), fill=colour, weight=OUTLINE))
        if shown is None:
            return
        sill = bottom + 0.23 * (top - bottom)
        lintel = bottom + 0.75 * (top - bottom)
        self._pieces.append(_Piece(shown, sill, lintel, 1))
        if shown.kind == "windows":
            self.scene.strokes.append(Stroke(_slab(sill, lintel, _WALL), fill="glass", weight=OUTLINE))
        if overhang := shown.wall.faces.overhang:
            depth, gap = self._shade(shown, overhang)
            window_height = abs(lintel - sill)
            root = lintel + _WALL + 1j * gap * window_height
            self.scene.strokes.append(Stroke((root, root + depth * window_height), weight=1.5))
            length = self._wording.stated(self._amount(overhang[0]), "m")
            self.scene.labels.append(placed(length, root + complex(0.06, 0.06 + length.height / 2), 1))


def _slab(start: complex, end: complex, across: complex) -> tuple[complex, ...]:
    """Return the corners of a strip that lies on one side of a line."""
    return start, end, end + across, start + across


def _towards(azimuth: float) -> complex:
    """Return the direction in the plan of an azimuth in degrees, which counts clockwise from north."""
    return 1j * cmath.rect(1, -math.radians(azimuth))


def _upright(parts: Sequence[Part]) -> dict[float, list[Part]]:
    """Return the exterior walls and windows by azimuth. What has none is drawn where there is room."""
    chosen = [part for part in parts if part.facade is not None and _level(part) == 0]
    taken = {part.direction[0] for part in chosen if part.direction}
    free = [azimuth for azimuth in _SPARE_AZIMUTHS if azimuth not in taken]
    undirected = dict.fromkeys(part.facade for part in chosen if not part.direction)
    spare = dict(zip(undirected, free, strict=False))
    sides: dict[float, list[Part]] = {}
    for part in chosen:
        azimuth = part.direction[0] if part.direction else spare.get(part.facade, 180)
        sides.setdefault(azimuth, []).append(part)
    return sides


def _level(part: Part) -> int:
    """Return 1 for a part overhead, -1 for one underfoot, and else 0."""
    tilt = part.direction[1] if part.direction else part.wall.faces.tilt
    if tilt is None or 60 < tilt < 120:
        return 0
    return 1 if tilt < 90 else -1
