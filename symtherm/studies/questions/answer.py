"""An answer as users get it: a number, its formula if it has one, and the steps that lead to it."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import ModelError, Symbol, listing
from symtherm.quantities.types import Numbers
from symtherm.symbolic.algebra import GIVEN, UNKNOWN, Equation, Label, Namer, Shorthand, Term
from symtherm.symbolic.results import Column, Derived, Formulas, Question

Writer = Callable[[Namer], list[Equation]]


class Solution(NamedTuple):
    """All that was found for one question."""

    question: Question
    #: What the question adds to the network's own values, such as its target.
    givens: Sequence[Equation]
    #: Writes the steps, the last of which is the answer.
    steps: Writer
    #: None while the symbols in ``missing`` have no value.
    value: float | None
    #: Writes the answer in full, which few ask for.
    formula: Callable[[], sympy.Expr] | None = None
    missing: Sequence[str] = ()
    #: Writes the steps that put a root back into the condition.
    check: Writer | None = None
    #: For a step that is an estimate: the key of its method, and its relative error.
    estimates: Mapping[str, tuple[str, float]] = {}


class Answer(Derived):
    """The ``value`` that was sought, in SI and °C. ``expr`` is its formula, or None if a search found it."""

    def __init__(self, net: Network, structure: Structure, solution: Solution) -> None:
        super().__init__(net, structure, Shorthand())
        self._solution = solution

    @cached_property
    def expr(self) -> sympy.Expr | None:
        """The formula in the user's own symbols, or None if a search found the value."""
        return None if self._solution.formula is None else self._solution.formula()

    @property
    def value(self) -> float:
        """The number, in SI and °C."""
        if self._solution.value is None:
            raise ModelError(
                f"This answer is a formula alone, since there is no value for {listing(self._solution.missing)}."
            )
        return self._solution.value

    @cached_property
    def equations(self) -> list[sympy.Eq]:
        """What was given, then the steps, and last the answer. Each needs only the values and the lines before it."""
        steps = (
            sympy.Eq(left, right, evaluate=False) for left, right, label in self._lines if label.meaning != "course"
        )
        return Formulas(steps, self._listed)

    def __float__(self) -> float:
        return self.value

    def _written(self, namer: Namer) -> list[Equation]:
        namer.taken.update(each.left.name for each in self._solution.givens)
        return [*self._solution.givens, *self._solution.steps(namer)]

    def _worked(self, namer: Namer) -> list[Equation]:
        check = self._solution.check
        return self._written(namer) + (check(namer) if check else [])

    def _question(self) -> Question:
        return self._solution.question

    def _remarks(self, equations: Sequence[Equation]) -> Mapping[str, tuple[str, float]]:
        return self._solution.estimates

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        raise ModelError("An answer holds for one case. Sweep a function, as in lambda net: st.solve(net, …).")


def given(name: str, value: float | sympy.Expr, unit: str, meaning: str, *points: str) -> Equation:
    """Return the line that states a target, a start or another value that is not the network's own."""
    return Equation(Symbol(name), _number(value), Label(name, unit, meaning, points, GIVEN))


def found(name: str, value: float, unit: str, meaning: str) -> Equation:
    """Return the line that states what a search has found."""
    return Equation(Symbol(name), sympy.Float(value), Label(name, unit, meaning, role=UNKNOWN))


def in_own_symbols(term: Term, givens: Sequence[Equation], fixed: Mapping[str, float]) -> sympy.Expr:
    """Return a term in the user's symbols alone. What the question gave, and the ``fixed`` values, are numbers."""
    names = Shorthand()
    formula = names.full(names.adopt(term))
    formula = formula.xreplace({each.left: each.right for each in givens})
    return formula.xreplace({Symbol(name): _number(value) for name, value in fixed.items()})


def _number(value: float | sympy.Expr) -> sympy.Expr:
    if isinstance(value, sympy.Expr) and not value.is_number:
        return value
    return sympy.Integer(int(value)) if float(value).is_integer() and abs(value) < 1e15 else sympy.Float(float(value))
