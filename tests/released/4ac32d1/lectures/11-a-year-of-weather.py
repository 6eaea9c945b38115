import numpy as np

import symtherm as st

weather = st.examples.weather()
# weather = st.read_weather("my-town.epw")
st.plot(weather, ["temp_air", "ghi"], kind="days")

degree_hours = (20 - weather.temp_air).clip(lower=0).sum()
round(degree_hours)

suns = {side: st.sun_on(weather, side) for side in ["south", "west", "north"]}
st.plot({side: sun.resample("MS").mean() for side, sun in suns.items()})

facade = st.Wall([st.Layer.of("concrete", 0.2), st.Layer.of("insulation", 0.12)], area="10.8 - A")
slabs = st.Wall([st.Layer.of("concrete", 0.2)], area=40)
partitions = st.Wall([st.Layer.of("brick", 0.115)], area=37.8)
furniture = st.Wall([st.Layer.of("wood", 0.02)], area=20)
room = st.Room([facade, st.Window("A", U=1.3, g=0.5)], [slabs, partitions, furniture], volume=54, air_changes=1)
free = room.detailed(values={"A": 4})
free.set(Q_conv=100)
free.describe(A="window area")
office = free.copy()
office.thermostat("T_r", "Q_h", heat=20, cool=25, max_cooling=500)
room

year = {"T_u": weather.temp_air, "I": suns["south"]}
run = st.simulate(office, year, initial="periodic", mean=True)
st.plot(run, ["T_r", "Q_h"], kind="days")

too_warm = st.measures.hours_above("T_r", 26, year, initial="periodic")
study = st.sweep(office, {"A": [2, 3, 4, 4.5, 5, 6, 7, 8]}, too_warm)
st.plot(study)

full = st.system(free, outputs="T_r")
print(len(full.states), "states; the slowest time constants in h:", (full.time_constants[:6] / 3600).round(1))

rates, shapes = np.linalg.eig(full.A)  # the eigenvalues and patterns of lecture 3
push = full.B[:, full.inputs.index("Q_conv")]  # how fast one watt warms each state
excited = np.linalg.solve(shapes, push)  # the same, as a sum of the patterns
seen = full.C[0] @ shapes  # how much each pattern shows in the air
parts = (seen * excited / -rates).real  # each mode goes on growing for its time constant
for j in np.argsort(-parts)[:4]:
    print(f"time constant {-1 / rates[j].real / 3600:7.2f} h: {1000 * parts[j]:5.2f} K for each kW")

for order in [1, 2, 3, 4]:
    print(order, f"slowest modes {full.reduce(order, 'modes').error:.3f}", f"balanced {full.reduce(order).error:.3f}")

small = full.reduce(3)
week = slice(1080, 1248)  # hours of the year
both = {"all states": st.simulate(free, year)["T_r"][week], "three states": small.simulate(year)["T_r"][week]}
st.plot(both)

st.explore(office, year, sliders={"A": (2, 8)}, outputs=["T_r"], initial="periodic", display="days")

answer = ...
st.check(answer, exercise="11.1")

answer = f"{150 * (20 - st.examples.weather().temp_air).clip(lower=0).sum()} Wh"
st.check(answer, exercise="11.1")

answer = ...
st.check(answer, exercise="11.2")

answer = st.examples.weather().temp_air.mean() + 500 / 100
st.check(answer, exercise="11.2")

answer = ...
st.check(answer, exercise="11.3")

answer = np.sqrt(3) * 365 * 86400 / (2 * np.pi)
st.check(answer, exercise="11.3")

seasons = st.Fourier.from_samples(weather["temp_air"], harmonics=1)  # the mean, and one wave a year
handout = st.derive(st.examples.living_room(), period="365 d", inputs={"T_u": seasons}, values={"Q_h": 100})
