"""Which groups of a working are steps. A step gets a line of its own, even where that saves no symbol."""

from collections.abc import Sequence

from symtherm.symbolic.algebra import Equation, Namer, Plan, Term

_STEPS = ("series via", "parallel", "whole", "whole at", "all at", "flow via", "coefficient")


def written_steps(namer: Namer, results: Sequence[Term]) -> list[Equation]:
    """Return the equations that lead to some results, and last those."""
    return namer.write(results, _steps_in(results), few_more=False)[0]


def cost_of(results: Sequence[Term]) -> float:
    """Return how long the working of some results is, in symbols."""
    return Plan(results, forced=_steps_in(results)).cost


def _steps_in(results: Sequence[Term]) -> list[Term]:
    return [term for term in Plan(results).order.values() if term.head.meaning in _STEPS]
