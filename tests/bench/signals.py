"""Writes the benchmark's inputs: a host that redraws a 20x4 screen without a pause."""

import itertools
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

BAUD = 115200
SAMPLE_RATE = 24_000_000
I2C_CLOCK = 400_000
ADDRESS7 = 0x28
ENTRY_SIZE = 4 << 20
SCOPE_SAMPLES_PER_BIT = 10


def frame(number: int) -> bytes:
    rows = [
        f"Frame {number % 10**6:06}",
        f"Flow {number * 7 % 1000 / 10:5.1f} l/min",
        f"Tank {number * 13 % 101:3} %",
        "State RUNNING",
    ]
    return b"".join(
        b"\xfe\x47\x01" + bytes([row]) + text.ljust(19).encode() for row, text in enumerate(rows, 1)
    )


FRAME_SIZE = len(frame(0))


def frames(count: int) -> Iterator[bytes]:
    return map(frame, range(count))


def uart_bits(byte: int) -> list[int]:
    return [0, *(byte >> bit & 1 for bit in range(8)), 1]


def uart_changes(count: int) -> Iterator[list[tuple[int, int]]]:
    """For each frame, the times in nanoseconds and the levels; first and last, the idle line."""
    changes = [
        [(i, level) for i, level in enumerate(bits) if level != bits[i - 1]]
        for bits in map(uart_bits, range(256))
    ]
    yield [(0, 1)]
    start = 100
    for data in frames(count):
        yield [
            ((start + 10 * index + bit) * 10**9 // BAUD, level)
            for index, byte in enumerate(data)
            for bit, level in changes[byte]
        ]
        start += 10 * len(data)
    yield [((start + 100) * 10**9 // BAUD, 1)]


def write_raw(path: Path, count: int) -> None:
    with path.open("wb") as file:
        file.writelines(frames(count))


def write_vcd(path: Path, count: int) -> None:
    with path.open("w") as file:
        file.write("$timescale 1 ns $end\n$var wire 1 ! TX $end\n$enddefinitions $end\n")
        for changes in uart_changes(count):
            file.write("".join([f"#{time}\n{level}!\n" for time, level in changes]))


def write_csv(path: Path, count: int) -> None:
    with path.open("w") as file:
        file.write("Time [s],TX,RX\n")
        for changes in uart_changes(count):
            file.write("".join([f"{time / 1e9:.9f},{level},1\n" for time, level in changes]))


def write_scope_csv(path: Path, count: int) -> None:
    volts = [["4.00e-02", "-2.00e-02", "8.00e-02"], ["3.28e+00", "3.32e+00", "3.24e+00"]]
    idle = [[1] * 100]
    bits = ([bit for byte in data for bit in uart_bits(byte)] for data in frames(count))
    index = itertools.count()
    with path.open("w") as file:
        interval = 1 / BAUD / SCOPE_SAMPLES_PER_BIT
        file.write(f"X,CH1,Start,Increment,\nSequence,Volt,0,{interval:e}\n")
        for levels in itertools.chain(idle, bits, idle):
            samples = [level for level in levels for _ in range(SCOPE_SAMPLES_PER_BIT)]
            file.write("".join([f"{i},{volts[v][i % 3]},\n" for v, i in zip(samples, index)]))


def write_session(path: Path, names: list[str], pieces: Iterable[bytes]) -> None:
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(names, 1))
    idle = [bytes([(1 << len(names)) - 1]) * 10_000]
    numbers = itertools.count(1)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as session:
        session.writestr("version", "2")
        session.writestr(
            "metadata",
            "[global]\nsigrok version=0.5.2\n[device 1]\ncapturefile=logic-1\ntotal probes=8\n"
            f"samplerate={SAMPLE_RATE}\n{probes}unitsize=1\n",
        )
        entry = bytearray()
        for piece in itertools.chain(idle, pieces, idle):
            if len(entry) >= ENTRY_SIZE:
                session.writestr(f"logic-1-{next(numbers)}", entry)
                entry.clear()
            entry += piece
        session.writestr(f"logic-1-{next(numbers)}", entry)


def write_uart_session(path: Path, count: int) -> None:
    samples = [
        bytes(bits[i * BAUD // SAMPLE_RATE] for i in range(10 * SAMPLE_RATE // BAUD))
        for bits in map(uart_bits, range(256))
    ]
    write_session(path, ["TX"], (b"".join(samples[b] for b in data) for data in frames(count)))


def write_i2c_session(path: Path, count: int) -> None:
    def quarters(*levels: tuple[int, int]) -> bytes:
        length = SAMPLE_RATE // I2C_CLOCK // 4
        return b"".join(bytes([scl | sda << 1]) * length for scl, sda in levels)

    bit = [quarters((0, sda), (1, sda), (1, sda), (0, sda)) for sda in (0, 1)]
    samples = [b"".join(bit[byte >> i & 1] for i in range(7, -1, -1)) + bit[0] for byte in range(256)]
    start = quarters((1, 1), (1, 0), (1, 0), (0, 0)) + samples[ADDRESS7 << 1]
    stop = quarters((0, 0), (1, 0), (1, 0), (1, 1))
    transfers = (start + b"".join(samples[b] for b in data) + stop for data in frames(count))
    write_session(path, ["SCL", "SDA"], transfers)
