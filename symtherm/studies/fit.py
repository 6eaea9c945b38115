"""A network's parameters from measurements.

The parameters p and the start T_0 make Σ (T_measured - T_run(p, T_0))² least, over one free run through all rows.
``least_squares`` has the search and the standard errors.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from symtherm.model import Network, contents_of, structure_of, with_values
from symtherm.numeric import simulate
from symtherm.numeric.drive import by_name, matched
from symtherm.quantities import (
    ModelError,
    NamedNumbers,
    NumberTable,
    handy_unit,
    listing,
    rounded,
    shown_as_tables,
    unquestioned,
    with_unit,
)
from symtherm.quantities.types import Duration, Names, Values
from symtherm.studies.least_squares import estimate, of_either_sign, starting_values


@shown_as_tables
class Fit:
    """The result of ``fit``.

    ``values`` and ``stderr`` map each unknown to a number in SI, and ``network`` has those values. ``initial`` holds
    the start temperatures, ``rmse`` the root mean square of the ``residuals`` (measured less ``fitted``) in K.

    The standard errors assume that the model is right and that the residuals are independent and equally scattered.
    Where their ``autocorrelation`` from one row to the next is high, the true errors are several times larger.
    """

    def __init__(
        self,
        net: Network,
        data: pd.DataFrame,
        unknown: Names | Values,
        measured: Names | None,
        dt: Duration | None,
        hold: str,
    ) -> None:
        start = starting_values(net, unknown)
        self.network, self._dt, self._hold = net.copy(), dt, hold
        self.network.set(start)
        self.measured, inputs = measurements(net, data, measured)
        if both := [name for name in start if name in inputs and inputs[name].nunique() > 1]:
            raise ModelError(f"{listing(both)} is unknown, but the data have a column for it. Leave it out of one.")
        known_inputs = {name: column for name, column in inputs.items() if name not in start}
        self._inputs = pd.DataFrame(known_inputs, index=self.measured.index)
        self._constants = [name for name in net.inputs if name not in (*inputs, *start, *contents_of(net).schedules)]
        columns, truth = list(self.measured), self.measured.to_numpy(float)
        known = np.isfinite(truth)
        level = float(truth[known][0])
        first = self.measured.bfill().iloc[0]
        # Measured starts are estimated too: one noisy reading must not bend the whole run.
        initial = {f"`{node}": float(first.get(node, level)) for node in states_of(self.network)}

        def run(values: dict[str, float]) -> pd.DataFrame:
            begin = {name[1:]: values[name] for name in initial}
            with unquestioned():
                return self._run(self._inputs, begin, columns, {name: values[name] for name in start})

        if len(run(start | initial)) != len(truth):
            raise ModelError("dt= is for data without times. Leave it out, or give the data's own step.")
        positive = [name for name, value in start.items() if value > 0 and structure_of(net).units[name] != "°C"]

        def misses(values: dict[str, float]) -> np.ndarray:
            return (truth - run(values).to_numpy())[known]

        found = estimate(misses, start | initial, positive, list(start), of_either_sign(net))
        units, meanings = self.network.units, self.network.meanings
        self.values = NamedNumbers({name: found.values[name] for name in start}, units, meanings)
        self.stderr = NamedNumbers({name: found.stderr[name] for name in start}, units, meanings)
        self.initial = NamedNumbers({name[1:]: found.values[name] for name in initial}, units, meanings)
        self.rmse = float(np.sqrt(np.mean(found.residuals**2)))
        self.fitted = run(found.values)
        self.measured.index = self.fitted.index
        self.residuals = self.measured - self.fitted
        r = np.nan_to_num(self.residuals.to_numpy())
        self.autocorrelation = float((r[1:] * r[:-1]).sum() / max((r**2).sum(), 1e-300))
        self.network.set(self.values)

    def predict(self, data: pd.DataFrame) -> pd.DataFrame:
        """Return the fitted network's run under the inputs in ``data``, which follows or includes the fitted rows.

        No measured temperature is used: the run goes on from the fitted start.
        """
        rows, columns = measurements(self.network, data, ())
        inputs = pd.DataFrame({k: v for k, v in columns.items() if k not in self.values}, index=rows.index)
        own = self._inputs.index
        if list(inputs) != list(self._inputs) or not own[0] <= inputs.index[0] <= own[-1] + 2 * (own[-1] - own[-2]):
            raise ModelError("The data must have the same inputs, and start within the fitted rows or just after them.")
        whole = pd.concat([self._inputs[own < inputs.index[0]], inputs])
        with unquestioned():
            return self._run(whole, self.initial, None, None).iloc[-len(inputs) :]

    def _run(
        self, inputs: pd.DataFrame, initial: dict[str, float], outputs: Names | None, values: Values | None
    ) -> pd.DataFrame:
        named = {name: inputs[name] for name in inputs}
        if not named:
            # A constant as a series tells the run its times.
            numbers = self.network.values | dict(values or {})
            named = {name: pd.Series(numbers[name], inputs.index) for name in self.network.inputs if name in numbers}
        return simulate(
            self.network, named, self._dt, None, initial or "stationary", self._hold, outputs=outputs, values=values
        )

    def _tables(self) -> list[NumberTable]:
        units, meanings, rows = self.network.units, self.network.meanings, []
        for name, value in self.values.items():
            worth, unit = handy_unit(value, units.get(name, ""))
            error = f"± {rounded(self.stderr[name] / worth, 2)} {unit.replace('°C', 'K')}"
            rows.append([name, with_unit(value, units.get(name, ""), 4), error, meanings.get(name, "")])
        return [NumberTable(rows, ["", "value", "stderr", ""], self._note())]

    def _note(self) -> str:
        held = f" No column was found for {listing(self._constants)}, taken as constant." if self._constants else ""
        note = f"rmse {self.rmse:.3g} K.{held} The standard errors assume independent residuals"
        if self.autocorrelation < 0.5:
            return f"{note}."
        how = f"autocorrelation {self.autocorrelation:.2f}"
        return f"{note}, but these follow each other ({how}): the true errors are larger."


def states_of(net: Network) -> list[str]:
    """Return the nodes that have mass at the network's values."""
    rule = {net.symbol(name): value for name, value in net.values.items() if value == 0}
    return [node for node, C in structure_of(net).capacities.items() if C.xreplace(rule) != 0]


