"""Serial ports and an I2C adapter for the program to find under umockdev."""

import contextlib
import os
import subprocess
from collections import namedtuple
from pathlib import Path

from program import BUILD, started, wait_until

UMOCKDEV = "libumockdev-preload.so.0"


def environment(root, *preloaded):
    """With this, /dev and /sys are those under `root`."""
    return os.environ | {
        "UMOCKDEV_DIR": str(root),
        "LD_PRELOAD": " ".join(map(str, [*preloaded, UMOCKDEV])),
        "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
    }


def link(path, target):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.symlink_to(target)


class SerialBed:
    """Lays out sysfs and /dev as the kernel and udev do."""

    def __init__(self, root):
        self.root = root
        self.log = root / "uart.log"
        (root / "sys/class/tty").mkdir(parents=True)
        (root / "dev").mkdir(exist_ok=True)
        self.env = environment(root, BUILD / "tests/libmock-uart.so")
        self.env["MOCK_UART_LOG"] = str(self.log)

    def describe(self, folder, **attributes):
        (self.root / "sys" / folder).mkdir(parents=True, exist_ok=True)
        for name, value in attributes.items():
            (self.root / "sys" / folder / name).write_text(f"{value}\n")

    def add_tty(self, name, parent, terminal=None, **attributes):
        folder = f"devices/{parent}/tty/{name}"
        self.describe(folder, **attributes)
        link(self.root / "sys/class/tty" / name, f"../../{folder}")
        if parent != "virtual":
            link(self.root / "sys" / folder / "device", "../..")
        if terminal:
            link(self.root / "dev" / name, os.path.realpath(terminal))
        else:
            (self.root / "dev" / name).touch()

    def add_usb(self, number, terminal=None, product="LK204-7T-1U"):
        """Adds /dev/ttyUSB<number> and returns its by-id link."""
        name, device = f"ttyUSB{number}", f"usb1/1-{number}"
        self.describe(
            f"devices/{device}",
            busnum=1,
            devnum=number,
            idVendor="1b3d",
            idProduct="0158",
            manufacturer="Matrix Orbital",
            product=product,
            serial=f"MO{number}",
        )
        self.add_tty(name, f"{device}/1-{number}:1.0/{name}", terminal)
        by_id = f"dev/serial/by-id/usb-Matrix_Orbital_MO{number}-if00-port0"
        link(self.root / by_id, f"../../{name}")
        return f"/{by_id}"


@contextlib.contextmanager
def serial_bed():
    """An empty test bed, which lasts while umockdev-run waits for its input to close."""
    command = ["umockdev-run", "--", "sh", "-c", 'echo "$UMOCKDEV_DIR"; read -r line']
    with started(*command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as keeper:
        try:
            yield SerialBed(Path(keeper.stdout.readline().strip()))
        finally:
            keeper.communicate("\n", timeout=60)


Transfer = namedtuple("Transfer", "us reading address7 errno data")
I2cBed = namedtuple("I2cBed", "env transfers")


@contextlib.contextmanager
def i2c_bed(folder, model, *flags):
    """A simulated display on /dev/i2c-9. `transfers()` lists what the adapter was asked so far."""
    log = folder / "i2c.log"

    def transfers():
        rows = (line.split(" ", 4) for line in log.read_text().splitlines()[1:])
        return [
            Transfer(int(us), way == "read", int(address7), int(errno), bytes.fromhex(data))
            for us, way, address7, errno, data in rows
        ]

    command = [BUILD / "tests/mock-i2c", model, *flags]
    with log.open("w") as out, started(*command, stdin=subprocess.PIPE, stdout=out) as bus:
        wait_until(lambda: "\n" in log.read_text() or bus.poll() is not None)
        try:
            yield I2cBed(environment(log.read_text().splitlines()[0]), transfers)
        finally:
            bus.communicate(timeout=60)
