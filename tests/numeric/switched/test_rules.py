"""When a rule switches, against times that are worked out by hand for one mass."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused

C = 3.6e6


def with_window(on="T_r > 24", off="T_r < 22", power=3000):
    """Return a room that tends to 30 °C in 10 h, and to 10 °C in 10/3 h while its window is open."""
    net = st.examples.one_mass()
    net.flow(["T_u", "T_r", "T_u"], "200*open")
    net.switch("open", on=on, off=off)
    net.set(Q_h=power)
    return net


@pytest.mark.parametrize("dt", [600, 3600, 36000])
def test_the_times_of_a_window_do_not_depend_on_the_step(dt):
    shut = C / 100 * np.log(8 / 6)
    opened = C / 300 * np.log(14 / 12)
    openings = C / 100 * np.log(10 / 6) + (shut + opened) * np.arange(30)
    run = st.simulate(with_window(), dt=dt, duration=360000, initial=20, mean=True)
    ends = run.index.to_numpy() + dt
    open_until = np.clip(ends[:, None] - openings, 0, opened).sum(axis=1)
    assert_allclose(run["open"].cumsum() * dt, open_until, atol=0.05)


def test_a_blind_follows_the_sun_between_its_samples():
    net = st.examples.one_mass()
    net.source("T_r", "2*I*(1 - 0.75*blind)", input="I")
    net.switch("blind", on="I > 200")
    run = st.simulate(net, {"I": [0, 800, 200, 0]}, dt="1 h", hold="linear", mean=True, outputs="blind")
    assert_allclose(run["blind"], [0.75, 1, 0, 0], atol=1e-6)


@pytest.mark.parametrize(("relation", "expected"), [(">", [0, 0, 1]), (">=", [0, 1, 1]), ("<", [1, 0, 0])])
def test_a_reading_that_equals_the_threshold(relation, expected):
    net = with_window(on=f"T_u {relation} 15.3", off=None)
    assert st.simulate(net, {"T_u": [15.2, 15.3, 15.4]}, dt="1 h")["open"].tolist() == expected


def test_a_narrow_range_is_not_stepped_over():
    net = st.examples.one_mass()
    net.switch("within", on="15 < T_r < 15.01")
    run = st.simulate(net, dt="2 d", duration="2 d", initial=10, mean=True)
    assert run["within"].iloc[0] * 2 * 86400 == pytest.approx(C / 100 * np.log(5 / 4.99), abs=0.01)


def test_a_threshold_that_is_passed_for_a_moment_is_seen():
    # Without links, the ramp of the heater makes T_r a parabola, which tops at 20.125 °C after 900 s.
    net = st.Network()
    net.node("T_r", C)
    net.source("T_r", "Q")
    net.switch("latch", on="T_r > 20.1249", off="T_r < 0")
    run = st.simulate(net, {"Q": [1000, -3000]}, dt="1 h", hold="linear", initial=20)
    assert run["latch"].tolist() == [0, 1]


def test_off_wins_and_a_switch_may_follow_another():
    net = with_window(on="T_u > 5", off="T_u > 10")
    net.switch("alarm", on="open and T_u > 7")
    run = st.simulate(net, {"T_u": [0, 6, 8, 11, 8, 0]}, dt="1 h", initial=20)
    assert run["open"].tolist() == [0, 1, 1, 0, 1, 1]
    assert run["alarm"].tolist() == [0, 0, 1, 0, 1, 0]


def test_an_open_window_lowers_the_set_point_before_the_heater_jumps():
    net = with_window(on="T_u > 5", off=None)
    net.thermostat("T_r", "Q_h", heat="T_set - 10*open")
    run = st.simulate(net, {"T_u": [0, 10], "T_set": [18, 22]}, dt="1 h", mean=True)
    assert_allclose(run["Q_h"], [1800, 0], atol=1e-3)


def test_at_rest_a_rule_stays_or_shares_the_time():
    assert st.operating_point(with_window(power=2300)) == pytest.approx({"T_r": 23, "open": 0})
    assert st.operating_point(with_window(power=6900)) == pytest.approx({"T_r": 23, "open": 1})
    assert st.operating_point(with_window()) == pytest.approx({"T_r": 23, "open": (3000 / 23 - 100) / 200})


@pytest.mark.parametrize(
    ("on", "off", "advice"),
    [
        ("T_u < 5 and T_r > 24", None, 'Give it a band, with a second condition such as off="T_r < 23"'),
        ("T_r > 24", "T_r < 23.99999", "Widen the band"),
        ("not open", None, "undoes its own condition"),
    ],
)
def test_a_rule_that_chatters_gets_advice(on, off, advice):
    with refused(f"The rule of 'open' chatters.*{advice}"):
        st.simulate(with_window(on, off), duration="1 a", initial=23)


def test_a_pump_that_a_rule_stops():
    def circuit(power):
        net = st.examples.one_mass()
        st.plant.heating_circuit(net, {"T_r": 40}, rate="100*pump", power=power, exponent=1.3)
        net.switch("pump", on="T_r < 19", off="T_r > 21")
        return net

    # The water has no mass, so the room cannot tell it from a heater that is switched on and off.
    plain = st.examples.one_mass()
    plain.thermostat("T_r", "Q_h", heat=20, max_heating=3000, hysteresis=2)
    options = {"dt": "1 h", "duration": "3 d", "initial": 18}
    run = st.simulate(circuit("3000*pump"), {"Q_h": 0}, **options)
    assert_allclose(run["T_r"], st.simulate(plain, **options)["T_r"], atol=1e-4)
    with refused("'T_supply' gets heat while its flow stands still"):
        st.simulate(circuit(3000), {"Q_h": 0}, **options)


def test_a_room_without_its_operative_temperature_says_how_to_get_it():
    with refused("operative=True"):
        st.examples.room().thermostat("T_op", "P", heat=20)
    with refused("operative=True"):
        st.simulate(with_window(on="T_op > 24"), duration="1 d")


def test_a_periodic_day_starts_with_the_switch_as_it_ends():
    net = st.examples.one_mass()
    net.switch("warm", on="T_u > 12", off="T_u < 8")
    net.source("T_r", "-100*T_u")
    run = st.simulate(net, {"T_u": [10, 5, 10, 15]}, dt="6 h", initial="periodic", mean=True)
    assert run["warm"].tolist() == [1, 0, 0, 1]
