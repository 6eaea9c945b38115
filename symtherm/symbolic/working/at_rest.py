"""The working of some outputs at rest: join the links, find the heat, and go back only as far as was asked.

Along links in series one heat flow q = ΔT / R passes, and the temperature drops by q times each resistance.
"""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from itertools import pairwise

from symtherm.model import ONE, Output, Structure
from symtherm.quantities import several
from symtherm.quantities.types import Names
from symtherm.symbolic.algebra import (
    GROUP,
    UNKNOWN,
    ZERO,
    Label,
    Slopes,
    Term,
    folded,
    group,
    positive_differences,
    rebuilt,
    term_of,
    total,
)
from symtherm.symbolic.circuit import (
    BackSubstitution,
    Circuit,
    Solution,
    StationaryProblem,
    Step,
    bare,
    conductance_between,
)
from symtherm.symbolic.working.named_elements import named_elements
from symtherm.symbolic.working.steps import cost_of

Number = Callable[[Term], complex]
#: The sign of each term that was looked at, and the outputs that this led to.
_Working = tuple[dict[Term, int], dict[str, Term]]
_KEPT_WORKINGS = 8
#: Going back through a circuit takes long, so only so many orders of steps are tried to the end.
_MOST_ORDERS = 4
#: A reduction that makes more terms than this is long in any order.
_DENSE = 200
#: From this many on, the resistances before a node are added up in a line of their own.
_MANY_RESISTANCES = 3


def terms_at_rest(structure: Structure, given: Names | None, outputs: Names, number: Number) -> dict[str, Term]:
    """Return each output of a linear network as a group. ``number`` gives a term's value, or a typical one."""
    named = named_elements(structure)
    value_of = named.estimator(number)
    # Values decide only which way round a difference is written. While their signs stay, so does the working.
    earlier = _workings(structure, None if given is None else tuple(several(given)), tuple(several(outputs)))
    for signs, terms in earlier:
        if all(_sign(value_of(term)) == sign for term, sign in signs.items()):
            return dict(terms)

    signs = {}
    problem = _Question(
        named.structure, named.all_given(given), outputs, lambda term: signs.setdefault(term, _sign(value_of(term)))
    )
    solution = problem.for_reading
    terms = {name: named.with_formulas(term) for name, term in solution.terms.items() if name in problem.outputs}
    sought = {name for name in problem.unknown if name not in structure.temperatures}
    terms = _with_given_sources(terms, sought) if sought else terms
    earlier.append((signs, terms))
    return dict(terms)


@lru_cache(maxsize=64)
def _workings(structure: Structure, given: tuple | None, outputs: tuple) -> deque[_Working]:
    """Return the place where the last workings of one question are kept."""
    return deque(maxlen=_KEPT_WORKINGS)


def _sign(value: complex) -> int:
    return -1 if value.real < 0 else 1


def _with_given_sources(terms: dict[str, Term], sought: Collection[str]) -> dict[str, Term]:
    """Return terms in which a sum of sources that leaves out the sought ones no longer counts as all of them."""

    def is_solved(term: Term, inner: list[bool]) -> bool:
        return any(inner) or (term.kind == GROUP and term.head.stem in sought)

    def relabelled(term: Term, parts: list[Term]) -> Term:
        if term.kind == GROUP and term.head.meaning == "source" and not folded(term, is_solved, holding):
            return group(parts[0], term.head._replace(meaning="given source"))
        return rebuilt(term, parts)

    holding: dict[Term, bool] = {}
    done: dict[Term, Term] = {}
    return {name: folded(term, relabelled, done) for name, term in terms.items()}


def label_of(structure: Structure, name: str, unit: str) -> Label:
    """Return an output's label, which says what it means if it is a heat flow or a conductance."""
    if name in structure.link_names:
        link = structure.links[structure.link_names.index(name)]
        return Label(name, unit, "link heat", (link.start, link.end), UNKNOWN)
    between = structure.between(name)
    if between is None:
        return Label(name, unit, role=UNKNOWN)
    if between.end is None:
        return Label(name, unit, "heat leaving", (between.start,), UNKNOWN)
    meaning = {"conductance": "all conductance", "air": "air heat", "": "link heat"}.get(between.kind)
    meaning = "all heat" if structure.is_total(between) or meaning is None else meaning
    return Label(name, unit, meaning, (between.start, between.end), UNKNOWN)


