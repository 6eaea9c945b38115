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


def test_a_cosine_keeps_its_period_and_reads_any_scale():
    assert st.Fourier.cosine(10, 5, peak="48 h", period="7 d").at("48 h") == pytest.approx(15)
    assert st.Fourier.cosine("283.15 K", "9 °F").at([0, 43200]) == pytest.approx([15, 5])
    assert st.Fourier.from_samples(["288.15 K", "41 °F"]).at([0, 43200]) == pytest.approx([15, 5])


def test_a_wave_of_its_own_period_within_a_cycle():
    net, wave = st.examples.one_mass(), st.Fourier.cosine(10, 5, peak="3 h", period="12 h")
    assert st.periodic(net, {"T_u": wave}, outputs="T_u").at([10800, 54000])["T_u"].tolist() == pytest.approx([15, 15])
    with refused("lasts 12 h"):
        st.periodic(net, {"T_u": wave}, "18 h")


def test_a_run_takes_a_fourier_series_by_the_clock():
    inputs = {
        "T_u": st.Fourier.cosine(10, 5, "15 h"),
        "Q_h": pd.Series(0, pd.date_range("2026-01-01 03:00", periods=2, freq="12h")),
    }
    assert st.simulate(st.examples.one_mass(), inputs, outputs="T_u")["T_u"].tolist() == pytest.approx([5, 15])


def test_a_weekly_schedule_follows_the_inputs_dates():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"Mon 00:00": 0, "Fri 00:00": 2000, "Sat 00:00": 0})
    from_thursday = pd.Series(0.0, pd.date_range("2026-01-01", periods=168, freq="h"))
    # The room is warmest when Friday ends.
    assert st.periodic(net, {"T_u": from_thursday}, "7 d").peak["T_r"] == pytest.approx(2 * 86400, abs=600)


def test_a_last_step_that_equals_the_first():
    net, pulse = st.examples.one_mass(), {"Q_h": [0, 4000, 0, 0]}
    assert st.simulate(net, pulse, dt="15 min", initial="periodic", mean=True)["T_r"].mean() == pytest.approx(10)
    with pytest.warns(UserWarning, match="period of 2700 s.*duration=3600"):
        st.simulate(net, pulse, dt="15 min", initial="periodic")
