"""Checking a student's answer."""

import pint
import pytest
import sympy
from hypothesis import given, strategies

import symtherm as st
from symtherm.quantities.expressions import parse
from tests.support import refused

LOSS = "(mc + L_1*L_2/(L_1 + L_2))*(T_r - T_u)"


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("mc*T_r - mc*T_u + (T_r - T_u)/(1/L_1 + 1/L_2)", LOSS),
        (sympy.Symbol("C") / sympy.Symbol("L"), "C/L"),
        (st.transfer_function(st.examples.one_mass(), "T_u", "T_r"), "1/(1 + s*C/L)"),
        ("0.693*C/L", "log(2)*C/L"),
        ("ln(2)*C/L", "log(2)*C/L"),
        ("1 - e^(-t/tau)", "1 - exp(-t/tau)"),
        ("20*exp(-2.78e-5*t)", "20*exp(-t/36000)"),
        ("600 min", "10 h"),
        (36100, "10 h"),
        (pint.Quantity(1.2, "kW"), "1200 W"),
        ("293.15 K", "20 °C"),
        (0, "0 °C"),
        ("tau*ln((T_0-T_u)/(T-T_u))", "tau*ln((T_0-T_u)/(T-T_u))"),
        ("tau*(ln(T_0-T_u) - ln(T-T_u))", "tau*ln((T_0-T_u)/(T-T_u))"),
        ("sqrt(a-b)", "sqrt(a-b)"),
        ("sqrt(-x)", "sqrt(-x)"),
        ("sqrt(Q - 500)", "sqrt(Q - 500)"),
        ("(exp(t/tau) - 1)/exp(t/tau)", "1 - exp(-t/tau)"),
        ("(a - sqrt(a**2 - b))/b", "1/(a + sqrt(a**2 - b))"),
        ("exp(-0.693*t/tau)", "exp(-ln(2)*t/tau)"),
        ("ln(2)*C/L", "0.693*C/L"),
        ("(Q + 500 - abs(Q - 500))/2", "min(Q, 500)"),
        ("2*pi*tau", "2*pi()*tau"),
        ("20 °C", "293.15 K"),
        ("68 °F", "293 K"),
        ("5 °C", "5 K"),
        ("360 MJ/m²", "100 kWh/m2"),
    ],
)
def test_right_in_any_form(answer, expected):
    assert st.check(answer, expected)


@pytest.mark.parametrize(
    ("answer", "expected", "hint"),
    [
        (f"-{LOSS}", LOSS, "signs"),
        ("T_u - Q/L", "T_u + Q/L", "signs"),
        ("C*L", "C/L", "resistance R"),
        ("L/C", "C/L", "upside down"),
        ("(mc + L_1 + L_2)*(T_r - T_u)", LOSS, "series"),
        ("C*(1/L_1 + 1/L_2)", "C/(L_1 + L_2)", "series"),
        (10, "10 h", "hours"),
        ("48 J", "48 kWh", "kWh"),
        (293.15, "20 °C", "kelvin"),
        ("5 kg", "5 W", "unit like W"),
        ("C/L1", "C/L_1", "Did you mean 'L_1'"),
        (36000, "C/L", "formula is asked"),
        ("1.05*C/L", "C/L", "your steps"),
        ("C/L + L/10000000", "C/L", ""),
        ("20*exp(2.78e-5*t)", "20*exp(-t/36000)", "signs"),
        ("20*exp(-0.000278*t)", "20*exp(-t/36000)", "numbers"),
        ("1000*U + 0.34*n", "1000*U - 0.34*n", "signs"),
        ("R*(T_r - T_u)", "L*(T_r - T_u)", "resistance R"),
        ("(T_r - T_u)/R", "L*(T_r - T_u)", "with 'L' instead"),
        (37000, "10 h", "close"),
        (39000, "10 h", "your steps"),
        (20.3, "20 °C", "close"),
        (2000, "20 °C", "your steps"),
        ("__import__('os')", "C/L", "cannot be read"),
        (st.eigen(st.examples.room()), "C/L", "Pick one"),
        (..., "C/L", "dots"),
        ("Q", "min(Q, 500)", ""),
        ("Q", "min(Q, 5000000)", ""),
        ("0.346*n*V", "0.34*n*V", "numbers"),
        ("max(Q, 0.001)", "Q", ""),
        ("exp(-7200/tau)", "exp(-3600/tau)", ""),
        ("sqrt(b-a)", "sqrt(a-b)", ""),
        ("abs(T_r - T_u)", "T_r - T_u", ""),
        ("22 °C", "293.15 K", ""),
        ("100 kWh", "100 kWh/m2", "unit like"),
        (100, "100 kWh/m2", "kWh"),
        (3e-13, "1e-13", ""),
    ],
)
def test_slips_are_named_and_the_answer_is_not(answer, expected, hint):
    verdict = st.check(answer, expected)
    assert not verdict
    assert hint in verdict.message
    assert expected not in verdict.message


def test_a_slip_in_a_number_is_found_from_the_formula():
    key = {"expected": "L_1*L_2/(L_1 + L_2)", "values": {"L_1": 100, "L_2": 50}, "unit": "W/K"}
    assert st.check(33.3, **key)
    assert st.check("1/(1/L_1 + 1/L_2)", **key)
    assert "series" in st.check(150, **key).message


def test_the_verdict_is_text_in_html():
    assert "<script>" not in st.check("`<script>`", "x")._repr_html_()


def test_a_missing_key():
    with refused("what to check against"):
        st.check(1)


KEYS = [
    LOSS,
    "T_u + Q/L + (T_0 - T_u - Q/L)*exp(-t*L/C)",
    "tau*log((T_0 - T_u)/(T_r - T_u))",
    "Q/sqrt(L**2 + (C/13751)**2)",
    "(L_1*T_h + (L_2 + mc)*T_u)/(L_1 + L_2 + mc)",
    "C*(R_1 + R_2)*(1 - exp(-3600/tau))",
]


@given(strategies.sampled_from(KEYS), strategies.sampled_from([sympy.expand, sympy.together, sympy.factor]))
def test_a_rearranged_formula_is_right(text, rearranged):
    assert st.check(rearranged(parse(text)), text)


@given(strategies.sampled_from(KEYS), strategies.integers(0, 99), strategies.sampled_from([2, -1, 3]))
def test_an_altered_formula_is_wrong(text, choice, factor):
    key = parse(text)
    symbol = sorted(key.free_symbols, key=str)[choice % len(key.free_symbols)]
    altered = key.xreplace({symbol: factor * symbol})
    # A square hides a sign.
    assert bool(st.check(altered, text)) == (altered == key)
