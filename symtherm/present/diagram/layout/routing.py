"""One more wire in a plan, on the cheapest way that runs along and across.

The plan's lines, with one more between each two, make a maze (Lee, "An algorithm for path connections and its
applications"). Each of its junctions is two vertices, one for each direction, so that a bend is an edge with a cost.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import scipy

from symtherm.present.diagram.layout.plan import Corners, Plan, Wire, part_up_to, straightened

# What a way costs, in lengths of one element.
_BEND = 0.3
_CROSSING = 30.0
_ALONG_A_LEAD = 1.05
#: A wire that branches off a pipe might be read as a part of its stream.
_OFF_A_PIPE = 0.8
#: Lines that are closer get none between them.
_FINEST = 1e-7


def routed(
    plan: Plan, starts: Sequence[complex], ends: Sequence[complex], is_dashed: bool, may_cross: bool = True
) -> Wire | None:
    """Return a wire from one of some dots or symbols to one of some others. It may branch off a dot's leads."""
    maze = _Maze(plan)
    found = maze.way(maze.doors(starts), maze.doors(ends), may_cross)
    if found is None:
        return None
    first_lead, middle, last_lead = found
    return Wire(straightened([*first_lead, *middle, *last_lead[::-1]]), maze.room_on(middle), is_dashed)


#: The places at which a wire may begin, each with its cost and with the lead from the dot to there.
_Doors = dict[complex, tuple[float, Corners]]


class _Maze:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        places = plan.places
        self._x = _refined([place.real for place in places])
        self._y = _refined([place.imag for place in places])
        self._column = {x: k for k, x in enumerate(self._x.tolist())}
        self._row = {y: k for k, y in enumerate(self._y.tolist())}
        # Each of these is columns by rows. A stretch is listed at its left or its lower end.
        shape = (len(self._x), len(self._y))
        self._has_level_wire = np.zeros(shape, bool)
        self._has_upright_wire = np.zeros(shape, bool)
        self._is_taken = np.zeros(shape, bool)
        self._is_blocked = np.zeros(shape, bool)
        for wire in plan.all_wires:
            for start, end in pairwise(wire.corners):
                (left, bottom), (right, top) = sorted([self._index(start), self._index(end)])
                self._has_level_wire[left:right, bottom] = True
                self._has_upright_wire[left, bottom:top] = True
                self._is_taken[left : right + 1, bottom : top + 1] = True
        for place in places:
            self._is_blocked[self._index(place)] = self._is_taken[self._index(place)] = True

    def doors(self, dots: Sequence[complex]) -> _Doors:
        """Return some dots, and each junction on their leads."""
        doors: _Doors = {dot: (1.0, (dot,)) for dot in dots}
        for wire in (wire for dot in dots for wire in self._plan.leaving(dot)):
            cost = 1 + _OFF_A_PIPE * wire.is_dashed
            lead = wire.lead
            for start, end in pairwise(lead):
                for place in self._junctions(start, end):
                    own_cost = cost + _ALONG_A_LEAD * abs(place - start)
                    if place != wire.body and (place not in doors or own_cost < doors[place][0]):
                        doors[place] = (own_cost, part_up_to(lead, place))
                cost += _ALONG_A_LEAD * abs(end - start)
        return doors

    def way(self, starts: _Doors, ends: _Doors, may_cross: bool) -> tuple[Corners, Corners, Corners] | None:
        """Return the lead to the best start, the junctions from there to the best end, and the lead to that."""
        toll = np.where(self._is_taken, _CROSSING / 2 if may_cross else np.inf, 0.0)
        toll[self._is_blocked] = np.inf
        for door in (*starts, *ends):
            toll[self._index(door)] = 0
        level = np.arange(toll.size).reshape(toll.shape)
        upright = level + toll.size
        source, sink = 2 * toll.size, 2 * toll.size + 1

        level_cost = np.diff(self._x)[:, None] + toll[:-1] + toll[1:]
        upright_cost = np.diff(self._y) + toll[:, :-1] + toll[:, 1:]
        edges = [
            (level[:-1], level[1:], np.where(self._has_level_wire[:-1], np.inf, level_cost)),
            (upright[:, :-1], upright[:, 1:], np.where(self._has_upright_wire[:, :-1], np.inf, upright_cost)),
            (level, upright, np.where(self._is_taken, np.inf, _BEND)),
        ]
        for terminal, doors in ((source, starts), (sink, ends)):
            junctions = np.array([level[self._index(door)] for door in doors])
            door_costs = np.array([cost for cost, _ in doors.values()])
            edges += [(np.full(len(doors), terminal), junctions + layer, door_costs) for layer in (0, toll.size)]
        tails, heads, costs = (np.concatenate([edge[k].ravel() for edge in edges]) for k in range(3))
        is_open = np.isfinite(costs)
        graph = scipy.sparse.csr_matrix((costs[is_open], (tails[is_open], heads[is_open])), (sink + 1, sink + 1))
        _, previous = scipy.sparse.csgraph.dijkstra(graph, directed=False, indices=sink, return_predecessors=True)

        if previous[source] < 0:
            return None
        passed = []
        vertex = previous[source]
        while vertex != sink:
            column, row = divmod(int(vertex) % toll.size, len(self._y))
            passed.append(complex(self._x[column], self._y[row]))
            vertex = previous[vertex]
        # A way that runs into a lead of its own has arrived, however much that door costs.
        last = next(k for k, place in enumerate(passed) if place in ends)
        first = max(k for k, place in enumerate(passed[:last]) if place in starts)
        return starts[passed[first]][1], tuple(passed[first : last + 1]), ends[passed[last]][1]

    def room_on(self, way: Corners) -> complex:
        """Return the middle of the longest stretch of a way that nothing crosses. A level one counts more."""
        corners = straightened(way)
        stops = [place for place in dict.fromkeys(way) if place in corners or self._is_taken[self._index(place)]]
        start, end = max(
            pairwise(stops), key=lambda ends: abs(ends[1] - ends[0]) * (1 + (ends[0].imag == ends[1].imag))
        )
        return (start + end) / 2

    def _index(self, place: complex) -> tuple[int, int]:
        return self._column[place.real], self._row[place.imag]

    def _junctions(self, start: complex, end: complex) -> list[complex]:
        (left, bottom), (right, top) = sorted([self._index(start), self._index(end)])
        return [complex(x, y) for x in self._x[left : right + 1] for y in self._y[bottom : top + 1]]


def _refined(coordinates: list[float]) -> np.ndarray:
    """Return the lines at some coordinates, with one more between each two and one beyond each end."""
    lines = np.unique(coordinates)
    middles = (lines[:-1] + lines[1:]) / 2
    return np.sort(np.concatenate([lines, middles[np.diff(lines) > _FINEST], [lines[0] - 0.5, lines[-1] + 0.5]]))
