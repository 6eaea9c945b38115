"""Each answer of solve, put back into a solver that shares no code with it."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from scipy.optimize import brentq

import symtherm as st
from tests.oracle import dense, random_plan, seeds
from tests.support import at_defaults, in_turn, refused
from tests.textbook import brick_wall, network, office, pipe, timber_wall

INPUTS = {"T_u": 3, "T_g": 11, "Q": 400}


def at_rest(plan, name, value):
    """Return each temperature and each link's heat flow by the oracle, with one value changed."""
    links = [(a, b, value if name == f"L_{k}" else L) for k, (a, b, L) in enumerate(plan.links)]
    flows = [(path, value if name == f"mc_{k}" else rate) for k, (path, rate) in enumerate(plan.flows)]
    u = [value if name == key else usual for key, usual in INPUTS.items()]
    J, G = replace(plan, links=links, flows=flows).matrices()
    T = dict(zip([*plan.nodes, "T_u", "T_g"], [*np.linalg.solve(J, -G @ u), *u[:2]], strict=True))
    return {node: T[node] for node in plan.nodes} | {
        f"q_{k}": L * (T[a] - T[b]) for k, (a, b, L) in enumerate(links, 1)
    }


@settings(max_examples=60)
@given(seeds)
def test_an_answer_meets_its_condition(seed):
    plan, draw = random_plan(seed), np.random.default_rng(seed)
    net = plan.network()
    unknown = str(draw.choice([name for name in net.values if name[0] != "C"]))
    true = net.values[unknown] * draw.uniform(0.3, 3)
    state = at_rest(plan, unknown, true)
    output = str(draw.choice(list(state)))
    if at_rest(plan, unknown, 2 * true)[output] == pytest.approx(state[output], rel=1e-11, abs=1e-9):
        with refused("does not depend"):
            st.solve(net, unknown, {output: state[output]})
        return
    try:
        answer = st.solve(net, unknown, {output: state[output]})
    except st.ModelError as error:
        # Air passes several nodes, so only its rate can have more than one answer.
        assert unknown.startswith("mc")
        named = re.findall(r"([\d.e+-]+) W/K", str(error).split(": ")[1])
        assert len(named) > 1
        assert any(float(each) == pytest.approx(true, rel=1e-3) for each in named)
        return
    assert at_rest(plan, unknown, answer.value)[output] == pytest.approx(state[output], rel=1e-7, abs=1e-7)
    assert answer.expr is not None or unknown.startswith("mc")
    if answer.expr is not None:
        others = {name: value for name, value in net.values.items() if name != unknown}
        assert at_defaults(answer.expr, net) == pytest.approx(answer.value, rel=1e-6)
        assert in_turn(answer.equations, others)[unknown] == pytest.approx(answer.value, rel=1e-6)


def pipe_loss(r_2, r_1=0.002, k=0.2):
    return 45 * 2 * math.pi * 10 / (math.log(r_2 / r_1) / k + 1 / (8 * r_2))


THIN = {"r_1": "2 mm", "k": 0.2}


def test_a_radius_has_no_formula_and_says_so():
    answer = st.solve(pipe(), "r_2", {"T_w->T_a": "60 W"})
    assert answer.expr is None
    assert pipe_loss(answer.value, 0.015, 0.04) == pytest.approx(60, rel=1e-10)
    assert "search" in repr(answer)
    assert "exactly" in repr(st.solve(pipe(), "k", {"T_w->T_a": 60}))


@pytest.mark.parametrize("loss", [120, 160.35])
def test_both_radii_about_the_critical_one_are_named(loss):
    radii = [brentq(lambda r: pipe_loss(r) - loss, *ends) for ends in ((0.002, 0.025), (0.025, 10))]
    with refused(f"Two values of 'r_2' .*: {radii[0]:.4g} m and {radii[1]:.4g} m. Choose one with between="):
        st.solve(pipe(), "r_2", {"T_w->T_a": loss}, values=THIN)
    for radius, between in zip(radii, [(0, "25 mm"), ("25 mm", 1)], strict=True):
        answer = st.solve(pipe(), "r_2", {"T_w->T_a": loss}, values=THIN, between=between)
        assert answer.value == pytest.approx(radius, rel=1e-8)


