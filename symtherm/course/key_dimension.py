"""The dimension of a key's result, from the units of its values, or else from what its letters usually stand for."""

import re
from collections.abc import Mapping

import sympy

from symtherm.quantities import DIMENSIONS, Dimension, Measure

#: All that a letter stands for in building physics, the meaning that it has in the course first.
_USUAL_UNITS = {
    "C": ("J/K", "J/(m² K)", "J/(m³ K)", "J/(kg K)", "W/K"),
    "L": ("W/K", "W/(m² K)", "m"),
    "G": ("W/K", "W/m²", "kg/s"),
    "R": ("K/W", "m² K/W", "m"),
    "Q": ("W", "J", "m³/s"),
    "U": ("W/(m² K)", "J", "m/s"),
    "A": ("m²", "K", ""),
    "T": ("K", "s"),
    "dT": ("K",),
    "ΔT": ("K",),
    "mc": ("W/K", "J/K"),
    "tau": ("s", ""),
    "τ": ("s", ""),
    "t": ("s", "K", "m"),
}
_NONE = DIMENSIONS[""]
#: A small number in front of one of these is a share or a count. Before an area it may well be a film's W/(m² K).
_COUNTED = {DIMENSIONS[unit] for unit in ("W", "W/K", "K/W", "J/K", "J", "s")}
_LARGEST_COUNT = 4
#: So many time constants may be waited for: 0.69 for a half, 4.6 for 99 %.
_MOST_TIME_CONSTANTS = 12
_MOST_OPTIONS = 200


def possible_dimensions(expr: sympy.Expr, values: Mapping[str, Measure]) -> list[Dimension]:
    """Return the dimensions that a formula may have, the likeliest first; or none if it could have any.

    >>> from symtherm.quantities import measure, parse, unit_name
    >>> values = {"C": measure("1 MJ/K", "C"), "L": measure("50 W/K", "L")}
    >>> [unit_name(dimension) for dimension in possible_dimensions(parse("C/L"), values)]
    ['s']
    """
    if expr.is_number:
        # A plain number may have any SI unit, but π and ln 2 have none.
        return [] if expr.is_Rational else [_NONE]
    if expr.is_Symbol:
        return _of_symbol(expr.name, values)
    if expr.is_Mul:
        return _of_product(expr, values)
    if expr.is_Pow and expr.exp.is_Rational:
        bases = possible_dimensions(expr.base, values)
        return [tuple(power * float(expr.exp) for power in base) for base in bases]
    if expr.is_Add or isinstance(expr, sympy.Abs | sympy.Min | sympy.Max):
        of_terms = [possible_dimensions(term, values) for term in expr.args if not term.is_number]
        first, *others = [options for options in of_terms if options] or [[]]
        return [dimension for dimension in first if all(dimension in options for options in others)]
    # What is left are exponentials, logarithms and the functions of angles.
    return [_NONE]


def _of_symbol(name: str, values: Mapping[str, Measure]) -> list[Dimension]:
    dimension = values[name].dimension if name in values else None
    if dimension is not None:
        return [dimension]
    letter = re.split(r"[_\d]", name)[0]
    return [DIMENSIONS[unit] for unit in _USUAL_UNITS.get(letter, ())]


def _of_product(product: sympy.Expr, values: Mapping[str, Measure]) -> list[Dimension]:
    number, rest = product.as_coeff_Mul()
    options = [_NONE]
    for factor in sympy.Mul.make_args(rest):
        of_factor = possible_dimensions(factor, values)
        options = list(dict.fromkeys(_times(a, b) for a in options for b in of_factor))
        if not 0 < len(options) <= _MOST_OPTIONS:
            return []
    is_count = max(abs(number.p), number.q) <= _LARGEST_COUNT and options[0] in _COUNTED
    is_quotient = len(rest.free_symbols) > 1 and options[0] == DIMENSIONS["s"]
    is_wait = is_quotient and 1 / _MOST_TIME_CONSTANTS <= abs(number) <= _MOST_TIME_CONSTANTS
    return options if abs(number) == 1 or is_count or is_wait else []


def _times(a: Dimension, b: Dimension) -> Dimension:
    return tuple(first + second for first, second in zip(a, b, strict=True))
