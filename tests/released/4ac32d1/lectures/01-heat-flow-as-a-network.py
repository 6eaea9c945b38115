import numpy as np

import symtherm as st

surface = st.laws.convection(h=8, area=50)
insulation = st.laws.conduction(conductivity=0.04, area=50, thickness="10 cm")
windows = st.laws.window(U=2.8, area=5)
surface, insulation, windows

office = st.Network("Garden office")
office.node("T_r")
office.node("T_s")
office.boundary("T_u")
office.link("T_r", "T_s", "L_1")
office.link("T_s", "T_u", "L_2")
office.link("T_r", "T_u", "L_3")
office.flow(["T_u", "T_r", "T_u"], "mc")
office.source("T_r", "Q_h")
office

office.set(L_1=surface, L_2=insulation, L_3=windows, T_u=0, Q_h=800)
office.set(mc=st.laws.ventilation(air_changes=0.6, volume=30))
office.describe(T_r="air", T_s="inner surface", T_u="outdoor air", Q_h="heater")
office.describe(L_1="air film", L_2="insulation", L_3="windows", mc="fresh air")

st.stationary(office)

st.diagram(office, solved=True)

K = np.array([[-1, 0, -1], [1, -1, 0], [0, 1, 1]])
L = np.diag([400, 20, 14])
M_kd = K @ L @ K.T
M_kv = np.array([[6, 0, -6], [0, 0, 0], [0, 0, 0]])
M = M_kd + M_kv
# T_u is known, so its row is not needed. It is 0 °C, so its column adds nothing.
by_hand = np.linalg.solve(M[:2, :2], [800, 0])
by_hand

st.matrices(office).M_kd

st.explore(office, view="stationary")

answer = ...
st.check(answer, exercise="01.1")

answer = st.laws.conduction(0.8, 12, "24 cm")
st.check(answer, exercise="01.1")

answer = ...
st.check(answer, exercise="01.2")

answer = "1/(1/L_1 + 1/L_2) + L_3 + mc"
st.check(answer, exercise="01.2")

answer = ...
st.check(answer, exercise="01.3")

answer = st.stationary(office).evaluate(L_3=st.laws.window(1.0, 5))["T_r"]
st.check(answer, exercise="01.3")

answer = ...
st.check(answer, exercise="01.4")

answer = st.stationary(office).evaluate(L_3=1 / (1 / 14 + 1 / 28))["T_r"]
st.check(answer, exercise="01.4")

handout = st.derive(office)
