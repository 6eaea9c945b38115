"""What handouts and diagrams show: defined labels, nonlinear networks, schedules, areas and gaps."""

import math
import re

import pytest
from scipy.optimize import brentq

import symtherm as st
from symtherm.present.handout.subject import with_means
from tests.support import compiled, refused

SIGMA = 5.670374419e-8


def pipe():
    net = st.Network()
    net.boundary("T_w")
    net.boundary("T_a")
    net.node("T_s")
    net.node("T_m")
    net.link("T_w", "T_m", resistance="ln(r_2/r_1)/(2*pi*k*l)")
    net.link("T_m", "T_s", resistance="R1")
    net.link("T_s", "T_a", "h*2*pi*r_2*l")
    net.source("T_s", "alpha*2*r_2*l*I + g*A_w*I_d + Q_el")
    net.set(T_w=60, T_a=15, r_1=0.015, r_2=0.04, k=0.04, l=10, h=8, R1=0.01)
    net.set(alpha=0.5, I=100, g=0.5, A_w=0.1, I_d=20, Q_el=3)
    return net


def roof():
    net = st.Network()
    net.boundary("T_i")
    net.boundary("T_sky")
    net.node("T_s", "C")
    net.link("T_i", "T_s", "L")
    net.link("T_s", "T_sky", st.laws.radiation("T_s", "T_sky", 0.9, "A"))
    net.set(T_i=20, T_sky=-10, C=1e5, L=30, A=12)
    return net


def cavity_wall(area=12, gap=0.18):
    return st.Wall([st.Layer(0.1, 0.5, 1000), st.Layer("d", "λ_ins"), st.Layer.gap(gap)], area=area)


