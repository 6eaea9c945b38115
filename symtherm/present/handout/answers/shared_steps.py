"""The steps that several answers have in common. Each stands once, and no name means two things."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.quantities import Symbol
from symtherm.symbolic.algebra import GIVEN, HELPER, UNKNOWN, Equation, Label, term_of, values_of


class _Said(NamedTuple):
    formula: sympy.Basic
    value: float | None


class SharedSteps:
    """Remembers what each name on a page has been said to be."""

    def __init__(self, taken: set[str]) -> None:
        self._taken = taken
        self._said: dict[str, _Said] = {}

    def note(self, equations: Sequence[Equation], values: Mapping[str, float]) -> None:
        """Remember equations that the page has shown elsewhere."""
        self._said |= {left.name: _Said(right, values.get(left.name)) for left, right, _ in equations}

    def sift(self, equations: Sequence[Equation], known: Mapping[str, float]) -> tuple[list[Equation], set[str]]:
        """Return a working in the page's names, and those of its names whose lines the page has already."""
        values = values_of(equations, known)
        own = {left.name for left, _, _ in equations}
        renamed: dict[sympy.Basic, Symbol] = {}
        result, repeated = [], set()
        for left, right, label in equations:
            new = _Said(right.xreplace(renamed), values.get(left.name))
            name = left.name
            if label.role == HELPER:
                name = self._earlier_name(new, own) or name
            # The network's own symbols keep their names. A helper that now means something else gets a prime.
            while label.role not in (UNKNOWN, GIVEN) and self._means_other(name, new, label):
                name += "'"
                while name in own:
                    name += "'"
            if label.role != GIVEN:
                if self._is_said(name, new):
                    repeated.add(name)
                else:
                    self._said[name] = new
            renamed[left] = Symbol(name)
            self._taken.add(name)
            result.append(Equation(Symbol(name), new.formula, label))
        return result, repeated

    def _earlier_name(self, new: _Said, own: set[str]) -> str | None:
        """Return the name under which the page has this very step, unless the working needs that for its own."""
        if new.formula.is_Number:
            return None
        return next((name for name in self._said if name not in own and self._is_said(name, new)), None)

    def _means_other(self, name: str, new: _Said, label: Label) -> bool:
        old = self._said.get(name)
        if old is None or new.formula.is_Matrix:
            return False
        if old.value is not None and new.value is not None:
            return not _is_close(old.value, new.value)
        # An element that holds the unknown has no value until the working finds the one that it needs.
        is_needed = old.value is None and label.meaning in ("needed resistance", "needed conductance")
        return not is_needed and not _is_equal(old.formula, new.formula)

    def _is_said(self, name: str, new: _Said) -> bool:
        old = self._said.get(name)
        if old is None or (old.value is None) != (new.value is None):
            return False
        if old.value is None or new.value is None:
            return _is_equal(old.formula, new.formula)
        # Another way to the same number is still news.
        return _is_close(old.value, new.value) and (new.formula.is_Number or _is_equal(old.formula, new.formula))


def _is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-8, abs_tol=1e-12)


def _is_equal(first: sympy.Basic, second: sympy.Basic) -> bool:
    if first == second or first.is_Matrix or second.is_Matrix:
        return bool(first == second)
    return term_of(first).equals(term_of(second))
