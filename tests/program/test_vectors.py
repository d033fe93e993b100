"""The built-in vectors: they fit their schemas, cover every command, and allow every reading."""

import functools
import json

import jsonschema
import pytest
from program import MODELS, ROOT, orbcheck

VECTORS = ROOT / "vectors"
SCHEMAS = VECTORS / "schemas"

# Written from the manuals, not from the model tables. A0 is given only in prose.
OPCODES = {
    "VK162-12": """25 26 33 34 35 36 37 39 3D 40 41 42 43 44 45 46 47 48 4A 4B 4C 4D 4E 4F 51 52 53
        54 55 56 57 58 59 60 68 6D 6F 73 76 7C 7E 91 93 A0 A4 C0 C1 C2 C3 C8 CA CB D5""",
    "VK204-25": """23 26 36 37 3D 41 42 43 44 45 46 47 48 4C 4D 4E 4F 51 52 53 54 55 56 57 58 59 60
        68 6E 73 76 7C 7E""",
    "LK204-7T-1U": """23 26 33 34 35 36 37 39 3D 40 41 42 43 44 45 46 47 48 4A 4B 4C 4D 4E 4F 50 51
        52 53 54 55 56 57 58 60 68 6D 6E 6F 73 76 7C 7E 82 91 93 98 99 9B 9C 9D A0 A4 C0 C1 C2 C3
        C8 CA CB D5""",
    "MOS-AL-162A": """34 35 36 37 3A 3B 3D 40 42 43 44 46 47 48 4A 4B 4C 4D 4E 50 51 52 53 54 56 57
        58 68 6D 6F 73 76 7C 91 93 98 99 C2 C3""",
}


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


DATA_FILES = sorted(path for path in VECTORS.rglob("*.json") if path.parent != SCHEMAS)
READINGS = [
    pytest.param(question, reading, id=f"{question['id']}={reading}")
    for question in load(VECTORS / "questions.json")["questions"]
    for reading in question["readings"]
]


def schema_for(path):
    """The schema named after the file, else after its folder, else that of vectors."""
    candidates = (SCHEMAS / f"{name}.schema.json" for name in (path.stem, path.parent.name))
    return next(filter(lambda schema: schema.exists(), candidates), SCHEMAS / "vectors.schema.json")


@functools.cache
def run(*options):
    """The units of a run on the simulator, by model."""
    done = orbcheck("run", *options, "--json", "-", status=None)
    return {unit["model"]: unit for unit in json.loads(done.stdout)["units"]}


def not_passed(unit):
    return {
        result["id"]: (result["verdict"], result.get("reason"))
        for result in unit["results"]
        if result["verdict"] not in ("pass", "skip")
    }


@pytest.mark.parametrize("path", sorted(SCHEMAS.glob("*.json")), ids=lambda path: path.name)
def test_schema_is_valid(path):
    jsonschema.Draft202012Validator.check_schema(load(path))


@pytest.mark.parametrize("path", DATA_FILES, ids=lambda path: str(path.relative_to(VECTORS)))
def test_data_file_fits_its_schema(path):
    validator = jsonschema.Draft202012Validator(load(schema_for(path)))
    assert [f"{e.json_path}: {e.message}" for e in validator.iter_errors(load(path))] == []


def test_every_command_has_a_passing_vector():
    documented = {(model, opcode) for model in MODELS for opcode in OPCODES[model].split()}
    assert len(documented) == 185
    passing = {
        (model, opcode)
        for model, unit in run().items()
        for result in unit["results"]
        if result["verdict"] == "pass" and not result["id"].startswith("framing/")
        for opcode in result["opcodes"]
    }
    assert passing == documented


def test_every_vector_passes_on_some_interface():
    passed = set()
    for unit in (*run().values(), *run("--target", "sim:i2c").values()):
        assert not_passed(unit) == {}
        passed |= {(unit["model"], r["id"]) for r in unit["results"] if r["verdict"] == "pass"}
    written = {
        (model, vector["id"])
        for path in DATA_FILES
        if schema_for(path).name == "vectors.schema.json"
        for vector in load(path)["vectors"]
        for model in vector["cites"]
        if not vector["id"].startswith("visual/")
    }
    assert written and written - passed == set()


@pytest.mark.parametrize(("question", "reading"), READINGS)
def test_simulator_passes_under_the_reading_and_it_is_named(question, reading):
    is_default = reading == next(iter(question["readings"]))
    choice = f"{question['id']}={reading}"
    for model in question["cites"]:
        units = run() if is_default else run("--model", model, "--reading", choice)
        unit = units[model]
        assert not_passed(unit) == {}, model
        assert unit["readings"].get(question["id"]) == reading, model
