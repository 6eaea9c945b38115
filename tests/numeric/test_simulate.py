"""Runs of linear networks, against an ODE solver."""

import numpy as np
import pandas as pd
import pytest
import scipy.signal
import sympy
from hypothesis import given, settings, strategies
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import AWKWARD, plans, random_plan, seeds
from tests.support import refused

NAMES = ["T_u", "T_g", "Q"]


def drive(count, even, seed=0):
    draw = np.random.default_rng(seed)
    times = np.arange(count) * 3600.0 if even else np.cumsum(np.append(0, 10 ** draw.uniform(0, 4.7, count - 1)))
    return times, draw.uniform([-10, 5, 0], [25, 15, 800], (count, 3))


def check_against_ode(plan, hold, even, count=6):
    times, u = drive(count, even)
    net, inputs = plan.network(), pd.DataFrame(u, index=pd.Index(times, name="t"), columns=NAMES)
    instants, means = plan.run(times, u, 17, hold)
    assert_allclose(st.simulate(net, inputs, initial=17, hold=hold), instants, atol=1e-6, rtol=0)
    assert_allclose(st.simulate(net, inputs, initial=17, hold=hold, mean=True).iloc[:-1], means, atol=1e-6, rtol=0)
    heat = st.energy(net, inputs, initial=17, hold=hold, duration=times[-1])
    masses = np.array(list(plan.nodes.values()))
    assert heat.stored == pytest.approx(masses @ (instants[-1] - instants[0]), abs=1e-6 * masses.sum() + 1e-6)
    assert abs(heat.residual) < 1e-8 * heat.gains


@settings(max_examples=30)
@given(plans, strategies.sampled_from(["step", "linear"]), strategies.booleans())
def test_random_networks(plan, hold, even):
    check_against_ode(plan, hold, even)


@pytest.mark.parametrize("even", [True, False])
@pytest.mark.parametrize("hold", ["step", "linear"])
@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_networks(kind, hold, even):
    check_against_ode(AWKWARD[kind], hold, even)


@pytest.mark.parametrize("plan", [AWKWARD["nearly defective"], AWKWARD["island"], random_plan(5, 4), random_plan(8, 4)])
def test_many_different_step_lengths(plan):
    check_against_ode(plan, "linear", False, count=40)


@given(plans, seeds)
def test_node_order_does_not_matter(plan, seed):
    order = np.random.default_rng(seed).permutation(["T_u", "T_g", *plan.nodes]).tolist()
    inputs = dict(zip(NAMES, drive(30, True)[1].T, strict=True))
    a, b = (st.simulate(plan.network(each), inputs, dt=1800) for each in (None, order))
    assert_allclose(b[a.columns], a, atol=1e-9)


@pytest.mark.parametrize("outputs", [None, ["T_1"]])
@pytest.mark.parametrize("air", [False, True])
@pytest.mark.parametrize("size", [3, 50, 130])
def test_long_runs_of_any_size_equal_scipy(size, air, outputs):
    net = st.examples.ladder(size)
    if air:
        net.flow(["T_u", *net.nodes, "T_u"], 20)
    times, u = drive(1501, True)
    model = st.system(net, outputs)
    wanted = scipy.signal.lsim(model.to_scipy(), u[:, ::2], times, np.full(size, 5.0), interp=False)[1]
    found = st.simulate(net, {"T_u": u[:, 0], "Q_h": u[:, 2]}, dt=3600, initial=5, outputs=outputs)
    assert_allclose(found, wanted.reshape(found.shape), atol=1e-8)


def test_a_network_is_lambdified_once(monkeypatch):
    net = st.examples.room()
    first = st.simulate(net, duration="1 d")
    monkeypatch.setattr(sympy, "lambdify", None)
    net.set(Q_h=400, L_1=50)
    assert st.simulate(net, duration="1 d")["T_r"].iloc[0] == pytest.approx(400 / 37) != first["T_r"].iloc[0]


def test_all_forms_of_an_input_agree():
    net, values = st.examples.room(), np.sin(np.arange(49) * 3600 / 2e4)
    dates = pd.date_range("2026-03-28", periods=49, freq="h", tz="Europe/Berlin")
    wanted = st.simulate(net, {"T_u": values}, dt=3600)
    forms = [
        st.simulate(net, {"T_u": list(values)}, dt="1 h"),
        st.simulate(net, {"T_u": lambda t: np.sin(t / 2e4)}, dt="1 h", duration="2 d"),
        st.simulate(net, {"T_u": pd.Series(values, dates)}),
        st.simulate(net, pd.DataFrame({"temp_air": values, "wind": 1}, dates)),
    ]
    for run in forms:
        assert_allclose(run, wanted, atol=1e-12)
    assert wanted.index[-1] == 172800
    assert forms[2].index.equals(dates)


def test_inputs_with_different_steps_keep_all_their_samples():
    net = st.examples.one_mass()
    hourly, quarterly = (pd.date_range("2026-01-01", periods=n, freq=step) for n, step in ((3, "h"), (9, "15min")))
    power = np.arange(9) * 100.0
    run = st.simulate(net, {"T_u": pd.Series([0, 4, 8], hourly), "Q_h": pd.Series(power, quarterly)})
    assert run.index.equals(quarterly)
    assert_allclose(run, st.simulate(net, {"T_u": np.repeat([0, 4, 8], 4)[:9], "Q_h": power}, dt=900))


