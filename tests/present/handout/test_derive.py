"""Handouts as documents: they compile, fit the page, and keep a user's text."""

import re
from pathlib import Path

import pytest

import symtherm as st
from symtherm.present.phrases import PHRASES
from tests.support import EXAMPLES, compiled, example, program, refused

NOTATIONS = {"strelow": "en", "ghiaus": "de", "linden": "nl"}


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_handouts_compile_and_fit(name, notation):
    st.derive(example(name), notation=notation, language=NOTATIONS[notation]).save("handout.tex")
    assert {"strelow": "Heat balances", "ghiaus": "Matrixform", "linden": "Warmtebalansen"}[notation] in compiled(
        "handout.tex"
    )


def test_long_formulas_and_names_fit():
    net = st.examples.room()
    net.title = "A_very_long_title_" * 8
    for k in range(14):
        net.link("T_r", "T_u", f"lambda_window{k}*A_window{k}/d_window{k}")
    st.Wall([st.Layer.of("brick", "d_b"), st.Layer.of("insulation", "d_i")], "A_w").attach(
        net, "T_w", "T_u", cells=2, name="x"
    )
    st.derive(net).save("long.tex")
    assert "No numbers follow" in compiled("long.tex")


def test_names_of_any_length_fit():
    net = st.Network()
    net.boundary("outdoor_air_temperature")
    net.node("north_wall_core", "heat_capacity_of_north_wall_core")
    net.link("north_wall_core", "outdoor_air_temperature", "conductance_" * 8)
    st.derive(net).save("long.tex")
    assert "Transfer function" in compiled("long.tex")


def test_a_reduced_room_with_a_symbolic_thickness_stays_short():
    pages = []
    for d in (0.1, "d"):
        front = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", d)], area=8)
        net = st.Room([front, st.Window(4, 1.3)], [st.Wall([st.Layer.of("concrete", 0.16)], area=60)]).network()
        net.set({"d": 0.1} if d == "d" else {}, T_u=0, Q_conv=100)
        st.derive(net).save(f"room_{d}.tex")
        text = compiled(f"room_{d}.tex")
        pages.append(text.count("\f"))
    assert pages[1] <= pages[0] + 2
    assert f"= {st.system(net).stationary()['T_r']:.4g}" in text
    run = st.simulate(net, {"Q_conv": 1}, dt=3600, duration=3600, initial=0)
    assert st.step_response(net, "Q_conv", "T_r").evaluate(t=3600) == pytest.approx(run["T_r"].iloc[1])


def test_text_prints_as_typed():
    net = st.Network(r"R&D 50% #1 a_b $5 {x} \input{y} Wärme λ")
    net.boundary(r"\end{document}")
    net.node("Küche #1", "`C&%`")
    net.link("Küche #1", r"\end{document}", "Φ_ö")
    net.describe({"Φ_ö": r"50% of $x_1#$ & \input{z} <b>"})
    handout = st.derive(net)
    handout.save("odd.tex")
    text = compiled("odd.tex")
    assert r"R&D 50% #1 a_b $5 {x} \input{y}" in text
    assert r"50% of $x_1#$ & \input{z} <b>" in text
    assert "Time constant" in text
    net.title = "<script>x</script> *a* $b$"
    assert not re.search(r"<script|<b>|\*a|\$b", st.derive(net).to_markdown())


def test_a_seeded_worksheet_and_its_solution():
    net = st.examples.one_mass()
    anna, again, ben = (st.derive(net, seed=seed) for seed in ("Anna", "Anna", 2))
    assert anna.to_latex() == again.to_latex()
    assert anna.network.values != ben.network.values
    values = anna.network.values
    answer = f"{values['T_u'] + values['Q_h'] / values['L']:.4g}"
    anna.save("solution.tex")
    anna.worksheet().save("sheet.tex")
    assert f"= {answer}" in compiled("solution.tex")
    sheet = compiled("sheet.tex")
    assert f"{values['L']:g}" in sheet
    assert f"= {answer}" not in sheet
    assert r"\frac{C}{L}" in anna.to_latex()
    assert r"\frac{C}{L}" not in anna.worksheet().to_latex()


def test_pdf(monkeypatch):
    program("pdflatex")
    handout = st.derive(st.examples.one_mass())
    handout.save("handout.pdf")
    assert Path("handout.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setenv("PATH", "")
    with refused("texlive-latex-base"):
        handout.save("other.pdf")


def test_each_language_has_the_same_gaps():
    for texts in PHRASES.values():
        assert len({(frozenset(re.findall(r"@\d", text)), text.count("$")) for text in texts}) == 1


@pytest.mark.parametrize("options", [{"notation": "strelov"}, {"language": "deu"}, {"sections": ["matrix"]}])
def test_a_misspelt_choice(options):
    with refused("Did you mean"):
        st.derive(st.examples.room(), **options)


def test_equations_are_numbered_in_turn_and_the_text_refers_back_to_them():
    text = st.derive(st.examples.room()).to_latex()
    tags = [(int(each[1]), each.start()) for each in re.finditer(r"\\tag\{(\d+)\}", text)]
    assert [number for number, _ in tags] == list(range(1, len(tags) + 1))
    references = [(int(each[1]), each.start()) for each in re.finditer(r"(?:[a-z] |–|--)\((\d+)\)", text)]
    assert len(references) > 10
    assert all(dict(tags)[number] < place for number, place in references)
    assert "#1" not in st.derive(st.examples.room(), sections=["numbers"]).to_latex()


@pytest.mark.parametrize("name", ["strelow_stationary", "strelow_cyclic", "ghiaus", "house"])
@pytest.mark.parametrize("notation", NOTATIONS)
def test_matrices_of_four_and_five_rows_stand_as_matrices(name, notation):
    assert r"\mathbb" not in st.derive(example(name), notation=notation).to_latex()


def test_the_circuit_is_drawn_again_after_each_step():
    # The room takes one step in series and one in parallel.
    assert st.derive(st.examples.room(), sections=["stationary"]).to_latex().count(r"\begin{tikzpicture}") == 2


@pytest.mark.parametrize("language", NOTATIONS.values())
def test_handouts_of_a_wall_a_room_and_a_cycle_compile_alone(language):
    wall = st.Wall([st.Layer.of("concrete", 0.18), st.Layer.of("insulation", 0.12), st.Layer.gap()], area=8)
    room = st.Room([wall, st.Window(4, 1.3)], [st.Wall([st.Layer.of("concrete", 0.16)], area=40)], 50, 0.5)
    cycle = {"net": st.examples.linden(), "period": "24 h", "inputs": st.examples.linden_day()}
    for k, options in enumerate([{"net": wall, "seed": 3}, {"net": room}, cycle]):
        handout = st.derive(**options, language=language)
        assert r"\begin{tikzpicture}" in handout.to_latex()
        for name, each in ((f"solution{k}.tex", handout), (f"sheet{k}.tex", handout.worksheet())):
            each.save(name)
            assert "(1)" in compiled(name)


def test_a_wall_of_unknown_thickness_gets_formulas():
    st.derive(st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")])).save("wall.tex")
    assert "Decrement" in compiled("wall.tex")


def test_what_only_a_network_takes_is_refused_for_a_wall():
    with refused("'given' is for a network"):
        st.derive(st.Wall([st.Layer.of("brick", 0.24)]), given=["T_i"])
