"""Through the intervals of a run. In each, the inputs jump, the network settles, and steps follow until its end."""

from symtherm.numeric.compiling import Record, compilable
from symtherm.numeric.switched.implicit.newton import update_ports
from symtherm.numeric.switched.implicit.records import SUCCESS, Course, Rules, Stage, Stages, System
from symtherm.numeric.switched.implicit.sparse import row_value
from symtherm.numeric.switched.implicit.stepping.control import try_step
from symtherm.numeric.switched.implicit.stepping.runge_kutta import set_series
from symtherm.numeric.switched.implicit.stepping.settling import settle


@compilable
def march(
    system: System, stage: Stage, stages: Stages, rules: Rules, course: Course, progress: Record, end: int, most: int
) -> int:
    """Go on until interval ``end`` begins, but with at most so many steps. Return how that ended."""
    for _ in range(most):
        if progress.interval == end:
            break
        if progress.is_settled:
            status = try_step(system, stage, stages, rules, course, progress)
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
