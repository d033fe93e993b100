"""A person at the bench, answering on standard input."""

import os
import subprocess
import termios

from foreign import Display
from program import PROGRAM, started
from runs import PATIENT, having, run, run_on, verdicts

VISUAL = ["--operator", "--only", "visual", *PATIENT]


def test_answers_are_recorded_as_the_operators():
    unit = run_on(Display("MOS-AL-162A"), *VISUAL, stdin=b"y\nyes\nY\nn\ns\ny\ny\n", status=1)
    assert list(verdicts(unit).values()) == ["pass"] * 3 + ["fail", "unverified", "pass"]
    failed = having(unit, "fail")[0]
    assert "operator" in failed["observed_by"] and failed["answers"][0]["answer"] == "no"
    assert "ABCDEFGHIJKLMNOP" in unit["printed"]


def test_enter_alone_or_the_end_of_input_passes_nothing():
    unit = run_on(Display("MOS-AL-162A"), *VISUAL, stdin=b"\n\nmaybe\n")
    assert set(verdicts(unit).values()) == {"unverified"}


def test_what_the_eye_cannot_tell_stays_unverified():
    unit = run_on(Display("MOS-AL-162A"), "--operator", "--only", "display/*contrast*", *PATIENT,
                  stdin=b"y\n" * 50)  # fmt: skip
    assert having(unit, "unverified") and not having(unit, "pass")


def test_the_operator_is_asked_to_press_every_key(plug):
    display = plug(Display("LK204-7T-1U"))
    command = ["run", "--target", display.path, "--operator", "--only", "visual/*keys", *PATIENT]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with started(PROGRAM, *command, **pipes) as process:
        assert any(b"Press and release" in line for line in process.stderr)
        with open(display.master, "wb", closefd=False) as keypad:
            keypad.write(b"ABCDEGH")
        printed, _ = process.communicate(b"\n", timeout=120)
    assert process.returncode == 0 and b"1 pass" in printed


def test_the_visual_selection_is_about_ten_questions():
    unit = run_on(Display("LK204-7T-1U"), *VISUAL, "--allow", "outputs", stdin=b"y\n" * 7 + b"s\n" + b"y\n" * 3)
    assert sum(len(result["answers"]) for result in unit["results"]) == 11
    assert verdicts(unit)["visual/8-leds"] == "pass"


def test_write_only_needs_an_observer_and_sends_no_query():
    display = Display("MOS-AL-162A")
    blind = ["--model", "MOS-AL-162A", "--write-only"]
    assert "--operator" in run_on(display, *blind, status=3)["reason"]
    assert display.commands == []

    unit = run_on(display, *blind, *VISUAL, stdin=b"y\n" * 7)
    assert [result["observed_by"] for result in having(unit, "pass")] == [["operator"]] * 6
    assert display.commands[0] == b"\xfe\x93\x00"
    assert not {0x36, 0x37} & {command[1] for command in display.commands}
    run_on(display, *blind, *VISUAL, stdin=b"", status=3)


def test_labels_come_from_a_barcode_reader():
    units = run("--model", "VK204-25", "--target", "sim", "--target", "sim", "--scan", "--only",
                "identity", stdin=b"SN-1\r\nSN-1\n\nSN-2\n")  # fmt: skip
    assert [unit["unit"] for unit in units] == ["SN-1", "SN-2"]


def test_progress_is_aligned_and_fits_a_low_terminal(plug):
    displays = [plug(Display("VK204-25")) for _ in range(6)]
    for display in displays:
        display.to_serial = False
    targets = [word for display in displays for word in ("--target", display.path)]
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (5, 80))
    command = [PROGRAM, "run", *targets, "--timeout", "60000"]
    with started(*command, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        shown = b""
        while b"A" not in shown:
            shown += os.read(screen, 4096)
        process.kill()
    os.close(screen)
    os.close(terminal)
    frame, _, _ = shown.partition(b"\x1b[J\x1b[4A")
    assert [row.index(b" [") for row in frame.splitlines()] == [30] * 4
