"""Years under thermostats."""

import numpy as np
import scipy.signal
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import symtherm as st
from tests.benchmarks.runs import OUTDOORS, TIMES
from tests.benchmarks.timing import best, faster, within
from tests.bestest import denver

GAINS = 400.0 * (abs(np.arange(8760) % 24 - 13) < 5)


def by_ode(model, rtol):
    """Return hourly means of the air and the power. The massless air makes the ideal thermostat a clipped formula."""
    A, B, c, d = model.A, model.B, model.C[0], model.D[0]
    heater = B[:, 1]

    def rates(_, z, drive, direct):
        free = c @ z[:2] + direct
        power = min(max((min(max(free, 20), 26) - free) / d[1], -200), 400)
        return np.append(A @ z[:2] + drive + heater * power, (free + d[1] * power, power))

    x, means = np.array([21.0, 21.0]), []
    for u in np.column_stack([OUTDOORS, 0 * GAINS, GAINS]):
        z = solve_ivp(
            rates,
            (0, 3600),
            [*x, 0, 0],
            args=(B @ u, d @ u),
            rtol=rtol,
            atol=[rtol, rtol, 1e5 * rtol, 1e7 * rtol],
            first_step=3600,
        ).y[:, -1]
        x = z[:2]
        means.append(z[2:] / 3600)
    return np.array(means)


def errors(ours, theirs, powers=1):
    """Return the largest difference of two tables whose last columns are powers."""
    miss = abs(np.asarray(ours) - theirs).max(axis=0)
    return f"{miss[:-powers].max():.1g} K, {miss[-powers:].max():.1g} W"


def lsim(net):
    model = st.system(net)
    u, system = np.outer(OUTDOORS, np.equal(model.inputs, "T_u")), model.to_scipy()
    return lambda: scipy.signal.lsim(system, u, TIMES, interp=False)


def two_capacity_room():
    net = st.examples.rouvel()
    model = st.system(net, "T_r")
    net.thermostat("T_r", "P", heat=20, cool=26, max_heating=400, max_cooling=200)

    def ours():
        return st.simulate(net, {"T_u": OUTDOORS, "Q_rad": GAINS}, dt=3600, initial=21, mean=True, outputs=["T_r", "P"])

    # The peer gets the loosest tolerance at which it is right to 0.01 K and 1 W.
    exact = by_ode(model, 1e-10)
    rtol = next(each for each in 10.0 ** -np.arange(3, 10) if (abs(by_ode(model, each) - exact) < [0.01, 1]).all())
    times, theirs = best(ours, lambda: by_ode(model, rtol))
    task = "year of the two-capacity room, limited thermostat"
    return faster(task, times, f"solve_ivp (rtol {rtol:g})", theirs, errors(ours(), exact))


def by_roots(model):
    """Return hourly means of the air and the power under on/off control, with each switch found by Brent's method."""
    rates, V = np.linalg.eig(model.A)
    x, power, means = np.array([20.0, 20.0]), 0.0, np.zeros((8760, 2))
    for mean, outdoors in zip(means, OUTDOORS, strict=True):
        left = 3600.0
        while left > 0:
            rest = np.linalg.solve(model.A, -model.B @ [outdoors, power])
            parts = V * np.linalg.solve(V, x - rest)

            def inside(t, air=parts[0], level=rest[0], sign=-1 if power else 1):
                return 0.5 + sign * (level + np.exp(np.multiply.outer(t, rates)) @ air - 20)

            looks = np.linspace(0, left, 361)
            k = int((inside(looks) < 0).argmax())
            t = brentq(inside, looks[k - 1], looks[k], xtol=1e-12) if k else left
            mean += np.array([rest[0] * t + parts[0] @ (np.expm1(rates * t) / rates), power * t]) / 3600
            x, left, power = rest + parts @ np.exp(rates * t), left - t, 2000 - power if k else power
    return means


