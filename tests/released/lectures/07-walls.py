import symtherm as st

st.materials

brick = st.Layer.of("brick", "24 cm")
wool = st.Layer.of("insulation", "12 cm")
outside = st.Wall([brick, wool])
inside = st.Wall([wool, brick])
outside.U, inside.U

st.plot(outside)

st.plot(inside)

for wall in [outside, inside]:
    day = wall.dynamic("24 h")
    print(f"decrement {day.decrement:.2f}, lag {day.lag / 3600:.1f} h, capacity {day.capacity_inside:.0f}")

slab = st.Wall([st.Layer("d", 1.8, 2400, 1000)])
st.derive(slab.network(cells=2, values={"d": 0.2}), sections=["diagram", "balance"])

concrete = st.Wall([st.Layer(0.2, 1.8, 2400, 1000)])
for scheme in ["L", "T", "pi", "quadratic"]:
    errors = [100 * concrete.mesh_error(cells, scheme) for cells in [1, 2, 4, 8]]
    print(f"{scheme:10}", *[f"{error:8.3f}" for error in errors])

for period in ["7 d", "24 h", "1 h"]:
    print(period, len(concrete.network(period=period).nodes), "nodes")

runs = {}
for name, layers in [("insulated outside", [brick, wool]), ("insulated inside", [wool, brick])]:
    room = st.examples.one_mass()
    st.Wall(layers, area=40).attach(room, "T_r", "T_u")
    room.set(C="100 kJ/K", L=30, T_u=15)
    runs[name] = st.periodic(room, {"Q_h": st.Fourier.cosine(300, 300, peak="12 h")})
st.plot(runs, "T_r")

wall = st.Wall([brick, st.Layer.of("insulation", "d")])
st.explore(wall, values={"d": "12 cm"})

answer = ...
st.check(answer, exercise="07.1")

answer = "24.9 cm"
st.check(answer, exercise="07.1")

answer = ...
st.check(answer, exercise="07.2")

answer = (1.5 * 365 * 86400 / (3.1416 * 2.5e6)) ** 0.5
st.check(answer, exercise="07.2")

answer = ...
st.check(answer, exercise="07.3")

answer = concrete.dynamic("24 h").lag
st.check(answer, exercise="07.3")
