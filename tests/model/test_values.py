"""One value gives one result, in whatever form it comes."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as draw

import symtherm as st
from tests.support import refused

#: Each gives the room's stationary temperature for one value of one symbol.
FORMS = {
    "values": lambda net, name, value: st.system(net, values={name: value}).stationary()["T_r"],
    "evaluate": lambda net, name, value: st.stationary(net).evaluate({name: [value]})["T_r"][0],
    "list": lambda net, name, value: st.simulate(net, {name: [value] * 2}, dt=60)["T_r"].iloc[0],
    "series": lambda net, name, value: st.simulate(net, {name: pd.Series(value, [0, 60.0])})["T_r"].iloc[0],
    "sweep": lambda net, name, value: st.sweep(net, {name: [value]}, st.stationary(net))["T_r"].iloc[0],
    "set": lambda net, name, value: st.operating_point(changed(net, "set", {name: value}))["T_r"],
    "schedule": lambda net, name, value: first(changed(net, "schedule", name, {"06:00": value})),
    "table": lambda net, name, value: first(net, pd.DataFrame({name: [value] * 2}, [0, 60.0])),
    "function": lambda net, name, value: first(net, {name: lambda t: value}),
    "cases": lambda net, name, value: st.sweep(net, pd.DataFrame({name: [value]}), st.operating_point)["T_r"].iloc[0],
    "file": lambda net, name, value: first(saved(changed(net, "set", {name: value}))),
    "after a file": lambda net, name, value: first(saved(net), {name: [value] * 2}),
    "logger": lambda net, name, value: first(net, logged(name, value)),
    "slider": lambda net, name, value: moved(net, name, value),
    "reduced": lambda net, name, value: (
        st.system(net, values={name: value}).reduce(1).simulate(duration=60)["T_r"].iloc[0]
    ),
}


def changed(net, method, *arguments):
    twin = net.copy()
    getattr(twin, method)(*arguments)
    return twin


def first(net, inputs=None):
    return st.simulate(net, inputs, dt=60, duration=60)["T_r"].iloc[0]


def saved(net):
    net.save("net.toml", overwrite=True)
    assert st.load("net.toml") == net
    return st.load("net.toml")


def logged(name, value):
    number, _, unit = str(value).partition(" ")
    heading = f"{name} [{unit}]" if unit else name
    Path("log.csv").write_text(f"time [s],{heading}\n0,{number}\n60,{number}\n", encoding="utf-8")
    return st.read_table("log.csv")


def moved(net, name, value):
    panel = st.explore(net, view="stationary", sliders=name)
    panel.set({name: value})
    found = panel.data["T_r"].iloc[0]
    panel.close()
    return found


def heated(power, **values):
    net = st.Network()
    net.boundary("T_u")
    net.node("T_r", "C")
    net.link("T_r", "T_u", "L")
    net.source("T_r", "Q_h")
    net.source("T_r", power)
    net.set(values, C=3.6e6, L=100, T_u=0, Q_h=2000)
    return net


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("value", [26, "26 °C", "299.15 K", "78.8 °F"])
def test_a_temperature_inside_a_formula(form, value):
    assert FORMS[form](heated("500*(T_set - T_r)", T_set=0), "T_set", value) == pytest.approx(25)


@pytest.mark.parametrize("form", sorted(FORMS.keys() - {"logger"}))
def test_fahrenheit_for_what_may_be_a_difference(form):
    net = heated("L*dT", dT=0)
    assert FORMS[form](net, "dT", "5 K") == pytest.approx(25)
    with refused("difference or a temperature"):
        FORMS[form](net, "dT", "9 °F")


@pytest.mark.parametrize("volume", [50, 3000, 90_000])
@pytest.mark.parametrize("value", [0.5, "0.5 1/h", "0.5 ACH", "0.5/h", "12 1/d"])
def test_air_changes_count_per_hour_in_a_room_and_in_a_hall(volume, value):
    net = st.examples.one_mass()
    # The same formula with a plain symbol, which sympy remembers.
    assert volume * sympy.Symbol("n") / 3 + 5 == st.laws.ventilation("n", volume) + 5
    net.link("T_r", "T_u", st.laws.ventilation("n", volume) + 5)
    net.set(n=value)
    assert (net.values["n"], net.units["n"]) == (0.5, "1/h")
    assert first(net) == pytest.approx(2000 / (105 + volume / 6))
    assert st.laws.ventilation([value], volume) == pytest.approx([volume / 6])


def test_air_changes_of_builders_and_parts():
    wall = st.Wall([st.Layer.of("concrete", 0.2)], area=10)
    room, plant, house = st.Room([wall], [wall], volume=6000, air_changes="n"), st.examples.one_mass(), st.Network()
    st.plant.heat_recovery(plant, "T_r", "T_u", st.laws.ventilation("n", 6000), 0.8)
    for net in (room.network(), room.detailed(), plant):
        assert changed(net, "set", {"n": "2 ACH"}).values["n"] == 2
    house.include(plant, "a")
    assert changed(house, "set", {"n_a": "2 ACH"}).values["n_a"] == 2
    in_si = st.examples.one_mass()
    in_si.link("T_r", "T_u", "1200*50*n")
    assert first(in_si, {"n": "0.5 1/h"}) == pytest.approx(18.4615, abs=1e-4)


#: For each symbol of ``office``: the range of its values, and for each unit the number that a value is in it.
SPELLINGS = {
    "T_u": (-20, 35, {"°C": lambda T: T, "K": lambda T: T + 273.15, "°F": lambda T: 1.8 * T + 32}),
    "T_set": (15, 28, {"°C": lambda T: T, "K": lambda T: T + 273.15, "°F": lambda T: 1.8 * T + 32}),
    "Q_h": (0, 5000, {"kW": lambda Q: Q / 1000, "Btu/h": lambda Q: Q * 3.412141, "kWh/a": lambda Q: Q * 8.76}),
    "L": (10, 500, {"kW/K": lambda L: L / 1000, "W/°C": lambda L: L, "Btu/h-F": lambda L: L * 1.895634}),
    "n": (0, 10, {"1/h": lambda n: n, "ACH": lambda n: n, "1/s": lambda n: n / 3600}),
    "V": (0, 1, {"m3/h": lambda V: V * 3600, "l/s": lambda V: V * 1000, "cfm": lambda V: V * 2118.880}),
}


@cache
def office():
    net = heated("500*(T_set - T_r)", T_set=20)
    net.flow(["T_u", "T_r", "T_u"], st.laws.ventilation("n", 4500))
    net.link("T_r", "T_u", "(1-0.8)*1200*V")
    net.set(n=1, V=0.1)
    return net


@pytest.mark.parametrize("name", SPELLINGS)
@settings(max_examples=2)
@given(share=draw.floats(0.01, 1))
def test_one_value_in_every_form_and_unit(name, share):
    low, high, units = SPELLINGS[name]
    value = low + (1 - share) * (high - low)
    v = office().values | {name: value}
    loss = v["L"] + 1500 * v["n"] + 240 * v["V"]
    right = (v["Q_h"] + loss * v["T_u"] + 500 * v["T_set"]) / (loss + 500)
    for written in (value, *(f"{number(value)!r} {unit}" for unit, number in units.items())):
        found = {form: result(office(), name, written) for form, result in FORMS.items()}
        assert found == pytest.approx(dict.fromkeys(FORMS, right), abs=1e-4), written


def test_pi_needs_no_value_but_may_have_one():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", "pi*d*h")
    net.set(d=0.5, h=8)
    assert first(saved(net)) == pytest.approx(2000 / (100 + 4 * np.pi))
    assert first(net, {"pi": 25}) == pytest.approx(10)
    assert st.laws.convection(8, "pi*0.5**2") == pytest.approx(2 * np.pi)
    assert changed(st.examples.one_mass(), "set", {"pi": 3.1416}) == st.examples.one_mass()


def test_a_pint_array():
    net = heated("500*(T_set - T_r)", T_set=0)
    found = st.stationary(net).evaluate(T_set=pint.Quantity(np.array([299.15, 293.15]), "K"))
    assert found["T_r"] == pytest.approx([25, 20])


def test_a_flow_of_air_with_recovery():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", "(1-0.8)*1200*V")
    net.set(V="150 m3/h")
    assert st.system(net).stationary()["T_r"] == pytest.approx(2000 / 110)
    assert st.laws.ventilation("0.5 ACH", 60) == pytest.approx(10)


@pytest.mark.parametrize("rate", ["0.34*V", "3*0.34*V", "200*0.34*V", "V/3", "1163*V"])
def test_an_hourly_flow_for_several_rooms_is_not_taken_per_second(rate):
    net = st.examples.one_mass()
    net.link("T_r", "T_u", rate)
    with refused("per hour"):
        net.set(V="150 m3/h")


def test_an_hourly_flow_of_water():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", "1.163*m")
    with refused("per hour"):
        net.set(m="200 kg/h")


@pytest.mark.parametrize("form", ["values", "evaluate", "list", "set"])
def test_a_result_below_absolute_zero_is_not_silent(form):
    with pytest.warns(UserWarning, match="'T_r' comes out at -400 °C, which is below absolute zero"):
        FORMS[form](st.examples.one_mass(), "Q_h", "-40 kW")


@pytest.mark.parametrize("pi", ["pi", "π"])
def test_pi_is_a_constant_and_no_input(pi):
    net, house = st.examples.one_mass(), st.Network()
    net.source("T_r", f"{pi}*r**2")
    net.set(r=10)
    house.include(net, "a")
    assert house.inputs == ["T_u", "Q_h_a"]
    assert st.operating_point(house)["T_r_a"] == pytest.approx(20 + 3.14159265)
