import symtherm as st

simple = st.examples.one_mass()
st.derive(simple, sections=["diagram", "balance", "eigen"])

st.step_response(simple, "Q_h", "T_r").expr

st.plot(st.simulate(simple, {"Q_h": 0}, duration="2 d", initial=20))

room = st.examples.room()
st.derive(room, sections=["diagram", "balance", "state_space"])

modes = st.eigen(room)
modes

st.plot(modes)

warm = st.stationary(room).evaluate(Q_h=907)
st.plot(st.simulate(room, {"Q_h": 0}, duration="12 h", dt="1 min", initial=warm))

st.system(st.examples.house()).time_constants / 3600

st.explore(room, view="step", input="Q_h")

answer = ...
st.check(answer, exercise="03.1")

answer = "log(2)*C/L"
st.check(answer, exercise="03.1")

answer = ...
st.check(answer, exercise="03.2")

answer = "35.85 h"
st.check(answer, exercise="03.2")

answer = ...
st.check(answer, exercise="03.3")

answer = "C_r/(L_1 + mc)"
st.check(answer, exercise="03.3")
