"""Where the nodes of a diagram go, in grid steps: along a line if that suits the network, else over the plane."""

from collections.abc import Mapping, Sequence
from itertools import combinations, permutations

import numpy as np
import scipy

_ROW = 7


def places(
    names: Sequence[str],
    edges: Sequence[tuple[str, str, float]],
    fixed: Mapping[str, tuple[float, float]],
    outer: Sequence[str],
) -> dict[str, complex]:
    """Return x + iy for each name. An edge's weight draws its ends together; ``outer`` names go to the ends."""
    n, index = len(names), {name: k for k, name in enumerate(names)}
    W = np.zeros((n, n))
    for a, b, weight in edges:
        W[index[a], index[b]] = W[index[b], index[a]] = max(weight, W[index[a], index[b]])
    if fixed:
        return _around(names, W, fixed)
    order = _line(W, [index[name] for name in outer])
    if order.index(index[(*outer, *names)[0]]) > (n - 1) / 2:
        order.reverse()
    spans = abs(np.subtract.outer(np.argsort(order), np.argsort(order)))[W > 0]
    if n <= _ROW + 1:
        return {names[k]: complex(place) for place, k in enumerate(order)}
    if np.count_nonzero(spans > 2) <= 4:
        length = -(-n // -(-n // _ROW))
        spots = (divmod(place, length) for place in range(n))
        return {names[k]: complex(length - 1 - x if y % 2 else x, -y) for k, (y, x) in zip(order, spots, strict=True)}
    return dict(zip(names, _plane(W), strict=True))


def _line(W: np.ndarray, outer: list[int]) -> list[int]:
    """Return the order in which most edges join neighbours, and few of the others cross."""
    n, (a, b) = len(W), np.triu(W).nonzero()

    def cost(orders: np.ndarray) -> np.ndarray:
        rank = np.argsort(orders, axis=1)
        low, high = np.minimum(rank[:, a], rank[:, b]), np.maximum(rank[:, a], rank[:, b])
        total = (W[a, b] * ((high - low > 1) + 0.05 * (high - low))).sum(axis=1)
        total += 0.8 * (rank[:, outer] % max(n - 1, 1) > 0).sum(axis=1)
        if n <= _ROW + 1:
            p, q, r, s = low[:, :, None], high[:, :, None], low[:, None], high[:, None]
            total += 0.6 * ((p < r) & (r < q) & (q < s)).sum(axis=(1, 2))
        return np.round(total, 9)

    if n <= _ROW:
        orders = np.array(list(permutations(range(n))))
        return list(map(int, orders[cost(orders).argmin()]))
    starts = np.array(
        [np.arange(n), scipy.sparse.csgraph.reverse_cuthill_mckee(scipy.sparse.csr_array(W), symmetric_mode=True)]
    )
    best = starts[cost(starts).argmin()]
    for _ in range(20 if n <= 40 else 0):
        turned = (np.concatenate([best[:i], best[i:j][::-1], best[j:]]) for i, j in combinations(range(n + 1), 2))
        orders = np.array([best, *turned])
        if not (choice := cost(orders).argmin()):
            break
        best = orders[choice]
    return list(map(int, best))


def _plane(W: np.ndarray) -> list[complex]:
    """Return grid points whose distances are near those through the network (stress majorisation)."""
    D = scipy.sparse.csgraph.shortest_path(W > 0, unweighted=True)
    D[np.isinf(D)] = D[np.isfinite(D)].max() + 1
    centred = D**2 - (D**2).mean(axis=0) - (D**2).mean(axis=1)[:, None] + (D**2).mean()
    sizes, axes = np.linalg.eigh(-centred / 2)
    z = (axes[:, -2:] * np.sqrt(sizes[-2:].clip(0))) @ [1j, 1] + 0.1 * np.exp(2.4j * np.arange(len(W)))
    pull = np.divide(1, D**2, out=np.zeros_like(D), where=D > 0)
    for _ in range(300):
        apart = z[:, None] - z
        z = (z + (pull * (z + D * apart / np.maximum(abs(apart), 1e-9))).sum(axis=1) / pull.sum(axis=1)) / 2
    x, y = (np.arange(np.floor(part.min()) - 1, part.max() + 2) for part in (z.real, z.imag))
    grid = (x[:, None] + 1j * y).ravel()
    return list(grid[scipy.optimize.linear_sum_assignment(abs(z[:, None] - grid) ** 2)[1]])


def _around(names: Sequence[str], W: np.ndarray, fixed: Mapping[str, tuple[float, float]]) -> dict[str, complex]:
    """Return the given places, and for each other node the free one nearest to its neighbours."""
    found = {name: complex(*place) for name, place in fixed.items()}
    while rest := [k for k, name in enumerate(names) if name not in found]:
        placed = [k for k, name in enumerate(names) if name in found]
        k = max(rest, key=lambda k: W[k, placed].sum())
        z = np.array([found[names[j]] for j in placed])
        spots = (z[:, None] + np.array([1, -1, -1j, 1j])).ravel()
        spots = np.append(spots[abs(spots[:, None] - z).min(axis=1) > 0.9], z[z.real.argmax()] + 1)
        found[names[k]] = complex(spots[(abs(spots[:, None] - z) @ W[k, placed]).argmin()])
    return found
