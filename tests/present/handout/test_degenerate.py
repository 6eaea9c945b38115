"""Handouts of networks that lack links, masses or sources, or in which something is 0."""

import re

import pytest

import symtherm as st
from tests.support import compiled, refused

NOTATIONS = {"strelow": "en", "ghiaus": "de", "linden": "nl"}


def aired(rate="mc", capacity="C"):
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", capacity)
    net.flow(["T_u", "T_r", "T_u"], rate)
    net.source("T_r", "Q")
    net.set({name: value for name, value in {"C": 1e6, "mc": 20}.items() if name in net.parameters}, T_u=-5, Q=500)
    return net


def walled(inner="L_1", outer="L_2", wall="C_w", **values):
    net = aired()
    net.node("T_w", wall)
    net.link("T_r", "T_w", inner)
    net.link("T_w", "T_u", outer)
    usual = {"L_1": 60, "L_2": 30, "C_w": 5e6}
    net.set({name: value for name, value in usual.items() if name in net.parameters}, **values)
    return net


def lone():
    net = st.Network()
    net.node("T_r", 1e6)
    return net


NETWORKS = {
    "air alone": aired,
    "air alone, no mass": lambda: aired(capacity=0),
    "a rate of 0": lambda: aired(rate=0),
    "one node": lone,
    "a mass cut off": lambda: walled(L_1=0, L_2=0),
    "a mass cut off by numbers": lambda: walled(0, 0),
    "a massless node cut off": lambda: walled(wall=0, L_1=0, L_2=0),
    "a massless node cut off by numbers": lambda: walled(0, 0, 0),
    "the room cut off": lambda: walled(L_1=0, mc=0),
    "a capacity of 0": lambda: walled(C=0),
    "all capacities 0": lambda: walled(C=0, C_w=0),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_it_compiles_in_each_notation(name):
    for notation, language in NOTATIONS.items():
        handout = st.derive(NETWORKS[name](), notation=notation, language=language)
        assert not re.search(r"\bnan\b|\\begin\{pmatrix\}\s*\\end", handout.to_latex())
        assert r"\underline" in handout.worksheet().to_latex()
        handout.save(f"{notation}.tex")
        assert "(1)" in compiled(f"{notation}.tex")
    assert "### " in handout.to_markdown()


def numbers(net, **options):
    return st.derive(net, sections=["numbers"], **options).to_latex()


def test_air_alone_has_its_state_and_its_time_constant():
    text = numbers(aired())
    # -5 °C + 500 W / (20 W/K), and 1 MJ/K / (20 W/K).
    assert r"= 20\,\mathrm{{}^{\circ}C}" in text
    assert r"= 13.89\,\mathrm{h}" in text


@pytest.mark.parametrize("values", [{"L_1": 0}, {"L_2": 0}])
def test_a_conductance_of_0_that_cuts_nothing_off(values):
    assert re.search(r"T_\{r\} = [^&]*20\\,\\mathrm\{\{\}\^\{\\circ\}C\}", numbers(walled(**values)))


def test_a_capacity_of_0_leaves_one_time_constant():
    # 5 MJ/K behind 30 W/K, and 60 and 20 W/K in series.
    assert rf"= {5e6 / 45 / 3600:.4g}\,\mathrm{{h}}" in numbers(walled(C=0))


def test_no_temperature_is_stated_where_there_is_no_state():
    # The formulas would send the 500 W through the wall, which they cannot reach.
    handout = st.derive(walled(L_1=0, mc=0), sections=["stationary", "numbers"])
    assert "no single stationary state" in handout.to_latex()
    assert r"\circ" not in handout.to_latex()
    # The wall alone: 5 MJ/K / (30 W/K).
    assert r"46.3\,\mathrm{h}" in handout.to_latex()


def test_a_section_that_is_broken_off_leaves_no_name_undefined():
    net = aired()
    net.node("T_w")
    net.link("T_r", "T_w", 0)
    text = st.derive(net).to_latex()
    assert "Nothing fixes the temperature" in text
    assert r"\tau = \frac{C}{\dot{m}c}" in text


def test_a_cycle_without_a_mean():
    assert "no mean to settle around" in st.derive(walled(L_1=0, L_2=0), period="24 h").to_latex()


def test_a_resistance_of_0_is_refused_as_in_a_run():
    with refused("resistance between 'T_w' and 'T_u' is zero"):
        st.derive(st.examples.room(), values={"R_2": 0})
