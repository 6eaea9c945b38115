"""Controllers that sense an output in place of a node."""

import numpy as np
import pytest

import symtherm as st
from symtherm.model import structure_of


def room_and_wall():
    """At rest, a power P into the air gives T_w = P/100 and T_r = 3 P/100."""
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", "C")
    net.node("T_w", 2e6)
    net.link("T_r", "T_w", 50)
    net.link("T_w", "T_u", "L", name="q_out")
    net.set(T_u=0, C=1e5, L=100)
    return net


def test_a_thermostat_holds_a_mean():
    net = room_and_wall()
    net.thermostat("(T_r + T_w)/2", "P", heat=20, acts_on="T_r")
    assert st.operating_point(net) == pytest.approx({"T_r": 30, "T_w": 10, "P": 1000})
    run = st.simulate(net, {"T_u": [0, -5, -10, -5]}, dt="6 h", outputs="(T_r + T_w)/2")
    assert run.iloc[:, 0].tolist() == pytest.approx([20] * 4, abs=0.01)


@pytest.mark.parametrize(
    ("sensed", "set_point", "power"),
    [("T_r - T_w", "9 °F", 250), ("q_out", "0.4 kW", 400), ("T_w->T_u", -300, -300), ("(T_r + T_w)/2", "68 °F", 1000)],
)
def test_a_set_point_has_the_unit_of_what_is_sensed(sensed, set_point, power, tmp_path):
    net = room_and_wall()
    net.controller(sensed, "P", set_point, 2, "1 h", acts_on="T_r")
    assert st.operating_point(net)["P"] == pytest.approx(power)
    net.save(tmp_path / "net.toml")
    assert (tmp_path / "net.toml").read_text(encoding="utf-8").startswith("format = 4")
    assert st.load(tmp_path / "net.toml") == net
    house = st.Network()
    house.include(room_and_wall(), "hall")
    house.include(net, "living room")
    assert st.operating_point(house)["P_living room"] == pytest.approx(power)
    st.derive(net).save(tmp_path / "net.tex")


def test_a_linear_controller_has_a_closed_form():
    net = room_and_wall()
    net.controller("(T_r + T_w)/2", "P", "T_set", "K", acts_on="T_r")
    # P = 50 (20 - 2 P/100) is 500 W.
    assert st.stationary(net).evaluate({"K": 50, "T_set": 20})["P"] == pytest.approx(500)


def test_the_operative_temperature_is_held_through_the_air(tmp_path):
    room = st.examples.bestest("600FF", st.examples.weather())[0]
    room.thermostat("T_op", "P", heat=20)
    room.set(T_u=0, T_sky=0)
    assert structure_of(room).controllers[0].acts_on == (("T_r", 1),)
    room.save(tmp_path / "room.toml")
    assert st.load(tmp_path / "room.toml") == room
    house = st.Network()
    house.include(room, "a")
    last = st.simulate(house, duration="2 h", outputs=["T_op_a", "T_r_a"]).iloc[-1]
    assert last["T_op_a"] == pytest.approx(20, abs=0.01)
    assert last["T_r_a"] > 20.1


def test_a_pi_controller_goes_on_from_a_row():
    net = room_and_wall()
    net.controller("(T_r + T_w)/2", "P", 20, 200, "2 h", acts_on="T_r")
    whole = st.simulate(net, dt="1 h", duration="4 h", initial=10)
    rest = st.simulate(net, dt="1 h", duration="2 h", initial=dict(whole.iloc[2]))
    assert rest.to_numpy() == pytest.approx(whole.to_numpy()[2:])


def test_a_fit_finds_a_conductance_from_the_power():
    net = room_and_wall()
    net.thermostat("(T_r + T_w)/2", "P", heat=20, acts_on="T_r")
    data = st.simulate(net, {"T_u": 5 * np.sin(np.arange(24) / 3)}, dt="3 h", outputs=["T_u", "P"])
    assert st.fit(net, data, {"L": 60}, measured="P").values["L"] == pytest.approx(100, rel=1e-3)


def test_a_handout_writes_the_sensor_as_a_formula(tmp_path):
    net = room_and_wall()
    net.thermostat("T_r - T_w", "P", heat=5, acts_on="T_r")
    st.derive(net).save(tmp_path / "net.md")
    assert r"keep $T_{r} - T_{w}$ from falling below $5\,\mathrm{K}$" in (tmp_path / "net.md").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize(
    ("sensed", "message"),
    [
        ("(T_r + T_w)/2", "give acts_on"),
        ("T_op", "'T_op' is not in the network"),
        ("(T_r + T_x)/2", "'T_x' in an output is not in the network"),
        ("T_r*T_w", "not linear"),
        ("T_u + 2", "depends on no node"),
        ("T_u", "is a boundary"),
        ("L", "not a node"),
    ],
)
def test_a_sensor_that_cannot_be_is_refused(sensed, message):
    with pytest.raises(st.ModelError, match=message):
        room_and_wall().thermostat(sensed, "P", heat=20)
