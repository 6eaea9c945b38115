"""The wording of pictures; and for those of walls and rooms, their labels and small symbols of a circuit.

Points are complex numbers x + iy in cm. A label is made at the origin, so that it can be measured, and then placed.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from symtherm.present.diagram.shapes import Disc, Lettering, Scene, Stroke
from symtherm.present.figure import extent
from symtherm.present.math import Style, number, quantity_latex, readable
from symtherm.present.phrases import prose
from symtherm.quantities import Symbol, latex_as_text, to_number
from symtherm.quantities.types import Values

#: Labels have 8.5 pt on paper, so a picture may shrink by a sixth before they are under 7 pt.
LETTERS = 0.85
#: The step from one line of labels to the next, in cm.
LINE_STEP = 0.38
#: The weight of an outline, in points. A wire has 0.6.
OUTLINE = 0.45
#: A wider formula is not written out. In cm at 10 pt.
_WIDEST_FORMULA = 3.0


class Wording(NamedTuple):
    """The language of a picture, and how its symbols and numbers are printed."""

    language: str = "en"
    style: Style = Style()

    def say(self, key: str, *gaps: str) -> str:
        """Return a phrase as plain text."""
        return "".join(prose(key, self.language, *gaps))

    def stated(self, expr: sympy.Expr, unit: str, digits: int = 3) -> Lettering:
        """Return a number with its unit, or a short formula, or else words that say that it is a formula."""
        if expr.is_number and unit:
            return maths(quantity_latex(float(expr), unit, self.style.comma, digits))
        if expr.is_number:
            return maths(number(float(expr), digits, self.style.comma))
        latex = self.style.latex(readable(expr))
        measured = extent(latex)
        if measured is None or measured[0] > _WIDEST_FORMULA:
            return words(self.say("picture formula"))
        return maths(latex)


def put_in(expr: object, values: Values | None, units: Mapping[str, str | None]) -> sympy.Expr:
    """Return a quantity with those of some values that it has symbols for."""
    rule = {}
    for name, value in (values or {}).items():
        in_si = to_number(value, units.get(str(name)), f"The value of '{name}'")
        rule[Symbol(str(name))] = sympy.Float(in_si)
    return sympy.S(expr).xreplace(rule)


def maths(latex: str, colour: str = "black", scale: float = LETTERS) -> Lettering:
    """Return a label of mathematics."""
    return Lettering(0, latex, colour, scale)


def words(text: str, colour: str = "black", scale: float = LETTERS) -> Lettering:
    """Return a label of plain words, on one line."""
    return Lettering(0, "", colour, scale, " ".join(text.split()))


def shortened(text: str, width: float) -> str:
    """Return words that are no wider than some cm, if need be with dots in place of their end."""
    if words(text).width <= width:
        return text
    length = 1
    while length < len(text) and words(text[: length + 1] + "…").width <= width:
        length += 1
    return text[:length].rstrip() + "…"


def spoken(label: Lettering) -> str:
    """Return a label as plain text."""
    return label.words or speakable(label.latex)


def speakable(latex: str) -> str:
    """Return mathematics as a screen reader can speak it."""
    for written, said in ((r"{}^{\circ}", "°"), (r"\ldots", " … "), (r"\,", " "), ("\\ ", " "), ("{,}", ",")):
        latex = latex.replace(written, said)
    return latex_as_text(latex).replace(r"\_", " ").replace("m^2", "m²")


def placed(label: Lettering, point: complex, side: complex = 0) -> Lettering:
    """Return a label centred on a point, or beside it. ``side`` is a direction: 1 for right, 1j for above."""
    # Along a slanting direction, it is a corner of the label that comes closest.
    reach = abs(side.real) * label.width / 2 + abs(side.imag) * label.height / 2
    return label._replace(centre=point + side * reach)


def in_a_row(labels: Sequence[Lettering], start: complex) -> list[Lettering]:
    """Return labels side by side, to the right of a point."""
    row = []
    for label in labels:
        row.append(placed(label, start, 1))
        start += label.width
    return row


def is_clear(scene: Scene, label: Lettering) -> bool:
    """Return whether a label would touch neither a line nor another label."""
    box = Bbox.from_extents(*label.box)
    if any(box.overlaps(Bbox.from_extents(*other.box)) for other in scene.labels):
        return False
    for stroke in scene.strokes:
        points = (*stroke.points, stroke.points[0]) if stroke.fill else stroke.points
        line = Path([(point.real, point.imag) for point in points])
        if line.intersects_bbox(box, filled=False):
            return False
    return True


def rectangle(corner: complex, opposite: complex) -> tuple[complex, ...]:
    """Return the four corners of an upright rectangle."""
    return corner, complex(opposite.real, corner.imag), opposite, complex(corner.real, opposite.imag)


def add_boundary(scene: Scene, point: complex) -> None:
    scene.discs.append(Disc(point, 0.13))
    scene.discs.append(Disc(point, 0.05, fill="black"))


def add_node(scene: Scene, point: complex, fill: str = "black") -> None:
    scene.discs.append(Disc(point, 0.06, fill=fill))


def add_resistor(scene: Scene, centre: complex, fill: str, length: float) -> None:
    half = complex(length / 2, 0.115)
    scene.strokes.append(Stroke(rectangle(centre - half, centre + half), fill=fill))


def add_capacitor(scene: Scene, point: complex, depth: float) -> None:
    """Hang a capacitor and its ground below a point. ``depth`` is in cm, and the lengths below are parts of it."""
    add_node(scene, point)
    for top, bottom in ((0, 0.45), (0.58, 0.84)):
        scene.strokes.append(Stroke((point - 1j * top * depth, point - 1j * bottom * depth)))
    plates = ((0.45, 0.28), (0.58, 0.28))
    ground = ((0.84, 0.2), (0.92, 0.12), (1.0, 0.04))
    for level, half_width in (*plates, *ground):
        middle = point - 1j * level * depth
        scene.strokes.append(Stroke((middle - half_width * depth, middle + half_width * depth)))
