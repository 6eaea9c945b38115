"""Points for answers as students type them, in tables as lecturers get them."""

import csv
import datetime
import math
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, strategies

import symtherm as st
from tests.exams import fixed_shed, shed
from tests.support import refused


@pytest.fixture(scope="module")
def problem():
    return fixed_shed()


@pytest.mark.parametrize(
    ("part", "right", "wrong"),
    [
        ("a", [20, "20,05", "20°C", "T = 20 Grad", "293.15 K", "68 °F", "2000/100"], [20.2, "20 K", "20 W", "-20", 0]),
        (
            "b",
            [1200, "1,2 kW", "1 200 W", "1.200,0", "1.2e3", "1,2·10³ W", "1195 W", "1,195 kW"],
            ["1.2", "1,3 kW", "1,500 W"],
        ),
        ("c", [10, "10", 36000, "600 min", "10:00", datetime.timedelta(hours=10)], [600, "10 s", "10 m", "1.000 h"]),
        ("c", ["10 uur"], ["", " ", None, math.nan, pd.NA]),
    ],
)
def test_right_and_wrong(problem, part, right, wrong):
    points = problem.mark({seed: {part: answer} for seed, answer in enumerate(right + wrong)})
    assert points[part].tolist() == [{"a": 2, "b": 3, "c": 1}[part]] * len(right) + [0] * len(wrong)
    assert points.attrs["unread"] == []


def test_what_cannot_be_read_is_listed_and_never_gets_0(problem):
    answers = [
        "no idea",
        "see back",
        "abc",
        "?",
        "-",
        "1200 Wat",
        "1,200",
        "1,200 W",
        "1.200 W",
        "12.00,0 W",
        "1100-1300",
    ]
    answers += ["1200 +- 5", "2025-02-01", datetime.date(2025, 2, 1), True, "L*12", "1200 or 1300", "9" * 600, "#REF!"]
    table = pd.DataFrame({"a": 20, "b": answers}, index=[f"student {k}" for k in range(len(answers))])
    with pytest.warns(UserWarning, match=r"(?s)19 answers could not be read.*student 5 \(b\): '1200 Wat'.*known unit"):
        points = problem.mark(table)
    assert points["b"].isna().all() and (points["a"] == 2).all()
    assert [(each["seed"], each["answer"]) for each in points.attrs["unread"]] == list(table["b"].map(str).items())


@given(strategies.lists(strategies.integers(0, 10**9), min_size=2, max_size=4, unique=True))
def test_the_key_earns_all_points_and_a_neighbours_answers_do_not(seeds):
    problem = shed(vary={"L": (10, 200, 1), "T_u": (-20, 0, 1)})
    problem.ask("", "T_r", points=1.5)
    key = problem.answers(seeds)
    points = problem.mark(key)
    assert points.index.equals(key.index) and points["a"].tolist() == [1.5] * len(seeds)
    copied = key.iloc[::-1].set_axis(key.index)
    assert (problem.mark(copied)["a"] > 0).equals((copied["a"] - key["a"]).abs() <= 0.1)


def test_a_wider_tolerance():
    problem = shed(vary={"L": [100], "T_u": [0]})
    problem.ask("", "T_r", tolerance="5 %")
    problem.ask("", "T_r->T_u", tolerance=0.05)
    problem.ask("", "T_r", tolerance="0.5 K")
    problem.ask("", "T_r->T_u", tolerance="0.1 kW")
    points = problem.mark(pd.DataFrame({"a": [20.4, 20.6], "b": [2090, 2110], "c": [20.4, 20.6], "d": [2090, 2110]}))
    assert points.to_numpy().tolist() == [[1] * 4, [0] * 4]


def test_a_right_number_whose_unit_is_in_doubt_is_listed():
    problem = shed(vary={"L": [100]})
    problem.ask("", st.measures.time_constant())
    problem.ask("", lambda net: 10.0)
    with pytest.warns(UserWarning, match="(?s)is right in h.*the part has no unit"):
        points = problem.mark({1: {"a": 10, "b": "10 h"}, 2: {"a": "11", "b": "11 h"}})
    assert points.fillna(-1).to_numpy().tolist() == [[-1, -1], [0, 0]]


def test_a_unit_that_may_be_misunderstood_is_listed():
    problem = fixed_shed()
    problem.ask("", "conductance T_r->T_u")
    unusual = {1: {"c": "10 St", "d": "100 W/Grad"}, 2: {"c": "0,417 dag", "d": "100 W/°"}}
    plainly_wrong = {3: {"c": "10 kg", "d": "100 W/m²K"}, 4: {"c": "3 weeks", "d": "1e2 kW"}}
    with pytest.warns(UserWarning, match="(?s)4 answers.*unless 'St' was misunderstood"):
        points = problem.mark(unusual | plainly_wrong)
    assert points.fillna(-1).to_numpy().tolist() == [[-1, -1], [-1, -1], [0, 0], [0, 0]]


def test_units_as_german_students_shorten_them():
    # R_T = 0.13 + 0.33 + 0.04 = 0.5 m² K/W, and 25 K lie across it.
    problem = st.Problem(st.Wall([st.Layer("d", 1)]), "A wall", "", {"d": [0.33]})
    problem.ask("", "U")
    problem.ask("", "q")
    problem.ask("", lambda wall: st.solve(wall, "d", {"U": 1}))
    typed = {1: {"a": "2 W/m²k", "b": "50 W/qm", "c": "83 CM"}, 2: {"a": "2 W/qmK", "b": "50 w/m^2", "c": "83 Cm"}}
    assert problem.mark(typed).to_numpy().tolist() == [[1, 1, 1], [1, 1, 1]]


