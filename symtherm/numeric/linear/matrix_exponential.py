"""The matrix exponential and its integrals, without an inverse, so that a singular A does no harm.

exp(F t) - E is summed as a power series for a t so short that |F t| ≤ 1/8, where ten terms reach rounding.
Then t is doubled: with X = exp(F t) - E, exp(2 F t) - E = X² + 2 X.
"""

import math

import numpy as np


def phi(x: np.ndarray, order: int) -> list[np.ndarray]:
    """Return φ_0 … φ_order, where φ_0 = exp(x) and φ_(k+1) = (φ_k - 1/k!) / x."""
    zero = x == 0
    safe = np.where(zero, 1, x)
    found = [np.exp(x), np.where(zero, 1, np.expm1(x) / safe)]
    small = abs(x) < 0.1
    for k in range(2, order + 1):
        series = np.polyval([1 / math.factorial(k + j) for j in range(9, -1, -1)], np.where(small, x, 0))
        found.append(np.where(small, series, (found[-1] - 1 / math.factorial(k - 1)) / safe))
    return found


def exponential(F: np.ndarray, states: int, rows: np.ndarray, h: float) -> tuple[np.ndarray, np.ndarray]:
    """Return exp(F h) - I, and the mean of rows exp(F t) from 0 to h.

    Only the first ``states`` rows of F may feed back. Carrying exp - I, not exp, keeps a slow mode
    accurate beside a fast one: 1 + 1e-12 would lose it. F may be a stack of matrices.
    """
    size = F.shape[-1]
    norm = abs(F[..., :states, :states]).sum(axis=-1).max(initial=0) * h
    halvings = max(0, math.ceil(math.log2(max(norm, 1e-9) * 8)))
    t = h / 2**halvings
    X = F * t
    step: np.ndarray = X
    if F.ndim == 2 and size > 200 and np.count_nonzero(X) < size**2 / 50:
        from scipy.sparse import csr_array

        step = csr_array(X)
    degree = 4 if norm / 2**halvings < 1e-5 else 10
    series = np.eye(size) + X / degree
    for k in range(degree - 1, 1, -1):
        series = step @ series
        series /= k
        np.einsum("...ii->...i", series)[...] += 1
    # [exp(F t) - I; ∫ rows exp(F t) dt]
    both = np.concatenate([step @ series, rows @ series * t], axis=-2)
    for _ in range(halvings):
        if size > 60:
            # Far corners of a long chain underflow, and arithmetic on such numbers is very slow.
            both = np.where(abs(both) < 1e-100, 0, both)
        both = both @ both[..., :size, :] + 2 * both
    return both[..., :size, :], both[..., size:, :] / h


def generator(A: np.ndarray, B: np.ndarray, ramps: np.ndarray, rate: float) -> np.ndarray:
    """Return F, with which z = [x, u, Δu] moves as dz/dt = F z while the inputs at ``ramps`` rise by Δu · rate."""
    *stack, n, m = B.shape
    F = np.zeros((*stack, *(n + m + len(ramps),) * 2))
    F[..., :n, :n], F[..., :n, n : n + m] = A, B
    F[..., n + ramps, n + m + np.arange(len(ramps))] = rate
    return F
