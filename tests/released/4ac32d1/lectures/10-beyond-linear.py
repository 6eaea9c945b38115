import numpy as np

import symtherm as st

room_K = 293.15
panel_K = room_K
for _round in range(6):
    L = 0.9 * 5.67e-8 * (panel_K + room_K) * (panel_K**2 + room_K**2)
    panel_K = room_K + 400 / L
    print(f"L = {L:.2f} W/K gives {panel_K - 273.15:.1f} °C")

panel = st.Network("Radiant panel")
panel.boundary("T_r")
panel.node("T_p")
panel.link("T_p", "T_r", st.laws.radiation("T_p", "T_r", emissivity=0.9, area=1))
panel.source("T_p", "P")
panel.set(T_r=20, P=400)
st.operating_point(panel)

shut = st.examples.living_room()
shut.set(Q_h=150)
shut

aired = shut.copy()
aired.schedule("mc", {"22:00": 100, "07:00": 10})
summer = st.design_day(lowest=16, highest=30)
runs = {}
for name, net in [("shut", shut), ("aired at night", aired)]:
    runs[name] = st.simulate(net, summer, dt="10 min", initial="periodic", hold="linear")
st.plot(runs, "T_r")

home = st.examples.living_room()
st.plant.heat_recovery(home, "T_r", "T_u", rate=10, effectiveness="eta")
st.plant.heating_circuit(home, {"T_r": "L_h"}, rate=60, power=None, segments=8)
st.plant.heat_pump(home, "T_u", "T_supply", power="P_el")
home.thermostat("T_r", "P_el", heat=20)
home.set(mc=0, Q_h=0, L_h=18, eta=0)
st.sweep(home, {"L_h": [18, 54], "eta": [0, 0.8]}, st.operating_point)[["L_h", "eta", "T_supply", "P_el"]].round(1)

ranges = {"T_u": (-10, 10), "L_h": (18, 54), "eta": (0, 0.8)}
st.explore(home, view="stationary", sliders=ranges, outputs=["P_el", "T_u", "T_r", "T_return", "T_supply"])

answer = ...
st.check(answer, exercise="10.1")

answer = st.laws.linear_radiation(0.9, 1, T_mean=0)
st.check(answer, exercise="10.1")

answer = ...
st.check(answer, exercise="10.2")

answer = "(L + (1 - eta)*mc)*(T_r - T_u)"
st.check(answer, exercise="10.2")

answer = ...
st.check(answer, exercise="10.3")

answer = 2000 / st.laws.cop(0, 30)
st.check(answer, exercise="10.3")

answer = ...
st.check(answer, exercise="10.4")

answer = 60 * np.log(2)
st.check(answer, exercise="10.4")

handout = st.derive(st.examples.living_room(), given=["T_r", "T_u"], values={"mc": 2, "T_r": 20})
