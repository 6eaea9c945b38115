"""The times of a run: the rows to report, and between them every instant at which an input changes."""

import datetime
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import DAY, WEEK, Schedule
from symtherm.numeric.drive.local_clock import local_zone
from symtherm.quantities import ModelError, listing, warn

MAX_STEPS = 20_000_000
MAX_VALUES = 250_000_000

# Times closer than this, in s, are the same time.
_SAME = 5e-7
_TICKS = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}


@dataclass(frozen=True, eq=False)
class Timeline:
    """Times in s from the start of a run."""

    times: np.ndarray
    #: The labels of the rows to report. There may be one row more, the end of the last interval.
    index: pd.Index
    #: Where among ``times`` the rows are; None if they are all of them.
    rows: np.ndarray | None = None
    #: The length of every step, if that is known to be the same.
    even: float | None = None
    #: The zone of the clock on the wall, if that is not the index's own.
    zone: datetime.tzinfo | None = None

    @property
    def row_times(self) -> np.ndarray:
        return self.times if self.rows is None else self.times[self.rows]

    @property
    def time_of_day(self) -> float:
        """The seconds from midnight to the start; without dates, the first label."""
        start = float(self._clock(np.zeros(1))[0])
        return start % DAY if isinstance(self.index[0], pd.Timestamp) else start

    @cached_property
    def steps(self) -> float | np.ndarray:
        """The length of the steps if they are even, else that of the step after each time."""
        if self.even is not None:
            return self.even
        lengths = np.diff(self.times)
        if lengths.max() - lengths.min() <= 1e-15 * self.times[-1] * 4:
            return float(self.times[-1] / len(lengths))
        return np.append(lengths, lengths[-1])

    def resampled(self, times: np.ndarray, samples: np.ndarray, hold: str) -> np.ndarray:
        """Return samples at this timeline's times, held or joined by straight lines. The last one stays."""
        if times is self.times:
            return samples
        if hold == "linear":
            return np.interp(self.times, times, samples)
        return samples[np.searchsorted(times, self.times + _SAME, side="right") - 1]

    def scheduled(self, plan: Schedule) -> np.ndarray:
        """Return a schedule's value at each time."""
        clock = self._clock(self.times) + _SAME
        if plan.is_dated:
            times, values = self._changes(plan)
            return values[np.searchsorted(times, clock, side="right") - 1]
        return np.array(plan.values)[np.searchsorted(plan.times, clock % WEEK, side="right") - 1]

    def switches(self, plans: Collection[Schedule]) -> np.ndarray:
        """Return the times at which some schedules switch."""
        within = np.unique([time for plan in plans if not plan.is_dated for time in plan.times])
        weeks = np.arange(-1, self.times[-1] / WEEK + 2) * WEEK
        check_steps(len(weeks) * len(within))
        start = self._clock(np.zeros(1))[0]
        weekly = (weeks[:, None] + within).ravel() - start % WEEK
        dated = [self._changes(plan)[0] - start for plan in plans if plan.is_dated]
        wanted = np.concatenate([weekly, *dated])
        # Summer time moves the clock against the seconds that pass.
        shift = (self._clock(wanted) - start - wanted + WEEK / 2) % WEEK - WEEK / 2
        moved = wanted - shift
        return np.union1d(moved, moved + ((wanted + start - self._clock(moved) + WEEK / 2) % WEEK - WEEK / 2))

    def month_starts(self) -> np.ndarray:
        """Return the times at which the months of the index begin; none if it has no dates."""
        if not isinstance(self.index, pd.DatetimeIndex):
            return np.empty(0)
        first = self.index[0]
        last = first + pd.Timedelta(seconds=self.times[-1])
        months = pd.period_range(first.tz_localize(None), last.tz_localize(None), freq="M").to_timestamp()
        # In a few countries, summer time has begun or ended at midnight.
        starts = months.tz_localize(first.tz, ambiguous=np.ones(len(months), bool), nonexistent="shift_forward")
        return (starts - first).total_seconds().to_numpy()

    def refined(self, extra: np.ndarray) -> "Timeline":
        """Return the timeline with more times between its rows."""
        extra = np.unique(extra[(extra > 0) & (extra < self.times[-1])])
        after = np.searchsorted(self.times, extra)
        extra = extra[np.minimum(self.times[after] - extra, extra - self.times[after - 1]) > _SAME]
        if not len(extra):
            return self
        times = np.union1d(self.times, extra)
        return replace(self, times=times, rows=np.searchsorted(times, self.row_times), even=None)

    def reported(self, y: np.ndarray, mean: bool) -> np.ndarray:
        """Return the rows to report, from the values at each time or from the means over each step."""
        if self.rows is not None and mean:
            sums = np.add.reduceat(y[: len(self.times) - 1] * np.diff(self.times)[:, None], self.rows[:-1])
            y = sums / np.diff(self.row_times)[:, None]
        elif self.rows is not None:
            y = y[self.rows]
        return y[: min(len(self.index), len(self.row_times) - mean)]

    def frame(self, y: np.ndarray, columns: pd.Index, mean: bool) -> pd.DataFrame:
        """Return the ``reported`` rows as a table."""
        y = self.reported(y, mean)
        index = self.index if len(y) == len(self.index) else self.index[: len(y)]
        return pd.DataFrame(y, index=index, columns=columns, copy=False)

    def _changes(self, plan: Schedule) -> tuple[np.ndarray, np.ndarray]:
        """Return when on the ``_clock`` a schedule with dates changes during the run, and its value from then."""
        check_steps(self.times[-1] / DAY * len(plan.entries))
        start, end = self._clock(self.times[[0, -1]])
        monday = self._monday().date() if isinstance(self.index[0], pd.Timestamp) else None
        # When summer time ends, the clock goes back to before the start, or has been past the end.
        return plan.changes(start - DAY, end + DAY, monday)

    def _monday(self) -> pd.Timestamp:
        """Return the midnight on the wall with which the first week of a run with dates begins."""
        first = self.index[0] if self.zone is None else self.index[0].tz_convert(self.zone)
        return first.tz_localize(None).normalize() - pd.Timedelta(days=first.day_of_week)

    def _clock(self, times: np.ndarray) -> np.ndarray:
        """Return what the clock on the wall shows, in s from a Monday at 0:00. Without dates that is 1 January."""
        first = self.index[0]
        if not isinstance(first, pd.Timestamp):
            return times + (first.total_seconds() if isinstance(first, pd.Timedelta) else first)
        if self.zone is not None:
            first = first.tz_convert(self.zone)
        wall = (first + pd.to_timedelta(np.round(times * 1e6), unit="us")).tz_localize(None)
        return (wall - self._monday()).total_seconds().to_numpy()


