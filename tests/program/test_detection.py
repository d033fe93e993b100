"""`decode FILE` with no flags: every waveform format, and real captures."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import signals
from program import CAPTURES, ROOT, needs_captures, orbcheck, records

STREAM = b"\xfe\x37\xfe\x58Pump station 4\xfe\x47\x01\x02Flow 13.0\xfe\x47\x0b\x02l/min"
MODULE_TYPE = b"\x3e"
SCREEN = ["Pump station 4  ", "Flow 13.0 l/min "]


def serial(baud: float = 19200, inverted: bool = False) -> signals.Capture:
    capture = signals.Capture(rate=250_000)
    display = signals.Uart(capture, "D0", baud, inverted)
    host = signals.Uart(capture, "D1", baud, inverted)
    display.t = host.t + 35 / baud
    display.send(MODULE_TYPE)
    host.send(STREAM)
    return capture


def shared_i2c() -> signals.Capture:
    capture = signals.Capture(rate=1_000_000)
    bus = signals.I2c(capture, scl="D1", sda="D0", hertz=100_000)
    for start in range(2, len(STREAM), 7):
        bus.transfer(0x68, b"\x00")
        bus.transfer(0x68, b"\x30\x35\x23\x01\x10\x03\x13\xfe", read=True)
        bus.transfer(0x28, STREAM[start : start + 7])
    return capture


LINKS = {
    "ttl": serial(),
    "rs232": serial(inverted=True),
    "fast": serial(19200 * 1.02),
    "slow-rs232": serial(19200 * 0.98, inverted=True),
    "i2c": shared_i2c(),
}


def save(content: bytes | dict[str, bytes], path: Path) -> Path:
    if isinstance(content, bytes):
        path.write_bytes(content)
    else:
        path.mkdir()
        for name, data in content.items():
            (path / name).write_bytes(data)
    return path


def decode(path: Path | str, *flags: object, stdin: bytes = b"") -> list[dict]:
    return records(orbcheck("decode", path, "--format", "jsonl", *flags, stdin=stdin).stdout)


def assert_link_and_screen(found: list[dict], link: str) -> None:
    assert [row[:16] for row in found[-1]["screen"]["text"][:2]] == SCREEN
    if link != "i2c":
        assert (found[0]["baud"], found[0]["inverted"]) == (19200, "rs232" in link)
        assert found[-1]["model"] == "MOS-AL-162A"


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("writer", signals.WRITERS, ids=lambda writer: writer.__name__)
def test_every_format_gives_the_same_screen(tmp_path, writer, link):
    found = decode(save(writer(LINKS[link]), tmp_path / "capture"))
    assert found[0]["input_format"] == signals.WRITERS[writer]
    assert_link_and_screen(found, link)


@pytest.mark.parametrize("link", ["slow-rs232", "i2c"])
@pytest.mark.parametrize("writer", signals.BARE_WRITERS, ids=lambda writer: writer.__name__)
def test_bare_samples_need_only_their_format_and_rate(tmp_path, writer, link):
    capture = LINKS[link]
    name = signals.BARE_WRITERS[writer].format(channels=len(capture.channels))
    path = save(writer(capture), tmp_path / "capture")
    assert_link_and_screen(decode(path, "--input-format", name, "--sample-rate", capture.rate), link)


def test_standard_input_is_detected_too():
    assert_link_and_screen(decode("-", stdin=signals.vcd(LINKS["rs232"])), "rs232")


def traffic(path: Path, *flags: object) -> list[dict]:
    """Times are left out: which of two probes on one signal is taken moves them a little."""
    found = decode(path, "--layer", "bytes", *flags)
    return [{**each, "t": None} for each in found if each["type"] in ("byte", "transfer")]


def real_captures() -> dict[str, list]:
    """The flags of each capture. Where it has two lines, the first is the host's."""
    listing = CAPTURES / "sigrok/expected.json"
    flags = {
        "exports/saleae2-raw/uart_hvac_48000.csv": ["--host", "Channel 6", "--baud", 48000],
        "exports/saleae-sal/uart_counter_115200.sal": ["--host", "0", "--baud", 115200],
        "exports/scope-csv/rigol_ds1054z_uart_115200.csv": ["--host", "CH2", "--baud", 115200],
        "exports/vcd/questa_uart.vcd": ["--host", "tb_uart.uart_tx", "--baud", 2500000],
        "sigrok/uart_analog_10700_8n2.sr": ["--baud", 10700, "--frame", "8n2", "--no-invert"],
    }
    for entry in json.loads(listing.read_text()) if listing.exists() else []:
        if entry["bus"] == "i2c":
            given = ["--scl", entry["scl"], "--sda", entry["sda"]]
        else:
            polarity = "--invert" if entry["invert"] else "--no-invert"
            given = ["--host", entry["line"], "--baud", entry["baud"], "--frame", entry["frame"]]
            given.append(polarity)
        flags.setdefault(f"sigrok/{entry['file']}", given)
    return flags


