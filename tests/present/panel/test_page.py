"""The saved page, in Chromium without a network."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.browser import NEXT_FRAME, chromium, opened, slide
from tests.oracle import AWKWARD, random_plan
from tests.support import EXAMPLES, example, refused

SHOWN = """() => ({
    values: Object.fromEntries(study.sliders.map(({ spec }) => [spec.name, study.values[spec.index]])),
    t: [...(study.result.t ?? [])],
    columns: study.result.columns?.map((each) => [...each]),
    means: study.result.means?.map((each) => [...each]),
    times: study.result.times,
})"""
WEEKS = st.examples.weather().iloc[4000:4400]


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


def moved(page, seed):
    """Move every slider that listens, and return what the page has then computed."""
    move = """(inputs, places) => inputs.forEach((input, k) => {
        input.value = places[k];
        input.dispatchEvent(new Event("input"));
    })"""
    page.locator("input[type=range]:enabled").evaluate_all(
        move, np.random.default_rng(seed).uniform(25, 75, 200).tolist()
    )
    page.evaluate(NEXT_FRAME)
    assert page.inner_text("#message") == ""
    return page.evaluate(SHOWN)


PLANS = AWKWARD | {f"random {seed}": random_plan(seed, 6) for seed in (3, 4)} | {"20 masses": random_plan(1, 24, 20)}


@pytest.mark.parametrize("name", PLANS)
def test_the_pages_curves_equal_simulate(browser, name):
    net, outdoors = PLANS[name].network(), {"T_u": WEEKS["temp_air"]}
    panel = st.explore(net, outdoors, initial=20, outputs=net.nodes)
    panel.save("study.html")
    assert Path("study.html").stat().st_size < 3e6
    with opened(browser, "study.html") as page:
        curve = page.locator("path.curve.line:not(.start)").first
        before = curve.get_attribute("d")
        shown = moved(page, 0)
        assert curve.get_attribute("d") != before
        for key in ("columns", "means"):
            wanted = st.simulate(net, outdoors, initial=20, mean=key == "means", values=shown["values"])
            assert_allclose(np.transpose(shown[key]), wanted, rtol=0, atol=1e-6)
        page.select_option("#view", "step")
        shown = moved(page, 1)
        t, mean = np.array(shown["t"]), WEEKS["temp_air"].mean()
        start = 20 if "island" in name else "stationary"
        wanted = st.simulate(net, {"T_u": mean + 5 * (t >= 0)}, t[1] - t[0], initial=start, values=shown["values"])
        assert_allclose(np.transpose(shown["columns"]), wanted, rtol=0, atol=1e-6)
        assert_allclose(shown["times"], st.system(net, values=shown["values"]).time_constants, rtol=1e-4)


def scheduled():
    net = st.examples.room()
    net.controller("T_r", "P", "T_set", gain=300, reset_time="1 h")
    net.schedule("T_set", {"06:20": 21, "22:00": 17})
    return st.explore(net, WEEKS, initial="periodic")


PANELS = {name: lambda name=name: st.explore(example(name)) for name in EXAMPLES} | {
    "a year": lambda: st.explore(st.examples.house(), st.examples.weather(), outputs=["T_r", "air T_r->T_u"]),
    "a design day": lambda: st.explore(st.examples.house(), st.design_day(), view="day"),
    "given": lambda: st.explore(st.examples.room(), given=["T_r", "T_u"]),
    "a schedule and a PI controller": scheduled,
    "a wall": lambda: st.explore(st.Wall([st.Layer.of("brick", "d"), st.Layer.gap()]), values={"d": 0.2}),
}


@pytest.mark.parametrize("name", PANELS)
def test_every_view_reads_as_in_the_panel(browser, name):
    panel = PANELS[name]()
    panel.save("study.html")
    with opened(browser, "study.html") as page:
        for k, view in enumerate(panel._views.names):
            if len(panel._views.names) > 1:
                page.select_option("#view", view)
            shown, panel.view = moved(page, k), view
            panel.set(shown["values"])
            # The browser writes out the panel's HTML just as it does the page's.
            as_text = "(html) => new DOMParser().parseFromString(html, 'text/html').body.textContent"
            for part, own in (("#readings", panel._readings), ("#formulas", panel._formula)):
                theirs = page.evaluate(as_text, own.value)
                assert "".join(page.text_content(part).split()) == "".join(theirs.split()), (view, part)
            if view in ("day", "run", "frequency"):
                assert_allclose(np.transpose(shown["columns"]), panel.data, rtol=1e-7, atol=1e-6)


def test_a_controlled_network_holds_a_grid(browser):
    net = st.examples.room()
    net.thermostat("T_r", "Q_h", heat="T_set", max_heating=900)
    panel = st.explore(net, WEEKS, sliders={"T_set": (18, 26), "mc": (0, 40)}, values={"T_set": 21.5})
    panel.save("study.html")
    assert Path("study.html").stat().st_size < 3e6
    with opened(browser, "study.html") as page:
        assert page.evaluate(SHOWN)["values"] == {"T_set": 21.5, "mc": 12}
        slide(page, re.compile("T ?set"), 8)
        slide(page, "ventilation", 6)
        shown = page.evaluate(SHOWN)
        assert shown["values"] == {"T_set": 26, "mc": 30}
        assert_allclose(np.transpose(shown["columns"]), st.simulate(net, WEEKS, values=shown["values"]), atol=0.01)
        for view in panel._views.names:
            page.select_option("#view", view)
            assert page.inner_text("#message") == ""
            assert page.locator("#picture svg").count()
    with refused("since it is controlled or not linear. It can hold results for up to 3 sliders, not 6"):
        st.explore(net, WEEKS).save("other.html")
    with refused("the limit is 20 MB"):
        st.explore(net, {"T_u": np.arange(100_000) % 7}, ["mc", "L_1", "C_w"], dt=60).save("other.html")
    assert not Path("other.html").exists()


def test_by_keyboard_on_a_phone_with_text_that_stays_text(browser):
    net, evil = st.examples.one_mass(), '</script><img src=x onerror="document.title=1">$title & "'
    net.title = evil
    net.describe(L=evil, T_r=evil)
    st.explore(net, view="stationary").save("study.html")
    with opened(browser, "study.html", size=(360, 740)) as page:
        assert page.title() == page.inner_text("h1") == page.inner_text("legend >> nth=0") == evil
        assert page.locator("img").count() == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        slider = page.get_by_role("slider", name="L </script>")
        assert slider.get_attribute("aria-valuetext") == "100 W/K"
        while not slider.evaluate("(input) => input === document.activeElement"):
            page.keyboard.press("Tab")
        page.keyboard.press("End")
        page.get_by_role("button", name="Pin").press("Enter")
        assert slider.get_attribute("aria-valuetext") == "1000 W/K"
        page.get_by_label("value of L").fill("12,5")
        page.keyboard.press("Enter")
        page.evaluate(NEXT_FRAME)
        assert "= 160 °C" in page.inner_text("#readings")
        assert "pin 1 (L = 1000 W/K)" in page.inner_text("#readings")
        page.get_by_role("button", name="Reset").press("Enter")
        assert "= 20 °C" in page.inner_text("#readings")


def test_values_without_a_result_get_a_message(browser):
    st.explore(st.examples.one_mass(), sliders={"L": (0, 200)}, view="stationary").save("study.html")
    with opened(browser, "study.html") as page:
        slide(page, "room to outdoors", 0)
        assert "no stationary state" in page.inner_text("#message")


@pytest.mark.parametrize("is_controlled", [False, True])
def test_heat_passes_a_layer_of_no_thickness(browser, is_controlled):
    net = st.examples.one_mass()
    wall = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", "d")], area=6)
    wall.attach(net, "T_r", "T_u", cells=1, values={"d": 0.1})
    if is_controlled:
        net.thermostat("T_r", "Q_h", heat=20)
    bare = 6 / (0.13 + 0.24 / 0.89 + 0.04)
    through = bare * (20 if is_controlled else 2000 / (100 + bare))
    panel = st.explore(net, view="stationary", sliders={"d": (0, 0.2)})
    panel.save("study.html")
    panel.set(d=0)
    assert_allclose(panel.data[net.links[1:]], through, rtol=1e-5)
    with opened(browser, "study.html") as page:
        slide(page, "thickness", 0)
        state = page.evaluate("Object.fromEntries(study.result.state)")
        assert_allclose([state[name] for name in net.links[1:]], through, rtol=1e-5)
