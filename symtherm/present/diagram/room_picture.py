"""A room in plan and in section, beside a branch of its network for each part, in the same colours.

A room does not know its shape, so the drawing only shows which way the parts look, and their shares of each façade.
"""

import cmath
import math
from collections.abc import Callable

import sympy

from symtherm.physics import Part, Room, enclosure_of
from symtherm.present.diagram.sketching import Sketch, put_in, stated
from symtherm.present.diagram.wall_picture import GLASS
from symtherm.present.figure import DRAWING, Figure, label, literal
from symtherm.quantities.types import Values

_COLOURS = {"windows": GLASS, "walls": "#E3A587", "roof": "#B98A6A", "floor": "#D9C49A", "interior": "#CFD2D6"}
_MOST_BRANCHES = 16
_AIR = "#0B6FB8"
Amount = Callable[[object], sympy.Expr]


def room_picture(room: Room, values: Values | None) -> Figure:
    """Return the picture."""
    enclosure = enclosure_of(room)
    units = {name: unit for part in enclosure.parts for name, unit in part.wall.declared.items()}

    def amount(expr: object) -> sympy.Expr:
        return put_in(expr, values, units)

    rows = min(len(enclosure.parts), _MOST_BRANCHES) + (enclosure.ventilation != 0) + (enclosure.bridges != 0)
    height = max(10.6, 1.05 * rows + 1.2)
    with DRAWING:
        sheet = Sketch(21, height)
        _plan(sheet, 4 + 1j * (height / 2 + 2.2), enclosure.parts, amount)
        _section(sheet, 4 + 1j * (height / 2 - 3), enclosure.parts, amount)
        top = 9.6 + 1j * (height + 1.05 * (rows - 1)) / 2
        for k, part in enumerate(enclosure.parts[:_MOST_BRANCHES]):
            _branch(sheet, top - 1.05j * k, part, amount)
        end = top - 1.05j * (rows - 1)
        extras = [("air", enclosure.ventilation, _AIR), ("thermal bridges", enclosure.bridges, "black")]
        for k, (name, L, colour) in enumerate(each for each in extras if each[1] != 0):
            start = end + 1.05j * k
            sheet.line(start, start + 9.6, colour=colour, linestyle="--" if name == "air" else "-")
            if name != "air":
                sheet.resistor(start + 4.8, "white")
            sheet.text(start + 0.25 + 0.36j, name, ha="left", color=colour, size=9)
            sheet.text(start + 9.3 + 0.36j, stated(amount(L), "W/K"), ha="right", color=colour, size=9)
            _end(sheet, start + 9.6, "T_u")
        sheet.line(top, end)
        sheet.node((top + end) / 2)
        sheet.text((top + end) / 2 - 0.55, "$T_r$", size=13)
        if len(enclosure.parts) > _MOST_BRANCHES:
            sheet.text(14 + 0.3j, f"and {len(enclosure.parts) - _MOST_BRANCHES} more parts", color="0.35")
    return sheet.figure


def _colour(part: Part) -> str:
    return _COLOURS["interior" if part.facade is None else part.kind]


def _branch(sheet: Sketch, start: complex, part: Part, amount: Amount) -> None:
    wall, is_outer = part.wall, part.facade is not None
    what = part.kind.removesuffix("s")
    what = (
        f"inner {what.replace('roof', 'ceiling')}"
        if not is_outer
        else what
        if part.facade in ("", what)
        else f"{what}, {part.facade}"
    )
    sheet.line(start, start + (9.6 if is_outer else 4.8))
    sheet.text(
        start + 0.25 + 0.36j,
        literal(f"{part.stem}  {what[:22]}, ") + stated(amount(wall.area), "m²"),
        ha="left",
        size=9,
    )
    places = (3.9, 5.7)[: 1 + is_outer] if wall.has_mass else (4.8,) if is_outer else (3.9,)
    for x in places:
        sheet.resistor(start + x, _colour(part), 0.9)
    if wall.has_mass:
        sheet.capacitor(start + 4.8, 0.45)
    if is_outer:
        sheet.text(start + 9.3 + 0.36j, "$UA$ = " + stated(amount(wall.U * wall.area), "W/K"), ha="right", size=9)
        _end(sheet, start + 9.6, wall.faces.beyond or "T_u")


def _end(sheet: Sketch, at: complex, name: str) -> None:
    sheet.node(at, "boundary")
    sheet.text(at + 0.3, label(name), ha="left", size=12)


def _strip(
    sheet: Sketch, a: complex, b: complex, out: complex, parts: list[Part], amount: Amount
) -> list[tuple[complex, complex]]:
    """Draw parts side by side from a to b, each with its name, and return their ends."""
    areas = [float(each) if (each := amount(part.wall.area)).is_number else 5.0 for part in parts]
    # The smallest still needs room for its name.
    widths, ends = [max(area / sum(areas), 0.2) for area in areas], []
    if not parts:
        sheet.shape([a, b, b + 0.12 * out, a + 0.12 * out], _COLOURS["interior"], edgecolor="0.6")
    start = a
    for part, width in zip(parts, widths, strict=True):
        end, thick = start + (b - a) * width / sum(widths), 0.14 if part.kind == "windows" else 0.3
        sheet.shape([start, end, end + thick * out, start + thick * out], _colour(part))
        sheet.text((start + end) / 2 - 0.3 * out, part.stem, size=8.5)
        ends.append((start, end))
        start = end
    return ends


