"""The handout of an answer has what leads to it and nothing else, and each line on it is right."""

import math
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

import symtherm as st
from symtherm.present.handout.blocks import Equations, Picture, Table
from tests.latex_hosts import ARTICLE, count_in, numbers_in, typeset
from tests.oracle import random_plan, seeds
from tests.support import compiled, refused
from tests.textbook import FURTHER, WORKED, attic, brick_wall, living_room_cools, network, office, pipe

PROBLEMS = WORKED | FURTHER


def lines_in(handout):
    return [line for block in handout._blocks if isinstance(block, Equations) for line in block.lines]


def kinds_in(handout, kind):
    return [block for block in handout._blocks if isinstance(block, kind)]


def check_arithmetic(handout):
    """Work each line out from the numbers that it puts in, as a student with a calculator would."""
    worked = [line for line in lines_in(handout) if line.put_in and line.value]
    for line in worked:
        numbers = {name: value for name, (value, _) in line.put_in.items()} | {"pi": math.pi}
        result = line.right.xreplace({each: sympy.Float(numbers[each.name]) for each in line.right.free_symbols})
        assert float(result) == pytest.approx(line.value[0], rel=1e-7, abs=1e-9), line.name
    return len(worked)


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_symbol_is_defined_and_each_line_adds_up(name):
    handout = st.derive(PROBLEMS[name].ask())
    assert check_arithmetic(handout) > 0
    (table,) = kinds_in(handout, Table)
    defined = {row[0][1] for row in table.body} | {"t", r"\pi"}
    question = handout.to_markdown().split("\n\n")[1]
    for block in kinds_in(handout, Equations):
        for line in block.lines:
            used = {block.style.name(each.name) for each in line.right.free_symbols}
            assert {latex for latex in used - defined if f"{latex} = " not in question} == set()
            defined.add(line.left)


@pytest.mark.parametrize("name", WORKED)
def test_one_page(name):
    st.derive(WORKED[name].ask()).save("answer.tex")
    text = compiled("answer.tex")
    assert text.count("\f") == 1
    assert "Answer" in text
    assert "source" not in text


def test_the_pipe_as_a_person_writes_it():
    text = st.derive(pipe(), outputs="T_w->T_a").to_markdown()
    assert r"{2\,\pi\,k\,l}" in text
    assert r"\frac{1}{2\,\pi\,h\,r_{2}\,l}" in text
    assert "the links lie in series" in text
    assert r"Answer: $q_{w \to a} = 102.3\,\mathrm{W}$." in text


def test_resistances_add_in_the_order_in_which_the_heat_meets_them():
    assert "R_0 = R_si + d_1/λ_1 + R_se = 0.626 m² K/W" in repr(st.solve(brick_wall(), "d", {"U": 0.2}))


def test_several_answers_share_their_steps():
    net = pipe()
    answers = [st.stationary(net, outputs="T_w->T_a"), st.stationary(net, outputs="T_s")]
    answers += [st.solve(net, "k", {"T_w->T_a": 60}), st.solve(net, "k", {"T_s": 18}, values={"h": 10})]
    handout = st.derive(answers)
    names = [line.name for line in lines_in(handout)]
    assert names[:7] == ["R_1", "R_2", "R_wa", "T_w->T_a", "T_s", "R_wa'", "k"]
    assert [name for name in names if names.count(name) > 1] == ["k", "k"]
    assert check_arithmetic(handout) == len(names)
    assert len(kinds_in(handout, Picture)) == 1
    assert [len(table.body) for table in kinds_in(handout, Table)] == [7, 1]


def test_the_course_brings_the_formulas_that_its_time_states_as_numbers():
    course = living_room_cools()
    alone = {line.name: line.right for line in lines_in(st.derive(course.until(15)))}
    together = lines_in(st.derive([course, course.until(15)]))
    assert alone["τ_1"].is_Number
    assert [line.right.is_Number for line in together if line.name == "τ_1"] == [False]


