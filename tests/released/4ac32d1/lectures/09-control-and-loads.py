import numpy as np

import symtherm as st

room = st.examples.living_room()
room.thermostat("T_r", "Q_h", heat="T_set", max_heating="Q_max")
room.set(T_set=20, Q_max=800)
room

january = {"T_u": st.examples.weather().temp_air[: 31 * 24]}
month = st.simulate(room, january, outputs=["T_r", "T_u", "Q_h"])
st.plot(month)

st.energy(room, january)

night = room.copy()
night.schedule("T_set", {"06:00": 20, "22:00": 15})
night.set(Q_max=1200)
day = st.simulate(night, duration="1 d", dt="5 min", initial="periodic", mean=True)
st.plot(day)

print(f"mean {day['T_r'].mean():.2f} °C and {day['Q_h'].mean():.0f} W")

Phi, Gamma = st.system(st.examples.living_room()).discretize("1 min")
x, power, air = np.array([20, 18.7]), 0, []
for _minute in range(4 * 60):
    if x[0] < 19.5:
        power = 1200
    if x[0] > 20.5:
        power = 0
    x = Phi @ x + Gamma @ [0, power]
    air.append(x[0])
print(f"between {min(air):.2f} and {max(air):.2f} °C")

switched = st.examples.living_room()
switched.thermostat("T_r", "Q_h", heat=20, max_heating=1200, hysteresis=1)
cycling = st.simulate(switched, duration="2 h", dt="10 s", initial={"T_r": 20, "T_m": 18.7})
st.plot(cycling)

valve = st.examples.living_room()
valve.controller("T_r", "Q_h", set_point="T_set", gain="K_p")
valve.set(T_set=20, K_p=600)
st.stationary(valve).evaluate()

steady = st.examples.living_room()
steady.controller("T_r", "Q_h", set_point="T_set", gain="K_p", reset_time="T_n")
steady.set(T_set=20, K_p=600, T_n="20 min")
runs = {"P": st.simulate(valve, duration="3 h", initial=18), "PI": st.simulate(steady, duration="3 h", initial=18)}
st.plot(runs, "T_r")

steady.describe(K_p="gain", T_n="reset time")
st.explore(steady, duration="1 h", dt="10 s", initial=18, sliders=["K_p", "T_n", "C_r"], outputs=["T_r"])

answer = ...
st.check(answer, exercise="09.1")

answer = "L*(T_set - T_u)/(L + K_p)"
st.check(answer, exercise="09.1")

answer = ...
st.check(answer, exercise="09.2")

answer = 36000 * np.log(21 / 19)
st.check(answer, exercise="09.2")

answer = ...
st.check(answer, exercise="09.3")

answer = 100 * (20 - 10 * np.exp(-0.5)) / (1 - np.exp(-0.5))
st.check(answer, exercise="09.3")

handout = st.derive(valve, input="T_set", output="T_r")
