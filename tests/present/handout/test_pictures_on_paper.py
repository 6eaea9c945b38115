"""Walls, rooms and plots as the pictures of a handout."""

import re
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import symtherm as st
from symtherm.present.diagram import Wording
from symtherm.present.handout.blocks import Picture
from symtherm.present.handout.page_plots import axes_of, plotted
from symtherm.present.plots import Axes, Chart, Curve, draw
from tests.support import compiled, program


def wall(area=1, **options):
    """R = 0.175/0.89 = 0.197 and 0.14/0.04 = 3.5 m² K/W; with the films, U = 0.259 W/(m² K)."""
    return st.Wall([st.Layer.of("brick", 0.175), st.Layer.of("insulation", 0.14)], area, **options)


def room():
    return st.Room({"south": [wall(8.5), st.Window(4, 1.3)]}, [wall(60)], volume=50, air_changes=0.5)


def scenes_in(handout):
    return [block.scene for block in handout._set_blocks() if isinstance(block, Picture)]


def shown_in(scene):
    return [label.words or label.latex for label in scene.labels]


@pytest.mark.parametrize(("subject", "section"), [(wall, "layers"), (room, "parts")])
def test_each_format_has_the_picture(subject, section):
    handout = st.derive(subject(), sections=section)
    handout.save("page.html")
    assert Path("page.html").read_text(encoding="utf-8").count("data:image/svg+xml") == 1
    assert handout.to_markdown().count("data:image/") == 1
    assert handout.to_latex(fragment=True).count(r"\begin{tikzpicture}") == 1
    handout.save("page.tex")
    assert {"layers": "outside", "parts": "section"}[section] in compiled("page.tex")


def test_a_wall_has_the_language_and_the_notation_of_its_handout():
    (scene,) = scenes_in(st.derive(wall(), language="de", notation="iso", sections="layers", names={"R_2": "R_D"}))
    assert {"innen", "außen", "Ziegel", r"17{,}5\,\mathrm{cm}", r"\theta_{i}", "R_{1}", "R_{D}"} <= set(shown_in(scene))
    assert "von innen nach außen: Ziegel, 17,5 cm; Dämmung, 14 cm." in scene.description


def test_a_room_has_the_language_and_the_notation_of_its_handout():
    (scene,) = scenes_in(st.derive(room(), language="nl", notation="iso", sections="parts"))
    assert {"plattegrond", "raam, zuid,", "lucht", r"8{,}5\,\mathrm{m^2}", r"\theta_{r}"} <= set(shown_in(scene))
    assert "e1 wand, zuid, 8,5 m², naar θ_u" in scene.description


def test_a_wall_has_the_users_symbols_and_the_values_of_its_variant():
    own = st.Wall([st.Layer("t", 0.8, "rho", 900), st.Layer.gap("R_gap")])
    (scene,) = scenes_in(st.derive(own, sections="layers", values={"t": 0.25}))
    assert {r"25\,\mathrm{cm}", r"\rho\,c_{1}\,t", r"R_{\mathrm{gap}}"} <= set(shown_in(scene))

    variant = st.derive(wall(), sections="layers", seed=7)
    metres = float(re.search(r"brick \| \$([\d.]+)\$", variant.to_markdown())[1])
    assert metres != 0.175
    assert rf"{100 * metres:g}\,\mathrm{{cm}}" in shown_in(scenes_in(variant)[0])


def test_a_room_is_drawn_as_its_handout_treats_it():
    parts = [wall("A", azimuth=90), wall(20, tilt="floor", beyond="T_cellar")]
    sited = st.Room(parts, bridges=[(0.1, 10)])
    (scene,) = scenes_in(st.derive(sited, sections="parts", values={"A": 7}))
    assert "e1 wall, east, 7 m², to T_u; e2 floor, 20 m², to T_u." in scene.description


def test_a_room_that_loses_no_heat_has_its_picture_but_no_plot():
    (scene,) = scenes_in(st.derive(st.Room([], [wall(60)]), sections=["parts", "comparison"]))
    assert scene.description.endswith("T_r: i1 inner wall, 60 m².")


