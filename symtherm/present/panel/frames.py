"""What a view hands to the panel."""

import html
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from symtherm.present.math import with_subscripts
from symtherm.present.plots import Chart
from symtherm.quantities import with_unit

#: Each view's name, and what the panel's menu calls it.
VIEWS = {
    "stationary": "stationary state",
    "diagram": "live diagram",
    "step": "step response",
    "day": "daily cycle",
    "run": "run",
    "frequency": "frequency response",
    "time constants": "time constants",
    "profile": "temperature profile",
}

#: A name, a value in SI, and its unit; or "clock" for a time of day.
Reading = tuple[str, float, str]


class Choice(NamedTuple):
    """What the panel's menus are set to."""

    view: str
    input: str = ""
    #: For a run: how it is shown, which week of it, and the temperature above which hours are counted.
    display: str = "whole"
    week: int = 1
    limit: float = 26.0


class Frame(NamedTuple):
    """A chart, the numbers behind it, and a few of them to stand beside it."""

    chart: Chart
    data: pd.DataFrame
    readings: list[Reading]
    #: A stationary state with the heat on every path; a run's means; a step's time constants.
    state: dict[str, float] = {}
    means: pd.DataFrame | None = None
    times: np.ndarray = np.empty(0)


def _stated(value: float, unit: str) -> str:
    if unit != "clock":
        return with_unit(value, unit).replace("-", "−")
    hours, minutes = divmod(round(value / 60), 60)
    return f"{hours % 24}:{minutes:02}" + f" of day {hours // 24 + 1}" * bool(value > 86400)


def readings_html(readings: Iterable[Reading]) -> str:
    """Return readings as text with bold numbers."""
    return " &emsp; ".join(
        f'<span style="white-space: nowrap">{with_subscripts(name)}{"" if name.endswith(" at") else " ="} '
        f"<b>{html.escape(_stated(value, unit))}</b></span>"
        for name, value, unit in readings
    )
