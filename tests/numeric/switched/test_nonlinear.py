"""Coefficients that change with time or with temperature, against an ODE solver."""

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import symtherm as st
from tests.support import refused

SIGMA = 5.670374419e-8
OUTDOORS = 5 + 10 * np.sin(np.arange(25) / 3)
POWER = 1500.0 * (np.arange(25) % 8 < 3)

#: Each law as a conductance for the package, and as watts by hand.
LAWS = {
    "radiation": (
        st.laws.radiation("T_p", "T_r", 0.9, 2),
        lambda a, b: 1.8 * SIGMA * ((a + 273.15) ** 4 - (b + 273.15) ** 4),
    ),
    "convection": (st.laws.natural_convection("T_p", "T_r", 6), lambda a, b: 7.86 * abs(a - b) ** (1 / 3) * (a - b)),
    "radiator": ("8*abs(T_p - T_r)**0.3", lambda a, b: 8 * abs(a - b) ** 0.3 * (a - b)),
}


def panel_heater(law, capacity=6e4):
    net = st.examples.one_mass()
    net.node("T_p", capacity)
    net.link("T_p", "T_r", LAWS[law][0])
    net.source("T_p", "P")
    net.set(Q_h=0, P=800)
    return net


def stepped(rates, start):
    states = [np.array(start, dtype=float)]
    for k in range(24):
        states.append(solve_ivp(rates, (0, 3600), states[-1], "LSODA", args=(k,), rtol=1e-10, atol=1e-10).y[:, -1])
    return np.array(states)


@pytest.mark.parametrize("law", LAWS)
def test_runs(law):
    def rates(_, T, k):
        heat = LAWS[law][1](T[1], T[0])
        return [(heat + 100 * (OUTDOORS[k] - T[0])) / 3.6e6, (POWER[k] - heat) / 6e4]

    options = {"inputs": {"T_u": OUTDOORS, "P": POWER}, "dt": "1 h", "initial": 15}
    assert_allclose(st.simulate(panel_heater(law), **options), stepped(rates, [15, 15]), atol=0.01, rtol=0)
    heat = st.energy(panel_heater(law), **options)
    assert abs(heat.residual) < 1e-9 * heat.gains


@pytest.mark.parametrize("law", LAWS)
def test_stationary_state_and_a_massless_surface(law):
    wanted = brentq(lambda T: LAWS[law][1](T, 8) - 800, 8, 300)
    assert st.operating_point(panel_heater(law)) == pytest.approx({"T_r": 8, "T_p": wanted}, abs=1e-6)
    run = st.simulate(panel_heater(law, 0), dt="1 d", duration="10 d", initial=0)
    assert run.iloc[-1].tolist() == pytest.approx([8, wanted], abs=0.01)


def test_night_ventilation():
    net, rate = st.examples.room(), np.where(np.arange(25) % 12 < 4, 150.0, 12.0)

    def rates(_, T, k):
        inner = 100 * (T[0] - T[1])
        return [(800 - inner + rate[k] * (OUTDOORS[k] - T[0])) / 75e3, (inner + 50 * (OUTDOORS[k] - T[1])) / 2.5e6]

    options = {"inputs": {"T_u": OUTDOORS, "mc": rate}, "dt": "1 h", "initial": 20}
    assert_allclose(st.simulate(net, **options), stepped(rates, [20, 20]), atol=1e-6, rtol=0)
    assert abs(st.energy(net, **options).residual) < 1e-3


def test_the_tangent_of_radiation_is_four_sigma_t_cubed():
    net = panel_heater("radiation")
    with refused("depends on 'T_p' and 'T_r', so there is no closed form"):
        st.stationary(net)
    tangent, point = st.linearize(net), st.operating_point(net)
    slope = st.matrices(tangent).L[1, 1]
    assert float(slope.subs({sympy.Symbol("T_p_op"): 60, sympy.Symbol("T_r_op"): 20})) == pytest.approx(
        7.2 * SIGMA * 333.15**3
    )
    assert st.stationary(tangent).evaluate() == pytest.approx(point)
    assert st.stationary(tangent).evaluate(P=808) == pytest.approx(st.operating_point(net, {"P": 808}), abs=2e-3)
    for each in (net, tangent):
        each.save("model.toml", overwrite=True)
        assert st.load("model.toml") == each


def test_a_balance_without_a_solution_says_so():
    net = st.examples.one_mass()
    net.source("T_r", "10*T_r**2")
    with refused("do not converge"):
        st.operating_point(net)
    with refused("does not converge"):
        st.simulate(net, duration="10 d", initial=20)


def test_a_cold_start_of_a_panel_under_an_on_off_thermostat():
    net = st.examples.one_mass()
    net.node("T_p", 5e4)
    net.link("T_p", "T_r", st.laws.natural_convection("T_p", "T_r", 20))
    net.thermostat("T_r", "Q", heat=20, max_heating=3000, hysteresis=1, acts_on="T_p")

    def rates(t, T):
        q = 1.31 * 20 * abs(T[1] - T[0]) ** (1 / 3) * (T[1] - T[0])
        return [(2000 + q - 100 * T[0]) / 3.6e6, (3000 - q) / 5e4]

    wanted = solve_ivp(rates, (0, 3600), [0, 0], rtol=1e-9, atol=1e-9).y[:, -1]
    run = st.simulate(net, duration="1 h", initial=0)
    assert run[["T_r", "T_p"]].iloc[-1].tolist() == pytest.approx(wanted, abs=0.01)
