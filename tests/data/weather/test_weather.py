"""Weather files, against the totals of the reference data."""

import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

import symtherm as st
from tests.support import reference, refused

LYON = "FRA_AR_Lyon-Bron.AP.074800_TMYx.2004-2018.epw"
KNMI = "uurgeg_260_1991-2000.txt"
#: Rows, mean air temperature in °C, and global horizontal irradiation in kWh/m².
TOTALS = {
    LYON: (8760, 13.022, 1321.0),
    "tmy_45.000_8.000_2005_2023.epw": (8760, 13.564, 1435.9),
    "TRY2015_507931060546_Jahr.dat": (8760, 10.447, 1066.3),
    "TRY2010_04_Jahr.dat": (8760, 9.543, 1074.5),
    KNMI: (8784, 10.896, 938.7),
}


def text_of(name):
    return reference(f"weather/{name}").read_text(encoding="utf-8", errors="replace")


@pytest.mark.parametrize("form", ["as it is", "latin-1", "CR", "zip"])
@pytest.mark.parametrize("name", TOTALS)
def test_totals(name, form):
    file = Path("weather")
    if form == "zip":
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("readme.txt", "A year of weather.")
            archive.write(reference(f"weather/{name}"), name)
    elif form == "as it is":
        file = reference(f"weather/{name}")
    else:
        file.write_text(
            text_of(name), "latin-1" if form == "latin-1" else "utf-8-sig", "replace", "\r" if form == "CR" else "\r\n"
        )
    year = st.read_weather(file)
    assert (len(year), round(year.temp_air.mean(), 3), round(year.ghi.sum() / 1000, 1)) == TOTALS[name]
    assert (year.index[0].month, year.index[0].day, year.index[0].hour) == (1, 1, 0)
    assert (year.index[1:] - year.index[:-1] == pd.Timedelta(hours=1)).all()


@pytest.mark.parametrize("name", [*TOTALS, "TMY3"])
def test_a_south_facades_sun_is_centred_on_solar_noon(name):
    year = (
        st.examples.weather()
        if name == "TMY3"
        else st.read_weather(reference(f"weather/{name}"), (52.1, 5.18) if name == KNMI else None)
    )
    utc = year.index.tz_convert("UTC")
    solar = (
        utc.hour
        + 0.5
        + year.attrs["location"]["longitude"] / 15
        + pvlib.solarposition.equation_of_time_spencer71(utc.day_of_year) / 60
    ) % 24
    noon = {side: np.average(solar, weights=st.sun_on(year, side)) for side in ("east", "south", "west")}
    assert abs(noon["south"] - 12) < 0.5
    assert noon["east"] < 11.5 < 12.5 < noon["west"]
    assert st.sun_on(year, tilt=0).sum() == pytest.approx(year.ghi.sum(), rel=0.02)


def test_the_bundled_year_is_pvlibs():
    theirs, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV", map_variables=True)
    assert st.examples.weather().temp_air.tolist() == theirs.temp_air.tolist()


def test_the_lambert_grid_gives_the_place_in_the_files_name():
    place = st.read_weather(reference("weather/TRY2015_507931060546_Jahr.dat")).attrs["location"]
    assert (place["latitude"], place["longitude"]) == pytest.approx((50.7931, 6.0546), abs=0.001)


def test_missing_value_codes_are_gaps():
    lines = [line.split(",") for line in text_of(LYON).splitlines()]
    lines[20][6], lines[20][13] = "99.9", "9999"
    Path("gap.epw").write_text("\n".join(map(",".join, lines)), encoding="utf-8")
    with pytest.warns(UserWarning, match="'temp_air' lacks 1 value.*'ghi' lacks 1"):
        year = st.read_weather("gap.epw")
    with refused("has a gap"):
        st.simulate(st.examples.room(), year)
    filled = st.read_weather("gap.epw", fill="linear").temp_air
    assert filled.iloc[12] == pytest.approx(year.temp_air.iloc[[11, 13]].mean())


def test_bad_input():
    Path("notes.txt").write_text("a,b\n1,2\n", encoding="utf-8")
    with refused("not an EPW, TMY3, DWD or KNMI"):
        st.read_weather("notes.txt")
    with refused("has no location"):
        st.sun_on(st.read_weather(reference(f"weather/{KNMI}")))
    with refused("Did you mean 'south'"):
        st.sun_on(st.examples.weather(), "suoth")


