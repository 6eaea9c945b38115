"""A network's matrices, in the notations of Strelow, Ghiaus and van der Linden."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from types import SimpleNamespace

import sympy
from sympy import ImmutableSparseMatrix as Matrix

from symtherm.model import Network, Source, Structure, symbol
from symtherm.quantities import NumberTable, Symbol, matrix_table, shown_as_tables
from symtherm.quantities.types import Quantity, Series, Values
from symtherm.symbolic.algebra import Equation, Namer, Shorthand, too_large
from symtherm.symbolic.assembly import Entries, assemble
from symtherm.symbolic.results.base import Result, prepared

MAX_POINTS = 400


def matrix(entries: Entries, rows: Sequence[str], columns: Sequence[str]) -> Matrix:
    """Return the part of a sparse matrix that lies in the named rows and columns."""
    i, j = ({name: k for k, name in enumerate(names)} for names in (rows, columns))
    return Matrix(len(i), len(j), {(i[a], j[b]): entry for (a, b), entry in entries.items() if a in i and b in j})


def column(entries: Sequence[sympy.Expr]) -> Matrix:
    """Return a column vector."""
    return Matrix(len(entries), 1, list(entries))


def diagonal(entries: Sequence[sympy.Expr]) -> Matrix:
    """Return a diagonal matrix."""
    return Matrix(len(entries), len(entries), {(k, k): entry for k, entry in enumerate(entries)})


@shown_as_tables
class MatrixNumbers(SimpleNamespace):
    """Matrices as arrays in SI, under their letters."""

    def _tables(self) -> list[NumberTable]:
        return [matrix_table(name, array) for name, array in vars(self).items() if array.size]


class Notation(Result):
    """Matrices as attributes, under the letters of one paper."""

    def __init__(self, net: Network, structure: Structure, parts: Mapping[str, Matrix]) -> None:
        super().__init__(net, structure, Shorthand())
        self._parts = dict(parts)
        vars(self).update(parts)

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> SimpleNamespace:
        """Return the same attributes as arrays. A vector of temperatures or powers that lack a value is left out."""
        numbers = self._values({**(values or {}), **named})
        lacking = {Symbol(name) for name in self._structure.variables if name not in numbers}
        parts = {key: part for key, part in self._parts.items() if not part.free_symbols & lacking}
        return MatrixNumbers(**dict(zip(parts, self._numbers(list(parts.values()), numbers), strict=True)))

    def _written(self, namer: Namer) -> list[Equation]:
        return [Equation(Symbol(key), part) for key, part in self._parts.items()]


class Matrices(Notation):
    """Strelow's matrices in C dT/dt = -(M_kd + M_kv) T + Q, with a row for each name in ``nodes``.

    K is the incidence (-1 where a link leaves, +1 where it enters) and L holds the conductances, so that
    M_kd = K L Kᵀ. Cdot holds the air that enters each node and S each inflow's share: M_kv = Ċ (E - S).
    C holds the capacities, infinite at a boundary.
    """

    K: Matrix
    L: Matrix
    Cdot: Matrix
    S: Matrix
    C: Matrix
    M_kd: Matrix
    M_kv: Matrix
    T: Matrix
    Q: Matrix

    def __init__(self, net: Network, structure: Structure) -> None:
        if len(structure.points) > MAX_POINTS:
            raise too_large(f"With more than {MAX_POINTS} nodes, a symbolic matrix")
        parts = assemble(structure)
        self.nodes = points = [point.name for point in structure.points]
        self.links = list(structure.link_names)
        K = {}
        for name, link in zip(self.links, structure.links, strict=True):
            K[link.start, name], K[link.end, name] = sympy.S.NegativeOne, sympy.S.One
        inflow = {point: parts.M_kv.get((point, point), sympy.S.Zero) for point in points}
        S = {(i, j): -entry / inflow[i] for (i, j), entry in parts.M_kv.items() if i != j}
        strelow = {
            "T": column([Symbol(point) for point in points]),
            "K": matrix(K, points, self.links),
            "L": diagonal([link.conductance for link in structure.links]),
            "Cdot": diagonal(list(inflow.values())),
            "S": matrix(S, points, points),
            "C": diagonal([parts.C.get(point, sympy.oo) for point in points]),
            "Q": _powers(structure.supplies, points),
            "M_kd": matrix(parts.M_kd, points, points),
            "M_kv": matrix(parts.M_kv, points, points),
        }
        super().__init__(net, structure, strelow)

    @cached_property
    def ghiaus(self) -> Notation:
        """The thermal circuit C dθ/dt = Aᵀ G (b - A θ) + f, with ``theta, A, G, b, C, f``.

        Air from a boundary is a branch. Air between nodes acts one way, which no branch can, so it goes into f.
        """
        structure = self._structure
        nodes = structure.nodes
        branches = [(link.start, link.end, link.conductance, link.offset) for link in structure.links]
        supplies = list(structure.sources)
        for flow in structure.flows:
            for upstream, node in pairwise(flow.path):
                if node in nodes and upstream in nodes:
                    supplies.append(Source(node, flow.rate * (Symbol(upstream) - Symbol(node))))
                elif node in nodes:
                    branches.append((upstream, node, flow.rate, sympy.S.Zero))
        A, b = {}, []
        for k, (start, end, G, offset) in enumerate(branches):
            A[str(k), start], A[str(k), end] = sympy.S.NegativeOne, sympy.S.One
            outer = [sign * Symbol(name) for sign, name in ((1, start), (-1, end)) if name not in nodes]
            b.append(sympy.Add(*outer, offset / G if offset else 0))
        parts = {
            "theta": column([Symbol(node) for node in nodes]),
            "A": matrix(A, [str(k) for k in range(len(branches))], nodes),
            "G": diagonal([branch[2] for branch in branches]),
            "b": column(b),
            "C": diagonal(list(structure.capacities.values())),
            "f": _powers(supplies, nodes),
        }
        return Notation(self._net, structure, parts)

    @cached_property
    def linden(self) -> Notation:
        """The form M dT/dt + S T = Q, with ``T, M, S, Q``. Q holds the sources and the pull of the boundaries."""
        parts = assemble(self._structure)
        u = column([symbol(name) for name in parts.inputs])
        linden = {
            "T": column([Symbol(node) for node in parts.nodes]),
            "M": diagonal(list(parts.C.values())),
            "S": matrix(parts.M, parts.nodes, parts.nodes),
            "Q": matrix(parts.G, parts.nodes, parts.inputs) * u,
        }
        return Notation(self._net, self._structure, linden)

    def _written(self, namer: Namer) -> list[Equation]:
        unused = () if self._structure.flows else ("Cdot", "S", "M_kv")
        return [each for each in super()._written(namer) if each.left.name not in unused]


def _powers(supplies: Sequence[Source], names: Sequence[str]) -> Matrix:
    totals = dict.fromkeys(names, sympy.S.Zero)
    for node, power, *_ in supplies:
        totals[node] += power
    return column(list(totals.values()))


def matrices(net: Network, *, values: Values | None = None) -> Matrices:
    """Return K, L, Cdot, S, C, M_kd and M_kv, in W/K and J/K; ``.ghiaus`` and ``.linden`` are the other notations.

    Rows and columns follow the nodes and boundaries in the order in which they were added.
    The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> st.matrices(st.examples.one_mass()).M_kd.tolist()
    [[L, -L], [-L, L]]
    """
    return Matrices(net, prepared(net, values))
