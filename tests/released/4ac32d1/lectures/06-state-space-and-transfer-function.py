import numpy as np

import symtherm as st

room = st.Network("Room and wall")
room.boundary("T_u")
room.node("T_o")
room.node("T_w", "C_w")
room.node("T_s")
room.node("T_r", "C_r")
room.source("T_o", "Q_o")
room.source("T_r", "Q_h")
room.describe(T_o="outer surface", T_w="brick", T_s="inner surface", T_r="air and furniture", Q_o="sun")
room.describe(T_u="outdoor air", Q_h="heater", C_w="brick's capacity", C_r="room's capacity")

room.link("T_u", "T_o", resistance="R_o")
room.link("T_o", "T_w", resistance="R_1")
room.link("T_w", "T_s", resistance="R_2")
room.link("T_s", "T_r", resistance="R_s")
room.flow(["T_u", "T_r", "T_u"], "mc")
room.set(R_o=0.04 / 18.5, R_1=(1 + 0.12 / 0.89) / 18.5, R_2=0.12 / 0.89 / 18.5, R_s=0.13 / 18.5)
room.set(C_w=0.24 * 1920 * 790 * 18.5, C_r="0.2 MJ/K", mc=10, T_u=0, Q_o=0, Q_h=460)
room.describe(R_o="outer film", R_1="insulation and half the brick", R_2="inner half of the brick", R_s="inner film")
room.describe(mc="fresh air")
room

model = st.state_space(room, outputs=["T_o", "T_r"])
model

numbers = model.evaluate()


def G(s):
    return numbers.C @ np.linalg.solve(s * np.eye(2) - numbers.A, numbers.B) + numbers.D


for hours_long in [8760, 24, 1]:
    air_from_sun = G(2j * np.pi / (hours_long * 3600))[1, 1]  # the row of T_r, the column of Q_o
    print(f"period {hours_long} h: {1000 * abs(air_from_sun):.6f} K for each kW")

sun = st.transfer_function(room, "Q_o", "T_r")
sun

st.plot(sun)

st.plot(st.transfer_function(room, "Q_h", "T_r"))

st.explore(room, view="frequency", input="Q_o", outputs=["T_r"])

answer = ...
st.check(answer, exercise="06.1")

answer = "(R_s*T_w + R_2*T_r)/(R_2 + R_s)"
st.check(answer, exercise="06.1")

answer = ...
st.check(answer, exercise="06.3")

answer = st.transfer_function(room, "Q_h", "T_r").gain
st.check(answer, exercise="06.3")

answer = ...
st.check(answer, exercise="06.4")

answer = 0.6 * 500 * 18.5 * model.evaluate().D[0, 1]
st.check(answer, exercise="06.4")

answer = ...
st.check(answer, exercise="06.5")

answer = 0.04 * 0.5 * 250 * 20
st.check(answer, exercise="06.5")

handout = st.derive(room, input="Q_o", output="T_r")
