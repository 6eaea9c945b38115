"""Networks drawn as circuits."""

import os
import subprocess
import sys
from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

import symtherm as st
from symtherm.present.diagram import Lettering, Scene, Stroke
from symtherm.present.diagram.network_as_circuit import _circuit
from symtherm.quantities import latex_name
from tests import buildings
from tests.circuit_reading import Netlist, crossings, slants, touched_labels
from tests.support import EXAMPLES, ROOT, example, reference, refused

SEVEN = ["attic-garage-cellar", "corner", "counterflow", "radiator-heat-recovery", "three-surfaces"]
SEVEN += ["timber-frame", "two-rooms"]
OWN = {build.__name__: build for build in buildings.PLANAR}
OWN |= {"living_room": st.examples.living_room, "grid": lambda: buildings.grid(4, 3)}
OWN["bestest"] = lambda: st.examples.bestest("600", st.examples.weather())[0]


def named(name):
    if name in SEVEN:
        return st.load(reference(f"../diagrams/{name}.toml"))
    return OWN[name]() if name in OWN else example(name)


def drawn(net, solved=False):
    return _circuit(net, st.operating_point(net).to_dict() | net.values if solved else {})


def places(net):
    """Return the dots of each name in a network's diagram."""
    dots = Netlist(drawn(net)).dots
    return {name: [dot for dot in dots if dots[dot] == latex_name(name)] for name in net.nodes + net.boundaries}


def texts(net, **options):
    return [text.get_text() for text in st.diagram(net, **options).axes[0].texts]


def test_the_counts_see_a_crossing_a_slant_and_a_touched_label():
    lines = [Stroke((-1, 1)), Stroke((-1j, 1j)), Stroke((2, 3 + 1j))]
    labels = [Lettering(0.5, "a"), Lettering(5, "b"), Lettering(5.2, "c"), Lettering(8, "d")]
    scene = Scene(lines, [], labels)
    assert (crossings(scene), len(slants(scene)), touched_labels(scene)) == (1, 1, ["a", "b", "c"])


@pytest.mark.parametrize("name", [*SEVEN, *EXAMPLES, *OWN])
def test_no_crossing_no_slant_and_no_touched_label(name, monkeypatch):
    net, scenes, as_figure = named(name), [], Scene.figure
    monkeypatch.setattr(Scene, "figure", lambda scene, title: scenes.append(scene) or as_figure(scene, title))
    for values in (None, dict.fromkeys(net.inputs, 7) | net.values):
        (axes,) = st.diagram(net, solved=bool(values), values=values).axes
        scene = scenes.pop()
        assert (crossings(scene), slants(scene), touched_labels(scene)) == (0, [], [])
        # And with the letters as matplotlib has set them.
        in_cm = axes.transData.inverted()
        boxes = [tuple(text.get_window_extent().transformed(in_cm).extents) for text in axes.texts]
        assert touched_labels(scene, boxes[: len(scene.labels)]) == []


@pytest.mark.parametrize(("links", "fewest"), [(buildings.all_joined(5), 1), (buildings.all_joined(6), 3)])
def test_what_cannot_be_drawn_flat_has_the_fewest_crossings(links, fewest):
    # The crossing numbers of the complete graphs K5 and K6 (Guy, "Crossing numbers of graphs").
    assert crossings(drawn(links)) == fewest


