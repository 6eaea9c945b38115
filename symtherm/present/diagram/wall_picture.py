"""A wall in section, with its layers to scale, and beneath it the resistors and capacities that they become."""

from itertools import accumulate

from symtherm.physics import Construction, Wall, construction_of
from symtherm.present.diagram.sketching import Sketch, put_in, stated
from symtherm.present.figure import DRAWING, Figure, literal
from symtherm.quantities.types import Values

FILM, GLASS = "#EAF2F8", "#A9D6F0"
_HEAVY = ["#E3A587", "#BFC3C7", "#D9C49A", "#B7C9B0"]
# The thickness in m with which a layer of unknown thickness is drawn.
_UNKNOWN = 0.1


def wall_picture(wall: Wall, values: Values | None) -> Figure:
    """Return the picture, for a square metre of the wall."""
    parts = construction_of(wall)
    parts.with_values(values)
    slabs = [[put_in(each, values, parts.units) for each in (slab.parts[0], slab.R, slab.C)] for slab in parts.slabs]
    pitch, count = 2.9, len(slabs)
    left, right = 3.6, 3.6 + pitch * count
    depths = [float(d) if d.is_number else _UNKNOWN for d, _, _ in slabs]
    has_thickness = [slab.has_thickness for slab in parts.slabs]
    span = min(right - left, max(1.2, 26 * sum(depths)))
    edges = [(left + right - span) / 2 + span * x / sum(depths) for x in accumulate(depths, initial=0)]
    with DRAWING:
        sheet, wire = Sketch(right + left, 8.6), 2.75j
        sheet.line(0.7 + wire, right + left - 0.7 + wire)
        for k, (layer, (d, R, C), colour) in enumerate(zip(parts.layers, slabs, colours(parts), strict=True)):
            a, b, middle = left + pitch * k, left + pitch * (k + 1), left + pitch * (k + 0.5)
            look = {"linestyle": "-" if d.is_number and has_thickness[k] else "--"}
            sheet.box(edges[k] + 5.5j, edges[k + 1] + 8.3j, colour, **look)
            band = [edges[k] + 5.5j, edges[k + 1] + 5.5j, b + 4.4j, b + 0.15j, a + 0.15j, a + 4.4j]
            sheet.shape(band, colour, alpha=0.3, edgecolor="white", linewidth=1.5)
            name = "glazing" if parts.is_window else layer.name or f"layer {k + 1}"
            sheet.text(middle + 3.95j, literal(name[:18]))
            if has_thickness[k]:
                sheet.text(middle + 3.45j, stated(100 * d, "cm") if d.is_number else stated(d, "m"))
            for shift, length in ((-0.72, 0.7), (0.72, 0.7)) if C != 0 else ((0, 1.2),):
                sheet.resistor(middle + shift + wire, colour, length)
            sheet.text(middle + 1.15j, "$R$ = " + stated(R, "m² K/W", 2), size=8.5)
            if C != 0:
                sheet.capacitor(middle + wire)
                sheet.text(middle + 0.55j, "$C$ = " + stated(C, "J/(m² K)", 2), size=8.5)
            sheet.node(a + wire, "massless")
        sheet.node(right + wire, "massless")
        for side, face, x, film in ((-1, edges[0], left, parts.inside), (1, edges[-1], right, parts.outside)):
            word, letter = ("inside", "i") if side < 0 else ("outside", "e")
            sheet.text(face + side * 0.45 + 6.9j, word, ha="right" if side < 0 else "left", color="0.35")
            sheet.node(x + side * 2.9 + wire, "boundary")
            sheet.text(x + side * 2.9 + 3.35j, f"$T_{letter}$", size=12)
            if film != 0:
                band = [face + 8.3j, face + 5.5j, x + 4.4j, x + 0.15j, x + side * 2.3 + 0.15j, x + side * 2.3 + 4.4j]
                sheet.shape(
                    [*band, face + side * 0.25 + 5.5j, face + side * 0.25 + 8.3j], FILM, edgecolor="white", zorder=0
                )
                sheet.resistor(x + side * 1.15 + wire, "white")
                sheet.text(x + side * 1.15 + 3.95j, "air film")
                sheet.text(x + side * 1.15 + 1.15j, stated(put_in(film, values, parts.units), "m² K/W", 2), size=8.5)
        U = put_in(parts.U, values, parts.units)
        if U.is_number:
            sheet.text(edges[-1] + 0.4 + 6.2j, "$U$ = " + stated(U, "W/(m² K)"), ha="left", size=8.5)
    return sheet.figure


def colours(wall: Construction) -> list[str]:
    """Return a colour for each layer: pale for a gap, yellow for insulation, and others by turns."""
    found: list[str] = []
    for layer, slab in zip(wall.layers, wall.slabs, strict=True):
        insulates = (slab.parts[1] - 0.07).is_negative or "insul" in layer.name
        own = {"brick": _HEAVY[0], "concrete": _HEAVY[1], "wood": _HEAVY[2], "plywood": _HEAVY[2]}.get(layer.name)
        heavy = own or next(each for each in (_HEAVY[1], _HEAVY[3], _HEAVY[2]) if [each] != found[-1:])
        found.append(GLASS if wall.is_window else "#F7F7F7" if slab.is_gap else "#F5DE6E" if insulates else heavy)
    return found
