"""How ``check`` reads an answer and its key: scales, dimensions, extreme numbers, constants, letters and commas."""

import datetime

import pint
import pytest

import symtherm as st
from tests.support import refused

ROOM = {"T_u": "268.15 K", "Q": 1500, "L": 100}
SIGMA = 5.67e-8


@pytest.mark.parametrize(
    ("key", "values", "unit", "right", "wrong"),
    [
        ("T_u + Q/L", ROOM, "°C", [10, "10 °C", "283.15 K", "50 °F"], [283.15, "283.15 °C", "10 K"]),
        ("T_u + Q/L", ROOM, None, [10, "10 °C", "283.15 K", "50 °F"], ["283.15 °C", "10 K", "12 °C", "285 K"]),
        ("T_u + Q/L", ROOM, "K", [283.15, "10 °C", "283.15 K"], [10, "12 °C"]),
        ("T_u + Q/L", ROOM | {"T_u": "-5 °C"}, "K", [283.15, "10 °C"], [10]),
        ("T_u + Q/L", ROOM | {"T_u": -5}, None, [10, "10 °C", "283.15 K"], [283.15, "285 K"]),
        ("T_u + Q/L", ROOM | {"T_u": pint.Quantity(268.15, "K")}, "°C", [10], [283.15]),
        ("L*(T_r - T_u)", ROOM | {"T_r": 20}, "W", [2500], [-24815]),
        ("L*(T_r - T_u)", ROOM | {"T_r": "20 °C"}, None, [2500, "2.5 kW"], [-24815]),
        ("L*(T_r - T_u)", ROOM | {"T_r": "68 °F"}, None, [2500], [-24815]),
        ("L*(T_r - T_u)", ROOM | {"T_r": "293.15 K"}, None, [2500], [-24815]),
        ("L*(T_r - T_u)", ROOM, None, ["L*(T_r + 5)"], ["L*(T_r - 268.15)"]),
        ("L*(20 - T_u)", ROOM, None, [2500], [-24815]),
        ("L*(293.15 - T_u)", ROOM | {"T_u": "-5 °C"}, None, [2500], [29815]),
        ("L*(inside - T_u)", ROOM | {"inside": 20}, None, [2500], [-24815]),
        ("T_r - T_u", ROOM | {"T_r": 20}, None, [25, "25 K", "45 °F"], ["298.15 K"]),
        ("T_u + dT", ROOM | {"dT": "5 K"}, None, [0, "273.15 K"], [5]),
        ("T_u + dT", ROOM | {"dT": "9 °F"}, None, [0], [-17.8]),
        ("L*dT", ROOM | {"dT": "200 K"}, None, [20_000], [-7315]),
        ("35 - 0.5*T_u", ROOM, None, [37.5], [-99]),
        ("5.67e-8*T**4", {"T": "300 K"}, None, [SIGMA * 300**4], [SIGMA * 26.85**4]),
        ("5.67e-8*T**4", {"T": "26.85 °C"}, None, [SIGMA * 300**4], [SIGMA * 26.85**4]),
        ("5.67e-8*T**4", {"T": 300}, None, [SIGMA * 300**4], [SIGMA * 573.15**4]),
        ("5.67e-8*(T + 273.15)**4", {"T": "300 K"}, None, [SIGMA * 300**4], [SIGMA * 573.15**4]),
        ("T_h/(T_h - T_c)", {"T_h": "308.15 K", "T_c": "278.15 K"}, None, [308.15 / 30], [35 / 30]),
        ("T_h/(T_h - T_c)", {"T_h": "308.15 K", "T_c": "5 °C"}, None, [308.15 / 30], [35 / 30, 308.15 / 303.15]),
        ("611.2*exp(17.62*T/(243.12 + T))", {"T": "293.15 K"}, None, [2333], [9.3e6]),
        ("T_h/(T_h - T_c)", {"T_h": "308.15 K", "T_c": 5}, None, [308.15 / 30], [35 / 30, 308.15 / 303.15]),
        ("5.67e-8*T**4*cos(theta)", {"T": "300 K", "theta": 1}, None, [SIGMA * 300**4 * 0.5403], [0.0159]),
        ("600*exp(0.07*T)", {"T": "10 °C"}, None, [1208], [2.4e11]),
        ("1/(1 + beta*T)", {"T": "25 °C", "beta": 0.004}, None, [1 / 1.1], [0.456]),
        ("p/(287*T)", {"p": 101325, "T": "293.15 K"}, None, [1.204], [17.65]),
        ("T - 273.15", {"T": "293.15 K"}, None, [20, "20 °C"], [-253.15]),
        ("T - 273.15", {"T": "293.15 K"}, "°C", [20], [-253.15]),
        ("T + 273.15", {"T": "293.15 K"}, "K", [293.15], [566.3]),
        ("T + 273.15", {"T": "20 °C"}, "K", [293.15], [566.3]),
        ("T + 273.15", {"T": 20}, None, [293.15, "293.15 K"], [20]),
    ],
)
def test_temperatures_among_the_values(key, values, unit, right, wrong):
    assert [answer for answer in right + wrong if st.check(answer, key, values=values, unit=unit)] == right


