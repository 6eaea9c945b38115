"""The error of a step, in parts of what is allowed: above 1, the step is taken again shorter.

A weighted sum of the stages that vanishes for every parabola tells what heat the step has misplaced. That heat then
spreads through the network until the next result is due, or the next switch. So a thin layer's error, which has died
out by then, does not shorten the steps; but whatever it adds to a mean counts.

References
----------
Hairer and Wanner, "Solving ordinary differential equations II", section IV.8, on passing an error through the matrix.
"""

import numpy as np

from symtherm.numeric.compiling import Record, compilable, vectorized
from symtherm.numeric.switched.implicit.equations import HOLD
from symtherm.numeric.switched.implicit.newton import linearize
from symtherm.numeric.switched.implicit.records import Stage, Stages, System
from symtherm.numeric.switched.implicit.sparse import substitute
from symtherm.numeric.switched.implicit.stepping.runge_kutta import GAMMA, IN_ORDER, LAST, STAGE_COUNT, TIMES, A


def _error_weights() -> np.ndarray:
    """Return weights whose sum is close to the step's true error, and never below it, for a mass of any time constant.

    The method's own partner of order 3 finds only a thirtieth of that error where a step is ten time constants long.
    """
    parabolas = [TIMES**0, TIMES, TIMES**2]
    slow_mass = A @ TIMES**2
    # The first two stages of a very fast mass are opposite, and must cancel.
    fast_mass = [1, -1, 0, 0, 0, 0]
    last_weight = [0, 0, 0, 0, 0, 1]
    return np.linalg.solve(np.array([*parabolas, slow_mass, fast_mass, last_weight]), [0, 0, 0, 0, 0, 0.65])


WEIGHTS = _error_weights()

# A kink or a jump anywhere in a step spoils a mean by at most about this share of the bulge that it gives the stages.
_KINK_SHARE = 0.12
_JUMP_SHARE = 0.3
# The error spreads in so many implicit Euler steps.
_SPREADING_STEPS = 4
# Below this error the next step may be longer, so further work would tell nothing new.
_SMALL_ERROR = 0.1


@vectorized
def smooth_error(system: System, stage: Stage, stages: Stages, progress: Record, h: float, horizon: float) -> float:
    """Return the error in the unknowns ``horizon`` seconds after the step, and in their means over the interval."""
    errors = stages.errors
    for unknown in range(len(errors)):
        errors[unknown] = 0.0
        stages.mean_errors[unknown] = 0.0
    for i in range(STAGE_COUNT):
        heat_weight = WEIGHTS[i] / GAMMA
        mean_weight = WEIGHTS[i] * h / progress.span
        for node in range(len(system.capacities)):
            errors[node] += heat_weight * stages.heats[i, node]
        for unknown in range(len(errors)):
            stages.mean_errors[unknown] += mean_weight * stages.values[i, unknown]

    error = _spread(system, stage, stages, GAMMA * h / progress.span)
    if error <= _SMALL_ERROR or horizon < h / 2:
        return error

    seconds = horizon / _SPREADING_STEPS
    spreading = stages.spreading
    for node in range(len(system.capacities)):
        spreading.storage[node] = system.capacities[node] / seconds
    linearize(system, spreading, progress)
    for _ in range(_SPREADING_STEPS):
        for unknown in range(len(errors)):
            errors[unknown] *= spreading.storage[unknown]
        error = _spread(system, spreading, stages, seconds / progress.span)
        if error <= _SMALL_ERROR:
            break
    return error


@compilable
def _spread(system: System, stage: Stage, stages: Stages, share_of_interval: float) -> float:
    """Turn the heat in ``stages.errors`` into errors of the unknowns, and return the largest."""
    node_count = len(system.capacities)
    substitute(system.pattern, stage.factors, stages.errors)
    error = 0.0
    for unknown in range(len(stages.errors)):
        stages.mean_errors[unknown] += share_of_interval * stages.errors[unknown]
        largest = abs(stages.mean_errors[unknown])
        # The power that holds a mass is found anew from the temperatures at each result.
        if unknown < node_count or system.channels[unknown - node_count].masses_between == 0:
            largest = max(largest, abs(stages.errors[unknown]))
        if largest > error * stage.tolerances[unknown]:
            error = largest / stage.tolerances[unknown]
    return error


@compilable
def worst_kink(system: System, stage: Stage, stages: Stages, share_of_horizon: float) -> tuple[float, int]:
    """Return the largest error of the powers and ports that meet a bound within the step, and where that happens.

    The weights of ``smooth_error`` are blind to a kink that lies a third of the way through a step. The place is
    that in ``IN_ORDER`` of the first stage beyond the kink, or 0 if there is no kink.
    """
    largest = 0.0
    where = 0
    for number in range(len(system.channels)):
        power = len(system.capacities) + number
        change = first_change(stages.states, number)
        if change > 0:
            error = _bulge(stages.values, power) / stage.tolerances[power]
            # The power that holds a mass jumps, which is worse than a kink.
            error *= _JUMP_SHARE if system.channels[number].masses_between == 1 else _KINK_SHARE
            if error > largest:
                largest = error
                where = change
    for port in range(len(stage.branches)):
        change = first_change(stages.branches, port)
        if change > 0:
            error = _KINK_SHARE * _bulge(stages.values, system.ports.first + port) / stage.port_tolerances[port]
            if error > largest:
                largest = error
                where = change
    return largest * share_of_horizon, where


@compilable
def has_jumped(system: System, stages: Stages) -> bool:
    """Tell whether a mass has reached its set point within the step, so that the last stage's power is in doubt."""
    arrivals = 0
    for number in range(len(system.channels)):
        if system.channels[number].masses_between == 1 and stages.states[LAST, number] == HOLD:
            arrivals += first_change(stages.states, number)
    return arrivals > 0


@compilable
def first_change(table: np.ndarray, column: int) -> int:
    """Return the place in ``IN_ORDER`` of the first stage that differs from the start, or 0."""
    for k in range(1, STAGE_COUNT):
        if table[IN_ORDER[k], column] != table[0, column]:
            return k
    return 0


@compilable
def _bulge(values: np.ndarray, place: int) -> float:
    """Return how far the stages lie off the line from the first to the last."""
    rise = values[LAST, place] - values[0, place]
    largest = 0.0
    for i in range(1, LAST):
        largest = max(largest, abs(values[i, place] - values[0, place] - TIMES[i] * rise))
    return largest
