"""Rules through the verbs that run or rest a network. The expected values are worked by hand."""

import math

import pandas as pd
import pytest

import symtherm as st
from symtherm.cli import main


def aired():
    """Shut, the room tends to 30 °C with τ = 10 h. Open, it tends to 20 °C with τ = 5 h."""
    room = st.examples.one_mass()
    room.flow(["T_u", "T_r", "T_u"], "mc*open")
    room.switch("open", on="T_r > T_open", off="T_r < 18")
    room.set(T_u=10, mc=100, T_open=24)
    return room


def shaded():
    """At rest T_r = 20 + I/50 without the blind, and 20 + I/250 with it."""
    room = st.examples.one_mass()
    room.source("T_r", "2*I*(1 - 0.8*blind)")
    room.switch("blind", "I > I_max")
    room.set(I=500, I_max=200)
    return room


def test_a_sweep_varies_a_threshold():
    share_open = st.measures.mean("open", duration="20 h", initial=20)
    table = st.sweep(aired(), {"T_open": ["24 °C", "77 °F", "35 °C"]}, share_open)
    shares = [1 - 10 * math.log(10 / 6) / 20, 1 - 10 * math.log(2) / 20, 0]
    assert table["mean open"].tolist() == pytest.approx(shares, abs=1e-3)


def test_a_run_goes_on_with_the_window_open():
    first = st.simulate(aired(), dt="1 h", duration="10 h", initial=20)
    assert first["T_r"].iloc[-1] < 24
    for start in (first.iloc[-1], {"T_r": 23, "open": 1}):
        run = st.simulate(aired(), dt="5 h", duration="5 h", initial=start)
        assert run["T_r"].iloc[-1] == pytest.approx(20 + (start["T_r"] - 20) / math.e, abs=0.01)


def test_a_tangent_keeps_the_position_of_a_switch():
    tangent = st.linearize(aired())
    assert tangent.values["open"] == 1
    assert "T_open" not in tangent.values
    assert st.system(tangent).time_constants == pytest.approx([5 * 3600])
    assert st.system(tangent, values={"open": 0}).time_constants == pytest.approx([10 * 3600])


def test_solve_heeds_the_rule_and_takes_no_jump_for_a_root():
    assert st.solve(shaded(), "I", {"T_r": 25}).value == pytest.approx(1250)
    with pytest.raises(st.ModelError):
        st.solve(shaded(), "I_max", {"T_r": 25})


def test_a_handout_and_a_diagram_give_the_position_at_rest(tmp_path):
    st.derive(shaded()).save(tmp_path / "room.md")
    text = (tmp_path / "room.md").read_text(encoding="utf-8")
    assert "but it is 1 if" in text
    assert r"\mathrm{blind} = 1" in text
    assert "T_{r} = 22" in text
    assert "share of the time" not in text
    texts = [text.get_text() for text in st.diagram(shaded(), solved=True).figure.axes[0].texts]
    assert any("here" in text and "= 1" in text for text in texts)


def test_a_handout_explains_a_switch_that_never_rests(tmp_path):
    room = aired()
    room.set(mc=400)
    st.derive(room).save(tmp_path / "room.md")
    assert "share of the time" in (tmp_path / "room.md").read_text(encoding="utf-8")


def test_a_problem_states_the_rule_and_heeds_it(tmp_path):
    problem = st.Problem(shaded(), "Blind", "The sun is {I}.", {"I": [100, 500]})
    problem.ask("How warm is the room?", "T_r")
    assert problem.answers(range(6))["a"].tolist() == pytest.approx([22] * 6)
    problem.save(tmp_path / "sheets.md", [1])
    text = (tmp_path / "sheets.md").read_text(encoding="utf-8")
    assert "but it is 1 if" in text
    assert "200" in text


def test_a_panel_has_a_slider_for_a_threshold_and_saves_its_page(tmp_path):
    panel = st.explore(shaded(), sliders=["I_max"], view="stationary")
    assert panel.data[["T_r", "blind"]].iloc[0].tolist() == pytest.approx([22, 1])
    panel.set(I_max=600)
    assert panel.data[["T_r", "blind"]].iloc[0].tolist() == pytest.approx([30, 0])
    panel.save(tmp_path / "blind.html")
    panel.close()


def test_the_command_line_runs_a_rule_from_a_file(tmp_path, capsys):
    room = st.examples.one_mass()
    room.source("T_r", "-500*blind")
    room.switch("blind", "I > 200")
    room.bind(I="ghi")
    room.save(tmp_path / "room.toml")
    main(["simulate", str(tmp_path / "room.toml"), "--mean", "--out", str(tmp_path / "run.csv")])
    assert "I is the column ghi" in capsys.readouterr().out
    hours = pd.read_csv(tmp_path / "run.csv").filter(like="blind").sum().item()
    assert hours == pytest.approx((st.examples.weather()["ghi"] > 200).sum())
