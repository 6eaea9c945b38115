"""Through time: interval by interval, each in steps that are as long as the error allows and that end at each switch.

The steps that are left in an interval are made equal, so that they share one matrix. Where a rule's comparison changes
within a step, the step is taken again, to end just before that time. A few ever shorter steps then close in on it.
"""

import math

from symtherm.numeric.compiling import compilable
from symtherm.numeric.switched.implicit.between_stages import brief_crossing, skipped_band
from symtherm.numeric.switched.implicit.newton import update_ports
from symtherm.numeric.switched.implicit.records import (
    NO_CONVERGENCE,
    NOT_REAL,
    RUNAWAY,
    SUCCESS,
    Course,
    Record,
    Rules,
    Stage,
    Stages,
    System,
)
from symtherm.numeric.switched.implicit.runge_kutta import (
    GAMMA,
    IN_ORDER,
    TIMES,
    integrate,
    set_series,
    start_from_here,
    take_step,
)
from symtherm.numeric.switched.implicit.settling import settle
from symtherm.numeric.switched.implicit.sparse import row_value
from symtherm.numeric.switched.implicit.step_error import (
    has_jumped,
    leaves_bounds,
    smooth_error,
    worst_kink,
)
from symtherm.numeric.switched.implicit.switching import first_crossing

#: In °C. A network that is not linear has run away beyond it.
HOTTEST = 5000.0

# In s: how closely a switch is placed; and a step that is taken whatever its error, so many times in an interval.
_RESOLUTION = 1e-6
_SHORTEST = 1e-4
_MOST_FORCED_STEPS = 2000
# A step grows or shrinks by at most this factor, and aims a little below the error that is allowed.
_LARGEST_FACTOR = 5.0
_SAFETY = 0.85
# The estimate of the error grows as the fourth power of the step.
_ERROR_ORDER = 4
_ORDER_AT_KINK = 1.5
# With more than this error it pays to look for a kink, and a step tells nothing of the time of a switch.
_HOPELESS = 5.0
# As a share of the interval: even a light mass spreads the heat of a kink over so long.
_LEAST_HORIZON = 0.02


@compilable
def march(
    system: System, stage: Stage, stages: Stages, rules: Rules, course: Course, progress: Record, end: int, most: int
) -> int:
    """Go on until interval ``end`` begins, but with at most so many steps. Return how that ended."""
    for _ in range(most):
        if progress.interval == end:
            break
        if progress.is_settled:
            status = _try_step(system, stage, stages, rules, course, progress)
        else:
            is_start = progress.time == 0
            if is_start:
                _open_interval(system, stage, course, progress)
            status = settle(system, stage, stages, rules, course, progress)
            progress.is_settled = True
            if is_start:
                _read_instants(system, stage, course, progress, False)
        if status != SUCCESS:
            return status
        if progress.time == progress.span:
            _close_interval(system, course, progress)
    return SUCCESS


@compilable
def _open_interval(system: System, stage: Stage, course: Course, progress: Record) -> None:
    progress.span = course.spans[progress.interval]
    # The inputs jump here much as they did at the last start.
    progress.step = progress.first_step
    progress.is_first_step = True
    progress.aim = 0.0
    progress.follow_up = 0.0
    progress.forced_steps = 0
    for place in range(len(course.integral)):
        course.integral[place] = 0.0
    set_series(stage, course, progress, 0.0)
    update_ports(system, stage)
    _read_instants(system, stage, course, progress, True)


@compilable
def _read_instants(system: System, stage: Stage, course: Course, progress: Record, before_jump: bool) -> None:
    first_output = len(system.rows.starts) - 1 - course.instants.shape[1] - course.means.shape[1]
    for column in range(course.instants.shape[1]):
        if course.before_jump[column] == before_jump:
            course.instants[progress.interval, column] = row_value(system.rows, first_output + column, stage.z)


@compilable
def _close_interval(system: System, course: Course, progress: Record) -> None:
    first_mean = len(system.rows.starts) - 1 - course.means.shape[1]
    # The integral of the 1 in z has the same rounding as the others, so a switch that stays on has the mean 1.
    seconds = course.integral[system.ports.first - 1]
    for column in range(course.means.shape[1]):
        course.means[progress.interval, column] = row_value(system.rows, first_mean + column, course.integral) / seconds
    progress.interval += 1
    progress.time = 0.0
    progress.is_settled = False


