"""The run of a linear network with constant coefficients: C dx/dt = -M x + G u, y = P x + Q u.

Every step is exact (see ``time_steps``), so the length of the steps causes no error.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from symtherm.model import ONE, Output, closed_loop
from symtherm.numeric.drive import Drive, Run
from symtherm.numeric.linear.equilibrium import ISLAND_ADVICE, resting
from symtherm.numeric.linear.heat_balance import compiled
from symtherm.numeric.linear.lagged_coupling import Groups, lagged, numbered_groups
from symtherm.numeric.linear.time_steps import Stepper
from symtherm.quantities import ModelError
from symtherm.symbolic import no_path


def linear_run(run: Run, outputs: tuple[Output, ...] | None, mean: bool, method: str, lag: Groups | None) -> np.ndarray:
    """Return the outputs at each time of the timeline, or their means over the step after it."""
    drive, closed = run.drive, closed_loop(run.structure)
    if closed is not run.structure:
        outputs = closed.written_out(outputs or run.structure.outputs(None))
    balance = compiled(closed, outputs)(drive.values)
    names, fold = _constants_as_one(balance.inputs, drive)
    model = balance.dynamics._replace(G=balance.dynamics.G @ fold, Q=balance.dynamics.Q @ fold)
    w, h = drive.table(names), drive.timeline.steps
    stepper = Stepper(model, [names.index(name) for name in drive.ramps], method)
    x_0 = _first_state(run, stepper, w)
    if lag is not None:
        if method != "exact" or not isinstance(h, float) or run.cycle:
            raise ModelError("lag= needs even steps, the exact method, and a start that is not periodic.")
        folded = replace(balance, G=balance.G @ fold, Q=balance.Q @ fold)
        return lagged(folded, numbered_groups(run.structure, balance.nodes, lag), x_0, w, h, mean)
    with np.errstate(over="ignore", invalid="ignore"):
        return stepper.outputs(x_0, w, h, mean)


def _constants_as_one(inputs: Sequence[str], drive: Drive) -> tuple[list[str], np.ndarray]:
    """Return the names in w, and the matrix with which u = fold w. All inputs that stay constant act as one."""
    names = [name for name in inputs if name in drive.series]
    fold = np.zeros((len(inputs), len(names) + 1))
    for k, name in enumerate(inputs):
        if name in names:
            fold[k, names.index(name)] = 1
        else:
            fold[k, -1] = drive.values.get(name, 1.0)
    if fold[:, -1].any() or not names:
        names.append(ONE)
    return names, fold[:, : len(names)]


def _first_state(run: Run, stepper: Stepper, w: np.ndarray) -> np.ndarray:
    model, h = stepper.model, run.drive.timeline.steps
    start = run.read_start(model.states)
    if not isinstance(start, str):
        return resting(model, w[0, : model.G.shape[1]], start)
    if model.islands:
        raise no_path(model.islands[0], ISLAND_ADVICE)
    return stepper.cycle_start(w[: run.cycle], h if isinstance(h, float) else h[: run.cycle])
