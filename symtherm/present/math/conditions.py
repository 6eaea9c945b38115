"""What rules compare and what controllers sense, as LaTeX."""

from collections.abc import Mapping

import sympy

from symtherm.model import Comparison, Controller, Structure
from symtherm.present.math.formula_latex import Style, quantity_latex, readable
from symtherm.quantities import Symbol, parse

_RELATIONS = {"<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}


def comparison_latex(comparison: Comparison, structure: Structure, units: Mapping[str, str], style: Style) -> str:
    """Return a comparison. A number gets the unit of what it is compared with, and a switch is 1 or 0."""
    left, relation, right = comparison
    if comparison.is_bare_name and left.name in structure.switches:
        return f"{style.name(left.name)} = {1 if relation == '>' else 0}"

    def side(formula: sympy.Expr, other: sympy.Expr) -> str:
        if not formula.is_number:
            return style.latex(readable(formula))
        unit = structure.unit_of(other) or units.get(str(other), "")
        return quantity_latex(float(formula), unit, style.comma, 6)

    return f"{side(left, right)} {_RELATIONS[relation]} {side(right, left)}"


def as_sensed(controller: Controller, structure: Structure) -> sympy.Expr:
    """Return what a controller senses as the user has written it: a name, or a formula of names."""
    text = controller.node
    is_name = text in structure.units or text in structure.link_names or text in dict(structure.means)
    return Symbol(text) if is_name or structure.between(text) else parse(text)
