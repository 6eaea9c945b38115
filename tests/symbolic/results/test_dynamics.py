"""Closed forms in time and frequency."""

from functools import partial

import numpy as np
import pytest
import sympy
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.linalg import expm

import symtherm as st
from tests.oracle import AWKWARD, Plan, plans, random_plan, seeds
from tests.support import at_defaults, refused

BLOCKS = {
    "one state": Plan({"a": 1e5}, [("a", "T_u", 30)]),
    "repeated root": Plan({"a": 1e5, "b": 1e5}, [("a", "T_u", 30), ("b", "T_u", 30)]),
    "zero eigenvalue": Plan({"a": 1e5, "b": 3e5}, [("a", "b", 30)]),
    "pair and single": AWKWARD["island"],
    "pair downstream": Plan({"a": 1e5, "b": 2e5, "c": 7e5}, [("b", "c", 50)], [(["T_u", "a", "b", "T_u"], 20)]),
}


def numbers(matrix, net, **more):
    return np.array([[at_defaults(entry, net, **more) for entry in row] for row in matrix.tolist()])


def check_modes(net):
    A, modes = st.system(net).A, st.eigen(net)
    values, vectors = np.array([at_defaults(each, net) for each in modes.values]), numbers(modes.vectors, net)
    assert_allclose(np.sort_complex(values), np.sort_complex(np.linalg.eigvals(A)), rtol=1e-7, atol=1e-18)
    assert_allclose(A @ vectors, vectors * values, rtol=1e-6, atol=1e-12)
    assert_allclose(numbers(modes.exp(), net, t=5000), expm(5000 * A), atol=1e-8)
    assert_allclose(modes.evaluate().time_constants, st.system(net).time_constants, rtol=1e-8)
    assert_allclose(modes.evaluate().exp(5000), expm(5000 * A), atol=1e-10)
    assert at_defaults(modes.trace, net) == pytest.approx(np.trace(A))


@given(seeds)
def test_two_masses_among_massless_nodes(seed):
    check_modes(random_plan(seed, size=3, masses=2).network())


def test_determinant_and_discriminant():
    net = st.examples.room()
    modes, (slow, fast) = st.eigen(net), np.linalg.eigvals([[-112 / 75e3, 100 / 75e3], [100 / 2.5e6, -150 / 2.5e6]])
    assert at_defaults(modes.determinant, net) == pytest.approx(slow * fast, rel=1e-9)
    assert at_defaults(modes.discriminant, net) == pytest.approx((slow - fast) ** 2, rel=1e-9)


@pytest.mark.parametrize("name", BLOCKS)
def test_blocks(name):
    check_modes(BLOCKS[name].network())


def test_equal_rooms_in_one_stream_are_defective():
    net = st.Network()
    net.boundary("T_u")
    for name in ("T_1", "T_2"):
        net.node(name, "C")
    net.flow(["T_u", "T_1", "T_2", "T_u"], "mc")
    C, mc, t = sympy.symbols("C mc t")
    modes, x = st.eigen(net), mc * t / C
    assert modes.defective
    assert modes.time_constants == [C / mc, C / mc]
    assert (modes.exp(t) - sympy.exp(-x) * sympy.Matrix([[1, 0], [x, 1]])).expand().is_zero_matrix
    assert (st.step_response(net, "T_u", "T_2").expr - (1 - (1 + x) * sympy.exp(-x))).expand() == 0


def test_a_step_response_survives_time_constants_that_meet():
    response = st.step_response(AWKWARD["defective"].network(), "T_u", "b")
    assert response.evaluate(t=1e5 / 30) == pytest.approx(1 - 2 / np.e)


def test_an_insulated_mass_warms_without_end():
    net = Plan({"a": 1e5}).network()
    assert st.eigen(net).time_constants == [sympy.oo]
    assert st.step_response(net, "Q", "a").expr == sympy.Symbol("t") / sympy.Symbol("C_a")


def test_three_coupled_masses_point_to_system():
    with refused(r"no useful closed form. Use system\(net\)"):
        st.eigen(st.examples.house())


