"""A test never harms a unit."""

import json
import signal
import subprocess

import pytest
from foreign import Display, plugged_in
from program import MODELS, PROGRAM, orbcheck, started
from runs import PATIENT, having, run, run_on, verdicts, write_vector

SILENT = {"silence": True}


def link_of(display):
    return display.baud, display.address, display.lock, display.to_serial, display.remember


def notes_in(tmp_path):
    return list((tmp_path / "state").rglob("*.json"))


@pytest.mark.parametrize(
    "model, send, hazards",
    [
        ("VK204-25", "FE 57 01", ["outputs"]),
        ("VK162-12", "FE 25 01", ["outputs"]),
        ("VK162-12", "FE 91 00", ["nvm"]),
        ("VK162-12", "FE 93 02", ["nvm"]),
        ("VK162-12", "FE C3 01 01", ["outputs", "nvm"]),
        ("VK162-12", "FE A0 00", ["link"]),
        ("VK162-12", "FE CA F5 A0 40", ["nvm", "link"]),
        ("VK162-12", "FE C8 01 01 10 00 CC 5A", ["outputs"]),
        ("MOS-AL-162A", "FE 34 12 34", ["nvm", "permanent"]),
        ("MOS-AL-162A", "FE 50 FE '4ab'", ["nvm", "permanent"]),
        ("MOS-AL-162A", "FE 4E 00 00 00 00 00 00 FE 57 01", ["outputs"]),
        ("VK204-25", "FE 39 67", ["nvm", "link"]),
        ("VK204-25", "FE D0", ["outputs", "nvm", "link"]),
    ],
)
def test_a_users_vector_gets_its_hazards_from_its_bytes(tmp_path, model, send, hazards):
    display = Display(model)
    mine = write_vector(tmp_path, model, [{"send": send, "expect": SILENT}])
    (result,) = run_on(display, *mine, *PATIENT, status=3)["results"]
    assert (result["verdict"], result["hazards"]) == ("skip", hazards)
    assert "--allow " + ",".join(hazards) in result["reason"]
    assert (display.stored, display.switched) == ([], [])


@pytest.mark.parametrize("model", MODELS)
def test_with_all_allowed_the_unit_is_put_back(tmp_path, model):
    display = Display(model)
    link, data = link_of(display), display.data
    unit = run_on(display, "--allow", "outputs,nvm,link", *PATIENT)
    assert (link_of(display), display.data, display.outputs) == (link, data, set())
    assert display.switched and notes_in(tmp_path) == []
    assert len(display.stored) <= unit["nvm_writes"]
    if model != "VK204-25":
        assert display.stored and "Cannot be restored" in unit["printed"]


def test_the_wrong_model_gets_only_queries():
    display = Display("MOS-AL-162A")
    unit = run_on(display, "--model", "VK162-12", "--allow", "nvm", *PATIENT, status=1)
    assert [result["opcodes"] for result in having(unit, "fail")] == [["37"]]
    assert {command[1] for command in display.commands} == {0x37}


def test_an_assumed_model_never_gets_bytes_that_burn_a_serial_number():
    display = Display("VK162-12")
    display.type = 0x3E
    run_on(display, "--model", "VK162-12", "--assume-model", "--allow", "nvm,permanent",
                  "--serial-number", "1234", "--only", "framing/[3C]*", *PATIENT)  # fmt: skip
    assert 0xC2 in display.stored and 0x34 not in display.stored


def test_remember_goes_off_though_the_assumed_model_has_none():
    display = Display("LK204-7T-1U")
    display.remember = True
    run_on(display, "--model", "VK204-25", "--assume-model", "--only", "framing/4*", *PATIENT)
    assert display.stored == []


def test_a_run_interrupted_before_remember_is_off_stores_nothing(plug):
    display = plug(Display("MOS-AL-162A"))
    display.remember = True
    with started(PROGRAM, "run", "--target", display.path, *PATIENT) as process:
        display.tamper = lambda opcode, reply: (opcode == 0x36 and process.terminate()) or reply
        assert process.wait(120) == 3
    run("--target", display.path, "--only", "identity/module-type", *PATIENT)
    assert display.stored == []


def test_the_serial_number_is_burnt_only_with_the_value_given():
    display = Display("MOS-AL-162A")
    orbcheck("run", "--target", "/nonexistent", "--allow", "nvm,permanent", status=2)
    run_on(display, "--allow", "nvm,permanent", "--serial-number", "0x0A7B", *PATIENT)
    assert display.data == b"\x0a\x7b"

    display.stored.clear()
    unit = run_on(display, "--allow", "nvm,permanent", "--serial-number", "0001", *PATIENT)
    assert 0x34 not in display.stored
    assert any("not blank" in result["reason"] for result in having(unit, "skip"))


@pytest.mark.parametrize(
    "model, send",
    [("MOS-AL-162A", "FE 34 56 78"), ("VK162-12", "FE 39 7A"), ("VK162-12", "FE 39 67 'lost'")],
)
def test_what_no_undo_could_repair_is_refused_under_every_flag(tmp_path, model, send):
    display = Display(model)
    mine = write_vector(tmp_path, model, [{"send": send, "expect": SILENT}])
    allow = ["--allow", "outputs,nvm,link,permanent", "--serial-number", "1234"]
    assert verdicts(run_on(display, *mine, *allow, *PATIENT, status=3)) == {"mine/one": "skip"}
    assert display.stored == []


