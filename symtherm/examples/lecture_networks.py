"""Networks made up for the lectures."""

from symtherm.examples.descriptions import described
from symtherm.model import Network
from symtherm.quantities import ModelError


def one_mass() -> Network:
    """Return a heated room with one mass C and one conductance L, whose time constant is 10 h.

    >>> one_mass().values
    {'C': 3600000.0, 'L': 100.0, 'T_u': 0.0, 'Q_h': 2000.0}
    """
    net = Network("Room with one mass")
    net.boundary("T_u")
    net.node("T_r", "C")
    net.link("T_r", "T_u", "L")
    net.source("T_r", "Q_h")
    net.set(C=3.6e6, L=100, T_u=0, Q_h=2000)
    net.bind(T_u="temp_air")
    return described(net, "one_mass")


def room() -> Network:
    """Return a ventilated room with light air and a heavy wall.

    >>> room().nodes
    ['T_r', 'T_w']
    """
    net = Network("Room with a heavy wall")
    net.boundary("T_u")
    net.node("T_r", "C_r")
    net.node("T_w", "C_w")
    net.link("T_r", "T_w", "L_1")
    net.link("T_w", "T_u", resistance="R_2")
    net.flow(["T_u", "T_r", "T_u"], "mc")
    net.source("T_r", "Q_h")
    net.set(C_r=75e3, C_w=2.5e6, L_1=100, R_2=0.02, mc=12, T_u=0, Q_h=800)
    net.bind(T_u="temp_air")
    return described(net, "room")


def living_room() -> Network:
    """Return the furnished corner room of the lectures: 20 m² and 2.5 m high, in a brick house. It loses 30 W/K.

    C_r is 10 kJ/K for each m² of floor, as in ISO 52016-1; C_m is 260 kJ/K, a heavy building of ISO 13790.
    L_m is 80 m² of surfaces at 2.5 W/(m² K), and L_w 18.5 m² of 24 cm brick under 4 cm of insulation.
    L_g is 4 m² of window at 1.75 W/(m² K), and ṁc is 0.6 air changes an hour.

    >>> living_room().nodes
    ['T_r', 'T_m']
    """
    net = Network("Living room")
    net.boundary("T_u")
    net.node("T_r", "C_r")
    net.node("T_m", "C_m")
    net.link("T_r", "T_m", "L_m")
    net.link("T_m", "T_u", "L_w")
    net.link("T_r", "T_u", "L_g")
    net.flow(["T_u", "T_r", "T_u"], "mc")
    net.source("T_r", "Q_h")
    net.set(C_r=200e3, C_m=5.2e6, L_m=200, L_w=14, L_g=7, mc=10, T_u=0, Q_h=600)
    net.bind(T_u="temp_air")
    return described(net, "living_room")


def house() -> Network:
    """Return a small house: air, inner mass and outer wall, with the sun I in W/m² on an aperture A_s.

    >>> house().inputs
    ['T_u', 'Q_h', 'I']
    """
    net = Network("Small house")
    net.boundary("T_u")
    net.node("T_r", "C_r")
    net.node("T_m", "C_m")
    net.node("T_w", "C_w")
    net.link("T_r", "T_m", "L_m")
    net.link("T_r", "T_w", "L_i")
    net.link("T_w", "T_u", "L_w")
    net.link("T_r", "T_u", "L_g")
    net.flow(["T_u", "T_r", "T_u"], "mc")
    net.source("T_r", "Q_h")
    net.source("T_m", "A_s*I")
    net.set(C_r=1.2e6, C_m=25e6, C_w=30e6, L_m=900, L_i=650, L_w=60, L_g=35, mc=45)
    net.set(A_s="2.5 m²", T_u=0, Q_h=500, I=0)
    net.bind(T_u="temp_air", I="ghi")
    return described(net, "house")


def ladder(nodes: int = 12) -> Network:
    """Return a chain of masses C_k and conductances L_k from the outdoors T_u, heated at its far end.

    >>> ladder(3).parameters
    ['C_1', 'C_2', 'C_3', 'L_1', 'L_2', 'L_3']
    """
    if not isinstance(nodes, int) or not 1 <= nodes <= 5000:
        raise ModelError(f"A ladder has from 1 to 5000 nodes, not {nodes!r}.")
    net = Network(f"Ladder of {nodes} nodes")
    net.boundary("T_u")
    steps = range(1, nodes + 1)
    for k in steps:
        net.node(f"T_{k}", f"C_{k}")
        net.link(f"T_{k - 1}" if k > 1 else "T_u", f"T_{k}", f"L_{k}")
    net.source(f"T_{nodes}", "Q_h")
    net.set({f"C_{k}": 1e5 * (2 + k % 3) for k in steps} | {f"L_{k}": 100.0 * (3 + k % 4) for k in steps})
    net.set(T_u=0, Q_h=500)
    net.bind(T_u="temp_air")
    return described(net, "ladder")
