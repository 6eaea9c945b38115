"""Taking the nodes out of a circuit one after another, as one joins resistors by hand.

The balance of a node n is   Σ_j w_nj (T_j - T_n) + Q_n = 0.   With W = Σ_j w_nj, taking it out gives each neighbour i

    w_ij += k w_nj   and   Q_i += k Q_n,   where k = w_in / W is the share of n's heat that reaches i.

That is the star step. With two neighbours it is a series step, in which resistances add. With one, n is a dead end.
Only products are added, so the formulas are exact and have no minus signs that would cancel.
"""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import sympy

from symtherm.model import Node, Structure, symbol
from symtherm.symbolic.algebra import GROUP, ZERO, Label, Term, abridged, group, scaled, term_of, too_large, total
from symtherm.symbolic.assembly import advection, assemble, supply
from symtherm.symbolic.given_and_sought import floating

#: The point at the temperature zero. No name of a user's can hold a backtick.
GROUND = "`0"
MAX_WORK = 4500
_MOST_BITS = 6000


class Element(NamedTuple):
    """A conductance w. If it is ``one_way``, as air is, ``a`` feels ``b`` and not the other way round."""

    a: str
    b: str
    w: Term
    one_way: bool = False
    is_air: bool = False

    def other(self, end: str) -> str:
        return self.b if end == self.a else self.a


class Junction(NamedTuple):
    """All that meets at a node."""

    node: str
    elements: tuple[Element, ...]
    source: Term

    @property
    def neighbours(self) -> list[str]:
        return list(dict.fromkeys(each.other(self.node) for each in self.elements))

    def pulls(self) -> dict[str, Term]:
        """Return w_nj for each point j that the node feels."""
        gathered = defaultdict(list)
        for each in self.elements:
            if each.a == self.node or not each.one_way:
                gathered[each.other(self.node)].append(each.w)
        sums = {j: group(total(each), Label("L", "W/K", "felt", (self.node, j))) for j, each in gathered.items()}
        return {j: w for j, w in sums.items() if w}


class Step(NamedTuple):
    """A "parallel", "series", "star", "dead end" or "source" step, with what it took from the diagram and added."""

    kind: str
    #: The nodes that it took out, in the order in which they lay between the ``ends``.
    nodes: tuple[str, ...]
    ends: tuple[str, ...]
    removed: tuple[Element, ...]
    added: tuple[Element, ...]
    #: The new sources.
    sources: dict[str, Term]
    #: Its nodes and their neighbours as they were before.
    rows: dict[str, Junction]
    #: The sum of the resistances in a series step, and else of the conductances at the node.
    whole: Term = ZERO


