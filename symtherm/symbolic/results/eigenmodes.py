"""The free motion of a network in closed form: time constants, mode shapes and exp(A t)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import (
    ModelError,
    NumberTable,
    fresh,
    number_array,
    numbered,
    quantity,
    shown_as_tables,
    with_unit,
)
from symtherm.quantities.types import Duration, Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import KEPT, Equation, Label, Mode, Namer, Spectrum, Term
from symtherm.symbolic.circuit import StateEquations, masses_of, numbered_modes, second_way
from symtherm.symbolic.results.base import Column, Derived, prepared
from symtherm.symbolic.results.showing import EquationList, Formulas, with_parts_named


@shown_as_tables
@dataclass(frozen=True)
class EigenNumbers:
    """Eigenvalues in 1/s, eigenvectors as columns, and time constants in s; slowest first."""

    values: np.ndarray
    vectors: np.ndarray
    time_constants: np.ndarray
    A: np.ndarray
    _states: Sequence[str] = ()

    def _tables(self) -> list[NumberTable]:
        rows = [
            [f"τ_{k + 1}", with_unit(self.time_constants[..., k], "s"), with_unit(self.values[..., k], "1/s")]
            + [with_unit(self.vectors[..., i, k], "") for i in range(len(self._states))]
            for k in range(self.values.shape[-1])
        ]
        return [NumberTable(rows, ["", "time constant", "eigenvalue", *(f"shape at {name}" for name in self._states)])]

    def exp(self, t: Duration | Series) -> np.ndarray:
        """Return exp(A t), with t in s."""
        return scipy.linalg.expm(self.A * number_array(t, "s", "The time")[..., None, None])


class Eigen(Derived):
    """The modes of a network. The entries of each vector belong to the ``states``."""

    def __init__(self, net: Network, structure: Structure) -> None:
        model = StateEquations(structure)
        super().__init__(net, structure, model.names)
        if not model.states:
            raise ModelError("No node has a capacity, so the network follows its inputs at once and has no modes.")
        self.states = model.states
        self.t = fresh("t", set(structure.units))
        self._A: sympy.Matrix = model.matrices[0]
        self._spectrum = Spectrum(self._A, self.states, self._names)
        self._modes = self._slowest_first(self._spectrum.modes)

    @cached_property
    def values(self) -> list[sympy.Expr]:
        """The eigenvalues in 1/s."""
        return Formulas((self._names.full(mode.value) for mode in self._modes), partial(self._part, True))

    @cached_property
    def time_constants(self) -> list[sympy.Expr]:
        """The time constants in s, slowest first at the network's values; infinite where no heat can leave."""
        return Formulas((self._names.full(mode.time_constant) for mode in self._modes), partial(self._part, False))

    @cached_property
    def vectors(self) -> sympy.ImmutableMatrix:
        """The mode shapes as columns. A ``defective`` matrix has too few, so one stands twice."""
        return self._names.full(self._vectors)

    @property
    def defective(self) -> bool:
        """True if a repeated eigenvalue lacks an eigenvector, so that t exp(λ t) occurs in the motion."""
        return bool(self._vectors) and self._spectrum.defective

    @property
    def trace(self) -> sympy.Expr:
        """The trace of A, which is the sum of the eigenvalues."""
        return self._names.full(self._A.trace())

    @property
    def determinant(self) -> sympy.Expr:
        """The determinant of A, which is their product."""
        blocks = (self._A.extract(block, block) for block in self._spectrum.blocks)
        return self._names.full(sympy.Mul(*(B[0] if len(B) == 1 else B[0] * B[3] - B[1] * B[2] for B in blocks)))

    @property
    def discriminant(self) -> sympy.Expr:
        """trace² - 4 determinant, for two states."""
        if len(self.states) != 2:
            raise ModelError(f"A discriminant belongs to two states, and this network has {len(self.states)}.")
        return self.trace**2 - 4 * self.determinant

    def exp(self, t: Quantity | None = None) -> sympy.ImmutableMatrix:
        """Return exp(A t), which carries a state over the time t in s: a number, a name or a symbol."""
        time = self.t if t is None else t if isinstance(t, sympy.Basic) else quantity(t, "s", "The time")
        terms = (Z * time**k * sympy.exp(value * time) for value, k, Z in self._spectrum.terms())
        return self._names.full(sympy.ImmutableMatrix(sum(terms, sympy.zeros(len(self.states)))))

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> EigenNumbers:
        """Return ``values``, ``vectors``, ``time_constants`` and ``exp`` as arrays, after the axes of array values."""
        numbers = self._values({**(values or {}), **named})
        (A,) = self._finite(self._numbers([self._A], numbers))
        row = sympy.Matrix([[mode.time_constant for mode in self._modes]])
        times, vectors = self._numbers([row, self._vectors], numbers, complex)
        with np.errstate(all="ignore"):
            # The formula for a time constant does not cancel, as that for a slow eigenvalue does.
            rates = np.where(np.isfinite(times), -1 / times, 0)[..., 0, :]
            order = np.argsort(-rates.real, axis=-1, kind="stable")
            rates, vectors = np.take_along_axis(rates, order, -1), np.take_along_axis(vectors, order[..., None, :], -1)
            times = np.where(rates.real == 0, np.inf, -1 / rates.real)
        degenerate = ~np.isfinite(vectors).all(axis=(-2, -1))
        if degenerate.any():
            found, shapes = np.linalg.eig(A[degenerate])
            vectors[degenerate] = np.take_along_axis(shapes, np.argsort(-found.real)[..., None, :], -1)
        if not (abs(rates.imag) > 1e-7 * abs(rates.real)).any():
            rates, vectors = rates.real, vectors.real
        return EigenNumbers(numbered(rates, "λ", "1/s"), vectors, numbered(times, "τ", "s"), A, self.states)

    @cached_property
    def _vectors(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([self._spectrum.vector(mode) for mode in self._modes]).T

    def _slowest_first(self, modes: list[Mode]) -> list[Mode]:
        keys = [float(mode.time_constant != sympy.oo) for mode in modes]
        if len(self._spectrum.blocks) > 1:
            function = self._names.function([mode.value for mode in modes])
            if set(function.names) <= set(self._net.values):
                keys = [-np.real(value) for value in function(self._net.values, complex)]
        return [modes[k] for k in np.argsort(keys, kind="stable")]

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        times = self._numbers([mode.time_constant for mode in self._modes], values, complex)
        with np.errstate(all="ignore"):
            ranked = -np.sort(-np.where(np.isinf(times), np.inf, 1 / (1 / np.array(times)).real), axis=0)
        return [(f"time constant {k}", "s", each) for k, each in enumerate(ranked, 1)]

    def _written(self, namer: Namer) -> list[Equation]:
        if self._terms is None:
            return self._by_trace(namer)
        times, rest = self._terms
        return namer.write([*times, *rest])[0]

    def _part(self, as_rates: bool) -> EquationList:
        """Return what leads to the time constants alone, or to the eigenvalues."""
        namer = Namer(self._structure)
        lines = self._by_trace(namer) if self._terms is None else namer.write(self._terms[0])[0]
        times = [each.left for each in lines if each.label.meaning.endswith("mode")] if as_rates else []
        label = Label("", "1/s", "eigenvalue", role=KEPT)
        rates = [Equation(fresh(f"λ_{k}", namer.taken), -1 / tau, label) for k, tau in enumerate(times, 1)]
        return EquationList([*lines, *rates], self._net, self._structure)

    @cached_property
    def _terms(self) -> tuple[list[Term], list[Term]] | None:
        """What leads to the time constants, and what follows them; None if a mass has no time constant of its own."""
        masses = masses_of(self._structure)
        try:
            blocks = [masses.block(part) for part in masses.parts(masses.nodes) if masses.within(part)]
        except ZeroDivisionError:
            return None
        modes = numbered_modes(blocks, self._typical)
        rest = [term for block in blocks if len(block.masses) == 2 for term in second_way(block, modes)]
        return [*(part for block in blocks for part in block.parts), *modes.values()], rest

    def _by_trace(self, namer: Namer) -> list[Equation]:
        pairs = [(fresh(f"τ_{k}", namer.taken), mode.time_constant) for k, mode in enumerate(self._modes, 1)]
        lines = with_parts_named(self._names, pairs, namer)
        label = Label("", "s", "mode", role=KEPT)
        return lines[: -len(pairs)] + [each._replace(label=label) for each in lines[-len(pairs) :]]


def eigen(net: Network, *, values: Values | None = None) -> Eigen:
    """Return ``values`` (1/s), ``vectors``, ``time_constants`` (s, slowest first) and ``exp(t)`` as formulas.

    They exist for one or two masses, and for networks that fall into such blocks; for more, see ``approximate``.
    Its ``equations`` start from each mass's own time constant and their coupling κ.
    The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> st.eigen(st.examples.one_mass()).time_constants
    [C/L]
    """
    return Eigen(net, prepared(net, values))
