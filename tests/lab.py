"""JupyterLab as ``symtherm lab`` starts it, and a browser on it. The tests and the benchmarks share them."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.support import program

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@contextmanager
def server(folder, theme="JupyterLab Light"):
    """Yield the address and the token of a lab with the lectures in ``folder``, and with settings of its own."""
    home = Path(folder).resolve() / "jupyter"
    settings = {
        "apputils-extension/themes": f'{{"theme": "{theme}"}}',
        "apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}',
    }
    for name, text in settings.items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")
    # Nothing is to be fetched from outside.
    offline = '{"LabApp": {"extension_manager": "readonly", "news_url": null}}'
    (home / "jupyter_lab_config.json").write_text(offline, encoding="utf-8")
    places = (
        "JUPYTER_CONFIG_DIR",
        "JUPYTER_DATA_DIR",
        "JUPYTER_RUNTIME_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
        "IPYTHONDIR",
    )
    environment = os.environ | dict.fromkeys(places, str(home)) | {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings")}
    log = home / "server.log"
    with log.open("wb") as stream:
        command = [sys.executable, "-m", "symtherm", "lab", str(Path(folder) / "lectures"), "--no-browser"]
        process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=stream, stderr=stream)
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"(http://127\.0\.0\.1:\d+)/\S*token=(\w+)\s", log.read_text(encoding="utf-8"))):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text(encoding="utf-8")
            time.sleep(0.2)
        # The address is printed a moment before the server listens.
        while not _listens(int(found[1].rpartition(":")[2])):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text(encoding="utf-8")
            time.sleep(0.2)
        yield found[1], found[2]
    finally:
        process.terminate()
        process.wait(60)


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def notebook(address, token, name, size=(1440, 900)):
    """Yield a page on which a notebook is open and its kernel is ready."""
    chromium = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": size[0], "height": size[1]})
        page.set_default_timeout(60_000)
        expect.set_options(timeout=60_000)
        page.goto(f"{address}/lab/tree/{name}?reset&token={token}")
        expect(page.locator("#jp-main-statusbar")).to_contain_text("(ipykernel) | Idle")
        yield page
        browser.close()


def run_to_the_panel(page):
    """Run all cells, scroll back to the slider panel, and return it."""
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    # The last cell has run once it has a number.
    expect(page.locator(".jp-Cell").last.locator(".jp-InputPrompt")).to_have_text(re.compile(r"\[\d+\]"))
    expect(page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")).to_be_visible()
    image = page.locator("img.widget-image")
    scroll_to(page, image, -300)
    return page.locator(".jp-OutputArea-output", has=image)


def scroll_to(page, part, stride):
    """Turn the wheel until a part of the notebook has been drawn, and bring it to the middle."""
    page.locator(".jp-WindowedPanel-outer").hover()
    for _ in range(90):
        if part.count() and part.first.is_visible():
            break
        page.mouse.wheel(0, stride)
        page.wait_for_timeout(300)
    # Cells that come into view are laid out only then, and move the others.
    for _ in range(3):
        part.first.evaluate("part => part.scrollIntoView({block: 'center'})")
        page.wait_for_timeout(1000)


def drag(page, handle, offsets):
    """Take a slider's handle, and move it to each of some offsets in pixels."""
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    for offset in offsets:
        page.mouse.move(x + offset, y)
    page.mouse.up()
