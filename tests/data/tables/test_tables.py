"""Tables as loggers, spreadsheets and people write them."""

import datetime
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import reference, refused

TIMES = pd.date_range("2026-01-12 22:00", periods=6, freq="h")
VALUES = [[20.5, 1500], [20.25, 0], [-1.75, 250.5], [19, 1200], [21.125, 800], [22, 30]]


def written(header="time,Tür,Q", stamp="%Y-%m-%d %H:%M", between=",", decimal=".", scale=1):
    rows = [
        [time.strftime(stamp), *(f"{v:g}".replace(".", decimal) for v in (T, Q / scale))]
        for time, (T, Q) in zip(TIMES, VALUES, strict=True)
    ]
    return "\n".join([header, *map(between.join, rows)]) + "\n"


def read(content, **options):
    Path("table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return st.read_table("table.csv", **options)


FORMS = {
    "clean": written(),
    "BOM": written().encode("utf-8-sig"),
    "UTF-16": written().encode("utf-16"),
    "Windows-1252 and CRLF": written().replace("\n", "\r\n").encode("cp1252"),
    "semicolons": written("time;Tür;Q", between=";"),
    "tabs": written("time\tTür\tQ", between="\t"),
    "decimal commas": written("time;Tür;Q", between=";", decimal=","),
    "quoted decimal commas": written('time","Tür","Q', between='","', decimal=",")
    .replace("\n", '"\n"')
    .join('""')[:-2],
    "title and comments": "Logger 7, cellar\n# started 12.01.2026\n\n" + written(),
    "row of units": written("time,Tür,Q\n,°C,kW", scale=1000),
    "units in the header": written("time,Tür [°C],Q (kW)", scale=1000),
    "empty rows": written().replace("\n", "\n\n,,\n"),
    "stray spaces": written(" time , Tür , Q ", between=" ,  "),
    "upper case": written("TIME,Tür,Q", "%Y-%m-%dT%H:%M:%S"),
    "German dates": written("Zeit;Tür;Q", "%d.%m.%Y %H:%M", ";", ","),
    "US dates": written(stamp="%m/%d/%Y %I:%M %p"),
    "month names": written(stamp="%d %b %Y %H:%M"),
    "date and time apart": written("Datum;Uhrzeit;Tür;Q", "%d.%m.%y;%H:%M:%S", ";"),
    "unnamed time, last": "Tür,Q,\n" + "".join(f"{T},{Q},{time}\n" for time, (T, Q) in zip(TIMES, VALUES, strict=True)),
    "compact dates": written("MESS_DATUM,Tür,Q", "%Y%m%d%H"),
    "compact dates with minutes": written(stamp="%Y%m%d%H%M"),
    "date and hour": written("Date,Hour,Tür,Q", "%Y-%m-%d,%H"),
    "units in the cells": re.sub(
        r";(.*);(.*\d)\n", r";\1°C;\2 kW\n", written("time;Tür;Q", between=";", decimal=",", scale=1000)
    ),
    "hour 24": written().replace("2026-01-13 00:00", "2026-01-12 24:00"),
    "newest first": "\n".join(["time,Tür,Q", *written().splitlines()[:0:-1]]),
    "Excel's hint": "sep=;\n" + written("time;Tür;Q", between=";"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_like_the_clean_file(form):
    table = read(FORMS[form])
    assert (list(table), list(table.index)) == (["Tür", "Q"], list(TIMES))
    assert_allclose(table, VALUES)


def test_a_workbook():
    book = openpyxl.Workbook()
    for row in (
        ["Cellar"],
        [],
        ["time", "Tür", "Q"],
        *([time.to_pydatetime(), *each] for time, each in zip(TIMES, VALUES, strict=True)),
    ):
        book.active.append(row)
    book.save("table.xlsx")
    pd.testing.assert_frame_equal(st.read_table("table.xlsx"), read(written()))


@pytest.mark.parametrize(("heading", "seconds"), [("t", 1), ("elapsed", 1), ("Time [min]", 60), ("hours", 3600)])
def test_elapsed_time_and_uneven_sampling(heading, seconds):
    table = read(f"{heading},T_u\n0,1.5\n10,2\n25,3\n31,4\n")
    assert table.index.tolist() == [0, 10 * seconds, 25 * seconds, 31 * seconds]
    assert st.simulate(st.examples.room(), table.rename(columns={"T_u": "temp_air"})).index.equals(table.index)


@pytest.mark.parametrize("day", ["2026-03-29", "2026-10-25"])
def test_a_change_of_summer_time(day):
    times = pd.date_range(day, periods=12, freq="30min", tz="Europe/Berlin")
    text = "time,T\n" + "".join(f"{time:%Y-%m-%d %H:%M},{k}\n" for k, time in enumerate(times))
    with pytest.warns(UserWarning, match="summer time"):
        table = read(text)
    assert table["T"].tolist() == list(range(12))
    assert (table.index[1:] - table.index[:-1] == datetime.timedelta(minutes=30)).all()
    assert list(read(text, timezone="Europe/Berlin").index) == list(times)


def test_names_in_another_case_find_their_inputs():
    table = read("time,t_U,q_H\n0,5,100\n60,5,100\n")
    assert st.simulate(st.examples.one_mass(), table)["T_r"].tolist() == pytest.approx([6, 6])


def test_what_is_ambiguous_names_the_argument():
    dates = "time,T\n01/02/2026,1\n01/03/2026,2\n"
    with refused("dayfirst="):
        read(dates)
    assert [read(dates, dayfirst=choice).index[0].month for choice in (True, False)] == [2, 1]
    marks = "t;Q\n0;1.234\n60;2.500\n"
    with refused("decimal="):
        read(marks)
    assert [read(marks, decimal=mark)["Q"].iloc[0] for mark in ".,"] == [1.234, 1234]
    with refused("separator="):
        read("t,T\n0,20,5\n60,21,5\n")


def test_gaps_are_reported_and_filled_only_on_request():
    text = "t,T\n0,0\n60,\n120,2\n180,-999\n240,4\n300,5\n420,7\n480,8\n"
    with pytest.warns(UserWarning, match=r"'T' lacks 2 value.*1 row\(s\) are missing"):
        assert np.isnan(read(text)["T"]).sum() == 2
    assert read(text, fill="linear")["T"].tolist() == list(range(9))
    assert read(text, fill="previous")["T"].tolist() == [0, 0, 2, 2, 4, 5, 5, 7, 8]


def test_stamps_at_the_end_of_the_interval():
    assert read(written(), stamps="end").index[0] == TIMES[0] - pd.Timedelta(hours=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (written().replace("20.25", "2O.25"), "Line 3, column 'Tür': '2O.25' is not a number"),
        (written().replace("01-13 02", "01-33 02"), "Line 6"),
        (written().replace("13 02", "13 01"), "comes twice"),
        (written("time,Q,Q"), "Two columns"),
        ("time,T\n2026-01-12 22:00,20,5\n2026-01-12 23:00,21,5\n", "header has 2 cells"),
        ("time (moons),T\n0,1\n1,2\n", "has the unit 'moons'"),
        ("", "No rows"),
        (bytes(range(256)) * 3, "not a text file"),
        (b"PK\x03\x04 broken", "not a workbook"),
    ],
)
def test_bad_files(text, message):
    with refused(f"table.csv: .*{message}"):
        read(text)


def test_a_real_logger():
    table = st.read_table(reference("loggers/darkgreybox_demo.csv"))
    assert (list(table), len(table), round(table.Ti.mean(), 3)) == (["Ph", "Ti", "Ta", "Th"], 792, 19.223)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("Time (mm:ss),T\n59:00,1\n59:30,2\n00:00,3\n", [3540, 3570, 3600]),
        ("Time (hh:mm:ss),T\n00:00:00,1\n00:30:00,2\n", [0, 1800]),
        ("Zeit [Std];T\n0;1\n1;2\n", [0, 3600]),
        ("hour,T\n0,1\n2,2\n", [0, 7200]),
        ("time_h,T\n0,1\n2,2\n", [0, 7200]),
        ("t (min),T\n0,1\n2,2\n", [0, 120]),
    ],
)
def test_the_unit_of_elapsed_time(text, seconds):
    assert read(text).index.tolist() == seconds


def test_a_label_in_brackets_is_no_unit():
    table = read("t,Temp (min),Temp (max),T_w (S),T_w (W)\n0,7,12,1,2\n60,8,13,3,4\n")
    assert table.iloc[0].to_dict() == {"Temp (min)": 7, "Temp (max)": 12, "T_w (S)": 1, "T_w (W)": 2}


def test_a_first_row_without_values_is_a_gap():
    with pytest.warns(UserWarning, match="'Q' lacks 1"):
        assert len(read(written().replace("20.5,1500", ","))) == 6
