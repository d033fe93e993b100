"""The example emulator and its CI recipe, as docs/test-firmware.md uses them."""

import fnmatch
import json
import os
import socket
import subprocess

import pytest
from program import BUILD, PROGRAM, ROOT, orbcheck, started, wait_until

EXAMPLE = ROOT / "docs/examples/emulator"
EMULATOR = BUILD / "tests/example-emulator"
WRAP_VECTOR = "text/wrap-through-rows"


def recipe(folder, status, flags=""):
    """Runs the recipe and returns the path of its result."""
    env = os.environ | {"ORBCHECK": str(PROGRAM), "CFLAGS": flags}
    done = subprocess.run(
        [EXAMPLE / "ci.sh", folder], env=env, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == status, done.stdout[-3000:] + done.stderr
    return folder / "result.json"


def with_verdict(path, verdict):
    results = json.loads(path.read_text())["units"][0]["results"]
    return {result["id"]: result for result in results if result["verdict"] == verdict}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(folder))
        return recipe(folder, status=0)


def test_recipe_passes_with_the_screen_in_view(sound):
    passed = with_verdict(sound, "pass")
    assert "fixture" in passed[WRAP_VECTOR]["observed_by"]
    assert not with_verdict(sound, "fail")


def test_every_known_failure_still_fails(sound):
    listed = json.loads((EXAMPLE / "known-failures.json").read_text())["known_failures"]
    failed = with_verdict(sound, "known-failure")
    for entry in listed:
        assert fnmatch.filter(failed, entry["id"]), entry["id"]


def test_wrap_fault_fails_the_recipe_and_diff_names_it(sound, tmp_path):
    faulty = recipe(tmp_path, status=1, flags="-DWRAP_FAULT")
    assert WRAP_VECTOR in with_verdict(faulty, "fail")
    assert WRAP_VECTOR in orbcheck("diff", sound, faulty, status=1).stdout


def test_debug_port_answers_only_after_the_bytes_sent(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with started(EMULATOR, "port", cwd=tmp_path, **pipes) as emulator:
        with socket.socket(socket.AF_UNIX) as port, port.makefile("rw") as lines:
            wait_until(lambda: port.connect_ex(str(tmp_path / "port")) == 0)
            print(json.dumps({"op": "hello", "format": 1, "sent": 0}), file=lines, flush=True)
            assert json.loads(lines.readline())["observe"] == ["screen", "cursor"]
            print(json.dumps({"op": "observe", "sent": 4}), file=lines, flush=True)
            emulator.stdin.write(b"\xfe\x37")
            assert emulator.stdout.read(1) == b"\x0f"
            emulator.stdin.write(b"Hi")
            state = json.loads(lines.readline())["state"]
        emulator.stdin.close()
        assert emulator.wait(60) == 0
    assert state["screen"][0].startswith("48 69 20") and state["cursor"]["column"] == 3


def test_differential_testing_shrinks_the_wrap_fault(tmp_path):
    def differ(flags, status):
        build = ["cc", *flags, "-o", "emulator", EXAMPLE / "emulator.c", "-ljansson"]
        subprocess.run(build, cwd=tmp_path, check=True)
        fixture = "socat - UNIX-CONNECT:debug.sock,retry=3000,interval=0.01"
        orbcheck("run", "--model", "VK204-25", "--target", "exec:./emulator debug.sock",
                 "--fixture", fixture, "--random", 60, "--random-commands", "43,44,47,48,51,52,58",
                 "--timeout", 5000, cwd=tmp_path, status=status)  # fmt: skip

    differ([], status=0)
    differ(["-DWRAP_FAULT"], status=1)
    (vector,) = json.loads((tmp_path / "random-1.json").read_text())["vectors"]
    assert len([step for step in vector["steps"] if "send" in step]) <= 3
