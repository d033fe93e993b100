"""Exports and logs through `decode` with no flags: ours, the real tools', and the real samples."""

import csv
import shutil
import subprocess
import sys

import pytest
from exports import WRITERS
from program import CAPTURES, needs_captures, orbcheck, records

# Every byte value, rows that repeat, and an odd length.
STREAM = b"\xfeX" * 8 + bytes(range(256)) + b" " * 70 + bytes(90) + b"\xfeXcafe |Pump 42"
EXPORTS = CAPTURES / "exports"
TOOLS = {
    "xxd": ["", "-g1", "-g4", "-g0", "-a", "-u -c 7", "-c 256", "-e", "-b", "-d -a"],
    "hexdump": ["-C", "-Cv", "", "-x", "-b"],
    "od": ["", "-x", "-b", "-tx1", "-Ax -tx1z", "-Ad -tx1", "-tx4"],
}
COMMANDS = {f"{tool} {flags}": tool for tool, choices in TOOLS.items() for flags in choices}
COMMANDS = {command: "xxd" if tool == "xxd" else "hexdump" for command, tool in COMMANDS.items()}
COMMANDS |= {"xxd -p": "hex", "xxd -i": "hex", "xxd -i -n frame": "c-array"}
COMMANDS |= {"od -An -v -tx1": "hex", "od -An -v -tu1": "decimal"}


def run(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, capture_output=True, check=True, timeout=300, **options)


def decode(source, *flags, status=0):
    """`source` is a path, or the content of a file."""
    piped = isinstance(source, bytes)
    done = orbcheck(
        "decode", "-" if piped else source, "--format", "jsonl", *flags,
        stdin=source if piped else b"", status=status,
    )  # fmt: skip
    return records(done.stdout)


def traffic(source, *flags):
    return decode(source, "--layer", "bytes", *flags)


def of_type(found, kind):
    return [record for record in found if record["type"] == kind]


def serial_bytes(found, side="host"):
    return bytes(record["value"] for record in of_type(found, "byte") if record["from"] == side)


def sent_to_display(found):
    transfers = [record for record in of_type(found, "transfer") if record["address7"] == 0x28]
    return serial_bytes(found) + b"".join(bytes.fromhex(record["data"]) for record in transfers)


def messages(found):
    return "\n".join(record["message"] for record in of_type(found, "diagnostic"))


def transfers(found):
    return [
        f"{'R' if record['read'] else 'W'}{record['address7']:02X} {record['data']}".strip()
        for record in of_type(found, "transfer")
    ]


def written(name, data, folder):
    """The stream as a writer of ours, a dumping tool, strace or socat gives it."""
    if name in WRITERS:
        return WRITERS[name](data).encode()
    if name in COMMANDS:
        return run(*name.split(), input=data).stdout
    if name.startswith("socat"):
        return run(*name.split(), "-b", "100", "-u", "-", "/dev/null", input=data).stderr
    (folder / "stream").write_bytes(data)
    return traced(folder, name.split()[1:], "dd", "if=stream", "of=/dev/null", "bs=100")


def traced(folder, flags, *command):
    if shutil.which("strace") and subprocess.run(["strace", "-o/dev/null", "true"]).returncode:
        pytest.skip("processes may not be traced here")
    run("strace", "-o", "trace", *flags, *command, cwd=folder)
    return (folder / "trace").read_bytes()


LOGGERS = ["socat -x", "socat -x -v", "strace -e write=all", "strace -s999", "strace -s999 -x -r"]
LOGGERS += ["strace -s999 -xx -yy -f -tt -T", "strace -s999 -y -ttt -i -e trace=write"]
EVERY_FORM = [*WRITERS, *COMMANDS, *LOGGERS]


@pytest.mark.parametrize("name", EVERY_FORM)
def test_every_byte_survives(name, tmp_path):
    found = traffic(written(name, STREAM, tmp_path))
    assert found[0]["input_format"] == COMMANDS.get(name, name.split()[0].split(":")[0])
    assert sent_to_display(found) == STREAM
    assert not of_type(found, "gap")


