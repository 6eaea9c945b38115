"""Rules as they are written, kept, included and shown. What they do in a run is in the solver's tests."""

import pickle

import pandas as pd
import pytest
import sympy

import symtherm as st
from symtherm.model import Comparison, open_loop, structure_of
from symtherm.numeric.drive import Run, read_initial, switches_in

T_r, T_u, L = sympy.symbols("T_r T_u L")


def aired(on="T_r > T_open and T_u < T_r - 2", off="T_r < 22"):
    room = st.examples.one_mass()
    room.flow(["T_u", "T_r", "T_u"], "mc*open")
    room.switch("open", on, off)
    room.set(mc=150)
    if "T_open" in room.parameters:
        room.set(T_open=24)
    return room


def read(condition):
    """Return a condition as it has been multiplied out."""
    (rule,) = structure_of(aired(condition, None)).rules
    return " | ".join(" & ".join(f"{left} {sign} {right}" for left, sign, right in group) for group in rule.on)


@pytest.mark.parametrize(
    ("condition", "expanded"),
    [
        ("T_r > 24 or a > 1 and b >= 2", "T_r > 24 | a > 1 & b >= 2"),
        ("(T_r > 24 or a > 1) AND b ≥ 2", "T_r > 24 & b >= 2 | a > 1 & b >= 2"),
        ("not (T_r > 24 and a <= 1)", "T_r <= 24 | a > 1"),
        ("not (night or not day)", "night <= 1/2 & day > 1/2"),
        ("20 < T_r < 24", "20 < T_r & T_r < 24"),
        ("not 20 < T_r < 24", "20 >= T_r | T_r >= 24"),
        ("mode == 2", "mode >= 2 & mode <= 2"),
        ("mode != 2", "mode < 2 | mode > 2"),
        ("(T_r + T_u)/2 > max(a, 1e-3)", "T_r/2 + T_u/2 > Max(1/1000, a)"),
        ("((north)) and `on or off`", "north > 1/2 & on or off > 1/2"),
        ("T_u<-5", "T_u < -5"),
        ("T_r > 24 °C and 77 °F > T_r and T_u < 283.15 K", "T_r > 24 & 25 > T_r & T_u < 10"),
        ("T_r - T_u > 9 °F and T_u < T_r - 2 K", "T_r - T_u > 5 & T_u < T_r - 2"),
        ("I > 0.2 kW/m² or q_1 > 1 kW or T_r -> T_u < -5 W", "I > 200 | q_1 > 1000 | T_r->T_u < -5"),
    ],
)
def test_a_condition_is_multiplied_out_and_saved(condition, expanded, tmp_path):
    assert read(condition) == expanded
    room = aired(condition, f"not ({condition})")
    room.save(tmp_path / "room.toml")
    assert st.load(tmp_path / "room.toml") == room


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        (True, "condition in quotes"),
        (T_r > 24, "condition in quotes"),
        ("T_r >", "missing"),
        ("T_r > 24 and", "missing"),
        ("T_r = 24", "write =="),
        ("T_r => 24", "not a comparison"),
        ("T_r > 24 && night", "the word 'and'"),
        ("T_r and T_u > 24", "'T_r' is neither true nor false"),
        ("T_r - 24", "neither true nor false"),
        ("(T_r > 24", "pair up"),
        ("2*(T_r > 24) > 1", "not a formula"),
        ("T_r > 24,5", "with a point"),
        ("T_r > 200 W", "needs a unit like °C"),
        ("T_r > T_u + 4 °F", "difference or a temperature"),
        ("T_r > 2 K + T_u", "number at the end"),
        ("t > 22:00", "schedule"),
        ("1 > 0", "depends on nothing"),
        ("T_r->T_x > 1", "'T_x' is not in the network"),
        ("__import__('os') > 1", "not a function"),
        (" and ".join(f"(a{k} or b{k})" for k in range(40)), "more than 200 comparisons"),
        ("not " * 100 + "night", "nested"),
    ],
)
def test_a_slip_in_a_condition_is_named(condition, message):
    with pytest.raises(st.ModelError, match=message):
        aired(condition)