UPHEAVAL = [
    {"send": "FE 34 'overwritten data' FE 57 01 FE 39 67"},
    {"host_baud": 9600},
    {"send": "FE CB F5 A0 48"},
]


def upheaval(tmp_path, last_step):
    mine = write_vector(tmp_path, "LK204-7T-1U", UPHEAVAL + [last_step])
    return [*mine, "--allow", "outputs,nvm,link", "--max-wait", "600", "--timeout", "1500"]


def assert_as_new(display):
    fresh = Display(display.model)
    assert (link_of(display), display.data, display.outputs) == (link_of(fresh), fresh.data, set())


def test_link_locks_and_data_come_back_after_a_failure(tmp_path):
    display = Display("LK204-7T-1U")
    run_on(display, *upheaval(tmp_path, {"expect": {"reply": "99"}}), status=1)
    assert_as_new(display)


def test_a_unit_that_ignored_the_baud_change_is_found_again(tmp_path):
    display = Display("LK204-7T-1U")
    display.tamper = lambda opcode, reply: setattr(display, "baud", 19200) or reply
    run_on(display, *upheaval(tmp_path, {"send": "FE CB F5 A0 00", "expect": SILENT}), status=1)
    assert_as_new(display)


def signal_during_upheaval(tmp_path, display, number):
    command = upheaval(tmp_path, {"wait_ms": 500000, "expect": SILENT})
    command += ["--target", display.path, "--json", tmp_path / "result.json"]
    with started(PROGRAM, "run", *command, stdout=subprocess.DEVNULL) as process:
        display.tamper = lambda opcode, reply: (
            process.send_signal(number) if opcode == 0xCB and display.lock else None
        ) or reply
        return process.wait(120)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_restores_the_unit_and_still_writes_the_report(tmp_path, plug, number):
    display = plug(Display("LK204-7T-1U"))
    assert signal_during_upheaval(tmp_path, display, number) == 3
    assert_as_new(display)
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["interrupted"] and verdicts(result["units"][0]) == {"mine/one": "skip"}
    assert notes_in(tmp_path) == []


def test_a_kill_during_a_baud_change_is_undone_by_the_next_run(tmp_path, plug):
    display = plug(Display("LK204-7T-1U"))
    assert signal_during_upheaval(tmp_path, display, signal.SIGKILL) == -signal.SIGKILL
    assert (display.baud, display.lock, len(notes_in(tmp_path))) == (9600, 0x48, 1)

    (unit,) = run("--target", display.path, "--only", "identity", "--timeout", "1000")
    assert "Recovered" in unit["printed"] and notes_in(tmp_path) == []
    assert_as_new(display)


def test_recovery_leaves_another_unit_on_that_port_alone(tmp_path, plug):
    display = plug(Display("LK204-7T-1U"))
    signal_during_upheaval(tmp_path, display, signal.SIGKILL)
    display.baud, display.lock, display.data, display.stored = 19200, 0, b"someone else's 1", []

    (unit,) = run("--target", display.path, "--only", "identity", *PATIENT)
    assert (display.data, display.stored) == (b"someone else's 1", [])
    assert "not found here" in " ".join(unit["notes"]) and len(notes_in(tmp_path)) == 1


def test_recovery_does_not_unlock_a_unit_with_another_version(tmp_path, plug):
    display = plug(Display("LK204-7T-1U"))
    signal_during_upheaval(tmp_path, display, signal.SIGKILL)
    display.baud, display.lock, display.version, display.stored = 19200, 0x08, 0x58, []

    run("--target", display.path, "--only", "identity", "--timeout", "1000")
    assert (display.lock, display.stored) == (0x08, [])


def test_nothing_hazardous_is_sent_if_the_way_back_cannot_be_written_down(tmp_path):
    (tmp_path / "state").write_text("a file where the folder should be")
    display = Display("LK204-7T-1U")
    run_on(display, *upheaval(tmp_path, {"expect": SILENT}), status=3)
    assert (display.stored, display.switched) == ([], [])


def test_a_soak_stops_storing_before_it_wears_the_memory_out(tmp_path):
    display = Display("VK162-12")
    mine = write_vector(tmp_path, display.model, [{"send": "FE 91 00 " * 3000, "expect": SILENT}])
    display.baud = 1_000_000
    unit = run_on(display, *mine, "--allow", "nvm", "--repeat", "5", "--baud", "1000000", *PATIENT)
    assert [result["verdict"] for result in unit["results"]] == ["pass"] * 3 + ["skip"] * 2
    assert len(display.stored) == unit["nvm_writes"] == 9003


def test_a_dry_run_prints_the_bytes_and_sends_none(tmp_path):
    with plugged_in(Display("LK204-7T-1U")) as display:
        command = upheaval(tmp_path, {"expect": SILENT})
        done = orbcheck("run", "--target", display.path, "--model", display.model, "--dry-run", *command)
    assert display.commands == []
    for text in ("mine/one [outputs,nvm,link]", "FE CB F5 A0 48", "undo    FE 39 33", "Saved and"):
        assert text in done.stdout
