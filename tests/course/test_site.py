"""The course as web pages, read in Chromium without a network."""

import re
import zipfile
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from playwright.sync_api import expect

import symtherm as st
from symtherm.cli import main
from symtherm.course.lecture_copies import lecture_files
from symtherm.course.site.markup import from_markdown
from tests.browser import chromium, opened
from tests.support import program


def write_notebook(name, *sources):
    """A source that starts with '#' is text, and one that ends with '!' is a solution."""
    cells = [
        (nbformat.v4.new_markdown_cell if source[0] == "#" else nbformat.v4.new_code_cell)(
            source.removesuffix("!"), metadata={"tags": ["solution"] * source.endswith("!")}
        )
        for source in sources
    ]
    Path("mine").mkdir(exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), f"mine/{name}.ipynb")


def test_the_course():
    program("pdflatex")
    assert main(["site", "site"]) == 0
    site, stems = Path("site"), [file.stem for file in lecture_files()]
    for stem in stems:
        assert (site / "handouts" / f"{stem}.pdf").read_bytes().startswith(b"%PDF")
        assert (site / "sliders" / f"{stem}-1.html").is_file()
    with zipfile.ZipFile(site / "lectures.zip") as archive:
        assert {"lectures/pictures/living-room.svg", f"lectures/{stems[0]}.ipynb"} <= set(archive.namelist())
        assert not any(b"*Solution.*" in archive.read(name) for name in archive.namelist())
    pages = [*site.glob("*.html"), *site.glob("handouts/*.html")]
    assert len(pages) == 2 * len(stems) + 1
    with chromium() as browser:
        for file in pages:
            text = file.read_text(encoding="utf-8")
            for name in re.findall(r'(?:href|src)="(?!https:|data:)([^"]*)"', text):
                assert (file.parent / unquote(name)).is_file(), (file, name)
            with opened(browser, file, size=(390, 800)) as page:
                # No formula is left as LaTeX, and no solution or progress bar is left in.
                assert re.findall(r"[$\\&].{0,30}|ex\]|Solution\.|case/s", page.inner_text("main")) == [], file
                assert page.evaluate("document.documentElement.scrollWidth") <= 390, file
        with opened(browser, site / "index.html") as page:
            page.get_by_role("link", name="A first tour").click()
            study = page.frame_locator("iframe")
            expect(study.locator("body")).to_contain_text("τ1 = 50.3 h")
            slider = study.get_by_role("slider", name="capacity of the masonry")
            slider.click()
            slider.press("End")
            slowest = st.system(st.examples.living_room(), values={"C_m": 52e6}).time_constants[0] / 86400
            expect(study.locator("body")).to_contain_text(f"τ1 = {slowest:.3g} d")
            expect(page.get_by_text("It only gets there later.")).to_be_hidden()
            page.get_by_text("The answer, and why").click()
            expect(page.get_by_text("It only gets there later.")).to_be_visible()


def test_a_lecturers_own_notebooks(capsys):
    reads = "print(open('note.txt').read()); open('note.txt', 'w').write('spoilt')"
    write_notebook("a b", "# Mine", reads, "print('the key is', 6 * 7)!")
    Path("mine/note.txt").write_text("<b>kept</b>", encoding="utf-8")
    assert main(["site", "site", "--lectures", "mine", "--solutions"]) == 0
    page, style = Path("site/a b.html"), Path("site/site.css")
    assert "the key is 42" in page.read_text(encoding="utf-8")
    assert "&lt;b&gt;kept" in page.read_text(encoding="utf-8")
    assert Path("mine/note.txt").read_text(encoding="utf-8") == "<b>kept</b>"

    style.write_text("my colours", encoding="utf-8")
    Path("mine/a b.ipynb").rename("mine/c.ipynb")
    assert main(["site", "site", "--lectures", "mine"]) == 0
    assert "the key" not in Path("site/c.html").read_text(encoding="utf-8")
    assert not page.exists()
    assert style.read_text(encoding="utf-8") == "my colours"
    assert "You have changed 'site.css'" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "source", "words"),
    [
        ("a", "1 / 0", "In a.ipynb, the cell '1 / 0' fails. ZeroDivisionError"),
        ("index", "1", "index of its own"),
        ("a", None, "is not a notebook"),
        (".hidden", "1", "There is no notebook"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(name, source, words, capsys):
    write_notebook(name, source or "1")
    if source is None:
        Path(f"mine/{name}.ipynb").write_text("{", encoding="utf-8")
    assert main(["site", "site", "--lectures", "mine"]) == 2
    assert words in capsys.readouterr().err
    assert list(Path().glob("site/*")) == []


@pytest.mark.parametrize(
    ("sound", "damaged"),
    [
        ('"nbformat": 4', '"nbformat": 4.0'),
        ('"# Title"', "null"),
        ('"cell_type": "markdown",', ""),
        ('"markdown"', '"markdwon"'),
    ],
)
def test_a_damaged_notebook_is_refused(sound, damaged, capsys):
    write_notebook("a", "# Title", "1")
    file = Path("mine/a.ipynb")
    file.write_text(file.read_text(encoding="utf-8").replace(sound, damaged), encoding="utf-8")
    assert main(["site", "site", "--lectures", "mine"]) == 2
    assert "is not a notebook, or it is damaged" in capsys.readouterr().err


def test_mathematics_is_set_as_latex_would():
    text = from_markdown(
        r"$$\begin{aligned} a &= \begin{pmatrix} 1 \\[2ex] 2 \end{pmatrix} \\ b &= \mathrm{d} \end{aligned}$$"
    )
    shown = re.sub(r' alttext="[^"]*"', "", text)
    assert (shown.count("<mtable"), shown.count("<mtr>"), shown.count('stretchy="true"')) == (2, 4, 2)
    assert 'mathvariant="normal"' in shown
    assert "<mi>x</mi>" not in shown
