"""What an overhang and side fins leave of the light on a window. They are thin, black and square to the wall.

A ray from the point (x, y) of the window, in the direction (right, up, out), is at (x + a s, y + b s) when it is s in
front of the wall, with a = right/out and b = up/out. For each y a shade thus hides one stretch of x. The stretches are
joined, and summed over y. Diffuse light is the same sum over all directions, each weighted by its cosine.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

#: Where in each part of the window's height the stretches are taken.
_ROWS = (np.arange(12)[:, None] + 0.5) / 12
Lengths = Sequence[float]


def sunlit(direction: np.ndarray, size: Lengths, overhang: Lengths, fins: Lengths) -> np.ndarray:
    """Return the share of a window that light from each direction reaches."""
    (W, H), out = size, np.maximum(direction[2], 1e-9)
    a, b = (np.where(abs(each) < 1e-9, 1e-9, each) / out for each in direction[:2])
    depth, gap, left, right = overhang or (0, 0, 0, 0)
    fin_depth, fin_gap, below, above = fins or (0, 0, 0, 0)
    edge, hidden = np.clip(H + gap - depth * np.maximum(b, 0), 0, H), np.zeros(len(a))
    for bottom, top, is_under in ((0 * edge, edge, False), (edge, H, True)):
        y = bottom + (top - bottom) * _ROWS
        # The fin on the sun's side is met between these distances from the wall.
        ends = np.array([-below - y, H + above - y]) / b
        s = np.array([ends.min(axis=0), ends.max(axis=0)]).clip(0, fin_depth)
        by_fin = np.sort(np.where(a > 0, W + fin_gap, -fin_gap) - a * s, axis=0).clip(0, W)
        width = by_fin[1] - by_fin[0]
        if is_under:
            by_roof = (np.array([-left, W + right])[:, None, None] - a * (H + gap - y) / b).clip(0, W)
            both = np.minimum(by_fin[1], by_roof[1]) - np.maximum(by_fin[0], by_roof[0])
            width += by_roof[1] - by_roof[0] - np.maximum(both, 0)
        hidden += width.mean(axis=0) * (top - bottom)
    return 1 - hidden / (W * H)


@lru_cache(maxsize=256)
def diffuse_shares(tilt: float, size: Lengths, overhang: Lengths, fins: Lengths) -> tuple[float, float, float]:
    """Return what a window keeps of the light of an even sky, of the horizon, and of the ground."""
    height, turn = np.meshgrid((np.arange(40) + 0.5) / 20 - 1, np.pi * ((np.arange(72) + 0.5) / 36 - 1))
    height = np.append(height, np.zeros(72))
    turn, level, β = np.append(turn, turn[:, 0]), np.sqrt(1 - height**2), np.radians(tilt)
    ahead = level * np.cos(turn)
    up, out = height * np.sin(β) - ahead * np.cos(β), height * np.cos(β) + ahead * np.sin(β)
    kept, weight = sunlit(np.array([level * np.sin(turn), up, out]), size, overhang, fins), np.maximum(out, 1e-12)
    sky, horizon, ground = (np.average(kept, weights=weight * part) for part in (height > 0, height == 0, height < 0))
    return float(sky), float(horizon), float(ground)
