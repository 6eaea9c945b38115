import symtherm as st

surface = st.laws.convection(h=8, area=50)
insulation = st.laws.conduction(conductivity=0.04, area=50, thickness="10 cm")
windows = st.laws.window(U=2.8, area=5)
surface, insulation, windows

office = st.Network("Garden office")
office.boundary("T_u")
office.node("T_r")
office.node("T_s")
office.link("T_r", "T_s", "L_1")
office.link("T_s", "T_u", "L_2")
office.link("T_r", "T_u", "L_3")
office.source("T_r", "Q_h")
office.set(L_1=surface, L_2=insulation, L_3=windows, T_u=0, Q_h=800)
office

office.flow(["T_u", "T_r", "T_u"], "mc")
office.set(mc=st.laws.ventilation(air_changes=0.6, volume=30))

st.derive(office, sections=["balance"])

st.matrices(office)

st.stationary(office)

st.diagram(office, solved=True)

st.explore(office, view="stationary")

answer = ...
st.check(answer, exercise="01.1")

answer = st.laws.conduction(0.8, 12, "24 cm")
st.check(answer, exercise="01.1")

answer = ...
st.check(answer, exercise="01.2")

answer = "1/(1/L_1 + 1/L_2) + L_3 + mc"
st.check(answer, exercise="01.2")

answer = ...
st.check(answer, exercise="01.3")

answer = st.stationary(office).evaluate(L_3=st.laws.window(1.0, 5))["T_r"]
st.check(answer, exercise="01.3")
