"""The suite is run against every planted fault. docs/suite-strength.md must state the outcome."""

import re
import subprocess

import pytest
from foreign import harmless
from program import BUILD, MODELS, ROOT, records

PAGE = (ROOT / "docs/suite-strength.md").read_text()
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in PAGE.splitlines()]
WIRE_KINDS = {"extra-argument", "missing-argument", "long-reply", "short-reply", "unasked-reply"}


def excused(model):
    rows = (row for row in ROWS if len(row) == 3 and (model in row[1] or row[1] == "all"))
    return sorted(fault for row in rows for fault in re.findall(r"`(.*?)`", row[0]))


@pytest.mark.parametrize("model", MODELS)
def test_only_the_listed_faults_survive_and_the_scores_are_current(model):
    scored = subprocess.run([BUILD / "tests/score-faults", model], capture_output=True, check=True)
    faults = records(scored.stdout.decode())
    assert sorted(each["fault"] for each in faults if not each["state"]) == excused(model)

    caught = [sum(bool(each[view]) for each in faults) for view in ("state", "wire")]
    assert [model, *map(str, [len(faults), *caught])] in ROWS

    opcodes = {f"{opcode:02X}" for opcode in harmless(model)}
    on_the_wire = [e for e in faults if e["kind"] in WIRE_KINDS and e["fault"][-2:] in opcodes]
    assert on_the_wire and [each["fault"] for each in on_the_wire if not each["wire"]] == []
