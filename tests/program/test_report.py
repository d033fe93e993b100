"""`orbcheck report`, and through it every format of a run's report."""

import csv
import io
import json
import os
import re
import unicodedata
from xml.etree import ElementTree

import pytest
from program import orbcheck
from results import HOSTILE, case, misplaced_text, mixed_unit, save, save_hostile, unit

ASCII = {"LC_ALL": "C"}
UTF8 = {"LC_ALL": "C.UTF-8"}


def report(*args, status=1, locale=ASCII):
    return orbcheck("report", *args, status=status, env={**os.environ, **locale})


def flowed(text):
    return " ".join(text.split())


@pytest.fixture
def mixed(tmp_path):
    return save(tmp_path / "mixed.json", mixed_unit(nvm_writes=3, notes=["Contrast was changed."]))


def test_a_failure_shows_bytes_both_sides_screens_command_and_manual(mixed):
    text = report(mixed).stdout
    assert re.search(r"sent +FE 37\n +expected +0E\n +received +0E 0E\n", text)
    assert "FE 47 Set Cursor Position" in text
    assert re.search(r"VK162-12 manual, revision \S+, section 5\.8", text)
    assert "|  Hi            |   |   Hi           |" in text
    assert "|  ^^^           |   |  ^^^           |" in text


def test_the_summary_keeps_unverified_apart_and_says_what_to_do(mixed):
    text = flowed(report(mixed).stdout)
    assert "A1 VK162-12 fail 1 1 2 1 1" in text
    assert "Unverified (1), not counted as passes" in text
    for phrase in ["--operator", "--fixture", "--allow outputs", "no bars yet", "3 on A1"]:
        assert phrase in text
    assert "Contrast was changed." in text
    assert "simulator" not in text


def test_the_simulator_is_named_as_such(tmp_path):
    path = save(tmp_path / "r.json", unit("sim", case("text/a"), simulated=True))
    assert "no physical display was tested" in report(path, status=0).stdout


def test_one_failure_on_many_units_is_shown_once(tmp_path):
    path = save(tmp_path / "r.json", *(unit(label, misplaced_text()) for label in "ABC"))
    text = report(path).stdout
    assert text.count("FAIL cursor/second-row") == 1
    assert "A, B, C" in text


def test_failures_that_share_a_command_point_to_it():
    text = orbcheck("run", "--model", "LK204-7T-1U", "--fault", "swapped:47", status=1).stdout
    assert re.findall(r"failed vectors send (.*)", text) == ["FE 47 Set Cursor Position"]


def test_the_simulators_report_fits_one_screen_and_can_be_made_again(tmp_path):
    text = orbcheck("run", "--json", tmp_path / "r.json").stdout
    assert len(text.splitlines()) <= 22 and max(map(len, text.splitlines())) <= 80
    assert "Yield" not in text
    assert orbcheck("report", tmp_path / "r.json").stdout == text


def test_a_batch_shows_its_yield_and_the_units_that_differ(tmp_path):
    def member(label, verdict="pass", firmware="19", reading="home", latency=1.0):
        facts = {"readings": {"q": reading}, "latency_ms": {"median": latency}}
        return unit(label, case("text/a", verdict), firmware=firmware, **facts)

    units = [
        member("A", verdict="fail"),
        member("B", firmware="20"),
        member("C", reading="stays"),
        member("D", latency=40.0),
        member("E", latency=2.5),
    ]
    text = flowed(report(save(tmp_path / "r.json", *units)).stdout)
    assert "Yield: 4 of 5 units failed nothing (80 %)" in text
    assert "verdict of text/a pass: B, C, D, E fail: A" in text
    assert "firmware 19: A, C, D, E 20: B" in text
    assert "reading of q home: A, B, D, E stays: C" in text
    assert "latency about 1.0 ms: A, B, C, E 40.0 ms: D" in text


def test_junit_counts_only_passes_as_passes(mixed):
    root = ElementTree.fromstring(report(mixed, "--junit", "-").stdout)
    outcomes = {test.get("name"): [child.tag for child in test] for test in root.iter("testcase")}
    assert outcomes == {
        "text/clear": [],
        "text/wrap": ["skipped"],
        "outputs/on": ["skipped"],
        "bars/long": ["skipped"],
        "cursor/second-row": ["failure"],
        "identity/type": ["failure"],
    }
    for element in root, root.find("testsuite"):
        assert [element.get(key) for key in ("tests", "failures", "skipped")] == ["6", "2", "3"]
    assert "Set Cursor Position: column 3, row 2" in root.find(".//failure").text


@pytest.mark.parametrize("verdict, tag, status", [("fail", "failure", 1), ("error", "error", 3)])
def test_a_unit_without_results_is_not_lost(tmp_path, verdict, tag, status):
    path = save(tmp_path / "r.json", unit("A", verdict=verdict, reason="it never answered"))
    root = ElementTree.fromstring(report(path, "--junit", "-", status=status).stdout)
    assert "it never answered" in root.find(f".//{tag}").get("message")
    [row] = csv.DictReader(io.StringIO(report(path, "--csv", "-", status=status).stdout))
    assert (row["verdict"], row["reason"]) == (verdict, "it never answered")


