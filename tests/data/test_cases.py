"""The shared files in real formats, each against the result that their README gives."""

import contextlib
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

import symtherm as st
from tests.support import case, refused

pytestmark = pytest.mark.filterwarnings("ignore:.*(has gaps|less than a year|summer time):UserWarning")

DEPTHS = {"0.05": 20.35, "0.10": 15.35, "0.20": 10.35}
SENSORS = {"1": 20.35, "2": 15.35, "3": 10.35}
DAY = "2024-01-15"
#: Rows, the first and the last time, and the mean of the column whose name starts so.
TABLES = {
    "summer-time-end-drifting-clock.csv": (25, "2023-10-29 01:00", "2023-10-29 05:00:48", {"T_r": 19.8}),
    "summer-time-end-drifting-hourly.csv": (8, "2023-10-28 23:00", "2023-10-29 06:00:14", {}),
    "netatmo-summer-time-end.csv": (24, "2023-10-28 23:00Z", "2023-10-29 02:50:01Z", {"Temperature": 21.15}),
    "hobo-fahrenheit.csv": (12, f"{DAY} 10:00", f"{DAY} 15:30", {"Temp": 22.75, "RH": 42.25}),
    "hobo-logged-events.csv": (12, f"{DAY} 10:00", f"{DAY} 15:30", {"Temp": 22.75}),
    "govee-fahrenheit.csv": (12, f"{DAY} 10:00", f"{DAY} 12:45", {"Temperature": 22.75}),
    "home-assistant-two-sensors.csv": (
        16,
        f"{DAY} 00:00:02.125Z",
        f"{DAY} 03:41:40.5Z",
        {"sensor.room": 20.7, "sensor.outdoor": 0.6},
    ),
    "home-assistant-unavailable.csv": (10, f"{DAY} 00:00Z", f"{DAY} 04:30Z", {"state": 20.9}),
    "dwd-station-hour-colon-minute.txt": (30, "2023-01-16 00:20", "2023-01-17 05:20", {"FG_LBERG": 288 / 30}),
    "time-of-day-past-midnight.xlsx": (15, 75600, 100800, {"T_r": 19.6}),
    "hidden-first-sheet.xlsx": (12, DAY, f"{DAY} 11:00", {"T_r": 20.75, "Q_h": 1500}),
    "cover-sheet-first.xlsx": (12, DAY, f"{DAY} 11:00", {"T_r": 20.75, "Q_h": 1500}),
    "unit-wh-per-m2-hourly.csv": (8, f"{DAY} 09:00", f"{DAY} 16:00", {"I": 250}),
    "unit-wh-per-m2-quarter-hourly.csv": (8, f"{DAY} 11:00", f"{DAY} 12:45", {"I": 250}),
    "unit-degree-kelvin.csv": (8, DAY, f"{DAY} 07:00", {"T_r": 21.75}),
    "unit-horsepower.csv": (8, DAY, f"{DAY} 07:00", {"Q_h": 1491.4}),
    "numeric-header-sensor-numbers.csv": (8, 0, 7, SENSORS),
    "numeric-header-empty-corner.csv": (8, 0, 7, DEPTHS),
    "numeric-header-depths.csv": (8, 0, 4200, DEPTHS),
    "numeric-header-after-time.csv": (8, DAY, f"{DAY} 07:00", SENSORS),
    "date-two-digit-year-first.csv": (16, "2021-04-08", "2021-04-09 21:00", {}),
    "date-dotted-month-first.csv": (16, "2021-04-08", "2021-04-09 21:00", {}),
    "negative-trailing-minus.csv": (8, DAY, f"{DAY} 07:00", {"T_u": 0.5}),
    "negative-in-brackets.csv": (8, DAY, f"{DAY} 07:00", {"T_u": 0.5}),
    "nsrdb-typical-year.csv": (48, "2018-01-31 00:30", "2018-02-01 23:30", {"Temperature": 0.7, "GHI": 5940 / 48}),
    "pvgis-typical-year.csv": (48, "2018-01-01", "2018-01-02 23:00", {"T2m": 3.35, "G(h)": 2386 / 48}),
    "pvgis-hourly.csv": (24, "2018-01-01 00:10", "2018-01-01 23:10", {"T2m": 3.875, "G(i)": 1187 / 24}),
    "energyplus-eplusout.csv": (48, "2018-01-01 01:00", "2018-01-03", {"Environment": 0.7, "ROOM:Zone Air": 965}),
    "nasa-power-hourly.csv": (48, "2023-01-15", "2023-01-16 23:00", {"T2M": 0.7, "ALLSKY": 2325 / 46}),
    "pvwatts-hourly.csv": (48, "2018-01-01", "2018-01-02 23:00", {"Ambient Temperature": 0.7, "Plane": 4467 / 48}),
    "heading-with-the-word-of.csv": (8, DAY, f"{DAY} 07:00", {"Temperature of the room": 20.5, "Number of": 0.875}),
    "heading-hp-for-heat-pump.csv": (8, DAY, f"{DAY} 07:00", {"hp_flow_temp(u2)": 33.5, "hp_elec": 200, "Q_hp": 750}),
    "ecobee-system-mode.csv": (8, DAY, f"{DAY} 07:00", {"Current Temp": 20.5}),
    "label-typed-two-ways.csv": (8, DAY, f"{DAY} 07:00", {"T_r": 20.5}),
    "label-with-a-space.csv": (8, DAY, f"{DAY} 07:00", {"T_r": 20.5}),
    "line-break-in-first-note.csv": (8, DAY, f"{DAY} 07:00", {"T_r": 20.5}),
    "r-row-names.txt": (8, DAY, f"{DAY} 07:00", {"Temperature": 20.5, "CO2": 535}),
    "excel-day-and-fraction.csv": (48, DAY, "2024-01-16 23:00", {"column_3": 22.35}),
}
GAPS = {
    "home-assistant-unavailable.csv": ("state", ["02:00", "02:30"]),
    "dwd-station-hour-colon-minute.txt": ("ATMO_LBERG", ["03:20", "04:20"]),
    "nasa-power-hourly.csv": ("ALLSKY_SFC_SW_DWN", ["11:00", "12:00"]),
}
#: Rows, the first time, the mean air temperature and the mean global irradiance.
WEATHER = {
    "knmi-across-new-year.txt": (48, "2022-12-31 00:00Z", 5.7, None),
    "pvgis-local-time.epw": (48, "2018-01-01 00:00+10:00", None, 15298 / 48),
    "epw-32-fields.epw": (24, "2018-06-21 00:00+01:00", 20, 7796 / 24),
    "epw-two-records-an-hour.epw": (48, "2018-06-21 00:00+01:00", 14.7, 322.92),
    "nsrdb-typical-year.csv": (48, "2018-01-31 00:00-07:00", 0.7, 5940 / 48),
    "pvgis-typical-year.csv": (48, "2018-01-01 00:00Z", 3.35, 2386 / 48),
    "pvgis-hourly.csv": (24, "2018-01-01 00:00Z", 3.875, 1187 / 24),
    "nasa-power-hourly.csv": (48, "2023-01-15 00:00+01:00", 0.7, 2325 / 46),
}
MESSAGES = {
    "model-greek-windows.toml": "Windows-1253.*Save it as UTF-8",
    "circuit-greek-windows.csv": "Windows-1253.*Save it as UTF-8",
    "dm4bem-wall-types.csv": "dm4bem's table of wall types.*st.Wall",
    "dm4bem-walls-out.csv": "dm4bem's table of walls",
    "dm4bem-assembly-matrix.csv": "dm4bem's table of assembly.*load the assembled circuit",
    "dm4bem-assembly-lists.csv": "dm4bem's table of assembly.*load the assembled circuit",
}


