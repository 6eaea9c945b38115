import numpy as np

import symtherm as st

house = st.examples.strelow_stationary()
house.describe(T_1="living room", T_2="bedroom", L_1="radiator", L_3="outer wall", Q_q="people and appliances")
house

st.stationary(house).evaluate(Q_e=1200, Q_q=400, T_u=10)

design = st.stationary(house, given=["T_1", "T_u", "Q_q"])
design

point = design.evaluate(T_1=20, T_u=10, Q_q=400)
point

# Columns 0 to 5: T_h, T_1, T_2, T_u, Q_e, Q_q
radiator = [-40, 40, 0, 0, 1, 0]
living_room = [40, -250, 100, 110, 0, 1]
bedroom = [0, 110, -220, 110, 0, 0]
M = np.array([radiator, living_room, bedroom])
sought, given = [0, 2, 4], [1, 3, 5]
weights = np.linalg.solve(M[:, sought], -M[:, given])
np.set_printoptions(suppress=True)
print(weights)

try:
    st.stationary(house, given=["T_1", "T_2", "T_u"])
except st.ModelError as error:
    print(error)

st.plot(st.sensitivity(house, design["Q_e"]))

st.explore(house, given=["T_1", "T_u", "Q_q"], sliders=["L_1", "L_2", "L_3", "L_6", "T_1", "T_u", "Q_q"])

answer = ...
st.check(answer, exercise="02.1")

answer = design.evaluate(T_1=20, T_u=-5, Q_q=400)["T_h"]
st.check(answer, exercise="02.1")

answer = ...
st.check(answer, exercise="02.2")

answer = st.stationary(house, given=["T_1", "Q_e", "Q_q"]).evaluate(T_1=20, Q_e=0, Q_q=400)["T_u"]
st.check(answer, exercise="02.2")

answer = ...
st.check(answer, exercise="02.3")

answer = design["T_2"]
st.check(answer, exercise="02.3")

answer = ...
st.check(answer, exercise="02.4")

answer = (100 * 20 + (110 + 10) * -5) / 220
st.check(answer, exercise="02.4")

handout = st.derive(house, given=["T_1", "T_u", "Q_q"])
