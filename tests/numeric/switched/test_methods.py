"""Each fast method against solvers that share no code with it."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import symtherm as st
from symtherm.numeric.switched import run as methods
from symtherm.numeric.switched.exact import solver as exact
from tests.oracle import Plan, random_plan, seeds
from tests.support import refused

HOURS = np.arange(36)
OUTDOORS = 8 + 10 * np.sin(HOURS / 4)
GAINS = 700.0 * (HOURS % 9 < 3)


@pytest.fixture
def no_fallback(monkeypatch):
    """Fail if the implicit method has to step in, since it would give the right numbers too."""
    monkeypatch.setattr(methods, "ImplicitSolver", lambda *_: pytest.fail("not solved exactly"))


def by_ode(rates, start, count=36, tolerance=1e-9):
    """Return the states at each hour's start, and the hourly means of what ``rates`` gives beside them."""
    x, n, starts, means = np.array(start, dtype=float), len(start), [], []
    for k in range(count):
        starts.append(x)
        extra = np.zeros(len(rates(0, x, k)[1]))
        options = {"method": "LSODA", "rtol": tolerance, "atol": tolerance, "max_step": 600}
        z = solve_ivp(lambda t, z, k=k: np.concatenate(rates(t, z[:n], k)), (0, 3600), [*x, *extra], **options).y[:, -1]
        x = z[:n]
        means.append(z[n:] / 3600)
    return np.array(starts), np.array(means)


def corridor(count, air):
    plan = Plan({f"r{k}": air * (1 + k % 3) for k in range(count)} | {f"w{k}": 2e6 + 3e5 * k for k in range(count)})
    plan.links = [(f"r{k}", f"w{k}", 200 + 30 * k) for k in range(count)]
    plan.links += [(f"{a}{k}", "T_u", 15 + k) for k in range(count) for a in "rw"]
    plan.links += [(f"r{k}", f"r{k + 1}", 40) for k in range(count - 1)]
    return plan


@pytest.mark.parametrize("hold", ["step", "linear"])
@pytest.mark.parametrize("count", [2, 6])
def test_thermostats_in_a_row_of_rooms(count, hold):
    plan, rooms = corridor(count, 5e4), np.arange(count)
    net, (J, G), C = plan.network(), plan.matrices(), np.array(list(plan.nodes.values()))
    for k in rooms:
        net.thermostat(f"r{k}", f"P{k}", heat=13 + k / 5, cool=14.5, max_heating=250 + 20 * k, max_cooling=150)
    inputs = np.column_stack([OUTDOORS, 0 * HOURS, GAINS])

    def rates(t, T, k):
        # An ideal thermostat gives what stops the air, and pulls it back within a hundredth of a second.
        heat = J @ T + G @ (inputs[k] + (hold == "linear") * t / 3600 * (inputs[min(k + 1, 35)] - inputs[k]))
        low, high = ((goal - T[:count]) * C[:count] * 100 - heat[:count] for goal in (13 + rooms / 5, 14.5))
        power = low.clip(0, 250 + 20 * rooms) + high.clip(-150, 0)
        return (heat + np.pad(power, (0, count))) / C, np.append(T, power)

    starts, means = by_ode(rates, [14] * 2 * count)
    options = {"inputs": {"T_u": OUTDOORS, "Q": GAINS}, "dt": "1 h", "initial": 14, "hold": hold}
    assert (means[:, -count:].min(), means[:, -count:].max() > 249) == (pytest.approx(-150), True)
    assert_allclose(st.simulate(net, **options)[net.nodes], starts, atol=0.01, rtol=0)
    miss = abs(st.simulate(net, mean=True, **options) - means).max()
    assert miss[net.nodes].max() < 0.01
    assert miss.max() < 1
    heat = st.energy(net, **options)
    assert abs(heat.residual) < 1e-9 * heat.heating


def test_many_unlimited_thermostats_with_a_setback():
    net = st.Network()
    for k in range(5):
        net.include(st.examples.one_mass(), str(k))
        net.thermostat(f"T_r_{k}", f"Q_h_{k}", heat="T_set")
    run = st.simulate(net, {"T_set": [20, 5, 20, 20]}, dt="1 h", initial=20, mean=True)
    assert_allclose(run["Q_h_3"], [2000, 0, 2000 + 1000 * 20 * (1 - np.exp(-0.1)), 2000], atol=0.01)
    net.include(st.examples.one_mass(), "5")
    net.thermostat("T_r_5", "Q_h_5", heat="T_set", cool=19)
    with refused("heating set point of 'T_r_5'"):
        st.simulate(net, {"T_set": [18, 18, 20, 18]}, dt="1 h", initial=18)


def test_a_limit_that_is_crossed_for_a_moment_is_seen(no_fallback):
    # A hot plate lifts the air to 20.002 °C for about a minute in a step of a week.
    net = Plan({"air": 1e5, "plate": 1e5}, [("air", "plate", 100), ("air", "T_u", 100)]).network()
    A, times = np.array([[-2e-3, 1e-3], [1e-3, -1e-3]]), np.arange(600, 1100.0)
    peak = max(expm(A * t)[0, 1] for t in times)
    net.thermostat("air", "P", cool=20)
    run = st.simulate(net, {"T_u": 0, "Q": 0}, "7 d", "7 d", {"air": 0, "plate": 20.002 / peak}, mean=True)
    assert run["P"].iloc[0] * 7 * 86400 == pytest.approx(-0.002 * 1e5, rel=0.05)