def test_a_unit_cannot_claim_a_pass_beside_a_failure(tmp_path):
    path = save(tmp_path / "r.json", unit("A", case("text/a", "fail"), verdict="pass"))
    assert json.loads(report(path, "--json", "-").stdout)["units"][0]["verdict"] == "fail"


def test_csv_has_a_row_for_each_unit_and_vector(tmp_path):
    path = save(tmp_path / "r.json", mixed_unit("A"), mixed_unit("B"), station="bench")
    rows = list(csv.DictReader(io.StringIO(report(path, "--csv", "-").stdout)))
    assert len({(row["unit"], row["id"]) for row in rows}) == len(rows) == 12
    wanted = {"id": "identity/type", "verdict": "fail", "received": "0E 0E", "station": "bench"}
    assert wanted.items() <= rows[-1].items()


def test_a_merge_keeps_where_and_when_each_unit_was_run(tmp_path):
    paths = [
        save(
            tmp_path / f"{name}.json",
            unit("A", case("text/a")),
            station=name,
            started=f"{name}-time",
            vectors_sha256=name * 4,
            version="1",
            findings=[{"id": "shared"}, {"id": name}],
        )
        for name in ("north", "south")
    ]
    merged = tmp_path / "merged.json"
    text = report(*paths, "--json", merged, status=0).stdout
    assert "A north" in text and "A south" in text
    assert "not all run with the same vectors" in flowed(text)

    again = json.loads(report(merged, paths[0], "--json", "-", status=0).stdout)
    assert [(entry["station"], entry["started"]) for entry in again["units"]] == [
        (name, f"{name}-time") for name in ("north", "south", "north")
    ]
    assert again["units"][1]["vectors_sha256"] == "south" * 4
    assert again["version"] == "1" and "station" not in again
    assert [finding["id"] for finding in again["findings"]] == ["shared", "north", "south"]


def test_a_merge_does_not_hide_an_interrupted_run(tmp_path):
    whole = save(tmp_path / "a.json", unit("A", case("text/a")))
    cut = save(tmp_path / "b.json", unit("B", case("text/a"), verdict="error"), interrupted=True)
    assert "INCOMPLETE, interrupted" in report(whole, cut, status=3).stdout


@pytest.mark.parametrize("locale", [ASCII, UTF8])
def test_hostile_text_stays_text_on_a_terminal(tmp_path, locale):
    path = save_hostile(tmp_path / "r.json")
    text = report(path, "--verbose", locale=locale).stdout
    assert "\\x1B[31m" in text
    assert not [c for c in text if c != "\n" and unicodedata.category(c) in ("Cc", "Cf")]
    assert text.isascii() == (locale is ASCII)
    assert max(map(len, text.splitlines())) <= 80


def test_hostile_text_stays_text_in_files(tmp_path):
    path = save_hostile(tmp_path / "r.json")
    root = ElementTree.fromstring(report(path, "--junit", "-").stdout)
    assert root.find("testsuite").get("name").startswith("=1+1</script><img")

    rows = list(csv.reader(io.StringIO(report(path, "--csv", "-").stdout)))
    assert len(rows) == 13 and len({len(row) for row in rows}) == 1
    assert rows[1][0].startswith("'=1+1")
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@\t\r"))]

    page = report(path, "--html", "-").stdout
    assert "<img" not in page and "<!--" not in page and "\x1b" not in page
    assert json.loads(report(path, "--json", "-").stdout)["units"][0]["unit"] == HOSTILE


def test_a_report_on_standard_output_moves_the_summary_aside(mixed):
    done = report(mixed, "--json", "-")
    assert json.loads(done.stdout)["format"] == 1
    assert "FAILED" in done.stderr


def test_one_report_that_cannot_be_written_does_not_cost_the_others(mixed, tmp_path):
    done = report(mixed, "--junit", "/dev/full", "--csv", tmp_path / "r.csv", status=2)
    assert "/dev/full: cannot write" in done.stderr
    assert "FAILED" in done.stdout
    assert "identity/type" in (tmp_path / "r.csv").read_text()


@pytest.mark.parametrize(
    "flags, complaint",
    [
        (["--html", "missing/r.html"], "missing/r.html: cannot write"),
        (["--html", "."], "cannot write"),
        (["--csv", ""], "--csv needs a file name"),
        (["--json", "-", "--csv", "-"], "both write to standard output"),
        (["--json", "same", "--csv", "./same"], "both write to ./same"),
        (["--html", "mixed.json"], "would replace the input mixed.json"),
    ],
)
def test_bad_report_paths_are_refused_up_front(mixed, tmp_path, flags, complaint):
    before = mixed.read_bytes()
    done = orbcheck("report", mixed.name, *flags, status=2, cwd=tmp_path)
    assert complaint in done.stderr and not done.stdout
    assert list(tmp_path.iterdir()) == [mixed] and mixed.read_bytes() == before


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("", "not valid JSON"),
        ('{"format": 2, "units": []}', "r.json:1: format: must be 1"),
        ('{"format": 1}', '"units" is missing'),
        (json.dumps({"format": 1, "units": [unit("A", case("a", "good"))]}), "results[0].verdict"),
    ],
)
def test_a_bad_result_names_the_file_and_the_place(tmp_path, text, complaint):
    (tmp_path / "r.json").write_text(text)
    done = report(tmp_path / "r.json", status=2)
    assert "r.json" in done.stderr and complaint in done.stderr