@pytest.mark.parametrize(("subject", "given"), [(wall, {"17.5", "14"}), (room, {"8.5", "4", "60"})])
def test_the_picture_of_a_worksheet_has_only_numbers_that_are_given(subject, given):
    scene = scenes_in(st.derive(subject()).worksheet())[0]
    # An index or an exponent is no number in this sense.
    number = re.compile(r"(?<![\w{^.])\d+(?:\.\d+)?")
    assert set(number.findall(" ".join(shown_in(scene)))) == given
    assert set(number.findall(scene.description)) == given


def test_names_are_no_markup_in_html():
    st.derive(st.Wall([st.Layer(0.1, 1, name='"><b>$x')]), sections="layers").save("page.html")
    assert "<b>" not in Path("page.html").read_text(encoding="utf-8")


def test_on_paper_no_word_covers_another():
    names = ["WÄRMEDÄMMUNG", "MMMMMMMMMMMM", "断熱材", "gypsum board"]
    subject = st.Wall([st.Layer(0.1, 1, 900, name=name) for name in names])
    (scene,) = scenes_in(st.derive(subject, sections="layers"))
    document = r"\documentclass[12pt]{article}\usepackage[margin=1cm]{geometry}\usepackage{tikz}"
    Path("page.tex").write_text(rf"{document}\begin{{document}}{scene.tikz()}\end{{document}}", encoding="ascii")
    compiled("page.tex")
    page = subprocess.run([program("pdftotext"), "-bbox", "page.pdf", "-"], capture_output=True).stdout
    spans = []
    for word in ElementTree.fromstring(page).iterfind(".//{*}word"):
        if re.search("RMED|MMMM|65AD|gypsum", word.text):
            spans.append((float(word.get("xMin")), float(word.get("xMax"))))
    assert len(spans) == 4
    assert all(one[1] < other[0] or other[1] < one[0] for one, other in combinations(spans, 2))


def ramp():
    """From 0 to 40 W within 24 h, with a mark at 6 h and a level at 50 W."""
    axes = axes_of(("t", "h"), ("Q", "W"), [Curve("$Q_1$", np.array([0.0, 24.0]), np.array([0.0, 40.0]))])
    axes.marks = [(6.0, r"$\tau$"), (30.0, "$late$")]
    axes.levels = [(50.0, "limit")]
    return Chart("", [axes])


def test_a_chart_becomes_a_scene():
    scene = plotted(ramp(), Wording())
    ((origin, end),) = [stroke.points for stroke in scene.strokes if stroke.colour == "heat"]
    mark, level = (stroke.points for stroke in scene.strokes if stroke.dashed)
    assert np.real(mark) - origin.real == pytest.approx((end - origin).real / 4)
    assert np.imag(level) - origin.imag == pytest.approx((end - origin).imag * 5 / 4)
    hours = [label.latex for label in scene.labels if label.latex.isdigit() and label.centre.imag < -0.1]
    assert hours == ["0", "3", "6", "9", "12", "15", "18", "21", "24"]
    assert {"Q_1", r"\tau", "limit"} <= set(shown_in(scene))
    assert "late" not in shown_in(scene)


def test_a_charts_words_stand_beside_its_mathematics():
    axes = Axes(r"cost in \$", "$T_r$ in °C", [Curve("", np.array([0.0, 1.0]), np.array([19.0, 21.0]))])
    scene = plotted(Chart("", [axes]), Wording())
    assert shown_in(scene)[-3:] == ["cost in $", "T_r", "in °C"]
    assert scene.description == "A plot of T_r in °C against cost in $. Its values lie between 19 and 21."


def test_matplotlib_draws_marks_and_levels():
    figure, _ = draw(ramp())
    figure.canvas.draw()
    (place,) = figure.axes
    _, mark, level = place.lines
    assert list(mark.get_xdata()) == [6, 6]
    assert list(level.get_ydata()) == [50, 50]
    assert place.get_ylim()[1] > 50
    assert [text.get_text() for text in place.texts] == [r"$\tau$", "limit"]


def test_a_handouts_plots_say_what_is_plotted_against_what():
    (profile,) = scenes_in(st.derive(wall(), language="de", sections="profile"))
    assert profile.description == "Ein Diagramm von T in °C über x in cm. Die Werte liegen zwischen -5 und 20."
    (step,) = scenes_in(st.derive(st.examples.one_mass(), sections="step"))[-1:]
    assert step.description.startswith("A plot of ΔT_r in K against t in ")
