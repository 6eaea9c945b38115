"""What a user may write for a capacity, conductance, rate or power, as an exact expression."""

import numbers
from fractions import Fraction

import sympy

from symtherm.quantities.errors import ModelError
from symtherm.quantities.expressions import Factors, adopt, exact, parse, parsed
from symtherm.quantities.units import has_unit, to_number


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


def typed_products(value: object) -> tuple[Factors, ...]:
    """Return the products in a quantity that has been read without error, each with its factors as they were typed.

    >>> typed_products("U*A + 1/(h*2*B)")
    ((U, A), (1/h, 1/B))
    """
    if not isinstance(value, str) or value.isidentifier() or has_unit(value):
        return ()
    return parsed(value)[1]
