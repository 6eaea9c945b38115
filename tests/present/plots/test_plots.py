"""Diagrams and plots."""

from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused


def curve(figure, axes=0, line=0):
    return figure.axes[axes].lines[line].get_xydata().T


def test_a_run_has_a_pair_of_axes_for_each_unit():
    run = st.simulate(st.examples.one_mass(), duration="2 d", initial=0, outputs=["T_r", "q_1"])
    figure = st.plot(run)
    assert [each.get_ylabel() for each in figure.axes] == ["temperature in °C", "heat flow in W"]
    hours, T = curve(figure)
    assert_allclose(T, 20 * (1 - np.exp(-hours / 10)), atol=1e-9)


def test_a_year_has_dates_and_keeps_its_extremes():
    weather = st.examples.weather()
    figure = st.plot(weather.temp_air)
    figure.canvas.draw()
    assert "Jul" in [text.get_text() for text in figure.axes[0].get_xticklabels()]
    assert np.ptp(curve(figure)[1]) == np.ptp(weather.temp_air.to_numpy())


def test_closed_forms():
    net = st.examples.one_mass()
    hours, y = curve(st.plot(st.step_response(net, "Q_h", "T_r")))
    assert_allclose(y, (1 - np.exp(-hours / 10)) / 100, atol=1e-12)
    bode = st.plot(st.transfer_function(net, "T_u", "T_r"))
    (period, amplitude), (_, phase) = curve(bode), curve(bode, 1)
    assert_allclose(amplitude * np.exp(1j * np.radians(phase)), 1 / (1 + 20j * np.pi / period))
    shape = st.eigen(st.examples.room()).evaluate().vectors[:, 0]
    assert_allclose(curve(st.plot(st.eigen(st.examples.room())))[1], shape / shape.max())
    assert [text.get_text() for text in st.plot(st.stationary(net)).axes[0].texts] == ["0", "20"]


def test_studies():
    net = st.examples.one_mass()
    family = st.plot(st.sweep(net, {"C": [1e6, 2e6], "L": np.linspace(50, 200, 20)}, st.eigen(net)))
    L, hours = curve(family, line=1)
    assert_allclose(hours, 2e6 / L / 3600)
    assert family.axes[0].get_ylabel() == "time constant 1 in h"
    heat_map = st.plot(
        st.sweep(net, {"Q_h": np.linspace(1, 900, 12), "L": np.linspace(50, 200, 10)}, st.stationary(net))
    )
    assert heat_map.axes[0].collections[0].get_array().max() == 18
    assert heat_map.axes[0].texts
    room = st.examples.room()
    bars = st.plot(st.sensitivity(room, st.eigen(room).time_constants[0])).axes[0]
    assert bars.get_yticklabels()[-1].get_text() == "$C_{w}$"


def test_users_text_stays_text():
    net = st.Network(r"from $5 to $\bad{")
    net.boundary("T_u")
    net.node(r"_a $x^$ \y", 1e5)
    net.link(net.nodes[0], "T_u", "`$L^$`")
    net.set({"$L^$": 10, "T_u": 1})
    figure = st.plot(st.simulate(net, duration="1 d"))
    figure.save("run.png")
    st.diagram(net).save("net.png")
    assert figure.axes[0].get_legend().get_texts()[0].get_text().strip() == r"_a \$x^\$ \y"


def test_bad_input():
    Path("plot.png").write_bytes(b"mine")
    with refused("already exists"):
        st.plot(st.examples.room()).save("plot.png")
    with refused("A list cannot be plotted"):
        st.plot([1, 2])
    with refused("Did you mean 'T_r'"):
        st.plot(st.simulate(st.examples.room(), duration=60), "Tr")


def test_dates_with_and_without_a_zone_share_the_axes():
    outdoors = st.examples.weather().temp_air[:48]
    figure = st.plot({"weather": outdoors, "log": outdoors.tz_localize(None)})
    assert_allclose(curve(figure), curve(figure, line=1))
