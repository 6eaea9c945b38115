"""Small files in the forms of public exports: HOBOware, Campbell, InfluxDB, Open-Meteo, CAMS and others."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import symtherm as st
from tests.support import refused

TIMES = pd.date_range("2024-03-14 22:00", periods=4, freq="30min")


def read(text, encoding="utf-8", **options):
    Path("table.csv").write_text(text, encoding=encoding)
    return st.read_table("table.csv", **options)


def rows(form, values=(68, 77, 86, 95), times=TIMES):
    return "".join(time.strftime(form).format(value) + "\n" for time, value in zip(times, values, strict=False))


@pytest.mark.parametrize(
    "heading",
    [
        "Temp, °F (LBL: 2nd Floor Hallway)",
        "Ch: 1 - Temperature  (°F)",
        "Temp (°F) c:1",
        "temperature_2m (°F)",
        "Zone:Air Temperature [F](TimeStep)",
        "Temperature (deg. F)",
        "Temperature (F, avg)",
        "Temp *F",
        "Temp (Â°F)",
        "Temp (øF)",
        "[°F] room",
        "room degF",
        "room in Fahrenheit",
        "temp_f",
        "TempF",
        "T {℉}",
        "°F",
    ],
)
def test_fahrenheit_in_any_position(heading):
    table = read(f"time;{heading}\n" + rows("%F %R;{}"))
    assert table.iloc[:, 0].tolist() == [20, 25, 30, 35]
    assert table.attrs["units"] == {table.columns[0]: "°C"}


@pytest.mark.parametrize(
    ("heading", "factor", "unit"),
    [
        ("Power kW", 1000, "W"),
        ("Heater [kBtu/h]", 293.071, "W"),
        ("Flow (m³/h)", 1 / 3600, "m³/s"),
        ("Flow m3/h", 1 / 3600, "m³/s"),
        ("Flux (Btu/h-ft2)", 3.15459, "W/m²"),
        ("Heat [kWh]", 2000, "W"),
        ("Heat [J](Hourly)", 1 / 1800, "W"),
        ("Sun [J/cm²]", 1e4 / 1800, "W/m²"),
        ("dT [°F]", 5 / 9, "K"),
    ],
)
def test_other_units(heading, factor, unit):
    table = read(f"time;{heading}\n" + rows("%F %R;{}", (3, 1, 2, 0)))
    assert table.iloc[:, 0].tolist() == pytest.approx([3 * factor, factor, 2 * factor, 0], rel=1e-5)
    assert table.attrs["units"][table.columns[0]] == unit


@pytest.mark.parametrize("heading", ["Ta", "Ph", "T_W", "T (in/out)", "Room HP", "T in kitchen", "G(h)", "Temp (N/S)"])
def test_a_label_is_no_unit(heading):
    assert read(f"time;{heading}\n" + rows("%F %R;{}", (1, 2, 3, 4)))[heading].tolist() == [1, 2, 3, 4]


def test_lettered_sensors_are_not_in_fahrenheit():
    assert read("t,Temp_E,Temp_F\n0,20,21\n60,20,22\n")["Temp_F"].tolist() == [21, 22]


@pytest.mark.parametrize("heading", ["Q [blips]", "Q (kW/blip)", "T °X"])
def test_an_unknown_unit_is_warned_of(heading):
    with pytest.warns(UserWarning, match="is not known"):
        assert read(f"t;{heading}\n0;1\n60;2\n").iloc[:, 0].tolist() == [1, 2]


def test_a_name_with_its_unit_keeps_its_numbers_and_reaches_a_network_in_si():
    table = read("t,Q_kW,Outside_Fahrenheit\n0,1,50\n60,1,50\n")
    assert table.iloc[0].to_dict() == {"Q": 1000, "Outside": 10, "Q_kW": 1}
    room = st.examples.one_mass()
    room.bind(Q_h="Q_kW", T_u="Outside_Fahrenheit")
    assert st.simulate(room, table)["T_r"].tolist() == pytest.approx([20, 20])


def test_a_meter_is_no_power_and_a_gap_no_long_interval():
    assert read("time,E [kWh]\n" + rows("%F %R,{}", (900, 901, 903, 904)))["E"].iloc[0] == 900 * 3.6e6
    times = pd.date_range("2024-01-01", periods=7, freq="h").delete(3)
    with pytest.warns(UserWarning, match="missing"):
        assert set(read("time,E [kWh]\n" + rows("%F %R,{}", [2] * 6, times))["E"]) == {2000}


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time", "%Y%m%dT%H%M%S"),
        ("time", "%Y%m%d_%H%M"),
        ("time", "%a %b %d %H:%M:%S %Y"),
        ("time", "%A %d.%m.%Y %H:%M"),
        ("time", "%H:%M %d.%m.%Y"),
        ("time", "%d.%m.%Y %H.%M.%S"),
        ("Observation period", "%FT%T.0/%FT23:59:00.0"),
        ("yr;mo;dy;hr;mn", "%y;%m;%d;%H;%M"),
        ("Year;DOY;HHMM", "%Y;%j;%H%M"),
        ("Jahr;Monat;Tag;Uhrzeit", "%Y;%m;%d;%H:%M"),
        ("Date;Time", "%Y%m%d;%H:%M"),
    ],
)
def test_spellings_of_time(header, form):
    assert list(read(f"{header};T\n" + rows(form + ";{}")).index) == list(TIMES)


@pytest.mark.parametrize("factor", [1, 1000, 10**9])
def test_seconds_since_1970(factor):
    text = "".join(f"{int(time.timestamp()) * factor},20\n" for time in TIMES)
    assert list(read("timestamp,T\n" + text).index) == list(TIMES.tz_localize("UTC"))


@pytest.mark.parametrize("form", ["%y.%m.%d %H:%M", "%Y/%d/%m %Hh%M", "%d%b%Y:%H:%M", "%H%M %d%m%y"])
def test_a_format_given_outright(form):
    assert list(read("time;T\n" + rows(form + ";{}"), date_format=form).index) == list(TIMES)


def test_one_day_with_a_short_year_is_questioned():
    with pytest.warns(UserWarning, match="date_format"):
        read("time;T\n" + rows("%y.%m.%d %R;{}"))


def test_dates_without_a_year_run_across_new_year():
    times = pd.date_range("2018-12-31 22:00", periods=4, freq="h")
    assert list(read("time;T\n" + rows("%d.%m. %R;{}", times=times)).index) == list(times)
    assert list(read("Month;Day;Hour;T\n" + rows("%m;%d;%H;{}", times=times)).index) == list(times)


def test_a_typical_year_with_a_february_from_a_leap_year():
    stamps = ["02/28/1996,23:00", "02/28/1996,24:00", "03/01/1985,01:00", "03/01/1985,02:00"]
    table = read("Date,Time,T\n" + "".join(f"{stamp},5\n" for stamp in stamps))
    assert list(table.index) == list(pd.date_range("2018-02-28 23:00", periods=4, freq="h"))


@pytest.mark.parametrize(("zone", "day"), [("America/Chicago", "2024-11-03"), ("Australia/Sydney", "2024-04-07")])
def test_uneven_rows_as_summer_time_ends(zone, day):
    elapsed = np.cumsum(np.random.default_rng(1).integers(200, 900, 40))
    times = pd.Timestamp(day, tz=zone) + pd.to_timedelta(elapsed, unit="s")
    with pytest.warns(UserWarning, match="summer time"):
        table = read("time,k\n" + rows("%F %T,{}", range(40), times))
    assert (table.index - table.index[0]).total_seconds().tolist() == (elapsed - elapsed[0]).tolist()


def test_a_clock_that_was_set_back_is_not_sorted_away():
    times = pd.date_range("2024-01-15", periods=12, freq="10min")
    with refused("goes back from 2024-01-15 01:00:00 to 2024-01-15 00:45:00"):
        read("time,T\n" + rows("%F %R,{}", range(12), times[:7].append(times[7:] - pd.Timedelta("25min"))))


def test_a_heading_may_state_the_zone():
    text = '"#","Date Time, GMT+02:00","Temp, °C"\n' + rows("1,%m/%d/%y %I:%M:%S %p,{}")
    assert read(text).attrs["utc_offset"] == 7200
    assert read(text, timezone="UTC").index[0] == pd.Timestamp("2024-03-14 20:00Z")


def test_campbell():
    head = (
        '"TOA5","Roof","CR1000","42","Std.22","CPU:a.CR1","9508","Table1"\n"TIMESTAMP","RECORD","Air_Avg","Sun_Avg"\n'
    )
    table = read(head + '"TS","RN","Deg F","kW/m^2"\n"","","Avg","Avg"\n' + rows('"%F %T",7,{},0.5'))
    assert table.iloc[0].to_dict() == {"RECORD": 7, "Air_Avg": 20, "Sun_Avg": 500}


def test_open_meteo():
    head = "latitude,longitude,elevation,utc_offset_seconds,timezone\n48.2,16.37,181.0,3600,Europe/Vienna\n\n"
    table = read(head + "time,temperature_2m (°F),weather_code (wmo code)\n" + rows("%FT%R,{},3"))
    assert table["temperature_2m"].tolist() == [20, 25, 30, 35]


def test_cams_gives_its_units_in_a_legend():
    head = "# Columns:\n# 1. Period (ISO 8601)\n# 2. GHI. Global irradiation (Wh/m2)\n#\n# Period;GHI\n"
    assert read(head + rows("%FT%T.0/%FT23:59:00.0;{}", (50, 40, 30, 20)))["GHI"].tolist() == [100, 80, 60, 40]


def test_influx_names_its_series_in_two_columns():
    text = "#group,false,false,true,false,false,true,true\n,result,table,_start,_time,_value,_field,room\n"
    for k, (field, room) in enumerate([("T", "a"), ("T", "b"), ("rh", "a")]):
        text += rows(f",,{k},2024-01-01T00:00:00Z,%FT%TZ,{{}},{field},{room}", [10 * k + 1] * 4)
    table = read(text)
    assert (len(table), table.mean().to_dict()) == (4, {"T a": 1, "T b": 11, "rh a": 21})


def test_a_long_table_with_units_and_numbered_sensors():
    table = read("time,sensor_id,value,unit\n" + rows("%F %R,1,{},°F\n%F %R,2,1.5,kW"))
    assert table.iloc[1].to_dict() == {"1": 25, "2": 1500}


def test_a_column_of_modes_names_no_sensor():
    table = read("time,mode,T\n" + rows("%F %R,{},20", ["heat", "heat", "idle", "idle"]))
    assert (list(table), len(table)) == (["mode", "T"], 4)


def test_a_unit_in_a_column_of_its_own():
    assert read("Date/Time,Unit,Value\n" + rows("%m/%d/%y %I:%M:%S %p,F,{}"))["Value"].tolist() == [20, 25, 30, 35]


def test_words_and_codes_for_no_value():
    with pytest.warns(UserWarning, match="'OVER' in place of a number"):
        assert read("time,T\n" + rows("%F %R,{}", (1, "OVER", -127, 4)), fill="linear")["T"].tolist() == [1, 2, 3, 4]


def test_totals_and_footers():
    body = rows("%F %R,{}").splitlines(keepends=True)
    table = read(
        "time,Q\n" + "".join(body[:2]) + "Subtotal,145\n" + "".join(body[2:]) + "Total,326\n\nBy A, B, C, D, E\n"
    )
    assert table["Q"].tolist() == [68, 77, 86, 95]
    assert any("footer of 2" in note for note in table.attrs["notes"])


def test_a_row_of_numbers_that_may_be_a_header():
    text = "0.05,0.1,0.3\n20,15,10\n21,16,11\n22,15,10\n"
    with pytest.warns(UserWarning, match="header=True"):
        read(text)
    assert (list(read(text, header=True)), len(read(text, header=False))) == (["0.05", "0.1", "0.3"], 4)


def test_another_code_page():
    with pytest.warns(UserWarning, match="cp1251"):
        table = read("Время;Температура воздуха в комнате [°F]\n" + rows("%F %R;{}"), "cp1251")
    assert table["Температура воздуха в комнате"].iloc[0] == 20


def test_two_sheets_of_data_are_named():
    book = openpyxl.Workbook()
    for title in ("March", "April"):
        page = book.create_sheet(title)
        for row in [["time", "T"], *([time.to_pydatetime(), len(page.title)] for time in TIMES)]:
            page.append(row)
    book.save("log.xlsx")
    with pytest.warns(UserWarning, match="'March' and 'April'.*sheet="):
        st.read_table("log.xlsx")
