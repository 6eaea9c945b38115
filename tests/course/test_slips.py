"""A hint belongs to a slip that its exercise invites, and fires for no other answer."""

import tomllib

import pytest

import symtherm as st
from symtherm.model import names_in
from symtherm.quantities import Symbol, measure, quantity
from tests.support import ROOT

KEYS, SLIPS = (
    tomllib.loads((ROOT / "symtherm" / "course" / f"{name}.toml").read_text(encoding="utf-8"))
    for name in ("exercises", "slips")
)


@pytest.mark.parametrize("exercise", SLIPS)
def test_each_slip_gets_its_own_hint(exercise):
    values = {Symbol(name): measure(value, name).number for name, value in KEYS[exercise].get("values", {}).items()}
    for formula, hint in SLIPS[exercise].items():
        if formula == "asked_in":
            assert measure(f"1 {hint}", hint).dimension
            continue
        slip = quantity(formula, None, "A slip").xreplace(values)
        answer = formula if names_in([slip]) else float(slip)
        assert st.check(answer, exercise=exercise).message == f"Not yet. {hint}", formula


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("07.1", "25.6 cm", "air films"),
        ("07.1", "24.2 cm", "close"),
        ("07.1", "24.9 cm", "Right."),
        ("07.1", "26 cm", "Not yet"),
        ("08.4", "3.0 h", "Right."),
        ("08.4", "3.1 h", "close"),
        ("09.3", 3500, "Right."),
        ("09.3", "3.5kW", "Right."),
        ("09.3", "4 kW", "Not yet"),
        ("09.3", "3.50 kW", "close"),
        ("13.2", 18, "Right."),
        ("13.2", "18 °C", "Right."),
        ("13.3", -1.8, "Right."),
        ("11.1", 9500, "Right."),
        ("05.2", "±1.8 K", "Right."),
        ("04.1", "2C/L", "with * for each product"),
        ("04.1", "2*tau", "Write it with 'C' and 'L' only"),
        ("00.4", {"T_m": 19, "Q_h": 993}, "Pick one"),
        ("07.3", 5.68, "Right."),
        ("07.3", "5.68 h", "Right."),
        ("07.3", "5.5 h", "close"),
        ("00.3", "11.4 h", "close"),
        ("00.3", 11.7, "hours"),
        ("08.2", 0.975, "old output"),
        ("09.3", "2 kW", "would hold"),
    ],
)
def test_answers_that_students_give(exercise, answer, words):
    assert words in st.check(answer, exercise=exercise).message


@pytest.mark.parametrize("exercise", ["00.3", "07.1", "08.2", "09.3"])
def test_no_hint_fires_by_chance(exercise):
    key = KEYS[exercise]
    values = {Symbol(name): measure(value, name).number for name, value in key["values"].items()}
    right = float(quantity(key["expected"], None, "The key").xreplace(values))
    messages = {st.check(right * 1.015**k, exercise=exercise).message for k in range(-100, 100)}
    others = messages - {"Right.", *(f"Not yet. {hint}" for hint in SLIPS.get(exercise, {}).values())}
    assert sorted(message.split()[2:5] for message in others) == [["Go", "through", "your"], ["You", "are", "close."]]