def steps(table):
    return set((table.index[1:] - table.index[:-1]).total_seconds())


@pytest.mark.parametrize("name", TABLES)
def test_a_table(name):
    rows, first, last, means = TABLES[name]
    table = st.read_table(case(name))
    ends = [pd.Timestamp(each) if isinstance(each, str) else each for each in (first, last)]
    assert (len(table), table.index[0], table.index[-1]) == (rows, *ends)
    for start, mean in means.items():
        (column,) = (each for each in table if each.startswith(start))
        assert table[column].mean() == pytest.approx(mean, rel=1e-6)
    if name in GAPS:
        column, times = GAPS[name]
        assert [f"{time:%H:%M}" for time in table.index[table[column].isna()]] == times
    assert len(table.attrs["gaps"]) == (2 if "two-sensors" in name else name in GAPS)


def test_a_heat_pump_keeps_its_four_columns():
    table = st.read_table(case("heading-hp-for-heat-pump.csv"))
    assert list(table) == ["hp_on (u1)", "hp_flow_temp(u2)", "hp_electric", "Q_hp"]


@pytest.mark.parametrize("time", [None, "Date/Time (LST)"])
def test_a_second_column_of_times_names_no_sensors(time):
    table = st.read_table(case("canada-hourly.csv"), time=time)
    assert (len(table), table.index[0], steps(table), table.attrs["gaps"]) == (48, pd.Timestamp(DAY), {3600}, [])
    assert (table["Temp"].mean(), table["Wind Spd"].mean()) == pytest.approx((0.7, 5))