@given(plans)
def test_transfer_function_of_nodes_and_links(plan):
    net, s = plan.network(), 2e-5 + 1e-4j
    T = dict(zip([*plan.nodes, "T_u", "T_g"], [*plan.response(s), *np.eye(3)[:2]], strict=True))
    a, b, L = plan.links[-1]
    for output, wanted in ((a, T[a]), (net.links[-1], L * (T[a] - T[b]))):
        for k, input in ((0, "T_u"), (2, "Q")):
            H = st.transfer_function(net, input, output)
            assert H.evaluate(s=s) == pytest.approx(wanted[k], abs=1e-10)
            assert at_defaults(H.expr, net, s=s) == pytest.approx(wanted[k], abs=1e-10)
            assert at_defaults(H.numerator / H.denominator, net, s=s) == pytest.approx(wanted[k], abs=1e-8)
    assert at_defaults(st.transfer_function(net, "Q", a).gain, net) == pytest.approx(
        plan.response(0)[list(plan.nodes).index(a), 2], abs=1e-12
    )


def test_gain_poles_and_zeros_by_hand():
    net = st.examples.linden()
    H, Y, M_m = sympy.symbols("H Y M_m")
    found = st.transfer_function(net, "W", "T_i")
    assert (found.gain, found.zeros) == (1 / H, [-Y / M_m])
    poles = np.roots([189e3 * 2941.2e3, 189e3 * 116.7 + 2941.2e3 * 161, 44.3 * 116.7])[::-1]
    assert_allclose([at_defaults(pole, net) for pole in found.poles], poles)
    assert_allclose(found.evaluate().poles, poles)
    assert_allclose(found.evaluate().zeros, [-116.7 / 2941.2e3])


@given(seeds)
def test_step_response_equals_a_run(seed):
    plan = random_plan(seed, size=3, masses=2)
    net, times = plan.network(), np.array([0, 300, 5000, 90000])
    wanted = plan.run(times, np.tile([0, 0, 1000.0], (4, 1)), 0)[0][:, 1] / 1000
    response = st.step_response(net, "Q", "T1")
    assert_allclose(response.evaluate(t=times), wanted, atol=1e-9)
    assert at_defaults(response.expr, net, t=5000) == pytest.approx(wanted[2], abs=1e-9)


def test_amplitude_and_phase_of_one_mass():
    net, x = st.examples.one_mass(), 2 * np.pi / 86400 * 36000
    sine = st.transfer_function(net, "T_u", "T_r").sine()
    wanted = [1 / np.hypot(1, x), -np.arctan(x)]
    assert [at_defaults(each, net, omega=x / 36000) for each in (sine.amplitude, sine.phase)] == pytest.approx(wanted)
    assert sine.evaluate(period="24 h") == pytest.approx([*wanted, np.arctan(x) / x * 36000])


def test_multiplying_out_is_lazy_and_bounded():
    net = st.examples.ladder(12)
    H = st.transfer_function(net, "T_u", "T_12")
    assert H.evaluate(s=0) == pytest.approx(1)
    assert at_defaults(H.expr, net, s=1e-4j) == pytest.approx(st.system(net).frequency_response(2e4 * np.pi)[-1, 0])
    with refused("too large"):
        H.expand()
    with refused(r"evaluate\(\).poles"):
        _ = H.poles
    known = st.transfer_function(net, "T_u", "T_12", values={name: net.values[name] for name in net.parameters[1:]})
    assert at_defaults(known.expand(), net, s=1e-4j) == pytest.approx(H.evaluate(s=1e-4j))


@pytest.mark.parametrize(
    "call",
    [
        st.matrices,
        st.stationary,
        st.state_space,
        st.eigen,
        st.system,
        partial(st.derive, sections="eigen"),
        st.periodic,
    ],
)
def test_no_closed_form_ignores_a_thermostat(call):
    net = st.examples.room()
    net.thermostat("T_r", "Q_h", heat=20)
    with refused("controller of 'T_r'"):
        call(net)
