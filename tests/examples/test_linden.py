"""Van der Linden's room under a periodic load."""

import pytest
import sympy

import symtherm as st

ROOM = {"H": 44.3, "Y": 116.7, "M_l": "52.5 Wh/K", "M_m": "817 Wh/K"}


@pytest.mark.parametrize(
    ("net", "node", "amplitude", "peak"),
    [
        (st.examples.linden, "T_i", 2.813, 14.699),
        (st.examples.linden, "T_m", 1.347, 18.791),
        (lambda: st.one_node_room(**ROOM), "T_i", 3.352, 17.636),
        (lambda: st.one_node_room(**ROOM, period=None), "T_i", 1.797, 18.293),
    ],
)
def test_daily_cycle(net, node, amplitude, peak):
    day = st.periodic(net(), st.examples.linden_day())
    assert (day.mean[node], day.amplitude[node], day.peak[node] / 3600) == pytest.approx(
        (19.740, amplitude, peak), abs=5e-4
    )


def test_reduction_factor():
    assert st.reduction_factor(ROOM["Y"], ROOM["M_m"]) == pytest.approx(0.47896, abs=5e-6)


def test_the_papers_formula_comes_out_of_the_network():
    H, Y, M_l, M_m, omega = sympy.symbols("H Y M_l M_m omega")
    iw = sympy.I * omega
    per_watt = 1 / (iw * M_l + H + Y * iw * M_m / (Y + iw * M_m))
    paper = {("W", "T_i"): per_watt, ("T_e", "T_i"): H * per_watt, ("W", "T_m"): per_watt * Y / (Y + iw * M_m)}
    for ends, formula in paper.items():
        assert sympy.cancel(st.transfer_function(st.two_node_room(), *ends).sine().expr - formula) == 0
