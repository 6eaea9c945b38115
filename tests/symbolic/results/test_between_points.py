"""The heat along all paths between two points, and their conductance."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import symtherm as st
from symtherm.model import contents_of
from tests.oracle import random_plan, seeds
from tests.support import at_defaults, in_turn, reference, refused
from tests.textbook import attic, cellar, heated_floor, network, pipe


def gained_by(plan, boundary, u):
    """Return the watts that reach a boundary at rest: by its links, and with the air that arrives there."""
    J, G = plan.matrices()
    T = dict(zip([*plan.nodes, "T_u", "T_g"], [*np.linalg.solve(J, -G @ u), *u[:2]], strict=True))
    pulls = [(a if b == boundary else b, L) for a, b, L in plan.links if boundary in (a, b)]
    pulls += [(path[-2], rate) for path, rate in plan.flows if path[-1] == boundary]
    return sum(w * (T[other] - T[boundary]) for other, w in pulls)


@settings(max_examples=15)
@given(seeds)
def test_total_and_conductance_against_the_oracle(seed):
    plan = random_plan(seed)
    first, *_, last = plan.nodes
    plan = replace(plan, links=[*plan.links, ("T_u", first, 7.0), (last, "T_g", 9.0), (first, last, 5.0)])
    H = gained_by(plan, "T_g", [1, 0, 0])
    net = plan.network()
    contents_of(net).sources.clear()
    contents_of(net).changed()
    names = ["T_u->T_g", "total T_g->T_u", "conductance T_u->T_g"]
    result = st.stationary(net, outputs=names)
    expected = pytest.approx([H * (3 - 11), H * (11 - 3), H])
    assert list(result.evaluate().values()) == expected
    assert [at_defaults(result[name], net) for name in names] == expected
    assert [in_turn(result.equations, net.values)[name] for name in names] == expected
    assert st.system(net, names[:2]).gain[:, 0] == pytest.approx([H, -H])


@settings(max_examples=25)
@given(seeds)
def test_the_working_of_any_outputs_gives_their_numbers(seed):
    plan, draw = random_plan(seed), np.random.default_rng(seed)
    net = plan.network()
    names = [str(name) for name in draw.permutation([*net.nodes, *net.links])[:3]]
    state = dict(zip(net.nodes, (plan.response(0) @ [3, 11, 400]).real, strict=True)) | {"T_u": 3, "T_g": 11}
    state |= {f"q_{k}": L * (state[a] - state[b]) for k, (a, b, L) in enumerate(plan.links, 1)}
    found = in_turn(st.stationary(net, outputs=names).equations, net.values)
    assert [found[name] for name in names] == pytest.approx([state[name] for name in names], abs=1e-8)


def test_a_timber_wall_has_a_total_and_tells_its_paths_apart():
    wall = st.load(reference("../diagrams/timber-frame.toml"))
    H = 1 / (1 / 10 + 1 / 13 + 1 / 16 + 1 / 19) + 1 / (1 / 22 + 1 / 25 + 1 / 28 + 1 / 31)
    assert st.stationary(wall, outputs="T_i → T_e").evaluate()["T_i->T_e"] == pytest.approx(25 * H)
    assert st.simulate(wall, duration="1 h", outputs="T_i->T_e").iloc[-1, 0] == pytest.approx(25 * H)
    shown = repr(st.stationary(wall))
    assert shown.count("flows from T_i through T_s1 to T_e") == shown.count("flows from T_i through T_s2 to T_e") == 1


def test_a_link_between_two_boundaries_keeps_its_meaning():
    net = attic()
    net.link("T_i", "T_e", 10)
    net.flow(["T_e", "T_i", "T_e"], 5)
    found = st.stationary(net, outputs=["T_i->T_e", "total T_i->T_e", "total T_i"]).evaluate()
    whole = 32 * (15 + 1 / (1 / 20 + 1 / 356.6))
    assert list(found.values()) == pytest.approx([320, whole, whole])


def test_air_that_is_warmed_on_its_way_in():
    net = network("", "T_i! T_s T_e!", ["T_i T_s 30", "T_s T_e 50"], ["T_e T_s T_i 20"], T_i=20, T_e=0)
    found = st.stationary(net, outputs=["total T_i->T_e", "total T_e->T_i", "conductance T_e->T_i"]).evaluate()
    # The sunspace is at 6 °C, and the room gives heat to its wall and to the air from there.
    assert list(found.values()) == pytest.approx([700, -700, 35])


def test_an_input_may_be_an_output():
    assert "Q_h = 2000 W" in repr(st.stationary(st.examples.one_mass(), outputs=["T_r", "Q_h"]))


def test_a_room_loses_by_its_conductance():
    found = st.stationary(st.examples.living_room(), outputs="conductance T_r->T_u").evaluate()
    assert found["conductance T_r->T_u"] == pytest.approx(17 + 1 / (1 / 200 + 1 / 14))


def test_with_a_third_boundary_the_conductances_add_up_to_the_heat():
    found = st.stationary(cellar(), outputs=["conductance T_i->T_e", "conductance T_i->T_g", "total T_i"]).evaluate()
    assert list(found.values()) == pytest.approx([40 * 37 / 137, 40 * 60 / 137, 40 * (37 * 28 + 60 * 11) / 137])


@settings(max_examples=25)
@given(seeds)
def test_without_a_source_none_is_made_up(seed):
    net = random_plan(seed).network()
    contents_of(net).sources.clear()
    contents_of(net).changed()
    assert "source" not in repr(st.stationary(net))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: st.stationary(cellar(), outputs="T_i->T_e"), "at 'T_g'.*Ask for 'total T_i'"),
        (lambda: st.stationary(heated_floor(), outputs="T_i->T_c"), "at 'T_p'"),
        (lambda: st.stationary(heated_floor(), outputs="T_i->T_p"), "write 'total T_i->T_p'"),
        (lambda: st.stationary(pipe(), outputs="total T_w->T_w"), "two different points"),
        (lambda: st.stationary(pipe(), outputs="conductance T_w->k"), "'k' is not a node or a boundary"),
        (lambda: st.simulate(pipe(), duration="1 h", outputs="conductance T_w->T_a"), "Ask stationary"),
    ],
)
def test_a_slip_is_named(ask, message):
    with refused(message):
        ask()
