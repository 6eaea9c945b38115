"""Ordinary networks of many shapes, for the tests of diagrams."""

from itertools import combinations, pairwise

import symtherm as st


def network(title, boundaries, links, masses="", sources="", flows=()):
    """Return a network from short names: "a-b-c" is two links in series, and "a>b>c" a flow."""
    net = st.Network(title)
    paths = [path.split("-") for path in links.split()]
    streams = [path.split(">") for path in flows]
    for name in boundaries:
        net.boundary(f"T_{name}")
    for name in dict.fromkeys(name for path in paths + streams for name in path if name not in boundaries):
        net.node(f"T_{name}", f"C_{name}" if name in masses.split() else 0)
    for number, (start, end) in enumerate((ends for path in paths for ends in pairwise(path)), 1):
        net.link(f"T_{start}", f"T_{end}", f"L_{number}")
    for number, stream in enumerate(streams, 1):
        net.flow([f"T_{name}" for name in stream], f"mc_{number}")
    for name in sources.split():
        net.source(f"T_{name}", f"Q_{name}")
    net.set({name: 1e6 if name[0] == "C" else 20 + 7 * (k % 5) for k, name in enumerate(net.parameters)})
    net.set({f"Q_{name}": 400 for name in sources.split()} | {f"T_{name}": T for name, T in boundaries.items()})
    return net


def grid(columns, rows):
    lines = [["i", *(f"{x}_{y}" for x in range(1, columns + 1)), "e"] for y in range(1, rows + 1)]
    lines += [[f"{x}_{y}" for y in range(1, rows + 1)] for x in range(1, columns + 1)]
    return network(f"Grid of {columns} by {rows}", {"i": 20, "e": 0}, " ".join(map("-".join, lines)))


def slab(side=3):
    lines = [[f"{x}_{y}" for x in range(1, side + 1)] for y in range(1, side + 1)]
    losses = [[node, "g"] for line in lines for node in line]
    paths = [*lines, *zip(*lines, strict=True), *losses]
    return network("Slab on the ground", {"g": 10}, " ".join(map("-".join, paths)), sources="1_1")


def all_joined(count):
    links = " ".join(f"{a}-{b}" for a, b in combinations(range(1, count + 1), 2))
    return network(f"{count} surfaces that all see each other", {"e": 0}, f"{links} {count}-e", sources="1")


def terrace(rooms=3):
    links = [f"r{k}-w{k}-e r{k}-e" for k in range(1, rooms + 1)] + ["-".join(f"r{k}" for k in range(1, rooms + 1))]
    air = " ".join(f"r{k}" for k in range(1, rooms + 1))
    flows = [f"e>{room}>e" for room in air.split()]
    return network("Terrace", {"e": 0}, " ".join(links), f"{air} {air.replace('r', 'w')}", air, flows)


def party_walls():
    links = "a-e a-wa-e b-e b-wb-e c-e c-wc-e a-ab-b b-bc-c"
    return network("Flats with party walls", {"e": 0}, links, "a b c wa wb wc ab bc", "a b c")


def bridge():
    return network("Bridge", {"i": 20, "e": 0}, "i-a-e i-b-e a-b")


def hourly_method():
    return network("Five resistances, one capacity", {"e": 0, "sup": 16}, "air-sup air-s-e s-m-e", "m", "air s m")


def glazing():
    return network("Convection and radiation", {"i": 20, "e": 0}, "i-1-2-3-e i-1-2-3")


def hall():
    links = "hall-a-e hall-b-e hall-c-e hall-d-e a-b c-d"
    return network("Rooms round a hall", {"e": 0}, links, "hall a b c d", "a b c d")


def fin():
    return network("Fin", {"base": 80, "air": 20}, "base-1-2-3-4-5 1-air 2-air 3-air 4-air 5-air", "1 2 3 4 5")


def trombe_wall():
    links = "r-e r-wi-w-wo-gap-g-e wo-g g-sky"
    return network("Trombe wall", {"e": 0, "sky": -10}, links, "r w", "r wo", ["r>gap>r"])


def solar_tank():
    links = "p-e p-c top-mid-low top-cellar mid-cellar low-cellar coil-low"
    flows = ["c>coil>c", "mains>low>mid>top>mains"]
    return network("Solar collector and tank", {"e": 5, "cellar": 12, "mains": 10}, links, "top mid low", "p", flows)


def floor_heating():
    net = network("Floor heating", {"e": 0, "g": 10}, "pipe-screed-f-r-e pipe-slab-g r-w-e", "screed slab r w")
    net.source("T_pipe", "Q_h")
    net.thermostat("T_r", "Q_h", heat=20)
    return net


def cold_store():
    net = network("Cold store", {"e": 25, "g": 12}, "r-w-e r-f-g r-goods", "r w f goods", "r")
    net.set(Q_r=-900)
    return net


def greenhouse():
    links = "air-glass-e glass-sky air-plants-glass air-soil-deep-g soil-glass"
    return network("Greenhouse", {"e": 5, "sky": -8, "g": 10}, links, "air soil deep", "plants soil", ["e>air>e"])


def office():
    net = network("Office", {"e": 30}, "r-m r-w-e r-e", "r m w", flows=["e>r>e"])
    net.thermostat("T_r", "Q_h", heat=20, cool=26)
    return net


def heat_pump_home():
    net = st.examples.living_room()
    st.plant.heat_recovery(net, "T_r", "T_u", rate=10, effectiveness="eta")
    st.plant.heating_circuit(net, {"T_r": "L_h"}, rate=60, power=None, segments=8)
    st.plant.heat_pump(net, "T_u", "T_supply", power="P_el")
    net.thermostat("T_r", "P_el", heat=20)
    net.set(mc=0, Q_h=0, L_h=18, eta=0.8)
    return net


def two_radiators():
    net = network("Two radiators", {"e": 0}, "a-e b-e a-b", "a b")
    st.plant.heating_circuit(net, {"T_a": 30, "T_b": 20}, rate=50, segments=3)
    net.controller("T_a", "Q_boiler", 20, gain=500, reset_time="1 h")
    return net


def exchanger_cells():
    net = st.examples.one_mass()
    st.plant.heat_recovery(net, "T_r", "T_u", rate=30, conductance=90, segments=3)
    return net


def room(cells=1, beyond=None):
    brick = [st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.1)]
    outer = [st.Wall(brick, area=10), st.Wall(brick, area=8, beyond=beyond), st.Window(4, U=1.3)]
    net = st.Room(outer, [st.Wall([st.Layer.of("concrete", 0.16)], area=50)], 50, 0.5).detailed(cells=cells)
    net.set(T_u=0, Q_conv=500, Q_rad=100, I=50)
    return net


def block_of_flats(flats=9, cells=17):
    net = st.Network("Block of flats")
    for k in range(flats):
        net.include(room(cells), f"flat_{k + 1}", shared=["I"])
        net.thermostat(f"T_r_flat_{k + 1}", f"Q_conv_flat_{k + 1}", heat=20)
    for k in range(1, flats + 1):
        for other in [k + 1] * (k % 3 > 0) + [k + 3]:
            if other <= flats:
                net.link(f"T_r_flat_{k}", f"T_r_flat_{other}", 15)
    return net


#: Each can be drawn without a crossing.
PLANAR = [terrace, party_walls, bridge, hourly_method, fin, trombe_wall, solar_tank, floor_heating, cold_store]
PLANAR += [greenhouse, office, heat_pump_home, two_radiators, exchanger_cells, room, slab, glazing, hall]
