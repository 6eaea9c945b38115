"""Arithmetic as text, to sympy and back. The text is parsed here and never run as Python."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from symtherm.quantities.errors import ModelError, listing
from symtherm.quantities.names import Symbol, checked_name

MAX_LENGTH = 200_000
MAX_DEPTH = 60
MAX_EXPONENT = 64
MAX_BITS = 4000

#: The factors of a product, without its numbers. One that divides has a negative power.
Factors = tuple[sympy.Expr, ...]
#: Puts the factors of a product in the order in which to write them.
Arrange = Callable[[Iterable[sympy.Expr]], list[sympy.Expr]]

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"\s*({NUMBER}|[^\W\d]\w*|`[^`]+`|\*\*|\S)")
_TYPOGRAPHY = str.maketrans({"·": "*", "×": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "^": "**"})
# Name, then the function and how many arguments it takes (None: one or more).
_FUNCTIONS: dict[str, tuple[Callable[..., sympy.Expr], int | None]] = {
    "sqrt": (sympy.sqrt, 1),
    "exp": (sympy.exp, 1),
    "log": (sympy.log, 1),
    "ln": (sympy.log, 1),
    "sin": (sympy.sin, 1),
    "cos": (sympy.cos, 1),
    "tan": (sympy.tan, 1),
    "atan": (sympy.atan, 1),
    "sinh": (sympy.sinh, 1),
    "cosh": (sympy.cosh, 1),
    "tanh": (sympy.tanh, 1),
    "abs": (sympy.Abs, 1),
    "min": (sympy.Min, None),
    "max": (sympy.Max, None),
    "pi": (lambda: sympy.pi, 0),
}
_ALLOWED = (sympy.Symbol, sympy.Rational, sympy.Add, sympy.Mul, sympy.Pow, type(sympy.pi), type(sympy.E))
_ALLOWED += tuple(function for function, _ in _FUNCTIONS.values() if isinstance(function, type))  # type: ignore[assignment]


def exact(number: float) -> sympy.Rational:
    """Return the short fraction that a float stands for: 0.5 is 1/2, and 1/0.13 is 100/13."""
    if not math.isfinite(number):
        raise ModelError(f"A quantity must be a finite number, not {number}.")
    short = Fraction(number).limit_denominator(10_000)
    if not math.isclose(short, number, rel_tol=4e-16):
        short = Fraction(repr(float(number)))
    return sympy.Rational(short.numerator, short.denominator)


def parse(text: str) -> sympy.Expr:
    """Return the expression that ``text`` spells. Every name in it is the user's own symbol.

    >>> parse("lambda*A/d + 0.5*E")
    A*lambda/d + E/2
    """
    return parsed(text)[0]


# An element's text is asked for twice in a row: for its formula, and for the order of its factors.
@lru_cache(maxsize=16)
def parsed(text: str) -> tuple[sympy.Expr, tuple[Factors, ...]]:
    """Return the expression that ``text`` spells, and its products with their factors in the order of the text."""
    if len(text) > MAX_LENGTH:
        raise ModelError(f"The expression '{text[:30]}…' is longer than {MAX_LENGTH} characters. Split it.")
    parser = _Parser(text)
    expr = _checked(parser.whole(), text)
    return expr, tuple(parser.products)


def adopt(expr: sympy.Basic) -> sympy.Expr:
    """Return a sympy expression as ``parse`` would give it: exact numbers, symbols known by name alone."""
    own: dict[sympy.Basic, sympy.Basic] = {}
    for atom in expr.atoms(sympy.Symbol, sympy.Float):
        if atom.is_Float:
            own[atom] = exact(float(atom))
        elif type(atom) is not Symbol:
            own[atom] = Symbol(checked_name(atom.name))
    return _checked(expr.xreplace(own), expr)


def spell(expr: sympy.Expr, arrange: Arrange = list) -> str:
    """Return text that ``parse`` reads back as ``expr``."""
    return str(_Speller(arrange).doprint(expr))


def _checked(expr: sympy.Expr, shown: object) -> sympy.Expr:
    for part in sympy.preorder_traversal(expr):
        if part in (sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            raise ModelError(f"The expression '{shown}' divides by zero or is infinite.")
        if not isinstance(part, _ALLOWED):
            raise ModelError(f"The expression '{shown}' is not real arithmetic: it holds '{part}'.")
        if part.is_Pow and part.exp.is_Rational and abs(part.exp) > MAX_EXPONENT:
            raise ModelError(f"The expression '{shown}' has an exponent above {MAX_EXPONENT}.")
    if not expr.free_symbols:
        value = complex(expr)
        if value.imag or not math.isfinite(value.real):
            raise ModelError(f"The expression '{shown}' is not a finite real number.")
    return expr


def _bits(expr: sympy.Expr) -> int:
    return max((max(abs(n.p), n.q).bit_length() for n in expr.atoms(sympy.Rational)), default=0)


class _Parser:
    """Recursive descent, with the usual order: powers, signs, products, sums."""

    def __init__(self, text: str) -> None:
        self.text = text if len(text) < 80 else text[:77] + "…"
        parts = re.split(r"(`[^`]+`)", unicodedata.normalize("NFC", text))
        plain = "".join(part if part.startswith("`") else part.translate(_TYPOGRAPHY) for part in parts)
        self.tokens = ["", *reversed(_TOKEN.findall(plain.strip()))]
        self.depth = 0
        #: sympy forgets the order of factors, so it is noted here.
        self.products: list[Factors] = []

    def refusal(self, why: str) -> ModelError:
        return ModelError(f"The expression '{self.text}' cannot be read: {why}.")

    def unexpected(self, token: str) -> ModelError:
        if not token:
            return self.refusal("it ends too early")
        if token == ",":
            return self.refusal("write decimals with a point, as in 0.5")
        if token[0].isalnum():
            return self.refusal(f"an operator is missing before '{token}'. Write products with *")
        return self.refusal(f"'{token}' is out of place. Use numbers, names, + - * / ** and brackets")

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected(self.tokens[-1])

    def whole(self) -> sympy.Expr:
        expr = self.sum()
        if self.tokens[-1]:
            raise self.unexpected(self.tokens[-1])
        return expr

    def sum(self) -> sympy.Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return sympy.Add(*terms)

    def product(self) -> sympy.Expr:
        factors = [self.signed()]
        if self.tokens[-1] not in ("*", "/"):
            return factors[0]
        typed = self.as_typed(factors[0])
        while operator := self.take("*", "/"):
            factor = self.signed()
            if operator == "/" and factor == 0:
                raise self.refusal("it divides by zero")
            factors.append(factor if operator == "*" else 1 / factor)
            typed += self.as_typed(factors[-1])
        if len(typed) > 1:
            self.products.append(tuple(typed))
        return sympy.Mul(*factors)

    def as_typed(self, factor: sympy.Expr) -> list[sympy.Expr]:
        """Return the factors within the one that was just read. A product in brackets joins the one around it."""
        parts = [part for part in sympy.Mul.make_args(factor) if not part.is_number]
        if len(parts) < 2 or not self.products:
            return parts
        by_base = {part.as_base_exp()[0]: part for part in parts}
        bases = [part.as_base_exp()[0] for part in self.products[-1]]
        if by_base.keys() != set(bases):
            return parts
        self.products.pop()
        return [by_base[base] for base in bases]

    def signed(self) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.refusal(f"it is nested more than {MAX_DEPTH} deep")
        sign = self.take("+", "-")
        expr = self.signed() if sign else self.power()
        self.depth -= 1
        return -expr if sign == "-" else expr

    def power(self) -> sympy.Expr:
        base = self.atom()
        if not self.take("**"):
            return base
        exponent = self.signed()
        if exponent.is_number:
            size = abs(complex(exponent))
            if not size <= MAX_EXPONENT or size * _bits(base) > MAX_BITS:
                raise self.refusal(f"a power in it is too large. Exponents may reach {MAX_EXPONENT}")
        return base**exponent

    def atom(self) -> sympy.Expr:
        if self.take("("):
            inner = self.sum()
            self.close()
            return inner
        token = self.tokens[-1]
        if re.fullmatch(NUMBER, token):
            if len(token) > 1000 or re.search(r"[eE][-+]?0*[1-9][0-9]{3}", token) or math.isinf(float(token)):
                raise self.refusal("a number in it is out of range")
            number = Fraction(self.tokens.pop())
            return sympy.Rational(number.numerator, number.denominator)
        if len(token) > 2 and token[0] == "`":
            return Symbol(checked_name(self.tokens.pop()[1:-1]))
        if not token.isidentifier():
            raise self.unexpected(token)
        self.tokens.pop()
        return self.call(token) if self.take("(") else Symbol(checked_name(token))

    def call(self, name: str) -> sympy.Expr:
        if name not in _FUNCTIONS:
            known = listing(_FUNCTIONS, most=len(_FUNCTIONS))
            raise self.refusal(f"'{name}' is not a function. Write {name}*(…) for a product, or use {known}")
        function, count = _FUNCTIONS[name]
        arguments = [] if count == 0 else [self.sum()]
        while count is None and self.take(","):
            arguments.append(self.sum())
        self.close()
        if name in ("exp", "sinh", "cosh"):
            coefficients = (term.as_independent(sympy.Symbol)[0] for term in sympy.Add.make_args(*arguments))
            # exp(n*log(9)) is a power in disguise, and sympy would work it out.
            large = any(not abs(complex(c)) <= 700 for c in coefficients)
            if large and (arguments[0].is_number or arguments[0].has(sympy.log)):
                raise self.refusal(f"the argument of {name} is too large")
        try:
            return function(*arguments)
        except ValueError:
            raise self.refusal(f"the arguments of {name} are not real") from None


class OrderedPrinter(StrPrinter):
    """Prints a formula as text, with the factors of each product in a chosen order."""

    def __init__(self, arrange: Arrange) -> None:
        # With any other setting sympy would sort the factors again.
        super().__init__({"order": "none"})
        self._arrange = arrange

    def _as_ordered_terms(self, expr: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        return list(expr.as_ordered_terms())

    def _print_Mul(self, product: sympy.Expr) -> str:
        number, rest = product.as_coeff_Mul()
        factors = self._arrange(sympy.Mul.make_args(rest))
        if number != 1:
            factors.insert(0, number)
        return str(super()._print_Mul(sympy.Mul(*factors, evaluate=False)))


class _Speller(OrderedPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        plain = symbol.name.isidentifier() and re.fullmatch(r"\w+", symbol.name)
        return str(symbol.name) if plain else f"`{symbol.name}`"

    def _print_Mul(self, product: sympy.Expr) -> str:
        number, rest = product.as_coeff_Mul()
        if number == 1 or not any(factor.as_base_exp()[0].is_Add for factor in sympy.Mul.make_args(rest)):
            return str(super()._print_Mul(product))
        # Next to a bracket, the number would be multiplied into it on the way back.
        return f"{number.p}*{self.parenthesize(rest, PRECEDENCE['Mul'], strict=True)}" + f"/{number.q}" * (
            number.q != 1
        )

    def _print_Pi(self, _: sympy.Expr) -> str:
        return "pi()"

    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "exp(1)"

    def _print_Function(self, call: sympy.Expr) -> str:
        return f"{type(call).__name__.lower()}({', '.join(map(self._print, call.args))})"

    _print_LatticeOp = _print_Function
