"""The pictures of a reduction, and diagrams for phones and screen readers."""

import base64
import json
import re
import subprocess
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as some

import symtherm as st
from symtherm.present.handout.blocks import Picture
from tests import buildings
from tests.browser import chromium, opened
from tests.circuit_reading import Netlist, slants, touched_labels
from tests.oracle import random_plan
from tests.support import ROOT, program


def pictures(net):
    handout = st.derive(net, sections=["diagram", "stationary"])
    return [block.scene for block in handout._blocks if isinstance(block, Picture)]


@pytest.mark.parametrize("build", [st.examples.house, st.examples.strelow_cyclic, buildings.bridge, buildings.fin])
def test_the_steps_of_a_reduction_keep_their_places(build):
    net = build()
    whole, *steps = pictures(net)
    assert len(steps) > 1
    first = {name: dot for dot, name in Netlist(steps[0]).dots.items()}
    for scene in steps:
        assert scene.bounds[::2] == pytest.approx(steps[0].bounds[::2])
        assert set(Netlist(scene).dots) <= set(Netlist(steps[0]).dots)
    # The first diagram may be a little tighter, but what lies left or on top there does so here.
    before = {name: dot for dot, name in Netlist(whole).dots.items()}
    nodes = [name for name in first if name[3:-1] in (node[2:] for node in net.nodes)]
    for part in ("real", "imag"):
        assert sorted(nodes, key=lambda name: getattr(first[name], part)) == sorted(
            nodes, key=lambda name: getattr(before[name], part)
        )


def test_on_paper_the_steps_stand_above_each_other():
    program("pdflatex")
    st.derive(st.examples.room(), sections=["stationary"], sentences=False).save("steps.pdf")
    page = subprocess.check_output([program("pdftotext"), "-bbox", "steps.pdf", "-"], text=True)
    # The source is named in both pictures. The equations are further left.
    lefts = [float(x) for x in re.findall(r'xMin="([\d.]+)"[^>]*>Q ?h?</word>', page) if float(x) > 200]
    assert len(lefts) == 2
    assert max(lefts) - min(lefts) < 1


def test_each_step_shows_the_circuit_that_is_left():
    _, in_series, in_parallel = pictures(st.examples.strelow_cyclic())
    heater, outside = frozenset(["T_{h}", "T_{r}"]), frozenset(["T_{r}", "T_{u}"])
    assert sorted((ends for _, ends in Netlist(in_series).links.elements()), key=sorted) == [heater, *[outside] * 3]
    assert list(Netlist(in_series).exchanges) == [outside]
    assert sorted((ends for _, ends in Netlist(in_parallel).links.elements()), key=sorted) == [heater, outside]


@given(some.integers(0, 10_000))
@example(3)
@example(4)
def test_the_steps_of_any_network_can_be_read(seed):
    scenes = pictures(random_plan(seed, 3 + seed % 4).network())
    for scene in scenes:
        assert (slants(scene), touched_labels(scene)) == ([], [])
        # Reading fails if a wire joins two dots, or leads to none.
        assert Netlist(scene).dots


def test_a_diagram_is_described_in_words():
    net = st.examples.room()
    net.thermostat("T_r", "Q_h", heat=20)
    assert st.diagram(net).description == (
        "Room with a heavy wall. Circuit diagram. Prescribed temperatures: T_u. Nodes: T_r, T_w. "
        "T_r and T_w are joined by L_1. T_w and T_u are joined by R_2. "
        "T_r and T_u exchange air or water at the rate ṁc. T_r has the heat capacity C_r. "
        "T_w has the heat capacity C_w. T_r is heated by Q_h. "
        "A controller (thermostat, 20 °C) senses T_r and sets Q_h, which acts on T_r."
    )
    # 20 K over 0.03 K/W.
    assert "Heat goes from T_r through L_1 to T_w (666.7 W)." in st.diagram(net, solved=True).description


def test_the_description_reaches_notebooks_and_handouts_as_text():
    net = st.examples.one_mass()
    net.title = '"><script>x</script>'
    shown, _ = net._repr_mimebundle_()
    assert "<script" not in shown["text/html"]
    assert "T_r and T_u are joined by L." in re.search(r'alt="([^"]*)"', shown["text/html"])[1]
    assert base64.b64decode(shown["image/png"]).startswith(b"\x89PNG")
    handout = st.derive(net, language="de", sections=["diagram"])
    handout.save("handout.html")
    assert "T_r und T_u sind durch L verbunden." in Path("handout.html").read_text(encoding="utf-8")
    assert re.search(r"!\[Schaltbild\.[^]]*verbunden", handout.to_markdown())


def test_on_a_phone_a_wide_diagram_scrolls_and_keeps_its_letters():
    net = buildings.grid(5, 2)
    left, _, right, _ = pictures(net)[0].bounds
    st.derive(net, sections=["diagram"]).save("handout.html")
    st.explore(net, view="diagram").save("study.html")
    with chromium() as browser:
        for file in ("handout.html", "study.html"):
            with opened(browser, file, size=(360, 700)) as page:
                assert page.evaluate("document.documentElement.scrollWidth") <= 360
                diagrams = page.get_by_role("img", name="Circuit diagram").all()
                assert diagrams
                for diagram in diagrams:
                    # Letters of 10 pt are 0.353 cm high.
                    assert diagram.bounding_box()["width"] / (right - left) * 0.353 >= 9.9


def test_lecture_10_shows_its_plant():
    cells = json.loads((ROOT / "lectures" / "10-beyond-linear.ipynb").read_text(encoding="utf-8"))["cells"]
    (source,) = ["".join(cell["source"]) for cell in cells if "st.plant.heat_pump(home" in "".join(cell["source"])]
    assert source.endswith("\nhome")
    assert "image/png" in buildings.heat_pump_home()._repr_mimebundle_()[0]