@needs_captures
@pytest.mark.parametrize("name", EVERY_FORM)
def test_a_real_host_gives_the_same_screen(name, tmp_path):
    stream = (CAPTURES / "hosts/lcdd-lk204-text.bin").read_bytes()
    screen = decode(written(name, stream, tmp_path))[-1]["screen"]
    rows = ["Pump station 4", "Flow   13.0 l/min", "Tank   81 %", "State  RUNNING"]
    assert [row.rstrip() for row in screen["text"]] == rows


ONE_OF_EACH = ["saleae-serial:ascii", "saleae-i2c:decimal", "saleae-search:bare", "hex", "decimal"]
ONE_OF_EACH += ["saleae-table:i2c:ascii", "sigrok-annotations:pulseview-i2c", "bus-pirate", "ftrace"]
ONE_OF_EACH += ["c-array", "xxd -a", "hexdump -C", "socat -x -v", "strace -e write=all"]


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_encodings_titles_and_blank_rows_change_nothing(name, tmp_path):
    text = "Prüfstand, Kanal zwei\n\n" + written(name, STREAM, tmp_path).decode()
    for encoding in "utf-8-sig", "utf-16", "utf-16-be", "cp1252":
        found = traffic(text.replace("\n", "\r\n\r\n").encode(encoding))
        assert sent_to_display(found) == STREAM, encoding


@pytest.mark.parametrize("name", [name for name in WRITERS if name.endswith(":hex")])
@pytest.mark.parametrize("delimiter", ";\t")
def test_a_spreadsheet_may_rearrange_a_table(name, delimiter):
    rows = csv.reader(WRITERS[name](STREAM).upper().splitlines())
    lines = (delimiter.join(["remark", *reversed(row)]).replace(".", ",") for row in rows)
    assert sent_to_display(traffic("\n".join(lines).encode() + b"\n")) == STREAM


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_damage_gives_what_precedes_it_and_the_line(name, tmp_path):
    lines = written(name, STREAM, tmp_path).splitlines()
    middle = len(lines) // 2
    if name.startswith(("strace", "bus-pirate", "c-array")):
        marks = (b"write(1", b"[0x", b"0x")
        middle = max(i for i, line in enumerate(lines) if line.startswith(marks))
    cut = len(lines[middle]) // 2
    lines[middle] = lines[middle][:cut] + b"\0~~~" + lines[middle][cut + 4 :]
    (tmp_path / "log").write_bytes(b"\n".join(lines))
    done = orbcheck("decode", tmp_path / "log", "--layer", "bytes", "--format", "jsonl", status=2)
    assert f"log: line {middle + 1}: " in done.stderr


def test_strace_s_cut_at_32_bytes_is_reported(tmp_path):
    found = traffic(written("strace", STREAM[:100], tmp_path))
    assert serial_bytes(found) == STREAM[:32]
    assert len(of_type(found, "gap")) == 1 and "-s 65535" in messages(found)


def test_strace_of_a_threaded_host_finds_the_display_and_its_reply(tmp_path):
    host = """
import os, sys, threading, tty
display, port = os.openpty()
tty.setraw(port)
def answer():
    os.read(display, 2)
    os.write(display, b"\\x2b")
threading.Thread(target=answer).start()
print("a log line that is much longer than thirty-two bytes", flush=True)
os.writev(port, [b"\\xfe", b"\\x37"])
os.read(port, 1)
"""
    found = traffic(traced(tmp_path, ["-f", "-tt", "-y"], sys.executable, "-I", "-c", host))
    assert found[0]["host"].startswith("/dev/pts/")
    assert (serial_bytes(found), serial_bytes(found, "device")) == (b"\xfe\x37", b"\x2b")
    assert "cut" not in messages(found)


def test_socat_s_host_may_be_either_side():
    blocks = [("<", "fe 37"), (">", "2b"), ("<", "fe 58")]
    log = "".join(
        f"{side} 2025/01/02 03:04:0{i}.000000  length={len(data.split())} from=0 to=0\n {data}\n"
        for i, (side, data) in enumerate(blocks)
    )
    found = traffic(log.encode())
    assert (serial_bytes(found), serial_bytes(found, "device")) == (b"\xfe\x37\xfe\x58", b"\x2b")


