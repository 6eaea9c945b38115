"""Chromium without a network, on pages that are files."""

from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.lab import QUIET
from tests.support import program

NEXT_FRAME = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        path = program("chromium", "chromium-browser", "google-chrome")
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@contextmanager
def opened(browser, file, size=(1150, 800), **options):
    """Yield a file's page. It may raise no error, and ask for nothing but files."""
    context = browser.new_context(offline=True, viewport={"width": size[0], "height": size[1]}, **options)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.stack or str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request.url)
    )
    page.goto(Path(file).resolve().as_uri())
    try:
        yield page
    finally:
        context.close()
        assert faults == []


def slide(page, label, place):
    """Put the slider with this label at a place from 0 to 100, or on a grid at that point."""
    move = "(input, place) => { input.value = place; input.dispatchEvent(new Event('input')); }"
    page.get_by_role("slider", name=label).evaluate(move, place)
    page.evaluate(NEXT_FRAME)