@settings(max_examples=10)
@given(seeds)
def test_any_answers_together(seed):
    plan, draw = random_plan(seed, masses=1 + seed % 2), np.random.default_rng(seed)
    net, node = plan.network(), next(iter(plan.nodes))
    outputs = [str(name) for name in draw.permutation([*net.nodes, *net.links])[:2]]
    answers = [st.stationary(net, outputs=outputs), st.solve(net, "Q", {node: 30}), st.response(net, 20)]
    answers.append(st.solve(net, "Q", {node: 25}, values={"L_0": 77}))
    handout = st.derive(answers)
    assert check_arithmetic(handout) > 2
    heaters = [line.value[0] for line in lines_in(handout) if line.name == "Q"]
    assert heaters == pytest.approx([answers[1].value, answers[3].value])


def test_plain_numbers_get_names_and_equal_ones_stay_apart():
    net = network("", "T_i! T_a T_e!", ["T_i T_a 20", "T_a T_e 20"], ["T_e T_a T_e 20"], ["T_a 20"], T_i=20, T_e=-10)
    handout = st.derive(net, outputs="T_a")
    assert str(lines_in(handout)[0].right) == "L_2 + mc"
    assert lines_in(handout)[-1].value[0] == pytest.approx((400 - 400 + 20) / 60)
    assert len(kinds_in(handout, Table)[0].body) == 6


def test_a_long_element_has_the_name_that_the_diagram_gives_it():
    shells = "R=(1/r_1-1/r_2)/(4*pi*k_1)+(1/r_2-1/r_3)/(4*pi*k_2)+1/(4*pi*r_3^2*h)"
    sizes = {"r_1": 0.5, "r_2": 0.6, "r_3": 0.7, "k_1": 0.04, "k_2": 0.1, "h": 8}
    tank = network("", "T_w! T_s T_a!", ["T_w T_s G", f"T_s T_a {shells}"], G=500, T_w=60, T_a=15, **sizes)
    names = [line.name for line in lines_in(st.derive(tank, outputs="T_w->T_a"))]
    assert names == ["R_2", "R_wa", "T_w->T_a"]


def test_what_the_question_explains_is_not_explained_again():
    net = network("", "T_r T_u!", ["T_r T_u H_T"], ["T_u T_r T_u H_V"], ["T_r Q"], H_T=120, H_V=50, Q=4000, T_u=-10)
    text = st.derive(net, outputs=["total T_r->T_u", "conductance T_r->T_u"]).to_markdown()
    assert text.count("the conductance of all paths") == 1


def test_values_that_entered_as_numbers_are_shown_as_such():
    handout = st.derive(st.stationary(attic(), values={"H_c": 40}, outputs="T_attic"))
    assert "H_c" not in handout.network.values
    assert lines_in(handout)[-1].value[0] == pytest.approx((40 * 20 - 356.6 * 12) / 396.6)


def test_a_schedule_counts_with_its_mean():
    net = office()
    net.schedule("Q_g", {"08:00": 480, "14:00": 0})
    handout = st.derive(net, outputs="T_r", sentences=False)
    assert lines_in(handout)[-1].value[0] == pytest.approx(-10 + 120 / 23.2)
    assert "mean over time" in handout.to_markdown()


def test_a_nonlinear_network_gets_its_balances_and_numbers():
    net = network("", "T_s T_a!", ["T_s T_a 10"], (), ["T_s P"], T_a=20, P=100)
    net.link("T_s", "T_a", st.laws.radiation("T_s", "T_a", 0.9, 2))
    power = 400 + 1.8 * 5.670374419e-8 * (333.15**4 - 293.15**4)
    by_formula = st.derive(st.solve(net, "P", {"T_s": 60}))
    assert check_arithmetic(by_formula) == 2
    assert lines_in(by_formula)[-1].value[0] == pytest.approx(power)
    for handout in (st.derive(st.solve(net, "P", {"q_1": 400})), st.derive(net, outputs="T_s", values={"P": power})):
        found = {line.key: line for line in lines_in(handout)}
        assert "balance T_s" in found
        assert found["number T_s"].value[0] == pytest.approx(60)


@pytest.mark.parametrize("language", ["en", "de", "nl"])
def test_any_closed_form_and_many_modes_compile(language):
    room, H = st.examples.room(), st.transfer_function(st.examples.room(), "Q_h", "T_r")
    results = [st.stationary(room), st.eigen(room), H, H.sine(), st.step_response(room, "Q_h", "T_r")]
    results += [st.state_space(room), st.matrices(room), st.approximate(st.examples.house())]
    results += [st.response(st.examples.ladder(9), 20).until(12), st.solve(pipe(), "r_2", {"T_s": 18})]
    handout = st.derive(results, language=language, notation="iso")
    assert check_arithmetic(handout) > 20
    handout.save("all.tex")
    assert "(j)" in compiled("all.tex")


