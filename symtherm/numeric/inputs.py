"""The inputs of a run, from whatever the user has, on one grid of times."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import ModelError, listing, skeleton, warn
from ..model.network import Network
from ..model.structure import ONE
from ..model.symbols import find_name
from ..model.units import DIMENSIONS, ZERO_CELSIUS, seconds
from ..symbolic.result import number_array
from .timeline import Timeline, check_steps, timeline_of


@dataclass
class Drive:
    """What acts on a network through a run."""

    timeline: Timeline
    #: Each symbol that stays constant, in SI.
    values: dict[str, float]
    #: Each symbol that changes, at every time of the timeline.
    series: dict[str, np.ndarray]
    #: Those of the series that run linearly from one time to the next.
    ramps: list[str]
    #: The time of each ramp's last sample.
    last_samples: dict[str, float]

    def table(self, names: list[str]) -> np.ndarray:
        """Return a row for each time: the named inputs, then the rise of each ramp up to the next time."""
        w = np.empty((len(names) + len(self.ramps), len(self.timeline.times)))
        for k, name in enumerate(names):
            w[k] = self.series[name] if name in self.series else 1.0 if name == ONE else self.values[name]
        for k, name in enumerate(self.ramps, len(names)):
            w[k] = np.diff(self.series[name], append=self.series[name][-1])
        return w.T

    def close(self, name: str, cycle: int) -> None:
        """Let a ramp run from its last sample back to its first, where a period of ``cycle`` steps ends after it."""
        times, last = self.timeline.times, self.last_samples[name]
        if last < times[cycle]:
            samples = self.series[name]
            self.series[name] = np.where(
                times > last, np.interp(times, [last, times[cycle]], samples[[-1, 0]]), samples
            )


def by_name(net: Network, inputs: Any, quiet: bool = False) -> dict[str, Any]:
    """Return a mapping's entries, or a table's columns, under the names of the network's symbols."""
    structure = net._structure
    if isinstance(inputs, pd.Series) and inputs.name is not None:
        inputs = inputs.to_frame()
    if isinstance(inputs, pd.DataFrame):
        return _columns(net, inputs, quiet)
    if inputs is not None and not isinstance(inputs, Mapping):
        raise ModelError(
            f"Give the inputs by name, as in {{'T_u': …}}, or as a DataFrame; not a {type(inputs).__name__}."
        )
    named = {structure.known_name(key): value for key, value in (inputs or {}).items()}
    for name in named:
        if name in structure.capacities or name in structure.powers:
            raise ModelError(f"'{name}' is a result, not an input. The inputs are {listing(structure.inputs)}.")
    return named


def gather(
    net: Network, named: Mapping[str, Any], values: Any, dt: Any, duration: Any, hold: str, closing: bool
) -> Drive:
    """Return the drive of a run. If ``closing``, the last sample lasts for one more step."""
    varying = {name: given for name, given in named.items() if callable(given) or np.ndim(given) > 0}
    fixed = {name: given for name, given in named.items() if name not in varying}
    numbers = net._merged(values) | (net._given(fixed) if fixed else {})
    overridden = {*named, *map(net._structure.known_name, values or ())}
    plans = {name: plan for name, plan in net._schedules.items() if name not in overridden}
    sampled = {name: given for name, given in varying.items() if not callable(given)}
    step, span = (None if time is None else seconds(time, what) for time, what in ((dt, "dt"), (duration, "duration")))
    timeline, own_times = timeline_of(sampled, step, span, closing, plans.values())
    series = {name: checked(net, name, given) for name, given in sampled.items()}
    for name, times in own_times.items():
        series[name] = timeline.resampled(times, series[name], hold)
    for name, function in varying.items():
        if callable(function):
            rows = timeline.row_times
            series[name] = timeline.resampled(rows, checked(net, name, sample(function, rows, name)), hold)
    ramps = [name for name in series if hold == "linear"]
    series |= {name: timeline.scheduled(plan) for name, plan in plans.items()}
    ends = {name: own_times.get(name, timeline.times)[-1] for name in ramps}
    return Drive(timeline, {name: value for name, value in numbers.items() if name not in series}, series, ramps, ends)


