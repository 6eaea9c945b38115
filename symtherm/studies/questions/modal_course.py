"""The course of any linear network under constant inputs, as a sum of modes with numbers.

    dx/dt = A x + b,   y = c x + d   gives   y(t) = Σ share · t^power · exp(rate · t).

Where A has a full set of modes, each gives one term. Where it has not, as with equal rooms in one stream of air, the
terms are the residues of Y(s) = c (s - A)⁻¹ (x_0 + b/s) + d/s, found by Cauchy's integral around each pole.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from symtherm.numeric.linear import Dynamics, Modes, eigenvalues, general_modes, symmetric_modes
from symtherm.quantities import ModelError

#: Poles that are closer than this share of their size count as one.
_CLUSTER = 1e-4
#: The trapezoid rule on a circle of a third of the way to the next pole errs by 3 to the power of minus this.
_POINTS_ON_CIRCLE = 32
_MOST_FOR_RESIDUES = 80
#: A term is left out if it never exceeds this share of the largest.
_NEGLIGIBLE = 1e-11


class Mode(NamedTuple):
    """One term. A complex one stands for itself and its conjugate, so only its real part counts."""

    rate: complex
    power: int
    share: complex

    @property
    def size(self) -> float:
        """The most that it ever is; for one that does not die away, within a year."""
        time = self.power / -self.rate.real if self.rate.real < 0 else 3e7
        return abs(self.share) * time**self.power


def modes_of(model: Dynamics, inputs: np.ndarray, start: np.ndarray) -> list[Mode]:
    """Return the terms of the first output, slowest first. ``inputs`` is u (inputs,), and ``start`` x_0 (states,)."""
    b = model.B @ inputs
    c = model.P[0]
    d = model.Q[0] @ inputs
    modes = symmetric_modes(model) if model.symmetric else general_modes(model)
    terms = _by_residues(model, b, c, start) if modes is None else _by_modes(modes, b, c, start)
    terms = _joined([Mode(0j, 0, complex(d)), *terms])
    largest = max(term.size for term in terms)
    kept = [term for term in terms if term.size > _NEGLIGIBLE * largest]
    if modes is None:
        _check(kept, model, b, start, c, d)
    return kept


def course_at(modes: Sequence[Mode], times: np.ndarray) -> np.ndarray:
    """Return y at some times in s."""
    y = np.zeros(np.shape(times))
    with np.errstate(over="ignore", invalid="ignore"):
        for rate, power, share in modes:
            y = y + (share * times**power * np.exp(rate * times)).real
    return y


def telling_times(modes: Sequence[Mode]) -> np.ndarray:
    """Return times from 0 on that are close enough to show each mode, until all have died away."""
    rates = [abs(mode.rate) for mode in modes if mode.rate]
    decays = [abs(mode.rate.real) for mode in modes if mode.rate.real]
    never_settles = any(mode.power and not mode.rate for mode in modes)
    first = 1e-3 / max(rates, default=1.0)
    last = 1e12 if never_settles else 40 / min(decays, default=1.0)
    times = [np.zeros(1), np.geomspace(first, last, 30 * math.ceil(math.log10(last / first)))]
    for mode in modes:
        if mode.rate.imag:
            # Twelve samples for each of its first 200 swings.
            times.append(np.arange(2400) * math.pi / 6 / abs(mode.rate.imag))
    return np.unique(np.concatenate(times))


def _by_modes(modes: Modes, b: np.ndarray, c: np.ndarray, start: np.ndarray) -> list[Mode]:
    terms = []
    for rate, weight, first, drive in zip(
        modes.values, c @ modes.V, modes.inverse @ start, modes.inverse @ b, strict=True
    ):
        if rate == 0:
            terms += [Mode(0j, 0, weight * first), Mode(0j, 1, weight * drive)]
        else:
            final = -drive / rate
            terms += [Mode(0j, 0, weight * final), Mode(complex(rate), 0, weight * (first - final))]
    return terms


def _by_residues(model: Dynamics, b: np.ndarray, c: np.ndarray, start: np.ndarray) -> list[Mode]:
    if len(start) > _MOST_FOR_RESIDUES:
        raise _no_modes()
    clusters = _clusters([0j, *eigenvalues(model).astype(complex)])
    centres = [complex(np.mean(cluster)) for cluster in clusters]
    circle = np.exp(2j * np.pi * (np.arange(_POINTS_ON_CIRCLE) + 0.5) / _POINTS_ON_CIRCLE)
    terms = []
    for centre, cluster in zip(centres, clusters, strict=True):
        distance = min((abs(centre - other) for other in centres if other != centre), default=1.0)
        offsets = circle * distance / 3
        s = (centre + offsets)[:, None]
        pencils = s[:, :, None] * np.eye(len(start)) - model.A
        Y = np.linalg.solve(pencils, (start + b / s)[:, :, None])[:, :, 0] @ c
        # Poles that are only nearly the same need two more powers of t.
        powers = len(cluster) + 2 * (len(set(cluster)) > 1)
        terms += [Mode(centre, k, np.mean(offsets ** (k + 1) * Y) / math.factorial(k)) for k in range(powers)]
    return terms


def _clusters(poles: list[complex]) -> list[list[complex]]:
    clusters: list[list[complex]] = []
    for pole in poles:
        near = next((each for each in clusters if abs(pole - each[0]) <= _CLUSTER * abs(pole)), None)
        if near is None:
            clusters.append([pole])
        else:
            near.append(pole)
    return clusters


def _joined(terms: list[Mode]) -> list[Mode]:
    """Return one term for each rate and power, as equal rooms have equal modes."""
    joined: list[Mode] = []
    for rate, power, share in sorted(terms, key=lambda term: (term.power, abs(term.rate.real), abs(term.rate.imag))):
        if abs(rate.imag) <= 1e-9 * abs(rate):
            rate, share = complex(rate.real), complex(share.real)
        elif rate.imag < 0:
            rate, share = rate.conjugate(), share.conjugate()
        if joined and joined[-1].power == power and abs(joined[-1].rate - rate) <= 1e-11 * abs(rate):
            share += joined.pop().share
        joined.append(Mode(rate, power, complex(share)))
    return sorted(joined, key=lambda term: (abs(term.rate.real), term.power))


def _check(modes: list[Mode], model: Dynamics, b: np.ndarray, start: np.ndarray, c: np.ndarray, d: float) -> None:
    """Hold the terms against the matrix exponential, at the start and at each time constant."""
    times = np.array([0.0, *(1 / abs(mode.rate) for mode in modes if mode.rate)])
    F = np.zeros((len(start) + 1, len(start) + 1))
    F[:-1] = np.column_stack([model.A, b])
    states = scipy.linalg.expm(F * times[:, None, None]) @ np.append(start, 1)
    exact = states[:, :-1] @ c + d
    if abs(course_at(modes, times) - exact).max() > 1e-6 * max(abs(exact).max(), 1):
        raise _no_modes()


def _no_modes() -> ModelError:
    return ModelError("The modes of this network lie too close together to be told apart. Use simulate for its course.")
