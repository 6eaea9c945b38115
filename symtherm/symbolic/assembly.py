"""The heat balance of a network, assembled once and sparsely. Every formula and number starts here.

C dT/dt = -(K L Kᵀ + Ċ (E - S)) T + Q        (Strelow)
        = -M T + G u                          (the nodes' rows, with the inputs u apart)
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import sympy

from symtherm.model import ONE, Structure, closed_loop, names_in
from symtherm.quantities import ModelError, Symbol, listing

#: The non-zero entries of a matrix, by the names of their row and column.
Entries = dict[tuple[str, str], sympy.Expr]
_Terms = Iterable[tuple[str, str, sympy.Expr]]


@dataclass(frozen=True, eq=False)
class Assembly:
    """The non-zero entries of a network's matrices."""

    nodes: tuple[str, ...]
    #: The network's inputs, and last ``ONE`` if a source has a constant part.
    inputs: tuple[str, ...]
    #: The capacity of each node, in J/K.
    C: dict[str, sympy.Expr]
    #: K L Kᵀ over nodes and boundaries, in W/K.
    M_kd: Entries
    #: Ċ (E - S) over nodes and boundaries, in W/K. The rows of boundaries are empty.
    M_kv: Entries
    #: Nodes by nodes, in W/K: M T is the heat that leaves each node.
    M: Entries
    #: Nodes by inputs: G u is the heat that the inputs bring to each node.
    G: Entries
    #: The rates ṁc into and out of each node where only the values can tell that they are equal.
    open_air: dict[str, tuple[sympy.Expr, sympy.Expr]]


@lru_cache(maxsize=64)
def assemble(structure: Structure) -> Assembly:
    """Return the matrices of a network that ``linear`` has passed, refusing one that loses air."""
    if twice := [link.name for link in structure.links if link.name in structure.units]:
        raise ModelError(f"{listing(twice)} names both a link's heat flow and a symbol. Rename one of them.")
    M_kd, M_kv = _summed(conduction(structure)), _summed(advection(structure))
    leaving = [(*place, entry) for matrix in (M_kd, M_kv) for place, entry in matrix.items()]
    leaving += [(node, column, -entry) for node, column, entry in supply(structure)]
    nodes = structure.capacities
    M = _summed((i, j, entry) for i, j, entry in leaving if i in nodes and j in nodes)
    G = _summed((i, j, -entry) for i, j, entry in leaving if i in nodes and j not in nodes)
    reported = [power for _, power in structure.signals] + [link.offset for link in structure.links if link.offset]
    has_constant = any(column == ONE for _, column in G) or any(ONE in slopes(each, structure) for each in reported)
    constant = (ONE,) if has_constant else ()
    return Assembly(structure.nodes, structure.inputs + constant, nodes, M_kd, M_kv, M, G, open_air(structure))


def conduction(structure: Structure) -> _Terms:
    """Yield the terms of M_kd = K L Kᵀ: each link adds L on the diagonal and -L between its ends."""
    for link in structure.links:
        i, j, L = link.start, link.end, link.conductance
        yield from ((i, i, L), (j, j, L), (i, j, -L), (j, i, -L))


def advection(structure: Structure) -> _Terms:
    """Yield the terms of M_kv = Ċ (E - S): air enters at the temperature upstream and leaves at the node's."""
    for flow in structure.flows:
        for upstream, node in pairwise(flow.path):
            if node in structure.capacities:
                yield from ((node, node, flow.rate), (node, upstream, -flow.rate))


def supply(structure: Structure) -> _Terms:
    """Yield the terms of Q: each source's coefficient for each input or temperature, and its constant part."""
    for source in structure.supplies:
        yield from ((source.node, name, slope) for name, slope in slopes(source.power, structure).items())


def slopes(expr: sympy.Expr, structure: Structure) -> dict[str, sympy.Expr]:
    """Return the coefficient of each temperature and input in a linear expression; its rest is that of ``ONE``."""
    if expr.is_Symbol and expr.name in structure.variables:
        return {expr.name: sympy.S.One}
    linear = [Symbol(name) for name in names_in([expr]) if name in structure.variables]
    found = {symbol.name: expr.diff(symbol) for symbol in linear}
    found[ONE] = expr.xreplace(dict.fromkeys(linear, sympy.S.Zero))
    return {name: slope for name, slope in found.items() if slope != 0}


@lru_cache(maxsize=64)
def nonlinearity(structure: Structure) -> str | None:
    """Return what makes the heat balance nonlinear, or None."""
    for slot in structure.coefficients:
        if found := [name for name in names_in([slot.expr]) if name in structure.variables]:
            if slot.unit == "J/K":
                raise ModelError(f"{slot.what} depends on {listing(found)}, but a capacity must be constant.")
            return f"{slot.what} depends on {listing(found)}"
    for source in structure.supplies:
        linear = [Symbol(name) for name in names_in([source.power]) if name in structure.variables]
        if found := [symbol.name for symbol in linear if source.power.diff(symbol).has(*linear)]:
            return f"{source.slot.what} is not linear in {listing(found)}"
    return None


def is_linear(structure: Structure) -> bool:
    """Tell whether a network has closed forms and a ``system``."""
    if structure.rules or not all(each.is_linear for each in structure.controllers):
        return False
    return not nonlinearity(closed_loop(structure))


def linear(structure: Structure) -> Structure:
    """Return a network with its controllers written out, refusing one that is not linear."""
    closed = closed_loop(structure)
    if cause := nonlinearity(closed):
        raise ModelError(f"{cause}, so there is no closed form. Use simulate or operating_point, or linearize it.")
    return closed


def open_air(structure: Structure) -> dict[str, tuple[sympy.Expr, sympy.Expr]]:
    """Refuse air that is lost or made in a node, and return the nodes where that depends on the values."""
    entering: dict[str, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    leaving = entering.copy()
    for flow in structure.flows:
        for upstream, downstream in pairwise(flow.path):
            leaving[upstream] += flow.rate
            entering[downstream] += flow.rate
    undecided = {}
    for node in structure.nodes:
        excess = entering[node] - leaving[node]
        if excess == 0 or (excess := sympy.expand_mul(excess)) == 0:
            continue
        if len({term.could_extract_minus_sign() for term in sympy.Add.make_args(excess)}) == 1:
            raise unbalanced_air(node, entering[node], leaving[node])
        undecided[node] = (entering[node], leaving[node])
    return undecided


def unbalanced_air(node: str, entering: object, leaving: object) -> ModelError:
    """Return the error for a node whose air flows do not add up."""
    if leaving == 0:
        return ModelError(f"Air enters '{node}' and never leaves. Continue its path to a boundary, or close the loop.")
    if entering == 0:
        return ModelError(f"Air leaves '{node}' but none enters. Start its path at a boundary, or close the loop.")
    return ModelError(f"Air enters '{node}' at the rate {entering} but leaves at {leaving}. Make the two equal.")


def _summed(terms: _Terms) -> Entries:
    gathered = defaultdict(list)
    for row, column, term in terms:
        gathered[row, column].append(term)
    sums = ((place, sympy.Add(*parts)) for place, parts in gathered.items())
    return {place: entry for place, entry in sums if entry != 0}
