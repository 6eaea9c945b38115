import symtherm as st

room = st.examples.rouvel()
room.thermostat("T_r", "P", heat="T_set", cool=26, max_heating="1 kW", max_cooling=500, cooling_acts_on="T_si")
room.schedule("T_set", {"Mon-Fri 06:00": 21, "18:00": 16})
weather = st.examples.weather()
run = st.simulate(room, weather, mean=True)
assert abs(st.energy(room, weather).residual) < 1e3  # J

aired = st.examples.room()
aired.schedule("mc", {"22:00": 120, "07:00": 12})
day = st.simulate(aired, st.design_day(16, 30), initial="periodic")

heated = st.examples.one_mass()
heated.node("T_p", "20 kJ/K")
heated.link("T_p", "T_r", st.laws.radiation("T_p", "T_r", emissivity=0.9, area=2))
heated.source("T_p", 500)
st.operating_point(heated)
st.eigen(st.linearize(heated)).evaluate().time_constants
