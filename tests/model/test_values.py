"""One value gives one result, in whatever form it comes."""

import numpy as np
import pandas as pd
import pint
import pytest

import symtherm as st
from tests.support import refused

#: Each gives the room's stationary temperature for one value of one symbol.
FORMS = {
    "values": lambda net, name, value: st.system(net, values={name: value}).stationary()["T_r"],
    "evaluate": lambda net, name, value: st.stationary(net).evaluate({name: [value]})["T_r"][0],
    "list": lambda net, name, value: st.simulate(net, {name: [value] * 2}, dt=60)["T_r"].iloc[0],
    "series": lambda net, name, value: st.simulate(net, {name: pd.Series(value, [0, 60.0])})["T_r"].iloc[0],
    "sweep": lambda net, name, value: st.sweep(net, {name: [value]}, st.stationary(net))["T_r"].iloc[0],
    "reduced": lambda net, name, value: (
        st.system(net, values={name: value}).reduce(1).simulate(duration=60)["T_r"].iloc[0]
    ),
}


def heated(power, **values):
    net = st.examples.one_mass()
    net.source("T_r", power)
    net.set(values)
    return net


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("value", [26, "26 °C", "299.15 K", "78.8 °F"])
def test_a_temperature_inside_a_formula(form, value):
    assert FORMS[form](heated("500*(T_set - T_r)", T_set=0), "T_set", value) == pytest.approx(25)


@pytest.mark.parametrize("form", FORMS)
def test_fahrenheit_for_what_may_be_a_difference(form):
    net = heated("L*dT", dT=0)
    assert FORMS[form](net, "dT", "5 K") == pytest.approx(25)
    with refused("difference or a temperature"):
        FORMS[form](net, "dT", "9 °F")


@pytest.mark.parametrize("form", FORMS)
def test_air_changes_are_not_silently_taken_per_second(form):
    net = st.examples.one_mass()
    net.link("T_r", "T_u", st.laws.ventilation("n", 50))
    net.set(n=1)
    assert FORMS[form](net, "n", 0.5) == pytest.approx(2000 / (100 + 25 / 3))
    with refused("per hour"):
        FORMS[form](net, "n", "0.5 1/h")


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


@pytest.mark.parametrize("rate", ["0.34*V", "3*0.34*V", "100*0.34*V"])
def test_an_hourly_flow_for_several_rooms_is_not_taken_per_second(rate):
    net = st.examples.one_mass()
    net.link("T_r", "T_u", rate)
    with refused("per hour"):
        net.set(V="150 m3/h")
