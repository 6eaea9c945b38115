"""The slider panel, without a browser."""

import asyncio
import io
from pathlib import Path
from types import SimpleNamespace

import ipywidgets as widgets
import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.present.panel.widget_closing import replaces_earlier
from tests.support import EXAMPLES, example, refused


def parts(widget, kind):
    return [widget] * isinstance(widget, kind) + [
        each for child in getattr(widget, "children", ()) for each in parts(child, kind)
    ]


def slider(panel, name):
    return panel._rows[name].slider


def picture(panel):
    (image,) = parts(panel, widgets.Image)
    return matplotlib.image.imread(io.BytesIO(image.value))


def text(panel):
    return " ".join(each.value for each in parts(panel, (widgets.HTML, widgets.HTMLMath)))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_view_of_every_example(name):
    net = example(name)
    panel = st.explore(net)
    assert len(parts(panel, (widgets.FloatSlider, widgets.FloatLogSlider))) == len(net.parameters + net.inputs)
    for _, view in parts(panel, widgets.Dropdown)[0].options:
        panel.view = view
        assert panel._message.value == ""
        assert picture(panel).std() > 0.05


def test_each_view_has_the_right_numbers():
    panel = st.explore(st.examples.one_mass(), {"Q_h": np.zeros(5)}, dt="1 h", initial=10, values={"T_u": 2})
    slider(panel, "L").value = 200
    assert_allclose(panel.data["T_r"], 2 + 8 * np.exp(-np.arange(5) / 5))
    panel.view = "step"
    assert_allclose(panel.data["T_r"], 7 - 5 * np.exp(-panel.data.index.to_numpy().clip(0) / 18000))
    panel.view = "day"
    assert np.ptp(panel.data["T_r"].to_numpy()) == pytest.approx(10 / np.hypot(1, np.pi * 10 / 24), rel=1e-4)
    panel.view = "frequency"
    assert_allclose(panel.data["amplitude T_r"], 1 / np.hypot(1, 36000 * np.pi / panel.data.index))
    panel.view = "time constants"
    assert r"\frac{C}{L}" in text(panel)
    assert "<b>5 h</b>" in text(panel)


def test_given_and_sought():
    panel = st.explore(st.examples.one_mass(), given=["T_r", "T_u"])
    panel.set(T_r=22, T_u="-8 °C")
    assert "<b>3000 W</b>" in text(panel)


def test_a_frame_drawn_in_place_equals_one_drawn_anew():
    moved, direct = (st.explore(st.examples.room()) for _ in range(2))
    first = picture(moved)
    for value in (105, 110, 108):
        slider(moved, "L_1").value = value
    assert (picture(direct) == first).all()
    direct.set(L_1=108)
    assert (picture(moved) == picture(direct)).all()
    assert (picture(moved) != first).any()
    # The axes have held still: all that is left of them and below them is the same.
    assert (picture(moved)[:, :55] == first[:, :55]).all()
    assert (picture(moved)[-40:] == first[-40:]).all()


def test_the_axes_follow_curves_that_leave_them():
    panel = st.explore(st.examples.one_mass())
    panel.set(L=10)
    low, high = panel._live._figure.axes[0].get_ylim()
    assert 190 < low < 200 < panel.data["T_r"].max() < high < 210


def test_the_latest_value_wins():
    panel, frames = st.explore(st.examples.one_mass(), view="stationary"), []
    parts(panel, widgets.Image)[0].observe(frames.append, "value")

    async def drag():
        for value in range(151, 201):
            slider(panel, "L").value = value
        while not frames:
            await asyncio.sleep(0.01)

    asyncio.run(drag())
    assert len(frames) == 1
    assert "<b>10 °C</b>" in text(panel)


def test_typing_and_impossible_values():
    panel = st.explore(st.examples.one_mass(), view="stationary")
    box = panel._rows["L"].box
    for typed, message in (
        ("-3", "cannot be negative"),
        ("<b>", "&lt;b&gt;"),
        ("3 kg", "unit like W/K"),
        ("0", "No path"),
    ):
        box.value = typed
        assert message in text(panel)
    box.value = "5 kW/K"
    assert (panel._message.value, slider(panel, "L").value, panel.data["T_r"].iloc[0]) == ("", pytest.approx(5000), 0.4)


