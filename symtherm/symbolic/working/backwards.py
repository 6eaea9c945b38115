"""The equations that say "this output at rest meets its target", written in the ways that a person would try.

All are the same condition. Which of them gives the shortest formula depends on where the unknown stands.
The ways that are easier to follow come first.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy

from symtherm.model import ONE, Structure
from symtherm.quantities import ModelError, Symbol, fresh
from symtherm.symbolic.algebra import (
    KEPT,
    ZERO,
    Label,
    Slopes,
    Term,
    atoms_in,
    constant,
    group,
    positive_differences,
    term_of,
    total,
)
from symtherm.symbolic.assembly import advection, conduction
from symtherm.symbolic.circuit import StationaryProblem, circuit_of, temperature
from symtherm.symbolic.working.at_rest import terms_at_rest
from symtherm.symbolic.working.named_elements import named_elements

#: A term that holds the unknown, and the value that it must have.
Condition = tuple[Term, Term]
#: A known heat of fewer symbols is not worth a line.
_SHORTEST_HEAT = 3


def equations_for(
    structure: Structure, unknown: str, output: str, working: Term, number: Callable[[Term], complex]
) -> Iterator[Condition]:
    """Yield conditions on the unknown in a linear network. The output's own symbol stands for its target.

    ``working`` is the output's own, which is one of them when it is read backwards.
    """
    ways = (
        _by_given_node(structure, unknown, output, number),
        _by_balance(structure, unknown, output, number),
        [(working.parts[0], temperature(output))],
        _by_heat_in_link(structure, unknown, output),
    )
    for way in ways:
        # A way may have no single solution, or be too large.
        with suppress(ModelError, ZeroDivisionError):
            yield from way


def balance_of_only_node(structure: Structure, unknown: str, number: Callable[[Term], complex]) -> Condition:
    """Return the balance of a network's only node, which need not be linear: its temperature is the target."""
    named = named_elements(structure)
    (node,) = structure.nodes
    entries = (*conduction(named.structure), *advection(named.structure))
    pulls = [(other, -w) for own, other, w in entries if own == node != other]
    flows = [term_of(w) * (temperature(other) - temperature(node)) for other, w in pulls]
    flows += [term_of(source.power) for source in named.structure.supplies]
    return _balance(node, [named.with_formulas(flow) for flow in flows], unknown, number)


def _balance(node: str, gains: list[Term], unknown: str, number: Callable[[Term], complex]) -> Condition:
    """Return: the heat that depends on the unknown must make up for the heat that is known."""
    sought = [gain for gain in gains if temperature(unknown) in atoms_in(gain)]
    known = total(gain for gain in gains if gain not in sought)
    if known.size < _SHORTEST_HEAT:
        return total(sought), -known
    sign = constant(-1 if number(known).real < 0 else 1)
    heat = group(positive_differences(sign * known, number), Label("q", "W", "known heat", (node,), KEPT))
    return total(sought), -sign * heat


def _by_given_node(
    structure: Structure, unknown: str, output: str, number: Callable[[Term], complex]
) -> Iterator[Condition]:
    """An input is sought as in any stationary problem, with the node given in its place."""
    if unknown in structure.inputs and output in structure.nodes:
        given = [output if name == unknown else name for name in structure.inputs]
        yield temperature(unknown), terms_at_rest(structure, given, [unknown], number)[unknown].parts[0]


def _by_balance(
    structure: Structure, unknown: str, output: str, number: Callable[[Term], complex]
) -> Iterator[Condition]:
    """With its temperature known, the node's heat balance is the condition. All other nodes are taken out."""
    if output in structure.nodes:
        named = named_elements(structure)
        circuit = circuit_of(named.structure).copy()
        if not circuit.reduce([node for node in structure.nodes if node != output], chains=True):
            circuit.join_parallels(output)
            row = circuit.rows[output]
            flows = [w * (temperature(other) - temperature(output)) for other, w in row.pulls().items()]
            yield _balance(output, [named.with_formulas(gain) for gain in (row.source, *flows)], unknown, number)


def _by_heat_in_link(structure: Structure, unknown: str, output: str) -> Iterator[Condition]:
    """Any one link can be found from the heat q that it must pass, and the difference ΔT that is then left across it.

    With a source q in its place, the output and ΔT are linear in q (Middlebrook's extra element).
    """
    named = named_elements(structure)
    places = [k for k, link in enumerate(structure.links) if link.value.has(Symbol(unknown))]
    if len(places) != 1 or sum(slot.expr.has(Symbol(unknown)) for slot in structure.slots) != 1:
        return
    links = list(named.structure.links)
    link = links[places[0]]
    q = fresh("q", {*named.structure.units, *structure.link_names})
    links[places[0]] = link._replace(value=sympy.S.Zero, is_resistance=False, offset=link.offset + q)
    opened = replace(named.structure, links=tuple(links), preferred=(q.name, *named.structure.inputs))
    problem = StationaryProblem(opened, None, [output])
    known = problem.for_numbers
    y = Slopes([q.name])(known[output])
    if q.name not in y:
        return
    needed = group((temperature(output) - y.get(ONE, ZERO)) / y[q.name], Label("q", "W", "needed heat", link[:2]))
    ends = [known.get(point, temperature(point)) for point in (link.start, link.end)]
    across = Slopes([q.name])(ends[0] - ends[1])
    difference = across.get(ONE, ZERO) + across.get(q.name, ZERO) * needed
    value = difference / needed if link.is_resistance else needed / difference
    yield named.with_formulas(term_of(link.value)), named.with_formulas(value)
