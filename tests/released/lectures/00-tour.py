import symtherm as st

room = st.Network("Room with a heavy wall")
room.boundary("T_u")
room.node("T_r", capacity="C_r")
room.node("T_w", capacity="C_w")
room.link("T_r", "T_w", "L_1")
room.link("T_w", "T_u", resistance="R_2")
room.flow(["T_u", "T_r", "T_u"], "mc")
room.source("T_r", "Q_h")
room

room.set(C_r="75 kJ/K", C_w="2.5 MJ/K", L_1=100, R_2=0.02, mc=12, T_u=0, Q_h=800)

demand = st.stationary(room, given=["T_r", "T_u"])
demand["Q_h"]

demand.evaluate(T_r=20, T_u=-10)

weather = st.examples.weather()
year = st.simulate(room, {"T_u": weather.temp_air})
st.plot(year)

st.explore(room)

st.derive(room, sections=["balance", "eigen"])

answer = ...
st.check(answer, exercise="00.1")

answer = demand.evaluate(T_r=21, T_u=-12)["Q_h"]
st.check(answer, exercise="00.1")

answer = ...
st.check(answer, exercise="00.2")

answer = "1/(1/L_1 + R_2)"
st.check(answer, exercise="00.2")

answer = ...
st.check(answer, exercise="00.3")

answer = st.eigen(room).evaluate().time_constants[0]
st.check(answer, exercise="00.3")