def test_pin_reset_and_save():
    net = st.examples.one_mass()
    panel, other = st.explore(net), st.explore(net)
    pin, reset, save = parts(panel, widgets.Button)
    pin.click()
    for each in (panel, other):
        each.set(C=5e6)
    assert (picture(panel) != picture(other)).any()
    save.click()
    save.click()
    assert sorted(each.name for each in Path().iterdir()) == [
        "panel-1.csv",
        "panel-1.png",
        "panel-2.csv",
        "panel-2.png",
    ]
    assert_allclose(pd.read_csv("panel-1.csv", index_col=0), panel.data)
    assert panel.network.values["C"] == 5e6
    reset.click()
    assert panel.values == net.values == st.examples.one_mass().values
    assert (picture(panel) == picture(st.explore(net))).all()


def test_chosen_sliders_and_ranges():
    panel = st.explore(st.examples.room(), sliders={"C_w": ("1 MJ/K", "100 MJ/K"), "mc": (0, 50)})
    log, linear = parts(panel, (widgets.FloatSlider, widgets.FloatLogSlider))
    assert (log.min, log.max, linear.min, linear.max) == (6, 8, 0, 50)
    for options, message in (
        ({"sliders": ["Cw"]}, "Did you mean 'C_w'"),
        ({"sliders": {"mc": (5, 1)}}, "must rise"),
        ({"view": "stap"}, "'step'"),
    ):
        with refused(message):
            st.explore(st.examples.room(), **options)


def test_fifty_sliders_can_be_searched():
    panel = st.explore(st.examples.ladder(25))
    parts(panel, widgets.Text)[0].value = "l_2"
    assert [name for name, row in panel._rows.items() if row.layout.display != "none"] == [
        "L_2",
        *(f"L_{k}" for k in range(20, 26)),
    ]


def test_control_schedules_and_changing_coefficients():
    net = st.examples.one_mass()
    net.thermostat("T_r", "Q_h", heat="T_set", max_heating="P")
    net.link("T_r", "T_u", st.laws.natural_convection("T_r", "T_u", "A"))
    net.schedule("T_set", {"06:00": 21, "22:00": 16})
    panel = st.explore(net, values={"P": 9000, "A": 2})
    assert (panel.view, panel.data["T_r"].max()) == ("day", pytest.approx(21))
    panel.set(P=1000)
    assert_allclose(panel.data["Q_h"], 1000)


def test_a_wall_has_sliders_for_the_hour_and_the_insulation():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")])
    panel = st.explore(wall, values={"d": "10 cm"})
    panel.set(hour=3, d=0.2)
    assert_allclose(panel.data["now"], wall.profile("3 h", values={"d": 0.2}))
    meshed = st.explore(wall.network(values={"d": 0.1}), view="stationary")
    slider(meshed, "d").value = 0.2
    assert meshed.data["q_i"].iloc[0] == pytest.approx(20 / (0.17 + 0.24 / 0.89 + 5))


def test_closing_leaves_no_widget_behind():
    before = set(widgets.widgets.widget._instances)
    st.explore(st.examples.ladder(8)).close()
    assert set(widgets.widgets.widget._instances) == before


def test_ranges_stand_in_for_missing_values():
    panel = st.explore(st.two_node_room(M_l=1e5, M_m=1e6), sliders={"H": (10, 30), "Y": (1, 100)})
    assert (panel.values["H"], panel.values["Y"]) == (20, 10)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_panel_outlives_an_absurd_value():
    panel = st.explore(st.examples.room())
    panel._rows["C_w"].box.value = "1e300"
    for view in ("day", "frequency", "time constants", "step"):
        panel.view = view
    panel.reset()
    assert (picture(panel) == picture(st.explore(st.examples.room()))).all()


def test_four_masses_get_their_transfer_function_nested():
    assert "C_{3}" in st.explore(st.examples.strelow_cyclic(), view="frequency")._formula.value


@pytest.mark.parametrize(("ids", "is_open"), [(["a", "a"], False), (["a", "b"], True), ([None, None], True)])
def test_a_panel_is_closed_only_by_its_own_cell(monkeypatch, ids, is_open):
    panels = []
    for run, cell in enumerate(ids):
        request = {"metadata": {"cellId": cell}, "header": {"msg_id": run}, "content": {"code": "st.explore(net)"}}
        shell = SimpleNamespace(kernel=None, get_parent=lambda request=request: request)
        panels.append(st.explore(st.examples.one_mass(), view="stationary"))
        with monkeypatch.context() as patch:
            patch.setattr("IPython.get_ipython", lambda shell=shell: shell)
            replaces_earlier(panels[-1])
    assert (panels[0].comm is not None) == is_open
    for panel in panels:
        panel.close()
