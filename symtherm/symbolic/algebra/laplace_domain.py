"""The way from one input to one output in the Laplace domain.

(s C + M) T = g u and y = c T + d u give H(s) = d + c (s C + M)⁻¹ g. Taking the nodes out one by one gives it nested;
as a ratio of polynomials it is det [[s C + M, -g], [c, d]] / det (s C + M).
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
import sympy

from symtherm.model import Structure, adrift
from symtherm.quantities import ModelError, find_name, fresh, suggestion
from symtherm.symbolic.algebra.determinant import Rows
from symtherm.symbolic.algebra.elimination import Elimination
from symtherm.symbolic.assembly import assemble, slopes
from symtherm.symbolic.given_and_sought import floating


class Path(NamedTuple):
    """An input, an output, and the nodes that carry the one to the other."""

    input: str
    output: str
    unit: str
    #: The output's coefficient for each of those nodes and for the input.
    reading: dict[str, sympy.Expr]
    nodes: list[str]


def path(structure: Structure, input: object, output: object) -> Path:
    """Return what lies between an input and an output. Other nodes would only add poles that cancel."""
    name = find_name(input, structure.inputs)
    if name is None:
        raise ModelError(f"'{input}' is not an input of the network. {suggestion(input, structure.inputs)}")
    parts, reported = assemble(structure), structure.output(output)
    reading = slopes(reported.expr, structure)
    idle = set(adrift(parts.nodes, [*parts.M, *parts.G], [name]))
    idle.update(adrift(parts.nodes, [(j, i) for i, j in parts.M], reading))
    nodes = [node for node in parts.nodes if node not in idle]
    return Path(name, reported.name, reported.unit, {j: c for j, c in reading.items() if j in [*nodes, name]}, nodes)


class Transfer:
    """H(s) as ``nested``, in terms of the ``names`` of its parts, and the two matrices of its determinants."""

    def __init__(self, structure: Structure, input: object, output: object) -> None:
        self._structure, self.path = structure, path(structure, input, output)
        self.s = fresh("s" if "s" not in structure.units else "p", set(structure.units))
        rows = Elimination(structure, self.s)
        rows.as_source(self.path.input)
        self.names, self.nested = rows.names, self.solve(rows)

    def solve(self, rows: Elimination) -> sympy.Expr:
        """Return the output for one unit of the input, taking massless nodes out first and its own last."""
        reading, nodes = self.path.reading, self.path.nodes
        for node in list(rows.rows):
            if node not in nodes:
                del rows.rows[node]
        rows.keep_inputs([self.path.input])
        rows.remove(node for node in nodes if node not in reading and self._structure.capacities[node] == 0)
        stuck = rows.remove([node for node in rows.rows if node not in reading])
        stuck += rows.remove(node for node in nodes if node in reading)
        solved = rows.solve([rows.balance(node) for node in stuck], stuck)
        if solved is None:
            raise NoPivot(str(floating(stuck)))
        wanted = rows.solution(solved, until=reading)
        return rows.combined(reading, wanted).get(self.path.input, sympy.S.Zero)

    @cached_property
    def _order(self) -> dict[str, int]:
        """The nodes along the path, numbered so that neighbours stay close."""
        nodes, M = self.path.nodes, assemble(self._structure).M
        pattern = scipy.sparse.csr_array(
            np.array([[(i, j) in M for j in nodes] for i in nodes] or [[False]], dtype=int)
        )
        ranks = scipy.sparse.csgraph.reverse_cuthill_mckee(pattern) if nodes else []
        return {nodes[k]: place for place, k in enumerate(ranks)}

    @cached_property
    def pencil(self) -> Rows:
        """s C + M."""
        parts, order = assemble(self._structure), self._order
        rows = [{order[node]: self.s * parts.C[node]} for node in order]
        for (i, j), entry in parts.M.items():
            if i in order and j in order:
                rows[order[i]][order[j]] = rows[order[i]].get(order[j], 0) + entry
        return rows

    @cached_property
    def bordered(self) -> Rows:
        """[[s C + M, -g], [c, d]], whose determinant is that of s C + M times d + c (s C + M)⁻¹ g."""
        G, order = assemble(self._structure).G, self._order
        edge = [{len(order): -G[node, self.path.input]} if (node, self.path.input) in G else {} for node in order]
        reading = {order.get(name, len(order)): c for name, c in self.path.reading.items()}
        return [*(row | more for row, more in zip(self.pencil, edge, strict=True)), reading]


class NoPivot(ModelError):
    """The nodes on the path do not fix their temperatures."""
