"""Waveform files as users bring them: written by real tools, piped, huge or cut short."""

import subprocess
import zipfile

import pytest
from program import CAPTURES, PROGRAM, needs_captures, orbcheck, records

MESSAGE = b"\xfeXPump station 4\xfeG\x01\x02Flow 13.0 l/min"
UART = ["--baud", 19200, "--frame", "8n1", "--no-invert"]


def sent(*args, **options):
    done = orbcheck("decode", *args, "--layer", "bytes", "--format", "jsonl", **options)
    found = [record for record in records(done.stdout) if record["type"] == "byte"]
    return bytes(record["value"] for record in found if record["from"] == "host"), done.stderr


def samples(message, per_bit):
    bits = [bit for byte in message for bit in (0, *(byte >> i & 1 for i in range(8)), 1)]
    return b"".join(bytes([bit]) * per_bit for bit in [1] * 20 + bits + [1] * 20)


@pytest.fixture
def session(tmp_path):
    """The message at 19200 baud, sampled at 24 MHz and saved by sigrok-cli."""
    bare, path = tmp_path / "samples", tmp_path / "host.sr"
    bare.write_bytes(samples(MESSAGE, 1250))
    source = ["-I", "binary:numchannels=2:samplerate=24000000", "-i", bare]
    subprocess.run(["sigrok-cli", *source, "-o", path], check=True)
    return path


@pytest.mark.parametrize(
    "output",
    ["vcd", "csv", "csv:time=true", "csv:time=true:dedup=true:label=channel", "csv:value=;"],
)
def test_what_sigrok_cli_exports_gives_the_same_bytes_and_rate(session, output):
    export = subprocess.run(
        ["sigrok-cli", "-i", session, "-O", output], check=True, capture_output=True
    ).stdout
    assert sent("-", stdin=export)[0] == MESSAGE
    assert "19200 baud" in orbcheck("decode", "-", "--summary", stdin=export).stdout


def test_an_archive_can_come_from_a_pipe(session):
    assert sent("-", stdin=session.read_bytes())[0] == MESSAGE


def test_bare_samples_go_through_libsigrok(session):
    bare = session.with_name("samples")
    assert sent(bare, "--input-format", "binary", "--sample-rate", "24M")[0] == MESSAGE


def test_a_cut_session_gives_its_start_and_then_the_place(session):
    with zipfile.ZipFile(session) as archive:
        entry = archive.getinfo("logic-1-1")
    session.write_bytes(session.read_bytes()[: entry.header_offset + entry.compress_size * 3 // 4])
    data, complaint = sent(session, *UART, status=2)
    assert len(data) > 10 and MESSAGE.startswith(data)
    assert "host.sr: entry logic-1-1, byte" in complaint and "cut short" in complaint


def test_a_folder_that_is_no_export_is_explained(tmp_path):
    assert "digital_N.bin" in orbcheck("decode", tmp_path, status=2).stderr


def test_a_closed_pipe_stops_both_threads_quietly(tmp_path):
    path = tmp_path / "long.csv"
    rows = (f"{i / 19200:.9f},{bit}\n" for i, bit in enumerate(samples(MESSAGE * 500, 1)))
    path.write_text("Time [s],TX\n" + "".join(rows))
    command = [PROGRAM, "decode", path, "--layer", "bytes"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


@needs_captures
def test_real_exports():
    exports = CAPTURES / "exports"
    counter = sent(exports / "saleae-sal/uart_counter_115200.sal")[0]
    assert len(counter) == 28434
    assert counter == b"".join(b"%d\r\n" % n for n in range(16977, 16977 + 4062))
    scope = exports / "scope-csv/rigol_ds1054z_uart_115200.csv"
    assert sent(scope, "--host", "CH2", "--baud", 115200)[0] == bytes.fromhex("02 01 0C C1 8C")
    assert sent(exports / "vcd/questa_uart.vcd", "--host", "dut.txd", "--baud", 2500000)[0] == b"A"


@needs_captures
def test_a_real_analog_session_whole_and_cut():
    data = (CAPTURES / "sigrok/uart_analog_10700_8n2.sr").read_bytes()
    flags = ["--baud", 10700, "--frame", "8n2", "--no-invert"]
    whole = sent("-", *flags, stdin=data)[0]
    assert set(whole) >= {0, *range(0x1A, 0x21)}
    start, complaint = sent("-", *flags, stdin=data[:300_000], status=2)
    assert len(start) > 100 and whole.startswith(start)
    assert "entry analog-1-1-1, byte" in complaint