def test_a_scale_that_cannot_be_told_is_not_guessed_in_silence():
    with refused("in K or in °C"):
        st.check(1, "c*(T_1 + 2*T_2)", values={"c": 5, "T_1": "20 °C", "T_2": "290 K"})
    with refused("a difference or a temperature"):
        st.check(1, "L*x", values={"L": 5, "x": "9 °F"})
    with pytest.warns(UserWarning, match="taken in kelvin"):
        assert st.check(2500, "L*(T_r - T_u)", values=ROOM | {"T_r": 293.15})


WITH_UNITS = {"C": "3.6 MJ/K", "L": "100 W/K", "dT": "25 K", "A": "10 m²", "x": "2 m", "t": "10 h"}


@pytest.mark.parametrize("values", [WITH_UNITS, {"C": 3.6e6, "L": 100, "dT": 25, "t": 36000}, WITH_UNITS | {"L": 100}])
@pytest.mark.parametrize(
    ("key", "right", "wrong"),
    [
        ("C/L", "10 h", "36000 W"),
        ("C/L", "36000 s", "36000 °C"),
        ("C/L", datetime.timedelta(hours=10), pint.Quantity(36000, "m")),
        ("log(2)*C/L", "24953 s", "24953 J"),
        ("0.693*C/L", "24953 s", "24953 J"),
        ("2*pi*C/L", "226195 s", "226195 W"),
        ("C/(2*L)", "5 h", "18000 W"),
        ("L*dT", "2.5 kW", "2500 kg"),
        ("dT*(1 - exp(-t*L/C))", "15.8 K", "15.8 W"),
        ("exp(-t*L/C)", "36.8 %", "0.368 s"),
    ],
)
def test_a_wrong_dimension(key, right, wrong, values):
    assert st.check(right, key, values=values)
    verdict = st.check(wrong, key, values=values)
    assert not verdict
    assert "unit" in verdict.message


def test_a_dimension_that_cannot_be_told_is_not_held_against_an_answer():
    assert st.check("80 W/K", "8*A", values=WITH_UNITS)
    assert st.check("20 W/K", "2*A", values=WITH_UNITS)
    assert st.check("6 m²", "L*B", values={"L": 2, "B": 3})
    assert st.check("4 m²", "L**2", values={"L": 2})
    assert st.check("36000 W", "C/L", values={"C": 3.6e6, "L": 100}, unit="W")


