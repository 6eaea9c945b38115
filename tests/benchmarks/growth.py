"""What ten times the rooms cost."""

import symtherm as st
from tests.benchmarks.control import offices
from tests.benchmarks.runs import OUTDOORS
from tests.benchmarks.timing import best, within


def including(count):
    """Return a function that puts a building together, up to the list of its inputs."""
    front = [st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.1)], area=8), st.Window(4, U=1.3, g=0.6)]
    inner = [st.Wall([st.Layer.of("concrete", 0.16)], area=60)]
    office = st.Room({"south": front}, inner, volume=50, air_changes=0.5).network()

    def build():
        building = st.Network()
        for k in range(count):
            building.include(office, str(k), shared=["I_south", "Q_rad"])
        return building.inputs

    return build


def year(count):
    net = offices(count)[1]
    inputs = {"T_u": OUTDOORS, "I_south": st.sun_on(st.examples.weather(), "south").to_numpy()}
    outputs = [f"{name}_{k}" for name in ("T_r", "Q_conv") for k in range(count)]
    return lambda: st.simulate(net, inputs, dt=3600, initial=21, mean=True, outputs=outputs)


def rows():
    large, small = best(including(200), including(20))
    yield within("`include` of 200 rooms", large, "20 rooms", small)
    # This year compiles the solver.
    year(20)()
    large, small = best(year(200), year(20), least=1)
    yield within("year of 200 offices, each with a thermostat", large, "20 offices", small)
