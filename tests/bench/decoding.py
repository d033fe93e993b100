"""How fast `decode` is, and how little memory it needs."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import signals
from measure import ROOT, Bench, Case, Command, Row, Run, Skipped, expect, faster, within

CAPTURES = ROOT.parent / "shared/captures/sigrok"
LIST_BYTES = ["--layer", "bytes", "--format", "jsonl"]


@dataclass(frozen=True)
class Bus:
    """The same settings for both programs."""

    flags: list[str]
    sigrok_flags: list[str]


def uart(line: str) -> Bus:
    return Bus(
        ["--host", line, "--baud", str(signals.BAUD), "--frame", "8n1"],
        ["-P", f"uart:rx={line}:baudrate={signals.BAUD}", "-A", "uart=rx-data"],
    )


I2C = Bus(
    ["--scl", "SCL", "--sda", "SDA"],
    ["-P", "i2c:scl=SCL:sda=SDA", "-A", "i2c=data-read:data-write"],
)


@dataclass(frozen=True)
class Generated:
    name: str
    frame_count: int
    write: Callable[[Path, int], None]

    def count(self, bench: Bench) -> int:
        return max(round(self.frame_count * bench.scale), 1)

    def path(self, bench: Bench) -> Path:
        return bench.input(self.name, self.count(bench), self.write)


# The sessions hold 5 s of signal, and each of the other files is 200 MB.
DENSE_UART = Generated("uart.sr", 626, signals.write_uart_session)
DENSE_I2C = Generated("i2c.sr", 2384, signals.write_i2c_session)
VCD = Generated("uart.vcd", 25_600, signals.write_vcd)
CSV = Generated("uart.csv", 24_200, signals.write_csv)
SCOPE_CSV = Generated("scope.csv", 1205, signals.write_scope_csv)
RAW = Generated("host.bin", 200_000_000 // signals.FRAME_SIZE, signals.write_raw)


def listed_bytes(run: Run) -> bytes:
    data = bytearray()
    with run.output.open() as lines:
        for record in map(json.loads, lines):
            if record["type"] == "byte" and record["from"] == "host":
                data.append(record["value"])
            elif record["type"] == "transfer":
                data += bytes.fromhex(record["data"])
    return bytes(data)


def run_sigrok(bench: Bench, path: Path, bus: Bus, expected: bytes) -> Run:
    run = bench.once("sigrok", ["sigrok-cli", "-i", path, *bus.sigrok_flags])
    theirs = bytes(int(line.split()[-1], 16) for line in run.output.read_text().splitlines())
    expect(theirs == expected, f"sigrok-cli's {len(theirs)} bytes differ from our {len(expected)}")
    return run


def real_session(name: str, bus: Bus, bench: Bench) -> Iterator[Row]:
    path = CAPTURES / name
    if not path.exists():
        raise Skipped(f"{name} of sigrok-dumps is not in ../shared/captures/sigrok")
    decode: Command = [bench.program, "decode", path, *LIST_BYTES]
    ours, detecting, inflating = bench.best(
        [*decode, *bus.flags], decode, [bench.build / "tests/inflate-only", path]
    )
    data = listed_bytes(ours)
    expect(len(data) > 0 and listed_bytes(detecting) == data, "with no flags, the bytes differ")
    rows = [within(ours, "inflating", inflating, 1.25)]
    if bench.slow_peers:
        rows.append(faster(ours, "sigrok-cli", run_sigrok(bench, path, bus, data), 100))
    # Either target will do.
    either = any(row.holds for row in rows)
    yield from (replace(row, holds=None) if either and not row.holds else row for row in rows)
    yield within(detecting, "with flags", ours, 1.5)


def dense_session(source: Generated, bus: Bus, bench: Bench) -> Iterator[Row]:
    path = source.path(bench)
    ours, inflating = bench.best(
        [bench.program, "decode", path, *LIST_BYTES, *bus.flags],
        [bench.build / "tests/inflate-only", path],
    )
    sent = b"".join(signals.frames(source.count(bench)))
    expect(listed_bytes(ours) == sent, "the bytes are not those that were sent")
    yield Row(ours, "inflating", inflating, f"{ours.seconds / inflating.seconds:.2f}x time")
    if bench.slow_peers:
        yield faster(ours, "sigrok-cli", run_sigrok(bench, path, bus, sent), 50)


def expect_last_screen(run: Run, frame_count: int) -> None:
    shown = run.output.read_bytes()[-20_000:]
    last = signals.frame(frame_count - 1)
    rows = [row[3:].rstrip() for row in last.split(b"\xfe")[1:]]
    expect(all(row in shown for row in rows), "the last screen is not the last frame")


def against_wc(source: Generated, flags: list[str], factor: float, bench: Bench) -> Iterator[Row]:
    path = source.path(bench)
    ours, counting = bench.best([bench.program, "decode", path, *flags], ["wc", "-w", path])
    expect_last_screen(ours, source.count(bench))
    if source is not RAW:
        listing = bench.once("bytes", [bench.program, "decode", path, *LIST_BYTES])
        sent = b"".join(signals.frames(source.count(bench)))
        expect(listed_bytes(listing) == sent, "the bytes are not those that were sent")
    yield within(ours, "wc -w", counting, factor)


def faulty_host(bench: Bench) -> Iterator[Row]:
    """The hardest raw input: real LCDd traffic, nearly all short commands, with a fault a frame."""
    sample = (ROOT / "tests/data/hosts/lcdd-mos-type-lcd.bin").read_bytes()

    def repeat(path: Path, count: int) -> None:
        path.write_bytes(sample * count)

    path = Generated("lcdd.bin", 200_000_000 // len(sample), repeat).path(bench)
    ours, counting = bench.best([bench.program, "decode", path, "--summary"], ["wc", "-w", path])
    expect(b"Knside  21.5 C" in ours.output.read_bytes(), "the last screen is wrong")
    yield within(ours, "wc -w", counting, 2)


def tenfold(source: Generated, bench: Bench) -> Iterator[Row]:
    """Time in proportion to size, and memory that does not grow, from a pipe too."""
    tenth = replace(bench, scale=bench.scale / 10)
    decode: Command = [bench.program, "decode", "--summary"]
    large, small = bench.best([*decode, source.path(bench)], [*decode, source.path(tenth)])
    expect_last_screen(large, source.count(bench))
    expect_last_screen(small, source.count(tenth))
    yield within(large, "a tenth", small, 10)
    piped = bench.once("piped", [*decode, "-"], piped=source.path(bench))
    expect_last_screen(piped, source.count(bench))
    yield Row(piped, result="from a pipe", holds=True)


CASES: dict[str, Case] = {
    "sr-bootup": partial(real_session, "bootup.sr", uart("Pin 1")),
    "sr-trekstor": partial(real_session, "trekstor_ebr30_a_i2c_120s.sr", I2C),
    "sr-dense-uart": partial(dense_session, DENSE_UART, uart("TX")),
    "sr-dense-i2c": partial(dense_session, DENSE_I2C, I2C),
    "vcd": partial(against_wc, VCD, [], 1.5),
    "csv": partial(against_wc, CSV, [], 1.5),
    "csv-scope": partial(against_wc, SCOPE_CSV, [], 1.5),
    "raw": partial(against_wc, RAW, ["--summary"], 2),
    "raw-lcdd": faulty_host,
    "tenfold-sr": partial(tenfold, DENSE_I2C),
    "tenfold-vcd": partial(tenfold, VCD),
    "tenfold-csv": partial(tenfold, CSV),
    "tenfold-raw": partial(tenfold, RAW),
}
