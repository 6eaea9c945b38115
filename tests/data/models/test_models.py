"""Model files and circuit tables."""

from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings, strategies
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import plans
from tests.support import EXAMPLES, example, reference, refused

FORMAT_1 = Path(__file__).parent.parent / "format1.toml"


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_load_back_equal(name):
    example(name).save("model.toml")
    assert st.load("model.toml") == example(name)


@given(plans)
def test_random_networks_load_back_equal(plan):
    plan.network().save("model.toml", overwrite=True)
    assert st.load("model.toml") == plan.network()


FORMULAS = strategies.recursive(
    strategies.sampled_from([*sympy.symbols("a b c"), sympy.Integer(2), sympy.Rational(3, 7), sympy.Integer(-1)]),
    lambda parts: (
        strategies.tuples(strategies.sampled_from([sympy.Add, sympy.Mul]), parts, parts, parts).map(
            lambda t: t[0](*t[1:])
        )
        | parts.filter(lambda part: part != 0).map(lambda part: 1 / part)
    ),
    max_leaves=12,
)


@settings(max_examples=150)
@given(FORMULAS)
def test_any_formula_loads_back_equal(formula):
    net = st.examples.one_mass()
    net.source("T_r", formula)
    net.save("model.toml", overwrite=True)
    assert st.load("model.toml") == net


def test_a_symbolic_room_loads_back_equal():
    wall = st.Wall([st.Layer("d", "k", 2000)], area="A")
    net = st.Room([wall, st.Window(4, 1.3)], [wall]).network()
    net.save("model.toml")
    assert st.load("model.toml") == net


def test_odd_names_load_back_equal():
    net = st.Network('A "title"\nwith \\ and 😀')
    net.boundary("Außen & Luft")
    net.node("Küche #1", "`C [1]`*E/3")
    net.link("Küche #1", "Außen & Luft", "sqrt(lambda)*pi()", name="q 'x'")
    net.save("odd.toml")
    assert st.load("odd.toml") == net


def test_format_1_opens_whole():
    net = st.load(FORMAT_1)
    assert net.title == "Every key of format 1"
    assert net.nodes[:3] == ["T_r", "T_s", "T_hall"]
    assert net.values["C_r"] == 75_000
    assert net.units["k"] == "W/(m² K)"
    assert {"T_w_1", "T_r_office", "T_e1_attic"} < set(net.nodes)
    run = st.simulate(net, st.examples.weather()[:48], outputs=["T_r", "T_hall", "T_set"])
    assert run["T_set"].iloc[[5, 6]].tolist() == [16, 21]
    assert run["T_r"].iloc[12] == pytest.approx(21)
    net.save("again.toml")
    assert st.load("again.toml") == net


def test_a_wall_in_a_file_is_the_wall_from_python():
    Path("wall.toml").write_text(
        'format = 1\nboundaries = ["T_i", "T_e"]\n[[walls]]\nbetween = ["T_i", "T_e"]\narea = 2\ncells = 3\n'
        'layers = [{material = "brick", thickness = "24 cm"}, {resistance = 0.18}]\n',
        encoding="utf-8",
    )
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.gap(0.18)], area=2)
    assert_allclose(st.system(st.load("wall.toml")).A, st.system(wall.network(3)).A)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_as_windows_editors_save_it(encoding):
    Path("model.toml").write_text(FORMAT_1.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert st.load("model.toml") == st.load(FORMAT_1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 1\n\nnodes = {T = }", "not valid TOML.*line 3"),
        ("format = 99", "has format 99.*Upgrade"),
        ("nodes = {T = 1}", "format = 1"),
        ("format = 1\nlink = []", "Did you mean 'links'"),
        ("format = 1\nnodes = [1]", "'nodes' must be a table"),
        ("format = 1\nnodes = {T = -1}", "cannot be negative"),
        ("format = 1\nnodes = {T = '9**9**9'}", "too large"),
        ("format = 1\nflows = [{path = []}]", "'rate' is missing from entry 1"),
    ],
)
def test_broken_files(text, message):
    Path("bad.toml").write_text(text, encoding="utf-8")
    with refused(f"bad.toml: .*{message}"):
        st.load("bad.toml")


def test_a_missing_or_huge_file():
    with Path("house.toml").open("wb") as stream:
        stream.truncate(11_000_000)
    with refused("Did you mean 'house.toml'"):
        st.load("hous.toml")
    with refused("limit of 10 MB"):
        st.load("house.toml")


def test_saving_loses_nothing(monkeypatch):
    file = Path("model.toml")
    file.write_bytes(b"my notes")
    with refused("overwrite=True"):
        st.examples.room().save(file)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with refused("No space left"):
        st.examples.room().save(file, overwrite=True)
    assert (file.read_bytes(), list(Path().iterdir())) == (b"my notes", [file])


@pytest.mark.parametrize("name", ["room", "ghiaus", "strelow_cyclic"])
def test_a_circuit_table_keeps_the_system(name):
    example(name).save("circuit.csv")
    before, after = st.system(example(name)), st.system(st.load("circuit.csv"))
    assert after.states == before.states
    assert_allclose(after.A, before.A)
    assert_allclose(after.B[:, [after.inputs.index(each) for each in before.inputs]], before.B)


def test_what_a_circuit_table_cannot_hold():
    with refused("air that flows from node to node"):
        st.examples.strelow_stationary().save("circuit.csv")


def test_a_circuit_table_from_a_german_spreadsheet():
    source = reference("circuits/TC_tc2ss_num.csv")
    text = (
        source.read_text(encoding="utf-8")
        .replace(",", ";")
        .replace(".", ",")
        .replace("G;b", "G;b;remarks")
        .replace("Tov", "Tov;air")
    )
    Path("circuit.csv").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert st.load("circuit.csv") == st.load(source)


def circuit(text):
    Path("circuit.csv").write_text(text, encoding="utf-8")
    return st.load("circuit.csv")


@pytest.mark.parametrize(("minus", "empty"), [("(1)", ""), ("1-", "NA"), ("−1", "–"), ("(1.0)", "None")])
def test_spellings_in_a_circuit_table(minus, empty):
    net = circuit(f"A,θ0,G,b\nq0,1,100,To\nq1,{minus},300,-Ti\nC,1e6,{empty},\nf,{empty},,\n")
    assert net.inputs == ["To", "Ti"]
    assert st.operating_point(net, {"To": 0, "Ti": 20})["θ0"] == pytest.approx(15)


def test_points_that_may_group_thousands_in_a_circuit_table():
    text = "A;θ0;G;b\nq0;1;2.500;To\nC;82.000;;\nf;{};;\n"
    with refused("'2.500' may have a decimal mark or a thousands mark"):
        circuit(text.format(""))
    assert [circuit(text.format(power)).values["G_0"] for power in ("0,5", "0.5")] == [2500, 2.5]


def test_a_capacity_that_has_slipped_under_G():
    with pytest.warns(UserWarning, match="row 'C', '1e6' stands under G or b"):
        circuit("A,θ0,G,b\nq0,1,100,To\nC,,1e6,\nf,,,\n")


def test_a_conductance_of_zero_is_written_out():
    net = st.examples.one_mass()
    net.set(L=0)
    net.save("circuit.csv")
    assert st.system(st.load("circuit.csv")).A.tolist() == [[0]]
