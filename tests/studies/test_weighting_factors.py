"""Weighting factors against runs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused


@pytest.mark.parametrize("mean", [True, False])
def test_weighting_factors_superpose_to_the_run(mean):
    net, draw = st.examples.rouvel(), np.random.default_rng(1)
    inputs = {"T_u": draw.uniform(0, 30, 300), "Q_conv": draw.uniform(0, 500, 300), "Q_rad": draw.uniform(0, 500, 300)}
    total = sum(st.weighting_factors(net, name, "T_r", mean=mean).run(u) for name, u in inputs.items())
    assert_allclose(total, st.simulate(net, inputs, dt="1 h", mean=mean)["T_r"], atol=1e-7)


def test_factors_of_the_load_equal_an_ideal_thermostat():
    net, wanted = st.examples.room(), np.repeat([20, 23, 21.0], 5)
    load = st.weighting_factors(net, "T_r", "load", held="T_r").run(wanted)
    net.thermostat("T_r", "P", "T_set", "T_set")
    assert_allclose(load, st.simulate(net, {"T_set": wanted, "Q_h": 0}, dt="1 h", mean=True)["P"], atol=1e-6)


def test_regression_finds_the_response_and_rounding_spoils_it():
    net, u = st.examples.rouvel(), np.random.default_rng(2).uniform(0, 1000, 400)
    y = st.simulate(net, {"Q_conv": u, "Q_rad": 0, "T_u": 0}, dt="1 h", mean=True)["T_r"]
    factors = st.WeightingFactors.fit(u, y)
    assert factors.gain == pytest.approx(0.061415, abs=1e-6)
    assert abs(factors.rounded(3).gain / 0.061415 - 1) > 0.1


def test_too_many_modes_for_factors():
    with refused("order=4"):
        st.weighting_factors(st.examples.ladder(40), "T_u", "T_40", "1 min")
