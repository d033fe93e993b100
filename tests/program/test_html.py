"""Both HTML reports, in headless Chromium."""

import pytest
from browser import chromium
from program import orbcheck
from results import case, mixed_unit, save, save_hostile, unit
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

BLANK = " ".join(["....."] * 8)
LETTER_H = "#...# #...# #...# ##### #...# #...# #...# ....."
PHONE = 360


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def page(browser):
    """Whatever a test does, the page must log nothing and fetch nothing."""
    yield browser
    assert browser.console() == []
    assert browser.requests() == set()


def render(result):
    path = result.with_suffix(".html")
    orbcheck("report", result, "--html", path, status=None)
    return path


@pytest.fixture
def batch(tmp_path):
    good = [unit(label, case("text/clear"), case("identity/type"), firmware="19") for label in "AB"]
    return render(save(tmp_path / "batch.json", *good, mixed_unit("C", firmware="20")))


def test_the_run_report_opens_on_the_failures(page, batch):
    page.open(batch)
    assert page.one("h1").text == "1 of 3 units failed"
    assert page.texts(".matrix tbody th button") == ["C", "A", "B"]
    assert page.texts(".result code")[0] == "cursor/second-row"
    assert "66 %" in page.one("#batch").text and "Outliers: C" in page.one("#batch").text
    assert not page.all("#fallback")

    unverified = page.one('.cell[title="C, text: 1 unverified, 1 pass"]')
    passed = page.one('.cell[title="A, text: 1 pass"]')
    assert (unverified.text, passed.text) == ("? 1", "✓ 1")
    assert len({cell.value_of_css_property("color") for cell in (unverified, passed)}) == 2


def test_a_failure_draws_both_screens_and_marks_the_difference(page, batch):
    page.open(batch)
    assert [page.dots(".expected svg", column, 2) for column in (2, 3)] == [BLANK, LETTER_H]
    assert [page.dots(".received svg", column, 2) for column in (3, 4)] == [BLANK, LETTER_H]
    assert page.one(".received .marked").get_attribute("d").count("M") == 3
    detail = page.one(".result").text
    assert "Set Cursor Position: column 3, row 2" in detail and "section 5.8" in detail


def test_the_run_report_filters(page, batch):
    def listed():
        return list(zip(page.texts(".result .who"), page.texts(".result .what code")))

    page.open(batch)
    assert len(listed()) == 10
    page.one("#search").send_keys("module TYPE")
    assert listed() == [("C", "identity/type")]
    page.one("#status button").click()
    Select(page.one("#chapter-filter")).select_by_visible_text("text")
    page.one("input[value=pass]").click()
    assert listed() == [("C", "text/wrap")]
    page.one('.cell[title^="B, identity"]').send_keys(Keys.ENTER)
    assert listed() == [("B", "identity/type")]
    page.one('.chip[title^="FE 47"]').click()
    assert listed() == [("C", "cursor/second-row")]


def test_printing_opens_every_failure(page, tmp_path):
    failures = [case(f"text/{number}", "fail", reason="why") for number in range(40)]
    page.open(render(save(tmp_path / "r.json", unit("A", *failures))))
    page.run("dispatchEvent(new Event('beforeprint'))")
    assert len(page.all(".result[open] .facts")) == 40


def test_hostile_text_in_a_run_is_shown_as_text(page, tmp_path):
    page.open(render(save_hostile(tmp_path / "r.json")), PHONE)
    page.run("document.querySelectorAll('details').forEach(d => { d.open = true; })")
    text = page.one("main").text
    assert "</script><img src=x" in text and "\\x1B[31m" in text and "\u202e" not in text
    assert not page.all("img, main b")
    assert not page.overflows()
