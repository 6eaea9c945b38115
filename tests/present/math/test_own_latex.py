"""A user's LaTeX: the check, symbols that have their own, and mathematics in meanings."""

import random
import warnings
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sympy

import symtherm as st
from symtherm.present.figure import extent
from symtherm.present.math import mathml, style_of, tex_math
from symtherm.present.panel.formulas import formulas_of
from symtherm.quantities import GREEK, checked_latex, is_one_letter, split_at_math, with_index, without_latex
from symtherm.quantities.writing.latex_check import ACCENTS, FONTS, SIGNS
from tests.support import compiled, refused

USUAL = [r"\lambda", r"$H_\mathrm{T}$", r"\dot Q_{\rm heiz}", "θ_{außen}", "R''", "x_1'^2", "U^*", "20°", "a<b"]
USUAL += [r"\frac12", r"\left[\frac{a}{b}\right]^2", r"T_\text{in, dry}", r"{\dot{x}_1}_2", r"\sqrt{a\,t}", "[x]"]
PIECES = [*"xT1ßλ{{{}}}__^^''()[]|<+-*, ", r"\left(", r"\right)", r"\left|", r"\right]", r"\frac", r"\sqrt", r"\rm "]
PIECES += [
    r"\text{a b}",
    r"\sum",
    r"\ln ",
    r"\,",
    "°",
    "²",
    "{x}",
    "{x_1}",
    *(f"{each} " for each in (*ACCENTS, *FONTS)),
]


def wall():
    net = st.Network()
    net.boundary("T_e")
    net.node("T_i", "C")
    net.link("T_i", "T_e", "k*A/d")
    net.source("T_i", "Q")
    net.set(k=0.04, A=10, d=0.1, C=1e5, Q=100, T_e=0)
    return net


def test_what_passes_the_check_is_set_by_all_three():
    every_command = [*SIGNS, *GREEK, *(f"{each}{{{letter}}}" for each in (*ACCENTS, *FONTS) for letter in "Qaλ2")]
    passed = {checked_latex(each) for each in USUAL} | {checked_latex(f"x {each} y") for each in every_command}
    listed, chance = len(passed), random.Random(1)
    for _ in range(1200):
        with suppress(st.ModelError):
            passed.add(checked_latex("".join(chance.choices(PIECES, k=chance.randint(1, 7)))))
    assert len(passed) > listed + 150
    lines = []
    for latex in sorted(passed):
        assert checked_latex(latex) == latex
        power = f"{latex}^{{2}}" if is_one_letter(latex) else rf"\left({latex}\right)^{{2}}"
        formula = rf"\frac{{{power}}}{{{with_index(latex, '2')}(t)}}"
        ElementTree.fromstring(mathml(formula))
        assert extent(formula), latex
        lines.append(f"${tex_math(formula)}$\\par")
    start = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    Path("all.tex").write_text("\n".join([start, *lines, r"\end{document}"]), encoding="ascii")
    compiled("all.tex")


@pytest.mark.parametrize(
    ("latex", "why"),
    [
        (r"\input{notes}", r"\\input is not among"),
        (r"\def\x{1}", r"\\def is not among"),
        (r"\href{a}{b}", r"\\href is not among"),
        (r"\text{\bf a}", "plain words"),
        ("^^5cinput", "lacks what it applies to"),
        ("a % b", "% is not among"),
        ("a # b", "# is not among"),
        ("a & b", "& is not among"),
        (r"a \\ b", "is not among"),
        ("a$b", "is not among"),
        ("x_{1", "do not match"),
        ("x}", "do not match"),
        (r"\left(x", "do not match"),
        ("x_1_2", "too often"),
        ("x^2'", "too often"),
        (r"\frac{a}", "lacks"),
        ("x_", "lacks"),
        (r"\vec{\dot{x_1}}_2", "under two accents"),
        ("$$", "empty"),
        ("{" * 9 + "x" + "}" * 9, "nested"),
        ("x" * 400, "longer"),
        ("\theta", "put an r before"),
        (5, "must be text"),
    ],
)
def test_latex_that_is_refused(latex, why):
    net = wall()
    with refused(f"LaTeX of 'k'.*{why}"):
        net.describe(A="area", k={"latex": latex})
    assert net.meanings == {}


