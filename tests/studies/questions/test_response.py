"""The course from any start, and the time until a temperature, against a solver that shares no code with them."""

import math

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import symtherm as st
from tests.oracle import AWKWARD, random_plan, seeds
from tests.support import at_defaults, in_turn, refused
from tests.textbook import cooling_room, living_room_cools, network, tank

INPUTS = np.array([3.0, 11, 400])


def by_oracle(plan, start, times):
    """Return each node's course, by node."""
    steps = np.concatenate([[0], times])
    return dict(zip(plan.nodes, plan.run(steps, np.tile(INPUTS, (len(steps), 1)), start)[0][1:].T, strict=True))


def by_exponential(plan, start, times):
    """Return the same where every node has mass. An ODE solver takes half a minute over a stiff network."""
    (J, G), C = plan.matrices(), np.array(list(plan.nodes.values()))
    F = np.vstack([np.column_stack([J, G @ INPUTS]) / C[:, None], np.zeros(len(C) + 1)])
    states = expm(F * times[:, None, None]) @ np.append(np.full(len(C), start), 1)
    return dict(zip(plan.nodes, states.T, strict=False))


def check(plan, node, start, by_oracle=by_oracle):
    net, times = plan.network(), np.array([30, 900, 2e4, 3e5])
    course, expected = st.response(net, start, node), by_oracle(plan, start, times)[node]
    assert course.evaluate(times) == pytest.approx(expected, abs=1e-6, rel=1e-7)
    assert at_defaults(course.expr, net, t=900) == pytest.approx(expected[1], abs=1e-6)
    assert in_turn(course.equations, net.values | {"t": 900})[node] == pytest.approx(expected[1], abs=1e-6)
    first = course.evaluate(0)
    if abs(expected[2] - first) > 1e-3:
        target = (first + expected[2]) / 2
        answer = course.until(target)
        earlier = by_oracle(plan, start, answer.value * np.array([0.01, 0.3, 0.9, 1]))[node]
        assert earlier[-1] == pytest.approx(target, abs=1e-6)
        assert (np.sign(earlier[:-1] - target) == np.sign(first - target)).all()
        assert in_turn(answer.equations, net.values)["t"] == pytest.approx(answer.value, rel=1e-7)


@settings(max_examples=25)
@given(seeds)
def test_the_course_and_its_times(seed):
    plan, draw = random_plan(seed), np.random.default_rng(seed)
    check(plan, str(draw.choice(list(plan.nodes))), draw.uniform(-10, 40))


@pytest.mark.parametrize("name", [name for name in AWKWARD if name != "no mass"])
def test_islands_equal_rooms_and_stiff_networks(name):
    for node in AWKWARD[name].nodes:
        check(AWKWARD[name], node, 20, by_exponential)


def test_the_living_room_as_a_person_works_it():
    answer = living_room_cools().until(15)
    lines = {name: value.real for name, value in in_turn(answer.equations, {"T_u": 0}).items()}
    assert [round(lines[name], 2) for name in ("T_m_0", "a_1", "a_2")] == [18.69, 17.40, 2.60]
    assert (round(lines["τ_1"] / 3600, 1), round(lines["τ_2"] / 60, 1)) == (50.3, 14.9)
    assert round(lines["t'"] / 3600, 2) == round(answer.value / 3600, 2) == 7.47
    assert answer.expr is None


def test_the_slowest_term_is_left_out_where_it_is_far_off():
    assert "t'" not in [each.lhs.name for each in living_room_cools().until(17.3).equations]


def test_one_and_two_masses_have_formulas_and_three_have_numbers():
    assert {each.name for each in st.response(cooling_room(), 20).until(16).expr.free_symbols} == {"C", "L", "T_u"}
    course, changed = st.response(st.examples.room(), 20), st.examples.room()
    changed.set(C_w=1e6, L_1=40)
    run = st.simulate(changed, dt="1 h", duration="3 h", initial=20)
    assert at_defaults(course.expr, changed, t=3 * 3600) == pytest.approx(run["T_r"].iloc[-1])
    three = st.response(st.examples.house(), 20)
    assert three.expr.free_symbols == {three.t}


