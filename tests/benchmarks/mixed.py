"""Years of random buildings that mix all kinds of control, laws and rules."""

from tests.benchmarks.timing import clocked, faster, once
from tests.mixtures import KELVIN, WATT, YEAR, mixture

SEEDS = range(50)
#: The errors, and with them the peer's tolerance, come from the first weeks, since one year takes it minutes.
CHECKED_HOURS = 336
TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]
EXACT = 1e-9


def seconds_of_year(seed):
    building = mixture(seed)
    net = building.network()
    return once(lambda: building.simulate(YEAR, mean=True, net=net))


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
    _, theirs = clocked(building.solve, YEAR, tolerance)
    ours = [seconds_of_year(seed) for _ in range(2)]
    kelvin, watts = errors(building, [building.simulate(CHECKED_HOURS, mean) for mean in (False, True)], exact)
    task += f" (seed {seed}, {len(building.nodes)} nodes)"
    return faster(task, ours, f"LSODA with events (atol {tolerance:g})", theirs, f"{kelvin:.1g} K, {watts:.1g} W")


def rows():
    # This year compiles the solver.
    seconds_of_year(SEEDS[0])
    by_time = sorted(SEEDS, key=seconds_of_year)
    yield compared(f"the slowest year of {len(SEEDS)} random mixtures", by_time[-1])
    yield compared("their median", by_time[len(SEEDS) // 2])
