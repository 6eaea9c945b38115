"""Solving a heat balance by taking out one node after another, as one joins resistors by hand.

Each node's balance is kept as   Σ_j w_j (T_j - T) - g T + Σ_k b_k u_k = 0.
Taking out node n, whose conductances add up to W = g + Σ_j w_j, gives each neighbour i

    w_ij += w_in w_nj / W,    g_i += w_in g_n / W,    b_ik += w_in b_nk / W      (the star-mesh step).

It only adds products, so the formulas are exact and have no minus signs that would cancel.
"""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import sympy

from symtherm.model import Structure
from symtherm.symbolic.algebra.long_quantities import abridged
from symtherm.symbolic.algebra.named_parts import Shorthand
from symtherm.symbolic.assembly import assemble

#: A linear combination: the coefficient of each temperature or input, by name.
Form = dict[str, sympy.Expr]

#: In a node's row, the conductance g to a temperature of zero. No name of a user's can hold a backtick.
GROUND = "`0"


class Step(NamedTuple):
    """A node that was taken out: its temperature is Σ row[j] z_j / total."""

    node: str
    row: Form
    total: sympy.Expr


class Elimination:
    """The rows of the nodes that are left, and the steps that took out the others."""

    def __init__(self, structure: Structure, s: sympy.Expr = sympy.S.Zero) -> None:
        """Start from the whole network. In the Laplace domain each capacity adds s C to its node's g."""
        structure, long = abridged(structure)
        parts = assemble(structure)
        self.names, self.capacities = Shorthand(long), parts.C
        self.steps: list[Step] = []
        self._temperatures = structure.temperatures | {GROUND}
        # Only then can a sum of conductances vanish.
        self._signed = any(link.signed for link in structure.links) or any(
            symbol.name in structure.temperatures for each in structure.supplies for symbol in each.power.free_symbols
        )
        entries = [(i, j, -entry) for (i, j), entry in parts.M.items()]
        entries += [(i, j, entry) for (i, j), entry in parts.G.items()]
        self.rows: dict[str, Form] = {node: {} for node in parts.nodes}
        losses = {node: s * C for node, C in parts.C.items()}
        for i, j, entry in entries:
            if j in self._temperatures:
                losses[i] -= entry
            if i != j:
                self.rows[i][j] = self.names.name(entry, "L_p") if entry.is_Add and j in self._temperatures else entry
        for node, loss in losses.items():
            if loss != 0 and not (self._signed and self.names.is_zero(loss)):
                self.rows[node][GROUND] = loss

    def copy(self) -> "Elimination":
        """Return a copy that goes its own way, but shares the names."""
        twin = copy.copy(self)
        twin.rows, twin.steps = {node: dict(row) for node, row in self.rows.items()}, list(self.steps)
        return twin

    def total(self, node: str) -> sympy.Expr:
        """Return the sum of all conductances at a node."""
        return sympy.Add(*(w for j, w in self.rows[node].items() if j in self._temperatures))

    def balance(self, node: str) -> Form:
        """Return the heat that flows into a node."""
        form = {j: w for j, w in self.rows[node].items() if j != GROUND} | {node: -self.total(node)}
        return {j: w for j, w in form.items() if not self._vanishes(w)}

    def keep_inputs(self, inputs: Collection[str]) -> None:
        """Set to zero all that is neither a node that is left nor one of ``inputs``."""
        for node, row in self.rows.items():
            gone = [j for j in row if j not in self.rows and j not in inputs]
            ground = sympy.Add(*(w for j in gone if (w := row.pop(j)) is not None and j in self._temperatures))
            if ground != 0:
                self.rows[node][GROUND] = ground

    def as_source(self, boundary: str) -> None:
        """Take a boundary as a link to the ground and a source beside it (Norton), so that a chain stays short."""
        if boundary in self._temperatures:
            self._temperatures -= {boundary}
            for row in self.rows.values():
                if boundary in row:
                    row[GROUND] = row.get(GROUND, 0) + row[boundary]

    def remove(self, nodes: Iterable[str]) -> list[str]:
        """Take out nodes, those with the fewest neighbours first, and return the ones that have no pivot."""
        pending = list(nodes)
        while True:
            ranked = sorted(pending, key=lambda node: len(self._temperatures.intersection(self.rows[node])))
            pivots = ((node, total) for node in ranked if not self._vanishes(total := self.total(node)))
            if (pivot := next(pivots, None)) is None:
                return pending
            pending.remove(pivot[0])
            self._remove(*pivot)

    def solution(self, known: Mapping[str, Form], until: Collection[str] | None = None) -> dict[str, Form]:
        """Return ``known`` and the nodes that were taken out, in the same terms: all, or ``until`` some are there."""
        solved = {**known, GROUND: {}}
        for count in range(len(self.steps), 0, -1):
            if until is not None and not any(each.node in until for each in self.steps[:count]):
                break
            step = self.steps[count - 1]
            sums = self.combined(step.row, solved, stem="L_p")
            solved[step.node] = {j: self.names.name(each / step.total, "k") for j, each in sums.items()}
        return solved

    def combined(self, form: Form, solved: Mapping[str, Form], stem: str = "k") -> Form:
        """Return ``form`` with what is ``solved`` put in."""
        terms = defaultdict(list)
        for name, factor in form.items():
            for j, coefficient in solved.get(name, {name: sympy.S.One}).items():
                terms[j].append(factor * coefficient)
        sums = {j: sympy.Add(*parts) for j, parts in terms.items()}
        sums = {j: each for j, each in sums.items() if not (each.is_Add and self.names.is_zero(each))}
        sums = {j: self._whole(each) for j, each in sums.items()}
        stems = {j: stem if j in self._temperatures else "k" for j in sums}
        return {j: self.names.name(each, stems[j]) if each.is_Add else each for j, each in sums.items() if each != 0}

    def solve(self, equations: list[Form], unknown: Collection[str]) -> dict[str, Form] | None:
        """Return the unknowns that make each form zero, by Gauss's method; None if they are not fixed."""
        solved: dict[str, Form] = {}
        for equation in equations:
            form = self.combined(equation, solved)
            name = min((j for j in form if j in unknown), key=lambda j: self.names.size(form[j]), default=None)
            if name is None:
                return None
            pivot = {name: {j: -each / form[name] for j, each in form.items() if j != name}}
            solved = {j: self.combined(each, pivot) for j, each in solved.items()} | pivot
        return solved

    def tidy(self, expr: sympy.Expr) -> sympy.Expr:
        """Return a short formula with what cancels taken out. Only feedback and negative links bring such terms."""
        if (
            not self._signed
            or self.names.size(expr) > 250
            or not (full := self.names.full(expr)).is_rational_function()
        ):
            return expr
        factored = sympy.factor(full) if len(full.free_symbols) <= 8 else full
        return factored if self.names.size(factored) < self.names.size(expr) else expr

    def _whole(self, shares: sympy.Expr) -> sympy.Expr:
        """Return 1 for shares of a heat flow that add up to it."""
        return sympy.S.One if shares.is_Add and self.names.is_zero(shares - 1) else shares

    def _vanishes(self, expr: sympy.Expr) -> bool:
        return bool(expr == 0 or (self._signed and self.names.is_zero(expr)))

    def _remove(self, node: str, total: sympy.Expr) -> None:
        total = self.names.name(total, "L_p")
        row = self.rows.pop(node)
        self.steps.append(Step(node, row, total))
        ends = [j for j in row if j in self._temperatures]
        for i, other in self.rows.items():
            if node not in other:
                continue
            inward = other.pop(node)
            for j, onward in row.items():
                if j == i:
                    continue
                if j not in self._temperatures:
                    gain = self.names.name(inward / total, "k") * onward
                elif len(ends) == 2 and row.get(i) == inward and not self._signed:
                    series = self._resistance(inward) + self._resistance(onward)
                    gain = self.names.name(sympy.Pow(series, -1, evaluate=not series.is_Add), "L_s")
                else:
                    gain = inward * onward / total
                joined = other[j] + gain if j in other else gain
                joined = joined if j in self._temperatures else self._whole(joined)
                stem = "k" if j not in self._temperatures else "L_p" if j in other else "L_x"
                other[j] = self.names.name(joined, stem)
                if self._vanishes(joined):
                    del other[j]

    def _resistance(self, conductance: sympy.Expr) -> sympy.Expr:
        """Return 1/L, opening a series group so that a chain stays one flat sum."""
        is_series = conductance in self.names.definitions and conductance.name == "L_s"
        return sympy.Pow(self.names.definitions[conductance] if is_series else conductance, -1)
