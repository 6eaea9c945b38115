"""Problems from a course in building physics: each network, its question, and its solution as worked by hand."""

import math
from collections.abc import Callable
from typing import NamedTuple

import sympy

import symtherm as st


def network(title, points, links, flows=(), sources=(), **values):
    """Return a network. "T_e!" is a boundary, "T_r:C" has mass, and a link's "R=…" is a resistance."""
    net = st.Network(title)
    for point in points.split():
        name, _, capacity = point.partition(":")
        net.boundary(name[:-1]) if name.endswith("!") else net.node(name, capacity or 0)
    for start, end, value in map(str.split, links):
        net.link(start, end, resistance=value[2:]) if value.startswith("R=") else net.link(start, end, value)
    for *path, rate in map(str.split, flows):
        net.flow(path, rate)
    for node, power in map(str.split, sources):
        net.source(node, power)
    net.set(values)
    return net


def pipe():
    links = ["T_w T_s R=ln(r_2/r_1)/(2*pi*k*l)", "T_s T_a R=1/(h*2*pi*r_2*l)"]
    data = {"l": "10 m", "r_1": "15 mm", "r_2": "40 mm", "k": "0.04 W/(m K)", "h": "8 W/(m² K)"}
    return network("A heating pipe", "T_w! T_s T_a!", links, T_w=60, T_a=15, **data)


def attic():
    links = ["T_i T_attic H_c", "T_attic T_e H_r"]
    return network("An unheated attic", "T_i! T_attic T_e!", links, H_c=20, H_r=356.6, T_i=20, T_e=-12)


def cooling_room():
    return network("A room cools", "T_r:C T_u!", ["T_r T_u L"], C=5.4e6, L=30.1, T_u=-5)


def brick_wall():
    return st.Wall([st.Layer("36.5 cm", 0.8, name="brick"), st.Layer("d", 0.035, name="insulation")])


def timber_wall():
    stud = ["T_i T_1 h_i*A_s", "T_1 T_2 k_s*A_s/d", "T_2 T_e h_e*A_s"]
    bay = ["T_i T_3 h_i*A_b", "T_3 T_4 k_b*A_b/d", "T_4 T_e h_e*A_b"]
    data = {"h_i": 7.7, "h_e": 25, "A_s": "1.5 m²", "A_b": "8.5 m²", "k_s": 0.13, "k_b": 0.04, "d": "16 cm"}
    return network("A timber wall", "T_i! T_1 T_2 T_3 T_4 T_e!", stud + bay, T_i=20, T_e=-10, **data)


def office(**values):
    data = {"U_w": 0.3, "A_w": 22, "U_g": 1.1, "A_g": 6, "rho": 1.2, "c": 1000, "n": 0.5 / 3600, "V": 60}
    links = ["T_r T_e U_w*A_w", "T_r T_e U_g*A_g"]
    flows, sources = ["T_e T_r T_e rho*c*n*V"], ["T_r Q_h", "T_r Q_g"]
    return network("An office", "T_r T_e!", links, flows, sources, **data | {"T_e": -10, "Q_h": 0, "Q_g": 200} | values)


def window():
    return network(
        "A window",
        "T_i! T_si T_se T_e!",
        ["T_i T_si R=R_si", "T_si T_se R=R_g", "T_se T_e R=R_se"],
        **{"R_si": 0.065, "R_g": 0.1, "R_se": 0.02, "T_i": 20, "T_e": -10},
    )


def cellar():
    links = ["T_i T_c L_f", "T_c T_e L_w", "T_c T_g L_g"]
    data = {"L_f": 40, "L_w": 25, "L_g": 60, "mc": 12, "T_i": 20, "T_e": -8, "T_g": 9}
    return network("A cellar", "T_i! T_c T_e! T_g!", links, ["T_e T_c T_e mc"], **data)


def tank(links=("T_w T_a U*A",), **values):
    data = {"m": 200, "c": 4190, "T_a": 15, "P": 2000}
    return network("A water tank", "T_w:m*c T_a!", links, (), ["T_w P"], **data | values)


