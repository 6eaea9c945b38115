import symtherm as st

simple = st.examples.one_mass()
wave = st.transfer_function(simple, "T_u", "T_r").sine()
wave.expr

wave.amplitude

office = st.Network("Office")
office.boundary("T_u")
office.node("T_r", "C_r")
office.node("T_m", "C_m")
office.link("T_r", "T_u", "L_u")
office.link("T_r", "T_m", "L_m")
office.source("T_r", "Q")
office.set(L_u=44.3, L_m=116.7, C_r="52.5 Wh/K", C_m="817 Wh/K")
st.transfer_function(office, "Q", "T_r").sine().expr

day = {"T_u": st.Fourier.cosine(15, 5, peak="14 h"), "Q": st.Fourier.cosine(210, 210, peak="12 h")}
cycle = st.periodic(office, day)
cycle

st.plot(cycle)

house = st.examples.strelow_cyclic()
samples = st.examples.strelow_day()
st.Fourier.from_samples(samples["T_h"], harmonics=2)

st.plot(st.periodic(house, samples, harmonics=2))

generator = st.sine_generator(house, samples, harmonics=2)
print(generator.entry()[:4])
print(st.periodic(house, samples, harmonics=2).entry)

st.explore(office, day)

answer = ...
st.check(answer, exercise="05.1")

answer = st.stationary(office)["T_r"]
st.check(answer, exercise="05.1")

answer = ...
st.check(answer, exercise="05.2")

answer = 5 * wave.evaluate(period="24 h").amplitude
st.check(answer, exercise="05.2")

answer = ...
st.check(answer, exercise="05.3")

answer = cycle.peak["T_m"] - cycle.peak["T_r"]
st.check(answer, exercise="05.3")
