"""Elements that are formulas themselves, such as a pipe's ln(r₂/r₁)/(2π λ l). A working gives each a name first."""

from functools import lru_cache
from typing import NamedTuple

import sympy

from symtherm.model import Structure
from symtherm.quantities import Symbol
from symtherm.symbolic.algebra import (
    KEPT,
    Label,
    Term,
    atom,
    group,
    is_long,
    substituted,
    term_of,
    too_large,
    with_names,
)

#: In symbols, numbers and operations: d/(λ A) has 8 and stays in its line, and 1/(2π h r l) has more.
_PLAIN = 9
_LONGEST = 2000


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
        heated = next(source.node for source in self.structure.sources if source.power.has(name))
        return Label(name.name, self.structure.units[name.name] or "", "source factor", (heated,), KEPT)

    def with_formulas(self, term: Term) -> Term:
        """Return a term of the named network in the user's own symbols, with a step for each name."""
        return substituted(term, _steps(self.structure, tuple(self.formulas.items())))


@lru_cache(maxsize=32)
def named_elements(structure: Structure) -> NamedElements:
    """Return a network whose elements are short enough to stand in a line, and in a diagram."""
    return NamedElements(*with_names(structure, _PLAIN))


@lru_cache(maxsize=32)
def _steps(structure: Structure, formulas: tuple[tuple[Symbol, sympy.Expr], ...]) -> dict[Term, Term]:
    named = NamedElements(structure, dict(formulas))
    if any(is_long(formula, _LONGEST) for _, formula in formulas):
        raise too_large("The working")
    return {atom(name): group(term_of(formula), named.label(name)) for name, formula in formulas}
