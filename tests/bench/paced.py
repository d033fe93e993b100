"""The default run against simulators in other processes, paced at 19200 baud."""

import contextlib
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measure import Bench, Case, Row, Run, expect, within

MODELS = ["VK162-12", "VK204-25", "LK204-7T-1U", "MOS-AL-162A"]
BYTES_PER_SECOND = 19200 / 10
LONGEST_RUN_S = 10
BATCH_SIZE = 16


@contextlib.contextmanager
def paced(bench: Bench, model: str, count: int) -> Iterator[list[str | Path]]:
    """Serves `count` displays, and gives the command that tests them all."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        paths = [Path(folder) / str(number) for number in range(count)]
        for path in paths:
            command = [bench.program, "sim", "--model", model, "--pace", "--quiet", "--pty", path]
            server = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
            stack.enter_context(server)
            stack.callback(server.terminate)
            while not path.exists():
                expect(server.poll() is None, "the simulator did not start")
                time.sleep(0.01)
        yield [bench.program, "run", "--json", "-", *(w for p in paths for w in ("--target", p))]


def wire_time(run: Run) -> Run:
    """The host's bytes alone, as the line is full duplex: no run could be quicker."""
    (unit,) = json.loads(run.output.read_text())["units"]
    entries = [e for part in [unit, *unit["results"]] for e in part.get("transcript", [])]
    sent = sum(len(entry["bytes"].split()) for entry in entries if entry["from"] == "host")
    return Run(sent / BYTES_PER_SECOND, 0, run.output)


def one_unit(model: str) -> Case:
    def case(bench: Bench) -> Iterator[Row]:
        with paced(bench, model, 1) as command:
            [ours] = bench.best(command)
        expect(ours.seconds <= LONGEST_RUN_S, f"the run took {ours.seconds:.1f} s")
        yield within(ours, "wire time", wire_time(ours), 1.5)

    return case


def batch(bench: Bench) -> Iterator[Row]:
    with paced(bench, "LK204-7T-1U", BATCH_SIZE) as many, paced(bench, "LK204-7T-1U", 1) as one:
        ours, single = bench.best(many, one)
    yield within(ours, "one unit", single, 1.2)


CASES: dict[str, Case] = {
    **{f"paced-{model.partition('-')[0].lower()}": one_unit(model) for model in MODELS},
    "paced-16": batch,
}
