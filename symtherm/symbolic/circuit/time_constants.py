"""Time constants, read off the diagram.

With the other masses held, a mass has its own time constant τ_i = C_i / W_i. Two masses that are coupled by
κ = w_12 w_21 / (W_1 W_2) have the modes

    τ = (τ_1 + τ_2 ± √((τ_1 - τ_2)² + 4 κ τ_1 τ_2)) / (2 (1 - κ)).

For any number, det (s C + M) / det M = 1 + b_1 s + b_2 s² + …. Each mass is either taken away or held, so that

    D(s) = D_without i (s) + s C_i R_i D_with i held (s),

where R_i is the resistance that mass i sees (Cochrun and Grabel; Hajimiri, "Generalized time- and transfer-constant
circuit analysis"). All of this is exact.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

import sympy
from sympy.utilities.iterables import strongly_connected_components

from symtherm.model import Structure
from symtherm.symbolic.algebra import (
    GROUP,
    KEPT,
    UNITY,
    ZERO,
    Label,
    Plan,
    Term,
    abridged,
    atom,
    call,
    constant,
    group,
    term_of,
    too_large,
    total,
)
from symtherm.symbolic.circuit.reduction import Circuit, circuit_of

#: The coefficients of 1, s, s², …
Polynomial = list[Term]
_MOST_WORK = 9000
HALF, ENDLESS = constant(Fraction(1, 2)), atom(sympy.oo)


class MassBlock(NamedTuple):
    """One or two masses that act on each other."""

    #: What leads to the time constants: each mass's own, and the coupling.
    parts: list[Term]
    #: Slowest first; ``ENDLESS`` where no heat can leave.
    modes: list[Term]
    masses: list[str]
    #: The conductances at each mass, and among them that to the other.
    wholes: list[Term]
    mutual: list[Term]


class Masses:
    """The masses of a circuit whose boundaries are at zero."""

    def __init__(self, circuit: Circuit, capacities: Mapping[str, Term]) -> None:
        self._circuit, self.capacities = circuit, {node: C for node, C in capacities.items() if C}
        self._feels = {node: list(row.pulls()) for node, row in circuit.rows.items()}
        self.nodes = frozenset(circuit.rows)
        self._work = 0
        self._conductances: dict[tuple[str, frozenset[str]], Term] = {}
        self._polynomials: dict[object, Polynomial] = {}

    def parts(self, free: frozenset[str]) -> list[frozenset[str]]:
        """Return the sets of ``free`` nodes that all act on each other, and so have time constants of their own."""
        nodes = [node for node in self._feels if node in free]
        graph = (nodes, [(i, j) for i in nodes for j in self._feels[i] if j in free])
        return list(map(frozenset, strongly_connected_components(graph)))

    def within(self, part: Collection[str]) -> list[str]:
        """Return the masses among some nodes."""
        return [node for node in self.capacities if node in part]

    def block(self, part: frozenset[str]) -> MassBlock:
        """Return the time constants of a part with one or two masses."""
        masses, circuit = self.within(part), self._circuit.grounded(part)
        if len(masses) > 2 or circuit.reduce([node for node in circuit.rows if node not in masses], chains=True):
            raise ZeroDivisionError
        circuit.join_parallels(*masses)
        W = [bare(whole) if whole.size < 3 else whole for whole in map(circuit.whole, masses)]
        if len(masses) == 1:
            return MassBlock([], [self.capacities[masses[0]] / W[0] if W[0] else ENDLESS], masses, W, [])
        w = [circuit.rows[i].pulls().get(j, ZERO) for i, j in (masses, masses[::-1])]
        a, b = own = [
            group(self.capacities[node] / whole, Label("τ", "s", "own", (node,), KEPT))
            for node, whole in zip(masses, W, strict=True)
        ]
        kappa = group(w[0] * w[1] / W[0] / W[1], Label("κ", "", "coupling", tuple(masses), KEPT))
        if kappa.equals(UNITY):
            return MassBlock([*own, kappa], [ENDLESS, a * b / (a + b)], masses, W, w)
        root = call(sympy.sqrt, (a - b) ** 2 + constant(4) * kappa * a * b)
        modes = [HALF * total([a, b, side]) / (UNITY - kappa) for side in (root, -root)]
        return MassBlock([*own, kappa], modes, masses, W, w)

    def conductance(self, node: str, free: frozenset[str]) -> Term:
        """Return the conductance from a node to the ground, while all nodes but the ``free`` ones are held."""
        part = next(each for each in self.parts(free) if node in each)
        if (node, part) not in self._conductances:
            circuit = self._circuit.grounded(part)
            stuck = circuit.reduce([each for each in circuit.rows if each != node], chains=True)
            self._work += circuit.work
            if self._work > _MOST_WORK:
                raise too_large("With so many masses, the formula")
            if stuck:
                raise ZeroDivisionError
            circuit.join_parallels(node)
            self._conductances[node, part] = circuit.whole(node)
        return self._conductances[node, part]

    def _resistance(self, node: str, part: frozenset[str]) -> Term:
        """Return 1/``conductance``, under a name such as R_j|i."""
        R = bare(bare(self.conductance(node, part)) ** -1)
        held = [j for j in self._feels if j not in part and any(j in self._feels[i] for i in part)]
        return group(R, Label("R", "K/W", "seen held" if held else "seen", (node, *held), KEPT)) if R.size > 1 else R

    def polynomial(self, free: frozenset[str], order: Sequence[str]) -> Polynomial:
        """Return 1 + b_1 s + … for the masses in ``order``, while all nodes but the ``free`` ones are held."""
        whole = [UNITY]
        for part in self.parts(free):
            if masses := tuple(node for node in order if node in part):
                if (part, masses) not in self._polynomials:
                    tau = self.capacities[masses[0]] * self._resistance(masses[0], part)
                    without, held = (self.polynomial(each, masses[1:]) for each in (part, part - {masses[0]}))
                    self._polynomials[part, masses] = added([without, [ZERO, *(tau * each for each in held)]])
                whole = multiplied(whole, self._polynomials[part, masses])
        return whole

    def shortest(self, free: frozenset[str]) -> Polynomial:
        """Return the polynomial of the ``free`` nodes, with the masses in the order that makes it shortest."""
        masses = self.within(free)
        hubs = sorted(masses, key=lambda node: -len(self._feels[node]))
        orders = dict.fromkeys(map(tuple, [masses, masses[::-1], hubs] if len(masses) <= 6 else [hubs]))
        found = (self.polynomial(free, order) for order in orders)
        return min(found, key=lambda each: Plan([group(b, Label("b", "", role=KEPT)) for b in each]).cost)

    def is_island(self, part: frozenset[str]) -> bool:
        """Tell whether no heat can leave a part."""
        return all(j in part for node in part for j in self._feels[node])

    def of_island(self, part: frozenset[str]) -> Polynomial:
        """Return an island's polynomial without its factor s: each mass is held in turn, weighted by its capacity."""
        masses = self.within(part)
        C = group(total(self.capacities[node] for node in masses), Label("C", "J/K", "all masses"))
        held = (self.polynomial(part - {node}, masses[k + 1 :]) for k, node in enumerate(masses))
        return [
            each / C for each in added([[self.capacities[n] * b for b in p] for n, p in zip(masses, held, strict=True)])
        ]


