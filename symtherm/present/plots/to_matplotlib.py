"""A chart on a matplotlib figure."""

import re
from typing import Any

import matplotlib
import matplotlib.dates
import matplotlib.ticker
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.textpath import TextPath

from symtherm.present.figure import Figure, literal
from symtherm.present.plots.chart_model import Axes, Chart, Curve
from symtherm.present.plots.network_charts import some

#: Okabe and Ito's colours, which stay apart for readers who are colour-blind.
PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C6D31"]

_MOST_NAMES = 12
_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "steps": {"drawstyle": "steps-post"},
    "dashed": {"linestyle": "--", "linewidth": 1.2},
    "dots": {"linestyle": "", "marker": ".", "markersize": 3, "alpha": 0.6},
    "ticks": {"linestyle": "", "marker": "_", "markersize": 15, "markeredgecolor": "black"},
    "marked": {"marker": "o", "markersize": 3.5},
}
_GHOSTS = {
    "start": {"color": "0.76", "zorder": 1.8},
    "pin": {"linestyle": "--", "linewidth": 1.2, "zorder": 1.9},
}


class _Hours(matplotlib.ticker.Locator):
    """Ticks at hours that divide a day."""

    def __call__(self) -> Any:
        low, high = self.axis.get_view_interval()  # type: ignore[union-attr]
        step = next((hours for hours in (1, 2, 3, 6, 12) if high - low <= 9 * hours), 24)
        return np.arange(np.ceil(low / step), high / step + 1e-9) * step + 0.0


def blank(rows: int = 1, size: tuple[float, float] | None = None) -> tuple[Figure, list[Any]]:
    """Return a figure with axes one above the other."""
    figure = Figure(figsize=size or (7.2, 1.9 + 1.8 * rows), layout="constrained", facecolor="white")
    places = list(figure.subplots(rows, squeeze=False)[:, 0])
    for place in places:
        place.spines[["top", "right"]].set_visible(False)
        place.set_axisbelow(True)
    return figure, places


