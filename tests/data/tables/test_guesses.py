"""What the reader guesses, what it leaves alone, and how a user overrules it."""

from pathlib import Path

import pandas as pd
import pytest

import symtherm as st
from tests.support import refused

START = pd.Timestamp("2024-01-15")
ROOM = [20, 22, 21, 20]
#: 20, 25, 30 and 35 °C.
FAHRENHEIT = [68, 77, 86, 95]


def read(text, **options):
    Path("table.csv").write_text(text, encoding="utf-8")
    return st.read_table("table.csv", **options)


def log(header, *columns, minutes=None):
    """Return a table with these columns, and a row for each hour or at the given minutes."""
    minutes = minutes or range(0, 60 * len(columns[0]), 60)
    times = [START + pd.Timedelta(minutes=minute) for minute in minutes]
    rows = [";".join(map(str, row)) for row in zip(times, *columns, strict=True)]
    return "\n".join([f"time;{header}", *rows, ""])


def notes(table):
    return " ".join(table.attrs["notes"])


NAMES = (
    "Temperature of room|TEMP OF ROOM|sensor_ok|θf|T (θf)|Room C|sensor_F|zone_K|Temp_K|attempt_f|CO2 (F)|Sex (M/F)"
    "|T_w|Q_w|Temp (W)|Temp (S/W)|T_h|T_d|T_a|T_at|T_in|T_min|Temp Bar|Temp in bar|People in bar|psi_wall|T_KW|T_kw"
    "|T_WH|WH_power|Temp (MW)|Q_hp|COP hp|Temp (hp)|A/C|Power A/C|H/W|Price per kWh|Preis/kWh|COP at 47 °F"
    "|Hours above 25 °C|Temperatur in Bad|Temperatuur in kamer|T_pa"
)


@pytest.mark.parametrize("heading", NAMES.split("|"))
def test_a_word_that_is_no_unit(heading):
    table = read(log(heading, ROOM))
    assert (table.to_dict("list"), table.attrs["units"]) == ({heading: ROOM}, {})


DOUBTFUL = (
    "Temp sensor F|Temp_zone_F|Room (F)|Temp [min]|T [in]|Power [min]|Temp [RT]|Temp_ach|Power (HP)|Q_wh|psi"
    "|Temp 2 kW heater|Price (ct/kWh)|Q (h/c)|HDD 65°F|Verbrauch KW 12"
)


@pytest.mark.parametrize("heading", DOUBTFUL.split("|"))
def test_a_word_that_may_be_a_unit_is_left_with_a_warning(heading):
    with pytest.warns(UserWarning, match="is not taken as a unit.*units="):
        assert read(log(heading, ROOM)).to_dict("list") == {heading: ROOM}


@pytest.mark.parametrize(
    ("heading", "written", "value"),
    [
        ("temp_room_F", 68, 20),
        ("Zone (F)", 68, 20),
        ("Temp_F", 23, -5),
        ("Power (hp)", 1, 745.7),
        ("Leistung MW", 2, 2e6),
        ("Heater 2 kW", 2, 2000),
        ("KW", 2.5, 2500),
    ],
)
def test_a_likely_unit_is_taken_with_a_warning(heading, written, value):
    with pytest.warns(UserWarning, match="is taken as the unit.*units="):
        assert read(log(heading, [written] * 3)).iloc[0, 0] == pytest.approx(value)
    assert read(log(heading, [written] * 3), units={heading: None}).iloc[0].to_dict() == {heading: written}


@pytest.mark.parametrize(
    ("heading", "written", "value"),
    [
        *((heading, 2, 2000) for heading in ("Q in kW", "Q_kW", "Q/kW", "heater_kw", "kW heater", "Q [kW] (1)")),
        *((heading, 2, 2000) for heading in ("Power kW (C)", "kWh per hour", "h_kJ_kg", "Q_1_kW")),
        *((heading, 68, 20) for heading in ("Temp_F", "Temp oF", "Supply (F)", "Temp_F_Avg", "Temp °F (A)", "T （F）")),
        *((heading, 293.15, 20) for heading in ("Temp_K", "Zone (K)", "Room_Kelvin")),
        ("outdoor_temp_f", 23, -5),
        ("Q [hp]", 1, 745.7),
        ("p in bar", 2, 2e5),
        ("Rain [in]", 1, 0.0254),
        ("T_on [min]", 2, 120),
    ],
)
def test_a_unit_where_a_unit_stands(heading, written, value):
    table = read(log(heading, [written] * 3))
    assert table.iloc[0, 0] == pytest.approx(value)
    assert "To overrule that, give units=" in notes(table)


