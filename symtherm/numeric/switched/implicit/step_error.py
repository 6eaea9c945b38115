"""The error of a step, in parts of what is allowed: above 1, the step is taken again shorter.

A weighted sum of the stages that vanishes for every parabola tells what heat the step has misplaced. That heat then
spreads through the network until the next result is due, or the next switch. So a thin layer's error, which has died
out by then, does not shorten the steps; but whatever it adds to a mean counts.

References
----------
Hairer and Wanner, "Solving ordinary differential equations II", section IV.8, on passing an error through the matrix.
"""

import numpy as np

from symtherm.numeric.switched.compiling import compilable
from symtherm.numeric.switched.implicit.equations import FULL, HOLD
from symtherm.numeric.switched.implicit.newton import linearize
from symtherm.numeric.switched.implicit.ports import evaluate
from symtherm.numeric.switched.implicit.records import Course, Record, Stage, Stages, System
from symtherm.numeric.switched.implicit.runge_kutta import GAMMA, LAST, MIDDLE, STAGE_COUNT, TIMES, A
from symtherm.numeric.switched.implicit.sparse import substitute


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

# A kink anywhere in a step spoils a mean by at most about this share of the values' second difference.
_KINK_SHARE = 0.06
# The error spreads in so many implicit Euler steps.
_SPREADING_STEPS = 4
# Below this error the next step may be longer, so further work would tell nothing new.
_SMALL_ERROR = 0.1
# In W.
_POWER_ROUNDING = 1e-9


@compilable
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
def leaves_bounds(system: System, stages: Stages, course: Course, progress: Record, h: float) -> bool:
    """Tell whether the step would give a power a mean below zero or above its limit, as its negative weights can."""
    rows = system.rows
    for number in range(len(system.channels)):
        if not _varies(stages.states, number):
            continue
        power = len(system.capacities) + number
        if _integral(stages, course, power, h) < -_POWER_ROUNDING * progress.span:
            return True
        row = len(system.capacities) + 3 * number + FULL
        reserve = 0.0
        for term in range(rows.starts[row], rows.starts[row + 1]):
            reserve += rows.weights[term] * _integral(stages, course, rows.columns[term], h)
        if reserve < -_POWER_ROUNDING * progress.span:
            return True
    return False


@compilable
def _integral(stages: Stages, course: Course, place: int, h: float) -> float:
    """Return the integral of an entry of z from the start of the interval to the end of the step."""
    total = course.integral[place]
    for i in range(STAGE_COUNT):
        total += h * A[LAST, i] * stages.values[i, place]
    return total


@compilable
def kink_error(system: System, stage: Stage, stages: Stages, progress: Record, h: float) -> float:
    """Return the error of the powers and ports that have met a bound within the step.

    The weights of ``smooth_error`` are blind to a kink that lies a third of the way through it.
    """
    error = 0.0
    for number in range(len(system.channels)):
        if _varies(stages.states, number):
            # Once a mass is held again, its power has made up for any error. The kink is then in its temperature.
            is_held = _has_arrived(system, stages, number)
            unknown = system.channels[number].sensor if is_held else len(system.capacities) + number
            error = max(error, _second_difference(stages.values, unknown) / stage.tolerances[unknown])
    for port in range(len(stage.branches)):
        if _varies(stages.branches, port):
            place = system.ports.first + port
            error = max(error, _second_difference(stages.values, place) / stage.port_tolerances[port])
    return _KINK_SHARE * error * h / progress.span


@compilable
def is_power_in_doubt(system: System, stages: Stages) -> bool:
    """Tell whether a mass has reached its set point within the step. Its power jumps then, perhaps after the end."""
    arrivals = 0
    for number in range(len(system.channels)):
        arrivals += _has_arrived(system, stages, number) and stages.states[0, number] != HOLD
    return arrivals > 0


@compilable
def _has_arrived(system: System, stages: Stages, channel: int) -> bool:
    return stages.states[LAST, channel] == HOLD and system.channels[channel].masses_between == 1


@compilable
def _varies(table: np.ndarray, column: int) -> bool:
    changes = 0
    for i in range(1, STAGE_COUNT):
        changes += table[i, column] != table[0, column]
    return changes > 0


@compilable
def _second_difference(values: np.ndarray, place: int) -> float:
    return abs(values[0, place] - 2 * values[MIDDLE, place] + values[LAST, place])


@compilable
def skipped_band(system: System, stage: Stage, stages: Stages) -> float:
    """Return where a port does something that no stage has seen, as a share of the step; or 1 if none does.

    In max(0, 1 - abs(T - 23)/0.5) all stages may lie outside the band. But then a part of the formula, here T - 23,
    changes its sign. So each port is tried where a part does that, and halfway between two such places.
    """
    ports = system.ports
    for port in range(len(stage.branches)):
        last_share = 0.0
        for line in range(ports.starts[port], ports.starts[port + 1]):
            for operand in range(2, 4):
                before = stage.start[ports.instructions[line, operand]]
                after = stage.z[ports.instructions[line, operand]]
                if not before * after < 0:
                    continue
                crossing = before / (before - after)
                for share in (crossing, (crossing + last_share) / 2):
                    if _is_unseen(system, stage, stages, port, share):
                        return share
                last_share = crossing
    return 1.0


@compilable
def _is_unseen(system: System, stage: Stage, stages: Stages, port: int, share: float) -> bool:
    """Tell whether a port, at some share of the straight way through the step, lies outside its stages' values."""
    ports = system.ports
    for line in range(ports.starts[port], ports.starts[port + 1]):
        for operand in range(2, 4):
            place = ports.instructions[line, operand]
            stages.probe[place] = stage.start[place] + share * (stage.z[place] - stage.start[place])
    evaluate(ports, port, stages.probe)

    place = ports.first + port
    lowest = stages.values[0, place]
    highest = lowest
    for i in range(1, STAGE_COUNT):
        lowest = min(lowest, stages.values[i, place])
        highest = max(highest, stages.values[i, place])
    outside = max(lowest - stages.probe[place], stages.probe[place] - highest)
    return outside > stage.port_tolerances[port]
