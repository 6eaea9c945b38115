"""A run through time. ``linear/run.py`` and ``switched/run.py`` state the equations and the methods."""

from functools import lru_cache

import numpy as np
import pandas as pd

from symtherm.model import Network, Output, Structure, check_above_zero
from symtherm.numeric.drive import Run, check_steps, check_unheated, clocks_of, integral_outputs, remember
from symtherm.numeric.linear import METHODS, Groups, linear_run
from symtherm.numeric.switched import switched_run
from symtherm.quantities import ZERO_CELSIUS, ModelError, one_of
from symtherm.quantities.types import Duration, Inputs, Names, Quantity, Values


def run_table(
    run: Run, outputs: tuple[Output, ...] | None, mean: bool, method: str = "exact", lag: Groups | None = None
) -> np.ndarray:
    """Return the outputs at each time of the timeline, or their means over the step after it."""
    check_steps(len(run.drive.timeline.times), len(outputs or run.structure.nodes))
    if run.is_linear:
        if run.cut_off:
            check_unheated(run.cut_off, linear_run(run, run.structure.outputs(run.cut_off), False, "exact", None))
        return linear_run(run, outputs, mean, method, lag)
    if method != "exact" or lag is not None:
        raise ModelError(
            "method= and lag= are for linear networks with constant coefficients. "
            "This one has a switching controller, a rule or a changing coefficient: leave them out."
        )
    outputs = outputs or run.structure.outputs(None)
    return switched_run(run, (), outputs)[1] if mean else switched_run(run, outputs, ())[0]


@lru_cache(maxsize=64)
def _header(structure: Structure, outputs: tuple[Output, ...] | None) -> tuple[pd.Index, dict[str, str]]:
    reported = outputs or structure.outputs(None)
    return pd.Index([each.name for each in reported]), {each.name: each.unit for each in reported if each.unit != "°C"}


def as_frame(run: Run, outputs: tuple[Output, ...] | None, y: np.ndarray, mean: bool, exact: bool) -> pd.DataFrame:
    """Return the first columns of y as the table of a run."""
    columns, units = _header(run.structure, outputs)
    frame = run.drive.timeline.frame(y[:, : len(columns)], columns.view(), mean)
    frame.attrs = {"title": run.net.title, "units": dict(units), "mean": mean}
    frame.attrs |= clocks_of(frame.index, run.drive.timeline.zone)
    if exact and y.size and y.min() < -ZERO_CELSIUS:
        check_above_zero({name: frame[name].min() for name in columns if name not in units})
    return frame


def simulate(
    net: Network,
    inputs: Inputs = None,
    dt: Duration | None = None,
    duration: Duration | None = None,
    initial: Quantity | Values = "stationary",
    hold: str = "step",
    mean: bool = False,
    outputs: Names | None = None,
    *,
    values: Values | None = None,
    method: str = "exact",
    lag: Groups | None = None,
) -> pd.DataFrame:
    """Return a run as a table: a column for each node in °C, controlled power in W and switch; a row for each time.

    inputs
        By name: a number, an array (with ``dt``), a Series, or a function of the time in s. Or a DataFrame,
        whose columns are matched by name and by ``net.bind``. A parameter may change too; it is held between samples.
    dt, duration
        In s, or text such as "1 h". The index is the inputs' dates if they have them, else seconds.
    initial
        "stationary", "periodic" (the run is one period), a temperature, or a mapping; nodes left out start at rest.
        With a row of an earlier run, such as ``run.iloc[-1]``, controllers and switches go on as they were.
    hold
        "step" keeps each input until its next sample, "linear" joins the samples. Both are stepped exactly.
    mean
        If true, row k is the mean from time k to the next, not the value at time k.
    outputs
        Nodes, inputs, and heat flows in W: a link's name, "a->b" or "air a->b". Or a sum, as "(T_r + T_w)/2".
    method, lag
        To compare in class: "explicit", "implicit" or "crank-nicolson"; and groups of nodes that see
        each other one step late.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> simulate(room, {"Q_h": 0}, dt="10 h", duration="20 h", initial=20)["T_r"].round(2).tolist()
    [20.0, 7.36, 2.71]
    """
    one_of("method", method, METHODS)
    run = Run(net, inputs, dt, duration, initial, hold, bool(mean), values)
    chosen = None if outputs is None else run.structure.outputs(outputs)
    kept = () if mean or lag is not None else integral_outputs(run.structure)
    y = run_table(run, (*run.structure.outputs(outputs), *kept) if kept else chosen, bool(mean), method, lag)
    frame = as_frame(run, chosen, y, bool(mean), method == "exact")
    if kept:
        last = run.drive.timeline.reported(y[:, frame.shape[1] :], False)[-1]
        remember(frame, {each.name: x for each, x in zip(kept, last.tolist(), strict=True)})
    return frame


def instants_and_means(
    net: Network,
    inputs: Inputs,
    outputs: Names,
    values: Values,
    dt: Duration | None,
    duration: Duration | None,
    initial: Quantity | Values,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return what ``simulate`` gives without and with ``mean``, from one run where that would be slow."""
    run = Run(net, inputs, dt, duration, initial, "step", True, values)
    chosen = run.structure.outputs(outputs)
    if run.is_linear:
        instants, means = (run_table(run, chosen, mean) for mean in (False, True))
    else:
        instants, means = switched_run(run, chosen, chosen)
    return as_frame(run, chosen, instants, False, True), as_frame(run, chosen, means, True, True)
