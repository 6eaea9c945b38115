"""The stationary state 0 = -M T + G u, for any well-posed choice of given and sought (Strelow's partial inversion).

The sought nodes are taken out, the balances that remain give the sought inputs, and the nodes follow in reverse.
Where a small network leaves a choice of steps, many orders are tried and the shortest solution is kept.
One of them walks from a given node to the sought input, balance by balance.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import sympy

from symtherm.model import ONE, Output, Structure, adrift, names_in
from symtherm.quantities import ModelError, Symbol, several
from symtherm.quantities.types import Names
from symtherm.symbolic.algebra import (
    GROUP,
    SUM,
    UNITY,
    UNKNOWN,
    ZERO,
    Label,
    Plan,
    Slopes,
    Term,
    abridged,
    atoms_in,
    factored,
    folded,
    group,
    is_negative,
    substituted,
    term_of,
    total,
    ungrouped,
    within_limit,
)
from symtherm.symbolic.assembly import assemble
from symtherm.symbolic.circuit.back_substitution import BackSubstitution, sought_inputs
from symtherm.symbolic.circuit.reduction import GROUND, Circuit, circuit_of, conductance_between, temperature
from symtherm.symbolic.circuit.state_equations import TermMatrix
from symtherm.symbolic.circuit.time_constants import bare
from symtherm.symbolic.given_and_sought import ill_posed, no_path, partition

# The search follows up to so many orders at once, and fewer the more nodes there are to choose from.
_WIDEST, _EFFORT = 24, 500
_MOST_FOR_OWN_ORDER = 30


class Solution(NamedTuple):
    """A reduced circuit, and each unknown and output as a group. They stand in the order in which they are found."""

    circuit: Circuit
    terms: dict[str, Term]


class StationaryProblem:
    """The ``given`` and ``unknown`` names of a network, and the ``outputs`` to report."""

    def __init__(self, structure: Structure, given: Names | None, outputs: Names | None = None) -> None:
        self.given, self.unknown = partition(structure, given)
        self._structure, parts = abridged(structure)[0], assemble(structure)
        self._sought = [node for node in parts.nodes if node in self.unknown]
        self._whole = structure
        if lost := self.cut_off({}):
            raise no_path(lost)
        self.outputs: dict[str, Output] = {}
        #: Those outputs that are conductances, and so follow from the links alone.
        self._conductances: dict[str, Term] = {}
        self._choose([*self.unknown, *structure.powers] if outputs is None else outputs)
        self._start = circuit_of(structure)
        self._plain = self._start.copy()
        self._plain.reduce(self._sought)
        self._inputs = self._sought_inputs(self._plain)
        self._ungrouped: dict[Term, Term] = {}

    def cut_off(self, values: Mapping[str, float]) -> list[str]:
        """Return the sought nodes that no given temperature reaches, where links may be 0 by these ``values``."""
        structure, parts = self._whole, assemble(self._whole)
        numbers = {Symbol(name): sympy.Float(value) for name, value in values.items()}
        entries = parts.M | parts.G
        paths = [ends for ends, entry in entries.items() if not numbers or not entry.xreplace(numbers).is_zero]
        anchors = [*structure.boundaries, *set(parts.nodes) - set(self._sought)]
        lost = adrift(self._sought, paths, anchors)
        # A source that depends on its node's temperature may hold that node by itself.
        felt = names_in(source.power for source in structure.supplies)
        return [] if any(node in felt for node in lost) else lost

    @cached_property
    def for_numbers(self) -> dict[str, Term]:
        """Each unknown and output, in a form that is safe to evaluate."""
        solved = BackSubstitution(self._plain, self._inputs).means()
        return solved.known | {name: self._reading(each, solved) for name, each in self.outputs.items()}

    @cached_property
    def for_reading(self) -> Solution:
        """The solution with the fewest symbols and names."""
        whole = self._orders()
        solutions = [self._solution(each, self._sought_inputs(each)) for each in whole]
        for kept in self._ways_to_inputs():
            for circuit in self._reductions([node for node in self._sought if node not in kept]) if kept else whole:
                circuit.join_parallels(*circuit.rows)
                solved = BackSubstitution(circuit).walked(self._left(circuit), self._structure.units)
                solutions += [] if solved is None else [self._solution(circuit, solved)]
        return min(solutions, key=self._cost)

    def reported(self, solution: Solution) -> list[Term]:
        """Return the outputs of a solution, in the order in which they are found."""
        return [term for name, term in solution.terms.items() if name in self.outputs]

    def in_full(self, name: str) -> Term:
        """Return an output in the network's own symbols, as short as it can be made."""
        term = self.for_reading.terms[name]
        twin = term.parts[0].head.stem if term.parts[0].kind == GROUP and term.parts[0].head.role else None
        if twin in self.outputs:
            return self.in_full(twin)
        best = self._opened(term)
        if best.size > len(atoms_in(best)) + 1 and len(self._sought) <= _MOST_FOR_OWN_ORDER:
            ways = [best, *map(self._opened, [*self._seen_from(name), self.for_numbers[name]])]
            ways = [way for each in ways for way in (each, self._by_inputs(each))]
            best = min(ways, key=lambda way: way.size + 4 * self._cancellations(way))
        return best

    def matrix(self) -> TermMatrix:
        """Return the coefficient of each given name in each unknown. Sources that are plain numbers add a column."""
        columns, slopes = self.given + [ONE] * (ONE in assemble(self._structure).inputs), Slopes(self.given)
        return [
            [form.get(j, ZERO) for j in columns] for form in (slopes(self.for_numbers[name]) for name in self.unknown)
        ]

    def tidied(self, term: Term) -> Term:
        """Return a term in lowest terms."""
        return factored(self._opened(term))

    def _choose(self, outputs: Names) -> None:
        structure = self._structure
        listed = several(outputs) if isinstance(outputs, Iterable) else [outputs]
        if not listed:
            raise ModelError("The list of outputs is empty. Name a node or a link, or leave it out.")
        for name in listed:
            between = structure.between(name)
            if between is not None and between.kind == "conductance" and between.end is not None:
                self._conductances[between.name] = conductance_between(self._whole, between.start, between.end)
                output = Output(between.name, "W/K", Symbol(between.name))
            else:
                output = structure.output(name)
            self.outputs[output.name] = output

    def _orders(self) -> list[Circuit]:
        """Return the circuit without its sought nodes, in each order of steps that is worth a try."""
        return self._reductions(self._sought)

    def _cost(self, solution: Solution) -> float:
        """Return how hard a solution is to read. One that arrives at a heated mass first may be a little longer."""
        first = next(iter(solution.terms), "")
        is_of_interest = (
            first in self._sought and self._start.rows[first].source and self._structure.capacities[first] != 0
        )
        return Plan(self.reported(solution)).cost * (0.85 if is_of_interest else 1)

    def _ways_to_inputs(self) -> Iterator[frozenset[str]]:
        """Yield sought nodes to keep: none, those where a sought input acts, and then also those on the way to them."""
        rows, here = self._start.rows, BackSubstitution(self._start)
        # A controller's integral does not feel itself. It holds another node, and is sought like an input.
        integrals = [node for node in self._sought if not total(rows[node].pulls().values())]
        slopes = Slopes([name for name in self.unknown if name not in self._sought] + integrals)
        paths = {node: [node] for node in rows if node in self.given or node in integrals}
        if not paths or len(rows) > _MOST_FOR_OWN_ORDER:
            return
        for node in (queue := list(paths)):
            new = {j: [*paths[node], j] for j in rows[node].pulls() if j in rows and j not in paths}
            paths |= new
            queue.extend(new)
        ends = [node for node in paths if slopes(here.gains(rows[node])).keys() - {ONE}]
        ways: tuple[list[str], ...] = ([], ends, [node for end in ends for node in paths[end]])
        yield from dict.fromkeys(frozenset([*way, *integrals]).intersection(self._sought) for way in ways)

    def _reductions(self, nodes: Sequence[str]) -> list[Circuit]:
        """Return the circuits that the most promising orders of steps lead to (a beam search)."""
        circuit = self._start.copy()
        beam, done = [(circuit, circuit.plain_steps(nodes, chains=True))], []
        width = min(_WIDEST, _EFFORT // max(len(beam[0][1]), 1) ** 2)
        if width < 2:
            circuit.reduce(beam[0][1], chains=True)
            return [circuit]
        while beam:
            grown: dict[object, tuple[Circuit, list[str]]] = {}
            for circuit, pending in beam:
                options = list(self._next_steps(circuit, pending))
                done += [] if options else [circuit]
                for each, left in options:
                    taken = frozenset((step.kind, step.nodes, frozenset(step.ends)) for step in each.steps)
                    grown.setdefault(taken, (each, left))
            beam = sorted(grown.values(), key=lambda each: each[0].cost + 4 * len(each[1]))[:width]
        # Going back through a dense circuit takes long, so fewer of those are tried.
        return sorted(done, key=lambda each: each.cost)[: 1 + 2 * _EFFORT // max(done[0].work, 1)]

    def _next_steps(self, circuit: Circuit, pending: list[str]) -> Iterator[tuple[Circuit, list[str]]]:
        for node in circuit.choices(pending, 5):
            neighbours = circuit.rows[node].neighbours
            boundaries = [j for j in neighbours if j not in circuit.rows and j != GROUND]
            # Temperatures join a source that is there. They never make one up.
            may_refer = circuit.rows[node].source and 1 < len(boundaries) < len(neighbours)
            for reference in [None, *(boundaries[:3] if may_refer else ())]:
                twin = circuit.copy()
                if reference is not None:
                    twin.refer(node, reference)
                twin.take_out(node)
                yield twin, twin.plain_steps([each for each in pending if each != node], chains=True)

    def _left(self, circuit: Circuit) -> list[str]:
        """Return the unknowns that no step has taken out."""
        return [name for name in self.unknown if name in circuit.rows or name not in self._sought]

    def _sought_inputs(self, circuit: Circuit) -> dict[str, Term]:
        solved = sought_inputs(circuit, self._left(circuit), self._structure.units)
        if solved is None:
            raise ill_posed(self.given, self.unknown)
        return solved

    def _solution(self, circuit: Circuit, remaining: dict[str, Term]) -> Solution:
        solved = BackSubstitution(circuit, remaining).shortest()
        terms = dict(solved.known)
        for name, output in self.outputs.items():
            if name not in terms:
                terms[name] = group(self._reading(output, solved, True), Label(name, output.unit, role=UNKNOWN))
        return Solution(circuit, terms)

    def _reading(self, output: Output, solved: BackSubstitution, shortest: bool = False) -> Term:
        """Return an output. If it is to be the ``shortest``, a temperature in it may give way to its own formula."""
        if output.name in self._conductances:
            return bare(self._conductances[output.name])
        rule = {temperature(name): solved[name] for name in names_in([output.expr]) if name in solved.known}
        reading = term_of(output.expr)
        ways = [rule, *(rule | {key: term.parts[0]} for key, term in rule.items() if shortest)]
        return min((substituted(reading, way) for way in ways), key=lambda way: way.size)

    def _opened(self, term: Term) -> Term:
        return ungrouped(within_limit(term), self._ungrouped)

    def _seen_from(self, name: str) -> Iterator[Term]:
        """Yield an output with its own nodes taken out last, so that the rest is joined in series and in parallel."""
        own = [node for node in names_in([self.outputs[name].expr]) if node in self._sought]
        others = [node for node in self._sought if node not in own]
        # Or they go right after the plain steps, and are then a share of what their neighbours have.
        for first_steps in (Circuit.reduce, Circuit.plain_steps) if own else ():
            circuit = self._start.copy()
            rest = first_steps(circuit, others, chains=True)
            circuit.reduce([*circuit.reduce(own), *rest], chains=True)
            solved = BackSubstitution(circuit, self._sought_inputs(circuit)).shortest(own, own_balances=True)
            yield self._reading(self.outputs[name], solved, True)

    def _cancellations(self, term: Term) -> int:
        """Return how many terms are subtracted, temperatures aside. They hide what grows with what."""

        def count(each: Term, inner: list[int]) -> int:
            minus = (part for part in each.parts if each.kind == SUM and is_negative(part))
            return sum(inner) + sum(
                part.size > 1 or str((-part).head) not in self._structure.variables for part in minus
            )

        return folded(term, count, {})

    def _by_inputs(self, term: Term) -> Term:
        """Return a term as a reference plus a coefficient times each difference and each power."""
        form = Slopes(self.given)(term)
        points = [name for name in form if name in self._structure.temperatures]
        weight = total(form[name] for name in points)
        if not points or (weight and not weight.equals(UNITY)):
            return total(factored(slope) * temperature(name) for name, slope in form.items())
        first = min(points, key=lambda name: (name in self._structure.nodes, -form[name].size))
        drives = {name: temperature(name) - (temperature(first) if name in points else ZERO) for name in form}
        rises = (factored(form[name]) * drive for name, drive in drives.items() if drive)
        return total([weight * temperature(first), *rises])
