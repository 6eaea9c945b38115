"""One formula as LaTeX, and the room that it takes."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import sympy
from sympy.printing.latex import LatexPrinter

from symtherm.present.math.spelling import Spelling
from symtherm.quantities import RISING, FactorOrder, OrderedPrinter, handy_unit, is_one_letter, naturally


def number(value: float, digits: int = 4, comma: bool = False) -> str:
    r"""Return a number as LaTeX, with a power of ten that is a multiple of three if it is large or small.

    >>> number(2.5e6), number(0.061418), number(75000)
    ('2.5 \\cdot 10^{6}', '0.06142', '75000')
    """
    if abs(value) == float("inf"):
        return r"\infty" if value > 0 else r"-\infty"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = 0 if -4 <= int(exponent) < 5 else int(exponent) // 3 * 3
    text = f"{float(mantissa) * 10 ** (int(exponent) - power) + 0.0:.12g}".replace(".", "{,}" if comma else ".")
    return rf"{text} \cdot 10^{{{power}}}" if power else text


@lru_cache(maxsize=4096)
def quantity_latex(value: float, si_unit: str, comma: bool = False, digits: int = 4) -> str:
    """Return a value in SI as LaTeX, in a handy unit."""
    worth, name = (0.01, "%") if si_unit == "%" else handy_unit(value, si_unit)
    # What rounding leaves of a temperature or a power that is zero.
    text = number(value / worth * (abs(value) > 1e-9 or si_unit not in ("°C", "K", "W", "%")), digits, comma)
    return rf"{text}\,{unit(name)}" if name and abs(value) < math.inf else text


def unit(name: str) -> str:
    """Return one of this package's units as upright mathematics."""
    name = re.sub(r"^1/(\w+)$", r"\1^-1", name)
    text = (
        re.sub(r"\^(\S+)", r"^{\1}", name)
        .replace("²", "^2")
        .replace("³", "^3")
        .replace("°", r"{}^{\circ}")
        .replace("%", r"\%")
    )
    return r"\mathrm{" + text.replace(" ", r"\,") + "}" if name else ""


class Style(NamedTuple):
    """How formulas are printed."""

    #: True for decimal commas.
    comma: bool = False
    #: They come first in a sum and last in a product. Names that start with T or θ count as temperatures anyway.
    temperatures: Collection[str] = ()
    #: The value in SI and the unit to print in the place of a symbol.
    numbers: Mapping[str, tuple[float, str]] = {}
    #: Gives a name as LaTeX.
    name: Spelling = Spelling()
    order: FactorOrder = FactorOrder()
    #: The place of a symbol's first element in the network, so that resistances are added as the heat meets them.
    places: Mapping[str, int] = {}

    def is_temperature(self, expr: sympy.Expr) -> bool:
        return bool(expr.is_Symbol and (expr.name in self.temperatures or expr.name[0] in "Tθ"))

    def symbol(self, name: str) -> str:
        """Return a symbol, or its value, as LaTeX."""
        return quantity_latex(*self.numbers[name], self.comma) if name in self.numbers else self.name(name)

    def latex(self, expr: sympy.Expr) -> str:
        """Return a formula as LaTeX."""
        return str(_Printer(self).doprint(expr))

    def terms(self, expr: sympy.Expr) -> list[sympy.Expr]:
        """Return the terms of a sum: a reference or a 1 first, by rising powers of s, and no minus at the start."""

        def place(term: sympy.Expr) -> tuple:
            traits = _traits_of(term)
            return (
                not self.is_temperature(term),
                not traits.is_one,
                traits.degree if len(expr.args) < 30 else 0,
                traits.is_late,
                self.is_temperature(traits.negative),
                traits.is_multiple,
                sorted(self.places.get(each.name, math.inf) for each in traits.symbols),
                sorted((self.is_temperature(each), naturally(each.name)) for each in traits.symbols),
            )

        if expr.is_number and expr.has(sympy.I):
            return sorted(sympy.Add.make_args(expr), key=lambda term: term.has(sympy.I))
        found = sorted(sympy.Add.make_args(expr), key=place)
        first = next((k for k, term in enumerate(found) if not _has_minus(term)), 0)
        return [found[first], *found[:first], *found[first + 1 :]]

    def signed(self, term: sympy.Expr) -> str:
        """Return a term with the sign that joins it to a sum."""
        return _Printer(self).signed(term)


class _Traits(NamedTuple):
    """What decides the place of a term in a sum, whatever the style."""

    is_one: bool
    #: Its power of s.
    degree: int
    #: True for a number, and for a term with a root.
    is_late: bool
    #: True if it has a factor above 1.
    is_multiple: bool
    negative: sympy.Expr
    symbols: frozenset[sympy.Symbol]


