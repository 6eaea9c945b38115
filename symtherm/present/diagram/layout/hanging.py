"""Short wires from a node to a capacitor, a source, a controller or a boundary of its own.

They end before the next line of the plan, where nothing else can be. So there is room for any number of them.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from symtherm.present.diagram.layout.plan import DOWN, LEFT, RIGHT, UP, Corners, Plan, Wire, straightened

# How far things lie towards the next line: the turn of a wire at most, a symbol, and a boundary behind it.
_TURN, _SYMBOL, _BOUNDARY = 1 / 8, 1 / 4, 3 / 8


class Hanger:
    """Gives wires that the caller adds to the plan."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        # The lines stay as they are now, so that the symbols along one row are level with each other.
        places = plan.places
        self._x = sorted({place.real for place in places})
        self._y = sorted({place.imag for place in places})
        #: How many wires turn off each node to each side, and then up or down.
        self._turns: Counter[tuple[complex, complex, complex]] = Counter()

    def stub(self, dot: complex, directions: Sequence[complex], is_dashed: bool = False) -> Wire:
        """Return a wire to a symbol: straight in the first free direction, or else with a turn up or down."""
        corners, direction = self._way_out(dot, directions)
        end = self._towards(corners[-1], direction, _SYMBOL)
        return Wire(straightened([*corners, end]), end, is_dashed)

    def to_boundary(self, dot: complex, directions: Sequence[complex], is_dashed: bool) -> Wire:
        """Return the wire of an element, at whose end a boundary may be drawn."""
        corners, direction = self._way_out(dot, directions)
        end = self._towards(corners[-1], direction, _BOUNDARY)
        return Wire(straightened([*corners, end]), self._towards(corners[-1], direction, _SYMBOL), is_dashed)

    def turns_off(self, dot: complex, side: complex, direction: complex) -> bool:
        """Tell whether a wire turns off to one side of a dot, and goes on up or down."""
        return self._turns[dot, side, direction] > 0

    def _way_out(self, dot: complex, directions: Sequence[complex]) -> tuple[Corners, complex]:
        plan = self._plan
        wires = list(plan.leaving(dot))
        # A lead that starts upright is the node's bar, as far as its first corner.
        bar = [dot, *(wire.lead[1] for wire in wires if len(wire.lead) > 2 and wire.lead[1].real == dot.real)]
        bar.sort(key=lambda place: abs(place - dot))
        for direction in directions:
            for place in bar:
                if direction not in plan.taken_at(dot, place):
                    return (dot, place), direction

        direction = next(direction for direction in (*directions, DOWN) if direction in (UP, DOWN))
        place = max(bar, key=lambda place: place.imag * direction.imag)
        solid = Plan(wires={k: wire for k, wire in enumerate(wires) if not wire.is_dashed})

        def unfitness(side: complex) -> float:
            is_other_kind = side in plan.taken_at(dot, place) and side not in solid.taken_at(dot, place)
            return self._turns[dot, side, direction] + 1.5 * is_other_kind

        side = min((RIGHT, LEFT) if direction == DOWN else (LEFT, RIGHT), key=unfitness)
        self._turns[dot, side, direction] += 1
        count = self._turns[dot, side, direction]
        return (dot, place, self._towards(place, side, _TURN * count / (count + 1))), direction

    def _towards(self, place: complex, direction: complex, share: float) -> complex:
        """Return the place that lies some share of the way to the next line."""
        lines, coordinate = (self._x, place.real) if direction in (LEFT, RIGHT) else (self._y, place.imag)
        beyond = bisect_left(lines, coordinate) + (1 if direction in (RIGHT, UP) else -1)
        gap = abs(lines[beyond] - coordinate) if 0 <= beyond < len(lines) else 1
        return place + direction * gap * share