def test_stationary_is_the_rest_before_the_new_values():
    course = st.response(st.examples.one_mass(), "stationary", values={"T_u": -10})
    assert course.evaluate(["0 h", "10 h"]) == pytest.approx([20, 10 + 10 / math.e])


def test_a_heat_flow_has_a_course_too():
    course = st.response(cooling_room(), 20, "T_r->T_u")
    assert course.until("0.3 kW").value == pytest.approx(5.4e6 / 30.1 * math.log(30.1 * 25 / 300))


def test_a_controller_that_swings():
    room = st.examples.one_mass()
    room.controller("T_r", "Q_h", "T_set", gain=200, reset_time=1800)
    room.set(T_set=20)
    course = st.response(room, "stationary", values={"T_set": 22})

    def rates(_, state):
        T, integral = state
        return [(200 * (22 - T + integral) - 100 * T) / 3.6e6, (22 - T) / 1800]

    exact = solve_ivp(rates, (0, 1e5), [20, 10], events=lambda _, state: state[0] - 22.3, rtol=1e-11, atol=1e-11)
    assert course.until(22.3).value == pytest.approx(exact.t_events[0][0], rel=1e-7)
    assert at_defaults(course.expr, room, t=1e5) == pytest.approx(exact.y[0, -1])
    with refused("It starts at 20 °C, turns at 2[23].* and settles at 22 °C"):
        course.until(25)


def test_two_bodies_that_warm_each_other():
    net = network("", "T_1:C_1 T_2:C_2", ["T_1 T_2 L"], C_1=1e5, C_2=3e5, L=5)
    answer = st.response(net, {"T_1": 80, "T_2": 20}, "T_1").until(50)
    assert answer.value == pytest.approx(15000 * math.log(3))
    assert at_defaults(answer.expr, net, L=10) == pytest.approx(7500 * math.log(3))
    assert in_turn(answer.equations, net.values)["T_∞"] == pytest.approx(35)


def test_one_term_among_many_masses_is_a_logarithm():
    net = network("", "T_1:1e5 T_2:1e5 T_3:1e5 T_u!", ["T_1 T_u 10", "T_2 T_u 10", "T_3 T_u 10", "T_1 T_2 4"], T_u=0)
    answer = st.response(net, 20).until(10)
    assert answer.equations[-1].rhs.has(sympy.log)
    assert float(answer.expr) == pytest.approx(1e4 * math.log(2))


def test_values_of_zero():
    assert st.response(tank(U=0, A=2), 10).until(55).value == pytest.approx(200 * 4190 * 45 / 2000)
    light = st.response(st.examples.room(), 20, "T_w", values={"C_r": 0, "Q_h": 0})
    assert light.until(10).value == pytest.approx(2.5e6 / (50 + 1200 / 112) * math.log(2))


def test_a_formula_needs_no_numbers():
    answer = st.response(network("", "T_r:C T_u!", ["T_r T_u L"]), 20).until(16)
    assert str(answer.expr) == "C*log((20 - T_u)/(16 - T_u))/L"


def test_the_start_itself_takes_no_time():
    assert st.response(cooling_room(), 20).until(20).value == 0


def held():
    room = st.examples.one_mass()
    room.thermostat("T_r", "Q_h", heat=20)
    return room


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (
            lambda: st.response(cooling_room(), 20).until(-5),
            "never reaches -5 °C. It starts at 20 °C and settles at -5",
        ),
        (lambda: st.response(cooling_room(), 20).until(21), "never reaches 21 °C"),
        (lambda: st.response(tank(links=()), 10).until(5), "rises without end"),
        (lambda: st.response(cooling_room(), 20).until("3 kW"), "is to reach"),
        (lambda: st.response(cooling_room(), 20).evaluate(-1), "begins at t = 0"),
        (lambda: st.response(cooling_room(), "periodic"), "no periodic state"),
        (lambda: st.response(cooling_room(), {"T_u": 3}), "not a node"),
        (lambda: st.response(AWKWARD["no mass"].network(), 20), "No node has a capacity"),
        (lambda: st.response(held(), 20), "Use simulate"),
    ],
)
def test_a_slip_is_named(ask, message):
    with refused(message):
        ask()