def test_a_switch_is_a_result():
    room = st.examples.one_mass()
    room.source("T_r", "g*I*(1 - 0.8*blind)")
    room.set(blind=1)
    assert room.switch("blind", "I > I_max") == sympy.Symbol("blind")
    assert (room.inputs, room.parameters) == (["T_u", "Q_h", "I"], ["C", "L", "g", "I_max"])
    assert "blind" not in room.values
    assert structure_of(room).outputs(None)[-1] == ("blind", "", sympy.Symbol("blind"))
    for attempt in (
        lambda: room.set(blind=1),
        lambda: room.schedule("blind", {"06:00": 1}),
        lambda: room.bind(blind="ghi"),
        lambda: st.simulate(room, {"blind": [0, 1]}, dt=60),
        lambda: st.solve(room, "blind", {"T_r": 20}),
        lambda: st.sweep(room, {"blind": [0, 1]}, st.operating_point),
    ):
        with pytest.raises(st.ModelError, match="rule sets|is a result"):
            attempt()


def test_a_switch_has_a_name_of_its_own():
    room = aired()
    for attempt in (
        lambda: room.switch("open", "night"),
        lambda: room.switch("T_r", "night"),
        lambda: room.switch("q_1", "night"),
        lambda: room.node("open"),
        lambda: room.thermostat("T_r", "open", heat=20),
    ):
        with pytest.raises(st.ModelError, match="already in the network"):
            attempt()


def test_a_capacity_cannot_switch():
    with pytest.raises(st.ModelError, match="capacity of 'T_r' depends on the switch 'C'"):
        st.examples.one_mass().switch("C", "night")
    room = aired()
    room.node("T_w", "1e6*(1 + open)")
    with pytest.raises(st.ModelError, match="capacity of 'T_w' depends on the switch 'open'"):
        open_loop(structure_of(room))


def test_a_threshold_has_the_unit_of_what_it_is_compared_with():
    room = aired("T_r > T_open and T_r - T_u > dT and T_u > T_low + 2 and I > 200 W/m² and I < I_max")
    room.set(T_open="77 °F", dT="9 °F", T_low="283.15 K", I_max="1 kW/m²")
    assert [room.values[name] for name in ("T_open", "dT", "T_low", "I_max")] == pytest.approx([25, 5, 10, 1000])
    assert [room.units[name] for name in ("T_open", "dT", "I", "mc")] == ["°C", "K", "W/m²", "W/K"]
    with pytest.raises(st.ModelError, match="unit"):
        room.set(T_low="3 W")


def test_the_open_loop_has_the_conditions_written_out():
    room = aired("q_1 > 500 and Q_h < 100", None)
    room.thermostat("T_r", "Q_h", heat=20, cool=26)
    opened, (heating, cooling) = open_loop(structure_of(room))
    power = sympy.Symbol(heating.name) - sympy.Symbol(cooling.name)
    assert opened.rules[0].on == ((Comparison(L * (T_r - T_u), ">", 500), Comparison(power, "<", 100)),)


def test_a_name_in_a_condition_takes_a_column_that_runs_linearly():
    room = aired("I > 200 and not night")
    room.bind(I="ghi")
    room.schedule("night", {"22:00": 1, "06:00": 0})
    run = Run(room, pd.DataFrame({"temp_air": 0.0, "ghi": [0.0, 400.0]}), "1 h", None, 20, "linear", False, None)
    assert run.drive.ramps == ["T_u", "I"]
    assert run.drive.series["night"].tolist() == [1, 1]


def test_a_start_may_hold_switches():
    room = aired()
    start = {"T_r": 23, "open": True}
    assert switches_in(structure_of(room), start) == {"open": 1.0}
    assert read_initial(room, start, ["T_r"]) == {"T_r": 23}
    with pytest.raises(st.ModelError, match="must be 1 or 0"):
        switches_in(structure_of(room), {"open": 2})


