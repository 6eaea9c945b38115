import symtherm as st

house = st.examples.strelow_stationary()
house

st.stationary(house).evaluate(Q_e=1200, Q_q=400, T_u=10)

st.derive(house, given=["T_1", "T_u", "Q_q"], sections=["partition", "stationary"])

numbers = {name: house.values[name] for name in house.parameters}
st.stationary(house, given=["T_1", "T_u", "Q_q"], values=numbers).matrix

design = st.stationary(house, given=["T_1", "T_u", "Q_q"])
design.evaluate(T_1=20, T_u=10, Q_q=400)

try:
    st.stationary(house, given=["T_1", "T_2", "T_u"])
except st.ModelError as error:
    print(error)

st.plot(st.sensitivity(house, design["Q_e"]))

st.explore(house, given=["T_1", "T_u", "Q_q"], sliders=["L_1", "L_2", "L_3", "T_1", "T_u", "Q_q"])

answer = ...
st.check(answer, exercise="02.1")

answer = design.evaluate(T_1=20, T_u=-5, Q_q=400)["T_h"]
st.check(answer, exercise="02.1")

answer = ...
st.check(answer, exercise="02.2")

answer = st.stationary(house, given=["T_1", "Q_e", "Q_q"]).evaluate(T_1=20, Q_e=0, Q_q=400)["T_u"]
st.check(answer, exercise="02.2")

answer = ...
st.check(answer, exercise="02.3")

answer = design["T_2"]
st.check(answer, exercise="02.3")
