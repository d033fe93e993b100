"""Each transport's real code, driven by `run`, with the simulator at its far end."""

import contextlib
import errno
import fcntl
import json
import os
import select
import shlex
import signal
import socket
import subprocess
import sys
import termios
from itertools import pairwise

import pytest
from program import PROGRAM, orbcheck, started, wait_until
from served import served
from testbed import i2c_bed, serial_bed

MODEL = "LK204-7T-1U"
FEW = ["--only", "identity/module-type", "--only", "identity/customer-data-length"]
PATIENT = ["--timeout", 30000]  # for a loaded machine; a unit that answers never waits it out
STDIO = f"exec:{shlex.quote(str(PROGRAM))} sim --model {MODEL} --stdio"


def run(folder, target, *flags, status=0, **options):
    """Returns the unit's entry of the result."""
    result = folder / "result.json"
    flags = ["--target", target, "--json", result, *PATIENT, *flags]
    orbcheck("run", *flags, status=status, **options)
    return json.loads(result.read_text())["units"][0]


def verdicts(unit):
    return {result["id"]: result["verdict"] for result in unit["results"]}


def assert_good(unit):
    assert (unit["model"], unit["verdict"]) == (MODEL, "pass")
    assert "pass" in verdicts(unit).values()


def assert_bench_error(unit, message):
    assert unit["verdict"] == "error"
    assert "fail" not in verdicts(unit).values()
    assert message in unit["reason"]


def assert_follows_changes_of_rate(folder, target, **options):
    """The simulator takes no byte that is sent at another rate than its own."""
    chosen = ["--only", "link/baud-9600", "--only", "link/baud-28800"]
    seen = verdicts(run(folder, target, *chosen, "--allow", "link,nvm", **options))
    assert len(seen) == 2 and set(seen.values()) <= {"pass", "unverified"}
    assert_good(run(folder, target, *FEW, **options))


@contextlib.contextmanager
def opened(path):
    fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
    try:
        yield fd
    finally:
        os.close(fd)


@pytest.fixture
def display(tmp_path):
    with served(tmp_path, MODEL) as simulator:
        yield simulator


@pytest.fixture
def bed():
    with serial_bed() as ports:
        yield ports


# libserialport


def test_serial_port_by_id_is_set_up_and_put_back(tmp_path, display, bed):
    port = bed.add_usb(3, display.path)
    with opened(display.path) as fd:
        iflag, oflag, cflag, lflag, _, _, characters = termios.tcgetattr(fd)
        iflag |= termios.IXON | termios.ICRNL | termios.ISTRIP
        oflag |= termios.OPOST | termios.OLCUC
        cflag |= termios.CRTSCTS | termios.CSTOPB
        lflag |= termios.ICANON
        slow = termios.B2400
        termios.tcsetattr(fd, termios.TCSANOW, [iflag, oflag, cflag, lflag, slow, slow, characters])
        before = termios.tcgetattr(fd)
        assert_good(run(tmp_path, port, *FEW, env=bed.env))
        assert termios.tcgetattr(fd) == before
    events = bed.log.read_text().split()
    assert "raise" in events, "libserialport was not used"
    assert "drop" not in events, "a display may be powered from the modem lines"
    assert [event for event in events if "latency" in event] == ["low-latency", "normal-latency"]


def test_serial_port_follows_a_change_of_rate(tmp_path, display, bed):
    assert_follows_changes_of_rate(tmp_path, bed.add_usb(3, display.path), env=bed.env)


def test_serial_driver_without_the_optional_calls(tmp_path, display, bed):
    port = bed.add_usb(3, display.path)
    assert_good(run(tmp_path, port, *FEW, env=bed.env | {"MOCK_UART_MINIMAL": "1"}))


@contextlib.contextmanager
def run_on_silent_port(bed, *flags):
    """Starts a run on /dev/ttyUSB3, which then waits for its first answer."""
    far_end, near_end = os.openpty()
    port = bed.add_usb(3, os.ttyname(near_end))
    command = [PROGRAM, "run", "--model", MODEL, "--target", port, *PATIENT, *flags]
    try:
        with started(*command, env=bed.env, stdout=subprocess.DEVNULL) as process:
            assert select.select([far_end], [], [], 60)[0]
            yield process, near_end
            process.kill()
    finally:
        os.close(far_end)
        os.close(near_end)


def test_serial_port_is_8n1_at_a_non_standard_rate(bed):
    tcgets2, size, ospeed = 0x802C542A, 44, slice(40, 44)
    with run_on_silent_port(bed, "--baud", "14400") as (_, fd):
        iflag, _, cflag, *_ = termios.tcgetattr(fd)
        assert cflag & (termios.CSIZE | termios.CSTOPB | termios.CRTSCTS) == termios.CS8
        assert not iflag & (termios.IXON | termios.IXOFF)
        settings = fcntl.ioctl(fd, tcgets2, bytes(size))
        assert int.from_bytes(settings[ospeed], sys.byteorder) == 14400


