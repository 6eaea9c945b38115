"""The order of the edges from top to bottom in which none cross, and parallel paths lie as they were written."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from symtherm.present.diagram.layout.direction import LEFT_MARGIN, RIGHT_MARGIN
from symtherm.present.diagram.layout.planarity import Edge


class Stacked(NamedTuple):
    """A graph that runs from left to right, with each vertex's neighbours on either side from top to bottom."""

    before: dict[int, list[int]]
    after: dict[int, list[int]]
    #: The numbers of the joins along each edge. A guide has none.
    joins: dict[Edge, list[int]]
    #: Of two vertices or edges that lie above each other, the upper has the lower rank.
    rank: dict[int | Edge, int]


class _Path(NamedTuple):
    """Elements in series and in parallel between two vertices. Such paths sort from top to bottom."""

    is_forked: bool
    precedence: float
    #: The vertices to which it leads from its start, from top to bottom.
    first_steps: list[int]


def stacked(graph: nx.DiGraph) -> Stacked:
    joins = {(start, end): list(numbers) for start, end, numbers in graph.edges(data="joins")}
    after = _following(graph)
    for start, end in list(joins):
        # A guide has done its work if both its ends have other edges in its place.
        leads_in = sum((other, end) in joins for other in graph.predecessors(end))
        if not joins[start, end] and len(after[start]) > 1 and leads_in > 1:
            after[start].remove(end)
            del joins[start, end]

    # Walk along the upper edges first, and go on from a vertex once all edges into it have been passed.
    before: dict[int, list[int]] = {vertex: [] for vertex in after}
    rank: dict[int | Edge, int] = {}
    waiting = [(LEFT_MARGIN, end) for end in reversed(after[LEFT_MARGIN])]
    while waiting:
        start, end = waiting.pop()
        rank[start, end] = len(rank)
        before[end].append(start)
        if len(before[end]) == sum((other, end) in joins for other in graph.predecessors(end)):
            rank[end] = len(rank)
            waiting += [(end, further) for further in reversed(after[end])]
    return Stacked(before, after, joins, rank)


def _following(graph: nx.DiGraph) -> dict[int, list[int]]:
    """Return for each vertex those that follow it, from top to bottom."""
    core = nx.DiGraph()
    for start, end, precedence in graph.edges(data="precedence"):
        core.add_edge(start, end, paths=[_Path(False, precedence, [end])])

    # Paths in parallel may lie in any order, so take them out before a planar drawing is sought for the rest.
    after: dict[int, list[int]] = {}
    waiting = list(core)
    while waiting:
        vertex = waiting.pop()
        if vertex in core and core.in_degree[vertex] == core.out_degree[vertex] == 1:
            (start,), (end,) = core.predecessors(vertex), core.successors(vertex)
            first, second = _bundled(core, start, vertex), _bundled(core, vertex, end)
            after[vertex] = second.first_steps
            is_forked = first.is_forked or second.is_forked
            # A comb's last tooth does not lift the node that bears it above the tooth before.
            precedence = min(first.precedence, math.inf if second.precedence < 0 else second.precedence)
            whole = _Path(is_forked, precedence, first.first_steps)
            beside = core.get_edge_data(start, end, {"paths": []})["paths"]
            core.remove_node(vertex)
            core.add_edge(start, end, paths=[*beside, whole])
            waiting += [start, end]

    for vertex, ends in _planar_order(core).items():
        after[vertex] = [step for end in ends for step in _bundled(core, vertex, end).first_steps]
    return after


def _bundled(core: nx.DiGraph, start: int, end: int) -> _Path:
    """Return the parallel paths between two vertices as one."""
    paths = sorted(core.edges[start, end]["paths"])
    drawn = [path for path in paths if path.precedence < math.inf]
    is_forked = len(drawn) > 1 or any(path.is_forked for path in paths)
    precedence = min(path.precedence for path in paths)
    return _Path(is_forked, precedence, [step for path in paths for step in path.first_steps])


def _planar_order(core: nx.DiGraph) -> dict[int, list[int]]:
    """Return the ends of each vertex's edges in a planar drawing, turned so that earlier joins tend to lie on top."""
    _, embedding = nx.check_planarity(nx.Graph(core))
    order = {}
    for vertex in core:
        around = list(embedding.neighbors_cw_order(vertex))
        # The edge between the margins is the upper rim. Elsewhere, the edges that lead on follow those that lead in.
        if vertex == LEFT_MARGIN:
            top = around.index(RIGHT_MARGIN)
        else:
            leads_on = [core.has_edge(vertex, other) for other in around]
            top = next((k for k in range(len(around)) if leads_on[k] and not leads_on[k - 1]), 0)
        order[vertex] = [other for other in around[top:] + around[:top] if core.has_edge(vertex, other)]

    # The order at the left margin strikes the eye most. Its edges are guides, so the vertices behind them count.
    rim = [step for end in order[LEFT_MARGIN] for step in _bundled(core, LEFT_MARGIN, end).first_steps if step >= 0]
    in_order = len(order) * _rising(rim)
    for vertex, ends in order.items():
        precedences = [_bundled(core, vertex, end).precedence for end in ends]
        in_order += _rising([precedence for precedence in precedences if precedence < math.inf])
    return order if in_order >= 0 else {vertex: ends[::-1] for vertex, ends in order.items()}


def _rising(numbers: Sequence[float]) -> int:
    """Return how many more pairs of some numbers rise than fall."""
    return sum((first < second) - (first > second) for first, second in combinations(numbers, 2))