@needs_captures
@pytest.mark.parametrize("numbers", [[], ["--protocol-decoder-samplenum"]])
@pytest.mark.parametrize("radix", ["hex", "dec", "bin", "ascii"])
def test_sigrok_cli_uart(numbers, radix):
    capture = CAPTURES / "sigrok/uart_count_19200_8n1.sr"
    waveform = traffic(capture)
    decoder = f"uart:rx={waveform[0]['host']}:baudrate=19200:format={radix}"
    found = traffic(run("sigrok-cli", "-i", capture, "-P", decoder, *numbers).stdout)
    assert serial_bytes(found) == serial_bytes(waveform) and len(set(serial_bytes(found))) == 256


@needs_captures
@pytest.mark.parametrize("numbers", [[], ["--protocol-decoder-samplenum"]])
@pytest.mark.parametrize("form", ["shifted", "unshifted"])
def test_sigrok_cli_i2c(numbers, form):
    capture = CAPTURES / "sigrok/hantek_6022be_powerup.sr"
    done = run("sigrok-cli", "-i", capture, "-P", f"i2c:address_format={form}", *numbers)
    assert transfers(traffic(done.stdout)) == transfers(traffic(capture)) != []


@needs_captures
class TestRealExports:
    """What SOURCES.tsv says of each."""

    @pytest.mark.parametrize("name", ["hex_8bit_address.csv", "spreadsheet_edited_gbk.csv"])
    def test_i2c_with_8_bit_addresses(self, name):
        path = EXPORTS / "saleae-i2c" / name
        found = transfers(traffic(path))
        assert found[0].startswith("W24 00 00 FF 02 FE D4 02 2A")
        assert {transfer[:3] for transfer in found} == {"W24", "R24"}
        assert sum(len(transfer.split()) - 1 for transfer in found) == sum(
            line.count(b",0x") == 2 for line in path.read_bytes().splitlines()
        )

    @pytest.mark.parametrize("name", ["saleae-serial/block_ascii.txt", "saleae1-search/block_ascii.csv"])
    def test_block(self, name):
        assert serial_bytes(traffic(EXPORTS / name)) == b"block"

    def test_rangefinder(self):
        found = transfers(traffic(EXPORTS / "saleae2-table/i2c_rangefinder_lcd.csv"))
        assert [(transfer[:3], len(transfer.split())) for transfer in found] == [("W3F", 3)] * 362

    @pytest.mark.parametrize(("name", "value"), [("ascii", b"7"), ("exponent", b"6")])
    def test_filtered(self, name, value):
        found = traffic(EXPORTS / f"saleae2-table/uart_counter_filter_{name}.csv")
        assert serial_bytes(found) == value * 200 and found[0]["baud"] == 115200
        assert of_type(found, "gap") and "search filter" in messages(found)

    def test_two_analyzers_on_one_line(self):
        found = traffic(EXPORTS / "saleae2-table/uart_counter_two_analyzers_hex.csv")
        assert serial_bytes(found) == b"".join(b"%d\r\n" % (16977 + i) for i in range(300))[:2000]
        assert not serial_bytes(found, "device")

    @pytest.mark.parametrize(
        ("name", "baud", "count"), [("mainboardBlue", 9600, 549), ("bidirectionalExtensionBoard", 2400, 109)]
    )
    def test_renamed_analyzers(self, name, baud, count):
        found = traffic(EXPORTS / "saleae2-table/uart_hvac_multi_error_column.csv", "--host", name)
        assert (found[0]["baud"], len(serial_bytes(found))) == (baud, count)
        assert baud == 2400 or of_type(found, "byte")[0]["errors"] == ["framing"]

    def test_sigrok_cli_text_matches_its_capture(self):
        found = transfers(traffic(EXPORTS / "sigrok-cli/i2c_hantek_6022be_powerup.txt"))
        assert found == ["R50 00", "W50 00", "R50 C0 B4 04 22 60 00 00 00"]


def test_an_i2c_export_names_its_stream_and_no_host_line():
    annotations = b"i2c-1: Start\ni2c-1: Address write: 28\ni2c-1: Data write: 41\ni2c-1: Stop\n"
    assert "the stream named i2c-1" in orbcheck("decode", "-", stdin=annotations).stdout
