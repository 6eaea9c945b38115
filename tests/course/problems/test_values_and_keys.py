"""Each student's values, and the answers that follow from them."""

import hashlib
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
from hypothesis import given, strategies

import symtherm as st
from tests.exams import of_the_manual, shed
from tests.support import ROOT, refused


def by_hand(values):
    l, r_1, r_2, T_w = (values[1][name] for name in ("l", "r_1", "r_2", "T_w"))
    R_1 = math.log(r_2 / r_1) / (2 * math.pi * 0.04 * l)
    R_2 = 1 / (2 * math.pi * r_2 * l * 8)
    loss = (T_w - 15) / (R_1 + R_2)
    conductivity = math.log(r_2 / r_1) / (2 * math.pi * l * ((T_w - 15) / 60 - R_2))

    d_b, d, T_e, U_max = (values[2][name] for name in ("d_b", "d", "T_e", "U_max"))
    R_0 = 0.13 + d_b / 0.8 + 0.04
    U = 1 / (R_0 + d / 0.035)

    C, L, T_u = (values[3][name] for name in ("C", "L", "T_u"))
    tau = C / L
    return [
        *(loss, 15 + R_2 * loss, conductivity),
        *(U, 20 - 0.13 * U * (20 - T_e), 0.035 * (1 / U_max - R_0)),
        *(T_u + (20 - T_u) * math.exp(-6 * 3600 / tau), tau * math.log((20 - T_u) / (12 - T_u))),
    ]


def test_all_keys_of_80_students_against_formulas_by_hand():
    exam = of_the_manual()["exam"]
    seeds = list(range(2601, 2681))
    key = exam.answers(seeds)
    assert list(key) == ["1a", "1b", "1c", "2a", "2b", "2c", "3a", "3b"] and list(key.index) == seeds
    values = [exam.values(seed) for seed in seeds]
    assert key.to_numpy() == pytest.approx(np.array([by_hand(own) for own in values]), rel=1e-9)
    assert all(own[1]["r_2"] > 2 * own[1]["r_1"] for own in values)
    assert {own[1]["l"] for own in values} == set(range(6, 15))
    assert {own[2]["d"] for own in values} == {0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1}
    assert len(key.drop_duplicates()) == 80


def test_a_seed_keeps_its_values_for_good():
    """Lecturers have sheets in their drawers. These values must never change."""
    problem = shed(require="L > 20*(T_u + 12)")
    found = [list(problem.values(seed).values()) for seed in (0, 4711, "Anna Müller", -3, 10**20)]
    assert found == [[120, -9], [110, -11], [130, -11], [120, -8], [120, -10]]
    digest = hashlib.sha256(b"4711\nL\n0").digest()
    assert shed().values(4711)["L"] == 60 + 10 * (int.from_bytes(digest[:8], "big") % 9)


def test_sheets_are_the_same_in_each_process():
    code = "from tests.exams import *; p = shed(); p.ask('?', 'T_r'); p.save('{}.html', ['Anna', 7], True)"
    runs = [
        subprocess.Popen(
            [sys.executable, "-c", code.format(seed)],
            env=os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": str(ROOT)},
        )
        for seed in "12"
    ]
    assert [run.wait() for run in runs] == [0, 0]
    assert Path("1.html").read_bytes() == Path("2.html").read_bytes()


def test_what_does_not_count_of_a_seed():
    problem = shed(vary={"L": (1, 9999, 1)})
    assert len({problem.values(seed)["L"] for seed in (42, "42", " 0042", 42.0, np.int64(42), "42.0")}) == 1
    assert len({problem.values(seed)["L"] for seed in ("Jörg Weiß", "JO\u0308RG  WEISS", "\u200björg weiß\n")}) == 1
    assert problem.values("Jörg") != problem.values("Jorg")


@given(strategies.integers(), strategies.permutations(["L", "T_u", "Q_h"]))
def test_the_order_of_vary_and_the_words_do_not_matter(seed, order):
    vary = {"L": (60, 140, 10), "T_u": (-12, 0, 1), "Q_h": [1000, 1500]}
    assert shed("Other words.", {name: vary[name] for name in order}, title="x").values(seed) == shed(vary=vary).values(
        seed
    )


