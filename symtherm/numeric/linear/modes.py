"""Modes: coordinates in which each state decays by itself.

A v = λ v with A = -C⁻¹ M. Where M is symmetric, so is C^(-1/2) M C^(-1/2), and its modes are real and orthogonal.
Each λ is right to rounding times the largest, so in a stiff network the slow ones are solved again among themselves.
"""

from typing import NamedTuple

import numpy as np

from symtherm.numeric.linear.heat_balance import Dynamics

# Beyond this ratio of time constants the slow ones are worked out again among themselves.
_STIFF = 1e6


class Modes(NamedTuple):
    """A = V diag(values) V⁻¹, slowest first."""

    values: np.ndarray
    V: np.ndarray
    inverse: np.ndarray


def symmetric_modes(model: Dynamics) -> Modes:
    """Return the modes of M v = -λ C v. They are real and orthogonal, so they are always well conditioned."""
    scale = model.C**-0.5
    rates, V = np.linalg.eigh(model.M * scale * scale[:, None])
    V *= scale[:, None]
    slow = len(rates)
    while slow > 1 and rates[0] * _STIFF < rates[slow - 1] > 0:
        # Each rate is right only to rounding times the fastest, which would swamp the slow ones.
        slow = int(np.searchsorted(rates[:slow], rates[slow - 1] / _STIFF**0.5))
        rates[:slow], turn = np.linalg.eigh(V[:, :slow].T @ (model.M @ V[:, :slow]))
        V[:, :slow] = V[:, :slow] @ turn
    if model.islands:
        rates[np.argsort(abs(rates))[: len(model.islands)]] = 0
    return Modes(-rates, V, V.T * model.C)


def general_modes(model: Dynamics) -> Modes | None:
    """Return the complex modes of any network, or None where they would lose accuracy."""
    values, V = np.linalg.eig(model.A)
    if model.islands or abs(values).min() * _STIFF < abs(values).max() or np.linalg.cond(V) > 1e5:
        return None
    return Modes(values, V, np.linalg.inv(V))


def eigenvalues(model: Dynamics) -> np.ndarray:
    """Return the eigenvalues in 1/s, slowest first."""
    if model.symmetric or not model.states:
        return symmetric_modes(model).values
    from scipy.sparse.csgraph import connected_components

    # Block by block, so that equal rooms in one air stream keep their equal eigenvalues.
    count, block = connected_components(model.M != 0, connection="strong")
    A = model.A
    values = np.concatenate([np.linalg.eigvals(A[block == k][:, block == k]) for k in range(count)])
    values[np.argsort(abs(values))[: len(model.islands)]] = 0
    return values[np.argsort(-values.real, kind="stable")]


def time_constants(values: np.ndarray) -> np.ndarray:
    """Return -1/Re λ in s, infinite for an eigenvalue of zero."""
    return np.divide(-1, values.real, out=np.full(len(values), np.inf), where=values.real != 0)
