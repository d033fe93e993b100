"""orbcheck watch, with libsigrok's demo driver and between pseudo-terminals."""

import contextlib
import os
import select
import signal
import subprocess
import termios
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest
from program import PROGRAM, orbcheck, records, started, wait_until
from served import served

HEADER = '{"format": 1, "type": "orbcheck-watch", "target": "sim", "replies": true}\n'
CLEAR = '{"t": 1.5, "from": "host", "baud": 19200, "data": "FE 58 41"}\n'


@dataclass
class Watch:
    process: subprocess.Popen
    host: int
    output: Path
    log: Path

    def ask(self, data: bytes) -> bytes:
        os.write(self.host, data)
        assert select.select([self.host], [], [], 60)[0], "no reply"
        return os.read(self.host, 100)

    def set_baud(self, speed: int) -> None:
        settings = termios.tcgetattr(self.host)
        settings[4:6] = speed, speed
        termios.tcsetattr(self.host, termios.TCSADRAIN, settings)

    def stop(self, how: signal.Signals = signal.SIGINT) -> list[dict]:
        self.process.send_signal(how)
        assert self.process.wait(60) == 0
        return records(self.output.read_text())


@contextlib.contextmanager
def watching(folder: Path, *flags: object) -> Iterator[Watch]:
    link, output, log = folder / "lcd", folder / "output", folder / "log"
    command = [PROGRAM, "watch", "--pty", link, "--save", log, "--format", "jsonl", *flags]
    with output.open("wb") as stream, started(*command, stdout=stream) as process:
        wait_until(lambda: link.exists() or process.poll() is not None)
        host = os.open(link, os.O_RDWR | os.O_NOCTTY)
        try:
            yield Watch(process, host, output, log)
        finally:
            os.close(host)
    assert not link.is_symlink()


def codes(found: list[dict]) -> set[str]:
    return {each["code"] for each in found if each.get("severity") in ("error", "warning")}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_bytes_pass_both_ways_and_the_log_decodes_alike(tmp_path, how):
    with served(tmp_path, "VK204-25") as display:
        with watching(tmp_path, "--target", display.path) as watch:
            assert watch.ask(b"\xfe\x37") == b"\x0f"
            os.write(watch.host, b"\xfe\x58Hello")
            wait_until(lambda: "Hello" in watch.output.read_text())
            assert len(watch.ask(b", world\xfe\x36")) == 1
            live = watch.stop(how)
        shown = display.stop()["screen"]["text"]
    saved = records(orbcheck("decode", watch.log, "--format", "jsonl").stdout)
    assert shown[0].startswith("Hello, world")
    for found in live, saved:
        assert (found[-1]["model"], found[-1]["screen"]["text"]) == ("VK204-25", shown)
        assert [each["opcode"] for each in found if each["type"] == "reply"] == ["37", "36"]
        assert not codes(found)


def test_a_command_and_a_change_of_rate_that_arrive_together_keep_their_order(tmp_path):
    with watching(tmp_path, "--target", "sim", "--model", "VK162-12") as watch:
        assert watch.ask(b"\xfe\x37") == b"\x3b"
        watch.process.send_signal(signal.SIGSTOP)
        os.write(watch.host, b"\xfe\x39\x67")
        watch.set_baud(termios.B9600)
        os.write(watch.host, b"\xfe\x58Slow")
        watch.process.send_signal(signal.SIGCONT)
        assert watch.ask(b"\xfe\x37") == b"\x3b"
        assert not codes(watch.stop())
    sent = [line for line in records(watch.log.read_text())[1:] if line["from"] == "host"]
    assert [line["data"] for line in sent if line["baud"] == 19200] == ["FE 37", "FE 39 67"]


def test_the_port_follows_the_hosts_rate(tmp_path):
    with served(tmp_path, "VK162-12", "--baud", "9600") as display:
        with watching(tmp_path, "--target", display.path) as watch:
            watch.set_baud(termios.B9600)
            assert watch.ask(b"\xfe\x37") == b"\x3b"
            assert watch.stop()[0]["baud"] == 9600


def test_a_host_that_keeps_its_rate_after_a_baud_command_is_told(tmp_path):
    with watching(tmp_path, "--target", "sim", "--model", "VK162-12") as watch:
        os.write(watch.host, b"\xfe\x39\x67")
        wait_until(lambda: "FE 39 67" in watch.output.read_text())
        os.write(watch.host, b"\xfe\x37")
        assert "baud-mismatch" in codes(watch.stop())
    assert "baud-mismatch" in orbcheck("decode", watch.log, "--model", "VK162-12").stdout


