import symtherm as st

data = st.read_table("log.csv")  # columns T_r, T_u and Q_h
result = st.fit(st.examples.room(), data, unknown={"L_1": 50, "C_w": "1 MJ/K"})
result.values, result.stderr, result.rmse
st.plot(result)
