"""Which wires can be drawn without a crossing."""

from collections.abc import Sequence
from functools import lru_cache

import networkx as nx

Edge = tuple[int, int]


def add_without_crossing(graph: nx.Graph, edges: Sequence[Edge], **attributes: object) -> list[Edge]:
    """Add each new edge with which the graph stays planar, the first ones first. Return the others."""
    edges = [edge for edge in dict.fromkeys(edges) if not graph.has_edge(*edge)]
    if not edges or _is_planar([*graph.edges, *edges]):
        graph.add_edges_from(edges, **attributes)
        return []
    if len(edges) == 1:
        return edges
    # Most edges fit, so halving takes far fewer tests than one for each.
    half = len(edges) // 2
    refused = add_without_crossing(graph, edges[:half], **attributes)
    return refused + add_without_crossing(graph, edges[half:], **attributes)


def _is_planar(edges: Sequence[Edge]) -> bool:
    """Dead ends and vertices in series make no difference, and little is left of a building without them."""
    neighbours: dict[int, set[int]] = {}
    for a, b in edges:
        neighbours.setdefault(a, set()).add(b)
        neighbours.setdefault(b, set()).add(a)
    waiting = list(neighbours)
    while waiting:
        vertex = waiting.pop()
        if vertex in neighbours and len(neighbours[vertex]) <= 2:
            ends = neighbours.pop(vertex)
            for end in ends:
                neighbours[end].discard(vertex)
                neighbours[end] |= ends - {end}
            waiting += ends
    return _is_planar_core(frozenset((a, b) for a in neighbours for b in neighbours[a] if a < b))


@lru_cache(maxsize=256)
def _is_planar_core(edges: frozenset[Edge]) -> bool:
    return bool(nx.is_planar(nx.Graph(list(edges))))
