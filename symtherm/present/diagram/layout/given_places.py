"""A plan for a circuit in which the user has placed some points."""

from collections.abc import Mapping
from itertools import combinations

import networkx as nx

from symtherm.present.diagram.layout.hanging import Hanger
from symtherm.present.diagram.layout.outline import Join, Outline
from symtherm.present.diagram.layout.plan import DOWN, LEFT, RIGHT, UP, Plan, Wire
from symtherm.present.diagram.layout.routing import routed

#: More wires than this, which as straight lines would cross more often than this, are a tangle and slow to route.
TANGLE = 60


def plan_around_pins(outline: Outline) -> Plan | None:
    """Return the plan; None if the places make a tangle."""
    places = _all_places(outline)
    plan = Plan({place: name for name, place in places.items()}, to_scale=tuple(dict(outline.pinned).values()))

    def awkwardness(number: int) -> tuple[bool, bool, float]:
        start, end, _ = outline.joins[number]
        step = places[end] - places[start]
        is_straight = 0 in (step.real, step.imag)
        is_inner = _is_inner(outline.joins[number], outline)
        return not (is_inner or is_straight and abs(step) <= 1), not is_straight, abs(step)

    placed = [number for number, join in enumerate(outline.joins) if join.start in places and join.end in places]
    inner = [(places[join.start], places[join.end]) for join in outline.joins if _is_inner(join, outline)]
    if len(inner) > TANGLE and _crossings(inner) > TANGLE:
        return None
    for number in sorted(placed, key=awkwardness):
        join = outline.joins[number]
        # A boundary is drawn again rather than reached across another wire.
        may_cross = _is_inner(join, outline)
        wire = routed(plan, [places[join.start]], [places[join.end]], join.kind != "link", may_cross)
        if wire is None and may_cross:
            return None
        if wire is not None:
            plan.wires[number] = wire
    hang_boundaries(plan, outline, places)
    return plan


def _is_inner(join: Join, outline: Outline) -> bool:
    return join.start in outline.nodes and join.end in outline.nodes


def _crossings(lines: list[tuple[complex, complex]]) -> int:
    """Return how many pairs of straight lines cross."""

    def separates(line: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
        start, end = line
        first_side, second_side = (((place - start) / (end - start)).imag for place in other)
        return first_side * second_side < -1e-12

    return sum(separates(one, other) and separates(other, one) for one, other in combinations(set(lines), 2))


def hang_boundaries(plan: Plan, outline: Outline, places: Mapping[str, complex], are_alike: bool = False) -> None:
    """Give each join that has no wire yet a short one, to a dot of its boundary that is for it alone.

    It goes straight out where a side is free. If they ``are_alike``, each turns down beside its node.
    """
    hanger = Hanger(plan)
    for number, (start, end, kind) in enumerate(outline.joins):
        if number in plan.wires:
            continue
        starts_here = start in outline.nodes or (start in places and end not in outline.nodes)
        near, far = (start, end) if starts_here else (end, start)
        directions = (LEFT, UP, DOWN, RIGHT) if far in outline.warm else (RIGHT, UP, DOWN, LEFT)
        wire = hanger.to_boundary(places[near], () if are_alike else directions, kind != "link")
        plan.dots[wire.corners[-1]] = far
        plan.wires[number] = wire if starts_here else wire.backwards


def plan_of_one_row(outline: Outline) -> Plan:
    """Return a plan for a circuit with wires all over: the nodes stand in a row, and the wires lie above them."""
    places = {name: complex(column) for column, name in enumerate(needing_a_place(outline))}
    plan = Plan({place: name for name, place in places.items()})
    inner = [number for number, join in enumerate(outline.joins) if join.start in places and join.end in places]
    spans = {number: sorted(round(places[name].real) for name in outline.joins[number][:2]) for number in inner}
    taken: set[tuple[int, int]] = set()
    for number in sorted(inner, key=lambda number: spans[number][1] - spans[number][0]):
        start, end, kind = outline.joins[number]
        passed = range(*spans[number])
        row = next(row for row in range(1, len(inner) + 1) if taken.isdisjoint((row, x) for x in passed))
        taken.update((row, x) for x in passed)
        corners = (places[start], places[start] + row * UP, places[end] + row * UP, places[end])
        plan.wires[number] = Wire(corners, complex(passed[len(passed) // 2] + 0.5, row), kind != "link")
    hang_boundaries(plan, outline, places)
    return plan


def needing_a_place(outline: Outline) -> list[str]:
    """Return the nodes, and those boundaries that cannot simply hang on one."""
    joined = {name for join in outline.joins for name in join[:2]}
    alone = [name for name in outline.boundaries if name not in joined]
    between_boundaries = [start for start, end, _ in outline.joins if {start, end}.isdisjoint(outline.nodes)]
    return list(dict.fromkeys([*outline.nodes, *alone, *between_boundaries]))


def _all_places(outline: Outline) -> dict[str, complex]:
    """Return the given places, and for each other node the free one that is nearest to its neighbours."""
    places = dict(outline.pinned)
    graph = nx.Graph([join[:2] for join in outline.joins])
    graph.add_nodes_from(needing_a_place(outline))
    waiting = [name for name in needing_a_place(outline) if name not in places]
    while waiting:
        name = max(waiting, key=lambda name: sum(other in places for other in graph[name]))
        waiting.remove(name)
        # Points that are further away pull less, but they show on which side the way goes on.
        steps_to = nx.single_source_shortest_path_length(graph, name, cutoff=6)
        pulls = [(places[other], steps) for other, steps in steps_to.items() if other in places]
        beside = [place + direction for place in places.values() for direction in (RIGHT, DOWN, LEFT, UP)]
        free = [spot for spot in dict.fromkeys(beside) if all(abs(spot - place) > 0.9 for place in places.values())]
        places[name] = min(free, key=lambda spot: sum(_strain(spot - place, steps) for place, steps in pulls))
    return places


def _strain(offset: complex, steps: int) -> float:
    """Return how badly an offset suits two points that are so many elements apart."""
    is_bent = steps == 1 and 0 not in (offset.real, offset.imag)
    return round(((abs(offset) - steps) / steps) ** 2 + 0.5 * is_bent, 6)
