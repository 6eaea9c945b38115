"""The state equations dx/dt = A x + B u, y = C x + D u, in terms of named parts.

The massless nodes are taken out of C dT/dt = -M T + G u, and each row that is left is divided by its capacity.
"""

import sympy

from symtherm.model import Structure
from symtherm.quantities.types import Names
from symtherm.symbolic.algebra.elimination import Elimination, Form
from symtherm.symbolic.algebra.named_parts import too_large
from symtherm.symbolic.assembly import assemble, slopes
from symtherm.symbolic.given_and_sought import floating

MAX_STATES = 200


class StateEquations:
    """The four ``matrices``, the ``names`` of their parts, and each ``massless`` node by the states and inputs."""

    def __init__(self, structure: Structure, outputs: Names | None = None) -> None:
        if sum(capacity != 0 for capacity in structure.capacities.values()) > MAX_STATES:
            raise too_large(f"With more than {MAX_STATES} states, a symbolic state space")
        rows = Elimination(structure)
        if stuck := rows.remove(node for node, capacity in structure.capacities.items() if capacity == 0):
            raise floating(stuck)
        reported = structure.outputs(outputs)
        self.names, self.massless = rows.names, rows.solution({})
        self.states, self.inputs = list(rows.rows), list(assemble(structure).inputs)
        self.outputs = [output.name for output in reported]
        rates = [{j: _over(w, rows.capacities[i]) for j, w in rows.balance(i).items()} for i in self.states]
        readings = [rows.combined(slopes(output.expr, structure), self.massless) for output in reported]
        self.matrices = [_table(forms, names) for forms in (rates, readings) for names in (self.states, self.inputs)]


def _over(w: sympy.Expr, C: sympy.Expr) -> sympy.Expr:
    """Return w / C, with the minus of a sum of losses in front of the fraction."""
    return -(-w / C) if w.is_Add and w.could_extract_minus_sign() else w / C


def _table(forms: list[Form], names: list[str]) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix(len(forms), len(names), [form.get(name, 0) for form in forms for name in names])
