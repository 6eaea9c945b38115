"""What a network holds: the inner interface, through which the other parts read and change one.

Users see ``Network`` alone. The package gets a network's ``Contents`` with ``contents_of``.
"""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy

from symtherm.model.controllers import with_actuators
from symtherm.model.elements import Controller, Flow, Link, Node, Source
from symtherm.model.exposures import Exposure
from symtherm.model.meanings import Meaning
from symtherm.model.rules import Rule
from symtherm.model.schedules import Schedule
from symtherm.model.structure import Structure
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
    number_array,
    own_units,
    suggestion,
    typed_products,
    unit_name,
    warn,
)
from symtherm.quantities.types import Values


@dataclass
class Contents:
    """The elements of a network and their values. Whoever edits an element calls ``changed``."""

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
    #: The heat in W that a building gains through each kind of part, such as "windows". ``energy`` reports it.
    parts: dict[str, sympy.Expr] = field(default_factory=dict, compare=False)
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

    def changed(self) -> None:
        """Forget the frozen elements."""
        vars(self).pop("structure", None)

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
        found = checked_values(self.structure, values, {**self.defaults, **before} if before else self.defaults)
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
        self.changed()

    def explain(self, meanings: Mapping[str, Meaning]) -> None:
        """Record a builder's meanings for those names that have none yet."""
        self.meanings = {**meanings, **self.meanings}

    def described(self) -> dict[str, Meaning]:
        """Return the meanings of the names that the network has, in its order."""
        names = (*self.points, *self.structure.units, *self.structure.link_names) if self.meanings else ()
        return {name: self.meanings[name] for name in names if self.meanings.get(name)}

    def copy(self) -> "Contents":
        """Return an independent copy, which shares the frozen elements."""
        twin = copy.copy(self)
        vars(twin).update({key: part.copy() for key, part in vars(self).items() if isinstance(part, dict | list)})
        return twin


@lru_cache(maxsize=16)
def _factor_order(
    structure: Structure, typed: tuple[tuple[sympy.Expr, ...], ...], units: tuple[tuple[str, str], ...]
) -> FactorOrder:
    return FactorOrder(typed, dict(units), [slot.expr for slot in structure.slots])
