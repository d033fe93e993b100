"""`orbcheck lint`: the findings, the rules behind them, vector checks and the generated pages."""

import json
import re
import shutil

import pytest
from program import MODELS, ROOT, orbcheck

FIFTH_MANUAL = ROOT / "tests/fuzz/corpus/claims/every-rule.json"


def findings(*args):
    document = json.loads(orbcheck("lint", "--json", "-", *args).stdout)
    assert document["format"] == 1
    return {finding["id"]: finding for finding in document["findings"]}


def cites(finding):
    return [f"{cite['model']} {cite['section']}" for cite in finding["cites"]]


def claims_of(model):
    return json.loads((ROOT / "vectors" / model / "claims.json").read_text())


def save(folder, claims):
    (folder / claims["model"]).mkdir(exist_ok=True)
    (folder / claims["model"] / "claims.json").write_text(json.dumps(claims, indent=1))
    return folder


def entries(claims, kind):
    if kind == "entries":
        return [entry for index in claims["indexes"] for entry in index["entries"]]
    return claims[kind]


def change(kind, where, **values):
    def apply(claims):
        (claim,) = [c for c in entries(claims, kind) if where.items() <= c.items()]
        claim.update(values)

    return apply


@pytest.fixture(scope="module")
def built_in():
    return findings()


@pytest.mark.parametrize(
    "name, sections",
    [
        ("vk204-25/forms/fe23-in-7.6", ["VK204-25 7.6"]),
        ("vk204-25/two-values/debounce-unit", ["VK204-25 4.5.7", "VK204-25 7.5"]),
        ("vk162-12/default/brightness-in-10.4", ["VK162-12 10.4"]),
        ("vk204-25/geometry/cursor-row", ["VK204-25 3.4.5"]),
        ("lk204-7t-1u/example/actual-baud-rate", ["LK204-7T-1U 4.4"]),
        ("vk162-12/undefined/fea0", ["VK162-12 4.1.1"]),
        ("lk204-7t-1u/undefined/fea0", ["LK204-7T-1U 4.1.1"]),
        ("vk162-12/index/fecb-in-13.10", ["VK162-12 11.4", "VK162-12 13.10"]),
        (
            "manuals/module-type/product-of-type-0d",
            ["LK204-7T-1U 12.3", "MOS-AL-162A 9.2.4", "VK162-12 12.3", "VK204-25 6.1.7"],
        ),
    ],
)
def test_known_errors_are_computed(built_in, name, sections):
    assert (built_in[name]["origin"], cites(built_in[name])) == ("computed", sections)


def test_every_finding_is_complete(built_in):
    assert sum(not finding["possible_artefact"] for finding in built_in.values()) > 60
    assert built_in["startup-output-one"]["origin"] == "curated"
    for finding in built_in.values():
        assert all(finding[key] for key in ("summary", "cites", "effect", "reading", "why"))
        assert all(claim["says"] for claim in finding["claims"])


def test_every_question_has_a_finding_for_each_of_its_models(built_in):
    for question in json.loads((ROOT / "vectors/questions.json").read_text())["questions"]:
        asking = [f for f in built_in.values() if f.get("question") == question["id"]]
        cited = {cite["model"] for finding in asking for cite in finding["cites"]}
        assert cited >= set(question["cites"]), question["id"]
        assert all(finding["impact"] == "protocol" for finding in asking)


def test_the_built_in_data_passes_the_checks_of_a_folder(built_in):
    assert findings("--claims", ROOT / "vectors") == built_in


def product(code, name):
    return lambda claims: claims["module_types"][0]["products"].update({code: name})


def drop_summary_entry(claims):
    summary = claims["indexes"][0]
    summary["entries"] = [entry for entry in summary["entries"] if entry["opcode"] != "58"]


def add_index_entry(claims):
    claims["indexes"][1]["entries"].append({"section": "13.10", "opcode": "CB", "hex": "CB"})


def define_reply_route(claims):
    claims["commands"].append({"section": "4.1.1", "opcode": "A0", "name": "Route Replies"})
    for index in claims["indexes"]:
        index["entries"].append({"section": index["section"], "opcode": "A0"})


