"""Strelow's tiny house. The values are the paper's, with its misprints corrected as docs/methods.md lists."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sympy import Rational, eye

import symtherm as st

DAY = st.examples.strelow_day()
STATED = {"C_r": 75e3, "mc": 12.3}
HOURS = np.arange(8) * 10800


@pytest.mark.parametrize(
    ("given", "unknown", "matrix", "result"),
    [
        ("T_1", ["T_h", "T_2", "Q_e"], [[5, -4, -25], [0.5, 0.5, 0], [0.16, -0.16, -1]], [50, 15, 1200]),
        ("T_h", ["T_1", "T_2", "Q_e"], [[0.2, 0.8, 5], [0.1, 0.9, 2.5], [0.032, -0.032, -0.2]], [20, 15, 1200]),
    ],
)
def test_partial_inversion(given, unknown, matrix, result):
    net = st.examples.strelow_stationary()
    solution = st.stationary(net, [given, "T_u", "Q_q"])
    in_kW = np.array(solution.matrix.subs(net.values), dtype=float) * [1, 1, 1000] / [[1], [1], [1000]]
    assert list(solution) == unknown
    assert_allclose(in_kW, matrix, atol=1e-12)
    assert_allclose(list(solution.evaluate().values()), result)
    numbers = st.system(net).stationary({name: net.values[name] for name in solution.given})
    assert_allclose([numbers[name] for name in unknown], result)


def test_matrices_of_the_stationary_house():
    net = st.examples.strelow_stationary()
    m = st.matrices(net)
    assert m.M_kd == m.K * m.L * m.K.T
    assert m.M_kv == m.Cdot * (eye(4) - m.S)
    assert m.K[:, 0].T.tolist() == [[-1, 1, 0, 0]]
    assert_allclose(
        m.evaluate().M_kd, [[40, -40, 0, 0], [-40, 240, -100, -100], [0, -100, 210, -110], [0, -100, -110, 210]]
    )
    assert_allclose(m.evaluate().M_kv[1:3], [[0, 10, 0, -10], [0, -10, 10, 0]])
    exact = st.stationary(net, ["T_1", "T_u", "Q_q"], values={name: net.values[name] for name in net.parameters})
    assert exact.matrix[1, 0] == Rational(1, 2)


@pytest.mark.parametrize(
    ("values", "first_row", "resting", "V", "entry", "T_r"),
    [
        (
            {},
            [-9.1, 5, 0, 0, 2, 2.1],
            [20.0395, 17.5319, 13.5198, 9.5076],
            [12.2822, 3.5256, 0.6884, 2.2284],
            [19.3999, 17.8379, 13.8692, 9.8070],
            [19.40, 18.62, 18.87, 19.74, 20.58, 21.18, 21.30, 20.62],
        ),
        (
            STATED,
            [-8.7504, 4.8, 0, 0, 1.92, 2.0304],
            [20.0010, 17.5008, 13.5005, 9.5002],
            [12.2668, 3.5178, 0.6870, 2.2283],
            [19.3635, 17.8074, 13.8500, 9.7996],
            [19.36, 18.58, 18.83, 19.70, 20.54, 21.14, 21.27, 20.59],
        ),
    ],
)
@pytest.mark.parametrize("method", ["series", "eigen"])
def test_cyclic_house(values, first_row, resting, V, entry, T_r, method):
    net = st.examples.strelow_cyclic()
    house = st.sine_generator(net, DAY, harmonics=2, values=values)
    assert_allclose(np.append(house.M_T[0], house.M_E[0]) * 3600, first_row, atol=1e-12)
    assert_allclose(house.Z_s[:4], resting, atol=5e-5)
    assert_allclose(house.V("3 h", method)[:4], V, atol=5e-5)
    assert_allclose(house.entry(method)[:4], entry, atol=5e-5)
    cycle = st.periodic(net, DAY, harmonics=2, values=values)
    assert_allclose(list(cycle.entry.values()), house.entry(method)[:4], atol=1e-9)
    assert_allclose(cycle.at(HOURS)["T_r"], T_r, atol=5e-3)
    Z = house.entry(method)
    for row in cycle.at(HOURS).to_numpy():
        assert_allclose(Z[:4], row, atol=1e-9)
        Z = house.P("3 h", method) @ Z + house.V("3 h", method)


def test_printed_transition_matrices():
    house = st.sine_generator(st.examples.strelow_cyclic(), DAY, harmonics=2)
    P_3 = [
        [0.0058, 0.3610, 0.0894, 0.0108, -1.4120, -0.2607, -0.1511, 0.0567],
        [0.0104, 0.6476, 0.1662, 0.0208, -0.3631, -0.1909, -0.0416, -0.0106],
        [0.0026, 0.1662, 0.6250, 0.1489, -0.0917, -0.0773, 0.0059, -0.0032],
        [0.0003, 0.0208, 0.1489, 0.5149, -0.4705, -0.3297, 0.0764, -0.0284],
    ]
    P_24 = [
        [0.0010, 0.0615, 0.0643, 0.0304, -0.6408, -1.1654, -0.0486, -0.1431],
        [0.0018, 0.1113, 0.1164, 0.0550, 0.1910, -0.3589, 0.0249, -0.0274],
        [0.0019, 0.1164, 0.1332, 0.0679, 0.2559, 0.0633, -0.0077, 0.0029],
        [0.0009, 0.0550, 0.0679, 0.0375, 0.2575, -0.6124, -0.0093, 0.0701],
    ]
    assert_allclose(house.P("3 h")[:4], P_3, atol=1e-4)
    assert_allclose(house.P("24 h")[:4], P_24, atol=1e-4)
    assert_allclose(house.X[:4] * 3600, [94.7, 0, 0, 1.008], atol=1e-9)


def test_printed_table_of_the_wall():
    day = st.periodic(st.examples.strelow_cyclic(), DAY, harmonics=2).at(HOURS)
    assert_allclose(day["T_1"], [17.84, 17.38, 17.05, 17.04, 17.28, 17.63, 17.96, 18.08], atol=0.01)
    assert_allclose(day["T_2"], [13.87, 13.75, 13.48, 13.23, 13.16, 13.30, 13.57, 13.80], atol=0.01)
    assert_allclose(day["T_3"], [9.81, 9.33, 8.85, 8.75, 9.19, 9.83, 10.18, 10.12], atol=0.01)


@pytest.mark.parametrize(
    ("name", "printed"),
    [("T_h", [40, -2.5714, -2.6324, -0.5833, -0.7217]), ("T_u", [7, -0.9330, -1.6160, 0.2500, 0.1443])],
)
def test_fourier_coefficients(name, printed):
    series = st.Fourier.from_samples(DAY[name], 2)
    assert_allclose([series.mean, series.cos[0], series.sin[0], series.cos[1], series.sin[1]], printed, atol=5e-5)


def test_the_sample_at_24_h_is_not_a_thirteenth():
    closed = {name: pd.Series([*day, day[0]], index=np.arange(13) * 7200.0) for name, day in DAY.items()}
    assert st.periodic(st.examples.strelow_cyclic(), closed, harmonics=2).entry["T_r"] == pytest.approx(
        19.3999, abs=5e-5
    )


@pytest.mark.parametrize("hold", ["step", "linear"])
def test_reverse_matrix_recovers_the_house_from_its_own_run(hold):
    net = st.examples.strelow_cyclic()
    inputs = {name: np.tile(day, 12) for name, day in DAY.items()}
    data = st.simulate(net, inputs, dt="10 min", initial=5, hold=hold, outputs=[*net.nodes, *net.inputs])
    unknown = ["L_2", "L_3", "L_4", "L_5", "L_6", "C_r", "C_1", "C_2", "C_3"]
    found = st.reverse_matrix(net, data, {name: 2 * net.values[name] for name in unknown}, hold=hold)
    assert_allclose(np.append(found.M_T[0], found.M_E[0]) * 3600, [-9.1, 5, 0, 0, 2, 2.1], atol=1e-6)
    assert found.values == pytest.approx({name: net.values[name] for name in unknown}, rel=1e-5)