def test_a_stray_row_above_many_empty_ones():
    with pytest.warns(UserWarning, match="'10 20' at the end is no row"):
        table = st.read_table(case("stray-number-below.xlsx"))
    assert (len(table), table["T_r"].mean()) == (8, 20.5)


def test_a_meter_that_logs_dates_among_its_values():
    with pytest.warns(UserWarning, match="'Wert' holds dates"):
        table = st.read_table(case("mbus-mixed-values.csv"), dayfirst=True)
    assert (len(table), steps(table), table["flow temperature"].mean()) == (8, {3600}, 43.5)
    assert table["energy"].iloc[-1] - table["energy"].iloc[0] == pytest.approx(21 * 3.6e6)


def test_isd_lite_is_named_and_the_advice_works(tmp_path):
    with refused("ISD-Lite.*tenths of °C") as refusal:
        st.read_table(case("noaa-isd-lite.txt"))
    header = str(refusal.value).split("Put the line '")[1].split("'")[0]
    (tmp_path / "noaa.txt").write_bytes(f"{header}\n".encode() + case("noaa-isd-lite.txt").read_bytes())
    table = st.read_table(tmp_path / "noaa.txt")
    assert (len(table), table.index[0], table["T_u"].mean() / 10) == (48, pd.Timestamp(DAY), pytest.approx(0.7))


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize(("name", "step"), [("clock", 602), ("hourly", 3602)])
def test_a_drifting_clock_keeps_its_order(name, step, zone):
    table = st.read_table(case(f"summer-time-end-drifting-{name}.csv"), timezone=zone)
    assert steps(table) == {step}
    assert np.diff(table["T_r"]) == pytest.approx(-0.1)


def test_hours_that_end_their_interval():
    table = st.read_table(case("energyplus-eplusout.csv"), stamps="end")
    assert (f"{table.index[0]:%m-%d %H}", f"{table.index[-1]:%m-%d %H}", steps(table)) == (
        "01-01 00",
        "01-02 23",
        {3600},
    )


@pytest.mark.parametrize("name", WEATHER)
def test_weather(name):
    rows, first, air, sun = WEATHER[name]
    weather = st.read_weather(case(name))
    assert (len(weather), weather.index[0].isoformat()) == (rows, pd.Timestamp(first).isoformat())
    assert air is None or weather.temp_air.mean() == pytest.approx(air)
    assert sun is None or weather.ghi.mean() == pytest.approx(sun, rel=2e-5)
    assert st.sun_on(weather, tilt=0).sum() == pytest.approx(weather.ghi.sum(), rel=0.005)


