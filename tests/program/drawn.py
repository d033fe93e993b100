"""Small VCD captures of a display's traffic, drawn bit by bit for the decoder's tests."""

from pathlib import Path


class Drawing:
    def __init__(self, *names: str) -> None:
        self.names = names
        self.changes: list[tuple[int, int, int]] = [(0, line, 1) for line in range(len(names))]
        self.t = 0.01

    def level(self, line: int, level: int, then_wait: float) -> None:
        self.changes.append((round(self.t * 1e9), line, level))
        self.t += then_wait

    def pause(self, seconds: float) -> "Drawing":
        self.t += seconds
        return self

    def save(self, path: Path) -> Path:
        lines = ["$timescale 1 ns $end", "$scope module top $end"]
        lines += [f"$var wire 1 {chr(65 + i)} {name} $end" for i, name in enumerate(self.names)]
        lines += ["$upscope $end", "$enddefinitions $end"]
        lines += [f"#{t} {level}{chr(65 + line)}" for t, line, level in self.changes]
        path.write_text("\n".join([*lines, f"#{round((self.t + 0.01) * 1e9)}", ""]))
        return path


class Serial(Drawing):
    def __init__(self, baud: int = 19200) -> None:
        super().__init__("D0", "D1")
        self.baud = baud

    def send(self, line: int, data: bytes) -> "Serial":
        for byte in data:
            for level in [0, *(byte >> bit & 1 for bit in range(8)), 1]:
                self.level(line, level, 1 / self.baud)
        return self

    def host(self, data: bytes) -> "Serial":
        return self.send(0, data)

    def device(self, data: bytes) -> "Serial":
        return self.send(1, data)


class I2c(Drawing):
    SCL, SDA = 0, 1
    QUARTER = 2.5e-6

    def __init__(self, byte_pause: float = 0.0007) -> None:
        super().__init__("D0", "D1")
        self.byte_pause = byte_pause

    def bit(self, level: int) -> None:
        self.level(self.SDA, level, self.QUARTER)
        self.level(self.SCL, 1, 2 * self.QUARTER)
        self.level(self.SCL, 0, self.QUARTER)

    def transfer(self, address8: int, data: bytes = b"", acked: bool = True) -> "I2c":
        self.level(self.SDA, 0, 2 * self.QUARTER)
        self.level(self.SCL, 0, self.QUARTER)
        for index, byte in enumerate([address8, *data]):
            for bit in reversed(range(8)):
                self.bit(byte >> bit & 1)
            ends_read = address8 & 1 and index == len(data)
            self.bit(int(not acked or bool(ends_read)))
            self.pause(self.byte_pause)
        self.level(self.SDA, 0, self.QUARTER)
        self.level(self.SCL, 1, 2 * self.QUARTER)
        self.level(self.SDA, 1, 0.004)
        return self
