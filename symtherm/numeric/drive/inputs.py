"""The inputs of a run, from whatever the user has, on one grid of times."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import ONE, Network, contents_of, structure_of
from symtherm.numeric.drive.fourier import Fourier
from symtherm.numeric.drive.timeline import Timeline, check_steps, timeline_of
from symtherm.physics.outdoors import on_time
from symtherm.quantities import ZERO_CELSIUS, ModelError, seconds
from symtherm.quantities.types import Duration, Series, Values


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
    #: The ramps as they would be if each sample were held. That differs at the times between samples.
    held: dict[str, np.ndarray]

    def hold_all_but(self, names: Collection[str]) -> None:
        """Let only some of the ramps run linearly, and hold the others from sample to sample."""
        self.series |= {name: samples for name, samples in self.held.items() if name not in names}
        self.ramps = [name for name in self.ramps if name in names]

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


def gather(
    net: Network,
    named: Mapping[str, Any],
    values: Values | None,
    dt: Duration | None,
    duration: Duration | None,
    hold: str,
    closing: bool,
    by_month: bool = False,
) -> Drive:
    """Return the drive of a run. If ``closing``, the last sample lasts for one more step."""
    varying = {name: given for name, given in named.items() if is_function(given) or np.ndim(given) > 0}
    fixed = {name: given for name, given in named.items() if name not in varying}
    numbers = contents_of(net).merged(values) | (contents_of(net).in_si(fixed) if fixed else {})
    overridden = {*named, *structure_of(net).known_names(values or ())}
    plans = {name: plan for name, plan in contents_of(net).schedules.items() if name not in overridden}
    sampled = {name: on_time(given, hold) for name, given in varying.items() if not is_function(given)}
    step, span = (None if time is None else seconds(time, what) for time, what in ((dt, "dt"), (duration, "duration")))
    timeline, own_times = timeline_of(sampled, step, span, closing, plans.values())
    if by_month:
        timeline = timeline.refined(timeline.month_starts())
    series = {name: checked_series(net, name, given) for name, given in sampled.items()}
    sample_times = dict(own_times)
    for name, function in varying.items():
        if is_function(function):
            rows = timeline.row_times
            samples = (
                function.at(rows + timeline.time_of_day)
                if isinstance(function, Fourier)
                else sample(function, rows, name)
            )
            series[name] = checked_series(net, name, samples)
            sample_times[name] = rows
    ramps = [name for name in series if hold == "linear"]
    held = {
        name: timeline.resampled(sample_times[name], series[name], "step") for name in ramps if name in sample_times
    }
    for name, times in sample_times.items():
        series[name] = timeline.resampled(times, series[name], hold)
    series |= {name: timeline.scheduled(plan) for name, plan in plans.items()}
    ends = {name: own_times.get(name, timeline.times)[-1] for name in ramps}
    constants = {name: value for name, value in numbers.items() if name not in series}
    return Drive(timeline, constants, series, ramps, ends, held)


def is_function(given: object) -> bool:
    """Tell whether an input has a value at any time."""
    return callable(given) or isinstance(given, Fourier)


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


def checked_series(net: Network, name: str, given: Series) -> np.ndarray:
    """Return the samples of one symbol in SI, refusing gaps and impossible values."""
    unit = structure_of(net).units[name]
    if isinstance(given, pd.Series):
        numeric = pd.api.types.is_numeric_dtype(given.dtype)
        raw: Any = given.to_numpy(float, na_value=np.nan) if numeric else given.where(given.notna(), None).tolist()
    else:
        raw = np.ma.filled(given.astype(float), np.nan) if isinstance(given, np.ma.MaskedArray) else given
    if isinstance(raw, list | tuple) and any(item is None or item != item for item in raw if np.ndim(item) == 0):
        raw = [np.nan if item is None or item != item else 0.0 for item in raw]
    array = contents_of(net).array_in_si(name, raw)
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
        contents_of(net).in_si({name: low})
    return array
