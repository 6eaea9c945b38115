"""Plant, against its textbook formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused


def radiator(segments, **options):
    net = st.Network()
    net.boundary("T_r")
    net.boundary("T_in")
    nodes = st.plant.radiator(net, "T_r", "T_in", rate=50, conductance=60, segments=segments, **options)
    point = st.operating_point(net, {"T_r": 20, "T_in": 70})
    return np.array([point[node] for node in nodes])


def balances(net, **inputs):
    heat = st.energy(net, {"T_u": [0, 5, -5], **inputs}, dt="2 h", initial=18)
    net.save("plant.toml")
    return st.load("plant.toml") == net and abs(heat.residual) < 1e-8 * (heat.gains + heat.heating)


def test_a_radiator_converges_to_the_exponential_profile():
    errors = [abs(radiator(n) - 20 - 50 * np.exp(-1.2 * np.arange(1, n + 1) / n)).max() for n in (10, 20, 160)]
    assert errors[0] / errors[1] == pytest.approx(2, rel=0.05)
    assert errors[2] < 0.07


def test_a_radiator_with_an_exponent_converges_to_its_profile():
    # dθ/dx = -1.2 θ (θ/50)^0.3 has this solution.
    outlet = 20 + 50 * (1 + 0.3 * 1.2) ** (-1 / 0.3)
    assert 2 * radiator(40, exponent=1.3)[-1] - radiator(20, exponent=1.3)[-1] == pytest.approx(outlet, abs=0.02)


def test_a_heating_circuit_delivers_the_boilers_power():
    net = st.examples.one_mass()
    st.plant.heating_circuit(net, {"T_r": 40}, rate=100, capacity=2e5, exponent=1.3, segments=3)
    net.set(Q_h=0, Q_boiler=1500)
    point = st.operating_point(net)
    assert (point["T_r"], point["T_supply"] - point["T_return"]) == pytest.approx((15, 15))
    assert balances(net)


@pytest.mark.parametrize(
    ("options", "effectiveness"),
    [
        ({"effectiveness": 0.8}, 0.8),
        ({"conductance": 90}, 3 / 4),
        ({"conductance": 90, "segments": 30}, 3 / (1 + 3 + 3 / 30)),
    ],
)
def test_heat_recovery_meets_its_effectiveness(options, effectiveness):
    net = st.examples.one_mass()
    supply, exhaust = st.plant.heat_recovery(net, "T_r", "T_u", 30, **options)
    point = st.system(net).stationary({"T_r": 20, "T_u": 0})
    assert_allclose([point[supply], 20 - point[exhaust]], 20 * effectiveness)
    assert point["Q_h"] == pytest.approx(2000 + 600 * (1 - effectiveness))
    assert balances(net)


def test_a_heat_pump_follows_carnot():
    net = st.examples.one_mass()
    st.plant.heat_pump(net, "T_u", "T_r", carnot_factor=0.4)
    net.thermostat("T_r", "P_el", heat=20, max_heating=1000)
    net.set(Q_h=0)
    run = st.simulate(net, {"T_u": [0, -10, 10]}, dt="1 h", mean=True)
    assert_allclose(run["P_el"], 100 * np.array([20, 30, 10]) ** 2 / (0.4 * 293.15), rtol=1e-4)
    assert balances(net)


def test_a_builder_that_fails_leaves_the_network_alone():
    net = st.examples.one_mass()
    with refused("'T_supply' is not in the network"):
        st.plant.radiator(net, "T_r", "T_supply", 100, 40)
    assert net == st.examples.one_mass()


@pytest.mark.parametrize("P", [500, 1500, 4000])
def test_a_heat_pump_rests_at_its_physical_root(P):
    net = st.examples.one_mass()
    st.plant.heat_pump(net, "T_u", "T_r")
    net.set(Q_h=0, P_el=P)
    # 100 T = 0.45 P (T + 273.15) / T
    wanted = (0.45 * P + ((0.45 * P) ** 2 + 400 * 0.45 * P * 273.15) ** 0.5) / 200
    assert st.operating_point(net)["T_r"] == pytest.approx(wanted)
    assert st.simulate(net, duration="1 h")["T_r"].tolist()[::60] == pytest.approx([wanted] * 7, abs=0.01)


def test_no_rest_below_absolute_zero():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", st.laws.radiation(0.9, 1, "T_r", "T_u"))
    with pytest.raises(st.ModelError, match="absolute zero"):
        st.operating_point(net, {"Q_h": -28500})
