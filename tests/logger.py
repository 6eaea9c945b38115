"""Models of one, two and three nodes for the building in darkgreybox's demo data."""

import numpy as np

import symtherm as st
from tests.support import reference


def model(nodes):
    """Return the room alone, then with an inner mass, then with a heater of its own mass too."""
    net = st.Network()
    net.boundary("Ta")
    net.node("Ti", "C_i")
    net.link("Ti", "Ta", "L_a")
    net.set(C_i=3e8, L_a=2000)
    if nodes > 1:
        net.node("T_mass", "C_m")
        net.link("T_mass", "Ti", "L_m")
        net.set(C_m=5e8, L_m=5000)
    if nodes > 2:
        net.node("T_heater", "C_h")
        net.link("T_heater", "Ti", "L_h")
        net.set(C_h=1e7, L_h=2000)
    net.source("T_heater" if nodes > 2 else "Ti", "Ph")
    return net


def readings():
    """Return the table, with the heating power in W."""
    data = st.read_table(reference("loggers/darkgreybox_demo.csv"))
    data["Ph"] *= 1000
    return data


def errors(nodes):
    """Return the rmse in K on the first two thirds, on the last third, and there of their mean as the forecast."""
    data = readings()
    net, (past, future) = model(nodes), (data[:528], data[528:])
    found = st.fit(net, past, net.parameters)
    misses = (found.predict(future)["Ti"] - future["Ti"], past["Ti"].mean() - future["Ti"])
    return found.rmse, *(float(np.sqrt(np.mean(miss**2))) for miss in misses)
