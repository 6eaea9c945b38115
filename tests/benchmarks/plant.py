"""Years of small networks that mix control with other things, beside ODE solvers that are restarted each hour.

Each case gives a network, its inputs, and the peer as a function of its tolerance. The peer returns the masses at the
start of each hour, and the hourly means of the masses and the powers.
"""

from functools import cache

import numpy as np
from scipy.integrate import odeint, solve_ivp

import symtherm as st
from tests.benchmarks.timing import ROUNDS, best, clocked, faster
from tests.support import reference

START = 20.0
#: For odeint, an ideal thermostat gives what stops its node, and pulls that to the set point within so many seconds.
#: Against a pull of 0.1 s, this changes the means by about 0.0001 W.
PULL = 1
#: The tolerances that a peer may have, in K, and the one that counts as exact.
TOLERANCES = 10.0 ** -np.arange(3, 8)
EXACT = 1e-8


@cache
def potsdam():
    return st.read_weather(reference("weather/TRY2010_04_Jahr.dat"))


def outdoors():
    return potsdam()["temp_air"].to_numpy()


def gains():
    """Return the watts of a room's people, and of the sun through its window."""
    return 100 + 1.5 * st.sun_on(potsdam(), "south").to_numpy()


def by_odeint(rates, start, powers, hourly, jacobian=None):
    """Return a peer.

    ``rates`` gives the masses' slopes, then the masses and the powers, whose means are sought. ``hourly`` has its
    further arguments for each hour.
    """
    masses = len(start)
    # The integrals over an hour may be 3600 times as wrong, and those of powers 100 times more again.
    scale = np.repeat([1, 3600, 360_000], [masses, masses, powers])

    def peer(tolerance):
        y = np.append(start, np.zeros(masses + powers))
        instants, means = [], []
        options = {"Dfun": jacobian, "rtol": 1e-13, "atol": tolerance * scale, "mxstep": 100_000}
        for arguments in hourly:
            instants.append(y[:masses])
            y = odeint(rates, y, (0, 3600), arguments, **options)[-1]
            means.append(y[masses:] / 3600)
            y[masses:] = 0
        return np.array(instants), np.array(means)

    return peer


def by_hour(*columns):
    return list(zip(*(column.tolist() for column in columns), strict=True))


def five_node_network():
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", "2 MJ/K")
    net.node("T_m", "60 MJ/K")
    net.node("T_tank", "1.26 MJ/K")
    net.link("T_r", "T_u", 140)
    net.link("T_r", "T_m", 1500)
    net.source("T_r", 500)
    valve = "800*max(0.001, min(1, (21 - T_r)/2))"
    st.plant.radiator(net, "T_r", "T_tank", valve, 280, 2, exponent=1.3, capacity="400 kJ/K")
    st.plant.heat_pump(net, "T_u", "T_tank")
    net.thermostat("T_tank", "P_el", heat="max(25, min(50, 38 - 0.8*T_u))", max_heating=2500)
    return net


def five_nodes():
    net = five_node_network()

    def rates(y, _, T_u, curve):
        air, mass, tank, first, second = y[:5].tolist()
        water = 800 * max(0.001, min(1, (21 - air) / 2))
        from_first = 140 * (abs(first - air) / 50) ** 0.3 * (first - air)
        from_second = 140 * (abs(second - air) / 50) ** 0.3 * (second - air)
        stored = 1500 * (air - mass)
        load = water * (tank - second)
        cop = 0.45 * (tank + 273.15) / max(tank - T_u, 5)
        power = max(0, min(2500, (load + 1.26e6 * (curve - tank) / PULL) / cop))
        slopes = (
            (500 + 140 * (T_u - air) - stored + from_first + from_second) / 2e6,
            stored / 60e6,
            (cop * power - load) / 1.26e6,
            (water * (tank - first) - from_first) / 2e5,
            (water * (first - second) - from_second) / 2e5,
        )
        return *slopes, air, mass, tank, first, second, power

    curve = (38 - 0.8 * outdoors()).clip(25, 50)
    rest = st.operating_point(net, {"T_u": outdoors()[0]})
    start = [rest[node] for node in net.nodes]
    return net, {"T_u": outdoors()}, by_odeint(rates, start, 1, by_hour(outdoors(), curve))


def on_off_radiator():
    net = st.examples.living_room()
    net.node("T_p", "60 kJ/K")
    net.link("T_p", "T_r", "30*(abs(T_p - T_r)/50)**0.3")
    net.thermostat("T_r", "P", heat=20, max_heating=1500, hysteresis=1, acts_on="T_p")
    inputs = {"T_u": outdoors(), "Q_h": gains()}

    def rates(_, y, T_u, gain, power):
        air, mass, panel = y[:3].tolist()
        given = 30 * (abs(panel - air) / 50) ** 0.3 * (panel - air)
        to_air, to_mass = living_room_heat(air, mass, T_u, gain)
        return (to_air + given) / 2e5, to_mass / 5.2e6, (power - given) / 6e4, air, mass, panel, power

    def within_band(_, y, T_u, gain, power):
        return 20.5 - y[0] if power else y[0] - 19.5

    within_band.terminal = True
    within_band.direction = -1
    scale = np.repeat([1, 3600, 360_000], [3, 3, 1])

    def peer(tolerance):
        y = np.full(7, START)
        power = 0
        instants, means = [], []
        options = {"method": "LSODA", "events": within_band, "rtol": 1e-13, "atol": tolerance * scale}
        for T_u, gain in by_hour(*inputs.values()):
            y[3:] = 0
            instants.append(y[:3])
            time = 0
            while time < 3600:
                piece = solve_ivp(rates, (time, 3600), y, args=(T_u, gain, power), **options)
                time = piece.t[-1]
                y = piece.y[:, -1].copy()
                if piece.status == 1:
                    power = 1500 - power
            means.append(y[3:] / 3600)
        return np.array(instants), np.array(means)

    return net, inputs, peer


