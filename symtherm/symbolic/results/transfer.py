"""The transfer function from one input to one output: its polynomials, gain, poles and zeros."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import scipy
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import ModelError, NumberTable, numbered, plain, shown_as_tables, with_unit
from symtherm.quantities.types import Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import (
    KEPT,
    MAX_TERMS,
    Equation,
    Label,
    Namer,
    Rows,
    factored,
    group,
    multiplied_out,
    nested,
    ungrouped,
    within_limit,
)
from symtherm.symbolic.circuit import NoPivot, NoSuchForm, Transfer
from symtherm.symbolic.results.base import prepared
from symtherm.symbolic.results.showing import numbered_formulas
from symtherm.symbolic.results.sine import OfTransfer, Sine, gain_unit

SHORT_TERMS = 300


@shown_as_tables
@dataclass(frozen=True)
class TransferNumbers:
    """The stationary gain, and the poles and zeros in 1/s, slowest first."""

    gain: float
    poles: np.ndarray
    zeros: np.ndarray
    _unit: str = field(default="", compare=False)

    def _tables(self) -> list[NumberTable]:
        rows = [["gain", with_unit(self.gain, self._unit), ""]]
        for kind, roots in (("pole", self.poles), ("zero", self.zeros)):
            for k, root in enumerate(roots.tolist(), 1):
                rows.append(
                    [f"{kind} {k}", with_unit(root, "1/s"), with_unit(-1 / root.real if root.real else np.inf, "s")]
                )
        return [NumberTable(rows, ["", "value", "time constant"])]


class TransferFunction(OfTransfer):
    """G(s) = output / input, in the Laplace variable ``s``."""

    def __init__(self, net: Network, structure: Structure, transfer: Transfer) -> None:
        super().__init__(net, structure, transfer)
        self.input, self.output, self.s = transfer.path.input, transfer.path.output, transfer.s

    @cached_property
    def expr(self) -> sympy.Expr:
        """G(s), nested as the network is."""
        return self._names.full(self._transfer.nested)

    @cached_property
    def numerator(self) -> sympy.Expr:
        """A polynomial in s: by powers of s while that is short, else nested."""
        return self._polynomial(self._transfer.bordered)

    @cached_property
    def denominator(self) -> sympy.Expr:
        """A polynomial in s, whose roots are the poles."""
        return self._polynomial(self._transfer.pencil)

    @cached_property
    def gain(self) -> sympy.Expr:
        """G(0): the lasting change of the output for one unit of input."""
        try:
            return self._in_full(factored(ungrouped(within_limit(self._transfer.gain()), {})))
        except NoPivot:
            # No heat can leave, so s divides the denominator.
            return sympy.limit(sympy.cancel(self.numerator / self.denominator), self.s, 0)

    @cached_property
    def poles(self) -> list[sympy.Expr]:
        """The roots of the denominator in 1/s, if it is made of factors of the first or second degree."""
        return self._roots(self._transfer.pencil, "poles")

    @cached_property
    def zeros(self) -> list[sympy.Expr]:
        """The roots of the numerator in 1/s, likewise."""
        return self._roots(self._transfer.bordered, "zeros")

    def expand(self, limit: int = MAX_TERMS) -> sympy.Expr:
        """Return G(s) multiplied out. More than ``limit`` terms above or below the line are refused."""
        below = multiplied_out(self._transfer.pencil, self.s, limit)
        return multiplied_out(self._transfer.bordered, self.s, limit) / below

    def sine(self) -> Sine:
        """Return the amplitude, phase and lag of the output under a sine of amplitude 1."""
        return Sine(self._net, self._structure, self._transfer)

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> Any:
        """Return G at a complex ``s=…`` in 1/s; without one, the ``gain``, ``poles`` and ``zeros`` as numbers."""
        numbers = self._values({**(values or {}), **named}, self.s)
        if self.s.name in numbers:
            return plain(self._at(numbers))
        if any(np.ndim(value) for value in numbers.values()):
            raise ModelError(f"Poles and zeros take one value for each symbol. Give {self.s}=… to evaluate arrays.")
        poles, zeros = (self._numeric_roots(rows, numbers) for rows in (self._transfer.pencil, self._transfer.bordered))
        gain = self._at(numbers | {self.s.name: 0.0}).real.item()
        return TransferNumbers(
            gain, numbered(poles, "s", "1/s"), numbered(zeros, "s", "1/s"), gain_unit(self._net, self._transfer.path)
        )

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
        return numbered_formulas(roots, "s", self._net, self._structure)

    def _numeric_roots(self, rows: Rows, numbers: Mapping[str, Numbers]) -> np.ndarray:
        if not rows or not rows[-1]:
            return np.empty(0)
        pencil = sympy.Matrix(len(rows), len(rows), lambda i, j: rows[i].get(j, 0))
        M, C = self._numbers([pencil.xreplace({self.s: 0}), pencil.diff(self.s)], numbers)
        scale = np.divide(abs(M).sum(axis=1), C.diagonal(), out=np.zeros(len(C)), where=C.diagonal() > 0).max()
        roots = scipy.linalg.eigvals(-M, C * scale)
        # A root at infinity may show as a very large one.
        roots = roots[abs(roots) < 1e7] * scale
        return np.real_if_close(roots[np.argsort(abs(roots))], tol=1e3)

    def _written(self, namer: Namer) -> list[Equation]:
        namer.taken.add(self.s.name)
        try:
            return namer.write(self._form.of_s())[0]
        except NoSuchForm:
            return nested_equations(self._transfer, namer)


def nested_equations(transfer: Transfer, namer: Namer) -> list[Equation]:
    """Return G(s) nested as the network is, which for many masses is shorter than its time constants."""
    namer.taken.add(transfer.s.name)
    return namer.write([group(transfer.term, Label("G", "", "transfer", transfer.path[:2], KEPT))])[0]


def transfer_function(net: Network, input: str, output: str, *, values: Values | None = None) -> TransferFunction:
    """Return G(s) from an input to a node or a link's heat flow, with s in 1/s.

    It has ``expr``, ``numerator``, ``denominator``, ``gain``, ``poles``, ``zeros``, ``expand()`` and ``sine()``.
    Its ``equations`` give it as a gain and time constants.
    The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> H = st.transfer_function(st.examples.one_mass(), "Q_h", "T_r")
    >>> H.expr, H.gain, H.poles
    (1/(C*s + L), 1/L, [-L/C])
    """
    structure = prepared(net, values)
    return TransferFunction(net, structure, Transfer(structure, input, output))
