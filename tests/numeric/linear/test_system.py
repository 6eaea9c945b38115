"""Arrays, their reduction, and weighting factors."""

import control
import numpy as np
import pytest
import scipy.signal
from hypothesis import given
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import AWKWARD, Plan, plans
from tests.support import refused


@given(plans)
def test_frequency_response(plan):
    assert_allclose(
        st.system(plan.network()).frequency_response(["24 h"])[0], plan.response(2j * np.pi / 86400), atol=1e-10
    )


@pytest.mark.parametrize("kind", ["island", "defective", "stiff"])
def test_discretize_equals_scipy(kind):
    model = st.system(AWKWARD[kind].network())
    wanted = scipy.signal.cont2discrete((model.A, model.B, model.C, model.D), 900)
    for found, each in zip(model.discretize("15 min"), wanted, strict=False):
        assert_allclose(found, each, atol=1e-10)


def test_python_control_gets_named_signals():
    model = st.system(st.examples.one_mass()).to_control()
    assert model.input_labels == ["T_u", "Q_h"]
    assert_allclose(model.dcgain(), [[1, 0.01]])


@pytest.mark.parametrize("air", [False, True])
@pytest.mark.parametrize("method", ["balanced", "modes"])
def test_reduction_keeps_the_gain_and_knows_its_error(method, air):
    net = st.examples.ladder(20)
    if air:
        net.flow(["T_u", *net.nodes, "T_u"], 15)
    full, periods, errors = st.system(net, "T_20"), np.geomspace(10, 1e8, 700), []
    for order in (2, 4, 8):
        small = full.reduce(order, method)
        assert small.A.shape == (order, order)
        assert_allclose(small.D - small.C @ np.linalg.solve(small.A, small.B), full.gain, rtol=1e-7)
        miss = abs(small.to_control()(2j * np.pi / periods) - full.to_control()(2j * np.pi / periods)).max(axis=2)
        assert small.error == pytest.approx((miss / abs(full.gain)).max(), rel=0.05)
        errors.append(small.error)
    assert errors == sorted(errors, reverse=True)


def test_hankel_values_equal_python_controls_gramians():
    full = st.system(st.examples.ladder(6), "T_6")
    B = full.B / full.gain
    product = control.lyap(full.A, B @ B.T) @ control.lyap(full.A.T, full.C.T @ full.C)
    assert_allclose(
        full.reduce(2).hankel_values[:3], np.sqrt(np.sort(np.linalg.eigvals(product).real)[::-1][:3]), rtol=1e-3
    )


def test_a_reduced_system_runs_like_the_whole():
    net, weather = st.examples.ladder(20), st.examples.weather()[:500]
    assert_allclose(
        st.system(net, "T_20").reduce(6).simulate(weather), st.simulate(net, weather, outputs="T_20"), atol=0.02
    )
    with refused("from 1 to 20"):
        st.system(net).reduce(21)


@pytest.mark.parametrize("air", [[], [(["T_u", "a", "b", "T_u"], 5), (["T_u", "a", "c", "T_u"], 5)]])
def test_twin_walls_cannot_be_told_apart(air):
    model = st.system(
        Plan({"a": 1e5, "b": 1e6, "c": 1e6}, [("a", "T_u", 9), ("a", "b", 50), ("a", "c", 50)], air).network()
    )
    assert (model.controllability(["Q"]), model.observability(["a"]), model.observability(["b"])) == (2, 2, 3)


def test_an_input_that_is_an_output_too_goes_to_python_control():
    model = st.system(st.examples.one_mass(), ["T_r", "T_u"]).to_control()
    assert (model.input_labels, model.output_labels) == (["T_u", "Q_h"], ["T_r", "T_u_out"])
