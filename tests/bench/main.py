"""Measures each case beside its peer, and checks that their outputs agree.

Exits 1 if a target is missed, a run needs 64 MB or more, or an output is wrong.
"""

import argparse
import fnmatch
import os
import platform
import re
import sys
from pathlib import Path

import decoding
import paced
import suites
from measure import MEMORY_LIMIT_MB, Bench, Case, Disagreement, Row, Skipped

# A module adds its cases here. A case is a function from a Bench to Rows.
CASES: dict[str, Case] = {**decoding.CASES, **suites.CASES, **paced.CASES}

COLUMNS = "{:<15}{:>7}{:>4}  {:<13}{:>7}  {:<12}{:<9}{}"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench", description=__doc__, epilog="Cases: " + ", ".join(CASES)
    )
    parser.add_argument("cases", nargs="*", default=["*"], help="names or globs (default: all)")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--repeats", type=int, default=5, help="take the best of N (default: 5)")
    parser.add_argument("--scale", type=float, default=1, help="of generated inputs (default: 1)")
    parser.add_argument("--no-sigrok", action="store_true", help="skip sigrok-cli: it takes minutes")
    arguments = parser.parse_args()
    for pattern in arguments.cases:
        if not fnmatch.filter(CASES, pattern):
            parser.error(f"no case matches {pattern}")
    return arguments


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    name = model[1] if model else platform.machine()
    return f"{name}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}"


def show(name: str, row: Row) -> bool:
    """Prints a row, and returns whether all is well with it."""
    fits = row.ours.peak_mb < MEMORY_LIMIT_MB
    verdict = {True: "ok", False: "MISSED", None: ""}[row.holds] if fits else "MEMORY"
    ours = (f"{row.ours.seconds:.3f}", f"{row.ours.peak_mb:.0f}")
    peer = (row.peer_name, f"{row.peer.seconds:.3f}" if row.peer else "")
    print(COLUMNS.format(name, *ours, *peer, row.result, row.target, verdict).rstrip(), flush=True)
    return fits and row.holds is not False


def run_case(name: str, bench: Bench) -> bool:
    try:
        return all([show(name, row) for row in CASES[name](bench)])
    except Skipped as reason:
        print(f"{name:<15}skipped: {reason}")
        return True
    except Disagreement as complaint:
        print(f"{name:<15}WRONG: {complaint}")
        return False


def main() -> int:
    arguments = parse_arguments()
    bench = Bench(
        arguments.build.resolve(), arguments.repeats, arguments.scale, not arguments.no_sigrok
    )
    names = [name for name in CASES if any(fnmatch.fnmatch(name, p) for p in arguments.cases)]
    print(describe_machine())
    print(COLUMNS.format("Case", "s", "MB", "Peer", "s", "Result", "Target", "").rstrip())
    return 0 if all([run_case(name, bench) for name in names]) else 1


if __name__ == "__main__":
    sys.exit(main())
