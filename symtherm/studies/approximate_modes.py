"""Formulas for the time constants of any small network, each beside its error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy

from symtherm.model import Network, Structure
from symtherm.numeric import System
from symtherm.quantities import ModelError, NumberTable, numbered, shown_as_tables, with_unit
from symtherm.quantities.types import Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import Equation, Namer, Shorthand, Term, abridged, too_large
from symtherm.symbolic.circuit import (
    ENDLESS,
    Polynomial,
    as_modes,
    best_estimate,
    coefficients,
    polynomials_of,
    resistances_in,
)
from symtherm.symbolic.results import Column, Derived, Formulas, prepared

MAX_MASSES = 16


@shown_as_tables
@dataclass(frozen=True)
class ApproximateNumbers:
    """The formulas' time constants in s, slowest first, and each one's relative error at the same values."""

    time_constants: np.ndarray
    errors: np.ndarray

    def _tables(self) -> list[NumberTable]:
        rows = [
            [f"τ_{k + 1}", with_unit(self.time_constants[..., k], "s"), with_unit(self.errors[..., k], "%", 2)]
            for k in range(self.time_constants.shape[-1])
        ]
        return [NumberTable(rows, ["", "time constant", "error"])]


class Approximation(Derived):
    """Approximate ``time_constants`` as formulas, and their ``errors`` at the network's values."""

    def __init__(self, net: Network, structure: Structure) -> None:
        super().__init__(net, structure, Shorthand(abridged(structure)[1]))
        count = sum(capacity != 0 for capacity in structure.capacities.values())
        if not count:
            raise ModelError("No node has a capacity, so the network follows its inputs at once and has no modes.")
        if count > MAX_MASSES:
            raise too_large(f"With more than {MAX_MASSES} masses, a formula for each time constant")
        self._has_values = set(structure.parameters) <= net.values.keys()
        endless, polynomials = polynomials_of(structure)
        self._parts: list[Term] = []
        found = [each for k, polynomial in enumerate(polynomials) for each in self._estimates(polynomial, k)]
        if self._has_values and len(polynomials) > 1:
            found.sort(key=lambda each: -self._typical(each[1]).real)
        self._kinds = ["exact"] * endless + [kind for kind, _ in found]
        self._times = as_modes([ENDLESS] * endless + [term for _, term in found])

    @cached_property
    def time_constants(self) -> list[sympy.Expr]:
        """The formulas in s, slowest first at the network's values; infinite where no heat can leave."""
        return Formulas(map(self._in_full, self._times), self._listed)

    @cached_property
    def errors(self) -> np.ndarray:
        """(formula - exact) / exact for each time constant, at the network's values."""
        return self.evaluate().errors

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> ApproximateNumbers:
        """Return ``time_constants`` and their ``errors`` as arrays, after the axes of array values."""
        numbers = self._values({**(values or {}), **named})
        times = np.stack([each for _, _, each in self._columns(numbers)], axis=-1)
        exact = np.zeros_like(times)
        for case in np.ndindex(times.shape[:-1]):
            one = {name: float(np.broadcast_to(each, times.shape[:-1])[case]) for name, each in numbers.items()}
            found = System(self._net, self._structure, self._structure.nodes[0], one).time_constants
            exact[case][: len(found)] = found
        with np.errstate(all="ignore"):
            errors = np.where(times == exact, 0, times / exact - 1)
        return ApproximateNumbers(numbered(times, "τ", "s"), numbered(errors, "τ", "%"))

    def _estimates(self, polynomial: Polynomial, number: int) -> list[tuple[str, Term]]:
        if len(polynomial) < 3:
            return [("exact", tau) for tau in polynomial[1:]]
        b = coefficients(polynomial, "bcdefghi"[number], "denominator")
        self._parts += b[1:]
        exact = self._roots(b)
        return [best_estimate(b, k, tau, self._typical) for k, tau in enumerate(exact, 1)]

    def _roots(self, b: Polynomial) -> np.ndarray:
        """Return -1/λ for each root λ of a polynomial, slowest first; nan without values."""
        numbers = np.array([self._typical(each).real for each in b])
        if not self._has_values or not np.isfinite(numbers).all():
            return np.full(len(b) - 1, np.nan)
        times = -np.roots(numbers).astype(complex)
        with np.errstate(all="ignore"):
            return times[np.argsort((1 / times).real)]

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        times = self._numbers(list(map(self._names.adopt, self._times)), values, complex)
        # A pair's formula turns complex where the two come closer than they were at the network's values.
        return [(f"time constant {k}", "s", each.real) for k, each in enumerate(times, 1)]

    def _written(self, namer: Namer) -> list[Equation]:
        return namer.write([*resistances_in(self._parts), *self._parts, *self._times])[0]

    def _remarks(self, equations: Sequence[Equation]) -> dict[str, tuple[str, float]]:
        names = [each.left.name for each in equations if each.label.meaning.endswith("mode")]
        errors = self.errors.tolist() if self._has_values else [math.nan] * len(names)
        return dict(zip(names, zip(self._kinds, errors, strict=True), strict=False))


def approximate(net: Network, *, values: Values | None = None) -> Approximation:
    """Return a formula for each time constant in s, slowest first, and each one's relative error.

    They come from the resistance that each mass sees, and are good where the time constants lie far apart.
    Which formula is taken, and its error, depend on the network's values. Those in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> approximate(st.examples.house()).evaluate()
         time constant  error
    τ_1  5.21 d         8.6 %
    τ_2  9.13 h         -5.8 %
    τ_3  11.8 min       -2.2 %
    """
    return Approximation(net, prepared(net, values))
