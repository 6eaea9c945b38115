"""Closed forms as a notebook shows and exports them."""

from pathlib import Path

import pytest
import sympy

import symtherm as st
from symtherm.present.math import Style
from tests.support import compiled

#: The page of nbconvert.
FRAME = r"\documentclass[11pt]{article}\usepackage[margin=1in]{geometry}\usepackage{amsmath,amssymb,parskip}\sloppy"


def test_signs_and_brackets_are_kept():
    L, C, T_r, T_u, R = sympy.symbols("L C T_r T_u R")
    show = Style().latex
    assert show(-((L + 1 / R) / C)) == r"- \frac{1}{C}\,\left(L + \frac{1}{R}\right)"
    assert show(T_u * sympy.Symbol("k") - L * (T_r - T_u)) == r"k\,T_{u} - L\,\left(T_{r} - T_{u}\right)"


def test_a_reference_temperature_comes_first():
    assert r"T_{r} = T_{u} + \frac{Q_{h}}{H}" in st.stationary(st.examples.room())._repr_markdown_()


@pytest.mark.parametrize("call", [st.matrices, st.stationary, st.state_space, st.eigen, st.approximate])
def test_results_show_as_mathematics(call):
    result = call(st.examples.room())
    assert r"\dot{m}c" in result._repr_latex_()
    assert r"\dot{m}c" in result._repr_markdown_()


def test_lists_of_formulas_show_as_mathematics():
    net = st.examples.room()
    assert r"\kappa = " in st.eigen(net).time_constants._repr_latex_()
    assert r"\lambda_{2}" in st.eigen(net).values._repr_latex_()
    assert "s_{1}" in st.transfer_function(net, "Q_h", "T_r").zeros._repr_latex_()
    assert "T_{w} = " in st.stationary(net).equations._repr_latex_()


@pytest.mark.parametrize("call", [st.stationary, st.matrices, st.state_space, st.approximate])
def test_a_long_result_breaks_across_pages(call):
    net = st.examples.ladder(12)
    for k in range(2, 13):
        net.link(f"T_{k}", "T_u", f"G_{k}")
    net.set({f"G_{k}": k for k in range(2, 13)})
    body = rf"\vspace*{{0.8\textheight}}{call(net)._repr_latex_()}"
    Path("export.tex").write_text(rf"{FRAME}\begin{{document}}{body}\end{{document}}", encoding="utf-8")
    assert compiled("export.tex").count("\f") > 1


def test_a_meaning_stays_text():
    net = st.examples.one_mass()
    net.describe(T_r=r"a | b <i>c</i> $d#$ *e* \input{f}")
    solution = st.stationary(net)
    assert not any(text in solution._repr_markdown_() for text in (" | b", "<i>", " $d", " *e*"))
    assert "<i>" not in solution.evaluate()._repr_html_()
    Path("export.tex").write_text(
        rf"{FRAME}\begin{{document}}{solution._repr_latex_()}\end{{document}}", encoding="utf-8"
    )
    assert "$d#$" in compiled("export.tex")


def test_an_estimate_is_not_shown_as_an_equality():
    assert r"\tau_{2} \approx" in st.approximate(st.examples.house())._repr_markdown_()
    assert "≈" not in repr(st.approximate(st.examples.one_mass()))


def test_a_table_of_numbers_is_exported_with_its_greek_letters():
    table = st.eigen(st.examples.room()).evaluate()._repr_latex_()
    Path("export.tex").write_text(rf"{FRAME}\begin{{document}}{table}\end{{document}}", encoding="utf-8")
    assert {"τ1", "11.7"} <= set(compiled("export.tex").split())
