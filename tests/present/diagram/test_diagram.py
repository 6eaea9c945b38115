"""Networks drawn as circuits."""

from itertools import combinations

import pytest

import symtherm as st
from tests.support import EXAMPLES, example


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize("name", EXAMPLES)
def test_no_label_of_a_diagram_overlaps_another(name, solved):
    net = example(name)
    figure = st.diagram(net, solved)
    figure.canvas.draw()
    boxes = [(text.get_text(), text.get_window_extent()) for text in figure.axes[0].texts]
    assert len(boxes) > len(net.nodes) + len(net.links)
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []


def test_a_solved_diagram_shows_the_numbers():
    texts = " ".join(text.get_text() for text in st.diagram(st.examples.one_mass(), solved=True).axes[0].texts)
    assert r"$20\,\mathrm{{}^{\circ}C}$" in texts
    assert r"$2000\,\mathrm{W}$" in texts


def test_positions_by_hand():
    net = st.Network()
    net.boundary("T_top", at=(0, 1))
    net.node("T_low", 5, at=(0, 0))
    net.link("T_top", "T_low", "L")
    top, low = (patch.center for patch in st.diagram(net).axes[0].patches[-3::2])
    assert top[0] == low[0]
    assert top[1] > low[1]
    assert "image/png" in net._repr_mimebundle_()[0]
