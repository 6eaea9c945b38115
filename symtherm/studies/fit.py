"""A network's parameters from measurements.

The parameters p and the start T_0 make Σ (T_measured - T_run(p, T_0))² least, over one free run through all rows.
``least_squares`` has the search and the standard errors.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from symtherm.model import Network, clock_attrs, contents_of, structure_of, with_values
from symtherm.numeric import simulate
from symtherm.numeric.drive import by_name, matched
from symtherm.physics.outdoors import on_time
from symtherm.quantities import (
    ModelError,
    NamedNumbers,
    NumberTable,
    handy_unit,
    listing,
    rounded,
    shown_as_tables,
    unquestioned,
    warn,
    with_unit,
    without_latex,
)
from symtherm.quantities.types import Duration, Names, Values
from symtherm.studies.fit_start import first_readings, held_nodes, states_of, unlikely_starts
from symtherm.studies.least_squares import Estimate, estimate, of_either_sign, starting_values, warn_of

# In K: about what a building's usual power warms it by. That turns errors in W into errors in K.
_TYPICAL_RISE = 10
# In K: a reading this close to a set point counts as on it.
_SENSOR_ERROR = 0.5
# In °C: nothing in a building starts colder.
_COLDEST_START = -50


@shown_as_tables
class Fit:
    """The result of ``fit``.

    ``values`` and ``stderr`` map each unknown to a number in SI, and ``network`` has those values. ``initial`` holds
    the start temperatures, ``rmse`` the root mean square of the ``residuals`` (measured less ``fitted``): of
    the temperatures in K, or in W where only a controller's power was measured.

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
        self._inputs = self._as_inputs(known_inputs, self.measured.index)
        self._constants = [name for name in net.inputs if name not in (*inputs, *start, *contents_of(net).schedules)]
        trial = self._run(self._inputs, dict.fromkeys(states_of(self.network), 20.0), list(self.measured), None)
        if len(trial) != len(self.measured):
            raise ModelError("dt= is for data without times. Leave it out, or give the data's own step.")
        self._scales = _scales(self.measured, self.network.units)
        found, initial = self._search(start, first_readings(pd.DataFrame(_temperatures(net, data))))
        units, meanings = self.network.units, self.network.meanings
        self.values = NamedNumbers({name: found.values[name] for name in start}, units, meanings)
        self.stderr = NamedNumbers({name: found.stderr[name] for name in start}, units, meanings)
        self.initial = NamedNumbers(initial, units, meanings)
        self.network.set(self.values)
        self.fitted = self._run(self._inputs, initial, list(self.measured), None)
        self.measured.index = self.fitted.index
        self.residuals = self.measured - self.fitted
        temperatures = [name for name in self.measured if units[name] == "°C"]
        counted = self.residuals[temperatures or list(self.measured)].to_numpy()
        self.rmse = float(np.sqrt(np.nanmean(counted**2)))
        r = np.nan_to_num(self.residuals.to_numpy()) / self._scales
        self.autocorrelation = float((r[1:] * r[:-1]).sum() / max((r**2).sum(), 1e-300))

    def _search(self, start: dict[str, float], readings: dict[str, float]) -> tuple[Estimate, dict[str, float]]:
        """Return the best parameters, and the start of each mass."""
        free, fixed = self._first_guesses(start, readings)
        found, initial = self._estimate(start, free, fixed)
        hidden = {node: initial[node] for node in free if node not in self.measured}
        if not hidden or not (unlikely := self._unlikely(hidden, initial, found)):
            warn_of(found)
            return found, initial
        others = {node: T for node, T in free.items() if node not in unlikely}
        rested, from_rest = self._estimate(start, others, fixed)
        estimated = ", ".join(f"'{node}' at {initial[node]:.0f} °C" for node in unlikely)
        is_possible = min(hidden.values()) > _COLDEST_START
        if is_possible and np.linalg.norm(found.residuals) < np.linalg.norm(rested.residuals) / 2:
            warn(f"The fit starts {estimated}, far from all other temperatures. Check that this can be so.")
        else:
            warn(
                f"The best fit would start {estimated}, which makes up for something that the model lacks. "
                "It starts at rest instead. Fit a longer stretch, or add what is missing."
            )
            found, initial = rested, from_rest
        warn_of(found)
        return found, initial

    def _first_guesses(
        self, start: dict[str, float], readings: dict[str, float]
    ) -> tuple[dict[str, float], dict[str, float]]:
        """Return the starts that are to be estimated, and those that stay as they were read."""
        net, states = self.network, states_of(self.network)
        if all(name in net.nodes for name in self.measured):
            # Measured starts are estimated too: one noisy reading must not bend the whole run.
            measured = first_readings(self.measured)
            level = float(self.measured.stack().dropna().iloc[0])
            return {node: measured.get(node, level) for node in states}, {}
        at_rest = self._at_rest({}, start)
        # A measured power jumps as soon as a held node starts off its set point, and no search can follow that.
        held = [node for node in held_nodes(net) if node in states]
        free = {node: readings.get(node, at_rest[node]) for node in states if node not in held}
        is_off = {node: abs(readings[node] - at_rest[node]) > _SENSOR_ERROR for node in held if node in readings}
        return free, {node: readings[node] for node in held if is_off.get(node)}

    def _estimate(
        self, start: dict[str, float], free: dict[str, float], fixed: dict[str, float]
    ) -> tuple[Estimate, dict[str, float]]:
        """Estimate the parameters and the ``free`` starts. A mass that is neither free nor ``fixed`` starts at rest."""
        truth = self.measured.to_numpy(float)
        known = np.isfinite(truth)
        # No name of a user's can hold a backtick.
        unknowns = start | {f"`{node}": T for node, T in free.items()}

        def split(values: dict[str, float]) -> tuple[dict[str, float], dict[str, float]]:
            return fixed | {node: values[f"`{node}"] for node in free}, {name: values[name] for name in start}

        def misses(values: dict[str, float]) -> np.ndarray:
            initial, parameters = split(values)
            run = self._run(self._inputs, initial, list(self.measured), parameters)
            return ((truth - run.to_numpy()) / self._scales)[known]

        units = structure_of(self.network).units
        positive = [name for name, value in start.items() if value > 0 and units[name] != "°C"]
        found = estimate(misses, unknowns, positive, list(start), of_either_sign(self.network))
        initial, parameters = split(found.values)
        states = states_of(self.network)
        if len(initial) < len(states):
            initial = self._at_rest(initial, parameters) | initial
        return found, {node: initial[node] for node in states}

    def _at_rest(self, given: dict[str, float], parameters: dict[str, float]) -> dict[str, float]:
        """Return the first temperatures of a run in which the masses that are not ``given`` start at rest."""
        return self._run(self._inputs.iloc[:2], given, self.network.nodes, parameters).iloc[0].to_dict()

    def _unlikely(self, hidden: dict[str, float], initial: dict[str, float], found: Estimate) -> list[str]:
        net = self.network
        parameters = {name: value for name, value in found.values.items() if name in structure_of(net).units}
        others = {node: T for node, T in initial.items() if node not in hidden}
        try:
            from_rest = self._run(self._inputs, others, [*net.nodes, *net.boundaries], parameters)
        except ModelError:
            # A network that loses no heat has no state at rest to compare with.
            return []
        seen = from_rest.drop(columns=[node for node in net.nodes if node not in (*others, *self.measured)])
        return unlikely_starts(hidden, seen, from_rest)

    def predict(self, data: pd.DataFrame) -> pd.DataFrame:
        """Return the fitted network's run under the inputs in ``data``, which follows or includes the fitted rows.

        No measured temperature is used: the run goes on from the fitted start.
        """
        rows, columns = measurements(self.network, data, ())
        inputs = self._as_inputs({k: v for k, v in columns.items() if k not in self.values}, rows.index)
        own = self._inputs.index
        if list(inputs) != list(self._inputs) or not own[0] <= inputs.index[0] <= own[-1] + 2 * (own[-1] - own[-2]):
            raise ModelError("The data must have the same inputs, and start within the fitted rows or just after them.")
        whole = pd.concat([self._inputs[own < inputs.index[0]], inputs])
        return self._run(whole, self.initial, None, None).iloc[-len(inputs) :]

    def _as_inputs(self, columns: Mapping[str, pd.Series], index: pd.Index) -> pd.DataFrame:
        """Return columns as one table, which keeps what a weather file says of their times."""
        table = pd.DataFrame({name: on_time(column, self._hold) for name, column in columns.items()}, index=index)
        for column in columns.values():
            table.attrs |= clock_attrs(column)
        return table

    def _run(
        self, inputs: pd.DataFrame, initial: dict[str, float], outputs: Names | None, values: Values | None
    ) -> pd.DataFrame:
        named = {name: inputs[name] for name in inputs}
        if not named:
            # A constant as a series tells the run its times.
            numbers = self.network.values | dict(values or {})
            named = {name: pd.Series(numbers[name], inputs.index) for name in self.network.inputs if name in numbers}
        with unquestioned():
            return simulate(
                self.network, named, self._dt, None, initial or "stationary", self._hold, outputs=outputs, values=values
            )

    def _tables(self) -> list[NumberTable]:
        units, meanings, rows = self.network.units, self.network.meanings, []
        for name, value in self.values.items():
            worth, unit = handy_unit(value, units.get(name, ""))
            error = f"± {rounded(self.stderr[name] / worth, 2)} {unit.replace('°C', 'K')}"
            rows.append([name, with_unit(value, units.get(name, ""), 4), error, without_latex(meanings.get(name, ""))])
        return [NumberTable(rows, ["", "value", "stderr", ""], self._note())]

    def _note(self) -> str:
        held = f" No column was found for {listing(self._constants)}, taken as constant." if self._constants else ""
        weights = "".join(
            f" In '{name}', {scale:.3g} W count as 1 K."
            for name, scale in zip(self.measured, self._scales, strict=True)
            if scale != 1
        )
        note = (
            f"rmse {self.rmse:.3g} {rmse_unit(self)}.{weights}{held} The standard errors assume independent residuals"
        )
        if self.autocorrelation < 0.5:
            return f"{note}."
        how = f"autocorrelation {self.autocorrelation:.2f}"
        return f"{note}, but these follow each other ({how}): the true errors are larger."