def test_one_year_of_a_file_across_new_year():
    weather = st.read_weather(case("knmi-across-new-year.txt"), year=2023)
    assert (len(weather), weather.temp_air.mean()) == (24, pytest.approx(8.1))


def test_the_walls_of_a_file_in_local_time():
    weather = st.read_weather(case("pvgis-local-time.epw"))
    assert [st.sun_on(weather, side).sum() for side in ("east", "west")] == pytest.approx([7989, 8106], rel=0.005)


def test_thinned_weather_keeps_its_sun_and_averaged_weather_its_sum():
    weather = st.read_weather(case("two-clear-days.epw"))
    east, west = (st.sun_on(weather.iloc[::3], side) for side in ("east", "west"))
    found = [east.iloc[2], east.iloc[3], east.mean(), west.iloc[4], west.mean()]
    assert found == pytest.approx([663, 555, 188.5, 225, 199.9], rel=0.005)
    coarse = st.sun_on(weather.resample("3h").mean(), "east")
    assert coarse.mean() == pytest.approx(st.sun_on(weather, "east").mean(), rel=0.02)


def test_no_break_spaces_in_a_model():
    net = st.load(case("model-no-break-space.toml"))
    assert (net.nodes, net.values["C_r"], net.values["L"]) == (["T_r"], 75000, 50)
    assert (st.operating_point(net)["T_r"], st.system(net).time_constants[0]) == pytest.approx((20, 1500))


def test_nan_is_an_empty_cell_of_a_circuit():
    rest = st.operating_point(st.load(case("circuit-nan-cells.csv")), {"To": 0, "Φa": 1000})
    assert dict(rest) == pytest.approx({"θ0": 10, "θ1": 30})


def test_a_minus_in_brackets_in_a_circuit():
    rest = st.operating_point(st.load(case("circuit-minus-in-brackets.csv")), {"To": 0, "Ti": 20})
    assert rest["θ0"] == pytest.approx(10)


def test_a_branch_without_a_conductance_is_named():
    with pytest.warns(UserWarning, match="'q0' has no conductance"):
        st.load(case("circuit-empty-conductance.csv"))


@pytest.mark.parametrize("name", MESSAGES)
def test_a_file_that_is_no_model_is_named(name):
    with refused(MESSAGES[name]):
        st.load(case(name))


READS = [(st.read_table, name) for name in TABLES] + [(st.read_weather, name) for name in WEATHER]
READS += [(st.load, name) for name in (*MESSAGES, "circuit-nan-cells.csv", "model-no-break-space.toml")]
SCRAPS = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b":",
    b"-",
    b".",
    b" ",
    b"0",
    b"99",
    b"99999999999",
    b"1e999",
    b"x",
    b"\xff",
    b"[",
]


@settings(max_examples=400)
@given(
    some.sampled_from(READS),
    some.lists(
        some.tuples(some.floats(0, 1), some.sampled_from([0, 1, 3, 40, 10**6]), some.sampled_from(SCRAPS)),
        min_size=1,
        max_size=4,
    ),
)
def test_a_damaged_file_gives_a_result_or_a_message(tmp_path, read, damages):
    reader, name = read
    content = case(name).read_bytes()
    for share, length, scrap in damages:
        start = int(share**2 * len(content))
        content = content[:start] + scrap + content[start + length :]
    (tmp_path / name).write_bytes(content)
    with warnings.catch_warnings(), contextlib.suppress(st.ModelError):
        warnings.simplefilter("ignore")
        found = reader(tmp_path / name)
        assert isinstance(found, st.Network) or (found.index.is_monotonic_increasing and found.index.is_unique)