def test_what_can_be_reached_is_said():
    with refused(f"at most {pipe_loss(0.025):.4g} W, at r_2 = 0.025 m"):
        st.solve(pipe(), "r_2", {"T_w->T_a": 200}, values=THIN)
    with refused(f"stays below {1 / (0.17 + 0.365 / 0.8):.4g} W/.*as 'd' goes to 0"):
        st.solve(brick_wall(), "d", {"U": 2})
    with refused("stays above 15 °C, which it nears as 'h' grows without end"):
        st.solve(pipe(), "h", {"T_s": 15})
    with refused(r"from 0.02 m to 0.1 m. 'U' is at least 0.2871 W/\(m² K\), at d = 0.1 m"):
        st.solve(brick_wall(), "d", {"U": 0.2}, between=("2 cm", "10 cm"))


def test_a_thickness_in_two_paths_is_the_positive_root_of_a_quadratic():
    answer = st.solve(timber_wall(), "d", {"conductance T_i->T_e": 2.5})
    films = 1 / 7.7 + 1 / 25
    assert 1.5 / (films + answer.value / 0.13) + 8.5 / (films + answer.value / 0.04) == pytest.approx(2.5)
    assert at_defaults(answer.expr, timber_wall()) == pytest.approx(answer.value)


def test_the_formula_holds_for_other_values():
    answer = st.solve(office(), "U_w", {"T_r": 20}, values={"Q_h": 500})
    assert at_defaults(answer.expr, office(), A_w=40, T_e=-5) == pytest.approx((700 / 25 - 6.6 - 10) / 40)


def test_a_formula_needs_no_numbers():
    net = network("", "T_r T_u!", ["T_r T_u U*A"], (), ["T_r Q"])
    answer = st.solve(net, "U", {"T_r": 20})
    assert sympy.simplify(answer.expr - sympy.sympify("Q/(A*(20 - T_u))", {"Q": sympy.Symbol("Q")})) == 0
    with refused("a formula alone, since there is no value for"):
        float(answer)


def test_a_target_may_be_a_formula_and_have_any_unit():
    by_formula = st.solve(pipe(), "h", {"T_s": "T_a + 3"}).value
    assert st.solve(pipe(), "h", {"T_s": "291.15 K"}).value == pytest.approx(by_formula)
    assert st.solve(pipe(), "h", {"T_s - T_a": "3 K"}).value == pytest.approx(by_formula)
    assert by_formula == pytest.approx(0.04 * 42 / (3 * 0.04 * math.log(40 / 15)))


def test_a_wall_of_plain_numbers_has_names_for_them():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.gap(0.18), st.Layer(0.1, 0.04)], area=12)
    rest = 0.13 + 0.24 / 0.89 + 0.18 + 0.04
    assert st.solve(wall, "d_3", {"U": 0.2}).value == pytest.approx(0.04 * (5 - rest))
    assert st.solve(wall, "λ_3", {"T_i->T_e": 60}).value == pytest.approx(0.1 / (12 * 25 / 60 - rest))
    assert st.solve(wall, "T_e", {"T_si": 19}).value == pytest.approx(20 - (rest + 2.5) / 0.13)
    assert in_turn(st.solve(wall, "R_2", {"U": 0.3}).equations, {})["R_2"] == pytest.approx(1 / 0.3 - rest - 2.32)


def test_a_walls_own_symbols_take_values():
    wall = st.Wall([st.Layer("d", "k", "rho")], area="A", inside="R_i")
    answer = st.solve(wall, "d", {"U": 0.25}, values={"k": "0.04 W/(m K)", "R_i": 0.1, "rho": 30, "A": 5})
    assert answer.value == pytest.approx(0.04 * (4 - 0.14))
    assert {each.name for each in answer.expr.free_symbols} == {"k", "R_i"}


def test_a_function_of_a_wall():
    def wall(d):
        return st.Wall([st.Layer(d, 1.8, 2400, 1000)])

    answer = st.solve(wall("d"), "d", {lambda each: each.dynamic().decrement: 0.2})
    assert wall(answer.value).dynamic().decrement == pytest.approx(0.2)
    factor = st.solve(wall(0.2), "d_1", {lambda each: each.temperature_factor: 0.7})
    assert factor.value == pytest.approx(1.8 * (0.25 / 0.3 - 0.29))