def test_starts():
    net = st.examples.room()
    assert st.simulate(net, duration=60, initial={"T_w": 10}).iloc[0].tolist() == pytest.approx([1800 / 112, 10])
    day = np.array([0, 1500, 700, 0.0])
    settled = st.simulate(net, {"Q_h": np.tile(day, 40)}, dt="6 h").iloc[-4:]
    assert_allclose(st.simulate(net, {"Q_h": day}, dt="6 h", initial="periodic").iloc[:4], settled, atol=1e-9)


def test_heat_flows_as_outputs():
    run = st.simulate(st.examples.room(), duration=60, outputs=["q_1", "T_u->T_w"])
    assert run.iloc[0].tolist() == pytest.approx([800 * 100 / 136, -800 * 100 / 136])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inputs": {"T_u": [1, np.nan, 3]}, "dt": 60}, "'T_u' has a gap at position 1"),
        ({"inputs": {"T_u": [1, 2], "Q_h": [1, 2, 3]}, "dt": 60}, "unequal lengths: 'T_u' 2, 'Q_h' 3"),
        ({"inputs": {"T_u": [1, 2]}}, "has no times"),
        ({"inputs": {"Tu": [1, 2]}, "dt": 60}, "Did you mean 'T_u'"),
        ({"inputs": {"T_r": [1, 2]}, "dt": 60}, "is a result"),
        ({"inputs": {"T_u": pd.Series([1, 2], [60.0, 0.0])}}, "must rise"),
        ({"inputs": pd.DataFrame({"Qh": [1, 2]}), "dt": 60}, "Did you mean the input 'Q_h'"),
        ({"inputs": {"T_u": [1, 2]}, "dt": 60, "duration": "1 d"}, "inputs cover 120 s"),
        ({"inputs": {"C_r": [1, 2]}, "dt": 60}, "capacity, which cannot change"),
        ({}, "how long"),
        ({"duration": "1 d", "dt": -1}, "positive time"),
        ({"duration": "1 d", "dt": "1 m"}, "unit like s"),
        ({"duration": "100 a", "dt": 1}, "The limits are"),
        ({"duration": 60, "hold": "lineair"}, "Did you mean 'linear'"),
        ({"duration": 60, "initial": {"T_u": 3}}, "not a node"),
        ({"duration": 60, "outputs": ["Tr"]}, "Did you mean 'T_r'"),
    ],
)
def test_bad_input(options, message):
    with refused(message):
        st.simulate(st.examples.room(), **options)


@pytest.mark.parametrize(
    ("method", "factor"), [("explicit", 0.5), ("implicit", 1 / 1.5), ("crank-nicolson", 0.75 / 1.25)]
)
def test_classroom_methods_at_half_a_time_constant(method, factor):
    run = st.simulate(st.examples.one_mass(), {"Q_h": 0}, dt="5 h", duration="15 h", initial=1, method=method)
    assert_allclose(run["T_r"], factor ** np.arange(4))


def test_explicit_euler_names_its_limit():
    with pytest.warns(UserWarning, match="stability limit here is 72000 s"):
        run = st.simulate(st.examples.one_mass(), {"Q_h": 0}, dt="30 h", duration="90 h", initial=1, method="explicit")
    assert_allclose(run["T_r"], [1, -2, 4, -8])


def test_lagged_rooms_see_each_other_one_step_late():
    net = AWKWARD["island"].network()
    run = st.simulate(net, {"Q": 0}, dt=3600, duration=3600, initial={"a": 10, "b": 0, "c": 3}, lag=[["a"], ["b"]])
    assert run.iloc[1].tolist() == pytest.approx([10 * np.exp(-0.72), 10 * (1 - np.exp(-0.24)), 3])


def test_outputs_that_are_formulas():
    net, asked = st.examples.room(), ["(T_r + T_w)/2", "T_r - T_u", "q_1 + q_2", "mc*(T_r - T_u)", "T_r + 1"]
    arguments = {"inputs": {"Q_h": [0, 800, 300]}, "dt": "1 h", "mean": True}
    run = st.simulate(net, outputs=asked, **arguments)
    T_r, T_w, T_u, q_1, q_2, air = st.simulate(
        net, outputs=["T_r", "T_w", "T_u", "q_1", "q_2", "air T_r->T_u"], **arguments
    ).T.to_numpy()
    assert_allclose(run.T, [(T_r + T_w) / 2, T_r - T_u, q_1 + q_2, air, T_r + 1], atol=1e-9)
    assert [run.attrs["units"].get(name, "°C") for name in asked[:3]] == ["°C", "K", "W"]
    assert st.stationary(net, outputs=asked[0]).evaluate()[asked[0]] == pytest.approx((1 + 2 / 3) / 2 * 2400 / 136)
    with refused("not linear in the temperatures"):
        st.simulate(net, outputs="T_r*Q_h", **arguments)
    with refused("'T_x' in an output is not in the network"):
        st.simulate(net, outputs="T_r + T_x", **arguments)
