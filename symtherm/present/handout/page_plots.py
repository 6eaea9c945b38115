"""Charts as scenes, so that a .tex file draws them itself and needs no file beside it."""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from symtherm.present.diagram import Lettering, Scene, Stroke, Wording, in_a_row, spoken, words
from symtherm.present.math import number, unit
from symtherm.present.plots import Axes, Chart, Curve

# Lengths on paper, in cm.
_HEIGHT = 4.2
_WIDTH_ALONE = 11.0
_WIDTH_OF_SEVERAL = 6.2
_GAP = 1.9
#: By a curve's ``colour``.
_COLOURS = ("heat", "air", "new", "grey")


def axis_label(name: str, unit_name: str) -> str:
    """Return the LaTeX for an axis, or a table's column, that shows a quantity in a unit."""
    return rf"{name} \; [{unit(unit_name)}]" if unit_name else name


def as_text(latex: str) -> str:
    """Return mathematics as a chart's text, in which it stands between dollars."""
    return f"${latex}$" if latex else ""


def axes_of(x: tuple[str, str], y: tuple[str, str], curves: list[Curve]) -> Axes:
    """Return axes for some curves. ``x`` and ``y`` each hold the LaTeX of a quantity, and its unit."""
    _, x_unit = x
    return Axes(as_text(axis_label(*x)), as_text(axis_label(*y)), curves, "hours" if x_unit == "h" else "linear")


def plotted(chart: Chart, wording: Wording) -> Scene:
    """Return a chart with its axes side by side. They are linear, and their curves are lines, whole or dashed."""
    scene = Scene(description=" ".join(_description(axes, wording) for axes in chart.axes))
    width = _WIDTH_ALONE if len(chart.axes) == 1 else _WIDTH_OF_SEVERAL
    for k, axes in enumerate(chart.axes):
        _Frame(scene, axes, k * (width + _GAP), width, wording.style.comma).draw()
    return scene


def _pieces(text: str, colour: str = "black") -> list[Lettering]:
    """Return a chart's text as labels: its words and its mathematics by turns."""
    pieces = []
    for k, piece in enumerate(re.split(r"(?<!\\)\$", text)):
        is_mathematics = k % 2 == 1
        if is_mathematics:
            pieces.append(Lettering(0, piece, colour))
        elif piece.strip():
            pieces.append(words(piece.replace(r"\$", "$"), colour, scale=1.0))
    return pieces


def _description(axes: Axes, wording: Wording) -> str:
    """Return what is plotted against what, in plain words."""

    def plain(text: str) -> str:
        told = " ".join(map(spoken, _pieces(text)))
        # A unit in brackets is read out as "in W", which holds in all three languages.
        return re.sub(r"\[([^\[\]]*)\]$", r"in \1", told)

    names = ", ".join(plain(curve.name) for curve in axes.curves if curve.name)
    y = np.concatenate([curve.y for curve in axes.curves])
    # Rounding leaves traces of a value that is zero.
    ends = [plain(as_text(number(round(end, 9), 3, wording.style.comma))) for end in (y.min(), y.max())]
    return wording.say("shows plot", f"{names} {plain(axes.ylabel)}".strip(), plain(axes.xlabel), *ends)


def _x_ticks(axes: Axes, low: float, high: float, most: int) -> np.ndarray:
    """Return round numbers between two limits; for the hours of a few days, those that divide a day."""
    is_day = axes.scale == "hours" and 12 <= high <= 96
    locator = MaxNLocator(most, steps=[1.2, 3, 6] if is_day else [1, 2, 5, 10])
    ticks = np.array(locator.tick_values(low, high))
    return ticks[(ticks >= low - 1e-9) & (ticks <= high * (1 + 1e-9))]


def _y_ticks(axes: Axes) -> np.ndarray:
    """Return round numbers, of which the first and the last enclose all curves and levels."""
    y = np.concatenate([*(curve.y for curve in axes.curves), [level for level, _ in axes.levels]])
    spare = 0.02 * np.ptp(y) if axes.bands else 0.0
    # A constant must not be blown up until its rounding errors show.
    if np.ptp(y) <= 1e-9 * max(abs(y).max(), 1e-3):
        spare = 1.0
    locator = MaxNLocator(7 if axes.bands else 5, steps=[1, 2, 5, 10])
    return np.array(locator.tick_values(y.min() - spare, y.max() + spare))


