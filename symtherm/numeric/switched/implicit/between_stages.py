"""What may happen between the stages of a step, unseen by any of them and so by its error too.

Each function returns the share of the step at which to look, or 1 if nothing is hidden.
"""

import numpy as np

from symtherm.numeric.compiling import compilable
from symtherm.numeric.switched.implicit.ports import evaluate
from symtherm.numeric.switched.implicit.records import Stage, Stages, System
from symtherm.numeric.switched.implicit.runge_kutta import LAST, MIDDLE, STAGE_COUNT


@compilable
def brief_crossing(margins: np.ndarray) -> float:
    """Return where a column, which has one sign at all stages, dips to the other on the parabola through three."""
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
