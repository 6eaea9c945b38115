"""All that a layout needs to know of a circuit."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Join(NamedTuple):
    """An element between two points: a "link", a "pipe" of air or water from start to end, or an "exchange" of air."""

    start: str
    end: str
    kind: str = "link"


@dataclass(frozen=True)
class Outline:
    """It is frozen, so that its layout can be cached."""

    nodes: tuple[str, ...]
    #: From the warmest to the coldest.
    boundaries: tuple[str, ...]
    joins: tuple[Join, ...]
    #: The boundaries that give heat even to a heated room, such as a radiator's supply.
    warm: tuple[str, ...] = ()
    #: The nodes that have a source, in groups of equal rank. Those that look most like heated rooms come first.
    heated: tuple[tuple[str, ...], ...] = ()
    massive: tuple[str, ...] = ()
    #: True if the sources take heat away, so that it runs from the boundaries towards them.
    is_cooled: bool = False
    #: The places that the user has given, as x + iy.
    pinned: tuple[tuple[str, complex], ...] = ()

    @cached_property
    def with_source(self) -> frozenset[str]:
        return frozenset(node for group in self.heated for node in group)
