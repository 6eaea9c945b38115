"""Which ends of a circuit belong on the left of the page, and which on the right.

Each join at a boundary gets a vertex of its own there, a *terminal*. So no wire has to go round anything to reach it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from symtherm.present.diagram.layout.outline import Outline
from symtherm.present.diagram.layout.planarity import add_without_crossing

#: So many choices of the nodes on the left are tried.
_MOST_ORIGINS = 3
_SHORTEST_COMB = 4


class Split(NamedTuple):
    """A circuit as a planar graph. Vertices are numbers, and each edge has the numbers of its ``joins``."""

    outline: Outline
    graph: nx.Graph
    names: list[str]
    #: For each terminal, the number of its join.
    terminals: dict[int, int]
    #: The joins that are left out, since they must cross others.
    crossing: list[int]
    #: The terminals that are the teeth of a comb: one boundary at each of several nodes in a row, as along a fin.
    teeth: set[int]

    def is_pipe(self, terminal: int) -> bool:
        return self.outline.joins[self.terminals[terminal]].kind == "pipe"

    def is_outlet(self, terminal: int) -> bool:
        return self.is_pipe(terminal) and self.outline.joins[self.terminals[terminal]].end == self.names[terminal]


class Sides(NamedTuple):
    left: tuple[int, ...]
    right: tuple[int, ...]
    #: What a drawing with these sides must save to be chosen, in the units of ``upright_edges``.
    oddness: float = 0.7


def split_at_boundaries(outline: Outline) -> Split:
    names = list(outline.nodes)
    vertex_of = {name: vertex for vertex, name in enumerate(names)}
    terminals: dict[int, int] = {}
    bundles: dict[tuple[int, int], list[int]] = {}
    for number, join in enumerate(outline.joins):
        ends = []
        for name in (join.start, join.end):
            if name not in vertex_of:
                terminals[len(names)] = number
                names.append(name)
            ends.append(vertex_of.get(name, len(names) - 1))
        bundles.setdefault((min(ends), max(ends)), []).append(number)
    names += [name for name in outline.boundaries if name not in names]

    graph = nx.Graph()
    graph.add_nodes_from(range(len(names)))
    refused = add_without_crossing(graph, list(bundles))
    nx.set_edge_attributes(graph, bundles, "joins")
    crossing = [number for edge in refused for number in bundles[edge]]
    linked = [terminal for terminal, number in terminals.items() if outline.joins[number].kind == "link"]
    return Split(outline, graph, names, terminals, crossing, _teeth(graph, names, linked))


def _teeth(graph: nx.Graph, names: list[str], terminals: list[int]) -> set[int]:
    teeth = set()
    for boundary in {names[terminal] for terminal in terminals}:
        node_of = {terminal: next(iter(graph[terminal])) for terminal in terminals if names[terminal] == boundary}
        for row in nx.connected_components(graph.subgraph(node_of.values())):
            if len(row) >= _SHORTEST_COMB:
                teeth |= {terminal for terminal, node in node_of.items() if node in row}
    return teeth


def choices_of_sides(split: Split) -> Iterator[Sides]:
    """Yield the choices that a person might make, the most natural first."""
    pieces = [sorted(piece) for piece in nx.connected_components(split.graph)]
    tried = set()
    for origin_choice in range(_MOST_ORIGINS):
        for pipe_choice, pipe_rule in enumerate(("along", "counter", "right", "left")):
            chosen = [_sides_of(split, piece, origin_choice, pipe_rule) for piece in pieces]
            left = tuple(vertex for sides in chosen for vertex in sides.left)
            right = tuple(vertex for sides in chosen for vertex in sides.right)
            if (left, right) not in tried:
                tried.add((left, right))
                yield Sides(left, right, 1.2 * origin_choice + 0.3 * pipe_choice)


def _sides_of(split: Split, piece: list[int], origin_choice: int, pipe_rule: str) -> Sides:
    """Return the sides for one connected piece of the graph."""
    terminals = [vertex for vertex in piece if vertex in split.terminals]
    warm = _warm_boundaries(split, piece)
    left = [terminal for terminal in terminals if _is_on_the_left(split, terminal, warm, pipe_rule)]
    right = [terminal for terminal in terminals if terminal not in left]
    if not any(split.names[terminal] in warm for terminal in left):
        origins = _origins(split, piece)
        left += origins[min(origin_choice, len(origins) - 1)]
    return Sides(tuple(left), tuple(vertex for vertex in right if vertex not in left))


def _warm_boundaries(split: Split, piece: list[int]) -> list[str]:
    """Return the boundaries from which heat comes into a piece. Its coldest is never one."""
    outline = split.outline
    names = {split.names[vertex] for vertex in piece}
    boundaries = [name for name in outline.boundaries if name in names]
    warm = [name for name in boundaries[:-1] if name in outline.warm]
    if warm or not names.isdisjoint(outline.with_source):
        return warm
    return boundaries[:-1][:1]


def _is_on_the_left(split: Split, terminal: int, warm: list[str], pipe_rule: str) -> bool:
    """All pipes run "along" with the heat, or cold ones "counter" to it, or they keep to the "right" or "left"."""
    is_warm = split.names[terminal] in warm
    if not split.is_pipe(terminal) or pipe_rule == "right":
        return is_warm
    if pipe_rule == "left":
        return True
    runs_to_the_right = is_warm or pipe_rule == "along"
    return runs_to_the_right != split.is_outlet(terminal)


def _origins(split: Split, piece: list[int]) -> list[list[int]]:
    """Return some choices of the nodes at which the heat starts."""
    graph = split.graph
    nodes = [vertex for vertex in piece if vertex not in split.terminals] or piece
    groups = [[vertex for vertex in nodes if split.names[vertex] in group] for group in split.outline.heated]
    groups = [group for group in groups if group]
    if groups:
        # Of several heated rooms, none is put before the others.
        others = [[vertex] for group in groups[1:] for vertex in group] if len(groups[0]) == 1 else []
        return _with_rooms_alike(split, groups[0], nodes) + others
    # Nothing is heated. So start at the innermost node, or else at the busiest.
    outside = [vertex for vertex in piece if vertex in split.terminals] or nodes[-1:]
    depth = nx.multi_source_dijkstra_path_length(graph, outside)
    return [[max(nodes, key=depth.__getitem__)], [max(nodes, key=graph.degree)]]


def _with_rooms_alike(split: Split, heated: list[int], nodes: list[int]) -> list[list[int]]:
    """Return some heated rooms alone, and with the other aired rooms. If those look the same, they come first."""
    outline = split.outline

    def look(vertex: int) -> tuple[bool, list[str]]:
        name = split.names[vertex]
        return name in outline.massive, sorted(join.kind for join in outline.joins if name in join[:2])

    is_massive, kinds = look(heated[0])
    aired = [vertex for vertex in nodes if look(vertex)[0] == is_massive and set(look(vertex)[1]) == set(kinds)]
    if set(kinds) <= {"link"}:
        return [heated]
    rooms = sorted({*heated, *aired})
    if rooms == heated:
        return [heated]
    return [rooms, heated] if all(look(vertex)[1] == kinds for vertex in aired) else [heated, rooms]
