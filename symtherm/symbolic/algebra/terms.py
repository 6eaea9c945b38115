"""Terms: formulas that are light enough to be built by the thousand, and that keep themselves in lowest terms.

Each term carries its ``value`` at one random point, modulo a large prime. Equal formulas have equal values however they
are written, so what cancels is found without any expanding. Two formulas of degree d that differ share a value with a
chance of d in 2⁶¹.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

import sympy

_PRIME = 2**61 - 1
#: The symbols and helpers that fill a line.
_LINE = 20
CONSTANT, ATOM, SUM, PRODUCT, CALL, GROUP = range(6)
#: A helper gets a name if that pays. A kept group always has one, and an unknown has that of a symbol of the network.
#: What a question gives, such as its target, is stated and not derived.
HELPER, KEPT, UNKNOWN, GIVEN = range(4)
Factors: TypeAlias = Iterable[tuple["Term", int]]


class Label(NamedTuple):
    """What a group would be called, and what it means."""

    stem: str
    unit: str
    #: The key of a phrase. Its gaps are filled with ``points``.
    meaning: str = ""
    points: tuple[str, ...] = ()
    role: int = HELPER


class Term:
    """A number, a symbol, a sum, a ``factor`` times a product of powers, a function's call, or a labelled group."""

    __slots__ = ("kind", "value", "parts", "powers", "factor", "head", "size", "full_size", "leaves", "groups")

    def __init__(
        self,
        kind: int,
        value: int,
        parts: tuple["Term", ...] = (),
        powers: tuple[int, ...] = (),
        factor: int | Fraction = 1,
        head: Any = None,
    ) -> None:
        self.kind, self.value, self.parts, self.powers, self.factor = kind, value, parts, powers, factor
        #: An atom's sympy expression, a call's function, or a group's label.
        self.head = head
        own = int(not parts or (factor != 1 and factor != -1))
        #: The symbols and numbers in it: with only the kept groups named, with none, and outside all groups.
        self.size = self.full_size = self.leaves = own
        #: The groups that stand in it, outside other groups.
        self.groups: tuple[Term, ...] = ()
        for part in parts:
            self.size += part.size
            self.full_size += part.full_size
            if part.kind == GROUP:
                self.groups += (part,)
            else:
                self.leaves += part.leaves
                self.groups += part.groups
        if kind == GROUP and head.role:
            self.size = 1

    def __bool__(self) -> bool:
        return self.value != 0

    def __add__(self, other: "Term") -> "Term":
        return total((self, other))

    def __sub__(self, other: "Term") -> "Term":
        return total((self, -other))

    def __neg__(self) -> "Term":
        return product(((self, 1),), -1)

    def __mul__(self, other: "Term") -> "Term":
        return product(((self, 1), (other, 1)))

    def __truediv__(self, other: "Term") -> "Term":
        return product(((self, 1), (other, -1)))

    def __pow__(self, power: int) -> "Term":
        return product(((self, power),))

    def equals(self, other: "Term") -> bool:
        """Tell whether two terms are the same function."""
        return self.value == other.value


def constant(number: int | Fraction) -> Term:
    """Return an exact number as a term."""
    return Term(CONSTANT, _residue(number), factor=int(number) if number.denominator == 1 else number)


def atom(expr: sympy.Expr) -> Term:
    """Return a symbol, or a constant such as π, as a term."""
    value = _random(f"{expr.is_Symbol}{getattr(expr, 'name', expr)}")
    return _SIMPLEST.get(value) or _SIMPLEST.setdefault(value, Term(ATOM, value, head=expr))


def call(function: Callable[..., sympy.Expr], *arguments: Term) -> Term:
    """Return one of sympy's functions of some terms."""
    return Term(CALL, _random(f"{function.__name__}{[each.value for each in arguments]}"), arguments, head=function)


def group(term: Term, label: Label) -> Term:
    """Return a term as a unit that can get a name. A helper is no use for a number, or for x, 2 x or 1/x."""
    is_plain = term.kind in (CONSTANT, ATOM, GROUP) or (
        term.kind == PRODUCT and len(term.parts) == 1 and term.parts[0].kind in (ATOM, GROUP)
    )
    return term if is_plain and not label.role else Term(GROUP, term.value, (term,), head=label)


def named_number(number: Term, name: sympy.Symbol, label: Label) -> Term:
    """Return a number as a group that counts as a symbol, so that it never merges with one that happens to be equal."""
    return Term(GROUP, atom(name).value, (number,), head=label._replace(role=GIVEN))


def total(terms: Iterable[Term]) -> Term:
    """Return a sum, with like terms joined and common factors in front. Helpers are opened where that shortens it."""
    terms = [term for term in terms if term.value]
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    closed = _sum(terms)
    if closed.groups and closed.kind != GROUP:
        inside = [_opened_once(term) for term in _addends(terms)]
        if _is_shorter(wide := _sum(inside), closed):
            return wide
    return closed


def product(factors: Factors, number: int | Fraction = 1) -> Term:
    """Return ``number`` times a product of powers. Helpers are opened where something in them cancels."""
    closed = _product(factors, number)
    if closed.kind == PRODUCT and len(closed.parts) > 1 and _is_shorter(wide := _opened_once(closed), closed):
        return wide
    return closed