class _GoingBack(BackSubstitution):
    """Goes back through a series by its heat flow. It keeps those ``flows`` by their values."""

    def __init__(self, circuit: Circuit, solved: Mapping[str, Term], asked: Collection[str], number: Number) -> None:
        super().__init__(circuit, solved)
        self._asked = asked
        self._number = number
        self.flows: dict[int, Term] = {}

    def _is_chain(self, step: Step) -> bool:
        return step.kind == "series" and not step.rows[step.nodes[0]].source

    def _along_chain(self, step: Step) -> None:
        points = [step.ends[0], *step.nodes, step.ends[1]]
        first, last = self[points[0]], self[points[-1]]
        if self._number(first - last).real < 0:
            points.reverse()
        label = Label("q", "W", "flow via", (points[0], points[-1], points[1]))
        q = group((self[points[0]] - self[points[-1]]) / step.whole, label)
        self.flows[q.value] = q
        resistances = [self._resistance(step, *ends) for ends in pairwise(points)]
        # Each node follows from the nearest point that is written down anyway.
        start = 0
        for place, node in enumerate(points[1:-1], 1):
            before, after = resistances[start:place], resistances[place:]
            if len(after) < len(before):
                formula = self[points[-1]] + q * self._added(after, points[place:])
            else:
                formula = self[points[start]] - q * self._added(before, points[start : place + 1])
            self._settle(node, formula, meaning="drop")
            start = place if node in self._asked else start

    def _settle(self, node: str, formula: Term, unit: str = "°C", meaning: str = "") -> None:
        super()._settle(node, positive_differences(formula, self._number), unit, meaning)

    @staticmethod
    def _resistance(step: Step, a: str, b: str) -> Term:
        node, other = (a, b) if a in step.nodes else (b, a)
        return step.rows[node].pulls()[other] ** -1

    @staticmethod
    def _added(resistances: list[Term], points: list[str]) -> Term:
        if len(resistances) < _MANY_RESISTANCES:
            return total(resistances)
        return group(total(resistances), Label("R", "K/W", "series via", (points[0], points[-1], points[1])))


class _Question(StationaryProblem):
    """A stationary problem whose solution holds its outputs and what they need, and is judged as a working."""

    def __init__(self, structure: Structure, given: Names | None, outputs: Names, number: Number) -> None:
        super().__init__(structure, given, outputs)
        self._number = number
        self._slopes = Slopes(structure.temperatures)

    def _orders(self) -> list[Circuit]:
        """Also keep the nodes that were asked for until last, so that all else is joined around them."""
        orders = super()._orders()[:_MOST_ORDERS]
        if orders[0].work > _DENSE:
            return orders[:1]
        asked = [node for node in self._sought if node in self.outputs]
        others = [node for node in self._sought if node not in asked]
        for circuit in self._reductions(others)[:2] if asked and others else ():
            circuit.reduce([node for node in self._sought if node in circuit.rows], chains=True)
            orders.append(circuit)
        return orders

    def _cost(self, solution: Solution) -> float:
        return cost_of(self.reported(solution))

    def _solution(self, circuit: Circuit, remaining: dict[str, Term]) -> Solution:
        solved = _GoingBack(circuit, remaining, self.outputs, self._number)
        solved.shortest()
        temperatures = {name: term for name, term in solved.known.items() if name in self.outputs}
        others: dict[str, Term] = {}
        # A conductance comes before the heat that it passes, and the heat before the temperatures that it gives.
        for output in sorted(self.outputs.values(), key=lambda each: each.name not in self._conductances):
            if output.name not in temperatures:
                label = label_of(self._structure, output.name, output.unit)
                ways = [group(way, label) for way in self._ways(output, solved)]
                others[output.name] = min(
                    ways, key=lambda way: cost_of([*others.values(), way, *temperatures.values()])
                )
        return Solution(circuit, others | temperatures)

    def _ways(self, output: Output, solved: _GoingBack) -> list[Term]:
        """Return the formulas that there are for an output."""
        plain = self._reading(output, solved)
        if output.unit != "W":
            return [plain]
        between = self._structure.between(output.name)
        if plain.size > 1 and between is not None and between.end is not None and self._structure.is_total(between):
            H = conductance_between(self._structure, between.start, between.end)
            whole = H * (solved[between.start] - solved[between.end])
            # They differ where a link has an offset.
            if whole.equals(plain):
                return [positive_differences(whole, self._number)]
        ways = [bare(self._by_paths(output, solved)), plain]
        return [positive_differences(way, self._number) for way in ways if way.equals(plain)]

    def _by_paths(self, output: Output, solved: _GoingBack) -> Term:
        """Return heat that leaves one point as a sum over its neighbours, each by its series if it lies in one."""
        form = {name: slope for name, slope in self._slopes(term_of(output.expr)).items() if name != ONE}
        between = self._structure.between(output.name)
        hub = between.start if between is not None and between.start in form else next(iter(form), "")
        heat = ZERO
        for point, slope in form.items():
            part = slope * (solved[point] - solved[hub])
            if (-part).value in solved.flows:
                part = -solved.flows[(-part).value]
            heat += solved.flows.get(part.value, part)
        return heat
