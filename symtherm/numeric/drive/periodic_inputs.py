"""The inputs of a cycle, each as the coefficients c in u = Re Σ c[n] exp(i n ω t)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import DAY, WEEK, YEAR, Network, Schedule, checked_network, contents_of, require, structure_of
from symtherm.numeric.drive.column_matching import by_name
from symtherm.numeric.drive.fourier import (
    MAX_HARMONICS,
    Fourier,
    checked_harmonics,
    complex_coefficients,
    through_corners,
)
from symtherm.numeric.drive.inputs import checked_series, is_function, sample
from symtherm.numeric.drive.local_clock import local_zone
from symtherm.numeric.drive.timeline import elapsed, has_times
from symtherm.physics.outdoors import on_time
from symtherm.quantities import ModelError, seconds
from symtherm.quantities.types import Duration, Inputs, Values
from symtherm.symbolic import linear

_FUNCTION_SAMPLES = 1440
_SCHEDULE_HARMONICS = 1000


def _first_midnight(inputs: list[Any]) -> pd.Timestamp | None:
    """Return the place's midnight from which times count, so that a peak reads as a time of day."""
    dated = [each for each in inputs if has_times(each) and isinstance(each.index, pd.DatetimeIndex) and len(each)]
    if not dated:
        return None
    first = dated[0].index[0]
    zone = local_zone(dated, any(isinstance(each, Schedule) for each in inputs)) if first.tz else None
    return first.normalize() if zone is None else first.tz_convert(zone).normalize().tz_convert(first.tz)