class Circuit:
    """The ``rows`` of the nodes that are left, and the ``steps`` that took out the others."""

    def __init__(self, nodes: Iterable[str], elements: Iterable[Element], sources: Mapping[str, Term]) -> None:
        self.rows = {node: Junction(node, (), sources.get(node, ZERO)) for node in nodes}
        self.steps: list[Step] = []
        #: The symbols in all that has been written down so far, and the number of terms.
        self.cost = self.work = 0
        #: The points that are at the temperature zero.
        self.zeros = {GROUND}
        self.elements = [each for each in map(self._normal, elements) if each is not None]
        self._rewire((), self.elements)

    def copy(self) -> "Circuit":
        """Return a copy that goes its own way."""
        twin = copy.copy(self)
        twin.rows, twin.steps = dict(self.rows), list(self.steps)
        return twin

    def grounded(
        self, free: Collection[str], sources: Mapping[str, Term] | None = None, more: Sequence[Element] = ()
    ) -> "Circuit":
        """Return the circuit of the ``free`` nodes alone, with all other points at zero and with other sources."""
        around = {
            end for each in self.elements if each.a in free or each.b in free for end in each[:2] if end not in free
        }
        ground = around.pop() if len(around) == 1 and not more else GROUND
        elements = [
            each._replace(a=each.a if each.a in free else ground, b=each.b if each.b in free else ground)
            for each in self.elements
        ]
        twin = Circuit([node for node in self.rows if node in free], [*elements, *more], sources or {})
        twin.zeros = {ground, GROUND}
        return twin

    def whole(self, node: str) -> Term:
        """Return W, the sum of all conductances at a node."""
        row = self.rows[node]
        is_last = not any(j in self.rows for j in row.neighbours)
        label = Label("H", "W/K", "whole at" if is_last else "all at", (node,))
        return group(total(row.pulls().values()), label)

    def reduce(self, nodes: Iterable[str], *, chains: bool = False) -> list[str]:
        """Take out nodes, those with the fewest neighbours first, and return the ones that have no pivot."""
        pending = self.plain_steps(nodes, chains=chains)
        while (node := next(iter(self.choices(pending, 1)), None)) is not None:
            self.take_out(node)
            pending = self.plain_steps([each for each in pending if each != node], chains=chains)
        return pending

    def choices(self, pending: Iterable[str], most: int) -> list[str]:
        """Return some nodes that can be taken out: with few neighbours and no source first."""
        ranked = sorted(pending, key=lambda node: (len(self.rows[node].neighbours), bool(self.rows[node].source)))
        return list(islice((node for node in ranked if self._has_pivot(node)), most))

    def plain_steps(self, nodes: Iterable[str], *, chains: bool) -> list[str]:
        """Take the steps that anyone would: dead ends, and series without a source. Return the nodes that are left."""
        pending = dict.fromkeys(nodes)
        due = [list(pending), list(pending)]
        while any(due):
            # Dead ends go first, since a chain that ends in one needs no series step.
            ends = 1 if due[0] else 2
            node = due[ends - 1].pop()
            if node in pending and self._is_plain(node, ends):
                chain = self._chain(node, pending) if ends == 2 and chains else [node]
                self.take_out(*chain)
                for each in chain:
                    del pending[each]
                for queue in due:
                    queue += self.steps[-1].ends
        return list(pending)

    def take_out(self, *chain: str) -> None:
        """Take out a node, or several that lie in series."""
        self.join_parallels(*chain)
        row = self.rows[chain[0]]
        if len(row.neighbours) == 2 and self._is_mutual(row):
            self._series(chain)
        else:
            self._star(row)

    def join_parallels(self, *nodes: str) -> None:
        """Make one element of those that lie side by side at some nodes."""
        bundles: dict[tuple[object, bool], dict[int, Element]] = defaultdict(dict)
        for node in nodes:
            for each in self.rows[node].elements:
                bundles[(each.a, each.b) if each.one_way else frozenset(each[:2]), each.one_way][id(each)] = each
        removed, added = [], []
        for bundle in (list(each.values()) for each in bundles.values() if len(each) > 1):
            a, b, _, one_way, _ = bundle[0]
            is_whole = b not in self.rows and len(self.rows[a].neighbours) == 1
            label = Label("H", "W/K", "whole", (a, b)) if is_whole else Label("L", "W/K", "parallel", (a, b))
            removed += bundle
            added.append(Element(a, b, group(total(each.w for each in bundle), label), one_way, one_way))
        if removed:
            self._record(Step("parallel", (), (), tuple(removed), tuple(added), {}, {}))

    def refer(self, node: str, reference: str) -> None:
        """Link a node to one boundary in place of all. What the others differ by becomes a source (Norton)."""
        self.join_parallels(node)
        row = self.rows[node]
        moved = tuple(each for each in row.elements if each.b not in self.rows and each.b != reference)
        pushes = (each.w * (temperature(each.b) - temperature(reference)) for each in moved)
        source = {node: group(total([row.source, *pushes]), Label("Q", "W", "driven", (node, reference)))}
        added = tuple(each._replace(b=reference) for each in moved)
        self._record(Step("source", (), (node, reference), moved, added, source, {}))

    def _series(self, chain: Sequence[str]) -> None:
        rows = [self.rows[node] for node in chain]
        a = next(j for j in rows[0].neighbours if j not in chain)
        b = next(j for j in reversed(rows[-1].neighbours) if j not in chain)
        w = [rows[0].pulls()[a], *(row.pulls()[j] for row, j in zip(rows, [*chain[1:], b], strict=True))]
        ends = (b, a) if a not in self.rows and b in self.rows else (a, b)
        R = group(total(each**-1 for each in w), Label("R", "K/W", "series via", (*ends, chain[0])))
        sources = {}
        if Q := rows[0].source:
            shares = series_shares(chain[0], (a, b), w, R)
            sources = {
                i: self._with_source(i, scaled(Q, k)) for i, k in zip((a, b), shares, strict=True) if i in self.rows
            }
        self._record(self._step("series", chain, (a, b), [Element(*ends, R**-1)], sources, R))

    def _star(self, row: Junction) -> None:
        n, pulls, W = row.node, row.pulls(), self.whole(row.node)
        felt = {i: w for i in row.neighbours if i in self.rows and (w := self._felt(i, row))}
        shares = {i: group(w / W, Label("a", "", "share", (n, i))) for i, w in felt.items()}
        added, mutual = [], set()
        for i, k in shares.items():
            for j, w in pulls.items():
                if j != i and (j, i) not in mutual:
                    both = j not in self.rows or (j in felt and i in pulls and (k * w).equals(shares[j] * pulls[i]))
                    mutual |= {(i, j)} if both else set()
                    label = Label("L", "W/K", "star", (i, j))
                    added.append(Element(i, j, group(k * w, label), not both, not both))
        sources = {i: self._with_source(i, scaled(row.source, k)) for i, k in shares.items() if row.source}
        kind = "dead end" if len(row.neighbours) == 1 else "star"
        self._record(self._step(kind, [n], row.neighbours, added, sources, W))

    def _step(
        self, kind: str, nodes: Sequence[str], ends: Sequence[str], added: list[Element], sources: dict, whole: Term
    ) -> Step:
        rows = {name: self.rows[name] for name in (*nodes, *ends) if name in self.rows}
        removed = {id(each): each for node in nodes for each in rows[node].elements}
        return Step(kind, tuple(nodes), tuple(ends), tuple(removed.values()), tuple(added), sources, rows, whole)

    def _record(self, step: Step) -> None:
        new = [step.whole, *(each.w for each in step.added), *step.sources.values()]
        self.work += len(new)
        if self.work > MAX_WORK or any(each.factor.denominator.bit_length() > _MOST_BITS for each in new):
            raise too_large("The closed form")
        self.cost += sum(each.leaves + len(each.groups) for each in new if each.kind == GROUP)
        self.steps.append(step)
        self._rewire(step.removed, [each for each in step.added if each.w])
        for node, source in step.sources.items():
            self.rows[node] = self.rows[node]._replace(source=source)
        for node in step.nodes:
            del self.rows[node]

    def _rewire(self, removed: Sequence[Element], added: Sequence[Element]) -> None:
        gone, new = set(map(id, removed)), defaultdict(list)
        for each in added:
            new[each.a].append(each)
            new[each.b].append(each)
        for node in self.rows.keys() & {*new, *(end for each in removed for end in each[:2])}:
            kept = (each for each in self.rows[node].elements if id(each) not in gone)
            self.rows[node] = self.rows[node]._replace(elements=(*kept, *new.get(node, ())))

    def _normal(self, element: Element) -> Element | None:
        """Return an element with a node first. A boundary feels nothing, so air from there is like any link."""
        a, b, w, one_way, is_air = element
        if not w or a == b or (a not in self.rows and (one_way or b not in self.rows)):
            return None
        return Element(*((a, b) if a in self.rows else (b, a)), w, one_way and b in self.rows, is_air)

    def _with_source(self, node: str, gain: Term) -> Term:
        return group(self.rows[node].source + gain, Label("Q", "W", "source", (node,)))

    def _felt(self, i: str, row: Junction) -> Term:
        """Return w_in."""
        return Junction(i, tuple(each for each in row.elements if i in each[:2]), ZERO).pulls().get(row.node, ZERO)

    def _is_mutual(self, row: Junction) -> bool:
        pulls = row.pulls()
        return all(j in pulls and (j not in self.rows or pulls[j].equals(self._felt(j, row))) for j in row.neighbours)

    def _has_pivot(self, node: str) -> bool:
        return bool(total(self.rows[node].pulls().values()))

    def _is_plain(self, node: str, ends: int) -> bool:
        row = self.rows[node]
        if len(row.neighbours) != ends or (ends == 2 and (row.source or not self._is_mutual(row))):
            return False
        return self._has_pivot(node)

    def _chain(self, node: str, pending: Collection[str]) -> list[str]:
        """Return the nodes without a source that lie in series with one, from end to end."""
        chain, ends = [node], self.rows[node].neighbours
        for _ in range(2):
            while ends[1] in pending and self._is_plain(ends[1], 2):
                beyond = next(j for j in self.rows[ends[1]].neighbours if j != chain[-1])
                if beyond == ends[0]:
                    break
                chain, ends = [*chain, ends[1]], [ends[0], beyond]
            chain, ends = chain[::-1], ends[::-1]
        links = [self.rows[each].pulls()[j] for each, j in zip(chain, [*chain[1:], ends[1]], strict=True)]
        # With negative links, the resistances of a chain can add up to nothing.
        return chain if total(w**-1 for w in [self.rows[chain[0]].pulls()[ends[0]], *links]) else [node]


