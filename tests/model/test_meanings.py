"""What symbols stand for: described, shown, copied and saved."""

from pathlib import Path

import pytest

import symtherm as st
from symtherm.model import LANGUAGES, contents_of
from tests.support import EXAMPLES, ROOT, example, refused


def bare():
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", "C")
    net.link("T_r", "T_u", "L")
    return net


def built():
    wall = st.Wall([st.Layer.of("brick", "d_b"), st.Layer.of("insulation", "d_i")], area="A")
    heavy = st.Wall([st.Layer.of("concrete", 0.16)], area=60)
    room = st.Room([st.Wall([st.Layer.of("brick", 0.24)], area=8), st.Window(4, 1.3)], [heavy], 50, 0.5)
    return {"wall": wall.network(cells=2), "room": room.network(), "detailed room": room.detailed()}


def meanings_column(net, language):
    rows = st.derive(net, language=language, sections=["symbols"]).to_markdown().splitlines()
    return [row.split(" | ")[1] for row in rows if row.startswith("| $")]


@pytest.mark.parametrize("name", [*EXAMPLES, "wall", "room built", "detailed room"])
def test_examples_and_builders_describe_their_own_in_each_language(name):
    net = example(name) if name in EXAMPLES else built()[name.removesuffix(" built")]
    described = contents_of(net).described()
    assert {*net.nodes, *net.inputs, *net.parameters} <= described.keys()
    assert all(meaning.keys() == set(LANGUAGES) for meaning in described.values())
    for language in LANGUAGES:
        column = meanings_column(net, language)
        assert len(set(column)) == len(column)


def test_a_symbol_that_nobody_describes_is_told_by_its_place():
    assert "conductance between $T_{r}$ and $T_{u}$" in meanings_column(bare(), "en")


def test_a_handout_takes_its_language_or_else_the_one_there_is():
    net = bare()
    net.describe({"L": {"en": "envelope", "de": "Hülle"}}, C="the fabric")
    assert {"Hülle", "the fabric"} <= set(meanings_column(net, "de"))
    assert {"envelope", "the fabric"} <= set(meanings_column(net, "nl"))


def test_a_copy_has_meanings_of_its_own_and_is_the_same_network():
    net = bare()
    net.describe(L="envelope", C="fabric")
    twin = net.copy()
    twin.describe(L="")
    assert (net.meanings, twin.meanings) == ({"L": "envelope", "C": "fabric"}, {"C": "fabric"})
    assert twin == net


@pytest.mark.parametrize(
    ("meanings", "message"),
    [
        ({"l": "x"}, "Did you mean 'L'"),
        ({"L": 100}, "must be text.*use set"),
        ({"L": {"fr": "x"}}, "A language"),
        ({"L": "x" * 301}, "longer than 300"),
    ],
)
def test_a_bad_meaning_changes_nothing(meanings, message):
    net = bare()
    with refused(message):
        net.describe({"C": "fabric"} | meanings)
    assert net.meanings == {}


@pytest.mark.parametrize("name", ["room", "ladder", "rouvel", "wall", "detailed room"])
def test_model_files_keep_the_meanings(name):
    net = example(name) if name in EXAMPLES else built()[name]
    net.describe({net.nodes[0]: 'a "quoted" \\ text'})
    net.save("model.toml")
    assert contents_of(st.load("model.toml")).described() == contents_of(net).described()


def test_a_file_without_meanings_stays_at_format_1():
    bare().save("model.toml")
    assert Path("model.toml").read_text(encoding="utf-8").startswith("format = 1\n")


def test_format_2_opens_whole():
    net = st.load(ROOT / "tests" / "data" / "format2.toml")
    assert net.meanings == {"T_r": "room air", "q_out": "heat loss", "L": "envelope", "C": "Speicherfähigkeit"}
    assert "schil" in meanings_column(net, "nl")
    assert st.system(net).time_constants == pytest.approx([36000])


def test_a_byte_from_another_editor_garbles_no_meaning():
    content = (ROOT / "tests" / "data" / "format2.toml").read_bytes()
    Path("model.toml").write_bytes(content.replace(b"heat loss", "Wärme".encode("cp1252")))
    meanings = st.load("model.toml").meanings
    assert (meanings["q_out"], meanings["C"]) == ("Wärme", "Speicherfähigkeit")
