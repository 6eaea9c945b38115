"""Which edges stand upright, as the rungs of a ladder do. All others lie level.

An edge can stand upright without a crossing if it is the lowest to leave one vertex and the highest to reach the next,
or the other way round. Among those choices a search looks for the drawing with the fewest blemishes.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from symtherm.present.diagram.layout.planarity import Edge
from symtherm.present.diagram.layout.sides import Split
from symtherm.present.diagram.layout.stacking import Stacked

#: For each upright edge, +1 if it leads down and -1 if it leads up.
Upright = Mapping[Edge, int]

# What each blemish costs. The unit is a node at which the wire forks.
_FURTHER_BRANCH = 0.4
_LONGER_WIRE = 0.45
_BEND_IN_A_SERIES = 1.0
_STANDING = 0.3
_HEAT_UP_OR_DOWN = 0.5
_PARALLEL_NOT_SIDE_BY_SIDE = 1.2
_BUNDLE_STANDING = 4.0
_RUNG_LYING = 1.5
_ALIKE_DRAWN_UNALIKE = 1.5
_SYMBOL_PUSHED_ASIDE = 0.4
_BEYOND_THE_PAGE = 0.5
#: The columns and rows that a page has room for.
_COLUMNS, _ROWS = 6, 8
#: An edge with less than this share of the fall around it is a rung.
_LEVEL = 0.2
_MOST_IN_A_RUNG = 3


class UprightSearch:
    def __init__(self, split: Split, graph: Stacked, fall: Mapping[Edge, float]) -> None:
        self._split = split
        self._graph = graph
        self._fall = fall
        self._vertices = [vertex for vertex in graph.after if vertex >= 0]
        #: The number of wires along each edge between two of those vertices.
        self._wires = {edge: len(joins) for edge, joins in graph.joins.items() if min(edge) >= 0}
        self._degree: Counter[int] = Counter()
        for edge, count in self._wires.items():
            self._degree.update(dict.fromkeys(edge, count))
        self._series = self._paths_in_series()
        self._fans = self._fans_of_alike_edges()
        self._standing_cost = self._standing_costs()

    def best(self) -> tuple[float, Upright]:
        """Return the lowest cost that was found, and its upright edges."""
        starts: list[Upright] = [{}]
        # In a grid all edges of one direction must stand up together before any of it pays.
        for way in (1, -1):
            rungs = {
                edge: way for edge in self._wires if self._can_stand(edge, way) and not self._can_stand(edge, -way)
            }
            starts += [rungs] if len(rungs) > 1 else []
        return min((self._improved(start) for start in starts), key=lambda found: round(found[0], 6))

    def _improved(self, upright: Upright) -> tuple[float, Upright]:
        groups = [[edge] for edge, count in self._wires.items() if count]
        groups += [path for path in self._series if len(path) > 1]
        groups.sort(key=lambda group: self._fall[group[0]])
        changes = []
        for group in groups:
            ways = [way for way in (1, -1) if all(self._can_stand(edge, way) for edge in group)]
            changes += [dict.fromkeys(group, way) for way in (*ways, 0)] if ways else []

        cost = self._cost(upright)
        has_improved = cost < math.inf
        while has_improved:
            has_improved = False
            for change in changes:
                changed = {edge: way for edge, way in {**upright, **change}.items() if way}
                if changed != upright and (new_cost := self._cost(changed)) < cost - 1e-6:
                    cost, upright, has_improved = new_cost, changed, True
        return cost, upright

    def _can_stand(self, edge: Edge, way: int) -> bool:
        start, end = edge
        leaving, arriving = self._graph.after[start][::way], self._graph.before[end][::way]
        return 0 < self._wires[edge] <= _MOST_IN_A_RUNG and leaving[-1] == end and arriving[0] == start

    def _cost(self, upright: Upright) -> float:
        # A node has one upper and one lower end.
        ends = [end for (a, b), way in upright.items() for end in ((a, way), (b, -way))]
        column = self._columns(upright) if len(set(ends)) == len(ends) else None
        if column is None:
            return math.inf

        cost = sum(self._standing_cost[edge] + self._pushing_cost(edge, way) for edge, way in upright.items())
        leaving = dict.fromkeys(self._vertices, 0)
        arriving = dict.fromkeys(self._vertices, 0)
        rows = [0] * (max(column.values()) + 1)
        for edge, count in self._wires.items():
            if count and edge not in upright:
                start, end = edge
                leaving[start] += count
                arriving[end] += count
                cost += _LONGER_WIRE * count * (column[end] - column[start] - 1)
                cost += _RUNG_LYING * (self._fall[edge] < _LEVEL)
                for passed in range(column[start] + 1, column[end]):
                    rows[passed] += count
        for vertex in self._vertices:
            branches = max(leaving[vertex], arriving[vertex], 1)
            rows[column[vertex]] += branches
            if branches > 1:
                cost += 1 + _FURTHER_BRANCH * (branches - 2)
        for path in self._series:
            bends = sum((first in upright) != (second in upright) for first, second in pairwise(path))
            cost += _BEND_IN_A_SERIES * bends
        for fan in self._fans:
            cost += _ALIKE_DRAWN_UNALIKE * (len({edge in upright for edge in fan}) > 1)
        return cost + _BEYOND_THE_PAGE * (max(len(rows) - _COLUMNS, 0) + max(max(rows) - _ROWS, 0))

    def _columns(self, upright: Upright) -> dict[int, int] | None:
        """Return each vertex's column; None if a level edge would have to come back to its own."""
        top = tops_of_columns(self._vertices, upright)
        following: dict[int, list[int]] = {vertex: [] for vertex in top.values()}
        edges_in = dict.fromkeys(following, 0)
        for edge in self._wires:
            if edge not in upright:
                following[top[edge[0]]].append(top[edge[1]])
                edges_in[top[edge[1]]] += 1
        unmet = dict(edges_in)
        order = [vertex for vertex in following if not unmet[vertex]]
        column = dict.fromkeys(following, 0)
        for vertex in order:
            for end in following[vertex]:
                column[end] = max(column[end], column[vertex] + 1)
                unmet[end] -= 1
                if not unmet[end]:
                    order.append(end)
        if len(order) < len(following):
            return None
        for vertex in reversed(order):
            if len(following[vertex]) >= max(edges_in[vertex], 1):
                column[vertex] = min(column[end] for end in following[vertex]) - 1
        return {vertex: column[top[vertex]] for vertex in self._vertices}

    def _pushing_cost(self, edge: Edge, way: int) -> float:
        """A capacitor hangs below its node and a source stands above, unless a wire is there."""
        upper, lower = (self._split.names[vertex] for vertex in edge[::way])
        outline = self._split.outline
        return _SYMBOL_PUSHED_ASIDE * ((upper in outline.massive) + (lower in outline.with_source))

    def _paths_in_series(self) -> list[list[Edge]]:
        """Return the drawn edges, each in the longest path that passes no fork."""
        drawn = [edge for edge, count in self._wires.items() if count]
        reached = {end for _, end in drawn}
        onward = {edge[0]: edge for edge in drawn if edge[0] in reached and self._degree[edge[0]] == 2}
        paths = [[edge] for edge in drawn if edge[0] not in onward]
        for path in paths:
            while path[-1][1] in onward:
                path.append(onward[path[-1][1]])
        return paths

    def _fans_of_alike_edges(self) -> list[list[Edge]]:
        """Return the edges from one node to numbered ones, as from a room to the segments of a radiator."""
        stems = [re.sub(r"\d+", "#", name) for name in self._split.names]
        fans: dict[tuple[int, str], list[Edge]] = {}
        for edge, count in self._wires.items():
            for hub, other in (edge, edge[::-1]):
                if count and "#" in stems[other] and stems[other] != stems[hub]:
                    fans.setdefault((hub, stems[other]), []).append(edge)
        return [fan for fan in fans.values() if len(fan) > 1]

    def _standing_costs(self) -> dict[Edge, float]:
        names = self._split.names
        ends = [(names[path[0][0]], names[path[-1][1]]) for path in self._series]
        costs = {}
        for path, own_ends in zip(self._series, ends, strict=True):
            is_parallel = ends.count(own_ends) > 1 and (len(path) > 1 or self._split.teeth.isdisjoint(path[0]))
            for edge in path:
                costs[edge] = _STANDING + _HEAT_UP_OR_DOWN * self._fall[edge] + _PARALLEL_NOT_SIDE_BY_SIDE * is_parallel
                # Several joins between two nodes stand up only as a rung, along which little heat goes.
                costs[edge] += _BUNDLE_STANDING * (self._wires[edge] - 1) * self._fall[edge]
        return costs


def tops_of_columns(vertices: list[int], upright: Upright) -> dict[int, int]:
    """Return for each vertex the highest to which upright edges lead from it."""
    above = {edge[::way][1]: edge[::way][0] for edge, way in upright.items()}
    top = {vertex: vertex for vertex in vertices}
    for vertex in above:
        while top[vertex] in above:
            top[vertex] = above[top[vertex]]
    return top
