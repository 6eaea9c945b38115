"""The slider panel, without a browser."""

import asyncio
import io
import re
from pathlib import Path
from types import SimpleNamespace

import ipywidgets as widgets
import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.model import structure_of
from symtherm.numeric import stationary_state
from symtherm.present.diagram import heat_paths, watts
from symtherm.present.panel.widget_closing import replaces_earlier
from symtherm.present.plots import heat_axes, heat_bars
from tests.oracle import plans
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


def test_the_axes_stay_while_the_curves_fit():
    panel = st.explore(st.examples.one_mass())
    panel.set(L=10)
    low, high = panel._live._figure.axes[0].get_ylim()
    assert low < 0 < 5 < high < 7
    panel.view = "stationary"
    kept = panel._live._figure.axes[0].get_ylim()
    assert kept[0] == 0 < 200 < kept[1]
    panel.set(L=100)
    assert panel._live._figure.axes[0].get_ylim() == kept
    panel.set(L=5)
    assert panel._live._figure.axes[0].get_ylim()[1] > 400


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
    (log,), (linear,) = parts(panel, widgets.FloatLogSlider), parts(panel, widgets.FloatSlider)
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


def test_four_masses_get_their_transfer_function_on_request():
    assert (
        "C_{3}" in st.explore(st.examples.strelow_cyclic(), view="frequency")._views.formulas("frequency", "T_u").rest
    )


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


def test_sliders_have_meanings_handy_units_and_groups():
    panel = st.explore(st.examples.room())
    assert panel._groups == {"room air": ["C_r", "mc", "Q_h"], "wall": ["C_w", "L_1", "R_2"], "surroundings": ["T_u"]}
    row = panel._rows["C_w"]
    assert (row.box.value, row._after.value, "capacity of the wall" in text(row)) == ("2.5", "MJ/K", True)
    row.box.value = "4"
    assert panel.values["C_w"] == 4e6
    row = st.explore(st.Wall([st.Layer.of("brick", "d")]), values={"d": 0.12})._rows["d"]
    assert (row.box.value, row._after.value) == ("12", "cm")


def test_two_formulas_show_with_their_numbers_and_the_rest_on_request():
    panel = st.explore(st.examples.room(), view="stationary")
    panel.set(mc=20, T_u=-5)
    assert panel._formula.value.count("<math") == 2
    # H = 20 + 1/0.03 W/K, and T_r = -5 + 800/H.
    assert re.findall("<mn>([^<]* [^<]*)</mn>", panel._formula.value)[:4] == ["(−5 °C)", "800 W", "53.3 W/K", "10 °C"]
    assert panel._rest.value == ""
    panel._more.value = True
    assert r"\frac{1}{L_{1}} + R_{2}" in panel._rest.value


@pytest.mark.parametrize("C", [3.6e3, 3.6e5, 3.6e6, 3.6e8])
def test_the_step_view_settles_and_marks_the_time_constant(C):
    panel = st.explore(st.examples.one_mass())
    panel.set(C=C)
    assert 3 <= panel.data.index[-1] / (C / 100) <= 14
    (axes,) = panel._current().chart.axes
    curve, rules = axes.curves
    assert np.interp(rules.x[0], curve.x, curve.y) == pytest.approx(5 * (1 - np.exp(-1)), abs=0.01)


def test_the_start_and_all_pins_outlast_new_axes_and_views():
    panel, capacities = st.explore(st.examples.one_mass()), [1e6, 2e6, 3e6, 4e6, 5e6, 6e6]
    for C in capacities:
        panel.set(C=C)
        panel.pin()
    panel.set(C=1e8)
    panel.view = "day"
    panel.view = "step"
    ghosts = [curve for curve in panel._chart(panel._current()).axes[0].curves if curve.ghost]
    assert [curve.ghost for curve in ghosts] == ["start"] + ["pin"] * 6
    for curve, C in zip(ghosts, [3.6e6, *capacities], strict=True):
        assert_allclose(curve.y, -5 * np.expm1(-86400 * curve.x.clip(0) * 100 / C), atol=1e-9)
    assert "pin 6 (<i>C</i> = 6 MJ/K)" in text(panel)


