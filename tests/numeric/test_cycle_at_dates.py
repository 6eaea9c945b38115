"""A cycle at dates, against the sine that one mass follows."""

import datetime

import numpy as np
import pandas as pd
import pytest

import symtherm as st
from tests.support import refused

OMEGA, TAU = 2 * np.pi / 86400, 36000
SIX = pd.Timestamp("2026-07-01 06:00")


def room_at(hour):
    """Return T_r of the example, for 5 K about 0 °C with the peak at 14 h, and no heater."""
    return 5 / np.hypot(1, OMEGA * TAU) * np.cos(OMEGA * 3600 * (hour - 14) - np.arctan(OMEGA * TAU))


def cycle(outdoors=None):
    wave = st.Fourier.cosine(0, 5, peak="14 h")
    return st.periodic(st.examples.one_mass(), {"T_u": wave if outdoors is None else outdoors, "Q_h": 0})


def dated_day(zone):
    return pd.Series(
        5 * np.cos(2 * np.pi * (np.arange(24) - 14) / 24), pd.date_range("2026-06-03", None, 24, "h", zone)
    )


@pytest.mark.parametrize(
    "date",
    [
        SIX,
        SIX.to_pydatetime(),
        SIX.to_datetime64(),
        np.datetime64("2026-07-01T06"),
        SIX.tz_localize("Europe/Berlin"),
        SIX.to_period("h"),
        "2026-07-01 06:00",
        "2026-07-01T06:00+02:00",
        datetime.time(6),
    ],
    ids=repr,
)
@pytest.mark.parametrize("form", [lambda x: x, lambda x: [x], lambda x: (x, x), lambda x: np.array([x]), pd.Series])
def test_a_date_in_any_form(date, form):
    assert cycle().at(form(date))["T_r"].iloc[0] == pytest.approx(room_at(6))
    assert st.Fourier.cosine(0, 5, peak="14 h").at(form(date)) == pytest.approx(-2.5)


@pytest.mark.parametrize("day", [datetime.date(2026, 7, 1), "2026-07-01"])
def test_a_day_means_its_midnight(day):
    assert cycle().at([day])["T_r"].to_dict() == pytest.approx({pd.Timestamp("2026-07-01"): room_at(0)})


def test_zones():
    in_berlin = cycle(dated_day("Europe/Berlin"))
    assert in_berlin.at(SIX)["T_r"].iloc[0] == pytest.approx(room_at(6))
    two_zones = [SIX.tz_localize("UTC"), SIX.tz_localize("America/New_York")]
    assert in_berlin.at(two_zones)["T_r"].tolist() == pytest.approx([room_at(8), room_at(12)])
    with pytest.warns(UserWarning, match="taken to be in UTC"):
        assert cycle(dated_day(None)).at(SIX.tz_localize("UTC"))["T_r"].iloc[0] == pytest.approx(room_at(6))
    with refused("skip or repeat"):
        in_berlin.at("2026-03-29 02:30")


def test_a_week_of_schedules_knows_the_day_and_the_clock():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"Wed 06:00": 1000, "Wed 18:00": 0})
    week = st.periodic(net, period="7 d")
    # 7 January and 1 July 2026 are Wednesdays, and summer time begins between them.
    wednesdays = pd.DatetimeIndex(["2026-01-07 12:00", "2026-07-01 12:00"], tz="Europe/Berlin")
    wanted = net.values["T_u"] + 10 * (1 - np.exp(-6 * 3600 / TAU))
    assert week.at(wednesdays)["T_r"].tolist() == pytest.approx([wanted, wanted], abs=1e-3)


def test_a_start_that_is_guessed_is_named():
    year = st.periodic(st.examples.one_mass(), {"T_u": st.Fourier.cosine(10, 8, period="365 d")}, "365 d")
    with pytest.warns(UserWarning, match="start on 2026-07-01"):
        year.at(SIX)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ("01/02/2026", "year first"),
        ("1.2.2026 06:00", "year first"),
        ("2026-02-30", "not a date"),
        ([SIX, 3600], "only dates"),
        ([SIX, pd.NaT], "missing"),
        ([SIX, SIX.tz_localize("UTC")], "all or to none"),
    ],
)
def test_dates_that_are_refused(times, message):
    with refused(message):
        cycle().at(times)


def test_no_dates_give_no_rows():
    assert cycle().at(pd.DatetimeIndex([])).shape == (0, 1)


@pytest.mark.parametrize("date", ["2026-07-01", pd.DatetimeIndex([SIX]).as_unit("ns").to_numpy()])
def test_a_date_is_no_span_of_time(date):
    with refused("a date"):
        st.step_response(st.examples.one_mass(), "T_u", "T_r").evaluate(t=date)
