"""Parameter studies."""

import numpy as np
import pandas as pd
import scipy.signal

import symtherm as st
from tests.benchmarks.runs import OUTDOORS, TIMES, U
from tests.benchmarks.timing import best, faster, peak_memory, size, within


def rows():
    room = st.examples.room()
    grid = {"L_1": np.linspace(20, 500, 1000), "mc": np.linspace(1, 50, 1000)}
    formula = st.stationary(room)["T_r"]

    def by_hand():
        L_1, mc = (each.ravel() for each in np.meshgrid(*grid.values(), indexing="ij"))
        return pd.DataFrame({"L_1": L_1, "mc": mc, "value": 0 + 800 / (mc + 1 / (0.02 + 1 / L_1))})

    pd.testing.assert_frame_equal(st.sweep(room, grid, formula), by_hand())
    ours, theirs = best(lambda: st.sweep(room, grid, formula), by_hand)
    yield within("a closed form at a million points", ours, "numpy and pandas by hand", theirs)

    net, peak = st.examples.ladder(4), st.measures.peak("T_4", {"T_u": OUTDOORS}, dt=3600, initial=10)
    values = np.linspace(50, 500, 1000)
    systems = [st.system(net, "T_4", values={"L_1": L}).to_scipy() for L in values]
    peaks = {}

    def study(count=1000):
        return st.sweep(net, {"L_1": values[:count]}, peak, progress=False)

    def loop():
        for k in range(0, 1000, 20):
            peaks[k] = scipy.signal.lsim(systems[k], U, TIMES, [10] * 4, False)[1].max()

    # Every twentieth case is enough to time the loop by.
    theirs = 20 * best(loop)[0]
    np.testing.assert_allclose(study()["peak T_4"][::20], list(peaks.values()))
    yield faster("1000 one-year runs, 4 states", best(study)[0], "a loop over lsim", theirs)
    yield within("the same: memory", peak_memory(study), "100 runs", peak_memory(lambda: study(100)), shown=size)