def timeline_of(
    sampled: Mapping[str, Any],
    dt: float | None,
    duration: float | None,
    closing: bool,
    plans: Collection[Schedule],
) -> tuple[Timeline, dict[str, np.ndarray]]:
    """Return a run's timeline, and the times of each input's own samples."""
    for name, given in sampled.items():
        if len(given) == 0:
            raise ModelError(f"The input '{name}' is empty.")
    indexes = {name: given.index for name, given in sampled.items() if has_times(given)}
    lengths = {name: len(given) for name, given in sampled.items() if name not in indexes}
    if indexes:
        base, own = _from_indexes(indexes)
        lengths = {**{name: len(base.times) for name in list(indexes)[:1]}, **lengths}
    elif lengths and dt is None:
        raise ModelError(f"The input {listing(lengths)} has no times. Give the step, as in dt='1 h', or a time index.")
    elif lengths and dt is not None:
        base, own = _even(max(lengths.values()) - 1, dt), {}
    elif duration is None:
        raise ModelError("No input says how long the run is. Give a time series, or duration='2 d' and dt='1 h'.")
    else:
        base, own = _spanning(duration, dt or _round_step(duration)), {}
    if len(set(lengths.values())) > 1:
        raise ModelError(
            "The inputs have unequal lengths: " + ", ".join(f"'{k}' {n}" for k, n in lengths.items()) + "."
        )
    own |= {name: base.times for name in sampled if name not in own}
    timeline = _reported(base, dt, duration, closing) if sampled else base
    if len(timeline.times) < 2:
        raise ModelError("A run needs at least two times. Give longer inputs.")
    if (zone := local_zone(sampled.values(), bool(plans))) is not None:
        timeline = replace(timeline, zone=zone)
    return (timeline.refined(timeline.switches(plans)) if plans else timeline), own


