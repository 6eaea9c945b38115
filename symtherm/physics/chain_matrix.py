"""The exact response of layers to a sine: chain matrices, as in ISO 13786.

ρ c ∂θ/∂t = λ ∂²θ/∂x² makes [θ, q] on a layer's inner side a matrix times [θ, q] on its outer side, with q counted
outwards. A wall's matrix is the product of its layers' and its films'. Nothing is approximated.
"""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.physics.arguments import Amount


@dataclass(frozen=True)
class Pair:
    """A complex formula as two real ones, since a network holds real arithmetic only."""

    real: Amount
    imag: Amount

    def __add__(self, other: Amount) -> "Pair":
        other = _pair(other)
        return Pair(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Amount) -> "Pair":
        return self + _pair(other) * -1

    def __mul__(self, other: Amount) -> "Pair":
        other = _pair(other)
        return Pair(self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real)

    def __truediv__(self, other: Amount) -> "Pair":
        other = _pair(other)
        top, size = self * Pair(other.real, -other.imag), other.real**2 + other.imag**2
        return Pair(top.real / size, top.imag / size)

    def __rtruediv__(self, other: Amount) -> "Pair":
        return _pair(other) / self

    def __abs__(self) -> Amount:
        return sympy.sqrt(self.real**2 + self.imag**2)

    __radd__, __rmul__ = __add__, __mul__


def _pair(z: Amount) -> Pair:
    if isinstance(z, Pair):
        return z
    if isinstance(z, sympy.Expr):
        return Pair(z, 0)
    return Pair(*(int(part) if part in (0, 1, -1) else part for part in (z.real, z.imag)))


def joined(real: Amount, imag: Amount) -> Amount:
    """Return real + i imag: a complex number if both are numbers."""
    symbolic = any(isinstance(part, sympy.Expr) and not part.is_number for part in (real, imag))
    return Pair(real, imag) if symbolic else complex(real, imag)


class Chain(NamedTuple):
    """The matrix exp(growth) [[a11, a12], [a21, a22]]. Keeping the growth apart keeps thick walls finite."""

    a11: Amount
    a12: Amount
    a21: Amount
    a22: Amount
    growth: complex = 0j

    def then(self, outer: "Chain") -> "Chain":
        return Chain(
            self.a11 * outer.a11 + self.a12 * outer.a21,
            self.a11 * outer.a12 + self.a12 * outer.a22,
            self.a21 * outer.a11 + self.a22 * outer.a21,
            self.a21 * outer.a12 + self.a22 * outer.a22,
            self.growth + outer.growth,
        )

    @property
    def one(self) -> complex:
        """What 1 is on the scale of the entries."""
        return cmath.exp(-self.growth)


def layer_chain(R: Amount, C: Amount, omega: float) -> Chain:
    """Return [[cosh g, R sinh g / g], [g sinh g / R, cosh g]] with g² = iω R C, for R in m² K/W and C in J/(m² K)."""
    if C == 0 or R == 0:
        return Chain(1, joined(R, 0), joined(0, omega * C), 1)
    if isinstance(joined(R, C), Pair):
        # Thicknesses are positive, so the root of d² is d.
        x = sympy.sqrt(omega * R * C / 2).replace(_is_root_of_square, lambda root: root.base.base)
        cosh = Pair(sympy.cosh(x) * sympy.cos(x), sympy.sinh(x) * sympy.sin(x))
        sinh = Pair(sympy.sinh(x) * sympy.cos(x), sympy.cosh(x) * sympy.sin(x))
        return Chain(cosh, sinh * Pair(1, -1) * (R / (2 * x)), sinh * Pair(1, 1) * (x / R), cosh)
    g = cmath.sqrt(1j * omega * float(R) * float(C))
    half = complex(-np.expm1(-2 * g) / 2)
    return Chain(1 - half, float(R) * half / g, g * half / float(R), 1 - half, g)


def chain(layers: Iterable[tuple[Amount, Amount]], omega: float) -> Chain:
    """Return the chain matrix of layers (R, C) from the inside out. A film is a layer without C."""
    whole = Chain(1, 0, 0, 1)
    for R, C in layers:
        whole = whole.then(layer_chain(R, C, omega))
    return whole


def _is_root_of_square(expr: sympy.Expr) -> bool:
    return bool(expr.is_Pow and expr.exp == sympy.S.Half and expr.base.is_Pow and expr.base.exp == 2)
