"""The scripts of a page give the verdicts of ``check``, in Chromium."""

import random
import re
import warnings
from pathlib import Path

import pytest

import symtherm as st
from symtherm.course.check import _table
from symtherm.course.in_browsers import checking_scripts, checking_tables, key_for_browsers
from symtherm.present.typed import as_json, one_script
from symtherm.quantities import measure
from tests.browser import chromium, opened
from tests.course import test_check, test_check_reading
from tests.quantities import test_spellings


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    file = Path(tmp_path_factory.mktemp("reader")) / "reader.html"
    policy = """<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'">"""
    script = f"{one_script(checking_scripts())}\nconst tables = {as_json(checking_tables('en'))};"
    script += "window.verdicts = (cases) => cases.map(([text, key]) => checked(text, key, tables));"
    file.write_text(f'<meta charset="utf-8">{policy}<script type="module">{script}</script>', encoding="utf-8")
    with chromium() as browser, opened(browser, file) as page:
        yield page


def cases_of(test, place=0):
    """Return the rows that another test is run with."""
    return [mark.args[1] for mark in test.pytestmark][place]


def both(page, cases):
    """Return each case with the verdict of check and that of the page. A case is an answer and the key's arguments."""
    keys = {repr(key): key for _, key in cases}
    keys = {name: key_for_browsers(**key) for name, key in keys.items()}
    found = page.evaluate("(cases) => verdicts(cases)", [(str(answer), keys[repr(key)]) for answer, key in cases])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [(case, st.check(str(case[0]), **case[1]), ours) for case, ours in zip(cases, found, strict=True)]


def differing(page, cases):
    compared = both(page, cases)
    assert {verdict.right for _, verdict, _ in compared} == {True, False}
    return [(case, verdict, ours) for case, verdict, ours in compared if verdict.right != ours["isRight"]]


def test_the_cases_of_checks_own_tests(page):
    cases = []
    for key, right, wrong in cases_of(test_check_reading.test_constants_letters_and_commas):
        cases += [(answer, {"expected": key}) for answer in right + wrong]
    for key, values, unit, right, wrong in cases_of(test_check_reading.test_temperatures_among_the_values):
        cases += [(answer, {"expected": key, "values": values, "unit": unit}) for answer in right + wrong]
    for key, right, wrong in cases_of(test_check_reading.test_a_wrong_dimension):
        cases += [(answer, {"expected": key, "values": test_check_reading.WITH_UNITS}) for answer in (right, wrong)]
    for test in (
        test_check.test_right_in_any_form,
        test_check.test_slips_are_named_and_the_answer_is_not,
        test_check_reading.test_a_comma_that_may_mark_thousands_is_asked_about,
        test_check_reading.test_an_answer_as_it_is_written_in_an_exam,
    ):
        cases += [(answer, {"expected": key}) for answer, key, *_ in cases_of(test)]
    typed = [case for case in cases if isinstance(case[0], str | int | float)]
    assert len(typed) > 300
    assert differing(page, typed) == []


def test_the_keys_of_the_exercises(page):
    cases = []
    for entry in list(_table("exercises").values())[::2]:
        key = {name: entry[name] for name in ("expected", "values", "unit", "tolerance") if name in entry}
        cases += [(answer.format(entry["expected"]), key) for answer in ("{}", "1.2*({})")]
    assert differing(page, cases) == []


def test_units_as_engineers_write_them(page):
    texts = [text for text, *_ in cases_of(test_spellings.test_a_spelling)]
    texts += [row[0] for test in vars(test_spellings).values() if hasattr(test, "pytestmark") for row in cases_of(test)]
    texts += ["3 kcal/mhK", "5 mK/W", "2 kilowatts", "4 watt hours", "3 inches", "2 hp", "7 l/s", "40 %", "2 mm2"]
    texts += ["3 watt per meter", "2 square meter", "5 kg m^2/s^3", "1 W/(m·K)", "2 Wm-2K-1", "9 degR", "3 A", "4 µm"]
    tops = ["W", "kW", "kWh", "J", "w", "Watt", "K", "m²K", "m2 K", "(m^2*K)"]
    bottoms = [
        "K",
        "m²K",
        "m^2K",
        "m2K",
        "m^2k",
        "qmK",
        "(m²·K)",
        "(m^2 K)",
        "m²/K",
        "m**2*K",
        "mK",
        "m°C",
        "(m.K)",
        "W",
        "m²a",
        "(m²)K",
    ]
    texts += [f"1.5{gap}{top}/{bottom}" for top, gap in zip(tops, ["", " "] * 5, strict=True) for bottom in bottoms]
    cases = []
    for text in dict.fromkeys(texts):
        try:
            amount = measure(text, "It")
            keys = [f"{factor * amount.number!r} {amount.si_unit}" for factor in (1, 1.1)]
        except st.ModelError:
            keys = [1]
        cases += [(text, {"expected": key}) for key in keys]
    assert differing(page, cases) == []


def test_random_answers_get_the_same_verdicts_and_hints(page):
    keys = [(102.3, "W"), (18.96, "°C"), (26880.0, "s"), (0.153, "m"), (0.2, "W/(m² K)"), (-4.5, "K"), (0.0, "W")]
    units = ["", "", "W", "kW", "°C", "K", "°F", "h", "min", "s", "cm", "mm", "m", "W/m2K", "Wat", "%", "Stunden", "°"]
    draw = random.Random(25)
    cases = []
    for _ in range(700):
        value, unit = draw.choice(keys)
        written = draw.choice([unit, unit, *draw.sample(units, 2)])
        number = value * draw.choice([1, 1, 1, 1.008, 1.013, 1.04, -1, 1000, 0.001, 100, 1 / 3600, 1 / 60, 1.7])
        number += draw.choice([0] * 6 + [273.15])
        digits = draw.choice(["{:.4g}", "{:.3f}", "{:.2e}", "{:.1f}", "{:,.1f}"]).format(number)
        digits = draw.choice([digits, digits.replace(".", ","), digits.replace("-", "−")])
        text = draw.choice(["", "", "", "x = ", "≈ ", " "]) + digits + draw.choice(["", " ", "\xa0"]) + written
        cases.append((text, {"expected": value, "unit": unit}))

    hints = [text for text in checking_tables("en")["phrases"].values() if "@" not in text and len(text) > 25]
    told = set()
    for case, verdict, ours in both(page, cases):
        assert ours["isRight"] == verdict.right, case
        for hint in [hint for hint in hints if hint in verdict.message]:
            assert hint in ours["message"], case
            told.add(hint)
    assert len(told) >= 7


def test_nothing_that_is_typed_is_run(page):
    texts = ["alert(1)", "constructor", "__proto__", "1 constructor", "toString(2)", "`<img src=x>`", "${x}", "(" * 999]
    texts += ["9**9**9", "1e999", "1e-99999999", "1/0", "", "=", "2 ((m", "1" * 9000, "ln(-1)", "5 m^9^9"]
    found = page.evaluate("(cases) => verdicts(cases)", [(text, key_for_browsers(5)) for text in texts])
    assert [verdict["isRight"] for verdict in found] == [False] * len(texts)
    assert not re.search(r"\beval\(|\bFunction\(|innerHTML", one_script(checking_scripts()))
