"""A periodic input as a Fourier series."""

import numpy as np
import pandas as pd

from symtherm.model import DAY
from symtherm.quantities import (
    DIMENSIONS,
    LARGEST_DIFFERENCE,
    ModelError,
    measure,
    number_array,
    seconds,
    time_of_day,
    warn,
)
from symtherm.quantities.dates import dates_in, seconds_since
from symtherm.quantities.types import Duration, Series, Times

MAX_HARMONICS = 20_000


class _Default(str):
    """A default that can be told from the same text when a user gives it."""


_OWN_PERIOD = _Default("24 h")


class Fourier:
    """The input mean + Σ cos[n-1] cos(nωt) + sin[n-1] sin(nωt), where ω is 2π over the period.

    >>> heater = Fourier(40, cos=[-2.5], sin=[-2.6])
    >>> float(heater.at(0)), heater.harmonics
    (37.5, 1)
    """

    def __init__(self, mean: float = 0, cos: Series = (), sin: Series = ()) -> None:
        parts = [np.atleast_1d(number_array(each, None, "A Fourier coefficient", _swing)) for each in (cos, sin)]
        if any(part.ndim > 1 or not np.isfinite(part).all() for part in parts):
            raise ModelError("Fourier coefficients are a list of finite numbers, the first for one wave in a period.")
        self.harmonics: int = checked_harmonics(max(map(len, parts)))
        self.mean = _level(mean)
        #: The period in s that it was made for.
        self.period = DAY
        self.cos, self.sin = (np.pad(part, (0, self.harmonics - len(part))) for part in parts)

    @classmethod
    def cosine(cls, mean: float, amplitude: float, peak: Duration = 0, period: Duration = "24 h") -> "Fourier":
        """Return one wave that is highest at the time ``peak``, in s or as text.

        >>> float(Fourier.cosine(15, 5, peak="14 h").at("14 h"))
        20.0
        """
        span = seconds(period, "The period")
        angle = 2 * np.pi * time_of_day(peak, "The peak", span) / span
        size = _swing(amplitude)
        wave = cls(mean, [size * np.cos(angle)], [size * np.sin(angle)])
        wave.period = span
        return wave

    @classmethod
    def from_samples(cls, samples: Series, harmonics: int | None = None) -> "Fourier":
        """Return the series through even samples of one period, its end left out.

        >>> Fourier.from_samples([3, 1]).cos.tolist()
        [1.0]
        """
        values = number_array(samples, None, "A sample", _level)
        p = len(values)
        if harmonics is not None and checked_harmonics(harmonics) > p // 2:
            raise ModelError(
                f"{harmonics} harmonics need {2 * harmonics + 1} samples, but there are {p}. Ask for fewer."
            )
        spectrum = np.fft.rfft(values) * 2 / p
        if p % 2 == 0:
            # The fastest wave that p samples can show has no sine, and counts once.
            spectrum[-1] /= 2
        kept = spectrum[1 : None if harmonics is None else harmonics + 1]
        return cls(spectrum[0].real / 2, kept.real, -kept.imag)

    def at(self, times: Times, period: Duration = _OWN_PERIOD) -> np.ndarray:
        """Return the values at some times in s, or at dates, which count from the midnight before the first.

        The period is 24 h, unless ``cosine`` was given another.
        """
        span = seconds(self.period if period is _OWN_PERIOD else period, "The period")
        dates = dates_in(times)
        if dates is None:
            t = number_array(times, "s", "A time")
        else:
            t = seconds_from_midnight(dates, span).reshape(np.shape(np.asarray(times, dtype=object)))
        turns = t / span
        return waves(complex_coefficients(self)[:, None], turns.ravel()).reshape(turns.shape)

    def __repr__(self) -> str:
        cos, sin = (np.array2string(part, precision=4, separator=", ", threshold=8) for part in (self.cos, self.sin))
        return f"Fourier({self.mean:g}, cos={cos}, sin={sin})"


def seconds_from_midnight(dates: pd.DatetimeIndex, period: float) -> np.ndarray:
    """Return dates as times of a wave that has no date of its own. As in a run, they count from the first midnight."""
    if dates.empty:
        return np.zeros(0)
    midnight = dates[0].normalize()
    waves_in_a_day = DAY / period
    if not np.isclose(waves_in_a_day, round(waves_in_a_day), rtol=1e-9, atol=0):
        warn(
            f"Nothing says on which date the period starts, so it is taken to start on {midnight:%Y-%m-%d}. "
            "For another start, give the times from that start, as in '200 d'."
        )
    return seconds_since(midnight, dates)


def _level(value: object) -> float:
    """Return a value in SI, and a temperature in °C."""
    amount = measure(value, "A periodic input")
    is_absolute = amount.dimension == DIMENSIONS["K"] and amount.number > LARGEST_DIFFERENCE
    return amount.to("°C" if is_absolute else None, "A periodic input")


def _swing(value: object) -> float:
    amount = measure(value, "An amplitude")
    return amount.to("K" if amount.celsius else None, "An amplitude")


def complex_coefficients(series: Fourier) -> np.ndarray:
    """Return c, with which the input is Re Σ c[n] exp(i n ω t)."""
    return np.concatenate([[series.mean], series.cos - 1j * series.sin])


def waves(c: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Return Re Σ c[n] exp(2π i n turns) for each column of c, a row for each of ``turns``."""
    size = max(1, 2_000_000 // len(c))
    angles = (np.outer(turns[k : k + size] % 1, 2 * np.pi * np.arange(len(c))) for k in range(0, len(turns) or 1, size))
    return np.concatenate([np.cos(each) @ c.real - np.sin(each) @ c.imag for each in angles])


def through_corners(turns: np.ndarray, values: np.ndarray, harmonics: int, hold: str) -> np.ndarray:
    """Return the exact complex coefficients of samples that are held, or joined by straight lines."""
    widths, rises = np.diff(turns, append=turns[0] + 1), np.diff(values, append=values[0])
    iw = 2j * np.pi * np.arange(1, harmonics + 1)
    # Each jump in the value adds a term in 1/n, each jump in the slope one in 1/n².
    jumps = np.roll(rises, 1) if hold == "step" else rises / widths - np.roll(rises / widths, 1)
    sums = np.array([np.exp(-each * turns) @ jumps for each in iw]).reshape(-1)
    mean = widths @ (values if hold == "step" else values + rises / 2)
    return np.concatenate([[mean], 2 * sums / iw ** (1 if hold == "step" else 2)])


def checked_harmonics(count: object) -> int:
    """Return a number of harmonics, refusing one that is no count or is past the limit."""
    if not isinstance(count, int | np.integer) or not 0 <= count <= MAX_HARMONICS:
        raise ModelError(f"The number of harmonics must be a whole number from 0 to {MAX_HARMONICS}, not {count!r}.")
    return int(count)
