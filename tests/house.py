"""The house of seven rooms in the reference data, with every wall meshed, in a year of Lyon's weather."""

import json
from functools import cache

import pandas as pd

import symtherm as st
from tests.support import reference

KINDS = ["thermostats", "windows", "plant", "both"]
WEATHER = "weather/FRA_AR_Lyon-Bron.AP.074800_TMYx.2004-2018.epw"

#: The rooms whose windows open, and the air changes per hour through an open one.
AIRED = ["living", "bedroom", "study"]
OPEN_AIR_CHANGES = 4
#: A window opens above the first temperature in °C and shuts below the second.
OPENS_ABOVE = 24
SHUTS_BELOW = 22

#: Each radiator's conductance in W/K at 50 K above its room. At the curve's 42 °C they meet the coldest day.
RADIATORS = {"living": 110, "kitchen": 50, "bedroom": 70, "study": 50}
#: For each W/K of a radiator: the water through its open valve in W/K, and its capacity in J/K.
WATER = 3
STORAGE = 1400
EXPONENT = 1.3
SEGMENTS = 2
#: 300 litres of water, in J/K.
TANK = 1.26e6
#: The heat pump's electric limit in W. It is too small for the coldest hours.
MAX_ELECTRIC = 900
HEATING_CURVE = "max(25, min(50, 38 - 0.8*T_u))"


@cache
def description():
    return json.loads(reference("house/house.json").read_text(encoding="utf-8"))


def set_points():
    """Return the temperature that each heated room is to have."""
    return {name: room["heat"] for name, room in description()["rooms"].items() if room["heat"] is not None}


def house(kind="thermostats"):
    """Return the network and its hourly inputs. A room's air is T_r_living, and so on.

    "thermostats"
        Ideal heaters Q_h_living, … in four rooms.
    "windows"
        The same, with three windows that open by the switches open_living, ….
    "plant"
        Radiators with thermostatic valves in place of the heaters. The heat pump P_el holds T_tank on a curve.
    "both"
        The plant and the windows.
    """
    if kind not in KINDS:
        raise ValueError(f"The kinds of house are {KINDS}, not {kind!r}.")
    bare, inputs = shell()
    net = bare.copy()
    if kind in ("plant", "both"):
        add_plant(net)
    else:
        add_thermostats(net)
    if kind in ("windows", "both"):
        add_windows(net)
    return net, inputs.copy()


@cache
def shell():
    """Return the linear house without any heating, and its inputs."""
    weather = st.read_weather(reference(WEATHER))
    net = st.Network("A house of seven rooms")
    columns = {}
    for name, entry in description()["rooms"].items():
        room = room_of(entry)
        outdoors = room.inputs(weather)
        part = room.detailed()
        part.set(Q_conv=entry["gains"] / 2, Q_rad=entry["gains"] / 2)
        net.include(part, name, shared=[column for column in outdoors if column in part.inputs])
        columns |= {column: outdoors[column].to_numpy() for column in outdoors}
    net.set(T_soil=description()["ground"])
    add_shared_parts(net)
    for stream in description()["air"]:
        path = ["T_u" if place == "outdoors" else f"T_r_{place}" for place in stream["path"]]
        net.flow(path, st.laws.ventilation(1, stream["m3_per_h"]))

    # The file has temperatures at the end of each hour, and a run holds each row for the whole hour.
    inputs = pd.DataFrame(columns, index=weather.index)
    for name in ("T_u", "T_sky"):
        inputs[name] = inputs[name].rolling(2, min_periods=1).mean()
    return net, inputs


def layers_of(part):
    return [st.Layer(*layer) for layer in description()["layers"][part["layers"]]]


def films():
    """Return the inside and the outside film, with the radiation of surfaces near 20 °C and 10 °C."""
    convection = description()["convection"]
    return st.Film(convection["inside"], 5.1), st.Film(convection["outside"], 4.6)


def room_of(entry):
    """Return a room with the parts that face the outdoors or the ground."""
    inside, outside = films()
    facades = {}
    for part in entry["parts"]:
        if part["layers"] == "ground":
            walls = [st.Wall(layers_of(part), part["area"], inside, outside=0, beyond="T_soil")]
        else:
            walls = [st.Wall(layers_of(part), part["area"], inside, outside, absorptance=0.6)]
        if part["window"]:
            walls.append(st.Window.of("double", part["window"], inside=inside, outside=outside))
        facades[part["side"]] = walls
    return st.Room(
        facades, volume=entry["volume"], air_changes=entry["air_changes"], sky="perez", sky_view=1, convective_sun=0
    )


def add_shared_parts(net):
    """Join the rooms from air to air, through their partitions and slabs."""
    inside, _ = films()
    for part in description()["between"]:
        first, second = part["rooms"]
        wall = st.Wall(layers_of(part), part["area"], inside, inside)
        wall.attach(net, f"T_r_{first}", f"T_r_{second}", name=f"{first}_{second}")


def add_thermostats(net):
    for name, set_point in set_points().items():
        net.thermostat(f"T_r_{name}", f"Q_h_{name}", heat=set_point)


def window_rate(name):
    """Return the air through a room's open window, in W/K."""
    return st.laws.ventilation(OPEN_AIR_CHANGES, description()["rooms"][name]["volume"])


def add_windows(net):
    for name in AIRED:
        air = f"T_r_{name}"
        net.switch(f"open_{name}", on=f"{air} > {OPENS_ABOVE} and T_u < {air} - 2", off=f"{air} < {SHUTS_BELOW}")
        net.flow(["T_u", air, "T_u"], f"{window_rate(name):.6g}*open_{name}")


def add_plant(net):
    net.node("T_tank", TANK)
    for name, set_point in set_points().items():
        conductance = RADIATORS[name]
        # The valve is half open at the set point, and shut 1 K above it.
        valve = f"max(0.001, min(1, ({set_point + 1} - T_r_{name})/2))"
        st.plant.radiator(
            net,
            f"T_r_{name}",
            "T_tank",
            f"{WATER * conductance}*{valve}",
            conductance,
            SEGMENTS,
            exponent=EXPONENT,
            capacity=STORAGE * conductance,
            name=f"water_{name}",
        )
    st.plant.heat_pump(net, "T_u", "T_tank")
    net.thermostat("T_tank", "P_el", heat=HEATING_CURVE, max_heating=MAX_ELECTRIC)
