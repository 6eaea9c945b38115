"""What an energy balance calls heating and gains, and which month gets them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused

KWH = 3.6e6


def heated():
    net = st.examples.one_mass()
    net.thermostat("T_r", "Q_h", heat=20)
    return net


@pytest.mark.parametrize("cold", ["T_u", "T_brine"])
def test_a_heat_pumps_heating_is_its_heat(cold):
    net = st.examples.one_mass()
    net.set(Q_h=0)
    net.node("T_brine", "1 MJ/K")
    net.link("T_brine", "T_u", 500)
    st.plant.heat_pump(net, cold, "T_r")
    net.thermostat("T_r", "P_el", heat=20)
    heat = st.energy(net, duration="1 d")
    electricity = st.measures.energy("P_el", duration="1 d")(net)
    assert (heat.heating / KWH, heat.peak_heating) == pytest.approx((48, 2000))
    assert 7 < electricity / KWH < 9
    assert heat.gains == pytest.approx(0 if cold == "T_u" else electricity - 48 * KWH, abs=1)
    assert abs(heat.residual) < 1


@pytest.mark.parametrize(("T_u", "side"), [(0, "heating"), (40, "cooling")])
def test_what_is_lost_on_the_way_is_no_heating(T_u, side):
    net = st.examples.one_mass()
    net.source("T_r", "eta*P")
    net.set(Q_h=0, eta=0.8, T_u=T_u)
    net.thermostat("T_r", "P", heat=20, cool=20)
    heat = st.energy(net, duration="1 d")
    assert (getattr(heat, side) / KWH, heat.gains) == pytest.approx((48, 0), abs=1e-6)


def test_the_word_gains_is_listed_with_one_meaning():
    day = st.design_day()
    dark = st.energy(st.examples.one_mass(), day)
    assert dark.parts["gains"] == pytest.approx(dark.gains)
    net = st.Room({"south": [st.Window(2, 1.3, 0.5)]}).network()
    heat = st.energy(net, day, values={"Q_conv": 100})
    assert "gains" not in [*heat.parts, *heat.months]
    assert heat.gains == pytest.approx(heat.parts["sun"] + heat.parts["other gains"])
    assert heat.parts["sun"] == pytest.approx(3600 * st.sun_on(day, "south").sum())
    # Programs that ask by the shorter name get what they always did.
    asked = [heat.parts["gains"], heat.parts.get("gains"), heat.months["gains"].sum(), heat.months.gains.sum()]
    assert_allclose([*asked, heat.months[["sun", "gains"]].iloc[0, 1]], 2.4 * KWH)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_step_across_the_end_of_a_month_is_shared(zone):
    weeks = pd.Series(0.0, pd.date_range("2021-01-01", periods=9, freq="7D", tz=zone))
    assert_allclose(st.energy(heated(), {"T_u": weeks}).months["heating"] / KWH, 48 * np.array([31, 28, 4]))


def test_a_long_step_gives_the_months_of_short_ones():
    net, start = st.examples.room(), pd.Timestamp("2021-01-28")
    outdoors = pd.Series([0.0, 10, -5], pd.date_range(start, periods=3, freq="7D"))
    weekly, daily = (st.energy(net, {"T_u": outdoors}, dt, initial=5, hold="linear").months for dt in (None, "1 d"))
    assert_allclose(weekly, daily, atol=1)


def test_a_controlled_balance_past_the_limit_is_refused():
    net = st.examples.house()
    net.thermostat(net.nodes[0], "P", heat=20)
    with refused("The limits are"):
        st.energy(net, dt=2, duration="365 d")
