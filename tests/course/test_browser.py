"""A lecture in real JupyterLab, with a slider dragged by the mouse. Screenshots go to the test's own folder."""

import base64
import os
import shutil
import urllib.error
import urllib.request

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import symtherm as st
from tests import lab

PICTURE = """async picture => {
    const bytes = new Uint8Array(await (await fetch(picture.src)).arrayBuffer());
    return btoa(Array.from(bytes, each => String.fromCharCode(each)).join(""));
}"""


def test_dragging_a_slider(tmp_path):
    theme = os.environ.get("SYMTHERM_THEME", "Light")
    with (
        lab.server(tmp_path, f"JupyterLab {theme}") as (address, token),
        lab.notebook(address, token, "00-tour.ipynb") as page,
    ):
        drawing = page.locator("img[alt^='A section through']")
        expect(drawing).to_have_js_property("naturalWidth", 700)
        panel = lab.run_to_the_panel(page)
        image, row = (
            panel.locator("img"),
            panel.locator(".widget-hbox:has(> .widget-slider)", has_text="Cm"),
        )
        before, place = image.evaluate(PICTURE), image.bounding_box()
        expect(panel).to_contain_text("slowest time constant τ1 = 50.3 h")

        lab.drag(page, row.locator(".noUi-handle"), [*range(-24, 25), 400])
        expect(row.locator("input[type=text]")).to_have_value("52")
        slowest = st.system(st.examples.living_room(), values={"C_m": 5.2e7}).time_constants[0] / 3600
        expect(panel).to_contain_text(f"slowest time constant τ1 = {slowest / 24:.3g} d")
        page.wait_for_timeout(500)
        dragged = image.evaluate(PICTURE)
        assert dragged != before
        assert base64.b64decode(dragged).startswith(b"\x89PNG")
        assert image.count() == 1
        assert image.bounding_box() == place

        row.locator("input[type=text]").fill("-3")
        page.keyboard.press("Enter")
        expect(panel).to_contain_text("cannot be negative")
        expect(panel.get_by_text("cannot be negative")).to_be_in_viewport()
        assert image.evaluate(PICTURE) == dragged
        assert image.bounding_box() == place
        row.locator("input[type=text]").fill("3.2 MJ/K")
        page.keyboard.press("Enter")
        slowest = st.system(st.examples.living_room(), values={"C_m": 3.2e6}).time_constants[0] / 3600
        expect(panel).to_contain_text(f"slowest time constant τ1 = {slowest:.1f} h")
        page.wait_for_timeout(1500)
        # It lies between two of the slider's steps, and must not be moved onto one.
        expect(row.locator("input[type=text]")).to_have_value("3.2")
        page.screenshot(path=f"{theme}.png")
        # The notebook keeps a picture of this frame, which shows once the widget is dead.
        still = page.locator(".symtherm-still")
        expect(still).to_be_hidden()
        expect(still).to_contain_text("3.2 MJ/K")
        assert still.locator("img").evaluate(PICTURE) == image.evaluate(PICTURE)
        page.get_by_role("menuitem", name="File", exact=True).click()
        page.locator(".lm-Menu-item[data-command='docmanager:save']").click()
        saved = tmp_path / "lectures" / "00-tour.ipynb"
        for _ in range(150):
            if "3.2 MJ/K" not in saved.read_text(encoding="utf-8"):
                page.wait_for_timeout(200)
        shutil.copy(saved, saved.with_name("again.ipynb"))
        panel.get_by_role("button", name="Reset").click()
        expect(panel).to_contain_text("slowest time constant τ1 = 50.3 h")
        page.goto(f"{address}/lab/tree/again.ipynb?reset&token={token}")
        lab.scroll_to(page, still, 300)
        expect(still).to_be_visible()
        page.screenshot(path=f"{theme} again.png")


def test_the_lab_asks_for_its_token(tmp_path):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with lab.server(tmp_path) as (address, token):
        assert b"12-from-measurements" in opener.open(f"{address}/api/contents?token={token}").read()
        with pytest.raises(urllib.error.HTTPError, match="403"):
            opener.open(f"{address}/api/contents")


def test_running_a_cell_again_leaks_nothing_and_the_export_has_the_picture():
    show = "st.explore(st.examples.room())"
    count = "print(len(ipywidgets.widgets.widget._instances))"
    cells = ["import ipywidgets, symtherm as st", show, count, show, show, count, f"other = {show}", count]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in cells])
    client = NotebookClient(notebook, timeout=300, store_widget_state=False)
    # The same code stands for one cell that runs again, and JupyterLab sends each cell's id.
    client.on_cell_execute = lambda cell, **_: client.kc.session.metadata.update(cellId=cell.source)
    client.execute()
    once, thrice, beside = (int(cell.outputs[0].text) for cell in notebook.cells if cell.source == count)
    assert once == thrice == beside / 2
    assert HTMLExporter().from_notebook_node(notebook)[0].count('src="data:image/png;base64,iVBOR') == 3
