"""Schedules with months and dates. The expected values are read off a calendar."""

import numpy as np
import pandas as pd
import pytest

import symtherm as st
from symtherm.model import contents_of

DAY = 86400


def heated(switches):
    room = st.examples.one_mass()
    room.schedule("Q_h", switches)
    return room


def power(switches, start, end, zone=None):
    """Return the scheduled power at each hour between two dates."""
    outdoors = pd.Series(0.0, pd.date_range(start, end, freq="h", tz=zone))
    return st.simulate(heated(switches), {"T_u": outdoors}, outputs="Q_h")["Q_h"]


@pytest.mark.parametrize(
    "when",
    ["15 Oct", "Oct 15", "15 October 00:00", "october 15th", "15. Oct.", "14 Oct 24:00", "15-20 Oct", "Oct 15–20"],
)
def test_a_date_may_be_spelt_in_many_ways(when):
    Q = power({when: 900, "1 May": 0}, "2026-10-14", "2026-11-01")
    assert (Q[:"2026-10-14 23:00"] == 0).all()
    assert (Q["2026-10-15 00:00":] == 900).all()


def test_a_time_comes_on_each_day_of_its_months():
    Q = power({"Jun-Aug 22:00": 100, "07:00": 0}, "2026-01-01", "2026-12-31")
    on = Q[Q == 100].index
    assert (on[0], on[-1]) == (pd.Timestamp("2026-06-01 22:00"), pd.Timestamp("2026-09-01 06:00"))
    assert len(on) == 92 * 9


@pytest.mark.parametrize(
    "when", ["Oct-Apr Mon-Fri 06:00", "Mon-Fri October-April 6:00 am", "Jan-Apr,Oct-Dec Mon-Fri 06:00"]
)
def test_months_run_across_the_new_year_and_combine_with_weekdays(when):
    Q = power({when: 1, "18:00": 0}, "2026-01-01", "2026-12-31 23:00")
    # January to April 2026 have 22 + 20 + 22 + 22 working days, October to December 22 + 21 + 23.
    assert Q.sum() == 152 * 12


def test_the_entry_with_the_fewest_dates_wins():
    Q = power({"24 Dec-2 Jan 08:00": 3, "08:00": 1, "Dec 08:00": 2, "20:00": 0}, "2026-11-30", "2027-01-04")
    days = ["2026-11-30", "2026-12-01", "2026-12-24", "2027-01-02", "2027-01-03"]
    assert [Q[f"{day} 12:00"] for day in days] == [1, 2, 3, 3, 1]


def test_broader_entries_pause_on_whole_days():
    Q = power({"06:00": 21, "22:00": 16, "24 Dec-2 Jan": 12, "31 Dec 18:00": 23}, "2026-12-23", "2027-01-04")
    assert Q["2026-12-23 23:00"] == 16
    assert (Q["2026-12-24":"2026-12-31 17:00"] == 12).all()
    assert (Q["2026-12-31 18:00":"2026-12-31 23:00"] == 23).all()
    assert (Q["2027-01-01":"2027-01-03 05:00"] == 12).all()
    assert Q["2027-01-03 06:00"] == 21


def test_the_leap_day_comes_only_in_leap_years():
    switches = {"29 Feb": 5, "2 Mar": 0}
    assert power(switches, "2028-02-27", "2028-03-04").sum() == 5 * 48
    assert power(switches, "2027-02-27", "2027-03-04").sum() == 0
    assert power({"Feb 12:00": 1, "13:00": 0}, "2028-01-01", "2028-04-01").sum() == 29


def test_a_run_without_dates_starts_on_monday_the_first_of_january_and_has_no_leap_day():
    room = heated({"Mar Mon": 1, "00:00": 0})
    Q = st.simulate(room, dt="1 d", duration="4 a", outputs="Q_h")["Q_h"]
    days = Q[Q == 1].index / DAY
    # 1 March is day 59, a Thursday. In the fourth year it is day 1154, a Sunday.
    assert list(days[:4]) == [63, 70, 77, 84]
    assert list(days[-5:]) == [1155, 1162, 1169, 1176, 1183]


def test_a_switch_between_two_rows_is_stepped_exactly():
    room = heated({"2 Jan 06:30": 1000, "1 Dec": 0})
    run = st.simulate(room, dt="1 d", duration="2 d")
    assert run["T_r"].tolist() == pytest.approx([0, 0, 10 * (1 - np.exp(-17.5 / 10))])