WANTED = {"Jörg": [2, 3, 0], "0042": [0, 0, 1]}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name;a;b;c\nJörg;20,0;1,2 kW;\n0042;19;;10\n", "cp1252"),
        ('\ufeffseed,a,b,c,mail\r\nJörg,"20,0","1,2 kW",,j@x\r\n0042,19,,10,\r\n', "utf-8"),
        ("Results, winter\n\nName\t(A)\tb)\tc [min]\t\nJörg\t20 °C\t1200\t10\t\n\t\t\t\t\n0042\t19\t\t600\n", "utf-16"),
        ("name;a;b;c;Remarks\n;°C;[kW];h\nJörg;20;1,2;;late\n0042;19;1200;10\n# the end\n", "utf-8"),
        ("name;a;b;c\n;-;-;[-]\nJörg;20;1200;\n0042;19;;10\n", "utf-8"),
        ("sep=;\n;c;b (3 points);a;student\n;;1200;20;Jörg\n;10;;19;0042", "utf-8"),
    ],
)
def test_files_as_people_save_them(problem, text, encoding):
    Path("answers.csv").write_bytes(text.encode(encoding))
    points = problem.mark("answers.csv")
    assert list(points) == ["a", "b", "c"] and points.T.to_dict("list") == WANTED


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save("answers.xlsx")
    return "answers.xlsx"


def test_a_workbook(problem):
    rows = [["Name", "Number", "a", "b", "c"], ["Jörg", 7, 20.0, "=100*12", datetime.time(10)]]
    rows += [["Ada", 8, datetime.datetime(2026, 5, 20), 1.2, None]]
    with refused("Which of 'Name' and 'Number' holds the seeds"):
        problem.mark(workbook(answers=rows))
    with pytest.warns(UserWarning, match="It is a date"):
        points = problem.mark("answers.xlsx", column="Number")
    assert points.fillna(-1).T.to_dict("list") == {7: [2, 3, 1], 8: [-1, 0, 0]}
    with refused("'one' and 'two' all have answers"):
        problem.mark(workbook(one=rows[:2], two=rows[:2]), column="Name")
    assert problem.mark("answers.xlsx", column="Name", sheet="two").loc["Jörg"].sum() == 6


def test_a_misspelt_name_and_a_row_of_totals(problem):
    with refused("'Ana' in the table is not among the seeds. Did you mean 'Anna'"):
        problem.mark({"BEN": {"a": 20}, "Ana": {"a": 20}}, seeds=["Anna", "Ben"])
    with pytest.warns(UserWarning) as said:
        problem.mark(pd.DataFrame({"a": 20}, index=["Ben", "ben"]), seeds=["Anna", "Ben"])
    assert "no row for 'Anna'" in str(said[0].message) and "several rows for 'Ben'" in str(said[1].message)
    with pytest.warns(UserWarning, match="'Total' is taken for no student"):
        assert list(problem.mark({"Max": {"a": 20}, "Total": {"a": 20}}).index) == ["Max"]


def test_which_column_of_a_frame_has_the_seeds(problem):
    table = pd.DataFrame({"student": ["x", "y", "z"], "a": [20, 19, 20]})
    assert problem.mark(table)["a"].to_dict() == {"x": 2, "y": 0, "z": 2}
    assert list(problem.mark(table.set_index("student")).index) == ["x", "y", "z"]
    with refused("Which of 'index' and 'student'"):
        problem.mark(table[table["a"] == 20])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,a,b,c\nJörg,20,5,1200,10\n", "Row 2 has more cells"),
        ("name;a;b;c\n;20;;\nAda;;;\n", "Row 2 has answers, but nothing under 'name'"),
        ("seed;a;b;third\nAda;20;1200;10\n", "No column is headed 'c', but there are 'third'"),
        ("name;a;b;c;d\nAda;1;2;3;4\n", "no part 'd'"),
        ("name;a;a;c\nAda;1;2;3\n", "Two columns"),
        ("a;b;c\n1;2;3\n", "whose the answers are"),
        ("name;x1;x2\nAda;1;2\n", "headings of the parts"),
        ("name;a;b;c\n", "no rows"),
        ("", "headings of the parts"),
    ],
)
def test_a_table_that_would_need_a_guess_is_refused(problem, text, message):
    Path("answers.csv").write_text(text, encoding="utf-8")
    with refused(message):
        problem.mark("answers.csv")


def test_names_and_answers_stay_text_in_the_marks(problem):
    typed = {"=HYPERLINK(A1)": {"a": "20", "b": "=cmd|' /C calc'!A0"}, "@Ada": {"a": "20", "b": "1200"}}
    for name in ("marks.csv", "marks.xlsx"):
        with pytest.warns(UserWarning, match="One answer"):
            problem.mark(typed, save=name)
    with Path("marks.csv").open(encoding="utf-8-sig") as file:
        header, first, second = csv.reader(file)
    assert header == ["seed", "a", "b", "total", "remarks"] and second == ["'@Ada", "2", "3", "5", ""]
    assert first[:4] == ["'=HYPERLINK(A1)", "2", "", ""] and first[4].startswith("(b) '=cmd")
    page = openpyxl.load_workbook("marks.xlsx").active
    assert (page["A2"].value, page["A2"].data_type, page["D3"].value) == ("=HYPERLINK(A1)", "s", 5)
    with refused("already exists"):
        problem.mark({1: {"a": 1}}, save="marks.csv")
