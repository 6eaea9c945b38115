"""The transfer function from one input to one output, and the response to a sine."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse.csgraph
import sympy

from ..model.errors import ModelError, suggestion
from ..model.graph import adrift
from ..model.network import Network
from ..model.structure import Structure
from ..model.symbols import find_name
from .assembly import assemble, slopes
from .determinant import MAX_TERMS, Rows, multiplied_out, nested
from .elimination import Elimination
from .partition import floating
from .result import Equation, Formulas, Result, Values, plain, prepared
from .shorthand import fresh
from .sine import Sine

SHORT_TERMS = 300


class Path(NamedTuple):
    """An input, an output, and the nodes that carry the one to the other."""

    input: str
    output: str
    unit: str
    #: The output's coefficient for each of those nodes and for the input.
    reading: dict[str, sympy.Expr]
    nodes: list[str]


def path(structure: Structure, input: object, output: object) -> Path:
    """Return what lies between an input and an output. Other nodes would only add poles that cancel."""
    name = find_name(input, structure.inputs)
    if name is None:
        raise ModelError(f"'{input}' is not an input of the network. {suggestion(input, structure.inputs)}")
    parts, reported = assemble(structure), structure.output(output)
    reading = slopes(reported.expr, structure)
    idle = set(adrift(parts.nodes, [*parts.M, *parts.G], [name]))
    idle.update(adrift(parts.nodes, [(j, i) for i, j in parts.M], reading))
    nodes = [node for node in parts.nodes if node not in idle]
    return Path(name, reported.name, reported.unit, {j: c for j, c in reading.items() if j in [*nodes, name]}, nodes)


@dataclass(frozen=True)
class TransferNumbers:
    """The stationary gain, and the poles and zeros in 1/s, slowest first."""

    gain: float
    poles: np.ndarray
    zeros: np.ndarray


class TransferFunction(Result):
    """H(s) = output / input, in the Laplace variable ``s``."""

    def __init__(self, net: Network, structure: Structure, input: object, output: object) -> None:
        self._path = path(structure, input, output)
        self.input, self.output = self._path.input, self._path.output
        self.s = fresh("s" if "s" not in structure.units else "p", set(structure.units))
        rows = Elimination(structure, {node: self.s * C for node, C in structure.capacities.items()})
        super().__init__(net, structure, rows.names)
        rows.as_source(self.input)
        self._short = self._solve(rows)

    @cached_property
    def expr(self) -> sympy.Expr:
        """H(s), nested as the network is."""
        return self._names.full(self._short)

    @cached_property
    def numerator(self) -> sympy.Expr:
        """A polynomial in s: by powers of s while that is short, else nested."""
        return self._polynomial(self._bordered)

    @cached_property
    def denominator(self) -> sympy.Expr:
        """A polynomial in s, whose roots are the poles."""
        return self._polynomial(self._pencil)

    @cached_property
    def gain(self) -> sympy.Expr:
        """H(0): the lasting change of the output for one unit of input."""
        rows = Elimination(self._structure)
        try:
            return rows.names.full(rows.tidy(self._solve(rows)))
        except _NoPivot:
            # No heat can leave, so s divides the denominator.
            return sympy.limit(sympy.cancel(self.numerator / self.denominator), self.s, 0)

    @cached_property
    def poles(self) -> list[sympy.Expr]:
        """The roots of the denominator in 1/s, if it is made of factors of the first or second degree."""
        return self._roots(self._pencil, "poles")

    @cached_property
    def zeros(self) -> list[sympy.Expr]:
        """The roots of the numerator in 1/s, likewise."""
        return self._roots(self._bordered, "zeros")

    def expand(self, limit: int = MAX_TERMS) -> sympy.Expr:
        """Return H(s) multiplied out. More than ``limit`` terms above or below the line are refused."""
        below = multiplied_out(self._pencil, self.s, limit)
        return multiplied_out(self._bordered, self.s, limit) / below

    def sine(self) -> Sine:
        """Return the amplitude, phase and lag of the output under a sine of amplitude 1."""
        return Sine(self)

    def evaluate(self, values: Values = None, /, **named: Any) -> Any:
        """Return H at a complex ``s=…`` in 1/s; without one, the ``gain``, ``poles`` and ``zeros`` as numbers."""
        numbers = self._values({**(values or {}), **named}, self.s)
        if self.s.name in numbers:
            return plain(self._at(numbers))
        if any(np.ndim(value) for value in numbers.values()):
            raise ModelError(f"Poles and zeros take one value for each symbol. Give {self.s}=… to evaluate arrays.")
        poles, zeros = (self._numeric_roots(rows, numbers) for rows in (self._pencil, self._bordered))
        return TransferNumbers(self._at(numbers | {self.s.name: 0.0}).real.item(), poles, zeros)

    def _at(self, numbers: Mapping[str, Any]) -> np.ndarray:
        """Return H(s). A series group is 1/(1/a + 1/b), so an s or a conductance of zero is nudged off it."""
        (H,) = self._numbers([self._short], numbers, complex)
        if not np.isfinite(H).all():
            nudged = {name: np.where(np.equal(value, 0), 1e-100, value) for name, value in numbers.items()}
            (near,) = self._numbers([self._short], nudged, complex)
            H = np.where(np.isfinite(H), H, np.where(abs(near) > 1e50, np.inf, np.where(abs(near) < 1e-50, 0, near)))
        return np.asarray(H)

    def _solve(self, rows: Elimination) -> sympy.Expr:
        """Return the output for one unit of the input, taking massless nodes out first and its own last."""
        reading, nodes = self._path.reading, self._path.nodes
        for node in list(rows.rows):
            if node not in nodes:
                del rows.rows[node]
        rows.keep_inputs([self.input])
        rows.remove(node for node in nodes if node not in reading and self._structure.capacities[node] == 0)
        stuck = rows.remove([node for node in rows.rows if node not in reading])
        stuck += rows.remove(node for node in nodes if node in reading)
        solved = rows.solve([rows.balance(node) for node in stuck], stuck)
        if solved is None:
            raise _NoPivot(str(floating(stuck)))
        wanted = rows.solution(solved, until=reading)
        return rows.combined(reading, wanted).get(self.input, sympy.S.Zero)

    @cached_property
    def _order(self) -> dict[str, int]:
        """The nodes along the path, numbered so that neighbours stay close."""
        nodes, M = self._path.nodes, assemble(self._structure).M
        pattern = scipy.sparse.csr_array(
            np.array([[(i, j) in M for j in nodes] for i in nodes] or [[False]], dtype=int)
        )
        ranks = scipy.sparse.csgraph.reverse_cuthill_mckee(pattern) if nodes else []
        return {nodes[k]: place for place, k in enumerate(ranks)}

    @cached_property
    def _pencil(self) -> Rows:
        """s C + M."""
        parts, order = assemble(self._structure), self._order
        rows = [{order[node]: self.s * parts.C[node]} for node in order]
        for (i, j), entry in parts.M.items():
            if i in order and j in order:
                rows[order[i]][order[j]] = rows[order[i]].get(order[j], 0) + entry
        return rows

    @cached_property
    def _bordered(self) -> Rows:
        """[[s C + M, -g], [c, d]], whose determinant is that of s C + M times d + c (s C + M)⁻¹ g."""
        G, order = assemble(self._structure).G, self._order
        edge = [{len(order): -G[node, self.input]} if (node, self.input) in G else {} for node in order]
        reading = {order.get(name, len(order)): c for name, c in self._path.reading.items()}
        return [*(row | more for row, more in zip(self._pencil, edge, strict=True)), reading]

    def _polynomial(self, rows: Rows) -> sympy.Expr:
        try:
            return multiplied_out(rows, self.s, SHORT_TERMS)
        except ModelError:
            return self._names.full(nested(rows, self._names))

    def _roots(self, rows: Rows, what: str) -> list[sympy.Expr]:
        refusal = ModelError(
            f"The {what} are roots of a polynomial with no useful closed form. Use .evaluate().{what}."
        )
        try:
            polynomial = multiplied_out(rows, self.s, SHORT_TERMS)
        except ModelError:
            raise refusal from None
        factors = [(polynomial, 1)]
        if polynomial != 0 and sympy.degree(polynomial, self.s) > 2:
            if len(polynomial.free_symbols) > 16:
                raise refusal
            factors = sympy.factor_list(sympy.numer(sympy.together(polynomial)))[1]
        roots = []
        for factor, count in factors:
            parts = sympy.collect(factor, self.s, evaluate=False)
            c, b, a = (parts.pop(self.s**k, sympy.S.Zero) for k in range(3))
            if parts:
                raise refusal
            if a != 0 and c != 0:
                roots += [(sign * sympy.sqrt(b**2 - 4 * a * c) - b) / (2 * a) for sign in (1, -1)] * count
            elif a != 0 or b != 0:
                roots += ([sympy.S.Zero, -b / a] if a != 0 else [-c / b]) * count
        return Formulas(roots, "s")

    def _numeric_roots(self, rows: Rows, numbers: Mapping[str, Any]) -> np.ndarray:
        if not rows or not rows[-1]:
            return np.empty(0)
        pencil = sympy.Matrix(len(rows), len(rows), lambda i, j: rows[i].get(j, 0))
        M, C = self._numbers([pencil.xreplace({self.s: 0}), pencil.diff(self.s)], numbers)
        scale = np.divide(abs(M).sum(axis=1), C.diagonal(), out=np.zeros(len(C)), where=C.diagonal() > 0).max()
        roots = scipy.linalg.eigvals(-M, C * scale)
        # A root at infinity may show as a very large one.
        roots = roots[abs(roots) < 1e7] * scale
        return np.real_if_close(roots[np.argsort(abs(roots))], tol=1e3)

    def _equations(self) -> list[Equation]:
        return [(fresh("H", set(self._structure.units)), self._short)]


class _NoPivot(ModelError):
    """The nodes on the path do not fix their temperatures."""


def transfer_function(net: Network, input: str, output: str, *, values: Values = None) -> TransferFunction:
    """Return H(s) from an input to a node or a link's heat flow, with s in 1/s.

    It has ``expr``, ``numerator``, ``denominator``, ``gain``, ``poles``, ``zeros``, ``expand()`` and ``sine()``.
    The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> H = st.transfer_function(st.examples.one_mass(), "Q_h", "T_r")
    >>> H.expr, H.gain, H.poles
    (1/(C*s + L), 1/L, [-L/C])
    """
    return TransferFunction(net, prepared(net, values), input, output)
