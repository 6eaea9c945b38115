import symtherm as st

room = st.Network("Room with one mass")
room.boundary("T_u")
room.node("T_r", capacity="C")
room.link("T_r", "T_u", "L")
room.source("T_r", "Q_h")
room.set(C="3.6 MJ/K", L=100, T_u=0, Q_h=2000)
st.stationary(room, given=["T_r", "T_u"])["Q_h"]  # the formula L*(T_r - T_u)
st.derive(room).save("handout.tex")  # the whole derivation
st.explore(room).save("study.html")  # sliders, for any browser
