"""Every seed, and every input that once crashed a fuzz target, is replayed."""

import subprocess

import pytest
from program import BUILD, ROOT

TARGETS = sorted(path.stem for path in (ROOT / "tests/fuzz").glob("fuzz_*.c"))


@pytest.mark.parametrize("target", TARGETS)
def test_corpus_replays(target):
    inputs = sorted((ROOT / "tests/fuzz/corpus" / target.removeprefix("fuzz_")).iterdir())
    assert inputs
    done = subprocess.run([BUILD / "tests" / target, *inputs], capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
