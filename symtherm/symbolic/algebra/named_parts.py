"""Names for the parts of a formula, so that it stays nested and is multiplied out only on request."""

import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

import sympy

from symtherm.quantities import ModelError, Symbol, fresh
from symtherm.symbolic.algebra.term_rewriting import folded, joined
from symtherm.symbolic.algebra.terms import GROUP, Term
from symtherm.symbolic.lambdified import Function

MAX_STEPS = 4000
MAX_SIZE = 300_000
MAX_BITS = 6000
_Pair = tuple[sympy.Symbol, sympy.Basic]


class TooLarge(ModelError):
    """A closed form that would not fit on any page."""


def too_large(what: str) -> TooLarge:
    """Return the error for a closed form that would not fit on any page."""
    return TooLarge(
        f"{what} would be too large to be of use. Give some parameters numbers with values={{…}}, "
        "or compute numbers with system(net)."
    )


def within_limit(term: Term) -> Term:
    """Return a term that is to be written in full, refusing one that is too large for that."""
    if term.full_size > MAX_SIZE // 2:
        raise too_large("Written in full, the formula")
    return term


class Shorthand:
    """A list of definitions, each in terms of the network's symbols and of those before it."""

    def __init__(self, long: Mapping[Symbol, sympy.Expr] | None = None) -> None:
        """Start with the names of a network's ``long`` quantities. Their recurring parts get names too."""
        self.definitions: dict[sympy.Dummy, sympy.Expr] = {}
        self._symbols: dict[sympy.Expr, sympy.Dummy] = {}
        self._shortened: dict[sympy.Expr, sympy.Expr] = {}
        self._kept: set[sympy.Dummy] = set()
        self._full: dict[sympy.Dummy, sympy.Expr] = {}
        self._sizes: dict[sympy.Basic, int] = {}
        self._samples: dict[sympy.Basic, sympy.Expr] = {}
        self._random = random.Random(0)
        self._terms: dict[Term, sympy.Expr] = {}
        self._steps = 0
        self.long = dict(long or {})
        for name, expr in self.long.items():
            self.definitions[name] = self._parts(expr)
            self._sizes[name] = self.size(self.definitions[name])
            self._kept.add(name)

    def name(self, expr: sympy.Expr, stem: str, *, keep: bool = False) -> sympy.Expr:
        """Return a symbol that stands for ``expr``. A kept one is always shown, and under ``stem`` itself."""
        self._steps += 1
        if self._steps > MAX_STEPS or (expr.is_Rational and max(abs(expr.p), expr.q).bit_length() > MAX_BITS):
            raise too_large("The closed form")
        if not keep and _is_plain(expr):
            return expr
        if not keep and expr in self._symbols:
            return self._symbols[expr]
        symbol = sympy.Dummy(stem)
        self.definitions[symbol] = expr
        self._sizes[symbol] = self.size(expr)
        if keep:
            self._kept.add(symbol)
        else:
            self._symbols[expr] = symbol
        return symbol

    def adopt(self, term: Term) -> sympy.Expr:
        """Return a term in sympy, with a name for each of its groups."""
        return folded(term, self._adopted, self._terms)

    def _adopted(self, term: Term, parts: list[sympy.Expr]) -> sympy.Expr:
        if term.kind != GROUP:
            return joined(term, parts)
        # The work on terms has a limit of its own.
        self._steps -= 1
        return self.name(parts[0], "k")

    def _parts(self, expr: sympy.Expr) -> sympy.Expr:
        if expr not in self._shortened:
            self._shortened[expr] = expr.func(*(self.name(self._parts(e), "k") if is_long(e) else e for e in expr.args))
        return self._shortened[expr]

    def size(self, expr: sympy.Basic) -> int:
        """Return how many symbols, numbers and operations ``expr`` has once it is written in full."""
        if not expr.is_Atom and expr not in self._sizes:
            self._sizes[expr] = 1 + sum(map(self.size, expr.args))
        return self._sizes.get(expr, 1)

    def full(self, expr: sympy.Basic) -> sympy.Basic:
        """Return an expression or a matrix in the network's own symbols: nested, not multiplied out."""
        entries = list(expr) if expr.is_Matrix else [expr]
        if sum(map(self.size, entries)) > MAX_SIZE * (10 if expr.is_Matrix else 1):
            raise too_large("Written in full, the formula")
        for symbol, definition in self.needed(entries):
            if symbol not in self._full:
                self._full[symbol] = definition.xreplace(self._full)
        return expr.xreplace(self._full)

    def needed(self, expressions: Iterable[sympy.Basic]) -> list[tuple[sympy.Dummy, sympy.Expr]]:
        """Return the definitions that some expressions rest on, in order."""
        wanted = set().union(*(expr.free_symbols for expr in expressions))
        for symbol in reversed(self.definitions):
            if symbol in wanted:
                wanted |= self.definitions[symbol].free_symbols
        return [item for item in self.definitions.items() if item[0] in wanted]

    def function(self, expressions: Sequence[sympy.Expr]) -> Function:
        """Return the numpy function of some expressions. It works out each definition once."""
        return Function(expressions, self.needed(expressions))

    def is_zero(self, expr: sympy.Expr) -> bool:
        """Tell whether an expression vanishes for all values, by trying random ones to 60 digits."""
        if expr.is_Rational:
            return bool(expr == 0)
        pending = [symbol for symbol in expr.free_symbols if symbol not in self._samples]
        for symbol, definition in self.needed(pending):
            if symbol not in self._samples:
                self._samples[symbol] = self._sample(definition)
        return bool(self._sample(expr) == 0)

    def written(self, equations: Sequence[_Pair], taken: set[str]) -> tuple[list[_Pair], list[_Pair]]:
        """Return the definitions worth a line of their own, and the equations in those. No name is ``taken``."""
        expressions = [right for _, right in equations]
        needed = self.needed(expressions)
        uses: Counter[sympy.Basic] = Counter()
        for expr in (*expressions, *(definition for _, definition in needed)):
            for entry in expr if expr.is_Matrix else [expr]:
                uses.update(entry.free_symbols)
        rule: dict[sympy.Basic, sympy.Expr] = {}
        lines = []
        for symbol, definition in needed:
            expr = definition.xreplace(rule)
            brief = len(expr.atoms()) <= (2 if uses[symbol] > 1 else 4) and self.size(expr) < 12
            if symbol not in self._kept and (brief or (uses[symbol] == 1 and symbol in expressions)):
                rule[symbol] = expr
            else:
                rule[symbol] = fresh(symbol.name, taken, numbered=symbol not in self._kept)
                lines.append((rule[symbol], expr))
        return lines, [(left, right.xreplace(rule)) for left, right in equations]

    def _sample(self, expr: sympy.Expr) -> sympy.Expr:
        if expr.is_Symbol:
            if expr not in self._samples:
                self._samples[expr] = sympy.Float(1 + self._random.random(), 60)
            return self._samples[expr]
        if expr.is_Atom:
            return expr
        parts = [self._sample(part) for part in expr.args]
        value = expr.func(*parts).evalf(60)
        cancels = expr.is_Add and value.is_finite and abs(value) < 1e-45 * max(abs(part) for part in parts)
        return sympy.S.Zero if cancels or value.is_zero else value


def is_long(expr: sympy.Expr, most: int = 30) -> bool:
    """Tell whether an expression has more than so many symbols, numbers and operations."""
    return not expr.is_Atom and next(islice(sympy.preorder_traversal(expr), most, None), None) is not None


def _is_plain(expr: sympy.Expr) -> bool:
    """Tell whether an expression is x, -x or 1/x, which no name would shorten."""
    is_pair = len(expr.args) == 2 and all(part.is_Atom for part in expr.args)
    return bool(expr.is_Atom or (is_pair and not expr.is_Add and sympy.S.NegativeOne in expr.args))
