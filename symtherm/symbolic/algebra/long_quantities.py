"""Names for a network's long quantities, such as a reduced wall's, so that no formula or handout repeats them."""

from dataclasses import replace
from functools import lru_cache

import sympy

from symtherm.model import Node, Source, Structure
from symtherm.quantities import Symbol, fresh
from symtherm.symbolic.algebra.named_parts import is_long

#: In symbols, numbers and operations.
_LONG = 30


@lru_cache(maxsize=32)
def abridged(structure: Structure) -> tuple[Structure, dict[Symbol, sympy.Expr]]:
    """Return the network with a new parameter for each long capacity, link or share of a source, and their formulas."""
    return with_names(structure, _LONG)


def with_names(structure: Structure, most: int) -> tuple[Structure, dict[Symbol, sympy.Expr]]:
    """Return the same for the quantities that have more than the ``most`` symbols, numbers and operations."""
    taken = {*structure.units, *structure.link_names}
    names: dict[sympy.Expr, Symbol] = {}

    def short(expr: sympy.Expr | None, stem: str) -> sympy.Expr | None:
        if expr is not None and is_long(expr, most) and expr not in names:
            names[expr] = fresh(stem, taken)
        return names.get(expr, expr)

    def with_short_share(source: Source) -> Source:
        if not is_long(source.power, most):
            return source
        share, drive = source.power.as_independent(*map(Symbol, structure.variables), as_Add=False)
        return source._replace(power=short(share, f"k_{source.node.removeprefix('T_')}") * drive)

    points = tuple(Node(name, short(C, f"C_{name.removeprefix('T_')}")) for name, C in structure.points)
    links = tuple(
        link._replace(value=short(link.value, f"{'R' if link.is_resistance else 'L'}_{k}"))
        for k, link in enumerate(structure.links, 1)
    )
    sources = tuple(map(with_short_share, structure.sources))
    if names:
        structure = replace(structure, points=points, links=links, sources=sources, preferred=structure.inputs)
    return structure, {name: expr for expr, name in names.items()}
