"""A linear network without controllers whose coefficients change from interval to interval, exactly.

With z = [x, u, du/dt], each interval has its own dz/dt = F z, and so the exact step of ``linear/time_steps``. The
matrices of many intervals are evaluated, freed of their massless nodes and exponentiated as one stack.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from symtherm.numeric.linear import exponential, generator, run_varying
from symtherm.numeric.switched.linear_loop import LinearLoop, alike, cases_of, first_state, is_linear
from symtherm.numeric.switched.problem import Problem, Solver, Unsuited

# An exponential costs the cube of the nodes. A network that is not small may cost as much as a small one's year.
_SMALL = 100
_MOST_WORK = 8760 * _SMALL**3
# Up to so many kinds of interval keep their matrices, if those fit into so many numbers.
_MOST_KINDS = 200
_MOST_NUMBERS = 30_000_000
# The numbers in one stack of matrices: few enough to stay in the processor's cache.
_STACK = 1_000_000


class _Steps(NamedTuple):
    """For each kind of interval, the rows that give from z at its start: the next x, the outputs, and their means."""

    following: np.ndarray
    instants: np.ndarray
    means: np.ndarray


class VaryingSolver(Solver):
    """For small networks, and for larger ones whose coefficients take few values."""

    precision = 1e-8
    switches = ()

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Tell whether the network is of this kind."""
        if problem.channels or not problem.states or not is_linear(problem):
            return False
        kind_count = len(_kinds_of(problem)[0])
        exponentials = kind_count if _has_few_kinds(problem, kind_count) else len(problem.times)
        node_count = len(problem.capacities)
        return node_count <= _SMALL or exponentials * node_count**3 <= _MOST_WORK

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._loop = LinearLoop(problem)
        self.instants = np.zeros((len(problem.times), len(problem.instant_outputs)))
        self.means = np.zeros((len(problem.times), len(problem.mean_outputs)))
        firsts, self._kinds = _kinds_of(problem)
        self._known = self._steps(firsts) if _has_few_kinds(problem, len(firsts)) else None

    def start(
        self, given: Mapping[str, float], powers: Mapping[str, float], switches: Mapping[str, float]
    ) -> np.ndarray:
        return first_state(self._problem, given)

    def advance(self, x: np.ndarray, first: int, end: int, count: Callable[[int], None]) -> np.ndarray:
        window = max(1, _STACK // _numbers_in_a_step(self._problem))
        for start in range(first, end, window):
            rows = np.arange(start, min(start + window, end))
            x = self._through(x, rows)
            count(len(rows))
        return x

    def read_instant(self, x: np.ndarray, row: int) -> None:
        self._through(x, np.array([row]))

    def _through(self, x: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Fill some rows, and return x after them."""
        if self._known is None:
            steps = self._steps(rows)
        else:
            # A slice spares the copy of a large network's matrices.
            kinds = self._kinds[rows] if len(rows) > 1 else slice(self._kinds[rows[0]], self._kinds[rows[0]] + 1)
            steps = _Steps(*(matrices[kinds] for matrices in self._known))

        n = len(x)
        drive = self._loop.drive[rows, :, None]
        driven = (steps.following[:, :, n:] @ drive)[:, :, 0]
        path = run_varying(steps.following[:, :, :n], x, driven)
        z = np.concatenate([path[:-1, :, None], drive], axis=1)
        self.instants[rows] = (steps.instants @ z)[:, :, 0]
        self.means[rows] = (steps.means @ z)[:, :, 0]
        return path[-1]

    def _steps(self, rows: np.ndarray) -> _Steps:
        problem, ramps = self._problem, self._loop.ramps
        n = len(problem.states)
        table = self._without_massless(rows)
        rates = table[:, :n] / problem.capacities[problem.capacities > 0, None]
        F = generator(rates[:, :, :n], rates[:, :, n:], ramps, 1.0)
        readings = np.pad(table[:, n:], ((0, 0), (0, 0), (0, len(ramps))))
        instants, means = np.split(readings, [len(problem.instant_outputs)], axis=1)

        # Each interval is timed in its own length, so that all of them last 1.
        change, means = exponential(F * problem.spans[rows, None, None], n, means, 1.0)
        return _Steps(np.eye(n, F.shape[-1]) + change[:, :n], instants, means)

    def _without_massless(self, rows: np.ndarray) -> np.ndarray:
        """Return for each row the heat into the masses and then the outputs, as weights of [x, u]."""
        table = self._loop.tables(rows)
        if not np.isfinite(table).all():
            raise Unsuited
        massless = np.flatnonzero(self._problem.capacities == 0)
        if not len(massless):
            return table

        # Only a link that vanishes can cut a massless node off. One balance of each such kind is refused if it has.
        patterns = np.packbits(table[:, massless].reshape(len(rows), -1) != 0, axis=1)
        firsts, _ = alike(len(rows), *patterns[:, np.ptp(patterns, axis=0) > 0].T)
        for row in rows[firsts].tolist():
            self._loop.dynamics(row)

        balances = table[:, massless]
        others = np.delete(table, massless, axis=1)
        temperatures = -np.linalg.solve(balances[:, :, massless], np.delete(balances, massless, axis=2))
        return np.delete(others, massless, axis=2) + others[:, :, massless] @ temperatures


def _kinds_of(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Return the first interval of each kind, and the kind of each. Those of a kind share their case and length."""
    return alike(len(problem.times), cases_of(problem)[1], problem.spans)


def _numbers_in_a_step(problem: Problem) -> int:
    node_count = len(problem.capacities)
    output_count = len(problem.instant_outputs) + len(problem.mean_outputs)
    return (2 * node_count + output_count) * (node_count + 2 * len(problem.series) + 1)


def _has_few_kinds(problem: Problem, count: int) -> bool:
    return count <= _MOST_KINDS and count * _numbers_in_a_step(problem) <= _MOST_NUMBERS
