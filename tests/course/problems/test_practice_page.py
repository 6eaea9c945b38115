"""The practice page, in Chromium without a network."""

import pytest

from tests.browser import chromium, opened
from tests.course.problems.test_sheets import NASTY, nasty_sheet, photo
from tests.exams import fixed_shed, of_the_manual


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def answered(page, place, text):
    form = page.locator("form:visible").nth(place)
    form.locator("input").fill(text)
    form.locator("input").press("Enter")
    return form.locator("output").inner_text()


def test_a_student_sits_a_sheet_on_a_phone(browser):
    exam = of_the_manual()["exam"]
    exam.save("exam.html", [4711, "Anna Müller"], solutions=True)
    key = exam.answers("Anna Müller").iloc[0]
    with opened(browser, "exam.html", size=(390, 800)) as page:
        assert page.locator("form:visible").count() == 0
        page.get_by_label("Variant").select_option("Anna Müller")
        page.reload()
        assert page.locator("form:visible").count() == 8 and page.locator("img:visible").count() == 2
        assert answered(page, 0, f"{key['1a'] / 1000:.4f} kW".replace(".", ",")) == "Right."
        assert answered(page, 1, f"{key['1b'] + 273.15:.2f} K") == "Right."
        assert answered(page, 5, f"{100 * key['2c']:.3g}") == "Right."
        assert "hours" in answered(page, 7, f"{key['3b'] / 3600:.3g} s")
        assert "unit like W/(m² K)" in answered(page, 3, "0,3 W/mK")
        assert page.locator(".score:visible").inner_text() == "Points so far: 8 of 20"

        page.locator("input:visible").first.press("1")
        assert page.locator("output:visible").first.inner_text() == "Right."
        assert page.locator(".score:visible").inner_text() == "Points so far: 5 of 20"
        assert page.locator(".equation:visible").count() == 0
        for summary in page.locator("summary:visible").all():
            summary.click()
        assert page.locator(".equation:visible").count() > 15
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map((each) => each.id)")
        assert len(ids) == len(set(ids))


def test_a_page_in_german_without_solutions(browser):
    fixed_shed(language="de", picture=photo("shed.jpg")).save("page.html", 7)
    with opened(browser, "page.html") as page:
        assert page.locator("details, select").count() == 0
        assert page.locator("img").evaluate("(image) => image.decode().then(() => image.naturalWidth)") == 1400
        assert answered(page, 0, "20,0 Grad") == "Richtig."
        assert answered(page, 1, "1,200 W").startswith("Noch nicht. Das Komma in „1,200“ kann 1200 oder 1.200")
        assert answered(page, 2, "10 Stundn").startswith("Noch nicht. „Stundn“ ist keine bekannte Einheit")


def test_text_stays_text_on_the_page(browser):
    seed = '"></script><img src=x onerror=alert(1)>'
    nasty_sheet().save("page.html", [seed, 2])
    with opened(browser, "page.html") as page:
        page.locator("select").select_option(index=1)
        text = page.locator("body").inner_text()
        assert text.count(NASTY) == 5 and seed in text and page.title() == NASTY
        assert "<b>" in answered(page, 0, "`<b>`")
        assert page.locator("b, img").count() == 0