def test_a_heater_for_the_lowest_temperature_of_a_run():
    lowest = st.measures.lowest("T_r", {"T_u": [0, -10, -10, 0]}, dt="6 h")
    answer = st.solve(st.examples.one_mass(), "Q_h", {lowest: 18})
    # It starts at rest, and then falls by 10 K (1 - exp(-t/τ)) for 12 h.
    assert answer.value == pytest.approx(100 * (18 + 10 * (1 - math.exp(-1.2))))
    assert answer.expr is None


def test_the_least_heater_that_holds_a_set_point():
    room = st.examples.one_mass()
    room.thermostat("T_r", "Q_h", heat=20, max_heating="Q_max")
    room.set(Q_max=500)
    answer = st.solve(room, "Q_max", {"T_r": 20})
    assert answer.value == pytest.approx(2000, rel=1e-6)
    assert "least" in repr(answer)
    assert st.solve(room, "Q_max", {"T_r": 17}).value == pytest.approx(1700)


@pytest.mark.parametrize(
    ("unknown", "where", "ends", "between", "value"),
    [
        ("T_u", {"T_r": 20}, "-16 °C to 14 °C", (-30, 0), -16),
        ("T_u", {"Q_h": 0}, "14 °C to 20 °C", (0, 17), 14),
        ("Q_g", {"Q_h": 0}, "2000 W to 2600 W", (2300, 9000), 2600),
    ],
)
def test_a_stretch_of_values_is_named_by_its_ends(unknown, where, ends, between, value):
    room = st.examples.one_mass()
    room.source("T_r", "Q_g")
    room.thermostat("T_r", "Q_h", heat=20, cool=26, max_heating=3000)
    room.set(Q_g=600)
    with refused(f"Every value of '{unknown}' from {ends} gives"):
        st.solve(room, unknown, where)
    assert st.solve(room, unknown, where, between=between).value == pytest.approx(value, rel=1e-6)


def test_a_limit_is_no_answer():
    room = st.examples.one_mass()
    with refused("stays above 0 °C, which it nears as 'L' grows without end"):
        st.solve(room, "L", {"T_r": 0})
    room.controller("T_r", "Q_h", 21, "K_p")
    with refused("stays below 21 °C, which it nears as 'K_p' grows without end"):
        st.solve(room, "K_p", {"T_r": 21})


def test_a_window_has_its_U():
    answer = st.solve(st.Window(2, 2.8), "U", {"T_si": 17})
    assert answer.value == pytest.approx(3 / 25 / 0.13)
    assert "U-value of the window" in repr(answer)


def test_a_symbol_as_the_target_gives_the_general_formula():
    for name in ("U_max", "U"):
        formula = st.solve(brick_wall(), "d", {"U": name}).expr
        assert float(formula.subs(sympy.Symbol(name), 0.25)) == pytest.approx(0.035 * (4 - 0.62625))


def test_a_load_has_a_formula_even_where_the_walls_are_long_ones():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer("d", 0.04, 30)], area=10)
    net = st.Room([wall], [st.Wall([st.Layer.of("concrete", 0.16)], area=60)]).network()
    net.set(d=0.12, T_u=-10)
    answer = st.solve(net, "Q_conv", {"T_r": 20})
    assert st.operating_point(net, {"Q_conv": answer.value})["T_r"] == pytest.approx(20)
    assert at_defaults(answer.expr, net) == pytest.approx(answer.value)
    assert "sinh" not in repr(answer)


def test_answers_are_swept():
    study = st.sweep(st.examples.one_mass(), {"L": [100, 200]}, lambda net: st.solve(net, "Q_h", {"T_r": 20}))
    assert study["value"].tolist() == pytest.approx([2000, 4000])


def test_a_measure_that_jumps_over_its_target():
    hours = st.measures.hours_above("T_r", 10, dt="1 h", duration="1 d", initial=0)
    assert hours(with_heater(st.solve(st.examples.one_mass(), "Q_h", {hours: 12}).value)) == 12
    with refused("it jumps from 12 h to 13 h at Q_h = "):
        st.solve(st.examples.one_mass(), "Q_h", {hours: 12.5})


def with_heater(power):
    room = st.examples.one_mass()
    room.set(Q_h=power)
    return room