def _upright(parts: list[Part]) -> dict[float, list[Part]]:
    """Return the exterior walls and windows by azimuth. What has none is drawn where there is room."""
    sides: dict[float, list[Part]] = {}
    chosen = [part for part in parts if part.facade is not None and _level(part) == 0]
    taken = {part.direction[0] for part in chosen if part.direction}
    nameless = dict.fromkeys(part.facade for part in chosen if not part.direction)
    spare = dict(
        zip(nameless, [each for each in (180, 270, 0, 90, 225, 315, 45, 135) if each not in taken], strict=False)
    )
    for part in chosen:
        sides.setdefault(part.direction[0] if part.direction else spare.get(part.facade, 180), []).append(part)
    return sides


def _level(part: Part) -> int:
    """Return 1 for a part overhead, -1 for one underfoot, and else 0."""
    tilt = part.direction[1] if part.direction else part.wall.faces.tilt
    return 0 if tilt is None or 60 < tilt < 120 else 1 if tilt < 90 else -1


def _shade(part: Part, lengths: tuple, amount: Amount) -> tuple[float, float]:
    """Return a shade's depth and gap in parts of its window's height."""
    depth, gap = (amount(each / part.wall.faces.size[1]) for each in lengths[:2])
    return min(float(depth), 1.2) if depth.is_number else 0.5, min(float(gap), 0.45) if gap.is_number else 0.1


def _plan(sheet: Sketch, centre: complex, parts: list[Part], amount: Amount) -> None:
    sides = _upright(parts)
    first = next(iter(sides), 180)
    for azimuth in ((first + turn) % 360 for turn in (0, 90, 180, 270)):
        if all(abs((azimuth - other + 180) % 360 - 180) > 40 for other in sides):
            sides[azimuth] = []
    angles = sorted(sides)
    corners = []
    for before, after in zip([angles[-1] - 360, *angles], angles, strict=False):
        half = math.radians(after - before) / 2
        corners.append(centre + 1j * cmath.rect(1.6 / max(math.cos(half), 0.55), half - math.radians(after)))
    sheet.shape(corners, "#FBFAF6", edgecolor="none")
    for azimuth, a, b in zip(angles, corners, [*corners[1:], corners[0]], strict=True):
        out = 1j * cmath.rect(1, -math.radians(azimuth))
        for part, (start, end) in zip(sides[azimuth], _strip(sheet, a, b, out, sides[azimuth], amount), strict=True):
            faces = part.wall.faces
            if faces.overhang:
                reach = out * (0.3 + 0.7 * _shade(part, faces.overhang, amount)[0])
                sheet.shape([start, end, end + reach, start + reach], "0.85", linestyle="--", zorder=0)
            for edge in (start, end) if faces.fins else ():
                sheet.line(edge, edge + out * (0.3 + 0.7 * _shade(part, faces.fins, amount)[0]), linewidth=2.2)
    sheet.text(centre, "$T_r$", size=13)
    sheet.text(centre - 3.7 + 2.6j, "plan", ha="left", color="0.35")
    if any(part.direction for part in parts if _level(part) == 0):
        sheet.shape([centre + 3.3 + z for z in (2.3j, -0.15 + 1.7j, 1.85j, 0.15 + 1.7j)], "black")
        sheet.text(centre + 3.3 + 2.6j, "N")


def _section(sheet: Sketch, centre: complex, parts: list[Part], amount: Amount) -> None:
    """Draw the floor, the roof, and on the right the window that has the most to show."""
    low, high = centre - 1.9 - 1.1j, centre + 1.9 + 1.1j
    top_left, bottom_right = complex(low.real, high.imag), complex(high.real, low.imag)
    sheet.box(low, high, "#FBFAF6", edgecolor="none")
    _strip(sheet, top_left, high, 1j, [part for part in parts if _level(part) == 1], amount)
    _strip(sheet, low, bottom_right, -1j, floors := [part for part in parts if _level(part) == -1], amount)
    _strip(sheet, low, top_left, -1, [part for part in parts if part.facade is None and not _level(part)], amount)
    if any(part.wall.faces.beyond == "T_g" for part in floors):
        sheet.box(low - 0.9 - 0.3j, bottom_right + 0.9 - 0.7j, "white", hatch="////", edgecolor="0.6", linewidth=0)
    upright = [part for side in _upright(parts).values() for part in side]
    shown = max(upright, key=lambda part: (bool(part.wall.faces.overhang), part.kind == "windows"), default=None)
    sheet.box(bottom_right, high + 0.3, _COLOURS["walls" if shown else "interior"])
    if shown:
        sheet.text(centre + 1.6, shown.stem, size=8.5)
    if shown and shown.kind == "windows":
        sheet.box(centre + 1.9 - 0.6j, centre + 2.2 + 0.55j, GLASS)
        if shown.wall.faces.overhang:
            depth, gap = _shade(shown, shown.wall.faces.overhang, amount)
            root = centre + 2.2 + 0.55j + 1.15j * gap
            sheet.line(root, root + 1.15 * depth, linewidth=2.5)
            length = amount(shown.wall.faces.overhang[0])
            sheet.text(root + 0.15 + 0.3j, stated(length, "m"), ha="left", size=9)
    sheet.text(centre, "$T_r$", size=13)
    sheet.text(centre - 3.7 + 1.6j, "section", ha="left", color="0.35")