def draw(chart: Chart, size: tuple[float, float] | None = None) -> tuple[Figure, list[list["Mark"]]]:
    """Return a chart's figure, and for each pair of axes the mark of each curve.

    A figure of a given ``size`` is short of width, and has its legends above the axes.
    """
    figure, places = blank(len(chart.axes), size)
    marks = []
    for k, (place, axes) in enumerate(zip(places, chart.axes, strict=True)):
        _label(place, axes)
        if axes.scale != "names" and k + 1 < len(places) and chart.axes[k + 1].xlabel == axes.xlabel:
            place.tick_params(labelbottom=False)
            place.xaxis.get_offset_text().set_visible(False)
            place.set_xlabel("")
        count = 1 + max(curve.colour for curve in axes.curves)
        marks.append([Mark(place, curve, colour(curve.colour, count)) for curve in axes.curves])
        place.set_xlim(x_limits(axes))
        set_range(place, y_limits(axes))
        _add_marks_and_levels(place, axes)
        if place.images:
            place.set(ylim=(0, 24), yticks=range(0, 25, 6), ylabel="hour of the day", title="")
            place.grid(False)
            figure.colorbar(place.images[0], ax=place, label=axes.ylabel, pad=0.02, aspect=24 / len(places))
        named = [(mark.artists[0], each.name) for mark, each in zip(marks[-1], axes.curves, strict=True) if each.name]
        if named:
            shown = some(named, _MOST_NAMES)
            where: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "labelspacing": 0.3}
            if size:
                widths = [7 + len(re.sub(r"\$.*?\$", "xx", name)) for _, name in shown]
                columns = len(shown) if sum(widths) <= 84 else max(1, 84 // max(widths))
                where = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": columns}
                where |= {"fontsize": 9, "borderaxespad": 0.1, "columnspacing": 1.2, "handlelength": 1.6}
            place.legend(*zip(*shown, strict=True), frameon=False, **where)
    if not size:
        places[0].set_title(chart.title, fontsize=11)
    elif chart.title:
        figure.suptitle(chart.title, fontsize=10.5)
    figure.align_ylabels()
    return figure, marks


def get_range(place: Any) -> tuple[float, float]:
    """Return the values that some axes show: their y, or a carpet's colours."""
    return place.images[0].get_clim() if place.images else place.get_ylim()


def set_range(place: Any, limits: tuple[float, float]) -> None:
    place.images[0].set_clim(limits) if place.images else place.set_ylim(limits)


def colour(index: int, count: int) -> Any:
    """Return a curve's colour: from the palette, or for many curves along a scale."""
    return PALETTE[index] if count <= len(PALETTE) else matplotlib.colormaps["turbo"](0.05 + 0.9 * index / count)


class Mark:
    """The artists that show one curve."""

    def __init__(self, place: Any, curve: Curve, shade: Any) -> None:
        self._place, faint = place, _GHOSTS.get(curve.ghost, {})
        if curve.style == "bars":
            look = {"ha": "center", "va": "bottom", "size": 8.5, "clip_on": True}
            figures = [place.text(0, 0, "", **look) for _ in curve.x] if len(curve.x) <= _MOST_NAMES else []
            self.artists = [place.add_collection(PolyCollection([], facecolors=shade), autolim=False), *figures]
        elif curve.style == "band":
            tint = {"facecolors": [to_rgba(shade, 0.35)], "edgecolors": shade, "linewidths": 0.9}
            if curve.ghost:
                tint = {"facecolors": "0.86", "edgecolors": "0.75", "linewidths": 0.9, "zorder": 0.8}
            if curve.ghost == "pin":
                tint = {"facecolors": "none", "edgecolors": "0.15", "linewidths": 0.7, "linestyles": "--"}
            self.artists = [place.add_collection(PolyCollection([], **tint), autolim=False)]
        elif curve.style == "carpet":
            look = {"cmap": "RdYlBu_r" if curve.colour else "PuOr_r", "aspect": "auto", "interpolation": "nearest"}
            self.artists = [place.imshow(curve.y, origin="lower", extent=(curve.x[0], curve.x[-1], 0, 24), **look)]
        elif curve.style == "rules":
            where = {"transform": place.get_xaxis_transform(), "color": "0.3"}
            self.artists = place.plot([], [], linestyle=":", linewidth=1.1, **where)
            # As markers the names are drawn several times faster than as text.
            for name in ("τ₁", "τ₂", "τ₃")[: len(curve.x)]:
                letters = TextPath((3, 0), name, size=10)
                self.artists += place.plot(
                    [], [], marker=letters, markersize=2 * letters.vertices.max(), mew=0, **where
                )
        else:
            own = {"color": shade, "linewidth": 1.7 if len(curve.x) < 1500 else 0.8} | _STYLES[curve.style]
            if curve.style == "ticks":
                faint = {"markeredgecolor": "0.55" if curve.ghost == "start" else "black", "markeredgewidth": 1.3}
            self.artists = place.plot([], [], **own | faint)
        self.show(curve)

    def show(self, curve: Curve) -> None:
        first = self.artists[0]
        if curve.style == "band":
            first.set_verts([np.column_stack([np.r_[curve.x, curve.x[::-1]], np.r_[curve.y[0], curve.y[1, ::-1]]])])
        elif curve.style == "carpet":
            first.set_data(curve.y)
        elif curve.style == "rules":
            first.set_data(np.repeat(curve.x, 3), np.tile([0, 1, np.nan], len(curve.x)))
            for name, x in zip(self.artists[1:], curve.x, strict=True):
                name.set_data([x], [0.03])
                name.set_visible(bool(np.isfinite(x)))
        elif curve.style == "bars":
            self._show_bars(curve)
        else:
            first.set_data(curve.x, curve.y)

    def _show_bars(self, curve: Curve) -> None:
        base = 1e-12 if self._place.get_yscale() == "log" else 0
        tops = np.where(np.isfinite(curve.y), curve.y, base)
        self.artists[0].set_verts(
            [
                [(x - 0.33, base), (x - 0.33, y), (x + 0.33, y), (x + 0.33, base)]
                for x, y in zip(curve.x, tops, strict=True)
            ]
        )
        for text, x, top, y in zip(self.artists[1:], curve.x, tops, curve.y, strict=False):
            text.set(position=(x, max(top, base)), text=brief(y))


def brief(number: float) -> str:
    """Return a number with three or four digits."""
    rounded = round(float(number), 9) + 0.0
    return (f"{rounded:.0f}" if 100 <= abs(rounded) < 1e6 else f"{rounded:.3g}").replace("-", "−").replace("inf", "∞")


def x_limits(axes: Axes) -> tuple[float, float]:
    if axes.scale == "names":
        spare = max(0, 4 - len(axes.ticks)) / 2
        return -0.6 - spare, len(axes.ticks) - 0.4 + spare
    x = np.concatenate([curve.x for curve in axes.curves if curve.style != "rules"])
    low, high = x.min(), x.max()
    margin = 0.03 * (high - low) if axes.curves[0].style == "marked" and axes.scale != "log" else 0
    return (low - margin, high + margin) if high > low else (low - 1, high + 1)


def y_span(axes: Axes) -> tuple[float, float]:
    """Return the lowest and the highest y that must show; as powers of ten on a logarithmic axis."""
    y = np.concatenate([*(curve.y.ravel() for curve in axes.curves), [level for level, _ in axes.levels]])
    y = np.log10(y[np.isfinite(y) & (y > 0)]) if axes.ylog else y[np.isfinite(y)]
    if axes.scale == "names":
        y = np.append(y, y.min(initial=1) - 0.5 if axes.ylog else 0)
    high = y.max() if len(y) else 0.0
    return max(y.min(initial=high), high - 7 if axes.ylog and axes.scale != "names" else -np.inf), high


def y_limits(axes: Axes, margin: float = 0.06) -> tuple[float, float]:
    low, high = y_span(axes)
    # A constant must not be blown up until its rounding errors show.
    room = margin * (high - low) if high - low > 1e-7 * max(abs(high), 1e-3) else max(0.05 * abs(high), 0.5)
    if axes.curves[0].style == "carpet":
        # A power's colours are centred on zero.
        reach = max(-low, high, 1e-9) * (1 + margin / 4)
        return (low - room / 4, high + room / 4) if axes.curves[0].colour else (-reach, reach)
    if axes.ylog:
        # Two powers of ten give the axis at least two numbers.
        low = min(low, high - 2)
    if axes.scale == "names":
        low, high = low + room * (low == 0), high + 0.08 * (high - low)
    return (10 ** (low - room), 10 ** (high + room)) if axes.ylog else (low - room, high + room)


def _add_marks_and_levels(place: Any, axes: Axes) -> None:
    line = {"color": "0.5", "linestyle": "--", "linewidth": 0.9, "zorder": 1.5}
    # A name keeps a few points away from its line.
    name_look = {"textcoords": "offset points", "size": 9, "color": "0.25"}
    low, high = place.get_xlim()
    for x, name in axes.marks:
        if low <= x <= high:
            place.axvline(x, **line)
            place.annotate(name, (x, 1), (3, -2), xycoords=place.get_xaxis_transform(), va="top", **name_look)
    for y, name in axes.levels:
        place.axhline(y, **line)
        place.annotate(name, (0, y), (3, -3), xycoords=place.get_yaxis_transform(), va="top", **name_look)


def _label(place: Any, axes: Axes) -> None:
    place.set(xlabel=axes.xlabel, ylabel=axes.ylabel, yscale="log" if axes.ylog else "linear")
    place.grid(axis="y" if axes.scale == "names" or axes.bands else "both", color="0.9")
    if axes.scale == "log":
        place.set_xscale("log")
    elif axes.scale == "hours":
        place.xaxis.set_major_locator(_Hours())
    elif axes.scale == "dates":
        locator = matplotlib.dates.AutoDateLocator(minticks=4)
        place.xaxis.set(major_locator=locator, major_formatter=matplotlib.dates.ConciseDateFormatter(locator))
    elif axes.scale == "names":
        crowded = sum(len(each.strip("$")) for each in axes.ticks if each[:1] != "$") > 60 or len(axes.ticks) > 10
        place.set_xticks(range(len(axes.ticks)), axes.ticks, **({"rotation": 40, "ha": "right"} if crowded else {}))
    for axis in (place.xaxis, place.yaxis):
        if axis.get_scale() == "log":
            axis.set(major_formatter=lambda value, _: f"{value:g}", minor_formatter=matplotlib.ticker.NullFormatter())
        elif isinstance(formatter := axis.get_major_formatter(), matplotlib.ticker.ScalarFormatter):
            formatter.set_useOffset(False)
    for k, (start, end, name) in enumerate(axes.bands):
        place.axvspan(start, end, color=("0.93", "0.84")[k % 2], zorder=0, linewidth=0)
        where = {"transform": place.get_xaxis_transform(), "rotation": 90, "ha": "center", "va": "bottom"}
        place.text((start + end) / 2, 0.02, literal(name), size=9, color="0.35", **where)
