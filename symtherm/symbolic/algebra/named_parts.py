"""Names for the parts of a formula, so that it stays nested and is multiplied out only on request."""

import random
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import sympy

from symtherm.quantities import ModelError, Symbol, fresh
from symtherm.symbolic.lambdified import Function

MAX_STEPS = 4000
MAX_SIZE = 300_000
MAX_BITS = 6000


def too_large(what: str) -> ModelError:
    """Return the error for a closed form that would not fit on any page."""
    return ModelError(
        f"{what} would be too large to be of use. Give some parameters numbers with values={{…}}, "
        "or compute numbers with system(net)."
    )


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
        self._steps = 0
        for name, expr in (long or {}).items():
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

    def _parts(self, expr: sympy.Expr) -> sympy.Expr:
        if expr not in self._shortened:
            self._shortened[expr] = expr.func(*(self.name(self._parts(e), "k") if is_long(e) else e for e in expr.args))
        return self._shortened[expr]

    def size(self, expr: sympy.Basic) -> int:
        """Return how many symbols, numbers and operations ``expr`` has once it is written in full."""
        return self._sizes.get(expr, 1) if expr.is_Atom else 1 + sum(map(self.size, expr.args))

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

    def written(
        self,
        equations: Sequence[tuple[Any, sympy.Basic]],
        taken: set[str],
        known: dict[sympy.Expr, sympy.Expr],
        letter: str,
    ) -> tuple[list[tuple[Any, sympy.Basic]], list[tuple[Any, sympy.Basic]]]:
        """Return the definitions worth a line of their own, and the equations in terms of those.

        An equation whose left is its right only asks for that definition.
        New names avoid ``taken`` and join it; ``known`` holds what earlier lines on the page have named.
        A group of conductances is called by ``letter``.
        """
        expressions = [right for _, right in equations]
        needed = self.needed(expressions)
        uses: dict[sympy.Basic, int] = {}
        for expr in (*expressions, *(definition for _, definition in needed)):
            for entry in expr if expr.is_Matrix else [expr]:
                for symbol in entry.free_symbols:
                    uses[symbol] = uses.get(symbol, 0) + 1
        rule: dict[sympy.Basic, sympy.Expr] = {}
        lines = []
        for symbol, definition in needed:
            expr = definition.xreplace(rule)
            is_group = symbol.name in ("L_s", "L_p")
            brief = len(expr.atoms()) <= (1 if is_group else 2 if uses[symbol] > 1 else 4) and self.size(expr) < 12
            brief |= uses[symbol] == 1 and any(symbol is each for each in expressions)
            if symbol in known or (symbol not in self._kept and expr in known):
                rule[symbol] = known.get(symbol, known.get(expr))
            elif brief and symbol not in self._kept:
                rule[symbol] = expr
            else:
                stem = symbol.name.replace("L_", f"{letter}_")
                rule[symbol] = known[symbol] = fresh(stem, taken, numbered=symbol not in self._kept)
                if symbol not in self._kept:
                    known[expr] = rule[symbol]
                lines.append((rule[symbol], expr))
        return lines, [(left, right.xreplace(rule)) for left, right in equations if left is not right]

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