@pytest.mark.parametrize(("heading", "value"), [("sensor_F", 68), ("T_F", 68), ("zone_K", 293)])
def test_numbers_that_look_like_another_scale_are_questioned(heading, value):
    with pytest.warns(UserWarning, match="units="):
        assert read(log(heading, [value] * 3))[heading].tolist() == [value] * 3


@pytest.mark.parametrize("header", ["Temp_A;Temp_F", "temp n;temp f", "Load [max];Load [min]", "Flow [out];Flow [in]"])
@pytest.mark.filterwarnings("ignore:The unit")
def test_one_of_a_series_is_no_unit(header):
    assert read(log(header, FAHRENHEIT, FAHRENHEIT))[header.split(";")[1]].tolist() == FAHRENHEIT


def test_weeks_are_no_kilowatts():
    assert read(log("KW", [52, 52, 1, 1]))["KW"].tolist() == [52, 52, 1, 1]


def test_a_statistic_is_no_part_of_the_time():
    days = read("date,mean,std\n2024-01-15,20,1\n2024-01-16,21,2\n2024-01-17,22,1\n")
    assert (list(days.index), list(days)) == (list(pd.date_range(START, periods=3)), ["mean", "std"])
    hours = read("date,hour,min,max\n2024-01-15,0,18,21\n2024-01-15,1,17,22\n")
    assert (list(hours.index), list(hours)) == (list(pd.date_range(START, periods=2, freq="h")), ["min", "max"])


def test_units_by_column():
    text = log("Ph;T [°C];Q [kW];Temp_F;dT", [2] * 4, FAHRENHEIT, [3] * 4, ROOM, [9] * 4)
    table = read(text, units={"Ph": "kW", "T [°C]": "°F", "Q": None, "Temp": "°C", "dT": "delta_degF"})
    assert table.iloc[0].to_dict() == pytest.approx({"Ph": 2000, "T": 20, "Q [kW]": 3, "Temp_F": 20, "dT": 5})
    assert table.attrs["units"] == {"Ph": "W", "T": "°C", "Temp_F": "°C", "dT": "K"}
    assert read("t,T\n0,20\n2,21\n", units={"t": "min"}).index.tolist() == [0, 120]


def test_no_units_at_all_but_that_of_the_time():
    table = read("Time [min];Q [kW];E_kWh;T\n0;1;5;68 °F\n2;2;4;70 °F\n", units=False)
    assert table.to_dict("index")[120] == {"Q [kW]": 2, "E_kWh": 4, "T": 70}
    assert table.attrs["units"] == {}


def test_units_of_sensors():
    text = log("sensor;value;unit", ["a", "b"] * 2, [68, 2, 77, 3], ["?", "kW"] * 2, minutes=[0, 0, 60, 60])
    assert read(text, units={"a": "°F"}).to_dict("list") == {"a": [20, 25], "b": [2000, 3000]}
    assert read(text, units=False).to_dict("list") == {"a": [68, 77], "b": [2, 3]}


WARMING = [20, 20.5, 21, 21.5, 22, 22.5, 23, 23.5]
TWO_PLACES = [20, 2, 20.5, 2.5, 21, 3, 21.5, 3.5]


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("mode", ["heat", "idle"] * 4),
        ("Betriebsart", ["Heizen", "Standby"] * 4),
        ("sensor status", ["good", "low"] * 4),
        ("heater", ["on", "off"] * 4),
        ("WT", ["Mo", "Di", "Mi", "Do"] * 2),
        ("wind", ["N", "NE", "E", "NE"] * 2),
        ("weather_id", [800, 801] * 4),
        ("local", ["01:00", "13:00"] * 4),
        ("room", ["Office", "OFFICE", "Office ", "office"] * 2),
        ("room", ["Büro", "Bu\u0308ro", "Büro.", "Büro"] * 2),
        ("room", ["Office"] * 3 + ["Ofice"] + ["Office"] * 4),
    ],
)
def test_a_column_of_text_that_names_no_sensors(heading, labels):
    table = read(log(f"{heading};T", labels, WARMING))
    assert (list(table), table["T"].tolist()) == ([heading, "T"], WARMING)


