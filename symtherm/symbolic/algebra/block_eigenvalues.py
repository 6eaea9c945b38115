"""Eigenvalues, eigenvectors and exp(A t) of a matrix that falls into blocks of one or two states.

A block of one has λ = a. A block of two has λ = (tr ± √(tr² - 4 det)) / 2. Then, by Sylvester's formula,

    exp(A t) = Σ_λ Σ_k (A - λ E)^k Z_λ t^k exp(λ t) / k!,

where Z_λ picks out the motion with the eigenvalue λ, and k > 0 only if λ is repeated. All of it is exact.
"""

from collections.abc import Sequence
from math import factorial
from typing import NamedTuple

import sympy
from sympy.utilities.iterables import connected_components, strongly_connected_components

from symtherm.quantities import ModelError, listing
from symtherm.symbolic.algebra.named_parts import Shorthand, too_large

MAX_CHAIN = 8


class Mode(NamedTuple):
    """An eigenvalue, its time constant, and its eigenvector within its own block."""

    value: sympy.Expr
    time_constant: sympy.Expr
    shape: dict[int, sympy.Expr]


class Spectrum:
    """The modes of A. Where air flows one way, a block feels those upstream but keeps its own eigenvalues."""

    def __init__(self, A: sympy.Matrix, states: Sequence[str], names: Shorthand) -> None:
        self.A, self.names = A, names
        self._graph = (list(range(A.rows)), [place for place, entry in A.todok().items() if entry != 0])
        #: Upstream blocks come first.
        self.blocks: list[list[int]] = [sorted(block) for block in strongly_connected_components(self._graph)]
        for block in self.blocks:
            if len(block) > 2:
                raise ModelError(
                    f"{listing(states[i] for i in block)} are {len(block)} masses that all act on each other. Their "
                    f"eigenvalues are the roots of a polynomial of degree {len(block)}, for which there is no useful "
                    "closed form. Use system(net).time_constants for the numbers, or approximate(net) for formulas."
                )
        self.modes: list[Mode] = []
        self.defective = False
        for block in self.blocks:
            self.modes += [self._single(block[0])] if len(block) == 1 else self._pair(*block)

    def vector(self, mode: Mode) -> list[sympy.Expr]:
        """Return a mode's eigenvector: its own shape, and what that drives in each block downstream."""
        v = dict(mode.shape)
        for block in self.blocks:
            drive = [sympy.Add(*(self.A[i, j] * v[j] for j in v)) for i in block]
            if block[0] in v or all(map(self.names.is_zero, drive)):
                continue
            twin = next((m for m in self.modes if block[0] in m.shape and self._equal(m.value, mode.value)), None)
            if twin is not None:
                # The eigenvalue recurs downstream and has only the eigenvector that it has there.
                self.defective = True
                return self.vector(twin)
            shifted = mode.value * sympy.eye(len(block)) - self.A.extract(block, block)
            if len(block) == 1:
                v[block[0]] = self.names.name(drive[0] / shifted[0], "v")
            else:
                (a, b), (c, d) = shifted.tolist()
                tops = (d * drive[0] - b * drive[1], a * drive[1] - c * drive[0])
                v |= {i: self.names.name(top / (a * d - b * c), "v") for i, top in zip(block, tops, strict=True)}
        return [v.get(i, sympy.S.Zero) for i in range(self.A.rows)]

    def terms(self) -> list[tuple[sympy.Expr, int, sympy.Matrix]]:
        """Return exp(A t) as a sum of Z t^k exp(λ t): each term's λ, k and Z (Sylvester's formula)."""
        terms = []
        for group in map(sorted, connected_components(self._graph)):
            if len(group) > MAX_CHAIN:
                raise too_large(f"For a chain of more than {MAX_CHAIN} masses, exp(A t)")
            counts: dict[sympy.Expr, int] = {}
            for mode in self.modes:
                if set(mode.shape) <= set(group):
                    value = next((each for each in counts if self._equal(each, mode.value)), mode.value)
                    counts[value] = counts.get(value, 0) + 1
            place = sympy.eye(self.A.rows)[:, group]
            for value, count in counts.items():
                A = self.A.extract(group, group)
                Z = self._projector(A, value, counts)
                for k in range(count):
                    terms.append((value, k, place * Z * place.T / factorial(k)))
                    Z = self._product(A - value * sympy.eye(A.rows), Z)
        return terms

    def _projector(self, A: sympy.Matrix, value: sympy.Expr, counts: dict[sympy.Expr, int]) -> sympy.Matrix:
        """Return the matrix that picks out the motion with one eigenvalue."""
        E = Z = sympy.eye(A.rows)
        for other, count in counts.items():
            if other != value:
                # (A - μ)/(λ - μ) is 1 + N on this eigenvalue's space; the series undoes the N.
                N, undo = (A - value * E) / (value - other), E
                for _ in range(counts[value] - 1):
                    undo = E - self._product(N, undo)
                for _ in range(count):
                    Z = self._product((A - other * E) / (value - other), self._product(undo, Z))
        return Z

    def _product(self, left: sympy.Matrix, right: sympy.Matrix) -> sympy.Matrix:
        product = sympy.Matrix(left) * sympy.Matrix(right)
        return product.applyfunc(lambda e: 0 if self.names.is_zero(e) else self.names.name(e, "z") if e.is_Add else e)

    def _equal(self, a: sympy.Expr, b: sympy.Expr) -> bool:
        return self.names.is_zero(a - b)

    def _single(self, i: int) -> Mode:
        rate = self.A[i, i]
        return Mode(rate, sympy.oo if self.names.is_zero(rate) else 1 / -rate, {i: sympy.S.One})

    def _pair(self, i: int, j: int) -> list[Mode]:
        (a, b), (c, d) = self.A.extract([i, j], [i, j]).tolist()
        trace = self.names.name(a + d, "tr", keep=True)
        if self.names.is_zero(a * d - b * c):
            roots = [(sympy.S.Zero, sympy.oo), (trace, -1 / trace)]
        elif self.names.is_zero((a - d) ** 2 + 4 * b * c):
            self.defective = True
            roots = [(trace / 2, -2 / trace)] * 2
        else:
            determinant = self.names.name(a * d - b * c, "det", keep=True)
            root = sympy.sqrt(self.names.name(trace**2 - 4 * determinant, "Δ", keep=True))
            roots = [
                ((trace + root) / 2, (root - trace) / (2 * determinant)),
                ((trace - root) / 2, 2 / (root - trace)),
            ]
        modes = []
        for number, (value, time_constant) in enumerate(roots, len(self.modes) + 1):
            value = self.names.name(value, f"λ_{number}", keep=True) if value != 0 else value
            ratio = value / b - a / b
            modes.append(Mode(value, time_constant, {i: sympy.S.One, j: 1 if self._equal(ratio, 1) else ratio}))
        return modes
