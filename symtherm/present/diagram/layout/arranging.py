"""The plan for an outline: the best of a few ways to draw it."""

from dataclasses import replace
from functools import lru_cache
from itertools import islice, product

import networkx as nx
import numpy as np

from symtherm.present.diagram.layout.bars import plan_of_bars
from symtherm.present.diagram.layout.direction import directed
from symtherm.present.diagram.layout.folding import folded
from symtherm.present.diagram.layout.given_places import TANGLE, hang_boundaries, plan_around_pins, plan_of_one_row
from symtherm.present.diagram.layout.outline import Outline
from symtherm.present.diagram.layout.plan import Plan
from symtherm.present.diagram.layout.routing import routed
from symtherm.present.diagram.layout.sides import Sides, Split, choices_of_sides, split_at_boundaries
from symtherm.present.diagram.layout.stacking import stacked
from symtherm.present.diagram.layout.upright_edges import UprightSearch
from symtherm.quantities import warn

#: With more wires that must cross others, no layout is clear, and routing them would take long.
_MOST_LEFT_OVER = 25
#: The choices of sides that are tried, times the vertices of the graph, stay below this.
_EFFORT = 240


def arranged(outline: Outline) -> Plan:
    """Return a plan with a dot for each point and a wire for each join. It is the same each time."""
    plan = _plan_with_pins(outline)
    if plan is None:
        warn(f"With the places given by at=, wires would cross over {TANGLE} times. The diagram ignores them.")
        return _free_plan(outline)
    return plan.copy()


@lru_cache(maxsize=64)
def _plan_with_pins(outline: Outline) -> Plan | None:
    if len(outline.pinned) > 2:
        return plan_around_pins(outline)
    plan = _free_plan(outline)
    # One or two places only say which way round the circuit lies.
    for turned in (plan, _mirrored(plan)):
        if _agrees_with_pins(turned, outline):
            return turned
    return plan_around_pins(outline)


def _free_plan(outline: Outline) -> Plan:
    split = split_at_boundaries(outline)
    if len(split.crossing) > _MOST_LEFT_OVER:
        return plan_of_one_row(outline)

    choices = list(islice(choices_of_sides(split), max(1, _EFFORT // len(split.names))))
    tried = []
    for rank, sides in enumerate(choices):
        direction = directed(split, sides)
        if rank == 0 and (teeth := split.teeth.intersection(direction.enclosed)):
            return _plan_with_boundaries_hung(split, teeth)
        if rank == 0 and direction.enclosed:
            # The loop goes on to these too.
            choices += _around_hubs(split, sides)
        graph = stacked(direction.graph)
        cost, upright = UprightSearch(split, graph, direction.fall).best()
        tried.append((round(cost + sides.oddness, 6), graph, upright))
    _, graph, upright = min(tried, key=lambda attempt: attempt[0])

    plan = plan_of_bars(split, graph, upright)
    plan = folded(_mirrored(plan) if outline.is_cooled else plan)
    for number, (start, end, kind) in enumerate(outline.joins):
        if number not in plan.wires:
            wire = routed(plan, plan.dots_of(start), plan.dots_of(end), kind != "link")
            if wire is None:
                return plan_of_one_row(outline)
            plan.wires[number] = wire
    return plan


def _plan_with_boundaries_hung(split: Split, enclosed: set[int]) -> Plan:
    """Return the plan of a mesh whose every node loses heat, as a slab's do. The mesh is laid out without that."""
    outline = split.outline
    boundaries = {split.names[terminal] for terminal in enclosed}
    mesh = {split.names[node] for terminal in split.teeth for node in split.graph[terminal]}
    losses = [{node, boundary} for node in mesh for boundary in boundaries]
    kept = [number for number, join in enumerate(outline.joins) if {join.start, join.end} not in losses]
    joins = tuple(outline.joins[number] for number in kept)
    joined = {name for join in joins for name in join[:2]}
    left = tuple(name for name in outline.boundaries if name in joined or name not in boundaries)
    # From one corner, the mesh runs to the opposite one.
    first_heated = tuple(group[:1] for group in outline.heated[:1])
    bare = _free_plan(replace(outline, boundaries=left, joins=joins, heated=first_heated))
    plan = Plan(bare.dots, {kept[number]: wire for number, wire in bare.wires.items()})
    hang_boundaries(plan, outline, {name: dot for dot, name in plan.dots.items()}, are_alike=True)
    return plan


def _around_hubs(split: Split, sides: Sides) -> list[Sides]:
    """Return more choices for a circuit whose ends cannot all reach their margins.

    Rooms lie between their hall and the outdoors, and the surfaces of a room between its air and its radiation.
    """
    if not nx.is_connected(split.graph):
        return []
    by_degree = sorted(split.graph, key=split.graph.degree, reverse=True)
    first, second = sorted(by_degree[:2], key=lambda vertex: vertex not in sides.left)
    choices = [Sides((first,), (second,))]
    if split.terminals.keys().isdisjoint(sides.left):
        choices += [Sides((hub,), sides.right) for hub in by_degree if hub not in sides.left][:1]
    return choices


def _mirrored(plan: Plan) -> Plan:
    right = max(dot.real for dot in plan.dots)
    return plan.moved(lambda place: complex(right - place.real, place.imag))


def _agrees_with_pins(plan: Plan, outline: Outline) -> bool:
    if len(outline.pinned) < 2:
        return True
    (first, first_place), (second, second_place) = outline.pinned
    offsets = [b - a for a, b in product(plan.dots_of(first), plan.dots_of(second))]
    return len(offsets) == 1 and _signs(offsets[0]) == _signs(second_place - first_place)


def _signs(offset: complex) -> complex:
    return complex(np.sign(offset.real), np.sign(offset.imag))