class PeriodicInputs:
    """What acts on a linear ``structure`` through one ``period``; what stays constant is in ``values``."""

    def __init__(
        self, net: Network, inputs: Inputs, period: Duration, harmonics: int | None, values: Values | None
    ) -> None:
        self.period = seconds(period, "The period")
        self._harmonics = None if harmonics is None else checked_harmonics(harmonics)
        self._net = checked_network(net)
        named = by_name(net, inputs, values=values)
        overridden = {*named, *structure_of(net).known_names(values or ())}
        named |= {name: plan for name, plan in contents_of(net).schedules.items() if name not in overridden}
        self.origin = _first_midnight(list(named.values()))
        varying = {k: v for k, v in named.items() if isinstance(v, Schedule) or is_function(v) or np.ndim(v) > 0}
        numbers = contents_of(net).merged(values) | contents_of(net).in_si(
            {k: v for k, v in named.items() if k not in varying}
        )
        structure = structure_of(net).with_inputs(varying)
        try:
            structure = linear(structure)
            if changing := [name for name in varying if name not in structure.inputs]:
                raise ModelError(f"The parameter '{changing[0]}' changes in time, so sines do not stay sines.")
        except ModelError as error:
            reason = str(error).split(", so")[0]
            raise ModelError(f"{reason}. For its cycle, use simulate(…, initial='periodic').") from None
        require(structure.inputs, numbers | varying)
        self.structure, self.values, self._varying = structure, numbers, varying

    def table(self, names: Sequence[str]) -> np.ndarray:
        """Return the coefficients of some inputs, by (harmonic, input)."""
        series = [
            self._coefficients(name, self._varying[name]) if name in self._varying else [self.values.get(name, 1.0)]
            for name in names
        ]
        u = np.zeros((max(map(len, series), default=1), len(series)), dtype=complex)
        for k, each in enumerate(series):
            u[: len(each), k] = each
        return u

    def _coefficients(self, name: str, given: Any) -> np.ndarray:
        count = self._harmonics
        if isinstance(given, Fourier):
            return self._of_fourier(name, given)[: None if count is None else count + 1]
        if isinstance(given, Schedule) and given.is_dated:
            return self._of_dated_schedule(name, given)
        if isinstance(given, Schedule):
            c = self._of_schedule(name, given)
            since_monday = 0 if self.origin is None else self.origin.day_of_week * DAY
            return c * np.exp(2j * np.pi * np.arange(len(c)) * since_monday / self.period)
        if callable(given):
            size = max(_FUNCTION_SAMPLES, 2 * (count or 0) + 2, min(round(self.period / 3600), 2 * MAX_HARMONICS))
            given = sample(given, np.arange(size) * self.period / size, name)
        if len(given) == 0:
            raise ModelError(f"The input '{name}' is empty.")
        values = checked_series(self._net, name, on_time(given, "linear"))
        try:
            if has_times(given):
                return self._of_series(name, given.index, values)
            return complex_coefficients(Fourier.from_samples(values, count))
        except ModelError as error:
            raise ModelError(f"The input '{name}': {error}") from None

    def _of_fourier(self, name: str, given: Fourier) -> np.ndarray:
        """Return a series' coefficients. One that names no period of its own takes that of the cycle."""
        c, repeats = complex_coefficients(given), 1 if given.period == DAY else self.period / given.period
        if abs(repeats - round(repeats)) > 1e-9 * repeats:
            raise ModelError(
                f"The wave of '{name}' lasts {given.period / 3600:g} h. Give a period= that holds it whole."
            )
        spread = np.zeros(checked_harmonics(given.harmonics * round(repeats)) + 1, dtype=complex)
        spread[:: round(repeats)] = c
        return spread

    def _of_series(self, name: str, index: pd.Index, values: np.ndarray) -> np.ndarray:
        zero = self.origin if isinstance(index, pd.DatetimeIndex) else pd.Timedelta(0) if index.dtype.kind == "m" else 0
        turns = elapsed(index, name, zero) / self.period
        if np.isclose(turns[-1] - turns[0], 1, rtol=1e-9):
            turns, values = turns[:-1], values[:-1]
        widths = np.diff(turns, append=turns[0] + 1)
        if not 0 < widths[-1] < 1.5 * widths[:-1].max(initial=0 if len(widths) > 1 else 1):
            span = (turns[-1] - turns[0]) * self.period
            raise ModelError(f"it covers {span / 3600:g} h, but the period is {self.period / 3600:g} h. Give period=.")
        if not np.allclose(widths, widths[0], rtol=1e-6, atol=0):
            return through_corners(turns, values, self._harmonics or min(8 * len(turns), 1000), "linear")
        c = complex_coefficients(Fourier.from_samples(values, self._harmonics))
        return c * np.exp(-2j * np.pi * np.arange(len(c)) * turns[0])

    def _of_dated_schedule(self, name: str, plan: Schedule) -> np.ndarray:
        if not plan.repeats_after(self.period):
            advice = "Give period='1 a'" if plan.repeats_after(YEAR) else "Use simulate(…, initial='periodic')"
            raise ModelError(
                f"The schedule of '{name}' has dates, and this cycle cannot follow them. "
                f"{advice}, or give it one value, as in values={{'{name}': …}}."
            )
        # The origin is a midnight of the place, but shown on the inputs' clock, which may be up to half a day off.
        first_day = None if self.origin is None else self.origin.tz_localize(None).round("D").date()
        times, values = plan.changes(0, YEAR - 1, first_day)
        return through_corners(times / YEAR, values, self._harmonics or _SCHEDULE_HARMONICS, "step")

    def _of_schedule(self, name: str, plan: Schedule) -> np.ndarray:
        times, values = np.array(plan.times), np.array(plan.values)
        shifted = values[np.searchsorted(times, (times + self.period) % WEEK, side="right") - 1]
        if self.period % 86400 or (shifted != values).any() or not np.isin((times + self.period) % WEEK, times).all():
            raise ModelError(f"The schedule of '{name}' does not repeat with this period. Give period='7 d'.")
        weeks = np.arange(np.ceil(self.period / WEEK))
        turns = (weeks[:, None] * WEEK + times).ravel() / self.period
        values = np.tile(values, len(weeks))[turns < 1]
        return through_corners(turns[turns < 1], values, self._harmonics or _SCHEDULE_HARMONICS, "step")