def sphere():
    links = ["T_w T_a R=(1/r_1-1/r_2)/(4*pi*k)"]
    net = network("A round store", "T_w T_a!", links, (), ["T_w P"], r_1="0.8 m", r_2="0.9 m", k="0.04 W/(m K)")
    net.set(T_a=15, P=120)
    return net


def heated_floor():
    links = ["T_p T_f R=R_s", "T_f T_i R=R_f", "T_p T_c R=R_d"]
    data = {"R_s": 0.003, "R_f": 0.005, "R_d": 0.09, "T_i": 20, "T_c": 10, "Q": 1200}
    return network("A heated floor", "T_i! T_f T_p T_c!", links, (), ["T_p Q"], **data)


def sunny_room():
    links = ["T_r T_e H_w", "T_r T_e U*A"]
    net = network("A sunny room", "T_r T_e!", links, H_w=30, U=1.2, A=4, T_e=5)
    net.source("T_r", "g*A*I", input="I")
    net.set(g=0.5, I=200)
    return net


def cable():
    links = ["T_c T_s R=ln(r_2/r_1)/(2*pi*k*l)", "T_s T_a 2*pi*r_2*l*h"]
    data = {"r_1": 0.001, "r_2": 0.002, "k": 0.16, "l": 1, "h": 10, "T_a": 25, "P": 4}
    return network("A cable", "T_c T_s T_a!", links, (), ["T_c P"], **data)


class Problem(NamedTuple):
    ask: Callable
    #: The last line is the answer, or the last lines are as many answers as were asked for.
    by_hand: str
    #: The values of the symbols in it.
    data: dict


def living_room_cools():
    return st.response(st.examples.living_room(), {"T_r": 20}, values={"Q_h": 0})


#: The five that a person has written out in FORMULAS.md.
WORKED = {
    "pipe": Problem(
        lambda: st.stationary(pipe(), outputs="T_w->T_a"),
        "R_1 = log(r_2/r_1)/(2*pi*k*l); R_2 = 1/(h*2*pi*r_2*l); q = (T_w - T_a)/(R_1 + R_2)",
        pipe().values,
    ),
    "thickness": Problem(
        lambda: st.solve(brick_wall(), "d", {"U": 0.2}),
        "R_0 = R_si + d_b/k_b + R_se; d = k*(1/U - R_0)",
        {"R_si": 0.13, "d_b": 0.365, "k_b": 0.8, "R_se": 0.04, "k": 0.035, "U": 0.2},
    ),
    "attic": Problem(
        lambda: st.stationary(attic(), outputs=["T_i->T_e", "T_attic"]),
        "b = H_r/(H_c + H_r); q = b*H_c*(T_i - T_e); T_attic = T_i - b*(T_i - T_e)",
        attic().values,
    ),
    "one mass": Problem(
        lambda: st.response(cooling_room(), 20).until(16),
        "tau = C/L; T_r = T_u + (T_0 - T_u)*exp(-t/tau); t = tau*log((T_0 - T_u)/(T - T_u))",
        cooling_room().values | {"T_0": 20, "T": 16},
    ),
    "two masses": Problem(
        lambda: living_room_cools().until(15),
        """a_1 = 17.40; tau_1 = 181000; a_2 = 2.60; tau_2 = 894; T_r = T_u + a_1*exp(-t/tau_1) + a_2*exp(-t/tau_2);
        t = tau_1*log(a_1/(T - T_u))""",
        {"T_u": 0, "T": 15},
    ),
}

