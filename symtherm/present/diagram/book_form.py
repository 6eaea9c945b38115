"""The laws of heat transfer as a book writes them.

A network holds radiation as 5.1e-8 (T_1 + T_2 + 546.3) ((T_1 + 273.15)² + (T_2 + 273.15)²), with T in °C.
A book has 0.9 σ (Θ_1 + Θ_2) (Θ_1² + Θ_2²), with Θ in kelvin, and for the heat 0.9 σ (Θ_1⁴ - Θ_2⁴).
"""

import math
from collections.abc import Callable, Mapping

import sympy

from symtherm.physics import laws
from symtherm.present.math import LONGEST, Style, number, quantity_latex
from symtherm.quantities import ZERO_CELSIUS, Symbol
from symtherm.symbolic.algebra import is_long

_SIGMA_UNIT = "W/(m² K⁴)"
#: σ times an area of up to 10 000 m² is below this.
_LARGEST_WITH_SIGMA = 1e-3


class BookForm:
    """Rewrites formulas, and remembers the symbols that it has brought in for that."""

    def __init__(self, new_symbol: Callable[[str, str], Symbol]) -> None:
        """``new_symbol`` gives an unused symbol for a letter and an index."""
        self._new_symbol = new_symbol
        #: For a temperature in °C, the same in kelvin.
        self.absolute: dict[Symbol, Symbol] = {}
        #: Stefan and Boltzmann's constant, once a formula has it.
        self.sigma: Symbol | None = None

    def of(self, formula: sympy.Expr) -> sympy.Expr:
        """Return a formula with absolute temperatures and σ, and with one number in each product."""
        if is_long(formula, LONGEST):
            return formula
        in_kelvin = formula.replace(_is_sum_in_kelvin, self._in_kelvin)
        return in_kelvin.replace(lambda part: part.is_Mul, self._with_one_number)

    def radiated(self, conductance: sympy.Expr, start: str, end: str) -> sympy.Expr | None:
        """Return the heat from ``start`` to ``end`` by the law of the fourth power; None if the link has another."""
        factors = list(sympy.Mul.make_args(self.of(conductance)))
        first = self.absolute.get(Symbol(start))
        second = self.absolute.get(Symbol(end))
        if first is None or second is None:
            return None
        # (a + b) (a² + b²) (a - b) = a⁴ - b⁴
        brackets = [first + second, first**2 + second**2]
        if not all(bracket in factors for bracket in brackets):
            return None
        others = [factor for factor in factors if factor not in brackets]
        return sympy.Mul(*others, first**4 - second**4, evaluate=False)

    def values(self, known: Mapping[str, float]) -> dict[str, float]:
        """Return the value of σ, and of each absolute temperature that is ``known`` in °C."""
        found = {} if self.sigma is None else {self.sigma.name: laws.SIGMA}
        for celsius, kelvin in self.absolute.items():
            if celsius.name in known:
                found[kelvin.name] = known[celsius.name] + ZERO_CELSIUS
        return found

    @property
    def units(self) -> dict[str, str]:
        found = {kelvin.name: "K" for kelvin in self.absolute.values()}
        return found if self.sigma is None else found | {self.sigma.name: _SIGMA_UNIT}

    def definitions(self, style: Style) -> dict[Symbol, str]:
        """Return the equation of each symbol that was brought in, as LaTeX."""
        zero = quantity_latex(ZERO_CELSIUS, "K", style.comma, digits=5)
        found = {}
        for celsius, kelvin in self.absolute.items():
            found[kelvin] = f"{style.name(kelvin.name)} = {style.name(celsius.name)} + {zero}"
        if self.sigma is not None:
            # Everybody knows it as 5.67e-8, and not as 56.7e-9.
            digits = number(laws.SIGMA * 1e8, 3, style.comma)
            found[self.sigma] = rf"{style.name(self.sigma.name)} = {digits} \cdot 10^{{-8}}\,\mathrm{{W/(m^2\,K^4)}}"
        return found

    def _in_kelvin(self, total: sympy.Expr) -> sympy.Expr:
        temperatures = total.as_coeff_Add()[1].as_ordered_terms()
        for temperature in temperatures:
            if temperature not in self.absolute:
                self.absolute[temperature] = self._new_symbol("Θ", temperature.name)
        return sympy.Add(*(self.absolute[temperature] for temperature in temperatures))

    def _with_one_number(self, product: sympy.Expr) -> sympy.Expr:
        numbers = sympy.Mul(*(factor for factor in product.args if factor.is_number))
        others = [factor for factor in product.args if not factor.is_number]
        # In a formula that has been solved for an emissivity, σ stands below the line.
        for power in (1, -1):
            if product.has(*self.absolute.values()) and _holds_sigma(float(numbers) ** power):
                self.sigma = self.sigma or self._new_symbol("σ", "")
                # Twelve digits drop what rounding has left, so that 1.0000000000000002 σ is σ.
                rest = sympy.Rational(f"{float(numbers) / laws.SIGMA**power:.12g}")
                return sympy.Mul(rest if rest.is_Integer else sympy.Float(rest), self.sigma**power, *others)
        if any(factor.is_Pow for factor in sympy.Mul.make_args(numbers)):
            # sympy has made roots of 2 and 5 out of a radiator's (ΔT/50)^0.3.
            return sympy.Mul(numbers.evalf(), *others)
        return product


def _is_sum_in_kelvin(part: sympy.Basic) -> bool:
    """Tell whether a part of a formula is T + 273.15, or the sum of several such."""
    if not part.is_Add:
        return False
    constant, rest = part.as_coeff_Add()
    terms = sympy.Add.make_args(rest)
    return all(term.is_Symbol for term in terms) and math.isclose(constant, len(terms) * ZERO_CELSIUS)


def _holds_sigma(factor: float) -> bool:
    """Tell whether a number is a multiple of σ with all its ten digits. A 5.67e-8 that a user typed stays."""
    is_typed = math.isclose(float(f"{factor:.6g}"), factor, rel_tol=1e-12)
    return abs(factor) < _LARGEST_WITH_SIGMA and not is_typed
