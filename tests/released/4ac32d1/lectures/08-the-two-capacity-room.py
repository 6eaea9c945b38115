import numpy as np

import symtherm as st

facade = st.Wall([st.Layer.of("concrete", 0.2), st.Layer.of("insulation", 0.12)], area=6.8)
window = st.Window(area=4, U=1.3, g=0.5)
slabs = st.Wall([st.Layer.of("concrete", 0.2)], area=40)
partitions = st.Wall([st.Layer.of("brick", 0.115)], area=37.8)
furniture = st.Wall([st.Layer.of("wood", 0.02)], area=20)
office = st.Room([facade, window], [slabs, partitions, furniture], volume=54, air_changes=1)
office

two = office.reduced()
print(f"C_int = {two.C_int / 1e6:.1f} MJ/K, R_int = {1000 * two.R_int:.2f} K/kW")
reduced = office.network()
reduced

detailed = office.detailed()
work = {"T_u": 15, "Q_rad": [0] * 8 + [500] * 10 + [0] * 6}
runs = {}
for name, net in [("detailed", detailed), ("two capacities", reduced)]:
    runs[name] = st.simulate(net, work, dt="1 h", initial="periodic", mean=True)
st.plot(runs, "T_r")

others = two.R_ext, two.C_ext, two.R_rest, two.R_conv_int, two.R_conv_ext, two.R_rad
held = st.TwoCapacityRoom("R_int", "C_int", *others, A_int=97.8, A_ext=10.8).network()
held.set(R_int=two.R_int, C_int=two.C_int, T_u=24)
cooled = held.copy()
cooled.thermostat("T_r", "Q_load", heat=24, cool=24)
lamps = {"Q_rad": [0] * 8 + [1000] * 10 + [0] * 6}
day = st.simulate(cooled, lamps, dt="1 h", initial="periodic", mean=True, outputs=["Q_rad", "Q_load"])
st.plot(day)

factors = st.weighting_factors(held, "Q_rad", "load", dt="1 h", held="T_r")
factors

a_0, a_1, a_2 = factors.a
b_1, b_2 = factors.b
u = np.array([0, 0] + [1000] * 10 + [0] * 14)
y = np.zeros(len(u))
for k in range(2, len(u)):
    y[k] = a_0 * u[k] + a_1 * u[k - 1] + a_2 * u[k - 2] + b_1 * y[k - 1] + b_2 * y[k - 2]
y[2:].round()

for digits in [8, 4, 3, 2]:
    print(digits, "digits:", round(factors.rounded(digits).gain, 3))

minutes = {"Q_rad": np.repeat(lamps["Q_rad"], 6)}
st.explore(cooled, minutes, dt="10 min", initial="periodic", sliders=["R_int", "C_int"], outputs=["Q_load"])

answer = ...
st.check(answer, exercise="08.2")

answer = st.WeightingFactors(a=[0.3, -0.2], b=[0.875]).gain
st.check(answer, exercise="08.2")

answer = ...
st.check(answer, exercise="08.3")

answer = -3600 / np.log(0.875)
st.check(answer, exercise="08.3")

answer = ...
st.check(answer, exercise="08.4")

answer = (0.08 / (6 * 0.2) + 1 / 2.7) * 625e3 * 0.08 / 2
st.check(answer, exercise="08.4")

handout = st.derive(office)
