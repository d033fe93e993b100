"""`orbcheck sim` as hosts and fixture clients meet it."""

import contextlib
import fcntl
import json
import os
import re
import select
import signal
import socket
import struct
import subprocess
import termios

import jsonschema
import pytest
from program import MODELS, PROGRAM, ROOT, orbcheck, records, started, wait_until
from served import served

TYPES = dict(zip(MODELS, b"\x3b\x0f\x2b\x3e"))
CLEAR, READ_TYPE = b"\xfe\x58", b"\xfe\x37"


def stdio(model, stream, *flags, status=0):
    command = [PROGRAM, "sim", "--model", model, "--stdio", *map(str, flags)]
    done = subprocess.run(command, input=stream, capture_output=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done


def rows(summary):
    return [row.rstrip() for row in summary["screen"]["text"]]


def receive(fd, count):
    data = b""
    while len(data) < count:
        assert select.select([fd], [], [], 60)[0], f"only {data!r} came"
        data += os.read(fd, count - len(data))
    return data


@contextlib.contextmanager
def host(path, speed=None):
    fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
    try:
        if speed:
            set_speed(fd, speed)
        yield fd
    finally:
        os.close(fd)


def set_speed(fd, speed):
    settings = termios.tcgetattr(fd)
    settings[4] = settings[5] = speed
    termios.tcsetattr(fd, termios.TCSADRAIN, settings)


@contextlib.contextmanager
def fixture(path):
    """Yields a function that makes one request through `sim --connect`."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with started(PROGRAM, "sim", "--connect", path, **pipes) as bridge:

        def ask(op, wait=True, **keys):
            if op:
                bridge.stdin.write(json.dumps({"op": op, **keys}).encode() + b"\n")
                bridge.stdin.flush()
            return json.loads(bridge.stdout.readline()) if wait else None

        yield ask
        bridge.stdin.close()
        assert bridge.wait(60) == 0


def first_row(ask, **keys):
    return bytes.fromhex(ask("observe", **keys)["state"]["screen"][0]).rstrip()


@pytest.mark.parametrize("model", MODELS)
def test_stdio_answers_and_dumps(model, tmp_path):
    done = stdio(model.lower(), CLEAR + b"Hello" + READ_TYPE, "--dump", tmp_path / "dump")
    assert done.stdout == bytes([TYPES[model]]) and done.stderr == b""
    (summary,) = records((tmp_path / "dump").read_text())
    assert (summary["type"], summary["model"]) == ("summary", model)
    assert rows(summary)[:2] == ["Hello", ""]


def test_dump_shows_the_faulty_screen(tmp_path):
    stdio("VK162-12", b"old" + CLEAR, "--fault", "ignored:58", "--dump", tmp_path / "dump")
    assert rows(json.loads((tmp_path / "dump").read_text()))[0] == "old"


def test_no_reply_is_lost_in_a_flood():
    assert stdio("VK162-12", b"\xfe\x35" * 20000).stdout == b"\xff" * 320000


def test_readings_and_one_wire_devices_come_from_flags():
    flags = ["--reading", "module-variant=usb", "--one-wire", "021cb801000000a2:50 05"]
    done = stdio("LK204-7T-1U", READ_TYPE + bytes.fromhex("FE C8 01 01 10 10 CC BE"), *flags)
    assert done.stdout == bytes.fromhex("2C 23 2A 03 31 00 50 05")


def test_pacing_changes_only_the_timing():
    stream = (b"some text" + READ_TYPE) * 20
    assert stdio("VK204-25", stream, "--pace").stdout == b"\x0f" * 20


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_hosts_come_and_go_and_a_signal_dumps(number, tmp_path):
    with served(tmp_path, "VK204-25") as sim:
        for word in (b"one ", b"two "):
            with host(sim.path) as fd:
                os.write(fd, word + READ_TYPE)
                assert receive(fd, 1) == b"\x0f"
        with host(sim.path) as fd:
            os.write(fd, b"three")
        sim.process.send_signal(number)
        assert sim.process.wait(60) == 0
    assert rows(json.loads(sim.dump.read_text()))[0] == "one two three"
    assert not sim.path.is_symlink()


def test_replies_are_not_echoed_back(tmp_path):
    with served(tmp_path, "VK162-12") as sim, host(sim.path) as fd:
        settings = termios.tcgetattr(fd)
        settings[3] |= termios.ECHO
        termios.tcsetattr(fd, termios.TCSANOW, settings)
        for _ in range(2):
            os.write(fd, READ_TYPE)
            assert receive(fd, 1) == b";"
        assert rows(sim.stop()) == ["", ""]


def test_a_host_that_sets_no_rate_loses_nothing(tmp_path):
    with served(tmp_path, "VK162-12") as sim, host(sim.path) as fd:
        os.write(fd, b"\xfe\x39\x67" + READ_TYPE)
        assert receive(fd, 1) == b";"


def test_a_host_must_follow_the_rate(tmp_path):
    control = tmp_path / "control"
    with served(tmp_path, "VK162-12", "--control", control) as sim, fixture(control) as ask:
        with host(sim.path, termios.B19200) as fd:
            os.write(fd, b"a\xfe\x39\x67b")
            assert first_row(ask, sent=5) == b"a"
            set_speed(fd, termios.B9600)
            os.write(fd, b"c")
            assert first_row(ask, sent=6) == b"ac"
            # The host changes its rate before the simulator has read the command.
            sim.process.send_signal(signal.SIGSTOP)
            os.write(fd, b"d\xfe\x39\x19")
            set_speed(fd, termios.B38400)
            os.write(fd, b"e")
            sim.process.send_signal(signal.SIGCONT)
            assert first_row(ask, sent=11) == b"acde"


@pytest.mark.parametrize("flags", [["--any-baud"], ["--baud", "9600"]])
def test_another_rate_can_be_allowed(flags, tmp_path):
    with served(tmp_path, "VK204-25", *flags) as sim, host(sim.path, termios.B9600) as fd:
        os.write(fd, READ_TYPE)
        assert receive(fd, 1) == b"\x0f"


def test_tcp_serves_hosts_in_turn_on_loopback_and_diagnoses():
    command = [PROGRAM, "sim", "--model", "MOS-AL-162A", "--listen", "0"]
    with started(*command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as sim:
        port = int(re.search(rb"on 127\.0\.0\.1:(\d+)", sim.stderr.readline())[1])
        with socket.create_connection(("127.0.0.1", port), 60) as rude:
            rude.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        for _ in range(3):
            with socket.create_connection(("127.0.0.1", port), 60) as client:
                client.sendall(b"\xfe\x56\xfe\x4b" + READ_TYPE)
                client.shutdown(socket.SHUT_WR)
                assert client.makefile("rb").read() == b"\x3e"
        busy = orbcheck("sim", "--model", "VK162-12", "--listen", f"127.0.0.1:{port}", status=3)
        assert "cannot listen" in busy.stderr
        sim.terminate()
        assert sim.stderr.read().count(b"swallowed-prefix") == 1


def test_a_request_waits_for_the_bytes_that_were_sent(tmp_path):
    control = tmp_path / "control"
    with served(tmp_path, "VK162-12", "--control", control) as sim, host(sim.path) as fd:
        os.write(fd, b"x")
        with fixture(control) as ask, fixture(control) as bystander:
            assert "advance_time" in ask("hello", format=1, sent=0)["do"]
            ask("observe", sent=2, wait=False)
            os.write(fd, b"a")
            assert first_row(bystander, sent=2) == b"xa"
            os.write(fd, b"b")
            assert ask(None)["state"]["cursor"]["column"] == 4
    assert not control.exists()


def test_the_clock_is_virtual_only_after_hello(tmp_path):
    control = tmp_path / "control"
    with served(tmp_path, "VK162-12", "--control", control) as sim, host(sim.path) as fd:
        with fixture(control) as ask:
            ask("hello", format=1, sent=0)
            ask("key", row=1, column=2, down=True, sent=0)
            ask("advance_time", ms=50, sent=0)
            os.write(fd, READ_TYPE)
            assert receive(fd, 1) == b";"
            ask("advance_time", ms=2, sent=2)
            assert select.select([fd], [], [], 0)[0] and os.read(fd, 9) == b"B"
        with fixture(control) as ask:
            ask("key", row=1, column=3, down=True)
            assert receive(fd, 1) == b"C"


@pytest.mark.parametrize("model", MODELS)
def test_verdicts_are_the_same_as_in_process(model, tmp_path):
    def verdicts(*flags):
        command = ["run", "--model", model, "--json", "-", *flags]
        done = orbcheck(*command)
        (unit,) = json.loads(done.stdout)["units"]
        return {result["id"]: result["verdict"] for result in unit["results"]}

    control = tmp_path / "control"
    with served(tmp_path, model, "--control", control) as sim:
        flags = ["--target", sim.path, "--allow", "outputs,nvm,link,permanent"]
        flags += ["--serial-number", "1234", "--timeout", 2000]
        remote = verdicts(*flags, "--fixture", f"{PROGRAM} sim --connect {control}")
    assert remote == verdicts() and "pass" in remote.values()


def test_bad_requests_are_refused_and_serving_goes_on(tmp_path):
    control = tmp_path / "control"
    with served(tmp_path, "VK162-12", "--control", control):
        assert control.stat().st_mode & 0o777 == 0o600
        lines = b'nonsense\n[]\n{"op": "dance"}\n' + b'{"op": "observe"}\n' * 2000
        replies = records(orbcheck("sim", "--connect", control, stdin=lines).stdout)
        assert [reply["ok"] for reply in replies] == [False] * 3 + [True] * 2000
        long = orbcheck("sim", "--connect", control, stdin=b" " * 70000, status=None)
        assert "limit of 64 KiB" in long.stdout
        second = ["--model", "VK162-12", "--stdio", "--control", control]
        assert "another program" in orbcheck("sim", *second, status=3).stderr
        assert control.exists()


def test_state_outlasts_a_kill(tmp_path):
    state = tmp_path / "state.json"
    with served(tmp_path, "LK204-7T-1U", "--state", state) as sim, host(sim.path) as fd:
        os.write(fd, b"\xfe\x34sixteen bytes !!\xfe\x40" + b"Welcome".ljust(80) + READ_TYPE)
        receive(fd, 1)
        sim.process.kill()
    schema = json.loads((ROOT / "vectors/schemas/state.schema.json").read_text())
    jsonschema.validate(json.loads(state.read_text()), schema)
    before = state.stat().st_ino
    done = stdio("LK204-7T-1U", b"\xfe\x35", "--state", state, "--dump", tmp_path / "dump")
    assert done.stdout == b"sixteen bytes !!"
    assert rows(json.loads((tmp_path / "dump").read_text()))[0] == "Welcome"
    assert state.stat().st_ino == before, "it was rewritten without a change"


def test_the_serial_number_stays_set_once(tmp_path):
    flags = ["--state", tmp_path / "state.json"]
    stdio("MOS-AL-162A", b"\xfe\x34AB", *flags)
    assert stdio("MOS-AL-162A", b"\xfe\x34CD\xfe\x35", *flags).stdout == b"AB"


@pytest.mark.parametrize(
    "old, new, cause",
    [
        (r"(?s).*", "", "not valid JSON"),
        (r'(?s)"key_up.*', "", "not valid JSON"),
        ('"format": 1', '"format": 2', "format"),
        ("VK162-12", "VK204-25", "state of a VK204-25"),
        ('"baud": 19200', '"baud": 0', "baud"),
        ('"wrap": true', '"wrap": true, "warp": true', "lacks"),
        ('"customer_data": "FF ', '"customer_data": "', "16 bytes"),
    ],
)
def test_a_damaged_state_is_refused_and_left(old, new, cause, tmp_path):
    state = tmp_path / "state.json"
    stdio("VK162-12", b"", "--state", state)
    damaged = re.sub(old, new, state.read_text())
    state.write_text(damaged)
    message = stdio("VK162-12", b"\xfe\x91\x01", "--state", state, status=2).stderr.decode()
    assert re.search(r"state\.json:\d+", message) and cause in message
    assert state.read_text() == damaged and os.listdir(tmp_path) == ["state.json"]


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--stdio", "--model"),
        ("--model VK162-12", "give one of"),
        ("--model VK162-12 --stdio --listen 0", "give one of"),
        ("--model VK162 --stdio", "did you mean VK162-12"),
        ("--model VK162-12 --stdio --fault ignore:58", "did you mean ignored:58"),
        ("--model VK162-12 --stdio --baud fast", "--baud fast"),
        ("--model VK162-12 --stdio --one-wire 28FF", "8 hex bytes"),
        ("--model VK204-25 --stdio --one-wire 021CB801000000A2", "no 1-Wire"),
        ("--model VK162-12 --listen 127.0.0.1:70000", "port from 0 to 65535"),
        ("--model VK162-12 --stdio --dump missing/dump", "missing/dump"),
        ("--model VK162-12 --stdio --state .", "regular file"),
        ("--model VK162-12 --pty precious", "left as it is"),
        ("--model VK162-12 --stdio --control precious", "left as it is"),
    ],
)
def test_bad_usage(flags, cause, tmp_path):
    (tmp_path / "precious").write_text("keep")
    assert cause in orbcheck("sim", *flags.split(), status=2, cwd=tmp_path).stderr
    assert (tmp_path / "precious").read_text() == "keep"


def test_faults_are_listed():
    listing = orbcheck("list", "faults", "--model", "VK162-12").stdout
    assert re.search(r"^ *extra-argument:47 +Set Cursor Position takes", listing, re.M)
    assert max(map(len, listing.splitlines())) <= 80


def test_the_live_view_draws_and_takes_keys(tmp_path):
    outside, inside = os.openpty()
    before = termios.tcgetattr(inside)
    link, shown = tmp_path / "display", bytearray()

    def shows(text):
        while select.select([outside], [], [], 0)[0]:
            shown.extend(os.read(outside, 65536))
        return text in shown.rpartition(b"\033[H")[2]

    with started(
        *[PROGRAM, "sim", "--model", "LK204-7T-1U", "--pty", link],
        **dict.fromkeys(["stdin", "stdout", "stderr"], inside),
        env={**os.environ, "TERM": "xterm", "LC_ALL": "C", "NO_COLOR": "1"},
        start_new_session=True,
        preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
    ) as sim:
        wait_until(lambda: shows(b"Ctrl-P"))
        with host(link) as fd:
            os.write(fd, b"Hello\x1b[2J\xfe\x57\x01\xfe\x59\x01\xfe\x48")
            wait_until(lambda: shows(b"Hello") and shows(b"1:green") and shows(b"other-model"))
            os.write(outside, b"a\033[B\n")
            assert receive(fd, 3) == b"AHE"
        os.write(outside, b"\x10")
        wait_until(lambda: shows(b"1:yellow") and not shows(b"Hello"))
        os.write(outside, b"\x03")
        wait_until(lambda: shows(b"\033[?1049l"))
        assert sim.wait(60) == 0
    assert b"\033[2J" not in shown and termios.tcgetattr(inside) == before
    os.close(outside)
    os.close(inside)
