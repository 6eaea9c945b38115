"""Sheets and solutions on paper, and Moodle's questions."""

import base64
import html
import io
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import symtherm as st
from tests.exams import fixed_shed, of_the_manual, shed
from tests.support import compiled, program, refused

NASTY = r"R&D 100% #1 <b>x</b> \input{secret} \write18{ls} a_b [[x]] {1:NUMERICAL:=5} \(x\) ]]> costs $5 or $6"
#: A gap as Moodle's importer finds it, for the one kind that is written here.
NUMBER = r"-?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
GAP = re.compile(rf"\{{(\d*):NUMERICAL:=({NUMBER}):({NUMBER})\}}")


@pytest.fixture(scope="module")
def exam():
    return of_the_manual()["exam"]


def read(name):
    return Path(name).read_text(encoding="utf-8")


def test_sheet_and_solution_are_numbered_alike_and_only_one_has_answers(exam):
    seeds = [4711, "Anna Müller"]
    exam.save("sheet.tex", seeds)
    exam.save("solution.tex", seeds, solutions=True)
    exam.save("sheet.md", seeds)
    sheet, solution = compiled("sheet.tex"), compiled("solution.tex")
    marks = [re.findall(r"Problem \d|^\([a-c]\)|\(\d points\)", text, re.M) for text in (sheet, solution)]
    assert marks[0] == marks[1] and marks[0].count("Problem 2") == 2 and marks[0].count("(c)") == 4
    assert re.search(r"A pipe 9 ?m long, of radius 14 ?mm", sheet)

    key = exam.answers(seeds)
    key["2c"] *= 100
    key["3b"] /= 3600
    # The places within a picture are numbers too.
    source = re.sub(r"(?s)\\begin\{tikzpicture\}.*?\\end\{tikzpicture\}", "", read("sheet.tex"))
    source += re.sub(r"base64,[^)]*", "", read("sheet.md"))
    for answer in key.to_numpy().ravel():
        assert f"{answer:.4g}" in solution
        assert f"{answer:.4g}"[:-1] not in source
    assert "Solution" not in source and r"\tag" not in source


def test_a_solution_does_not_depend_on_who_else_is_in_the_class():
    def solution_of_last(seeds):
        problem = shed(vary={"T_u": [-10, 30], "Q_h": [0, 500]})
        problem.ask("", "T_r->T_u")
        problem.ask("", lambda net: st.solve(net, "Q_h", {"T_r": 20}))
        problem.save("class.md", seeds, solutions=True, overwrite=True)
        return read("class.md").rpartition("## A shed")[2]

    for last in range(4):
        assert solution_of_last([last]) == solution_of_last([*range(4, 10), last])


def test_a_formula_is_worked_with_the_students_values():
    tank = st.Network()
    tank.node("T_w", capacity="rho*c*V")
    tank.boundary("T_a")
    tank.link("T_w", "T_a", "H")
    tank.set(rho="1000 kg/m³", c="4200 J/(kg K)", T_a=10)
    problem = st.Problem(tank, "A tank", "It holds {V}.", {"V": ["300 l"], "H": [25]})
    problem.ask("Its time constant?", lambda net: st.eigen(net).time_constants[0])
    problem.ask("When is it at 35 °C, from 60 °C?", lambda net: st.response(net, 60).until(35))
    problem.save("sheet.md", 1)
    problem.save("solution.md", 1, solutions=True)
    # τ = 1000 · 4200 · 0.3 / 25 s = 14 h. The second part takes it from the first.
    (line,) = re.findall(r"\\tau = .*", read("solution.md"))
    assert all(number in line for number in ("1000", "4200", "0.3", "25", r"= 14\,\mathrm{h}"))
    assert r"300\,\mathrm{L}" in read("sheet.md") and r"\tau" not in read("sheet.md")


def test_each_sheet_of_two_pages_starts_on_a_front():
    problem = shed("Words.\n\n" * 85)
    problem.ask("", "T_r")
    problem.save("class.pdf", [1, 2])
    pages = subprocess.run([program("pdftotext"), "class.pdf", "-"], capture_output=True, text=True).stdout.split("\f")
    assert ["A shed" in page for page in pages[:7]] == [True, False, False, False, True, False, False]
    assert pages[3].strip() == "" and "Variant: 2" in pages[5]


def rows_of_data(problem):
    return [row.split(" | ") for row in re.findall(r"^\| (\$.*|.*\$.*) \|$", problem._repr_markdown_(), re.M)]


def test_the_table_has_what_a_part_needs_and_no_text_names():
    problem = shed("{L}")
    problem.ask("", lambda net: st.solve(net, "Q_h", {"T_r": 20}))
    assert [row[0] for row in rows_of_data(problem)] == ["$T_{u}$"]
    problem.ask("With {T_u}?", lambda net: st.response(net, 20, values={"Q_h": 0}).until(10))
    assert [row[0] for row in rows_of_data(problem)] == ["$C$"]
    problem.ask("", "T_r")
    assert {row[0] for row in rows_of_data(problem)} == {"$C$", "$Q_{h}$"}


