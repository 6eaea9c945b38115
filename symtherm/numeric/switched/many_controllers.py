"""Many controllers in one linear network. Their settings hardly ever recur, so the loop is left open.

dx/dt = A x + B u + B_p p is stepped exactly through sub-steps in which each power runs linearly. Its mean solves

    p = clip(p + e / S, 0, limit),      e = e_free - S p,

where e is the need: at the sub-step's end if a mass is held, else as its mean, less p / gain. The rooms feel each
other only weakly, so repeating this assignment soon settles (the projected Jacobi method). The power's slope makes the
other of the two needs vanish too, as far as the bounds allow.

The same law, tried at four instants of the sub-step, tells by how much the powers are wrong. A sub-step is halved
until that is worth less than 0.002 K and 0.6 W in the step's mean. No heat is lost, so the energy balance is exact.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from symtherm.numeric.linear import doublings, generator
from symtherm.numeric.switched.adaptive_step import Linearized
from symtherm.numeric.switched.regime import TOLERANCE
from symtherm.numeric.switched.steps import StepByStep, Steps, Unsuited, alike
from symtherm.quantities.types import Numbers

_KELVIN, _WATTS = 0.002, 0.6
# A mass within this many K of its set point counts as held.
_HELD = 5e-4
# A sub-step is 2^level of a step's 2^_TOP parts.
_TOP = 16
_INSTANTS = np.array([[0], [1 / 8], [1 / 2], [1]])
# From the law's misses at those instants: their mean, what no parabola explains, and their moment.
_WEIGHTS = np.array([[1 / 6, 0, 4 / 6, 1 / 6], [-21 / 128, 1 / 4, -7 / 64, 3 / 128], [-1 / 12, 0, 0, 1 / 12]])


class _Law:
    """Finds the powers, within their bounds, at which the needs E z vanish."""

    def __init__(self, E: np.ndarray, powers: slice, owners: np.ndarray) -> None:
        E, first = E.copy(), np.diff(owners, prepend=-1) > 0
        self.S = S = -E[:, powers].diagonal()
        if not (1e-9 * abs(E[:, powers]).max(axis=0) < S).all():
            raise Unsuited
        # Heating and cooling of one room never run together, so neither needs to know of the other.
        others = E[:, powers] * (owners != owners[:, None]) / S[:, None]
        coupling = abs(others[:, first]).sum(axis=1).max()
        self.damping = damping = 1.0 if coupling < 0.5 else 1 / (1 + coupling / 2)
        E[:, powers] = 0
        self._free = (damping * E / S[:, None]).T.copy()
        self._J = (damping * others + (1 - damping) * np.eye(len(S))).T.copy()
        # After a sweep, the error that is left is about the coupling times its change.
        self._settled = (damping**2 * min(0.1, _HELD / 2 / S.max()) / np.clip(2 * coupling, 1e-30, 1)) ** 2

    def estimate(self, z: np.ndarray, p: np.ndarray, low: Numbers, high: np.ndarray) -> np.ndarray:
        """Return the powers after one sweep."""
        return np.minimum(np.maximum(z.dot(self._free) + p.dot(self._J), low), high)

    def solve(self, z: np.ndarray, p: np.ndarray, low: Numbers, high: np.ndarray) -> np.ndarray:
        """Return the powers for one z or for a row of each, starting from the guess p."""
        free = z.dot(self._free)
        for _ in range(300):
            last, p = p, np.minimum(np.maximum(free + p.dot(self._J), low), high)
            if np.vdot(change := p - last, change) < self._settled:
                return p
        raise Unsuited


class _SubStep(NamedTuple):
    """Rows for z = [x, u, p, du/dt, dp/dt], in which p is the mean over the sub-step."""

    length: float
    law: _Law
    #: The better slopes, and the powers that the law asks for at the four instants. Single precision does for both.
    slopes: np.ndarray
    probes: np.ndarray
    #: The change of x, and the integrals of x and p.
    motion: np.ndarray
    integral: np.ndarray
    #: What turns the weighted misses into parts of the tolerance: within a step, and near its end.
    scales: tuple[np.ndarray, np.ndarray]


class _OpenLoop:
    """One case of the coefficients."""

    def __init__(self, steps: Steps, circuit: Linearized) -> None:
        loop, model, (fold, ramps, _) = circuit.loop, circuit.loop.model, steps.folded
        n, m, k = len(model.states), len(fold), len(loop.channels)
        self.n, self.powers, self.slopes = n, slice(n + fold.shape[1], n + fold.shape[1] + k), slice(-k, None)
        rising = np.r_[ramps, fold.shape[1] : fold.shape[1] + k]
        self.F = generator(model.A, np.hstack([model.B[:, :m] @ fold, model.B[:, m:]]), rising, 1.0)
        rows = np.hstack([model.P, model.Q[:, :m] @ fold, model.Q[:, m:], np.zeros((len(model.P), len(rising)))])
        self.outputs, self._nodes = rows[: loop.wanted], model.P[loop.wanted + k :]
        self.limit, self.need = loop.settings[:, 0], rows[loop.wanted :][:k]
        #: The need less p / gain, which the law brings to zero.
        self._excess = self.need - np.eye(len(self.F))[self.powers] / loop.settings[:, 1:2]
        self._at_once = -self._excess[:, self.powers].diagonal()
        #: True where a channel holds a mass: its power acts on the need's rate, not on the need.
        self.massive = self._at_once == 0
        if self.need[self.massive, self.powers].any():
            raise Unsuited
        self._owners = np.cumsum([0, *(a.controller is not b.controller for a, b in pairwise(loop.channels))])
        self._instant = self._law(self.need @ self.F, self._excess)
        self.jumping, pushed = self.massive & (self.limit == np.inf), self.need.copy()
        pushed[:, self.powers] = self.need[:, :n] @ self.F[:n, self.powers]
        self.impulse = self._law(pushed, self._excess) if self.jumping.any() else None
        places = {node: i for i, node in enumerate(circuit.balance.nodes)}
        ties = circuit.balance.M.diagonal()[[places[each.controller.node] for each in loop.channels]]
        #: In K, for each channel: an error in its node's temperature is also one in the heat that leaves it.
        self._tolerance = _WATTS / np.maximum(ties, _WATTS / _KELVIN)
        self.sub_steps = lru_cache(maxsize=4)(self._sub_steps)

    def _law(self, for_masses: np.ndarray, for_others: np.ndarray) -> _Law:
        return _Law(np.where(self.massive[:, None], for_masses, for_others), self.powers, self._owners)

    def _sub_steps(self, h: float) -> list[_SubStep]:
        size, excesses, found = len(self.F), [], []
        rows = np.vstack([np.eye(size)[np.r_[: self.n, self.powers]], self._excess])
        for level, both in enumerate(doublings(self.F, self.n, rows, h, _TOP + 4), -3):
            excesses.append(self._excess + self._excess @ both[:size])
            if level >= 0:
                probed = np.array([self._excess, excesses[-4], excesses[-2], excesses[-1]])
                found.append(self._sub_step(h / 2 ** (_TOP - level), h, both.copy(), probed))
        return found

    def _sub_step(self, length: float, h: float, both: np.ndarray, probed: np.ndarray) -> _SubStep:
        n, size, k, powers, slopes = self.n, len(self.F), len(self.need), self.powers, self.slopes
        for rows in (both, probed):
            rows[..., slopes] -= rows[..., powers] * length / 2
        end, mean = probed[-1], both[-k:] / length
        # Each slope is solved together with its own power, for the others' as they are.
        (a, b), (c, d) = ((rows[:, powers].diagonal(), rows[:, slopes].diagonal()) for rows in (end, mean))
        law, alone = self._law(end, mean), self._owners != self._owners[:, None]
        better = law.damping * (c[:, None] * end - a[:, None] * mean) / (a * d - b * c)[:, None]
        better[:, powers] *= alone
        better[:, slopes] = better[:, slopes] * alone + (1 - law.damping) * np.eye(k)
        yields, own = np.where(self.massive, law.S, self._at_once), np.eye(size)
        probes = probed / yields[:, None] + own[powers] + (_INSTANTS - 0.5)[:, :, None] * length * own[slopes]
        # How far a watt moves the nodes in a sub-step, and how much of that changes again in the next.
        pushed = both[:n, powers]
        moved, fading = (abs(self._nodes @ each).max(axis=0) for each in (pushed, both[:n, :n] @ pushed))
        inner = np.array([yields, yields, moved]) / self._tolerance
        inner[:2] = np.maximum(inner[:2], 1 / _WATTS)
        inner *= min(1, 4 * length / h)
        near_end = inner + np.array([self.massive, self.massive, ~self.massive]) * 3 * fading / self._tolerance
        rough = (rows.reshape(-1, size).astype(np.float32) for rows in (better, probes))
        return _SubStep(length, law, next(rough), next(rough), both[:n].copy(), both[size:-k].copy(), (inner, near_end))

    def jump(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the heat in J with which each unlimited thermostat reaches its set point, and how that moves x."""
        no_heat = np.zeros(len(self.need))
        if self.impulse is None or self.need.dot(z)[self.jumping].max() <= _HELD:
            return no_heat, np.zeros(self.n)
        heat = self.impulse.solve(z, no_heat, 0, np.where(self.jumping, np.inf, 0))
        return heat, self.F[: self.n, self.powers] @ heat

    def instants(self, z: np.ndarray) -> np.ndarray:
        """Return the outputs for each row of z, with the powers of that very instant."""
        need, twins = z @ self.need.T, np.flatnonzero(np.diff(self._owners) == 0)
        if (need[:, twins] + need[:, twins + 1] > TOLERANCE).any():
            raise Unsuited
        is_short = need > np.where(z[:, self.powers] == self.limit, 0, _HELD)
        low = np.where(self.massive & ~self.jumping & is_short, self.limit, 0)
        high = np.where(self.massive & (need < -_HELD), 0, self.limit)
        z[:, self.powers] = self._instant.solve(z, z[:, self.powers], low, high)
        return z @ self.outputs.T