def rmse_unit(found: Fit) -> str:
    """Return the unit of a fit's rmse: K, or W if only powers were measured."""
    units = found.network.units
    return "K" if any(units[name] == "°C" for name in found.measured) else "W"


def _scales(measured: pd.DataFrame, units: Mapping[str, str]) -> np.ndarray:
    """Return what each column's errors are divided by, so that watts do not drown the kelvins beside them."""
    is_power = np.array([units[name] != "°C" for name in measured])
    if is_power.all():
        return np.ones(len(is_power))
    typical = np.sqrt((measured**2).mean().to_numpy(float))
    return np.where(is_power, np.maximum(typical / _TYPICAL_RISE, 1), 1)


def _temperatures(net: Network, data: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the columns of numbers that are nodes, whether they are fitted or not."""
    columns = matched(net, _as_table(data), net.nodes)
    return {name: column for name, column in columns.items() if pd.api.types.is_numeric_dtype(column)}


def _as_table(data: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(data, pd.DataFrame | Mapping):
        raise ModelError(f"The data must be a table, such as read_table gives, not a {type(data).__name__}.")
    return data if isinstance(data, pd.DataFrame) else pd.DataFrame(dict(data))


def measurements(net: Network, data: pd.DataFrame, chosen: Names | None) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
    """Return the columns of ``data`` that are nodes, or those ``chosen``, and the columns that are inputs."""
    table, structure = _as_table(data), structure_of(net)
    names = net.nodes if chosen is None else structure.known_names(chosen)
    if switches := [name for name in names if name in structure.switches]:
        raise ModelError(f"The switch {listing(switches)} only jumps, so no fit can follow it. Name a node.")
    if given := [name for name in names if name not in (*structure.nodes, *structure.powers)]:
        raise ModelError(
            f"{listing(given)} drives the network, so no fit can change it. Name a node, or a controller's power."
        )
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
    has_others = len(matched(net, table, (*structure.nodes, *structure.powers, *structure.switches))) < len(
        table.columns
    )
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

    Columns are matched to inputs and nodes by name; ``measured`` picks among the nodes, whose columns may have gaps,
    or names a controller's power.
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
