"""Distances in cm between the lines of a plan, such that no two things on it touch.

Two things in one row push their columns apart. Two that then still lie above each other push their rows apart.
Things at the very same place are left alone: whoever puts them there keeps them apart.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from symtherm.present.diagram.layout.plan import Plan

#: In cm: the clearance on each side of a wire.
_CLEARANCE = 0.16
#: In cm: the least and the most for one grid step of the places that a user has given.
_LEAST_STEP, _MOST_STEP = 2.2, 6.0


class Claim(NamedTuple):
    """The room that a symbol or a label needs: two opposite corners in cm, measured from a place of the plan."""

    place: complex
    lower_left: complex
    upper_right: complex


class Ruler(NamedTuple):
    """Where each line of a plan lies, in cm."""

    x: dict[float, float]
    y: dict[float, float]

    def in_cm(self, place: complex) -> complex:
        return complex(self.x[place.real], self.y[place.imag])


class _Spans(NamedTuple):
    """How far some things reach along one axis: from the line ``first`` plus ``low`` cm to ``last`` plus ``high``."""

    first: np.ndarray
    last: np.ndarray
    low: np.ndarray
    high: np.ndarray

    @property
    def is_before(self) -> np.ndarray:
        """Things by things: whether one ends on an earlier line than the other starts."""
        return self.last[:, None] < self.first

    def overlap_at(self, lines: np.ndarray) -> np.ndarray:
        """Things by things: whether they overlap along this axis, if its lines lie at so many cm."""
        starts_within = (lines[self.first] + self.low)[:, None] < lines[self.last] + self.high - 1e-6
        return starts_within & starts_within.T

    def raise_needs(self, needs: np.ndarray, pairs: np.ndarray) -> None:
        """Enter in a table of lines by lines the distances that keep some pairs of things apart."""
        before, after = np.nonzero(pairs & self.is_before)
        np.maximum.at(needs, (self.last[before], self.first[after]), self.high[before] - self.low[after])


def spaced(drawings: Sequence[tuple[Plan, Sequence[Claim]]]) -> Ruler:
    """Return one ruler with which all of some plans have room for their wires and their claims.

    The first plan says which lines are to scale, and which may be centred between their neighbours.
    """
    places = [place for plan, _ in drawings for place in plan.places]
    columns = np.unique([place.real for place in places])
    rows = np.unique([place.imag for place in places])
    things = [_spans(plan, claims, columns, rows) for plan, claims in drawings]
    first_plan = drawings[0][0]

    needs = np.zeros((len(columns), len(columns)))
    for across, up in things:
        share_a_row = ~(up.is_before | up.is_before.T)
        # A label above a wire may reach over the symbols on it.
        is_flat = up.first == up.last
        may_meet = up.overlap_at(np.zeros(len(rows))) | ~(is_flat[:, None] & is_flat)
        across.raise_needs(needs, share_a_row & may_meet)
    x = _packed(needs)
    x = _to_scale(x, columns, [place.real for place in first_plan.to_scale])
    x = _centred(x, needs, np.isin(columns, [dot.real for dot in first_plan.dots]))

    needs = np.zeros((len(rows), len(rows)))
    for across, up in things:
        up.raise_needs(needs, across.overlap_at(x))
    y = _packed(needs)
    y = _to_scale(y, rows, [place.imag for place in first_plan.to_scale])
    y = _centred(y, needs, np.isin(rows, [place.imag for place in _on_rails(first_plan)]))
    return Ruler(_by_line(columns, x), _by_line(rows, y))


def _on_rails(plan: Plan) -> list[complex]:
    """Return the places whose rows stay packed. The others are those of upright symbols, and of dots within a bar."""
    wires = plan.all_wires
    level = [a for wire in wires for a, b in pairwise(wire.corners) if a.imag == b.imag]
    ends = [dot for dot in plan.dots if len(plan.taken_at(dot)) < 2]
    return [*level, *ends, *plan.to_scale]


def _spans(plan: Plan, claims: Sequence[Claim], columns: np.ndarray, rows: np.ndarray) -> tuple[_Spans, _Spans]:
    clearance = _CLEARANCE * (1 + 1j)
    stretches = dict.fromkeys(stretch for wire in plan.all_wires for stretch in pairwise(wire.corners))
    boxes = [(start, end, -clearance, clearance) for start, end in stretches]
    boxes += [(claim.place, *claim) for claim in claims]
    starts, ends, lows, highs = np.array(boxes).T

    def along(part: np.ufunc, lines: np.ndarray) -> _Spans:
        first = np.searchsorted(lines, np.minimum(part(starts), part(ends)))
        last = np.searchsorted(lines, np.maximum(part(starts), part(ends)))
        return _Spans(first, last, part(lows), part(highs))

    return along(np.real, columns), along(np.imag, rows)  # type: ignore[arg-type]


def _packed(needs: np.ndarray) -> np.ndarray:
    """Return the lines as close together as their needs allow."""
    lines = np.zeros(len(needs))
    for k in range(1, len(lines)):
        lines[k] = (lines[:k] + needs[:k, k]).max()
    return lines


def _to_scale(lines: np.ndarray, coordinates: np.ndarray, given: Sequence[float]) -> np.ndarray:
    """Return the lines drawn apart until those at ``given`` coordinates have their proportions."""
    chosen = np.searchsorted(coordinates, np.unique(given))
    if len(chosen) < 2:
        return lines
    steps = np.diff(coordinates[chosen])
    gaps = np.diff(lines[chosen])
    # Two nodes that are nearly in line do not set the scale for all.
    step = np.clip((gaps / steps)[steps >= 0.5].max(initial=0), _LEAST_STEP, _MOST_STEP)
    added = np.concatenate([[0], np.maximum(step * steps - gaps, 0).cumsum()])
    return lines + np.interp(coordinates, coordinates[chosen], added)


def _centred(lines: np.ndarray, needs: np.ndarray, is_fixed: np.ndarray) -> np.ndarray:
    """Return the lines with each that is free moved to the middle of the room that it has."""
    latest = lines.copy()
    for k in reversed(range(len(lines) - 1)):
        if not is_fixed[k]:
            latest[k] = (latest[k + 1 :] - needs[k, k + 1 :]).min()
    # Both extremes meet all needs, and so does their mean.
    return (lines + latest) / 2


def _by_line(coordinates: np.ndarray, lines: np.ndarray) -> dict[float, float]:
    return dict(zip(coordinates.tolist(), lines.round(4).tolist(), strict=True))
