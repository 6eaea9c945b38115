"""Which nodes act on which, and which of them nothing reaches."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import sympy

from symtherm.model.structure import Structure, names_in


def adrift(nodes: Iterable[object], feels: Iterable[tuple[object, object]], anchors: Iterable[object]) -> list:
    """Return the nodes that no anchor reaches. Each pair in ``feels`` is a node and one that acts on it."""
    acts_on = defaultdict(list)
    for node, cause in feels:
        acts_on[cause].append(node)
    reached = set(anchors)
    frontier = list(reached)
    while frontier:
        for node in acts_on[frontier.pop()]:
            if node not in reached:
                reached.add(node)
                frontier.append(node)
    return [node for node in nodes if node not in reached]


def influences(structure: Structure) -> list[tuple[str, str]]:
    """Return each pair of a node and a temperature, input or controlled power that acts on it."""
    pairs = [ends for link in structure.links for ends in ((link.start, link.end), (link.end, link.start))]
    pairs += [(node, upstream) for flow in structure.flows for upstream, node in pairwise(flow.path)]
    acting: list[tuple[tuple[str, ...], sympy.Expr]] = [((source.node,), source.power) for source in structure.supplies]
    acting += [((link.start, link.end), link.value) for link in structure.links]
    acting += [(flow.path, flow.rate) for flow in structure.flows]
    pairs += [(node, name) for nodes, expr in acting for name in names_in([expr]) for node in nodes]
    return [(node, name) for node, name in pairs if node in structure.capacities and name in structure.variables]
