"""Years with a conductance that depends on the temperatures, and with one that changes every hour."""

import numpy as np
from scipy.integrate import odeint
from scipy.linalg import expm

import symtherm as st
from tests.benchmarks.runs import OUTDOORS
from tests.benchmarks.timing import best, faster

POWER = np.where(np.arange(8760) % 24 < 12, 800.0, 100.0)
RATE = np.random.default_rng(0).uniform(5, 120, 8760)


def by_odeint(tolerance):
    def rates(T, _, outdoors, power):
        heat = 13.1 * abs(T[1] - T[0]) ** (1 / 3) * (T[1] - T[0])
        return (heat + 100 * (outdoors - T[0])) / 3.6e6, (power - heat) / 2e5

    states = [np.array([10.0, 10.0])]
    for drive in zip(OUTDOORS[:-1].tolist(), POWER.tolist(), strict=False):
        states.append(odeint(rates, states[-1], (0, 3600), drive, rtol=tolerance, atol=tolerance)[-1])
    return np.array(states)


def by_expm():
    F = np.zeros((8760, 4, 4))
    F[:, 0] = np.column_stack([-100 - RATE, 100 + 0 * RATE, RATE, 1 + 0 * RATE]) / 75e3
    F[:, 1] = np.array([100, -150, 50, 0]) / 2.5e6
    z, states = np.array([10.0, 10, 0, 800]), np.empty((8760, 2))
    for k, step in enumerate(expm(3600 * F)):
        states[k], z[2] = z[:2], OUTDOORS[k]
        z = step @ z
    return states


def rows():
    net, room = st.examples.one_mass(), st.examples.room()
    net.node("T_p", "200 kJ/K")
    net.link("T_p", "T_r", st.laws.natural_convection("T_p", "T_r", 10))
    net.source("T_p", "P")

    def panel():
        return st.simulate(net, {"T_u": OUTDOORS, "P": POWER, "Q_h": 0}, dt=3600, initial=10).to_numpy()

    def aired():
        return st.simulate(room, {"T_u": OUTDOORS, "mc": RATE}, dt=3600, initial=10).to_numpy()

    # The peer gets the loosest tolerance at which it is right to 0.01 K.
    exact = by_odeint(1e-11)
    tolerance = next(each for each in 10.0 ** -np.arange(3, 10, 0.5) if abs(by_odeint(each) - exact).max() < 0.01)
    ours, theirs = best(panel, lambda: by_odeint(tolerance))
    yield faster("year with natural convection", ours, "odeint", theirs, f"{abs(panel() - exact).max():.1g} K")
    ours, theirs = best(aired, by_expm)
    error = f"{abs(aired() - by_expm()).max():.0e} K"
    yield faster("year with another air flow each hour", ours, "batched expm and a loop", theirs, error)
