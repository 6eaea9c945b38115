"""Kinds of glazing: what they pass and absorb of the sun at each angle, and how they conduct.

Single, double and low-e glazing are those of ASHRAE 140, as VICUS's validation cases tabulate them. Triple glazing is
the clear pane in front of the double, with the light between them summed over all its reflections.
"""

from typing import NamedTuple

import numpy as np

from symtherm.quantities import one_of

# A pane of 3.048 mm: its resistance in m² K/W, and its capacity in J/(m² K).
PANE_R, PANE_C = 0.003048, 5646.0


class Glazing(NamedTuple):
    """Shares of the sun at 0°, 10°, … 90° from the normal, and last for diffuse light."""

    transmitted: np.ndarray
    #: A row for each pane, from the inside out.
    absorbed: np.ndarray
    #: From face to face, in m² K/W.
    resistance: float

    @property
    def inner_share(self) -> float:
        """How much of the absorbed sun counts at the inner face; a middle pane gives half to each."""
        places = np.linspace(1, 0, len(self.absorbed)) if len(self.absorbed) > 1 else np.array([0.5])
        return round(float(places @ self.absorbed[:, 4] / self.absorbed[:, 4].sum()), 3)

    @staticmethod
    def at(shares: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """Return one row of shares at any angles in degrees."""
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(np.arange(0, 91, 10), shares[:-1])(angles)


def _table(gap: float, *rows: list[int]) -> Glazing:
    shares = np.array(rows) / 1000
    return Glazing(shares[0], shares[1:], gap + PANE_R * (len(rows) - 1))


def _with_outer_pane(inner: Glazing, pane: Glazing, gap: float) -> Glazing:
    back, front = (1 - each.transmitted - each.absorbed.sum(axis=0) for each in (pane, inner))
    arriving = pane.transmitted / np.maximum(1 - back * front, 1e-9)
    absorbed = np.vstack([arriving * inner.absorbed, pane.absorbed * (1 + arriving * front)])
    return Glazing(arriving * inner.transmitted, absorbed, inner.resistance + gap + pane.resistance)


_KINDS = {
    "single": _table(
        0,
        [834, 833, 831, 827, 818, 797, 749, 637, 389, 0, 753],
        [91, 92, 94, 96, 100, 104, 108, 110, 105, 0, 101],
    ),
    "double": _table(
        1 / 5.208,
        [703, 702, 699, 692, 678, 646, 577, 438, 208, 0, 601],
        [72, 73, 74, 75, 77, 78, 77, 70, 50, 0, 73],
        [96, 97, 99, 102, 106, 112, 119, 127, 130, 0, 110],
    ),
    "low-e": _table(
        1 / 1.792,
        [394, 397, 391, 383, 373, 353, 310, 228, 108, 0, 329],
        [31, 31, 31, 32, 32, 33, 32, 29, 21, 0, 31],
        [195, 197, 204, 209, 211, 215, 230, 247, 213, 0, 215],
    ),
}
_KINDS["triple"] = _with_outer_pane(_KINDS["double"], _KINDS["single"], 1 / 5.208)


def glazing_of(kind: object) -> Glazing:
    """Return "single", "double", "low-e" or "triple" glazing."""
    one_of("The glazing", kind, _KINDS)
    return _KINDS[str(kind)]
