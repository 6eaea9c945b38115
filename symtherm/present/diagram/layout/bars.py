"""Columns and rows for a stacked graph. Each node is an upright bar, and level wires run from bar to bar.

This is the visibility representation of Tamassia and Tollis ("A unified approach to visibility representations of
planar graphs"). Most bars have no length, and are just a dot.
"""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from symtherm.present.diagram.layout.direction import LEFT_MARGIN, RIGHT_MARGIN
from symtherm.present.diagram.layout.plan import Plan, Wire, straightened
from symtherm.present.diagram.layout.sides import Split
from symtherm.present.diagram.layout.stacking import Stacked
from symtherm.present.diagram.layout.upright_edges import Upright, tops_of_columns

#: Parallel paths share the dot of their boundary unless one has this many more elements than the other.
_TOO_UNEQUAL = 5

_Neighbours = Mapping[int, list[int]]


class _Level(NamedTuple):
    """A level wire. They sort from top to bottom."""

    rank: int
    join: int
    start: int
    end: int


class _Gap(NamedTuple):
    """The place of ``after`` exceeds that of ``before`` by at least ``least``, and each unit of that has a cost."""

    before: Hashable
    after: Hashable
    least: int
    cost: float = 0


def plan_of_bars(split: Split, graph: Stacked, upright: Upright) -> Plan:
    """Return the plan. Of several joins along one upright edge, it has only the first."""
    bar_of = _shared_terminals(split, graph, upright)
    bars = list(dict.fromkeys(bar_of.values()))
    lying = [edge for edge in graph.joins if min(edge) >= 0 and edge not in upright]
    levels = sorted(
        _Level(graph.rank[a, b], join, bar_of[a], bar_of[b]) for a, b in lying for join in graph.joins[a, b]
    )
    guides = [(bar_of[a], bar_of[b]) for a, b in lying if not graph.joins[a, b]]
    column = _columns(bars, levels, guides, upright)
    row = _rows(bars, levels, column, graph, upright)
    dot = {bar: complex(column[bar], -_row_of_dot(bar, levels, row)) for bar in bars}

    plan = Plan({dot[bar]: split.names[bar] for bar in bars})

    def add_wire(number: int, start: int, corners: list[complex], body: complex) -> None:
        join = split.outline.joins[number]
        wire = Wire(straightened(corners), body, join.kind != "link")
        plan.wires[number] = wire if join.start == split.names[start] else wire.backwards

    for level in levels:
        left, right = (complex(column[bar], -row[level]) for bar in (level.start, level.end))
        add_wire(level.join, level.start, [dot[level.start], left, right, dot[level.end]], (left + right) / 2)
    for edge, way in upright.items():
        upper, lower = edge[::way]
        middle = (row["bottom", upper] + row["top", lower]) / 2
        add_wire(graph.joins[edge][0], upper, [dot[upper], dot[lower]], complex(column[upper], -middle))
    return plan


def _shared_terminals(split: Split, graph: Stacked, upright: Upright) -> dict[int, int]:
    """Return the bar of each vertex. Paths in parallel meet again at their boundary."""
    bar_of = {vertex: vertex for vertex in graph.after if vertex >= 0}
    standing = {frozenset(edge) for edge in upright}
    drawn = {frozenset(edge) for edge, joins in graph.joins.items() if joins}

    def are_twins(upper: int, lower: int) -> bool:
        are_terminals = all(vertex in split.terminals and not split.is_pipe(vertex) for vertex in (upper, lower))
        return are_terminals and split.names[upper] == split.names[lower]

    def are_ends_of_rails(upper: int, lower: int, inward: _Neighbours, outward: _Neighbours) -> bool:
        """Tell whether two terminals are all that lies beyond a rung, as at the end of a bridge."""
        nodes = (inward[upper][0], inward[lower][0])
        beyond = [[other for other in outward[node] if frozenset((node, other)) not in standing] for node in nodes]
        return frozenset(nodes) in standing and beyond == [[upper], [lower]]

    sides = [(RIGHT_MARGIN, graph.before, graph.after), (LEFT_MARGIN, graph.after, graph.before)]
    for margin, inward, outward in sides:
        for upper, lower in pairwise(inward[margin]):
            if not are_twins(upper, lower):
                continue
            if are_ends_of_rails(upper, lower, inward, outward):
                bar_of[lower] = bar_of[upper]
                continue
            above, below = _rims(upper, lower, inward)
            if above[-1] < 0:
                # The paths reach the other margin apart, so they are parallel only if they start at one boundary too.
                above, below = above[:-1], below[:-1]
                if not are_twins(above[-1], below[-1]):
                    continue
            edges = {frozenset(edge) for rim in (above, below) for edge in pairwise(rim)}
            if edges <= drawn - standing and abs(len(above) - len(below)) < _TOO_UNEQUAL:
                bar_of[lower] = bar_of[upper]
    return bar_of


