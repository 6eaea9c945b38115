"""The pictures of walls and rooms."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.patches import Circle

import symtherm as st
from symtherm.present.diagram.room_picture import room_picture
from symtherm.present.diagram.wall_picture import wall_picture
from tests.support import compiled

MARKUP = r"$ % & _ # \ { } ~ ^ <b>"
NAMES = [MARKUP, "Wärmedämmverbundsystem mit Außenputz", "λ-Schicht αβγ", "断熱材", "$x^2$", "W" * 60, "a b " * 30]
COMPASS = ["south", "south-west", "west", "north", "east", "north-east"]

pytestmark = pytest.mark.filterwarnings("ignore:Glyph .* missing from font")


def plain_wall(area=1, **options):
    """R = 0.13 + 0.3/0.6 + 0.1/0.04 + 0.04 = 3.17 m² K/W, so U = 0.315 W/(m² K)."""
    layers = [st.Layer(0.3, 0.6, 1500, 1000, name="masonry"), st.Layer(0.1, 0.04, name="wool")]
    return st.Wall(layers, area, **options)


def wall_of(count):
    materials = ["brick", "insulation board", "plywood", "concrete"]
    return st.Wall([st.Layer.of(materials[k % 4], 0.002 + 0.01 * k) for k in range(count)])


def office():
    south = [plain_wall(10), st.Window(4, U=1.25)]
    return st.Room({"south": south}, [plain_wall(60)], volume=50, air_changes=0.6)


def shaded_room():
    window = st.Window(5, 1.2, height=2, overhang=st.Shade("d_o", gap=0.2), fins=3)
    floor = plain_wall(25, beyond="T_cellar")
    parts = {"east": [plain_wall(9), window], "roof": [plain_wall(25), st.Window(1, 2)], "floor": [floor]}
    return st.Room(parts, volume=60, air_changes=0.5, bridges=[(0.1, 10)])


def crowded_room():
    facades = {name: [plain_wall(8), st.Window(2, 1), plain_wall(1)] for name in COMPASS}
    return st.Room(facades, [plain_wall(9)] * 4, volume=50, air_changes=1)


CASES = {
    "plain": plain_wall,
    "window": lambda: st.Window(4, 1.3),
    "no films": lambda: plain_wall(inside=0, outside=0),
    "foil": lambda: st.Wall([st.Layer(0.0002, 0.2)]),
    "gap": lambda: st.Wall([st.Layer.of("brick", 0.1), st.Layer.gap(), st.Layer.of("brick", 0)]),
    "symbols": lambda: st.Wall(
        [st.Layer("d", "k", "rho", "c"), st.Layer("a/b", "k_1*x + k_2*y + k_3*z")], inside="R_i"
    ),
    "names": lambda: st.Wall([st.Layer(0.1, 1, 1000, name=name) for name in NAMES]),
    "6 layers": lambda: wall_of(6),
    "7 layers": lambda: wall_of(7),
    "24 layers": lambda: wall_of(24),
    "office": office,
    "shaded": shaded_room,
    "crowded": crowded_room,
    "one part": lambda: st.Room([], [plain_wall(9)]),
    "one façade": lambda: st.Room([st.Window(1, 1)] * 17, [], volume=50, air_changes=1),
    "round": lambda: st.Room([plain_wall(2, azimuth=10 * k) for k in range(36)]),
    "façade names": lambda: st.Room({name: [plain_wall("A"), st.Window("a/b", "U")] for name in NAMES}),
}


def scene_of(thing, values=None):
    return wall_picture(thing, values) if isinstance(thing, st.Wall) else room_picture(thing, values)


def texts_of(thing, values=None):
    return [text.get_text() for text in st.diagram(thing, values=values).axes[0].texts]


def row_of(scene, head):
    """Return the labels that are level with one, from left to right."""
    (level,) = [label.centre.imag for label in scene.labels if label.latex == head]
    row = [label for label in scene.labels if label.centre.imag == pytest.approx(level)]
    return [label.words or label.latex for label in sorted(row, key=lambda label: label.centre.real)]


def places_of(scene, latex):
    return [label.centre for label in scene.labels if label.latex == latex]


@pytest.mark.parametrize("name", CASES)
def test_no_label_touches_another_or_a_line(name):
    figure = st.diagram(CASES[name]())
    figure.canvas.draw()
    (axes,) = figure.axes
    boxes = [(text.get_text(), text.get_window_extent()) for text in axes.texts]
    assert len(boxes) >= 8
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    for patch in axes.patches:
        outline = patch.get_transform().transform_path(patch.get_path())
        is_disc = isinstance(patch, Circle)
        assert [text for text, box in boxes if outline.intersects_bbox(box, filled=is_disc)] == []
    assert all(figure.bbox.contains(*corner) for _, box in boxes for corner in box.corners())


@pytest.mark.parametrize("name", CASES)
def test_letters_have_seven_points_on_a_page(name):
    scene = scene_of(CASES[name]())
    assert 10 * scene.scale_on_paper * min(label.scale for label in scene.labels) >= 7


def test_a_wall_shows_its_numbers():
    scene = wall_picture(plain_wall(), None)
    assert row_of(scene, "R") == ["R", "0.13", "0.5", "2.5", "0.04", r"\mathrm{m^2\,K/W}"]
    assert row_of(scene, "C") == ["C", "450", r"\mathrm{kJ/(m^2\,K)}"]
    assert places_of(scene, r"U = 0.315\,\mathrm{W/(m^2\,K)}")


def test_the_layers_are_to_scale():
    strokes = wall_picture(plain_wall(), None).strokes
    layers = [stroke for stroke in strokes if stroke.fill and stroke.colour == "black" and stroke.points[0].imag == 0]
    masonry, wool = (np.real(stroke.points) for stroke in layers)
    assert np.ptp(masonry) == pytest.approx(3 * np.ptp(wool))
    assert masonry.max() == wool.min()


def test_beside_a_formula_capacities_are_in_si_until_it_has_a_value():
    wall = st.Wall([st.Layer(0.01, 1, 1000, 1000), st.Layer("d", 1, 2, 1000)])
    assert row_of(wall_picture(wall, None), "C") == ["C", "10000", r"2000\,d", r"\mathrm{J/(m^2\,K)}"]
    assert row_of(wall_picture(wall, {"d": "20 cm"}), "C") == ["C", "10", "0.4", r"\mathrm{kJ/(m^2\,K)}"]


def test_a_window_with_values_is_still_glazing():
    texts = texts_of(st.Window(4, "U"), {"U": 1.25})
    assert "glazing" in texts
    assert r"$U = 1.25\,\mathrm{W/(m^2\,K)}$" in texts


def test_the_rows_of_many_layers_read_in_order():
    labels = wall_picture(wall_of(24), None).labels
    numbered = [label for label in labels if re.match(r"\d+\.", label.words)]
    numbered.sort(key=lambda label: (-round(label.centre.imag, 3), label.centre.real))
    assert [int(label.words.split(".")[0]) for label in numbered] == list(range(1, 25))


def test_a_room_shows_its_conductances():
    scene = room_picture(office(), None)
    assert row_of(scene, r"e_{1}\;")[1:] == ["wall, south,", r"10\,\mathrm{m^2}", r"UA = 3.15\,\mathrm{W/K}"]
    assert row_of(scene, r"e_{2}\;")[1:] == ["window, south,", r"4\,\mathrm{m^2}", r"UA = 5\,\mathrm{W/K}"]
    # 1200 J/(m³ K) · 50 m³ · 0.6 / 3600 s
    assert places_of(scene, r"10\,\mathrm{W/K}")


def test_the_plan_has_north_at_the_top():
    room = st.Room({name: [plain_wall(8)] for name in ("north", "east", "south", "west")})
    scene = room_picture(room, None)
    middle = places_of(scene, "T_{r}")[0]
    directions = [places_of(scene, f"e_{{{k}}}")[0] - middle for k in range(1, 5)]
    assert [direction / abs(direction) for direction in directions] == pytest.approx([1j, 1, -1j, -1])


def test_a_crowded_room_names_each_part_and_counts_those_without_a_branch():
    scene = room_picture(crowded_room(), None)
    stems = [f"e_{{{k}}}" for k in range(1, 19)] + [f"i_{{{k}}}" for k in range(1, 5)]
    assert [stem for stem in stems if not places_of(scene, stem)] == []
    assert "and 6 more parts" in [label.words for label in scene.labels]


def test_pictures_describe_themselves():
    wall = st.diagram(plain_wall()).description
    assert "from the inside out: masonry, 30 cm; wool, 10 cm." in wall
    assert "The U-value is 0.315 W/(m² K)." in wall
    room = st.diagram(office()).description
    assert "e2 window, south, 4 m², UA = 5 W/K, to T_u; i1 inner wall, 60 m²; air, 10 W/K, to T_u." in room


@pytest.mark.parametrize("name", ["$x^2$", r"\$a\$", r"$\frac$", "<b>&amp;", "Süß", "αβγ", "断熱材"])
def test_a_name_stays_text_in_matplotlib(name):
    for thing in (st.Wall([st.Layer(0.1, 1, name=name)]), st.Room({name: [plain_wall()]})):
        # What matplotlib is about to set, and whether as mathematics.
        drawn = [text._preprocess_math(text.get_text()) for text in st.diagram(thing).axes[0].texts]
        assert [is_math for text, is_math in drawn if name in text] == [False]


def test_names_stay_text_in_latex():
    pictures = [scene_of(CASES[name]()).tikz() for name in ("names", "façade names")]
    preamble = r"\documentclass[11pt,a4paper]{article}\usepackage[margin=2cm]{geometry}\usepackage{amsmath,tikz}"
    document = "\n\n".join([preamble, r"\begin{document}\centering", *pictures, r"\end{document}"])
    Path("pictures.tex").write_text(document, encoding="ascii")
    printed = "".join(compiled("pictures.tex").split())
    for name in ("$%&_#\\{", "}~^<b>", "$x^2$", "Außenputz", "[U+65AD][U+71B1][U+6750]", "wall,$%&_#\\{}~^<b>"):
        assert name in printed