def test_a_varied_value_that_is_sought_is_not_given_away():
    problem = shed("", {"L": [87]})
    problem.ask("", lambda net: st.solve(net, "L", {"T_r": 2000 / net.values["L"]}))
    assert problem.answers(1).loc[1, "a"] == pytest.approx(87)
    assert "87" not in problem._repr_markdown_()


def test_numbers_within_elements_are_stated():
    net = st.Network()
    net.boundary("T_e")
    net.node("T_i", 4e6)
    net.link("T_i", "T_e", 37)
    net.link("T_i", "T_e", "8*A")
    net.link("T_i", "T_e", "2*pi*r*h")
    net.source("T_i", 650)
    net.set(A="2 m²", r="1 m", h="1 W/(m K)")
    problem = st.Problem(net, "", "{T_e} {A} {r} {h}", {"T_e": [0]})
    problem.ask("", "T_i")
    assert [row[2] for row in rows_of_data(problem)] == ["$37$", r"$8\,A$", "$650$"]
    problem.ask("", lambda net: st.response(net, 30).until(20))
    assert rows_of_data(problem)[-1][2:] == ["$4$", r"$\mathrm{MJ/K}$"]


def test_a_parts_own_values_are_stated_unless_they_are_an_answer():
    problem = shed(vary={"L": [100], "T_u": [0]})
    problem.ask("", lambda net: st.solve(net, "Q_h", {"T_r": 20}, values={"T_u": -12}))
    problem.ask("", lambda net: st.response(net, 20, values={"Q_h": 3200}).until(25))
    shown = problem._repr_markdown_()
    assert r"For this, take $T_{u} = -12" in shown and "3200" not in shown


def test_a_reduced_wall_is_stated_by_its_numbers_and_radiation_with_its_constant():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")], area=8)
    problem = st.Problem(
        st.Room([wall], [], volume=50).network(), "", "{d}", {"d": ["8 cm"], "Q_conv": [200], "T_u": [0]}
    )
    problem.ask("", "T_r")
    resistances = [float(row[2].strip("$")) for row in rows_of_data(problem) if row[3] == r"$\mathrm{K/W}$"]
    assert sum(resistances) == pytest.approx(problem.answers(1).loc[1, "a"] / 200, rel=1e-3)

    roof = st.Network()
    roof.boundary("T_sky")
    roof.node("T_s")
    roof.link("T_s", "T_sky", st.laws.radiation("T_s", "T_sky", 0.9, "A"))
    roof.source("T_s", "Q")
    problem = st.Problem(roof, "", "", {"A": ["2 m²"], "Q": [300], "T_sky": [-10]})
    problem.ask("", "T_s")
    assert "5.67" in problem._repr_markdown_() and "273.15" in problem._repr_markdown_()


def test_names_of_many_languages_are_legible():
    fixed_shed().save("class.tex", ["Şeyma Yıldız", "Nguyễn Đức", "Wąsik"])
    assert "U+" not in compiled("class.tex")


def test_places_within_and_beside_mathematics():
    problem = shed(r"$L = {L}, \sqrt{L}$ and ${T_u}$; {{L}} {1, 2}" + "\n\n  Next  {Q_h}", {"L": ["0.125 kW/K"]})
    problem.ask("", "T_r")
    shown = html.unescape(problem._repr_markdown_())
    assert r"$L=$ $0.125\,\mathrm{kW/K}$ $,\sqrt{L}$ and $0\,\mathrm{{}^{\circ}C}$; {L} {1, 2}" in shown
    assert "\n\nNext $2000\\,\\mathrm{W}$\n" in shown


@pytest.mark.parametrize(
    ("language", "words"),
    [("de", ["Ein Schuppen", "Lösung", "2,5 Punkte"]), ("nl", ["A shed", "Uitwerking", "2,5 punten"])],
)
def test_german_and_dutch(language, words):
    problem = shed({"en": "{L}", "de": "Er verliert {L}."}, {"L": [62.5]}, title={"en": "A shed", "de": "Ein Schuppen"})
    problem.ask("?", "T_r", points=2.5)
    problem.save("sheet.tex", 1, solutions=True, language=language)
    text = compiled("sheet.tex").replace("o\u0308", "ö")
    assert all(word in text for word in [*words, "62,5"])
    assert not re.search(r"\b(Answer|points|Symbol\b.*Meaning|Find|the)\b", text)


def nasty_sheet():
    problem = shed(NASTY + " {L}", title=NASTY)
    problem.ask(NASTY + r" $x_{1:NUMERICAL:=5}$", "T_r")
    return st.Sheet(NASTY, [problem], NASTY)