# fmt: off
APPEAR = [
    ("VK204-25", change("entries", {"opcode": "58"}, ascii="Y"), "vk204-25/forms/fe58-in-7.7"),
    ("VK204-25", change("commands", {"opcode": "58"}, decimal="254 89"), "vk204-25/forms/fe58-in-7.7"),
    ("VK162-12", change("commands", {"opcode": "CB"}, decimal="254 203 245 161"), "vk162-12/forms/fecb-in-11.4"),
    ("VK162-12", change("values", {"section": "2.5", "of": "number of outputs"}, value=6), "vk162-12/two-values/number-of-outputs"),
    ("VK204-25", change("values", {"section": "1", "of": "fastest standard baud rate"}, unit="bps"), "vk204-25/two-values/fastest-standard-baud-rate"),
    ("MOS-AL-162A", change("commands", {"opcode": "50"}, remembered="no"), "mos-al-162a/persistence/fe50"),
    ("VK162-12", change("defaults", {"of": "debounce time"}, value=256), "vk162-12/default/debounce-time-in-9.6"),
    ("MOS-AL-162A", change("ranges", {"of": "horizontal bar length"}, max=100), "mos-al-162a/geometry/horizontal-bar-length"),
    ("VK162-12", change("examples", {"of": "unrounded divisor"}, printed="147.16"), "vk162-12/example/unrounded-divisor"),
    ("VK204-25", change("uses", {"opcode": "58"}, opcode="5A"), "vk204-25/undefined/fe5a"),
    ("MOS-AL-162A", drop_summary_entry, "mos-al-162a/index/fe58-in-10"),
    ("VK162-12", change("values", {"of": "rate of baud code 67"}, value=9601), "manuals/shared-fact/rate-of-baud-code-67"),
    ("VK204-25", product("01", "LCD0822"), "manuals/module-type/product-of-type-01"),
]
VANISH = [
    ("VK204-25", change("entries", {"opcode": "23"}, decimal="254 35"), "vk204-25/forms/fe23-in-7.6"),
    ("VK204-25", change("values", {"value": 0.6554}, value=6554, unit="us"), "vk204-25/two-values/debounce-unit"),
    ("VK204-25", change("geometry", {"section": "8.1"}, rows=4), "vk204-25/two-values/number-of-rows"),
    ("VK162-12", change("commands", {"opcode": "34"}, remembered="always"), "vk162-12/persistence/fe34"),
    ("VK162-12", change("defaults", {"section": "10.4"}, value=3), "vk162-12/default/brightness-in-10.4"),
    ("VK204-25", change("ranges", {"of": "cursor row"}, max=4), "vk204-25/geometry/cursor-row"),
    ("LK204-7T-1U", change("examples", {"printed": "0x4A"}, printed="0x49"), "lk204-7t-1u/example/divisor-byte"),
    ("VK162-12", define_reply_route, "vk162-12/undefined/fea0"),
    ("VK162-12", add_index_entry, "vk162-12/index/fecb-in-13.10"),
    ("VK162-12", change("values", {"value": "Rx"}, value="Tx"), "manuals/shared-fact/signal-on-db-9-pin-2"),
    ("VK204-25", product("0D", "VFD4021"), "manuals/module-type/product-of-type-0d"),
]
# fmt: on


def edited(folder, model, edit):
    claims = claims_of(model)
    edit(claims)
    return findings("--claims", save(folder, claims))


@pytest.mark.parametrize("model, edit, name", APPEAR, ids=[case[2] for case in APPEAR])
def test_a_wrong_claim_makes_its_finding_appear(built_in, tmp_path, model, edit, name):
    after = edited(tmp_path, model, edit)
    assert after.keys() ^ built_in.keys() == {name}
    assert after[name]["origin"] == "computed" and after[name]["effect"]


@pytest.mark.parametrize("model, edit, name", VANISH, ids=[case[2] for case in VANISH])
def test_a_corrected_claim_makes_its_finding_vanish(built_in, tmp_path, model, edit, name):
    assert built_in.keys() - edited(tmp_path, model, edit).keys() == {name}


def test_every_rule_is_tried_both_ways_and_documented(built_in):
    rules = {finding["rule"] for finding in built_in.values() if "rule" in finding}
    for cases in APPEAR, VANISH:
        assert {name.split("/")[1] for _, _, name in cases} == rules
    assert all(f"| `{rule}` |" in (ROOT / "docs/claims.md").read_text() for rule in rules)


def test_a_fifth_manual_needs_no_code(tmp_path):
    shutil.copy(FIFTH_MANUAL, tmp_path / "claims.json")
    assert set(findings("--claims", tmp_path, "--model", "xk082-1")) == {
        "xk082-1/forms/fe47-in-2.1",
        "xk082-1/two-values/debounce-unit",
        "xk082-1/persistence/fe99",
        "xk082-1/default/brightness-in-2.2",
        "xk082-1/geometry/cursor-row",
        "xk082-1/example/half-level",
        "xk082-1/undefined/fea0",
        "xk082-1/index/fe99-in-3",
        "manuals/shared-fact/debounce-unit",
        "manuals/module-type/product-of-type-3b",
    }


def test_strict_fails_only_if_something_is_listed(tmp_path):
    orbcheck("lint", "--strict", status=1)
    sound = json.loads(FIFTH_MANUAL.read_text())
    sound = {key: sound[key] for key in ("format", "model", "revision", "sections", "geometry")}
    save(tmp_path, {**sound, "commands": []})
    assert "0 findings" in orbcheck("lint", "--claims", tmp_path, "--model", "XK082-1", "--strict").stdout


