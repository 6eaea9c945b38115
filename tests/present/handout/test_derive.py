"""Handouts: every formula in them is right, and they fit the page."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.present.handout.blocks import Equations
from symtherm.present.handout.phrases import PHRASES
from symtherm.present.math.formula_latex import printer
from tests.oracle import plans
from tests.support import EXAMPLES, example, program, refused

NOTATIONS = {"strelow": "en", "ghiaus": "de", "linden": "nl"}
S = 2j * np.pi / 86400


def evaluated(handout, **state):
    """Return the number of each line of a handout, reading it from top to bottom as a student would."""
    known, found = handout.network.values | state | {"s": S}, {}
    for block in handout._blocks:
        for line in [*block.definitions, *block.results] if isinstance(block, Equations) else ():
            value = line.right.xreplace({each: sympy.sympify(known[each.name]) for each in line.right.free_symbols})
            found[line.key] = np.array(value.tolist(), dtype=complex) if value.is_Matrix else complex(value)
            if line in block.definitions:
                known[line.key] = found[line.key]
    return found


def check_every_line(net, notation):
    model, points = st.system(net), [str(each) for each in st.matrices(net).T]
    u, x = np.array([net.values[name] for name in model.inputs]), 10 + np.arange(len(model.states)) ** 2 / 7
    T = dict(zip(net.nodes, model.C @ x + model.D @ u, strict=True))
    rates = dict.fromkeys(net.nodes, 0) | dict(zip(model.states, model.A @ x + model.B @ u, strict=True))
    C = np.diag(st.matrices(net).linden.evaluate().M)
    stored, resting = C * list(rates.values()), model.stationary()
    handout = st.derive(net, notation=notation, output=net.nodes[0] if model.states else None)
    lines, seen = evaluated(handout, **T), set()

    def take(key):
        seen.add(key)
        return lines[key]

    def agree(found, wanted):
        assert_allclose(
            np.ravel(found), np.ravel(wanted), rtol=1e-7, atol=1e-9 * max(np.max(abs(np.array(wanted))), 1e-9)
        )

    def balances(found):
        assert_allclose(np.ravel(found), stored, atol=1e-6)

    balances([take(f"balance {node}") for node in net.nodes])
    m = {key.split()[1]: take(key) for key in lines if key.startswith("matrix")}
    if notation == "strelow":
        inner = [points.index(node) for node in net.nodes]
        balances((m["Q"] - (m["M_kd"] + m.get("M_kv", 0)) @ m["T"])[inner])
        agree(m["K"] @ m["L"] @ m["K"].T, m["M_kd"])
        agree(np.diag(m["C"])[inner], C)
        if "M_kv" in m:
            agree(m["Cdot"] @ (np.eye(len(points)) - m["S"]), m["M_kv"])
    else:
        balances(
            m["Q"] - m["S"] @ m["T"]
            if notation == "linden"
            else m["A"].T @ m["G"] @ (m["b"] - m["A"] @ m["theta"]) + m["f"]
        )
        agree(np.diag(m["M" if notation == "linden" else "C"]), C)
    balances(take("partition M_g") @ take("partition z_g") - take("partition M_u") @ take("partition z_u"))
    for kind in ("stationary", "number"):
        agree([take(f"{kind} {node}") for node in net.nodes], list(resting.values()))
    if "solution" in lines:
        agree(take("solution") @ u, list(resting.values()))
    if model.states:
        for node in set(net.nodes) - set(model.states):
            agree(take(f"massless {node}"), T[node])
        for key, wanted in (("state A", model.A), ("state B", model.B), ("states", x), ("inputs", u)):
            agree(take(key), wanted)
        H = model.frequency_response(86400)[0, 0]
        for key in (key for key in lines if key.startswith("transfer")):
            agree(take(key), H)
        agree(take("swing"), abs(H) * (abs(H) > 1e-11))
        units = {line.key: line.unit for block in handout._blocks for line in getattr(block, "results", ())}
        seconds = {
            key: take(key).real * {"h": 3600, "min": 60, "s": 1}[units[key]]
            for key in lines
            if key.startswith(("time", "lag"))
        }
        agree(abs(H) * np.exp(-S * seconds.pop("lag")), H)
        agree(list(seconds.values()), model.time_constants)
        for k in range(1, len(x) + 1) if "mode τ_1" in lines else ():
            agree(take(f"mode τ_{k}"), model.time_constants[k - 1])
            if len(x) > 1:
                agree(-model.A @ take(f"mode φ_{k}") * lines[f"mode τ_{k}"], lines[f"mode φ_{k}"])
    results = {line.key for block in handout._blocks for line in getattr(block, "results", ())}
    assert results - seen == set()


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_each_formula_evaluates_to_the_numeric_result(name, notation):
    check_every_line(example(name), notation)


@settings(max_examples=12)
@given(plans)
def test_each_formula_of_a_random_network(plan):
    check_every_line(plan.network(), "strelow")


def test_the_printer_keeps_signs_and_brackets():
    L, C, T_r, T_u, R = sympy.symbols("L C T_r T_u R")
    show = printer().doprint
    assert show(-((L + 1 / R) / C)) == r"- \frac{L + \frac{1}{R}}{C}"
    assert show(T_u * sympy.Symbol("k") - L * (T_r - T_u)) == r"k\,T_{u} - L\,\left(T_{r} - T_{u}\right)"


def compiled(name):
    """Return the text of a compiled document, in which nothing may be wider than the page."""
    done = subprocess.run(
        [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name], capture_output=True
    )
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-1500:]
    assert [size for size in re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", log) if float(size) > 5] == []
    assert "Missing character" not in Path(name).with_suffix(".log").read_text(encoding="latin-1")
    return subprocess.run(
        [program("pdftotext"), Path(name).with_suffix(".pdf"), "-"], capture_output=True
    ).stdout.decode()


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_handouts_compile_and_fit(name, notation):
    st.derive(example(name), notation=notation, language=NOTATIONS[notation]).save("handout.tex")
    assert {"strelow": "Heat balances", "ghiaus": "Matrixform", "linden": "Warmtebalansen"}[notation] in compiled(
        "handout.tex"
    )


def test_long_formulas_and_names_fit():
    net = st.examples.room()
    net.title = "A_very_long_title_" * 8
    for k in range(14):
        net.link("T_r", "T_u", f"lambda_window{k}*A_window{k}/d_window{k}")
    st.Wall([st.Layer.of("brick", "d_b"), st.Layer.of("insulation", "d_i")], "A_w").attach(
        net, "T_w", "T_u", cells=2, name="x"
    )
    st.derive(net).save("long.tex")
    assert "No numbers follow" in compiled("long.tex")


def test_names_of_any_length_fit():
    net = st.Network()
    net.boundary("outdoor_air_temperature")
    net.node("north_wall_core", "heat_capacity_of_north_wall_core")
    net.link("north_wall_core", "outdoor_air_temperature", "conductance_" * 8)
    st.derive(net).save("long.tex")
    assert "Transfer function" in compiled("long.tex")


def test_a_reduced_room_with_a_symbolic_thickness_stays_short():
    front = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")], area=8)
    net = st.Room([front, st.Window(4, 1.3)], [st.Wall([st.Layer.of("concrete", 0.16)], area=60)]).network()
    net.set(d=0.1, T_u=0, Q_conv=100)
    st.derive(net).save("room.tex")
    text = compiled("room.tex")
    assert text.count("\f") <= 6
    assert f"= {st.system(net).stationary()['T_r']:.4g}" in text
    run = st.simulate(net, {"Q_conv": 1}, dt=3600, duration=3600, initial=0)
    assert st.step_response(net, "Q_conv", "T_r").evaluate(t=3600) == pytest.approx(run["T_r"].iloc[1])


def test_text_prints_as_typed():
    net = st.Network(r"R&D 50% #1 a_b $5 {x} \input{y} Wärme λ")
    net.boundary(r"\end{document}")
    net.node("Küche #1", "`C&%`")
    net.link("Küche #1", r"\end{document}", "Φ_ö")
    handout = st.derive(net)
    handout.save("odd.tex")
    text = compiled("odd.tex")
    assert r"R&D 50% #1 a_b $5 {x} \input{y}" in text
    assert "Time constants" in text
    net.title = "<script>x</script> *a* $b$"
    assert not re.search(r"<script|\*a|\$b", st.derive(net).to_markdown())


def test_a_fragment_goes_into_a_lecturers_document():
    st.derive(st.examples.room(), sections=["diagram", "stationary"]).save("part.tex", fragment=True)
    frame = r"\documentclass{article}\usepackage[margin=2cm]{geometry}\usepackage{amsmath,amssymb,longtable,tikz}"
    Path("main.tex").write_text(frame + r"\begin{document}\input{part}\end{document}", encoding="utf-8")
    text = compiled("main.tex")
    assert "Stationary solution" in text
    assert "Heat balances" not in text


def test_a_seeded_worksheet_and_its_solution():
    net = st.examples.one_mass()
    anna, again, ben = (st.derive(net, seed=seed) for seed in ("Anna", "Anna", 2))
    assert anna.to_latex() == again.to_latex()
    assert anna.network.values != ben.network.values
    values = anna.network.values
    answer = f"{values['T_u'] + values['Q_h'] / values['L']:.4g}"
    anna.save("solution.tex")
    anna.worksheet().save("sheet.tex")
    assert f"= {answer}" in compiled("solution.tex")
    sheet = compiled("sheet.tex")
    assert f"{values['L']:g}" in sheet
    assert f"= {answer}" not in sheet
    assert r"\frac{C}{L}" in anna.to_latex()
    assert r"\frac{C}{L}" not in anna.worksheet().to_latex()


def test_pdf(monkeypatch):
    program("pdflatex")
    handout = st.derive(st.examples.one_mass())
    handout.save("handout.pdf")
    assert Path("handout.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setenv("PATH", "")
    with refused("texlive-latex-base"):
        handout.save("other.pdf")


def test_each_language_has_the_same_gaps():
    for texts in PHRASES.values():
        assert len({(frozenset(re.findall(r"@\d", text)), text.count("$")) for text in texts}) == 1


@pytest.mark.parametrize("options", [{"notation": "strelov"}, {"language": "deu"}, {"sections": ["matrix"]}])
def test_a_misspelt_choice(options):
    with refused("Did you mean"):
        st.derive(st.examples.room(), **options)


@pytest.mark.parametrize("call", [st.matrices, st.stationary, st.state_space, st.eigen])
def test_results_show_as_mathematics(call):
    assert r"\dot{m}c" in call(st.examples.room())._repr_latex_()


def test_lists_of_formulas_show_as_mathematics():
    net = st.examples.room()
    assert r"\tau_{2} = \frac{2}{\sqrt{\Delta} - \mathrm{tr}}" in st.eigen(net).time_constants._repr_latex_()
    assert r"\lambda_{2}" in st.eigen(net).values._repr_latex_()
    assert "s_{1}" in st.transfer_function(net, "Q_h", "T_r").zeros._repr_latex_()
