"""Running x[k+1] = Φ x[k] + H w[k], y[k] = P x[k] + Q w[k] as a few large matrix products, not a loop of small ones.

b steps make a block: x[k+b] = Φ^b x[k] + Σ_j Φ^(b-1-j) H w[k+j]. The first states of all blocks follow from that,
and all outputs from them. It is the same sum in another order, so it adds no error but rounding.
"""

import math
from typing import NamedTuple

import numpy as np


class Step(NamedTuple):
    """One step's matrices. ``Phi`` is a vector if it is diagonal."""

    Phi: np.ndarray
    H: np.ndarray
    P: np.ndarray
    Q: np.ndarray


def run(step: Step, x: np.ndarray, w: np.ndarray) -> np.ndarray:
    """Return y for each row of w, starting from x."""
    n, m = step.H.shape
    if step.Phi.ndim == 2 and n > 100 and len(step.P) > n / 8:
        return _through_states(step, x, w)
    # Longer blocks shorten the loop over blocks but widen the last product.
    by_inputs = max(6, min(48, n / 4 + 12) / max(m, 1) * (1 if len(step.P) > n / 4 else 4))
    return _lifted(step, x, w, max(1, min(int(by_inputs), len(w), 4_000_000 // max(step.P.size, 1))))


def _lifted(step: Step, x: np.ndarray, w: np.ndarray, b: int) -> np.ndarray:
    """Take b steps as one: all outputs of a block follow from its first state and its inputs in one product."""
    Phi, H, P, Q = step
    (n, m), p = H.shape, len(P)
    blocks = -(-len(w) // b)
    left = np.zeros((blocks, n + b * m))
    left[:, n:] = _padded(w, blocks * b).reshape(blocks, b * m)
    right = np.zeros((n + b * m, b, p))
    if Phi.ndim == 1:
        powers = _flushed(Phi ** np.arange(b + 1)[:, None])
        np.multiply(powers[:b].T[:, :, None], np.ascontiguousarray(P.T)[:, None, :], out=right[:n])
        reach, leap = powers[:b, None, :] * H.T, powers[b]
    else:
        reach, seen = np.empty((b, m, n)), P
        for j in range(b):
            right[:n, j], reach[j] = seen.T, H.T
            seen, H = _flushed(seen @ Phi), _flushed(Phi @ H)
        leap = _power(Phi, b)
    pulse = np.concatenate([Q.T[:, None], (reach[:-1] @ P.T).transpose(1, 0, 2)], axis=1)
    for i in range(b):
        right[n + i * m : n + (i + 1) * m, i:] = pulse[:, : b - i]
    left[:, :n] = _starts(leap, x, left[:, n:] @ reach[::-1].reshape(b * m, n))
    return (left @ right.reshape(n + b * m, b * p)).reshape(-1, p)[: len(w)]


def _through_states(step: Step, x: np.ndarray, w: np.ndarray) -> np.ndarray:
    """Find each block's first state, then advance all blocks side by side."""
    Phi, H, P, Q = step
    n, m = H.shape
    b = 1 if len(w) < 4 * n**0.5 + n / 4 else 32
    w_blocks = _padded(w, -(-len(w) // b) * b).reshape(-1, b, m)
    reach = [H]
    for _ in range(b - 1):
        reach.append(_flushed(Phi @ reach[-1]))
    z = np.empty((len(w_blocks), b, n + m))
    z[:, :, n:] = w_blocks
    z[:, 0, :n] = _starts(_power(Phi, b), x, w_blocks.reshape(-1, b * m) @ np.hstack(reach[::-1]).T)
    advance = _flushed(np.hstack([Phi, H]).T)
    for j in range(1, b):
        np.matmul(z[:, j - 1], advance, out=z[:, j, :n])
    z, reading = z.reshape(-1, n + m)[: len(w)], np.hstack([P, Q])
    if reading.shape == (n, n + m) and np.array_equal(reading, np.eye(n, n + m)):
        return z[:, :n]
    return z @ reading.T


def _starts(leap: np.ndarray, x: np.ndarray, drive: np.ndarray) -> np.ndarray:
    """Return z with z[0] = x and z[i+1] = leap z[i] + drive[i]."""
    z = np.concatenate([x[None], drive[:-1]])
    if len(x) > (40 if leap.ndim == 1 else 100):
        for before, after in zip(z, z[1:], strict=False):
            after += leap * before if leap.ndim == 1 else leap @ before
        return z
    # Each pass doubles how far back a row has summed.
    z, shift = np.ascontiguousarray(z.T), 1
    while shift < z.shape[1] and abs(leap).max(initial=0) > 1e-30:
        z[:, shift:] += leap[:, None] * z[:, :-shift] if leap.ndim == 1 else leap @ z[:, :-shift]
        leap, shift = _flushed(leap * leap if leap.ndim == 1 else leap @ leap), 2 * shift
    return z.T


def run_varying(decay: np.ndarray, x: np.ndarray, drive: np.ndarray) -> np.ndarray:
    """Return z with z[0] = x and z[k+1] = decay[k] z[k] + drive[k]. A decay is a matrix, or its diagonal.

    The steps are cut into about √N blocks, which run side by side from zero. Then each gets its true start.
    """
    count, times = len(drive), np.matmul if decay.ndim == 3 else np.multiply
    if decay.ndim == 3:
        x, drive = x[:, None], drive[:, :, None]
    b = 1 if decay[0].size > 200 else math.isqrt(count)
    blocks = -(-count // b)
    factor, z = (
        _padded(each, blocks * b).reshape(blocks, b, *each.shape[1:]).swapaxes(0, 1) for each in (decay, drive)
    )
    factor, z = factor.copy(), z.astype(np.result_type(factor, z, x), order="C")
    for j in range(1, b):
        z[j] += times(factor[j], z[j - 1])
        factor[j] = times(factor[j], factor[j - 1])
    starts = [x]
    for leap, added in zip(factor[-1, :-1], z[-1], strict=False):
        starts.append(times(leap, starts[-1]) + added)
    z += times(factor, np.array(starts))
    path = np.concatenate([x[None], z.swapaxes(0, 1).reshape(blocks * b, *x.shape)[:count]])
    return path.reshape(count + 1, len(x))


def _power(Phi: np.ndarray, exponent: int) -> np.ndarray:
    if exponent == 1:
        return _flushed(Phi)
    half = _power(Phi, exponent // 2)
    return _flushed(_flushed(half @ half) @ Phi if exponent % 2 else half @ half)


def _padded(w: np.ndarray, rows: int) -> np.ndarray:
    return w if len(w) == rows else np.concatenate([w, np.zeros((rows - len(w), *w.shape[1:]))])


def _flushed(array: np.ndarray) -> np.ndarray:
    """Return an array without the vanishing entries on which processors are a hundred times slower."""
    return np.where(abs(array) < 1e-100, 0, array)