@some.composite
def circuits(draw):
    """Return a network, some of whose points may be placed by hand, with a count of what it has of each kind."""
    nodes = [f"T_{k}" for k in range(draw(some.integers(2, 12)))]
    points = ["T_e", "T_i", "T_g"][: draw(some.integers(0, 3))] + nodes
    spots = some.tuples(some.integers(0, 5), some.integers(0, 4))
    pins = dict(
        zip(draw(some.permutations(points)), draw(some.just([]) | some.lists(spots, unique=True)), strict=False)
    )
    net, has = st.Network(), {kind: Counter() for kind in ("links", "capacities", "sources", "exchanges", "pipes")}
    for name in points:
        if name not in nodes:
            net.boundary(name, at=pins.get(name))
            continue
        capacity, power = draw(some.sampled_from([0, f"C{name[1:]}"])), f"Q{name[1:]}"
        net.node(name, capacity, at=pins.get(name))
        has["capacities"].update([(latex_name(capacity), latex_name(name))] if capacity else [])
        heating = draw(some.sampled_from(["none", "none", "source", "controller"]))
        if heating == "source":
            net.source(name, power)
        elif heating == "controller":
            net.controller(draw(some.sampled_from(net.nodes)), power, 20, 100, acts_on=name)
        has["sources"][latex_name(power), latex_name(name)] += heating != "none"

    def paths(longest):
        return some.lists(some.sampled_from(points), min_size=2, max_size=longest, unique=True)

    graph, hops = nx.Graph(), {}
    for k, ends in enumerate(draw(some.lists(paths(2), min_size=len(nodes) - 1, max_size=3 * len(nodes)))):
        net.link(*ends, f"L_{k}")
        graph.add_edge(*ends)
        has["links"][latex_name(f"L_{k}"), frozenset(map(latex_name, ends))] += 1
    for k, path in enumerate(draw(some.lists(paths(4), max_size=2))):
        net.flow([*path, path[0]], f"mc_{k}")
        nx.add_cycle(graph, path)
        for ends in pairwise(map(latex_name, [*path, path[0]])):
            hops.setdefault(ends, set()).add(k)
    for ends, flows in hops.items():
        if hops.get(ends[::-1]) == flows:
            has["exchanges"][frozenset(ends)] = 1
        else:
            has["pipes"][ends] = 1
    return net, has, not pins and nx.is_planar(graph.subgraph(nodes))


@settings(max_examples=150)
@given(circuits())
def test_a_random_network_is_drawn_with_each_element_once_and_joined_rightly(circuit):
    net, has, is_planar = circuit
    scene = drawn(net)
    read = Netlist(scene)
    assert {kind: getattr(read, kind) for kind in has} == {kind: +count for kind, count in has.items()}
    assert (slants(scene), touched_labels(scene)) == ([], [])
    assert not is_planar or crossings(scene) == 0


def test_a_network_with_wires_all_over_is_still_drawn_rightly():
    scene = drawn(buildings.all_joined(11))
    assert len({ends for _, ends in Netlist(scene).links}) == 11 * 10 / 2 + 1
    assert (slants(scene), touched_labels(scene)) == ([], [])


def test_paths_in_parallel_lie_above_each_other_between_one_pair_of_boundaries():
    at = {name: dot for name, (dot,) in places(named("timber-frame")).items()}
    stud, bay = ([at[f"T_{layer}{path}"] for layer in "sab"] for path in "12")
    assert [dot.real for dot in stud] == [dot.real for dot in bay]
    assert len({dot.imag for dot in stud}) == len({dot.imag for dot in bay}) == 1
    assert at["T_i"].real < stud[0].real < stud[1].real < stud[2].real < at["T_e"].real
    assert stud[0].imag > at["T_i"].imag > bay[0].imag


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("counterflow", ["h1 h2 h3 h4", "c1 c2 c3 c4", "h1 c1", "h2 c2", "h3 c3", "h4 c4"]),
        ("corner", ["11 21 31", "12 22 32", "13 23", "11 12 13", "21 22 23", "31 32"]),
        ("two-rooms", ["a b", "sa sb", "wa wb", "sa wa", "sb wb"]),
        ("radiator-heat-recovery", ["rad_1 rad_2 rad_3"]),
        ("terrace", ["r1 r2 r3", "w1 w2 w3"]),
        ("party_walls", ["a ab b bc c", "wa wb wc"]),
        ("fin", ["1 2 3 4 5"]),
        ("hall", ["a b c d"]),
        ("slab", ["1_1 2_1 3_1", "1_2 2_2 3_2", "1_1 1_2 1_3", "2_1 2_2 2_3", "3_1 3_2 3_3"]),
    ],
)
def test_ladders_grids_and_alike_parts_stand_in_line(name, lines):
    at = places(named(name))
    for line in lines:
        dots = [at[f"T_{index}"][0] for index in line.split()]
        assert len({dot.real for dot in dots}) == 1 or len({dot.imag for dot in dots}) == 1, line


