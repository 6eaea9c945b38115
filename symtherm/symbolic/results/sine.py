"""Amplitude and phase under a sine, from a transfer function."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import Symbol, fresh, number_array, plain
from symtherm.quantities.types import Duration, Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import MAX_TERMS, Transfer, multiplied_out
from symtherm.symbolic.results.base import Column, Equation, Result


class SineNumbers(NamedTuple):
    """The ratio of the amplitudes, the phase in rad (negative if the output is late), and the lag in s."""

    amplitude: Numbers
    phase: Numbers
    lag: Numbers


class OfTransfer(Result):
    """A result that rests on H(s)."""

    def __init__(self, net: Network, structure: Structure, transfer: Transfer) -> None:
        super().__init__(net, structure, transfer.names)
        self._transfer = transfer

    def _at(self, numbers: Mapping[str, Numbers]) -> np.ndarray:
        """Return H(s). A series group is 1/(1/a + 1/b), so an s or a conductance of zero is nudged off it."""
        (H,) = self._numbers([self._transfer.nested], numbers, complex)
        if not np.isfinite(H).all():
            nudged = {name: np.where(np.equal(value, 0), 1e-100, value) for name, value in numbers.items()}
            (near,) = self._numbers([self._transfer.nested], nudged, complex)
            H = np.where(np.isfinite(H), H, np.where(abs(near) > 1e50, np.inf, np.where(abs(near) < 1e-50, 0, near)))
        return np.asarray(H)

    def _ends(self) -> tuple[str | None, str | None]:
        return self._transfer.path[:2]


class Sine(OfTransfer):
    """The steady response to a sine of angular frequency ``omega``: ``expr`` is H(iω)."""

    @cached_property
    def omega(self) -> Symbol:
        """The symbol of the angular frequency, in 1/s."""
        return fresh("omega", set(self._structure.units))

    @cached_property
    def expr(self) -> sympy.Expr:
        """The complex ratio of output to input."""
        return self._names.full(self._transfer.nested).xreplace({self._transfer.s: sympy.I * self.omega})

    @cached_property
    def amplitude(self) -> sympy.Expr:
        """The output's amplitude for an input of amplitude 1."""
        return self._names.full(self._polar[0])

    @cached_property
    def phase(self) -> sympy.Expr:
        """The output's phase in rad, between -π and π."""
        return self._names.full(self._polar[1])

    def evaluate(
        self, values: Values | None = None, /, period: Duration | Series = "24 h", **named: Quantity | Series
    ) -> SineNumbers:
        """Return ``amplitude``, ``phase`` and ``lag`` for a ``period`` in s, or for ``omega`` in 1/s."""
        return self._response(self._values({**(values or {}), **named}, self.omega), period)

    def _response(self, numbers: Mapping[str, Numbers], period: Duration | Series) -> SineNumbers:
        omega = numbers.get(self.omega.name)
        omega = 2 * np.pi / number_array(period, "s", "The period") if omega is None else np.asarray(omega, float)
        H = self._at({**numbers, self._transfer.s.name: 1j * omega})
        return SineNumbers(plain(abs(H)), plain(np.angle(H)), plain(-np.angle(H) % (2 * np.pi) / omega))

    @cached_property
    def _polar(self) -> tuple[sympy.Expr, sympy.Expr]:
        transfer, parts = self._transfer, []
        for letter, rows in (("N", transfer.bordered), ("D", transfer.pencil)):
            powers = sympy.collect(multiplied_out(rows, transfer.s, MAX_TERMS), transfer.s, evaluate=False)
            terms = [(sympy.degree(power, transfer.s), factor) for power, factor in powers.items()]
            for odd, part in enumerate(("re", "im")):
                total = sympy.Add(*((-1) ** (k // 2) * self.omega**k * c for k, c in terms if k % 2 == odd))
                parts.append(total if total.is_Atom else self._names.name(total, f"{letter}_{part}", keep=True))
        a, b, c, d = parts
        return sympy.sqrt((a**2 + b**2) / (c**2 + d**2)), sympy.atan2(b * c - a * d, a * c + b * d, evaluate=False)

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        return list(zip(SineNumbers._fields, ("", "", "s"), self._response(values, "24 h"), strict=True))

    def _equations(self) -> list[Equation]:
        return [(Symbol("amplitude"), self._polar[0]), (Symbol("phase"), self._polar[1])]
