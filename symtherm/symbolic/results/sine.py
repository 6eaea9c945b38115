"""Amplitude and phase under a sine, from a transfer function."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import (
    DIMENSIONS,
    NumberTable,
    Symbol,
    fresh,
    number_array,
    plain,
    shown_as_tables,
    unit_name,
    with_unit,
)
from symtherm.quantities.types import Duration, Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import KEPT, MAX_TERMS, Equation, Label, Namer, Term, atom, multiplied_out
from symtherm.symbolic.circuit import NoSuchForm, Path, TimeConstantForm, Transfer
from symtherm.symbolic.results.base import Column, Derived
from symtherm.symbolic.results.showing import with_parts_named


@shown_as_tables
class SineNumbers(NamedTuple):
    """The ratio of the amplitudes, the phase in rad (negative if the output is late), and the lag in s."""

    amplitude: Numbers
    phase: Numbers
    lag: Numbers

    def _tables(self) -> list[NumberTable]:
        return [NumberTable(list(zip(self._fields, map(with_unit, self, ("", "rad", "s")), strict=True)))]


def time_constant_form(net: Network, transfer: Transfer, typical: Callable[[Term], complex]) -> TimeConstantForm:
    """Return a network's transfer function as a gain and time constants, or raise ``NoSuchForm``."""
    return TimeConstantForm(transfer, partial(gain_unit, net, transfer.path), typical)


def gain_unit(net: Network, ends: Path, seconds: int = 0) -> str:
    """Return the unit of an output's change for one unit of an input, times some seconds; "" if not known."""
    above, below = (DIMENSIONS.get(unit or "?") for unit in (ends.unit, net.units.get(ends.input)))
    return (
        unit_name(tuple(a - b + seconds * c for a, b, c in zip(above, below, DIMENSIONS["s"], strict=True)))
        if above and below
        else ""
    )


class OfTransfer(Derived):
    """A result that rests on G(s)."""

    def __init__(self, net: Network, structure: Structure, transfer: Transfer) -> None:
        super().__init__(net, structure, transfer.names)
        self._transfer = transfer

    def _at(self, numbers: Mapping[str, Numbers]) -> np.ndarray:
        """Return G(s)."""
        return np.asarray(self._numbers([self._transfer.nested], numbers, complex)[0])

    @cached_property
    def _form(self) -> TimeConstantForm:
        return time_constant_form(self._net, self._transfer, self._typical)

    def _ends(self) -> tuple[str | None, str | None]:
        return self._transfer.path[:2]


def has_time_constant_form(result: OfTransfer) -> bool:
    """Tell whether a transfer function shows as a gain and time constants, and not nested."""
    try:
        return result._form is not None
    except NoSuchForm:
        return False


class Sine(OfTransfer):
    """The steady response to a sine of angular frequency ``omega``: ``expr`` is G(iω)."""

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

    def _written(self, namer: Namer) -> list[Equation]:
        namer.taken.add(self.omega.name)
        try:
            return namer.write(self._form.of_sine(atom(self.omega)))[0]
        except NoSuchForm:
            ends, symbols = self._transfer.path[:2], [fresh(name, namer.taken) for name in "Aφ"]
            *parts, size, angle = with_parts_named(self._names, list(zip(symbols, self._polar, strict=True)), namer)
            labels = (Label("", "", meaning, ends, KEPT) for meaning in ("amplitude", "phase"))
            return parts + [each._replace(label=label) for each, label in zip((size, angle), labels, strict=True)]
