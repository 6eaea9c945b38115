"""What a plot shows, apart from how it is drawn, so that a slider can change the one and keep the other."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from symtherm.present.figure import label, literal

#: What an axis in each unit measures.
QUANTITIES = {"°C": "temperature", "K": "temperature change", "W": "heat flow", "W/m²": "irradiance", "s": "time"}

_MOST_POINTS = 2400


class Curve(NamedTuple):
    """``style`` is "line", "steps", "dashed", "dots", "ticks", "marked" or "bars"; or one of these three.

    A "band" has two rows of y, a "carpet" a row for each hour of the day, and "rules" mark times without any.
    """

    name: str
    x: np.ndarray
    y: np.ndarray
    style: str = "line"
    colour: int = 0
    #: "start" or "pin" for a curve that is kept from earlier values.
    ghost: str = ""


@dataclass
class Axes:
    """One pair of axes. ``scale`` is that of x: "linear", "log", "dates", "hours", or "names" with ``ticks``.

    In its labels, and in the names of its curves, marks and levels, mathematics stands between dollars.
    """

    xlabel: str
    ylabel: str
    curves: list[Curve]
    scale: str = "linear"
    ylog: bool = False
    ticks: tuple[str, ...] = ()
    #: Shaded stretches of x, each with its start, end and name.
    bands: list[tuple[float, float, str]] = field(default_factory=list)
    #: Dashed lines, each with its name: upright ones at some x, and level ones at some y.
    marks: list[tuple[float, str]] = field(default_factory=list)
    levels: list[tuple[float, str]] = field(default_factory=list)


class Chart(NamedTuple):
    title: str
    axes: list[Axes]


def titled(name: str, unit: str) -> str:
    """Return an axis's label."""
    return f"{name} in {literal(unit)}" if unit else name


def time_unit(seconds: float) -> tuple[str, float]:
    """Return the unit that suits a span of time, and its seconds."""
    return next((each for each in (("d", 86400.0), ("h", 3600.0), ("min", 60.0)) if seconds > 4 * each[1]), ("s", 1.0))


def handy(numbers: np.ndarray, unit: str) -> tuple[np.ndarray, str]:
    """Return times in hours and energies in kWh, as a reader thinks of them."""
    largest = abs(numbers[np.isfinite(numbers)]).max(initial=0)
    if unit == "s" and largest > 3600:
        return numbers / 3600, "h"
    if unit == "J":
        return numbers / 3.6e6, "kWh"
    return (numbers / 1e6, "MJ/K") if unit == "J/K" and largest > 1e6 else (numbers, unit)


def along_time(
    table: pd.DataFrame, units: dict[str, str], styles: dict[str, tuple[str, int]] | None = None
) -> list[Axes]:
    """Return a pair of axes for each unit among the columns of a run. A column with no unit is in °C."""
    index, scale = table.index, "linear"
    if isinstance(index, pd.DatetimeIndex):
        x, xlabel, scale = index.tz_localize(None).to_numpy("M8[ms]").astype(float) / 86_400_000, "date", "dates"
    elif isinstance(index, pd.TimedeltaIndex) or index.name == "t":
        x = (index.total_seconds() if isinstance(index, pd.TimedeltaIndex) else index).to_numpy(float)
        unit, size = time_unit(x[-1] - x[0])
        x, xlabel, scale = x / size, f"time in {unit}", "hours" if unit == "h" else "linear"
    else:
        x, xlabel = index.to_numpy(float), label(index.name or "row")
    groups: dict[str, list[Curve]] = {}
    numbers = table.to_numpy(float)
    for k, name in enumerate(table.columns):
        style, colour = (styles or {}).get(name, ("steps" if table.attrs.get("mean") else "line", k))
        points = x, numbers[:, k]
        if style == "steps" and len(x) > 1:
            # The last mean holds for one more step.
            points = np.append(x, 2 * x[-1] - x[-2]), np.append(numbers[:, k], numbers[-1, k])
        groups.setdefault(units.get(name, "°C"), []).append(Curve(label(name), *_thinned(*points), style, colour))
    return [Axes(xlabel, titled(QUANTITIES.get(unit, "value"), unit), curves, scale) for unit, curves in groups.items()]


def bars(values: Mapping[str, float], ylabel: str, colour: int = 0, ylog: bool = False) -> Axes:
    """Return a bar for each name."""
    curve = Curve("", np.arange(len(values)), np.array(list(values.values()), dtype=float), "bars", colour)
    return Axes("", ylabel, [curve], "names", ylog, tuple(map(label, values)))


def _thinned(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return no more points than a picture can show: the lowest and the highest of each stretch."""
    if len(x) <= _MOST_POINTS:
        return x, y
    width = -(-2 * len(x) // _MOST_POINTS)
    rows = np.pad(y, (0, -len(y) % width), "edge").reshape(-1, width)
    extremes = (
        np.sort(np.column_stack([rows.argmin(axis=1), rows.argmax(axis=1)])) + width * np.arange(len(rows))[:, None]
    )
    keep = np.concatenate([[0], extremes.ravel().clip(max=len(x) - 1), [len(x) - 1]])
    return x[keep], y[keep]