def test_serial_lock_holds_others_off_and_dies_with_the_process(tmp_path, bed):
    with run_on_silent_port(bed) as (process, fd):
        assert_bench_error(run(tmp_path, "/dev/ttyUSB3", status=3, env=bed.env), "busy")
        with pytest.raises(BlockingIOError):
            fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
        process.kill()
        process.wait()
        fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)


@pytest.mark.parametrize(
    "claim",
    [lambda fd: fcntl.flock(fd, fcntl.LOCK_EX), lambda fd: fcntl.ioctl(fd, termios.TIOCEXCL)],
    ids=["flock", "TIOCEXCL"],
)
def test_busy_serial_port_is_not_touched(tmp_path, display, bed, claim):
    port = bed.add_usb(3, display.path)
    with opened(display.path) as fd:
        claim(fd)
        assert_bench_error(run(tmp_path, port, status=3, env=bed.env), "busy")
    assert not bed.log.exists()


@pytest.mark.parametrize("kind", ["serial", "pty"])
def test_port_that_vanishes_mid_run(tmp_path, display, bed, kind):
    """The test is the cable, and pulls itself out after a number of bytes."""
    cable, port = os.openpty()
    target = bed.add_usb(3, os.ttyname(port)) if kind == "serial" else os.ttyname(port)
    result = tmp_path / "result.json"
    command = [PROGRAM, "run", "--target", target, "--json", result, *PATIENT]
    env = bed.env if kind == "serial" else None
    with opened(display.path) as unit, started(*command, env=env) as process:
        carried = 0
        while carried < 1000:
            ready, _, _ = select.select([cable, unit], [], [], 60)
            assert ready
            carried += os.write(unit if ready[0] == cable else cable, os.read(ready[0], 4096))
        os.close(cable)
        assert process.wait(60) == 3
    os.close(port)
    unit = json.loads(result.read_text())["units"][0]
    assert unit["model"] == MODEL
    assert_bench_error(unit, "the port is gone")


# i2c-dev


def run_on_bus(folder, bus, *flags, status=0):
    flags = ["--model", MODEL, *FEW, *flags]
    return run(folder, "i2c:/dev/i2c-9", *flags, status=status, env=bus.env)


def taken(transfers):
    return b"".join(each.data for each in transfers if not each.reading and not each.errno)


def test_i2c_routes_replies_and_keeps_the_manuals_delays(tmp_path):
    with i2c_bed(tmp_path, MODEL) as bus:
        assert_good(run_on_bus(tmp_path, bus))
        transfers = bus.transfers()
    assert b"\xfe\xa0\x00" in taken(transfers)
    assert {(each.address7, len(each.data)) for each in transfers} == {(0x28, 1)}
    for before, after in pairwise(transfers):
        assert after.us - before.us >= (3000 if after.reading else 625)


def test_i2c_retries_without_repeating_a_byte(tmp_path):
    with i2c_bed(tmp_path, MODEL) as bus:
        run_on_bus(tmp_path, bus)
        undisturbed = taken(bus.transfers())
    for fault in errno.ENXIO, errno.EREMOTEIO, errno.EAGAIN, errno.EBUSY:
        with i2c_bed(tmp_path, MODEL, "--fault", fault, "--every", 7) as bus:
            assert_good(run_on_bus(tmp_path, bus))
            transfers = bus.transfers()
        assert {each.reading for each in transfers if each.errno} == {False, True}
        assert taken(transfers) == undisturbed, errno.errorcode[fault]


def test_i2c_does_not_retry_a_byte_that_may_have_been_taken(tmp_path):
    with i2c_bed(tmp_path, MODEL, "--fault", errno.ETIMEDOUT, "--every", 1) as bus:
        assert_bench_error(run_on_bus(tmp_path, bus, status=3), "timed out")
        assert len(bus.transfers()) == 1


def test_i2c_follows_a_change_of_address_and_comes_back(tmp_path):
    with i2c_bed(tmp_path, MODEL) as bus:
        assert_good(run_on_bus(tmp_path, bus, "--only", "link/*address", "--allow", "link,nvm"))
        addresses = [each.address7 for each in bus.transfers() if not each.errno]
    assert len(set(addresses)) > 1 and addresses[-1] == 0x28


def test_i2c_address_that_nobody_has(tmp_path):
    with i2c_bed(tmp_path, MODEL) as bus:
        unit = run_on_bus(tmp_path, bus, "--address7", "0x50", status=3)
    assert_bench_error(unit, "0xA0 (7-bit 0x50)")


def test_i2c_address_that_a_driver_has(tmp_path):
    with i2c_bed(tmp_path, MODEL, "--bound", 0x28) as bus:
        assert_bench_error(run_on_bus(tmp_path, bus, status=3), "kernel driver")
        assert not bus.transfers()


