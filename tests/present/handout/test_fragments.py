"""Fragments in a lecturer's script and talk, and handouts without their stock sentences."""

import re
from pathlib import Path

import pytest

import symtherm as st
from symtherm.present.handout.blocks import Paragraph, Picture, Table
from tests.latex_hosts import ARTICLE, count_in, numbers_in, typeset
from tests.support import refused

WIDE_ARTICLE = r"\documentclass[11pt]{article}\usepackage[textwidth=16cm]{geometry}"
OWN_EQUATION = r"\begin{equation} a = b \end{equation}"


@pytest.fixture
def three_fragments():
    """An answer, its worksheet, and a part with wide matrices and a long table."""
    answer = st.derive(st.examples.room(), sections=["diagram", "symbols", "balance", "stationary"])
    answer.save("a.tex", fragment=True)
    answer.worksheet().save("b.tex", fragment=True)
    st.derive(st.examples.strelow_cyclic(), sections=["symbols", "matrices"]).save("c.tex", fragment=True)
    return count_in("a.tex", "b.tex", "c.tex")


@pytest.mark.parametrize("document_class", [ARTICLE, WIDE_ARTICLE], ids=["12 cm", "16 cm"])
def test_a_script_is_numbered_through(document_class, three_fragments):
    body = rf"\section{{A}}\section{{B}}{OWN_EQUATION}\input{{a}}\input{{b}}\input{{c}}{OWN_EQUATION}"
    body += r"See \eqref{a:balance-T_w} first."
    text = typeset(document_class + "\n" + r"\numberwithin{equation}{section}", body, "a.tex")
    assert numbers_in(text) == [f"2.{number}" for number in range(1, three_fragments + 3)]
    assert "See (2.3) first." in text
    # The solution and its worksheet each refer to their own balances.
    solution, worksheet = re.findall(r"left\s+of\s+\((2\.\d+)\)", text)
    assert solution == "2.2"
    assert worksheet == f"2.{count_in('a.tex') + 2}"


def test_a_talk_that_breaks_its_frames(three_fragments):
    frames = [rf"\begin{{frame}}[allowframebreaks]{{Title}}\input{{{name}}}\end{{frame}}" for name in "abc"]
    text = typeset(r"\documentclass[aspectratio=169]{beamer}", "\n".join(frames), "a.tex")
    assert numbers_in(text) == [str(number) for number in range(1, three_fragments + 1)]
    slides = text.split("\f")[:-1]
    assert len(slides) > 3
    assert all(len(slide.split()) > 2 for slide in slides)


def test_a_talk_with_one_slide_for_each_fragment():
    short = st.derive(st.examples.room(), sections=["diagram", "symbols", "balance"], sentences=False)
    short._blocks = [block for block in short._blocks if isinstance(block, Picture | Table)] + short._blocks[-1:]
    short.save("a.tex", fragment=True)
    short.worksheet().save("b.tex", fragment=True)
    st.derive(st.examples.strelow_stationary(), sections=["numbers"]).save("c.tex", fragment=True)
    frames = [rf"\begin{{frame}}{{Title}}\input{{{name}}}\end{{frame}}" for name in "abc"]
    text = typeset(r"\documentclass{beamer}", "\n".join(frames), "a.tex")
    assert text.count("\f") == 3
    assert sorted(map(int, numbers_in(text))) == list(range(1, count_in("a.tex", "b.tex", "c.tex") + 1))
    # The picture stands beside the table, and not above it.
    assert text.split()[:2] == ["Title", "Symbol"]


def test_files_of_one_name_and_fragments_without_a_file_keep_their_references_apart():
    names = ["anna/part", "ben/part", "third", "fourth"]
    for seed, name in enumerate(names):
        handout = st.derive(st.examples.one_mass(), sections=["balance", "stationary"], seed=seed)
        Path(name).parent.mkdir(exist_ok=True)
        if "/" in name:
            handout.save(f"{name}.tex", fragment=True)
        else:
            Path(f"{name}.tex").write_text(handout.to_latex(fragment=True), encoding="ascii")
    text = typeset(ARTICLE, "".join(rf"\input{{{name}}}" for name in names), "third.tex")
    each = count_in("third.tex")
    assert re.findall(r"left\s+of\s+\((\d+)\)", text) == [str(1 + place * each) for place in range(4)]


def test_every_listed_label_works_whatever_the_names_are():
    net = st.Network(r"R&D 50% #1 \input{y}")
    net.boundary(r"\end{document}")
    for node in ("Küche #1", "Kuche %1", "θ_室"):
        net.node(node, "C")
        net.link(node, r"\end{document}", "conductance_" * 8)
    st.derive(net, sections=["symbols", "balance", "matrices"]).save("Übung #1.tex", fragment=True)
    Path("Übung #1.tex").rename("odd.tex")
    comment = Path("odd.tex").read_text(encoding="ascii").partition(r"\begingroup")[0]
    labels = re.findall(r"Ubung-1:\S+", comment)
    assert labels[:3] == ["Ubung-1:balance-Kuche-1", "Ubung-1:balance-Kuche-1_1", "Ubung-1:balance-theta_u5ba4"]
    references = "".join(rf"\par At \ref{{{label}}}." for label in labels)
    text = typeset(ARTICLE, r"\input{odd}" + references, "odd.tex")
    referred_to = re.findall(r"At (\d+)\.", text)
    # Small matrices share a row, and with it a number.
    assert len(referred_to) > count_in("odd.tex")
    assert list(dict.fromkeys(referred_to)) == numbers_in(text)


def test_the_host_keeps_its_settings():
    st.derive(st.examples.one_mass()).save("a.tex", fragment=True)
    names = [
        "parindent",
        "emergencystretch",
        "interlinepenalty",
        "postdisplaypenalty",
        "interdisplaylinepenalty",
        "vfuzz",
    ]
    settings = r"\typeout{SET " + " ".join(rf"\the\{name}" for name in names) + r" \the\catcode`\@}"
    typeset(ARTICLE, settings + r"\input{a}" + settings, "a.tex")
    before, after = re.findall(r"^SET .*", Path("host.log").read_text(encoding="latin-1"), re.M)
    assert after == before


def test_a_narrow_line_costs_no_matrix_its_shape():
    assert r"\mathbb" not in st.derive(st.examples.ghiaus(), sections=["matrices"]).to_latex(fragment=True)


def test_only_latex_has_fragments():
    with refused("'.tex'"):
        st.derive(st.examples.one_mass(), sections=["balance"]).save("a.html", fragment=True)


def test_without_sentences_all_else_stays():
    sections = ["diagram", "symbols", "balance", "stationary"]
    full = st.derive(st.examples.room(), sections=sections)
    bare = st.derive(st.examples.room(), sections=sections, sentences=False)
    assert bare.to_latex() != full.to_latex()
    full._blocks = [block for block in full._blocks if not isinstance(block, Paragraph)]
    assert bare.to_latex() == full.to_latex()


def test_without_sentences_no_fact_is_lost():
    wall = st.Wall([st.Layer.of("brick", 0.24)])
    text = st.derive(wall, sections=["layers", "U", "profile"], values={"T_e": -12}, sentences=False).to_markdown()
    assert "Let it be" in text
    assert "The same heat passes" not in text
    net = st.Network()
    net.boundary("T_u")
    net.node("T", "C")
    net.link("T", "T_u", "L")
    assert "No numbers follow" in st.derive(net, sections=["numbers"], sentences=False).to_markdown()


def test_a_handout_may_be_left_with_nothing():
    handout = st.derive(st.examples.one_mass(), sections=["elimination"], sentences=False)
    assert "###" not in handout.to_markdown()
