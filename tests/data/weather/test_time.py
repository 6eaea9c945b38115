"""The same days in several formats and at other steps give the same runs."""

from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import case, reference, refused

pytestmark = pytest.mark.filterwarnings("ignore:.*less than a year")

HOURS = pd.date_range("2018-06-01", periods=96, freq="h", tz="UTC")
HOUR = pd.Timedelta(hours=1)
#: Latitude, longitude and standard time. The Netherlands keep a clock that their longitude does not tell.
DE_BILT, DENVER = (52.1, 5.18, 1), (39.74, -104.99, -7)


def air(time):
    """Return the true temperature, which rises by 0.2 K an hour."""
    return 5 + 0.2 * ((time - HOURS[0]) / HOUR)


def epw(place, zone, source="TMYx", reading=HOUR):
    head = [f"LOCATION,Town,-,-,{source},0,{place[0]},{place[1]},{place[2]},0"]
    head += ["COMMENTS 2,Irradiance Time Offset (h):-0.8"] * (source != "TMYx")
    rest = ",".join(["0"] * 26)
    rows = [(time + zone * HOUR, air(time + reading)) for time in HOURS]
    return head + [f"{t.year},{t.month},{t.day},{t.hour + 1},0,?,{T:.1f},0,50,{rest}" for t, T in rows]


def knmi(place):
    return ["# STN,YYYYMMDD,HH,T", *(f"260,{t:%Y%m%d},{t.hour + 1},{10 * air(t + HOUR):.0f}" for t in HOURS)]


def pvgis(place):
    head = [f"Latitude (decimal degrees): {place[0]}", f"Longitude (decimal degrees): {place[1]}", "time(UTC),T2m,G(h)"]
    return head + [f"{t:%Y%m%d:%H}10,{air(t):.1f},0" for t in HOURS]


def nsrdb(place):
    head = ["Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone"]
    head += [f"NSRDB,1,-,{place[0]},{place[1]},0,0,{place[2]}", "Year,Month,Day,Hour,Minute,Temperature"]
    return head + [f"{t:%Y,%m,%d,%H},30,{air(t + HOUR / 2):.1f}" for t in HOURS]


def power(place):
    head = ["-BEGIN HEADER-", "Dates in LST", f"Latitude {place[0]} Longitude {place[1]}", "YEAR,MO,DY,HR,T2M"]
    return head + [f"{t + round(place[1] / 15) * HOUR:%Y,%m,%d,%H},{air(t + HOUR / 2):.1f}" for t in HOURS]


FORMATS = {
    "EPW": lambda place: epw(place, place[2]),
    "EPW of PVGIS": lambda place: epw(place, 0, "ECMWF/ERA", 0 * HOUR),
    "KNMI": knmi,
    "PVGIS": pvgis,
    "NSRDB": nsrdb,
    "POWER": power,
}
each_file = pytest.mark.parametrize(
    ("form", "place"), [*((form, DE_BILT) for form in FORMATS), *((form, DENVER) for form in FORMATS if form != "KNMI")]
)


def read(form, place):
    Path("weather.txt").write_text("\n".join(FORMATS[form](place)), encoding="utf-8")
    return st.read_weather("weather.txt")


@each_file
def test_a_run_has_the_air_at_its_true_time(form, place):
    weather, net = read(form, place), st.examples.one_mass()
    assert (weather.index == HOURS).all()
    for inputs in (weather, {"T_u": weather.temp_air}, st.Room([st.Window(1, 1, 0)]).inputs(weather)):
        for hold in ("step", "linear"):
            means = st.simulate(net, inputs, hold=hold, mean=True, outputs="T_u")["T_u"]
            assert_allclose(means[1:-1], air(HOURS + HOUR / 2)[1:-1])
        assert_allclose(st.simulate(net, inputs, hold="linear", outputs="T_u")["T_u"][1:], air(HOURS)[1:])


@each_file
def test_a_schedule_means_the_places_clock(form, place):
    weather, net = read(form, place), st.examples.one_mass()
    net.schedule("Q_h", {"Mon-Fri 06:00": 1000, "22:00": 0})
    local = HOURS + place[2] * HOUR
    wanted = 1000 * ((local.hour >= 6) & (local.hour < 22) & (local.day_of_week < 5))
    for inputs in (weather, {"T_u": weather.temp_air + 2}, weather.tz_convert("UTC"), weather.resample("h").mean()):
        assert_allclose(st.simulate(net, inputs, outputs="Q_h")["Q_h"], wanted)
    wave = st.simulate(net, {"T_u": weather.temp_air, "Q_h": st.Fourier.cosine(0, 1, "15 h")}, outputs="Q_h")["Q_h"]
    assert local[wave.argmax()].hour == 15


def test_a_run_keeps_the_clock_for_a_fit():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"06:00": 3000, "18:00": 0})
    log = st.simulate(net, read("PVGIS", DENVER), outputs=["T_u", "T_r"])
    assert st.fit(net, log, {"L": 50, "C": 1e6}).values == pytest.approx({"L": 100, "C": 3.6e6})


def test_a_cycle_counts_from_the_places_midnight():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"06:00": 1000, "18:00": 0})
    cycles = [st.periodic(net, {"T_u": 0 * read(form, DENVER).temp_air[24:48]}) for form in ("EPW", "PVGIS")]
    assert cycles[0].peak["T_r"] == pytest.approx(cycles[1].peak["T_r"], abs=1)


