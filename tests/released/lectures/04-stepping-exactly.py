import symtherm as st

room = st.examples.room()
st.derive(room, sections=["state_space"])

simple = st.examples.one_mass()
runs = {}
for method in ["exact", "explicit", "implicit", "crank-nicolson"]:
    runs[method] = st.simulate(simple, {"Q_h": 0}, dt="8 h", duration="2 d", initial=20, method=method)
st.plot(runs)

st.plot(st.simulate(room, dt="23 min", duration="8 h", initial=10, method="explicit"))

st.eigen(simple).exp("dt")

Phi, H = st.system(room).discretize("1 h")
Phi.round(3)

fine = st.simulate(room, dt="1 min", duration="1 d", initial=0)
coarse = st.simulate(room, dt="3 h", duration="1 d", initial=0)
st.plot({"1 min": fine, "3 h": coarse}, "T_r")

every_sixth_hour = st.examples.weather()[96:145:6]
held = st.simulate(room, every_sixth_hour, dt="10 min", hold="step")
joined = st.simulate(room, every_sixth_hour, dt="10 min", hold="linear")
st.plot({"held": held, "joined": joined}, "T_r")

st.explore(room, dt="2 h", duration="2 d", initial=0)

answer = ...
st.check(answer, exercise="04.1")

answer = "2*C/L"
st.check(answer, exercise="04.1")

answer = ...
st.check(answer, exercise="04.2")

run = st.simulate(simple, {"Q_h": 0}, dt="10 h", duration="10 h", initial=20, method="implicit")
answer = run["T_r"].iloc[-1]
st.check(answer, exercise="04.2")

answer = ...
st.check(answer, exercise="04.3")

answer = st.simulate(simple, {"Q_h": 0}, dt="10 h", duration="10 h", initial=20, mean=True)["T_r"].iloc[0]
st.check(answer, exercise="04.3")
