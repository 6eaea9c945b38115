import symtherm as st

room = st.examples.one_mass()
room.node("T_p", "C_p")
room.link("T_p", "T_r", st.laws.radiation("T_p", "T_r", emissivity=0.9, area=2))
room.source("T_p", "P")
room.set(C_p="20 kJ/K", P=1000, Q_h=1000)
st.operating_point(room)

tangent = st.linearize(room)
st.matrices(tangent).L[1, 1].evalf(5)

start = st.operating_point(room)
runs = {}
for name, net in [("fourth power", room), ("tangent", tangent)]:
    runs[name] = st.simulate(net, {"P": 0}, duration="2 h", initial=start)
st.plot(runs, "T_p")

shut = st.examples.room()
shut.set(Q_h=250)
aired = shut.copy()
aired.schedule("mc", {"22:00": 120, "07:00": 12})
summer = st.design_day(lowest=16, highest=30)
runs = {}
for name, net in [("shut", shut), ("aired at night", aired)]:
    runs[name] = st.simulate(net, summer, dt="10 min", initial="periodic", hold="linear")
st.plot(runs, "T_w")

house = st.examples.one_mass()
house.boundary("T_in")
st.plant.radiator(house, "T_r", "T_in", rate="mc_w", conductance="L_rad", segments=4)
house.set(mc_w=200, L_rad=60, Q_h=0, T_r=20)
st.diagram(house, solved=True, given=["T_r", "T_u", "Q_h"])

tight = st.examples.one_mass()
st.plant.heat_recovery(tight, "T_r", "T_u", rate="mc", effectiveness="eta")
st.stationary(tight, given=["T_r", "T_u"])["Q_h"].factor()

home = st.examples.one_mass()
st.plant.heating_circuit(home, {"T_r": "L_rad"}, rate=200, power=None, segments=4)
st.plant.heat_pump(home, "T_u", "T_supply", power="P_el")
home.thermostat("T_r", "P_el", heat=20)
home.set(L_rad=60, Q_h=0)
study = st.sweep(home, {"L_rad": [60, 90, 120, 180, 240]}, st.operating_point)
st.plot(study, ["T_supply", "P_el"])

st.explore(
    home, view="stationary", sliders=["T_u", "L_rad", "L"], outputs=["P_el", "T_u", "T_r", "T_return", "T_supply"]
)

answer = ...
st.check(answer, exercise="10.1")

answer = st.laws.linear_radiation(0.9, 1, T_mean=0)
st.check(answer, exercise="10.1")

answer = ...
st.check(answer, exercise="10.2")

answer = st.stationary(tight, given=["T_r", "T_u"])["Q_h"]
st.check(answer, exercise="10.2")

answer = ...
st.check(answer, exercise="10.3")

answer = 2000 / st.laws.cop(0, 30)
st.check(answer, exercise="10.3")