def test_dates_follow_the_clock_on_the_wall_into_summer_time():
    outdoors = pd.Series(0.0, pd.date_range("2026-03-27", "2026-03-31", freq="D", tz="Europe/Berlin"))
    room = heated({"29 Mar 06:30": 1, "30 Mar": 0})
    means = st.simulate(room, {"T_u": outdoors}, mean=True, outputs="Q_h")["Q_h"]
    assert means.tolist() == pytest.approx([0, 0, 17.5 / 23, 0, 0])


def test_the_mean_is_that_of_a_year():
    schedule = contents_of(heated({"Oct-Apr": 365, "May-Sep": 0})).schedules["Q_h"]
    assert schedule.mean == pytest.approx(212)


def test_a_yearly_cycle_follows_the_seasons_and_a_daily_one_refuses_them():
    room = heated({"Oct-Apr": 2000, "May-Sep": 0})
    dates = ["2026-02-10", "2026-07-10", "2028-09-29", "2028-10-10"]
    assert st.periodic(room, period="1 a").at(dates)["T_r"].tolist() == pytest.approx([20, 0, 0, 20], abs=0.2)
    outdoors = pd.Series(0.0, pd.date_range("2026-07-01", periods=365, freq="D"))
    cycle = st.periodic(room, {"T_u": outdoors}, period="1 a")
    assert cycle.at(["2026-09-25", "2026-10-10"])["T_r"].tolist() == pytest.approx([0, 20], abs=0.2)
    with pytest.raises(st.ModelError, match="has dates.*period='1 a'"):
        st.periodic(room)
    with pytest.raises(st.ModelError, match="has dates.*simulate"):
        st.periodic(heated({"Jun-Aug 22:00": 1, "07:00": 0}), period="1 a")


@pytest.mark.parametrize(
    ("switches", "message"),
    [
        ({"31 Apr": 1}, "April has no day 31"),
        ({"0 Apr": 1}, "April has no day 0"),
        ({"Okt": 1}, "is not a time"),
        ({"15.10.": 1}, "is not a time"),
        ({"2026-10-15": 1}, "is not a time"),
        ({"15 Oct 2026": 1}, "is not a time"),
        ({"Oct 2026": 1}, "is not a time"),
        ({"20-15 Oct": 1}, "is not a time"),
        ({"Oct-15": 1}, "is not a time"),
        ({"Sat": 1}, "is not a time"),
        ({"Jun 25:00": 1}, "is not a time"),
        ({"Jun 06:00": 1, "June Mon 06:00": 2}, "two values at 'June Mon 06:00'"),
        ({"29 Feb": 1}, "leap years"),
    ],
)
def test_a_slip_in_a_date_is_named(switches, message):
    with pytest.raises(st.ModelError, match=message):
        heated(switches)


def test_entries_that_do_nothing_are_pointed_out():
    with pytest.warns(UserWarning, match="all year"):
        heated({"Jun-Aug": 1})
    with pytest.warns(UserWarning, match="'06:00'.*never counts"):
        heated({"Oct-Apr": 1, "May-Sep": 0, "06:00": 2})


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["from 06:00 (Oct–Apr, Mon–Fri)", "all day (24 Dec–2 Jan)", "fewer dates"]),
        ("de", ["ab 06:00 (Okt.–Apr., Mo–Fr)", "ganztags (24. Dez.–2. Jan.)"]),
        ("nl", ["vanaf 06:00 (okt–apr, ma–vr)", "de hele dag (24 dec–2 jan)"]),
    ],
)
def test_a_handout_says_the_dates(language, words, tmp_path):
    room = heated({"Oct-Apr Mon-Fri 06:00": 2000, "18:00": 0, "24 Dec-2 Jan": 500})
    st.derive(room, language=language, period="24 h").save(tmp_path / "room.md")
    text = (tmp_path / "room.md").read_text(encoding="utf-8").replace("\\", "")
    assert [each for each in words if each not in text] == []


def test_a_panel_shows_the_year(tmp_path):
    room = heated({"Oct-Apr": 2000, "May-Sep": 0})
    panel = st.explore(room)
    assert panel.view == "run"
    assert panel.data["T_r"][[40 * DAY, 200 * DAY]].tolist() == pytest.approx([20, 0], abs=1e-6)
    panel.save(tmp_path / "year.html")
    panel.close()
    with pytest.raises(st.ModelError, match="has dates"):
        st.explore(room, view="day")
