import symtherm as st

A = [[1, 0], [-1, 1], [0, 1]]
net = st.Network.from_matrices(A, G=[20, "G_i", 10], C=[4e6, 1e5], b=["To", 0, "To"], f=[0, "Qa"])
net.set(G_i=125, To=0, Qa=500)
st.state_space(net).A  # in G_i
run = st.simulate(net, {"To": st.examples.weather().temp_air})
st.derive(net, notation="ghiaus").save("circuit.tex")