def test_an_i2c_display_is_only_written_to(tmp_path):
    with watching(tmp_path, "--target", "sim:i2c", "--model", "VK162-12") as watch:
        os.write(watch.host, b"\xfe\x58Hi\xfe\x37")
        found = watch.stop()
    assert found[-1]["screen"]["text"][0].startswith("Hi")
    assert not found[0]["replies_captured"]


def test_a_display_that_goes_away_ends_with_the_summary(tmp_path):
    with served(tmp_path, "VK162-12") as display:
        with watching(tmp_path, "--target", display.path) as watch:
            assert watch.ask(b"\xfe\x37") == b"\x3b"
            display.stop()
            assert watch.process.wait(60) == 3
    assert records(watch.output.read_text())[-1]["type"] == "summary"


def test_a_missing_display_leaves_an_earlier_log_alone(tmp_path):
    log = tmp_path / "log"
    log.write_text(HEADER)
    flags = ["--pty", tmp_path / "lcd", "--target", tmp_path / "absent", "--save", log]
    orbcheck("watch", *flags, status=3)
    assert log.read_text() == HEADER


def test_a_time_limit_ends_a_silent_session(tmp_path):
    flags = ["--pty", tmp_path / "lcd", "--target", "sim", "--model", "VK162-12", "--time", "0.01"]
    assert codes(records(orbcheck("watch", *flags, "--format", "jsonl").stdout)) == {"no-traffic"}


def test_the_demo_analyzer_decodes_as_its_saved_file_does(tmp_path):
    path = tmp_path / "demo.sr"
    source = ["--driver", "demo", "--channels", "D0,D1", "--sample-rate", "1M", "--samples", "20k"]
    flags = ["--host", "D0", "--baud", "250000", "--layer", "bytes", "--format", "jsonl"]
    live = records(orbcheck("watch", *source, "--save", path, *flags).stdout)
    saved = records(orbcheck("decode", path, *flags).stdout)
    sent = [each for each in live if each["type"] == "byte"]
    assert sent and sent == [each for each in saved if each["type"] == "byte"]


def test_an_acquisition_ends_on_a_signal_and_is_saved(tmp_path):
    path, output = tmp_path / "demo.sr", tmp_path / "output"
    command = [PROGRAM, "watch", "--driver", "demo", "--host", "D0", "--baud", 50000, "--save", path]
    with output.open("wb") as stream, started(*command, "--format=jsonl", stdout=stream) as process:
        wait_until(lambda: output.stat().st_size or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    assert records(output.read_text())[-1]["type"] == "summary"
    assert zipfile.is_zipfile(path)


@pytest.mark.parametrize(
    "flags, words",
    [
        ([], "either --driver"),
        (["--pty", "lcd"], "either --driver"),
        (["--driver", "demo", "--target", "sim"], "either --driver"),
        (["--pty", "lcd", "--target", "sim"], "needs --model"),
        (["--pty", "lcd", "--target", "sim", "--invert"], "need --driver"),
        (["--pty", "lcd", "--target", "sim", "--save", "lcd"], "a file of its own"),
        (["--driver", "demo", "--time", "-1"], "--time -1"),
        (["--driver", "demo", "--samples", "many"], "--samples many"),
        (["--driver", "demo", "capture.sr"], "reads files"),
    ],
)
def test_bad_usage(tmp_path, flags, words):
    assert words in orbcheck("watch", *flags, status=2, cwd=tmp_path).stderr


@pytest.mark.parametrize(
    "damage, words",
    [
        ('{"t": 2, "from": "ho', "line 3: the log is cut short"),
        ('{"t": 1, "from": "host", "data": "42"}\n', 'line 3: "t"'),
        ('{"t": 2, "from": "me", "data": "42"}\n', 'line 3: "from"'),
        ('{"t": 2, "from": "host", "data": "4"}\n', 'line 3: "data"'),
    ],
)
def test_a_damaged_log_gives_what_came_before(damage, words):
    log = (HEADER + CLEAR + damage).encode()
    done = orbcheck("decode", "-", "--format", "jsonl", stdin=log, status=2)
    assert words in done.stderr
    assert records(done.stdout)[-1]["screen"]["text"][0].startswith("A ")


def test_a_log_of_a_later_version_is_refused():
    log = (HEADER.replace('"format": 1', '"format": 2') + CLEAR).encode()
    assert '"format": 1' in orbcheck("decode", "-", stdin=log, status=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_log_that_an_editor_saved_again(encoding):
    log = (HEADER + "\n" + CLEAR).replace("\n", "\r\n").encode(encoding)
    found = records(orbcheck("decode", "-", "--format", "jsonl", stdin=log).stdout)
    assert (found[1]["opcode"], found[1]["t"]) == ("58", 1.5)
