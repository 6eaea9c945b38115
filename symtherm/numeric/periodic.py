"""The cycle that a network settles into under periodic inputs, with no warm-up."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import ModelError
from ..model.network import Network, checked_network
from ..model.schedule import WEEK, Schedule
from ..model.structure import ONE
from ..model.units import seconds
from ..model.values import require
from ..symbolic.assembly import linear
from ..symbolic.result import number_array
from .fourier import MAX_HARMONICS, Fourier, checked_harmonics, through_corners, waves
from .frequency import response
from .inputs import by_name, checked, sample
from .system import System
from .timeline import check_steps, elapsed, has_times

_FUNCTION_SAMPLES = 1440
_SCHEDULE_HARMONICS = 1000


class Periodic:
    """A linear system and the Fourier coefficients of its inputs."""

    def __init__(self, net: Network, inputs: Any, period: Any, harmonics: Any, outputs: Any, values: Any) -> None:
        self.period = seconds(period, "The period")
        self._harmonics = None if harmonics is None else checked_harmonics(harmonics)
        self._net = checked_network(net)
        self.origin: pd.Timestamp | None = None
        named = by_name(net, inputs)
        overridden = {*named, *map(net._structure.known_name, values or ())}
        named |= {name: plan for name, plan in net._schedules.items() if name not in overridden}
        varying = {k: v for k, v in named.items() if isinstance(v, Fourier | Schedule) or callable(v) or np.ndim(v) > 0}
        numbers = net._merged(values) | net._given({k: v for k, v in named.items() if k not in varying})
        structure = net._structure.with_inputs(varying)
        try:
            structure = linear(structure)
            if changing := [name for name in varying if name not in structure.inputs]:
                raise ModelError(f"The parameter '{changing[0]}' changes in time, so sines do not stay sines.")
        except ModelError as error:
            reason = str(error).split(", so")[0]
            raise ModelError(f"{reason}. For its cycle, use simulate(…, initial='periodic').") from None
        require(structure.inputs, numbers | varying)
        self.system = System(net, structure, outputs, numbers)
        series = [
            self._coefficients(name, varying[name]) if name in varying else np.array([numbers.get(name, name == ONE)])
            for name in self.system.inputs
        ]
        #: By (harmonic, input), with which an input is Re Σ u[n] exp(i n ω t).
        self.u = np.zeros((max(map(len, series), default=1), len(series)), dtype=complex)
        for k, each in enumerate(series):
            self.u[: len(each), k] = each

    def _coefficients(self, name: str, given: Any) -> np.ndarray:
        count = self._harmonics
        if isinstance(given, Fourier):
            return given._complex[: None if count is None else count + 1]
        if isinstance(given, Schedule):
            return self._of_schedule(name, given)
        if callable(given):
            size = max(_FUNCTION_SAMPLES, 2 * (count or 0) + 2, min(round(self.period / 3600), 2 * MAX_HARMONICS))
            given = sample(given, np.arange(size) * self.period / size, name)
        if len(given) == 0:
            raise ModelError(f"The input '{name}' is empty.")
        values = checked(self._net, name, given)
        try:
            return (
                self._of_series(name, given.index, values)
                if has_times(given)
                else Fourier.from_samples(values, count)._complex
            )
        except ModelError as error:
            raise ModelError(f"The input '{name}': {error}") from None

    def _of_series(self, name: str, index: pd.Index, values: np.ndarray) -> np.ndarray:
        if isinstance(index, pd.DatetimeIndex):
            # Times count from midnight, so that a peak reads as a time of day.
            self.origin = index[0].normalize() if self.origin is None else self.origin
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
        c = Fourier.from_samples(values, self._harmonics)._complex
        return c * np.exp(-2j * np.pi * np.arange(len(c)) * turns[0])

    def _of_schedule(self, name: str, plan: Schedule) -> np.ndarray:
        times, values = np.array(plan.times), np.array(plan.values)
        shifted = values[np.searchsorted(times, (times + self.period) % WEEK, side="right") - 1]
        if self.period % 86400 or (shifted != values).any() or not np.isin((times + self.period) % WEEK, times).all():
            raise ModelError(f"The schedule of '{name}' does not repeat with this period. Give period='7 d'.")
        weeks = np.arange(np.ceil(self.period / WEEK))
        turns = (weeks[:, None] * WEEK + times).ravel() / self.period
        values = np.tile(values, len(weeks))[turns < 1]
        return through_corners(turns[turns < 1], values, self._harmonics or _SCHEDULE_HARMONICS, "step")


class Cycle:
    """One period of each output. ``entry``, ``mean``, ``amplitude`` and ``peak`` map its name to a number."""

    def __init__(self, problem: Periodic) -> None:
        self._problem, self._names = problem, problem.system.outputs
        #: In s.
        self.period = problem.period
        omega = 2 * np.pi / self.period * np.arange(len(problem.u))
        self._y = response(problem.system._model, omega, problem.u[:, :, None])[:, :, 0]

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
        return self._named((self._highest[1] + _summit(-self._y)[1]) / 2)

    @property
    def peak(self) -> dict[str, float]:
        """The time of the highest value, in s from the start of the period."""
        return self._named(self._highest[0] * self.period)

    def at(self, times: Any = None) -> pd.DataFrame:
        """Return the outputs at some times: seconds, texts such as "6 h", or dates. By default one whole period."""
        if times is None:
            times = np.linspace(0, self.period, 2 * max(144, min(len(self._y) - 1, 4380)) + 1)
        if np.asarray(times).dtype.kind == "M" or isinstance(times, pd.DatetimeIndex):
            index = pd.DatetimeIndex(times)
            t = (index - (self._problem.origin or index[0].normalize())).total_seconds().to_numpy()
        else:
            t = number_array(times, "s", "A time").ravel()
            index = pd.Index(t, name="t")
        check_steps(len(t), len(self._names))
        frame = pd.DataFrame(waves(self._y, t / self.period), index=index, columns=self._names)
        units = {each.name: each.unit for each in self._problem.system._outputs if each.unit != "°C"}
        frame.attrs = {"title": self._problem.system._net.title, "units": units}
        return frame

    @cached_property
    def _highest(self) -> tuple[np.ndarray, np.ndarray]:
        return _summit(self._y)

    def _named(self, numbers: np.ndarray) -> dict[str, float]:
        return dict(zip(self._names, numbers.tolist(), strict=True))

    def _summary(self) -> pd.DataFrame:
        hours = {name: time / 3600 for name, time in self.peak.items()}
        return pd.DataFrame({"entry": self.entry, "mean": self.mean, "amplitude": self.amplitude, "peak in h": hours})

    def _repr_html_(self) -> str:
        return str(self._summary().to_html(float_format="{:.3f}".format, max_rows=40))

    def __repr__(self) -> str:
        return str(self._summary().round(3))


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
    inputs: Mapping[str, Any] | pd.DataFrame | None = None,
    period: float | str = "24 h",
    harmonics: int | None = None,
    *,
    outputs: Iterable[str] | None = None,
    values: Mapping[str, Any] | None = None,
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
    return Cycle(Periodic(net, inputs, period, harmonics, outputs, values))
