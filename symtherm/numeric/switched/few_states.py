"""A controlled linear network with few states, exactly: each regime dz/dt = F z is solved in its own modes.

``scalar_loop`` finds the switches, and notes each stretch between them. The outputs and their means follow from those
notes afterwards, for all stretches at once: ∫ q ds = q s + σ s²/2 + a λ s² φ_2(λ s).
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from symtherm.numeric.linear import phi
from symtherm.numeric.switched.adaptive_step import SLACK, Linearized
from symtherm.numeric.switched.regime import CROSSED, FULL, HOLD, OFF, Setting
from symtherm.numeric.switched.scalar_loop import switch_to_switch
from symtherm.numeric.switched.steps import StepByStep, Steps, Unsuited
from symtherm.numeric.switched.unrolling import unrolled

MAX_STATES = 16
#: A rate in 1/s that stands for zero, so that one formula serves all modes.
STILL = -1e-30


class Passage(NamedTuple):
    """Where some steps end; and the outputs at each one's start, as a mean, and at its end."""

    x: np.ndarray
    setting: Setting
    y: np.ndarray
    #: (step, state): how far a thermostat moved each mass at once, just before the outputs at the start.
    moved: np.ndarray


class _Filled(dict):
    """A table that works out an entry when it is first asked for."""

    def __init__(self, find: Callable[[Any], Any]) -> None:
        self.find = find

    def __missing__(self, key: Any) -> Any:
        return self.setdefault(key, self.find(key))


