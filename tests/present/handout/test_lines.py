"""Every line of a handout, read from top to bottom as a student would, gives the right number."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.present.handout.blocks import Equations
from tests.oracle import dense, plans
from tests.support import EXAMPLES, example

S, TIME = 2j * np.pi / 86400, 5000


def lines_in(handout):
    return [line for block in handout._blocks if isinstance(block, Equations) for line in block.lines]


def stated(handout):
    """Return the value that is printed at the end of each line, in SI."""
    return {line.key: line.value[0] for line in lines_in(handout) if line.value}


def evaluated(handout, **state):
    """Return the number of each line. Where a line states its value, or the numbers to put in, they must agree."""
    known, found = handout.network.values | {"s": S, "t": TIME, "P": 86400}, {}
    for line in lines_in(handout):
        numbers = (
            known | state
            if line.key.startswith(("balance", "matrix", "massless", "partition", "states"))
            else state | known
        )
        value = line.right.xreplace({each: sympy.sympify(numbers[each.name]) for each in line.right.free_symbols})
        found[line.key] = np.array(value.tolist(), dtype=complex) if value.is_Matrix else complex(value)
        if line.value and line.right.free_symbols:
            assert line.value[0] == pytest.approx(found[line.key], rel=1e-7, abs=1e-9)
        elif line.value:
            found[line.key] = line.value[0]
        for name in map(str, line.right.free_symbols if line.put_in else ()):
            assert line.put_in[name][0] == pytest.approx(known[name], rel=1e-7, abs=1e-9)
        if line.name and not line.key.startswith("massless"):
            known[line.name] = found[line.key]
    return found


def agree(found, wanted):
    assert_allclose(np.ravel(found), np.ravel(wanted), rtol=1e-7, atol=1e-9 * max(np.max(abs(np.array(wanted))), 1e-9))


def check_every_line(net, notation):
    model, points = st.system(net), [str(each) for each in st.matrices(net).T]
    u, x = np.array([net.values[name] for name in model.inputs]), 10 + np.arange(len(model.states)) ** 2 / 7
    T = dict(zip(net.nodes, model.C @ x + model.D @ u, strict=True))
    rates = dict.fromkeys(net.nodes, 0) | dict(zip(model.states, model.A @ x + model.B @ u, strict=True))
    C = np.diag(st.matrices(net).linden.evaluate().M)
    stored, resting = C * list(rates.values()), model.stationary()
    handout = st.derive(net, notation=notation, output=net.nodes[0] if model.states else None)
    lines, seen = evaluated(handout, **T), set()

    def take(key):
        seen.add(key)
        return lines[key]

    def all_of(start):
        return {key.removeprefix(start): take(key) for key in lines if key.startswith(start)}

    def balances(found):
        assert_allclose(np.ravel(found), stored, atol=1e-6)

    balances([take(f"balance {node}") for node in net.nodes])
    m = all_of("matrix ")
    if notation == "strelow":
        inner = [points.index(node) for node in net.nodes]
        balances((m["Q"] - (m["M_kd"] + m.get("M_kv", 0)) @ m["T"])[inner])
        agree(m["K"] @ m["L"] @ m["K"].T, m["M_kd"])
        agree(np.diag(m["C"])[inner], C)
        if "M_kv" in m:
            agree(m["Cdot"] @ (np.eye(len(points)) - m["S"]), m["M_kv"])
    else:
        balances(
            m["Q"] - m["S"] @ m["T"]
            if notation == "linden"
            else m["A"].T @ m["G"] @ (m["b"] - m["A"] @ m["theta"]) + m["f"]
        )
        agree(np.diag(m["M" if notation == "linden" else "C"]), C)
    balances(take("partition M_g") @ take("partition z_g") - take("partition M_u") @ take("partition z_u"))
    for kind in ("stationary", "number"):
        agree([take(f"{kind} {node}") for node in net.nodes], list(resting.values()))
    if "solution" in lines:
        agree(take("solution") @ u, list(resting.values()))
    if model.states:
        for node in set(net.nodes) - set(model.states):
            agree(take(f"massless {node}"), T[node])
        for key, wanted in (("state A", model.A), ("state B", model.B), ("states", x), ("inputs", u)):
            agree(take(key), wanted)
        H, times = model.frequency_response(86400)[0, 0], model.time_constants
        (transfer,) = all_of("transfer G").values()
        agree(transfer, H)
        agree(take("swing"), abs(H) * (abs(H) > 1e-11))
        agree(abs(H) * np.exp(-S * take("lag")), H)
        for h in all_of("step h").values():
            run = st.simulate(
                net, dict.fromkeys(model.inputs, 0) | {model.inputs[0]: 1}, dt=TIME, duration=TIME, initial=0
            )
            assert h == pytest.approx(run[net.nodes[0]].iloc[1], abs=1e-9)
        if estimates := all_of("estimate "):
            agree(list(estimates.values()), times * (1 + st.approximate(net).errors))
        else:
            names = ["τ"] if len(x) == 1 else [f"τ_{k + 1}" for k in range(len(x))]
            for found in (
                [all_of("exact ").values()]
                if "exact 1" in lines
                else ([take(f"{kind} {name}") for name in names] for kind in ("time", "number"))
            ):
                agree(sorted(np.real(list(found))), sorted(times))
        for k, entry in all_of("time φ_").items():
            if np.ndim(entry) or len(x) == 2:
                shape = entry if np.ndim(entry) else np.array([1, entry])
                agree(-model.A @ shape * lines[f"time τ_{k}"], shape)
    # The other results of the sections on dynamics are steps towards these.
    results = {line.key for line in lines_in(handout) if line.role == "result"}
    assert {key for key in results - seen if not key.startswith(("time", "transfer", "step", "number"))} == set()


@pytest.mark.parametrize("notation", ["strelow", "ghiaus", "linden"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_each_formula_evaluates_to_the_numeric_result(name, notation):
    check_every_line(example(name), notation)


@settings(max_examples=12)
@given(plans)
def test_each_formula_of_a_random_network(plan):
    check_every_line(plan.network(), "strelow")


def test_a_given_room_temperature():
    # Strelow's two rooms lose 160 W/K.
    lines = evaluated(st.derive(example("strelow_stationary"), {"T_1": 20, "T_u": -5, "Q_q": 500}), T_h=0, T_2=0, Q_e=0)
    assert [lines["stationary Q_e"], lines["number Q_e"]] == pytest.approx([3500, 3500])


def test_the_cycle_of_one_mass():
    x = 2 * np.pi / 86400 * 36000
    lines = evaluated(st.derive(example("one_mass"), period="24 h", input="T_u"), T_r=0)
    assert [lines["A"], lines["φ"]] == pytest.approx([1 / np.hypot(1, x), -np.arctan(x)])
    assert lines["Δt"] == pytest.approx(np.arctan(x) / x * 36000)


def test_a_wall():
    # The concrete wall of ISO 13786, annex D.1.
    found = stated(st.derive(st.Wall([st.Layer(0.2, 1.8, 2400, 1000)]), values={"T_e": -10}))
    U = 1 / (0.13 + 0.2 / 1.8 + 0.04)
    assert [found[key] for key in ("U", "q", "T_si", "T_1")] == pytest.approx([U, 30 * U, 20 - 3.9 * U, 1.2 * U - 10])
    wanted = {"δ_1": 0.144, "ξ_1": 1.393, "Y": 1.83, "f": 0.514, "Δt": 5.68 * 3600, "κ": 86e3}
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=5e-3)


def test_a_walls_formulas_give_its_figures_from_the_printed_matrix():
    lines = {
        line.key: line
        for line in lines_in(st.derive(st.Wall([st.Layer(0.2, 1.8, 2400, 1000), st.Layer.of("insulation", 0.1)])))
    }
    numbers = dict(zip(lines["chain"].right, lines["entries"].right, strict=True)) | {sympy.Symbol("ω"): abs(S)}
    for key in ("Y", "Δt", "κ"):
        assert float(lines[key].right.subs(numbers)) == pytest.approx(lines[key].value[0])


def test_a_rooms_lines_arrive_at_its_two_capacities():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.1)], area=8)
    room = st.Room([wall, st.Window(4, 1.3)], [st.Wall([st.Layer.of("concrete", 0.16)], area=60)])
    found, reduced = stated(st.derive(room)), room.reduced()
    names = {name: name for name in ("R_int", "C_int", "R_ext", "C_ext", "R_rest", "R_rad")}
    for line, attribute in (names | {"R_ci": "R_conv_int", "R_ce": "R_conv_ext"}).items():
        assert found[line] == pytest.approx(getattr(reduced, attribute))


def test_a_section_that_is_too_large_leaves_no_name_undefined():
    net = dense(12, 2)
    handout = st.derive(net)
    assert "too large" in handout.to_latex() or "too long" in handout.to_latex()
    assert evaluated(handout, **dict.fromkeys(net.nodes, 0))["swing"] == pytest.approx(
        abs(st.system(net).frequency_response(86400)[0, 0])
    )
