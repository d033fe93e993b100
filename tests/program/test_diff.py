"""`orbcheck diff`."""

import json

import pytest
from program import orbcheck
from results import case, save, save_hostile, unit


@pytest.fixture
def diff(tmp_path):
    def compare(old_units, new_units, *flags, status):
        paths = save(tmp_path / "old.json", *old_units), save(tmp_path / "new.json", *new_units)
        done = orbcheck("diff", *paths, "--json", "-", *flags, status=status)
        return json.loads(done.stdout), done.stderr

    return compare


def holding(verdict):
    return [unit("A", case("text/steady"), *([case("text/x", verdict)] if verdict else []))]


@pytest.mark.parametrize(
    "was, now, effect",
    [
        ("pass", "fail", "regression"),
        ("pass", "known-failure", "regression"),
        ("pass", "unverified", "regression"),
        ("pass", "skip", "regression"),
        ("pass", "error", "regression"),
        ("pass", None, "regression"),
        ("fail", None, "regression"),
        ("unverified", "fail", "regression"),
        ("skip", "fail", "regression"),
        (None, "fail", "regression"),
        ("fail", "pass", "improvement"),
        ("unverified", "pass", "improvement"),
        ("fail", "unverified", "change"),
        (None, "pass", "change"),
        ("fail", "known-failure", None),
        ("pass", "pass", None),
    ],
)
def test_what_a_change_of_verdict_means(diff, was, now, effect):
    document, text = diff(holding(was), holding(now), status=int(effect == "regression"))
    changes = [(c["id"], c["old"], c["new"], c["effect"]) for c in document["units"][0]["changes"]]
    assert changes == ([("text/x", was, now, effect)] if effect else [])
    assert ("text/x" in text) == bool(effect)
    assert ("FE 58 Clear Screen" in text) == (effect == "regression")


def test_replies_readings_firmware_and_latency_are_shown_but_do_not_regress(diff):
    def version(reply, reading, latency):
        facts = {"firmware": reply, "readings": {"q": reading}, "latency_ms": {"median": latency}}
        return [unit("A", case("identity/version", replies=[reply]), **facts)]

    _, text = diff(version("19", "home", 1.0), version("20", "stays", 30.0), status=0)
    assert "reply of identity/version: 19 -> 20" in text
    assert "reading of q: home -> stays" in text
    assert "firmware: 19 -> 20" in text
    assert "latency: 1.0 ms -> 30.0 ms" in text
    document, _ = diff(version("19", "home", 0.1), version("19", "home", 0.9), status=0)
    assert document["units"][0]["changes"] == []


def test_one_bad_round_of_a_soak_regresses(diff):
    rounds = [case("text/x", v, round=n) for n, v in enumerate(["pass", "fail", "pass"], 1)]
    diff([unit("A", case("text/x"))], [unit("A", *rounds)], status=1)


@pytest.mark.parametrize(
    "old, new, pairs, status",
    [
        ("A B", "B A", ["BB", "AA"], 0),
        ("A B", "X Y", ["AX", "BY"], 0),
        ("A B", "X A", ["BX", "AA"], 0),
        ("G", "X Y Z", ["GX", "GY", "GZ"], 0),
        ("A b", "y X", ["by", "AX"], 0),
        ("A B", "A", ["AA", "B-"], 1),
        ("A", "A b", ["AA", "-b"], 0),
    ],
)
def test_pairing(diff, old, new, pairs, status):
    def units(labels):
        """Lower-case labels are of another model."""
        return [
            unit(label, case("text/x"), model="VK162-12" if label.isupper() else "VK204-25")
            for label in labels.split()
        ]

    document, _ = diff(units(old), units(new), status=status)
    assert [(pair["old"] or "-") + (pair["new"] or "-") for pair in document["units"]] == pairs


def test_a_unit_that_stopped_answering_regresses(diff):
    dead = unit("X", model="", verdict="error", reason="it never answered")
    _, text = diff(holding("pass"), [dead], status=1)
    assert "unit: pass -> error" in text and "it never answered" in text


def test_many_cases_with_one_cause_take_few_lines(diff):
    def run(verdict):
        return [unit("A", *(case(f"text/{n}", verdict, reason="port lost") for n in range(99)))]

    document, text = diff(run("pass"), run("error"), status=1)
    assert document["regressions"] == 99
    assert "99 cases: pass -> error; port lost" in text and len(text.splitlines()) < 10
    assert "text/98" in diff(run("pass"), run("error"), "--verbose", status=1)[1]


def test_a_check_that_is_listed_only_when_it_fails_may_vanish(diff):
    before = unit("A", case("text/steady"), case("identify/version", "fail"))
    diff([before], holding(None), status=0)


def test_a_selection_narrows_the_comparison(diff, tmp_path):
    diff(holding("pass"), holding(None), "--skip", "text/x", status=0)
    diff(holding("pass"), holding(None), "--only", "text", status=1)
    done = orbcheck("diff", tmp_path / "old.json", tmp_path / "new.json", "--only", "z*", status=2)
    assert "no case" in done.stderr


def test_two_empty_results_are_not_a_success(diff):
    diff([], [], status=3)


def test_hostile_text_stays_text(tmp_path):
    empty = save(tmp_path / "old.json", unit("A", case("text/x"), model=""))
    text = orbcheck("diff", empty, save_hostile(tmp_path / "new.json"), status=1).stdout
    assert "\\x1B[31m" in text and "\x1b" not in text and "\u202e" not in text


def test_a_run_against_a_baseline(tmp_path):
    def run(*flags, status):
        return orbcheck("run", "--model", "VK204-25", "--only", "text/*", *flags, status=status)

    good, bad, junit = tmp_path / "good.json", tmp_path / "bad.json", tmp_path / "r.xml"
    fault = "--fault", "ignored:44"
    run("--json", good, status=0)
    run(*fault, "--json", bad, status=1)
    assert "FE 44 Auto Line Wrap Off" in orbcheck("diff", good, bad, status=1).stdout

    run(*fault, "--baseline", good, status=1)
    assert "No new failure" in run(*fault, "--baseline", bad, status=0).stdout
    assert "Known failures that now pass" in run("--baseline", bad, status=0).stdout
    run("--skip", "text/wrap*", "--baseline", good, status=0)

    blind = run("--wire-only", "--baseline", good, "--junit", junit, status=1)
    assert "fell from pass to unverified" in blind.stdout
    assert '<failure message="fail: fell from pass to unverified"' in junit.read_text()
