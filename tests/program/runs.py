"""Shorthand for tests of `run`."""

import json

from foreign import plugged_in
from program import orbcheck

# Long enough for a loaded machine. A good unit never waits for it.
PATIENT = ["--timeout", "5000"]


def run(*args, status=0, **options):
    """The units of the result, with what was printed for people under "printed"."""
    done = orbcheck("run", *args, "--json", "-", status=status, **options)
    return [unit | {"printed": done.stderr} for unit in json.loads(done.stdout)["units"]]


def run_on(display, *args, **options):
    with plugged_in(display):
        return run("--target", display.path, *args, **options)[0]


def having(unit, verdict):
    return [result for result in unit["results"] if result["verdict"] == verdict]


def verdicts(unit):
    return {result["id"]: result["verdict"] for result in unit["results"]}


def write_vector(folder, model, steps, **keys):
    vector = {"id": "mine/one", "title": "Mine", "opcodes": [], "cites": {model: ["1"]}}
    path = folder / "mine.json"
    path.write_text(json.dumps({"format": 1, "vectors": [vector | keys | {"steps": steps}]}))
    return ["--vectors", path, "--only", "mine"]