@pytest.mark.parametrize(
    ("header", "labels", "minutes"),
    [
        ("what;T", ["in", "out"] * 4, [0, 0, 60, 60, 120, 120, 180, 180]),
        ("mode;T", ["in", "out"] * 4, [0, 0, 60, 60, 120, 120, 180, 180]),
        ("what;T", ["in", "out"] * 4, [0, 1, 60, 61, 120, 121, 180, 181]),
        ("what;value", ["in", "out"] * 4, None),
        ("Raum;T", ["in", "out"] * 4, None),
        ("sensor;T", ["in", "out", "IN", "out ", "in", "out", "in", "out"], None),
    ],
)
@pytest.mark.filterwarnings("ignore:.*has gaps")
def test_a_column_of_text_that_names_sensors(header, labels, minutes):
    table = read(log(header, labels, TWO_PLACES, minutes=minutes))
    assert table.mean().to_dict() == {"in": 20.75, "out": 2.75}
    assert "sensors=False" in notes(table)


def test_sensors_that_differ_only_in_case():
    table = read(log("name;value", ["Q", "q"] * 2, [100, 5, 200, 6], minutes=[0, 0, 60, 60]))
    assert table.to_dict("list") == {"Q": [100, 200], "q": [5, 6]}


def test_labels_that_take_turns_at_even_steps():
    text = log("what;T", ["a", "b"] * 4, TWO_PLACES)
    with pytest.warns(UserWarning, match="take turns.*sensors=False"):
        assert list(read(text, fill="linear")) == ["a", "b"]
    assert read(text, sensors=False)["T"].tolist() == TWO_PLACES


def test_labels_in_no_order():
    labels = ["a", "b", "b", "a", "a", "b", "a", "b"]
    values = [20, 2, 2, 20, 20, 2, 20, 2]
    assert read(log("what;value", labels, values), fill="previous").mean().to_dict() == {"a": 20, "b": 2}
    with pytest.warns(UserWarning, match="sensors='what'"):
        assert read(log("what;T", labels, values))["T"].tolist() == values
    with pytest.warns(UserWarning, match="sensors='name'"):
        assert read(log("name;T", labels, WARMING))["T"].tolist() == WARMING


def test_two_columns_name_a_sensor_together():
    text = log("wo;was;Wert", list("xxyy") * 2, list("ab") * 4, range(8), minutes=[0] * 4 + [60] * 4)
    assert read(text).to_dict("list") == {"x a": [0, 4], "x b": [1, 5], "y a": [2, 6], "y b": [3, 7]}


def test_a_logger_that_was_carried_to_another_room():
    text = log("room;T", ["hall"] * 4 + ["attic"] * 4, WARMING)
    with pytest.warns(UserWarning, match="sensors='room'"):
        assert read(text)["T"].tolist() == WARMING
    with pytest.warns(UserWarning, match="has gaps"):
        assert read(text, sensors="room").mean().to_dict() == {"hall": 20.75, "attic": 22.75}


def test_the_name_of_the_clock_as_summer_time_ends_is_no_sensor():
    times = pd.date_range("2023-10-28 23:00", periods=10, freq="h", tz="Europe/Berlin")
    text = "time,clock,T\n" + "".join(f"{time:%F %R,%Z},{k}\n" for k, time in enumerate(times))
    assert read(text, timezone="Europe/Berlin")["T"].tolist() == list(range(10))


def test_a_row_without_its_sensor():
    with refused("'sensor' names sensors, but is empty at 2024-01-15 07:00"):
        read(log("sensor;T", ["a", "b"] * 3 + ["a", ""], TWO_PLACES))