def test_a_year_has_displays_and_a_designers_figures():
    net, year = st.examples.house(), st.examples.weather()
    net.thermostat("T_r", "Q_h", heat=20, max_heating=4000, hysteresis=1)
    panel, means = st.explore(net, year, initial=20), st.simulate(net, year, initial=20, mean=True)
    assert_allclose(panel.data, st.simulate(net, year, initial=20))
    readings = {name: value for name, value, _ in panel._current().readings}
    assert readings["heating Q_h"] == pytest.approx(st.energy(net, year, initial=20).heating)
    assert (readings["peak heating"], readings["above 26 °C"]) == pytest.approx((4000, (means["T_r"] > 26.001).sum()))

    def first_curve(display):
        panel.display = display
        assert panel._message.value == ""
        return panel._current().chart.axes[0].curves[0]

    assert panel.display == "days"
    assert_allclose(first_curve("days").y, means["T_r"].resample("D").agg(["min", "max"]).T)
    assert_allclose(first_curve("carpet").y, means["T_r"].to_numpy().reshape(365, 24).T, atol=1e-5)
    falling = first_curve("duration")
    assert_allclose(falling.y, np.sort(means["T_r"])[::-1][falling.x.astype(int)])
    panel._menus.week.value = 3
    assert_allclose(first_curve("week").y, panel.data["T_r"].iloc[336:505])
    for kind in ("days", "carpet", "duration"):
        assert st.plot(means, "T_r", kind=kind).axes[0].has_data()


@settings(max_examples=15)
@given(plans)
def test_every_watt_shows(plan):
    net = plan.network()
    structure = structure_of(net)
    heats = watts(structure, stationary_state(net, None, net.values))
    for node in net.nodes:
        signs = {path.name: (path.end == node) - (path.start == node) for path in heat_paths(structure)}
        assert sum(sign * heats[name] for name, sign in signs.items()) == pytest.approx(0, abs=1e-7)
    bars = {each.name: each.y.sum() for each in heat_axes(heat_bars(structure, heats), heats).curves}
    assert bars["sources"] == pytest.approx(bars["losses"])
    assert bars["sources"] >= 400


def test_the_solved_and_the_live_diagram_show_the_air():
    # Of 800 W, the air takes 12 W/K times 17.65 K.
    assert any("211.8" in each.get_text() for each in st.diagram(st.examples.room(), solved=True).axes[0].texts)
    panel = st.explore(st.examples.room(), view="diagram")
    panel.set(mc=100 / 3)
    drawing = panel._diagram
    assert "takes 400 W" in [text.get_text() for text in drawing._texts.values()]
    assert drawing._wires["Q_h"].get_linewidth() == pytest.approx(2 * drawing._wires["q_1"].get_linewidth())
    colours = {drawing._layout.dots[dot]: disc.get_facecolor() for dot, disc in drawing._discs.items()}
    (cold, _, blue, _), (warm, _, pale, _) = colours["T_u"], colours["T_r"]
    assert cold < blue and warm > pale
    panel.save("diagram.png")


def test_a_wall_and_a_room_show_themselves():
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer(0.08, 0.04, name="$x^ <b>")], area=8)
    room = st.Room({"east": [wall, st.Window(4, 1.25, height=2, overhang="d")]}, [wall], 50, 0.6)
    assert all("image/png" in each._repr_mimebundle_()[0] for each in (wall, room, st.Wall([st.Layer("d", "k")])))
    words = " ".join(each.get_text() for figure in (wall, room) for each in st.diagram(figure).axes[0].texts)
    assert all(each in words for each in ("$2$", "$364$", "window, east,", r"= 5\,\mathrm{W/K}", r"$10\,\mathrm{W/K}"))
