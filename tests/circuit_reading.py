"""A drawn circuit, read as a person would read it: from its lines, discs and labels alone."""

from collections import Counter
from itertools import combinations, pairwise

import networkx as nx

NEAR = 1e-3
#: A wire that stops this short of another on both sides crosses it.
JUMP = 0.09


def box_of(points, margin=0.0):
    xs, ys = [z.real for z in points], [z.imag for z in points]
    return min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin


def meet(one, other):
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def distance(one, other):
    return abs(complex(max(one[0] - other[2], other[0] - one[2], 0), max(one[1] - other[3], other[1] - one[3], 0)))


def lines_of(scene):
    return [ends for stroke in scene.strokes if not stroke.fill for ends in pairwise(stroke.points)]


def slants(scene):
    return [(a, b) for a, b in lines_of(scene) if min(abs((b - a).real), abs((b - a).imag)) > 1e-9]


def touched_labels(scene, boxes=None):
    """Return the labels that touch a line, a symbol or another label. One may stand within a box."""
    boxes = boxes or [label.box for label in scene.labels]
    things = [box_of(ends) for ends in lines_of(scene)]
    things += [box_of([disc.centre], 0.7 * disc.radius) for disc in scene.discs]
    for stroke in scene.strokes:
        if stroke.fill:
            things += [box_of(ends) for ends in pairwise((*stroke.points, stroke.points[0]))]
    inner = [(x0 + NEAR, y0 + NEAR, x1 - NEAR, y1 - NEAR) for x0, y0, x1, y1 in boxes]
    touched = {k for k, box in enumerate(inner) if any(meet(box, thing) for thing in things)}
    touched |= {k for pair in combinations(range(len(inner)), 2) if meet(*(inner[k] for k in pair)) for k in pair}
    return [scene.labels[k].latex for k in sorted(touched)]


def _level_and_upright(lines):
    boxes = [box_of(ends) for ends in lines]
    return [box for box in boxes if box[3] - box[1] < NEAR], [box for box in boxes if box[2] - box[0] < NEAR]


def _jumps(lines):
    """Return the points at which a level wire stops short of an upright one and goes on behind it."""
    level, upright = _level_and_upright(lines)
    starts = {(round(x0, 3), round(y, 3)) for x0, y, _, _ in level}
    found = set()
    for _, y, end, _ in level:
        goes_on = any(abs(x - end - 2 * JUMP) < 2 * NEAR and other == round(y, 3) for x, other in starts)
        if goes_on and any(meet(box_of([complex(end + JUMP, y)], NEAR), box) for box in upright):
            found.add(complex(end + JUMP, y))
    return found


def crossings(scene):
    """Return how often two wires cross, with a gap or without, where no dot says that they are joined."""
    lines = lines_of(scene)
    level, upright = _level_and_upright(lines)
    plain = {
        complex(x, y)
        for x0, y, x1, _ in level
        for x, y0, _, y1 in upright
        if x0 + NEAR < x < x1 - NEAR and y0 + NEAR < y < y1 - NEAR
    }
    return len(_jumps(lines)) + sum(all(abs(disc.centre - z) > NEAR for disc in scene.discs) for z in plain)


class Netlist:
    """The elements in a drawing without boxes of parts, each with its label and the names of the dots that it joins."""

    def __init__(self, scene):
        self.scene = scene
        closed = [stroke for stroke in scene.strokes if stroke.fill]
        resistors = [box_of(s.points) for s in closed if len(s.points) == 4 and s.colour in ("black", "new")]
        heads = [stroke for stroke in closed if stroke.colour in ("air", "new") and len(stroke.points) == 3]
        heads = [head for head in heads if all(abs(head.points[0] - disc.centre) > disc.radius for disc in scene.discs)]
        # The two arrows of an exchange lie back to back.
        twins = [(a, b) for a, b in combinations(heads, 2) if abs(abs(a.points[0] - b.points[0]) - 0.66) < NEAR]
        twins = [(a, b) for a, b in twins if distance(box_of(a.points), box_of(b.points)) < 0.23]
        exchanges = [box_of(a.points + b.points) for a, b in twins]
        pipes = [head for head in heads if not any(head in pair for pair in twins)]

        lines = [ends for s in scene.strokes if not s.fill and s.colour != "control" for ends in pairwise(s.points)]
        jumps = _jumps(lines)
        self.wires = [box_of(ends) for ends in lines]
        for body in (*resistors, *exchanges, *(box_of(head.points) for head in pipes)):
            self.wires = [piece for wire in self.wires for piece in _without(wire, body)]
        self.joined = nx.Graph()
        self.joined.add_nodes_from(self.wires)
        self.joined.add_edges_from(pair for pair in combinations(self.wires, 2) if distance(*pair) < NEAR)
        for jump in jumps:
            self.joined.add_edge(*(self._wire_at(jump + side * JUMP) for side in (-1, 1)))
        self.dots = {disc.centre: self._name(disc) for disc in scene.discs if disc.radius in (0.075, 0.16)}

        self.links = Counter((self._label(box, "L"), frozenset(self._ends(box))) for box in resistors)
        self.exchanges = Counter(frozenset(self._ends(box)) for box in exchanges)
        self.pipes = Counter()
        for head in pipes:
            tip, back = head.points[0], (head.points[1] + head.points[2]) / 2
            self.pipes[self.name_at(back), self.name_at(tip)] += 1
        plates = [box for box in self.wires if abs(box[2] - box[0] - 0.56) < 1e-6]
        upper = [box for box in plates if any(abs(box[1] - 0.13 - y) + abs(box[0] - x) < NEAR for x, y, _, _ in plates)]
        self.capacities = Counter((self._label(box, "C"), self.name_at(complex(*box[:2]))) for box in upper)
        self.sources = Counter()
        for disc in scene.discs:
            if disc.radius == 0.27:
                rim = [disc.centre + 0.27 * side for side in (1, -1, 1j, -1j)]
                (place,) = [z for z in rim if self._wire_at(z)]
                self.sources[self._label(box_of(rim), "Q"), self.name_at(place)] += 1

    def name_at(self, place):
        """Return the name of the one dot to which the wire at a place leads."""
        net = nx.node_connected_component(self.joined, self._wire_at(place))
        (name,) = [name for dot, name in self.dots.items() if self._wire_at(dot) in net]
        return name

    def _wire_at(self, place):
        return next((wire for wire in self.wires if distance(wire, box_of([place])) < NEAR), None)

    def _ends(self, box):
        middle = complex(box[0] + box[2], box[1] + box[3]) / 2
        half = (box[2] - box[0]) / 2 if box[2] - box[0] > box[3] - box[1] else (box[3] - box[1]) / 2 * 1j
        return self.name_at(middle - half), self.name_at(middle + half)

    def _name(self, disc):
        return self._label(box_of([disc.centre]), "T")

    def _label(self, box, letter):
        labels = [label for label in self.scene.labels if label.latex.startswith(letter)]
        return min(labels, key=lambda label: distance(label.box, box)).latex if labels else None


def _without(wire, body):
    """Return what is left of a wire beside a symbol that sits on it."""
    x0, y0, x1, y1 = wire
    if not meet(wire, (body[0] + NEAR, body[1] + NEAR, body[2] - NEAR, body[3] - NEAR)):
        return [wire]
    if y1 - y0 < NEAR:
        return [(x0, y0, body[0], y1), (body[2], y0, x1, y1)]
    return [(x0, y0, x1, body[1]), (x0, body[3], x1, y1)]
