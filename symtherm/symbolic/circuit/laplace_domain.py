"""The way from one input to one output in the Laplace domain.

(s C + M) T = g u and y = c T + d u give G(s) = d + c (s C + M)⁻¹ g. Taking the nodes out one by one gives it nested;
as a ratio of polynomials it is det [[s C + M, -g], [c, d]] / det (s C + M).
"""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
import sympy

from symtherm.model import Structure, adrift
from symtherm.quantities import ModelError, find_name, fresh, suggestion
from symtherm.symbolic.algebra import UNITY, ZERO, Rows, Shorthand, Term, abridged, atom, term_of, total
from symtherm.symbolic.assembly import assemble, slopes
from symtherm.symbolic.circuit.back_substitution import BackSubstitution, sought_inputs
from symtherm.symbolic.circuit.reduction import GROUND, Element, circuit_of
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
    """G(s) as ``nested``, in terms of the ``names`` of its parts, and the two matrices of its determinants."""

    def __init__(self, structure: Structure, input: object, output: object) -> None:
        self._structure, self.path = structure, path(structure, input, output)
        self.s = fresh("s" if "s" not in structure.units else "p", set(structure.units))
        short, long = abridged(structure)
        self.names, between = Shorthand(long), path(short, input, output)
        G = assemble(short).G
        #: The heat that one unit of the input brings to each node, and the output's coefficient for each.
        self.feed = {node: term_of(G[node, between.input]) for node in between.nodes if (node, between.input) in G}
        self.reading = {name: term_of(c) for name, c in between.reading.items()}
        self.capacities = {node: term_of(short.capacities[node]) for node in between.nodes}
        self.circuit = circuit_of(structure).grounded(self.capacities)
        self.term = self.at(atom(self.s))
        self.nested = self.names.adopt(self.term)

    def at(self, s: Term, last: Collection[str] | None = None) -> Term:
        """Return G(s), with the nodes in ``last`` taken out last; by default the output's.

        Each capacity is a conductance s C to the ground.
        """
        stores = [Element(node, GROUND, s * C) for node, C in self.capacities.items() if s and C]
        circuit = self.circuit.grounded(self.capacities, self.feed, stores)
        circuit.reduce([node for node in self.capacities if node not in (last or self.reading)])
        stuck = circuit.reduce(list(circuit.rows))
        solved = sought_inputs(circuit, stuck, {})
        if solved is None:
            raise NoPivot(str(floating(stuck)))
        T = BackSubstitution(circuit, {name: term.parts[0] for name, term in solved.items()}).means(self.reading)
        return total(c * (UNITY if name == self.path.input else T[name]) for name, c in self.reading.items())

    def gain(self) -> Term:
        """Return G(0), worked out from the output's end or from the input's, whichever is shorter."""
        return min(self.at(ZERO), self.at(ZERO, self.feed), key=lambda term: term.size)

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
