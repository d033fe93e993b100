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


def test_a_wrong_glyph_is_drawn_beside_the_right_one(page, tmp_path):
    path = tmp_path / "r.html"
    flags = ["--model", "VK204-25", "--only", "glyphs/define", "--fault", "glyph-mirrored"]
    orbcheck("run", *flags, "--html", path, status=1)
    page.open(path)
    expected, received = (page.dots(f".{side} svg", 1, 1) for side in ("expected", "received"))
    assert expected.startswith(".##.. #..#.") and received.startswith("..##. .#..#")
    assert "no physical display was tested" in page.one("#matrix").text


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


BOX = "##### #...# #...# #...# #...# #...# #...# #####"
SHOW_BOX = bytes.fromhex("FE 4E 02 1F 11 11 11 11 11 11 1F  02")
BAD_ROW = bytes.fromhex("FE 47 01 09")
SESSION = b"\xfeXH" + SHOW_BOX + BAD_ROW + b"\xfeG\x01\x02\xdf\xfeJ\xfeF"


def decoded(path, content, *flags):
    path.write_bytes(content)
    report = path.with_suffix(".html")
    orbcheck("decode", path, "--model", "VK162-12", "--format", "html", "--output", report, *flags)
    return report


def serial_vcd(data, bit_us=104):
    """A line at about 9600 baud, 8N1."""
    bits = [1] * 20
    for byte in data:
        bits += [0, *(byte >> n & 1 for n in range(8)), 1, 1]
    head = "$timescale 1 us $end\n$var wire 1 ! TX $end\n$enddefinitions $end\n"
    return (head + "".join(f"#{n * bit_us}\n{bit}!\n" for n, bit in enumerate(bits))).encode()


def test_stepping_shows_the_screen_at_that_moment(page, tmp_path):
    page.open(decoded(tmp_path / "c.bin", SESSION))
    assert page.one("#position").text == "Step 9 of 9"
    assert page.all("#display .lcd.dark") and page.all("#display .rom")
    assert page.dots("#display svg", 2, 2) == BLANK[:-5] + "#####"

    page.one("#first").click()
    assert page.dots("#display svg", 1, 1) == BLANK and not page.all("#display .dark")
    page.one("#next").click()
    assert [page.dots("#display svg", column, 1) for column in (1, 2)] == [LETTER_H, BLANK]
    page.one("#steps").send_keys(Keys.DOWN, Keys.DOWN)
    assert page.dots("#display svg", 2, 1) == BOX
    page.one("#slider").send_keys(Keys.LEFT)
    assert page.dots("#display svg", 2, 1) == BLANK
    assert "Define Custom Character" in page.one(".step[aria-selected=true]").text

    page.one("#search").send_keys("fe 47")
    assert len(page.all(".step")) == 2
    page.one("#next").click()
    assert page.one("#detail .bytes").text == "FE 47 01 09"


def test_cells_and_glyphs_that_were_never_seen_are_not_made_up(page, tmp_path):
    page.open(decoded(tmp_path / "c.bin", b"\xfeG\x01\x01H\x03"))
    assert page.one("#display svg").get_attribute("aria-label").startswith("H{03}{??}")
    assert page.all("#display .unknown") and page.all("#display .undrawn")
    assert page.dots("#display svg", 2, 1) == BLANK


def test_a_finding_jumps_to_its_bytes_and_waveform(page, tmp_path):
    page.open(decoded(tmp_path / "c.vcd", serial_vcd(SESSION)), PHONE)
    assert page.one("main > section").get_attribute("id") == "findings"
    assert "argument-range" in page.one(".finding").text
    page.one(".finding button").click()
    assert page.one("#detail mark").text == "FE 47 01 09"

    # One falling edge for each start bit, and for each 0 that follows a 1.
    frames = "".join("10" + f"{byte:08b}"[::-1] for byte in BAD_ROW)
    falls = page.run(
        """const [span, trace] = arguments;
        const [from, width] = ['x', 'width'].map(name => Number(span.getAttribute(name)));
        return [...trace.getAttribute('d').matchAll(/H([-\\d.]+)V30/g)]
          .filter(([, x]) => x > from - 1 && x < from + width).length""",
        page.one("#signal .span"),
        page.one("#signal .trace"),
    )
    assert falls == frames.count("10")
    before = page.one(".axis").text
    page.one('[title="Zoom in"]').click()
    assert page.one(".axis").text != before
    assert not page.overflows()


def counting(commands):
    return b"\xfeX" + b"".join(b"\xfeH%06d" % number for number in range(commands))


def test_a_hundred_thousand_commands_are_all_there_and_few_are_drawn(page, tmp_path):
    page.open(decoded(tmp_path / "c.bin", counting(100_000)))
    assert page.one("#position").text == "Step 200,001 of 200,001"
    assert "left out" not in page.one("#timeline").text
    drag = "const [bar, to] = arguments; bar.value = to; bar.dispatchEvent(new Event('input'))"
    page.run(drag, page.one("#slider"), 2 * 76543 + 2)
    assert page.one("#display svg").get_attribute("aria-label").startswith("076543")
    assert "076543" in page.one(".step[aria-selected=true]").text
    assert len(page.all(".step")) < 100


def test_beyond_the_limit_the_page_says_what_it_left_out(page, tmp_path):
    page.open(decoded(tmp_path / "c.bin", b"\xfeH" * 250_010 + BAD_ROW + b"\xfeXH"))
    notice = page.one("#timeline .notice").text
    assert "13 steps from byte 500000 on are left out" in notice and "--from" in notice
    assert "beyond the timeline" in page.one(".finding").text
    assert page.dots("#final svg", 1, 1) == LETTER_H


@pytest.mark.parametrize("flags", [[], ["--summary"], ["--layer", "bytes"]])
def test_hostile_text_in_a_capture_is_shown_as_text(page, tmp_path, flags):
    markup = "<img src=x onerror=alert(1)>"
    content = b"\xfeX" + f"</script><!--{markup}\x1b[2J".encode()
    page.open(decoded(tmp_path / f"{markup}.bin", content, *flags), PHONE)
    assert markup in page.one("header").text
    assert not page.all("img") and not page.overflows()
