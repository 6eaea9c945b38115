"""Solving  term = value  for one symbol, by undoing the term from the outside in.

That is the derivation read backwards: the target gives the resistance that is needed in all, the other resistances
are taken from it, and what is left gives the thickness. Each group on the way becomes a step of its own.
"""

from collections.abc import Callable

import sympy

from symtherm.symbolic.algebra.polynomial_equation import roots_in
from symtherm.symbolic.algebra.term_rewriting import folded, rebuilt
from symtherm.symbolic.algebra.terms import (
    GROUP,
    KEPT,
    PRODUCT,
    SUM,
    UNITY,
    Label,
    Term,
    call,
    constant,
    group,
    is_negative,
    product,
    total,
)

_INVERSES = {
    sympy.log: sympy.exp,
    sympy.exp: sympy.log,
    sympy.tanh: sympy.atanh,
    sympy.sinh: sympy.asinh,
    sympy.atan: sympy.tan,
}
#: What a group of these units is, and the letter of the rest of its sum.
_KINDS = {"K/W": ("resistance", "R"), "m² K/W": ("resistance", "R"), "W/K": ("conductance", "L")}
#: A step of fewer symbols, such as 1/U, is not worth a line.
_SHORTEST_STEP = 3


def isolated(x: Term, term: Term, value: Term, number: Callable[[Term], complex]) -> list[Term]:
    """Return each formula for the symbol x that makes ``term`` equal ``value``; none if there is no such formula.

    Some may be negative or not real, which the caller judges. ``number`` gives a term's value, or a typical one.
    """
    try:
        return _Inversion(x, number).undone(term, value)
    except ZeroDivisionError:
        return []


def positive_differences(term: Term, number: Callable[[Term], complex]) -> Term:
    """Return a term whose brackets are positive at the values of ``number``: T_i - T_e, and not -(T_e - T_i)."""
    if term.kind == SUM:
        return total(positive_differences(part, number) for part in term.parts)
    if term.kind != PRODUCT:
        return term
    factors, sign = [], 1
    for part, power in zip(term.parts, term.powers, strict=True):
        part = positive_differences(part, number)
        if part.kind == SUM and number(part).real < 0 and any(map(is_negative, part.parts)):
            part = -part
            sign *= (-1) ** abs(power)
        factors.append((part, power))
    return product(factors, sign * term.factor)


class _Inversion:
    def __init__(self, x: Term, number: Callable[[Term], complex]) -> None:
        self._x = x
        self._number = number
        self._holding: dict[Term, bool] = {}

    def holds(self, term: Term) -> bool:
        """Tell whether a term depends on x."""
        return folded(term, lambda each, parts: each.equals(self._x) or any(parts), self._holding)

    def undone(self, term: Term, value: Term, within: Label | None = None) -> list[Term]:
        """Return the formulas for x. ``within`` is the label of the group that the term fills."""
        if term.equals(self._x):
            return [positive_differences(value, self._number)]
        places = [k for k, part in enumerate(term.parts) if self.holds(part)]
        if len(places) != 1:
            return self._with_several(term, value) if places else []
        inner = term.parts[places[0]]
        if term.kind == GROUP:
            return self.undone(inner, self._step(value, term.head), term.head)
        if term.kind == SUM:
            others = [part for part in term.parts if part is not inner]
            return self.undone(inner, value - _rest(others, within))
        if term.kind == PRODUCT:
            power = term.powers[places[0]]
            others_product = term / inner**power
            needed = _roots(value / others_product, power)
        else:
            needed = _arguments(term, places[0], value)
        return [formula for each in needed for formula in self.undone(inner, each)]

    def _step(self, value: Term, label: Label) -> Term:
        """Return the value that a group must have, under that group's name."""
        if value.size < _SHORTEST_STEP:
            return value
        if label.unit in _KINDS and len(label.points) > 1:
            label = label._replace(meaning=f"needed {_KINDS[label.unit][0]}", points=label.points[:2])
        return group(positive_differences(value, self._number), label._replace(role=label.role or KEPT))

    def _with_several(self, term: Term, value: Term) -> list[Term]:
        """Solve a term that has x in several of its parts."""
        u = self._common_part(term)
        # Opened, the parts may share a factor that holds x, as the layers of a pipe share its length.
        if u.equals(self._x):
            opened = folded(term, self._opened, {})
            if sum(map(self.holds, opened.parts)) == 1:
                return self.undone(opened, value)
        return [formula for root in roots_in(u, term, value, self.holds) for formula in self.undone(u, root)]

    def _opened(self, term: Term, parts: list[Term]) -> Term:
        if not self.holds(term):
            return term
        return parts[0] if term.kind == GROUP else rebuilt(term, parts)

    def _common_part(self, term: Term) -> Term:
        """Return the largest part of a term outside of which x does not stand. That may be x itself."""
        part = next(each for each in term.parts if self.holds(each))
        while self._stands_outside(part, term):
            part = next(each for each in part.parts if self.holds(each))
        return part

    def _stands_outside(self, part: Term, term: Term) -> bool:
        def rule(each: Term, inner: list[bool]) -> bool:
            return not each.equals(part) and (each.equals(self._x) or any(inner))

        return folded(term, rule, {})


def _rest(others: list[Term], within: Label | None) -> Term:
    """Return the terms of a sum that do not hold the unknown. Several resistances or conductances get a name."""
    if len(others) < 2 or within is None or within.unit not in _KINDS:
        return total(others)
    kind, letter = _KINDS[within.unit]
    return group(total(others), Label(f"{letter}_0", within.unit, f"other {kind}", (), KEPT))


def _roots(value: Term, power: int) -> list[Term]:
    """Return the real u for which u to a whole ``power`` is a value."""
    if power < 0:
        return _roots(value**-1, -power)
    if power == 1:
        return [value]
    root = call(sympy.Pow, value, UNITY / constant(power))
    return [root, -root] if power % 2 == 0 else [root]


def _arguments(function: Term, place: int, value: Term) -> list[Term]:
    """Return what one argument of a function must be, for the function to have a value."""
    if function.head is sympy.Pow:
        base, exponent = function.parts
        if place == 0:
            return [call(sympy.Pow, value, exponent**-1)]
        return [call(sympy.log, value) / call(sympy.log, base)]
    if function.head is sympy.sqrt:
        return [value**2]
    return [call(_INVERSES[function.head], value)] if function.head in _INVERSES else []
