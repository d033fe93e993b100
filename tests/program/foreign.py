"""A display as somebody else might write it: from the manuals, sharing nothing with orbcheck.

It has no screen. It keeps what a test needs to know about harm: what it stored, which outputs it
switched, and where its link stands.
"""

import contextlib
import fcntl
import heapq
import os
import select
import termios
import threading
import time
import tty


def table(text):
    """'47:2 58' gives {0x47: 2, 0x58: 0}, the argument bytes of each opcode."""
    pairs = (word.partition(":") for word in text.split())
    return {int(opcode, 16): int(count or 0) for opcode, _, count in pairs}


EVERY = "36 37 3D:2 42:1 43 44 46 47:2 48 4C 4D 4E:9 51 52 53 54 56:1 57:1 58 68 73 76 7C:4 "
KEYPAD = "26 41 45 4F 55:1 60 7E:1 "
STORING = "35 4A 4B 6D 6F:3 91:1 93:1 C2:9 C3:2 "
LATER = "33:1 34:16 39:1 A0:1 A4:2 C0:1 C1:10 C8:1 CA:3 CB:3 "
LCD = "50:1 98:1 99:1 "
ARGUMENTS = {
    "VK162-12": table(EVERY + KEYPAD + STORING + LATER + "25:1 40:32 59:1 D5:24"),
    "VK204-25": table(EVERY + KEYPAD + "23:2 59:1 6E"),
    "LK204-7T-1U": table(
        EVERY + KEYPAD + STORING + LATER + LCD + "23:2 40:80 6E 82:3 9B 9C:1 9D:1 D5:18"
    ),
    "MOS-AL-162A": table(EVERY + STORING + LCD + "34:2 3A:2 3B 40:32"),
}
TYPES = {"VK162-12": 0x3B, "VK204-25": 0x0F, "LK204-7T-1U": 0x2B, "MOS-AL-162A": 0x3E}
STORES = set(table("33 34 39 40 82 91 98 9D A4 C1 C2 C3 CA CB D5"))
REMEMBERED = set(table("25 41 42 43 44 46 4A 4B 4F 50 51 52 53 54 55 56 57 59 7E 99 9B 9C"))
SWITCHES = set(table("25 56 57"))
BAUD_CODES = {0x53: 1200, 0x29: 2400, 0xCF: 4800, 0x67: 9600, 0x33: 19200, 0x22: 28800,
              0x19: 38400, 0x10: 57600, 0x08: 115200}  # fmt: skip
EMPTY_BUS = bytes.fromhex("23 2A 0A 31 02") + bytes(9)


def harmless(model):
    return sorted(set(ARGUMENTS[model]) - STORES - SWITCHES - {0x93, 0xA0})


def host_baud(descriptor):
    """The rate that the other end has set, by TCGETS2, which also knows odd rates."""
    return int.from_bytes(fcntl.ioctl(descriptor, 0x802C542A, bytes(44))[40:], "little")


class Display:
    def __init__(self, model):
        self.model = model
        self.arguments = dict(ARGUMENTS[model])
        self.type, self.version = TYPES[model], 0x57
        self.data = b"\xff\xff" if model == "MOS-AL-162A" else b"customer's own \xfe"
        self.baud, self.address, self.lock = 19200, 0x50, 0
        self.remember, self.to_serial, self.auto_transmit = False, True, True
        self.keys, self.pending = [], b""
        self.commands, self.stored, self.switched, self.outputs = [], [], [], set()
        self.tamper = lambda opcode, reply: reply
        self.path = self.master = None
        self.timers = []

    def later(self, seconds, speak):
        """Sends what speak() gives, after a time in which other commands are served."""
        heapq.heappush(self.timers, (time.monotonic() + seconds, id(speak), speak))

    def press(self, code):
        if self.auto_transmit:
            return bytes([code])
        self.keys = (self.keys + [code])[:10]
        return b""

    def wanted(self):
        command = self.pending
        count = self.arguments.get(command[1], 0)
        if command[1:3] == b"\xc8\x01":
            count += 3 + ((command[4] + 7) // 8 if len(command) > 4 else 0)
        return 2 + count

    def feed(self, byte):
        if not self.pending and byte != 0xFE:
            return b""
        self.pending += bytes([byte])
        if len(self.pending) < 2 or len(self.pending) < self.wanted():
            return b""
        command, self.pending = self.pending, b""
        opcode = command[1]
        self.commands.append(command)
        if opcode not in self.arguments or (self.lock & 0x40 and opcode not in (0xCA, 0xCB)):
            return b""
        reply = self.carry_out(opcode, command[2:] + b"\0")
        return self.tamper(opcode, reply if self.to_serial else b"")

    def carry_out(self, opcode, arguments):
        if opcode in STORES or (self.remember and opcode in REMEMBERED):
            self.stored.append(opcode)
        if opcode in SWITCHES:
            self.switched.append(opcode)
        first = arguments[0]
        match opcode:
            case 0x37:
                return bytes([self.type])
            case 0x36:
                return bytes([self.version])
            case 0x35:
                return self.data
            case 0xC8:
                return EMPTY_BUS
            case 0x26 if self.keys:
                return bytes([self.keys.pop(0) | (0x80 if self.keys else 0)])
            case 0x26:
                return b"\0"
            case 0x34 if len(self.data) == 16 or self.data == b"\xff\xff":
                self.data = arguments[: len(self.data)]
            case 0x45:
                self.keys = []
            case 0x41 | 0x4F:
                self.auto_transmit = opcode == 0x41
            case 0x56:
                self.outputs.discard(first)
            case 0x57:
                self.outputs |= {first} & set(range(1, 10))
            case 0x93:
                self.remember = first != 0
            case 0xA0:
                self.to_serial = first != 0
            case 0xCA | 0xCB if arguments[:2] == b"\xf5\xa0":
                self.lock = arguments[2]
            case 0x33 if not self.lock & 0x08:
                self.address = first
            case 0x39 if not self.lock & 0x08:
                self.baud = BAUD_CODES.get(first, 1)
            case 0xA4 if not self.lock & 0x08:
                self.baud = 2_000_000 // (first + 256 * arguments[1] + 1)
        return b""

    def send(self, data):
        with contextlib.suppress(BlockingIOError):
            os.write(self.master, data)

    def serve(self, stop):
        while True:
            wait = max(0, self.timers[0][0] - time.monotonic()) if self.timers else None
            ready = select.select([self.master, stop], [], [], wait)[0]
            if stop in ready:
                return
            if ready:
                chunk, rate = os.read(self.master, 4096), host_baud(self.master)
                self.send(b"".join(self.feed(byte) for byte in chunk if self.hears(rate)))
            while self.timers and self.timers[0][0] <= time.monotonic():
                self.send(heapq.heappop(self.timers)[2]())

    def hears(self, rate):
        return abs(rate - self.baud) <= 0.03 * self.baud


@contextlib.contextmanager
def plugged_in(display):
    """Serves the display on a pseudo-terminal of its own, at display.path."""
    display.master, slave = os.openpty()
    tty.setraw(slave, termios.TCSANOW)
    os.set_blocking(display.master, False)
    display.path = os.ttyname(slave)
    stop, request_stop = os.pipe()
    thread = threading.Thread(target=display.serve, args=[stop])
    thread.start()
    try:
        yield display
    finally:
        os.write(request_stop, b"!")
        thread.join()
        for descriptor in (display.master, slave, stop, request_stop):
            os.close(descriptor)
