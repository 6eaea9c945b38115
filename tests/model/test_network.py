"""Writing a network, and the mistakes that one makes in it."""

import pickle

import pytest

import symtherm as st
from tests.support import refused


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda n: n.link("T_r", "T_W", 1), "Node 'T_W' is not in the network. Did you mean 'T_w'"),
        (lambda n: n.node("T_r"), "'T_r' is already in the network"),
        (lambda n: n.boundary("T_w"), "already in the network"),
        (lambda n: n.node("T_x", -5), "capacity of 'T_x' is -5 J/K, but it cannot be negative"),
        (lambda n: n.node("T_x", "5 W"), "needs a unit like J/K"),
        (lambda n: n.node(3), "must be text"),
        (lambda n: n.link("T_r", "T_w", -1), "cannot be negative"),
        (lambda n: n.link("T_r", "T_w"), "needs a conductance or a resistance"),
        (lambda n: n.link("T_r", "T_w", 1, resistance=1), "give one"),
        (lambda n: n.link("T_r", "T_w", resistance=0), "is zero"),
        (lambda n: n.link("T_r", "T_r", 1), "two different nodes"),
        (lambda n: n.link("T_r", "T_w", float("nan")), "finite"),
        (lambda n: n.link("T_r", "T_w", "5 W/Kk"), "not a known unit"),
        (lambda n: n.flow("T_r", 1), "list of nodes"),
        (lambda n: n.source("T_u", "Q"), "is a boundary"),
        (lambda n: n.set(L1=3), "Did you mean 'L_1'"),
        (lambda n: n.set(L_1=-3), "cannot be negative"),
        (lambda n: n.set(L_1="3 kg"), "needs a unit like W/K"),
        (lambda n: n.set(mc=1, T_u=-300), "below absolute zero"),
        (lambda n: n.set(L_1="0,5"), "decimals with a point"),
        (lambda n: n.set(L_1=[1, 2]), "one number"),
        (lambda n: n.bind(T_r="Ti"), "is a node"),
        (lambda n: n.schedule("Q_h", {"25:00": 1}), "is not a time"),
        (lambda n: n.schedule("T_r", {"06:00": 1}), "is a result"),
        (lambda n: n.include(st.examples.room(), ""), "already has"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(mistake, message):
    net = st.examples.room()
    with refused(message):
        mistake(net)
    assert net == st.examples.room()


@pytest.mark.parametrize("solve", [st.stationary, st.system, lambda net: st.simulate(net, duration="1 d")])
def test_air_must_leave(solve):
    net = st.examples.room()
    net.flow(["T_u", "T_w"], 5)
    with refused("Air enters 'T_w' and never leaves"):
        solve(net)


def test_air_that_splits_is_checked_at_its_values():
    net = st.examples.one_mass()
    net.flow(["T_u", "T_r"], "m_in")
    net.flow(["T_r", "T_u"], "m_a")
    net.flow(["T_r", "T_u"], "m_b")
    net.set(m_in=100, m_a=30, m_b=70)
    assert st.system(net).stationary()["T_r"] == pytest.approx(10)
    for solve in (lambda: st.system(net, values={"m_a": 5}), lambda: st.stationary(net).evaluate(m_a=5)):
        with refused("enters 'T_r' at the rate 100.0 but leaves at 75.0"):
            solve()


def test_a_missing_value_is_named():
    net = st.examples.room()
    net.link("T_r", "T_u", "L_window")
    with refused(r"'L_window' has no value. Give one with set\(L_window="):
        st.simulate(net, duration="1 d")


def test_copies_are_independent():
    net = st.examples.room()
    for twin in (net.copy(), pickle.loads(pickle.dumps(net))):
        assert twin == net
        twin.set(L_1=1)
        twin.node("T_x")
        assert net == st.examples.room() != twin


def test_a_network_that_grows_is_solved_anew():
    net = st.examples.one_mass()
    before = st.stationary(net)
    assert st.system(net).stationary() == pytest.approx({"T_r": 20})
    net.link("T_r", "T_u", 100)
    assert st.system(net).stationary() == pytest.approx({"T_r": 10})
    assert before.evaluate() == pytest.approx({"T_r": 20})


def test_from_matrices_with_a_temperature_source_in_a_branch():
    net = st.Network.from_matrices([[1, 0], [-1, 1], [0, -1]], G=[10, 10, 10], C=[1e5, 0], b=["To", 6, 0], f=[0, 0])
    # 30 K + 6 K drive 120 W through three equal branches.
    assert st.system(net).stationary({"To": 30}) == pytest.approx({"θ0": 18, "θ1": 12})
    with refused("must hold a -1"):
        st.Network.from_matrices([[1, 1]], G=[1])


@pytest.mark.parametrize(
    ("conductance", "value"),
    [
        (st.laws.linear_radiation(1, 1, "T_m"), "300 K"),
        (st.laws.linear_radiation(1, 1, "T_m"), "26.85 °C"),
        ("2.2681497676e-7*T_m**3", "300 K"),
    ],
)
def test_kelvin_and_celsius_inside_a_formula(conductance, value):
    net = st.examples.one_mass()
    net.link("T_r", "T_u", conductance)
    net.set(T_m=value)
    assert 1 / st.system(net).gain[0, 1] == pytest.approx(100 + 4 * 5.670374419e-8 * 300**3)


def test_celsius_under_a_power_is_refused():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", "2.2681497676e-7*T_m**3")
    with refused("needs kelvin"):
        net.set(T_m="26.85 °C")


def test_a_set_point_in_a_formula_may_come_in_kelvin():
    net = st.examples.one_mass()
    net.thermostat("T_r", "Q_h", heat="T_set - dT", max_heating=3000, hysteresis="1.8 °F")
    net.set(T_set="293.15 K", dT="2 K")
    assert st.simulate(net, dt=20, duration="6 h", initial=18)["T_r"].max() == pytest.approx(18.5, abs=0.01)


def test_two_controllers_cannot_share_a_power():
    room, net = st.examples.one_mass(), st.Network()
    room.thermostat("T_r", "Q_h", heat=20)
    net.include(room, "a", shared="Q_h")
    with refused("Two controllers would set 'Q_h'"):
        net.include(room, "b", shared="Q_h")
