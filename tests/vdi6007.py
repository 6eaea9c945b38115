"""The twelve test cases of VDI 6007-1, built from the public room API."""

import json

import numpy as np

import symtherm as st
from tests.support import reference


def case(number):
    return json.loads(reference(f"vdi6007/case{number:02}.json").read_text(encoding="utf-8"))


def room_and_day(data):
    """Return a case's network and 24 values of each input."""
    p, given, blind, outdoors = data["parameters"], data["inputs"], data["blind"], data["equivalent_temperature"]
    areas, A_int = p["A_ext_by_facade_m2"], p["A_int_m2"]
    net = st.TwoCapacityRoom(
        p["R_int_K_per_W"],
        p["C_int_J_per_K"],
        p["R_ext_K_per_W"],
        p["C_ext_J_per_K"],
        R_rest=p["R_ext_rem_K_per_W"] + 1 / p["G_outside_film_W_per_K"],
        R_conv_int=1 / st.laws.convection(p["h_conv_int_W_per_m2K"], A_int),
        R_conv_ext=1 / st.laws.convection(p["h_conv_ext_W_per_m2K"], sum(areas)),
        R_rad=1 / (p["h_rad_W_per_m2K"] * min(A_int, sum(areas))),
        A_int=A_int,
        A_ext=sum(areas),
        C_air=p["C_air_J_per_K"],
        ventilation="mc" if data["ventilation"] else 0,
        facades={str(j): (A, p["g_window"] * p["A_transparent_by_facade_m2"][j]) for j, A in enumerate(areas)},
        convective_sun=p["solar_convective_fraction"],
    ).network(equivalent=bool(outdoors))
    T_u, suns = np.array(given["T_outdoor_degC"]), np.array(given["solar_window_by_facade_W_per_m2"])
    passing = (
        st.laws.blind(suns, blind["closes_strictly_above_W_per_m2"], blind["transmission_closed"])
        if blind
        else 1 + 0 * suns
    )
    day = {"T_u": T_u, "Q_conv": given["Q_convective_W"], "Q_rad": given["Q_radiative_W"]}
    day |= {f"I_{j}": sun for j, sun in enumerate(suns * passing) if f"I_{j}" in net.inputs}
    if outdoors:
        T_sky = T_u
        if outdoors["longwave"]:
            T_sky = (
                outdoors["T_sky_K_per_fourth_root_of_irradiance"] * np.array(given["sky_longwave_W_per_m2"]) ** 0.25
                - 273.15
            )
        films = (outdoors["h_conv_out_W_per_m2K"], outdoors["h_rad_out_W_per_m2K"])
        day["T_eq"] = outdoors["weight_ground"] * outdoors["T_ground_degC"]
        for j, sun in enumerate(given["solar_wall_by_facade_W_per_m2"]):
            wall = st.laws.equivalent_temperature(T_u, sun, outdoors["absorptance"], T_sky, *films)
            window = st.laws.equivalent_temperature(T_u, 0, 0, T_u + passing[j] * (T_sky - T_u), *films)
            day["T_eq"] += outdoors["weight_wall"][j] * wall + outdoors["weight_window"][j] * window
    if air := data["ventilation"]:
        day["mc"] = np.array(given["ventilation_m3_per_h"]) * air["kg_per_s_per_m3_per_h"] * air["cp_air_J_per_kgK"]
    if plant := data["hvac"]:
        cooled = "T_si" if plant["cooling_node"] == "surface_int" else None
        net.thermostat(
            "T_r", "Q_hvac", "T_set", "T_set", plant["max_heating_W"], plant["max_cooling_W"], cooling_acts_on=cooled
        )
        day["T_set"] = given["T_setpoint_degC"]
    return net, day


def deviations(data, key="reference"):
    """Return by how much the hourly means of days 1, 10 and 60 miss the reference, by (day, hour)."""
    net, day = room_and_day(data)
    inputs = {name: np.tile(values, 60) for name, values in day.items()}
    run = st.simulate(net, inputs, dt="1 h", initial=data["parameters"]["T_initial_degC"], mean=True)
    found = run["T_r" if data[key]["quantity"] == "T_air_degC" else "Q_hvac"].to_numpy().reshape(60, 24)
    return {(d, h): abs(found[d - 1, h] - data[key][f"day{d}"][h]) for d in (1, 10, 60) for h in range(24)}
