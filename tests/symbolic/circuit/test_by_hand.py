"""Stationary forms beside those that were derived by hand: as right, and hardly longer."""

from functools import partial

import numpy as np
import pytest
import sympy

import symtherm as st
from tests.support import example, in_turn, symbols_in


def building(links, flows=(), **sources):
    """Return a network of "a b L" and "a b R" entries, between T_u and T_g, in which no two values are alike."""
    net, entries = st.Network(), [each.split() for each in links.split(", ")]
    for name in dict.fromkeys(name for each in entries for name in each[:2]):
        (net.boundary if name in ("T_u", "T_g") else net.node)(name)
    for a, b, name in entries:
        net.link(a, b, **{"resistance" if name[0] == "R" else "conductance": name})
    for path in flows:
        net.flow(path.split(), "mc")
    for power, node in sources.items():
        net.source(node, power)
    sizes = {"R": 0.02, "L": 30, "m": 15, "T": 5, "Q": 700}
    net.set({name: sizes[name[0]] * (1 + k / 7) for k, name in enumerate([*net.parameters, *net.inputs])})
    return net


#: A network, what is given, and the solution by hand.
CASES = {
    "one mass": (example("one_mass"), None, "T_r = T_u + Q_h/L"),
    "linden": (example("linden"), None, "T_i = T_e + W/H; T_m = T_i"),
    "room": (
        example("room"),
        None,
        "L_w = 1/(1/L_1 + R_2); H = L_w + mc; T_r = T_u + Q_h/H; T_w = T_u + R_2*L_w*(T_r - T_u)",
    ),
    "strelow_stationary": (
        example("strelow_stationary"),
        None,
        """a = (L_2 + mc)/(L_2 + mc + L_6 + L_7); H = L_3 + L_4 + L_5 + mc + (1 - a)*L_2;
        T_1 = T_u + (Q_e + Q_q)/H; T_2 = T_u + a*(T_1 - T_u); T_h = T_1 + Q_e/L_1""",
    ),
    "strelow_cyclic": (
        example("strelow_cyclic"),
        None,
        """R_w = 1/L_2 + 1/L_3 + 1/L_4 + 1/L_5; H = 1/R_w + L_6 + L_7 + mc; T_r = (L_1*T_h + H*T_u)/(L_1 + H);
        q = (T_r - T_u)/R_w; T_1 = T_r - q/L_2; T_2 = T_1 - q/L_3; T_3 = T_2 - q/L_4""",
    ),
    "ghiaus": (
        example("ghiaus"),
        None,
        """R = R_co + R_w1 + R_w2 + R_ci; q = (R_co*Q_o + (R_co + R_w1 + R_w2)*Q_i + R*Q_a)/(R + R_v);
        θ_a = T_o + R_v*q; θ_si = θ_a + R_ci*(q - Q_a); θ_w = θ_si + R_w2*(q - Q_a - Q_i);
        θ_so = θ_w + R_w1*(q - Q_a - Q_i)""",
    ),
    "house": (
        example("house"),
        None,
        """L_s = 1/(1/L_i + 1/L_w); T_r = T_u + (Q_h + A_s*I)/(L_s + L_g + mc); T_w = T_u + L_s*(T_r - T_u)/L_w;
        T_m = T_r + A_s*I/L_m""",
    ),
    "rouvel": (
        example("rouvel"),
        None,
        """Q_t = Q_conv + Q_rad; T_ext = T_u + R_rest*Q_t; T_se = T_ext + R_ext*Q_t;
        q = (Q_conv*(R_ci + R_rad) + 755/860*Q_rad*R_rad)/(R_ce + R_ci + R_rad); T_r = T_se + R_ce*q;
        T_si = T_r + R_ci*(q - Q_conv); T_int = T_si""",
    ),
    "tgasim": (
        example("tgasim"),
        None,
        "q = (T_i - T_e)/(17/100 + 1/9); T_1 = T_i - 13*q/100; T_2 = T_1 - q/18; T_3 = T_2 - q/18",
    ),
    "ladder": (
        st.examples.ladder(4),
        None,
        "T_1 = T_u + Q_h/L_1; T_2 = T_1 + Q_h/L_2; T_3 = T_2 + Q_h/L_3; T_4 = T_3 + Q_h/L_4",
    ),
    "a room over a cellar": (
        building("T_r T_u L_w, T_r T_c L_f, T_c T_g L_g", ["T_u T_r T_u"], Q_h="T_r"),
        None,
        """L_c = 1/(1/L_f + 1/L_g); T_r = T_u + (Q_h + L_c*(T_g - T_u))/(L_w + mc + L_c);
        T_c = T_g + L_c*(T_r - T_g)/L_g""",
    ),
    "two rooms in one stream": (
        building("T_a T_u L_a, T_b T_u L_b", ["T_u T_a T_b T_u"], Q_a="T_a", Q_b="T_b"),
        None,
        "T_a = T_u + Q_a/(L_a + mc); T_b = T_u + (Q_b + mc*(T_a - T_u))/(L_b + mc)",
    ),
    "the power of a heated floor": (
        building("T_p T_f R_s, T_f T_r R_i, T_r T_u L_w, T_p T_g R_d", Q_h="T_p"),
        {"T_r": 20, "T_u": -5, "T_g": 9},
        "q = L_w*(T_r - T_u); T_f = T_r + R_i*q; T_p = T_f + R_s*q; Q_h = q + (T_p - T_g)/R_d",
    ),
    "two rooms under an attic": (
        building("T_a T_u L_a, T_b T_u L_b, T_a T_b L_d, T_a T_c L_e, T_b T_c L_f, T_c T_u L_c", Q_h="T_a"),
        None,
        """W = L_e + L_f + L_c; K = L_d + L_e*L_f/W; H = L_b + L_f*L_c/W; a = K/(K + H);
        T_a = T_u + Q_h/(L_a + L_e*L_c/W + a*H); T_b = T_u + a*(T_a - T_u);
        T_c = T_u + (L_e + a*L_f)*(T_a - T_u)/W""",
    ),
    "air through a sunspace": (
        building("T_r T_u L_w, T_r T_s L_p, T_s T_u L_g", ["T_u T_s T_r T_u"], Q_h="T_r", Q_s="T_s"),
        None,
        """W = L_p + L_g + mc; a = (L_p + mc)/W; T_r = T_u + (Q_h + a*Q_s)/(L_w + a*(L_g + mc));
        T_s = T_u + (Q_s + L_p*(T_r - T_u))/W""",
    ),
    "the load under a sunny roof": (
        building("T_r T_i R_i, T_i T_e R_w, T_e T_u R_e", ["T_u T_r T_u"], Q_h="T_r", Q_s="T_e"),
        {"T_r": 24, "T_u": 30, "Q_s": 900},
        """q = (T_r - T_u - R_e*Q_s)/(R_i + R_w + R_e); T_i = T_r - R_i*q; T_e = T_i - R_w*q;
        Q_h = q + mc*(T_r - T_u)""",
    ),
    "a wall between two known sides": (
        building("T_g T_1 R_1, T_1 T_2 R_2, T_2 T_3 R_3, T_3 T_u R_4"),
        None,
        "q = (T_g - T_u)/(R_1 + R_2 + R_3 + R_4); T_1 = T_g - R_1*q; T_2 = T_1 - R_2*q; T_3 = T_u + R_4*q",
    ),
    "three walls and a dead end": (
        building(
            "T_r T_1 L_1, T_1 T_u L_2, T_r T_2 L_3, T_2 T_u L_4, T_r T_3 L_5, T_3 T_u L_6, T_r T_m L_m", Q_h="T_r"
        ),
        None,
        """a = L_1/(L_1 + L_2); b = L_3/(L_3 + L_4); c = L_5/(L_5 + L_6); x = Q_h/(a*L_2 + b*L_4 + c*L_6);
        T_r = T_u + x; T_1 = T_u + a*x; T_2 = T_u + b*x; T_3 = T_u + c*x; T_m = T_r""",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_as_right_as_by_hand_and_hardly_longer(name):
    net, given, text = CASES[name]
    parsed = partial(sympy.parse_expr, local_dict={"I": sympy.Symbol("I")})
    by_hand = [sympy.Eq(*map(parsed, line.strip().split(" = ")), evaluate=False) for line in text.split(";")]
    solution, known = st.stationary(net, given), net.values | (given or {})
    found, wanted = in_turn(solution.equations, known), in_turn(by_hand, known)
    assert {name: found[name] for name in solution} == pytest.approx({name: wanted[name] for name in solution})
    assert symbols_in(solution.equations) <= 1.5 * symbols_in(by_hand)
    assert len(solution.equations) <= len(by_hand) + 2


def test_a_ladder_grows_linearly():
    sizes = [symbols_in(st.stationary(st.examples.ladder(n)).equations) for n in (10, 20, 40, 80)]
    assert (np.diff(sizes) <= [40, 80, 160]).all()


def test_a_dead_end_is_as_warm_as_its_neighbour():
    T_e, W, H = sympy.symbols("T_e W H")
    assert dict(st.stationary(example("linden"))) == {"T_i": T_e + W / H, "T_m": T_e + W / H}


def test_each_helper_shows_its_value_and_its_meaning():
    shown = st.stationary(example("room"))._repr_markdown_()
    assert [row.count("|") for row in shown.splitlines()] == [4] * 6
    (row,) = [row for row in shown.splitlines() if r"displaystyle H =" in row]
    assert "45.3" in row
    assert "$T_{r}$" in row.split("|")[3]


def test_a_pi_controller_holds_its_set_point():
    net = example("one_mass")
    net.controller("T_r", "Q_h", "T_set", "K_p", "T_n")
    L, T_set, T_u = sympy.symbols("L T_set T_u")
    solution = st.stationary(net)
    assert solution.equations[0].args == (sympy.Symbol("T_r"), T_set)
    assert solution["Q_h"] == L * (T_set - T_u)


def test_terms_with_one_denominator_share_it():
    net = building("T_r T_u L_w, T_r T_f R_f, T_f T_g R_g", Q_h="T_r", Q_s="T_f")
    for given in (None, ["T_r", "T_u", "T_g", "Q_s"]):
        for sum_ in (part for each in st.stationary(net, given).equations for part in each.rhs.atoms(sympy.Add)):
            below = [line for term in sum_.args if (line := sympy.fraction(term)[1]) != 1]
            assert len(set(below)) == len(below)
