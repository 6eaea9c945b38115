"""The charts of a network's answers. Both ``plot`` and ``explore`` show them."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import Structure
from symtherm.numeric import LinearSystem, parts_of
from symtherm.physics import Layer
from symtherm.present.diagram import heat_paths
from symtherm.present.figure import label
from symtherm.present.plots.chart_model import QUANTITIES, Axes, Curve, bars, handy, time_unit, titled

MOST_CURVES = 8
#: For each bar: its label, its side ("sources", "within" or "losses"), and the paths that it sums, with their signs.
HeatBars = list[tuple[str, str, list[tuple[str, int]]]]


def some(names: Sequence[Any], most: int = MOST_CURVES) -> list[Any]:
    """Return all of a few names, and of many an even choice from the first to the last."""
    return [names[k] for k in np.unique(np.linspace(0, len(names) - 1, most).round().astype(int))] if names else []


def by_unit(values: Mapping[str, float], units: Mapping[str, str]) -> list[Axes]:
    """Return bars for named numbers, on a pair of axes for each unit."""
    groups: dict[str, dict[str, float]] = {}
    for name, value in values.items():
        groups.setdefault(units.get(name, ""), {})[name] = value
    found = []
    for k, (unit, group) in enumerate(groups.items()):
        numbers, shown = handy(np.array(list(group.values()), dtype=float), unit)
        quantity = "energy" if unit == "J" else QUANTITIES.get(unit, "value")
        found.append(bars(dict(zip(group, numbers, strict=True)), titled(quantity, shown), k % MOST_CURVES))
    return found


def period_range(model: LinearSystem) -> np.ndarray:
    """Return periods in s that take in an hour, a year, and what the time constants call for."""
    times = model.time_constants[np.isfinite(model.time_constants) & (model.time_constants > 0)]
    return np.geomspace(max(min(times.min(initial=np.inf), 1800), 36), max(60 * times.max(initial=0), 3.6e6), 160)


def frequency_table(model: LinearSystem, input: str, periods: np.ndarray) -> pd.DataFrame:
    """Return each output's amplitude and its phase in degrees, by period in s."""
    H = model.frequency_response(periods)[:, :, model.inputs.index(input)]
    # From the slow end, where the phase is plain; and not where rounding is all that is left.
    phase = np.degrees(np.unwrap(np.angle(H[::-1]), axis=0))[::-1]
    phase[abs(H) <= 1e-7 * abs(H).max()] = np.nan
    columns = [f"{kind} {name}" for kind in ("amplitude", "phase") for name in model.outputs]
    return pd.DataFrame(np.hstack([abs(H), phase]), index=pd.Index(periods, name="period"), columns=columns)


def amplitude_label(outputs: Sequence[str], input: str) -> str:
    """Return the label for the amplitudes of outputs with some units, for each unit of an input."""
    above, below = sorted({unit.replace("°C", "K") for unit in outputs}), input.replace("°C", "K")
    return titled(
        "amplitude",
        " or ".join(f"{unit}/({below})" if "/" in below else f"{unit}/{below}" for unit in above) if below else "",
    )


def bode(table: pd.DataFrame, model: LinearSystem, input: str) -> list[Axes]:
    """Return the amplitudes and phases of a ``frequency_table`` over the period."""
    hours, count = table.index.to_numpy() / 3600, len(model.outputs)
    amplitude = amplitude_label(
        [each.unit for each in parts_of(model).outputs], parts_of(model).net.units.get(input, "")
    )
    amplitudes, phases = (
        [
            Curve(label(name) * (not shift), hours, table.to_numpy()[:, shift + k], colour=k)
            for k, name in enumerate(model.outputs)
        ]
        for shift in (0, count)
    )
    return [
        Axes("period in h", amplitude, amplitudes, "log", True),
        Axes("period in h", "phase in °", phases, "log"),
    ]


def mode_shapes(states: Sequence[str], shapes: np.ndarray, times: np.ndarray) -> list[Axes]:
    """Return the slowest modes' shapes, each scaled to a largest entry of 1."""
    curves = []
    for k, (shape, time) in enumerate(zip(shapes.T[:5], times, strict=False)):
        unit, size = time_unit(min(time, 86400))
        name = rf"$\tau_{k + 1}$ = {time / size:.3g} {unit}".replace("inf h", "∞")
        curves.append(Curve(name, np.arange(len(states)), (shape / shape[abs(shape).argmax()]).real, "marked", k))
    if len(states) > 20:
        return [Axes("number of the node", "share of the mode", curves)]
    return [Axes("", "share of the mode", curves, "names", ticks=tuple(map(label, states)))]


def through_wall(layers: Sequence[Layer], profiles: Mapping[str, tuple[pd.Series, str, int]]) -> Axes:
    """Return temperature profiles, each with its style and colour, over the layers of a wall of numbers."""
    edges = [0.0, *accumulate(100 * layer.thickness for layer in layers)]
    curves = [
        Curve(name, 100 * each.index.to_numpy(), each.to_numpy(), style, k)
        for name, (each, style, k) in profiles.items()
    ]
    bands = [(start, end, layer.name) for start, end, layer in zip(edges, edges[1:], layers, strict=False)]
    return Axes("depth from the inside in cm", "temperature in °C", curves, bands=bands)


def heat_bars(structure: Structure, heats: Mapping[str, float]) -> HeatBars:
    """Return bars for all heat that enters or leaves, and for what moves within if that is little to show.

    Each points the way that its heat goes in the state that ``heats`` are from.
    """
    inside, groups = structure.capacities, dict[tuple[str, str], list[tuple[str, int]]]()
    for detail in ("all", "outer", "summed"):
        groups = {}
        for name, kind, a, b, heat, *_ in heat_paths(structure):
            sign = -1 if kind != "source" and heats[name] < -1e-6 else 1
            a, b = (a, b)[::sign]
            side = "sources" if a not in inside else "within" if b in inside else "losses"
            route = f"{a} → {b}" if detail != "summed" else f"to {b}" if a in inside else f"from {a}"
            text = (
                f"air {route}" if kind == "air" else route if kind == "link" else "all" if detail == "summed" else name
            )
            if heat != 0 and (a in inside or b in inside) and (detail == "all" or side != "within"):
                groups.setdefault((text, side), []).append((name, sign))
        if len(groups) <= 7:
            break
    order = ["sources", "within", "losses"]
    return [(*key, groups[key]) for key in sorted(groups, key=lambda key: order.index(key[1]))]


def heat_axes(found: HeatBars, heats: Mapping[str, float]) -> Axes:
    """Return the ``heat_bars`` of a stationary state. The sources add up to the losses."""
    curves = []
    for side, colour in (("sources", 1), ("within", 5), ("losses", 0)):
        own = {
            x: sum(sign * heats[name] for name, sign in members)
            for x, (_, its, members) in enumerate(found)
            if its == side
        }
        if own:
            curves.append(Curve(side, np.array(list(own)), np.array(list(own.values())), "bars", colour))
    ticks = (label(text).replace("air ", "air\n").replace("into ", "into\n") for text, _, _ in found)
    return Axes("", "heat flow in W", curves, "names", ticks=tuple(ticks))
