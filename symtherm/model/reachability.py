"""Which nodes nothing reaches."""

from collections import defaultdict
from collections.abc import Iterable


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