@settings(max_examples=10)
@given(seeds)
def test_a_conductance_that_changes_every_hour_is_exact(seed):
    plan, L = random_plan(seed), np.random.default_rng(seed).uniform(5, 100, 36)
    run = st.simulate(plan.network(), {"T_u": OUTDOORS, "L_0": L}, dt="1 h", initial=12)
    mass = np.array(list(plan.nodes.values())) > 0
    x = np.full(mass.sum(), 12.0)
    for k in HOURS:
        plan.links[0] = (*plan.links[0][:2], L[k])
        (J, G), T = plan.matrices(), run.iloc[k].to_numpy()
        u, C = [OUTDOORS[k], 11, 400], np.array(list(plan.nodes.values()))[mass]
        assert_allclose(T[mass], x, atol=1e-8)
        assert_allclose((J @ T + G @ u)[~mass], 0, atol=1e-7)
        rest, reduced = np.linalg.solve(J, -G @ u)[mass], np.linalg.inv(np.linalg.inv(J)[mass][:, mass])
        x = rest + expm(3600 * reduced / C[:, None]) @ (x - rest)


@pytest.mark.parametrize("capacity", [2e3, 2e5])
@pytest.mark.parametrize("gain", [None, 400])
def test_a_panel_that_is_switched_off_and_on(capacity, gain):
    net = Plan({"p": capacity, "air": 8e4, "wall": 3e6}, [("air", "wall", 150), ("air", "T_u", 30)]).network()
    net.link("p", "air", st.laws.natural_convection("p", "air", 10), name="q")
    if gain:
        net.controller("air", "P_2", 14, gain=gain, max_heating=300, max_cooling=0)

    def rates(_, T, k):
        q, inner = 13.1 * abs(T[0] - T[1]) ** (1 / 3) * (T[0] - T[1]), 150 * (T[1] - T[2])
        power = np.clip((gain or 0) * (14 - T[1]), 0, 300)
        heat = np.array([GAINS[k] - q, q - inner + 30 * (OUTDOORS[k] - T[1]) + power, inner])
        return heat / [capacity, 8e4, 3e6], np.append(T, q)

    starts, means = by_ode(rates, [12, 12, 12])
    options = {"inputs": {"T_u": OUTDOORS, "Q": GAINS}, "dt": "1 h", "initial": 12}
    assert_allclose(st.simulate(net, outputs=net.nodes, **options), starts, atol=0.01, rtol=0)
    miss = abs(st.simulate(net, mean=True, outputs=[*net.nodes, "q"], **options) - means).max()
    assert (miss < [0.01, 0.01, 0.01, 1]).all()
    heat = st.energy(net, **options)
    assert abs(heat.residual) < 1e-9 * heat.gains


def test_a_massless_radiator_under_a_thermostat():
    plain, net = st.examples.one_mass(), st.examples.one_mass()
    net.node("T_p")
    net.link("T_p", "T_r", st.laws.natural_convection("T_p", "T_r", 10))
    runs = []
    for each, place in ((plain, "T_r"), (net, "T_p")):
        each.thermostat("T_r", "P", heat=21, max_heating=1500, acts_on=place)
        runs.append(st.simulate(each, {"T_u": OUTDOORS, "Q_h": GAINS}, dt="1 h", initial=21.5))
    # All the power passes through the radiator at once, so the room cannot tell.
    assert (abs(runs[1] - runs[0]).max()[["T_r", "P"]] < [0.01, 1]).all()
    assert_allclose(runs[1]["T_p"] - runs[1]["T_r"], (runs[1]["P"].clip(0) / 13.1) ** 0.75, atol=0.01)


def test_another_air_flow_each_hour_under_a_controller():
    net, rate, outdoors = st.examples.room(), np.random.default_rng(1).uniform(5, 90, 240), np.resize(OUTDOORS, 240)
    net.controller("T_r", "Q_h", 20, gain=500, max_heating=1200, max_cooling=0)

    def rates(_, T, k):
        power, inner = np.clip(500 * (20 - T[0]), 0, 1200), 100 * (T[0] - T[1])
        heat = np.array([power - inner + rate[k] * (outdoors[k] - T[0]), inner + 50 * (outdoors[k] - T[1])])
        return heat / [75e3, 2.5e6], np.append(T, power)

    run = st.simulate(net, {"T_u": outdoors, "mc": rate}, dt="1 h", initial=18, mean=True)
    assert (abs(run - by_ode(rates, [18, 18], 240, 1e-7)[1]).max() < [0.01, 0.01, 1]).all()


def test_a_long_run_shows_its_progress_and_can_be_interrupted(monkeypatch, capsys):
    net, advance, calls = st.examples.room(), exact.ExactSolver._supply, []
    net.thermostat("T_r", "Q_h", heat=20, max_heating=900)
    whole = st.simulate(net, st.examples.weather())
    assert capsys.readouterr().err == ""

    def interrupted(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return advance(*arguments)

    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.setattr("symtherm.quantities.waiting._PATIENCE", 0)
    monkeypatch.setattr(exact.ExactSolver, "_supply", interrupted)
    with pytest.raises(KeyboardInterrupt):
        st.simulate(net, st.examples.weather())
    assert "/8759" in capsys.readouterr().err
    assert st.simulate(net, st.examples.weather()).equals(whole)


def test_a_year_of_a_heat_pump_that_holds_its_room():
    net, outdoors = st.examples.one_mass(), st.examples.weather()["temp_air"].to_numpy().clip(max=14)
    st.plant.heat_pump(net, "T_u", "T_r", carnot_factor=0.4)
    net.thermostat("T_r", "P_el", heat=20, max_heating=2000)
    run = st.simulate(net, {"T_u": outdoors, "Q_h": 0}, dt="1 h", mean=True)
    assert_allclose(run["P_el"], 100 * (20 - outdoors) ** 2 / (0.4 * 293.15), atol=0.1)
