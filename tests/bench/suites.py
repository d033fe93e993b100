"""The conformance suites on the simulator."""

import json
from collections.abc import Iterator

from measure import Bench, Case, Row, expect


def all_models(bench: Bench) -> Iterator[Row]:
    [ours] = bench.best([bench.program, "run", "--json", "-"])
    units = json.loads(ours.output.read_text())["units"]
    expect([unit["verdict"] for unit in units] == ["pass"] * 4, "the four models did not all pass")
    yield Row(ours, result=f"{sum(len(unit['results']) for unit in units)} vectors")


CASES: dict[str, Case] = {"suites": all_models}
