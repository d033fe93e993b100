"""Debian's LCDd and lcd4linux against the served simulator."""

import getpass
import json
import socket
import subprocess
from pathlib import Path

import pytest
from program import orbcheck, started, wait_until
from served import served

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}

LCDD_CONF = """
[server]
DriverPath={drivers}/
Driver=MtxOrb
Bind=127.0.0.1
Port={port}
User={user}
ServerScreen=no
Heartbeat=off

[MtxOrb]
Device={device}
Size={size}
Type={kind}
Speed=19200
KeyMap_B=Up
"""

LCD4LINUX_CONF = """
Display Panel {{
    Driver 'MatrixOrbital'
    Model '{model}'
    Port '{device}'
    Speed 19200
}}
Widget Greeting {{
    class 'Text'
    expression 'Backup done'
    width 11
}}
Widget Title {{
    class 'Text'
    expression 'Server'
    width 6
}}
Layout Page {{
    Row1 {{
        Col1 'Title'
    }}
    Row2 {{
        Col3 'Greeting'
    }}
}}
Display 'Panel'
Layout 'Page'
"""


def ask(control, **request):
    reply = json.loads(orbcheck("sim", "--connect", control, stdin=json.dumps(request).encode()).stdout)
    assert reply["ok"], reply
    return reply


def screen(control):
    return [bytes.fromhex(row).rstrip() for row in ask(control, op="observe")["state"]["screen"]]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def connect(port):
    try:
        return socket.create_connection(("127.0.0.1", port), 60)
    except ConnectionRefusedError:
        return None


@pytest.mark.parametrize(
    "model, size, kind", [("LK204-7T-1U", "20x4", "lkd"), ("VK162-12", "16x2", "vkd")]
)
def test_lcdd_shows_a_client_and_passes_it_a_key(model, size, kind, tmp_path):
    control, conf, port = tmp_path / "control", tmp_path / "LCDd.conf", free_port()
    drivers = next(Path("/usr/lib").glob("*/lcdproc"))
    with served(tmp_path, model, "--control", control) as sim:
        settings = dict(drivers=drivers, port=port, user=getpass.getuser(), size=size, kind=kind)
        conf.write_text(LCDD_CONF.format(device=sim.path, **settings))
        with started("/usr/sbin/LCDd", "-f", "-c", conf, **QUIET):
            with wait_until(lambda: connect(port)) as client:
                client.sendall(
                    b"hello\nclient_add_key -exclusively Up\nscreen_add s\n"
                    b"screen_set s -heartbeat off\n"
                    b"widget_add s a string\nwidget_set s a 1 1 {Pump 4}\n"
                    b"widget_add s b string\nwidget_set s b 3 2 {13.0 l/min}\n"
                )
                wait_until(lambda: screen(control)[:2] == [b"Pump 4", b"  13.0 l/min"])
                ask(control, op="key", row=1, column=2, down=True)
                assert any(line.startswith(b"key Up") for line in client.makefile("rb"))


@pytest.mark.parametrize("model, like", [("VK204-25", "VK204-25"), ("LK204-7T-1U", "LK204-25")])
def test_lcd4linux_shows_its_layout(model, like, tmp_path):
    control, conf = tmp_path / "control", tmp_path / "lcd4linux.conf"
    with served(tmp_path, model, "--control", control) as sim:
        conf.write_text(LCD4LINUX_CONF.format(model=like, device=sim.path))
        conf.chmod(0o600)
        with started("/usr/sbin/lcd4linux", "-F", "-q", "-f", conf, **QUIET):
            wait_until(lambda: screen(control)[1] == b"  Backup done")
            # Set up for a VK204-25, it sends a bare FE 56 that swallows the first cursor move.
            assert screen(control)[0].endswith(b"Server")