def temperature(point: str) -> Term:
    """Return the symbol of a temperature or of an input."""
    return ZERO if point == GROUND else term_of(symbol(point))


def series_shares(node: str, ends: Sequence[str], w: Sequence[Term], R: Term) -> list[Term]:
    """Return the share of a node's heat that reaches each of its two neighbours: by conductances, or by resistances."""
    inner = (each.parts[0] if each.kind == GROUP else each for each in w)
    if all(min(each.powers, default=1) > 0 for each in inner):
        W = group(total(w), Label("H", "W/K", "all at", (node,)))
        shares = [each / W for each in w]
    else:
        shares = [each**-1 / R for each in reversed(w)]
    return [group(k, Label("a", "", "share", (node, end))) for k, end in zip(shares, ends, strict=True)]


@lru_cache(maxsize=32)
def circuit_of(structure: Structure) -> Circuit:
    """Return a linear network as a circuit, to be copied. Its long quantities stand there by their names."""
    structure = abridged(structure)[0]
    assemble(structure)
    return Circuit(structure.nodes, *_elements_and_sources(structure))


def conductance_between(structure: Structure, a: str, b: str) -> Term:
    """Return the heat that a gives for each kelvin by which b is colder, with all else that is given held."""
    a, b = structure.wiring.measured_at(a, b)
    between = structure.wiring.nodes_between(a, b)
    # As a node, a feels the air that arrives there.
    points = tuple(Node(name, sympy.S.Zero if name in (a, *between) else None) for name, _ in structure.points)
    elements, _ = _elements_and_sources(replace(abridged(structure)[0], points=points))
    circuit = Circuit([a, *between], elements, {})
    if stuck := circuit.reduce(between, chains=True):
        raise floating(stuck)
    circuit.join_parallels(a)
    return circuit.rows[a].pulls().get(b, ZERO)


