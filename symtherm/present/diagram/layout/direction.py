"""A direction for each edge, so that the whole graph runs from the left margin to the right one.

The margins are two more vertices. *Guides* are edges that are never drawn: they tie each end of the circuit to a
margin, or to a vertex near it. The margins are held at the potentials 1 and 0, and each edge points downhill, as heat
runs. That makes a planar st-graph (Di Battista, Eades, Tamassia and Tollis, "Graph Drawing", chapter 4).
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import networkx as nx
import numpy as np

from symtherm.present.diagram.layout.planarity import Edge, add_without_crossing
from symtherm.present.diagram.layout.sides import Sides, Split

LEFT_MARGIN, RIGHT_MARGIN = -1, -2
#: The conductance of a guide that holds a vertex at its margin's potential. Each other edge has 1.
_FIRM = 100.0


class Directed(NamedTuple):
    #: With its margins and guides. Of parallel paths, that with the edge of the lowest ``precedence`` lies on top.
    graph: nx.DiGraph
    #: For each edge its fall in potential, as a share of the largest at its two ends.
    fall: dict[Edge, float]
    #: The vertices that could not reach their margin without a crossing.
    enclosed: list[int]


def directed(split: Split, sides: Sides) -> Directed:
    graph = split.graph.copy()
    graph.add_edge(LEFT_MARGIN, RIGHT_MARGIN)
    wishes = [(vertex, LEFT_MARGIN) for vertex in sides.left] + [(vertex, RIGHT_MARGIN) for vertex in sides.right]
    enclosed = [vertex for vertex, _ in add_without_crossing(graph, wishes, weight=_FIRM)]
    dead_ends = set(graph) - _main_block(graph)
    _tie_dead_ends(graph, split, sides)

    potential = _potential(graph)
    place = {vertex: k for k, vertex in enumerate(_downhill(graph, potential))}
    arrows = nx.DiGraph()
    for a, b, joins in graph.edges(data="joins", default=()):
        start, end = sorted((a, b), key=place.__getitem__)
        # The teeth of a comb all point up, away from the capacitors.
        precedence = min(joins, default=math.inf) if split.teeth.isdisjoint((a, b)) else -1
        arrows.add_edge(start, end, joins=joins, precedence=precedence)

    steepest = {a: max(abs(potential[a] - potential[b]) for b in graph[a]) for a in graph}
    fall = {}
    for a, b in arrows.edges:
        share = abs(potential[a] - potential[b]) / max(steepest[a], steepest[b], 1e-12)
        fall[a, b] = 1.0 if a in dead_ends or b in dead_ends else round(share, 6)
    return Directed(arrows, fall, enclosed)


def _main_block(graph: nx.Graph) -> set[int]:
    """Return the vertices that lie on some way from margin to margin."""
    return next(block for block in nx.biconnected_components(graph) if {LEFT_MARGIN, RIGHT_MARGIN} <= block)


def _tie_dead_ends(graph: nx.Graph, split: Split, sides: Sides) -> None:
    """Add guides until each vertex lies on a way from margin to margin."""
    while len(main := _main_block(graph)) < len(graph):
        potential = _potential(graph)
        ways = nx.multi_source_dijkstra_path(graph, sorted(main), weight=None)
        joints = set(nx.articulation_points(graph))
        outermost = [block for block in nx.biconnected_components(graph) if len(block & joints) == 1 and block != main]
        options = []
        for block in sorted(outermost, key=min):
            tips = sorted(block - joints, key=lambda vertex: (-len(ways[vertex]), vertex))
            root = ways[tips[0]][0]
            (joint,) = block & joints
            beside_root = sorted(main.intersection(graph[root]), key=lambda vertex: (potential[vertex], vertex))
            if _belongs_left(split, sides, tips, root):
                anchors = [LEFT_MARGIN, *reversed(beside_root)]
            else:
                anchors = [RIGHT_MARGIN, *beside_root]
            # A neighbour of the joint can always be reached from some tip.
            anchors += [vertex for vertex in graph[joint] if vertex not in block]
            options.append(_guides(tips, [anchor for anchor in anchors if anchor != root]))
        _add_first_that_fit(graph, options)


def _belongs_left(split: Split, sides: Sides, tips: list[int], root: int) -> bool:
    """A dead end lies upstream if it is heated. It does at the left rim too, where there is room for it."""
    if root == LEFT_MARGIN or tips[0] in sides.right:
        return False
    is_heated = any(split.names[tip] in split.outline.with_source for tip in tips)
    return root == RIGHT_MARGIN or tips[0] in sides.left or is_heated or (root in sides.left and bool(sides.right))


def _guides(tips: list[int], anchors: list[int]) -> Iterator[Edge]:
    for anchor, tip in product(dict.fromkeys(anchors), tips):
        yield tip, anchor


def _add_first_that_fit(graph: nx.Graph, options: list[Iterator[Edge]]) -> None:
    """Add one guide for each dead end. All their first choices are tried at once, then the second ones, and so on."""
    while options:
        tried = {guide: choices for choices in options if (guide := next(choices, None))}
        options = [tried[guide] for guide in add_without_crossing(graph, list(tried))]


def _potential(graph: nx.Graph) -> dict[int, float]:
    """Solve Kirchhoff's law L φ = 0 at each vertex, with φ = 1 at the left margin and 0 at the right."""
    inner = [vertex for vertex in graph if vertex >= 0]
    conductances = nx.to_numpy_array(graph, [LEFT_MARGIN, RIGHT_MARGIN, *inner])
    laplacian = np.diag(conductances.sum(axis=1)) - conductances
    found = np.linalg.solve(laplacian[2:, 2:], conductances[2:, 0])
    # Rounded, so that equal potentials are equal on each computer.
    return {LEFT_MARGIN: 1.0, RIGHT_MARGIN: 0.0} | dict(zip(inner, found.round(9).tolist(), strict=True))


def _downhill(graph: nx.Graph, potential: dict[int, float]) -> list[int]:
    """Return the vertices by falling potential, each with a neighbour before it and one after it."""
    waiting = sorted((vertex for vertex in graph if vertex >= 0), key=lambda vertex: (-potential[vertex], vertex))
    order = [LEFT_MARGIN, *waiting, RIGHT_MARGIN]
    place = {vertex: k for k, vertex in enumerate(order)}
    around = {vertex: [place[other] for other in graph[vertex]] for vertex in waiting}
    if all(min(around[vertex]) < place[vertex] < max(around[vertex]) for vertex in waiting):
        return order

    # Some potentials are equal. So take each time the highest that cuts nothing off from the right margin.
    order = [LEFT_MARGIN]
    rest = graph.copy()
    rest.remove_node(LEFT_MARGIN)
    while waiting:
        joints = set(nx.articulation_points(rest))
        reached = (vertex for vertex in waiting if rest.degree[vertex] < graph.degree[vertex])
        order.append(next(vertex for vertex in reached if vertex not in joints))
        waiting.remove(order[-1])
        rest.remove_node(order[-1])
    return [*order, RIGHT_MARGIN]
