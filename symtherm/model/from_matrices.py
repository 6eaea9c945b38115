"""The elements of a thermal circuit, from its matrices: e = b - A θ, q = G e, C dθ/dt = Aᵀq + f."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy

from symtherm.model.elements import Link, Node, Source
from symtherm.quantities import ModelError, quantity
from symtherm.quantities.types import Quantity

#: The boundary at 0 °C that a branch with one end and no temperature source leads to.
REFERENCE = "T_ref"


#: A list, a list of lists, or a matrix of numpy, sympy or pandas.
Table = Any


class CircuitParts(NamedTuple):
    """The elements of a circuit, and the values of those boundaries that it gives as numbers."""

    points: list[Node]
    links: list[Link]
    sources: list[Source]
    temperatures: dict[str, Quantity]


def read_circuit(A: Table, G: Table, C: Table, b: Table, f: Table, names: Sequence[str] | None) -> CircuitParts:
    """Return the elements of a circuit. Tables from pandas lend it their labels."""
    branches = None
    if hasattr(A, "columns") and all(isinstance(label, str) for label in (*A.columns, *A.index)):
        names, branches = names or list(A.columns), list(A.index)
    incidence = np.array(A, dtype=object)
    if incidence.ndim != 2:
        raise ModelError("A must be a matrix, with a row for each branch and a column for each node.")
    count, size = incidence.shape
    nodes = [f"θ{i}" for i in range(size)] if names is None else list(names)
    if len(nodes) != size:
        raise ModelError(f"A has {size} columns, but there are {len(nodes)} names.")
    circuit = CircuitParts(list(map(Node, nodes, _diagonal(C, size, "C"))), [], [], {})
    for k, (conductance, source) in enumerate(zip(_diagonal(G, count, "G"), _diagonal(b, count, "b"), strict=True)):
        _add_branch(circuit, branches[k] if branches else f"q{k}", incidence[k], nodes, conductance, source)
    for name, power in zip(nodes, _diagonal(f, size, "f"), strict=True):
        if quantity(power, "W", f"The source f at '{name}'") != 0:
            circuit.sources.append(Source(name, power))
    return circuit


def _add_branch(
    circuit: CircuitParts, name: str, row: Table, nodes: list[str], conductance: Quantity, source: Quantity
) -> None:
    signs = [quantity(_cell(entry), "", f"An entry of A in branch '{name}'") for entry in row]
    starts, ends = ([node for node, sign in zip(nodes, signs, strict=True) if sign == side] for side in (-1, 1))
    if len(starts) > 1 or len(ends) > 1 or not 0 < len(starts + ends) == len(signs) - signs.count(0):
        raise ModelError(f"The row of A for branch '{name}' must hold a -1, a 1 or one of each, and else zeros.")
    G = quantity(conductance, "W/K", f"The conductance G of branch '{name}'")
    b = quantity(source, "°C", f"The source b of branch '{name}'")
    if starts and ends:
        circuit.links.append(Link(starts[0], ends[0], conductance, name=name, offset=G * b))
        return
    outer = b if ends else -b
    named = outer.is_Symbol and outer.name not in nodes
    boundary = outer.name if named else f"T_{name}" if outer.is_number and outer != 0 else REFERENCE
    if Node(boundary, None) not in circuit.points:
        circuit.points.append(Node(boundary, None))
    offset = sympy.S.Zero if named or outer.is_number else G * b
    start, end = (starts or [boundary])[0], (ends or [boundary])[0]
    circuit.links.append(Link(start, end, conductance, name=name, offset=offset))
    if not named:
        circuit.temperatures[boundary] = outer if outer.is_number else 0


def _diagonal(given: Table, size: int, what: str) -> list[Quantity]:
    """Return the entries of a vector or of a diagonal matrix."""
    array = np.array([0] * size if given is None else given, dtype=object)
    if array.shape == (size, size):
        if any(_cell(entry) != 0 for entry in array[~np.eye(size, dtype=bool)]):
            raise ModelError(f"{what} must be diagonal.")
        array = array.diagonal()
    if array.size != size:
        raise ModelError(f"{what} has {array.size} entries, but A asks for {size}.")
    return [_cell(entry) for entry in array.ravel()]


def _cell(entry: Quantity | None) -> Quantity:
    return 0 if entry is None or entry == "" or entry != entry else entry
