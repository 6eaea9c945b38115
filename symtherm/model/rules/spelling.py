"""A condition as text that reads back equal."""

import re
from collections.abc import Callable, Mapping

import sympy

from symtherm.model.rules.conditions import Comparison, Condition
from symtherm.quantities import exact, spell

# A whole name in backticks, or a name that would be taken for a word of the condition.
_NAME = re.compile(r"`[^`]+`|\b(?i:and|or|not)\b")


def spell_condition(
    condition: Condition, units: Mapping[str, str | None], spelt: Callable[[sympy.Expr], str] = spell
) -> str:
    """Return a condition as text. ``units`` tells the names that may stand alone, and ``spelt`` writes a formula."""

    def side(formula: sympy.Expr) -> str:
        if formula.is_Rational and not formula.is_Integer and exact(float(formula)) == formula:
            return repr(float(formula))
        return _NAME.sub(lambda name: f"`{name[0].strip('`')}`", spelt(formula))

    def compared(comparison: Comparison) -> str:
        left, relation, right = comparison
        if comparison.is_bare_name and left.name in units and not units[left.name]:
            return side(left) if relation == ">" else f"not {side(left)}"
        return f"{side(left)} {relation} {side(right)}"

    return " or ".join(" and ".join(map(compared, group)) for group in condition)
