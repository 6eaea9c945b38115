"""The arguments of builders: numbers or symbols, read, checked and handed back."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from symtherm.model import Network, contents_of
from symtherm.quantities import ModelError, Symbol, exact, find_name, quantity, suggestion, to_number
from symtherm.quantities.types import Values

#: A float, or a formula if symbols went in.
Amount = Any


def amount(value: object, unit: str, what: str, *, zero: bool = False) -> sympy.Expr:
    """Return a quantity that must be above zero, or with ``zero`` at least not below it."""
    expr = quantity(value, unit, what)
    if not expr.is_Symbol and expr.free_symbols == {Symbol("pi")}:
        expr = exact(float(expr.xreplace({Symbol("pi"): sympy.pi})))
    if expr.is_number and (expr < 0 if zero else expr <= 0):
        demand = "it cannot be negative" if zero else "it must be above zero"
        raise ModelError(f"{what} is {f'{float(expr):g} {unit}'.strip()}, but {demand}.")
    return expr


def plain(expr: Amount) -> Amount:
    """Return a formula without symbols as a float, and anything else as it is."""
    return float(expr) if isinstance(expr, sympy.Expr) and expr.is_number else expr


def count(value: object, what: str, most: int) -> int:
    """Return a whole number from 1 to ``most``."""
    number = to_number(value, "", what)
    if number != int(number) or not 1 <= number <= most:
        raise ModelError(f"{what} must be a whole number from 1 to the limit of {most}, not {value}.")
    return int(number)


def units_of(arguments: Iterable[tuple[sympy.Expr, str]]) -> dict[str, str]:
    """Return the unit of each symbol that stands for a whole argument."""
    return {expr.name: unit for expr, unit in arguments if expr.is_Symbol}


def substitution(values: Values | None, units: Mapping[str, str | None]) -> dict[Symbol, sympy.Expr]:
    """Return the rule that puts ``values`` in. ``units`` holds the names that may have one."""
    rule = {}
    for key, value in (values or {}).items():
        name = find_name(key, units)
        if name is None:
            raise ModelError(f"'{key}' is not among the symbols here. {suggestion(key, units)}")
        rule[Symbol(name)] = exact(to_number(value, units[name], f"The value of '{name}'"))
    return rule


def unused_stem(net: Network, stem: str) -> str:
    """Return ``stem``, or that with a number, so that no node is yet called T_stem_…."""
    taken = {name.split("_")[1] for name in contents_of(net).points if name.startswith("T_")}
    return next(name for k in range(1, len(taken) + 2) if (name := stem if k == 1 else f"{stem}{k}") not in taken)


def adopt_draft(net: Network, draft: Network) -> None:
    """Make ``net`` what its copy ``draft`` has become. A builder that fails midway thus leaves it untouched."""
    vars(net).update(vars(draft))


def draft_of(net: object) -> Network:
    """Return a copy of a network for a builder to add to."""
    if not isinstance(net, Network):
        raise ModelError(f"The first argument must be the Network to add to, not a {type(net).__name__}.")
    return net.copy()
