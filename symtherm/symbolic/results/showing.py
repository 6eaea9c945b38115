"""How closed forms show themselves: as equations with their values and meanings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import sympy

from symtherm import hooks
from symtherm.model import Network, Structure
from symtherm.quantities import Symbol, fresh
from symtherm.symbolic.algebra import KEPT, Equation, Label, Namer, Shorthand


class EquationList(NamedTuple):
    """Equations to show, and the network whose values and meanings go with them."""

    equations: Sequence[Equation]
    net: Network
    structure: Structure
    #: For the left sides that are approximate: the key of the method, and the relative error.
    remarks: Mapping[str, tuple[str, float]] = {}


class Shown:
    """What shows a ``EquationList``."""

    def _listed(self) -> EquationList:
        raise NotImplementedError

    def _repr_markdown_(self) -> str:
        return hooks.show_equations(self._listed(), "markdown")

    def _repr_latex_(self) -> str:
        return hooks.show_equations(self._listed(), "latex")

    def __repr__(self) -> str:
        return hooks.show_equations(self._listed(), "text")


class Formulas(list[sympy.Basic], Shown):
    """A list of formulas that a notebook shows as mathematics."""

    def __init__(self, formulas: Iterable[sympy.Basic], listed: Callable[[], EquationList]) -> None:
        super().__init__(formulas)
        self._source = listed

    def _listed(self) -> EquationList:
        return self._source()


def numbered_formulas(formulas: Sequence[sympy.Expr], letter: str, net: Network, structure: Structure) -> Formulas:
    """Return formulas that show as letter_1, letter_2, …, with their values in 1/s."""
    taken = set(structure.units)
    label = Label("", "1/s", role=KEPT)
    lines = [Equation(fresh(f"{letter}_{k}", taken), each, label) for k, each in enumerate(formulas, 1)]
    return Formulas(formulas, partial(EquationList, lines, net, structure))


def with_parts_named(names: Shorthand, pairs: Sequence[tuple[Symbol, sympy.Basic]], namer: Namer) -> list[Equation]:
    """Return sympy's formulas as equations, after the definitions of those of their parts that are worth a name."""
    definitions, results = names.written(pairs, namer.taken - set(map(str, names.long)))
    namer.taken.update(left.name for left, _ in definitions)
    return [Equation(*each, Label("", "")) for each in definitions] + [Equation(*each) for each in results]
