import numpy as np

import symtherm as st

truth = st.examples.living_room()
truth

chance = np.random.default_rng(1)
inputs = {
    "T_u": st.examples.weather().temp_air.to_numpy()[864:1200].repeat(6),
    "Q_h": chance.choice([200, 700], 112).repeat(18),
}
clean = st.simulate(truth, inputs, dt="10 min", initial=20, outputs=["T_r", "T_m", "T_u", "Q_h"])
data = clean[["T_r", "T_u", "Q_h"]].copy()
data["T_r"] += chance.normal(0, 0.05, len(data))
st.plot(data)

means = data.mean()
rough = means["Q_h"] / (means["T_r"] - means["T_u"])
print(means.round(1).to_dict(), f"give H = {rough:.1f} W/K")

for name, readings in [("air", data["T_r"]), ("masonry", clean["T_m"])]:
    T, T_u, Q_h = (column.to_numpy()[::6] for column in [readings, data["T_u"], data["Q_h"]])
    # One row for each step: the two factors on the right side, and the change on the left.
    p, r = np.linalg.lstsq(np.column_stack([T_u - T, Q_h])[:-1], T[1:] - T[:-1])[0]
    L = p / r
    C = -L * 3600 / np.log(1 - p)
    print(f"{name}: L = {L:.1f} W/K, C = {C / 1e6:.1f} MJ/K")

learn, test = data.iloc[:1440], data.iloc[1440:]
one = st.fit(st.examples.one_mass(), learn, unknown=["L", "C"])
one

st.plot(one)

two = st.fit(truth, learn, unknown={"L_m": 80, "L_w": 30, "C_r": "0.5 MJ/K", "C_m": "2 MJ/K"})
two

st.plot(two)

for name, fit in [("one mass", one), ("two masses", two)]:
    miss = fit.predict(test)["T_r"] - test["T_r"]
    print(f"{name}: {np.sqrt((miss**2).mean()):.2f} K")

inseparable = st.fit(truth, learn, unknown={"L_g": 5, "mc": 5})

# mine = st.read_table("logger.csv")
# mine = mine.rename(columns={"Inside": "T_r", "Outside": "T_u", "Heater": "Q_h"})
# model = st.examples.living_room()
# model.set(L_g=7, mc=10)  # your window's U times its area, and your guess of the air
# result = st.fit(model, mine, unknown=["L_m", "L_w", "C_r", "C_m"])
# st.plot(result)

st.explore(two.network, learn.iloc[:432][["T_u", "Q_h"]], outputs=["T_r"], initial=20, display="whole")

answer = ...
st.check(answer, exercise="12.1")

answer = 2160e3 / (30 * 24) / (20 - 5)
st.check(answer, exercise="12.1")

answer = ...
st.check(answer, exercise="12.2")

answer = -0.05 / 0.0004 * 3600 / np.log(0.95)
st.check(answer, exercise="12.2")

answer = ...
st.check(answer, exercise="12.4")

answer = 500 / (0.1 / 3600)
st.check(answer, exercise="12.4")

handout = st.derive(two.network, sections=["diagram", "symbols", "balance", "stationary", "eigen", "numbers"])
