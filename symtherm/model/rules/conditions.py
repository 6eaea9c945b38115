"""A rule and its conditions, in the one form that solvers, files and handouts read."""

from collections.abc import Callable
from typing import NamedTuple

import sympy

#: A name that stands alone in a condition is true above this value, halfway between off and on.
HALF = sympy.Rational(1, 2)


class Comparison(NamedTuple):
    """An inequality between two formulas. ``relation`` is "<", "<=", ">" or ">="."""

    left: sympy.Expr
    relation: str
    right: sympy.Expr

    @property
    def is_bare_name(self) -> bool:
        """True for what "night" and "not night" stand for."""
        return bool(self.left.is_Symbol and self.right == HALF and self.relation in (">", "<="))


#: An "or" of "and"s: it holds if all comparisons of any one group hold.
Condition = tuple[tuple[Comparison, ...], ...]


class Rule(NamedTuple):
    """Sets the switch called ``name``, which starts at 0.

    The switch turns on when ``on`` holds and ``off`` does not, and off when ``off`` holds.
    Without ``off`` it is 1 exactly while ``on`` holds.
    """

    name: str
    on: Condition
    off: Condition | None = None

    @property
    def comparisons(self) -> tuple[Comparison, ...]:
        """The comparisons of both conditions, each once."""
        groups = self.on + (self.off or ())
        return tuple(dict.fromkeys(comparison for group in groups for comparison in group))

    @property
    def sides(self) -> list[sympy.Expr]:
        """Every formula that is compared."""
        return [side for left, _, right in self.comparisons for side in (left, right)]

    def with_sides(self, change: Callable[[sympy.Expr], sympy.Expr]) -> "Rule":
        """Return the rule with ``change`` applied to every formula that is compared."""

        def changed(group: tuple[Comparison, ...]) -> tuple[Comparison, ...]:
            return tuple(Comparison(change(left), relation, change(right)) for left, relation, right in group)

        on = tuple(map(changed, self.on))
        off = None if self.off is None else tuple(map(changed, self.off))
        return Rule(self.name, on, off)
