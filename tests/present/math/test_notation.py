"""The order of factors, the names that a handout is given, and the notations."""

import re
from pathlib import Path

import pytest
import sympy

import symtherm as st
from symtherm.cli import main
from symtherm.model import structure_of
from symtherm.present.math import Writing, style_of
from symtherm.present.panel.formulas import formulas_of
from symtherm.quantities import parse
from tests.support import compiled, refused


def room(wall="U*A"):
    net = st.Network()
    net.boundary("T_e")
    net.node("T_i", "rho*c*V")
    net.link("T_i", "T_e", wall)
    net.flow(["T_e", "T_i", "T_e"], "rho*c*n*V")
    net.source("T_i", "g*A_w*I")
    return net


def printed(net, formula):
    """Return a formula as the network prints it, with spaces between the factors."""
    return style_of(net).latex(parse(formula)).replace(r"\,", " ").replace(r"\left", "").replace(r"\right", "")


def with_links(*conductances):
    net = st.Network()
    net.boundary("T_e")
    net.node("T_i")
    for conductance in conductances:
        net.link("T_i", "T_e", conductance)
    return net


@pytest.mark.parametrize(
    ("typed", "formula", "expected"),
    [
        (["U*A"], "1/(A*U)", r"\frac{1}{U A}"),
        (["A*U"], "U*A", "A U"),
        (["U*A"], "(T_i - T_e)*A*U", "U A (T_{i} - T_{e})"),
        (["U*A", "h*B"], "A*B*h*U", "h B U A"),
        (["U*A", "h*A"], "A**2*h*U", "U h A^{2}"),
        (["z*y*x*w"], "w*x*z", "z x w"),
        (["x*a*b", "y*b*a"], "a*b*x + a*b*y", "x a b + y b a"),
        (["b*a/c", "a*b*c"], "a*b/c", r"\frac{b a}{c}"),
        (["b*a/c", "a*b*c"], "1/(a*b*c)", r"\frac{1}{a b c}"),
        (["h*2*pi*r_2*l"], "2*pi*h*l*r_2", r"2 \pi h r_{2} l"),
        (["h*2*pi()*r*l"], "2*pi()*h*l*r", r"2 \pi h r l"),
        (["z/(y*x)*w"], "x*y/(w*z)", r"\frac{y x}{z w}"),
        (["z*(y*x)**2"], "z*x**2*y**2", "z y^{2} x^{2}"),
        (["(1 - f)*U*A"], "A*U*(1 - f)*(T_i - T_e)", "(1 - f) U A (T_{i} - T_{e})"),
        (["(A + x)*U*A"], "A*U*(A + x)", "(A + x) U A"),
    ],
)
def test_factors_keep_their_order(typed, formula, expected):
    assert printed(with_links(*typed), formula) == expected


def test_the_order_is_shown_everywhere():
    net = room()
    net.set(U=0.5, A=40, rho=1.2, c=1000, n=0.0002, V=60, g=0.6, A_w=4, I=100, T_e=0)
    handout = st.derive(net).to_latex()
    shown = [handout, st.stationary(net)._repr_markdown_(), st.matrices(net)._repr_latex_()]
    shown += [" ".join(text.get_text() for text in st.diagram(net).axes[0].texts)]
    shown += [formulas_of(net, "stationary", "I", "T_i", None).main]
    for text in shown:
        assert r"U\,A" in text
        assert r"\rho\,c\,n\,V" in text
        assert r"A\,U" not in text
    assert re.search(r"0\.5\S* \\cdot 40", handout)
    assert "rho*c*n*V" in repr(st.stationary(net))


def test_the_order_is_no_part_of_the_physics():
    assert room("U*A") == room("A*U")
    assert structure_of(room("U*A")) == structure_of(room("A*U"))
    assert "U*A" in repr(st.stationary(room("U*A")))
    assert "A*U" in repr(st.stationary(room("A*U")))


def test_the_order_survives_copy_include_and_a_file():
    part = room("z*(1 - f)*y/(x*w)")
    part.link("T_i", "T_e", "L", offset="L*b*a")
    part.controller("T_i", "P", 20, gain="q*p", acts_on={"T_i": "v*u"})
    house = st.Network()
    house.include(part.copy(), "1", shared=["rho", "c"])
    house.save("house.toml")
    text = Path("house.toml").read_text(encoding="utf-8")
    for product in ("z_1*(1 - f_1)*y_1/(x_1*w_1)", "rho*c*n_1*V_1", "L_1*b_1*a_1", "q_1*p_1", "v_1*u_1"):
        assert product in text
    loaded = st.load("house.toml")
    assert loaded == house
    assert printed(loaded, "V_1*c*n_1*rho") == r"\rho c n_{1} V_{1}"


def test_the_order_survives_a_tangent():
    net = with_links("z*abs(T_i - T_e)**(1/3)*A")
    net.source("T_i", "Q")
    net.set(z=1.3, A=10, Q=100, T_e=0)
    assert re.fullmatch(r"z .*T_\{e,.* A", printed(st.linearize(net), "A*z*abs(T_i_op - T_e_op)**(1/3)"))