@pytest.mark.parametrize(
    ("answer", "expected", "is_right"),
    [
        ("1e-400*a", "a", False),
        ("a", "1e-400*a", False),
        ("1e-400*a", "1e-400*a", True),
        ("1e-400*a", "2e-400*a", False),
        ("1e-300*a", "2e-300*a", False),
        ("1e-300*(a + b)", "1e-300*a + 1e-300*b", True),
        ("1e-400*a*(1 + b)", "1e-400*b*a*(1/b + 1)", True),
        ("a + 1e-400*b", "a", False),
        ("1e400*a", "a", False),
        ("1e308*a", "a", False),
        ("1e300*1e300*a", "a", False),
        ("a/1e-400", "a", False),
        ("1e-90*a", "a", False),
        ("1e90*a**64", "a", False),
        ("exp(1e5*a)", "exp(a)", False),
        ("exp(-700)*a", "exp(-690)*a", False),
        ("2*10**3**2", 2e9, True),
        ("1e-400", 1, False),
        ("1e-400", "2e-400", False),
        (2e-300, 2.001e-300, True),
        (10**400, 1, False),
        (float("nan"), 1, False),
        ("1e308 MW", "1 W", False),
        ("1e-400 W", "1 W", False),
    ],
)
def test_extreme_numbers_get_a_verdict(answer, expected, is_right):
    assert bool(st.check(answer, expected)) == is_right


def test_a_key_without_a_value_says_so():
    assert "no finite number" in st.check(5, "C/L", values={"C": 1, "L": 0}).message


@pytest.mark.parametrize(
    ("key", "right", "wrong"),
    [
        ("pi*d", ["3.14*d", "3.1416*d", "22/7*d", "π*d", "pi()*d"], ["3*d", "3.2*d", "3.1*d", "3.14*d**2", "d"]),
        ("π*d", ["3.14*d", "pi*d"], ["3.2*d"]),
        ("3.14*d", ["pi*d"], ["2*pi*d"]),
        ("2*pi*r", ["6.28*r", "2*3.14*r"], ["6*r", "6.4*r", "3.14*r"]),
        ("pi*d**2/4", ["0.785*d**2", "3.14*(d/2)**2"], ["0.8*d**2"]),
        ("100*pi*d", ["314*d"], ["300*d"]),
        ("sqrt(a*P/pi)", ["sqrt(a*P/3.14)", "0.564*sqrt(a*P)"], ["sqrt(a*P/3)"]),
        ("pi*d + L", ["3.14*d + L"], ["3.14*d + 2*L", "3.14*d"]),
        ("sqrt(2)*a", ["1.41*a", "√2*a"], ["1.5*a"]),
        ("exp(-t/tau)", ["2.718**(-t/tau)", "2.72**(-t/tau)"], ["2.5**(-t/tau)", "3**(-t/tau)"]),
        ("e^(-t/tau)", ["exp(-t/tau)"], ["exp(t/tau)"]),
        ("e*A", ["A*e"], ["2.718*A"]),
        ("(1 - exp(-1))*Q", ["0.632*Q", "0.63*Q"], ["0.6*Q"]),
        ("(T + 273.15)**4", ["(T + 273)**4"], ["(T + 270)**4", "(T - 273)**4"]),
        ("2*pi", [6.28], [6]),
        ("theta_i - theta_e", ["θ_i - θ_e", "ϑ_i-ϑ_e", "θi − θe", "θᵢ - θₑ", r"\theta_{i} - \theta_e"], ["θ_e - θ_i"]),
        ("θ_i*ρ", ["theta_i*rho", "𝜃_i·ϱ"], ["Theta_i*rho", "theta_e*rho"]),
        ("lambda*A/d", ["λ*A/d", "λ⋅A÷d"], ["Λ*A/d"]),
        ("L_1 + L_12", ["L₁ + L₁₂", "L_{1} + L_{12}"], ["L₁ + L₂"]),
        ("R_si*mc", ["Rₛᵢ*ṁc"], ["Rₛₑ*ṁc"]),
        ("L*Delta_T", ["L*ΔT", "L*∆T"], ["L*T"]),
        ("theta - θ", ["theta - θ"], ["θ - theta"]),
        ("1/tau", ["τ⁻¹"], ["τ²"]),
        (0.5, ["0,5", "0{,}5", "5,0e-1"], ["0,6", "5", (0, 5)]),
        ("1500 W", ["1,5 kW", "1,5kW", "1 500,0 W", "1,5 · 10³ W", "1,5·10^3 W"], ["1,5 W", "15 kW", "1,5 kJ"]),
        ("1.234 MJ/K", ["1,234 · 10⁶ J/K", r"1{,}234 \cdot 10^{6} J/K"], ["1,234 · 10⁻⁶ J/K"]),
        ("-2.5 °C", ["−2,5 °C", "–2,5 °C"], ["2,5 °C"]),
        ("1.3 W/m2K", ["1,3 W/(m² K)", "1,3 W m⁻² K⁻¹"], ["1,3 W/(m K)"]),
        ("0.34*n*V", ["0,34*n*V", "0,34·n·V"], ["0,43*n*V"]),
        ("0,34*n*V", ["0.34*n*V"], ["34*n*V"]),
        ("exp(-t/2.5)", ["exp(-0,4*t)"], ["exp(-0,5*t)"]),
        (2, ["max(1,2)", "min(2,5)", "max(1,2,0)"], ["min(1,2)"]),
        (1.2, ["1,2", "max(1,2; 1)"], ["max(1,2)"]),
        ("max(Q/2, 100)", ["max(0,5*Q; 100)", "max(0,5*Q, 100)", "max((0,5*Q),100)"], ["max(0,6*Q, 100)"]),
        ("max(0, 5*Q)", ["max(0,5*Q)"], ["0,5*Q"]),
    ],
)
def test_constants_letters_and_commas(key, right, wrong):
    assert [answer for answer in right + wrong if st.check(answer, key)] == right


