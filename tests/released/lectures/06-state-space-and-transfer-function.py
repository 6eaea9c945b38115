import symtherm as st

room = st.Network("Room and wall")
room.boundary("T_u")
room.node("T_o")
room.node("T_w", "C_w")
room.node("T_s")
room.node("T_r", "C_r")

room.link("T_u", "T_o", resistance="R_o")
room.link("T_o", "T_w", resistance="R_1")
room.link("T_w", "T_s", resistance="R_2")
room.link("T_s", "T_r", resistance="R_s")
room.flow(["T_u", "T_r", "T_u"], "mc")
room.source("T_o", "Q_o")
room.source("T_r", "Q_h")
room.set(R_o=1 / 250, R_1=1 / 2.9, R_2=1 / 2.9, R_s=1 / 125, mc=38.3)
room.set(C_r="82 kJ/K", C_w="4 MJ/K", T_u=0, Q_o=0, Q_h=800)
room

st.derive(room, sections=["balance", "elimination"])

model = st.state_space(room, outputs=["T_o", "T_r"])
print(model.states, model.inputs)
model

sun = st.transfer_function(room, "Q_o", "T_r")
sun

sun.evaluate()

st.plot(sun)

st.plot(st.transfer_function(room, "Q_h", "T_r"))

st.explore(room, view="frequency", input="Q_o", outputs=["T_r", "T_w"])

answer = ...
st.check(answer, exercise="06.1")

answer = "(R_s*T_w + R_2*T_r)/(R_2 + R_s)"
st.check(answer, exercise="06.1")

answer = ...
st.check(answer, exercise="06.2")

answer = 2000 * model.evaluate().D[0, 1]
st.check(answer, exercise="06.2")

answer = ...
st.check(answer, exercise="06.3")

answer = st.transfer_function(room, "Q_h", "T_r").gain
st.check(answer, exercise="06.3")
