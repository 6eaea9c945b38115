"""A year of the two-capacity room under a limited thermostat."""

import numpy as np
from scipy.integrate import solve_ivp

import symtherm as st
from tests.benchmarks.runs import OUTDOORS
from tests.benchmarks.timing import faster, medians, once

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


def rows():
    net = st.examples.rouvel()
    model = st.system(net, "T_r")
    net.thermostat("T_r", "P", heat=20, cool=26, max_heating=400, max_cooling=200)

    def ours():
        return st.simulate(net, {"T_u": OUTDOORS, "Q_rad": GAINS}, dt=3600, initial=21, mean=True, outputs=["T_r", "P"])

    # The peer gets the loosest tolerance at which it is right to 0.01 K and 1 W.
    exact = ours().to_numpy()
    rtol = next(each for each in 10.0 ** -np.arange(3, 10) if (abs(by_ode(model, each) - exact) < [0.01, 1]).all())
    theirs = float(np.median([once(lambda: by_ode(model, rtol)) for _ in range(3)]))
    yield faster(
        "year of the two-capacity room, limited thermostat", medians(ours)[0], f"solve_ivp (rtol {rtol:g})", theirs, 10
    )