def test_the_order_in_the_matrices_of_a_circuit():
    net = st.Network.from_matrices([[1]], G=["U*A"], C=["rho*c*V"], b=["To"])
    assert printed(net, "A*U/(V*c*rho)") == r"\frac{U A}{\rho c V}"


def test_what_nobody_typed_is_in_the_order_of_a_textbook():
    net = with_links(st.laws.conduction("lambda", "A", "d"), st.laws.window("U", "B"), st.laws.ventilation("n", "V"))
    st.Wall([st.Layer("e", "k", "rho", "c")], area="D").attach(net, "T_i", "T_e", cells=1)
    assert printed(net, "A*lambda/d") == r"\frac{\lambda A}{d}"
    assert printed(net, "A*B*U*lambda/d") == r"\frac{\lambda A U B}{d}"
    assert printed(net, "D*c*e*rho") == r"\rho c e D"
    net.save("laws.toml")
    assert printed(st.load("laws.toml"), "B*U") == "U B"
    built = with_links(sympy.Mul(*sympy.symbols("A h")))
    built.set(A="3 m²")
    assert printed(built, "A*h") == "h A"


def test_names_for_helpers_and_symbols():
    net = st.examples.room()
    assert "H" in [each.lhs.name for each in st.stationary(net).equations]
    text = st.derive(net, names={"H": r"$H_\mathrm{T}$", "R_2": "R_wall", "T_r": "θ_{in}"}).to_latex()
    assert r"H_{\mathrm{T}} = " in text
    assert r"R_{\mathrm{wall}}" in text
    assert r"\theta_{in}" in text
    assert not re.search(r"R_\{2\}|T_\{r\}|& H =", text)


def test_names_in_the_handout_of_a_wall():
    wall = st.Wall([st.Layer.of("brick", 0.24)])
    text = st.derive(wall, sections="U", names={"d_1": "s_1", "λ_1": "k_1", "U": "U_wall"}).to_latex()
    assert r"\frac{s_{1}}{k_{1}}" in text
    assert r"U_{\mathrm{wall}} = " in text


@pytest.mark.parametrize(
    ("names", "why"),
    [
        ({"R_22": "R_wall"}, "'R_22' in names is neither.*Did you mean 'R_2'"),
        ({"H": "L_1"}, "'L_1' and 'H' would both be printed"),
        ({"L_1": "$H$"}, "'L_1' and 'H' would both be printed"),
        ({"L_1": "x", "R_2": "{x}"}, "would both be printed"),
        ({"H": r"\input{x}"}, "new name of 'H'.*not among"),
        ({"H": 1}, "must be text"),
        (["H"], "as a table"),
    ],
)
def test_names_that_are_refused(names, why):
    with refused(why):
        st.derive(st.examples.room(), sections="stationary", names=names)


def test_iso_goes_by_letter_and_unit():
    net = with_links("L_w", "k*A/L", "L_1", "H_1")
    net.source("T_i", "Q_h")
    net.source("T_i", "q_s*A")
    net.set(L="2 m", A="3 m²", q_s="5 W/m²")
    net.describe(T_e={"latex": "T_a"})
    name = style_of(net, Writing(notation="iso")).name
    expected = {"T_i": r"\theta_{i}", "Q_h": r"\Phi_{h}", "L_w": "H_{w}", "q_2": r"\Phi_{2}", "L_x": "H_{x}"}
    expected |= {"T_e": "T_{a}", "L": "L", "L_1": "L_{1}", "q_s": "q_{s}", "H_w": "H_{w}'"}
    expected |= {"T_i->T_e": r"\Phi_{i \to e}"}
    assert {each: name(each) for each in expected} == expected


@pytest.mark.parametrize("language", ["en", "de", "nl"])
def test_a_handout_in_iso(language):
    st.derive(st.examples.room(), notation="iso", language=language).save("iso.tex")
    text = Path("iso.tex").read_text(encoding="utf-8")
    assert not re.search(r"[TQL]_\{|\\mathbf\{[TQLE]\}", text)
    assert all(each in text for each in (r"\theta_{r}", r"\Phi_{h}", "H_{1}", r"\boldsymbol{\Phi}", r"\mathbf{I}"))
    if language == "de":
        compiled("iso.tex")


def test_a_flux_stays_q_in_iso():
    text = st.derive(st.Wall([st.Layer.of("brick", 0.24)]), notation="iso", sections="profile").to_latex()
    assert r"q = U\,\left(\theta_{i} - \theta_{e}\right)" in text


def test_the_notation_of_the_lectures_on_the_command_line():
    st.examples.room().save("room.toml")
    main(["derive", "room.toml", "--out", "room.tex", "--notation", "lectures"])
    text = Path("room.tex").read_text(encoding="utf-8")
    assert r"\mathbf{A}\, \mathbf{x} + \mathbf{B}\, \mathbf{u}" in text
    assert r"(\mathbf{I} - \mathbf{S})" in text
    assert not re.search(r"\\mathbf\{E\}|\\mathbf\{M\}_[TE]", text)
