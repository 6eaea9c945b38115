"""Thermostats and controllers."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import symtherm as st
from tests.oracle import plans
from tests.support import refused

TAU = 36000


def controlled(name, *arguments, **settings):
    net = getattr(st.examples, name)()
    (net.controller if "gain" in settings else net.thermostat)(*arguments, **settings)
    return net


def two_rooms():
    net = st.Network()
    net.include(controlled("room", "T_r", "Q_h", heat=20, max_heating=900), "a")
    net.include(controlled("room", "T_r", "Q_h", heat=16, cool=17, max_cooling=100), "b")
    net.link("T_r_a", "T_r_b", 60)
    return net


def on_a_schedule():
    net = controlled("room", "T_r", "Q_h", heat="T_set", max_heating=1500)
    net.schedule("T_set", {"06:20": 21, "22:10": 15})
    return net


CONTROLLED = {
    "mass": lambda: controlled("room", "T_r", "Q_h", heat=20, cool=22, max_heating=700, max_cooling=150),
    "massless air": lambda: controlled("rouvel", "T_r", "P", heat=21, cool=22, max_heating=60, max_cooling=150),
    "split": lambda: controlled("rouvel", "T_r", "P", heat=22, max_heating=100, acts_on={"T_r": 0.6, "T_si": 0.4}),
    "chilled ceiling": lambda: controlled("rouvel", "T_r", "P", 21, 21.5, max_cooling=200, cooling_acts_on="T_si"),
    "on/off": lambda: controlled("room", "T_r", "Q_h", heat=20, max_heating=1500, hysteresis=2),
    "limited PI": lambda: controlled(
        "room", "T_r", "Q_h", 20, gain=200, reset_time=1800, max_heating=700, max_cooling=0
    ),
    "two rooms": two_rooms,
    "schedule": on_a_schedule,
}
OUTDOORS = 14 + 16 * np.sin(np.arange(48) / 4)


@pytest.mark.parametrize("kind", CONTROLLED)
def test_the_step_length_does_not_matter(kind):
    net = CONTROLLED[kind]()
    hourly = st.simulate(net, {"T_u": OUTDOORS}, dt="1 h", initial=21, mean=True)
    fine = st.simulate(net, {"T_u": np.repeat(OUTDOORS, 60)}, dt="1 min", initial=21, mean=True)
    miss = abs(hourly - fine.to_numpy().reshape(48, 60, -1).mean(axis=1)).max()
    assert miss[net.nodes].max() < 1e-4
    assert miss.max() < 0.01
    heat = st.energy(net, {"T_u": OUTDOORS}, dt="1 h", initial=21)
    assert abs(heat.residual) < 1e-7 * (heat.heating + heat.cooling)


@pytest.mark.parametrize("kind", CONTROLLED)
def test_control_is_saved(kind):
    net = CONTROLLED[kind]()
    net.save("model.toml")
    assert st.load("model.toml") == net


@settings(max_examples=15)
@given(plans)
def test_a_thermostat_obeys_its_law(plan):
    net = plan.network()
    net.thermostat("T0", "Q", heat=12, cool=14, max_heating=150, max_cooling=100)
    run = st.simulate(net, {"T_u": OUTDOORS, "T_g": OUTDOORS[::-1]}, dt="2 h", hold="linear")
    T, Q = run["T0"], run["Q"]
    assert Q.between(-100 - 1e-4, 150 + 1e-4).all()
    assert_allclose(Q[T < 12 - 1e-6], 150)
    assert_allclose(Q[T > 14 + 1e-6], -100)
    assert_allclose(Q[T.between(12 + 1e-6, 14 - 1e-6)], 0)


def test_warming_up_at_full_power_then_holding():
    net = controlled("one_mass", "T_r", "Q_h", heat=20, max_heating=3000)
    reached = TAU * np.log(20 / 10)
    heat = st.energy(net, dt="1 d", duration="1 d", initial=10)
    assert heat.heating == pytest.approx(3000 * reached + 2000 * (86400 - reached), rel=1e-8)
    assert heat.stored == pytest.approx(3.6e7)
    assert heat.losses == pytest.approx({"q_1: T_r → T_u": heat.heating - 3.6e7})


def test_switching_times_of_on_off_control():
    net = controlled("one_mass", "T_r", "Q_h", heat=20, max_heating=3000, hysteresis=2)
    on, off = TAU * np.log(11 / 9), TAU * np.log(21 / 19)
    switches = np.cumsum([TAU * np.log(20 / 19), on, off, on, off])
    share = st.simulate(net, dt=600, duration=27000, initial=20, mean=True)["Q_h"] / 3000
    partial = share[share.between(1e-6, 1 - 1e-6)]
    found = partial.index + 600 * np.where(np.arange(len(partial)) % 2, partial, 1 - partial)
    assert_allclose(found, switches, atol=0.01)


def test_a_p_controller_leaves_an_offset_and_pi_does_not():
    P = controlled("one_mass", "T_r", "Q_h", "T_set", gain="K")
    C, K, L = sympy.symbols("C K L")
    assert st.eigen(P).time_constants == [C / (K + L)]
    assert st.stationary(P).evaluate(K=900, T_set=20) == pytest.approx({"T_r": 18, "Q_h": 1800})
    PI = controlled("one_mass", "T_r", "Q_h", "T_set", gain="K", reset_time="T_n")
    H, T_n = st.transfer_function(PI, "T_set", "T_r"), sympy.Symbol("T_n")
    T_set, T_u = sympy.symbols("T_set T_u")
    assert (st.stationary(PI)["T_r"], st.stationary(PI)["Q_h"], H.gain) == (T_set, L * (T_set - T_u), 1)
    loop = K * (1 + 1 / (T_n * H.s)) / (C * H.s + L)
    assert sympy.cancel(H.expr - loop / (1 + loop)) == 0


def test_a_limited_pi_controller_equals_an_ode_solver():
    def rates(_, z):
        power = np.clip(800 * (20 - z[0] + z[1]), 0, 3000)
        return [(power - 100 * z[0]) / 3.6e6, (power / 800 - z[1]) / 3600]

    net = controlled("one_mass", "T_r", "Q_h", 20, gain=800, reset_time="1 h", max_heating=3000, max_cooling=0)
    run = st.simulate(net, dt="1 h", duration="2 d", initial=5)
    assert_allclose(
        run["T_r"], solve_ivp(rates, (0, 172800), [5, 0], t_eval=run.index, rtol=1e-11, atol=1e-11).y[0], atol=1e-6
    )
    # An integral that wound up through the nine hours at full power would overshoot by several kelvin.
    assert run["T_r"].max() < 20.7


@pytest.mark.parametrize("kind", ["mass", "massless air", "limited PI", "two rooms", "schedule"])
def test_a_periodic_start_is_where_a_long_run_ends(kind):
    net, day = CONTROLLED[kind](), 14 + 12 * np.sin(np.arange(12) * np.pi / 6)
    settled = st.simulate(net, {"T_u": np.tile(day, 200)}, dt="2 h", mean=True).iloc[-12:]
    assert_allclose(st.simulate(net, {"T_u": day}, dt="2 h", initial="periodic", mean=True), settled, atol=1e-3)


def test_a_weekly_schedule():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"Mon-Fri 07:30": 1200, "Mon-Fri 17:30": 0})
    assert_allclose(
        st.simulate(net, dt="1 d", duration="8 d", mean=True, outputs="Q_h")["Q_h"], [500] * 5 + [0, 0, 500]
    )


def test_control_in_a_sweep():
    net = controlled("one_mass", "T_r", "Q_h", heat="T_set")
    table = st.sweep(net, {"T_set": [18, 21]}, st.measures.energy("Q_h", duration="1 d"))
    assert_allclose(table["energy Q_h"], [1800 * 86400, 2100 * 86400])


def test_bad_control():
    with refused("heating set point of 'T_r' is 4 K above"):
        controlled("room", "T_r", "Q_h", heat=24, cool=20)
    with refused("heating set point of 'T_r'"):
        st.simulate(controlled("room", "T_r", "Q_h", heat="a", cool=24), {"a": [20, 25, 20]}, dt=3600)
    with refused("already has an ideal thermostat"):
        controlled("room", "T_r", "Q_h", heat=20).thermostat("T_r", "Q_c", cool=26)
    with refused("needs max_heating"):
        controlled("room", "T_r", "Q_h", heat=20, hysteresis=1)
    net = st.examples.room()
    net.node("T_shed", 1e5)
    net.link("T_shed", "T_u", 10)
    net.thermostat("T_r", "P", heat=20, acts_on="T_shed")
    with refused("no heat reaches 'T_r'"):
        st.simulate(net, duration="1 d")


@pytest.mark.parametrize(("name", "hysteresis"), [("rouvel", 0.5), ("one_mass", 1e-7), ("one_mass", 0)])
def test_chattering_ends_with_a_message(name, hysteresis):
    net = controlled(name, "T_r", "P", heat=25, max_heating=3000, hysteresis=hysteresis)
    with refused("chatters"):
        st.simulate(net, duration="1 a", initial=24)
