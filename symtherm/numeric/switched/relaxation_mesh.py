"""The intervals into which ``relaxation`` cuts its steps, and the run of a fixed linear network over them."""

from typing import NamedTuple

import numpy as np

from symtherm.numeric.linear import Dynamics, phi, run_varying
from symtherm.numeric.switched.adaptive_step import Linearized
from symtherm.numeric.switched.few_states import ModalLoop, Passage
from symtherm.numeric.switched.regime import Loop
from symtherm.numeric.switched.steps import Steps, Unsuited

_KELVIN, _WATTS, _SMOOTH = 0.002, 0.4, 0.05


class Mesh(NamedTuple):
    """For each interval: its step's row, its start within that step, and its length, in s."""

    rows: np.ndarray
    starts: np.ndarray
    lengths: np.ndarray

    def refined(self, parts: np.ndarray, points: np.ndarray) -> tuple["Mesh", np.ndarray]:
        """Cut each interval into its number of ``parts``. Return that mesh, and the ``points`` on it.

        Points are values at each interval's start, middle and end. The new ones lie on the parabola through the old.
        """
        old = np.repeat(np.arange(len(parts)), parts)
        place = np.arange(len(old)) - (np.cumsum(parts) - parts)[old]
        lengths, cut = (self.lengths / parts)[old], np.flatnonzero(parts[old] > 1)
        points, s = points.take(old, axis=2), (place[cut] + np.array([[0], [0.5], [1]])) / parts[old[cut]]
        a, b, c = points[:, :, cut].swapaxes(0, 1)[:, :, None]
        points[:, :, cut] = a + s * (4 * b - 3 * a - c + 2 * s * (a - 2 * b + c))
        return Mesh(self.rows[old], self.starts[old] + place * lengths, lengths), points


class _FreeRun:
    """dx/dt = A x + B u without controllers, exactly, for inputs that run linearly through each interval."""

    def __init__(self, model: Dynamics, wanted: int) -> None:
        root = np.sqrt(model.C)
        self._rates, V = np.linalg.eig(model.A * root[:, None] / root)
        if len(V) and (np.linalg.cond(V) > 1e5 or self._rates.real.max() > 1e-13 * abs(self._rates).max()):
            raise Unsuited
        self._V, self._inverse = V / root[:, None], np.linalg.inv(V) * root
        self._B, self._P, self._Q = self._inverse @ model.B, model.P[:wanted] @ self._V, model.Q[:wanted]
        self._lengths = np.empty(0)

    def __call__(self, x: np.ndarray, u: np.ndarray, rise: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the last state, and the outputs at each interval's start, as a mean, and at its end.

        u and its rise have a column for each interval.
        """
        if h is not self._lengths:
            lengths, which = np.unique(h, return_inverse=True)
            decay, *others = phi(self._rates[:, None] * lengths, 3)
            self._lengths = h
            self._phis = [each.take(which, axis=1) for each in (decay, others[0], *(each * lengths for each in others))]
        decay, lasting, first, second, third = self._phis
        held, rising = self._B @ u, self._B @ rise
        q = run_varying(decay.T, self._inverse @ x, (first * held + second * rising).T).T
        T, at_once, late = (self._P @ q).real, self._Q @ u, self._Q @ rise
        mean = (self._P @ (lasting * q[:, :-1] + second * held + third * rising)).real
        return (self._V @ q[:, -1]).real, np.array(
            [T[:, :-1] + at_once, mean + at_once + late / 2, T[:, 1:] + at_once + late]
        )


class LinearPart:
    """The network whose rows are J [point, 1] + r. Its inputs are r, u, 1 and p; its outputs T and p."""

    def __init__(self, steps: Steps, J: np.ndarray, departing: list[int]) -> None:
        plant, values = steps.plant, steps.values(steps.cases[0])
        n, k, self.J, self._steps = len(plant.nodes), len(plant.channels), J, steps
        T, u, p, one = np.hsplit(J, [n, J.shape[1] - k - 1, J.shape[1] - 1])
        table = np.hstack([T, np.eye(len(J))[:, departing], u, one, p])
        seen = np.eye(table.shape[1])[np.r_[:n, table.shape[1] - k : table.shape[1]]]
        balance = plant.balance_of(np.vstack([table[:n], seen, table[n + plant.wanted :][: len(plant.sensed)]]), values)
        model, self._ramps = balance.dynamics, np.r_[: len(departing), len(departing) + steps.ramps]
        if k:
            loop = Loop(model, plant.channels, plant.settings(values), n + k, self._ramps)
            circuit = Linearized(loop, balance, values, np.inf)
            self._controlled = ModalLoop(lambda _: circuit)
        else:
            self._free = _FreeRun(model, n)
        # How far each r moves a temperature or a need: at once, and as a rate at the mass that it reaches best.
        self._at_once, rates = abs(model.Q[:, : len(departing)]).max(axis=0), abs(model.B[:, : len(departing)])
        self._rate = rates.max(axis=0, initial=0)
        self._fading = abs(model.A.diagonal())[rates.argmax(axis=0)] if model.states else self._rate

    def errors(self, r: np.ndarray, T: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Return for each interval what the bulge of r is worth, in parts of the tolerance."""
        worth = (self._at_once[:, None] + self._rate[:, None] / (4 / lengths + self._fading[:, None])) / _KELVIN
        if self._steps.plant.channels:
            worth = np.maximum(worth, np.where(self._at_once > 0, 1, 0.25)[:, None] / _WATTS)
        # Three values of r may lie on a line by chance, so the temperatures behind it must be smooth too.
        return np.vstack([abs(_bulge(r)) * worth, abs(_bulge(T)) / _SMOOTH]).max(axis=0, initial=0)

    def run(self, x: np.ndarray, r: np.ndarray, u: np.ndarray, lengths: np.ndarray) -> Passage:
        """Run through intervals, with r and u given at the start, the middle and the end of each."""
        setting, one = self._steps.switcher.setting, np.ones((1, len(lengths)))
        start = np.vstack([r[:, 0] + _bulge(r), u[:, 0], one])
        rise = np.vstack([r[:, 2] - r[:, 0], u[:, 2] - u[:, 0], 0 * one])
        if not setting:
            x, y = self._free(x, start, rise, lengths)
            return Passage(x, setting, y, np.zeros((len(lengths), len(x))))
        w = np.vstack([start, rise[self._ramps] / lengths]).T
        passage = self._controlled.run(x, setting, w, lengths, [0] * len(lengths))
        return passage._replace(y=passage.y.swapaxes(1, 2))


def _bulge(r: np.ndarray) -> np.ndarray:
    """Return how far the mean of a parabola lies above that of its chord."""
    return (2 * r[:, 1] - r[:, 0] - r[:, 2]) / 3