class ManyControllers(StepByStep):
    """For five controllers or more, none of them on/off."""

    window = 256
    precision = 3e-4

    def __init__(self, steps: Steps) -> None:
        super().__init__(steps)
        self._loop = lru_cache(maxsize=None)(lambda case: _OpenLoop(steps, steps.circuit(case)))

    @staticmethod
    def suits(steps: Steps) -> bool:
        plant, controllers = steps.plant, steps.plant.original.controllers
        if len(controllers) < 5 or any(each.hysteresis is not None for each in controllers):
            return False
        if any(channel.limit_moves for channel in plant.channels):
            return False
        return plant.is_linear and bool(steps.states) and steps.case_count * len(np.unique(steps.h)) <= 4

    def advance(self, x: np.ndarray, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        steps, cases, h = self.steps, self.steps.cases[rows], self.steps.h[rows]
        loop = self._loop(int(cases[0]))
        n, powers, ramps = len(x), loop.powers, steps.folded.ramps
        starts, carried = self._rows(loop, rows), np.r_[:n, powers, len(loop.F) - len(loop.need) : len(loop.F)]
        integrals, sums = np.zeros((len(h), n + len(loop.need))), np.zeros((len(h), _TOP + 1, len(loop.F)))
        end, level = np.concatenate([x, starts[0, n:]]), _TOP
        moved = np.zeros((len(h), n))
        for k, (z, case, length) in enumerate(zip(starts, cases.tolist(), h.tolist(), strict=True)):
            z[carried] = end[carried]
            own = self._loop(case)
            integrals[k, n:], moved[k] = own.jump(z)
            z[:n] += moved[k]
            end = z.copy()
            level = self._step(own, own.sub_steps(length), level, end, sums[k])
        firsts, kinds = alike(len(h), cases, h)
        means, y = starts.copy(), np.empty((len(h), 2 * steps.plant.wanted))
        means[:, n + ramps] += starts[:, powers.stop :][:, : len(ramps)] * h[:, None] / 2
        for kind, k in enumerate(firsts):
            loop, these = self._loop(int(cases[k])), np.flatnonzero(kinds == kind)
            for level, each in enumerate(loop.sub_steps(float(h[k]))):
                used = these[sums[these, level, powers.start - 1] > 0]
                integrals[used] += sums[used, level] @ each.integral.T
            means[np.ix_(these, np.r_[:n, powers])] = integrals[these] / h[k]
            y[these] = np.hstack([loop.instants(starts[these]), means[these] @ loop.outputs.T])
        y[:, : steps.plant.wanted] -= steps.leaps(moved)
        return end[:n], y

    def outputs(self, x: np.ndarray, row: int) -> np.ndarray:
        try:
            loop = self._loop(int(self.steps.cases[row]))
            z = self._rows(loop, slice(row, row + 1))
            z[0, : len(x)] = x
            _, moved = loop.jump(z[0])
            z[0, : len(x)] += moved
            return loop.instants(z)[0] - self.steps.leaps(moved)
        except Unsuited:
            return super().outputs(x, row)

    def _rows(self, loop: _OpenLoop, rows: slice) -> np.ndarray:
        """Return a z for each row, with the inputs alone filled in."""
        w = self.steps.folded.w[rows]
        z = np.zeros((len(w), len(loop.F)))
        z[:, np.r_[loop.n : loop.powers.start, loop.powers.stop : len(loop.F) - len(loop.need)]] = w
        return z

    def _step(self, loop: _OpenLoop, sub_steps: list[_SubStep], level: int, z: np.ndarray, sums: np.ndarray) -> int:
        """Carry z through a step, and add it to ``sums`` by each sub-step's level. Return a level to start the next."""
        limit, ramps, left, first = loop.limit, self.steps.folded.ramps, 1 << _TOP, level
        x, p, slope, zero = z[: loop.n], z[loop.powers], z[loop.slopes], np.zeros(len(limit))
        while left:
            length, law, slopes, probes, motion, _, scales = sub_steps[level]
            p[:] = law.estimate(z, p, zero, limit)
            room = np.minimum(p, limit - p) * (1 / length)
            slope[:] = np.minimum(np.maximum(slopes.dot(z.astype(np.float32)), -room), room)
            p[:] = law.solve(z, p, zero, limit)
            asked = np.minimum(np.maximum(probes.dot(z.astype(np.float32)).reshape(4, -1), zero), limit)
            misses = _WEIGHTS.dot(asked - p)
            misses[2] -= slope * (length / 12)
            misses = abs(misses) * scales[left <= 2 << level]
            error = misses.item(misses.argmax())
            if not error <= 1:
                if level == 0:
                    raise Unsuited
                level = max(0, level - (1 if error < 8 else 2))
                continue
            sums[level] += z
            x += motion.dot(z)
            if len(ramps):
                z[loop.n + ramps] += z[loop.powers.stop :][: len(ramps)] * length
            longer = min(_TOP, level + (error < 0.3))
            first = longer if left == 1 << _TOP else first
            left -= 1 << level
            level = level if left % (1 << longer) else longer
        return first
