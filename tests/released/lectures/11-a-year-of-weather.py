import numpy as np

import symtherm as st

weather = st.examples.weather()
# weather = st.read_weather("my-town.epw")
st.plot(weather, ["temp_air", "ghi"])

suns = {side: st.sun_on(weather, side) for side in ["south", "west", "north"]}
st.plot({side: sun.resample("MS").mean() for side, sun in suns.items()})

facade = st.Wall([st.Layer.of("concrete", 0.2), st.Layer.of("insulation", 0.1)], area=8)
masses = st.Wall([st.Layer.of("concrete", 0.2)], area=70)
room = st.Room([facade, st.Window("A", U=1.3, g=0.5)], [masses], volume=52, air_changes=3)
office = room.detailed(values={"A": 3})
office.set(Q_conv=150)
year = {"T_u": weather.temp_air, "I": suns["south"]}
st.plot(st.simulate(office, year, initial="periodic"), "T_r")

too_warm = st.measures.hours_above("T_r", 28, year)
study = st.sweep(office, {"A": np.linspace(0.5, 6, 12)}, too_warm)
st.plot(study)

cases = {"A": np.linspace(0.5, 6, 10), "Q_conv": np.linspace(0, 400, 10)}
st.plot(st.sweep(office, cases, st.measures.peak("T_r", year)))

full = st.system(office, outputs="T_r")
print(len(full.states), "states; the slowest in h:", (full.time_constants[:6] / 3600).round(1))

for order in [1, 2, 3, 4]:
    print(order, f"modes {full.reduce(order, 'modes').error:.3f}", f"balanced {full.reduce(order).error:.3f}")

small = full.reduce(3)
july = slice(4500, 4668)
st.plot({"all states": st.simulate(office, year)["T_r"][july], "three states": small.simulate(year)["T_r"][july]})

st.transfer_function(st.examples.one_mass(), "T_u", "T_r").sine().amplitude

st.explore(office, year, outputs=["T_r"])

answer = ...
st.check(answer, exercise="11.1")

degree_hours = (20 - st.examples.weather().temp_air).clip(lower=0).sum()
answer = f"{150 * degree_hours} Wh"
st.check(answer, exercise="11.1")

answer = ...
st.check(answer, exercise="11.2")

answer = st.stationary(st.examples.one_mass()).evaluate(Q_h=500, T_u=st.examples.weather().temp_air.mean())["T_r"]
st.check(answer, exercise="11.2")

answer = ...
st.check(answer, exercise="11.3")

answer = "100.6 d"
st.check(answer, exercise="11.3")
