"""Going back through the steps of a reduction, to the temperature of each node that was taken out.

A node follows from its own balance, T_n = T_j + (Q_n + Σ_i w_ni (T_i - T_j)) / W for any neighbour j, or from the
heat q that a neighbour m passes to it, T_n = T_m - q / w_mn. For reading, the shortest of these is taken. For numbers
it is the weighted mean T_n = (Q_n + Σ_i w_ni T_i) / W, in which nothing cancels.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from symtherm.model import ONE
from symtherm.symbolic.algebra import (
    GROUP,
    MAX_SIZE,
    SUM,
    UNITY,
    UNKNOWN,
    ZERO,
    Label,
    Slopes,
    Term,
    folded,
    group,
    is_negative,
    product,
    rebuilt,
    scaled,
    substituted,
    too_large,
    total,
)
from symtherm.symbolic.circuit.reduction import Circuit, Junction, Step, series_shares, temperature

# With more neighbours, the balance of another node is never the shorter way.
_FEW = 5


class BackSubstitution:
    """The ``known`` temperatures and powers. One that is not there stands as its symbol."""

    def __init__(self, circuit: Circuit, solved: Mapping[str, Term] | None = None) -> None:
        """``solved`` has those inputs and remaining nodes that were sought."""
        self._circuit, self.known = circuit, dict(solved or {})
        self._rule = {temperature(name): term for name, term in self.known.items()}
        # A node that was solved on the way to a sought input lies upstream of those before it.
        order = [*(name for name in reversed(self.known) if name in circuit.rows), *circuit.rows]
        self._rank: dict[str, float] = {name: k for k, name in enumerate(dict.fromkeys(order))}
        self._used: set[int] = set()
        for term in self.known.values():
            self._use(term)
        boundaries = Counter(each.b for each in circuit.elements)
        self._preference = lambda point: (point in self._rank, -boundaries[point])

    def __getitem__(self, point: str) -> Term:
        if point in self._circuit.zeros:
            return ZERO
        return self.known[point] if point in self.known else temperature(point)

    def means(self, until: Collection[str] | None = None) -> "BackSubstitution":
        """Solve each node as a weighted mean: all, or ``until`` some are known. The steps must not be chains."""
        steps = self._circuit.steps
        wanted = (k for k, step in enumerate(steps) if until is None or any(node in until for node in step.nodes))
        for step in reversed(steps[next(wanted, len(steps)) :]):
            for node in step.nodes:
                pulls = step.rows[node].pulls()
                W = group(total(pulls.values()), Label("H", "W/K", "all at", (node,)))
                weights = {j: group(w / W, Label("a", "", "weight", (j, node))) for j, w in pulls.items()}
                if step.kind == "series":
                    weights = dict(
                        zip(pulls, series_shares(node, list(pulls), list(pulls.values()), step.whole), strict=True)
                    )
                mean = total([self.put(step.rows[node].source) / W, *(k * self[j] for j, k in weights.items())])
                self.known[node] = group(mean, Label("k", "", "factor"))
        return self

    def shortest(self, until: Collection[str] = (), *, own_balances: bool = False) -> "BackSubstitution":
        """Solve each node, or ``until`` some are known, in the fewest symbols; perhaps by ``own_balances`` only."""
        first = {node: row for step in reversed(self._circuit.steps) for node, row in step.rows.items()}
        pending = {node for step in self._circuit.steps for node in step.nodes}
        for step in reversed(self._circuit.steps):
            if until and self.known.keys() >= set(until):
                break
            if self._is_chain(step):
                self._along_chain(step)
            elif step.nodes:
                node = step.nodes[0]
                near = [*step.rows.values(), *(first[j] for j in first[node].neighbours if j in first)]
                rows = [
                    row for row in near if row.node not in pending and pending.intersection(row.neighbours) == {node}
                ]
                own = list(self._from_own_balance(step))
                rows = [] if own_balances or own[0].size <= 3 else rows
                others = [way for row in rows for way in self._from_balance_of(row, node)]
                # The usual reference stays unless another way saves a symbol.
                self._settle(node, min(own + others, key=lambda way: self._extra(way) - 0.9 * (way is own[0])))
            pending.difference_update(step.nodes)
        return self

    def walked(self, unknown: Collection[str], units: Mapping[str, str | None]) -> dict[str, Term] | None:
        """Solve the remaining balances in turn, if each then holds just one more unknown: from a held node onward."""
        slopes, rows = Slopes(unknown), dict(self._circuit.rows)
        forms = {node: slopes(self.gains(row)) for node, row in rows.items()}
        while rows:
            node = min(rows, key=lambda each: len(forms[each].keys() - {ONE, *self.known}))
            row, names = rows.pop(node), forms[node].keys() - {ONE, *self.known}
            if len(names) != 1 or node in names:
                return None
            (name,) = names
            idle = {temperature(each): ZERO for each in unknown if each not in self.known}
            ways = [-substituted(self.gains(row), idle) / forms[node][name]]
            if name not in slopes(row.source) and temperature(node) not in idle:
                ways[:0] = self._from_balance_of(row, name)
            formula = min(ways, key=lambda way: way.size)
            self._settle(name, formula, units.get(name) or "")
            self._rule[temperature(name)] = self.known[name]
            self._rank[name] = -len(self.known) if name in self._circuit.rows else math.inf
        return self.known

    def put(self, term: Term) -> Term:
        """Return a term with the sought inputs put in."""
        return folded(term, rebuilt, self._rule) if self._rule else term

    def heat(self, w: Term, start: str, end: str) -> Term:
        """Return w (T_start - T_end). The bracket starts with a node, and of two with the one that was solved first."""
        sign = -1 if self._rank.get(end, math.inf) < self._rank.get(start, math.inf) else 1
        first, second = (self[point] for point in (start, end)[::sign])
        plain = product([(w, 1), (first - second, 1)], sign)
        # The formula of either may show the difference itself.
        inner = [each.parts[0] if each.kind == GROUP else each for each in (first, second)]
        ways = (product([(w, 1), (each, 1)], sign) for each in (inner[0] - second, first - inner[1]))
        return next((way for way in ways if min(way.size, self._extra(way)) < plain.size - 1), plain)

    def gains(self, row: Junction, *but: str) -> Term:
        """Return the heat that flows into a node, but for that from some neighbours."""
        flows = (self.heat(w, j, row.node) for j, w in row.pulls().items() if j not in but)
        return total([self.put(row.source), *flows])

    def _from_own_balance(self, step: Step) -> Iterator[Term]:
        node = step.nodes[0]
        pulls, Q = step.rows[node].pulls(), self.put(step.rows[node].source)
        for j in sorted(pulls, key=self._preference)[:_FEW]:
            others = {i: w for i, w in pulls.items() if i != j}
            if step.kind == "series":
                ((i, w),) = others.items()
                k = series_shares(node, [i, j], [w, pulls[j]], step.whole)[0]
                if not Q:
                    yield self[j] + self.heat(k, i, j)
                yield self[j] + total([self.heat(UNITY, i, j), Q / w]) / step.whole / pulls[j]
                W = group(total(pulls.values()), Label("H", "W/K", "all at", (node,)))
            else:
                W = step.whole
            yield self[j] + scaled(total([Q, *(self.heat(w, i, j) for i, w in others.items())]), W**-1)

    def _from_balance_of(self, row: Junction, node: str) -> Iterator[Term]:
        if len(row.neighbours) <= _FEW and (w := row.pulls().get(node)):
            q = self.gains(row, node)
            signs = [-1 if is_negative(each) else 1 for each in (q.parts if q.kind == SUM else [q])]
            q, sign = (-q, 1) if sum(signs) < is_negative(q) else (q, -1)
            label = Label("q", "W", "flow", (node, row.node)[::sign])
            yield self[row.node] + product([(group(q, label), 1), (w, -1)], sign)

    def _is_chain(self, step: Step) -> bool:
        return len(step.nodes) > 1

    def _along_chain(self, step: Step) -> None:
        """One heat flow q passes all resistances of a chain, and the temperature drops by R q at each."""
        points = [step.ends[0], *step.nodes, step.ends[1]]
        if self._rank.get(points[-1], math.inf) < self._rank.get(points[0], math.inf):
            points.reverse()
        label = Label("q", "W", "flow via", (points[0], points[-1], points[1]))
        q = group(self.heat(step.whole**-1, points[0], points[-1]), label)
        for before, node in pairwise(points[:-1]):
            self._settle(node, self[before] - q / step.rows[node].pulls()[before])

    def _settle(self, node: str, formula: Term, unit: str = "°C", meaning: str = "") -> None:
        self._use(formula)
        self.known[node] = group(formula, Label(node, unit, meaning, role=UNKNOWN))
        self._rank[node] = len(self._rank)

    def _use(self, term: Term) -> None:
        stack = [term] if term.kind == GROUP else list(term.groups)
        while stack:
            if (each := stack.pop()).value not in self._used:
                self._used.add(each.value)
                stack += each.groups

    def _extra(self, term: Term, depth: int = 4) -> float:
        """Return about how many symbols a formula adds to those that are written already."""
        if term.kind == GROUP and (term.head.role or term.value in self._used or not depth):
            return min(term.size, 1.6) if depth else term.size
        return term.leaves + sum(self._extra(each, depth - 1) for each in term.groups)


def sought_inputs(
    circuit: Circuit, unknown: Collection[str], units: Mapping[str, str | None]
) -> dict[str, Term] | None:
    """Solve the balances of the remaining nodes for as many unknowns, by Gauss's method; None if that fails."""
    circuit.join_parallels(*circuit.rows)
    here, slopes = BackSubstitution(circuit), Slopes(unknown)
    balances = [(node, here.gains(row)) for node, row in circuit.rows.items()]
    found: list[tuple[str, Term]] = []
    while balances:
        node, balance = min(balances, key=lambda each: (len(slopes(each[1]).keys() - {ONE}), each[1].size))
        balances.remove((node, balance))
        form = {name: slope for name, slope in slopes(balance).items() if name != ONE}
        if not form:
            return None
        name = min(form, key=lambda each: form[each].size)
        # A temperature is written as a rise above another that this balance holds.
        points = [node, *circuit.rows[node].neighbours] if units.get(name) == "°C" else []
        starts = [temperature(j) for j in points if j not in unknown] or [ZERO]
        ways = (start - substituted(balance, {temperature(name): start}) / form[name] for start in starts[:_FEW])
        found.append((name, min(ways, key=lambda way: way.size)))
        rule = {temperature(name): group(found[-1][1], Label("z", "", "factor"))}
        balances = [(other, substituted(each, rule) if name in slopes(each) else each) for other, each in balances]
        if sum(each.full_size for _, each in balances) > MAX_SIZE:
            raise too_large("The closed form")
    solved: dict[str, Term] = {}
    for name, formula in reversed(found):
        formula = substituted(formula, {temperature(other): term for other, term in solved.items()})
        solved[name] = group(formula, Label(name, units.get(name) or "", role=UNKNOWN))
    return solved
