"""Which elements of a network hold each name.

A building is written room by room, and each new value or controller is checked. With this index a check reads only
the elements that bear on it, so that its cost does not grow with the building.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

import sympy

from symtherm.model.elements import Controller, Flow, Link, Node, Slot, Source
from symtherm.model.rules import Rule

#: A slot stands for a quantity that acts through the weather.
Element = Node | Link | Flow | Source | Controller | Rule | Slot


class NameIndex:
    """An element is known by its place in ``elements``, which only grows."""

    def __init__(self, elements: Iterable[Element]) -> None:
        self.elements: list[Element] = []
        #: For each element, the names in its formulas.
        self.names: list[set[str]] = []
        #: For each name, the elements whose formulas hold it.
        self.users: dict[str, list[int]] = defaultdict(list)
        #: The link, controller or rule that each heat flow, power or switch belongs to.
        self.owners: dict[str, int] = {}
        #: The first element in which a name is a whole quantity, and so has a unit.
        self.unit_givers: dict[str, int] = {}
        #: The controllers that sense each node.
        self.sensors: dict[str, list[int]] = defaultdict(list)
        for element in elements:
            self.add(element)

    def __contains__(self, name: object) -> bool:
        return name in self.users or name in self.owners

    def add(self, element: Element) -> None:
        place = len(self.elements)
        formulas = _formulas(element)
        names = {symbol.name for formula in formulas for symbol in formula.free_symbols}
        self.elements.append(element)
        self.names.append(names)
        for name in names:
            self.users[name].append(place)
        if isinstance(element, Controller):
            self.owners[element.power] = place
            self.sensors[element.node].append(place)
        if isinstance(element, Link | Rule) and element.name is not None:
            self.owners[element.name] = place
        if not isinstance(element, Rule):
            for formula in formulas:
                if formula.is_Symbol:
                    self.unit_givers.setdefault(formula.name, place)

    def owner(self, name: str) -> Element | None:
        """Return the link, controller or rule that has a name as its result."""
        return self.elements[self.owners[name]] if name in self.owners else None

    def chained(self, names: Iterable[str], is_end: Callable[[str], bool]) -> set[str]:
        """Return some names, and all that a chain of shared formulas joins them to. A chain stops before an end."""
        reached = set(names)
        frontier = list(reached)
        while frontier:
            for place in self.users.get(frontier.pop(), ()):
                new = {name for name in self.names[place] if name not in reached and not is_end(name)}
                reached |= new
                frontier += new
        return reached


def _formulas(element: Element) -> list[sympy.Expr]:
    match element:
        case Node():
            return [] if element.capacity is None else [element.capacity]
        case Link():
            return [element.value, element.offset]
        case Flow() | Source():
            return [element.slot.expr]
        case Controller():
            shares = [share for _, share in element.acts_on + element.cooling_acts_on]
            return [slot.expr for slot in element.slots] + shares
        case Rule():
            return element.sides
    return [element.expr]
