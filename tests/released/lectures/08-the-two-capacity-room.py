import symtherm as st

facade = st.Wall([st.Layer.of("concrete", 0.2), st.Layer.of("insulation", 0.1)], area=4)
window = st.Window(area=7, U=1.3, g=0.5)
partitions = st.Wall([st.Layer.of("brick", 0.115)], area=40)
slabs = st.Wall([st.Layer.of("concrete", 0.2)], area=35)
office = st.Room([facade, window], [partitions, slabs], volume=52, air_changes=0.5)
reduced = office.network()
reduced

detailed = office.detailed()
print(len(detailed.nodes), "nodes against", len(reduced.nodes))
work = {"T_u": 5, "Q_rad": [0] * 8 + [500] * 10 + [0] * 6}
runs = {}
for name, net in [("detailed", detailed), ("two capacities", reduced)]:
    runs[name] = st.simulate(net, work, dt="1 h", initial="periodic", mean=True)
st.plot(runs, "T_r")

heavy = st.examples.rouvel()
st.derive(heavy, sections=["diagram", "eigen"])

cooled = heavy.copy()
cooled.thermostat("T_r", "Q_load", heat=22, cool=22)
lamps = {"Q_rad": ([0] * 8 + [1000] * 10 + [0] * 6) * 5}
st.plot(st.simulate(cooled, lamps, dt="1 h", mean=True, outputs=["Q_rad", "Q_load"]))

paper = st.TwoCapacityRoom(
    0.55e-3, 14.786e6, 4.375e-3, 1.563e6, 42.6e-3, 6.12e-3, 35.27e-3, 18.33e-3, A_int=75.5, A_ext=10.5
)
st.room_constants(paper)

factors = st.weighting_factors(heavy, "Q_rad", "load", dt="1 h", held="T_r")
factors

factors.run([1000] * 10, initial=0).round()

for digits in [8, 5, 4, 3]:
    print(digits, "digits:", round(factors.rounded(digits).gain, 3))

st.explore(cooled, lamps, dt="1 h", sliders=["R_int", "C_int", "R_ci"], outputs=["Q_load"])

answer = ...
st.check(answer, exercise="08.1")

answer = 100 * st.transfer_function(heavy, "Q_conv", "T_r").evaluate().gain
st.check(answer, exercise="08.1")

answer = ...
st.check(answer, exercise="08.2")

answer = st.WeightingFactors(a=[0.3, -0.2], b=[0.875]).gain
st.check(answer, exercise="08.2")

answer = ...
st.check(answer, exercise="08.3")

answer = "7.49 h"
st.check(answer, exercise="08.3")
