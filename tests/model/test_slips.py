"""Values that are probably slips get a warning or a question."""

import pytest

import symtherm as st
from symtherm import laws


@pytest.fixture
def room():
    return st.examples.one_mass()


def test_fahrenheit_is_a_difference_where_the_sum_needs_one(room):
    room.thermostat("T_r", heat="T_s - dT", power="P")
    room.source("T_r", "L*(T_u + x - T_r) + 5*(y - T_r)")
    room.set(T_s="68 °F", dT="3.6 °F")
    assert (room.values["T_s"], room.values["dT"]) == (20, 2)
    room = st.examples.one_mass()
    room.source("T_r", "L*(T_u + x - T_r)")
    room.set(x="9 °F")
    assert room.values["x"] == 5


def test_fahrenheit_is_refused_where_either_term_may_be_the_difference(room):
    room.thermostat("T_r", heat="T_s + dT", power="P")
    with pytest.raises(st.ModelError, match="difference or a temperature"):
        room.set(dT="3.6 °F")


@pytest.mark.parametrize(
    ("law", "value", "words"),
    [
        (lambda: laws.conduction(0.04, 10, "x"), "10 W", "in m,"),
        (lambda: laws.advection("x"), "100 m3/h", "in kg/s"),
        (lambda: laws.window("x", 2), "0.5 m2K/W", "in W/"),
        (lambda: laws.linear_radiation("x", 2), 90, "between 0 and 1"),
    ],
)
def test_a_law_knows_the_units_of_its_symbols(room, law, value, words):
    room.link("T_r", "T_u", law())
    with pytest.warns(UserWarning, match=words):
        room.set(x=value)


def test_the_temperatures_of_a_law_count_in_celsius(room):
    room.link("T_r", "T_u", laws.natural_convection("a", "b", 2))
    room.set(a="303.15 K", b=20)
    assert room.values["a"] == 30


@pytest.mark.parametrize(
    "call",
    [
        lambda: laws.conduction([-1, 1], 1, 1),
        lambda: laws.conduction(1, 1, [0, 1]),
        lambda: laws.cop(0, 35, 45),
        lambda: laws.equivalent_temperature(20, 500, [70, 80]),
    ],
)
def test_a_law_refuses_impossible_numbers_in_arrays_too(call):
    with pytest.raises(st.ModelError, match="above"):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda room: room.set(T_u=278.15), "278.15 K"),
        (lambda room: st.simulate(room, {"T_u": [273, 281]}, dt=60), "277 K"),
        (lambda room: room.thermostat("T_r", heat=293, power="P"), "293 K"),
        (lambda room: room.set(T_u="5 K"), "-268.15 °C"),
        (lambda _: st.Layer(20, 2), "20 cm"),
        (lambda _: st.Layer(0.2, 2, 2400, 1), "kJ"),
        (lambda _: st.design_day(peak=15), "15 h"),
        (lambda _: st.Fourier.cosine(10, 5, peak=14), "14 h"),
    ],
)
def test_a_number_on_the_wrong_scale_is_questioned(room, call, words):
    with pytest.warns(UserWarning, match=words):
        call(room)


def test_a_schedule_reads_a_twelve_hour_clock(room):
    room.schedule("Q_h", {"6:00 pm": 1, "12:00 AM": 0})
    assert st.simulate(room, dt="6 h", duration="1 d", outputs="Q_h")["Q_h"].tolist() == [0, 0, 0, 1, 0]
