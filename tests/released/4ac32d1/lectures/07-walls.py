import numpy as np

import symtherm as st

st.materials

brick = st.Layer.of("brick", "24 cm")
wool = st.Layer.of("insulation", "12 cm")
outside = st.Wall([brick, wool])
inside = st.Wall([wool, brick])
outside

st.plot(outside)

st.plot(inside)

for wall in [outside, inside]:
    day = wall.dynamic("24 h")
    print(f"decrement {day.decrement:.2f}, lag {day.lag / 3600:.1f} h, {day.capacity_inside / 1000:.1f} kJ/(m² K)")


def heat_to_room(N, conductivity=1.4, rho_c=2240 * 840):
    dx = 0.2 / N
    between = conductivity / dx
    to_room, to_outdoors = 1 / (0.13 + 0.5 / between), 1 / (0.04 + 0.5 / between)  # a film and half a slice
    M = 1j * 2 * np.pi / 86400 * rho_c * dx * np.eye(N)
    for j in range(N - 1):
        M[j : j + 2, j : j + 2] += between * np.array([[1, -1], [-1, 1]])  # links slice j to the next
    M[0, 0] += to_room
    M[-1, -1] += to_outdoors  # the index -1 is the last
    T = np.linalg.solve(M, [0] * (N - 1) + [to_outdoors])
    return to_room * abs(T[0])


concrete = st.Wall([st.Layer.of("concrete", "20 cm")])
for N in [1, 2, 4, 8, 16]:
    print(f"{N:2} slices: {heat_to_room(N):.3f} W/m²")
day = concrete.dynamic("24 h")
print(f"    exact: {day.decrement * concrete.U:.3f} W/m²")

for scheme in ["L", "T", "pi", "quadratic"]:
    four, eight = concrete.mesh_error(4, scheme), concrete.mesh_error(8, scheme)
    print(f"{scheme:10} 4 slices: {four:8.4%}   8 slices: {eight:8.4%}")

runs = {}
for name, layers in [("insulated outside", [brick, wool]), ("insulated inside", [wool, brick])]:
    room = st.examples.one_mass()
    st.Wall(layers, area=25).attach(room, "T_r", "T_u")
    room.set(C="0.2 MJ/K", L=20, T_u=12)
    runs[name] = st.periodic(room, {"Q_h": st.Fourier.cosine(200, 200, peak="12 h")})
st.plot(runs, "T_r")

wall = st.Wall([brick, st.Layer.of("insulation", "d")])
st.explore(wall, values={"d": "12 cm"}, sliders={"d": (0, 0.12), "hour": (0, 24)})

answer = ...
st.check(answer, exercise="07.1")

answer = 0.04 * (1 / 0.15 - 0.17 - 0.24 / 0.89)
st.check(answer, exercise="07.1")

answer = ...
st.check(answer, exercise="07.2")

answer = np.sqrt(2 * 1.5 / 2.5e6 / (2 * np.pi / (365 * 86400)))
st.check(answer, exercise="07.2")

answer = ...
st.check(answer, exercise="07.4")

answer = np.pi * np.sqrt(2 * 0.6e-6 / (2 * np.pi / 86400))
st.check(answer, exercise="07.4")

handout = st.derive(outside)
