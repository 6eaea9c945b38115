"""The parts of a large network, each of which a diagram shows as one box.

They are told by the names of the nodes, so that a network from a file has them too. The nodes of a meshed wall or a
radiator differ only in a number, and those of an included room end in its suffix.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import networkx as nx

from symtherm.model import Structure

#: A network with no more nodes is drawn whole.
MOST_WHOLE = 40
#: Rooms become boxes too if more than this is left beside the boxes of the walls.
_MOST_BESIDE_WALLS = 12
#: A row of numbered nodes is one thing if it is this long, and has no more neighbours than a wall under the sky.
_SHORTEST_ROW, _MOST_NEIGHBOURS = 3, 4


class Part(NamedTuple):
    nodes: tuple[str, ...]
    #: That of an included network. Numbered nodes have none.
    suffix: str = ""


@lru_cache(maxsize=32)
def parts_of(structure: Structure) -> tuple[Part, ...]:
    """Return the parts with which a network is small enough to be drawn. A small one has none."""
    if len(structure.nodes) <= MOST_WHOLE:
        return ()
    graph = nx.Graph()
    graph.add_nodes_from(structure.nodes)
    graph.add_edges_from(structure.wiring.neighbours)
    rows = _numbered_rows(graph, structure.nodes)
    if count_with(rows, structure) <= _MOST_BESIDE_WALLS:
        return rows

    # The 1 of a wall's T_w_1 is no suffix.
    counted_last = {node for row in rows if len({_ending(node, 1) for node in row.nodes}) > 1 for node in row.nodes}
    rooms = _rooms(graph, [node for node in structure.nodes if node not in counted_last], 1)
    in_a_room = {node for room in rooms for node in room.nodes}
    both = (*rooms, *(row for row in rows if in_a_room.isdisjoint(row.nodes)))
    return both if count_with(both, structure) > 1 else rows


def count_with(parts: Iterable[Part], structure: Structure) -> int:
    """Return how many nodes and boxes there are to draw."""
    return len(structure.nodes) - sum(len(part.nodes) - 1 for part in parts)


def _numbered_rows(graph: nx.Graph, nodes: Iterable[str]) -> tuple[Part, ...]:
    groups = _joined_and_alike(graph, nodes, lambda node: re.sub(r"\d+", "#", node))
    first_of = {node: group[0] for group in groups for node in group}
    rows = []
    for group in groups:
        neighbours = {first_of.get(other, other) for other in nx.node_boundary(graph, group)}
        if len(group) >= _SHORTEST_ROW and len(neighbours) <= _MOST_NEIGHBOURS:
            rows.append(Part(group))
    return tuple(rows)


def _rooms(graph: nx.Graph, nodes: Iterable[str], words: int) -> list[Part]:
    """Return the joined nodes whose names end in the same so many words."""
    rooms = []
    named = [node for node in nodes if node.count("_") >= words]
    for group in _joined_and_alike(graph, named, lambda node: _ending(node, words)):
        if len(group) > 1:
            # bed_1 and bath_1 are two rooms.
            finer = _rooms(graph, group, words + 1)
            is_all = sum(len(room.nodes) for room in finer) == len(group)
            rooms += finer if is_all else [Part(group, _ending(group[0], words))]
    return rooms


def _ending(node: str, words: int) -> str:
    return "_".join(node.split("_")[-words:])


def _joined_and_alike(graph: nx.Graph, nodes: Iterable[str], kind_of: Callable[[str], str]) -> list[tuple[str, ...]]:
    """Return the groups of nodes of one kind that are joined to each other, in the order of the nodes."""
    kinds = {node: kind_of(node) for node in nodes}
    alike = nx.Graph()
    alike.add_nodes_from(kinds)
    alike.add_edges_from((a, b) for a, b in graph.edges(kinds) if kinds[a] == kinds.get(b))
    place = {node: k for k, node in enumerate(kinds)}
    return [tuple(sorted(group, key=place.__getitem__)) for group in nx.connected_components(alike)]
