"""A course whose time constants τ_k and shares a_k are numbers:  y(t) = y_∞ + Σ a_k exp(-t/τ_k)."""

import cmath
import math
from collections.abc import Sequence

import sympy

from symtherm.quantities import Symbol, fresh
from symtherm.studies.questions.modal_course import Mode
from symtherm.symbolic.algebra import KEPT, UNKNOWN, Equation, Label, Namer, Term
from symtherm.symbolic.working import name_at, written_steps


class NumberedCourse:
    """Writes some modes as equations."""

    def __init__(
        self, modes: Sequence[Mode], output: str, unit: str, t: Symbol, final: Term | None, taken: set[str]
    ) -> None:
        """``final`` is the formula of y_∞, if it has a short one. No new name is one of those ``taken``."""
        self._output = output
        self._unit = unit
        self._t = t
        self._final = final
        self._taken = set(taken)
        self._level = sum(mode.share.real for mode in modes if not mode.rate and not mode.power)
        self._modes = [mode for mode in modes if mode.rate or mode.power]
        #: The lines that state the numbers, and for each mode its share and its time constant.
        self._numbers: list[Equation] = []
        self._symbols: list[tuple[Symbol, Symbol | None]] = []
        self._times: dict[complex, Symbol] = {}
        self._terms = [self._term(mode, k) for k, mode in enumerate(self._modes, 1)]
        self._level_symbol = fresh(name_at(output, unit, "∞" if self._settles else "c"), self._taken)

    def in_numbers(self) -> sympy.Expr:
        """Return y(t) with no symbol but the time."""
        numbers = {line.left: line.right for line in self._numbers}
        return sympy.Float(self._level) + sympy.Add(*self._terms).xreplace(numbers)

    def equations(self, namer: Namer) -> list[Equation]:
        """Return y_∞, the numbers, and last y(t)."""
        if self._final is None:
            label = Label("", self._unit, "final" if self._settles else "level", (self._output,), KEPT)
            lines = [Equation(self._level_symbol, sympy.Float(self._level), label)]
        else:
            lines = written_steps(namer, [self._final])
        course = sympy.Add(self._level_written(namer), *self._terms)
        label = Label(self._output, self._unit, "course", role=UNKNOWN)
        return [*lines, *self._numbers, Equation(Symbol(self._output), course, label)]

    def time_by_slowest(self, target: float) -> float:
        """Return when the slowest term alone would reach a target; nan if it never would, or is no plain decay."""
        if not self._modes or self._modes[0].power or self._modes[0].rate.imag or target == self._level:
            return math.nan
        rate, _, share = self._modes[0]
        ratio = share.real / (target - self._level)
        return math.log(ratio) / -rate.real if ratio > 1 else math.nan

    @property
    def is_one_decay(self) -> bool:
        """True if the slowest term is all that there is."""
        return len(self._modes) == 1

    def slowest_formula(self, namer: Namer, left: Symbol, target: Symbol, meaning: str) -> Equation:
        """Return that time as a formula, once the ``namer`` has written the equations."""
        share, tau = self._symbols[0]
        time = tau * sympy.log(share / (target - self._level_written(namer)))
        return Equation(left, time, Label("", "s", meaning, role=UNKNOWN))

    @property
    def _settles(self) -> bool:
        return all(mode.rate.real < 0 for mode in self._modes)

    def _level_written(self, namer: Namer) -> sympy.Expr:
        return self._level_symbol if self._final is None else namer.written(self._final)

    def _number(self, stem: str, value: float, unit: str, meaning: str) -> Symbol:
        symbol = fresh(stem, self._taken)
        self._numbers.append(Equation(symbol, sympy.Float(value), Label(stem, unit, meaning, (), KEPT)))
        return symbol

    def _term(self, mode: Mode, k: int) -> sympy.Expr:
        """Return a_k (t/τ)^n exp(-t/τ) cos(ω_k t + φ_k), without the factors that a mode has no use for."""
        rate, power, share = mode
        unit = self._unit.replace("°C", "K")
        if not rate.real:
            per_second = f"{unit}/s" if power == 1 else unit if power == 0 else ""
            a = self._number(
                f"a_{k}", abs(share) if rate else share.real, per_second, "drift" if power else "numbered share"
            )
            self._symbols.append((a, None))
            term = a * self._t**power
        else:
            tau = -1 / rate.real
            share *= tau**power
            a = self._number(f"a_{k}", abs(share) if rate.imag else share.real, unit, "numbered share")
            if rate not in self._times:
                self._times[rate] = self._number(f"τ_{k}", tau, "s", "numbered mode")
            self._symbols.append((a, self._times[rate]))
            elapsed = self._t / self._times[rate]
            term = a * elapsed**power * sympy.exp(-elapsed)
        if not rate.imag:
            return term
        omega = self._number(f"ω_{k}", rate.imag, "rad/s", "swing")
        phase = self._number(f"φ_{k}", cmath.phase(share), "rad", "swing phase")
        return term * sympy.cos(omega * self._t + phase)
