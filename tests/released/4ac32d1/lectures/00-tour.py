import symtherm as st

room = st.Network("Living room")
room.boundary("T_u")
room.node("T_r", capacity="C_r")
room.node("T_m", capacity="C_m")
room.link("T_r", "T_m", "L_m")
room.link("T_m", "T_u", "L_w")
room.link("T_r", "T_u", "L_g")
room.flow(["T_u", "T_r", "T_u"], "mc")
room.source("T_r", "Q_h")
room

room.set(C_r="0.2 MJ/K", C_m="5.2 MJ/K", L_m=200, L_w=14, L_g=7, mc=10, T_u=0, Q_h=600)
room.describe(T_u="outdoor air", T_r="air and furniture", T_m="masonry", Q_h="heater")
room.describe(L_m="air to masonry", L_w="outer wall", L_g="window", mc="fresh air")
room.describe(C_r="capacity of air and furniture", C_m="capacity of the masonry")

demand = st.stationary(room, given=["T_r", "T_u"])
demand["Q_h"]

demand.evaluate(T_r=20, T_u=-10)

warm = demand.evaluate(T_r=20, T_u=0)
cooling = st.simulate(room, {"Q_h": 0}, duration="4 d", initial={"T_r": 20, "T_m": warm["T_m"]})
st.plot(cooling)

heated = room.copy()
heated.thermostat("T_r", "Q_h", heat=20)
weather = st.examples.weather()
year = st.simulate(heated, {"T_u": weather.temp_air}, initial="periodic", mean=True)
st.plot(year, ["T_r", "Q_h"], kind="days")

st.explore(room, view="step", input="Q_h")

answer = ...
st.check(answer, exercise="00.4")

answer = demand.evaluate(T_r=21, T_u=-12)["Q_h"]
st.check(answer, exercise="00.4")

answer = ...
st.check(answer, exercise="00.5")

answer = "1/(1/L_m + 1/L_w)"
st.check(answer, exercise="00.5")

answer = ...
st.check(answer, exercise="00.6")

answer = 5.4e6 / (10 + 3 + 1 / (1 / 200 + 1 / 4))
st.check(answer, exercise="00.6")

handout = st.derive(room, given=["T_r", "T_u"], values={"T_r": 20})