def texts_of(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def text_of(subject, **options):
    """Return a handout without its pictures."""
    latex = st.derive(subject, **options).to_latex()
    return re.sub(r"(?s)\\begin\{tikzpicture\}.*?\\end\{tikzpicture\}", "", latex)


def test_a_legend_defines_the_long_labels_and_equal_ones_share_a_name():
    net = pipe()
    net.link("T_w", "T_a", resistance="ln(r_2/r_1)/(2*pi*k*l)")
    texts = texts_of(st.diagram(net))
    # The user's R1 prints as R_1, so that name is not free.
    assert texts.count("$R_{1}$") == 1
    assert texts.count("$R_{2}$") == 2
    definitions = [text for text in texts if " = " in text]
    assert [text.split(" = ")[0] for text in definitions] == ["$R_{2}", "$Q_{s}"]
    assert r"\ln" in definitions[0]


def test_a_formula_too_long_for_a_legend_is_given_by_its_value_or_its_symbols():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", " + ".join(f"U_{k}*A_{k}" for k in range(20)))
    assert any(text.startswith("$L_{2} = f(A_{0}, ") for text in texts_of(st.diagram(net)))
    net.set({f"U_{k}": 0.5 for k in range(20)} | {f"A_{k}": 3 for k in range(20)})
    assert r"$L_{2} = 30\,\mathrm{W/K}$" in texts_of(st.diagram(net))


@pytest.mark.parametrize("first", ["symbols", "diagram", "balance"])
def test_a_handout_defines_each_name_once_and_uses_it(first):
    latex = st.derive(pipe(), sections=[first, "stationary"]).to_latex()
    R = math.log(0.04 / 0.015) / (2 * math.pi * 0.04 * 10)
    assert len(re.findall(rf"& R_\{{2\}} = .*\\ln.* = {R:.4g}", latex)) == latex.count(r"\ln") == 1
    assert len(re.findall(r"Q_\{s\} = .* = 44\\,", latex)) == latex.count(r"\alpha\,") == 1
    assert r"{\small$\displaystyle Q_{s}$}" in latex
    assert r"\cdots" not in latex
    inner, outer = 1 / (R + 0.01), 8 * 2 * math.pi * 0.04 * 10
    assert f"= {(60 * inner + 15 * outer + 44) / (inner + outer):.4g}" in latex


def test_a_name_makes_no_input_of_a_parameter():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", "A/(R_si + d/k + R_se)")
    net.source("T_r", "5*A")
    net.set(A=10, R_si=0.13, R_se=0.04, d=0.33, k=1)
    text = text_of(net, given={"T_u": 0, "T_r": 20}, sections=["stationary"])
    assert "= 2350" in text  # 20 K (100 + 20) W/K - 50 W


def test_radiation_reads_as_in_a_book_and_has_its_numbers():
    T = brentq(lambda T: 30 * (20 - T) - 0.9 * 12 * SIGMA * ((T + 273.15) ** 4 - 263.15**4), -10, 20)
    handout = st.derive(roof())
    latex = handout.to_latex()
    assert r"0.9\,\sigma\,A\,\left(\Theta_{\mathrm{sky}}^{4} - \Theta_{s}^{4}\right)" in latex
    assert r"\Theta_{s} = T_{s} + 273.15" in latex
    assert f"T_{{s}} = {T:.4g}" in latex
    heat = f"{30 * (20 - T):.4g}"
    assert rf"0 \approx {heat} -{heat}" in latex
    assert heat not in handout.worksheet().to_latex()
    handout.save("roof.tex")
    assert "no closed form" in compiled("roof.tex")


@pytest.mark.parametrize(
    "options", [{"sections": ["eigen"]}, {"sections": ["stationary"]}, {"period": "24 h"}, {"output": "T_s"}]
)
def test_what_needs_a_linear_network_is_refused_with_the_cause(options):
    with refused("needs a linear network. The conductance between 'T_s' and 'T_sky' depends on"):
        st.derive(roof(), **options)


def test_a_limited_controller_has_its_law_and_its_numbers():
    net = st.examples.one_mass()
    net.controller("T_r", "Q_h", 20, "K_p", max_heating="Q_max", max_cooling=0)
    assert "No numbers follow" in text_of(net)
    # 100 T = 400 (20 - T) asks for 1600 W.
    free = text_of(net, values={"K_p": 400, "Q_max": 2000})
    assert r"Q_{h} = K_{p}\,\left(20 - T_{r}\right)" in free
    assert "It cannot cool" in free
    assert r"T_{r} = 16\," in free
    assert r"T_{r} = 12{,}5\," in text_of(net, values={"K_p": 400, "Q_max": 1250}, language="de")


def test_a_set_point_with_a_setback_counts_with_its_mean():
    net = st.examples.one_mass()
    net.thermostat("T_r", "Q_h", heat="T_set")
    net.schedule("T_set", {"Mon-Fri 06:00": 21, "18:00": 14})
    # 60 of a week's 168 hours are warm.
    assert with_means(net).values["T_set"] == pytest.approx(16.5)
    assert "T_set" not in net.values
    text = text_of(net, language="nl")
    assert "vanaf 06:00 (ma--vr)" in text
    assert r"Q_{h} = 1650\," in text
    pinned = text_of(net, values={"T_set": 19})
    assert r"Q_{h} = 1900\," in pinned
    assert "schedule" not in pinned


def test_a_seed_leaves_a_schedule_alone_and_the_other_values_as_they_were():
    net = st.examples.one_mass()
    plain = st.derive(net, seed=7, sections=["symbols"]).network.values
    net.schedule("L", {"00:00": 40, "06:00": 120})
    handout = st.derive(net, seed=7, sections=["symbols", "numbers"])
    assert handout.network.values == {name: value for name, value in plain.items() if name != "L"}
    assert "$100$ (mean)" in handout.to_latex()
    assert f"= {plain['T_u'] + plain['Q_h'] / 100:.4g}" in handout.to_latex()


def test_a_cycle_follows_a_scheduled_input_and_holds_a_scheduled_parameter():
    net = st.examples.one_mass()
    net.schedule("Q_h", {"06:00": 2000, "18:00": 0})
    net.schedule("L", {"00:00": 40, "06:00": 120})
    text = text_of(net, period="24 h", input="Q_h", sections=["cycle"])
    # A square wave through one mass of 10 h: 10 K tanh(P/(4 τ)).
    assert f"swings by ${10 * math.tanh(0.6):.3g}" in text
    assert "For $L$, the cycle takes the mean" in text
    assert r"$10\,\mathrm{{}^{\circ}C}$" in texts_of(st.diagram(net, solved=True))


@pytest.mark.parametrize("area", [12, "A_w"])
def test_a_walls_handout_uses_its_area_and_its_own_symbols(area):
    values = {"d": 0.098, "λ_ins": 0.04} | ({"A_w": 12} if area == "A_w" else {})
    text = text_of(cavity_wall(area), values=values)
    # R = 0.13 + 0.2 + 2.45 + 0.18 + 0.04 = 3 m² K/W.
    assert r"= 4\,\mathrm{W/K}" in text
    assert re.search(r"\\Phi = .* = 100\\,\\mathrm\{W\}", text)
    assert r"C = 1.2\,\mathrm{MJ/K}" in text
    assert r"R_{2} = \frac{d}{\lambda_{\mathrm{ins}}}" in text
    assert r"= 12\,\mathrm{m^2}" in text_of(cavity_wall(area), values=values, seed=5, sections=["layers"])
    assert r"\Phi" not in text_of(cavity_wall(1), sections=["profile"])


def test_a_users_symbol_keeps_its_meaning_where_the_handout_has_the_same_name():
    wall = st.Wall([st.Layer("d_2", 1), st.Layer(0.5, 1)], inside=0, outside=0)
    assert r"= 1.25\,\mathrm{W/(m^2\,K)}" in text_of(wall, values={"d_2": 0.3}, sections=["U"])


def test_a_gap_is_a_resistance_everywhere():
    values = {"d": 0.098, "λ_ins": 0.04}
    room = st.Room([cavity_wall()], [], 50, 0.5)
    shown = [
        text_of(cavity_wall(), values=values, sections=["layers", "U"]),
        text_of(room, values=values, sections=["parts"]),
        " ".join(texts_of(st.diagram(cavity_wall()))),
        repr(cavity_wall()),
    ]
    for text in shown:
        assert "0.18" in text
        assert not re.search(r"0\.02\b|0\.111|\b2(\\,\\mathrm\{| )cm", text)
    assert "0.02" not in text_of(st.Window(4, 1.25), sections=["layers", "U"])
    assert r"R_{2} + R_{g} + R_{\mathrm{se}}" in text_of(cavity_wall(gap="R_g"), sections=["U"])
    assert repr(st.Layer.gap(0.18, 0.02)) == "Layer.gap(0.18, thickness=0.02)"
