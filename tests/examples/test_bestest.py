"""ASHRAE 140, and what the manual says of it."""

import re
from pathlib import Path

import pandas as pd
import pvlib
import pytest

import symtherm as st
from symtherm.examples.bestest_cases import HEAVY, LIGHT
from tests.bestest import compared, denver, draw
from tests.support import ROOT


def test_the_ranges_and_the_manuals_list_of_misses():
    table = compared()
    misses = table[table["miss"] != 0]
    assert len(table) == 72
    assert len(misses) <= 7
    assert not misses["case"].isin(["600", "900", "600FF", "900FF"]).any()
    assert (misses["miss"].abs() < misses["unit"].map({"degC": 1, "MWh": 5, "kW": 5})).all()
    manual = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| (\d{3}F?F?) \| [a-z ]+ \| ([\d.]+) ", manual, re.M)
    assert [case for case, _ in listed] == list(misses["case"])
    assert [float(ours) for _, ours in listed] == pytest.approx(list(misses["ours"]), rel=1e-3)
    assert sum(len(line.get_xdata()) for place in draw(table).axes for line in place.lines) == 72


def test_the_bundled_year_gives_what_its_file_gives():
    file = st.read_weather(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    runs = [
        st.simulate(*st.examples.bestest("600FF", year[:48]), outputs="T_u") for year in (st.examples.weather(), file)
    ]
    pd.testing.assert_frame_equal(*runs)
    assert runs[0]["T_u"].iloc[9] == pytest.approx(file.temp_air.iloc[8:10].mean())


def test_the_other_cases_differ_as_their_physics_says():
    def day(case):
        net, inputs = st.examples.bestest(case, denver())
        return st.simulate(net, inputs.iloc[:24].assign(**dict.fromkeys(inputs.filter(like="I_"), 0)), mean=True).mean()

    assert len({*LIGHT, *HEAVY}) == 26
    days = {case: day(case) for case in ("600", "680", "695", "900", "930", "980", "985", "995", "680FF", "980FF")}
    # Without sun only the insulation counts, and the walls' U A is the same in both weights.
    assert days["680"]["Q_h"] == pytest.approx(days["695"]["Q_h"])
    assert days["980"]["Q_h"] == pytest.approx(days["995"]["Q_h"])
    assert days["900"]["Q_h"] == pytest.approx(days["985"]["Q_h"]) == pytest.approx(days["930"]["Q_h"], rel=1e-3)
    assert days["680"]["Q_h"] < 0.75 * days["600"]["Q_h"]
    assert "Q_h" not in days["680FF"] and "Q_h" not in days["980FF"]
