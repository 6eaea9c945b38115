"""The dimensions of symbols, worked out from where they stand and checked against their values' units."""

from collections.abc import Iterable

import sympy

from symtherm.quantities.errors import ModelError
from symtherm.quantities.units import DIMENSIONS, Dimension, unit_name

_ELEMENT_DIMENSIONS = {DIMENSIONS[unit] for unit in ("W", "W/K", "K/W", "J/K")}


def infer(
    quantities: Iterable[tuple[str, sympy.Expr, str | None]], known: dict[str, Dimension]
) -> dict[str, Dimension]:
    """Return ``known`` and all that follows from it. Each quantity is (description, expression, unit).

    Where the unit is None, the terms of the expression only have to agree with each other.
    """
    found = dict(known)
    pending = [each for each in quantities if not each[1].is_number]
    count = -1
    while count != len(found):
        count = len(found)
        for what, expr, unit in pending:
            wanted = _dimension(expr, found) if unit is None else DIMENSIONS[unit]
            if wanted is not None and not _impose(expr, wanted, found):
                names = sorted(s.name for s in expr.free_symbols if s.name in found)
                units = ", ".join(f"{name} in {unit_name(found[name]) or '1'}" for name in names)
                need = "one unit for all its terms" if unit is None else f"the unit {unit}"
                raise ModelError(f"{what} is {expr}, which needs {need} but has {units}. Check the units.")
    return found


def _dimension(expr: sympy.Expr, known: dict[str, Dimension]) -> Dimension | None:
    """Return the dimension, or None if it is open. A bare number may carry any SI unit."""
    if expr.is_Symbol:
        return known.get(expr.name)
    if expr.is_Add:
        return next(filter(None, (_dimension(term, known) for term in expr.args)), None)
    if expr.is_Pow and expr.exp.is_Rational:
        base = _dimension(expr.base, known)
        return base and tuple(power * float(expr.exp) for power in base)
    if expr.is_Mul:
        parts = [_dimension(factor, known) for factor in expr.args if factor != -1]
        return None if None in parts else tuple(map(sum, zip(*filter(None, parts), strict=True)))
    return None


def _impose(expr: sympy.Expr, wanted: Dimension, known: dict[str, Dimension]) -> bool:
    """Record what it takes for ``expr`` to have a dimension, and tell whether it can."""
    if expr.is_Symbol:
        return known.setdefault(expr.name, wanted) == wanted
    if expr.is_Add:
        return all(_impose(term, wanted, known) for term in expr.args)
    if expr.is_Pow and expr.exp.is_Integer:
        return _impose(expr.base, tuple(power / int(expr.exp) for power in wanted), known)
    if not expr.is_Mul:
        return True
    share, rest = expr.as_coeff_Mul()
    if abs(share) != 1:
        # The 8 in 8*A has a unit of its own, but half a conductance is no capacity.
        found = _dimension(rest, known)
        return max(abs(share.p), share.q) > 12 or found == wanted or found not in _ELEMENT_DIMENSIONS
    factors = [(factor, _dimension(factor, known)) for factor in sympy.Mul.make_args(rest)]
    for _, found in factors:
        if found:
            wanted = tuple(a - b for a, b in zip(wanted, found, strict=True))
    unknown = [factor for factor, found in factors if found is None]
    if len(unknown) == 1:
        return _impose(unknown[0], wanted, known)
    return bool(unknown) or not any(wanted)
