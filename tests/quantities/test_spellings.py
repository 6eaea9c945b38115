"""Units as engineers write them, against their definitions."""

import numpy as np
import pandas as pd
import pytest

import symtherm as st
from symtherm.quantities import to_number
from tests.support import refused

BTU, FOOT = 1055.056, 0.3048


@pytest.mark.parametrize(
    ("text", "unit", "wanted"),
    [
        ("100 cfm", "m³/s", 100 * FOOT**3 / 60),
        ("100 CFM", "m³/s", 100 * FOOT**3 / 60),
        ("8760 kWh/a", "W", 1000),
        ("8760 kWh/(m² year)", "W/m²", 1000),
        ("2 yr", "s", 730 * 86400),
        ("0.04 W/m-K", "W/(m K)", 0.04),
        ("1.3 W/m2-K", "W/(m² K)", 1.3),
        ("1.3 W/m²-K", "W/(m² K)", 1.3),
        ("1.3 W m-2 K-1", "W/(m² K)", 1.3),
        ("900 J/kg-K", "J/(kg K)", 900),
        ("1 Btu/h-ft2-F", "W/(m² K)", BTU / 3600 / FOOT**2 * 1.8),
        ("1 Btu/h-ft2-°F", "W/(m² K)", BTU / 3600 / FOOT**2 * 1.8),
        ("19 h-ft2-F/Btu", "m² K/W", 19 * 3600 * FOOT**2 / 1.8 / BTU),
        ("500 Ws/K", "J/K", 500),
        ("20 ºC", "°C", 20),
        ("68 F", "°C", 20),
        ("2 MMBtu", "J", 2e6 * BTU),
        ("pi*0.1**2", "m²", np.pi / 100),
    ],
)
def test_a_spelling(text, unit, wanted):
    assert to_number(text, unit, "It") == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("60,000 Btu/h", "W", "60000 or 60.000"),
        ("60 MBtu/h", "W", "a thousand or a million"),
        ("20 delta_degC", "°C", "is a difference"),
    ],
)
def test_what_could_mean_two_things_is_refused(text, unit, message):
    with refused(message):
        to_number(text, unit, "It")


def test_a_law_takes_many_values_with_units():
    assert st.laws.conduction(0.04, 10, ["10 cm", 0.2]) == pytest.approx([4, 2])
    assert st.laws.conduction(0.04, 10, pd.Series({"a": "10 cm", "b": "0.2 m"})).to_dict() == {"a": 4, "b": 2}
    assert st.laws.cop(["273.15 K"], ["30 °C"], 1) == pytest.approx([303.15 / 30])


def test_a_point_of_the_compass_in_short():
    day = st.examples.weather().iloc[4000:4024]
    assert st.sun_on(day, "SW").equals(st.sun_on(day, 225))


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("2 KW", "W", 2000),
        ("2 kw", "W", 2000),
        ("1 500 W", "W", 1500),
        ("3 MBH", "W", 879.213),
        ("1 RT", "W", 3516.85),
        ("1 PS", "W", 735.499),
        ("5 W/C", "W/K", 5),
        ("5 W/k", "W/K", 5),
        ("5 kJ/C", "J/K", 5000),
        ("2 W/mk", "W/(m K)", 2),
        ("2 W/m2°C", "W/(m² K)", 2),
        ("1 Btu/(h sqft F)", "W/(m² K)", 5.67826),
        ("5 C", "°C", 5),
        ("5 deg C", "°C", 5),
        ("41 degrees F", "°C", 5),
        ("41 Fahrenheit", "°C", 5),
        ("293.15 °K", "°C", 20),
        ("1 H", "s", 3600),
        ("1 y", "s", 365 * 86400),
        ("1h30min", "s", 5400),
        ("0:15", "s", 900),
    ],
)
def test_spellings_of_notes_and_data_sheets(text, unit, number):
    assert to_number(text, unit, "x") == pytest.approx(number, rel=2e-6)


def test_fahrenheit_leaves_no_rounding_noise():
    assert [to_number(f"{each} °F", "°C", "x") for each in (32, 41, 68)] == [0, 5, 20]


POUND, KCAL = 0.45359237, 4184


@pytest.mark.parametrize(
    ("spellings", "unit", "wanted"),
    [
        ("Btu/lb°F|btu/lb°f|Btu/lbF|Btu/(lb°F)|Btu/lbm°R|Btu/lbm-R|Btu/lbdegF|Btu/lb℉", "J/(kg K)", BTU / POUND * 1.8),
        ("Btu/h°F|Btu/hr˚F|Btuh/°F", "W/K", BTU / 3600 * 1.8),
        ("Btu/hft²°F|Btu/hrft2F|Btu/ft²h°F", "W/(m² K)", BTU / 3600 / FOOT**2 * 1.8),
        ("Btu/h·ft°F|Btu/hft°F", "W/(m K)", BTU / 3600 / FOOT * 1.8),
        ("ft²°Fh/Btu|hft²°F/Btu", "m² K/W", 3600 * FOOT**2 / 1.8 / BTU),
        ("kcal/mh°C|kcal/hm°C|kcal/mhK", "W/(m K)", KCAL / 3600),
        ("kcal/m²h°C|kcal/hm²K", "W/(m² K)", KCAL / 3600),
        ("W/°Cm²|W/Km²|W/m2oC|W/sqm°C|W m⁻² °C⁻¹|W m-2 °C-1", "W/(m² K)", 1),
        ("W/m²k|W/m^2k|W/qmK|W/(qm K)", "W/(m² K)", 1),
        ("kJ/cbmK|kJ/(cbm K)", "J/(m³ K)", 1000),
        ("W/Km|W/mC|W/(m∙K)|W/m×K|W/mdegC", "W/(m K)", 1),
        ("W/cm°C|W/cmK", "W/(m K)", 100),
        ("J/g°C|J/gK|kJ/Kkg|kJ/°Ckg", "J/(kg K)", 1000),
        ("kJ/lK|kJ/dm³K|J/mlK", "J/(m³ K)", 1e6),
        ("°Cm²/W|Km²/W", "m² K/W", 1),
        ("mK/W", "K/W", 0.001),
    ],
)
def test_degrees_that_touch_other_units(spellings, unit, wanted):
    found = {spelling: to_number(f"1 {spelling}", unit, "It") for spelling in spellings.split("|")}
    assert found == pytest.approx(dict.fromkeys(found, wanted), rel=1e-6)
