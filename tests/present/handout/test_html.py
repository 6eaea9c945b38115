"""A handout as one HTML file: it prints whole, loads nothing, and keeps a user's text as text."""

import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import symtherm as st
from symtherm.cli import main
from symtherm.present.math import mathml
from tests.browser import chromium, opened
from tests.support import program

#: The 17 cm between the margins of A4, in pixels.
PRINTED_WIDTH = 642
TOO_WIDE = """() => [...document.querySelectorAll('math, math *, table, img, .blank')].filter((part) => {
    const room = (part.closest('.rows') ?? document.body).getBoundingClientRect();
    return part.getBoundingClientRect().right > room.right + 1;
}).map((part) => part.textContent)"""


def with_long_names():
    net = st.Network("A_very_long_title_" * 8)
    net.boundary("outdoor_air_temperature")
    net.node("north_wall_core", "heat_capacity_of_north_wall_core")
    net.link("north_wall_core", "outdoor_air_temperature", "conductance_" * 8)
    return st.derive(net, sections=["symbols", "balance", "matrices", "eigen"])


WALL = st.Wall([st.Layer.of("concrete", 0.18), st.Layer.of("insulation", 0.12)], area=8)
HANDOUTS = {
    "house": lambda: st.derive(st.examples.house(), sections=["diagram", "eigen", "numbers"]),
    "wide matrices": lambda: st.derive(st.examples.strelow_cyclic(), sections=["symbols", "matrices", "state_space"]),
    "wall": lambda: st.derive(WALL, language="de"),
    "worksheet": lambda: st.derive(WALL, sections=["U", "chain"]).worksheet(),
    "long names": with_long_names,
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.mark.parametrize("name", HANDOUTS)
def test_it_prints_whole_on_a4(name, browser):
    handout = HANDOUTS[name]()
    handout.save("handout.html")
    with opened(browser, "handout.html", (PRINTED_WIDTH, 900)) as page:
        page.emulate_media(media="print")
        assert page.evaluate(TOO_WIDE) == []
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0 && image.alt)")
        assert page.evaluate("[...document.links].every((link) => document.querySelector(link.hash))")
        # A command that the converter does not know would show with its backslash.
        assert "\\" not in page.text_content("body")
        page.pdf(path="printed.pdf", prefer_css_page_size=True)
    printed = subprocess.run([program("pdftotext"), "-bbox", "printed.pdf", "-"], capture_output=True).stdout.decode()
    assert set(re.findall(r'<page width="(\d+)\.\d+" height="(\d+)', printed)) <= {("594", "841"), ("595", "841")}
    # Each number stands at the right margin, 19 cm from the left edge. A page that was too wide would be scaled.
    at_the_margin = re.findall(r'xMax="53[89]\.\d+"[^>]*>\((\d+)\)<', printed)
    assert set(at_the_margin) == set(re.findall(r"\\tag\{(\d+)\}", handout.to_latex()))


def test_it_is_one_file_with_the_same_bytes_each_time():
    for _ in range(2):
        st.derive(st.examples.one_mass(), sections=["diagram", "balance"], language="nl").save("handout.html")
    assert [file.name for file in Path().iterdir()] == ["handout.html"]
    text = Path("handout.html").read_text(encoding="utf-8")
    assert '<html lang="nl">' in text
    assert "data:image/svg+xml" in text
    assert not re.search(r"<script|<link|url\(|https?:", text)


def test_text_stays_text(browser):
    hostile = '</title><script>alert(1)</script> &lt; "a"'
    net = st.Network(hostile)
    net.boundary('"><script>')
    net.node("R&D <b>", "C")
    net.link("R&D <b>", '"><script>', "L")
    net.describe({"L": hostile})
    st.derive(net, sections=["diagram", "symbols", "balance"]).save("odd.html")
    with opened(browser, "odd.html") as page:
        assert page.locator("script, b").count() == 0
        assert page.title() == page.text_content("h1") == hostile
        cells = [cell.replace("\xa0", " ") for cell in page.locator("td").all_text_contents()]
        assert {hostile, "R&D <b>", '"><script>'} <= set(cells)
        assert '"><script>' in page.get_attribute("img", "alt")


@pytest.mark.parametrize("text", ["<script>x</script>", "a&b", "&lt;"])
def test_the_converter_lets_no_markup_through(text):
    formula = ElementTree.fromstring(mathml(rf"\text{{{text}}}"))
    assert "".join(formula.itertext()) == text


def test_a_decimal_comma_belongs_to_its_number():
    assert "<mn>0,13</mn>" in mathml("0{,}13")


def test_the_command_line_writes_it():
    st.examples.one_mass().save("room.toml")
    main(["derive", "room.toml", "--sections", "balance", "--out", "room.html"])
    assert "<math" in Path("room.html").read_text(encoding="utf-8")