FURTHER = {
    "studs and bays": Problem(
        lambda: st.stationary(timber_wall(), outputs="T_i->T_e"),
        """R_s = (1/h_i + d/k_s + 1/h_e)/A_s; R_b = (1/h_i + d/k_b + 1/h_e)/A_b; H = 1/R_s + 1/R_b;
        q = H*(T_i - T_e)""",
        timber_wall().values,
    ),
    "heating load": Problem(
        lambda: st.solve(office(), "Q_h", {"T_r": 20}),
        "H = U_w*A_w + U_g*A_g + rho*c*n*V; Q_h = H*(T_r - T_e) - Q_g",
        office().values | {"T_r": 20},
    ),
    "air changes in summer": Problem(
        lambda: st.solve(office(T_e=22, Q_g=600), "n", {"T_r": 26}),
        "H = (Q_h + Q_g)/(T_r - T_e); H_T = U_w*A_w + U_g*A_g; n = (H - H_T)/(rho*c*V)",
        office(T_e=22, Q_g=600).values | {"T_r": 26},
    ),
    "no dew on a window": Problem(
        lambda: st.solve(window(), "R_g", {"T_si": 12}),
        "q = (T_i - T_si)/R_si; R = (T_si - T_e)/q; R_g = R - R_se",
        window().values | {"T_si": 12},
    ),
    "cellar": Problem(
        lambda: st.stationary(cellar(), outputs="T_c"),
        "L_e = L_w + mc; T_c = (L_f*T_i + L_e*T_e + L_g*T_g)/(L_f + L_e + L_g)",
        cellar().values,
    ),
    "tank with losses": Problem(
        lambda: st.response(tank(U=0.8, A=2.5), 10).until(55),
        """tau = m*c/(U*A); T_f = T_a + P/(U*A); T_w = T_f + (T_0 - T_f)*exp(-t/tau);
        t = tau*log((T_f - T_0)/(T_f - T))""",
        tank(U=0.8, A=2.5).values | {"T_0": 10, "T": 55},
    ),
    "tank without losses": Problem(
        lambda: st.response(tank(links=()), 10).until(55),
        "T_w = T_0 + P*t/(m*c); t = m*c*(T - T_0)/P",
        tank(links=()).values | {"T_0": 10, "T": 55},
    ),
    "radius of a round store": Problem(
        lambda: st.solve(sphere(), "r_2", {"T_w": 70}),
        "R = (T_w - T_a)/P; r_2 = 1/(1/r_1 - 4*pi*k*R)",
        sphere().values | {"T_w": 70},
    ),
    "surface of a heated floor": Problem(
        lambda: st.stationary(heated_floor(), outputs="T_f"),
        "R_u = R_s + R_f; q = (R_d*Q + T_c - T_i)/(R_u + R_d); T_f = T_i + R_f*q",
        heated_floor().values,
    ),
    "glass for a warm room": Problem(
        lambda: st.solve(sunny_room(), "A", {"T_r": 20}),
        "A = H_w*(T_r - T_e)/(g*I - U*(T_r - T_e))",
        sunny_room().values | {"T_r": 20},
    ),
    "core of a cable": Problem(
        lambda: st.stationary(cable(), outputs="T_c"),
        "R_1 = log(r_2/r_1)/(2*pi*k*l); R_2 = 1/(2*pi*r_2*l*h); T_c = T_a + P*(R_1 + R_2)",
        cable().values,
    ),
    "insulation against mould": Problem(
        lambda: st.solve(brick_wall(), "d", {"temperature_factor": 0.85}),
        "R_T = R_si/(1 - f); d = k*(R_T - R_si - d_b/k_b - R_se)",
        {"R_si": 0.25, "d_b": 0.365, "k_b": 0.8, "R_se": 0.04, "k": 0.035, "f": 0.85},
    ),
}


def hand_lines(problem):
    """Return each line by hand as its name and its formula."""
    letters = {name: sympy.Symbol(name) for name in ("I", "Q", "pi")}
    pairs = (line.split("=") for line in problem.by_hand.split(";"))
    return [(left.strip(), sympy.sympify(right, letters)) for left, right in pairs]


def hand_numbers(problem):
    """Return the number of each line by hand that has one."""
    known, found = problem.data | {"pi": math.pi}, []
    for name, formula in hand_lines(problem):
        if all(each.name in known for each in formula.free_symbols):
            known[name] = float(formula.xreplace({each: known[each.name] for each in formula.free_symbols}))
            found.append(known[name])
    return found
