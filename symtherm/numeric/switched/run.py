"""The run of a network with switching control, or with coefficients that change or are not linear.

C dT/dt = heat(T, u, p), with the powers p that the controllers set. ``_method_for`` picks the fastest method that
suits the network. Steps that it cannot vouch for are taken one by one, by the method that suits all.
"""

import numpy as np
import sympy

from symtherm.model import DAY, Output
from symtherm.numeric.drive import Run, check_steps, check_unheated, powers_in
from symtherm.numeric.switched.adaptive_step import ERROR
from symtherm.numeric.switched.few_states import FewStates
from symtherm.numeric.switched.many_controllers import ManyControllers
from symtherm.numeric.switched.periodic_start import repeating_state
from symtherm.numeric.switched.relaxation import Relaxation
from symtherm.numeric.switched.steps import StepByStep, Steps, Unsuited
from symtherm.numeric.switched.varying import Varying
from symtherm.quantities import Symbol, progress, warn

_METHODS = (Varying, ManyControllers, FewStates, Relaxation, StepByStep)


def switched_run(run: Run, outputs: tuple[Output, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return the outputs at each time of a run, and their means over the step after it."""
    check_steps(len(run.drive.timeline.times), len(outputs))
    count, outputs = len(outputs), (*outputs, *map(run.structure.output, run.cut_off))
    steps = Steps(run, outputs)
    start = run.read_start(steps.states)
    x = steps.start({} if isinstance(start, str) else start)
    steps.switch_on(powers_in(run.structure, run.initial))
    # A start at rest has its thermostats set already.
    if start and not isinstance(start, str):
        steps.hold_at_once(x)
    method, last = _method_for(steps), len(steps.times) - 1
    y, done = np.zeros((last + 1, 2 * len(outputs))), 0
    # A step that is tried too long may overflow, and is then tried again shorter.
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(start, str) and len(x):
            # A building forgets its start, so the end of a long period alone tells much of where it leads.
            x = _through(method, x, y, run.cycle * 3 // 4, run.cycle) if run.cycle > 1000 else x
            tolerance = method.precision if steps.plant.is_linear else ERROR / 10
            x = repeating_state(lambda x: _through(method, x, y, 0, run.cycle), x, steps.switcher, tolerance)
            done = run.cycle
        x = _through(method, x, y, done, last)
        y[last, : len(outputs)] = method.outputs(x, last)
        if not run.cycle and steps.times[-1] >= 360 * DAY:
            _question_peaks(method, x, y, outputs)
    check_unheated(run.cut_off, np.vstack([y[:, count : len(outputs)], y[:, len(outputs) + count :]]))
    return y[:, :count], y[:, len(outputs) :][:, :count]


def _question_peaks(method: StepByStep, end: np.ndarray, y: np.ndarray, outputs: tuple[Output, ...]) -> None:
    """Warn if a year's largest load is in its first days, and is smaller when they follow the year's end."""
    steps = method.steps
    switched_off = {Symbol(name): sympy.S.Zero for name in (*steps.plant.powers, *steps.plant.original.powers)}
    # A load is a power that comes from the controllers alone. Its mean stands after all the instant values.
    loads = [
        len(outputs) + k
        for k, output in enumerate(outputs)
        if output.unit == "W" and output.expr != 0 and output.expr.xreplace(switched_off) == 0
    ]
    early = int(np.searchsorted(steps.times, 14 * DAY))
    first, later = (
        np.abs([rows.max(axis=0, initial=0), rows.min(axis=0, initial=0)]) for rows in np.split(y[:-1, loads], [early])
    )
    if (first > 1.02 * later + 1).any():
        _through(method, end, again := np.zeros((early, y.shape[1])), 0, early)
        settled = np.abs([again[:, loads].max(axis=0, initial=0), again[:, loads].min(axis=0, initial=0)])
        if (first > 1.02 * np.maximum(later, settled) + 1).any():
            warn("The year's peak load comes from how the run starts. For a settled year, give initial='periodic'.")


def _method_for(steps: Steps) -> StepByStep:
    """Return the first method that suits the run."""
    return next(method for method in _METHODS if method.suits(steps))(steps)


def _through(method: StepByStep, x: np.ndarray, y: np.ndarray, first: int, last: int) -> np.ndarray:
    """Fill the rows of y from ``first`` up to ``last``, and return the state there.

    Where the method fails, it tries fewer steps. If that fails too, it is left out for ever longer stretches.
    """
    plain, window, pause, resume = StepByStep(method.steps), method.window, StepByStep.window, first
    with progress(last - first, "step") as count:
        while first < last:
            chosen, size = (method, window) if first >= resume else (plain, plain.window)
            rows = slice(first, min(last, first + size))
            try:
                x, y[rows] = chosen.advance(x, rows)
            except Unsuited:
                window = max(plain.window, (rows.stop - first) // 8)
                if rows.stop - first <= plain.window:
                    resume, pause = first + pause, 2 * pause
                continue
            if chosen is method:
                window, pause = min(method.window, 2 * window), plain.window
            count(rows.stop - first)
            first = rows.stop
    return x
