"""One step of C dT/dt = heat(T, p, t), by a Runge-Kutta method of order 4 that is implicit in each stage.

    C (T_i - T_start) = h Σ_j a_ij heat_j,      j ≤ i,      a_ii = γ = 1/4.

The first stage is the start and the last is the end, so massless nodes and set points fit there exactly. All stages
share one matrix. However fast a node is, its swing dies out and never grows (the method is L-stable). The means of all
heat flows are summed with the weights of the last stage, so the energy balance closes to rounding.

References
----------
Kennedy and Carpenter, "Diagonally implicit Runge-Kutta methods for ordinary differential equations. A review" (2016),
where the method is ESDIRK4(3)6L[2]SA.
"""

import math

import numpy as np

from symtherm.numeric.compiling import Record, compilable, vectorized
from symtherm.numeric.switched.implicit.newton import leeway, solve
from symtherm.numeric.switched.implicit.records import SUCCESS, Course, Stage, Stages, System
from symtherm.numeric.switched.implicit.sparse import row_value

STAGE_COUNT = 6
LAST = STAGE_COUNT - 1
GAMMA = 1 / 4


def _tableau() -> np.ndarray:
    root = math.sqrt(2)
    a = GAMMA * np.eye(STAGE_COUNT)
    a[0, 0] = 0
    a[2, 1] = (1 - root) / 8
    a[3, 1] = (5 - 7 * root) / 64
    a[3, 2] = 7 * (1 + root) / 32
    a[4, 1] = (-13796 - 54539 * root) / 125000
    a[4, 2] = (506605 + 132109 * root) / 437500
    a[4, 3] = 166 * (-97 + 376 * root) / 109375
    a[5, 1] = (1181 - 987 * root) / 13782
    a[5, 2] = 47 * (-267 + 1783 * root) / 273343
    a[5, 3] = -16 * (-22922 + 3525 * root) / 571953
    a[5, 4] = -15625 * (97 + 376 * root) / 90749876
    a[:, 0] = a[:, 1]
    return a


A = _tableau()
#: The time of each stage, as a share of the step: 0, 0.5, 0.15, 0.625, 1.04 and 1.
TIMES = A.sum(axis=1)
#: The stages in the order of their times. The last of them lies beyond the step.
IN_ORDER = np.argsort(TIMES)
MIDDLE = 1

# A stage's first guess lies on the line through two earlier ones.
_GUESS_FROM = np.array([[0, 0], [0, 0], [0, 1], [2, 1], [2, 3], [3, 4]])
#: In s. In a shorter time, the rounding of a heavy mass's temperature would show in the power that holds it.
INSTANT = 1e-4
# Where Newton's method needs more corrections than this, a shorter step is cheaper. An instant has none.
_USUAL_CORRECTIONS = 10
MOST_CORRECTIONS = 300


@vectorized
def take_step(system: System, stage: Stage, stages: Stages, course: Course, progress: Record, h: float) -> int:
    """Solve the stages of a step of h seconds, of which the first is known. Return how that ended."""
    set_storage(system, stage, progress, GAMMA * h)
    for number in range(len(system.channels)):
        system.channels[number].state = stages.states[0, number]
        stage.carried[len(system.capacities) + number] = 0.0

    for i in range(1, STAGE_COUNT):
        set_series(stage, course, progress, progress.time + TIMES[i] * h)
        for node in range(len(system.capacities)):
            stage.carried[node] = 0.0
        for j in range(i):
            weight = A[i, j] / GAMMA
            for node in range(len(system.capacities)):
                stage.carried[node] += weight * stages.heats[j, node]

        first = _GUESS_FROM[i, 0]
        second = _GUESS_FROM[i, 1]
        reach = 0.0 if first == second else (TIMES[i] - TIMES[first]) / (TIMES[second] - TIMES[first])
        for unknown in range(len(stage.change)):
            rise = stages.values[second, unknown] - stages.values[first, unknown]
            stage.change[unknown] = stages.values[first, unknown] + reach * rise - stage.start[unknown]

        status = solve(system, stage, progress, MOST_CORRECTIONS if h <= INSTANT else _USUAL_CORRECTIONS)
        if status != SUCCESS:
            return status
        keep_stage(system, stage, stages, i)
    return SUCCESS


@compilable
def set_storage(system: System, stage: Stage, progress: Record, seconds: float) -> None:
    """Let each mass store heat as in an implicit Euler step of so many seconds."""
    if seconds != progress.storage_time:
        progress.storage_time = seconds
        progress.is_factorized = False
        for node in range(len(system.capacities)):
            stage.storage[node] = system.capacities[node] / seconds


@compilable
def set_series(stage: Stage, course: Course, progress: Record, time: float) -> None:
    """Put into z the values that the series have at some time within the present interval."""
    first = len(stage.change)
    for series in range(course.levels.shape[1]):
        rise = course.rates[progress.interval, series] * time
        stage.z[first + series] = course.levels[progress.interval, series] + rise


@vectorized
def keep_stage(system: System, stage: Stage, stages: Stages, i: int) -> None:
    """Keep the solved equation as stage i."""
    node_count = len(system.capacities)
    for place in range(system.ports.first):
        stages.values[i, place] = stage.z[place]
    for port in range(len(stage.linearized)):
        stages.values[i, system.ports.first + port] = stage.linearized[port]
        stages.branches[i, port] = stage.branches[port]
    for node in range(node_count):
        stages.heats[i, node] = stage.storage[node] * stage.change[node] - stage.carried[node]
    for number in range(len(system.channels)):
        stages.states[i, number] = system.channels[number].state
        stages.leeways[i, number] = leeway(system, stage, number)

    first_comparison = node_count + 3 * len(system.channels)
    for comparison in range(stages.margins.shape[1]):
        stages.margins[i, comparison] = row_value(system.rows, first_comparison + comparison, stage.z)


@vectorized
def start_from_here(system: System, stage: Stage, stages: Stages) -> None:
    """Make the equation that was solved last the first stage of the next step."""
    keep_stage(system, stage, stages, 0)
    for place in range(len(stage.z)):
        stage.start[place] = stage.z[place]


@vectorized
def integrate(stages: Stages, course: Course, h: float) -> None:
    """Add a step of h seconds to the integral of z."""
    for i in range(STAGE_COUNT):
        weight = h * A[LAST, i]
        for place in range(len(course.integral)):
            course.integral[place] += weight * stages.values[i, place]
