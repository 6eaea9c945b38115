"""A circuit on squared paper whose lines have no distances yet. A place is a complex number x + iy."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

RIGHT, LEFT, UP, DOWN = 1 + 0j, -1 + 0j, 1j, -1j

Corners = tuple[complex, ...]


class Wire(NamedTuple):
    """The way of one element from dot to dot, with its symbol at ``body``.

    The stretch from a dot to the body is a *lead*. The leads of one dot may run along each other.
    """

    corners: Corners
    body: complex
    is_dashed: bool = False

    @property
    def along(self) -> complex:
        """The direction in which the wire passes its symbol."""
        return heading(*self.lead[-2:])

    @property
    def lead(self) -> Corners:
        """The corners from the start to the symbol."""
        return part_up_to(self.corners, self.body)

    @property
    def backwards(self) -> "Wire":
        return self._replace(corners=self.corners[::-1])


@dataclass
class Plan:
    #: The name at each dot. A boundary may have several dots.
    dots: dict[complex, str] = field(default_factory=dict)
    #: The wire of each join, by its number.
    wires: dict[int, Wire] = field(default_factory=dict)
    #: The wires that end in a capacitor, a source or a controller, and those of a controller's signals.
    stubs: dict[Hashable, Wire] = field(default_factory=dict)
    #: The places whose distances keep their proportions, since the user has chosen them.
    to_scale: tuple[complex, ...] = ()

    def copy(self) -> "Plan":
        return replace(self, dots=dict(self.dots), wires=dict(self.wires), stubs=dict(self.stubs))

    @property
    def all_wires(self) -> list[Wire]:
        return [*self.wires.values(), *self.stubs.values()]

    @property
    def places(self) -> list[complex]:
        """Every dot, corner and symbol."""
        return [*self.dots, *(place for wire in self.all_wires for place in (*wire.corners, wire.body))]

    def dots_of(self, name: str) -> list[complex]:
        return [dot for dot, owner in self.dots.items() if owner == name]

    def leaving(self, dot: complex) -> Iterator[Wire]:
        """Yield the wires of the joins at a dot, turned so that they start there."""
        for wire in self.wires.values():
            if wire.corners[0] == dot:
                yield wire
            if wire.corners[-1] == dot:
                yield wire.backwards

    def taken_at(self, dot: complex, place: complex | None = None) -> set[complex]:
        """Return the directions in which wires leave a dot, or another ``place`` on its leads."""
        place = dot if place is None else place
        stubs = [stub for stub in self.stubs.values() if dot in (stub.corners[0], stub.corners[-1])]
        directions = set()
        for wire in (*self.leaving(dot), *stubs):
            for start, end in pairwise(wire.corners):
                if lies_on(place, start, end):
                    directions |= {heading(place, other) for other in (start, end) if other != place}
        return directions

    def moved(self, move: Callable[[complex], complex]) -> "Plan":
        """Return the plan with each place moved."""

        def moved_wire(wire: Wire) -> Wire:
            return wire._replace(corners=tuple(map(move, wire.corners)), body=move(wire.body))

        dots = {move(dot): name for dot, name in self.dots.items()}
        wires = {number: moved_wire(wire) for number, wire in self.wires.items()}
        stubs = {key: moved_wire(stub) for key, stub in self.stubs.items()}
        return Plan(dots, wires, stubs, tuple(map(move, self.to_scale)))


def heading(start: complex, end: complex) -> complex:
    """Return RIGHT, LEFT, UP or DOWN for a stretch of wire."""
    if start.imag == end.imag:
        return RIGHT if end.real > start.real else LEFT
    return UP if end.imag > start.imag else DOWN


def lies_on(place: complex, start: complex, end: complex) -> bool:
    """Tell whether a place is on a level or upright stretch, or at one of its ends."""
    within_x = start.real <= place.real <= end.real or end.real <= place.real <= start.real
    return within_x and (start.imag <= place.imag <= end.imag or end.imag <= place.imag <= start.imag)


def part_up_to(corners: Sequence[complex], place: complex) -> Corners:
    """Return a line from its start to a place on it."""
    if place == corners[0]:
        return (place,)
    count = next(k for k, (start, end) in enumerate(pairwise(corners), 1) if lies_on(place, start, end))
    return (*corners[:count], place)


def straightened(places: Iterable[complex]) -> Corners:
    """Return a line without the places at which it goes straight on, or straight back."""
    corners: list[complex] = []
    for place in places:
        while len(corners) > 1 and _are_in_line(corners[-2], corners[-1], place):
            corners.pop()
        if not corners or corners[-1] != place:
            corners.append(place)
    return tuple(corners)


def _are_in_line(a: complex, b: complex, c: complex) -> bool:
    return a.real == b.real == c.real or a.imag == b.imag == c.imag
