"""Machine code computes what the Python does, and a short run goes without it."""

import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest
from numba.core.errors import TypingError
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.numeric.compiling import Loop, compilable, loops
from tests.mixtures import mixture


def both_ways(run, monkeypatch):
    results = []
    for patience in (np.inf, 0):
        monkeypatch.setattr(loops, "PATIENCE", patience)
        results.append(run())
    return results


@pytest.mark.parametrize("seed", [1, 3, 11, 34])
def test_the_implicit_method_computes_the_same(seed, monkeypatch):
    written, compiled = both_ways(lambda: mixture(seed).simulate(3, mean=True), monkeypatch)
    assert_allclose(compiled, written, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("function", ["exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "sqrt"])
def test_each_function_of_a_formula(function, monkeypatch):
    net = st.examples.one_mass()
    net.source("T_r", f"100*{function}(T_u/10)")
    expected = 100 * getattr(np, function.replace("atan", "arctan"))(np.array([0.3, 0.7]))
    for run in both_ways(lambda: st.simulate(net, {"T_u": [3, 7]}, dt="1000 h", mean=False), monkeypatch):
        assert_allclose(run["T_r"], 23 + expected[0] / 100, atol=0.01)


def test_the_exact_method_computes_the_same(monkeypatch):
    net = st.examples.room()
    net.thermostat("T_r", "Q_h", heat=20, max_heating=2000, hysteresis=1)
    net.controller("T_w", "P", 18, gain=300, reset_time=600, max_heating=500, max_cooling=0)
    inputs = {"T_u": 8 + 10 * np.sin(np.arange(12) / 2)}
    written, compiled = both_ways(lambda: st.simulate(net, inputs, dt="1 h", hold="linear", mean=True), monkeypatch)
    assert_allclose(compiled, written, atol=1e-6)


class Table(NamedTuple):
    numbers: np.ndarray


@compilable
def last_row(table):
    return table.numbers[-1:]


def test_a_loop_that_asks_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(loops, "PATIENCE", 0)
    with pytest.raises(TypingError):
        Loop(last_row)(Table(np.zeros(3)))


def test_numba_loads_only_for_a_run_that_needs_it():
    code = """
import sys
import symtherm as st

net = st.examples.room()
st.simulate(net, duration="1 a")
net.thermostat("T_r", "Q_h", heat=20, max_heating=900)
st.simulate(net, dt="1 h", duration="2 h")
net.link("T_r", "T_u", "abs(T_r - T_u)**0.3")
st.operating_point(net)
print("numba" in sys.modules)
st.simulate(net, st.examples.weather())
print("numba" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "True"]
