"""Set points and limits that move, and what a run shows where they jump."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import symtherm as st
from symtherm.numeric.switched import run as methods
from tests.oracle import seeds
from tests.support import refused


@pytest.fixture(params=["fastest", "implicit"])
def each_method(request, monkeypatch):
    if request.param != "fastest":
        monkeypatch.setattr(methods, "EXACT_METHODS", ())


def one_mass(**settings):
    """Return a room of 3.6 MJ/K and 100 W/K under a thermostat."""
    net = st.examples.one_mass()
    net.thermostat("T_r", "Q_h", **settings)
    return net


@pytest.mark.parametrize(
    "settings",
    [
        {"cool": 25, "max_cooling": "M"},
        {"heat": 20, "max_heating": "M"},
        {"heat": 20, "max_heating": "2*M"},
        {"heat": 20, "max_heating": 500, "hysteresis": "M"},
    ],
)
def test_a_negative_setting_is_refused_by_name_too(settings):
    net = one_mass(**settings)
    with refused("M = -.*cannot be negative"):
        st.operating_point(net, {"M": -500})
    for hold in ("step", "linear"):
        with refused("cannot be negative"):
            st.simulate(net, {"M": [500, -500, 500]}, dt="1 h", hold=hold)


def test_a_limit_follows_the_room():
    net = one_mass(heat=20, max_heating="50*(50 - T_r)")
    assert st.operating_point(net) == pytest.approx({"T_r": 50 / 3, "Q_h": 5000 / 3})
    run = st.simulate(net, dt="5 h", duration="30 h", initial=5)
    T = 50 / 3 + (5 - 50 / 3) * np.exp(-run.index.to_numpy() * 150 / 3.6e6)
    assert_allclose(run, np.column_stack([T, 50 * (50 - T)]))


def test_a_limit_follows_a_node_without_mass():
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r")
    net.link("T_r", "T_u", 100)
    net.thermostat("T_r", "Q_h", heat=20, max_heating="50*(50 - T_r)")
    run = st.simulate(net, {"T_u": [0, 10, -25]}, dt="1 h")
    assert_allclose(run, [[50 / 3, 5000 / 3], [20, 1000], [0, 2500]], atol=1e-9)


def test_two_rooms_share_one_boiler(each_method):
    net = st.Network()
    for name in "ab":
        net.include(st.examples.one_mass(), name)
    net.thermostat("T_r_a", "Q_h_a", heat=20)
    net.thermostat("T_r_b", "Q_h_b", heat=20, max_heating="3000 - Q_h_a")
    run = st.simulate(net, {"T_u": [0, 10, -20]}, dt="1000 h", outputs=["Q_h_a", "Q_h_b"])
    assert_allclose(run, [[2000, 1000], [1000, 2000], [4000, 0]], atol=1e-6)


LIMITS = {
    "2000 + 50*T_u": lambda T, T_u: 2000 + 50 * T_u,
    "900 + 100*T_u - 10*T_r": lambda T, T_u: 900 + 100 * T_u - 10 * T,
    "1500*(abs(50 - T_r)/30)**1.3": lambda T, T_u: 1500 * (abs(50 - T) / 30) ** 1.3,
}


@pytest.mark.parametrize("gain", [None, 800])
@pytest.mark.parametrize("limit", LIMITS)
@settings(max_examples=3)
@given(seed=seeds)
def test_moving_limits_against_an_ode_solver(limit, gain, seed, each_method):
    outdoors = np.random.default_rng(seed).uniform(-15, 25, 9)
    times, net = np.arange(9) * 4 * 3600.0, st.examples.one_mass()
    if gain is None:
        net.thermostat("T_r", "Q_h", heat=20, max_heating=limit)
    else:
        net.controller("T_r", "Q_h", 20, gain, max_heating=limit, max_cooling=0)

    def rates(t, z):
        T, T_u = z[0], np.interp(t, times, outdoors)
        # An ideal thermostat gives what stops the air, and pulls it back within a second.
        wanted = 100 * (T - T_u) + 3.6e6 * (20 - T) if gain is None else gain * (20 - T)
        power = np.clip(wanted, 0, max(LIMITS[limit](T, T_u), 0))
        return [(power - 100 * (T - T_u)) / 3.6e6, power]

    truth = solve_ivp(rates, times[[0, -1]], [19.5, 0], "LSODA", times, rtol=1e-9, atol=1e-9, max_step=300).y
    options = {"inputs": {"T_u": outdoors}, "dt": "4 h", "initial": 19.5, "hold": "linear"}
    assert_allclose(st.simulate(net, **options)["T_r"], truth[0], atol=0.01, rtol=0)
    assert_allclose(st.simulate(net, mean=True, **options)["Q_h"][:8], np.diff(truth[1]) / 14400, atol=1, rtol=0)


def test_on_and_off_with_a_limit_that_runs_out(each_method):
    net = one_mass(heat=20, max_heating="2000 + 100*T_u", hysteresis=1)
    assert_allclose(st.simulate(net, {"T_u": [0, -30, -5]}, dt="1 h", initial=10)["Q_h"], [2000, 0, 1500], atol=1e-6)


def test_names_in_set_points_and_limits_run_linearly(each_method):
    inputs = {"T_set": [20, 22, 22], "T_u": [0, -10, -10]}
    run = st.simulate(one_mass(heat="T_set - 0.1*T_u"), inputs, dt="1 h", hold="linear", mean=True)
    # The room rises from 20 to 23 °C in the hour, which stores 3000 W.
    assert_allclose(run.iloc[0], [21.5, 3000 + 100 * (21.5 + 5)])
    net = one_mass(heat=50, max_heating="M")
    assert st.simulate(net, {"M": [0, 1000]}, dt="1 h", hold="linear", mean=True)["Q_h"].iloc[0] == pytest.approx(500)


@pytest.mark.parametrize("rooms", [1, 6])
@pytest.mark.parametrize("is_linear", [True, False])
def test_at_a_jump_the_power_is_the_one_after_it(rooms, is_linear, each_method):
    net = st.Network()
    for k in range(rooms):
        net.include(st.examples.one_mass(), str(k))
        net.thermostat(f"T_r_{k}", f"Q_h_{k}", heat="S")
    if not is_linear:
        net.link("T_r_0", "T_u", "T_r_0")
    run = st.simulate(net, {"S": [17, 21, 21, 23]}, dt="1 h", outputs=["T_r_0", "Q_h_0", "q_1", "T_r_0 - T_u"])
    S = np.array([17, 21, 21, 23])
    assert_allclose(run["Q_h_0"], 100 * S + (0 if is_linear else S**2), atol=0.5)
    assert_allclose(run["q_1"], 100 * S, atol=0.5)
    assert_allclose(run[["T_r_0", "T_r_0 - T_u"]].T, [[17, 17, 21, 21]] * 2, atol=1e-3)


def test_a_heater_never_shows_a_negative_power(each_method):
    net = st.examples.living_room()
    net.thermostat("T_r", "Q_h", heat="S")
    net.schedule("S", {"06:00": 21, "22:00": 10})
    assert st.simulate(net, st.examples.weather()[2000:2400])["Q_h"].min() > -1e-6


@pytest.mark.parametrize(("T_u", "power"), [(0, 2000), (30, -1000)])
def test_a_room_that_starts_on_its_set_point_shows_its_power(T_u, power, each_method):
    run = st.simulate(one_mass(heat=20, cool=20), {"T_u": T_u}, dt="1 h", duration="1 h", initial=20)
    assert_allclose(run["Q_h"], power)
