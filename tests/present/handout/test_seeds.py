"""Seeds: what they leave alone, and that all else keeps the values of the released versions."""

import math

import pytest

import symtherm as st
from symtherm.cli import main

#: As the second release gave them, which also made 2.4 and 3.0 of pi.
RELEASED = {
    31: {"T_u": -3.0, "C": 1600000.0, "U": 6.6, "d": 0.37, "l": 9.8, "mc": 12.0, "Q": 710.0},
    "Anna": {"T_u": -8.0, "C": 2000000.0, "U": 8.1, "d": 0.27, "l": 12.0, "mc": 13.0, "Q": 500.0},
}


def pipe(conductance="U*pi*d*l"):
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", "C")
    net.link("T_r", "T_u", conductance)
    net.flow(["T_u", "T_r", "T_u"], "mc")
    net.source("T_r", "Q")
    net.set(T_u=-5, C=2e6, U=8, d="0.3 m", l=12, mc=15, Q=600)
    return net


@pytest.mark.parametrize("seed", RELEASED)
@pytest.mark.parametrize("pinned", [{}, {"U": 7.77}, {"T_u": -12, "Q": 600}])
def test_only_pi_and_what_is_pinned_stay(seed, pinned):
    values = st.derive(pipe(), seed=seed, values=pinned, sections=["symbols"]).network.values
    assert values == RELEASED[seed] | {"pi": math.pi} | pinned


def test_a_pi_that_is_not_the_constant_varies_and_has_a_slider():
    net = pipe()
    net.set(pi=100)
    assert st.derive(net, seed=31, sections=["symbols"]).network.values["pi"] != 100
    panel = st.explore(net, view="stationary")
    assert "pi" in panel._rows
    panel.close()


@pytest.mark.parametrize("name", ["pi", "π"])
def test_the_constant_is_no_parameter_by_default(name):
    net = pipe(f"U*{name}*d*l")
    net.set({name: math.pi})
    assert st.derive(net, seed=31, sections=["symbols"]).network.values[name] == math.pi
    assert r"\pi" not in st.derive(net, sections=["symbols"]).to_latex()
    assert set(st.sensitivity(net, st.eigen(net).time_constants[0])) == {"C", "U", "d", "l", "mc"}
    panel = st.explore(net, view="stationary")
    assert set(panel._rows) == set(panel.values) == set(RELEASED[31])
    assert panel.data["T_r"].iloc[0] == pytest.approx(-5 + 600 / (15 + 8 * math.pi * 0.3 * 12))
    panel.save("study.html")
    panel.close()


def test_a_walls_panel_knows_pi():
    panel = st.explore(st.Wall([st.Layer.of("brick", "pi*d")]), values={"d": 0.1})
    assert "pi" not in panel._rows
    panel.save("wall.html")
    panel.close()


def test_values_pin_a_walls_thickness_and_temperature():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")])
    handout = st.derive(wall, seed=31, values={"d": 0.12, "T_i": 21}, sections=["layers"])
    # The brick and T_e are as in the second release.
    assert "brick & $0.26$" in handout.to_latex()
    assert "insulation & $d = 0.12$" in handout.to_latex()
    assert handout.network.values == {"T_i": 21, "T_e": -4}


def test_set_pins_a_value_on_the_command_line(capsys):
    pipe().save("pipe.toml")
    assert main(["derive", "pipe.toml", "--seed", "31", "--set", "Q=1.234kW", "--sections", "symbols"]) == 0
    table = capsys.readouterr().out
    assert "$1234$" in table
    assert "$9.8$" in table