def _rims(upper: int, lower: int, inward: _Neighbours) -> tuple[list[int], list[int]]:
    """Return the vertices along the top and the bottom of the space between two terminals, up to where it closes."""
    above, below = [upper], [lower]
    while inward[above[-1]]:
        above.append(inward[above[-1]][-1])
    while below[-1] not in above:
        below.append(inward[below[-1]][0])
    return above[: above.index(below[-1]) + 1], below


def _columns(
    bars: list[int], levels: list[_Level], guides: list[tuple[int, int]], upright: Upright
) -> dict[int, float]:
    """Return the columns with the shortest wires."""
    top = tops_of_columns(bars, upright)
    gaps = [_Gap(top[level.start], top[level.end], 1, 1) for level in levels]
    gaps += [_Gap(top[start], top[end], 1) for start, end in guides]
    found = _cheapest(top.values(), gaps)
    column = {bar: found[top[bar]] for bar in bars}

    # Nodes in series share out the length that their path has to spare.
    edges = [(level.start, level.end) for level in levels] + guides
    ends = [bar for edge in (*edges, *upright) for bar in edge]
    reached = {level.end for level in levels}
    onward = {level.start: level.end for level in levels if level.start in reached and ends.count(level.start) == 2}
    for level in levels:
        path = [level.start, level.end]
        while level.start not in onward and path[-1] in onward:
            path.append(onward[path[-1]])
        evenly = np.linspace(column[path[0]], column[path[-1]], len(path))
        column |= dict(zip(path, np.floor(evenly + 0.501).tolist(), strict=True))
    return column


def _rows(
    bars: list[int], levels: list[_Level], column: Mapping[int, float], graph: Stacked, upright: Upright
) -> dict[Hashable, float]:
    """Return the row of each level wire, and of the top and the bottom of each bar, with the shortest bars."""
    gaps = []
    for bar in bars:
        arriving = [level for level in levels if level.end == bar]
        leaving = [level for level in levels if level.start == bar]
        # A jog within a series is worse than a longer bar at a fork.
        is_in_series = len(arriving) <= 1 and len(leaving) <= 1
        gaps.append(_Gap(("top", bar), ("bottom", bar), 0, 5 if is_in_series else 1))
        for side in filter(None, (arriving, leaving)):
            gaps += [_Gap(("top", bar), side[0], 0), _Gap(side[-1], ("bottom", bar), 0)]
            gaps += [_Gap(upper, lower, 1) for upper, lower in pairwise(side)]

    below = {edge[::way][0]: edge[::way][1] for edge, way in upright.items()}
    gaps += [_Gap(("bottom", upper), ("top", lower), 1, 0.6) for upper, lower in below.items()]
    lowest = {}
    for bar in bars:
        if bar not in below.values():
            lowest[bar] = bar
            while lowest[bar] in below:
                lowest[bar] = below[lowest[bar]]

    # In each column, the bars and the wires that pass by keep their order.
    for x in sorted(set(column.values())):
        things: list[tuple[tuple[int, int], Hashable, Hashable]] = []
        things += [((graph.rank[bar], 0), ("top", bar), ("bottom", lowest[bar])) for bar in lowest if column[bar] == x]
        things += [(level[:2], level, level) for level in levels if column[level.start] < x < column[level.end]]
        things.sort(key=lambda thing: thing[0])
        gaps += [_Gap(bottom, top, 1) for (_, _, bottom), (_, top, _) in pairwise(things)]
    return _cheapest([], gaps)


def _row_of_dot(bar: int, levels: list[_Level], row: Mapping[Hashable, float]) -> float:
    """A dot is in line with a wire that is alone on its side, and else in the middle of its bar."""
    arriving = [level for level in levels if level.end == bar]
    leaving = [level for level in levels if level.start == bar]
    for side in (arriving, leaving):
        if len(side) == 1:
            return row[side[0]]
    return (row["top", bar] + row["bottom", bar]) / 2


def _cheapest(things: Iterable[Hashable], gaps: list[_Gap]) -> dict[Hashable, float]:
    """Return places p ≥ 0 with p_after - p_before ≥ least for each gap, at the lowest Σ cost (p_after - p_before).

    This linear programme has whole numbers as its solution. Of equally cheap ones it takes the lowest.
    """
    everything = dict.fromkeys([*things, *(thing for gap in gaps for thing in gap[:2])])
    index = {thing: k for k, thing in enumerate(everything)}
    differences = np.zeros((len(gaps), len(index)))
    for k, gap in enumerate(gaps):
        differences[k, index[gap.after]] = 1
        differences[k, index[gap.before]] = -1
    costs = np.array([gap.cost for gap in gaps]) @ differences + 0.05 / len(index)
    least = np.array([gap.least for gap in gaps])
    places = scipy.optimize.linprog(costs, A_ub=-differences, b_ub=-least).x
    return dict(zip(index, (places.round() + 0.0).tolist(), strict=True))
