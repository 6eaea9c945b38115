"""Exact steps of a linear network for inputs that are held or linear, and the classroom methods beside them.

Over a step of length h in which u rises by Δu, dx/dt = A x + B u has the solution

    x[k+1] = φ_0(A h) x[k] + h φ_1(A h) B u[k] + h φ_2(A h) B Δu[k],      φ_0 = exp.

The φ come from the modes of A where those are well conditioned, and else from one matrix exponential. Either way
the only error is rounding. The classroom methods put (E - θ A h)⁻¹ (E + (1 - θ) A h) in the place of exp(A h);
their error is what they are there to show, and only an unstable step is warned of.
See TGASim, "Die Zustandsraummethode".
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from symtherm.numeric.linear.heat_balance import Dynamics
from symtherm.numeric.linear.matrix_exponential import exponential, generator, phi
from symtherm.numeric.linear.modes import Modes, eigenvalues, general_modes, symmetric_modes
from symtherm.numeric.linear.recurrence import Step, run, run_varying
from symtherm.quantities import warn

#: The weight of a step's end in each method.
THETA = {"explicit": 0.0, "implicit": 1.0, "crank-nicolson": 0.5}
METHODS = ("exact", *THETA)

_CHUNK = 1024


class Stepper:
    """Runs one linear network. Each row of w holds the inputs at a step's start, then the rises of the ``ramps``."""

    def __init__(self, model: Dynamics, ramps: Sequence[int] = (), method: str = "exact") -> None:
        self.model, self.ramps, self.method = model, np.array(ramps, dtype=int), method
        #: Gives the matrices of a step of length h, for the outputs at its start or for their means.
        self.step = lru_cache(maxsize=max(2, 30_000_000 // (model.M.size + model.P.size + 1000)))(self._dense_step)

    def outputs(self, x: np.ndarray, w: np.ndarray, h: float | np.ndarray, mean: bool) -> np.ndarray:
        """Return the outputs at the start of each step of length h, or their means over it."""
        model, many = self.model, isinstance(h, np.ndarray) and len(np.unique(h)) > 32
        if not model.states:
            return w @ self._feedthrough(mean).T
        self._check_stability(float(np.max(h)))
        modes = self._modes if model.symmetric else general_modes(model) if many and self.method == "exact" else None
        if isinstance(h, np.ndarray):
            return self._uneven(x, w, h, mean) if modes is None else self._uneven_modal(modes, x, w, h, mean)
        if modes is None:
            return run(self.step(h, mean), x, w)
        return run(self._modal_step(modes, h, mean), modes.inverse @ x, w)

    def cycle_start(self, w: np.ndarray, h: float | np.ndarray) -> np.ndarray:
        """Return the state that the steps bring back to itself: x = Φ_all x + what the inputs add."""
        model, n = self.model, len(self.model.states)
        states = Stepper(model._replace(P=np.eye(n), Q=np.zeros(model.G.shape)), self.ramps.tolist(), self.method)
        lengths = np.append(h, h[-1]) if isinstance(h, np.ndarray) else h
        added = states.outputs(np.zeros(n), np.concatenate([w, w[-1:]]), lengths, False)[-1]
        if self.method == "exact":
            return np.linalg.solve(-exponential(model.A, n, np.empty((0, n)), np.sum(h * np.ones(len(w))))[0], added)
        whole = np.eye(n)
        for length, count in zip(*np.unique(h * np.ones(len(w)), return_counts=True), strict=True):
            whole = whole @ np.linalg.matrix_power(self.step(length, False).Phi, count)
        return np.linalg.solve(np.eye(n) - whole, added)

    @cached_property
    def _modes(self) -> Modes | None:
        return symmetric_modes(self.model) if self.method == "exact" else None

    def _feedthrough(self, mean: bool) -> np.ndarray:
        Q = self.model.Q
        return np.hstack([Q, Q[:, self.ramps] * (mean / 2)]) if len(self.ramps) else Q

    def _modal_step(self, modes: Modes, h: float, mean: bool) -> Step:
        B, P, Q = modes.inverse @ self.model.B * h, self.model.P @ modes.V, self._feedthrough(mean)
        phis = phi(modes.values * h, 1 + mean + bool(len(self.ramps)))

        def weighted(k: int) -> np.ndarray:
            held = phis[k][:, None] * B
            return np.hstack([held, phis[k + 1][:, None] * B[:, self.ramps]]) if len(self.ramps) else held

        return Step(phis[0], weighted(1), *((P * phis[1], Q + P @ weighted(2)) if mean else (P, Q)))

    def _dense_step(self, h: float, mean: bool) -> Step:
        model, n = self.model, len(self.model.states)
        F = generator(model.A, model.B, self.ramps, 1 / h)
        reading = np.hstack([model.P, self._feedthrough(False)])
        if self.method == "exact":
            E, means = exponential(F, n, reading if mean else reading[:0], h)
        else:
            theta = THETA[self.method]
            E = np.linalg.solve(np.eye(len(F)) - theta * h * F, h * F)
            # The mean that each method takes for granted, so that its energy balances.
            means = reading + theta * reading @ E
        reading = means if mean else reading
        return Step(np.eye(n) + E[:n, :n], E[:n, n:], reading[:, :n], reading[:, n:])

    def _uneven(self, x: np.ndarray, w: np.ndarray, h: np.ndarray, mean: bool) -> np.ndarray:
        y = np.empty((len(w), len(self.model.P)))
        for k, length in enumerate(h.tolist()):
            Phi, H, P, Q = self.step(length, mean)
            y[k], x = P @ x + Q @ w[k], Phi @ x + H @ w[k]
        return y

    def _uneven_modal(self, modes: Modes, x: np.ndarray, w: np.ndarray, h: np.ndarray, mean: bool) -> np.ndarray:
        B, P, z = modes.inverse @ self.model.B, self.model.P @ modes.V, modes.inverse @ x
        y, m = w @ self._feedthrough(mean).T, B.shape[1]
        for start in range(0, len(w), _CHUNK):
            part = slice(start, start + _CHUNK)
            lengths, which = np.unique(h[part], return_inverse=True)
            phis = [each[which] for each in phi(lengths[:, None] * modes.values, 3)]
            held, rising = w[part, :m] @ B.T * h[part, None], w[part, m:] @ B[:, self.ramps].T * h[part, None]
            path = run_varying(phis[0], z, phis[1] * held + phis[2] * rising)
            seen = phis[1] * path[:-1] + phis[2] * held + phis[3] * rising if mean else path[:-1]
            y[part] += (seen @ P.T).real
            z = path[-1]
        return y

    def _check_stability(self, h: float) -> None:
        if self.method == "explicit":
            values = eigenvalues(self.model)
            values = values[values.real < 0]
            limit = (-2 * values.real / abs(values) ** 2).min(initial=np.inf)
            if h > limit:
                warn(f"Explicit Euler is unstable with steps of {h:g} s. Its stability limit here is {limit:.6g} s.")
