"""A circuit on the way to its stationary solution: what is left after each step, with the new elements marked.

Each node stays where the first diagram has it, and a new element takes the wires of those that it replaces.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from symtherm.model import Network, Structure
from symtherm.present.diagram.circuit.draft import Draft
from symtherm.present.diagram.circuit.of_network import Readings, draft_of
from symtherm.present.diagram.circuit.schematic import Branch, Hung, Point, Schematic, Text
from symtherm.present.diagram.label_names import LabelNames
from symtherm.present.diagram.layout import Join, Plan, Wire, lies_on, routed, spaced, straightened
from symtherm.present.diagram.shapes import Scene
from symtherm.symbolic.circuit import Element

#: The size of these pictures on paper.
_SCALE = 0.85


class StageElement(NamedTuple):
    element: Element
    latex: str
    is_new: bool


class Stage(NamedTuple):
    """The circuit after a step."""

    elements: Sequence[StageElement]
    #: For each node with a source, its label and whether it is new.
    sources: Mapping[str, tuple[str, bool]]


class _Placed(NamedTuple):
    join: Join
    wire: Wire


def reduction_scenes(
    net: Network,
    structure: Structure,
    given: Collection[str],
    start: Sequence[Element],
    stages: Sequence[Stage],
    labels: LabelNames,
    language: str,
) -> list[Scene]:
    """Return a picture of each stage after the ``start``. All have the same distances and the same width."""
    whole = draft_of(net, structure, labels, Readings(), language)
    # Elements that look alike may still be two, so they go by their identity.
    placed: dict[int, _Placed] = {}
    unused = [_Placed(branch.join, whole.plan.wires[k]) for k, branch in enumerate(whole.schematic.branches)]
    as_drawn = Stage([StageElement(element, "", False) for element in start], {})
    _plan_of(as_drawn, whole.plan.dots, structure.boundaries, placed, unused)
    drafts = []
    for stage in stages:
        left = {id(item.element) for item in stage.elements}
        unused = [placed.pop(key) for key in list(placed) if key not in left]
        plan = _plan_of(stage, whole.plan.dots, structure.boundaries, placed, unused)
        drafts.append(Draft(_schematic_of(stage, plan, placed, whole.schematic, given), plan))

    ruler = spaced([(draft.plan, draft.claims) for draft in (whole, *drafts)])
    scenes = [draft.drawn(ruler).scene for draft in drafts]
    bounds = [scene.bounds for scene in scenes]
    for scene, (_, bottom, _, top) in zip(scenes, bounds, strict=True):
        edges = (min(box[0] for box in bounds) + 0.2, max(box[2] for box in bounds) - 0.2)
        scene.frame = tuple(complex(x, (bottom + top) / 2) for x in edges)
        scene.scale = _SCALE
    return scenes


def _plan_of(
    stage: Stage,
    dots: Mapping[complex, str],
    boundaries: Collection[str],
    placed: dict[int, _Placed],
    unused: list[_Placed],
) -> Plan:
    """Return the plan of a stage. Each element that is not yet ``placed`` is entered there."""
    elements = [item.element for item in stage.elements]
    names = {name for element in elements for name in element[:2]}
    plan = Plan({dot: name for dot, name in dots.items() if name in names})
    for item in stage.elements:
        if id(item.element) not in placed and (found := _in_place_of_others(item, plan.dots, unused)):
            placed[id(item.element)] = found
    plan.wires = {k: placed[id(element)].wire for k, element in enumerate(elements) if id(element) in placed}
    for k, element in enumerate(elements):
        if k not in plan.wires:
            join = _join_of(element, element.b in boundaries)
            wire = routed(plan, plan.dots_of(join.start), plan.dots_of(join.end), element.is_air)
            assert wire is not None, "a wire that may cross others always finds a way"
            placed[id(element)] = _Placed(join, wire)
            plan.wires[k] = wire
    for k, item in enumerate(stage.elements):
        if item.is_new and (wire := _straight_instead(plan, k)):
            placed[id(item.element)] = placed[id(item.element)]._replace(wire=wire)
            plan.wires[k] = wire
    ends = {wire.corners[end] for wire in plan.wires.values() for end in (0, -1)}
    plan.dots = {dot: name for dot, name in plan.dots.items() if dot in ends}
    return plan


def _straight_instead(plan: Plan, number: int) -> Wire | None:
    """Return a straight wire in place of one that is alone between its dots, and goes round what is no longer there."""
    wire = plan.wires[number]
    start, end = wire.corners[0], wire.corners[-1]
    if len(wire.corners) == 2 or sum(other.corners[-1] == end for other in plan.leaving(start)) > 1:
        return None
    others = Plan(plan.dots, {k: other for k, other in plan.wires.items() if k != number})
    direct = routed(others, [start], [end], wire.is_dashed, may_cross=False)
    return direct if direct and len(direct.corners) == 2 else None


def _join_of(element: Element, is_from_outside: bool) -> Join:
    """Air comes from b to a."""
    kind = "link" if not element.is_air else "pipe" if element.one_way or is_from_outside else "exchange"
    return Join(element.b, element.a, kind)


def _in_place_of_others(item: StageElement, dots: Mapping[complex, str], unused: list[_Placed]) -> _Placed | None:
    """Return an element on the shortest row of unused wires between its ends, and take those from the list."""
    element = item.element
    graph = nx.Graph()
    # Of parallel wires the last in this order stays: the first that is of the element's kind and has few corners.
    for old in sorted(unused, key=lambda old: _unfitness(old, item))[::-1]:
        ends = (old.wire.corners[0], old.wire.corners[-1])
        if all(dots.get(end, element.a) in element[:2] for end in ends):
            graph.add_edge(*ends, old=old, weight=1 + 0.1 * _unfitness(old, item))
    starts, goals = ([dot for dot in graph if dots.get(dot) == name] for name in (element.b, element.a))
    lengths, ways = nx.multi_source_dijkstra(graph, starts) if starts else ({}, {})
    reached = [dot for dot in goals if dot in ways]
    if not reached:
        return None

    way = ways[min(reached, key=lengths.__getitem__)]
    wires = []
    for start, end in pairwise(way):
        old = graph.edges[start, end]["old"]
        unused.remove(old)
        wires.append(old.wire if old.wire.corners[0] == start else old.wire.backwards)
    # Only one new wire may pass where a node was, or they would look joined.
    passed = set(way[1:-1])
    unused[:] = [other for other in unused if passed.isdisjoint((other.wire.corners[0], other.wire.corners[-1]))]
    corners = straightened(corner for wire in wires for corner in wire.corners)
    # The new symbol stands in the middle: where a node was, if the wire goes straight on there.
    middle = way[len(way) // 2]
    is_straight = middle not in corners and any(lies_on(middle, *stretch) for stretch in pairwise(corners))
    body = middle if len(wires) % 2 == 0 and is_straight else wires[len(wires) // 2].body
    join = _join_of(element, is_from_outside=False)
    if element.is_air and old.join.kind != "link":
        join = join._replace(kind=old.join.kind)
    return _Placed(join, Wire(corners, body, element.is_air))


def _unfitness(old: _Placed, item: StageElement) -> float:
    is_other_kind = old.wire.is_dashed != item.element.is_air
    is_other_way = old.join.kind == "pipe" and old.join.end != item.element.a
    # Elements that are not new take their wires in turn, as the first diagram has them in the same order.
    return 2 * is_other_kind + 2 * is_other_way + 0.1 * len(old.wire.corners) * item.is_new


def _schematic_of(
    stage: Stage, plan: Plan, placed: Mapping[int, _Placed], whole: Schematic, given: Collection[str]
) -> Schematic:
    names = set(plan.dots.values())
    points: list[Point] = [point for point in whole.points if point.name in names]
    points = [point._replace(kind="boundary") if point.name in given else point for point in points]
    branches = []
    for k, (element, latex, is_new) in enumerate(stage.elements):
        branch = Branch(str(k), placed[id(element)].join, (), is_new=is_new)
        branches.append(branch._replace(label=(Text(latex, branch.colour),)))
    sources = []
    for node, (latex, is_new) in stage.sources.items():
        if node in names:
            source = Hung(node, "source", node, (), is_new=is_new)
            sources.append(source._replace(label=(Text(latex, source.colour),)))
    return Schematic(points, branches, sources, [], whole.language)
