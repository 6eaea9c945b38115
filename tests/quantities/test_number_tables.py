"""Numbers show as tables, and still work as what they are."""

import json
import pickle

import numpy as np
import pytest

import symtherm as st

ROOM = st.examples.room()
WALL = st.Wall([st.Layer(0.2, 1.8, 2400, 1000)])
#: How to get some numbers, and a figure that is known of them.
RESULTS = {
    "stationary": (lambda: st.stationary(ROOM).evaluate(), "17.6 °C"),
    "stationary as numbers": (lambda: st.system(ROOM).stationary(), "17.6 °C"),
    "operating point": (lambda: st.operating_point(ROOM), "17.6 °C"),
    "modes": (lambda: st.eigen(ROOM).evaluate(), "11.7 h"),
    "time constants": (lambda: st.system(ROOM).time_constants, "10.9 min"),
    "estimates": (lambda: st.approximate(st.examples.house()).evaluate(), "8.6 %"),
    "transfer function": (lambda: st.transfer_function(ROOM, "Q_h", "T_r").evaluate(), "0.0221 K/W"),
    "state space": (lambda: st.state_space(ROOM).evaluate(), "-0.00149"),
    "matrices": (lambda: st.matrices(ROOM).evaluate(), "75000"),
    "energy": (lambda: st.energy(ROOM, duration="2 d"), "38.4 kWh"),
    "wall": (WALL.dynamic, "5.68 h"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_units_and_sensible_digits(name):
    result, figure = RESULTS[name]
    numbers = result()
    for shown in (repr(numbers), numbers._repr_html_()):
        assert figure in shown
        assert not any(raw in shown for raw in ("array(", "np.float", "{'"))


def test_named_numbers_are_a_dict():
    numbers = st.stationary(st.examples.one_mass()).evaluate()
    assert numbers == pickle.loads(pickle.dumps(numbers)) == json.loads(json.dumps(numbers)) == {"T_r": 20}
    assert len(repr(st.stationary(st.examples.one_mass()).evaluate(Q_h=np.arange(1000)))) < 100


def test_time_constants_are_an_array_in_seconds():
    times = st.system(st.examples.one_mass()).time_constants
    assert isinstance(times, np.ndarray)
    assert times.tolist() == pickle.loads(pickle.dumps(times)).tolist() == pytest.approx([36000])
    # What is computed from them has another unit.
    assert repr(times / 3600) == "array([10.])"


def test_matrices_unpack():
    A, B, C, D = st.state_space(st.examples.one_mass()).evaluate()
    assert (A.item(), B.shape, C.item(), D.tolist()) == (pytest.approx(-1 / 36000), (1, 2), 1, [[0, 0]])