def real_modes(A: np.ndarray, C: np.ndarray, open_loop: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return λ, V and V⁻¹ with A = V diag(λ) V⁻¹, if no mode swings or grows and all are right to about 1e-8."""
    root, sizes = np.sqrt(C), abs(open_loop).max(axis=1, keepdims=True)
    # The row of a held mass is zero but for rounding, which the eigensolver would scale up and take seriously.
    rates, V = np.linalg.eig(np.where(abs(A) > 1e-14 * sizes, A, 0) * root[:, None] / root)
    noise = 1e-13 * max(sizes.max(), abs(rates).max())
    # Rounding may part two equal rates into a complex pair, whose real and imaginary parts serve as well.
    V, still = np.where(rates.imag < 0, V.imag, V.real), abs(rates) <= noise
    if abs(rates.imag).max() > noise or (rates.real[~still] > -1e5 * noise).any() or np.linalg.cond(V) > 1e3:
        raise Unsuited
    return np.where(still, STILL, rates.real), V / root[:, None], np.linalg.inv(V) * root


class Modal:
    """One regime in its modes, with the lists that ``scalar_loop`` reads."""

    def __init__(self, owner: "ModalLoop", case: int, setting: Setting) -> None:
        circuit = owner.circuit(case)
        self.owner, self.case, self.setting, self.regime = owner, case, setting, circuit.regime(setting)
        loop, regime, n = circuit.loop, self.regime, self.regime.states
        self.has_ramps = len(loop.ramps) > 0
        if self.has_ramps and loop.model.islands:
            raise Unsuited
        self.lam, self.V, self.inverse = real_modes(regime.F[:n, :n], loop.model.C, loop.model.A)
        # A held mass that is off its set point leaves the regime. Without a limit it stays, and jumps.
        held = np.flatnonzero(regime.gap.any(axis=1)).tolist()
        gaps = [(regime.gap[j], j, OFF) for j in held]
        gaps += [(-regime.gap[j], j, FULL) for j in held if loop.settings[j, 0] < np.inf]
        gaps += [(-regime.gap[j], j, HOLD) for j in held if loop.settings[j, 0] == np.inf]
        self._rows = np.vstack([*(row + SLACK * regime.one for row, _, _ in gaps), regime.guards])
        self._moves = [(j, state) for _, j, state in gaps] + regime.moves
        self.rates = self.lam.tolist()
        self.exits = _Filled(self._exit)
        self.records: list[float] = []

    @cached_property
    def _drive(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each of the present steps: the rates of its inputs, σ, and where q is heading at its start."""
        F, n, w = self.regime.F, len(self.lam), self.owner.w
        B, rises = self.inverse @ F[:n, n:], w @ F[n:, n:].T
        sigmas = np.where(self.lam == STILL, 0, rises @ B.T / -self.lam)
        return rises, sigmas, (sigmas - w @ B.T) / self.lam

    @cached_property
    def lists(self) -> tuple[list, list, list]:
        """The same for each mode; and for each guard its row for q, and what the inputs add to it and to its rate."""
        (rises, sigmas, goals), n, ramped = self._drive, len(self.lam), slice(None if self.has_ramps else 0)
        rows = self._rows[:, n:]
        parts = (self._rows[:, :n] @ self.V, rows @ self.owner.w.T, rows @ rises[ramped].T)
        guards = zip(range(len(rows)), *(each.tolist() for each in parts), strict=True)
        return goals.T.tolist(), sigmas[ramped].T.tolist(), list(guards)

    def forget(self) -> None:
        """Drop all that belongs to the present steps."""
        self.records = []
        for name in ("_drive", "lists"):
            with suppress(AttributeError):
                delattr(self, name)

    def in_case(self, case: int, q: list[float]) -> tuple["Modal", list[float]]:
        other = self.owner.regimes[case, self.setting]
        return other, other.inverse.dot(self.V.dot(q)).tolist()

    def jump(self, k: int, t: float, q: list[float]) -> list[float]:
        """Return q after the held masses have been put on their set points at once."""
        owner, regime = self.owner, self.regime
        z = np.concatenate([self.V @ q, owner.w[k] + t * self._drive[0][k]])
        moved = regime.jump[: len(q)] @ z
        owner.bursts[k] += regime.burst[: regime.wanted] @ z
        owner.moved[k] += moved * (t == 0)
        return (q + self.inverse @ moved).tolist()

    def add_outputs(self, y: np.ndarray, h: np.ndarray) -> None:
        """Enter the recorded stretches into y: the outputs at each step's start, their integral, and at its end."""
        n, w, (rises, sigmas, goals) = len(self.lam), self.owner.w, self._drive
        P, Q = np.hsplit(self.regime.outputs[: y.shape[2]], [n])
        records = np.fromiter(self.records, float, len(self.records)).reshape(-1, 3 + n)
        k, (t, s, q) = records[:, 0].astype(int), np.hsplit(records[:, 1:], [1, 2])
        sigma, P_modes = sigmas[k], P @ self.V
        v = (q - goals[k] - sigma * t) * self.lam
        _, first, second = phi(self.lam * s, 2)
        cuts = np.flatnonzero(np.diff(k, prepend=-1))
        sums = np.add.reduceat(np.hstack([s, s * (t + s / 2), s * (q + s * (sigma / 2 + v * second))]), cuts)
        at = k[cuts]
        y[1, at] += sums[:, 2:] @ P_modes.T + (sums[:, :1] * w[at] + sums[:, 1:2] * rises[at]) @ Q.T
        at = k[opens := t[:, 0] == 0]
        y[0, at] = q[opens] @ P_modes.T + w[at] @ Q.T
        at = k[closes := s[:, 0] == h[k] - t[:, 0]]
        end = q[closes] + s[closes] * (sigma[closes] + v[closes] * first[closes])
        y[2, at] = end @ P_modes.T + (w[at] + h[at, None] * rises[at]) @ Q.T

    def _exit(self, guard: int) -> tuple["Modal", list[list[float]] | None]:
        """Return the regime after a guard fails, and the matrix that turns q into its modes if they differ."""
        j, state = self._moves[guard]
        if state == CROSSED:
            raise Unsuited
        other = self.owner.regimes[self.case, (*self.setting[:j], state, *self.setting[j + 1 :])]
        is_same = np.array_equal(self.V, other.V) and self.rates == other.rates
        return other, None if is_same else (other.inverse @ self.V).tolist()


class ModalLoop:
    """The regimes of a controlled linear network, for each case of its coefficients."""

    def __init__(self, circuit: Callable[[int], Linearized]) -> None:
        self.circuit, self.regimes = circuit, _Filled(lambda key: Modal(self, *key))

    def run(self, x: np.ndarray, setting: Setting, w: np.ndarray, h: np.ndarray, cases: list[int]) -> Passage:
        regime = self.regimes[cases[0], setting]
        y = np.zeros((3, len(h), regime.regime.wanted))
        self.w, self.bursts, self.moved = w, y[1], np.zeros((len(h), len(x)))
        try:
            loop = unrolled(switch_to_switch, len(x))
            regime, q = loop(range(len(x)), regime, (regime.inverse @ x).tolist(), h.tolist(), cases)
            for each in self.regimes.values():
                if each.records:
                    each.add_outputs(y, h)
        finally:
            for each in self.regimes.values():
                each.forget()
        y[1] /= h[:, None]
        return Passage(regime.V @ q, regime.setting, y, self.moved)


class FewStates(StepByStep):
    """For a few controllers on a small linear network whose coefficients take few values."""

    def __init__(self, steps: Steps) -> None:
        super().__init__(steps)
        self._loop = ModalLoop(steps.circuit)
        # About six weeks, so that the records of a busy on/off controller stay small.
        self.window = int(np.clip(4e6 / steps.h.max(), 1, 1100))

    @staticmethod
    def suits(steps: Steps) -> bool:
        plant = steps.plant
        most = MAX_STATES * (4 if any(each.controller.hysteresis for each in plant.channels) else 1)
        return plant.is_linear and bool(plant.channels) and 0 < len(steps.states) <= most and steps.case_count <= 24

    def advance(self, x: np.ndarray, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        steps, switcher = self.steps, self.steps.switcher
        x, switcher.setting, y, moved = self._loop.run(
            x, switcher.setting, steps.w[rows], steps.h[rows], steps.cases[rows].tolist()
        )
        return x, np.hstack([y[0] - steps.leaps(moved), y[1]])