@pytest.mark.parametrize(
    ("name", "warm_to_cold"),
    [
        ("living_room", "T_r T_m T_u"),
        ("ghiaus", "θ_a θ_si θ_w θ_so T_o"),
        ("strelow_cyclic", "T_h T_r T_1 T_2 T_3 T_u"),
        ("floor_heating", "T_pipe T_screed T_r T_w T_e"),
        ("cold_store", "T_e T_w T_r"),
        ("glazing", "T_i T_1 T_2 T_3 T_e"),
    ],
)
def test_heat_runs_from_left_to_right(name, warm_to_cold):
    net = named(name)
    dots = {disc.centre.real for disc in drawn(net).discs}
    names = {label.latex: label.centre.real for label in drawn(net).labels}
    columns = [min(dots, key=lambda x: abs(x - names[latex_name(node)])) for node in warm_to_cold.split()]
    assert all(left < right for left, right in pairwise(columns))


def test_the_warmer_boundary_is_on_the_left_whatever_its_name():
    at = places(buildings.network("Summer", {"i": 22, "e": 35}, "i-w-e"))
    assert at["T_e"][0].real < at["T_w"][0].real < at["T_i"][0].real


def test_a_long_chain_is_broken_into_lines_that_fit_a_page():
    scene = drawn(st.examples.ladder(30))
    assert scene.scale_on_paper > 0.9
    assert len(Netlist(scene).links) == 30


def test_places_by_hand_keep_their_proportions():
    net = st.Network()
    net.boundary("T_e", at=(0, 0))
    for name, place in {"T_1": (1, 0), "T_2": (4, 0), "T_3": (4, -1), "T_4": None}.items():
        net.node(name, "C", at=place)
    for start, end in pairwise(["T_e", "T_1", "T_2", "T_3", "T_4", "T_e"]):
        net.link(start, end, "L")
    net.source("T_3", "Q")
    at = {name: dots[0] for name, dots in places(net).items()}
    assert at["T_2"] - at["T_e"] == pytest.approx(4 * (at["T_1"] - at["T_e"]), abs=1e-3)
    assert at["T_1"].real > at["T_e"].real
    assert at["T_3"].real == at["T_2"].real and at["T_3"].imag < at["T_2"].imag
    net.node("T_5", at=(1, 0))
    with refused("same position"):
        st.diagram(net)


def test_places_that_make_a_tangle_are_set_aside_with_a_warning():
    net = st.Network()
    for k in range(13):
        net.node(f"T_{k}", at=(k, k * k / 10))
        for other in range(k):
            net.link(f"T_{other}", f"T_{k}", "L")
    with pytest.warns(UserWarning, match="given by at="):
        assert len(Netlist(drawn(net)).links) == 13 * 12 / 2


def test_a_formula_in_pixels_covers_what_matplotlib_would_set():
    figure = Scene(labels=[Lettering(0, r"211.8\,\mathrm{W}"), Lettering(2j, r"\frac{L_h}{8}")]).figure()
    figure.canvas.draw()
    is_dark = np.asarray(figure.canvas.buffer_rgba())[::-1, :, 0] < 200
    for text in figure.axes[0].texts:
        x0, y0, x1, y1 = text.get_window_extent().padded(2).extents.round().astype(int)
        assert is_dark[y0:y1, x0:x1].any(axis=0).mean() > 0.5
        is_dark[y0:y1, x0:x1] = False
    assert not is_dark.any()


def test_air_says_what_it_brings_or_takes():
    net = buildings.network("Duct", {"e": 0}, "", flows=["e>a>b>c>e"])
    net.source("T_a", 300)
    net.source("T_c", -100)
    net.set(mc_1=10)
    # It is 30, 30 and 20 °C. So the air takes 300 W from a, does nothing at b, and brings 100 W to c.
    watts = [
        text for text in texts(net, solved=True) if "takes" in text or "brings" in text or r"$0\,\mathrm{W}" in text
    ]
    assert watts == [r"$\mathrm{takes}\ 300\,\mathrm{W}$", r"$\mathrm{brings}\ 100\,\mathrm{W}$"]
    # The air leaves at 20 °C, so only the boundary at its inlet says 0 °C.
    assert texts(net, solved=True).count(r"$0\,\mathrm{{}^{\circ}C}$") == 1


