"""From switch to switch, in the modes of each regime.

With A = V diag(λ) V⁻¹, let v = V⁻¹ dx/dt at the start of a stretch, and a = V⁻¹ B du/dt. Then s seconds later

    x(s) = x + V [s φ_1(λ s) v + s² φ_2(λ s) a],      φ_0 = exp,      φ_(k+1)(y) = (φ_k(y) - 1/k!) / y,

and its integral has s² φ_2 and s³ φ_3 in their places. A guard is a sum of such terms too. The search for its first
zero moves on to where a parabola reaches zero that has the guard's value, its slope, and the greatest downward bend
that it can still have. That never passes the zero, and closes in on it as fast as Newton's method. So no switch is
missed, however briefly a limit is crossed.
"""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np

from symtherm.numeric.compiling import Record, compilable, record_type
from symtherm.numeric.switched.limits import BURST, SHORTEST_MEAN

#: How a call ends. A regime that is not in the tables yet is ``UNKNOWN`` there.
SUCCESS, NEEDS_CASE, NEEDS_SUCCESSOR, GIVES_UP = range(4)
UNKNOWN = -1
NO_GUARD = -1

#: In s: a switch this soon after an interval's start still shows in its instant.
INSTANT = 1e-3

# In K or kW: how far below zero a guard may be from rounding alone. One that starts at zero must fall by a tenth of
# that to fail, and a zero is found to a hundredth of this margin.
_ROUNDING = 1e-9
_MARGIN = _ROUNDING / 10
_FOUND = _MARGIN / 100
_MOST_PARABOLAS = 3000
_MOST_SWITCHES_AT_ONCE = 200
# 1/3!, 1/4!, …: enough of φ_3's series to reach rounding for |y| < 1/4.
_SERIES = np.array([1 / math.factorial(k) for k in range(3, 14)])

POSITION = record_type(
    interval=np.int64,
    time=np.float64,
    is_open=np.bool_,
    regime=np.int64,
    # The guard that has just failed, or NO_GUARD.
    failed=np.int64,
    # The switches since time last passed, and those since the time ``counted_from``.
    at_once=np.int64,
    count=np.int64,
    counted_from=np.float64,
)


class Regimes(NamedTuple):
    """The first index counts the regimes. n counts the masses, and ``size`` the entries of z = [x, u, du/dt]."""

    #: Shape (n,) in 1/s, and (n, n): λ and V.
    rates: np.ndarray
    modes: np.ndarray
    #: Shape (n, size): V⁻¹ times the rows of F for x.
    velocities: np.ndarray
    #: Shape (outputs, size): the instant outputs, and then the mean ones.
    outputs: np.ndarray
    #: Shape (guards, size), and their part for x times V. Unused guards are zero.
    guards: np.ndarray
    guard_modes: np.ndarray
    #: Shape (n, size) and (outputs, size): what a jump to the set points adds to x and to the outputs' integrals.
    jumps: np.ndarray
    bursts: np.ndarray
    #: The regime that follows when each guard fails, and the one with the same setting in each case.
    successors: np.ndarray
    in_case: np.ndarray


class Course(NamedTuple):
    """What drives a run, what it gives, and where it stands."""

    #: Shape (times,): each interval's start and length in s, and its case.
    times: np.ndarray
    spans: np.ndarray
    cases: np.ndarray
    #: Shape (times, size - n): u and du/dt.
    drive: np.ndarray
    instants: np.ndarray
    means: np.ndarray
    before_jump: np.ndarray
    #: Shape (size,): z, and its integral over a stretch.
    z: np.ndarray
    integral: np.ndarray
    #: Shape (n,): v and a; and the two brackets that V multiplies in x(s) and in its integral.
    v: np.ndarray
    a: np.ndarray
    moves: np.ndarray
    sums: np.ndarray
    ramp_count: int
    #: A channel that switches chatters after so many seconds, so all together may switch that much more often.
    channel_count: int


