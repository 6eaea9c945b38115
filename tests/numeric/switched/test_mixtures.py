"""Random buildings that mix all kinds of control, laws and rules, against a solver that shares no code."""

from functools import cache

import numpy as np
import pytest

import symtherm as st
from tests.mixtures import HOUR, KELVIN, mixture

SEEDS = range(25)
HOURS = 48


@cache
def solved(seed):
    return mixture(seed).solve(HOURS)


def misses(building, found, exact):
    """Return the hour and the size of the largest error, for each column that is further off than promised."""
    assert found.shape == exact.shape
    errors = abs(found - exact).fillna(np.inf)
    return {
        name: (errors[name].idxmax(), errors[name].max())
        for name, limit in building.limits.items()
        if errors[name].max() > limit
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mixture_is_right_in_any_order_of_its_nodes_and_keeps_its_heat(seed):
    building = mixture(seed)
    instants, means = solved(seed)
    net = building.network()
    assert misses(building, building.simulate(HOURS, False, net), instants) == {}
    found = building.simulate(HOURS, True, net)
    assert misses(building, found, means) == {}

    order = np.random.default_rng(seed).permutation(list(building.nodes)).tolist()
    shuffled = building.simulate(HOURS, True, building.network(order))
    assert misses(building, shuffled, means) == {}
    assert misses(building, shuffled, found) == {}

    heat = st.energy(net, building.inputs(HOURS), duration=HOURS * HOUR, **building.options)
    assert abs(heat.residual) < 1e-9 * (heat.heating + heat.cooling + heat.gains)
    rise = instants.iloc[-1] - instants.iloc[0]
    stored = sum(capacity * rise[node] for node, capacity in building.nodes.items())
    assert heat.stored == pytest.approx(stored, abs=KELVIN * sum(building.nodes.values()))


def test_the_seeds_have_every_kind():
    def kinds(seeds):
        return set().union(*(mixture(seed).kinds for seed in seeds))

    assert kinds(SEEDS) == kinds(range(300))


@pytest.mark.parametrize("seed", [2, 3, 5, 18])
def test_the_independent_solver_agrees_with_itself(seed):
    for table, tighter in zip(solved(seed), mixture(seed).solve(HOURS, 1e-10), strict=True):
        assert (abs(table - tighter) < mixture(seed).limits / 100).all(axis=None)


def test_a_warm_season_in_which_valves_close_and_pumps_stop():
    # Radiators without mass then stand at their rooms' temperatures, where their law has no slope.
    run = mixture(11).simulate(5100, mean=True)
    assert run.filter(like="T_").stack().between(5, 60).all()
