"""Rules: whether one is due to switch, and when within a step one of its comparisons changes."""

import numpy as np

from symtherm.numeric.compiling import compilable
from symtherm.numeric.switched.implicit.records import Rules, Stages
from symtherm.numeric.switched.implicit.sparse import Rows, row_value
from symtherm.numeric.switched.implicit.stepping.runge_kutta import IN_ORDER, LAST, TIMES


@compilable
def margin(rules: Rules, rows: Rows, condition: int, z: np.ndarray) -> float:
    """Return a number that is positive if a condition holds: the best clause's worst comparison."""
    best = -np.inf
    for clause in range(rules.condition_starts[condition], rules.condition_starts[condition + 1]):
        worst = np.inf
        for row in range(rules.clause_starts[clause], rules.clause_starts[clause + 1]):
            worst = min(worst, row_value(rows, row, z))
        best = max(best, worst)
    return best


@compilable
def is_due(rules: Rules, rows: Rows, number: int, z: np.ndarray) -> bool:
    """Tell whether a rule must switch. Where both of its conditions hold, "off" wins."""
    rule = rules.table[number]
    on_holds = margin(rules, rows, 2 * number, z) > 0
    off_holds = margin(rules, rows, 2 * number + 1, z) > 0 if rule.has_off else not on_holds
    if z[rule.place] > 0:
        return off_holds
    return on_holds and not off_holds


@compilable
def first_crossing(rules: Rules, rows: Rows, stages: Stages, start: np.ndarray) -> float:
    """Return the share of the step after which a comparison changes that could switch its rule.

    Above 1, it is a guess of how soon after the step that may be.
    """
    first_row = rules.clause_starts[0]
    earliest = np.inf
    for number in range(len(rules.table)):
        rule = rules.table[number]
        first_on = rules.clause_starts[rules.condition_starts[2 * number]]
        first_off = rules.clause_starts[rules.condition_starts[2 * number + 1]]
        end = rules.clause_starts[rules.condition_starts[2 * number + 2]]
        is_on = start[rule.place] > 0
        first = first_off if is_on and rule.has_off else first_on
        if not is_on and margin(rules, rows, 2 * number, start) <= 0:
            end = first_off
        for row in range(first, end):
            earliest = min(earliest, _crossing(stages.margins, row - first_row))
    return earliest


@compilable
def _crossing(margins: np.ndarray, comparison: int) -> float:
    """Return where the line from stage to stage first changes its sign, or would at the greatest pace so far."""
    swing = 0.0
    for k in range(1, LAST):
        earlier = IN_ORDER[k - 1]
        later = IN_ORDER[k]
        before = margins[earlier, comparison]
        after = margins[later, comparison]
        if (before > 0) != (after > 0):
            return TIMES[earlier] + (TIMES[later] - TIMES[earlier]) * before / (before - after)
        swing = max(swing, abs(after - margins[0, comparison]))
    return 1 + (abs(margins[LAST, comparison]) + 1e-12) / swing
