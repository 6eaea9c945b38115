"""A frame of the slider panel, in the kernel and in the browser."""

import io
import itertools
import tempfile

import matplotlib
import numpy as np

import symtherm as st
from tests import lab
from tests.benchmarks.timing import ROUNDS, best, faster, span, within
from tests.browser import chromium, opened

#: Notes when the mouse moves, and how much later the next picture has loaded.
WATCH = """picture => {
    window.delays = [];
    document.addEventListener("mousemove", () => { window.moved = performance.now(); }, true);
    picture.addEventListener("load", () => window.delays.push(performance.now() - window.moved));
}"""


def in_the_kernel(view):
    matplotlib.use("agg")
    from matplotlib import pyplot

    panel = st.explore(st.examples.room(), view=view)
    slider, data, values = (
        panel._rows["L_1"].slider,
        panel.data,
        itertools.cycle([*range(70, 140), *range(140, 70, -1)]),
    )

    curves = st.explore(st.examples.room()).data if view == "diagram" else data

    def interact():
        # What interact does for each value with the inline backend. It is spared the simulation.
        figure, axes = pyplot.subplots(figsize=(6.2, 4))
        axes.plot(curves.index / 3600, curves.to_numpy(), label=list(curves))
        axes.set(xlabel="time in h", ylabel="temperature in °C")
        axes.legend()
        figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")
        pyplot.close(figure)

    def drag():
        for _ in range(20):
            slider.value = next(values)

    ours, theirs = best(drag, interact, seconds=2)
    return ours / 20, theirs


def in_the_browser():
    with (
        tempfile.TemporaryDirectory() as folder,
        lab.server(folder) as place,
        lab.notebook(*place, "00-tour.ipynb") as page,
    ):
        panel = lab.run_to_the_panel(page)
        panel.locator("img").evaluate(WATCH)
        box = panel.locator(".noUi-handle").nth(1).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        for k in range(1, 21):
            page.mouse.move(x + 2 * k, y)
            page.wait_for_timeout(500)
        return float(np.median(page.evaluate("window.delays"))) / 1000


def on_the_page():
    """Yield the mean time of a frame while a slider moves: computing, drawing and the browser's layout."""
    timed = """() => {
        const [slider, start] = [study.sliders[1], performance.now()];
        for (let k = 0; k < 50; k++) {
            study.values[slider.spec.index] = slider.show(slider.at(40 + k / 2));
            study.draw();
            document.body.getBoundingClientRect();
        }
        return (performance.now() - start) / 50000;
    }"""
    panels = {
        "2 masses, view 'step'": st.explore(st.examples.room()),
        "2 masses, view 'diagram'": st.explore(st.examples.room(), view="diagram"),
        "3 masses, a year": st.explore(st.examples.house(), st.examples.weather()),
        "20 masses, view 'step'": st.explore(st.examples.ladder(20)),
    }
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name, panel in panels.items():
            panel.save(f"{folder}/study.html", overwrite=True)
            with opened(browser, f"{folder}/study.html") as page:
                times = [page.evaluate(timed) for _ in range(ROUNDS + 1)][1:]
                yield within(f"a frame of the saved page, {name}", times, "a screen's frame", 1 / 60)


def rows():
    for view in ("step", "day", "diagram"):
        ours, theirs = in_the_kernel(view)
        yield faster(f"a frame of the panel, view '{view}'", ours, "a new figure", theirs)
    yield "from drag to picture in Chromium", span(in_the_browser()), "", "", ""
    yield from on_the_page()