class _Frame:
    """Draws one pair of axes into a scene, ``left`` cm from its origin."""

    def __init__(self, scene: Scene, axes: Axes, left: float, width: float, comma: bool) -> None:
        self._scene = scene
        self._axes = axes
        self._left = left
        self._width = width
        self._comma = comma
        x = np.concatenate([curve.x for curve in axes.curves])
        self._x0 = x.min()
        self._x1 = x.max()
        self._x_ticks = _x_ticks(axes, self._x0, self._x1, 8 if width > 8 else 5)
        self._y_ticks = _y_ticks(axes)
        self._y0 = self._y_ticks[0]
        self._y1 = self._y_ticks[-1]

    def draw(self) -> None:
        self._draw_bands()
        self._draw_scales()
        self._draw_marks()
        self._draw_levels()
        self._draw_curves()

    def _at(self, x: float, y: float) -> complex:
        across = (x - self._x0) / (self._x1 - self._x0)
        up = (y - self._y0) / (self._y1 - self._y0)
        return complex(self._left + across * self._width, up * _HEIGHT)

    def _line(self, points: Sequence[complex], colour: str = "black", *, dashed: bool = False) -> None:
        self._scene.strokes.append(Stroke(tuple(points), colour, dashed=dashed))

    def _write(self, point: complex, side: complex, text: str, colour: str = "black") -> float:
        """Write a chart's text on one ``side`` of a point, 1 for right and 1j for above. Return its width."""
        pieces = _pieces(text, colour)
        width = sum(piece.width for piece in pieces)
        height = max((piece.height for piece in pieces), default=0)
        centre = point + 0.55 * complex(side.real * width, side.imag * height)
        self._scene.labels += in_a_row(pieces, centre - width / 2)
        return width

    def _number(self, value: float) -> str:
        return as_text(number(round(value, 12), 4, self._comma))

    def _draw_bands(self) -> None:
        for k, (start, end, name) in enumerate(self._axes.bands):
            bottom = self._at(start, self._y0), self._at(end, self._y0)
            top = self._at(end, self._y1), self._at(start, self._y1)
            self._scene.strokes.append(Stroke((*bottom, *top), "grey", "white" if k % 2 else "shade", weight=0.2))
            # A band's name is plain words. A number is set like those along the axes.
            text = as_text(name) if name.isdecimal() else name.replace("$", r"\$")
            self._write(self._at((start + end) / 2, self._y1), 1j, text, "grey")

    def _draw_scales(self) -> None:
        for y in self._y_ticks:
            point = self._at(self._x0, y)
            self._line([point, point - 0.1])
            if not self._axes.bands:
                self._scene.strokes.append(Stroke((point, self._at(self._x1, y)), "shade", weight=0.3))
            self._write(point - 0.1, -1, self._number(y))
        for x in self._x_ticks:
            point = self._at(x, self._y0)
            self._line([point, point - 0.1j])
            self._write(point - 0.1j, -1j, self._number(x))
        top_left = self._at(self._x0, self._y1)
        self._line([top_left, self._at(self._x0, self._y0), self._at(self._x1, self._y0)])
        self._write(self._at((self._x0 + self._x1) / 2, self._y0) - 0.55j, -1j, self._axes.xlabel)
        self._write(top_left + 0.45j - 0.8, 1 + 1j, self._axes.ylabel)

    def _draw_marks(self) -> None:
        """Draw the marks that are clear of the y axis, and of the name of the mark before."""
        earliest = self._x0 + 0.02 * (self._x1 - self._x0)
        free_from = -math.inf
        for x, name in sorted(self._axes.marks):
            top = self._at(x, self._y1)
            if earliest < x <= self._x1 and top.real > free_from:
                self._line([self._at(x, self._y0), top], "grey", dashed=True)
                free_from = top.real + self._write(top, 1j, name)

    def _draw_levels(self) -> None:
        for y, name in self._axes.levels:
            end = self._at(self._x1, y)
            self._line([self._at(self._x0, y), end], "grey", dashed=True)
            self._write(end + 0.05, 1, name)

    def _draw_curves(self) -> None:
        """Draw the curves, with their names at their ends. A name moves up where it would cover another."""
        ends = []
        for curve in self._axes.curves:
            colour = _COLOURS[curve.colour % len(_COLOURS)]
            points = tuple(map(self._at, curve.x, curve.y))
            self._scene.strokes.append(Stroke(points, colour, dashed=curve.style == "dashed", weight=1.2))
            if curve.name:
                ends.append((points[-1].imag, curve.name, colour))
        level = -math.inf
        for y, name, colour in sorted(ends):
            level = max(y, level + 0.45)
            self._write(complex(self._left + self._width + 0.1, level), 1, name, colour)