def test_energy_or_power():
    text = log("E [kWh];meter [kWh]", [1, 3, 2], [10, 20, 30], minutes=[0, 30, 60])
    guessed = read(text)
    assert guessed.iloc[0].tolist() == [2000, 36e6]
    assert "to_power=False" in notes(guessed) and "to_power=True" in notes(guessed)
    assert read(text, to_power=False).iloc[0].tolist() == [3.6e6, 36e6]
    assert read(text, to_power=True).iloc[0].tolist() == [2000, 20_000]
    assert read(text, to_power="meter [kWh]").iloc[0].tolist() == [3.6e6, 20_000]


def test_a_meter_nearly_at_rest_is_questioned():
    with pytest.warns(UserWarning, match="meter's reading, give to_power=False"):
        read(log("E [kWh]", [900, 900, 901, 901]))


def test_codes_for_no_value():
    text = "t,Q\n0,100\n60,-999\n120,0\n180,300\n"
    assert "missing=" in notes(read(text, fill="linear"))
    assert read(text, missing=False)["Q"].tolist() == [100, -999, 0, 300]
    assert read(text, missing=[0, -999], fill="previous")["Q"].to_dict() == {0: 100, 60: 100, 120: 100, 180: 300}


def test_a_clock_that_never_changes():
    text = "time,T\n" + "".join(f"2024-03-31 0{hour}:00,{hour}\n" for hour in (0, 1, 3, 4, 5))
    with pytest.warns(UserWarning, match="summer_time=False"):
        assert read(text).index.hour.tolist() == [0, 1, 2, 3, 4]
    with pytest.warns(UserWarning, match="1 row.* missing"):
        assert read(text, summer_time=False).index.hour.tolist() == [0, 1, 3, 4, 5]


def test_no_time_at_all():
    table = read("hours,T\n8,20\n4,21\n4,21\n", time=False)
    assert table.to_dict("list") == {"hours": [8, 4, 4], "T": [20, 21, 21]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"units": "kW"}, "Give units by column"),
        ({"units": {"Q": "blips"}}, "'blips' for 'Q' is not a known unit"),
        ({"units": {"q": "kW"}}, "Did you mean 'Q'"),
        ({"units": {"room": "kW"}}, "holds no numbers"),
        ({"sensors": "rom"}, "Did you mean 'room'"),
        ({"sensors": True}, "sensors cannot be True"),
        ({"to_power": "Q"}, "not an energy"),
        ({"missing": "n/a"}, "missing takes numbers"),
        ({"summer_time": "Europe/Berlin"}, "give timezone="),
        ({"summer_time": False, "timezone": "UTC"}, "not both"),
    ],
)
def test_bad_arguments(options, message):
    with refused(message):
        read(log("room;Q", ["hall"] * 4, ROOM), **options)


@pytest.mark.parametrize(
    "text",
    [
        '"date" "T" "Q"\n"1" "2024-01-15 00:00:00" 20 500\n"2" "2024-01-15 01:00:00" 21 600\n',
        '"date" "T" "Q"\n"1" 2024-01-15T00:00:00 20 500\n"2" 2024-01-15T01:00:00 21 600\n',
        "date\tT\tQ\n1\t2024-01-15 00:00\t20\t500\n2\t2024-01-15 01:00\t21\t600\n",
        "time T Q\n2024-01-15 00:00 20 500\n2024-01-15 01:00 21 600\n",
        'time,"T\n[°C]","Q\n[kW]"\n2024-01-15 00:00,20,0.5\n2024-01-15 01:00,21,0.6\n',
        "Date;Time;T;Q\n45306;0;20;500\n45306;0,041666667;21;600\n",
        "time,T,Q\n2024-01-15 00:00,20,500\n2024-01-15 01:00,21,600\nTotal,41,1100\n" + ",,\n" * 500,
    ],
)
def test_each_name_stands_over_its_column(text):
    assert read(text).to_dict("index") == {
        START: {"T": 20, "Q": 500},
        START + pd.Timedelta(hours=1): {"T": 21, "Q": 600},
    }


def test_a_header_that_is_one_short_is_questioned():
    with pytest.warns(UserWarning, match="2 names for 3 columns"):
        read("T;Q\n1;20;500\n2;21;600\n")


def test_ditto_marks_do_not_swallow_a_row_in_silence():
    with pytest.warns(UserWarning, match="part of a cell in quotes"):
        read('t,note,T\n0,shut,20\n60,",21\n120,",22\n')
