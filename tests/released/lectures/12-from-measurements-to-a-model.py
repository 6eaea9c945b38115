import numpy as np

import symtherm as st

truth = st.examples.room()
chance = np.random.default_rng(1)
inputs = {
    "T_u": st.examples.weather().temp_air.to_numpy()[:336].repeat(6),
    "Q_h": chance.choice([0, 1500], 112).repeat(18),
}
clean = st.simulate(truth, inputs, dt="10 min", outputs=["T_r", "T_w", "T_u", "Q_h"])
data = clean[["T_r", "T_u", "Q_h"]].copy()
data["T_r"] += chance.normal(0, 0.05, len(data))
st.plot(data)

# data = st.read_table("logger.csv")
# data = data.rename(columns={"Inside": "T_r", "Outside": "T_u", "Heater": "Q_h"})

st.derive(truth, sections=["state_space"])

reverse = st.reverse_matrix(truth, clean, unknown={"L_1": 30, "R_2": 0.05, "mc": 30, "C_r": 2e5, "C_w": 1e6})
reverse.values

learn, test = data.iloc[:1440], data.iloc[1440:]
one = st.fit(st.examples.one_mass(), learn, unknown=["L", "C"])
one

st.plot(one)

two = st.fit(truth, learn, unknown={"L_1": 30, "R_2": 0.05, "C_r": 2e5, "C_w": 1e6})
two

st.plot(two)

for fit in [one, two]:
    miss = fit.predict(test)["T_r"] - test["T_r"]
    print(f"{np.sqrt((miss**2).mean()):.2f} K")

windowed = truth.copy()
windowed.link("T_r", "T_u", "L_g")
st.fit(windowed, learn, unknown={"L_g": 5, "mc": 5})

st.explore(two.network, learn.iloc[:432][["T_u", "Q_h"]], outputs=["T_r"])

answer = ...
st.check(answer, exercise="12.1")

answer = "200 W/K"
st.check(answer, exercise="12.1")

answer = ...
st.check(answer, exercise="12.2")

answer = "8.77 MJ/K"
st.check(answer, exercise="12.2")

answer = ...
st.check(answer, exercise="12.3")

answer = 1 / st.transfer_function(two.network, "Q_h", "T_r").evaluate().gain
st.check(answer, exercise="12.3")
