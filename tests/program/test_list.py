import ctypes
import json
import os
import re

import pytest
from program import MODELS, orbcheck
from testbed import serial_bed

COMMAND_COUNTS = dict(zip(MODELS, [53, 33, 60, 39]))


@pytest.fixture
def bed():
    with serial_bed() as ports:
        yield ports


def test_models_show_both_forms_of_the_address():
    rows = orbcheck("list", "models").stdout.splitlines()[1:]
    assert [row.split()[0] for row in rows] == MODELS
    assert "16x2 VFD" in rows[0] and "0x50 (7-bit 0x28)" in rows[0]


@pytest.mark.parametrize("model", MODELS)
def test_commands_of_one_model(model):
    text = orbcheck("list", "commands", "--model", model.lower()).stdout
    assert len(set(re.findall(r"^FE (\w\w) ", text, re.M))) == COMMAND_COUNTS[model]


def test_commands_of_all_models():
    assert len(re.findall(r"^FE ", orbcheck("list", "commands").stdout, re.M)) == 185


def test_formats_have_their_kind():
    kinds = dict(re.findall(r"^(\S+) +(\S+) ", orbcheck("list", "formats").stdout, re.M))
    assert (kinds["raw"], kinds["vcd"]) == ("log", "waveform")


def vector_ids(*flags):
    return re.findall(r"^(\S+/\S+) ", orbcheck("list", "vectors", *flags).stdout, re.M)


def test_vectors_are_those_that_run(tmp_path):
    result = tmp_path / "result.json"
    orbcheck("run", "--model", "MOS-AL-162A", "--json", result, status=None)
    results = json.loads(result.read_text())["units"][0]["results"]
    assert set(vector_ids("--model", "MOS-AL-162A")) == {each["id"] for each in results}


def test_vectors_of_the_user(tmp_path):
    vector = {
        "id": "mine/hello",
        "title": "Greets",
        "opcodes": [],
        "cites": {"VK204-25": ["3.3"]},
        "steps": [{"send": "'Hi'", "expect": {"screen": ["Hi"]}}],
    }
    (tmp_path / "mine.json").write_text(json.dumps({"format": 1, "vectors": [vector]}))
    assert "mine/hello" in vector_ids("--vectors", tmp_path, "--model", "VK204-25")
    assert "mine/hello" not in vector_ids("--vectors", tmp_path, "--model", "VK162-12")
    (tmp_path / "broken.json").write_text("{")
    assert "broken.json" in orbcheck("list", "vectors", "--vectors", tmp_path, status=2).stderr


@pytest.mark.parametrize("topic", ["models", "commands", "vectors", "formats"])
def test_fits_a_plain_terminal(topic):
    text = orbcheck("list", topic).stdout
    assert text.isascii() and "\x1b" not in text
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([], "name one topic"),
        (["models", "formats"], "name one topic"),
        (["comands"], "did you mean 'commands'"),
        (["commands", "--model", "VK204-52"], "VK204-25"),
        (["formats", "--model", "VK204-25"], "takes no --model"),
    ],
)
def test_bad_usage(arguments, message):
    assert message in orbcheck("list", *arguments, status=2).stderr


def test_ports_show_usb_identity_in_natural_order(bed):
    by_id = bed.add_usb(2)
    bed.add_usb(10, product="\x1b[2J")
    bed.add_tty("ttyS0", "pnp0/00:01", type=4)
    bed.add_tty("ttyS1", "platform/serial8250", type=0)
    bed.add_tty("tty1", "virtual")
    text = orbcheck("list", "ports", env=bed.env).stdout
    assert re.findall(r"^\S+", text, re.M) == ["/dev/ttyS0", "/dev/ttyUSB2", "/dev/ttyUSB10"]
    assert f"USB 1b3d:0158 Matrix Orbital LK204-7T-1U, serial MO2\n  {by_id}\n" in text
    assert "\x1b" not in text


def test_ports_are_not_opened(tmp_path, bed):
    in_open = 0x20
    node = tmp_path / "node"
    node.touch()
    bed.add_tty("ttyS0", "platform/serial8250", node, type=4)
    libc = ctypes.CDLL(None)
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        assert libc.inotify_add_watch(events.fileno(), bytes(node), in_open) >= 0
        assert "/dev/ttyS0" in orbcheck("list", "ports", env=bed.env).stdout
        assert events.read() is None
        node.read_bytes()
        assert events.read()


def test_no_ports(bed):
    done = orbcheck("list", "ports", env=bed.env)
    assert done.stdout == "" and "No serial ports" in done.stderr