def elapsed(index: pd.Index, name: str, origin: pd.Timestamp | pd.Timedelta | float | None = None) -> np.ndarray:
    """Return the seconds from ``origin``, by default the first label, to each label of an index."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index.hasnans:
        raise ModelError(f"A time of '{name}' is missing. Drop that row.")
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        ticks = index.asi8
        times = (ticks - ticks[0]) / _TICKS[index.unit]
        times += 0 if origin is None else (index[0] - origin).total_seconds()
    elif pd.api.types.is_numeric_dtype(index.dtype):
        times = index.to_numpy(float) - (index[0] if origin is None else origin)
    else:
        raise ModelError(f"The index of '{name}' holds neither dates nor seconds. Convert it with pandas.to_datetime.")
    if not (index.is_monotonic_increasing and index.is_unique):
        k = np.flatnonzero(np.diff(times) <= 0)[0]
        raise ModelError(f"The times of '{name}' must rise, but {index[k + 1]} follows {index[k]}. Sort them.")
    return times


def check_steps(steps: float, columns: int = 1) -> None:
    """Refuse a run that would not fit in memory."""
    if steps > MAX_STEPS or steps * columns > MAX_VALUES:
        raise ModelError(
            f"The run has {steps:,.0f} steps of {columns} value(s). The limits are {MAX_STEPS:,} steps and "
            f"{MAX_VALUES:,} values. Use a longer dt, a shorter duration or fewer outputs."
        )


def has_times(given: object) -> bool:
    """Tell a Series with times from one that pandas has merely numbered."""
    if not isinstance(given, pd.Series):
        return False
    index = given.index
    return not (pd.api.types.is_integer_dtype(index.dtype) and (np.diff(index) == 1).all() and index.name != "t")


def _even(count: int, dt: float) -> Timeline:
    check_steps(count)
    times = np.arange(count + 1.0) * dt
    return Timeline(times, pd.Index(times, name="t", copy=False), even=dt)


def _spanning(duration: float, dt: float) -> Timeline:
    """Return steps of dt, the last one shorter if that is what it takes to end on time."""
    check_steps(duration / dt)
    count = math.ceil(duration / dt - 1e-9)
    if math.isclose(count * dt, duration, rel_tol=1e-12):
        return _even(count, dt)
    times = np.append(np.arange(count) * dt, duration)
    return Timeline(times, pd.Index(times, name="t"))


def _round_step(duration: float) -> float:
    steps = (3600, 600, 60, 10, 1)
    return next((float(step) for step in steps if duration >= 100 * step), duration / 100)


def _from_indexes(indexes: Mapping[str, pd.Index]) -> tuple[Timeline, dict[str, np.ndarray]]:
    """Return all times at which any input has a sample. Each must cover the run, give or take its last step."""
    (leader, index), *others = indexes.items()
    index = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    if all(other is index or other.equals(index) for _, other in others):
        check_steps(len(index))
        return Timeline(elapsed(index, leader), index), {}
    kinds = {
        name: (each.dtype.kind in "iuf" or each.dtype.kind, getattr(each, "tz", None) is None)
        for name, each in indexes.items()
    }
    if len(set(kinds.values())) > 1:
        raise ModelError(
            f"The times of {listing(indexes)} are of different kinds: all need dates alike, or all seconds."
        )
    own = {name: elapsed(each, name, index[0]) for name, each in indexes.items()}
    times = np.unique(np.concatenate(list(own.values())))
    for name, each in own.items():
        last_step = each[-1] - each[-2] if len(each) > 1 else 0
        if each[0] > times[0] or each[-1] + last_step < times[-1]:
            raise ModelError(
                f"The input '{name}' runs from {indexes[name][0]} to {indexes[name][-1]}, and the others are longer. "
                "Inputs of unequal lengths cannot drive one run: cut them to the same span."
            )
    return Timeline(times, _labels(index, times)), own


def _reported(base: Timeline, dt: float | None, duration: float | None, closing: bool) -> Timeline:
    """Return the timeline of some samples with the rows that ``dt`` and ``duration`` ask for."""
    times = base.times
    last_step = times[-1] - times[-2] if len(times) > 1 else dt or 0
    reach = times[-1] + last_step
    if duration is not None and duration > reach + _SAME:
        raise ModelError(f"The inputs cover {reach:g} s, but the duration is {duration:g} s. Give longer inputs.")
    end = duration or (reach if closing else times[-1])
    own_step = dt is None or len(times) == 1 or (isinstance(base.steps, float) and math.isclose(base.steps, dt))
    if own_step and end == times[-1]:
        return base
    if own_step and duration is None:
        return replace(base, times=np.append(times, reach))
    rows = np.append(times[times < end - _SAME], end) if dt is None or own_step else _spanning(end, dt).times
    return Timeline(rows, _labels(base.index, rows)).refined(times)


def _labels(like: pd.Index, times: np.ndarray) -> pd.Index:
    if isinstance(like, pd.DatetimeIndex | pd.TimedeltaIndex):
        return (like[0] + pd.to_timedelta(np.round(times * 1e6), unit="us")).rename(like.name)
    return pd.Index(like[0] + times, name=like.name)


def cycle_steps(timeline: Timeline, series: Collection[np.ndarray], closed: bool, mean: bool) -> int:
    """Return how many steps make one period. Unless ``closed``, the timeline ends one step after the last sample."""
    if closed:
        return len(timeline.times) - 1
    last = len(timeline.times) - 2 if timeline.rows is None else int(timeline.rows[-2])
    whole_days = [k and abs((timeline.times[k] + _SAME) % DAY) < 2 * _SAME for k in (last, len(timeline.times) - 1)]
    # A mean belongs to a step, so with means each sample has one.
    repeats = not mean and last > 0 and all(np.isclose(each[0], each[last]) for each in series)
    if repeats and not any(whole_days) and any(np.ptp(each) for each in series):
        warn(
            f"The last sample equals the first, so it is taken to end a period of {timeline.times[last]:g} s. "
            f"If it lasts for a step of its own, give duration={timeline.times[-1]:g}.",
        )
    return last if not whole_days[1] and (whole_days[0] or repeats) else len(timeline.times) - 1
