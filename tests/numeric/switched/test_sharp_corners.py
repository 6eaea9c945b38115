"""Narrow bands, valves, and powers that jump: what a solver may step over or circle around."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq

import symtherm as st
from symtherm.numeric.switched import run as methods
from tests.oracle import seeds
from tests.support import refused

#: Each takes 500 W at 23 °C, and next to nothing outside a band around it.
BANDS = {
    "max(0, 1 - abs(T_r - 23)/0.5)": lambda T: max(0, 1 - abs(T - 23) / 0.5),
    "max(0, 1 - abs(T_r - 23)/0.02)": lambda T: max(0, 1 - abs(T - 23) / 0.02),
    "max(0, 4*(T_r - 22.5)*(23.5 - T_r))": lambda T: max(0, 4 * (T - 22.5) * (23.5 - T)),
    "exp(-((T_r - 23)/0.05)**2)": lambda T: np.exp(-(((T - 23) / 0.05) ** 2)),
    "(tanh(100*(T_r - 22.9)) - tanh(100*(T_r - 23.1)))/2": lambda T: (np.tanh(100 * (T - 22.9)) + 1) / 2,
}


@pytest.mark.parametrize("dt", ["1 h", "1 d"])
@pytest.mark.parametrize("band", BANDS)
def test_a_narrow_band_stops_a_room_that_warms_up(band, dt):
    net = st.examples.one_mass()
    net.source("T_r", f"-500*{band}")
    net.set(C=1e5, Q_h=2700)
    stop = brentq(lambda T: 2700 - 100 * T - 500 * BANDS[band](T), 20, 23)
    assert_allclose(st.simulate(net, dt=dt, duration="1 d", initial=20)["T_r"].iloc[1:], stop, atol=0.01, rtol=0)


@pytest.mark.parametrize("width", [2, 0.2, 0.02])
@pytest.mark.parametrize("least", [0.001, 0])
def test_a_thermostatic_valve_comes_to_rest(width, least):
    net = st.examples.one_mass()
    net.boundary("T_s")
    st.plant.radiator(net, "T_r", "T_s", f"200*max({least}, min(1, (21 - T_r)/{width}))", 150, 2)
    net.set(T_u=5, Q_h=0, T_s=55)

    def surplus(T):
        water = 200 * max(0.001, min(1, (21 - T) / width))
        return water * (55 - T) * (1 - (water / (water + 75)) ** 2) - 100 * (T - 5)

    rest = brentq(surplus, 5, 21, xtol=1e-12)
    assert st.operating_point(net)["T_r"] == pytest.approx(rest, abs=1e-7)
    assert_allclose(st.simulate(net, dt="1 h", duration="3 h")["T_r"], rest, atol=1e-4)


def test_a_room_just_short_of_its_set_point_still_has_its_full_power():
    after_an_hour = 30 - 20 * np.exp(-0.1)
    shortfalls = np.array([4e-4, 1e-4, 1e-5, -1e-5, -1e-4, -4e-4])
    net = st.Network()
    for k, shortfall in enumerate(shortfalls):
        net.include(st.examples.one_mass(), str(k))
        net.thermostat(f"T_r_{k}", f"Q_h_{k}", heat=after_an_hour + shortfall, max_heating=3000)
    powers = st.simulate(net, dt="1 h", duration="1 h", initial=10).iloc[-1, 6:]
    assert_allclose(powers, np.where(shortfalls > 0, 3000, 100 * after_an_hour), atol=1)


@pytest.mark.parametrize("hold", ["step", "linear"])
@settings(max_examples=4)
@given(seed=seeds)
def test_both_methods_agree_through_a_year_of_setbacks(hold, seed):
    draw = np.random.default_rng(seed)
    net = getattr(st.examples, draw.choice(["one_mass", "room", "living_room"]))()
    limit = draw.uniform(1000, 4000)
    net.thermostat("T_r", "P", heat="T_set", cool=24, max_heating=limit, max_cooling=500)
    net.schedule("T_set", {"06:00": 21, "22:00": 17})
    inputs = {"T_u": st.examples.weather()["temp_air"].to_numpy(), "Q_h": draw.uniform(0, 400, 8760)}
    options = {"dt": "1 h", "hold": hold, "initial": 20, "mean": True}
    exact = st.simulate(net, inputs, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(methods, "EXACT_METHODS", ())
        implicit = st.simulate(net, inputs, **options)
    miss = abs(implicit - exact).max()
    assert 0 < miss[net.nodes].max() < 0.01
    assert miss["P"] < 1
    assert implicit["P"].between(-500 - 1e-6, limit + 1e-6).all()


def test_a_heat_pump_pays_for_a_jump_at_each_temperature_on_the_way():
    net = st.examples.one_mass()
    st.plant.heat_pump(net, "T_u", "T_r")
    net.thermostat("T_r", "P_el", heat="T_set")

    def per_watt(T):
        return (T - 5) / (0.45 * (T + 273.15))

    run = st.simulate(net, {"T_set": [17, 21], "T_u": 5, "Q_h": 0}, dt="1 h", mean=True)
    assert run["P_el"].iloc[1] == pytest.approx(1000 * quad(per_watt, 17, 21)[0] + 1600 * per_watt(21), abs=1)


def test_a_parameter_is_held_where_a_schedule_cuts_its_step():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"00:00": 0, "00:30": 1e-9})
    run = st.simulate(net, {"L": [100, 900]}, dt="1 h", hold="linear", initial=20)
    assert run["T_r"].iloc[-1] == pytest.approx(20 * np.exp(-0.1))


@pytest.mark.parametrize(
    ("conductance", "message"), [("T_u", "is T_u, which turns negative"), ("(T_r - T_u)**0.3", "has no real value")]
)
def test_a_law_that_fails_on_the_way_is_named(conductance, message):
    net = st.examples.one_mass()
    net.link("T_r", "T_u", conductance)
    with refused(message):
        st.simulate(net, {"T_u": [5, 40, -5, 5]}, dt="1 h", initial=20)


def test_an_ideal_thermostat_cannot_act_through_another_mass():
    net = st.examples.living_room()
    net.thermostat("T_r", "P", heat=25, acts_on="T_m")
    assert st.operating_point(net)["T_r"] == pytest.approx(25)
    with refused("No power can hold 'T_r' exactly"):
        st.simulate(net, duration="1 d", initial=20)


def test_rooms_that_need_no_power_to_stay_on_their_set_points():
    net = st.Network()
    for k in range(5):
        net.include(st.examples.living_room(), str(k), shared=["Q_h"])
        net.thermostat(f"T_r_{k}", f"P_{k}", heat=20.3, cool=20.3, max_heating=900)
    run = st.simulate(net, {"T_u": 20.3, "Q_h": 0}, dt="1 h", duration="30 d", mean=True)
    assert_allclose(run, np.tile([20.3] * 10 + [0] * 5, (720, 1)), atol=1e-3)