def test_a_zone_of_the_users_own_wins_and_utc_without_a_place_is_warned_of():
    weather, net = read("KNMI", DE_BILT), st.examples.one_mass()
    net.schedule("Q_h", {"06:00": 1000, "07:00": 0})
    summer = st.simulate(net, weather.tz_convert("Europe/Amsterdam"), outputs="Q_h")["Q_h"]
    assert summer.idxmax() == pd.Timestamp("2018-06-01 04:00", tz="UTC")
    with pytest.warns(UserWarning, match="schedules follow UTC"):
        st.simulate(net, {"T_u": pd.Series(0.0, HOURS)})


def test_night_ventilation_needs_the_same_cooling_in_utc():
    year = st.read_weather(next(reference("bestest").glob("*.epw")))
    room = st.Room({"south": [st.Window(5, 1.3)]}, [st.Wall([st.Layer.of("concrete", 0.2)], 60)], 60, "n")
    net = room.network()
    net.schedule("n", {"22:00": 5, "07:00": 0.5})
    net.thermostat("T_r", "Q_h", cool=26)
    local, utc = (st.energy(net, each, initial="periodic").cooling for each in (year, year.tz_convert("UTC")))
    assert utc == pytest.approx(local)
    assert local > 100 * 3.6e6


@cache
def yearly_sun(*direction):
    return st.sun_on(st.examples.weather(), *direction).mean()


def test_the_sun_of_global_radiation_alone_at_other_steps():
    ghi = st.examples.weather()[["ghi"]]
    assert 8.76 * st.sun_on(ghi, "west").mean() == pytest.approx(842, abs=0.5)
    for weather in (ghi.iloc[::2], ghi.iloc[1::2], ghi.resample("2h").mean()):
        assert 8.76 * st.sun_on(weather, "west").mean() == pytest.approx(842, rel=0.02)
    assert 8.76 * st.sun_on(ghi.resample("D").mean(), tilt=0).mean() == pytest.approx(1566, rel=0.001)
    with pytest.warns(UserWarning, match="hide clear and dull days"):
        st.sun_on(ghi.resample("MS").mean())


@pytest.mark.parametrize("step", ["3h", "6h", "D", "MS"])
def test_long_means_keep_the_sun_of_each_side(step):
    year = st.examples.weather()
    means = year.resample(step).mean()
    assert_allclose(st.sun_on(means, tilt=0), means.ghi, atol=1, rtol=0.005)
    for side in ("south", "west", "north"):
        assert st.sun_on(means, side).mean() == pytest.approx(yearly_sun(side), rel=0.03)


@pytest.mark.parametrize("step", ["3h", "D"])
def test_long_means_keep_the_sun_behind_an_overhang(step):
    year = st.examples.weather()
    means = year.resample(step).mean()
    room = st.Room({"south": [st.Window.of("double", 4, height=2, overhang=1)]}, sky="perez")
    assert room.inputs(means)["I_south_in"].mean() == pytest.approx(room.inputs(year)["I_south_in"].mean(), rel=0.05)


def test_a_files_dni_is_kept_where_it_has_no_dhi():
    year = st.examples.weather()
    head = "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation\nNSRDB,1,-,36.1,-79.95,-5,0\n"
    rows = (f"{time:%Y,%m,%d,%H},30,{row.temp_air},{row.ghi},{row.dni}\n" for time, row in year.iterrows())
    Path("nsrdb.csv").write_text(f"{head}Year,Month,Day,Hour,Minute,Temperature,GHI,DNI\n{''.join(rows)}", "utf-8")
    found = st.read_weather("nsrdb.csv")
    assert found.dni.tolist() == year.dni.tolist()
    assert found.dhi.sum() == pytest.approx(year.dhi.sum(), rel=0.005)


def test_tmy2():
    text = case("tmy2.tm2").read_text(encoding="utf-8")
    Path("town.tm2").write_text(text.replace("EXAMPLE      ", "SAN FRANCISCO"), encoding="utf-8")
    for file in (case("tmy2.tm2"), "town.tm2"):
        found = st.read_weather(file)
        assert (len(found), found.temp_air.mean(), found.ghi.sum()) == pytest.approx((48, 14.7, 4024))
        assert (found.attrs["location"]["longitude"], found.index[0].utcoffset()) == (-75, -5 * HOUR)


@pytest.mark.parametrize("name", ["modelica-weather.mos", "modelica-weather-word-for-height.mos"])
def test_modelicas_weather_is_named(name):
    with refused("Modelica's weather.*Take the EPW"):
        st.read_weather(case(name))


def test_the_first_line_of_an_epw():
    found = st.read_weather(case("epw-comma-in-place.epw"))
    assert (len(found), found.attrs["location"]["latitude"], found.attrs["location"]["longitude"]) == (24, 50, 15)
    text = case("epw-comma-in-place.epw").read_text(encoding="utf-8")
    Path("short.epw").write_text(text.replace("15.00,1.0", "east,1.0", 1), encoding="utf-8")
    with refused("LOCATION line"):
        st.read_weather("short.epw")