def measurements(net: Network, data: pd.DataFrame, chosen: Names | None) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
    """Return the columns of ``data`` that are nodes, or those ``chosen``, and the columns that are inputs."""
    if not isinstance(data, pd.DataFrame | Mapping):
        raise ModelError(f"The data must be a table, such as read_table gives, not a {type(data).__name__}.")
    table = data if isinstance(data, pd.DataFrame) else pd.DataFrame(dict(data))
    names = net.nodes if chosen is None else structure_of(net).known_names(chosen)
    found = matched(net, table, names)
    missing = [name for name in names if name not in found]
    if (chosen is None and not found) or (chosen is not None and missing):
        raise ModelError(
            f"No column of the data ({listing(table.columns)}) is named like {listing(missing)}. Rename it."
        )
    for name, column in found.items():
        if not pd.api.types.is_numeric_dtype(column) or column.isna().all():
            raise ModelError(f"The column for '{name}' holds no numbers.")
    # Temperatures alone are a cooling curve: all inputs keep their defaults.
    has_others = len(matched(net, table, net.nodes)) < len(table.columns)
    return pd.DataFrame(found, index=table.index), by_name(net, table, quiet=True) if has_others else {}


def fit(
    net: Network,
    data: pd.DataFrame,
    unknown: Names | Values,
    *,
    measured: Names | None = None,
    dt: Duration | None = None,
    hold: str = "step",
    values: Values | None = None,
) -> Fit:
    """Estimate parameters and the start temperatures by least squares, from a table of inputs and temperatures.

    Columns are matched to inputs and nodes by name; ``measured`` picks among the nodes, whose columns may have gaps.
    ``unknown`` lists parameters, which start from their defaults, or maps them to starting values. Conductances and
    capacities stay positive; what stands only in sources, such as an offset, may take either sign.
    A warning names parameters that the data cannot tell apart.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> data = st.simulate(room, {"Q_h": [0, 3000] * 12}, dt="6 h", outputs=["T_r", "Q_h"])
    >>> {name: round(value) for name, value in fit(room, data, {"L": 300, "C": 1e6}).values.items()}
    {'L': 100, 'C': 3600000}
    """
    net = with_values(net, values)
    return Fit(net, data, unknown, measured, dt, hold)
