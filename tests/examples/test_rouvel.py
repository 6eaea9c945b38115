"""Rouvel and Zimmermann's room S."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symtherm as st

ROOM = (0.550e-3, 14.786e6, 4.375e-3, 1.563e6, 42.6e-3, 6.12e-3, 35.27e-3, 18.33e-3)

#: Input, output, the held node, the printed factors a and b, and their gain.
PRINTED = [
    ("Q_rad", "load", "T_r", (-0.10403, -0.03316, 0.06453, -0.000221265), (0, 0.920699), -0.919),
    ("Q_conv", "T_r", None, (0.005820, 0.00022, -0.005565, -0.00000442763), (0, 0.992344), 0.06146),
    ("Q_rad", "T_r", None, (0.00059087, 0.000226848, -0.000359399, -0.0000175902), (0, 0.992183), 0.05638),
]


@pytest.mark.parametrize(
    ("name", "paper", "exact", "last_digit"),
    [
        ("K_conv", 0.061415, 0.061415, 1e-6),
        ("K_rad", 0.057594, 0.056479, 1e-6),
        ("T_A", 957_129, 938_638, 1),
        ("T_B", 88_721, 88_342, 1),
        ("K_load", 0.91697, 0.91963, 1e-5),
        ("first_load", 0.08586, 0.08583, 1e-5),
        ("first_admittance", 175.15, 175.18, 0.01),
    ],
)
def test_constants(name, paper, exact, last_digit):
    table = st.room_constants(st.TwoCapacityRoom(*ROOM, A_int=75.5, A_ext=10.5))
    assert table.loc[name, ["paper", "exact"]].tolist() == pytest.approx([paper, exact], abs=last_digit / 2)


def test_both_time_constants():
    net = st.examples.rouvel()
    assert_allclose(st.eigen(net).evaluate().time_constants, [938_638, 18_490], atol=0.5)
    assert_allclose(st.system(net).holding("T_r").time_constants, [88_342, 18_260], atol=0.5)


@pytest.mark.parametrize(("input", "output", "held", "a", "b", "gain"), PRINTED)
def test_printed_weighting_factors_answer_like_the_network(input, output, held, a, b, gain):
    printed, exact = st.WeightingFactors(a, b), st.weighting_factors(st.examples.rouvel(), input, output, held=held)
    assert printed.gain == pytest.approx(gain, rel=2e-4)
    step = np.ones(2000)
    assert_allclose(printed.run(step, initial=0), exact.run(step, initial=0), atol=0.01 * abs(gain))
