import symtherm as st

wall = st.Wall([st.Layer.of("brick", "24 cm"), st.Layer.of("insulation", "d")], area=5.8)
window = st.Window(area=2, U=1.3, g=0.6)
partitions = st.Wall([st.Layer.of("brick", "11.5 cm")], area=28.6)
slabs = st.Wall([st.Layer.of("concrete", "18 cm")], area=24)
bedroom = st.Room({"west": [wall, window]}, [partitions, slabs], volume=31, air_changes=0.6)
bedroom

net = bedroom.detailed(values={"d": "6 cm"})
net.thermostat("T_r", "Q_h", heat=20)
frost = st.operating_point(net, {"T_u": -10})
assert 335 < frost["Q_h"] < 365

net.set(Q_conv=40)
year = bedroom.inputs(st.examples.weather())
st.plot(st.energy(net, year, initial="periodic"))

panel = st.explore(net, year, sliders={"d": ("0 cm", "20 cm")}, outputs=["T_r", "Q_h"], initial="periodic")
panel.save("bedroom.html")
panel

st.derive(wall, values={"d": "6 cm"}).save("wall.tex")
st.derive(bedroom, values={"d": "6 cm"}).save("bedroom.tex")
