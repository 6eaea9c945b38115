"""A chart that is redrawn in place: the axes are drawn once and kept as pixels, and only the curves change."""

import struct
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from symtherm.present.figure import DRAWING, Figure
from symtherm.present.plots import Axes, Chart, Mark, draw, x_limits, y_limits, y_span

#: In pixels.
WIDTH, HEIGHT = 620, 400

_HEADROOM = 0.2
# Curves that use less of the height than this get closer axes.
_LEAST_FILL = 0.12


class LiveChart:
    """Gives one picture after another."""

    def __init__(self) -> None:
        self._figure: Figure
        self._marks: list[list[Mark]] = []
        self._frame: Any = None
        self._background: Any = None

    def picture(self, chart: Chart) -> bytes:
        """Return a chart as PNG."""
        frame = chart.title, [_frame(axes) for axes in chart.axes]
        with DRAWING:
            if frame != self._frame:
                self._start(chart)
                self._frame = frame
            canvas: Any = self._figure.canvas
            moved = [_follow(place, axes) for place, axes in zip(self._figure.axes, chart.axes, strict=True)]
            if any(moved) or self._background is None:
                canvas.draw()
                self._figure.set_layout_engine("none")
                self._background = canvas.copy_from_bbox(self._figure.bbox)
            else:
                canvas.restore_region(self._background)
            for marks, axes in zip(self._marks, chart.axes, strict=True):
                for mark, curve in zip(marks, axes.curves, strict=True):
                    mark.show(curve)
                    for artist in mark.artists:
                        self._figure.draw_artist(artist)
            return _png(canvas.buffer_rgba())

    def _start(self, chart: Chart) -> None:
        # Pinning a curve must not move the axes.
        old = self._figure.axes if self._frame and self._frame[0] == chart.title else []
        limits = {place.get_ylabel(): place.get_ylim() for place in old}
        self._figure, self._marks = draw(chart, (WIDTH / 100, HEIGHT / 100))
        self._figure.set_dpi(100)
        # The layout is fixed after the first picture, so it leaves room for wider numbers.
        self._figure.set_layout_engine("constrained", rect=(0.025, 0, 0.965, 1))
        self._background = None
        for place, axes, marks in zip(self._figure.axes, chart.axes, self._marks, strict=True):
            place.set_ylim(limits.get(axes.ylabel) or y_limits(axes, _HEADROOM))
            for mark in marks:
                for artist in mark.artists:
                    artist.set(animated=True, in_layout=False)


def with_pins(chart: Chart, pins: list[Chart]) -> Chart:
    """Return a chart with earlier ones of its kind behind it, dashed."""
    merged = []
    for axes in chart.axes:
        twins = [
            each
            for pin in pins
            for each in pin.axes
            if (each.xlabel, each.ylabel, each.ticks) == (axes.xlabel, axes.ylabel, axes.ticks)
        ]
        kept = (curve for each in twins for curve in each.curves if curve.style != "dashed")
        ghosts = [curve._replace(name="", style="ticks" if curve.style == "bars" else "dashed") for curve in kept]
        merged.append(replace(axes, curves=[*axes.curves, *ghosts]))
    return Chart(chart.title, merged)


def _frame(axes: Axes) -> Any:
    return axes.xlabel, axes.ylabel, axes.ticks, axes.bands, [(curve.name, curve.style) for curve in axes.curves]


def _follow(place: Any, axes: Axes) -> bool:
    """Change the limits if the curves have left them or have shrunk to a line, and tell whether they changed."""
    (low, high), x = y_span(axes), x_limits(axes)
    bottom, top = np.log10(place.get_ylim()) if axes.ylog else place.get_ylim()
    outside = low < bottom - 1e-9 * (top - bottom) or high > top - (0.07 if axes.scale == "names" else 0) * (
        top - bottom
    )
    cramped = not (axes.ylog and top - bottom < 4) and 1e-7 * abs(high) + 1e-9 < high - low < _LEAST_FILL * (
        top - bottom
    )
    if outside or cramped:
        wanted = y_limits(axes, _HEADROOM)
        old = place.get_ylim()
        # The side that was not crossed stays, so that dragging back needs no new axes.
        keeps = outside and high - low > 2.5 * _LEAST_FILL * (max(top, high) - min(bottom, low))
        place.set_ylim((min(old[0], wanted[0]), max(old[1], wanted[1])) if keeps else wanted)
    moved = x != place.get_xlim()
    if moved:
        place.set_xlim(x)
    return bool(outside or cramped or moved)


def _png(pixels: Any) -> bytes:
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
