"""Ways to see a long run, in which all its hours side by side are only a smear."""

import numpy as np
import pandas as pd

from symtherm.present.figure import label
from symtherm.present.plots.chart_model import QUANTITIES, Axes, Curve, along_time, titled
from symtherm.quantities import ModelError

#: Each display, and what a menu calls it.
DISPLAYS = {
    "whole": "whole run",
    "week": "one week",
    "days": "daily ranges",
    "carpet": "carpet",
    "duration": "duration curve",
}

_MOST_HOURS = 30 * 8784


def clock(index: pd.Index) -> np.ndarray:
    """Return a run's times in s: since 1970 on the clock of its first row, or as they are."""
    if isinstance(index, pd.DatetimeIndex):
        first = (index[0].tz_localize(None) - pd.Timestamp(0)).total_seconds()
        return first + (index - index[0]).total_seconds().to_numpy()
    return (index.total_seconds() if isinstance(index, pd.TimedeltaIndex) else index).to_numpy(float)


def edges(table: pd.DataFrame) -> np.ndarray:
    """Return the times between which the rows hold. The last lasts as long as the one before."""
    t = clock(table.index)
    return np.append(t, 2 * t[-1] - t[-2] if len(t) > 1 else t[-1] + 3600)


def displays_for(table: pd.DataFrame) -> list[str]:
    """Return the displays that a run is long enough for, the most telling first."""
    days = np.ptp(edges(table)) / 86400
    if not 3 <= days <= _MOST_HOURS / 24:
        return ["whole"]
    return (
        ["days", "week", "carpet", "duration", "whole"]
        if days > 31
        else ["whole", *["week"] * int(days > 8), "days", "carpet", "duration"]
    )


def weeks_in(table: pd.DataFrame) -> int:
    """Return how many weeks there are to choose from. A last one of under two days is left out."""
    return max(1, int(np.ptp(edges(table)) / 604800 + 0.7))


def by_day(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return the days' numbers, and the hourly means by (column, day, hour). Hours outside the run are nan."""
    t = edges(table)
    if np.ptp(t) > 3600 * _MOST_HOURS or np.ptp(t) < 7200:
        raise ModelError("This display is for runs from two hours to thirty years long.")
    days = np.arange(t[0] // 86400, np.ceil(t[-1] / 86400))
    hours = (86400 * days[0] + 3600 * np.arange(24 * len(days) + 1)).clip(t[0], t[-1])
    sums = np.vstack([np.zeros(table.shape[1]), np.cumsum(table.to_numpy(float) * np.diff(t)[:, None], axis=0)])
    lengths = np.where(np.diff(hours) > 1, np.diff(hours), np.nan)
    return days, np.array([np.diff(np.interp(hours, t, each)) / lengths for each in sums.T]).reshape(-1, len(days), 24)


def displayed(table: pd.DataFrame, units: dict[str, str], display: str, week: int = 1) -> list[Axes]:
    """Return a run as one of the ``DISPLAYS``. Weeks count from the run's start."""
    if display in ("whole", "week"):
        t = clock(table.index)
        shown = abs(t - t[0] - (week - 0.5) * 604800) <= 302400
        return along_time(table[shown] if display == "week" and shown.sum() > 1 else table, units)
    (days, hourly), is_dated = by_day(table), isinstance(table.index, pd.DatetimeIndex)
    xlabel, scale = ("date", "dates") if is_dated else ("time in d", "linear")
    found: dict[str, Axes] = {}
    for k, (name, means) in enumerate(zip(table.columns, hourly, strict=True)):
        unit = units.get(name, "°C")
        ylabel = titled(QUANTITIES.get(unit, "value"), unit)
        if display == "carpet":
            curve = Curve("", np.append(days, days[-1] + 1), means.T, "carpet", int(unit == "°C"))
            found[name] = Axes(xlabel, titled(label(name), unit), [curve], scale)
        elif display == "days":
            curve = Curve(
                label(name), days + 0.5, np.array([np.fmin.reduce(means, 1), np.fmax.reduce(means, 1)]), "band", k
            )
            found.setdefault(unit, Axes(xlabel, ylabel, [], scale)).curves.append(curve)
        else:
            falling = np.sort(means[np.isfinite(means)])[::-1]
            kept = np.unique(
                np.r_[:50, np.linspace(0, len(falling) - 1, 300), -50 + len(falling) : len(falling)]
                .astype(int)
                .clip(0, len(falling) - 1)
            )
            curve = Curve(label(name), kept + 0.5, falling[kept], "line", k)
            found.setdefault(unit, Axes("hours in which it is higher", ylabel, [])).curves.append(curve)
    return list(found.values())