# Serial servers


@contextlib.contextmanager
def ser2net(folder, device, protocol, baud):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    layer = "telnet(rfc2217)," if protocol == "rfc2217" else ""
    configuration = folder / "ser2net.yaml"
    configuration.write_text(
        "connection: &display\n"
        f"  accepter: {layer}tcp,127.0.0.1,{port}\n"
        f"  connector: serialdev(nouucplock),{os.path.realpath(device)},{baud}n81,local\n"
        "  options:\n"
        "    chardelay: false\n"
    )

    def listening():
        with open("/proc/net/tcp") as sockets:
            return f":{port:04X} 00000000:0000 0A" in sockets.read()

    with started("/usr/sbin/ser2net", "-n", "-c", configuration, "-P", folder / "ser2net.pid"):
        wait_until(listening)
        yield f"{protocol}:127.0.0.1:{port}"


@pytest.mark.parametrize("protocol, baud", [("tcp", 19200), ("rfc2217", 2400)])
def test_ser2net_gives_the_verdicts_of_a_direct_link(tmp_path, display, protocol, baud):
    direct = run(tmp_path, display.path)
    with ser2net(tmp_path, display.path, protocol, baud) as target:
        remote = run(tmp_path, target)
    assert_good(remote)
    assert verdicts(remote) == verdicts(direct)


def test_rfc2217_follows_a_change_of_rate(tmp_path, display):
    with ser2net(tmp_path, display.path, "rfc2217", 19200) as target:
        assert_follows_changes_of_rate(tmp_path, target)


def test_rfc2217_server_whose_port_is_taken(tmp_path, display):
    with ser2net(tmp_path, display.path, "rfc2217", 19200) as target:
        with socket.create_connection(("127.0.0.1", int(target.split(":")[-1]))) as other:
            assert other.recv(1)
            assert_bench_error(run(tmp_path, target, status=3), target)


def test_server_that_never_takes_the_connection(tmp_path):
    """Linux leaves further attempts unanswered once a listener's queue is full."""
    with socket.create_server(("127.0.0.1", 0), backlog=0) as server:
        with socket.create_connection(server.getsockname()):
            target = f"tcp:127.0.0.1:{server.getsockname()[1]}"
            # The kernel would give the same error by itself, after two minutes.
            unit = run(tmp_path, target, status=3, timeout=60)
    assert_bench_error(unit, "cannot connect: Connection timed out")


# Child processes


def test_exec(tmp_path):
    assert_good(run(tmp_path, STDIO, *FEW))


def test_emulator_that_crashes(tmp_path):
    assert_bench_error(run(tmp_path, "exec:head -c 1 >/dev/null; exit 9", status=3), "status 9")


def test_ctrl_c_leaves_the_emulator_to_the_runner(tmp_path):
    """A terminal signals its whole foreground group."""
    heard = tmp_path / "heard"
    target = f"exec:tee heard | {STDIO.removeprefix('exec:')}; echo $? >status"
    command = [PROGRAM, "run", "--target", target, "--repeat", 1000, "--json", "result.json"]
    with started(*command, cwd=tmp_path, start_new_session=True) as process:
        wait_until(lambda: heard.exists() and heard.stat().st_size > 1000)
        os.killpg(process.pid, signal.SIGINT)
        process.wait(60)
    assert json.loads((tmp_path / "result.json").read_text())["interrupted"]
    assert (tmp_path / "status").read_text() == "0\n"


HELLO = """read -r line; echo '{"ok": true, "format": 1, "observe": ["screen"], "do": []}'"""
ONE_CELL = '{"ok": true, "state": {"screen": ["20"]}}'


@pytest.mark.parametrize(
    "script, message",
    [
        ("exit 5", "status 5"),
        (f"{HELLO}; read -r line; kill -KILL $$", "signal 9"),
        (f"{HELLO}; cat >/dev/null", "no reply"),
        (f"{HELLO}; read -r line; echo Traceback; read -r line", "nonsense"),
        (f"""{HELLO}; read -r line; echo '{{"ok": true, "state": {{"screen": 1}}}}'""", "screen"),
        (f"{HELLO}; while read -r line; do echo '{ONE_CELL}'; done", "screen"),
        (f"""{HELLO}; read -r line; echo '{{"ok": false, "error": "lens cap"}}'""", "lens cap"),
    ],
    ids=["absent", "crash", "hang", "nonsense", "wrong-shape", "wrong-size", "refusal"],
)
def test_broken_fixture_gives_error(tmp_path, script, message):
    patience = ["--fixture-timeout", 1000] if message == "no reply" else []
    unit = run(tmp_path, STDIO, "--only", "text/*", "--fixture", script, *patience, status=3)
    assert_bench_error(unit, message)
    assert "pass" not in verdicts(unit).values()