@pytest.mark.parametrize("verb", [st.stationary, st.eigen, st.matrices, st.state_space, st.system, st.periodic])
def test_what_needs_a_linear_network_names_the_rule(verb):
    with pytest.raises(st.ModelError, match="rule of 'open'"):
        verb(aired())


def test_copies_keep_the_rules_and_differ_by_them():
    room = aired()
    assert room.copy() == room == pickle.loads(pickle.dumps(room))
    assert room != aired(off="T_r < 21")
    room.copy().switch("blind", "night")
    assert structure_of(room).switches == ("open",)


def test_a_model_file_spells_a_rule_as_it_was_written(tmp_path):
    room = aired("T_r > 24.5 and not night or `and` > 1 or T_u > 0.5", "T_r < 22")
    room.save(tmp_path / "room.toml")
    text = (tmp_path / "room.toml").read_text(encoding="utf-8")
    assert text.startswith("format = 4")
    assert '{ name = "open", on = "T_r > 24.5 and not night or `and` > 1 or T_u > 0.5", off = "T_r < 22" }' in text
    assert st.load(tmp_path / "room.toml") == room
    with pytest.raises(st.ModelError, match="switches and their rules"):
        room.save(tmp_path / "room.csv")


@pytest.mark.parametrize(("switches", "version"), [({"06:00": 1, "22:00": 0}, 1), ({"Oct-Apr": 1, "May": 0}, 4)])
def test_only_a_schedule_with_dates_needs_format_4(switches, version, tmp_path):
    net = st.Network()
    net.node("T", 1000)
    net.source("T", "Q")
    net.schedule("Q", switches)
    net.save(tmp_path / "net.toml")
    assert (tmp_path / "net.toml").read_text(encoding="utf-8").startswith(f"format = {version}")
    assert st.load(tmp_path / "net.toml") == net


def test_each_included_room_has_its_own_rule():
    room = aired("T_r > T_open and q_1 > 0 and air T_r->T_u >= 0 and night")
    house = st.Network()
    house.include(room, "a", shared=["night"])
    house.include(room, "b", shared=["night"])
    name, on, _ = structure_of(house).rules[1]
    assert name == "open_b"
    assert [str(comparison.left) for comparison in on[0]] == ["T_r_b", "q_2", "air T_r_b->T_u", "night"]
    assert house.values["T_open_b"] == 24


def test_rooms_share_a_switch_if_its_rule_is_the_same():
    house = st.Network()
    for suffix in "ab":
        house.include(aired("T_u > 15", None), suffix, shared=["open"])
    assert structure_of(house).switches == ("open",)
    plain = st.examples.one_mass()
    plain.source("T_r", "100*open")
    plain.set(open=1)
    house.include(plain, "c", shared=["open"])
    assert "open" not in house.values
    with pytest.raises(st.ModelError, match="sets 'open' in another way"):
        house.include(aired(), "d", shared=["open"])


def test_a_diagram_states_the_rule():
    figure = st.diagram(aired()).figure
    texts = " ".join(text.get_text() for text in figure.axes[0].texts)
    assert r"turns\ on\ when" in texts
    assert "T_{r} < 22" in texts


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["starts at 0. It turns to 1 if", "turns back to 0 if", ", or if", "switch, 1 or 0", "in the rule of"]),
        ("de", ["Er geht auf 1, wenn", " und ", ", oder wenn"]),
        ("nl", ["Hij gaat naar 1 als", " en ", ", of als"]),
    ],
)
def test_a_handout_says_the_rule(language, words, tmp_path):
    room = aired("T_r > T_open and q_1 > 0 or `<b>%`")
    st.derive(room, language=language, sections=["diagram", "symbols", "balance"]).save(tmp_path / "room.html")
    st.derive(room, language=language, sections=["symbols", "balance"]).save(tmp_path / "room.md")
    assert "<b>%" not in (tmp_path / "room.html").read_text(encoding="utf-8")
    text = " ".join((tmp_path / "room.md").read_text(encoding="utf-8").split())
    assert [each for each in words if each not in text] == []
    assert "T_{r} < 22" in text.replace(r"\lt", "<")
