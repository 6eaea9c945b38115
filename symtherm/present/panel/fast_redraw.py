"""A chart that is redrawn in place: the axes are drawn once and kept as pixels, and only the curves change."""

import operator
import struct
import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from symtherm.present.figure import DRAWING, Figure
from symtherm.present.plots import Axes, Chart, Curve, Mark, draw, get_range, set_range, x_limits, y_limits, y_span

#: In pixels.
WIDTH, HEIGHT = 620, 400

_HEADROOM = 0.2
# Axes stay while their curves fit, unless all of those have shrunk to less of the height than this.
_LEAST_FILL = 0.04


class LiveChart:
    """Gives one picture after another."""

    def __init__(self) -> None:
        self._figure: Figure
        self._marks: list[list[Mark]] = []
        self._frame: Any = None
        self._background: Any = None
        self._places: list[Any] = []
        self._kept: list[Any] = []

    def picture(self, chart: Chart) -> bytes:
        """Return a chart as PNG."""
        frame = chart.title, [_frame(axes) for axes in chart.axes]
        with DRAWING:
            if frame != self._frame:
                self._start(chart)
                self._frame = frame
            canvas: Any = self._figure.canvas
            moved = [_follow(place, axes) for place, axes in zip(self._places, chart.axes, strict=True)]
            carpets = [get_range(place) for place, axes in zip(self._places, chart.axes, strict=True) if place.images]
            for place in self._places if len(set(carpets)) > 1 else ():
                set_range(place, (min(low for low, _ in carpets), max(high for _, high in carpets)))
            pairs = [
                pair
                for marks, axes in zip(self._marks, chart.axes, strict=True)
                for pair in zip(marks, axes.curves, strict=True)
            ]
            kept = [curve.y for _, curve in pairs if _is_behind(curve)]
            is_same = len(kept) == len(self._kept) and all(map(operator.is_, kept, self._kept))
            if any(moved) or self._background is None or not is_same:
                for mark, curve in pairs:
                    mark.show(curve)
                canvas.draw()
                self._figure.set_layout_engine("none")
                self._background, self._kept = canvas.copy_from_bbox(self._figure.bbox), kept
            else:
                canvas.restore_region(self._background)
            for mark, curve in pairs:
                if not _is_behind(curve):
                    mark.show(curve)
                    for artist in mark.artists:
                        self._figure.draw_artist(artist)
            return png(canvas.buffer_rgba())

    def _start(self, chart: Chart) -> None:
        # Pinning a curve must not move the axes.
        limits = {}
        if self._frame and self._frame[0] == chart.title:
            limits = {old[1]: get_range(place) for old, place in zip(self._frame[1], self._places, strict=True)}
        self._figure, self._marks = draw(chart, (WIDTH / 100, HEIGHT / 100))
        self._figure.set_dpi(100)
        # The layout is fixed after the first picture, so it leaves room for wider numbers.
        self._figure.set_layout_engine("constrained", rect=(0.025, 0, 0.965, 1))
        self._background, self._places = None, self._figure.axes[: len(chart.axes)]
        for place, axes, marks in zip(self._places, chart.axes, self._marks, strict=True):
            set_range(place, limits.get(axes.ylabel) or y_limits(axes, _HEADROOM))
            for mark, curve in zip(marks, axes.curves, strict=True):
                for artist in mark.artists:
                    artist.set(animated=not _is_behind(curve), in_layout=False)


def with_ghosts(chart: Chart, ghosts: Sequence[tuple[str, Chart]]) -> Chart:
    """Return a chart with earlier ones behind it, each with its name: the start in grey, and pins dashed."""
    merged = [replace(axes, curves=list(axes.curves)) for axes in chart.axes]
    for name, ghost in ghosts:
        kind, is_named = "start" if name == "start" else "pin", False
        for axes, old in zip(merged[: len(chart.axes)], ghost.axes, strict=False):
            if old.curves[0].style == "carpet":
                # Carpets cannot lie on one another, so a pinned one gets a place of its own.
                merged += [replace(old, ylabel=f"{name}: {old.ylabel}")] * (kind == "pin")
                continue
            for curve in (each for each in old.curves if each.style not in ("dashed", "rules")):
                # An earlier bar is a tick at the edge of the present one, clear of its number.
                shown = curve._replace(style="ticks", x=curve.x - 0.33) if curve.style == "bars" else curve
                axes.curves.append(shown._replace(name="" if is_named else name, ghost=kind))
                is_named = True
    return Chart(chart.title, merged)


def _is_behind(curve: Curve) -> bool:
    """Tell whether a curve is drawn once, with the axes. A bar would hide the tick that stands for an earlier one."""
    return bool(curve.ghost) and curve.style != "ticks"


def _frame(axes: Axes) -> Any:
    return axes.xlabel, axes.ylabel, axes.ticks, axes.bands, [(curve.name, curve.style) for curve in axes.curves]


def _follow(place: Any, axes: Axes) -> bool:
    """Change the limits if the curves have left them or have shrunk to a line, and tell whether they changed."""
    (low, high), x = y_span(axes), x_limits(axes)
    bottom, top = np.log10(get_range(place)) if axes.ylog else get_range(place)
    outside = low < bottom - 1e-9 * (top - bottom) or high > top - (0.07 if axes.scale == "names" else 0) * (
        top - bottom
    )
    cramped = not (axes.ylog and top - bottom < 4) and 1e-7 * abs(high) + 1e-9 < high - low < _LEAST_FILL * (
        top - bottom
    )
    if outside or cramped:
        wanted = y_limits(axes, _HEADROOM)
        old = get_range(place)
        # The side that was not crossed stays, so that dragging back needs no new axes.
        keeps = outside and high - low > 0.3 * (max(top, high) - min(bottom, low))
        set_range(place, (min(old[0], wanted[0]), max(old[1], wanted[1])) if keeps else wanted)
    moved = x != place.get_xlim()
    if moved:
        place.set_xlim(x)
    return bool(outside or cramped or moved)


def png(pixels: Any) -> bytes:
    """Return RGBA pixels as PNG. Pillow's search for the best filter of each row would take most of a frame's time."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)
    rows[:, 1:] = np.asarray(pixels).reshape(height, -1)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(rows.data, 1),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each)) for each in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
