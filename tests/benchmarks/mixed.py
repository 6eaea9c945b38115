"""Years of random buildings that mix all kinds of control, laws and rules."""

from dataclasses import replace
from functools import cache

from tests.benchmarks.timing import clocked, faster, once
from tests.mixture_solver import Solver
from tests.mixtures import KELVIN, WATT, YEAR, mixture

SEEDS = range(50)
WEEK = 168
#: The slowest year would take the peer seven minutes. So its time is judged from these weeks, one in two months.
TIMED_WEEKS = range(4, 52, 9)
#: The errors, and with them the peer's tolerance, come from the first weeks.
CHECKED_HOURS = 2 * WEEK
TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7]
EXACT = 1e-8


@cache
def seconds_of_year(seed):
    building = mixture(seed)
    net = building.network()
    return once(lambda: building.simulate(YEAR, mean=True, net=net))


def seconds_of_peer(building, tolerance):
    """Return the peer's time for a year, from some weeks. Each starts from the temperatures of symtherm's year."""
    year = building.simulate(YEAR, mean=False)
    inputs = building.inputs(YEAR)
    seconds = 0
    for week in TIMED_WEEKS:
        first = week * WEEK
        started = replace(building, initial=year.loc[first, list(building.initial)].to_dict())
        part = {name: column[first : first + WEEK + 1] for name, column in inputs.items()}
        seconds += clocked(Solver(started, tolerance).run, part)[1]
    return seconds * YEAR / (len(TIMED_WEEKS) * WEEK)


def errors(building, found, exact):
    """Return the largest errors in K and in W, of the instants and the means."""
    misses = [abs(table - right).to_numpy().max(axis=0) for table, right in zip(found, exact, strict=True)]
    limits = building.limits.to_numpy()
    return tuple(max(miss[limits == limit].max(initial=0) for miss in misses) for limit in (KELVIN, WATT))


def compared(task, seed):
    building = mixture(seed)
    exact = building.solve(CHECKED_HOURS, EXACT)
    for tolerance in TOLERANCES:
        kelvin, watts = errors(building, building.solve(CHECKED_HOURS, tolerance), exact)
        if kelvin < KELVIN and watts < WATT:
            break
    else:
        raise ArithmeticError(f"The peer does not agree with itself on the mixture {seed}.")
    theirs = seconds_of_peer(building, tolerance)
    kelvin, watts = errors(building, [building.simulate(CHECKED_HOURS, mean) for mean in (False, True)], exact)
    task += f" (seed {seed}, {len(building.nodes)} nodes)"
    peer = f"LSODA with events (atol {tolerance:g}), judged from {len(TIMED_WEEKS)} weeks,"
    return faster(task, seconds_of_year(seed), peer, theirs, f"{kelvin:.1g} K, {watts:.1g} W")


def rows():
    # This year compiles the solver.
    mixture(SEEDS[0]).simulate(YEAR, mean=True)
    by_time = sorted(SEEDS, key=seconds_of_year)
    yield compared(f"the slowest year of {len(SEEDS)} random mixtures", by_time[-1])
    yield compared("their median", by_time[len(SEEDS) // 2])
