"""Equations worked out in the order shown, against matrices that are assembled apart from the package."""

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import AWKWARD, Plan, dense, plans, random_plan, seeds
from tests.support import EXAMPLES, at_defaults, example, in_turn, refused

INPUTS = {"T_u": 3, "T_g": 11, "Q": 400}
S = 2e-5 + 1e-4j


def at_rest(plan):
    return INPUTS | dict(zip(plan.nodes, plan.response(0) @ list(INPUTS.values()), strict=True))


def parameters(net):
    return {name: net.values[name] for name in net.parameters}


def exact_times(plan):
    """Return -1/λ of each mode, slowest first."""
    J, C = plan.matrices()[0], np.diag(list(plan.nodes.values()))
    times = np.linalg.eigvals(np.linalg.solve(-J, C))
    times = times[np.argsort(-abs(times))][: np.count_nonzero(C)]
    return np.sort(1 / (1 / times).real)[::-1]


@given(plans)
def test_the_stationary_state(plan):
    net = plan.network()
    found = in_turn(st.stationary(net).equations, parameters(net) | INPUTS)
    assert_allclose([found[name] for name in plan.nodes], [at_rest(plan)[name] for name in plan.nodes], rtol=1e-9)


@given(plans, seeds)
def test_any_choice_of_what_is_given(plan, seed):
    net, wanted = plan.network(), at_rest(plan)
    names = list(wanted)
    chosen = [str(name) for name in np.random.default_rng(seed).permutation(names)[:3]]
    J, G = plan.matrices()
    sought = np.hstack([G, J])[:, [name not in chosen for name in names]]
    if np.linalg.matrix_rank(sought, 1e-9) < len(sought):
        with refused("does not fix|No path"):
            st.stationary(net, chosen)
        return
    solution, known = st.stationary(net, chosen), {name: wanted[name] for name in chosen}
    wanted = pytest.approx({name: wanted[name] for name in solution}, rel=1e-6)
    found = in_turn(solution.equations, parameters(net) | known)
    assert {name: found[name] for name in solution} == wanted
    assert {name: at_defaults(solution[name], net, **known) for name in solution} == wanted
    assert solution.evaluate(known) == wanted


@given(plans)
def test_parameters_as_numbers(plan):
    net = plan.network()
    found = in_turn(st.stationary(net, values=parameters(net)).equations, INPUTS)
    assert_allclose([found[name] for name in plan.nodes], [at_rest(plan)[name] for name in plan.nodes], rtol=1e-9)


@given(plans)
def test_the_heat_through_a_link(plan):
    net, T, (a, b, L) = plan.network(), at_rest(plan), plan.links[-1]
    solution, wanted = st.stationary(net, outputs=[net.links[-1]]), pytest.approx(L * (T[a] - T[b]), abs=1e-8)
    assert list(solution) == [net.links[-1]]
    assert solution.evaluate()[net.links[-1]] == wanted
    assert at_defaults(solution[net.links[-1]], net) == wanted
    assert list(in_turn(solution.equations, net.values).values())[-1] == wanted


def test_the_heat_that_air_carries_and_that_a_wall_conducts_add_up():
    # Of H = 45⅓ W/K, the air takes 12 W/K.
    names = ["air T_r->T_u", "T_w->T_u"]
    assert st.stationary(example("room"), outputs=names).evaluate(Q_h=1360) == pytest.approx(
        dict(zip(names, [360, 1000], strict=True))
    )


@given(plans)
def test_the_transfer_function(plan):
    net, node = plan.network(), list(plan.nodes)[-1]
    for k, input in enumerate(INPUTS):
        found = in_turn(st.transfer_function(net, input, node).equations, parameters(net) | {"s": S})
        assert found["G"] == pytest.approx(plan.response(S)[-1, k], abs=1e-10)


@given(seeds)
def test_two_masses_time_constants_and_step_response(seed):
    plan = random_plan(seed, size=4, masses=2)
    net = plan.network()
    found = in_turn(st.eigen(net).equations, parameters(net))
    assert_allclose(sorted([found["τ_1"].real, found["τ_2"].real], reverse=True), exact_times(plan), rtol=1e-7)
    wanted = plan.run(np.array([0, 5000]), np.tile([0, 0, 1000.0], (2, 1)), 0)[0][1, 1] / 1000
    found = in_turn(st.step_response(net, "Q", "T1").equations, parameters(net) | {"t": 5000})
    assert found["h"] == pytest.approx(wanted, abs=1e-9)


def test_two_masses_lead_with_their_own_time_constants_and_the_coupling():
    net = example("room")
    found = in_turn(st.eigen(net).equations, net.values)
    assert list(found)[:5] == ["τ_r", "τ_w", "κ", "τ_1", "τ_2"]
    assert [found["τ_r"], found["τ_w"], found["κ"]] == pytest.approx([75e3 / 112, 2.5e6 / 150, 100**2 / 112 / 150])


