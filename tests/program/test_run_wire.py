"""What the wire alone shows of a display that orbcheck did not write."""

import itertools
import os
import random

import pytest
from foreign import ARGUMENTS, EMPTY_BUS, Display, harmless, plugged_in
from program import MODELS
from runs import PATIENT, having, run, run_on, verdicts, write_vector


@pytest.mark.parametrize("model", MODELS)
def test_a_correct_display_fails_nothing_and_is_not_changed(model):
    display = Display(model)
    display.remember = 0x93 in display.arguments
    unit = run_on(display, *PATIENT)
    assert (unit["model"], unit["verdict"], unit["firmware"]) == (model, "pass", "57")
    assert (display.stored, display.switched, unit["nvm_writes"]) == ([], [], 0)
    assert display.to_serial and display.auto_transmit and not display.pending
    assert {command[1] for command in display.commands} <= set(display.arguments)
    if model == "MOS-AL-162A":  # whose manual lists Remember itself as stored
        assert [command[1] for command in display.commands].count(0x93) == 1
    assert all(result["observed_by"] == ["wire"] for result in having(unit, "pass"))
    assert any("screen" in result.get("unseen", []) for result in having(unit, "unverified"))
    assert "--operator" in unit["printed"]
    assert not any(r["id"].startswith("visual/") for r in having(unit, "pass"))
    assert all("--" in r["reason"] or "serial number" in r["reason"] for r in having(unit, "skip"))


def tampered(model, opcode, change):
    display = Display(model)
    display.tamper = lambda sent, reply: change(reply) if sent == opcode else reply
    return display


def miscounting(model, opcode, surplus):
    display = Display(model)
    display.arguments[opcode] += surplus
    return display


def faulty_displays(model):
    for opcode in harmless(model):
        yield opcode, "one more", miscounting(model, opcode, 1)
        if ARGUMENTS[model][opcode]:
            yield opcode, "one fewer", miscounting(model, opcode, -1)
        for extra in (b"\0", b"A"):
            yield opcode, "surplus", tampered(model, opcode, lambda reply, e=extra: reply + e)
        if opcode in (0x26, 0x35, 0x36, 0x37, 0xC8):
            yield opcode, "twice", tampered(model, opcode, lambda reply: reply * 2)
            yield opcode, "short", tampered(model, opcode, lambda reply: reply[:-1])
        # A 1-Wire bus may be empty, so there silence is no fault.
        if opcode == 0x35:
            yield opcode, "missing", tampered(model, opcode, lambda reply: b"")


def batches(items, size):
    items = iter(items)
    while batch := list(itertools.islice(items, size)):
        yield batch


@pytest.mark.parametrize("model", MODELS)
def test_each_framing_or_reply_fault_is_blamed_on_its_command_alone(model, plug):
    wrong = []
    for batch in batches(faulty_displays(model), 40):
        targets = [word for *_, display in batch for word in ("--target", plug(display).path)]
        only = ["--only", "framing", "--only", "one-wire", "--only", "identity", "--only", "keypad"]
        units = run(*targets, *only, "--model", model, "--timeout", "1500", status=1)
        for (opcode, fault, display), unit in zip(batch, units):
            named = [result["opcodes"] for result in having(unit, "fail")]
            once = len(named) == 1 or opcode == 0xC8
            if not (named and once and all(f"{opcode:02X}" in each for each in named)):
                wrong.append((f"{opcode:02X}", fault, named))
            assert (display.stored, display.switched) == ([], []), (opcode, fault)
    assert wrong == []


def straying(model, opcode, byte):
    """The byte follows the fence's answer; the first time, only when the runner has moved on."""
    display = Display(model)

    def stray_late(_, reply):
        sent = [command[1] for command in display.commands]
        first_time = sent[:-1].count(opcode) == 1
        since = sent[-4:-1] if first_time else sent[-3:]
        if since != [opcode, 0x37, 0x36]:
            return reply
        return byte + reply if first_time else reply + byte

    display.tamper = stray_late
    return display


def test_a_byte_that_strays_after_the_fence_is_traced_to_its_command(plug):
    faults = [
        ("LK204-7T-1U", 0x4C, b"\x99"),
        ("LK204-7T-1U", 0x58, b"A"),
        ("VK162-12", 0x60, b"\1"),
        ("MOS-AL-162A", 0x93, b"\0"),
        ("MOS-AL-162A", 0x35, b"\x3e"),
        ("VK204-25", 0x68, b"U"),
    ]
    targets = [word for fault in faults for word in ("--target", plug(straying(*fault)).path)]
    units = run(*targets, "--only", "framing", *PATIENT, status=1)
    for (_, opcode, _), unit in zip(faults, units):
        assert [result["opcodes"] for result in having(unit, "fail")] == [[f"{opcode:02X}"]]
        assert len(verdicts(unit)) == len(unit["results"])