def added(polynomials: Iterable[Polynomial]) -> Polynomial:
    """Return the sum of some polynomials."""
    sums = map(total, zip_longest(*polynomials, fillvalue=ZERO))
    return [group(each, Label("c", seconds_to(k), "part")) for k, each in enumerate(sums)]


def multiplied(p: Polynomial, q: Polynomial) -> Polynomial:
    """Return the product of two polynomials."""
    return (
        q if len(p) == 1 and p[0].equals(UNITY) else added([[ZERO] * k + [a * b for b in q] for k, a in enumerate(p)])
    )


def seconds_to(power: int) -> str:
    """Return the unit of the coefficient of a power of s."""
    return ["", "s"][power] if power < 2 else f"s^{power}"


def coefficients(polynomial: Polynomial, stem: str, meaning: str) -> Polynomial:
    """Return a polynomial whose coefficients after the first have the names stem_1, stem_2, …."""
    labels = (Label(f"{stem}_{k}", seconds_to(k), meaning, (), KEPT) for k in range(1, len(polynomial)))
    return [polynomial[0], *(group(bare(b), label) for b, label in zip(polynomial[1:], labels, strict=True))]


def resistances_in(terms: Sequence[Term]) -> list[Term]:
    """Return the resistances that some coefficients rest on, those with the fewest masses held first."""
    found = [each for each in Plan(terms).order.values() if each.head.meaning.startswith("seen")]
    return sorted(found, key=lambda each: (len(each.head.points), each.head.points[1:], each.size))


def numbered_modes(blocks: Sequence[MassBlock], number: Callable[[Term], complex]) -> dict[tuple[str, int], Term]:
    """Return the time constants as τ_k, slowest first as far as ``number`` can tell; by first mass and place."""
    modes = {(block.masses[0], k): mode for block in blocks for k, mode in enumerate(block.modes)}
    order = sorted(modes, key=lambda key: -number(modes[key]).real if len(blocks) > 1 else 0)
    return dict(zip(order, as_modes([modes[key] for key in order]), strict=True))


def as_modes(times: Sequence[Term]) -> list[Term]:
    """Return time constants under the names τ_1, τ_2, …; a single one is τ."""
    if len(times) == 1:
        return [group(times[0], Label("τ", "s", "only mode", (), KEPT))]
    meanings = ["slowest mode", *["mode"] * (len(times) - 2), "fastest mode"]
    return [group(tau, Label(f"τ_{k + 1}", "s", meanings[k], (), KEPT)) for k, tau in enumerate(times)]


def second_way(block: MassBlock, modes: Mapping[tuple[str, int], Term]) -> list[Term]:
    """Return the trace and the determinant of A for two masses, and the shape of each mode."""
    (a, b, kappa), (first, second) = block.parts, block.masses
    trace = group(-(a**-1) - b**-1, Label("tr", "1/s", "trace", (), KEPT))
    determinant = group((UNITY - kappa) / a / b, Label("det", "s^-2", "determinant", (), KEPT))
    shapes = []
    for k, mode in enumerate(block.modes):
        tau = modes[first, k]
        # The first mass's balance in a mode: -C/τ = -W + w φ.
        phi = block.wholes[0] / block.mutual[0] * (UNITY if mode is ENDLESS else UNITY - a / tau)
        shapes.append(group(phi, Label(f"φ{tau.head.stem[1:]}", "", "shape", (second, first, tau.head.stem), KEPT)))
    return [trace, determinant, *shapes]


def masses_of(structure: Structure) -> Masses:
    """Return the masses of a linear network."""
    capacities = {node: term_of(C) for node, C in abridged(structure)[0].capacities.items()}
    return Masses(circuit_of(structure).grounded(capacities), capacities)


def bare(term: Term) -> Term:
    """Return what a helper stands for, so that it can have another name."""
    while term.kind == GROUP and not term.head.role:
        term = term.parts[0]
    return term