@compilable
def follow(regimes: Regimes, course: Course, position: Record, end: int, most: int) -> int:
    """Go on until interval ``end`` begins, but through at most so many stretches. Return how that ended."""
    for _ in range(most):
        if position.interval == end:
            break
        if not position.is_open:
            regime = regimes.in_case[position.regime, course.cases[position.interval]]
            if regime == UNKNOWN:
                return NEEDS_CASE
            position.regime = regime
            _open_interval(regimes, course, position)
        if position.failed != NO_GUARD:
            if regimes.successors[position.regime, position.failed] == UNKNOWN:
                return NEEDS_SUCCESSOR
            if not _switch(regimes, course, position):
                return GIVES_UP

        remaining = course.spans[position.interval] - position.time
        _find_velocities(regimes, position.regime, course)
        seconds = remaining
        for guard in range(regimes.guards.shape[1]):
            zero = _first_zero(regimes, position.regime, guard, course, seconds)
            if zero < 0:
                return GIVES_UP
            if zero < seconds:
                seconds = zero
                position.failed = guard
            if seconds == 0:
                break

        if seconds > 0:
            if position.time < INSTANT:
                _read_instants(regimes, course, position, False)
            _move(regimes, course, position, seconds)
            position.time += seconds
            position.at_once = 0
        if position.failed == NO_GUARD:
            position.interval += 1
            position.is_open = False
    return SUCCESS


@compilable
def _open_interval(regimes: Regimes, course: Course, position: Record) -> None:
    position.is_open = True
    position.time = 0.0
    for column in range(course.drive.shape[1]):
        course.z[len(course.v) + column] = course.drive[position.interval, column]
    for column in range(course.means.shape[1]):
        course.means[position.interval, column] = 0.0
    _read_instants(regimes, course, position, True)


@compilable
def _read_instants(regimes: Regimes, course: Course, position: Record, before_jump: bool) -> None:
    for column in range(course.instants.shape[1]):
        if course.before_jump[column] == before_jump:
            course.instants[position.interval, column] = _dot(regimes.outputs, position.regime, column, course.z)


@compilable
def _add_to_means(matrices: np.ndarray, vector: np.ndarray, course: Course, position: Record) -> None:
    for column in range(course.means.shape[1]):
        integral = _dot(matrices, position.regime, course.instants.shape[1] + column, vector)
        course.means[position.interval, column] += integral / course.spans[position.interval]


@compilable
def _dot(matrices: np.ndarray, regime: int, row: int, vector: np.ndarray) -> Any:
    total = 0.0
    for column in range(len(vector)):
        total += matrices[regime, row, column] * vector[column]
    return total


@compilable
def _switch(regimes: Regimes, course: Course, position: Record) -> bool:
    """Follow the guard that has failed. Return False if the control chatters."""
    successor = regimes.successors[position.regime, position.failed]
    if successor == position.regime:
        _add_to_means(regimes.bursts, course.z, course, position)
        for mass in range(len(course.v)):
            course.integral[mass] = _dot(regimes.jumps, position.regime, mass, course.z)
        for mass in range(len(course.v)):
            course.z[mass] += course.integral[mass]
    position.regime = successor
    position.failed = NO_GUARD

    position.count += position.at_once == 0
    position.at_once += 1
    if position.count == BURST:
        now = course.times[position.interval] + position.time
        if now - position.counted_from < BURST * SHORTEST_MEAN / course.channel_count:
            return False
        position.count = 0
        position.counted_from = now
    return position.at_once < _MOST_SWITCHES_AT_ONCE


@compilable
def _find_velocities(regimes: Regimes, regime: int, course: Course) -> None:
    n = len(course.v)
    first_rate = len(course.z) - course.ramp_count
    for mode in range(n):
        course.v[mode] = _dot(regimes.velocities, regime, mode, course.z)
        course.a[mode] = 0.0
        for ramp in range(course.ramp_count):
            course.a[mode] += regimes.velocities[regime, mode, n + ramp] * course.z[first_rate + ramp]