@needs_captures
@pytest.mark.parametrize("name", real_captures())
def test_real_captures_decode_as_with_flags(name):
    with_flags = traffic(CAPTURES / name, *real_captures()[name])
    assert with_flags
    assert traffic(CAPTURES / name) == with_flags


@needs_captures
@pytest.mark.parametrize("name", ["exports/saleae2-raw/cap1_digital.csv", "sigrok/vectors-integers.vcd"])
def test_real_signals_that_are_no_bus_are_called_so(name):
    found = decode(CAPTURES / name, "--layer", "bytes")
    assert [each["code"] for each in found if each["type"] == "diagnostic"] == ["no-traffic"]
    assert not traffic(CAPTURES / name)


def test_the_bundled_example_is_current_and_shows_the_stray_k(tmp_path):
    bundled, fresh = ROOT / "docs/examples/stray-k.sr", tmp_path / "fresh.sr"
    subprocess.run([sys.executable, ROOT / "scripts/make-example", fresh], check=True)
    with zipfile.ZipFile(bundled) as old, zipfile.ZipFile(fresh) as new:
        assert all(old.read(name) == new.read(name) for name in new.namelist())
    found = decode(bundled)
    serious = [each["code"] for each in found if each.get("severity") in ("error", "warning")]
    assert serious == ["swallowed-prefix"]
    assert found[-1]["screen"]["text"] == ["Knside  21.5 C  ", "Outside -2.5KCK "]


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--baud", "fast"], "--baud fast"),
        (["--baud", "0"], "--baud 0"),
        (["--frame", "9n1"], "--frame 9n1"),
        (["--host", "TX", "--scl", "RX"], "give one kind"),
        (["--invert", "--no-invert"], "not both"),
        (["--device", "D7"], 'stray-k.sr: --device: there is no channel "D7"'),
        (["--sample-rate", "quick"], "--sample-rate quick"),
        (["--threshold", "high"], "--threshold high"),
        (["--radix", "octal"], "--radix octal"),
        (["--address-bits", "10"], "--address-bits 10"),
    ],
)
def test_bad_flags_are_named(flags, words):
    assert words in orbcheck("decode", ROOT / "docs/examples/stray-k.sr", *flags, status=2).stderr


def host_bytes(capture: signals.Capture) -> bytes:
    found = decode("-", "--layer", "bytes", stdin=signals.vcd(capture))
    return bytes(r["value"] for r in found if r["type"] == "byte" and r["from"] == "host")


@pytest.mark.parametrize("pause_bits", [0.3, 0.5, 0.7])
@pytest.mark.parametrize("data", [b"0123456789012", bytes(range(16))])
def test_pauses_of_part_of_a_bit_do_not_hide_the_rate(data, pause_bits):
    capture = signals.Capture(rate=1_000_000)
    host = signals.Uart(capture, "D0", 19200)
    for value in data:
        host.send(bytes([value]))
        host.t += pause_bits / 19200
    assert host_bytes(capture) == data


@pytest.mark.parametrize("data", [b"\xfe\x58Temp 21.5 C", b"\xfe\x58" + b"U" * 12])
def test_a_serial_line_beside_a_slow_signal_is_not_taken_for_a_clock(data):
    capture = signals.Capture(rate=1_000_000)
    host = signals.Uart(capture, "D0", 19200)
    host.send(data)
    for share, level in [(0, 1), (0.31, 0), (0.74, 1)]:
        capture.set("D1", share * host.t, level)
    assert host_bytes(capture) == data


def test_digits_with_two_stop_bits_and_no_rest_are_read_idle_high():
    capture = signals.Capture(rate=1_000_000)
    host = signals.Uart(capture, "D0", 9600)
    host.t = 1 / 9600
    for value in b"0123456789012":
        host.send(bytes([value]))
        host.t += 1 / 9600
    capture.length = int(host.t * capture.rate)
    assert host_bytes(capture) == b"0123456789012"


def test_a_square_wave_that_reads_as_zeros_is_neither_end_of_the_link():
    capture = signals.Capture(rate=1_000_000)
    signals.Uart(capture, "D1", 19200).send(b"Hello, world")
    for half_period in range(80):
        capture.set("D0", half_period * 9 / 19200, 1 - half_period % 2)
    found = decode("-", "--layer", "bytes", stdin=signals.vcd(capture))
    assert bytes(r["value"] for r in found if r["type"] == "byte") == b"Hello, world"


def test_zeroed_text_after_a_time_in_a_vcd_is_damage():
    whole = signals.vcd(serial())
    end_of_time = re.compile(rb"#\d+").search(whole, len(whole) // 2).end()
    damaged = whole[:end_of_time] + bytes(3) + whole[end_of_time + 3 :]
    assert "is not a time" in orbcheck("decode", "-", stdin=damaged, status=2).stderr
