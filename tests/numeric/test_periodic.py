"""Cycles without a warm-up."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import AWKWARD, plans
from tests.support import refused

SAMPLES = [3, 9, -2, 4, 12, 0]


@given(plans)
def test_a_sine_is_scaled_and_shifted(plan):
    H = plan.response(2j * np.pi / 86400)[:, 2]
    cycle = st.periodic(plan.network(), {"Q": st.Fourier.cosine(400, 300, "5 h")})
    assert_allclose(list(cycle.amplitude.values()), 300 * abs(H), atol=1e-9)
    assert cycle.peak["T0"] == pytest.approx((18000 - np.angle(H[0]) / 2 / np.pi * 86400) % 86400, abs=1e-3)


@pytest.mark.parametrize("kind", ["defective", "stiff with air", "no mass"])
def test_the_generator_agrees_on_awkward_networks(kind):
    net = AWKWARD[kind].network()
    house, entry = st.sine_generator(net, {"T_u": SAMPLES}), st.periodic(net, {"T_u": SAMPLES}).entry
    assert_allclose(house.entry()[: len(house.states)], [entry[name] for name in house.states], atol=1e-7)


@pytest.mark.parametrize("count", [5, 6])
def test_the_series_passes_through_every_sample(count):
    cycle = st.periodic(st.examples.room(), {"T_u": SAMPLES[:count]}, outputs="T_u")
    assert_allclose(cycle.at(np.arange(count) * 86400 / count)["T_u"], SAMPLES[:count], atol=1e-12)


def test_a_year_of_a_thousand_harmonics_is_where_a_run_settles():
    net, weather = st.examples.room(), st.examples.weather()
    cycle = st.periodic(net, weather, "365 d", harmonics=1000)
    smooth = np.fft.irfft(np.fft.rfft(weather.temp_air)[:1001], 8760 * 24) * 24
    run = st.simulate(net, {"T_u": np.append(smooth[-9000:], smooth)}, dt=150, hold="linear").iloc[9000::24]
    assert_allclose(cycle.at(weather.index), run, atol=2e-4)


def test_a_series_that_starts_at_noon_keeps_the_time_of_day():
    times = pd.date_range("2026-07-01 12:00", periods=24, freq="h")
    outdoors = pd.Series(np.cos(2 * np.pi * (times.hour - 15) / 24), times)
    assert st.periodic(st.examples.room(), {"T_u": outdoors}, outputs="T_u").peak["T_u"] == pytest.approx(15 * 3600)


def test_a_schedule_is_a_square_wave():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"06:00": 2000, "18:00": 0})
    assert st.periodic(net).at(["18 h"])["T_r"].iloc[0] == pytest.approx(20 / (1 + np.exp(-1.2)), abs=0.005)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inputs": {"T_u": SAMPLES}, "harmonics": 4}, "4 harmonics need 9 samples"),
        ({"inputs": {"T_u": [1, None]}}, "has a gap"),
        ({"inputs": {"L_1": SAMPLES}}, "initial='periodic'"),
        ({"inputs": {"T_u": pd.Series(SAMPLES, np.arange(6) * 86400.0)}}, "Give period="),
    ],
)
def test_bad_input(options, message):
    with refused(message):
        st.periodic(st.examples.room(), **options)
