"""What the sections of a network's handout are about."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

import sympy

from symtherm.model import Network, Structure, contents_of, names_in, structure_of
from symtherm.present.diagram import LabelNames, heat_paths, names_in_use
from symtherm.present.handout.page import Page
from symtherm.present.math import Writing, style_of
from symtherm.quantities import Measure, ModelError, Symbol
from symtherm.quantities.types import Names
from symtherm.symbolic import barely_there, is_linear, linear, partition
from symtherm.symbolic.algebra import Equation, Label, Namer, abridged, values_of
from symtherm.symbolic.circuit import StateEquations, circuit_of
from symtherm.symbolic.results import prepared

#: A network with more nodes gets no handout of its own. That of an answer has a diagram if its parts are no more.
MAX_NODES = 60
_MOST_LINES = 130
Abridger = Callable[[Structure], tuple[Structure, Mapping[Symbol, sympy.Expr]]]


class Subject:
    """A network, linear or not, what is asked about it, and the page that it is written on."""

    def __init__(self, net: Network, given: Names | None, writing: Writing, abridge: Abridger = abridged) -> None:
        """``abridge`` gives the names that the equations will have for some quantities."""
        #: The network as it was given, and with the mean of each schedule, which is what the numbers rest on.
        self.scheduled = net
        self.net = net = with_means(net)
        self.schedules = contents_of(self.scheduled).schedules
        self.notation = writing.notation
        self.is_chosen = given is not None
        self.is_linear = is_linear(structure_of(net))
        whole = prepared(net, None) if self.is_linear else structure_of(net)
        if not self.is_linear and given is not None and set(whole.known_names(given)) != set(whole.inputs):
            raise ModelError("given= is for linear networks. To hold a node in this one, add a thermostat.")
        self.given, self.unknown = partition(whole, given)

        style = style_of(net, writing)
        self.labels = LabelNames(style, names_in_use(net, whole), writing.conductance_letter)
        #: With names for the long quantities, before and after linear controllers are written out.
        self.drawn = _with_names(self._abridged(abridge), self.labels)
        self.structure = structure = linear(self.drawn) if self.is_linear else self.drawn
        self.parameters = list(dict.fromkeys([*whole.parameters, *structure.parameters]))
        self.states = [node for node, capacity in structure.capacities.items() if capacity != 0]
        self.namer = Namer(structure, writing.conductance_letter, _MOST_LINES)
        self.namer.taken.update(self.labels.taken)
        self.labels.taken = self.namer.taken
        self._name_sources_and_air()
        #: What each abbreviation stands for. The page defines them, so no legend does.
        self.long = dict(self.labels.formulas)
        #: The same as equations, written as in a book.
        self.abbreviations = [self._abbreviation(name) for name in self.long]
        self.labels.defined.update(self.long, self.labels.book.definitions(style))

        known = {name: value for name, value in net.values.items() if name not in self.unknown}
        known |= self.abbreviated(known)
        units = contents_of(net).expected | net.units
        units |= {name: unit for name, unit in structure.units.items() if unit}
        units |= self.labels.units | self.labels.book.units
        self.page = Page(writing.language, style, self.namer.taken, known, units)
        #: The network with the values of its long quantities, for results that work with numbers.
        self.valued = net.copy()
        contents_of(self.valued).defaults |= {
            str(name): Measure(known[str(name)]) for name in self.long if str(name) in known
        }

    def abbreviated(self, values: dict[str, float]) -> dict[str, float]:
        """Return the value of each abbreviation that follows from some values, such as those of a state."""
        equations = [Equation(name, formula) for name, formula in self.long.items()]
        found = values_of(equations, barely_there(structure_of(self.net), values))
        return found | self.labels.book.values(values)

    @property
    def balances(self) -> list[str]:
        """The keys of the heat balances."""
        return [f"balance {node}" for node in self.structure.nodes]

    @cached_property
    def state_equations(self) -> StateEquations:
        return StateEquations(self.structure)

    def _abridged(self, abridge: Abridger) -> Structure:
        """Return the network with the names that closed forms have for its very long quantities."""
        if not self.is_linear:
            return structure_of(self.net)
        structure, formulas = abridge(structure_of(self.net))
        for name, formula in formulas.items():
            self.labels.adopt(name, formula, structure.units.get(name.name) or "")
            self.labels.taken.add(name.name)
        return structure

    def _name_sources_and_air(self) -> None:
        """Name the sums that a diagram shows: all heat into a node, and all air from one node to another."""
        for path in heat_paths(self.drawn):
            if path.kind == "link":
                continue
            if (
                path.kind == "source"
                and not self.labels.fits(path.label)
                and self._is_known_source(path.end, path.heat)
            ):
                # The algebra has this very sum as a term. If it gives the name, its equations use that too.
                term = circuit_of(self.structure).rows[path.end].source
                equations, (name,) = self.namer.write([term], forced=[term], few_more=False)
                for left, right, label in equations:
                    self.labels.adopt(left, path.heat if left == name else right, label.unit)
            self.labels.of_path(path)

    def _is_known_source(self, node: str, heat: sympy.Expr) -> bool:
        """Tell whether some heat is all that a node of a linear network is supplied with, and is given."""
        supplied = sympy.Add(*(source.power for source in self.structure.supplies if source.node == node))
        not_given = {*self.structure.temperatures, *self.unknown}
        return self.is_linear and heat == supplied and not_given.isdisjoint(names_in([heat]))

    def _abbreviation(self, name: Symbol) -> Equation:
        formula = self.labels.book.of(self.long[name])
        return Equation(name, formula, Label("", self.labels.units[name.name]))


def with_means(net: Network) -> Network:
    """Return a copy of a network in which each schedule is replaced by its mean over time."""
    twin = net.copy()
    twin.set({name: schedule.mean for name, schedule in contents_of(net).schedules.items()})
    return twin


def _with_names(structure: Structure, labels: LabelNames) -> Structure:
    """Return a network with a name for each link, capacity and rate that is too long for its diagram."""
    for place, link in enumerate(structure.links, 1):
        labels.short(link.value, link.slot.unit, str(place))
    for node, capacity in structure.capacities.items():
        labels.short(capacity, "J/K", node)
    for flow in structure.flows:
        labels.short(flow.rate, "W/K", letter="mc")
    names = {slot.expr: labels.name_of(slot.expr) for slot in structure.coefficients}
    renamed = _replaced(structure, names)
    # A parameter that is left in the sources alone would pass for an input. The formulas that hold it stay.
    strays = set(renamed.inputs) - set(structure.inputs)
    if strays:
        names = {formula: name for formula, name in names.items() if strays.isdisjoint(names_in([formula]))}
        renamed = _replaced(structure, names)
    return renamed


def _replaced(structure: Structure, names: dict[sympy.Expr, sympy.Expr]) -> Structure:
    """Return a network with names in the place of some whole quantities."""
    if all(formula == name for formula, name in names.items()):
        return structure
    points = tuple(point._replace(capacity=names.get(point.capacity, point.capacity)) for point in structure.points)
    links = tuple(link._replace(value=names.get(link.value, link.value)) for link in structure.links)
    flows = tuple(flow._replace(rate=names.get(flow.rate, flow.rate)) for flow in structure.flows)
    return replace(structure, points=points, links=links, flows=flows, preferred=structure.inputs)
