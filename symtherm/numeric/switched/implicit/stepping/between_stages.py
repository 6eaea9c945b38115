"""What may happen between the stages of a step, unseen by any of them and so by its error too."""

import numpy as np

from symtherm.numeric.compiling import Record, compilable
from symtherm.numeric.switched.implicit.equations import FULL
from symtherm.numeric.switched.implicit.ports import evaluate
from symtherm.numeric.switched.implicit.records import Course, Stage, Stages, System
from symtherm.numeric.switched.implicit.sparse import row_value
from symtherm.numeric.switched.implicit.stepping.error import first_change
from symtherm.numeric.switched.implicit.stepping.runge_kutta import LAST, MIDDLE, STAGE_COUNT, A

# In W.
_POWER_ROUNDING = 1e-9


@compilable
def brief_crossing(margins: np.ndarray) -> float:
    """Return the share of the step at which a margin dips to its other sign and back, or 1 if none does.

    A parabola through the start, the middle and the end tells: start + slope * share + bend * share².
    """
    for column in range(margins.shape[1]):
        start = margins[0, column]
        middle = margins[MIDDLE, column]
        end = margins[LAST, column]
        bend = 2 * (start - 2 * middle + end)
        slope = end - start - bend
        if start * middle > 0 and start * end > 0 and start * bend > 0:
            vertex = -slope / (2 * bend)
            if 0 < vertex < 1 and start * (start + slope * vertex / 2) < 0:
                return vertex
    return 1.0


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


@compilable
def leaves_bounds(system: System, stages: Stages, course: Course, progress: Record, h: float) -> bool:
    """Tell whether the step would give a power a mean below zero or above its limit, as its negative weights can."""
    rows = system.rows
    for number in range(len(system.channels)):
        if first_change(stages.states, number) == 0:
            continue
        power = len(system.capacities) + number
        row = len(system.capacities) + 3 * number + FULL
        added_reserve = 0.0
        for term in range(rows.starts[row], rows.starts[row + 1]):
            added_reserve += rows.weights[term] * h * _mean(stages, rows.columns[term])
        reserve = row_value(rows, row, course.integral) + added_reserve
        added_heat = h * _mean(stages, power)
        heat = course.integral[power] + added_heat
        # A step that only fails to make up for an earlier one is not at fault.
        if min(max(heat, added_heat), max(reserve, added_reserve)) < -_POWER_ROUNDING * progress.span:
            return True
    return False


@compilable
def _mean(stages: Stages, place: int) -> float:
    """Return the mean of an entry of z over the step."""
    mean = 0.0
    for i in range(STAGE_COUNT):
        mean += A[LAST, i] * stages.values[i, place]
    return mean
