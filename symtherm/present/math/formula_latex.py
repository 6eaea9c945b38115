"""One formula as LaTeX, and the room that it takes."""

import re
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter

from symtherm.quantities import latex_name


def number(value: float, digits: int = 4, comma: bool = False) -> str:
    r"""Return a number as LaTeX, with a power of ten that is a multiple of three if it is large or small.

    >>> number(2.5e6), number(0.061418), number(75000)
    ('2.5 \\cdot 10^{6}', '0.06142', '75000')
    """
    if abs(value) == float("inf"):
        return r"\infty" if value > 0 else r"-\infty"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = 0 if -3 <= int(exponent) < 5 else int(exponent) // 3 * 3
    text = f"{float(mantissa) * 10 ** (int(exponent) - power) + 0.0:.12g}".replace(".", "{,}" if comma else ".")
    return rf"{text} \cdot 10^{{{power}}}" if power else text


def unit(name: str) -> str:
    """Return one of this package's units as upright mathematics."""
    text = re.sub(r"\^(\S+)", r"^{\1}", name).replace("²", "^2").replace("³", "^3").replace("°", r"{}^{\circ}")
    return r"\mathrm{" + text.replace(" ", r"\,") + "}" if name else ""


class _Driver(sympy.Symbol):
    """A temperature or a power, which a product writes after its coefficients."""

    def sort_key(self, order: str | None = None) -> Any:
        return sympy.Symbol(f"\uffff{self.name}").sort_key(order)


class _Printer(LatexPrinter):
    def __init__(self, comma: bool) -> None:
        super().__init__({"ln_notation": True, "inv_trig_style": "full", "mul_symbol": r"\,"})
        self._settings["mul_symbol_latex_numbers"] = r" \cdot "
        self.comma = comma

    def _print_Mul(self, expr: sympy.Expr) -> str:
        last = {each: _Driver(each.name) for each in expr.args if each.is_Symbol and each.name[0] in "TθQΦ"}
        return str(super()._print_Mul(sympy.Mul(*(last.get(each, each) for each in expr.args)) if last else expr))

    def _print_Float(self, value: sympy.Float) -> str:
        return number(float(value), 5, self.comma)

    def _print_Add(self, expr: sympy.Add, order: str | None = None) -> str:
        first, *rest = terms(expr)
        return str(self._print(first)) + "".join(signed(term, self) for term in rest)

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return latex_name(symbol.name)


def terms(expr: sympy.Expr) -> list[sympy.Expr]:
    """Return the terms of a sum, starting with one that has no minus if there is one."""
    found = expr.as_ordered_terms() if len(expr.args) < 30 else list(sympy.Add.make_args(expr))
    s = sympy.Symbol("s")
    # A polynomial in the Laplace variable goes by falling powers.
    found.sort(key=lambda term: -sum(each == s or 2 * (each == s**2) for each in sympy.Mul.make_args(term)))
    return sorted(found, key=lambda term: bool(term.as_coeff_Mul()[0].is_negative))


def signed(term: sympy.Expr, printer: LatexPrinter) -> str:
    """Return a term with the sign that joins it to a sum."""
    minus = term.as_coeff_Mul()[0].is_negative
    rest = -term if minus else term
    text = printer.doprint(rest)
    return f" {'-' if minus else '+'} " + (rf"\left({text}\right)" if rest.is_Add else text)


def printer(comma: bool = False) -> LatexPrinter:
    """Return the printer of formulas, with decimal commas if asked."""
    return _Printer(comma)


def readable(expr: sympy.Basic) -> sympy.Basic:
    """Return an expression with decimals in place of fractions that nobody would write, such as 3833/100."""
    exponents = {power.exp for power in expr.atoms(sympy.Pow)}
    long = (
        n
        for n in expr.atoms(sympy.Rational)
        if n not in exponents
        and (n.q > 12 or (n.q in (5, 10) and abs(n.p) > n.q) or abs(n.p) > (99_999 if n.q == 1 else 24))
    )
    rule = {n: sympy.Float(n, 17) for n in long}

    def replaced(part: sympy.Basic) -> sympy.Basic:
        # sympy would multiply a number into the bracket beside it.
        if part.is_Mul and len(part.args) == 2 and part.args[0].is_Number and part.args[1].is_Add:
            return sympy.Mul(*map(replaced, part.args), evaluate=False)
        return part.func(*map(replaced, part.args)) if part.args else rule.get(part, part)

    return expr if not rule else expr.applyfunc(replaced) if expr.is_Matrix else replaced(expr)


def width(expr: sympy.Basic) -> float:
    """Return how wide a formula prints, in em, erring on the wide side."""
    if expr.is_Symbol:
        return text_width(latex_name(expr.name))
    if expr.is_Atom:
        return text_width(number(float(expr), 5)) + 0.3 if expr.is_Number else 1.0
    if expr.is_Add:
        return sum(map(width, expr.args)) + 1.25 * (len(expr.args) - 1)
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_negative):
        sides: list[list[float]] = [[], []]
        for factor in sympy.Mul.make_args(expr):
            below = bool(factor.is_Pow and factor.exp.is_negative)
            part = 1 / factor if below else factor
            sides[below].append(0.8 if part == -1 else width(part) + (1.4 if part.is_Add else 0.2))
        return max(map(sum, sides)) + 0.4 * bool(sides[1])
    if expr.is_Pow:
        return width(expr.base) + 0.7 * width(expr.exp) + (0 if expr.base.is_Atom else 1.4)
    return 4 + sum(width(part) + 0.6 for part in expr.args)


def text_width(latex: str) -> float:
    """Return about how wide a name or a number prints, in em."""
    head, _, index = re.sub(r"\\(?:mathrm|mathbf|boldsymbol|text|dot|left|right|,)", "", latex).partition("_")
    parts = (re.sub(r"[{}^]", "", re.sub(r"\\[a-zA-Z]+", "M", each)) for each in (head, index))
    size = [
        sum(0.95 if c in "MWm%&#" else 0.8 if c.isupper() else 0.3 if c in ".,il " else 0.56 for c in part)
        for part in parts
    ]
    return size[0] + 0.8 * size[1] + 0.1


def height(expr: sympy.Basic) -> int:
    """Return how many lines high a formula's fractions stack."""
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_negative):
        factors = sympy.Mul.make_args(expr)
        below = [height(each.base) for each in factors if each.is_Pow and each.exp.is_negative]
        above = [height(each) for each in factors if not (each.is_Pow and each.exp.is_negative)]
        return max(above, default=1) + max(below, default=0)
    return max(map(height, expr.args), default=1)
