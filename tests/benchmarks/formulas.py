"""Closed forms of an all-symbolic RC ladder. Each measurement has a process of its own, so no cache helps."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import sympy

import symtherm as st
from tests.benchmarks.timing import ROUNDS, faster, once, span
from tests.oracle import dense


def circuit(nodes):
    from lcapy import Circuit

    made = Circuit()
    made.add("V1 1 0 {v(t)}")
    for k in range(1, nodes + 1):
        made.add(f"R{k} {k} {k + 1}")
        made.add(f"C{k} {k + 1} 0")
    return made


def stationary(nodes):
    net = st.examples.ladder(nodes)
    # Like the peer, it starts from assembled matrices.
    st.matrices(net)
    return lambda: dict(st.stationary(net))


def inverse(nodes):
    form = st.matrices(st.examples.ladder(nodes)).linden
    S, Q = sympy.Matrix(form.S), sympy.Matrix(form.Q)
    return lambda: S.inv() * Q


def state_space(nodes):
    net = st.examples.ladder(nodes)
    return lambda: [getattr(model, name) for model in [st.state_space(net)] for name in "ABCD"]


def lcapy_state_space(nodes):
    made = circuit(nodes)
    return lambda: made.state_space().A


def transfer(nodes):
    net = st.examples.ladder(nodes)
    return lambda: st.transfer_function(net, "T_u", f"T_{nodes}").expr


def multiplied_out(nodes):
    net = st.examples.ladder(nodes)
    return lambda: st.transfer_function(net, "T_u", f"T_{nodes}").expand(limit=10**6)


def lcapy_transfer(nodes):
    made = circuit(nodes)
    made.remove("V1")
    return lambda: made.transfer(1, 0, nodes + 1, 0)


def hopeless(nodes):
    net = dense(nodes, min(nodes, 16))

    def ask():
        with suppress(st.ModelError):
            repr(st.approximate(net))

    return ask


def timed(prepare, nodes):
    # A small case first loads all that is imported late.
    prepare(2)()
    sympy.core.cache.clear_cache()
    return once(prepare(nodes))


def fresh(prepare, nodes, repeats=ROUNDS):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        return [pool.submit(timed, prepare, nodes).result() for _ in range(repeats)]


def rows():
    yield faster("stationary formulas, 12 nodes", fresh(stationary, 12), "Matrix.inv", fresh(inverse, 12))
    yield faster("state space, 3 nodes", fresh(state_space, 3), "Lcapy", fresh(lcapy_state_space, 3))
    yield faster("transfer function, 12 nodes", fresh(transfer, 12), "Lcapy", fresh(lcapy_transfer, 12))
    yield "the same, multiplied out", span(fresh(multiplied_out, 12, 1)), "", "", ""
    yield "refusing to approximate 12 masses, all linked", span(fresh(hopeless, 12)), "", "", ""
