"""A run that goes on from a row of another is the unbroken run. Flows may stop."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused


def pi_room(**limits):
    net = st.examples.one_mass()
    net.controller("T_r", "Q_h", "T_set", gain=500, reset_time="2 h", **limits)
    net.set(T_set=20)
    return net


@pytest.mark.parametrize("kind", [lambda row: row, dict, pd.Series.to_dict])
def test_a_pi_controller_at_rest_stays_there(kind):
    last = st.simulate(pi_room(), dt="1 h", duration="5 h").iloc[-1]
    assert_allclose(st.simulate(pi_room(), dt="1 h", duration="2 h", initial=kind(last)), [[20, 2000]] * 3)


@pytest.mark.parametrize("limits", [{}, {"max_heating": 2600, "max_cooling": 0}])
@pytest.mark.parametrize("outputs", [None, ["T_r"], ["T_r", "T_u", "T_r->T_u"]])
def test_two_halves_make_the_whole_run(limits, outputs):
    net, T_set = pi_room(**limits), np.array([16, 21, 21, 21, 18, 18, 18.0])
    whole = st.simulate(net, {"T_set": T_set}, dt="1 h", outputs=outputs)
    # The first half ends before it knows of the next set point.
    first = st.simulate(net, {"T_set": [*T_set[:4], 21]}, dt="1 h", outputs=outputs)
    second = st.simulate(net, {"T_set": T_set[4:]}, dt="1 h", outputs=outputs, initial=first.iloc[-1])
    assert_allclose(second, whole[4:], atol=1e-4)
    assert pd.concat([first, second]).attrs["units"] == whole.attrs["units"]


def test_an_earlier_row_and_one_at_the_limit():
    whole = st.simulate(pi_room(), dt="1 h", duration="6 h", initial=15)
    assert_allclose(st.simulate(pi_room(), dt="1 h", duration="4 h", initial=whole.iloc[2]), whole[2:])
    with pytest.warns(UserWarning, match="its integral is a guess"):
        run = st.simulate(pi_room(max_heating=1500), dt="1 h", duration="2 h", initial={"T_r": 15, "Q_h": 1500})
    assert_allclose(run, [[15, 1500]] * 3)


@pytest.mark.parametrize(("power", "after"), [(3000, 30 - 10 * np.exp(-1 / 60)), (0, 20 * np.exp(-1 / 60))])
def test_an_on_off_thermostat_goes_on_as_it_was(power, after):
    net = st.examples.one_mass()
    net.thermostat("T_r", "Q_h", heat=20, max_heating=3000, hysteresis=2)
    run = st.simulate(net, dt=600, duration=600, initial={"T_r": 20, "Q_h": power})
    assert run["T_r"].iloc[-1] == pytest.approx(after)


@pytest.mark.parametrize(
    ("exchanger", "loss"),
    [({"effectiveness": 0.8}, 10), ({"conductance": 200}, 10), ({"conductance": 50, "segments": 1}, 50 * 2 / 3)],
)
def test_a_fan_that_stops_at_night(exchanger, loss):
    net, plain = st.examples.one_mass(), st.examples.one_mass()
    st.plant.heat_recovery(net, "T_r", "T_u", "mc", **exchanger)
    net.schedule("mc", {"08:00": 50, "18:00": 0})
    plain.schedule("L", {"08:00": 100 + loss, "18:00": 100})
    run = st.simulate(net, dt="1 h", duration="2 d")
    assert_allclose(run["T_r"], st.simulate(plain, dt="1 h", duration="2 d")["T_r"], atol=1e-7)
    assert run.min().min() > -1e-3
    assert run.max().max() < 20.001
    assert st.operating_point(net, {"mc": 0})["T_r"] == pytest.approx(20)
    assert st.simulate(net, {"mc": 0}, duration=60)["T_r"].iloc[-1] == pytest.approx(20)


@pytest.mark.parametrize("capacity", [0, 1e5])
def test_a_pump_that_stops_with_its_boiler(capacity):
    net = st.examples.one_mass()
    st.plant.heating_circuit(net, {"T_r": 40}, rate="mc", capacity=capacity)
    net.schedule("mc", {"06:00": 100, "22:00": 0})
    net.schedule("Q_boiler", {"06:00": 1500, "22:00": 0})
    heat = st.energy(net, {"Q_h": 0}, dt="1 h", duration="1 d", initial="periodic")
    assert sum(heat.losses.values()) == pytest.approx(1500 * 16 * 3600)
    if not capacity:
        for inputs in ({"Q_boiler": 1500}, {"Q_boiler": 1500, "mc": 0}):
            with refused("'T_supply' gets heat while its flow stands still"):
                st.simulate(net, inputs, dt="1 h", duration="1 d", outputs="T_r")
