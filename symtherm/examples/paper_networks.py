"""The worked examples of the five papers. docs/methods.md names the papers and lists their misprints."""

from typing import TYPE_CHECKING

from symtherm.examples.descriptions import described
from symtherm.model import Network
from symtherm.physics import Layer, TwoCapacityRoom, Wall, two_node_room

if TYPE_CHECKING:
    from symtherm.numeric.drive import Fourier


def strelow_stationary() -> Network:
    """Return Strelow's stationary tiny house: a radiator T_h, two rooms, and air that passes through both.

    >>> import symtherm as st
    >>> round(st.stationary(strelow_stationary()).evaluate()["T_1"], 6)
    20.0
    """
    net = Network("Strelow's tiny house, stationary")
    for name, place in (("T_h", (0, 0)), ("T_1", (1, 0)), ("T_2", (2, 0))):
        net.node(name, at=place)
    net.boundary("T_u", at=(3, 0))
    ends = [("T_h", "T_1"), ("T_1", "T_2"), *[("T_1", "T_u")] * 3, *[("T_2", "T_u")] * 2]
    for k, (start, end) in enumerate(ends, 1):
        net.link(start, end, f"L_{k}")
    net.flow(["T_u", "T_1", "T_2", "T_u"], "mc")
    net.source("T_h", "Q_e")
    net.source("T_1", "Q_q")
    net.set(L_1=40, L_2=100, L_3=80, L_4=10, L_5=10, L_6=100, L_7=10, mc=10, T_u=10, Q_e=1200, Q_q=400)
    net.set(T_h=50, T_1=20)
    net.bind(T_u="temp_air")
    return described(net, "strelow_stationary")


def strelow_cyclic() -> Network:
    """Return Strelow's cyclic tiny house: a room behind a wall of three layers.

    C_r = 72 kJ/K and ṁc = 12 W/K reproduce the paper's results; its text states 75 kJ/K and 12.3 W/K.

    >>> strelow_cyclic().nodes
    ['T_r', 'T_1', 'T_2', 'T_3']
    """
    net = Network("Strelow's tiny house, cyclic")
    net.boundary("T_h")
    for name in "r123":
        net.node(f"T_{name}", f"C_{name}")
    net.boundary("T_u")
    for k, (start, end) in enumerate(zip("hr123rr", "r123uuu", strict=True), 1):
        net.link(f"T_{start}", f"T_{end}", f"L_{k}")
    net.flow(["T_u", "T_r", "T_u"], "mc")
    net.set(L_1=40, L_2=100, L_3=62.5, L_4=62.5, L_5=100, L_6=20, L_7=10, mc=12)
    net.set(C_r=72e3, C_1=2.5e6, C_2=2.5e6, C_3=2.5e6, T_h=40, T_u=7)
    net.bind(T_u="temp_air")
    return described(net, "strelow_cyclic")


def strelow_day() -> dict[str, list[float]]:
    """Return the radiator's and the outdoor temperature of Strelow's day in °C, every 2 h from midnight.

    >>> len(strelow_day()["T_u"])
    12
    """
    return {"T_h": [36, 36, 36, 38, 40, 41, 42, 43, 43, 43, 42, 40], "T_u": [6, 6, 5, 5, 6, 7, 8, 9, 9, 8, 8, 7]}


def linden() -> Network:
    """Return van der Linden's room: air T_i and mass T_m, outdoors T_e, and a heat load W.

    >>> linden().parameters
    ['M_l', 'M_m', 'H', 'Y']
    """
    net = two_node_room("H", "Y", "M_l", "M_m")
    net.set(H=44.3, Y=116.7, M_l=52.5 * 3600, M_m=817 * 3600, T_e=15, W=210)
    return net


def linden_day() -> dict[str, "Fourier"]:
    """Return van der Linden's day: T_e in °C peaks at 14 h, and W in W at noon.

    >>> float(linden_day()["W"].at("12 h"))
    420.0
    """
    from symtherm.numeric.drive import Fourier

    return {"T_e": Fourier.cosine(15, 5, "14 h"), "W": Fourier.cosine(210, 210, "12 h")}


def ghiaus() -> Network:
    """Return Ghiaus's room: air θ_a and wall θ_w, with the massless surfaces θ_so and θ_si.

    >>> ghiaus().inputs
    ['T_o', 'Q_o', 'Q_i', 'Q_a']
    """
    net = Network("Ghiaus's room and wall")
    net.boundary("T_o")
    for name, capacity in (("θ_so", 0), ("θ_si", 0), ("θ_a", "C_a"), ("θ_w", "C_w")):
        net.node(name, capacity)
    ends = {
        "v": ("T_o", "θ_a"),
        "co": ("T_o", "θ_so"),
        "w1": ("θ_so", "θ_w"),
        "w2": ("θ_w", "θ_si"),
        "ci": ("θ_si", "θ_a"),
    }
    for index, (start, end) in ends.items():
        net.link(start, end, resistance=f"R_{index}", name=f"q_{index}")
    for node, power in (("θ_so", "Q_o"), ("θ_si", "Q_i"), ("θ_a", "Q_a")):
        net.source(node, power)
    net.set(R_v=1 / 38.3, R_co=1 / 250, R_w1=1 / 2.9, R_w2=1 / 2.9, R_ci=1 / 125, C_a=8.2e4, C_w=4e6)
    net.set(T_o=0, Q_o=0, Q_i=0, Q_a=800)
    net.bind(T_o="temp_air")
    return described(net, "ghiaus")


def rouvel() -> Network:
    """Return Rouvel and Zimmermann's heavy room S, as a two-capacity room.

    >>> rouvel().inputs
    ['T_u', 'Q_conv', 'Q_rad']
    """
    values = {"R_int": 0.550e-3, "C_int": 14.786e6, "R_ext": 4.375e-3, "C_ext": 1.563e6, "R_rest": 42.6e-3}
    values |= {"R_ci": 6.12e-3, "R_ce": 35.27e-3, "R_rad": 18.33e-3}
    net = TwoCapacityRoom(*values, A_int=75.5, A_ext=10.5).network()
    net.title = "Rouvel and Zimmermann's room S"
    net.set(values, T_u=22, Q_conv=0, Q_rad=250)
    return net


def tgasim(cells: int = 2, scheme: str = "pi") -> Network:
    """Return 1 m² of 200 mm concrete between two boundaries, in the sections of the TGASim paper.

    >>> len(tgasim(4).nodes)
    5
    """
    net = Wall([Layer(0.2, 1.8, 2400, 1000)]).network(cells=cells, scheme=scheme)
    net.title = "Concrete wall"
    return net
