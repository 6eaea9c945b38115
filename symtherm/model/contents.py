"""What a network holds: the inner interface, through which the other parts read and change one.

Users see ``Network`` alone. The package gets a network's ``Contents`` with ``contents_of``.
"""

import copy
import math
import re
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import sympy

from symtherm.model.controllers import with_actuators
from symtherm.model.elements import Controller, Flow, Link, Node, Slot, Source
from symtherm.model.exposures import Exposure
from symtherm.model.meanings import Meaning
from symtherm.model.name_index import Element, NameIndex
from symtherm.model.rules import Rule
from symtherm.model.schedules import Schedule
from symtherm.model.structure import Structure, names_in
from symtherm.model.values import checked_values, dimensions
from symtherm.quantities import (
    DIMENSIONS,
    LARGEST_DIFFERENCE,
    PI_NAMES,
    FactorOrder,
    Measure,
    ModelError,
    Symbol,
    find_name,
    has_unit,
    number_array,
    own_units,
    suggestion,
    typed_products,
    unit_name,
    warn,
)
from symtherm.quantities.types import Values

_Result = TypeVar("_Result")
_Kind = TypeVar("_Kind")
# What these outputs mean depends on all the links: q_3 on their order, and "a->b" or "total a" on their paths.
_NEEDS_ALL_LINKS = re.compile(r"\bq_\d+x*\b|->|→|\btotal ")