def _elements_and_sources(structure: Structure) -> tuple[list[Element], dict[str, Term]]:
    elements = []
    for link in structure.links:
        label = Label(*(("R", "K/W") if link.is_resistance else ("L", "W/K")), "link", link[:2])
        elements.append(Element(*link[:2], group(term_of(link.value), label) ** (-1 if link.is_resistance else 1)))
    hops = [(i, j, term_of(-rate)) for i, j, rate in advection(structure) if i != j]
    for i, j, rate in hops:
        # Air that two nodes exchange acts as a link.
        pair = [total(each for *ends, each in hops if ends == way) for way in ([i, j], [j, i])]
        if not pair[0].equals(pair[1]) or i < j:
            elements.append(
                Element(i, j, group(rate, Label("L", "W/K", "air", (i, j))), not pair[0].equals(pair[1]), True)
            )
    powers = defaultdict(list)
    for node, name, slope in supply(structure):
        if name in structure.temperatures:
            # c T_j is c (T_j - T) - c (0 - T).
            elements += [Element(node, name, term_of(slope), True), Element(node, GROUND, -term_of(slope), True)]
        else:
            powers[node].append(term_of(slope) * temperature(name))
    sources = {node: group(total(each), Label("Q", "W", "source", (node,))) for node, each in powers.items()}
    return _without_idle_grounds(elements), sources


def _without_idle_grounds(elements: list[Element]) -> list[Element]:
    """Return the elements with those to the ground added up. Where a source feels only differences, they cancel."""
    grounds = defaultdict(list)
    for each in elements:
        if each.b == GROUND:
            grounds[each.a].append(each.w)
    return [each for each in elements if each.b != GROUND] + [Element(a, GROUND, total(w)) for a, w in grounds.items()]
