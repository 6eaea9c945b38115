"""The run of a network with switching control or rules, or with coefficients that change or are not linear.

    C dT/dt = heat(T, u, p, s),      with the inputs u, the controllers' powers p and the rules' switches s.

The implicit method suits them all. A linear network without control, or a small one with it, is solved exactly.
"""

from contextlib import suppress

import numpy as np
import sympy

from symtherm.model import DAY, Output, open_loop
from symtherm.numeric.drive import Run, check_steps, check_unheated, powers_in, switches_in
from symtherm.numeric.switched.exact import ExactSolver
from symtherm.numeric.switched.implicit import ImplicitSolver
from symtherm.numeric.switched.periodic_start import repeating_state
from symtherm.numeric.switched.problem import Problem, Solver, Unsuited
from symtherm.numeric.switched.varying import VaryingSolver
from symtherm.quantities import Symbol, progress, warn

EXACT_METHODS = (VaryingSolver, ExactSolver)

# A period of more intervals than this is long: a building forgets its start within the last quarter of it.
_LONG_PERIOD = 1000


def switched_run(
    run: Run, instant_outputs: tuple[Output, ...], mean_outputs: tuple[Output, ...]
) -> tuple[np.ndarray, np.ndarray]:
    """Return some outputs at each time of a run, and the means of some over the interval after each time."""
    check_steps(len(run.drive.timeline.times), max(len(instant_outputs), len(mean_outputs)))
    cut_off = tuple(map(run.structure.output, run.cut_off))
    is_year = not run.cycle and run.drive.timeline.times[-1] >= 360 * DAY
    loads = _loads(run, (*instant_outputs, *mean_outputs)) if is_year else ()
    problem = Problem(run, (*instant_outputs, *cut_off), (*mean_outputs, *loads))

    solver = _solved(run, problem, len(loads))
    check_unheated(run.cut_off, solver.instants[:, len(instant_outputs) :])
    return solver.instants[:, : len(instant_outputs)], solver.means[:, : len(mean_outputs)]


def _solved(run: Run, problem: Problem, load_count: int) -> Solver:
    """Return a solver that has filled all rows."""
    for method in EXACT_METHODS:
        if method.suits(problem):
            with suppress(Unsuited):
                return _through_the_run(method(problem), run, problem, load_count)
    return _through_the_run(ImplicitSolver(problem), run, problem, load_count)


def _through_the_run(solver: Solver, run: Run, problem: Problem, load_count: int) -> Solver:
    start = run.read_start(problem.states)
    given = {} if isinstance(start, str) else start
    x = solver.start(given, powers_in(run.structure, run.initial), switches_in(run.structure, run.initial))

    done = 0
    if run.cycle:
        is_long = run.cycle > _LONG_PERIOD
        if is_long:
            x = _advance(solver, x, run.cycle * 3 // 4, run.cycle)
        x = repeating_state(lambda guess: _advance(solver, guess, 0, run.cycle), x, solver, is_long)
        done = run.cycle

    last = len(problem.times) - 1
    x = _advance(solver, x, done, last)
    solver.read_instant(x, last)
    if load_count:
        _question_peaks(solver, problem, x, load_count)
    return solver


def _advance(solver: Solver, x: np.ndarray, first: int, end: int) -> np.ndarray:
    with progress(end - first, "step") as count:
        return solver.advance(x, first, end, count)


def _loads(run: Run, outputs: tuple[Output, ...]) -> tuple[Output, ...]:
    """Return those outputs that are powers which come from the controllers alone."""
    _, channels = open_loop(run.structure)
    names = (*run.structure.powers, *(channel.name for channel in channels))
    switched_off = {Symbol(name): sympy.S.Zero for name in names}
    powers = [output for output in dict.fromkeys(outputs) if output.unit == "W"]
    powers = [output for output in powers if not output.expr.free_symbols.isdisjoint(switched_off)]
    return tuple(output for output in powers if output.expr.xreplace(switched_off) == 0)


def _question_peaks(solver: Solver, problem: Problem, end: np.ndarray, load_count: int) -> None:
    """Warn if a year's largest load is in its first days, and is smaller when they follow the year's end."""
    early = int(np.searchsorted(problem.times, 14 * DAY))
    loads = solver.means[:-1, -load_count:]
    first_peaks = _peaks(loads[:early])
    later_peaks = _peaks(loads[early:])
    if not _exceeds(first_peaks, later_peaks):
        return

    instants = solver.instants[:early].copy()
    means = solver.means[:early].copy()
    _advance(solver, end, 0, early)
    if _exceeds(first_peaks, np.maximum(later_peaks, _peaks(loads[:early]))):
        warn("The year's peak load comes from how the run starts. For a settled year, give initial='periodic'.")
    solver.instants[:early] = instants
    solver.means[:early] = means


def _peaks(loads: np.ndarray) -> np.ndarray:
    """Return the largest heating and the largest cooling in each column."""
    return np.abs([loads.max(axis=0, initial=0), loads.min(axis=0, initial=0)])


def _exceeds(peaks: np.ndarray, others: np.ndarray) -> bool:
    """Tell whether a peak is larger than the other by more than 2 % and 1 W."""
    return bool((peaks > 1.02 * others + 1).any())
