"""Exact steps of a linear network for inputs that are held or linear, and the classroom methods beside them."""

from functools import cached_property, lru_cache

import numpy as np

from ..model.errors import ModelError, warn
from .balance import Balance, Dynamics
from .exponential import exponential, generator, phi
from .modes import Modes, eigenvalues, general_modes, symmetric_modes
from .recurrence import Step, run, run_varying

#: The weight of a step's end in each method.
THETA = {"explicit": 0.0, "implicit": 1.0, "crank-nicolson": 0.5}
METHODS = ("exact", *THETA)

_CHUNK = 1024


class Stepper:
    """Runs one linear network. Each row of w holds the inputs at a step's start, then the rises of the ``ramps``."""

    def __init__(self, model: Dynamics, ramps: np.ndarray, method: str = "exact") -> None:
        self.model, self.ramps, self.method = model, ramps, method
        self._step = lru_cache(maxsize=max(2, 30_000_000 // (model.M.size + model.P.size + 1000)))(self._dense_step)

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
            return run(self._step(h, mean), x, w)
        return run(self._modal_step(modes, h, mean), modes.inverse @ x, w)

    def cycle_start(self, w: np.ndarray, h: float | np.ndarray) -> np.ndarray:
        """Return the state that the steps bring back to itself: x = Φ_all x + what the inputs add."""
        model, n = self.model, len(self.model.states)
        states = Stepper(model._replace(P=np.eye(n), Q=np.zeros(model.G.shape)), self.ramps, self.method)
        lengths = np.append(h, h[-1]) if isinstance(h, np.ndarray) else h
        added = states.outputs(np.zeros(n), np.concatenate([w, w[-1:]]), lengths, False)[-1]
        if self.method == "exact":
            return np.linalg.solve(-exponential(model.A, n, np.empty((0, n)), np.sum(h * np.ones(len(w))))[0], added)
        whole = np.eye(n)
        for length, count in zip(*np.unique(h * np.ones(len(w)), return_counts=True), strict=True):
            whole = whole @ np.linalg.matrix_power(self._step(length, False).Phi, count)
        return np.linalg.solve(np.eye(n) - whole, added)

    def matrices(self, h: float) -> tuple[np.ndarray, np.ndarray]:
        """Return Φ and H of one step."""
        return self._step(h, False)[:2]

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
            Phi, H, P, Q = self._step(length, mean)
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
                message = (
                    f"Explicit Euler is unstable with steps of {h:g} s. Its stability limit here is {limit:.6g} s."
                )
                warn(message)


def lagged(balance: Balance, groups: np.ndarray, T: np.ndarray, w: np.ndarray, h: float, mean: bool) -> np.ndarray:
    """Return the outputs when each group of nodes sees the others as they were one step before.

    Within a step the groups are stepped exactly and apart, with their neighbours' last temperatures T held.
    """
    n, m = balance.G.shape
    across = np.where(groups[:, None] != groups, balance.M, 0)
    G, Q = np.hstack([-across, balance.G]), np.hstack([np.zeros_like(balance.P), balance.Q])
    P, Q = np.vstack([np.eye(n), balance.P]), np.vstack([np.zeros((n, n + m)), Q])
    apart = Balance(balance.nodes, (), balance.C, balance.M - across, G, P, Q, balance.grounded).dynamics
    if w.shape[1] > m:
        raise ModelError("Lagged coupling holds its inputs through each step. Leave out hold='linear'.")
    stepper, select = Stepper(apart, np.empty(0, dtype=int)), np.eye(n + m)[:n][balance.C > 0]
    Phi, H = stepper.matrices(h)
    ahead = apart.P[:n] @ (Phi @ select + H) + apart.Q[:n]
    seen = stepper._step(h, mean)
    reading = (seen.P @ select + seen.Q)[n:]
    return run(Step(ahead[:, :n], ahead[:, n:], reading[:, :n], reading[:, n:]), T, w)
