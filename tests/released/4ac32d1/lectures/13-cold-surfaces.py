import numpy as np

import symtherm as st

lintel = st.Network("One square metre of lintel")
lintel.boundary("T_r")
lintel.node("T_s")
lintel.boundary("T_u")
lintel.link("T_r", "T_s", "A/R_si")
lintel.link("T_s", "T_u", "A/(R_c + d/lambda + R_se)")
lintel.set({"R_si": "0.25 m2 K/W", "R_c": "0.2 m2 K/W", "lambda": "0.04 W/(m K)", "R_se": "0.04 m2 K/W"})
lintel.set(A="1 m2", d="0 cm", T_r=20, T_u=-5)
lintel.describe(T_r="room air", T_s="inner surface", T_u="outdoor air", R_si="inner air film", d="insulation")
st.diagram(lintel, solved=True)

layers = [st.Layer.of("brick", "24 cm"), st.Layer.of("insulation", "4 cm")]
f_wall = st.Wall(layers, inside=0.25).temperature_factor
print(f"f = {f_wall:.2f}, and the wall's surface is at {-5 + 25 * f_wall:.1f} °C")


def p_sat(T):
    return 610.5 * np.exp(17.269 * T / (237.3 + T))


vapour = 0.5 * p_sat(20)
for T_s in [20, 16, 14, 12, 10, 8]:
    print(f"surface at {T_s:2} °C: {100 * vapour / p_sat(T_s):3.0f} %")

dew = st.laws.dew_point(20, 0.5)
mould = st.laws.dew_point(20, 0.5 / 0.8)
print(f"water below {dew:.1f} °C, mould below {mould:.1f} °C")

results = {}
for name, d, U, psi in [("as built", 0, 5.0, 0), ("as it is", 0.04, 1.75, 0.5), ("renovated", 0.2, 0.8, 0.05)]:
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", d)], area=18.5)
    inner = st.Wall([st.Layer.of("brick", 0.115)], area=61.5)
    room = st.Room([wall, st.Window(4, U)], [inner], volume=50, air_changes=0.6, bridges=[(psi, 2.4)], operative=True)
    net = room.detailed()
    net.thermostat("T_r", "Q_h", heat=20)
    results[name] = st.simulate(net, {"T_u": -5}, duration="1 h", outputs=["T_op", "Q_h"]).iloc[-1]
    print(f"{name:10} feels like {results[name]['T_op']:.1f} °C, and needs {results[name]['Q_h']:.0f} W")

st.explore(lintel, view="stationary", sliders={"d": (0, 0.1), "R_si": (0.13, 1), "T_u": (-15, 10)})

answer = ...
st.check(answer, exercise="13.1")

answer = st.laws.temperature_factor(14, 21, 1)
st.check(answer, exercise="13.1")

answer = ...
st.check(answer, exercise="13.2")

answer = st.laws.dew_point(24, 0.7)
st.check(answer, exercise="13.2")

answer = ...
st.check(answer, exercise="13.3")

answer = -5 + 25 * (0.24 / 0.89 + 0.04) / (0.13 + 0.08 / 0.04 + 0.24 / 0.89 + 0.04)
st.check(answer, exercise="13.3")

handout = st.derive(st.Wall(layers), sections=["layers", "U", "profile"])