def test_a_formula_and_an_answer_as_measures():
    room = st.examples.one_mass()
    assert st.solve(room, "C", {st.eigen(room).time_constants[0]: "20 h"}).expr == 72000 * room.symbol("L")
    answer = st.solve(room, "C", {lambda net: st.response(net, 20, values={"Q_h": 0}).until(16): 36000})
    assert answer.value == pytest.approx(100 * 36000 / math.log(20 / 16))


def test_a_nonlinear_network():
    net = network("", "T_s T_a!", ["T_s T_a h*A"], (), ["T_s P"], h=5, A=2, T_a=20, P=100)
    net.link("T_s", "T_a", "eps*5.67e-8*A*((T_s+273)**2+(T_a+273)**2)*(T_s+T_a+546)")
    net.set(eps=0.9)
    answer = st.solve(net, "P", {"T_s": 60})
    assert answer.value == pytest.approx(400 + 0.9 * 5.67e-8 * 2 * (333**4 - 293**4))
    assert answer.expr is not None
    flow = st.solve(net, "P", {"q_1": 400})
    assert (flow.value, flow.expr) == (pytest.approx(answer.value), None)


def test_a_network_with_no_formula_of_use_is_searched():
    net = dense(14, 0)
    answer = st.solve(net, "L_13", {"T0": 4.1})
    assert answer.expr is None
    assert st.operating_point(net, {"L_13": answer.value})["T0"] == pytest.approx(4.1, rel=1e-9)


def test_the_subject_stays_as_it_was():
    net = pipe()
    st.solve(net, "k", {"T_s": 18}, values={"h": 10})
    assert net == pipe()


def test_only_the_direct_link_is_questioned():
    net = pipe()
    net.link("T_w", "T_a", "L_v")
    with pytest.warns(UserWarning, match="For all paths, write 'total T_w->T_a'"):
        assert st.solve(net, "L_v", {"T_w->T_a": 90}).value == pytest.approx(2)


def scheduled():
    net = office()
    net.schedule("Q_g", {"08:00": 300, "18:00": 0})
    return net


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: st.solve(pipe(), "kk", {"T_s": 18}), "Did you mean 'k'"),
        (lambda: st.solve(pipe(), "T_s", {"q_1": 60}), "'T_s' is a result"),
        (lambda: st.solve(pipe(), "pi", {"q_1": 60}), "is the number π"),
        (lambda: st.solve(pipe(), ["k", "h"], {"q_1": 60}), "one parameter at a time"),
        (lambda: st.solve(pipe(), "k", {"T_s": 18, "q_1": 60}), "one condition"),
        (lambda: st.solve(pipe(), "k", "T_s = 18"), "one condition"),
        (lambda: st.solve(pipe(), "k", {"T_s": "60 W"}), "target of 'T_s'"),
        (lambda: st.solve(pipe(), "T_w", {"T_s": -300}), "below absolute zero"),
        (lambda: st.solve(brick_wall(), "d", {"R": 5}), "Choose from 'U', 'temperature_factor', 'T_si'"),
        (lambda: st.stationary(brick_wall()), r"Give its network\(\)"),
        (lambda: st.solve(pipe(), "k", {"T_w": 50}), "is an input"),
        (lambda: st.solve(pipe(), "T_a", {"T_s": "T_a + 3"}), "'T_s - T_a': 0"),
        (lambda: st.solve(pipe(), "k", {"U": 0.2}), "is a target for a Wall"),
        (lambda: st.solve(pipe(), "l", {"T_s": 18}), "does not depend on 'l' here: it stays 20.09 °C"),
        (lambda: st.solve(pipe(), "k", {"T_s": 18}, between=0.1), "the lowest and the highest"),
        (lambda: st.solve(pipe(), "k", {"T_s": 18}, values={"r_2": "1 cm"}), "cannot be negative"),
        (lambda: st.solve(scheduled(), "Q_h", {"T_r": 20}), "'Q_g' follows a schedule"),
        (lambda: st.solve(scheduled(), "Q_g", {"T_r": 20}), "no single value to seek"),
        (lambda: st.solve(brick_wall(), "d", {"U": 0.2}, values={"x": 1}), "not among the symbols of this wall"),
        (lambda: st.solve(st.Room([brick_wall()]), "d", {"U": 0.2}), "not a Room"),
    ],
)
def test_a_slip_is_named(ask, message):
    with refused(message):
        ask()