def on_and_off():
    net = st.examples.room()
    model, peer = st.system(net), lsim(net)
    net.thermostat("T_r", "Q_h", heat=20, max_heating=2000, hysteresis=1)

    def ours():
        return st.simulate(net, {"T_u": OUTDOORS}, dt=3600, initial=20, mean=True, outputs=["T_r", "Q_h"])

    times, theirs = best(ours, peer)
    return within("year under on/off control", times, "lsim without control", theirs, errors(ours(), by_roots(model)))


def offices(count):
    """Return the manual's office many times in a row, without control and with a thermostat in each."""
    front = [st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.1)], area=8), st.Window(4, U=1.3, g=0.6)]
    inner = [st.Wall([st.Layer.of("concrete", 0.16)], area=60)]
    office, free = st.Room({"south": front}, inner, volume=50, air_changes=0.5).network(), st.Network()
    for k in range(count):
        free.include(office, str(k), shared=["I_south", "Q_rad"])
        if k:
            free.link(f"T_r_{k - 1}", f"T_r_{k}", 20)
    held = free.copy()
    for k in range(count):
        limits = {"max_heating": 350 + 17 * (k % 11), "max_cooling": 300 + 20 * (k % 7)}
        held.thermostat(f"T_r_{k}", f"Q_conv_{k}", heat=20 + k % 5 / 2, cool=26 - k % 3 / 2, **limits)
    return free, held


def by_small_steps(count, inputs, dt=2):
    """Return hourly means of the offices' air and powers. Each power is what ends a short step at the set point."""
    rooms, free = np.arange(count), offices(count)[0]
    model = st.system(free, [f"T_r_{k}" for k in rooms])
    A, B, C, *_ = scipy.signal.cont2discrete((model.A, model.B, model.C, model.D), dt)
    heaters, weather = (
        B[:, [model.inputs.index(name) for name in names]] for names in ([f"Q_conv_{k}" for k in rooms], inputs)
    )
    x, means, reach = np.full(len(A), 21.0), [], (C @ heaters).diagonal()
    for u in np.column_stack(list(inputs.values())):
        drive, total = weather @ u, np.append(C @ x / 2, 0 * rooms)
        for _ in range(3600 // dt):
            T = C @ (x := A @ x + drive)
            power = (T.clip(20 + rooms % 5 / 2, 26 - rooms % 3 / 2) - T) / reach
            power = power.clip(-300 - 20 * (rooms % 7), 350 + 17 * (rooms % 11))
            x += heaters @ power
            total += np.append(T + reach * power, power)
        means.append((total - np.append(C @ x / 2, 0 * rooms)) * dt / 3600)
    return np.array(means)


def many_rooms():
    inputs = {"T_u": OUTDOORS, "I_south": st.sun_on(st.examples.weather(), "south").to_numpy()}

    def run(count, inputs=inputs):
        net, names = offices(count)[1], [f"{name}_{k}" for name in ("T_r", "Q_conv") for k in range(count)]
        return lambda: st.simulate(net, inputs, dt=3600, initial=21, mean=True, outputs=names)

    # In these weeks of autumn the rooms heat, float and cool.
    autumn = {name: column[6900:7900] for name, column in inputs.items()}
    error = errors(run(30, autumn)(), by_small_steps(30, autumn), 30)
    times, theirs = best(run(30), lsim(offices(30)[0]))
    yield within("year of 30 offices, each with a thermostat", times, "lsim without control", theirs, error)
    large, small = best(run(100), run(10), least=1)
    yield within("100 such offices", large, "10 offices", small)


def heavy_box():
    net, inputs = st.examples.bestest("900", denver())
    free = st.system(st.examples.bestest("900FF", denver())[0])
    u, system = inputs.assign(Q_conv=80, Q_rad=120)[free.inputs].to_numpy(), free.to_scipy()
    times, theirs = best(
        lambda: st.simulate(net, inputs, initial="periodic", mean=True),
        lambda: scipy.signal.lsim(system, u, TIMES, interp=False),
    )
    return within("periodic year of BESTEST 900", times, "lsim without control", theirs)


def rows():
    yield two_capacity_room()
    yield on_and_off()
    yield heavy_box()
    yield from many_rooms()