@pytest.mark.parametrize(
    "search, transaction",
    [
        (b"", b""),
        (EMPTY_BUS, b"\xff" * 8),
        (EMPTY_BUS, b"\x02" + b"\xff" * 8),
        (EMPTY_BUS, bytes.fromhex("23 2A 0A 31 02") + b"\xff" * 8),
        (EMPTY_BUS, bytes.fromhex("23 2A 01 31 02")),
    ],
    ids=["silent", "bare data", "code and data", "type byte counted", "code alone"],
)
def test_one_wire_answers_that_the_manuals_leave_open_fail_nothing(search, transaction):
    display = Display("LK204-7T-1U")
    answers = {b"\xc8\x01": transaction, b"\xc8\x02": search}
    display.tamper = lambda opcode, reply: answers.get(display.commands[-1][1:3], reply)
    unit = run_on(display, "--only", "one-wire", "--only", "framing/C8*", *PATIENT)
    assert verdicts(unit)["framing/C8-takes-no-fewer"] == "pass"


def test_a_flow_control_byte_that_follows_the_fence_is_no_fault():
    display = Display("MOS-AL-162A")

    def almost_empty_at_the_next_command(opcode, reply):
        modes = [each[1] for each in display.commands[:-1] if each[1] in (0x3A, 0x3B)]
        return (b"\xff" if modes[-1:] == [0x3A] else b"") + reply

    display.tamper = almost_empty_at_the_next_command
    run_on(display, "--only", "framing", "--only", "flow-control", *PATIENT)


def test_a_long_burst_is_not_sent_faster_than_the_line_would_carry_it(tmp_path):
    mine = write_vector(tmp_path, "MOS-AL-162A", [{"send": "61*600", "expect": {"silence": True}}])
    (result,) = run_on(Display("MOS-AL-162A"), *mine, *PATIENT)["results"]
    text, fence = [entry["t"] for entry in result["transcript"] if entry["from"] == "host"][-2:]
    assert fence - text >= (600 - 80) / 1920  # a bound that load cannot break


def test_a_reply_that_comes_during_a_later_vector_is_one_failure():
    display, owed = Display("MOS-AL-162A"), []

    def answer_much_later(opcode, reply):
        if opcode == 0x35:
            owed.append(reply)
            return b""
        return owed.pop() if opcode == 0x7C and owed else reply

    display.tamper = answer_much_later
    unit = run_on(display, "--only", "framing/[37]*", "--timeout", "1000", status=1)
    assert [result["opcodes"] for result in having(unit, "fail")] == [["35"]]


def test_a_type_that_comes_too_late_is_a_failure_and_not_an_absent_unit():
    display = Display("VK162-12")
    asked = iter([b"", b"", b"\x3b"])
    display.tamper = lambda opcode, reply: next(asked, b"")
    unit = run_on(display, "--timeout", "1000", status=1)
    assert [result["opcodes"] for result in having(unit, "fail")] == [["37"]]


def test_one_fault_is_one_failure_in_a_whole_run():
    unit = run_on(miscounting("VK204-25", 0x58, 1), *PATIENT, status=1)
    assert [result["id"] for result in having(unit, "fail")] == ["framing/58-takes-no-more"]
    assert len(having(unit, "unverified")) > 50


def test_a_reply_has_the_time_of_its_arrival_and_not_of_the_end_of_the_wait():
    display = miscounting("VK162-12", 0x47, 1)
    unit = run_on(display, "--only", "framing/47-takes-no-more", "--timeout", "1000", status=1)
    transcript = having(unit, "fail")[0]["transcript"]
    times = [entry["t"] for entry in transcript]
    lone = next(i for i, entry in enumerate(transcript) if entry.get("bytes") == "57")
    assert times == sorted(times)
    # The runner waits out the other half of the fence before it sends again.
    assert times[lone + 1] - times[lone] >= 1


def test_a_fault_is_found_when_type_and_version_are_the_same_byte():
    display = miscounting("VK204-25", 0x47, -1)
    display.version = display.type
    unit = run_on(display, "--only", "framing/4[78]*", *PATIENT, status=1)
    assert [result["id"] for result in having(unit, "fail")] == ["framing/47-takes-no-fewer"]


