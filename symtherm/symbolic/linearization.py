"""A nonlinear network's tangent at an operating point, as formulas."""

from collections.abc import Mapping
from itertools import pairwise

import sympy

from symtherm.model import LANGUAGES, Network, Source, contents_of, names_in, structure_of, with_fixed_switches
from symtherm.quantities import Symbol, fresh


def slope(expr: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """Return ∂expr/∂x for real symbols, in the functions that a model file can hold."""
    real = {symbol: sympy.Dummy(real=True) for symbol in expr.free_symbols}
    found = expr.xreplace(real).diff(real[x])
    found = found.replace(sympy.Heaviside, lambda z, *_: (1 + sympy.sign(z)) / 2).replace(
        sympy.sign, lambda z: z / abs(z)
    )
    return found.xreplace({new: old for old, new in real.items()})


def _factored(expr: sympy.Expr) -> sympy.Expr:
    """Return a small polynomial as a product, so that radiation's slope reads 4 ε σ A (T + 273.15)³."""
    if sympy.count_ops(expr) > 80 or not expr.is_polynomial() or sympy.total_degree(expr) > 8:
        return expr
    number, factors = sympy.factor_list(expr)
    leading = [(sympy.Poly(factor).LC(), factor, power) for factor, power in factors]
    return sympy.Mul(number, *(c**power for c, _, power in leading), *((f / c) ** power for c, f, power in leading))


def tangent(net: Network, point: Mapping[str, float]) -> Network:
    """Return the network with each nonlinear heat flow replaced by the first two terms of its Taylor series.

    The operating value of a variable T is the new parameter T_op, whose default comes from ``point``.
    A switch loses its rule and keeps the position that it has there, since a small change does not turn it.
    """
    if switches := structure_of(net).switches:
        net = with_fixed_switches(net, {name: point.get(name) for name in switches})
    structure = structure_of(net)
    taken = set(structure.units)
    resting = {Symbol(name): fresh(f"{name}_op", taken) for name in sorted(structure.variables)}

    def varies(expr: sympy.Expr) -> bool:
        return not structure.variables.isdisjoint(names_in([expr]))

    def series(heat: sympy.Expr) -> sympy.Expr:
        slopes = {x: slope(heat, x) for x in heat.free_symbols if x in resting}
        if not any(map(varies, slopes.values())):
            return heat
        return heat.xreplace(resting) + sum(d.xreplace(resting) * (x - resting[x]) for x, d in slopes.items())

    result = net.copy()
    own = contents_of(result)
    for k, link in enumerate(structure.links):
        if varies(link.value) or link.offset:
            # The link keeps the slope at its own start; what the other temperatures add goes into the offset.
            start, end = Symbol(link.start), Symbol(link.end)
            L = _factored(slope(link.heat, start)).xreplace(resting) if varies(link.value) else link.conductance
            offset = series(link.heat) - L * (start - end)
            own.links[k] = link._replace(value=L, is_resistance=False, signed=True, offset=offset)
    own.sources = [source._replace(power=series(source.power)) for source in structure.sources]
    for k, flow in enumerate(structure.flows):
        own.flows[k] = flow._replace(rate=flow.rate.xreplace(resting))
        for upstream, node in pairwise(flow.path):
            if varies(flow.rate) and node in structure.capacities:
                difference = Symbol(upstream) - Symbol(node)
                rest = series(flow.rate * difference) - own.flows[k].rate * difference
                own.sources.append(Source(node, rest))
    for k, each in enumerate(contents_of(net).controllers):
        both = (each.acts_on, each.cooling_acts_on)
        heating, cooling = (tuple((node, share.xreplace(resting)) for node, share in part) for part in both)
        own.controllers[k] = each._replace(acts_on=heating, cooling_acts_on=cooling)
    own.changed()
    used = structure_of(result).units
    result.set({new.name: point[old.name] for old, new in resting.items() if new.name in used and old.name in point})
    at = dict(zip(LANGUAGES, ("{} at the operating point", "{} im Arbeitspunkt", "{} in het werkpunt"), strict=True))
    own.explain({new.name: {key: text.format(old) for key, text in at.items()} for old, new in resting.items()})
    return result