@pytest.mark.parametrize(
    ("answer", "expected"),
    [("1,200", 1200), ("1,200", 1.2), ("1,200 W", "1.2 kW"), ("1,200*a", "1.2*a"), ("1,234", 1234)],
)
def test_a_comma_that_may_mark_thousands_is_asked_about(answer, expected):
    verdict = st.check(answer, expected)
    assert not verdict
    assert "may mean" in verdict.message


def test_four_digits_from_a_handout_are_right_and_the_verdict_says_how_they_were_read():
    verdict = st.check("1,667 h", "100 min")
    assert verdict
    assert "1,667 means 1.667" in verdict.message
    with refused("may mean 1200 or 1.200"):
        st.check(1200, "1,200")


def test_values_may_be_written_as_in_a_handout():
    assert st.check(5, "lambda*A", values={"λ": "0,5", "A": 10})


def test_a_pi_with_a_value_keeps_it():
    assert st.check(6, "pi*d", values={"pi": 3, "d": 2})
    assert not st.check(6, "pi*d", values={"d": 2})


@pytest.mark.parametrize(
    ("answer", "expected", "is_right"),
    [
        ("Q = 102 W", "102.3 W", True),
        ("Φ = 45/0,44 = 102,3 W.", "102.3 W", True),
        ("Q = 102 W = 1 kW", "102.3 W", False),
        ("Q <= 102 W", "102.3 W", False),
        ("≈ 102 Watt", "102.3 W", True),
        ("ca. 7,5 Stunden", "27000 s", True),
        ("7,5 u", "27000 s", True),
        ("7,5 U", "27000 s", False),
        ("19°", "19 °C", True),
        ("-4 graden", "-4 °C", True),
        ("19°", "19 W", False),
        ("L = a*b/(a + b)", "1/(1/a + 1/b)", True),
        ("1.200,5 W", "1200 W", True),
        ("1,200.5 W", "1200 W", True),
        ("3.600.000 J", "1 kWh", True),
        ("36 000", "10 h", True),
        ("36 00", "1 h", False),
        ("7,91 x 10^2 W", "791 W", True),
        ("U=0,4 [W/m²K]", "0.4 W/(m² K)", True),
        ("0.906 [-]", 0.906, True),
        ("ca*b", "ca*b", True),
    ],
)
def test_an_answer_as_it_is_written_in_an_exam(answer, expected, is_right):
    assert bool(st.check(answer, expected)) == is_right
