"""Stationary formulas and state spaces, against matrices assembled apart from the package."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import AWKWARD, plans
from tests.support import at_defaults, refused

U = np.array([3, 11, 400])


def test_formulas_keep_their_physical_shape():
    L_1, R_2, mc, T_r, T_u, Q_h = sympy.symbols("L_1 R_2 mc T_r T_u Q_h")
    loss = mc + 1 / (R_2 + 1 / L_1)
    assert st.stationary(st.examples.room())["T_r"] == T_u + Q_h / loss
    assert st.stationary(st.examples.room(), ["T_r", "T_u"])["Q_h"] == loss * (T_r - T_u)


@given(plans)
def test_formula_equals_numbers(plan):
    net, wanted = plan.network(), plan.response(0) @ U
    solution = st.stationary(net)
    assert_allclose(list(solution.evaluate().values()), wanted, rtol=1e-9)
    assert_allclose([at_defaults(solution[name], net) for name in plan.nodes], wanted, rtol=1e-9)
    assert_allclose(list(st.system(net).stationary().values()), wanted, rtol=1e-9)


@given(plans)
def test_partial_inversion_gives_back_the_power(plan):
    T_0 = (plan.response(0) @ U)[0]
    assert st.stationary(plan.network(), ["T0", "T_u", "T_g"]).evaluate(T0=T_0)["Q"] == pytest.approx(400)


@given(plans)
def test_state_space_has_the_networks_response(plan):
    net, s = plan.network(), 1e-4j
    model = st.state_space(net)
    A, B, C, D = model.evaluate()
    assert_allclose(C @ np.linalg.solve(s * np.eye(len(A)) - A, B) + D, plan.response(s), atol=1e-10)
    assert_allclose([at_defaults(entry, net) for entry in model.A], A.ravel(), rtol=1e-9)


def test_evaluate_broadcasts_and_checks():
    solution = st.stationary(st.examples.one_mass())
    assert_allclose(solution.evaluate(L=[[100], [200]], Q_h=[1000, 2000])["T_r"], [[10, 20], [5, 10]])
    for values, message in (
        ({"L": [1, -1]}, "negative"),
        ({"L": 0}, "divides by zero"),
        ({"l": 1}, "Did you mean 'L'"),
    ):
        with refused(message):
            solution.evaluate(**values)


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        (["T_u"], "Exactly 3"),
        (["T_h", "T_1", "Q_e"], "does not fix"),
        (["T_1", "T_1", "T_u"], "given twice"),
        (["T_1", "L_1", "T_u"], "is a parameter"),
        (["T_l", "Q_e", "T_u"], "Did you mean 'T_1'"),
        (["T_1", "T_2", "T_u"], "does not fix"),
    ],
)
def test_ill_posed_choices(chosen, message):
    with refused(message):
        st.stationary(st.examples.strelow_stationary(), chosen)


def test_a_node_without_a_path():
    net = AWKWARD["island"].network()
    for solve in (st.stationary, lambda net: st.system(net).stationary(), lambda net: st.simulate(net, duration=60)):
        with refused("No path leads from 'a' and 'b'"):
            solve(net)
    assert st.stationary(net, ["a", "T_u", "T_g"]).evaluate(a=7) == pytest.approx({"b": 7, "c": 3, "Q": 0})


def test_a_formula_that_would_explode_is_refused_with_the_way_out():
    net = st.examples.ladder(30)
    for i in range(1, 31):
        for j in range(i + 2, 31):
            net.link(f"T_{i}", f"T_{j}", f"G_{i}_{j}")
    with refused(r"too large.*values=.*system\(net\)"):
        st.stationary(net)["T_1"]


def test_elasticities():
    net = st.examples.room()
    demand = st.stationary(net, ["T_r", "T_u"])["Q_h"]
    # The wall conducts 100/3 W/K, of whose resistance L_1 is a third; the air takes 12 W/K.
    wanted = {"L_1": 100 / 136 / 3, "R_2": -100 / 136 * 2 / 3, "mc": 36 / 136}
    found = st.sensitivity(net, demand)
    assert found.evaluate(T_r=20) == pytest.approx(wanted)
    assert {name: at_defaults(formula, net, T_r=20) for name, formula in found.items()} == pytest.approx(wanted)


def test_elasticities_at_a_time():
    net = st.examples.one_mass()
    found = st.sensitivity(net, st.step_response(net, "T_u", "T_r")).evaluate(t="10 h")
    assert found == pytest.approx({"C": -1 / (np.e - 1), "L": 1 / (np.e - 1)})


def test_given_may_bring_its_numbers():
    assert st.stationary(st.examples.one_mass(), {"T_r": 21, "T_u": -9}).evaluate() == pytest.approx({"Q_h": 3000})
