"""The error of a step, in parts of what is allowed: above 1, the step is taken again shorter.

A weighted sum of the stages that vanishes for every parabola tells what the step has missed. That heat is then passed
through the step's own matrix, once for each step that is left before the next result. So a thin layer's error, which
has died out by then, does not shorten the steps; but whatever it adds to a mean counts.

References
----------
Hairer and Wanner, "Solving ordinary differential equations II", section IV.8, where the error passes the matrix once.
"""

import numpy as np

from symtherm.numeric.switched.compiling import compilable
from symtherm.numeric.switched.implicit.ports import evaluate
from symtherm.numeric.switched.implicit.records import Record, Stage, Stages, System
from symtherm.numeric.switched.implicit.runge_kutta import GAMMA, LAST, MIDDLE, STAGE_COUNT, TIMES
from symtherm.numeric.switched.implicit.sparse import substitute


def _error_weights() -> np.ndarray:
    """Return weights that bound the step's error for a mass of any time constant.

    The method's own lower-order partner would find only a thirtieth of that error where the step is ten time constants.
    """
    conditions = np.array([TIMES**0, TIMES, TIMES**2, [1, -1, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1]])
    return np.linalg.solve(conditions, [0, 0, 0, 0, 0, 0.37])


WEIGHTS = _error_weights()

# A kink anywhere in a step spoils a mean by at most about this share of the values' second difference.
_KINK_SHARE = 0.06
_MOST_PASSES = 6
# Below this error the next step may be longer, so more passes would tell nothing new.
_SMALL_ERROR = 0.3


@compilable
def smooth_error(system: System, stage: Stage, stages: Stages, progress: Record, h: float, steps_left: int) -> float:
    """Return the error in the unknowns at the end of the interval, and in their means over it."""
    node_count = len(system.capacities)
    errors, mean_errors = stage.correction, stages.mean_errors
    for unknown in range(len(errors)):
        errors[unknown] = 0.0
        mean_errors[unknown] = 0.0
    for i in range(STAGE_COUNT):
        for node in range(node_count):
            errors[node] += WEIGHTS[i] / GAMMA * stages.heats[i, node]
        for unknown in range(len(errors)):
            mean_errors[unknown] += WEIGHTS[i] * stages.values[i, unknown]

    share_of_interval = h / progress.span
    compared_error = 0.0
    error = 0.0
    for number in range(min(steps_left + 1, _MOST_PASSES)):
        substitute(system.pattern, stage.factors, errors)
        if number == 0:
            # A rule may switch at any time, so it cannot wait for an error to die out.
            for entry in range(len(stages.compared)):
                node = stages.compared[entry]
                compared_error = max(compared_error, abs(errors[node]) / stage.tolerances[node])

        error = compared_error
        for unknown in range(len(errors)):
            mean_errors[unknown] += GAMMA * errors[unknown]
            largest = abs(mean_errors[unknown]) * share_of_interval
            # The power that holds a mass is found anew from the temperatures at each result.
            if unknown < node_count or system.channels[unknown - node_count].masses_between == 0:
                largest = max(largest, abs(errors[unknown]))
            error = max(error, largest / stage.tolerances[unknown])
            errors[unknown] *= stage.storage[unknown]
        if error <= _SMALL_ERROR:
            break
    return error


@compilable
def kink_error(system: System, stage: Stage, stages: Stages, progress: Record, h: float) -> float:
    """Return the error of the powers and ports that have met a bound within the step.

    The weights of ``smooth_error`` are blind to a kink that lies a third of the way through it.
    """
    error = 0.0
    for number in range(len(system.channels)):
        if _varies(stages.states, number):
            power = len(system.capacities) + number
            error = max(error, _second_difference(stages.values, power) / stage.tolerances[power])
    for port in range(len(stage.branches)):
        if _varies(stages.branches, port):
            place = system.ports.first + port
            error = max(error, _second_difference(stages.values, place) / stage.port_tolerances[port])
    return _KINK_SHARE * error * h / progress.span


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
