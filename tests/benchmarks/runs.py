"""A year of hourly steps, with a parameter changed before each run."""

import itertools

import control
import numpy as np
import scipy.signal

import symtherm as st
from tests.benchmarks.timing import ROUNDS, best, faster, once, peak_memory, size, within

OUTDOORS = st.examples.weather().temp_air.to_numpy()
TIMES = np.arange(8760) * 3600.0
U = np.column_stack([OUTDOORS, np.full(8760, 500.0)])


def ladder(states, air=False):
    net = st.examples.ladder(states)
    if air:
        net.flow(["T_u", *net.nodes, "T_u"], 20)
    return net


def year(net, outdoors=OUTDOORS, **options):
    """Return a function that changes a conductance and runs the network."""
    conductances = itertools.count(400.0, 0.01)

    def run():
        net.set(L_1=next(conductances))
        return st.simulate(net, {"T_u": outdoors}, dt=3600, initial=10, **options)

    return run


def peers(net):
    """Return lsim and forced_response on ready-made matrices, and how far lsim's run is from ours."""
    model = st.system(net)
    ours, theirs, start = model.to_scipy(), model.to_control(), np.full(len(model.states), 10.0)

    def lsim():
        return scipy.signal.lsim(ours, U, TIMES, start, interp=False)[1]

    error = abs(st.simulate(net, {"T_u": OUTDOORS}, dt=3600, initial=10).to_numpy() - lsim()).max()
    return lsim, lambda: control.forced_response(theirs, TIMES, U.T, start), f"{error:.0e} K"


def building():
    """Return twenty rooms along a corridor, with about 1000 states in their walls."""
    front = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")], area=8)
    inner = [st.Wall([st.Layer.of("concrete", 0.16 + k / 100)], area=15) for k in range(3)]
    room = st.Room([front, st.Window(4, U=1.3)], inner, 50, 0.5).detailed(cells=9, values={"d": 0.1})
    net = st.Network()
    for k in range(20):
        net.include(room, str(k), shared=["d", "I", "Q_conv", "Q_rad"])
        if k:
            net.link(f"T_r_{k - 1}", f"T_r_{k}", 30)
    return net


def rows():
    for air in (False, True):
        for states in (4, 50, 500, 1000):
            *rivals, error = peers(net := ladder(states, air))
            ours, lsim, forced = best(year(net), *rivals)
            task = f"year, {states} states" + ", air from room to room" * air
            peer = "lsim" if lsim.min() < forced.min() else "forced_response"
            yield faster(task, ours, peer, np.minimum(lsim, forced), error)
    whole, single = year(ladder(500)), year(ladder(500), outputs="T_500")
    yield within("500 states, one output: time", *interleaved(best(single, whole), "all outputs"))
    yield within("500 states, one output: memory", peak_memory(single), "all outputs", peak_memory(whole), shown=size)
    long, short = (year(ladder(50), np.tile(OUTDOORS, years)) for years in (10, 1))
    yield within("50 states, ten years", *interleaved(best(long, short), "one year"))

    def build_and_run(title):
        net = building()
        net.node(title, 1e5)
        net.link(title, "T_u", 1)
        return net, st.simulate(net, {"T_u": OUTDOORS}, dt=3600, initial=10)

    # Each has a node of another name, so that nothing is found in a cache.
    ours = [once(lambda k=k: build_and_run(f"T_shed{k}")) for k in range(ROUNDS)]
    model = st.system(build_and_run("T_shed")[0])
    u, system = np.column_stack([OUTDOORS, np.zeros((8760, len(model.inputs) - 1))]), model.to_scipy()
    (theirs,) = best(lambda: scipy.signal.lsim(system, u, TIMES, interp=False))
    yield within(
        f"building of {len(model.states)} states: build, lambdify, run a year", ours, "lsim's run alone", theirs
    )
    yield "the same: memory", size(peak_memory(lambda: build_and_run("T_barn"))), "", "", ""


def interleaved(times, peer):
    return times[0], peer, times[1]
