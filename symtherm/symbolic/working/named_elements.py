"""Elements that a working gives a name first.

Those are formulas such as a pipe's ln(r₂/r₁)/(2π λ l), and plain numbers, which would melt into one with no step shown.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import sympy

from symtherm.model import Node, Structure, names_in
from symtherm.quantities import Symbol, fresh, several
from symtherm.quantities.types import Names
from symtherm.symbolic.algebra import (
    KEPT,
    Estimator,
    Label,
    Term,
    atom,
    call,
    group,
    is_long,
    named_number,
    substituted,
    term_of,
    with_names,
)

#: In symbols, numbers and operations: d/(λ A) has 8 and stays in its line, and 1/(2π h r l) has more.
_PLAIN = 9
#: An element that is longer still, such as a reduced wall, would fill the page by itself.
_LONGEST = 200
#: With more links the numbers are those of a mesh, and nobody wants a name for each.
_FEW_LINKS = 12


class NamedElements(NamedTuple):
    """A network with names for those elements, and each name's formula."""

    structure: Structure
    formulas: dict[Symbol, sympy.Expr]

    def label(self, name: Symbol) -> Label:
        """Return what one of the names means."""
        for link in self.structure.links:
            if link.value == name:
                kind = "resistance" if link.is_resistance else "conductance"
                return Label(name.name, link.slot.unit, kind, (link.start, link.end), KEPT)
        for node, capacity in self.structure.capacities.items():
            if capacity == name:
                return Label(name.name, "J/K", "capacity", (node,), KEPT)
        for flow in self.structure.flows:
            if flow.rate == name:
                return Label(name.name, "W/K", "rate", flow.path[:2], KEPT)
        source = next(source for source in self.structure.sources if source.power.has(name))
        if source.power == name:
            return Label(name.name, "W", "power", (source.node,), KEPT)
        return Label(name.name, "", "source factor", (source.node,), KEPT)

    def all_given(self, given: Names | None) -> list[str] | None:
        """Return what is given in the named network, where a source that was a number has become an input."""
        new = [name.name for name in self.formulas if name.name in self.structure.inputs]
        return None if given is None else [*several(given), *new]

    def estimator(self, number: Callable[[Term], complex]) -> Estimator:
        """Return what gives the values of the named network's terms, if ``number`` gives those of the user's."""
        symbols = {name: self.with_formulas(atom(Symbol(name))) for name in self.structure.units}
        return Estimator({name: number(term).real for name, term in symbols.items()})

    def with_formulas(self, term: Term) -> Term:
        """Return a term of the named network in the user's own symbols, with a step for each name."""
        return substituted(term, _steps(self.structure, tuple(self.formulas.items())))


@lru_cache(maxsize=32)
def named_elements(structure: Structure) -> NamedElements:
    """Return a network whose elements are short enough to stand in a line, and in a diagram."""
    named = NamedElements(*with_names(structure, _PLAIN))
    return _with_named_numbers(named) if len(structure.links) <= _FEW_LINKS else named


def _with_named_numbers(named: NamedElements) -> NamedElements:
    structure, formulas = named.structure, dict(named.formulas)
    taken = {*structure.units, *structure.link_names}

    def name(quantity: sympy.Expr | None, stem: str) -> sympy.Expr | None:
        if quantity is None or not quantity.is_number or quantity == 0:
            return quantity
        symbol = fresh(stem, taken)
        formulas[symbol] = quantity
        return symbol

    points = [Node(node, name(capacity, f"C_{node.removeprefix('T_')}")) for node, capacity in structure.points]
    links = []
    for place, link in enumerate(structure.links, 1):
        links.append(link._replace(value=name(link.value, f"{'R' if link.is_resistance else 'L'}_{place}")))
    flows = [flow._replace(rate=name(flow.rate, "mc")) for flow in structure.flows]
    sources = [each._replace(power=name(each.power, f"Q_{each.node.removeprefix('T_')}")) for each in structure.sources]
    if formulas == named.formulas:
        return named
    renamed = replace(structure, points=tuple(points), links=tuple(links), flows=tuple(flows), sources=tuple(sources))
    return NamedElements(replace(renamed, preferred=structure.inputs), formulas)


@lru_cache(maxsize=32)
def _steps(structure: Structure, formulas: tuple[tuple[Symbol, sympy.Expr], ...]) -> dict[Term, Term]:
    named = NamedElements(structure, dict(formulas))
    steps = {}
    for name, formula in formulas:
        label = named.label(name)
        if formula.is_number:
            steps[atom(name)] = named_number(term_of(formula), name, label)
        elif is_long(formula, _LONGEST):
            steps[atom(name)] = group(_unopened(name, formula), label._replace(meaning="long", points=()))
        else:
            steps[atom(name)] = group(term_of(formula), label)
    return steps


def _unopened(name: Symbol, formula: sympy.Expr) -> Term:
    """Return a formula as a function of its symbols, which no algebra looks into."""
    symbols = [Symbol(each) for each in names_in([formula])]

    def function(*arguments: object) -> sympy.Expr:
        return formula.xreplace({symbol: sympy.S(each) for symbol, each in zip(symbols, arguments, strict=True)})

    function.__name__ = name.name
    return call(function, *map(atom, symbols))
