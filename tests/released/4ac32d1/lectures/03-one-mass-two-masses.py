import numpy as np

import symtherm as st

simple = st.examples.one_mass()
simple.set(C="5.4 MJ/K", L=30.1, Q_h=600)
st.eigen(simple)

room = st.examples.living_room()
room

C_r, C_m, L_m, L_w, L_g, mc = 0.2e6, 5.2e6, 200, 14, 7, 10
A = np.array([[-(L_m + L_g + mc) / C_r, L_m / C_r], [L_m / C_m, -(L_m + L_w) / C_m]])
eigenvalues, patterns = np.linalg.eig(A)
print("time constants in h:", (-1 / eigenvalues / 3600).round(3))
print("patterns, as columns:")
print(patterns.round(2))

modes = st.eigen(room)
modes

st.plot(modes)

warm = st.stationary(room, given=["T_r", "T_u"]).evaluate(T_r=20)
one = st.simulate(simple, {"Q_h": 0}, duration="1 d", dt="1 min", initial=20)
two = st.simulate(room, {"Q_h": 0}, duration="1 d", dt="1 min", initial={"T_r": 20, "T_m": warm["T_m"]})
st.plot({"one mass": one, "two masses": two}, "T_r")

house = st.examples.house()
print("estimated, in h:", (st.approximate(house).evaluate().time_constants / 3600).round(1))
print("exact, in h:    ", (st.system(house).time_constants / 3600).round(1))

st.explore(room, {"Q_h": [600] * 12 + [900] * 144}, dt="5 min", sliders=["C_m", "C_r", "L_m", "L_w"])

answer = ...
st.check(answer, exercise="03.1")

answer = "ln(2)*C/L"
st.check(answer, exercise="03.1")

answer = ...
st.check(answer, exercise="03.2")

answer = "35.85 h"
st.check(answer, exercise="03.2")

answer = ...
st.check(answer, exercise="03.4")

answer = "C_m/(L_m + L_w)"
st.check(answer, exercise="03.4")

answer = ...
st.check(answer, exercise="03.5")

answer = 0.6e6 / 39 * np.log((800 / 39) / (800 / 39 - 15))
st.check(answer, exercise="03.5")

handout = st.derive(room, sections=["diagram", "symbols", "balance", "state_space", "eigen", "numbers"])
