"""Terms from and to sympy, and terms made from others. Nothing recurses, since a long chain nests deeply."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

import numpy as np
import sympy

from symtherm.model import ONE
from symtherm.quantities import Symbol
from symtherm.symbolic.algebra.terms import (
    ATOM,
    CALL,
    GROUP,
    PRODUCT,
    SUM,
    UNITY,
    Label,
    Term,
    atom,
    call,
    constant,
    group,
    product,
    total,
)

_Result = TypeVar("_Result")


def folded(root: Term, rule: Callable[[Term, list[_Result]], _Result], done: dict[Term, _Result]) -> _Result:
    """Return ``rule(term, results of its parts)`` for the root. ``done`` keeps the results, and may bring some."""
    stack = [root]
    while stack:
        term = stack[-1]
        if term in done:
            stack.pop()
        elif missing := [part for part in term.parts if part not in done]:
            stack += missing
        else:
            done[stack.pop()] = rule(term, [done[part] for part in term.parts])
    return done[root]


def term_of(expr: sympy.Expr) -> Term:
    """Return a sympy expression as a term."""
    if expr.is_Rational:
        return constant(Fraction(expr.p, expr.q))
    if expr.is_Atom:
        return atom(expr)
    if expr.is_Add:
        return total(map(term_of, expr.args))
    if expr.is_Mul:
        return product((term_of(factor), 1) for factor in expr.args)
    if expr.is_Pow and expr.exp.is_Integer:
        return term_of(expr.base) ** int(expr.exp)
    return call(expr.func, *map(term_of, expr.args))


def joined(term: Term, parts: list[sympy.Expr], *, keep_brackets: bool = False) -> sympy.Expr:
    """Return a term in sympy, given its parts there. sympy multiplies a number into a bracket unless told not to."""
    if term.kind in (ATOM, GROUP):
        return parts[0] if parts else term.head
    if term.kind in (SUM, CALL):
        return sympy.Add(*parts) if term.kind == SUM else term.head(*parts)
    number = sympy.Rational(term.factor.numerator, term.factor.denominator)
    rest = sympy.Mul(*(part**power for part, power in zip(parts, term.powers, strict=True)))
    return (
        sympy.Mul(number, rest, evaluate=False) if keep_brackets and rest.is_Add and abs(number) != 1 else number * rest
    )


def rebuilt(term: Term, parts: list[Term]) -> Term:
    """Return a term of the same kind with other parts."""
    if tuple(parts) == term.parts:
        return term
    if term.kind == PRODUCT:
        return product(zip(parts, term.powers, strict=True), term.factor)
    if term.kind == GROUP:
        return group(parts[0], term.head)
    return total(parts) if term.kind == SUM else call(term.head, *parts)


def ungrouped(term: Term, done: dict[Term, Term]) -> Term:
    """Return a term without groups, so that all that can cancel does."""
    return folded(term, lambda each, parts: parts[0] if each.kind == GROUP else rebuilt(each, parts), done)


def substituted(term: Term, rule: Mapping[Term, Term]) -> Term:
    """Return a term with others in the place of some of its atoms."""
    return folded(term, rebuilt, dict(rule))


def atoms_in(term: Term) -> set[Term]:
    """Return the symbols that a term holds."""
    seen: dict[Term, None] = {}
    folded(term, lambda *_: None, seen)
    return {each for each in seen if each.kind == ATOM}


class Estimator:
    """Gives the values of terms, to choose between formulas by. A symbol that has no value counts as about 1."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._values, self._done = values, dict[Term, np.complex128]()

    def __call__(self, term: Term) -> complex:
        with np.errstate(all="ignore"):
            return complex(folded(term, self._rule, self._done))

    def _rule(self, term: Term, parts: list[np.complex128]) -> np.complex128:
        if term.kind == ATOM and term.head.is_Symbol:
            return np.complex128(self._values.get(term.head.name, 1 + term.value % 97 / 97))
        if term.kind in (ATOM, CALL):
            value = term.head(*(z if z.imag else z.real for z in parts)) if parts else term.head
            return np.complex128(complex(value) if value.is_number and value != sympy.zoo else math.nan)
        if term.kind in (SUM, GROUP):
            return np.sum(parts)
        powers = (
            np.float64(z.real) ** power if not z.imag else z**power for z, power in zip(parts, term.powers, strict=True)
        )
        return np.complex128(math.prod(powers, start=float(term.factor)))


class Slopes:
    """Gives the coefficient of each of some variables in terms that are linear in them; the rest is that of ``ONE``."""

    def __init__(self, variables: Iterable[str]) -> None:
        self._done: dict[Term, dict[str, Term]] = {
            atom(Symbol(name)): {name: UNITY} for name in variables if name != ONE
        }

    def __call__(self, term: Term) -> dict[str, Term]:
        return folded(term, self._rule, self._done)

    @staticmethod
    def _rule(term: Term, forms: list[dict[str, Term]]) -> dict[str, Term]:
        varying = [k for k, form in enumerate(forms) if form.keys() != {ONE}]
        if not varying:
            return {ONE: term} if term else {}
        if term.kind == GROUP:
            return {name: group(slope, Label("k", "", "factor")) for name, slope in forms[0].items()}
        if term.kind == PRODUCT:
            (k,) = varying
            others = [pair for j, pair in enumerate(zip(term.parts, term.powers, strict=True)) if j != k]
            return {name: product([*others, (slope, 1)], term.factor) for name, slope in forms[k].items()}
        gathered = defaultdict(list)
        for form in forms:
            for name, slope in form.items():
                gathered[name].append(slope)
        return {name: slope for name, each in gathered.items() if (slope := total(each))}


def factored(term: Term) -> Term:
    """Return a small term as sympy factors it, if that is shorter. It finds what cancels only once multiplied out."""
    if term.full_size > 40 or len(atoms_in(term)) > 7:
        return term
    expr = folded(term, joined, {})
    shorter = term_of(sympy.factor(expr)) if expr.is_rational_function() else term
    return shorter if shorter.full_size < term.full_size else term