def test_text_stays_text_on_paper():
    nasty_sheet().save("sheet.tex", [NASTY[:60], 2])
    text = compiled("sheet.tex")
    assert text.count(r"\input{secret}") >= 9 and text.count("[[x]]") >= 8 and "100%" in text


def photo(name):
    """A wide picture that a camera has stored on its side, with the camera's name."""
    exif = Image.Exif()
    exif[0x0112], exif[0x0110] = 6, "a secret camera"
    Image.new("RGB", (1500, 3000), "teal").save(name, exif=exif)
    return name


def test_a_picture_of_ones_own():
    problem = fixed_shed(picture=photo("my shed #1.JPG"))
    Path("out").mkdir()
    problem.save("out/sheet.tex", [1, 2])
    (beside,) = Path("out").glob("*.jpg")
    assert beside.name in read("out/sheet.tex") and b"secret" not in beside.read_bytes()
    assert Image.open(beside).size == (1400, 700)
    problem.save("sheet.pdf", [1, 2])
    listed = subprocess.run([program("pdfimages"), "-list", "sheet.pdf"], capture_output=True, text=True).stdout
    assert len(re.findall(r"image +1400 +700", listed)) == 2

    Path("drawing.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>', encoding="utf-8")
    with refused("cannot include an SVG"):
        fixed_shed(picture="drawing.svg").save("svg.tex", 1)
    with refused("cannot show a PDF"):
        fixed_shed(picture="sheet.pdf").save("pdf.html", 1)
    with refused("not a picture"):
        fixed_shed(picture="out/sheet.tex")


def test_a_file_for_each_student_and_nothing_is_lost():
    problem = fixed_shed()
    Path("sheet-Ben.tex").write_text("mine", encoding="utf-8")
    with refused("already exists"):
        problem.save("sheet-{seed}.tex", ["../Anna Müller", "Ben"])
    assert [file.name for file in Path().iterdir()] == ["sheet-Ben.tex"] and read("sheet-Ben.tex") == "mine"
    problem.save("sheet-{seed}.tex", ["../Anna Müller", "Ben"], overwrite=True)
    assert "Ben" not in read("sheet-Anna-Müller.tex") and "Ben" in read("sheet-Ben.tex")
    with refused("would both be saved"):
        problem.save("x-{seed}.tex", ["a b", "a/b"])
    with refused("ending"):
        problem.save("sheet.docx", 1)


def questions(name):
    return ElementTree.parse(name).getroot().findall("question")


def test_moodle_has_a_cloze_question_for_each_variant(exam):
    exam.save("quiz.xml", [1, 2, 3], solutions=True)
    found = questions("quiz.xml")
    assert [question.get("type") for question in found] == ["category", "cloze", "cloze", "cloze"] * 3
    assert found[4].findtext("category/text") == "$course$/top/Building physics 1/Problem 2: An old wall"

    key = exam.answers([1, 2, 3])
    for seed, question in zip(key.index, found[5:8], strict=True):
        text = question.findtext("questiontext/text")
        U, T_si, d = (key.loc[seed, part] for part in ("2a", "2b", "2c"))
        gaps = [float(number) for gap in GAP.findall(text) for number in gap]
        assert gaps == pytest.approx([2, U, U / 100, 2, T_si, 0.1, 3, 100 * d, d], rel=1e-3)
        assert text.endswith(r"\(\mathrm{cm}\)</p>") and r"\tag" not in text
        (file,) = question.findall("questiontext/file")
        assert f'"@@PLUGINFILE@@/{file.get("name")}"' in text
        assert Image.open(io.BytesIO(base64.b64decode(file.text))).format == "PNG"
        assert f"{U:.4g}" in question.findtext("generalfeedback/text")


def test_moodle_without_solutions_and_with_half_points():
    problem = fixed_shed()
    problem.ask("", "T_r", points=0.5, unit="K")
    with pytest.warns(UserWarning, match="multiplied by 2.*6.5 as its maximum"):
        problem.save("quiz.xml", 1)
    question = questions("quiz.xml")[1]
    gaps = GAP.findall(question.findtext("questiontext/text"))
    assert gaps == [("4", "20", "0.1"), ("6", "1200", "12"), ("2", "10", "0.1"), ("1", "293.15", "0.1")]
    assert not question.findtext("generalfeedback/text")


def test_text_stays_text_in_moodle():
    nasty_sheet().save("quiz.xml", ["<i>Anna</i>"])
    category, question = questions("quiz.xml")
    text = question.findtext("questiontext/text")
    assert len(re.findall(r"\{\d*:[A-Z_]+:", text)) == 1 and "<b>" not in text and r"\(x\)" not in text
    assert html.unescape(re.sub(r"</?span>", "", text)).count(NASTY) == 3
    assert re.split(r"(?<!/)/(?!/)", category.findtext("category/text"))[2].replace("//", "/") == NASTY
