"""The command line."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.cli import main
from tests.support import case, reference

pytestmark = pytest.mark.filterwarnings("default::UserWarning")


@pytest.fixture
def run(capsys):
    """Return a function that runs a command beside room.toml, and gives what it printed."""
    st.examples.one_mass().save("room.toml")

    def command(line, *more, status=0):
        assert main([*line.split(), *map(str, more)]) == status
        return capsys.readouterr()[status != 0]

    return command


def test_a_year_with_no_model(run):
    assert "8760 rows" in run("simulate --out year.csv --plot year.png")
    assert_allclose(
        pd.read_csv("year.csv", index_col=0), st.simulate(st.examples.house(), st.examples.weather()), rtol=1e-9
    )
    assert Path("year.png").read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in run("simulate room.toml --out year.csv", status=2)


def test_own_weather_and_a_circuit_table(run):
    files = reference("circuits/TC_tc2ss_num.csv"), "--weather", reference("weather/TRY2010_04_Jahr.dat")
    run(
        "simulate --column Tov=temp_air Tow=temp_air --set Qo=0 Qi=0 Qg=0 --initial periodic --mean",
        *files,
        "--out",
        "run.csv",
    )
    assert pd.read_csv("run.csv")["θ2"].mean() == pytest.approx(9.543, abs=5e-4)


def test_own_inputs_alone_and_with_weather(run):
    Path("in.csv").write_text(
        "Zeit;Q_h [kW]\n01.03.2018 00:00;1\n01.03.2018 00:30;1,5\n01.03.2018 01:00;0\n", encoding="utf-8"
    )
    run("simulate room.toml --inputs in.csv --out a.csv")
    assert_allclose(pd.read_csv("a.csv")["T_r"], [10, 10, 15 - 5 * np.exp(-0.05)])
    file = reference("weather/TRY2010_04_Jahr.dat")
    run("simulate room.toml --inputs in.csv --out b.csv --outputs T_u Q_h --weather", file)
    # The file has the air at the end of each hour, and a run holds the mean of the hour's two ends.
    outdoors = st.read_weather(file).temp_air.rolling(2).mean()["2018-03-01"].iloc[[0, 0, 1]]
    assert_allclose(pd.read_csv("b.csv", index_col=0), np.column_stack([outdoors, [1000, 1500, 0]]))


def test_own_inputs_are_on_the_places_clock_beside_weather_in_utc(run):
    Path("in.csv").write_text("time,Q_h\n2018-01-01 00:00,1\n2018-01-01 01:00,2\n2018-01-01 02:00,3\n", "utf-8")
    file = reference("weather/tmy_45.000_8.000_2005_2023.epw")
    run("simulate room.toml --inputs in.csv --out a.csv --outputs T_u --weather", file)
    # Italy is an hour ahead. The file has 2.04, 1.98 and 1.92 °C at 0:00, 1:00 and 2:00 UTC.
    assert_allclose(pd.read_csv("a.csv")["T_u"][1:], [2.01, 1.95])


@pytest.mark.parametrize(
    ("heading", "flags", "watts"),
    [
        ("Q_h", "--units Q_h=kW", [1000, 2000, 85000]),
        ("Q_h [Wh]", "--to-power", [1, 2, 85]),
        ("Q_h", "--missing 2 --fill linear --no-units --no-sensors --no-summer-time", [1, 43, 85]),
    ],
)
def test_a_tables_guesses_are_overruled(run, heading, flags, watts):
    rows = "2024-01-01 00:00,1\n2024-01-01 01:00,2\n2024-01-01 02:00,85\n"
    Path("in.csv").write_text(f"time,{heading}\n{rows}", encoding="utf-8")
    run(f"simulate room.toml --inputs in.csv --out a.csv --outputs Q_h {flags}")
    assert_allclose(pd.read_csv("a.csv")["Q_h"], watts)


def test_names_never_become_spreadsheet_formulas(run):
    net = st.examples.one_mass()
    net.node("=cmd()", 1e5)
    net.link("=cmd()", "T_r", "`@L`")
    net.set({"@L": 1})
    net.save("odd.toml")
    run("simulate odd.toml --out run.csv")
    assert Path("run.csv").read_text(encoding="utf-8").startswith("time,T_r,'=cmd()\n")
    assert run("sweep odd.toml --vary @L=1,2").startswith("'@L,T_r,'=cmd()\n")


def test_derive(run):
    assert "Wärmebilanzen".replace("ä", r"\"{a}") in run("derive --language de")
    run("derive room.toml --given T_r T_u --set T_r=21 --out handout.md")
    assert "2100" in Path("handout.md").read_text(encoding="utf-8")


def test_sweep(run):
    cases = "--vary L=50:500:10 --vary C=1MJ/K:100MJ/K:3:log"
    run(f"sweep room.toml {cases} --measure stationary time_constant --out study.csv")
    table = pd.read_csv("study.csv")
    assert_allclose(table["T_r"], 2000 / np.repeat(np.arange(50, 501, 50), 3))
    assert_allclose(table["time constant"][:3], [2e4, 2e5, 2e6])
    assert run("sweep room.toml --vary L=100 --measure energy:Q_h").split()[-1] == f"100,{2000 * 8760 * 3600:.10g}"


def test_fit(run):
    data = st.simulate(st.examples.one_mass(), {"Q_h": [0, 3000] * 12}, dt="6 h", outputs=["T_r", "Q_h"])
    data.rename(columns={"T_r": "inside"}).to_csv("log.csv")
    assert "rmse" in run(
        "fit room.toml log.csv --column T_r=inside --unknown L=300 C=1e6 --out fitted.toml --plot fit.png"
    )
    assert st.load("fitted.toml").values == pytest.approx(st.examples.one_mass().values, rel=1e-6)


def test_fit_leaves_pi_alone(run):
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", "C")
    net.link("T_r", "T_u", "pi*k")
    net.source("T_r", "Q_h")
    net.set(C=2e6, k=50, T_u=st.examples.one_mass().values["T_u"])
    net.save("pipe.toml")
    st.simulate(st.examples.one_mass(), {"Q_h": [0, 3000] * 12}, dt="6 h", outputs=["T_r", "Q_h"]).to_csv("log.csv")
    run("fit pipe.toml log.csv --out fitted.toml")
    values = st.load("fitted.toml").values
    assert (values["pi"], values["k"]) == (np.pi, pytest.approx(100 / np.pi))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulate rom.toml", "Did you mean 'room.toml'"),
        ("simulate room.toml --set L", "NAME=VALUE"),
        ("simulate room.toml --column T_u=tempair", "Did you mean 'temp_air'"),
        ("simulate room.toml --out no/such.csv", "does not exist"),
        ("simulate room.toml --out run.xlsx", "End it in .csv"),
        ("simulate room.toml --year 2023", "Give both"),
        ("simulate room.toml --set T_r=20", "is a result"),
        ("sweep room.toml --vary L=1,2 --inputs log.csv", "would not be used"),
        ("sweep room.toml --vary L=1:2", "FROM:TO:COUNT"),
        ("sweep room.toml --vary L=1:2:99999999999", "up to"),
        ("sweep room.toml --vary L=1,2 --measure peek:T_r", "Did you mean 'peak'"),
        ("derive --out handout.docx", "'.docx'"),
        ("lab room.toml", "cannot be used"),
    ],
)
def test_a_mistake_is_one_sentence_and_status_2(run, line, message):
    assert message in run(line, status=2)


def test_lab_keeps_a_students_work(run):
    def has_solutions(file):
        return any("solution" in cell["metadata"].get("tags", ()) for cell in json.loads(file.read_bytes())["cells"])

    run("lab course --copy-only")
    mine, other, *rest = sorted(Path("course").glob("*.ipynb"))
    assert len(rest) == 13
    assert not has_solutions(other)
    mine.write_bytes(b"my work")
    assert mine.name in run("lab course --copy-only --solutions")
    assert mine.read_bytes() == b"my work"
    assert has_solutions(other)


def test_a_console_without_utf_8():
    st.examples.ghiaus().save("model.toml")
    plain = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [sys.executable, "-m", "symtherm", "simulate", "model.toml", "--out", "run.csv"], env=plain, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert "θ_a" in pd.read_csv("run.csv")


def test_what_a_reader_has_decided_is_shown(capsys):
    st.examples.one_mass().save("room.toml")
    assert (
        main(["simulate", "room.toml", "--inputs", str(case("govee-fahrenheit.csv")), "--column", "T_u=Temperature"])
        == 0
    )
    assert "converted from Fahrenheit to °C" in capsys.readouterr().err
