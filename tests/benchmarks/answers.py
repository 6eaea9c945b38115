"""Answers on ten nodes, each in a process of its own, from the question to the equations as a notebook shows them."""

from contextlib import suppress
from functools import partial

import sympy

import symtherm as st
from tests.benchmarks.formulas import fresh
from tests.benchmarks.timing import span, within
from tests.oracle import dense, random_plan


def shown(answer):
    return answer.expr, answer._repr_markdown_()


def with_losses(nodes):
    """Return a heated ladder in which each node also loses heat."""
    net = st.examples.ladder(nodes)
    for k in range(2, nodes + 1):
        net.link(f"T_{k}", "T_u", f"G_{k}")
        net.set({f"G_{k}": 5.0 + k})
    return net


def conductance(nodes):
    net = with_losses(nodes)
    target = 1.01 * st.operating_point(net)[f"T_{nodes}"]
    return lambda: shown(st.solve(net, "L_2", {f"T_{nodes}": target}))


def by_sympy(nodes):
    """The peer gets the matrices, and every number but the unknown put in. It gives no formula and no steps."""
    net = with_losses(nodes)
    target = 1.01 * st.operating_point(net)[f"T_{nodes}"]
    form = st.matrices(net).linden
    numbers = {net.symbol(name): sympy.Rational(value) for name, value in net.values.items() if name != "L_2"}
    balances = list((form.S * form.T - form.Q).subs(numbers).subs(form.T[-1], sympy.Rational(target)))
    return lambda: sympy.solve(balances, [*form.T[:-1], net.symbol("L_2")])


def meshed(seed, nodes):
    net = random_plan(seed, nodes).network()
    target = st.operating_point(net, {"L_0": 2 * net.values["L_0"]})["T0"]
    return lambda: shown(st.solve(net, "L_0", {"T0": target}))


def time_until(nodes):
    net = with_losses(nodes)
    return lambda: shown(st.response(net, 20).until(18))


def all_linked(nodes):
    net = dense(nodes, 0)
    net.link("T1", "T_g", "L_g")
    net.set(L_g=30)
    target = st.operating_point(net, {"L_0": 20})["T0"]
    return lambda: shown(st.solve(net, "L_0", {"T0": target}))


def hopeless(nodes):
    net = dense(4 * nodes, 0)

    def ask():
        with suppress(st.ModelError):
            st.solve(net, "L_0", {"T0": 1000})

    return ask


def rows():
    yield within(
        "a conductance for a temperature, 10 nodes", fresh(conductance, 10), "sympy.solve", fresh(by_sympy, 10)
    )
    slowest = max((fresh(partial(meshed, seed), 10) for seed in (1, 2, 3)), key=min)
    yield "the same, slowest of three random networks with air", span(slowest), "", "", ""
    yield "the same, 10 nodes all linked", span(fresh(all_linked, 10)), "", "", ""
    yield "the time until a temperature, 10 masses", span(fresh(time_until, 10)), "", "", ""
    yield "refusing a target out of reach, 40 nodes all linked", span(fresh(hopeless, 10)), "", "", ""
