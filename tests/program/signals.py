"""Draws bus traffic as sampled signals, and saves those in each waveform format."""

import io
import json
import math
import struct
import wave
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field


@dataclass
class Capture:
    """Each channel is a list of (sample number, level) that starts at sample 0."""

    rate: int
    channels: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    length: int = 0

    def set(self, name: str, t: float, level: int) -> None:
        sample = math.ceil(t * self.rate)
        changes = self.channels.setdefault(name, [])
        if not changes or changes[-1][1] != level:
            changes.append((sample, level))
        self.length = max(self.length, sample + self.rate // 1000)

    def samples(self, name: str) -> bytes:
        changes = self.channels[name]
        ends = [sample for sample, _ in changes[1:]] + [self.length]
        return b"".join(bytes([level]) * (end - at) for (at, level), end in zip(changes, ends))

    def rows(self) -> Iterator[tuple[int, ...]]:
        return zip(*map(self.samples, self.channels))

    def changed_rows(self) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The rows that differ from the one before, and the last."""
        previous = None
        for sample, row in enumerate(self.rows()):
            if row != previous or sample == self.length - 1:
                yield sample, row
            previous = row


class Uart:
    """An 8N1 line. `t` is the time of its next byte."""

    def __init__(self, capture: Capture, name: str, baud: float, inverted: bool = False) -> None:
        self.capture, self.name, self.baud, self.inverted = capture, name, baud, inverted
        self.t = 20 / baud
        capture.set(name, 0, int(not inverted))

    def send(self, data: bytes) -> None:
        for value in data:
            for bit in [0, *(value >> i & 1 for i in range(8)), 1]:
                self.capture.set(self.name, self.t, bit ^ self.inverted)
                self.t += 1 / self.baud


class I2c:
    def __init__(self, capture: Capture, scl: str, sda: str, hertz: float) -> None:
        self.capture, self.scl, self.sda, self.period = capture, scl, sda, 1 / hertz
        self.t = 10 / hertz
        capture.set(scl, 0, 1)
        capture.set(sda, 0, 1)

    def _pulse(self, bit: int) -> None:
        self.capture.set(self.scl, self.t, 0)
        self.capture.set(self.sda, self.t + self.period / 4, bit)
        self.capture.set(self.scl, self.t + self.period / 2, 1)
        self.t += self.period

    def transfer(self, address7: int, data: bytes, read: bool = False) -> None:
        self.capture.set(self.sda, self.t, 0)
        self.t += self.period / 2
        for index, value in enumerate([address7 << 1 | read, *data]):
            for shift in reversed(range(8)):
                self._pulse(value >> shift & 1)
            self._pulse(int(read and index == len(data)))
        self._pulse(0)
        self.capture.set(self.sda, self.t, 1)
        self.t += 5 * self.period


def _zipped(members: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 9)
    return buffer.getvalue()


def _lines(*lines: str) -> bytes:
    return "".join(line + "\n" for line in lines).encode()


def _joined(values: tuple[object, ...], separator: str = ",") -> str:
    return separator.join(map(str, values))


def _volts(level: int, sample: int) -> float:
    return 3.3 * level + 0.05 * math.sin(sample)


def binary(capture: Capture) -> bytes:
    return bytes(sum(level << bit for bit, level in enumerate(row)) for row in capture.rows())


def sr(capture: Capture) -> bytes:
    metadata = _lines(
        "[device 1]",
        "capturefile=logic-1",
        f"total probes={len(capture.channels)}",
        f"samplerate={capture.rate} Hz",
        *(f"probe{number}={name}" for number, name in enumerate(capture.channels, 1)),
        "unitsize=1",
    )
    return _zipped({"version": b"2", "metadata": metadata, "logic-1-1": binary(capture)})


def analog_sr(capture: Capture) -> bytes:
    metadata = _lines(
        "[device 1]",
        f"samplerate={capture.rate} Hz",
        f"total analog={len(capture.channels)}",
        *(f"analog{number}={name}" for number, name in enumerate(capture.channels, 1)),
    )
    members = {"version": b"2", "metadata": metadata}
    for number, name in enumerate(capture.channels, 1):
        volts = [_volts(level, sample) for sample, level in enumerate(capture.samples(name))]
        members[f"analog-1-{number}-1"] = struct.pack(f"<{len(volts)}f", *volts)
    return _zipped(members)


def vcd(capture: Capture) -> bytes:
    ids = [chr(ord("!") + index) for index in range(len(capture.channels))]
    return _lines(
        "$timescale 1 ns $end",
        *(f"$var wire 1 {id} {name} $end" for id, name in zip(ids, capture.channels)),
        "$enddefinitions $end",
        *(
            f"#{sample * 10**9 // capture.rate} " + " ".join(f"{v}{id}" for v, id in zip(row, ids))
            for sample, row in capture.changed_rows()
        ),
    )


def _change_table(capture: Capture, time_label: str, digits: int, separator: str) -> bytes:
    return _lines(
        _joined((time_label, *capture.channels), separator),
        *(
            _joined((f"{sample / capture.rate:.{digits}f}", *row), separator)
            for sample, row in capture.changed_rows()
        ),
    )


def saleae1_csv(capture: Capture) -> bytes:
    return _change_table(capture, "Time[s]", 15, ", ")


def saleae2_csv(capture: Capture) -> bytes:
    return _change_table(capture, "Time [s]", 9, ",")


def plain_csv(capture: Capture) -> bytes:
    return _change_table(capture, "seconds", 7, ";")


def dsview_csv(capture: Capture) -> bytes:
    comments = _lines("; CSV, generated by DSView", f"; Sample rate: {capture.rate} Hz")
    return comments + _change_table(capture, "Time(s)", 9, ",")


def sigrok_csv(capture: Capture) -> bytes:
    count = len(capture.channels)
    return _lines(
        "; CSV generated by libsigrok 0.5.2",
        f"; Channels ({count}/8): {', '.join(capture.channels)}",
        f"; Samplerate: {capture.rate} Hz",
        _joined(("logic",) * count),
        *map(_joined, capture.rows()),
    )


def bare_csv(capture: Capture) -> bytes:
    return _lines(*map(_joined, capture.rows()))


def rigol_csv(capture: Capture) -> bytes:
    return _lines(
        f"X,{','.join(capture.channels)},Start,Increment,",
        f"Sequence,{'Volt,' * len(capture.channels)}0.000000e+00,{1 / capture.rate:e}",
        *(
            f"{sample}," + "".join(f"{_volts(level, sample):.2e}," for level in row)
            for sample, row in enumerate(capture.rows())
        ),
    )


def raw_analog(capture: Capture) -> bytes:
    return bytes(200 * level + 20 for row in capture.rows() for level in row)


def wav(capture: Capture) -> bytes:
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as sound:
        sound.setparams((len(capture.channels), 2, capture.rate, 0, "NONE", ""))
        values = [20000 * level - 10000 for row in capture.rows() for level in row]
        sound.writeframes(struct.pack(f"<{len(values)}h", *values))
    return buffer.getvalue()


def saleae_bin(capture: Capture) -> dict[str, bytes]:
    files = {}
    for number, changes in enumerate(capture.channels.values()):
        times = [sample / capture.rate for sample, _ in changes[1:]]
        header = (b"<SALEAE>", 0, 0, changes[0][1], 0, capture.length / capture.rate, len(times))
        files[f"digital_{number}.bin"] = struct.pack(f"<8siiIddQ{len(times)}d", *header, *times)
    return files


def _sal_run(length: int) -> bytes:
    value, tail = length - 1, b""
    while value >= 0x40:
        tail = bytes([value & 0x7F | (0x80 if tail else 0)]) + tail
        value >>= 7
    return bytes([value | (0x40 if tail else 0)]) + tail


def sal(capture: Capture) -> bytes:
    members = {"meta.json": json.dumps({"version": 15, "data": {}}).encode()}
    for number, changes in enumerate(capture.channels.values()):
        starts = [sample for sample, _ in changes] + [capture.length]
        runs = b"".join(_sal_run(end - start) for start, end in zip(starts, starts[1:]))
        header = struct.pack("<8siiBdQdHQ", b"<SALEAE>", 2, 100, 1, capture.rate, 0, 0, 0, 1)
        chunk = struct.pack("<QQHQ", 0, capture.length, changes[0][1], len(runs))
        members[f"digital-{number}.bin"] = header + chunk + runs
    return _zipped(members)


Writer = Callable[[Capture], bytes | dict[str, bytes]]

# What each is recognised as. A dictionary stands for a folder.
WRITERS: dict[Writer, str] = {
    sr: "sr",
    analog_sr: "sr",
    sal: "sal",
    saleae_bin: "saleae-bin",
    vcd: "vcd",
    sigrok_csv: "sigrok-csv",
    dsview_csv: "dsview-csv",
    saleae1_csv: "saleae-csv",
    saleae2_csv: "saleae-csv",
    rigol_csv: "scope-csv",
    plain_csv: "csv",
    wav: "wav",
}

# These hold nothing but samples, so they need --input-format and --sample-rate.
BARE_WRITERS: dict[Writer, str] = {
    binary: "binary",
    raw_analog: "raw_analog:numchannels={channels}:format=U8",
    bare_csv: "libsigrok-csv",
}
