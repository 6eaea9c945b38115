"""What follows at once when an input jumps or a rule switches: massless nodes, powers, and further rules.

An implicit Euler step of a tenth of a millisecond does all that. A mass hardly moves in it, unless an unlimited
thermostat has a new set point: then the power is as large as it must be, and its heat counts like any other.
"""

from symtherm.numeric.compiling import Record, compilable
from symtherm.numeric.switched.implicit.equations import HOLD
from symtherm.numeric.switched.implicit.newton import solve, update_ports
from symtherm.numeric.switched.implicit.records import (
    CHATTER,
    CROSSED,
    SUCCESS,
    Course,
    Rules,
    Stage,
    Stages,
    System,
)
from symtherm.numeric.switched.implicit.sparse import row_value
from symtherm.numeric.switched.implicit.stepping.runge_kutta import (
    INSTANT,
    MOST_CORRECTIONS,
    set_series,
    set_storage,
    start_from_here,
)
from symtherm.numeric.switched.implicit.stepping.switching import is_due
from symtherm.numeric.switched.limits import BURST, ON_SET_POINT, SHORTEST_MEAN

# So many times the rules that are due switch together. Then one at a time, in case two exclude each other.
_QUICK_ROUNDS = 10
# Two instants settle a power, unless rounding keeps it from rest.
_MOST_INSTANTS = 8


@compilable
def settle(system: System, stage: Stage, stages: Stages, rules: Rules, course: Course, progress: Record) -> int:
    """Take instants until all fits, and make the last one the start of the next step. Return how that ended."""
    rounds = 0
    instants = 0
    while True:
        seconds = min(INSTANT, (progress.span - progress.time) / 100)
        for unknown in range(len(stage.change)):
            stage.z[unknown] = stage.start[unknown]
            stage.change[unknown] = 0.0
            stage.carried[unknown] = 0.0
        set_series(stage, course, progress, progress.time)
        update_ports(system, stage)
        if are_set_points_crossed(system, stage, progress):
            return CROSSED
        shift_set_points(system, stage)

        set_series(stage, course, progress, progress.time + seconds)
        set_storage(system, stage, progress, seconds)
        progress.is_factorized = False
        status = solve(system, stage, progress, MOST_CORRECTIONS)
        if status != SUCCESS:
            return status

        now = course.times[progress.interval] + progress.time
        switched = _switch_rules(system, stage, rules, progress, now, rounds >= _QUICK_ROUNDS)
        if switched < 0:
            return CHATTER
        if switched > 0:
            # That instant was tried with the old switches, so it does not count.
            rounds += 1
            continue

        start_from_here(system, stage, stages)
        for place in range(len(course.integral)):
            course.integral[place] += seconds * stages.values[0, place]
        progress.time += seconds

        is_jumping, largest_change = _holding_powers(system, stage)
        instants = 0 if is_jumping else instants + 1
        # The power that has moved a mass is not yet the one that holds it.
        if instants == _MOST_INSTANTS or (instants > 0 and largest_change < progress.watts / 10):
            return SUCCESS


@compilable
def _holding_powers(system: System, stage: Stage) -> tuple[bool, float]:
    """Return whether a held mass has only made a piece of its jump, and the largest change in W of such a power."""
    is_jumping = False
    largest_change = 0.0
    for number in range(len(system.channels)):
        channel = system.channels[number]
        power = len(system.capacities) + number
        if channel.state == HOLD and channel.masses_between == 1:
            is_jumping |= stage.carried[power] < -ON_SET_POINT
            largest_change = max(largest_change, abs(stage.change[power]))
    return is_jumping, largest_change


@compilable
def shift_set_points(system: System, stage: Stage) -> None:
    """Shift the set points of masses for one instant: by what rounding has left, or to cut a jump into pieces."""
    node_count = len(system.capacities)
    for number in range(len(system.channels)):
        channel = system.channels[number]
        if channel.masses_between == 1:
            need = row_value(system.rows, node_count + 3 * number + HOLD, stage.z)
            shift = -need if abs(need) <= ON_SET_POINT else min(channel.largest_jump - need, 0.0)
            stage.carried[node_count + number] = shift


@compilable
def are_set_points_crossed(system: System, stage: Stage, progress: Record) -> bool:
    """Tell whether a thermostat's heating set point lies above its cooling one: the two needs add up to that."""
    node_count = len(system.capacities)
    for number in range(len(system.channels)):
        twin = system.channels[number].twin
        if twin > number:
            heating = row_value(system.rows, node_count + 3 * number + HOLD, stage.z)
            cooling = row_value(system.rows, node_count + 3 * twin + HOLD, stage.z)
            if heating + cooling > ON_SET_POINT:
                progress.culprit = number
                return True
    return False


@compilable
def _switch_rules(system: System, stage: Stage, rules: Rules, progress: Record, now: float, only_one: bool) -> int:
    """Switch the rules that are due. Return how many, or -1 if one chatters."""
    for number in range(len(rules.table)):
        rules.table[number].is_due = is_due(rules, system.rows, number, stage.z)

    switched = 0
    for number in range(len(rules.table)):
        rule = rules.table[number]
        if not rule.is_due or (only_one and switched > 0):
            continue
        stage.z[rule.place] = 1 - stage.z[rule.place]
        switched += 1
        rule.count += 1
        if rule.count == BURST:
            if now - rule.counted_from < BURST * SHORTEST_MEAN:
                progress.culprit = number
                return -1
            rule.count = 0
            rule.counted_from = now
    return switched
