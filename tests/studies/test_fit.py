"""Models from measurements."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import symtherm as st
from tests import logger
from tests.support import ROOT, refused


def two_weeks(noise=0.05):
    draw, net = np.random.default_rng(0), st.examples.linden()
    times = pd.date_range("2026-01-05", periods=2016, freq="10min")
    outdoors = np.interp(np.arange(2016) / 6, np.arange(8760), st.examples.weather().temp_air)
    data = pd.DataFrame({"T_e": outdoors, "W": np.repeat(draw.choice([0, 1200], 112), 18)}, times)
    return data.assign(T_i=st.simulate(net, data, initial={"T_i": 19, "T_m": 16})["T_i"] + draw.normal(0, noise, 2016))


@pytest.mark.parametrize("factors", [(3, 3, 3, 3), (1 / 3, 3, 1 / 3, 3), (3, 1 / 3, 3, 1 / 3)])
def test_four_parameters_from_two_noisy_weeks(factors):
    net = st.examples.linden()
    truth = {name: net.values[name] for name in net.parameters}
    found = st.fit(net, two_weeks(), {name: factor * truth[name] for name, factor in zip(truth, factors, strict=True)})
    assert found.values == pytest.approx(truth, rel=0.03)
    assert all(abs(found.values[name] - truth[name]) < 4 * found.stderr[name] for name in truth)
    assert found.rmse == pytest.approx(0.05, rel=0.05)
    assert found.initial["T_m"] == pytest.approx(16, abs=0.1)
    assert found.network.values["H"] == found.values["H"]
    assert re.search(r"H +44\.\d+ W/K +± ", repr(found))


def test_standard_errors_equal_curve_fit():
    def warming(t, L, C, start):
        return 2000 / L + (start - 2000 / L) * np.exp(-t * L / C)

    t = np.arange(60) * 1800.0
    T = warming(t, 100, 3.6e6, 4) + np.random.default_rng(3).normal(0, 0.1, 60)
    best, covariance = curve_fit(warming, t, T, [90, 3e6, 5], x_scale="jac", method="trf")
    found = st.fit(st.examples.one_mass(), pd.DataFrame({"T_r": T, "T_u": 0.0}, t), ["L", "C"])
    assert list(found.values.values()) == pytest.approx(best[:2], rel=1e-5)
    assert list(found.stderr.values()) == pytest.approx(np.sqrt(np.diag(covariance))[:2], rel=1e-3)


def test_parameters_that_cannot_be_told_apart_are_named():
    net = st.examples.linden()
    net.link("T_i", "T_e", "H_window")
    with pytest.warns(UserWarning, match="cannot tell 'H' and 'H_window' apart"):
        found = st.fit(net, two_weeks()[:500], {"H": 30, "H_window": 10, "Y": 100})
    assert found.stderr["H"] == np.inf > found.stderr["Y"]


def test_gaps_in_the_measurements_are_left_out():
    data = two_weeks(0)[:300]
    data.loc[data.index[[0, 50, 51]], "T_i"] = np.nan
    assert st.fit(st.examples.linden(), data, {"H": 90}).values["H"] == pytest.approx(44.3, rel=1e-5)


@pytest.mark.filterwarnings("ignore:The data cannot", "ignore:The best fit would start 'T_heater'")
@pytest.mark.parametrize("nodes", [1, 2, 3])
def test_a_real_building_is_predicted_as_the_docs_say(nodes):
    fitted, predicted, naive = logger.errors(nodes)
    assert predicted < naive
    assert f"| {nodes} | {fitted:.2f} K | {predicted:.2f} K |" in (ROOT / "docs" / "validation.md").read_text(
        encoding="utf-8"
    )


def test_bad_input():
    net, data = st.examples.linden(), two_weeks()[:50]
    with refused("No column of the data"):
        st.fit(net, data.drop(columns="T_i"), ["H"])
    with refused("Did you mean 'M_m'"):
        st.fit(net, data, ["Mm"])
    with refused("have a column for it"):
        st.fit(net, data, ["H", "T_e"])
    with refused("start above zero"):
        st.fit(net, data, {"H": 0})


def test_the_reverse_matrix_says_when_it_cannot_work():
    net = st.examples.room()
    columns = ["T_r", "T_w", "T_u"]
    with refused("do not excite"):
        st.reverse_matrix(net, st.simulate(net, duration="2 d", outputs=columns))
    # The air's time constant of 11 minutes is long gone after 12 hours.
    data = st.simulate(net, {"T_u": np.random.default_rng(0).normal(0, 5, 60)}, dt="12 h", outputs=columns)
    with refused("logarithm is not real"):
        st.reverse_matrix(net, data)


def test_a_cooling_curve_without_any_input_column():
    t = np.arange(40) * 1800.0
    data = pd.DataFrame({"T_r": 20 * np.exp(-t / 54000)}, t)
    found = st.fit(st.examples.one_mass(), data, ["C"], values={"Q_h": 0})
    assert found.values["C"] == pytest.approx(5.4e6)
    assert found.predict(data.iloc[-5:])["T_r"].tolist() == pytest.approx(data["T_r"].iloc[-5:].tolist())


@pytest.mark.parametrize("start", [0, 5, -5])
def test_an_offset_of_either_sign(start):
    net = st.examples.one_mass()
    net.link("T_r", "T_u", 50, offset="Q_0")
    data = st.simulate(net, {"Q_h": [0, 3000] * 12}, dt="6 h", outputs=["T_r", "Q_h"], values={"Q_0": -70})
    assert st.fit(net, data, {"Q_0": start, "C": 1e6}).values == pytest.approx({"Q_0": -70, "C": 3.6e6})


def test_the_offset_of_a_sensor():
    net = st.examples.one_mass()
    net.node("T_sensor")
    net.link("T_r", "T_sensor", 1, offset="b")
    data = st.simulate(net, {"Q_h": [0, 3000] * 12}, dt="6 h", outputs=["T_r", "Q_h"], values={"b": 0})
    data["T_sensor"] = data.pop("T_r") - 0.8
    assert st.fit(net, data, {"b": 0.5, "L": 70}).values == pytest.approx({"b": -0.8, "L": 100})


def thermostat_log(net):
    net.thermostat("T_r", "Q_h", heat="S")
    net.schedule("S", {"06:00": 21, "22:00": 17})
    log = st.simulate(net, st.examples.weather()[:300], outputs=["T_u", "T_r", "Q_h"])
    noise = np.random.default_rng(0).normal(size=(2, 300))
    noise[1, 0] = 2
    return log.assign(Q_h=log["Q_h"] + 20 * noise[0], T_r=log["T_r"] + 0.1 * noise[1])


@pytest.mark.parametrize(
    ("measured", "rmse"), [(["Q_h"], r"rmse \d\d\.\d W"), (["Q_h", "T_r"], r"rmse \S+ K\. In 'Q_h'")]
)
def test_a_thermostats_power_is_fitted_in_watts(measured, rmse):
    net = st.examples.room()
    log = thermostat_log(net)[["T_u", *measured]]
    found = st.fit(net, log, {"L_1": 50, "C_w": 1e6, "R_2": 0.05}, measured=measured)
    assert found.values == pytest.approx({"L_1": 100, "C_w": 2.5e6, "R_2": 0.02}, rel=0.03)
    assert found.initial == pytest.approx({"T_r": 17, "T_w": (2 * 17 + log["T_u"].iloc[0]) / 3}, abs=0.2)
    assert found.residuals["Q_h"].std() == pytest.approx(20, rel=0.1)
    assert re.search(rmse, repr(found))


def test_an_input_cannot_be_what_is_fitted():
    with refused("'Q_h' drives the network"):
        st.fit(st.examples.room(), thermostat_log(st.examples.room()), ["L_1"], measured="Q_h")


def test_no_wall_starts_at_absolute_zero():
    net, rows = logger.model(2), logger.readings()[500:596]
    with pytest.warns(UserWarning, match="would start 'T_mass' at .* starts at rest instead"):
        found = st.fit(net, rows, net.parameters)
    assert found.initial["T_mass"] == pytest.approx(rows["Ti"].iloc[0], abs=1)
    assert found.rmse < 0.3


def test_a_hot_stove_that_the_data_show_is_kept():
    net = st.examples.one_mass()
    net.node("T_stove", 5e5)
    net.link("T_stove", "T_r", 20)
    log = st.simulate(net, dt="1 h", duration="2 d", initial={"T_r": 20, "T_stove": 150}, outputs=["T_r"])
    with pytest.warns(UserWarning, match="starts 'T_stove' at 150 °C"):
        assert st.fit(net, log, {"L": 70}).values["L"] == pytest.approx(100)
