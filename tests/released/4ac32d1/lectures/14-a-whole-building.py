import symtherm as st

siding = st.Layer(0.009, 0.14, 530, 900, name="siding")
roof = [st.Layer(0.01, 0.16, 950, 840), st.Layer(0.1118, 0.04, 12, 840), st.Layer(0.019, 0.14, 530, 900)]
light, heavy = {"roof": roof}, {"roof": roof}
light["wall"] = [st.Layer(0.012, 0.16, 950, 840), st.Layer(0.066, 0.04, 12, 840), siding]
light["floor"] = [st.Layer(0.025, 0.14, 650, 1200), st.Layer(1.003, 0.04)]
block = st.Layer(0.1, 0.51, 1400, 1000, name="block")
heavy["wall"] = [block, st.Layer(0.0615, 0.04, 10, 1400, name="foam"), siding]
heavy["floor"] = [st.Layer(0.08, 1.13, 1400, 1000), st.Layer(1.007, 0.04)]


def box(kind, windows, absorptance=0, **effects):
    parts = {}
    for side, length in [("south", 8), ("west", 6), ("north", 8), ("east", 6)]:
        glass = [windows[side]] if side in windows else []
        area = length * 2.7 - sum(window.area for window in glass)
        parts[side] = [st.Wall(kind["wall"], area, absorptance=absorptance)] + glass
    parts["roof"] = [st.Wall(kind["roof"], 48, absorptance=absorptance)]
    parts["floor"] = [st.Wall(kind["floor"], 48)]
    return st.Room(parts, volume=129.6, air_changes=0.5, **effects)


glazing = st.Window.of("double", 12)
windows = {"south": glazing}
box(light, windows)

weather = st.examples.weather()
steps = {}


def year(name, room):
    net = room.detailed()
    net.set(Q_conv=80, Q_rad=120)  # the gains, of which 60 % are radiant
    net.thermostat("T_r", "Q_h", heat=20, cool=27)
    steps[name] = st.energy(net, room.inputs(weather), initial="periodic")
    MWh = 3.6e9  # joules
    print(f"{name}: heating {steps[name].heating / MWh:.2f} MWh, cooling {steps[name].cooling / MWh:.2f} MWh")


year("no sun", box(light, {"south": st.Window(12, U=glazing.U, g=0)}))

year("sun through the windows", box(light, {"south": st.Window(12, U=glazing.U, g=0.77)}))

year("glazing by angle", box(light, windows))

year("sun on walls and roof", box(light, windows, absorptance=0.6))

year("cold sky", box(light, windows, absorptance=0.6, sky_view=1))

effects = {"sky_view": 1, "sky": "perez", "sun_on_floor": 0.6}
year("light box", box(light, windows, absorptance=0.6, **effects))
st.plot(steps["light box"])

year("heavy box", box(heavy, windows, absorptance=0.6, **effects))
st.plot(steps["heavy box"])

window = st.Window.of("double", 12, height=2, overhang=st.Shade("d", gap=0.5))
shady = box(heavy, {"south": window}, absorptance=0.6, **effects)
design = shady.network()
design.set(d=0, Q_conv=80, Q_rad=120)
design.thermostat("T_r", "Q_h", heat=20, cool=27)
inputs = shady.inputs(weather)
st.explore(design, inputs, sliders={"d": (0, 2)}, outputs=["Q_h"], initial="periodic", display="days")

answer = ...
st.check(answer, exercise="14.1")

answer = 30 + 0.04 * 0.9 * 800
st.check(answer, exercise="14.1")

answer = ...
st.check(answer, exercise="14.2")

answer = "2.5/tan(77*pi/180)"
st.check(answer, exercise="14.2")

answer = ...
st.check(answer, exercise="14.3")

answer = f"{(120 * (22 - 14) - 600) * 8.76 + 1000} kWh"
st.check(answer, exercise="14.3")

wool = st.Layer(0.3, 0.04, 12, 840)
studio = {"wall": [light["wall"][0], wool, siding], "floor": light["floor"], "roof": [roof[0], wool, roof[2]]}
shaded_glass = st.Window.of("low-e", 8, height=2, overhang=st.Shade(1, gap=0.5))
year("studio", box(studio, {"south": shaded_glass}, absorptance=0.3, **effects))

handout = st.derive(st.Wall(heavy["wall"], area=63.6))
