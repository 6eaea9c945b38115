"""A network whose long quantities have names of their own, so that a handout writes each only once."""

import sympy

from ..model.network import Network
from ..model.structure import names_in
from ..model.symbols import Symbol
from ..symbolic.functions import Function
from ..symbolic.shorthand import fresh, is_long


def abridged(net: Network) -> tuple[Network, dict[Symbol, sympy.Expr]]:
    """Return the network with a new parameter for each long capacity, conductance or resistance, and their formulas."""
    result, taken = net.copy(), {*net._structure.units, *net.links}
    names: dict[sympy.Expr, Symbol] = {}

    def short(expr: sympy.Expr | None, stem: str) -> sympy.Expr | None:
        if expr is not None and is_long(expr) and expr not in names:
            names[expr] = fresh(stem, taken)
        return names.get(expr, expr)

    for name, point in net._points.items():
        result._points[name] = point._replace(capacity=short(point.capacity, f"C_{name.removeprefix('T_')}"))
    for k, link in enumerate(net._links):
        result._links[k] = link._replace(value=short(link.value, f"{'R' if link.is_resistance else 'L'}_{k + 1}"))
    result._frozen = None
    known = [expr for expr in names if set(names_in([expr])) <= net.values.keys()]
    result.set({names[expr]: float(value) for expr, value in zip(known, Function(known)(net.values), strict=True)})
    return result, {symbol: expr for expr, symbol in names.items()}
