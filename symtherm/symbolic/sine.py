"""Amplitude and phase under a sine, from a transfer function."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import sympy

from ..model.symbols import Symbol
from .determinant import MAX_TERMS, multiplied_out
from .result import Equation, Result, Values, number_array, plain
from .shorthand import fresh

if TYPE_CHECKING:
    from .transfer import TransferFunction


class SineNumbers(NamedTuple):
    """The ratio of the amplitudes, the phase in rad (negative if the output is late), and the lag in s."""

    amplitude: Any
    phase: Any
    lag: Any


class Sine(Result):
    """The steady response to a sine of angular frequency ``omega``: ``expr`` is H(iω)."""

    def __init__(self, transfer: "TransferFunction") -> None:
        super().__init__(transfer._net, transfer._structure, transfer._names)
        self._transfer = transfer
        self.omega = fresh("omega", set(self._structure.units))

    @cached_property
    def expr(self) -> sympy.Expr:
        """The complex ratio of output to input."""
        return self._transfer.expr.xreplace({self._transfer.s: sympy.I * self.omega})

    @cached_property
    def amplitude(self) -> sympy.Expr:
        """The output's amplitude for an input of amplitude 1."""
        return self._names.full(self._polar[0])

    @cached_property
    def phase(self) -> sympy.Expr:
        """The output's phase in rad, between -π and π."""
        return self._names.full(self._polar[1])

    def evaluate(self, values: Values = None, /, period: Any = "24 h", **named: Any) -> SineNumbers:
        """Return ``amplitude``, ``phase`` and ``lag`` for a ``period`` in s, or for ``omega`` in 1/s."""
        return self._response(self._values({**(values or {}), **named}, self.omega), period)

    def _response(self, numbers: dict[str, Any], period: Any) -> SineNumbers:
        omega = numbers.get(self.omega.name)
        omega = 2 * np.pi / number_array(period, "s", "The period") if omega is None else np.asarray(omega, float)
        H = self._transfer._at(numbers | {self._transfer.s.name: 1j * omega})
        return SineNumbers(plain(abs(H)), plain(np.angle(H)), plain(-np.angle(H) % (2 * np.pi) / omega))

    @cached_property
    def _polar(self) -> tuple[sympy.Expr, sympy.Expr]:
        transfer, parts = self._transfer, []
        for letter, rows in (("N", transfer._bordered), ("D", transfer._pencil)):
            powers = sympy.collect(multiplied_out(rows, transfer.s, MAX_TERMS), transfer.s, evaluate=False)
            terms = [(sympy.degree(power, transfer.s), factor) for power, factor in powers.items()]
            for odd, part in enumerate(("re", "im")):
                total = sympy.Add(*((-1) ** (k // 2) * self.omega**k * c for k, c in terms if k % 2 == odd))
                parts.append(total if total.is_Atom else self._names.name(total, f"{letter}_{part}", keep=True))
        a, b, c, d = parts
        return sympy.sqrt((a**2 + b**2) / (c**2 + d**2)), sympy.atan2(b * c - a * d, a * c + b * d, evaluate=False)

    def _equations(self) -> list[Equation]:
        return [(Symbol("amplitude"), self._polar[0]), (Symbol("phase"), self._polar[1])]
