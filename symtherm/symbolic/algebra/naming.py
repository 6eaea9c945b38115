"""Terms as equations to read: which groups get a name, and what they are called.

A helper is named if that saves more symbols than a new name costs the reader, or if a line would grow too long or high.
While there are few names, those that mean most are added.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.model import Structure
from symtherm.quantities import Symbol, fresh
from symtherm.symbolic.algebra.long_quantities import abridged
from symtherm.symbolic.algebra.named_parts import too_large
from symtherm.symbolic.algebra.term_rewriting import folded, joined
from symtherm.symbolic.algebra.terms import GIVEN, GROUP, SUM, UNKNOWN, Label, Term
from symtherm.symbolic.lambdified import Function

#: What a new name costs a reader, in symbols.
_NAME_COST = 2.5
_LONGEST_LINE = 13
#: How deep fractions may stack.
_DEEPEST = 2
_FEW_NAMES = 3


class Equation(NamedTuple):
    """A symbol and its formula, which may be a matrix. A helper's ``label`` says what it means."""

    left: sympy.Symbol
    right: sympy.Basic
    label: Label = Label("", "", role=UNKNOWN)


def values_of(equations: Sequence[Equation], known: Mapping[str, float]) -> dict[str, float]:
    """Return the number of each equation that has a real one, working them out in turn from the ``known`` ones."""
    names, stated, steps = set(known), {}, []
    for left, right, _ in equations:
        # An input that is asked for as an output is its own formula.
        if right.is_Matrix or left == right or not all(each.name in names for each in right.free_symbols):
            continue
        # A line that states a number needs no code, so that the code serves for other numbers too.
        if right.is_Number and left.name not in names:
            stated[left.name] = float(right)
        else:
            steps.append((left, right))
        names.add(left.name)
    found = Function([left for left, _ in steps], steps)({**known, **stated}) if steps else []
    values = stated | {left.name: float(value) for (left, _), value in zip(steps, found, strict=True)}
    values = {name: value for name, value in values.items() if not math.isnan(value)}
    return values | {
        left.name: known[left.name] for left, right, _ in equations if left == right and left.name in known
    }


class Plan:
    """The groups that some terms rest on, each after those that it needs, and the ones among them to be ``named``."""

    def __init__(self, roots: Sequence[Term], known: Collection[object] = (), forced: Iterable[Term] = ()) -> None:
        self._known, self.order, self._uses = known, dict[object, Term](), Counter[object]()
        self._by_value: dict[int, object] = {}
        for root in roots:
            self._visit(root)
        self.named = {self.key(each) for each in forced if each.kind == GROUP}
        self._sizes: dict[object, int] = {}
        self._depths: dict[object, int] = {}
        for key, term in self.order.items():
            self._decide(key, term)
        self._helpers = sum(not term.head.role and key in self.named for key, term in self.order.items())
        #: The symbols that the equations have, and what their names cost.
        self.cost = sum(self._sizes.get(key, 0) for key in self.named) + _NAME_COST * self._helpers

    def key(self, term: Term) -> object:
        """Return what a group is known by. Helpers that are equal are one, and yield to an earlier kept group."""
        return (term.head, term.value) if term.head.role else self._by_value.get(term.value, term.value)

    def name_a_few_more(self) -> None:
        """Name a node's whole conductance, and sums that are used twice or would stack fractions."""
        worth = {}
        for key, term in self.order.items():
            inner, is_whole = term.parts[0], term.head.meaning.startswith("whole")
            has_fraction = any(power < 0 for part in inner.parts for power in part.powers)
            saved = (self._uses[key] - 1) * self._sizes[key] - self._uses[key]
            is_telling = inner.kind == SUM and (is_whole or has_fraction)
            if key not in self.named and term.head.meaning != "part" and (is_telling or saved > 0):
                worth[key] = (saved > 1, is_whole and is_telling, self._uses[key] * self._sizes[key])
        self.named.update(sorted(worth, key=worth.__getitem__, reverse=True)[: max(_FEW_NAMES - self._helpers, 0)])

    def _visit(self, root: Term) -> None:
        stack = [(term, False) for term in reversed(_groups(root))]
        while stack:
            term, is_done = stack.pop()
            key = self.key(term)
            if is_done:
                self.order.setdefault(key, term)
                self._by_value.setdefault(term.value, key)
                continue
            self._uses[key] += 1
            if key not in self.order and key not in self._known:
                stack += [(term, True), *((inner, False) for inner in reversed(term.groups))]

    def _decide(self, key: object, term: Term) -> None:
        inner = [self.key(each) for each in term.groups]

        def depth(group: Term) -> int:
            return 0 if self.key(group) in self.named else self._depths.get(self.key(group), 0)

        # What a mass sees reads best in one piece.
        deepest = _DEEPEST + term.head.meaning.startswith("seen")
        while _stacked(term.parts[0], depth) > deepest and any(map(depth, term.groups)):
            self.named.add(self.key(max(term.groups, key=depth)))
        self._depths[key] = _stacked(term.parts[0], depth)
        while True:
            sizes = {each: self._sizes.get(each, 1) for each in inner if each not in self.named}
            size = term.leaves + sum(sizes.get(each, 1) for each in inner)
            largest = max(sizes, key=sizes.__getitem__, default=None)
            if size <= _LONGEST_LINE or largest is None or sizes[largest] < 4:
                break
            self.named.add(largest)
        self._sizes[key], uses = size, self._uses[key]
        # A mere part of a coefficient means nothing, so it must save more.
        if term.head.role or (uses - 1) * size - uses > _NAME_COST * (3 if term.head.meaning == "part" else 1):
            self.named.add(key)