@pytest.mark.parametrize(
    ("name", "entry", "wanted"),
    [
        ("L", (0.1, 0.5, 0.1), [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("L", (10, 25, 10), [10, 20]),
        ("L", (7, 7, 1), [7]),
        ("Q_h", ("1 kW", "1500 W", "250 W"), [1000, 1250, 1500]),
        ("Q_h", (1000, "1.5 kW", 250), [1000, 1250, 1500]),
        ("Q_h", [pint.Quantity(1.5, "kW"), "1 200 W", 900], [900, 1200, 1500]),
        ("T_u", ("-4 °C", "0 °C", "2 K"), [-4, -2, 0]),
        ("T_u", (-4, 0, "2 °C"), [-4, -2, 0]),
        ("T_u", ("32 °F", "50 °F", "9 °F"), [0, 5, 10]),
        ("T_u", ("263.15 K", "273.15 K", 5), [-10, -5, 0]),
        ("L", range(5, 20, 5), [5, 10, 15]),
        ("L", np.arange(0.1, 0.35, 0.1), [0.1, 0.2, 0.3]),
        ("L", [1 / 0.13], [7.692]),
    ],
)
def test_values_are_round(name, entry, wanted):
    problem = shed("", {name: entry})
    assert sorted({problem.values(seed)[name] for seed in range(60)}) == wanted


def test_a_computed_value_counts_as_it_is_printed():
    room = st.examples.one_mass()
    room.set(L=10 / 0.13)
    problem = st.Problem(room, "", "{L}", {})
    problem.ask("", "T_r")
    assert problem.answers(1).loc[1, "a"] == pytest.approx(2000 / 76.92, rel=1e-12)
    assert "76.92" in problem._repr_markdown_() and room.values["L"] == 10 / 0.13


@pytest.mark.parametrize(
    ("require", "holds"),
    [
        ("80 <= L < 110", lambda L, T_u: 80 <= L < 110),
        (["L ≥ 0.1 kW/K", "T_u != -3"], lambda L, T_u: L >= 100 and T_u != -3),
        ("T_u > 268.15 K and L*0.1 > 9", lambda L, T_u: T_u > -5 and L > 90),
        ("T_r > 18 °C", lambda L, T_u: T_u + 2000 / L > 18),
        ("conductance T_r->T_u == 70", lambda L, T_u: L == 70),
        (lambda net, T_u: net.values["L"] + 10 * T_u < 0, lambda L, T_u: L + 10 * T_u < 0),
    ],
)
def test_a_draw_that_breaks_a_condition_is_drawn_again(require, holds):
    free, bound = shed(), shed(require=require)
    kept = [seed for seed in range(30) if holds(**free.values(seed))]
    assert len(kept) < 30 and all(holds(**bound.values(seed)) for seed in range(30))
    assert all(bound.values(seed) == free.values(seed) for seed in kept)


def test_a_draw_without_an_answer_is_drawn_again():
    problem = shed()
    problem.ask("When?", lambda net: st.response(net, 5).until(16))
    problem.ask("A root?", lambda net, T_u: math.sqrt(-3 - T_u))
    for seed in range(15):
        L, T_u = problem.values(seed).values()
        assert T_u + 2000 / L > 16 and T_u <= -3


def test_an_impossible_pipe_is_drawn_again_without_any_condition():
    radii = {"r_1": ["20 mm", "30 mm"], "r_2": ["20 mm", "30 mm"], "l": ["1 m"], "T_w": [60]}
    problem = st.Problem(of_the_manual()["pipe"], "", "", radii)
    assert {(values["r_1"], values["r_2"]) for values in map(problem.values, range(20))} == {(0.02, 0.03)}


def test_where_no_values_will_do_the_message_names_the_cause():
    with refused("In 'A shed', no values that pass the conditions before meet the condition 'L > 140'"):
        shed(require=["T_u < -3", "L > 140"]).values(1)
    with refused("meet the condition 'T_r > 30'"):
        shed(require="T_r > 30 and L > 120").values(1)
    problem = shed(vary={"L": [80, 90], "T_u": [0]})
    problem.ask("", "T_r")
    problem.ask("", lambda net: st.response(net, 5).until(50))
    with refused(r"no values give part \(b\) an answer.*never reaches 50"):
        problem.values(1)


def test_a_function_cannot_change_the_next_part():
    problem = shed(vary={"L": [100], "T_u": [0]})
    problem.ask("", lambda net: net.set(L=1) or 5)
    problem.ask("", "T_r")
    assert problem.answers(1).loc[1].tolist() == pytest.approx([5, 20])


def test_the_kinds_of_answer():
    problem = shed(vary={"L": [100], "T_u": [-5]})
    problem.ask("", lambda net: st.stationary(net, {"T_r": 20, "T_u": -5}, outputs="Q_h"))
    problem.ask("", lambda net: st.eigen(net).time_constants[0])
    problem.ask("", st.measures.time_constant())
    problem.ask("", lambda net, Q_h: f"{24 * Q_h} Wh")
    problem.ask("", lambda net: [course := st.response(net, 25), course.at("10 h")])
    problem.ask("", st.measures.hours_above("T_r", 10, duration="2 d", dt="1 h"))
    problem.ask("", "T_r - T_u")
    key = problem.answers("x")
    assert key.loc["x"].tolist() == pytest.approx([2500, 36e3, 36e3, 48 * 3.6e6, 15 + 10 / math.e, 48 * 3600, 20])
    assert list(key.attrs["units"].values()) == ["W", "s", "s", "J", "°C", "s", "K"]
    problem.save("all.tex", "x", solutions=True)


def test_a_wall_of_plain_numbers_keeps_its_students_values_in_every_question():
    wall = st.Wall([st.Layer.of("concrete", 0.2), st.Layer.gap(0.16), st.Layer(0.1, 0.04)], area=12)
    vary = {"d_3": ["6 cm"], "lambda_3": [0.03], "T_i": [22], "T_e": [-14], "A": [9]}
    problem = st.Problem(wall, "", "", vary)
    for output in ("R_T", "q", "T_i->T_e", "T_1", "T_2", "T_se", "temperature_factor"):
        problem.ask("", output)
    problem.ask("", lambda wall: wall.U * wall.area)
    problem.ask("", lambda wall: st.solve(wall, "d_3", {"T_si": 21}))
    problem.ask("", lambda wall: st.stationary(wall.network(cells=1), outputs="q_i"))
    problem.ask("", lambda wall: wall.temperature_factor)
    R_1 = 0.2 / wall.layers[0].conductivity
    R_T = 0.13 + R_1 + 0.16 + 2 + 0.04
    q, f_Rsi = 36 / R_T, 1 - 0.25 / (R_T + 0.12)
    outputs = [R_T, q, 9 * q, 22 - q * (0.13 + R_1), -14 + 2.04 * q, -14 + 0.04 * q, f_Rsi]
    functions = [9 / R_T, 0.03 * (36 * 0.13 - (R_T - 2)), 9 * q, f_Rsi]
    assert problem.answers(1).loc[1].tolist() == pytest.approx(outputs + functions, rel=1e-9)
    assert r"For this, take $R_{\mathrm{si}} = 0.25" in problem._repr_markdown_()


def test_a_window_and_a_thermostat():
    pane = st.Problem(st.Window(2, 1.3), "", "{U}", {"U": [2.8]})
    pane.ask("", "T_si")
    pane.ask("", lambda window: window.U)
    room = st.examples.one_mass()
    room.thermostat("T_r", "Q_h", heat="T_set")
    held = st.Problem(room, "", "{T_set}", {"T_set": [21]})
    held.ask("", "Q_h")
    sheet = st.Sheet("", [pane, held])
    assert sheet.answers(1).loc[1].tolist() == pytest.approx([20 - 25 * 0.13 * 2.8, 2.8, 2100])
    sheet.save("both.tex", 1, solutions=True)


def test_values_of_a_question_count_as_they_do_everywhere():
    vary = {"n": ["0.5 ACH"], "T_0": [55], "T_1": ["300 K"], "rise": ["8 K"]}
    problem = shed("{n}, {T_0} or {T_0} °C; {L} W/K", vary)
    problem.ask("", lambda net, n: f"{st.laws.ventilation(n, 60)} W/K")
    problem.ask("", lambda net, T_0, T_1, rise: f"{T_0 + T_1 + rise + 273.15} K")
    assert problem.answers(1).loc[1].tolist() == pytest.approx([10, 55 + 26.85 + 8])
    assert r"$55\,\mathrm{{}^{\circ}C}$ or $55$ °C; $100$ W/K" in problem._repr_markdown_()


def test_a_function_that_passes_over_the_students_network_is_refused():
    room = st.examples.one_mass()
    problem = st.Problem(room, "", "", {"L": [50]})
    with refused("uses 'room'.*Write 'net'"):
        problem.ask("", lambda net: st.solve(room, "Q_h", {"T_r": 20}).value)
    problem.ask("", lambda net: net.values["L"] / room.values["L"])
    problem.ask("", lambda net: sum(net.values[name] / room.values[name] for name in ["L"]))
    assert problem.answers(1).loc[1].tolist() == [0.5, 0.5]
    with refused("A function in require uses 'room'"):
        st.Problem(room, "", "", {"L": [50, 150]}, lambda net: room.values["L"] > 60)
    assert st.Problem(room, "", "", {"L": [50, 150]}, lambda net, L: room.values["L"] < L).values(1) == {"L": 150}


def asked(problem, *arguments, **options):
    problem.ask("", *arguments, **options)
    return problem.answers(1)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: shed("{T_out}"), "place for 'T_out'.*Did you mean 'T_u'"),
        (lambda: shed("{T_r}"), "place for 'T_r', which has no value"),
        (lambda: shed("{L:.1f}"), "write {L} alone"),
        (lambda: asked(shed("{Qh}", {"Qh": [1, 2]}), "T_r"), "'Qh' in vary.*Did you mean 'Q_h'"),
        (lambda: asked(shed(vary={"T_r": [1, 2]}), "T_r"), "'T_r' is a node"),
        (lambda: shed(vary={"L": (1, 2)}), "square brackets"),
        (lambda: shed(vary={"L": 5}), "square brackets"),
        (lambda: shed(vary={"L": (80, 100, 120)}), "larger than its whole range"),
        (lambda: shed(vary={"L": (9, 1, 1)}), "ends below its start"),
        (lambda: shed(vary={"L": (1, 9, 0)}), "above zero"),
        (lambda: shed(vary={"L": (1, 1e9, 1e-3)}), "limit is 10000"),
        (lambda: shed(vary={"Q_h": (1, 3, "0.5 kW")}), "bare ends count in SI"),
        (lambda: asked(shed(), "T_r", tolerance="5 W"), "tolerance is '5 W', but its answer is in °C"),
        (lambda: shed(vary={"L": []}), "empty"),
        (lambda: shed(vary={"L": ["5 m"]}), "another dimension"),
        (lambda: shed(vary={"L": ("5 W/K", "9 W/K", "1 m")}), "different things"),
        (lambda: shed(vary={"L": (-10, 10, 5)}), "cannot be negative"),
        (lambda: shed(require="L"), "compares nothing"),
        (lambda: shed(require="l > 3"), "holds 'l'"),
        (lambda: shed(require="L > 3 m"), "another dimension"),
        (lambda: shed(require="L > 3 or T_u < 0"), "as a function"),
        (lambda: shed(require="__import__('os') > 1"), "cannot be read"),
        (lambda: shed(picture="nowhere.png"), "no file"),
        (lambda: shed(language="fr"), "language"),
        (lambda: asked(shed(), "T_x"), "'T_x' is not a node"),
        (lambda: asked(shed(), "Q_h"), "is an input"),
        (lambda: asked(shed(), 5), "same for every student"),
        (lambda: asked(shed(), lambda: 5), "must take the student's"),
        (lambda: asked(shed(), lambda net, x: 5), "takes 'x'"),
        (lambda: asked(shed(), st.operating_point), r"Part \(a\).*several numbers"),
        (lambda: asked(shed(), lambda net: st.response(net, 20)), "no one number"),
        (lambda: asked(shed(), "T_r", points=-1), "points"),
        (lambda: asked(shed(), "T_r", tolerance=5), "share between 0 and 1"),
        (lambda: asked(shed(), "T_r", unit="kW"), "asks for 'kW', but its answer is in °C"),
        (lambda: asked(shed(), lambda net: 7.5, unit="h"), "may be in SI or in h"),
        (lambda: shed().answers(1), "no part yet"),
        (lambda: shed().values(None), "whole number or a name"),
        (lambda: shed().values(" "), "whole number or a name"),
        (lambda: shed().save("x.tex", ["Anna", "anna"]), "are the same"),
        (lambda: shed().save("x.tex", []), "empty"),
        (lambda: shed().save("x.tex", range(10**9)), "more than 5000"),
        (lambda: shed().save("x.tex", pd.DataFrame({"number": [1]})), "one of its columns"),
        (lambda: st.Sheet([shed()], "Exam"), "the title"),
        (lambda: st.Problem(st.Room([st.Window(1, 1)], []), "", "", {}), "Network or a Wall"),
    ],
)
def test_a_mistake_is_named(attempt, message):
    with refused(message):
        attempt()