@compilable
def _first_zero(regimes: Regimes, regime: int, guard: int, course: Course, seconds: float) -> float:
    """Return when a guard fails; or infinity if it holds for so many seconds, or -1 if that cannot be told."""
    n = len(course.v)
    start = _dot(regimes.guards, regime, guard, course.z)
    if start < -_ROUNDING:
        return 0.0
    start = max(start, _MARGIN)
    # What the inputs alone add in each second.
    tilt = 0.0
    for ramp in range(course.ramp_count):
        tilt += regimes.guards[regime, guard, n + ramp] * course.z[len(course.z) - course.ramp_count + ramp]

    # A mode that does not swing moves one way only, and no further than 1/|λ| times its speed.
    lowest = start + min(tilt, 0.0) * seconds
    for mode in range(n):
        rate = regimes.rates[regime, mode]
        weight = regimes.guard_modes[regime, guard, mode]
        reach = seconds if abs(rate.real) * seconds < 1 else 1 / abs(rate.real)
        lowest -= (
            _downward(weight * course.v[mode], rate) + _downward(weight * course.a[mode], rate) * seconds
        ) * reach
    if lowest > 0:
        return math.inf

    s = 0.0
    for _ in range(_MOST_PARABOLAS):
        value = start + tilt * s
        fall = -tilt
        bend = 0.0
        for mode in range(n):
            rate = regimes.rates[regime, mode]
            v = regimes.guard_modes[regime, guard, mode] * course.v[mode]
            a = regimes.guard_modes[regime, guard, mode] * course.a[mode]
            phi_0, phi_1, phi_2, _ = _phis(rate * s)
            value += (s * (phi_1 * v + s * phi_2 * a)).real
            fall -= (phi_0 * v + s * phi_1 * a).real
            bend += _downward(phi_0 * (rate * v + a), rate)
        if value < _FOUND:
            return s

        root = math.sqrt(fall * fall + 2 * bend * value)
        if fall > 0:
            s += 2 * value / (root + fall)
        else:
            s += (root - fall) / bend if bend > 0 else seconds
        if s >= seconds:
            return math.inf
    return -1.0


@compilable
def _downward(term: complex, rate: complex) -> float:
    """Return how far below zero the real part of a mode's term can be from now on."""
    return max(-term.real, 0.0) if rate.imag == 0 else abs(term)


@compilable
def _phis(y: complex) -> tuple[complex, complex, complex, complex]:
    """Return φ_0 to φ_3. Near zero their definition would cancel, so there they are summed from the top down."""
    if y.real * y.real + y.imag * y.imag < 1 / 16:
        phi_3 = 0j
        for k in range(len(_SERIES) - 1, -1, -1):
            phi_3 = _SERIES[k] + y * phi_3
        phi_2 = 1 / 2 + y * phi_3
        phi_1 = 1 + y * phi_2
        return 1 + y * phi_1, phi_1, phi_2, phi_3
    inverse = 1 / y
    phi_0 = cmath.exp(y)
    phi_1 = (phi_0 - 1) * inverse
    phi_2 = (phi_1 - 1) * inverse
    return phi_0, phi_1, phi_2, (phi_2 - 1 / 2) * inverse


@compilable
def _move(regimes: Regimes, course: Course, position: Record, s: float) -> None:
    """Carry z through a stretch of s seconds, and add it to the means."""
    n, z = len(course.v), course.z
    for mode in range(n):
        _, phi_1, phi_2, phi_3 = _phis(regimes.rates[position.regime, mode] * s)
        course.moves[mode] = s * (phi_1 * course.v[mode] + s * phi_2 * course.a[mode])
        course.sums[mode] = s * s * (phi_2 * course.v[mode] + s * phi_3 * course.a[mode])

    for place in range(len(z)):
        course.integral[place] = s * z[place]
    for mass in range(n):
        course.integral[mass] += _dot(regimes.modes, position.regime, mass, course.sums).real
        z[mass] += _dot(regimes.modes, position.regime, mass, course.moves).real
    for ramp in range(course.ramp_count):
        rise = s * z[len(z) - course.ramp_count + ramp]
        course.integral[n + ramp] += s * rise / 2
        z[n + ramp] += rise
    _add_to_means(regimes.outputs, course.integral, course, position)