def living_room_heat(air, mass, T_u, gain):
    """Return the watts into the air and into the mass of ``examples.living_room``."""
    stored = 200 * (air - mass)
    return gain + 17 * (T_u - air) - stored, stored + 14 * (T_u - mass)


def six_rooms():
    rooms = np.arange(6)
    set_points = 19 + rooms / 2
    limits = 700 + 60 * rooms
    air_flows = np.random.default_rng(0).uniform(3, 30, (6, 8760))
    net = st.Network()
    for k in rooms:
        net.include(st.examples.living_room(), str(k), shared=["Q_h"])
        net.thermostat(f"T_r_{k}", f"P_{k}", heat=set_points[k], max_heating=limits[k])
        if k:
            net.link(f"T_r_{k - 1}", f"T_r_{k}", 20)
    inputs = {"T_u": outdoors(), "Q_h": gains()} | {f"mc_{k}": air_flows[k] for k in rooms}

    # The slopes are A y + b + B P. In y stand each room's air and mass in turn, then the integrals of those and of P.
    airs = slice(0, 12, 2)
    doors = 20 * (np.eye(6, k=1) + np.eye(6, k=-1))
    doors -= np.diag(doors.sum(axis=1))
    unventilated = np.zeros((30, 30))
    unventilated[:12, :12] = np.kron(np.eye(6), [[-207 / 2e5, 200 / 2e5], [200 / 5.2e6, -214 / 5.2e6]])
    unventilated[airs, airs] += doors / 2e5
    unventilated[12:24, :12] = np.eye(12)
    B = np.zeros((30, 6))
    B[airs] = np.eye(6) / 2e5
    B[24:] = np.eye(6)

    def matrices(T_u, gain, air_flow):
        """Return A and b, and F and f in the power F y + f that the thermostats ask for."""
        A = unventilated.copy()
        A[airs, airs] -= np.diag(air_flow) / 2e5
        b = np.zeros(30)
        b[airs] = (gain + (7 + air_flow) * T_u) / 2e5
        b[1:12:2] = 14 * T_u / 5.2e6
        F = -2e5 * (np.eye(30)[airs] / PULL + A[airs])
        f = 2e5 * (set_points / PULL - b[airs])
        return A, b, F, f

    def rates(y, _, A, b, F, f):
        return A @ y + b + B @ np.minimum(np.maximum(F @ y + f, 0), limits)

    def jacobian(y, _, A, b, F, f):
        wanted = F @ y + f
        is_holding = (wanted > 0) & (wanted < limits)
        return A + (B * is_holding) @ F

    hourly = [matrices(*hour) for hour in zip(outdoors(), gains(), air_flows.T, strict=True)]
    return net, inputs, by_odeint(rates, [START] * 12, 6, hourly, jacobian)


def opening_window():
    net = st.examples.living_room()
    net.flow(["T_u", "T_r", "T_u"], "100*max(0, min(1, (T_r - 23)/2))")
    net.thermostat("T_r", "P", heat=20, max_heating=1000)
    inputs = {"T_u": outdoors(), "Q_h": gains()}

    def rates(y, _, T_u, gain):
        air, mass = y[:2].tolist()
        to_air, to_mass = living_room_heat(air, mass, T_u, gain)
        to_air += 100 * max(0, min(1, (air - 23) / 2)) * (T_u - air)
        power = max(0, min(1000, 2e5 * (20 - air) / PULL - to_air))
        return (to_air + power) / 2e5, to_mass / 5.2e6, air, mass, power

    return net, inputs, by_odeint(rates, [START] * 2, 1, by_hour(*inputs.values()))


def errors(found, exact):
    """Return the largest error in K of the instants and the means, and that in W of the mean powers."""
    masses = exact[0].shape[1]
    instants = abs(found[0][:, :masses] - exact[0])
    means = abs(found[1] - exact[1])
    return max(instants.max(), means[:, :masses].max()), means[:, masses:].max()


def loosest(peer, exact):
    """Return the loosest tolerance at which a peer is right to 0.01 K and 1 W, and its time there."""
    for tolerance in TOLERANCES:
        found, seconds = clocked(peer, tolerance)
        kelvin, watts = errors(found, exact)
        if kelvin < 0.01 and watts < 1:
            return tolerance, seconds
    raise ArithmeticError("The peer does not agree with itself at any tolerance.")


def compared(task, case, peer_name="odeint"):
    net, inputs, peer = case()
    exact = peer(EXACT)
    initial = dict(zip(net.nodes, exact[0][0], strict=True))

    def run(mean=True):
        return st.simulate(net, inputs, dt=3600, initial=initial, mean=mean).to_numpy()

    # These two years also compile the solver.
    found = run(mean=False), run()
    tolerance, seconds = loosest(peer, exact)
    if seconds < 3:
        ours, theirs = best(run, lambda: peer(tolerance), least=1)
    else:
        (ours,) = best(run, least=1)
        theirs = [seconds] * ROUNDS
    kelvin, watts = errors(found, exact)
    return faster(task, ours, f"{peer_name} (atol {tolerance:g})", theirs, f"{kelvin:.1g} K, {watts:.1g} W")


def rows():
    yield compared("year of a heat pump, a tank and a radiator with its valve", five_nodes)
    yield compared("year of on/off control, radiator exponent 1.3", on_off_radiator, "LSODA with events")
    yield compared("year of six rooms with thermostats and hourly ventilation", six_rooms)
    yield compared("year of a window that opens by degrees, beside a thermostat", opening_window)
