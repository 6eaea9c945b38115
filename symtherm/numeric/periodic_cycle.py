"""The cycle that a network settles into under periodic inputs, with no warm-up.

For u = Re Σ u_n exp(i n ω t), each harmonic solves (i n ω C + M) x_n = G u_n by itself. That is exact for the series;
the only error lies in the harmonics that an input's series leaves out.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from symtherm.model import DAY, WEEK, Network, contents_of
from symtherm.numeric.drive import PeriodicInputs, check_steps, seconds_from_midnight, waves
from symtherm.numeric.linear import response
from symtherm.numeric.linear_system import System, parts_of
from symtherm.quantities import NamedNumbers, NumberTable, number_array, rounded, shown_as_tables, warn, with_unit
from symtherm.quantities.dates import dates_in, seconds_since
from symtherm.quantities.types import Duration, Inputs, Names, Times, Values


@shown_as_tables
class Cycle:
    """One period of each output. ``entry``, ``mean``, ``amplitude`` and ``peak`` map its name to a number."""

    def __init__(self, system: System, drive: PeriodicInputs) -> None:
        u = drive.table(system.inputs)
        self._system, self._names, self._origin = parts_of(system), system.outputs, drive.origin
        schedules = contents_of(self._system.net).schedules
        self._is_scheduled = any(name not in drive.values for name in schedules)
        self._is_dated = any(plan.is_dated for name, plan in schedules.items() if name not in drive.values)
        #: In s.
        self.period = drive.period
        omega = 2 * np.pi / self.period * np.arange(len(u))
        self._y = response(self._system.model, omega, u[:, :, None])[:, :, 0]

    @property
    def entry(self) -> dict[str, float]:
        """The values at time zero. A run that starts from them is on the cycle at once."""
        return self._named(self._y.real.sum(axis=0))

    @property
    def mean(self) -> dict[str, float]:
        """The mean over a period."""
        return self._named(self._y[0].real)

    @property
    def amplitude(self) -> dict[str, float]:
        """Half the distance from the lowest value to the highest."""
        return self._named((self._highest[1] + _summit(-self._y)[1]) / 2, lambda unit: unit.replace("°C", "K"))

    @property
    def peak(self) -> dict[str, float]:
        """The time of the highest value, in s from the start of the period."""
        return self._named(self._highest[0] * self.period, lambda _: "s")

    def at(self, times: Times | None = None) -> pd.DataFrame:
        """Return the outputs at one time or many: seconds, texts such as "6 h", or dates. By default one whole period.

        A date may be text such as "2026-07-01 06:00". Dates count from the same midnight as those of the inputs, and
        one without a zone is on their clock. If the inputs have no dates, they count from the midnight before the
        first; but a week of schedules starts on Monday, and a year of them on 1 January.
        """
        if times is None:
            times = np.linspace(0, self.period, 2 * max(144, min(len(self._y) - 1, 4380)) + 1)
        index = dates_in(times)
        if index is None:
            t = number_array(times, "s", "A time").ravel()
            index = pd.Index(t, name="t")
        else:
            t = self._seconds_at(index)
        check_steps(len(t), len(self._names))
        frame = pd.DataFrame(waves(self._y, t / self.period), index=index, columns=self._names)
        units = {each.name: each.unit for each in self._system.outputs if each.unit != "°C"}
        frame.attrs = {"title": self._system.net.title, "units": units}
        return frame

    def _seconds_at(self, dates: pd.DatetimeIndex) -> np.ndarray:
        if self._origin is not None:
            if self._origin.tz is None and dates.tz is not None:
                warn(f"The dates of the cycle's inputs have no time zone, so they are taken to be in {dates.tz}.")
            return seconds_since(self._origin, dates)
        if not self._is_scheduled or dates.empty:
            return seconds_from_midnight(dates, self.period)
        # A schedule follows the clock on the wall, also into summer time.
        on_the_clock = dates.tz_localize(None)
        if self._is_dated:
            # The cycle's year has no leap day.
            is_past_leap_day = on_the_clock.is_leap_year & (on_the_clock.month > 2)
            days = on_the_clock.day_of_year.to_numpy() - 1 - is_past_leap_day
            return days * DAY + (on_the_clock - on_the_clock.normalize()).total_seconds().to_numpy()
        if self.period != WEEK:
            return seconds_from_midnight(on_the_clock, self.period)
        first_day = on_the_clock[0].normalize()
        monday = first_day - pd.Timedelta(days=first_day.day_of_week)
        return seconds_since(monday, on_the_clock)

    @cached_property
    def _highest(self) -> tuple[np.ndarray, np.ndarray]:
        return _summit(self._y)

    def _named(self, numbers: np.ndarray, unit: Callable[[str], str] = str) -> dict[str, float]:
        units = {each.name: unit(each.unit) for each in self._system.outputs}
        return NamedNumbers(dict(zip(self._names, numbers.tolist(), strict=True)), units)

    def _tables(self) -> list[NumberTable]:
        entry, mean, amplitude, peak = self.entry, self.mean, self.amplitude, self.peak
        rows = [
            [name, *(with_unit(each[name], unit) for each in (entry, mean))]
            + [with_unit(amplitude[name], unit.replace("°C", "K")), f"{rounded(peak[name] / 3600)} h"]
            for name, unit, _ in self._system.outputs
        ]
        return [NumberTable(rows, ["", "entry", "mean", "amplitude", "peak at"])]


def _summit(c: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where in the period each column's series is highest, and its value: on a grid, then by Newton's method."""
    size, n = max(256, 16 * len(c)), 2j * np.pi * np.arange(len(c))[:, None]
    turns = np.array([np.fft.irfft(column, size).argmax() / size for column in c.T])
    for _ in range(4):
        terms = c * np.exp(n * turns)
        slope, bend = (terms * n).real.sum(axis=0), (terms * n**2).real.sum(axis=0)
        turns -= np.clip(np.divide(slope, bend, out=np.zeros_like(slope), where=bend < 0), -1 / size, 1 / size)
    return np.round(turns, 12) % 1, (c * np.exp(n * turns)).real.sum(axis=0)


def periodic(
    net: Network,
    inputs: Inputs = None,
    period: Duration = "24 h",
    harmonics: int | None = None,
    *,
    outputs: Names | None = None,
    values: Values | None = None,
) -> Cycle:
    """Return the settled cycle: ``at(times)``, and by name ``entry``, ``mean``, ``amplitude`` and ``peak`` (s).

    An input is a number, a ``Fourier`` series, a function of the time in s, or samples of one period: an array
    with the end left out, or a Series with or without it. Samples are joined by the Fourier series through them,
    cut after ``harmonics`` waves if that is given.

    >>> import symtherm as st
    >>> day = periodic(st.examples.one_mass(), {"T_u": st.Fourier.cosine(0, 5, peak="14 h")})
    >>> round(day.amplitude["T_r"], 2), round(day.peak["T_r"] / 3600, 1)
    (1.78, 18.6)
    """
    drive = PeriodicInputs(net, inputs, period, harmonics, values)
    return Cycle(System(net, drive.structure, outputs, drive.values), drive)
