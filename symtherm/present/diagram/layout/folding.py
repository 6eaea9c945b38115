"""A long plan broken into lines, as a text is. Heat runs from left to right in each."""

import math
from itertools import pairwise

from symtherm.present.diagram.layout.plan import Plan, Wire

#: A plan with more elements from left to right is folded.
_LONGEST = 7
#: The elements in each line of a folded one.
_LINE = 6
#: No more wires than this lead from one line to the next.
_MOST_WIRES = 2
# The cut lies just behind a column of nodes, and the wires turn between it and the symbols half-way to the next.
_CUT, _TURN = 0.25, 1 / 16


def folded(plan: Plan) -> Plan:
    """Return a plan that starts in column 0, folded where few wires pass."""
    length = round(max(dot.real for dot in plan.dots))
    if length <= _LONGEST:
        return plan
    line = math.ceil(length / math.ceil(length / _LINE))
    narrow = [column for column in range(1, length - 1) if len(_rows_cut(plan, column + _CUT)) <= _MOST_WIRES]
    starts = [0]
    while length - starts[-1] > line + 1 and (ahead := [column for column in narrow if column > starts[-1] + 2]):
        within_the_line = [column for column in ahead if column <= starts[-1] + line]
        starts.append(within_the_line[-1] if within_the_line else ahead[0])
    for start, column in reversed(list(pairwise(starts))):
        plan = _folded_at(plan, column, start)
    return plan


def _rows_cut(plan: Plan, cut: float) -> list[float]:
    """Return the rows of the wires that pass a cut, from top to bottom."""
    stretches = (stretch for wire in plan.wires.values() for stretch in pairwise(wire.corners))
    return sorted((a.imag for a, b in stretches if (a.real < cut) != (b.real < cut)), reverse=True)


def _folded_at(plan: Plan, column: int, start: int) -> Plan:
    """Return the plan with all that is right of a column moved below the rest, and back to the column ``start``."""
    cut = column + _CUT
    rows = _rows_cut(plan, cut)
    bottom = math.floor(min(place.imag for place in plan.places if place.real < cut))
    top = math.ceil(max(place.imag for place in plan.places if place.real > cut))
    shift = complex(start - column, bottom - len(rows) - 1 - top)

    def moved(place: complex) -> complex:
        return place + shift if place.real > cut else place

    def way_back(row: float) -> list[complex]:
        # The upper wire takes the outer bend first, and then the inner one.
        lane = len(rows) - rows.index(row)
        right, left = cut + lane * _TURN, start + _CUT + lane * _TURN
        between = bottom - lane
        return [complex(right, row), complex(right, between), complex(left, between), complex(left, row + shift.imag)]

    def folded_wire(wire: Wire) -> Wire:
        corners = [moved(wire.corners[0])]
        for a, b in pairwise(wire.corners):
            if (a.real < cut) != (b.real < cut):
                corners += way_back(a.imag) if a.real < cut else reversed(way_back(a.imag))
            corners.append(moved(b))
        return wire._replace(corners=tuple(corners), body=moved(wire.body))

    dots = {moved(dot): name for dot, name in plan.dots.items()}
    return Plan(dots, {number: folded_wire(wire) for number, wire in plan.wires.items()})
