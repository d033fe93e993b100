"""A simulator in another process, served on a pseudo-terminal."""

import contextlib
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from program import PROGRAM, started, wait_until


@dataclass
class Served:
    process: subprocess.Popen
    path: Path
    dump: Path

    def stop(self):
        """Ends the simulator and returns its last summary record."""
        self.process.terminate()
        assert self.process.wait(60) == 0
        return json.loads(self.dump.read_text())


@contextlib.contextmanager
def served(folder, model, *flags, name="display"):
    """Runs `sim --pty FOLDER/NAME` with further flags, and waits until hosts can open it."""
    path, dump = folder / name, folder / f"{name}.dump.json"
    command = [PROGRAM, "sim", "--model", model, "--pty", path, "--dump", dump, *flags]
    with started(*command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: path.exists() or process.poll() is not None)
        assert process.poll() is None, "the simulator did not start"
        yield Served(process, path, dump)
