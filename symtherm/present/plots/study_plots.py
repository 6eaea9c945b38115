"""The plots of parameter studies: families of curves, heat maps and ranked bars."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from symtherm.present.figure import Figure, label, literal
from symtherm.present.plots.chart_model import Axes, Chart, Curve, handy, titled
from symtherm.present.plots.to_matplotlib import PALETTE, blank, brief, draw
from symtherm.quantities import ModelError, listing


def study(table: pd.DataFrame, measures: list[str], kind: str | None, title: str) -> Figure:
    """Return a sweep as curves over the first varied name, or for two of them as a heat map."""
    swept = [name for name in table.attrs["swept"] if name in table and table[name].nunique() > 1]
    if not 1 <= len(swept) <= 2:
        raise ModelError(
            f"A plot shows one or two varied names, and this table has {listing(swept) or 'none'}. "
            "Pick rows first, as in table[table['L_1'] == 100]."
        )
    units = table.attrs.get("units", {})
    shown = {name: handy(table[name].to_numpy(float), units.get(name, "")) for name in (*swept, *measures)}
    labels = {name: titled(label(name), unit) for name, (_, unit) in shown.items()}
    data = pd.DataFrame({name: numbers for name, (numbers, _) in shown.items()}).sort_values(swept)
    counts = [data[name].nunique() for name in swept]
    if kind == "map" or (kind is None and min(counts) > len(PALETTE) and len(swept) == 2):
        if len(swept) != 2 or len(data) != np.prod(counts) or data.duplicated(swept).any():
            raise ModelError("A heat map needs all combinations of two varied names.")
        return _heat_map(data, swept, measures, labels, title)
    x, *other = sorted(swept, key=lambda name: -data[name].nunique())
    groups = [("", data)]
    if other:
        groups = [
            (f"{label(other[0])} = {brief(v)} {literal(shown[other[0]][1])}", part)
            for v, part in data.groupby(other[0])
        ]
    axes = []
    for measure in measures:
        style = "marked" if max(counts) <= 15 else "line"
        curves = [
            Curve(name, part[x].to_numpy(), part[measure].to_numpy(), style, k) for k, (name, part) in enumerate(groups)
        ]
        axes.append(Axes(labels[x], labels[measure], curves, _scale(data[x].unique())))
    return draw(Chart(title, axes))[0]


def ranked(elasticities: Mapping[str, float], title: str) -> Figure:
    """Return the largest elasticities as bars, the largest on top."""
    order = sorted(elasticities, key=lambda name: abs(elasticities[name]))[-25:]
    sizes = [elasticities[name] for name in order]
    figure, (place,) = blank(size=(7.2, 1.3 + 0.32 * len(order)))
    drawn = place.barh(
        range(len(order)), sizes, color=[PALETTE[size > 0] for size in sizes], tick_label=list(map(label, order))
    )
    place.bar_label(drawn, [brief(round(size, 3)) for size in sizes], padding=3, size=9)
    place.axvline(0, color="black", linewidth=0.8)
    place.use_sticky_edges = False
    place.margins(x=0.15)
    place.set(xlabel="change of the result in % for 1 % more of the parameter")
    place.set_title(title, fontsize=11)
    return figure


def _heat_map(data: pd.DataFrame, swept: list[str], measures: list[str], labels: dict[str, str], title: str) -> Figure:
    figure, places = blank(len(measures), (7.2, 0.6 + 3.8 * len(measures)))
    x, y = (data[name].unique() for name in swept)
    for place, measure in zip(places, measures, strict=True):
        z: Any = np.ma.masked_invalid(data[measure].to_numpy().reshape(len(x), len(y)).T)
        place.set(xlabel=labels[swept[0]], ylabel=labels[swept[1]], xscale=_scale(x), yscale=_scale(y))
        figure.colorbar(
            place.pcolormesh(x, y, z, shading="gouraud", cmap="YlOrRd", rasterized=True), label=labels[measure]
        )
        if z.count() and z.max() > z.min():
            place.clabel(place.contour(x, y, z, 8, colors="black", linewidths=0.7), fmt=brief, fontsize=9)
    places[0].set_title(title, fontsize=11)
    return figure


def _scale(values: np.ndarray) -> str:
    """Return "log" for values that were spaced by ratios, not by differences."""
    values = np.sort(values)
    if len(values) < 3 or values[0] <= 0 or values[-1] < 10 * values[0]:
        return "linear"
    even, by_ratio = (np.ptp(steps) / steps.mean() for steps in (np.diff(values), np.diff(np.log(values))))
    return "log" if by_ratio < even else "linear"
