"""A sheet for pictures of walls and rooms, in cm, with the circuit's symbols."""

from collections.abc import Sequence
from typing import Any

import sympy

from symtherm.present.figure import Figure, extent, literal, mathtext
from symtherm.present.math import Style, readable
from symtherm.quantities import Symbol, to_number, with_unit
from symtherm.quantities.types import Values


class Sketch:
    """Points are complex numbers x + iy. A cm of the sketch is a cm on the screen."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure(figsize=(width / 2.54, height / 2.54))
        self._axes: Any = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
        self._axes.set_axis_off()

    def line(self, *points: complex, colour: str = "black", **look: Any) -> None:
        look = {"linewidth": 1.1, "solid_capstyle": "butt"} | look
        self._axes.plot([z.real for z in points], [z.imag for z in points], color=colour, **look)

    def shape(self, points: Sequence[complex], fill: Any, **look: Any) -> None:
        look = {"edgecolor": "black", "linewidth": 0.8} | look
        self._axes.fill([z.real for z in points], [z.imag for z in points], facecolor=fill, **look)

    def box(self, a: complex, b: complex, fill: Any, **look: Any) -> None:
        self.shape([a, complex(b.real, a.imag), b, complex(a.real, b.imag)], fill, **look)

    def text(self, at: complex, text: str, **look: Any) -> None:
        """Write text as it is given; a user's words must have passed ``literal``."""
        look = {"ha": "center", "va": "center", "size": 9.5, "math_fontfamily": "cm"} | look
        self._axes.text(at.real, at.imag, text, **look)

    def node(self, at: complex, kind: str = "mass") -> None:
        look: dict[str, Any] = {
            "markersize": 9 if kind == "boundary" else 5,
            "markerfacecolor": "black" if kind == "mass" else "white",
        }
        self.line(at, marker="o", zorder=5, **look)
        if kind == "boundary":
            self.line(at, marker="o", markersize=3, zorder=6)

    def resistor(self, centre: complex, fill: Any, length: float = 0.8) -> None:
        self.box(centre - length / 2 - 0.15j, centre + length / 2 + 0.15j, fill, zorder=4, linewidth=1.1)

    def capacitor(self, at: complex, scale: float = 1) -> None:
        """Hang a capacity below a point."""
        self.node(at)
        for top, bottom in ((0, 0.45), (0.58, 0.85)):
            self.line(at - 1j * top * scale, at - 1j * bottom * scale)
        for depth, half in ((0.45, 0.28), (0.58, 0.28), (0.85, 0.2), (0.93, 0.12), (1.01, 0.04)):
            self.line(at + scale * (-half - 1j * depth), at + scale * (half - 1j * depth))


def put_in(expr: Any, values: Values | None, units: dict[str, Any]) -> sympy.Expr:
    """Return a quantity with those of some values that it has symbols for."""
    rule = {Symbol(str(k)): to_number(v, units.get(str(k)), f"The value of '{k}'") for k, v in (values or {}).items()}
    return sympy.S(expr).xreplace({name: sympy.Float(value) for name, value in rule.items()})


def stated(expr: sympy.Expr, unit: str, digits: int = 3) -> str:
    """Return a number with its unit, or a short formula."""
    if expr.is_number:
        return literal(with_unit(float(expr), unit, digits))
    latex = Style().latex(readable(expr))
    return mathtext(latex).replace("dfrac", "frac") if (extent(latex) or (9, 0))[0] < 2.6 else "a formula"