def scaled(term: Term, by: Term) -> Term:
    """Return by · term, multiplied into a sum if it cancels there: R (a + b/R) is R a + b."""
    whole, inner = by * term, term.parts[0] if _is_helper(term) else term
    if inner.kind == SUM and (spread := total(by * each for each in inner.parts)).size < whole.size:
        return spread
    return whole


def is_negative(term: Term) -> bool:
    """Tell whether a term is written with a minus in front."""
    return term.factor < 0


def _is_shorter(opened: Term, closed: Term) -> bool:
    """Tell whether opening helpers pays. Past one line it does not: what others share would be written out in each."""
    return opened.size < closed.size and opened.leaves + len(opened.groups) <= max(
        _LINE, closed.leaves + len(closed.groups)
    )


def _residue(number: int | Fraction) -> int:
    if number.denominator == 1:
        return number.numerator % _PRIME
    return number.numerator * pow(number.denominator, -1, _PRIME) % _PRIME


def _random(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest()) % _PRIME


def _is_helper(term: Term) -> bool:
    return term.kind == GROUP and not term.head.role


def _opened_once(term: Term) -> Term:
    if _is_helper(term):
        return term.parts[0]
    if term.kind != PRODUCT:
        return term
    if term.powers == (1,) and term.factor == -1 and _is_helper(term.parts[0]):
        return -term.parts[0].parts[0]
    inner = [part.parts[0] if _is_helper(part) and part.parts[0].kind == PRODUCT else part for part in term.parts]
    return term if tuple(inner) == term.parts else _product(zip(inner, term.powers, strict=True), term.factor)


def _addends(terms: Iterable[Term]) -> list[Term]:
    return [each for term in terms for each in (term.parts if term.kind == SUM else (term,))]


def _factors(term: Term) -> Factors:
    if term.kind == PRODUCT:
        return zip(term.parts, term.powers, strict=True)
    return () if term.kind == CONSTANT else ((term, 1),)


def _simplest(value: int) -> Term | None:
    """Return 0, ±1 or ± a symbol, if that has this value."""
    if value in _SIMPLEST:
        return _SIMPLEST[value]
    twin = _SIMPLEST.get(_PRIME - value)
    return None if twin is None else Term(PRODUCT, value, (twin,), (1,), -1)


def _product(factors: Factors, number: int | Fraction) -> Term:
    bases: dict[int, list] = {}
    for term, power in factors:
        if not term.value:
            if power < 0:
                raise ZeroDivisionError
            return ZERO
        if term.factor != 1:
            number *= term.factor**power if power > 0 else Fraction(term.factor) ** power
        for base, inner in _factors(term):
            if base.kind == SUM and all(map(is_negative, base.parts)):
                base, number = _negated(base), number * (-1) ** abs(inner * power)
            if base.value not in bases and _PRIME - base.value in bases:
                base, number = bases[_PRIME - base.value][0], number * (-1) ** abs(inner * power)
            bases.setdefault(base.value, [base, 0])[1] += inner * power
    kept = [entry for entry in bases.values() if entry[1]]
    if not kept or not number:
        return constant(number)
    if len(kept) == 1 and kept[0][1] == 1 and (number == 1 or (number == -1 and kept[0][0].kind == SUM)):
        return kept[0][0] if number == 1 else _negated(kept[0][0])
    value = _residue(number)
    for base, power in kept:
        value = value * (base.value if power == 1 else pow(base.value, power, _PRIME)) % _PRIME
    parts, powers = zip(*kept, strict=True)
    found = _simplest(value)
    return Term(PRODUCT, value, parts, powers, number) if found is None else found


def _negated(whole: Term) -> Term:
    return Term(SUM, _PRIME - whole.value, tuple(-part for part in whole.parts))


def _sum(terms: Iterable[Term]) -> Term:
    alike: dict[int, list[Term]] = {}
    value = 0
    for term in _addends(terms):
        value += term.value
        bare = term.value if term.factor == 1 else term.value * _residue(1 / Fraction(term.factor)) % _PRIME
        alike.setdefault(bare, []).append(term)
    if (found := _simplest(value % _PRIME)) is not None:
        return found
    joined = (
        each[0] if len(each) == 1 else _product(_factors(each[0]), sum(term.factor for term in each))
        for each in alike.values()
    )
    parts = _with_common_factors([term for term in joined if term.value])
    return parts[0] if len(parts) == 1 else Term(SUM, value % _PRIME, tuple(_addends(parts)))


def _with_common_factors(terms: list[Term]) -> list[Term]:
    """Return the terms of a sum, those that share a factor or a denominator as one."""
    while True:
        sharing: dict[tuple[int, int], list] = {}
        for k, term in enumerate(terms):
            for base, power in _factors(term):
                entry = sharing.setdefault((base.value, power), [-base.size, base, []])
                # Taking x out of x itself leaves a 1 to be written.
                entry[0] += base.size - (len(term.parts) < 2 or term.kind != PRODUCT)
                entry[2].append(k)
        if all(entry[0] <= 0 for entry in sharing.values()):
            return terms
        (_, power), (_, base, places) = max(sharing.items(), key=lambda item: item[1][0])
        rest = _sum(_product(((terms[k], 1), (base, -power)), 1) for k in places)
        terms[places[0]] = _product(((base, power), (rest, 1)), 1)
        terms = [term for k, term in enumerate(terms) if k not in places[1:] and term.value]


ZERO, UNITY = constant(0), constant(1)
_SIMPLEST = {term.value: term for term in (ZERO, UNITY, constant(-1))}