@lru_cache(maxsize=4096)
def _traits_of(term: sympy.Expr) -> _Traits:
    powers = [each.as_base_exp() for each in sympy.Mul.make_args(term)]
    return _Traits(
        is_one=term == 1,
        degree=sum(power for base, power in powers if base.is_Symbol and base.name in RISING),
        is_late=term.is_number or any(not power.is_Integer for _, power in powers),
        is_multiple=bool(abs(term.as_coeff_Mul()[0]) > 1),
        negative=-term,
        symbols=frozenset(term.free_symbols),
    )


class _Printer(LatexPrinter):
    def __init__(self, style: Style) -> None:
        super().__init__({"ln_notation": True, "inv_trig_style": "full", "imaginary_unit": "ri"})
        self.style, self._depth = style, 0

    def enclosed(self, expr: sympy.Expr, product: bool = True) -> str:
        """Return a factor, or a term after a sign, with brackets if it needs them."""
        text = str(self._print(expr))
        return rf"\left({text}\right)" if (expr.is_Add and product) or text.startswith("-") else text

    def signed(self, term: sympy.Expr) -> str:
        return f" {self._print(term)}" if _has_minus(term) else f" + {self.enclosed(term, product=False)}"

    def _print_re(self, part: sympy.Expr, exp: str | None = None) -> str:
        return rf"\operatorname{{{type(part).__name__.title()}}} {self.enclosed(part.args[0])}"

    _print_im = _print_re

    def _print_Add(self, expr: sympy.Add, order: str | None = None) -> str:
        first, *rest = self.style.terms(expr)
        return str(self._print(first)) + "".join(map(self.signed, rest))

    def _print_Mul(self, expr: sympy.Expr) -> str:
        above, below, after = fraction_of(expr, self.style)
        if below:
            # A fraction within another keeps its size.
            command = r"\dfrac" if self._depth == 1 else r"\frac"
            self._depth += 1
            top, bottom = (self._print(side[0]) if len(side) == 1 else self._factors(side) for side in (above, below))
            self._depth -= 1
            text = f"{command}{{{top}}}{{{bottom}}}"
        else:
            text = self._factors(above)
        text += "".join(self._times(each) + self.enclosed(each) for each in after)
        return f"- {text}" if _has_minus(expr) else str(text)

    def _print_Pow(self, expr: sympy.Expr) -> str:
        if expr.exp.is_negative:
            return self._print_Mul(expr)
        if expr.exp == sympy.S.Half:
            return rf"\sqrt{{{self._print(expr.base)}}}"
        base = self._print(expr.base)
        is_symbol = expr.base.is_Symbol and expr.base.name not in self.style.numbers
        is_bare = expr.base.is_Integer or (is_symbol and is_one_letter(base))
        base = base if is_bare else rf"\left({base}\right)"
        return f"{base}^{{{expr.exp if expr.exp.is_Rational else self._print(expr.exp)}}}"

    def _print_ExpBase(self, expr: sympy.Expr, exp: str | None = None) -> str:
        above, below, _ = fraction_of(expr.args[0], self.style)
        if len(below) != 1 or expr.args[0].is_Add:
            return f"e^{{{self._print(expr.args[0])}}}"
        return f"e^{{{'-' * _has_minus(expr.args[0])}{self._factors(above)}/{self.enclosed(below[0])}}}"

    def _print_Float(self, value: sympy.Float) -> str:
        return number(float(value), 4, self.style.comma)

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return self.style.symbol(symbol.name)

    def _print(self, expr: Any, **settings: Any) -> str:
        # A symbol's own way to print knows nothing of values.
        return self._print_Symbol(expr) if isinstance(expr, sympy.Symbol) else str(super()._print(expr, **settings))

    def _factors(self, factors: Sequence[sympy.Expr]) -> str:
        return "".join((self._times(each) if k else "") + self.enclosed(each) for k, each in enumerate(factors)) or "1"

    def _times(self, factor: sympy.Expr) -> str:
        return r" \cdot " if self.style.numbers or factor.is_Number else r"\,"


def fraction_of(expr: sympy.Expr, style: Style) -> tuple[list[sympy.Expr], list[sympy.Expr], list[sympy.Expr]]:
    """Return a product's factors, without its sign: above the line, below it, and after the fraction."""
    coefficient, rest = expr.as_coeff_Mul()
    numbers = [abs(coefficient.p), coefficient.q] if coefficient.is_Rational else [abs(coefficient), 1]
    above, below = ([sympy.S(each)] * (each != 1) for each in numbers)
    for factor in style.order.arranged(sympy.Mul.make_args(rest)):
        if factor.is_Pow and factor.exp.is_negative:
            below.append(factor.base**-factor.exp)
        elif factor != 1:
            above.append(factor)
    # A difference of temperatures reads best beside its coefficient.
    is_drive = above and above[-1].is_Add and all(style.is_temperature(t.as_coeff_Mul()[1]) for t in above[-1].args)
    apart = bool(below) and len(above) > 1 and (is_drive or above[-1].func == sympy.exp)
    # So does a sum of fractions, if that spares stacking them.
    apart |= len(below) == 1 and below[0].is_Atom and bool(above) and above[-1].is_Add and height(above[-1]) > 1
    return above[: len(above) - apart], below, above[len(above) - apart :]