@pytest.mark.parametrize("model", MODELS[:3])
@pytest.mark.parametrize("period", [1, 3, 7, "random"])
def test_key_presses_do_not_fail_a_good_unit(model, period):
    display, commands, dice = Display(model), itertools.count(), random.Random(1)

    def press_now_and_then(opcode, reply):
        due = dice.random() < 0.2 if period == "random" else next(commands) % period == 0
        return reply + (display.press(0x42) if due else b"")

    display.tamper = press_now_and_then
    assert not having(run_on(display, "--only", "framing", "--only", "keypad", *PATIENT), "fail")


def test_a_key_that_repeats_without_end_does_not_fail_a_good_unit():
    display = Display("VK204-25")

    def repeat():
        display.later(0.04, repeat)
        return display.press(0x42)

    def press_before_the_answer(opcode, reply):
        return (display.press(0x42) if opcode == 0x37 else b"") + reply

    display.later(0, repeat)
    display.tamper = press_before_the_answer
    run_on(display, "--only", "framing/41*", *PATIENT)


def test_keys_with_assigned_codes_do_not_hide_the_type():
    display = Display("VK162-12")
    display.remember = True
    display.tamper = lambda opcode, reply: reply + display.press(ord("1"))
    unit = run_on(display, "--only", "identity", "--only", "framing/41*", *PATIENT)
    assert unit["model"] == "VK162-12"
    assert display.stored == []


def test_a_reply_that_is_lost_only_once_is_not_retried_away():
    display, polls = Display("VK204-25"), itertools.count()
    display.tamper = lambda opcode, reply: b"" if opcode == 0x26 and next(polls) == 2 else reply
    unit = run_on(display, "--only", "framing/26*", "--repeat", "5", *PATIENT, status=1)
    assert [result["round"] for result in having(unit, "fail")] == [3]
    assert [result["round"] for result in having(unit, "pass")] == [1, 2, 4, 5]


@pytest.mark.parametrize("pending", [b"\xfe", b"\xfe\x4e\x00\x01", b"\xfe\x7c"])
def test_stale_input_and_an_open_command_are_cleared_first(pending):
    display = Display("LK204-7T-1U")
    display.pending = pending
    with plugged_in(display):
        os.write(display.master, b"\x3eBC\x00" * 300)
        (unit,) = run("--target", display.path, "--only", "identity", "--timeout", "1500")
    assert (unit["model"], display.stored) == ("LK204-7T-1U", [])


def test_a_unit_that_never_answers_is_not_passed():
    display = Display("MOS-AL-162A")
    display.to_serial = False
    unit = run_on(display, "--model", "MOS-AL-162A", "--timeout", "50", status=3)
    assert {result["verdict"] for result in unit["results"]} == {"error"}
    assert "RS-232" in unit["reason"] and "--write-only" in unit["reason"]
    assert {command[1] for command in display.commands} == {0x36, 0x37}


def test_the_baud_rate_is_found_on_request():
    display = Display("VK162-12")
    display.baud = 57600
    unit = run_on(display, "--find-baud", "--only", "identity", "--timeout", "1000")
    assert (unit["link"], display.baud) == ("serial, 57600 baud", 57600)


def test_a_unit_that_stops_answering_fails_once_and_leaves_the_others_alone(plug):
    good, hanging = Display("VK204-25"), Display("MOS-AL-162A")
    hanging.tamper = lambda opcode, reply: reply if len(hanging.commands) < 200 else b""
    units = run("--target", plug(good).path, "--target", plug(hanging).path, "--unit", "A",
                "--unit", "B", "--timeout", "1500", status=1)  # fmt: skip
    assert [(unit["unit"], unit["verdict"]) for unit in units] == [("A", "pass"), ("B", "fail")]
    assert len(having(units[1], "fail")) == 1 and "stopped answering" in units[1]["reason"]


@pytest.mark.parametrize("command", ["yes", "cat /dev/zero", "cat /dev/urandom", "tr -c A A </dev/zero"])
def test_a_unit_that_babbles_without_end_fails(command):
    (unit,) = run("--model", "VK204-25", "--target", f"exec:{command} & cat >/dev/null; kill $!", status=1, timeout=120)
    assert not having(unit, "pass")


def test_the_latency_limit_can_fail_and_hold():
    unit = run("--model", "VK204-25", "--only", "identity", "--max-latency", "1", status=1)[0]
    assert [result["id"] for result in having(unit, "fail")] == ["identify/latency"]
    run("--model", "VK204-25", "--only", "identity", "--max-latency", "3")
