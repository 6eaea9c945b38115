"""A run by the exact method. Each regime is worked out when the run first reaches it."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
import sympy

from symtherm.numeric.compiling import Loop
from symtherm.numeric.switched.exact.regime import CROSSED, FULL, OFF, Guard, OpenLoop, Regime, Setting
from symtherm.numeric.switched.exact.stretches import (
    GIVES_UP,
    INSTANT,
    NEEDS_CASE,
    NEEDS_SUCCESSOR,
    NO_GUARD,
    POSITION,
    UNKNOWN,
    Course,
    Regimes,
    follow,
)
from symtherm.numeric.switched.linear_loop import LinearLoop, cases_of, first_state, is_linear
from symtherm.numeric.switched.problem import Problem, Solver, Unsuited
from symtherm.symbolic import Vector

# Beyond these, working out the regimes takes far longer than the implicit method takes for a whole year. The larger
# a network, the fewer regimes it may have: their modes must fit into so many numbers.
_MOST_STATES = 200
_MOST_CONTROLLERS = 4
_MOST_CASES = 24
_MOST_REGIMES = 1100
_MOST_NUMBERS = 2_000_000

# Stretches times masses between two looks at the progress bar and at the keyboard.
_WORK_AS_PYTHON = 100
_WORK_COMPILED = 100_000

_follow = Loop(follow)


class ExactSolver(Solver):
    """For a few controllers on a small linear network whose coefficients take few values."""

    precision = 1e-8

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Tell whether the network is of this kind."""
        if len(problem.states) > _MOST_STATES or not is_linear(problem):
            return False
        case_count = len(cases_of(problem)[0])
        if case_count > _MOST_CASES:
            return False
        controllers = problem.structure.controllers
        # On/off control switches so often that it is worth a try in any case.
        if any(controller.hysteresis is not None for controller in controllers):
            return True
        # Each controller meets about three states.
        likely_regimes = case_count * 3 ** len(controllers)
        return len(controllers) <= _MOST_CONTROLLERS and likely_regimes <= _most_regimes(problem)

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._loop = LinearLoop(problem)
        self._first_rows, cases = cases_of(problem)
        self._open_loop = cache(self._open_loop_of)
        #: The case and the setting of each regime so far, and its guards.
        self._numbers: dict[tuple[int, Setting], int] = {}
        self._known: list[tuple[int, Setting, list[Guard]]] = []

        self.instants = np.zeros((len(problem.times), len(problem.instant_outputs)))
        self.means = np.zeros((len(problem.times), len(problem.mean_outputs)))
        self._regimes = self._blank_regimes()
        self._course = self._blank_course(cases)
        self._position = np.zeros(1, POSITION)[0]

    @property
    def switches(self) -> Setting:
        return self._known[self._position.regime][1]

    @switches.setter
    def switches(self, switches: Setting) -> None:
        self._position.regime = self._regime(self._course.cases[0], switches)

    def start(
        self, given: Mapping[str, float], powers: Mapping[str, float], switches: Mapping[str, float]
    ) -> np.ndarray:
        # Within its band, only its power tells whether an on/off thermostat is on. The others find their states.
        setting = []
        for channel in self._problem.channels:
            is_running = channel.sign * powers.get(channel.controller.power, 0) > 0
            setting.append(FULL if is_running and channel.controller.hysteresis is not None else OFF)
        x = first_state(self._problem, given)
        self.switches = tuple(setting)
        return x

    def advance(self, x: np.ndarray, first: int, end: int, count: Callable[[int], None]) -> np.ndarray:
        position = self._position
        self._course.z[: len(x)] = x
        position.interval = first
        position.is_open = False
        position.failed = NO_GUARD
        position.count = 0
        position.counted_from = self._problem.times[first]
        _follow.prepare(end - first)
        while (interval := int(position.interval)) < end:
            work = _WORK_COMPILED if _follow.is_fast else _WORK_AS_PYTHON
            status = _follow(self._regimes, self._course, position, end, work // (len(x) + 1) + 1)
            self._supply(status)
            count(int(position.interval) - interval)
        return self._course.z[: len(x)].copy()

    def read_instant(self, x: np.ndarray, row: int) -> None:
        self._course.spans[row] = INSTANT
        self.advance(x, row, row + 1, lambda _: None)

    def _supply(self, status: int) -> None:
        """Enter the regime that the run asks for into the tables."""
        position = self._position
        case, setting, guards = self._known[position.regime]
        if status == NEEDS_CASE:
            case = self._course.cases[position.interval]
            self._regimes.in_case[position.regime, case] = self._regime(case, setting)
        elif status == NEEDS_SUCCESSOR and guards[position.failed].state != CROSSED:
            _, channel, state = guards[position.failed]
            successor = (*setting[:channel], state, *setting[channel + 1 :])
            self._regimes.successors[position.regime, position.failed] = self._regime(case, successor)
        elif status in (NEEDS_SUCCESSOR, GIVES_UP):
            raise Unsuited

    def _regime(self, case: int, setting: Setting) -> int:
        """Return the number of a regime, after working it out if it is new."""
        if (case, setting) in self._numbers:
            return self._numbers[case, setting]
        number = len(self._known)
        if number == len(self._regimes.rates):
            raise Unsuited
        loop = self._open_loop(case)
        regime = Regime(loop, setting)
        self._numbers[case, setting] = number
        self._known.append((case, setting, regime.guards))

        tables = self._regimes
        n = len(self._problem.states)
        if n:
            tables.rates[number], tables.modes[number], inverse = _modes(regime.F[:n, :n], loop)
            tables.velocities[number] = inverse @ regime.F[:n]
        for place, guard in enumerate(regime.guards):
            tables.guards[number, place] = guard.row
        tables.guard_modes[number] = tables.guards[number, :, :n] @ tables.modes[number]
        tables.outputs[number] = regime.outputs[: tables.outputs.shape[1]]
        tables.jumps[number] = regime.jump
        tables.bursts[number] = regime.burst[: tables.outputs.shape[1]]
        tables.in_case[number, case] = number
        return number

    def _open_loop_of(self, case: int) -> OpenLoop:
        problem = self._problem
        row = self._first_rows[case]
        controllers = [channel.controller for channel in problem.channels]
        gains = Vector([controller.gain or sympy.oo for controller in controllers])
        bands = Vector([controller.hysteresis or sympy.S.Zero for controller in controllers])
        values = problem.values_at(row)
        return OpenLoop(self._loop.dynamics(row), self._loop.ramps, problem.channels, gains(values), bands(values))

    def _blank_regimes(self) -> Regimes:
        n = len(self._problem.states)
        size = n + self._loop.drive.shape[1]
        output_count = self.instants.shape[1] + self.means.shape[1]
        # A channel that holds a mass has four guards, and its twin none. Each pair has one against crossing.
        guard_count = 5 * len(self._problem.structure.controllers)
        count = _most_regimes(self._problem)
        return Regimes(
            rates=np.zeros((count, n), complex),
            modes=np.zeros((count, n, n), complex),
            velocities=np.zeros((count, n, size), complex),
            outputs=np.zeros((count, output_count, size)),
            guards=np.zeros((count, guard_count, size)),
            guard_modes=np.zeros((count, guard_count, n), complex),
            jumps=np.zeros((count, n, size)),
            bursts=np.zeros((count, output_count, size)),
            successors=np.full((count, guard_count), UNKNOWN),
            in_case=np.full((count, len(self._first_rows)), UNKNOWN),
        )

    def _blank_course(self, cases: np.ndarray) -> Course:
        problem = self._problem
        n = len(problem.states)
        size = n + self._loop.drive.shape[1]
        return Course(
            times=np.array(problem.times),
            spans=problem.spans.copy(),
            cases=cases,
            drive=np.ascontiguousarray(self._loop.drive),
            instants=self.instants,
            means=self.means,
            before_jump=np.array(problem.before_jump, bool),
            z=np.zeros(size),
            integral=np.zeros(size),
            v=np.zeros(n, complex),
            a=np.zeros(n, complex),
            moves=np.zeros(n, complex),
            sums=np.zeros(n, complex),
            ramp_count=len(self._loop.ramps),
            channel_count=len(problem.channels),
        )


def _most_regimes(problem: Problem) -> int:
    return min(_MOST_REGIMES, _MOST_NUMBERS // (len(problem.states) + 1) ** 2)


def _modes(A: np.ndarray, loop: OpenLoop) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return λ, V and V⁻¹ with A = V diag(λ) V⁻¹, if no mode grows and all are right to about 1e-8."""
    sizes = abs(loop.model.A).max(axis=1, keepdims=True)
    # The row of a held mass is zero but for rounding, which the eigensolver would scale up and take seriously.
    A = np.where(abs(A) > 1e-14 * sizes, A, 0)
    # Scaled so, the modes of a network without air flow are orthogonal.
    root = np.sqrt(loop.model.C)
    rates, V = np.linalg.eig(A * root[:, None] / root)

    noise = 1e-13 * max(sizes.max(), abs(rates).max())
    is_still = abs(rates) <= noise
    if (rates.real[~is_still] > -1e5 * noise).any() or np.linalg.cond(V) > 1e4:
        raise Unsuited
    return np.where(is_still, 0, rates), V / root[:, None], np.linalg.inv(V) * root