class Namer:
    """Writes terms as equations. It remembers its names, so that one page never defines a thing twice."""

    def __init__(self, structure: Structure, letter: str = "L", most: float = math.inf) -> None:
        """A group of conductances is called by ``letter``. More than the ``most`` equations at once are refused."""
        self._most = most
        self._long = dict(abridged(structure)[1])
        self._units = abridged(structure)[0].units
        self.taken = {*self._units, *structure.link_names}
        self._letter, self._symbols = letter, dict[object, Symbol]()

    def write(
        self, roots: Sequence[Term], forced: Iterable[Term] = (), *, few_more: bool = True
    ) -> tuple[list[Equation], list[sympy.Expr]]:
        """Return the equations that some terms need, in the order in which they can be worked out, and the terms."""
        # An unknown is solved anew in each context, even where it comes out the same.
        self._symbols = {key: name for key, name in self._symbols.items() if name.name not in self._units}
        plan = Plan(roots, self._symbols, forced)
        if few_more:
            plan.name_a_few_more()
        if len(plan.named) > self._most:
            raise too_large("The derivation")
        written: dict[object, sympy.Expr] = dict(self._symbols)

        def plain(term: Term) -> sympy.Expr:
            done = {each: written[plan.key(each)] for each in _groups(term)}
            return folded(term, self._spelt, done)

        equations = []
        for key, term in plan.order.items():
            written[key] = plain(term.parts[0])
            if key in plan.named:
                equations.append(Equation(self._symbol(term.head), written[key], term.head))
                written[key] = self._symbols[key] = equations[-1].left
                self._symbols.setdefault(term.value, equations[-1].left)
        terms = list(map(plain, roots))
        return self._long_quantities([*terms, *(each.right for each in equations)]) + equations, terms

    def written(self, term: Term) -> sympy.Expr:
        """Return a term in the names that have been given, and give no new one."""
        return folded(term, self._spelt, {})

    def _spelt(self, term: Term, parts: list[sympy.Expr]) -> sympy.Expr:
        known = self._symbols.get(term.value) if term.kind in (GROUP, SUM) else None
        if known is not None:
            return known
        return _over_shared_lines(parts) if term.kind == SUM else joined(term, parts, keep_brackets=True)

    def _long_quantities(self, expressions: list[sympy.Expr]) -> list[Equation]:
        used = [name for name in self._long if any(each.has(name) for each in expressions)]
        return [Equation(name, self._long.pop(name), Label("", self._units[name.name] or "", "long")) for name in used]

    def _symbol(self, label: Label) -> Symbol:
        if label.role in (UNKNOWN, GIVEN):
            return Symbol(label.stem)
        if label.meaning in ELEMENTS and Symbol(label.stem) in self._long:
            # The name has been kept free for this very element.
            del self._long[Symbol(label.stem)]
            return Symbol(label.stem)
        stem = self._letter if label.stem == "L" else label.stem
        points = label.points[:2] if label.meaning.endswith("via") else label.points
        first, *rest = [_index(point) for point in points] or [""]
        more = ("" if all(len(each) == 1 for each in (first, *rest)) else "_").join(["", *rest])
        if label.meaning.endswith("held"):
            more = "|" + more.lstrip("_")
        # τ_1 is the slowest mode, and not the time constant of the node T_1.
        indexed = f"{stem}_{'T' * (stem == 'τ' and first.isdigit())}{first}{more}"
        choices = [stem] if "_" in stem or label.meaning in _UNINDEXED else []
        if label.points and "_" not in stem and len(indexed) <= 11 and indexed.replace("|", "").isidentifier():
            choices.append(indexed)
        choices += [f"{choices[-1]}'", f"{choices[-1]}''"] if choices else []
        name = next((each for each in choices if each not in self.taken), None)
        return fresh(name or stem, self.taken, numbered=name is None)


#: The meanings of the steps that give an element of the network by its own formula.
ELEMENTS = ("resistance", "conductance", "capacity", "source factor", "long")
#: What there is only one of on most pages.
_UNINDEXED = {
    "whole",
    "whole at",
    "coupling",
    "gain",
    "rate gain",
    "transfer",
    "step",
    "trace",
    "determinant",
    "only mode",
    "shared mode",
    "amplitude",
    "phase",
    "lag",
}


def _over_shared_lines(parts: Iterable[sympy.Expr]) -> sympy.Expr:
    """Return a sum whose terms with one denominator share it. They may come from helpers that got no name."""
    sharing: dict[sympy.Expr, list[sympy.Expr]] = defaultdict(list)
    for term in (term for part in parts for term in sympy.Add.make_args(part)):
        below = (each for each in sympy.Mul.make_args(term) if each.is_Pow and each.exp.is_negative)
        sharing[sympy.Mul(*below)].append(term)
    found = []
    for line, terms in sharing.items():
        found += [line * sympy.Add(*(term / line for term in terms))] if line != 1 and len(terms) > 1 else terms
    return sympy.Add(*found)


def _stacked(term: Term, inner: Callable[[Term], int]) -> int:
    """Return how deep the fractions in a term stack, given that of the groups in it."""
    if term.kind == GROUP:
        return inner(term)
    powers = term.powers or [1] * len(term.parts)
    return max((_stacked(part, inner) + (power < 0) for part, power in zip(term.parts, powers, strict=True)), default=0)


def _groups(term: Term) -> tuple[Term, ...]:
    return (term,) if term.kind == GROUP else term.groups


def _index(point: str) -> str:
    """Return the r of T_r."""
    return re.sub(r"^(?:(?:T|θ|theta)_|[Tθ](?=\w{1,3}$)|`)", "", point)