@pytest.mark.parametrize(("name", "acts_on"), [("office", "T_r"), ("floor_heating", "T_pipe")])
def test_a_controller_has_lines_from_what_it_senses_to_where_it_acts(name, acts_on):
    scene = drawn(named(name))
    read = Netlist(scene)
    lines = [stroke.points for stroke in scene.strokes if stroke.colour == "control" and stroke.dashed]
    (source,) = [disc for disc in scene.discs if disc.colour == "heat"]
    assert read.name_at(lines[0][0]) == "T_{r}"
    assert abs(lines[-1][-1] - source.centre) == pytest.approx(source.radius)
    assert list(read.sources) == [("Q_{h}", latex_name(acts_on))]
    assert any("thermostat" in label.latex for label in scene.labels)


def test_a_meshed_wall_is_one_box():
    net = st.examples.one_mass()
    st.Wall([st.Layer(0.2, 2, 2400, 1000)], area=10, inside=0.1, outside=0.05).attach(net, "T_r", "T_u", cells=60)
    net.set(Q_h=1400)
    # The wall has 10 m² / 0.25 m² K/W = 40 W/K. At 10 K it passes 400 W, and its faces are at 6 and 2 °C.
    shown = texts(net, solved=True)
    assert {r"$T_{w,1} \ldots T_{w,61}$", r"$61\ \mathrm{nodes}$"} <= set(shown)
    assert shown.count(r"$400\,\mathrm{W}$") == 2
    assert r"$6 \ldots {2\,\mathrm{{}^{\circ}C}}$" in shown


def test_the_water_brings_a_boxed_radiator_all_that_it_gives():
    net = st.examples.one_mass()
    st.plant.heating_circuit(net, {"T_r": 40}, rate=100, segments=50)
    shown = texts(net, solved=True, values={"Q_boiler": 900, "Q_h": 0})
    assert {r"$\mathrm{brings}\ 900\,\mathrm{W}$", r"$50\ \mathrm{links}$"} <= set(shown)


def test_a_building_of_800_nodes_is_drawn_by_its_rooms_also_from_a_file():
    net = buildings.block_of_flats()
    assert len(net.nodes) > 800
    scene = drawn(net)
    assert (crossings(scene), slants(scene), touched_labels(scene)) == (0, [], [])
    labels = Counter(label.latex for label in scene.labels)
    assert labels[rf"{len(net.nodes) // 9}\ \mathrm{{nodes}}"] == 9
    assert labels[r"15\,\mathrm{W/K}"] == 12
    assert "Parts: flat 1 (92 nodes, 5 sources, thermostat, 20 °C)" in scene.description
    assert "image/png" in net._repr_mimebundle_()[0]
    small = buildings.block_of_flats(2, 6)
    small.save("flats.toml")
    assert drawn(st.load("flats.toml")) == drawn(small)


def test_a_large_network_without_parts_is_refused():
    letters = "abcdefghijk"
    names = [first + second for first in letters for second in letters]
    with refused("up to 100 nodes"):
        st.diagram(buildings.network("", {"e": 0}, "-".join([*names, "e"])))


def test_a_diagram_is_the_same_in_each_process():
    code = (
        "import hashlib; from tests import buildings as b; "
        "from symtherm.present.diagram.network_as_circuit import _circuit; "
        "nets = [b.all_joined(6), b.slab(), b.solar_tank(), b.two_radiators(), b.block_of_flats(4, 3)]; "
        "print(hashlib.sha256(''.join(_circuit(net, {}).tikz() for net in nets).encode()).hexdigest())"
    )
    runs = [
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    ]
    assert runs[0] == runs[1]


def test_a_solved_diagram_shows_the_numbers():
    texts = " ".join(text.get_text() for text in st.diagram(st.examples.one_mass(), solved=True).axes[0].texts)
    assert r"$20\,\mathrm{{}^{\circ}C}$" in texts
    assert r"$2000\,\mathrm{W}$" in texts


def test_two_positions_by_hand():
    net = st.Network()
    net.boundary("T_top", at=(0, 1))
    net.node("T_low", 5, at=(0, 0))
    net.link("T_top", "T_low", "L")
    at = places(net)
    assert at["T_top"][0].real == at["T_low"][0].real
    assert at["T_top"][0].imag > at["T_low"][0].imag
    assert "image/png" in net._repr_mimebundle_()[0]