def test_a_run_tells_its_measure_its_inputs_and_its_thermostat():
    room = st.examples.one_mass()
    room.thermostat("T_r", "Q_h", heat=20, max_heating=2500)
    room.set(T_u=-33)
    lowest = st.measures.lowest("T_r", {"T_u": [0, -10, -10, 0]}, dt="6 h")
    text = st.derive(st.solve(room, "L", {lowest: 18})).to_markdown()
    assert "$y$ is the lowest $T_{r}$ in a run. The run takes $T_{u}$ from" in text
    assert "2500" in text
    assert "33" not in text.split("png")[-1].partition("\n")[2]


def test_a_function_takes_the_unit_of_its_target():
    answer = st.solve(st.examples.one_mass(), "C", {lambda net: net.values["C"] / 100: "20 h"})
    assert r"gives $y = 20\,\mathrm{h}$" in st.derive(answer).to_markdown()


def test_a_controller_is_stated():
    room = st.examples.one_mass()
    room.controller("T_r", "Q_h", 21, 500)
    assert "law Q_{h}" in [line.key for line in lines_in(st.derive(st.response(room, 15).until(17)))]


def test_a_worksheet_keeps_the_question_and_gives_nothing_away():
    sheet = st.derive(st.solve(brick_wall(), "d", {"U": 0.2})).worksheet().to_markdown()
    assert "Which value of $d$ gives $U = 0.2" in sheet
    assert "0.153" not in sheet
    assert "0.626" not in sheet


def test_own_names_and_no_sentences():
    answers = [st.solve(brick_wall(), "d", {"U": 0.2}), st.stationary(pipe(), outputs="T_s")]
    text = st.derive(answers, names={"R_0": "R_rest", "k": r"$\lambda$"}, sentences=False).to_markdown()
    assert r"R_{\mathrm{rest}} = " in text
    assert r"{2\,\pi\,\lambda\,l}" in text
    assert "series" not in text
    assert text.count("Answer") == 2


@pytest.mark.parametrize("host", ["script", "talk", "talk with breaks"])
def test_three_answers_in_a_script_and_a_talk(host):
    for name, problem in zip("abc", ["pipe", "thickness", "two masses"], strict=True):
        st.derive(WORKED[problem].ask()).save(f"{name}.tex", fragment=True)
    option = "[allowframebreaks]" if host == "talk with breaks" else ""
    frames = [rf"\begin{{frame}}{option}{{Title}}\input{{{name}}}\end{{frame}}" for name in "abc"]
    if host == "script":
        text = typeset(ARTICLE, r"\input{a}\input{b}\input{c} See \eqref{b:d} too.", "a.tex")
        assert "See (6) too." in text
    else:
        text = typeset(r"\documentclass{beamer}", "\n".join(frames), "a.tex")
    assert sorted(map(int, numbers_in(text))) == list(range(1, count_in("a.tex", "b.tex", "c.tex") + 1))


def test_html_holds_the_answer():
    st.derive(WORKED["thickness"].ask()).save("answer.html")
    assert "<mn>0.1531</mn>" in Path("answer.html").read_text(encoding="utf-8")


def test_a_course_is_plotted():
    (line,) = st.plot(st.response(st.examples.one_mass(), 0)).axes[0].lines
    assert line.get_ydata()[[0, -1]] == pytest.approx([0, 20 * (1 - math.exp(-4))])


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: st.derive([]), "holds answers"),
        (lambda: st.derive([st.solve(pipe(), "k", {"T_s": 18}).value]), "not their values"),
        (lambda: st.derive(st.stationary(pipe()), values={"k": 1}), "Give it where you ask"),
        (lambda: st.derive(pipe(), outputs="T_s", period="24 h"), "Leave out input="),
        (lambda: st.derive(pipe(), outputs="T_s", sections="eigen"), "A section cannot be 'eigen'"),
        (lambda: st.derive(pipe(), outputs="T_s", names={"R_9": "R"}), "neither on the page nor in the network"),
        (lambda: st.derive(brick_wall(), outputs="T_si"), "network()"),
    ],
)
def test_a_slip_is_named(ask, message):
    with refused(message):
        ask()
