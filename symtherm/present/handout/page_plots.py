"""Plots as scenes, so that a .tex file draws them itself and needs no file beside it."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from symtherm.present.diagram import Lettering, Scene, Stroke, size
from symtherm.present.math import number, unit

_HEIGHT = 4.2
_COLOURS = ("heat", "air", "new", "grey")


class Trace(NamedTuple):
    """A curve, and its name as LaTeX."""

    x: np.ndarray
    y: np.ndarray
    name: str = ""
    dashed: bool = False


class Graph(NamedTuple):
    """One pair of axes. Its labels are LaTeX."""

    xlabel: str
    ylabel: str
    traces: Sequence[Trace]
    #: Dashed lines, each with its name: upright ones at some x, and level ones at some y.
    marks: Sequence[tuple[float, str]] = ()
    levels: Sequence[tuple[float, str]] = ()
    #: Shaded stretches of x, each with its start, its end and its name.
    bands: Sequence[tuple[float, float, str]] = ()


def axis_label(name: str, unit_name: str) -> str:
    """Return the label of an axis that shows a quantity in a unit."""
    return rf"{name} \; [{unit(unit_name)}]" if unit_name else name


def plotted(graphs: Sequence[Graph], comma: bool) -> Scene:
    """Return some graphs side by side."""
    scene, width = Scene(), 11.0 if len(graphs) == 1 else 6.2
    for k, graph in enumerate(graphs):
        _Frame(scene, graph, k * (width + 1.9), width, comma).draw()
    return scene


class _Frame:
    def __init__(self, scene: Scene, graph: Graph, left: float, width: float, comma: bool) -> None:
        self.scene, self.graph, self.left, self.width, self.comma = scene, graph, left, width, comma
        x = np.concatenate([trace.x for trace in graph.traces])
        y = np.concatenate([*(trace.y for trace in graph.traces), [level for level, _ in graph.levels]])
        self.x_range = x.min(), x.max()
        # A constant must not be blown up until its rounding errors show.
        spare = 0 if np.ptp(y) > 1e-9 * max(abs(y).max(), 1e-3) else 1
        spare = spare or 0.02 * np.ptp(y) * bool(graph.bands)
        locator = MaxNLocator(7 if graph.bands else 5, steps=[1, 2, 5, 10])
        self.y_ticks = np.array(locator.tick_values(y.min() - spare, y.max() + spare))
        is_day = "{h}" in graph.xlabel and 12 <= x.max() <= 96
        ticks = MaxNLocator(8 if width > 8 else 5, steps=[1.2, 3, 6] if is_day else [1, 2, 5, 10]).tick_values(
            *self.x_range
        )
        self.x_ticks = ticks[(ticks >= x.min() - 1e-9) & (ticks <= x.max() * (1 + 1e-9))]

    def at(self, x: float, y: float) -> complex:
        (x0, x1), (y0, y1) = self.x_range, self.y_ticks[[0, -1]]
        return complex(self.left + (x - x0) / (x1 - x0) * self.width, (y - y0) / (y1 - y0) * _HEIGHT)

    def write(self, point: complex, side: complex, latex: str, colour: str = "black") -> None:
        width, height = size(latex)
        self.scene.labels.append(
            Lettering(point + complex(side.real * width, side.imag * height) * 0.55, latex, colour)
        )

    def draw(self) -> None:
        graph, strokes, (x0, x1), (y0, y1) = self.graph, self.scene.strokes, self.x_range, self.y_ticks[[0, -1]]
        for k, (start, end, name) in enumerate(graph.bands):
            corners = (self.at(start, y0), self.at(end, y0), self.at(end, y1), self.at(start, y1))
            strokes.append(Stroke(corners, "grey", "white" if k % 2 else "shade", weight=0.2))
            self.write(self.at((start + end) / 2, y1), 1j, name, "grey")
        for y in self.y_ticks:
            strokes.append(Stroke((self.at(x0, y), self.at(x0, y) - 0.1)))
            strokes += [] if graph.bands else [Stroke((self.at(x0, y), self.at(x1, y)), "shade", weight=0.3)]
            self.write(self.at(x0, y) - 0.1, -1, number(round(y, 12), 4, self.comma))
        for x in self.x_ticks:
            strokes.append(Stroke((self.at(x, y0), self.at(x, y0) - 0.1j)))
            self.write(self.at(x, y0) - 0.1j, -1j, number(round(x, 12), 4, self.comma))
        strokes.append(Stroke((self.at(x0, y1), self.at(x0, y0), self.at(x1, y0))))
        self.write(self.at((x0 + x1) / 2, y0) - 0.55j, -1j, graph.xlabel)
        self.write(self.at(x0, y1) + 0.45j - 0.8, 1 + 1j, graph.ylabel)
        free = -math.inf
        for x, name in sorted(graph.marks):
            if x0 + 0.02 * (x1 - x0) < x <= x1 and self.at(x, y1).real > free:
                strokes.append(Stroke((self.at(x, y0), self.at(x, y1)), "grey", dashed=True))
                self.write(self.at(x, y1), 1j, name)
                free = self.at(x, y1).real + size(name)[0]
        for y, name in graph.levels:
            strokes.append(Stroke((self.at(x0, y), self.at(x1, y)), "grey", dashed=True))
            self.write(self.at(x1, y) + 0.05, 1, name) if name else None
        self._traces()

    def _traces(self) -> None:
        ends = []
        for trace, colour in zip(self.graph.traces, itertools.cycle(_COLOURS)):
            points = tuple(map(self.at, trace.x, trace.y))
            self.scene.strokes.append(Stroke(points, colour, dashed=trace.dashed, weight=1.2))
            ends += [(points[-1].imag, trace.name, colour)] * bool(trace.name)
        below = -math.inf
        for y, name, colour in sorted(ends):
            below = max(y, below + 0.45)
            self.write(complex(self.left + self.width + 0.1, below), 1, name, colour)
