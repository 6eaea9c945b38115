"""Ghiaus's room and wall, against its state space derived by hand."""

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import reference


def test_state_space_by_hand():
    R_v, R_co, R_w1, R_w2, R_ci, C_a, C_w = sympy.symbols("R_v R_co R_w1 R_w2 R_ci C_a C_w")
    inner, outer = R_w2 + R_ci, R_co + R_w1
    A = [[-(1 / R_v + 1 / inner) / C_a, 1 / inner / C_a], [1 / inner / C_w, -(1 / inner + 1 / outer) / C_w]]
    B = [[1 / R_v / C_a, 0, R_w2 / inner / C_a, 1 / C_a], [1 / outer / C_w, R_co / outer / C_w, R_ci / inner / C_w, 0]]
    C = [[0, R_co / outer], [R_w2 / inner, R_ci / inner], [1, 0], [0, 1]]
    D = [[R_w1 / outer, R_co * R_w1 / outer, 0, 0], [0, 0, R_ci * R_w2 / inner, 0], [0] * 4, [0] * 4]
    model = st.state_space(st.examples.ghiaus())
    assert (model.states, model.inputs) == (["θ_a", "θ_w"], ["T_o", "Q_o", "Q_i", "Q_a"])
    for found, wanted in zip((model.A, model.B, model.C, model.D), (A, B, C, D), strict=True):
        assert (found - sympy.Matrix(wanted)).applyfunc(sympy.cancel).is_zero_matrix


def test_circuit_notation_is_the_same_balance():
    m = st.matrices(st.examples.ghiaus())
    g, v = m.ghiaus, m.linden
    heat = g.A.T * g.G * (g.b - g.A * g.theta) + g.f
    assert (heat - (v.Q - v.S * v.T)).expand().is_zero_matrix
    assert (heat - (m.Q - m.M_kd * m.T)[1:, :]).expand().is_zero_matrix


@pytest.mark.parametrize(("name", "nodes"), [("TC_tc2ss_num", "θ0 θ1 θ2 θ3"), ("TC_tc2ss_num_sym", "θso θsi θa θw")])
def test_circuit_tables_give_the_same_state_space(name, nodes):
    net = st.load(reference(f"circuits/{name}.csv"))
    found, wanted = st.state_space(net).evaluate(), st.system(st.examples.ghiaus())
    assert (net.nodes, net.inputs) == (nodes.split(), ["Tov", "Tow", "Qo", "Qi", "Qg"])
    # The tables have one outdoor temperature for the air and another for the wall.
    joined = np.eye(4)[[0, 0, 1, 2, 3]]
    for a, b in zip(
        (found.A, found.B @ joined, found.C, found.D @ joined), (wanted.A, wanted.B, wanted.C, wanted.D), strict=True
    ):
        assert_allclose(a, b, rtol=1e-12, atol=1e-20)