def sample(function: Callable[..., Any], times: np.ndarray, name: str) -> Any:
    """Return a function of the time in s at each of ``times``; all at once if it can do that."""
    check_steps(len(times))
    try:
        result = function(times.copy())
        # A function made for one time may take an array and still mean something else by it.
        if np.shape(result) == times.shape:
            return result
    except (TypeError, ValueError, IndexError, AttributeError):
        pass
    try:
        return [function(time) for time in times.tolist()]
    except TypeError as error:
        raise ModelError(f"The function for '{name}' must take one time in seconds, but: {error}.") from None


def checked(net: Network, name: str, given: Any) -> np.ndarray:
    """Return the samples of one symbol in SI, refusing gaps and impossible values."""
    unit = net._structure.units[name]
    if isinstance(given, pd.Series):
        numeric = pd.api.types.is_numeric_dtype(given.dtype)
        raw: Any = given.to_numpy(float, na_value=np.nan) if numeric else given.where(given.notna(), None).tolist()
    else:
        raw = np.ma.filled(given.astype(float), np.nan) if isinstance(given, np.ma.MaskedArray) else given
    if isinstance(raw, list | tuple) and any(item is None or item != item for item in raw if np.ndim(item) == 0):
        raw = [np.nan if item is None or item != item else 0.0 for item in raw]
    array = number_array(raw, unit, f"A value of '{name}'")
    if array.ndim != 1:
        raise ModelError(f"The input '{name}' must be one column of values, but its shape is {array.shape}.")
    low, high = array.min(), array.max()
    if not -np.inf < low <= high < np.inf:
        gaps = np.flatnonzero(~np.isfinite(array))
        where = given.index[gaps[0]] if isinstance(given, pd.Series) else f"position {gaps[0]}"
        raise ModelError(
            f"The input '{name}' has a gap at {where} ({len(gaps)} missing in all). "
            "Fill it first, for example with .interpolate() or read_table(…, fill='linear')."
        )
    if low < (-ZERO_CELSIUS if unit == "°C" else 0) and unit != "W":
        net._given({name: low})
    return array


def matched(net: Network, table: pd.DataFrame, names: Iterable[str]) -> dict[str, pd.Series]:
    """Return the column for each of ``names`` that has one: by name, by ``bind``, or by either in another case."""
    labels = {str(label): label for label in table.columns}
    if len(labels) < len(table.columns):
        raise ModelError(f"The table has two columns called {listing(table.columns[table.columns.duplicated()])}.")
    symbols, units, found = net._structure.units, table.attrs.get("units", {}), {}
    cases = Counter(name.casefold() for name in symbols)
    loose = {label.casefold(): label for label in labels if label not in symbols and cases[label.casefold()] < 2}
    for name in names:
        bound = net._columns.get(name, name)
        label = find_name(name, labels) or find_name(bound, labels)
        # t and T, or a and A, are different things in any physics.
        label = label or next(
            (loose[each.casefold()] for each in (name, bound) if len(each) > 1 and each.casefold() in loose), None
        )
        if label is not None:
            found[name] = table[labels[label]]
            if units.get(label) in DIMENSIONS and name not in net._structure.powers:
                net._given({name: f"1 {units[label]}"})
    return found


def _columns(net: Network, table: pd.DataFrame, quiet: bool) -> dict[str, Any]:
    """Return the columns that bear an input's or a parameter's name, or that one is bound to."""
    structure, labels = net._structure, [str(label) for label in table.columns]
    found = matched(net, table, (*structure.inputs, *structure.parameters))
    used = {str(column.name) for column in found.values()}
    spare = {skeleton(label): label for label in labels if label not in used and label not in structure.units}
    for name in structure.inputs:
        near = spare.get(skeleton(name)) or spare.get(skeleton(net._columns.get(name, name)))
        if near and name not in found:
            raise ModelError(
                f"The table has a column '{near}'. Did you mean the input '{name}'? Rename it, or bind it."
            )
    if not found:
        raise ModelError(
            f"No column of the table ({listing(labels)}) is an input ({listing(structure.inputs)}). "
            "Rename the columns, or say which feeds which with net.bind(input='column')."
        )
    for name, column in net._columns.items():
        if name not in found and not quiet:
            warn(f"The table has no column '{column}', so '{name}' keeps its own value.")
    return found