@pytest.mark.parametrize("input", ["Q_h", "T_u"])
def test_a_rooms_step_response_has_a_gain_and_positive_shares(input):
    net = example("room")
    found = in_turn(st.step_response(net, input, "T_r").equations, net.values | {"t": 0})
    shares = [value.real for name, value in found.items() if name.startswith("w_")]
    assert len(shares) == 2
    assert min(shares) > 0
    assert sum(shares) == pytest.approx(1)


def test_three_masses_get_the_coefficients_of_their_polynomial():
    net = example("house")
    found = in_turn(st.transfer_function(net, net.inputs[0], net.nodes[0]).equations, net.values | {"s": 0})
    wanted = np.poly(-st.system(net).time_constants)[1:]
    assert_allclose([found[f"b_{k}"] for k in (1, 2, 3)], wanted)


@settings(max_examples=20)
@given(plans)
def test_an_approximation_states_its_true_error(plan):
    net, exact = plan.network(), exact_times(plan)
    estimates = st.approximate(net)
    found = in_turn(estimates.equations, parameters(net))
    times = [found["τ"]] if len(exact) == 1 else [found[f"τ_{k + 1}"] for k in range(len(exact))]
    assert_allclose(times, exact * (1 + estimates.errors), rtol=1e-6)
    assert_allclose(estimates.evaluate().time_constants, times, rtol=1e-7)
    assume(len(plan.nodes) < 5)
    assert_allclose([at_defaults(each, net) for each in estimates.time_constants], times, rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "errors"), [("ghiaus", [0.003, -0.003]), ("house", [0.086, -0.058, -0.022]), ("one_mass", [0])]
)
def test_errors_of_the_plain_estimate(name, errors):
    assert_allclose(st.approximate(example(name)).errors, errors, atol=5e-4)


def test_masses_that_are_alike_get_better_than_the_plain_estimate():
    # b_k/b_(k-1) is 46 % off here.
    estimates = st.approximate(example("strelow_cyclic"))
    assert max(abs(estimates.errors)) < 0.2
    assert repr(estimates).count("error") == 4


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_networks(name):
    plan = AWKWARD[name]
    net = plan.network()
    found = in_turn(st.transfer_function(net, "Q", "b").equations, parameters(net) | {"s": S})
    assert found["G"] == pytest.approx(plan.response(S)[1, 2], abs=1e-12)
    if any(plan.nodes.values()):
        numbers, exact = st.approximate(net).evaluate(), st.system(net).time_constants
        assert_allclose(numbers.time_constants, exact * (1 + numbers.errors))
        assert max(abs(numbers.errors)) < 0.1


@pytest.mark.parametrize("reset_time", [None, "T_n"])
def test_a_controller(reset_time):
    net = example("room")
    net.controller("T_r", "Q_h", "T_set", "K_p", reset_time)
    net.set(T_set=20, K_p=200, **({"T_n": 1800} if reset_time else {}))
    found, H = in_turn(st.stationary(net).equations, net.values), 136 / 3
    assert found["T_r"] == pytest.approx(20 if reset_time else 20 * 200 / (200 + H))
    room = 1 / (75e3 * S + 112 - 100**2 / (2.5e6 * S + 150))
    loop = room * 200 * (1 + bool(reset_time) / (1800 * S))
    found = in_turn(st.transfer_function(net, "T_set", "T_r").equations, net.values | {"s": S})
    assert found["G"] == pytest.approx(loop / (1 + loop))


def test_a_conductance_of_zero_in_a_series():
    net = Plan({"a": 0, "b": 0}, [("a", "b", 50), ("b", "T_u", 20), ("a", "T_g", 10)]).network()
    assert st.stationary(net).evaluate(L_0=0) == pytest.approx({"a": 51, "b": 3})


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "strelow_stationary"])
def test_no_helper_takes_a_name_of_the_network(name):
    net = example(name)
    for result in (st.stationary(net), st.approximate(net), st.transfer_function(net, net.inputs[0], net.nodes[0])):
        assert not {each.lhs.name for each in result.equations} & {*net.parameters, *net.inputs}
        assert all(isinstance(each, sympy.Eq) for each in result.equations)


def test_too_many_masses_are_refused_with_the_way_out():
    with refused(r"more than 16 masses.*system\(net\)"):
        st.approximate(st.examples.ladder(17))


def test_the_formulas_of_a_dense_network_share_their_parts():
    # Written out, each node that is eliminated would double their length.
    short, long = (len(st.state_space(dense(size, 2))._repr_latex_()) for size in (6, 10))
    assert long < 8 * short


@pytest.mark.parametrize("call", [st.stationary, st.approximate, lambda net: st.transfer_function(net, "Q", "T1")])
def test_a_hopeless_request_is_refused(call):
    with refused("too large"):
        repr(call(dense(32, 16)))
