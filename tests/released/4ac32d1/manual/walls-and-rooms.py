import symtherm as st

wall = st.Wall([st.Layer.of("brick", "24 cm"), st.Layer.of("insulation", "d")], area=12)
wall.U  # a formula in d
wall.dynamic("24 h", values={"d": 0.12}).decrement

room = st.examples.one_mass()
wall.attach(room, "T_r", "T_u", error=0.01, period="24 h", values={"d": 0.12})
st.explore(room, sliders=["d"])

front = [st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.1)], area=8), st.Window(4, U=1.3, g=0.6)]
office = st.Room({"south": front}, [st.Wall([st.Layer.of("concrete", 0.16)], area=60)], volume=50, air_changes=0.5)

weather = st.examples.weather()
sun = st.sun_on(weather, "south")
year = {"T_u": weather.temp_air, "I_south": sun * st.laws.blind(sun, threshold=200), "Q_rad": 100}
runs = {"reduced": st.simulate(office.network(), year), "detailed": st.simulate(office.detailed(), year)}
st.plot(runs, "T_r")

building = st.Network()
for name in ["a", "b"]:
    building.include(office.network(), name, shared=["I_south"])
st.Wall([st.Layer.of("brick", 0.115)], area=10, outside=0.13).attach(building, "T_r_a", "T_r_b")

layers = [st.Layer.of("brick", 0.175), st.Layer.of("insulation", 0.14)]
window = st.Window.of("double", 5, height=2, overhang=st.Shade("d", gap=0.2))
outside = {
    "south": [st.Wall(layers, 9, absorptance=0.6), window],
    "roof": [st.Wall([st.Layer.of("concrete", 0.18), st.Layer.of("insulation", 0.2)], 25, absorptance=0.7)],
    "floor": [st.Wall([st.Layer.of("concrete", 0.1), st.Layer.of("insulation", 0.1)], 25, beyond="ground")],
}
studio = st.Room(outside, volume=68, air_changes=0.6, sky="perez", sky_view=1, sun_on_floor=0.6)
net = studio.detailed(values={"d": 0.8})
net.thermostat("T_r", "Q_h", heat=20, cool=26)
inputs = studio.inputs(weather)
st.plot(st.energy(net, inputs, initial="periodic"))
st.sweep(net, {"d": [0, 0.5, 1]}, st.measures.energy("Q_h", inputs, side="cooling", initial="periodic"))