def test_a_design_day_drives_a_cycle():
    day = st.design_day(18, 32)
    cycle = st.periodic(st.examples.room(), day, outputs="T_u")
    assert (cycle.mean["T_u"], cycle.amplitude["T_u"]) == pytest.approx((25, 7))
    assert day.ghi.idxmax().hour in (11, 12)


def test_a_year_that_went_through_a_german_spreadsheet():
    lines = (Path(pvlib.__file__).parent / "data" / "723170TYA.CSV").read_text(encoding="utf-8")
    text = re.sub(r";(\d)(\d{3})(?=;)", r";\1.\2", lines.replace(",", ";").replace(".", ",")).replace(";-", ";−")
    Path("year.csv").write_text(text, encoding="utf-8")
    pd.testing.assert_frame_equal(st.read_weather("year.csv"), st.examples.weather())


def test_a_typical_year_dated_in_a_leap_year():
    with pytest.warns(UserWarning, match="28th comes twice"):
        year = st.read_weather(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV", year=2024).temp_air
    assert year["2024-02-29"].tolist() == year["2024-02-28"].tolist()
    assert year["2024-03"].tolist() == st.examples.weather().temp_air["2018-03"].tolist()


def lyon_with(change):
    lines = [line.split(",") for line in text_of(LYON).splitlines()]
    change(lines)
    Path("changed.epw").write_text("\n".join(map(",".join, lines)), encoding="utf-8")
    return st.read_weather("changed.epw")


@pytest.mark.parametrize("zone", ["0", "-1", "9"])
def test_a_wrong_zone_is_corrected_by_the_sun(zone):
    with pytest.warns(UserWarning, match=r"the clock is UTC\+1,"):
        year = lyon_with(lambda lines: lines[0].__setitem__(8, zone))
    right = st.read_weather(reference(f"weather/{LYON}"))
    assert st.sun_on(year, "east").sum() == pytest.approx(st.sun_on(right, "east").sum(), rel=0.005)


def test_a_latitude_of_the_wrong_sign_is_warned_of():
    with pytest.warns(UserWarning, match="does not fit its place"):
        lyon_with(lambda lines: lines[0].__setitem__(6, "-45.7"))


def test_an_older_pvgis_file_that_does_not_state_its_offset():
    name = "tmy_45.000_8.000_2005_2023.epw"
    Path("old.epw").write_text(re.sub("Irradiance Time Offset.*", "", text_of(name)), encoding="utf-8")
    old, new = st.read_weather("old.epw"), st.read_weather(reference(f"weather/{name}"))
    assert old.index.equals(new.index)
    assert st.sun_on(old, "west").sum() == pytest.approx(st.sun_on(new, "west").sum(), rel=0.005)


def test_only_the_older_german_year_follows_the_sundial():
    found = {name: st.read_weather(reference(f"weather/{name}")).attrs["solar_time"] for name in TOTALS}
    assert [name for name in found if found[name]] == ["TRY2010_04_Jahr.dat"]


def test_global_radiation_alone_shows_a_wrong_hour():
    year = st.examples.weather()
    head = "-BEGIN HEADER-\nDates in UTC\nLocation: Latitude 36.1 Longitude -79.95\n"
    head += "ALLSKY_SFC_SW_DWN   Irradiance (MJ/hr)\n-END HEADER-\nYEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN\n"
    rows = (f"{time:%Y,%m,%d,%H},{row.temp_air},{row.ghi * 0.0036:.4f}\n" for time, row in year.iterrows())
    Path("power.csv").write_text(head + "".join(rows), encoding="utf-8")
    found = st.read_weather("power.csv")
    assert found.index.equals(year.index)
    assert found.ghi.tolist() == pytest.approx(year.ghi.tolist())


def test_a_half_hourly_file_of_sam_in_a_zone_of_half_an_hour():
    head = "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation\n"
    head += "NSRDB,1,-,-,India,28.61,77.21,5.5,215\nYear,Month,Day,Hour,Minute,GHI,Tdry,Pres\n"
    Path("sam.csv").write_text(head + "2020,1,1,0,0,0,12,990\n2020,1,1,0,30,0,11,990\n", encoding="utf-8")
    with pytest.warns(UserWarning, match="less than a year"):
        found = st.read_weather("sam.csv")
    assert [time.isoformat() for time in found.index] == ["2020-01-01T00:00:00+05:30", "2020-01-01T00:30:00+05:30"]
    assert (found.temp_air.tolist(), found.pressure.iloc[0]) == ([12, 11], 99000)
