"""The state equations dx/dt = A x + B u, y = C x + D u.

The massless nodes are taken out of C dT/dt = -M T + G u, and each balance that is left is divided by its capacity.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import islice

import sympy

from symtherm.model import Structure
from symtherm.quantities.types import Names
from symtherm.symbolic.algebra import ZERO, Shorthand, Slopes, Term, abridged, product, substituted, term_of, too_large
from symtherm.symbolic.assembly import assemble
from symtherm.symbolic.circuit.back_substitution import BackSubstitution
from symtherm.symbolic.circuit.reduction import circuit_of, temperature
from symtherm.symbolic.given_and_sought import floating

MAX_STATES = 200
#: A matrix, row by row.
TermMatrix = list[list[Term]]


class StateEquations:
    """The four ``matrices`` as terms, and the ``circuit`` of the masses alone."""

    def __init__(self, structure: Structure, outputs: Names | None = None) -> None:
        if sum(capacity != 0 for capacity in structure.capacities.values()) > MAX_STATES:
            raise too_large(f"With more than {MAX_STATES} states, a symbolic state space")
        self.circuit = circuit = circuit_of(structure).copy()
        structure, long = abridged(structure)
        if stuck := circuit.reduce(node for node, capacity in structure.capacities.items() if capacity == 0):
            raise floating(stuck)
        circuit.join_parallels(*circuit.rows)
        reported = structure.outputs(outputs)
        self.states, self.inputs = list(circuit.rows), list(assemble(structure).inputs)
        self.outputs, self.names = [output.name for output in reported], Shorthand(long)
        self._slopes = Slopes([*self.states, *self.inputs])
        rates = [self._rates(node, term_of(structure.capacities[node])) for node in self.states]
        massless = {temperature(node): term for node, term in BackSubstitution(circuit).means().known.items()}
        readings = [self._slopes(substituted(term_of(output.expr), massless)) for output in reported]
        self.terms: list[TermMatrix] = [
            [[form.get(name, ZERO) for name in names] for form in forms]
            for forms in (rates, readings)
            for names in (self.states, self.inputs)
        ]

    @cached_property
    def matrices(self) -> list[sympy.ImmutableMatrix]:
        """A, B, C and D in sympy, in terms of the ``names`` of their parts."""
        return self.filled(self.names.adopt(term) for rows in self.terms for row in rows for term in row)

    def filled(self, entries: Iterable[sympy.Expr], count: int = 4) -> list[sympy.ImmutableMatrix]:
        """Return the first ``count`` of the four matrices, from all their entries in turn."""
        heights, widths = (
            (len(first), len(second)) for first, second in ((self.states, self.outputs), (self.states, self.inputs))
        )
        found = iter(entries)
        shapes = [(height, width) for height in heights for width in widths][:count]
        return [sympy.ImmutableMatrix(*shape, list(islice(found, math.prod(shape)))) for shape in shapes]

    def _rates(self, node: str, C: Term) -> dict[str, Term]:
        row = self.circuit.rows[node]
        pulls, gains = row.pulls(), self._slopes(row.source)
        gains = {j: pulls.get(j, ZERO) + gains.get(j, ZERO) for j in (*pulls, *gains)}
        return {j: w / C for j, w in gains.items()} | {node: product([(self.circuit.whole(node), 1), (C, -1)], -1)}