def _has_minus(term: sympy.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def readable(expr: sympy.Basic) -> sympy.Basic:
    """Return an expression with decimals in place of fractions that nobody would write, such as 3833/100."""
    return _with_decimals(expr.as_immutable() if expr.is_Matrix else expr)


@lru_cache(maxsize=4096)
def _with_decimals(expr: sympy.Basic) -> sympy.Basic:
    exponents = {power.exp for power in expr.atoms(sympy.Pow)}
    long = (
        n
        for n in expr.atoms(sympy.Rational)
        if n not in exponents
        and (n.q > 12 or (n.q in (5, 10) and abs(n.p) > n.q) or abs(n.p) > (99_999 if n.q == 1 else 24))
    )
    rule = {n: sympy.Float(n, 17) for n in long}

    def replaced(part: sympy.Basic) -> sympy.Basic:
        # sympy would multiply a number into the bracket beside it, and add up a sum of numbers.
        if part.is_Add or (part.is_Mul and len(part.args) == 2 and part.args[0].is_Number and part.args[1].is_Add):
            return part.func(*map(replaced, part.args), evaluate=False)
        return part.func(*map(replaced, part.args)) if part.args else rule.get(part, part)

    return expr if not rule else expr.applyfunc(replaced) if expr.is_Matrix else replaced(expr)


def width(expr: sympy.Basic, style: Style) -> float:
    """Return how wide a formula prints, in em, erring on the wide side."""
    if expr.is_Symbol:
        return text_width(style.symbol(expr.name))
    if expr.is_Atom:
        return text_width(number(float(expr), 4)) + 0.3 if expr.is_Number else 1.0
    if expr.is_Add:
        return sum(width(term, style) for term in expr.args) + 1.25 * (len(expr.args) - 1)
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_negative):
        gap, sides = 0.75 if style.numbers else 0.2, fraction_of(expr, style)
        above, below, after = (
            sum(width(each, style) + gap + 0.9 * (each.is_Add and (len(side) > 1 or k == 2)) for each in side)
            for k, side in enumerate(sides)
        )
        return max(above, below, 0.6) + after + 0.3 * bool(below) + 0.2 * _has_minus(expr)
    if expr.is_Pow:
        return width(expr.base, style) + 0.5 + (0 if expr.base.is_Atom and not style.numbers else 0.9)
    if expr.func == sympy.exp:
        return 1.5 + 1.4 * width(expr.args[0], style)
    return 4 + sum(width(part, style) + 0.6 for part in expr.args)


@lru_cache(maxsize=4096)
def text_width(latex: str) -> float:
    """Return about how wide a name or a number prints, in em."""
    bare = re.sub(r"\\(?:mathrm|mathbf|mathsf|boldsymbol|text|dot|left|right|frac)", "", latex.replace(r"\,", " "))
    head, _, index = bare.partition("_")
    parts = (re.sub(r"[{}^]", "", re.sub(r"\\[a-zA-Z]+", "M", each)) for each in (head, index))
    size = [
        sum(0.95 if c in "MWm%&#" else 0.8 if c.isupper() else 0.3 if c in ".,il' " else 0.56 for c in part)
        for part in parts
    ]
    return 0.9 * size[0] + 0.66 * size[1] + 0.1


@lru_cache(maxsize=4096)
def height(expr: sympy.Basic) -> int:
    """Return how many lines high a formula's fractions stack."""
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_negative):
        above, below, after = (max(map(height, side), default=0) for side in fraction_of(expr, Style()))
        return max(max(above, 1) + below, after)
    return 1 if expr.func == sympy.exp else max(map(height, expr.args), default=1)


class _TextPrinter(OrderedPrinter):
    def __init__(self, style: Style) -> None:
        super().__init__(style.order.arranged)
        self.style = style

    def _as_ordered_terms(self, expr: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        return self.style.terms(expr)

    def _print_Float(self, value: sympy.Float) -> str:
        return f"{float(value):.4g}"

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        text = self.style.name.as_text(symbol.name)
        # The arrow of a heat flow would read as a minus.
        return f"[{text}]" if "->" in text else text


def plain_text(expr: sympy.Basic, style: Style) -> str:
    """Return a formula as text for a console, with its terms and factors in the same order."""
    return str(_TextPrinter(style).doprint(readable(expr)))
