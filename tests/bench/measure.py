"""What the benchmark's modules share: running and timing commands, and the rows of the table."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MEMORY_LIMIT_MB = 64

Command = Sequence[str | Path]


class Skipped(Exception):
    """A case cannot run here."""


class Disagreement(Exception):
    """A command failed or gave the wrong output, so its time means nothing."""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float
    output: Path


@dataclass(frozen=True)
class Row:
    """One comparison. `holds` is None where there is no target."""

    ours: Run
    peer_name: str = ""
    peer: Run | None = None
    result: str = ""
    target: str = ""
    holds: bool | None = None


def within(ours: Run, peer_name: str, peer: Run, factor: float) -> Row:
    ratio = ours.seconds / peer.seconds
    return Row(ours, peer_name, peer, f"{ratio:.2f}x time", f"<= {factor:g}", ratio <= factor)


def faster(ours: Run, peer_name: str, peer: Run, factor: float) -> Row:
    ratio = peer.seconds / ours.seconds
    return Row(ours, peer_name, peer, f"{ratio:.0f}x speed", f">= {factor:g}", ratio >= factor)


def expect(condition: bool, complaint: str) -> None:
    if not condition:
        raise Disagreement(complaint)


@dataclass(frozen=True)
class Bench:
    build: Path
    repeats: int
    scale: float
    slow_peers: bool

    @property
    def program(self) -> Path:
        return self.build / "orbcheck"

    def input(self, name: str, size: int, write: Callable[[Path, int], None]) -> Path:
        """A generated file, which is kept for later runs."""
        path = self.build / "inputs" / f"{size}-{name}"
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            draft = path.with_suffix(".draft")
            write(draft, size)
            draft.rename(path)
        return path

    def once(self, name: str, command: Command, piped: Path | None = None) -> Run:
        """Runs with standard output in the file `name`, and `piped` through a pipe as input."""
        output = self.build / "outputs" / name
        output.parent.mkdir(exist_ok=True)
        peak = output.with_name("peak")
        # A child of this process would report our own peak memory, if that were higher.
        timed = ["/usr/bin/time", "-f", "%M", "-o", peak, *command]
        if piped:
            timed = ["sh", "-c", 'cat "$0" | "$@"', piped, *timed]
        with output.open("wb") as file:
            start = time.perf_counter()
            done = subprocess.run(
                timed, stdout=file, stderr=subprocess.PIPE, env={**os.environ, "LC_ALL": "C"}
            )
            seconds = time.perf_counter() - start
        expect(done.returncode == 0, f"{command[0]} failed: {done.stderr.decode()[-400:]}")
        return Run(seconds, int(peak.read_text()) / 1024, output)

    def best(self, *commands: Command) -> list[Run]:
        """The shortest of several runs of each. They take turns, so that load hits all alike."""
        rounds = [
            [self.once(str(index), command) for index, command in enumerate(commands)]
            for _ in range(self.repeats)
        ]
        return [
            Run(min(run.seconds for run in runs), max(run.peak_mb for run in runs), runs[0].output)
            for runs in zip(*rounds)
        ]


Case = Callable[[Bench], Iterable[Row]]
