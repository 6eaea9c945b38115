"""The length of the steps: as long as the error allows, and ending at each switch.

The steps that are left in an interval are made equal, so that they share one matrix. Where a rule switches within a
step, or a power jumps, the step is taken again to end just before that. A few ever shorter steps then close in on it.
Such aimed steps are exceptions: after them the usual length comes back.
"""

import math

from symtherm.numeric.compiling import Record, compilable
from symtherm.numeric.switched.implicit.records import (
    NO_CONVERGENCE,
    NOT_REAL,
    SUCCESS,
    Course,
    Rules,
    Stage,
    Stages,
    System,
)
from symtherm.numeric.switched.implicit.stepping.between_stages import brief_crossing, leaves_bounds, skipped_band
from symtherm.numeric.switched.implicit.stepping.error import has_jumped, smooth_error, worst_kink
from symtherm.numeric.switched.implicit.stepping.runge_kutta import (
    GAMMA,
    IN_ORDER,
    INSTANT,
    TIMES,
    integrate,
    start_from_here,
    take_step,
)
from symtherm.numeric.switched.implicit.stepping.switching import first_crossing

# In °C. A network that is not linear has run away beyond it.
_HOTTEST = 5000.0
# In s: how closely a switch is placed.
_RESOLUTION = 1e-6
# A step of an instant is taken whatever its error, up to so many times in an interval.
_MOST_FORCED_STEPS = 2000

# A step grows or shrinks by at most this factor, and aims somewhat below the error that is allowed.
_LARGEST_FACTOR = 5.0
_SAFETY = 0.75
# The error grows as this power of the step.
_ORDER = 4
_ORDER_AT_KINK = 1.5
# With more than this error it pays to look for a kink, and a step tells nothing of the time of a switch.
_HOPELESS = 5.0
_NEGLIGIBLE = 1e-3
# As a share of the interval: even a light mass spreads the heat of a kink over so long.
_LEAST_HORIZON = 0.02
# In s: over more than this, the heat of a kink could carry a mass through a band that would have stopped it.
_LONGEST_HORIZON = 3600.0


@compilable
def try_step(system: System, stage: Stage, stages: Stages, rules: Rules, course: Course, progress: Record) -> int:
    """Take one step if it is good enough, and choose the next in any case. Return how that ended."""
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
        may_retry = h > INSTANT and status <= NOT_REAL
        progress.step = h / 4
        return SUCCESS if may_retry else status

    # An error matters when the next result is due, or the next switch.
    crossing = first_crossing(rules, system.rows, stages, stage.start)
    horizon = max(min(remaining, crossing * h) - h, 0.0)
    kink_horizon = min(max(horizon, _LEAST_HORIZON * progress.span), _LONGEST_HORIZON)
    kink_error, kink = worst_kink(system, stage, stages, h / (h + kink_horizon))
    error = max(kink_error, smooth_error(system, stage, stages, progress, h, horizon))
    jumped = has_jumped(system, stages)

    if (1 - crossing) * h > _RESOLUTION and (error < _HOPELESS or h <= INSTANT):
        _aim_at_switch(progress, h, crossing)
    elif h <= INSTANT:
        progress.forced_steps += error > 1 and not is_aimed
    elif kink_error > _HOPELESS or (jumped and ends_interval and kink_error > _NEGLIGIBLE):
        # A result must show the right side of a jump, however little the jump adds to a mean.
        _aim_at_kink(progress, h, kink)
    elif error > 1:
        progress.step = h * _step_factor(error, _ORDER_AT_KINK if kink_error > 1 else _ORDER)
        return SUCCESS
    else:
        _aim_at_unseen(system, stage, stages, course, progress, h, kink > 0)
    if progress.aim > 0:
        return SUCCESS

    integrate(stages, course, h)
    start_from_here(system, stage, stages)
    progress.time = progress.span if ends_interval else progress.time + h
    progress.is_settled = crossing > 1 and not jumped
    if progress.is_settled:
        progress.aim = follow_up
    if not is_aimed:
        _lengthen_steps(progress, h * _step_factor(error, _ORDER))
    return _check_runaway(system, stage, progress)


@compilable
def _step_factor(error: float, order: float) -> float:
    """Return by how much a step may grow, or must shrink, after it had this error."""
    factor = _SAFETY * (error + 1e-12) ** (-1 / order)
    return min(max(factor, 1 / _LARGEST_FACTOR), _LARGEST_FACTOR)


@compilable
def _lengthen_steps(progress: Record, seconds: float) -> None:
    # Only a failed step shortens the next, since a new length costs a new matrix.
    progress.step = max(progress.step, seconds)
    if progress.is_first_step:
        progress.first_step = progress.step
    progress.is_first_step = False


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
def _aim_at_unseen(
    system: System, stage: Stage, stages: Stages, course: Course, progress: Record, h: float, has_kink: bool
) -> None:
    """Choose a shorter step if something has happened that the step's error does not show."""
    share = min(skipped_band(system, stage, stages), brief_crossing(stages.margins))
    if not has_kink:
        share = min(share, brief_crossing(stages.leeways))
    elif leaves_bounds(system, stages, course, progress, h):
        share = min(share, 0.6)
    if share < 1:
        progress.aim = h * min(max(share, 0.1), 0.9)


@compilable
def _check_runaway(system: System, stage: Stage, progress: Record) -> int:
    for entry in range(len(system.ports.arguments)):
        unknown = system.ports.arguments[entry]
        if unknown < len(system.capacities) and abs(stage.z[unknown]) > _HOTTEST:
            return NO_CONVERGENCE
    return NO_CONVERGENCE if progress.forced_steps > _MOST_FORCED_STEPS else SUCCESS