@dataclass
class Contents:
    """The elements of a network and their values. New elements come by ``add``; whoever edits one calls ``changed``."""

    points: dict[str, Node] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    controllers: list[Controller] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    #: The default values, as they were written.
    defaults: dict[str, Measure] = field(default_factory=dict, compare=False)
    schedules: dict[str, Schedule] = field(default_factory=dict)
    #: For an input, the column of a table that feeds it.
    columns: dict[str, str] = field(default_factory=dict)
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    #: The units that builders know symbols to have.
    declared: dict[str, str] = field(default_factory=dict)
    #: The units that laws expect of symbols. Another may do, as ψ l does for U A, so it gets only a warning.
    expected: dict[str, str] = field(default_factory=dict, compare=False)
    #: The inputs that follow from the weather.
    exposures: dict[str, Exposure] = field(default_factory=dict)
    #: Outputs that are weighted means of temperatures.
    means: dict[str, sympy.Expr] = field(default_factory=dict)
    summed_parts: dict[str, sympy.Expr] = field(default_factory=dict, compare=False)
    #: The ``parts`` of included networks. Adding them one by one would sort an ever longer sum for each room.
    unsummed_parts: list[tuple[str, sympy.Expr]] = field(default_factory=list, compare=False)
    #: Two networks that differ only in these are equal.
    meanings: dict[str, Meaning] = field(default_factory=dict, compare=False)
    #: The LaTeX that the user has given a symbol, checked.
    latex: dict[str, str] = field(default_factory=dict, compare=False)
    #: The products that were typed, each as its factors in their order. The dict serves as an ordered set.
    products: dict[tuple[sympy.Expr, ...], None] = field(default_factory=dict, compare=False)

    @cached_property
    def structure(self) -> Structure:
        """The frozen elements. The solvers cache their work on this, so new values cost them nothing."""
        exposed = dict.fromkeys(slot for each in self.exposures.values() for slot in each.slots)
        return Structure(
            points=tuple(self.points.values()),
            links=tuple(self.links),
            flows=tuple(self.flows),
            sources=tuple(self.sources),
            preferred=tuple(self.columns),
            controllers=tuple(with_actuators(self.controllers, self.sources)),
            declared=tuple(self.declared.items()),
            exposed=tuple(exposed),
            means=tuple(self.means.items()),
            rules=tuple(self.rules),
        )

    @cached_property
    def index(self) -> NameIndex:
        """The elements by the names in them. It grows with the network."""
        exposed = [slot for each in self.exposures.values() for slot in each.slots]
        kinds = (self.points.values(), self.links, self.flows, self.sources, self.controllers, self.rules, exposed)
        return NameIndex(chain(*kinds))

    @property
    def parts(self) -> dict[str, sympy.Expr]:
        """The heat in W that a building gains through each kind of part, such as "windows". ``energy`` reports it."""
        for kind in dict(self.unsummed_parts):
            heats = [heat for own_kind, heat in self.unsummed_parts if own_kind == kind]
            self.summed_parts[kind] = sympy.Add(self.summed_parts.get(kind, 0), *heats)
        self.unsummed_parts = []
        return self.summed_parts

    def add(self, element: Node | Link | Flow | Source | Controller | Rule) -> None:
        """Add an element that has been checked."""
        self.index.add(element)
        match element:
            case Node():
                self.points[element.name] = element
            case Link():
                self.links.append(element)
            case Flow():
                self.flows.append(element)
            case Source():
                self.sources.append(element)
            case Controller():
                self.controllers.append(element)
            case Rule():
                self.rules.append(element)
        self.grown()

    def expose(self, name: str, exposure: Exposure) -> None:
        """Let an input follow from the weather."""
        if self.exposures.get(name) != exposure:
            for slot in exposure.slots:
                self.index.add(slot)
            self.exposures[name] = exposure
            self.grown()

    def release(self, name: str) -> None:
        """Forget the value, the schedule and the column that were to drive a name."""
        for table in (self.defaults, self.schedules, self.columns):
            table.pop(name, None)

    def grown(self) -> None:
        """Forget the frozen elements, after a change that leaves the index right."""
        vars(self).pop("structure", None)

    def changed(self) -> None:
        """Forget the frozen elements and their index."""
        self.grown()
        vars(self).pop("index", None)

    def asked(
        self, question: Callable[[Structure], _Result], about: Iterable[object], beside: Iterable[object] = ()
    ) -> _Result:
        """Return the answer to a question about some names, without freezing all of a network that is still growing.

        The question gets the elements that hold the names it is ``about``. Of those ``beside`` them it learns only
        what they are. If it raises an error it gets the whole network, so that its message can suggest any name.
        """
        own_names = [str(name) for name in about]
        other_names = [str(name) for name in beside]
        if "structure" not in vars(self) and not any(map(_NEEDS_ALL_LINKS.search, own_names + other_names)):
            with suppress(ModelError):
                return question(self._excerpt(own_names, other_names))
        return question(self.structure)

    def known_name(self, name: object) -> str:
        """Return the node, input or parameter that ``name`` means, or refuse it with the nearest match."""
        return self.asked(lambda structure: structure.known_name(name), [name])

    def _excerpt(self, about: Collection[str], beside: Collection[str]) -> Structure:
        """Return the elements that hold some names, and those that tell what the other names in them are."""
        index = self.index
        places: set[int] = set()
        for name in about:
            # All rooms may use the outdoor temperature, but none of them changes what it is.
            places.update((index.sensors if name in self.points else index.users).get(name, ()))
        names = {*about, *beside}.union(*(index.names[place] for place in places))
        means = {name: self.means[name] for name in names if name in self.means}
        names.update(names_in(means.values()))
        places.update(index.owners[name] for name in names if name in index.owners)
        places.update(index.unit_givers[name] for name in names if name in index.unit_givers)
        elements = [index.elements[place] for place in sorted(places)]
        names.update(*(index.names[place] for place in places))
        for link in _of_kind(Link, elements):
            names.update((link.start, link.end))
        names.update(node.name for node in _of_kind(Node, elements))
        points = tuple(self.points[name] for name in sorted(names) if name in self.points)
        names.update(names_in(point.capacity for point in points if point.capacity is not None))
        return Structure(
            points=points,
            links=_of_kind(Link, elements),
            flows=_of_kind(Flow, elements),
            sources=_of_kind(Source, elements),
            controllers=_of_kind(Controller, elements),
            declared=tuple((name, self.declared[name]) for name in sorted(names) if name in self.declared),
            exposed=_of_kind(Slot, elements),
            means=tuple(means.items()),
            rules=_of_kind(Rule, elements),
        )

    def _has_dimension(self, name: str) -> bool:
        """Tell whether a name's dimension is known without a look at other formulas."""
        is_valued = name in self.defaults and self.defaults[name].dimension is not None
        is_result = name in self.points or name in self.index.owners
        return is_valued or is_result or name in self.declared or name in self.index.unit_givers

    def added(self, given: object, expr: sympy.Expr) -> None:
        """Take note of a new element's quantity, as it was given and as it was read."""
        units = {name: unit for name, unit in own_units(given).items() if name not in self.points}
        self.expected |= units
        self.note_order(given)
        self.declare({name: unit for name, unit in units.items() if unit in ("1/h", "°C")})
        # pi is a name like any other, but it needs no value.
        for name in PI_NAMES:
            if not expr.is_Symbol and expr.has(Symbol(name)) and name not in (*self.schedules, *self.points):
                self.defaults.setdefault(name, Measure(math.pi))

    def note_order(self, *given: object) -> None:
        """Remember the order of the factors in quantities that were given as text."""
        for quantity in given:
            self.products |= dict.fromkeys(typed_products(quantity))

    def units(self) -> dict[str, str]:
        """Return the SI unit of each node, input and parameter for which it can be told."""
        found = {name: unit_name(each) for name, each in dimensions(self.structure, self.defaults).items()}
        found |= {name: "°C" for name, amount in self.defaults.items() if amount.celsius}
        return found | {name: unit for name, unit in self.structure.units.items() if unit}

    def likely_units(self) -> dict[str, str]:
        """Return those units, and the ones that laws expect. Units that do not fit must not stop a drawing."""
        try:
            return self.expected | self.units()
        except ModelError:
            return self.expected | {name: unit for name, unit in self.structure.units.items() if unit}

    def factor_order(self) -> FactorOrder:
        """Return the order in which the factors of this network's products are written."""
        return _factor_order(self.structure, tuple(self.products), tuple(self.likely_units().items()))

    def in_si(self, values: Values) -> dict[str, float]:
        """Return ``values`` alone, checked and in SI."""
        return {name: each.number for name, each in self.checked(values).items()}

    def checked(self, values: Values, before: Mapping[str, Measure] | None = None) -> dict[str, Measure]:
        """Return ``values`` as measures. They must agree with the defaults, and with those given just ``before``."""
        known = ChainMap(dict(before), self.defaults) if before else self.defaults
        given = {str(name): value for name, value in values.items()} if hasattr(values, "items") else {}
        about = set(given)
        if "structure" not in vars(self):
            # The unit of a factor has to fit those of the other factors, wherever these stand in turn.
            factors = [name for name in given if has_unit(given[name]) and name not in self.points]
            about |= self.index.chained(factors, self._has_dimension)
        found = self.asked(lambda structure: checked_values(structure, values, known), about)
        for name in found.keys() & self.expected.keys():
            unit, each = self.expected[name], found[name]
            if each.text and each.dimension not in (None, DIMENSIONS[unit]):
                warn(f"A law expects '{name}' in {unit or 'no unit'}, but it is '{each.text}'. Check the unit.")
            elif unit == "" and each.number > 1:
                warn(f"A law expects '{name}' between 0 and 1, but it is {each.number:g}. Is it in %?")
        return found

    def array_in_si(self, name: str, given: Any) -> np.ndarray:
        """Return many values of one symbol in SI. Each that has a unit is read just as a single value is."""
        unit, what = self.structure.units[name], f"A value of '{name}'"
        return number_array(given, unit, what, lambda each: self.in_si({name: each})[name])

    def column_in_si(self, name: str, numbers: Any, unit: str) -> Any:
        """Return a table's column, whose numbers are in ``unit``, as values of one symbol."""
        # Small numbers in K are differences, whichever symbol they feed.
        if unit == "K" and (largest := float(numbers.max())) > LARGEST_DIFFERENCE:
            return numbers + round(self.in_si({name: f"{largest!r} K"})[name] - largest, 9)
        one = self.in_si({name: "1 °C" if unit == "K" and self.structure.units[name] == "°C" else f"1 {unit}"})[name]
        return numbers * one if unit in ("1/s", "1/h") else numbers

    def merged(self, values: Values | None = None) -> dict[str, float]:
        """Return the defaults with ``values`` in their place, checked and in SI."""
        numbers = {name: each.number for name, each in self.defaults.items()}
        return numbers if values is None else numbers | self.in_si(values)

    def point(self, name: object) -> str:
        """Return the node or boundary that ``name`` means."""
        found = find_name(name, self.points)
        if found is None:
            raise ModelError(f"Node '{name}' is not in the network. {suggestion(name, self.points)}")
        return found

    def declare(self, units: Mapping[str, str]) -> None:
        """Record the units of some symbols."""
        self.declared |= units
        self.grown()

    def explain(self, meanings: Mapping[str, Meaning]) -> None:
        """Record a builder's meanings for those names that have none yet."""
        for name, meaning in meanings.items():
            self.meanings.setdefault(name, meaning)

    def described(self) -> dict[str, Meaning]:
        """Return the meanings of the names that the network has, in its order."""
        names = (*self.points, *self.structure.units, *self.structure.link_names) if self.meanings else ()
        return {name: self.meanings[name] for name in names if self.meanings.get(name)}

    def copy(self) -> "Contents":
        """Return an independent copy, which shares the frozen elements."""
        twin = copy.copy(self)
        vars(twin).update({key: part.copy() for key, part in vars(self).items() if isinstance(part, dict | list)})
        vars(twin).pop("index", None)
        return twin


def _of_kind(kind: type[_Kind], elements: Iterable[Element]) -> tuple[_Kind, ...]:
    return tuple(element for element in elements if isinstance(element, kind))


@lru_cache(maxsize=16)
def _factor_order(
    structure: Structure, typed: tuple[tuple[sympy.Expr, ...], ...], units: tuple[tuple[str, str], ...]
) -> FactorOrder:
    return FactorOrder(typed, dict(units), [slot.expr for slot in structure.slots])
