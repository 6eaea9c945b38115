"""What a user may write for a capacity, conductance, rate or power."""

import numbers
from fractions import Fraction

import sympy

from .elements import Slot
from .errors import ModelError
from .expressions import adopt, exact, parse
from .units import has_unit, to_number

#: A number in SI, a number with a unit, a name, an expression as text, or a sympy expression.
Quantity = float | str | sympy.Expr


def quantity(value: object, unit: str | None, what: str) -> sympy.Expr:
    """Return a quantity as an exact sympy expression in ``unit``; ``what`` starts any error message.

    >>> quantity("2 kJ/K", "J/K", "The capacity"), quantity("rho*c*V", "J/K", "The capacity")
    (2000, V*c*rho)
    """
    try:
        if isinstance(value, sympy.Basic):
            return adopt(value)
        if isinstance(value, str) and not has_unit(value):
            return parse(value)
    except ModelError as error:
        raise ModelError(f"{what}: {error}") from None
    number = to_number(value, unit, what)
    if isinstance(value, numbers.Integral | Fraction):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    return exact(number)


def filled(slot: Slot) -> sympy.Expr:
    """Return the expression for a slot that still holds what the user wrote."""
    expr = quantity(slot.expr, slot.unit, slot.what)
    if not slot.signed and expr.is_number and expr.is_negative:
        raise ModelError(f"{slot.what} is {float(expr):g} {slot.unit}, but it cannot be negative.")
    return expr