def test_own_latex_is_shown_everywhere():
    net = wall()
    net.describe(k={"latex": r"$\lambda$"}, T_i={"latex": r"\vartheta_i"})
    product = r"\lambda\,A"
    assert product in st.derive(net).to_latex()
    assert product in st.stationary(net)._repr_markdown_()
    assert "ϑ_i = " in repr(st.stationary(net))
    assert "λ*A" in repr(st.stationary(net))
    assert any(product in text.get_text() for text in st.diagram(net).axes[0].texts)
    assert r"\vartheta_{i}(t)" in formulas_of(net, "step", "Q", "T_i", None).main
    assert style_of(net).name("T_i->T_e") == r"q_{i \to e}"


@pytest.mark.parametrize(
    ("latex", "squared"),
    [
        (r"\dot V_1", r"\dot{V}_{1}^{2}"),
        ("R'", r"\left(R'\right)^{2}"),
        ("U^*", r"\left(U^{\ast}\right)^{2}"),
        ("UA", r"\left(UA\right)^{2}"),
        ("h_c + h_r", r"\left(h_{c}+h_{r}\right)^{2}"),
    ],
)
def test_a_power_of_own_latex(latex, squared):
    net = wall()
    net.describe(k={"latex": latex})
    assert style_of(net).latex(sympy.Symbol("k") ** 2) == squared


def test_latex_and_meaning_leave_each_other_alone():
    net = wall()
    net.describe(k="conductivity")
    net.describe(k={"latex": "λ"})
    assert net.meanings == {"k": "conductivity"}
    net.describe(k="")
    assert style_of(net).name("k") == r"\lambda"
    net.describe(k={"latex": ""})
    assert style_of(net).name("k") == "k"


def test_own_latex_is_included_and_saved():
    part = wall()
    part.save("plain.toml")
    part.describe(k={"latex": r"\lambda", "de": "Leitfähigkeit"}, A={"latex": "A_w"}, d={"latex": r"\delta"})
    house = st.Network()
    house.include(part, "east", shared=["d"])
    house.save("house.toml")
    assert Path("plain.toml").read_text(encoding="utf-8").startswith("format = 1")
    assert Path("house.toml").read_text(encoding="utf-8").startswith("format = 4")
    loaded = st.load("house.toml")
    assert loaded.meanings == {"k_east": "Leitfähigkeit (east)"}
    spelt = list(map(style_of(loaded).name, ["k_east", "A_east", "d"]))
    assert spelt == [r"\lambda_{\mathrm{east}}", r"A_{w,\mathrm{east}}", r"\delta"]


def test_a_slider_shows_own_latex_as_text():
    net = wall()
    net.describe(k={"latex": r"\lambda", "en": r"of the $\alpha$ layer"})
    label = st.explore(net)._rows["k"].children[0].value
    assert "<i>λ</i>" in label
    assert "of the α layer" in label


def test_a_helper_gives_way_to_own_latex():
    net = wall()
    net.describe(d={"latex": r"\tau"})
    assert r"\tau' = " in st.derive(net, sections="eigen").to_latex()


def test_mathematics_in_a_meaning():
    net = wall()
    net.describe(T_i=r"air, $\vartheta_1 | x$ & more")
    assert r"air, $\vartheta_{1}\vert x$ \& more" in st.derive(net, sections="symbols").to_latex()
    assert r"air, $\vartheta_{1}\vert x$ &#38; more" in st.stationary(net)._repr_markdown_()
    assert "air, ϑ_1|x & more" in repr(st.stationary(net))
    assert "air, ϑ_1|x & more" in repr(st.stationary(net).evaluate())


@pytest.mark.parametrize(
    "text", ["costs $5 or $6", "$5-$6", "5$ or 6$", "in $/kWh ($/a)", "US$5 or US$ 6", "$", "$$", "$a#b$", "a $ b $ c"]
)
def test_dollars_that_are_no_mathematics(text):
    net = wall()
    with warnings.catch_warnings(action="error"):
        net.describe(k=text)
    assert split_at_math(net.meanings["k"]) == [text]


def test_mathematics_that_fails_stays_text():
    net = wall()
    with pytest.warns(UserWarning, match="meaning of 'k'.*plain text"):
        net.describe(k=r"see $\input{notes}$, $5 or $x$")
    assert split_at_math(net.meanings["k"]) == [r"see $\input{notes}$, $5 or ", "x", ""]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"$\dot m c_\mathrm{p}$", "ṁc_p"),
        (r"$\frac{a_1}{b+c}$", "a_1/(b+c)"),
        ("$T_{außen} x$, $20°C$", "T_außen x, 20°C"),
    ],
)
def test_mathematics_as_plain_text(text, plain):
    assert without_latex(text) == plain