# fmt: off
@pytest.mark.parametrize("edit, message", [
    (change("commands", {"opcode": "47"}, section="9.9"), r"commands\[0\].section: 9.9 is not among"),
    (change("commands", {"opcode": "47"}, decmal="254 71"), 'did you mean "decimal"'),
    (change("ranges", {"of": "cursor row"}, min=5), 'greater than "max"'),
    (change("ranges", {"of": "cursor row"}, reaches="lines"), 'no number is given for "lines"'),
    (change("formulas", {}, formula="25 / (level - 2)"), "divides by zero"),
    (change("examples", {}, formula="percent"), "has this name"),
])
# fmt: on
def test_bad_claims_are_refused_with_their_place(tmp_path, edit, message):
    claims = json.loads(FIFTH_MANUAL.read_text())
    edit(claims)
    done = orbcheck("lint", "--claims", save(tmp_path, claims), status=2)
    assert re.search(rf"claims.json:\d+: .*{message}", done.stderr), done.stderr


def test_text_from_claims_stays_text(tmp_path):
    claims = json.loads(FIFTH_MANUAL.read_text())
    claims["values"][0]["value"] = "\x1b[2J<b>|"
    save(tmp_path, claims)
    assert "\x1b" not in orbcheck("lint", "--claims", tmp_path).stdout
    page = orbcheck("lint", "--claims", tmp_path, "--page", "errata").stdout
    assert "\x1b" not in page and r"\<b\>\|" in page


def test_curated_findings_of_a_folder_are_checked(tmp_path):
    curated = json.loads((ROOT / "vectors/errata/curated.json").read_text())["curated"][0]
    wrong = {**curated, "question": "none", "claims": [{"cites": {"VK162-12": ["99"]}, "says": "?"}]}
    (save(tmp_path, claims_of("VK162-12")) / "errata").mkdir()
    (tmp_path / "errata/curated.json").write_text(json.dumps({"format": 1, "curated": [wrong] * 2}))
    problems = orbcheck("lint", "--claims", tmp_path, status=2).stderr
    assert all(text in problems for text in ("no section 99", "no question", "used twice"))


def write_vector(folder, section, step):
    vector = {
        "id": "mine/type",
        "title": "The type is read",
        "opcodes": ["37"],
        "cites": {"VK162-12": [section]},
        "steps": [step],
    }
    (folder / "mine.json").write_text(json.dumps({"format": 1, "vectors": [vector]}, indent=1))
    return folder


def test_vector_files_are_checked(tmp_path):
    def count(*args):
        return int(re.search(r"(\d+) vectors checked", orbcheck("lint", *args).stdout)[1])

    good = {"send": "FE 37", "expect": {"reply": "3B"}}
    assert count("--vectors", write_vector(tmp_path, "12.3", good)) == count() + 1
    for section, step, message in [
        ("12.4", good, "the VK162-12 manual, revision 3.1, has no section 12.4"),
        ("12.3", {"send": "FE 37"}, "expects nothing"),
        ("12.3", {"send": "FE 37", "expct": {}}, "unknown key"),
    ]:
        done = orbcheck("lint", "--vectors", write_vector(tmp_path, section, step), status=2)
        assert re.search(rf"mine.json:\d+: .*{message}", done.stderr), done.stderr


@pytest.mark.parametrize("model", MODELS)
def test_model_keeps_the_findings_that_cite_it(built_in, model):
    expected = [name for name, f in built_in.items() if any(c.startswith(model) for c in cites(f))]
    assert list(findings("--model", model.lower())) == expected


def test_text_lists_every_finding_within_80_columns(built_in, tmp_path):
    listing = orbcheck("lint", "--json", tmp_path / "out.json").stdout
    assert json.loads((tmp_path / "out.json").read_text())["findings"] == list(built_in.values())
    assert all(f"  {name}\n" in listing for name in built_in)
    in_full = orbcheck("lint", *built_in).stdout
    assert max(map(len, (listing + in_full).splitlines())) <= 80


def test_one_finding_is_shown_in_full(built_in):
    finding = built_in["display-timer"]
    text = " ".join(orbcheck("lint", "display-timer").stdout.split())
    assert all(finding[key] in text for key in ("summary", "effect", "reading", "why", "evidence"))
    assert all(claim["says"] in text for claim in finding["claims"])


@pytest.mark.parametrize(
    "args, message",
    [
        (["display-timre"], "did you mean 'display-timer'"),
        (["--model", "VK204-52"], "did you mean 'VK204-25'"),
        (["--model", "VK204-25", "key-up-code"], "does not cite"),
        ([ROOT / "vectors"], "give --vectors"),
        (["--claims", ROOT / "docs"], "holds no claims.json"),
        (["--page", "index"], "expected errata or commands"),
        (["--page", "errata", "--model", "VK204-25"], "--page goes with"),
    ],
)
def test_bad_usage_says_what_to_do(args, message):
    assert message in orbcheck("lint", *args, status=2).stderr


@pytest.mark.parametrize("page", ["errata", "commands"])
def test_generated_pages_are_current(page):
    current = (ROOT / f"docs/{page}.md").read_text() == orbcheck("lint", "--page", page).stdout
    assert current, f"run: orbcheck lint --page {page} > docs/{page}.md"


def test_the_manual_in_the_docs_gives_three_findings(tmp_path):
    example = re.search(r"```json\n(.*?)```", (ROOT / "docs/claims.md").read_text(), re.S)[1]
    folder = save(tmp_path, json.loads(example))
    assert len(findings("--claims", folder, "--model", "XK082-1")) == 3
