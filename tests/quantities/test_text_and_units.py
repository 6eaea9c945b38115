"""Names, units and expressions as users write them."""

import pint
import pytest
import sympy

import symtherm as st
from tests.support import refused


@pytest.mark.parametrize(
    "name", ["S", "E", "C", "N", "Q", "I", "lambda", "gamma", "s", "t", "θ0", "Φ_o", "pi", "x0", "numpy", "omega"]
)
def test_every_name_is_the_users_symbol(name):
    net = st.Network()
    net.boundary("T_u")
    net.node("T", 1000)
    net.link("T", "T_u", f"2*{name}")
    net.set({name: 5, "T_u": 1})
    assert net.parameters == [name]
    assert st.eigen(net).evaluate().time_constants == pytest.approx([100])
    assert st.transfer_function(net, "T_u", "T").evaluate().poles == pytest.approx([-0.01])
    assert st.simulate(net, dt=100, duration=100, initial=0)["T"].iloc[-1] == pytest.approx(0.6321205588)
    response = st.step_response(net, "T_u", "T")
    assert response.evaluate({response.t: 100}) == pytest.approx(0.6321205588)


@pytest.mark.parametrize(
    ("name", "value", "number"),
    [
        ("C_r", "52.5 Wh/K", 189_000),
        ("C_r", "2.5MJ/K", 2.5e6),
        ("C_r", pint.Quantity(75, "kJ/K"), 75e3),
        ("R_2", "20 mK/W", 0.02),
        ("L_1", "0.1 kW/°C", 100),
        ("L_1", "1/0.02", 50),
        ("T_u", "293.15 K", 20),
        ("T_u", "68 °F", 20),
        ("T_u", "−5 °C", -5),
        ("Q_h", "24 kWh/d", 1000),
    ],
)
def test_units(name, value, number):
    net = st.examples.room()
    net.set({name: value})
    assert net.values[name] == pytest.approx(number)


def test_units_are_checked_through_a_formula():
    net = st.examples.one_mass()
    net.link("T_r", "T_u", "lambda*A/d")
    net.set({"lambda": "0.04 W/mK", "A": "10 m2", "d": "8 cm"})
    assert st.system(net).stationary({"T_r": 1, "T_u": 0})["Q_h"] == pytest.approx(105)
    with refused("needs the unit W/K"):
        net.set(d="8 kg")


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "open('x', 'w')",
        "a.b",
        "a[0]",
        "lambda: 1",
        "a if b else c",
        "a == b",
        "2 a b +",
        "9**9**9",
        "(2*a)**64**2",
        "1e999999",
        "exp(exp(exp(9)))",
        "(" * 500 + "a" + ")" * 500,
        "1/0",
        "sqrt(-1)",
        "",
    ],
    ids=lambda text: text[:20],
)
def test_only_arithmetic_that_finishes_is_read(text):
    with refused("conductance between 'T_r' and 'T_u'"):
        st.examples.room().link("T_r", "T_u", text)


def test_numbers_in_formulas_stay_short():
    net = st.Network()
    net.boundary("T_u")
    net.node("T")
    net.link("T", "T_u", 0.5)
    net.link("T", "T_u", sympy.Symbol("a", positive=True) * 0.1)
    net.source("T", "Q")
    assert str(st.matrices(net).M_kd[0, 0]) == "a/10 + 1/2"


def test_symbols_print_as_on_a_blackboard():
    assert sympy.latex(st.matrices(st.examples.room()).M_kv[1, 1]) == r"\dot{m}c"


def test_a_notebook_shows_the_users_line_and_the_message():
    with refused("T_x") as caught:
        st.examples.room().source("T_x", "Q")
    line, message = caught.value._render_traceback_()
    assert line.endswith('source("T_x", "Q")')
    assert "Node 'T_x' is not in the network" in message