@compilable
def _try_step(system: System, stage: Stage, stages: Stages, rules: Rules, course: Course, progress: Record) -> int:
    """Take one step if it is good enough, and choose the next in any case."""
    remaining = progress.span - progress.time
    h = remaining / math.ceil(remaining / progress.step)
    is_aimed = 0 < progress.aim < h - _RESOLUTION / 4
    ends_interval = h == remaining and not is_aimed
    if is_aimed:
        h = progress.aim
    elif abs(GAMMA * h - progress.storage_time) < 1e-12 * h:
        # It differs from the last step by rounding alone, so that step's matrix serves again.
        h = progress.storage_time / GAMMA
    follow_up = progress.follow_up if is_aimed else 0.0
    progress.aim = 0.0
    progress.follow_up = 0.0

    status = take_step(system, stage, stages, course, progress, h)
    if status != SUCCESS:
        if h <= _SHORTEST or (status != NO_CONVERGENCE and status != NOT_REAL):
            return status
        progress.step = h / 4
        return SUCCESS

    crossing = first_crossing(rules, system.rows, stages, stage.start)
    horizon = max(min(remaining, crossing * h) - h, 0.0)
    error = smooth_error(system, stage, stages, progress, h, horizon)
    kink_error, kink = worst_kink(system, stage, stages, h / max(h + horizon, _LEAST_HORIZON * progress.span))
    error = max(error, kink_error)
    jumped = has_jumped(system, stages)

    if h > _SHORTEST:
        if (1 - crossing) * h > _RESOLUTION and error < _HOPELESS:
            _aim_at_switch(progress, h, crossing)
            return SUCCESS
        # A result must show the right side of a jump, however little the jump adds to a mean.
        if kink > 0 and (kink_error > _HOPELESS or (jumped and ends_interval)):
            _aim_at_kink(progress, h, kink)
            return SUCCESS
        if error > 1:
            order = _ORDER_AT_KINK if kink_error > 1 else _ERROR_ORDER
            progress.step = h * max(_SAFETY * error ** (-1 / order), 1 / _LARGEST_FACTOR)
            return SUCCESS
        unseen = min(skipped_band(system, stage, stages), brief_crossing(stages.margins))
        if kink == 0:
            unseen = min(unseen, brief_crossing(stages.leeways))
        elif leaves_bounds(system, stages, course, progress, h):
            unseen = min(unseen, 0.6)
        if unseen < 1:
            progress.aim = h * min(max(unseen, 0.1), 0.9)
            return SUCCESS
    elif (1 - crossing) * h > _RESOLUTION:
        _aim_at_switch(progress, h, crossing)
        return SUCCESS
    elif error > 1 and not is_aimed:
        progress.forced_steps += 1
        if progress.forced_steps > _MOST_FORCED_STEPS:
            return NO_CONVERGENCE

    integrate(stages, course, h)
    start_from_here(system, stage, stages)
    progress.time = progress.span if ends_interval else progress.time + h
    progress.is_settled = crossing > 1 and not jumped
    if progress.is_settled:
        progress.aim = follow_up
    if not is_aimed:
        # Only a failed step shortens the next, since a new length costs a new matrix.
        factor = min(_SAFETY * (error + 1e-12) ** (-1 / _ERROR_ORDER), _LARGEST_FACTOR)
        progress.step = max(progress.step, h * factor)
        if progress.is_first_step:
            progress.first_step = progress.step
        progress.is_first_step = False
    return _check_runaway(system, stage, progress)


@compilable
def _aim_at_kink(progress: Record, h: float, kink: int) -> None:
    """Choose the next steps: one up to the last stage before a kink, and a short one across it."""
    before = TIMES[IN_ORDER[kink - 1]] * h
    after = TIMES[IN_ORDER[kink]] * h
    if before == 0:
        progress.aim = after
    else:
        progress.aim = min(before, 0.9 * h)
        progress.follow_up = after - progress.aim


@compilable
def _aim_at_switch(progress: Record, h: float, crossing: float) -> None:
    """Choose the next steps, after one of h seconds has passed a switch at the share ``crossing`` of its length."""
    # A line between stages misses the time by a few per cent of a full step, and by far less in a shorter one.
    doubt = 0.05 * h * min(crossing, 1 - crossing) * min(1.0, h / progress.step)
    if doubt < _RESOLUTION / 2:
        progress.aim = crossing * h + _RESOLUTION / 2
        progress.follow_up = 2 * _RESOLUTION
    else:
        progress.aim = crossing * h - doubt
        progress.follow_up = 3 * doubt


@compilable
def _check_runaway(system: System, stage: Stage, progress: Record) -> int:
    for entry in range(len(system.ports.arguments)):
        unknown = system.ports.arguments[entry]
        if unknown < len(system.capacities) and abs(stage.z[unknown]) > HOTTEST:
            progress.culprit = unknown
            return RUNAWAY
    return SUCCESS
