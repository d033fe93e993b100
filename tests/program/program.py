"""What the black-box tests share: where things are, and how to start the program."""

import contextlib
import json
import os
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ORB_BUILD_DIR", ROOT / "build/test")).resolve()
PROGRAM = BUILD / "orbcheck"
CAPTURES = ROOT.parent / "shared/captures"
MODELS = ["VK162-12", "VK204-25", "LK204-7T-1U", "MOS-AL-162A"]

needs_captures = pytest.mark.skipif(not CAPTURES.is_dir(), reason="../shared/captures is absent")


def orbcheck(*args, status=0, stdin=b"", timeout=300, **options):
    """Runs the program and checks its exit status, unless that is None."""
    done = subprocess.run(
        [PROGRAM, *map(str, args)], input=stdin, capture_output=True, timeout=timeout, **options
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode in (0, 1, 2, 3), done.stderr
    assert status in (None, done.returncode), (done.returncode, done.stdout[-3000:], done.stderr)
    return done


def records(text):
    return [json.loads(line) for line in text.splitlines()]


def wait_until(condition, timeout=60):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return value


@contextlib.contextmanager
def started(*command, **options):
    """A background process that is ended on the way out."""
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()
