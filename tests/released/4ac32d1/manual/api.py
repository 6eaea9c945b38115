import symtherm as st

room = st.Network("Room with a heavy wall")
room.boundary("T_u")
room.node("T_r", capacity="C_r")
room.node("T_w", capacity="C_w")
room.link("T_r", "T_w", "L_1")
room.link("T_w", "T_u", resistance="R_2")
room.flow(["T_u", "T_r", "T_u"], "mc")
room.source("T_r", "Q_h")
room.set(C_r="75 kJ/K", C_w=2.5e6, L_1=100, R_2=0.02, mc=12, T_u=0, Q_h=800)
room.bind(T_u="temp_air")
room.describe(T_r="room air", T_w="wall", L_1={"en": "air to wall", "de": "Luft zur Wand"})

demand = st.stationary(room, given=["T_r", "T_u"])
assert round(demand.evaluate(T_r=20, T_u=-10)["Q_h"]) == 1360
through_wall = st.stationary(room, outputs=["T_w->T_u", "air T_r->T_u"]).evaluate()
assert round(through_wall["T_w->T_u"]) == 588

weather = st.examples.weather()
study = st.sweep(room, {"L_1": [50, 100, 200], "mc": [6, 12]}, st.measures.peak("T_r", weather))
st.plot(study).save("study.png")
