"""One verb that plots whatever the toolkit returns: it chooses the chart."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import Network, structure_of
from symtherm.numeric import Cycle, Energy, LinearSystem, System, narrowed, parts_of, stationary_state
from symtherm.numeric.linear import Stepper, symmetric_modes
from symtherm.physics import Wall
from symtherm.present.diagram import diagram, watts
from symtherm.present.figure import DRAWING, Figure, label, literal
from symtherm.present.plots.balance_plot import monthly_balance
from symtherm.present.plots.chart_model import Axes, Chart, along_time
from symtherm.present.plots.network_charts import (
    bode,
    by_unit,
    frequency_table,
    heat_axes,
    heat_bars,
    mode_shapes,
    period_range,
    some,
    through_wall,
)
from symtherm.present.plots.run_displays import DISPLAYS, displayed
from symtherm.present.plots.study_plots import ranked, study
from symtherm.present.plots.to_matplotlib import draw
from symtherm.quantities import ModelError, listing, one_of, rounded, several
from symtherm.quantities.types import Names
from symtherm.studies import Fit, rmse_unit
from symtherm.studies.questions import Response, course_of
from symtherm.symbolic.results import Eigen, OfTransfer, Result, Sensitivity, Stationary, StepResponse, working_of

_MOST_COLUMNS = 200


def plot(
    result: object,
    outputs: Names | None = None,
    *,
    kind: str | None = None,
    input: str | None = None,
    title: str | None = None,
) -> Figure:
    """Return a labelled matplotlib figure of a result. It shows itself in a notebook, and has ``save`` and ``show``.

    result
        A run, cycle, table or Series; {name: run} to compare several; a sweep, sensitivity, fit or energy summary;
        a stationary solution, response, step response, transfer function or ``eigen``; a system, a wall or a network.
    outputs
        The columns to show.
    kind, input
        For a run "days" (each day's range), "carpet" or "duration". For a sweep "curves" or "map".
        For a system "bode", "step" or "modes", from ``input``.

    >>> import symtherm as st
    >>> figure = plot(st.simulate(st.examples.room(), duration="2 d", initial=5))
    >>> figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()
    ('time in h', 'temperature in °C')
    """
    if isinstance(result, Network):
        return diagram(result)
    result = result.at() if isinstance(result, Cycle) else result
    result = course_of(result) if isinstance(result, Response) else result
    heading = literal(_title(result) if title is None else title)
    with DRAWING:
        if isinstance(result, Sensitivity):
            return ranked({name: float(each) for name, each in result.evaluate().items()}, heading)
        if isinstance(result, pd.DataFrame) and result.attrs.get("swept"):
            one_of("kind", kind or "map", ["curves", "map"])
            measures = [name for name in result if name not in (*result.attrs["swept"], "error")]
            return study(result, _chosen(measures, outputs or measures[:4]), kind, heading)
        if isinstance(result, Energy) and result.months is not None and len(result.months) > 2:
            figure = monthly_balance(result.months[_chosen(result.months, outputs)])
            usual = ": ".join(filter(None, [result.months.attrs["title"], "heat balance by month"]))
            figure.axes[0].set_title(heading or literal(usual), fontsize=11)
            return figure
        subject, axes = _axes(result, outputs, kind, input)
        return draw(Chart(": ".join(filter(None, [heading, subject if title is None else ""])), axes))[0]


def _title(result: object) -> str:
    if isinstance(result, Result):
        return working_of(result).net.title
    return (
        parts_of(result).net.title
        if isinstance(result, LinearSystem)
        else getattr(result, "attrs", {}).get("title", "")
    )


def _axes(result: object, outputs: Names | None, kind: str | None, input: str | None) -> tuple[str, list[Axes]]:
    if isinstance(result, OfTransfer | StepResponse | Eigen):
        origin = working_of(result)
        model = System(origin.net, origin.structure, origin.output, origin.net.values)
        usual = "modes" if isinstance(result, Eigen) else "step" if isinstance(result, StepResponse) else "bode"
        return _of_system(model, None, kind or usual, origin.input or input)
    if isinstance(result, LinearSystem):
        return _of_system(result, outputs, kind or "bode", input)
    if kind is not None and input is None and isinstance(result, pd.DataFrame | pd.Series):
        one_of("kind", kind, [name for name in DISPLAYS if name != "week"])
        table = _table(result, outputs)
        table = table.iloc[:, :3] if kind == "carpet" and outputs is None else table
        return "", displayed(table, _units(table), kind)
    if kind is not None or input is not None:
        raise ModelError("kind= and input= are for a run, a sweep or a system. Leave them out here.")
    if isinstance(result, Stationary):
        (net, structure, *_), numbers = working_of(result), result.evaluate()
        is_whole = structure.units == structure_of(net).units
        state = stationary_state(net, result.given, net.values) if is_whole else net.values | numbers
        if is_whole and outputs is None and not set(numbers) - set(structure.units):
            known = {name: float(value) for name, value in state.items()}
            temperatures = {name: known[name] for name in (*net.boundaries, *net.nodes)}
            paths = heat_bars(structure, flows := watts(structure, known))
            return "", by_unit(temperatures, net.units) + [heat_axes(paths, flows)] * bool(paths)
        names = _chosen(state, outputs or [name for name in (*result.given, *numbers, *net.links) if name in state])
        return "", by_unit({name: float(state[name]) for name in names}, net.units | dict.fromkeys(net.links, "W"))
    if isinstance(result, Energy):
        heats = {"heating": result.heating, "cooling": -result.cooling, "gains": result.gains}
        heats |= {name: -loss for name, loss in result.losses.items()} | {"from storage": -result.stored}
        heats = dict(result.parts) if {"walls", "windows"} & set(result.parts) else heats
        return "Heat gained and lost", by_unit(heats, dict.fromkeys(heats, "J"))
    if isinstance(result, Wall):
        profiles = {f"{hour} h": (result.profile(3600 * hour), "line", k) for k, hour in enumerate((3, 9, 15, 21))}
        return "20 °C inside; outside from 0 °C at 3 h to 20 °C at 15 h", [through_wall(result.layers, profiles)]
    if isinstance(result, Fit):
        title = f"Fit, rmse {rounded(result.rmse, 2)} {rmse_unit(result)}"
        return title, _of_fit(result, _chosen(result.measured, outputs))
    if isinstance(result, Mapping) and result:
        return "", _compared(result, outputs)
    table = _table(result, outputs)
    return "", along_time(table, _units(table))


def _of_system(model: LinearSystem, outputs: Names | None, kind: str, input: str | None) -> tuple[str, list[Axes]]:
    one_of("kind", kind, ["bode", "step", "modes"])
    net, dynamics, _ = parts_of(model)
    if kind == "modes":
        if not model.states:
            raise ModelError("No node has a capacity, so there are no modes.")
        values, shapes = symmetric_modes(dynamics)[:2] if dynamics.symmetric else np.linalg.eig(model.A)
        return "mode shapes", mode_shapes(model.states, shapes[:, np.argsort(-values.real)], model.time_constants)
    input = input or next(iter(model.inputs), "")
    one_of("input", input, model.inputs)
    model = narrowed(model, [input], _chosen(model.outputs, outputs or some(model.outputs)))
    if kind == "bode":
        return f"response to {label(input)}", bode(frequency_table(model, input, period_range(model)), model, input)
    times = model.time_constants[np.isfinite(model.time_constants)]
    h = 5 * (abs(times).max() if len(times) else 17280) / 500
    y = Stepper(parts_of(model).model).outputs(np.zeros(len(model.states)), np.ones((501, 1)), float(h), False)
    table = pd.DataFrame(y, index=pd.Index(np.arange(501) * h, name="t"), columns=model.outputs)
    units = {each.name: each.unit.replace("°C", "K") for each in parts_of(model).outputs}
    return f"{label(input)} rises by 1 {net.units.get(input, '').replace('°C', 'K')}", along_time(table, units)


def _of_fit(fit: Fit, names: list[str]) -> list[Axes]:
    """Return the readings with the fitted run, and below them the residuals: for temperatures, then for powers."""
    powers = [name for name in names if fit.network.units[name] == "W"]
    temperatures = [name for name in names if name not in powers]
    axes = []
    for group, unit, difference in ((temperatures, "°C", "K"), (powers, "W", "W")):
        if not group:
            continue
        curves: dict[str, pd.Series] = {}
        curve_styles: dict[str, tuple[str, int]] = {}
        residuals: dict[str, pd.Series] = {}
        residual_styles: dict[str, tuple[str, int]] = {}
        for name in group:
            colour = 2 * names.index(name)
            curves |= {f"{name} measured": fit.measured[name], f"{name} fitted": fit.fitted[name]}
            curve_styles |= {f"{name} measured": ("dots", colour), f"{name} fitted": ("line", colour + 1)}
            residuals[f"{name} residual"] = fit.residuals[name]
            residual_styles[f"{name} residual"] = ("line", colour + 1)
        (upper,) = along_time(pd.DataFrame(curves), dict.fromkeys(curves, unit), curve_styles)
        (lower,) = along_time(pd.DataFrame(residuals), dict.fromkeys(residuals, difference), residual_styles)
        lower.ylabel = f"measured − fitted in {difference}"
        axes += [upper, lower]
    return axes


def _compared(runs: Mapping[Any, Any], outputs: Names | None) -> list[Axes]:
    """Return several runs on the same axes. They may have different times."""
    tables = {
        str(key): _table(each, outputs if isinstance(each, pd.DataFrame | Cycle) else None)
        for key, each in runs.items()
    }
    if len({table.index.dtype.kind in "iuf" or table.index.dtype.kind for table in tables.values()}) > 1:
        raise ModelError("The runs have times of different kinds. All need dates, or all seconds.")
    ends = pd.concat([table.iloc[[0, -1], :0] for table in tables.values()]).index.sort_values()[[0, -1]]
    merged: dict[str, Axes] = {}
    count = 0
    for key, table in tables.items():
        names = {name: key if table.shape[1] == 1 else f"{key}: {name}" for name in table}
        # Of two runs that agree, the first must still show.
        style = "steps" if table.attrs.get("mean") else "dashed" if count and len(tables) == 2 else "line"
        styles = {new: (style, count + k) for k, new in enumerate(names.values())}
        units, count = {names[name]: unit for name, unit in _units(table).items() if name in names}, count + len(names)
        # All get the same first and last time, and so the same unit of time.
        whole = table.rename(columns=names).reindex(table.index.union(ends.unique())).rename_axis(ends.name)
        for axes in along_time(whole, units, styles):
            if merged.setdefault(axes.ylabel, axes) is not axes:
                merged[axes.ylabel].curves += axes.curves
    return list(merged.values())


def _table(result: object, outputs: Names | None) -> pd.DataFrame:
    result = result.at() if isinstance(result, Cycle) else result
    if isinstance(result, pd.Series):
        result = result.to_frame("value" if result.name is None else result.name)
    if not isinstance(result, pd.DataFrame):
        raise ModelError(f"A {type(result).__name__} cannot be plotted. Give a run, a sweep, a cycle or a closed form.")
    table = result.rename(columns=str)
    if isinstance(table.index, pd.DatetimeIndex) and table.index.tz is not None and len(table):
        # On the clock of the first row, so that dates with and without a zone can share the axes.
        table = table.tz_convert(datetime.timezone(table.index[0].utcoffset())).tz_localize(None)
    table = table[_chosen(table.select_dtypes("number").columns, outputs)]
    if table.empty or table.index.dtype.kind not in "iufmM":
        raise ModelError("The table has no numbers along times to plot.")
    return table[some(list(table), _MOST_COLUMNS)]


def _units(table: pd.DataFrame) -> dict[str, str]:
    """Return the columns' units. A run lists all but °C; elsewhere only a name like T_r is taken for °C."""
    stated = table.attrs.get("units", {})
    is_run = "title" in table.attrs
    return {name: stated.get(name, "°C" if is_run or name.startswith(("T", "θ", "temp")) else "") for name in table}


def _chosen(known: Iterable[str], outputs: Names | None) -> list[str]:
    names = list(known)
    chosen = names if outputs is None else several(outputs)
    for name in chosen:
        one_of("An output", name, names)
    if not chosen:
        raise ModelError(
            f"There is nothing to plot. {'Choose from ' + listing(names) if names else 'It has no numbers'}."
        )
    return chosen
