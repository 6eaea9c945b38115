import symtherm as st

room = st.examples.room()
room.thermostat("T_r", "Q_h", heat="T_set", max_heating="Q_max")
room.set(T_set=20, Q_max=1100)
january = st.examples.weather()[: 31 * 24]
st.plot(st.simulate(room, january))

st.energy(room, january)

night = room.copy()
night.schedule("T_set", {"06:00": 20, "22:00": 15})
night.set(Q_max=1500)
st.plot(st.simulate(night, duration="1 d", dt="5 min", initial="periodic"))

for net in [room, night]:
    day = st.energy(net, duration="1 d", dt="5 min", initial="periodic")
    print(f"{day.heating / 3.6e6:.1f} kWh, peak {day.peak_heating:.0f} W")

switched = st.examples.one_mass()
switched.thermostat("T_r", "Q_h", heat=20, max_heating=3000, hysteresis=2)
st.plot(st.simulate(switched, duration="12 h", dt="1 min", initial=18))

valve = st.examples.one_mass()
valve.controller("T_r", "Q_h", set_point="T_set", gain="K_p")
valve.set(T_set=20, K_p=900)
st.derive(valve, sections=["balance", "stationary", "eigen"])

steady = st.examples.one_mass()
steady.controller("T_r", "Q_h", set_point="T_set", gain="K_p", reset_time="T_n")
steady.set(T_set=20, K_p=900, T_n="1 h")
runs = {"P": st.simulate(valve, duration="12 h", initial=15), "PI": st.simulate(steady, duration="12 h", initial=15)}
st.plot(runs, "T_r")

st.explore(steady, view="step", input="T_set")

answer = ...
st.check(answer, exercise="09.1")

answer = valve.symbol("T_set") - st.stationary(valve)["T_r"]
st.check(answer, exercise="09.1")

answer = ...
st.check(answer, exercise="09.2")

answer = "60.05 min"
st.check(answer, exercise="09.2")

answer = ...
st.check(answer, exercise="09.3")

answer = "3.54 kW"
st.check(answer, exercise="09.3")
