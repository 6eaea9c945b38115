"""A frame of the slider panel, in the kernel and in the browser."""

import io
import itertools
import tempfile

import matplotlib
import numpy as np

import symtherm as st
from tests import lab
from tests.benchmarks.timing import best, faster, span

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

    def interact():
        # What interact does for each value with the inline backend. It is spared the simulation.
        figure, axes = pyplot.subplots(figsize=(6.2, 4))
        axes.plot(data.index / 3600, data.to_numpy(), label=list(data))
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
        panel = lab.run_to_the_panel(page, "Put your answer")
        panel.locator("img").evaluate(WATCH)
        box = panel.locator(".noUi-handle").nth(1).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        for k in range(1, 21):
            page.mouse.move(x + 2 * k, y)
            page.wait_for_timeout(500)
        return float(np.median(page.evaluate("window.delays"))) / 1000


def rows():
    for view in ("step", "day"):
        ours, theirs = in_the_kernel(view)
        yield faster(f"a frame of the panel, view '{view}'", ours, "a new figure", theirs)
    yield "from drag to picture in Chromium", span(in_the_browser()), "", "", ""
