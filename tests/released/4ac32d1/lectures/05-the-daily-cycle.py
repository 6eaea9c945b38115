import numpy as np

import symtherm as st

office = st.Network("Office")
office.boundary("T_u")
office.node("T_r", "C_r")
office.node("T_m", "C_m")
office.link("T_r", "T_u", "L_u")
office.link("T_r", "T_m", "L_m")
office.source("T_r", "Q")
office.set(L_u=44.3, L_m=116.7, C_r="52.5 Wh/K", C_m="817 Wh/K", T_u=15, Q=210)
office.describe(T_r="air and furniture", T_m="masonry", T_u="outdoor air", Q="sun")
office.describe(L_u="window and air", L_m="air to masonry", C_r="light capacity", C_m="heavy capacity")
office

L_u, L_m, C_r, C_m = 44.3, 116.7, 52.5 * 3600, 817 * 3600
omega = 2 * np.pi / 86400
T_u = 5 * np.exp(-1j * omega * 14 * 3600)
Q = 210 * np.exp(-1j * omega * 12 * 3600)
Y = L_u + 1j * omega * C_r + 1 / (1 / L_m + 1 / (1j * omega * C_m))
T_r = (L_u * T_u + Q) / Y
hour = -np.angle(T_r) / omega / 3600 % 24
print(f"amplitude {abs(T_r):.2f} K, peak at {hour:.1f} h")

day = {"T_u": st.Fourier.cosine(15, 5, peak="14 h"), "Q": st.Fourier.cosine(210, 210, peak="12 h")}
cycle = st.periodic(office, day)
cycle

st.plot(cycle)

working = {"T_u": day["T_u"], "Q": [0] * 42 + [504] * 60 + [0] * 42}
waves = {}
for N in [1, 5, 50]:
    waves[f"N = {N}"] = st.periodic(office, working, harmonics=N)
st.plot(waves, "T_r")

P, Gamma = st.system(office).discretize("24 h")  # the two matrices of an exact step
V = st.simulate(office, day, duration="24 h", dt="1 min", initial=0).iloc[-1]  # the last row
print(np.linalg.solve(np.eye(2) - P, V).round(2))
cycle.entry

st.explore(office, day, view="day")

answer = ...
st.check(answer, exercise="05.1")

answer = st.stationary(office)["T_r"]
st.check(answer, exercise="05.1")

answer = ...
st.check(answer, exercise="05.2")

wave = st.transfer_function(st.examples.one_mass(), "T_u", "T_r").sine()
answer = 5 * wave.evaluate(period="24 h").amplitude
st.check(answer, exercise="05.2")

answer = ...
st.check(answer, exercise="05.3")

answer = cycle.peak["T_m"] - cycle.peak["T_r"]
st.check(answer, exercise="05.3")

answer = ...
st.check(answer, exercise="05.4")

answer = np.sqrt(16**2 - 1) / omega
st.check(answer, exercise="05.4")

handout = st.derive(office, period="24 h", inputs=day)
