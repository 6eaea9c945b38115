"""The schematic of a network: a point for each node or part, and a branch for each way that heat takes between them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import sympy

from symtherm.model import Controller, Network, Structure
from symtherm.present.diagram.circuit.draft import Draft, Drawing
from symtherm.present.diagram.circuit.parts import Part, count_with, parts_of
from symtherm.present.diagram.circuit.schematic import Branch, Caption, Control, Hung, Point, Schematic, Text
from symtherm.present.diagram.circuit.warm_and_cold import outline_of
from symtherm.present.diagram.every_watt import NO_HEAT, Path, heat_paths
from symtherm.present.diagram.label_names import LabelNames
from symtherm.present.diagram.layout import Join, arranged, spaced
from symtherm.present.diagram.shapes import size
from symtherm.present.math import as_sensed, number, unit
from symtherm.present.phrases import phrase
from symtherm.quantities import ModelError, Symbol

#: The most nodes and boxes, and the most links between them.
MAX_POINTS, MAX_LINKS = 100, 300
#: In cm: the widest line in a part's box.
_WIDEST_TITLE = 3.0


class Readings(NamedTuple):
    """The numbers of a solved diagram: temperatures in °C, and heat flows in W as ``watts`` names them."""

    numbers: Mapping[str, float] = {}
    #: True if room is to be kept for them, since they will change.
    is_live: bool = False


def laid_out(net: Network, structure: Structure, labels: LabelNames, readings: Readings, language: str) -> Drawing:
    """Return the drawing of a network. Quantities that are too long get their names from ``labels``."""
    draft = draft_of(net, structure, labels, readings, language)
    return draft.drawn(spaced([(draft.plan, draft.claims)]))


def draft_of(net: Network, structure: Structure, labels: LabelNames, readings: Readings, language: str) -> Draft:
    writer = _Writer(structure, labels, readings, language)
    schematic = writer.schematic()
    return Draft(schematic, arranged(outline_of(schematic, net, structure, writer.shown_as)))


def can_be_drawn(structure: Structure, most_points: int = MAX_POINTS, most_links: int = MAX_LINKS) -> bool:
    """Tell whether a network is within the limits, once its parts are boxes."""
    parts = parts_of(structure)
    box_of = {node: part.nodes[0] for part in parts for node in part.nodes}
    links: set[object] = set()
    for place, (start, end, *_) in enumerate(structure.links):
        ends = frozenset((box_of.get(start, start), box_of.get(end, end)))
        if len(ends) == 2:
            links.add(ends if start in box_of or end in box_of else place)
    return count_with(parts, structure) + len(structure.boundaries) <= most_points and len(links) <= most_links


class _Writer:
    def __init__(self, structure: Structure, labels: LabelNames, readings: Readings, language: str) -> None:
        if not can_be_drawn(structure):
            raise ModelError(
                f"A diagram shows up to {MAX_POINTS} nodes and {MAX_LINKS} links, where a meshed wall or an included "
                "room counts as one node. Draw a part of the network."
            )
        self._structure = structure
        self._labels = labels
        self._style = labels.style
        self._readings = readings
        self._language = language
        self._paths = heat_paths(structure)
        #: Each part goes by the name of its first node.
        self._parts = {part.nodes[0]: part for part in parts_of(structure)}
        self.shown_as = {point.name: point.name for point in structure.points}
        self.shown_as |= {node: name for name, part in self._parts.items() for node in part.nodes}

    def schematic(self) -> Schematic:
        structure = self._structure
        shown = [point for point in structure.points if self.shown_as[point.name] == point.name]
        links = [self._link(paths) for paths in self._bundles("link")]
        capacities = [self._capacity(name, C) for name, C in shown if C not in (None, 0) and name not in self._parts]
        heating = self._bundles("source")
        controls = [self._control(controller, heating) for controller in structure.controllers]
        sources = [self._source(paths) for paths in heating]
        air = [self._air(paths) for paths in self._bundles("air")]
        points = [self._point(name, capacity) for name, capacity in shown]
        rooms = [name for name, part in self._parts.items() if part.suffix]
        return _with_plant_inside(Schematic(points, links + air, capacities + sources, controls, self._language), rooms)

    def _bundles(self, kind: str) -> list[list[Path]]:
        """Return the paths of a kind that can be seen. Those that lead from a box to the same point are one."""
        bundles: dict[object, list[Path]] = {}
        for path in self._paths:
            ends = (self.shown_as.get(path.start), self.shown_as[path.end])
            if path.kind == kind and ends[0] != ends[1]:
                is_at_a_box = any(end in self._parts for end in ends)
                key = path.name if not is_at_a_box else ends if path.is_pipe else frozenset(ends)
                bundles.setdefault(key, []).append(path)
        return list(bundles.values())

    def _point(self, name: str, capacity: sympy.Expr | None) -> Point:
        if name in self._parts:
            return self._box(self._parts[name])
        kind = "boundary" if capacity is None else "massless" if capacity == 0 else "mass"
        return Point(name, kind, (Text(self._style.name(name)),), self._temperature(name))

    def _box(self, part: Part) -> Point:
        """A room shows the temperature of its first node, and numbered nodes those at their two ends."""
        first, last = (self._style.name(node) for node in (part.nodes[0], part.nodes[-1]))
        title = rf"{first} \ldots {last}"
        if len(part.suffix) > 1 and part.suffix.isidentifier():
            title = self._style.name(part.suffix)
        elif part.suffix or size(title)[0] > _WIDEST_TITLE:
            title = rf"{first} \ldots"
        reading = self._temperature(part.nodes[0])
        if reading and part.suffix:
            reading = (Text(f"{first} = {reading[0].latex}", "heat"),)
        elif reading:
            start = self._digits(self._readings.numbers[part.nodes[0]], 3)
            reading = (Text(rf"{start} \ldots {{{self._temperature(part.nodes[-1])[0].latex}}}", "heat"),)
        return Point(part.nodes[0], "part", (Text(title), self._count(part.nodes, "nodes", "black")), reading)

    def _link(self, paths: Sequence[Path]) -> Branch:
        if len(paths) > 1:
            return self._both_ways(paths, "link", self._count(paths, "links", "black"))
        place = self._structure.link_names.index(paths[0].name)
        link = self._structure.links[place]
        quantity = self._labels.short(link.value, link.slot.unit, str(place + 1))
        return self._both_ways(paths, "link", Text(self._labels.latex(quantity, link.slot.unit)))

    def _both_ways(self, paths: Sequence[Path], kind: str, label: Text) -> Branch:
        """Return a branch through which heat goes from warm to cold, with an arrow for which way that is."""
        start, end = self.shown_as[paths[0].start], self.shown_as[paths[0].end]
        signs = {path.name: 1 if self.shown_as[path.start] == start else -1 for path in paths}
        heat = sum(sign * self._readings.numbers.get(name, 0) for name, sign in signs.items())
        heading = (heat > NO_HEAT) - (heat < -NO_HEAT)
        return Branch(paths[0].name, Join(start, end, kind), (label,), self._watts(paths[0].name, abs(heat)), heading)

    def _air(self, paths: Sequence[Path]) -> Branch:
        first = paths[0]
        whole = first._replace(label=sympy.Add(*(path.label for path in paths)))
        label = Text(self._labels.latex(self._labels.of_path(whole), "W/K"), "air")
        if not first.is_pipe and first.gain is None:
            return self._both_ways(paths, "exchange", label)
        join = Join(self.shown_as[first.start], self.shown_as[first.end], "pipe" if first.is_pipe else "exchange")
        return Branch(first.name, join, (label,), self._brought(paths))

    def _brought(self, paths: Sequence[Path]) -> Caption:
        """Return the heat that some air brings to the node or the box that it enters, or takes from it."""
        if paths[0].gain is None:
            return ()
        if self._readings.is_live:
            return (Text(r"\mathrm{brings\ 8888\,W}", "heat", paths[0].gain_name),)
        within = [pipe for pipe, inlet in self._inlets.items() if inlet in paths]
        heat = sum(self._readings.numbers.get(path.gain_name, 0) for path in (*paths, *within))
        if abs(heat) <= NO_HEAT:
            return ()
        word = phrase("circuit brings" if heat > 0 else "circuit takes", self._language)
        return (Text(rf"\mathrm{{{word}}}\ {self._digits(abs(heat), 4)}\,{unit('W')}", "heat"),)

    @cached_property
    def _inlets(self) -> dict[Path, Path]:
        """Return for each pipe within a box the nearest through which its air has entered that box."""
        pipes = [path for path in self._paths if path.is_pipe and self.shown_as[path.end] in self._parts]
        within = [pipe for pipe in pipes if self.shown_as[pipe.start] == self.shown_as[pipe.end]]
        entering = [pipe for pipe in pipes if self.shown_as[pipe.start] != self.shown_as[pipe.end]]
        inlet_at = {pipe.end: pipe for pipe in reversed(entering)}
        if not inlet_at:
            return {}
        graph = nx.Graph([(pipe.start, pipe.end) for pipe in within])
        graph.add_nodes_from(inlet_at)
        ways = nx.multi_source_dijkstra_path(graph, list(inlet_at))
        return {pipe: inlet_at[ways[pipe.start][0]] for pipe in within if pipe.start in ways}

    def _capacity(self, node: str, capacity: sympy.Expr) -> Hung:
        quantity = self._labels.short(capacity, "J/K", node)
        return Hung(node, "capacity", node, (Text(self._labels.latex(quantity, "J/K")),))

    def _source(self, paths: Sequence[Path]) -> Hung:
        first = paths[0]
        heat = sum(self._readings.numbers.get(path.name, 0) for path in paths)
        reading = self._watts(first.name, heat)
        if len(paths) > 1:
            label = self._count(paths, "sources", "heat")
        else:
            label = Text(self._labels.latex(self._labels.of_path(first), "W"), "heat")
            reading = () if first.label.is_number else reading
        return Hung(first.name, "source", self.shown_as[first.end], (label,), reading)

    def _control(self, controller: Controller, heating: Sequence[Sequence[Path]]) -> Control:
        power = Symbol(controller.power)
        driven = tuple(paths[0].name for paths in heating if any(path.heat.has(power) for path in paths))
        kind = "thermostat" if controller.gain is None else "P" if controller.reset_time is None else "PI"
        label = [Text(rf"\mathrm{{{phrase(f'circuit {kind}', self._language)}}}", "control")]
        if controller.node not in self._structure.capacities:
            # Its line leads to one node only, so the box says what it senses.
            sensed = as_sensed(controller, self._structure)
            shown = self._labels.short(sensed, controller.unit, "s", letter="q" if controller.unit == "W" else "T")
            label.append(Text(self._labels.latex(shown, controller.unit), "control"))
        set_points = list(dict.fromkeys(point for point in (controller.heat, controller.cool) if point is not None))
        if all(map(self._labels.fits, set_points)):
            written = [self._labels.latex(point, controller.unit) for point in set_points]
            label.append(Text(r" \ldots ".join(written), "control"))
        senses = self.shown_as[self._structure.sensed_nodes(controller)[0]]
        return Control(senses, driven, tuple(label), self._style.name(controller.power))

    def _count(self, things: Sequence[object], word: str, colour: str) -> Text:
        return Text(rf"{len(things)}\ \mathrm{{{phrase(f'circuit count of {word}', self._language)}}}", colour)

    def _temperature(self, name: str) -> Caption:
        if self._readings.is_live:
            return (Text(r"\mathrm{8888\,W}", "heat", name),)
        if name not in self._readings.numbers:
            return ()
        return (Text(rf"{self._digits(self._readings.numbers[name], 3)}\,{unit('°C')}", "heat"),)

    def _watts(self, name: str, heat: float) -> Caption:
        if self._readings.is_live:
            return (Text(r"\mathrm{8888\,W}", "heat", name),)
        return (Text(rf"{self._digits(heat, 4)}\,{unit('W')}", "heat"),) if name in self._readings.numbers else ()

    def _digits(self, value: float, digits: int) -> str:
        return number(round(value, 6), digits, self._style.comma)


def _with_plant_inside(schematic: Schematic, rooms: Sequence[str]) -> Schematic:
    """Return a schematic in which a room's box lists its sources and controllers, unless they reach out of it."""
    node_of = schematic.heated
    reached = [{control.senses, *map(node_of.__getitem__, control.sources)} for control in schematic.controls]
    closed = set(rooms).difference(*(nodes for nodes in reached if len(nodes) > 1))
    points = []
    for point in schematic.points:
        if point.name in closed:
            sources = [hung.label + hung.reading for hung in schematic.hung if hung.node == point.name]
            controls = [control.label for control in schematic.controls if control.senses == point.name]
            lines = (
                Text(r",\ ".join(text.latex for text in caption), caption[0].colour) for caption in sources + controls
            )
            point = point._replace(reading=(*point.reading, *lines))
        points.append(point)
    hung = [hung for hung in schematic.hung if hung.node not in closed]
    controls_left = [control for control in schematic.controls if control.senses not in closed]
    return schematic._replace(points=points, hung=hung, controls=controls_left)
