import numpy as np
from scipy.linalg import expm

import symtherm as st

room = st.examples.living_room()
room

st.state_space(room).B

hut = st.examples.one_mass()
runs = {}
for method in ["exact", "explicit", "implicit"]:
    runs[method] = st.simulate(hut, {"Q_h": 0}, dt="5 h", duration="30 h", initial=20, method=method)
st.plot(runs)

st.plot(st.simulate(room, dt="32 min", duration="8 h", initial=15, method="explicit"))

model = st.system(room)  # the matrices as numbers
A, B = model.A, model.B
Phi = expm(A * 3600)
Gamma = (Phi - np.eye(2)) @ np.linalg.solve(A, B)  # eye(2) is the unit matrix
outdoors = st.examples.weather().temp_air[: 7 * 24]  # the first seven days
x = np.array([20, 20])
for T_u in outdoors:
    x = Phi @ x + Gamma @ [T_u, 600]
x

fine = st.simulate(room, {"T_u": outdoors}, dt="1 min", duration="7 d", initial=20, hold="step")
fine.tail(1)

Phi.round(3)

sparse = {"T_u": outdoors[96:145:6]}  # from hour 96 to 144, in steps of 6
held = st.simulate(room, sparse, dt="10 min", hold="step")
joined = st.simulate(room, sparse, dt="10 min", hold="linear")
st.plot({"held": held, "joined": joined}, "T_r")

st.explore(room, dt="2 h", duration="2 d", initial=10, sliders=["C_r", "C_m", "L_m"])

answer = ...
st.check(answer, exercise="04.1")

answer = "2*C/L"
st.check(answer, exercise="04.1")

answer = ...
st.check(answer, exercise="04.2")

run = st.simulate(hut, {"Q_h": 0}, dt="10 h", duration="10 h", initial=20, method="implicit")
answer = run["T_r"].iloc[-1]
st.check(answer, exercise="04.2")

answer = ...
st.check(answer, exercise="04.3")

answer = st.simulate(hut, {"Q_h": 0}, dt="10 h", duration="10 h", initial=20, mean=True)["T_r"].iloc[0]
st.check(answer, exercise="04.3")

answer = ...
st.check(answer, exercise="04.4")

answer = "200 s"
st.check(answer, exercise="04.4")

handout = st.derive(room, sections=["diagram", "symbols", "balance", "state_space", "eigen", "step", "numbers"])
