"""orbcheck record: a capture becomes a vector that run accepts."""

import json

import pytest
from drawn import I2c, Serial
from program import ROOT, orbcheck

HOSTS = sorted((ROOT / "tests/data/hosts").glob("*.bin"))


def record_and_run(tmp_path, capture, *flags, target="sim", status=0):
    """The vector, and its result on the simulator."""
    folder = tmp_path / "vectors"
    if isinstance(capture, bytes):
        (tmp_path / "host.bin").write_bytes(capture)
        capture, flags = tmp_path / "host.bin", (*flags, "--input-format", "raw")
    orbcheck("record", capture, "--output", folder / "field.json", *flags)
    (vector,) = json.loads((folder / "field.json").read_text())["vectors"]
    (model,) = vector["cites"]
    run = ["run", "--model", model, "--target", target, "--vectors", folder, "--only", vector["id"]]
    (unit,) = json.loads(orbcheck(*run, "--json", "-", status=status).stdout)["units"]
    (result,) = unit["results"]
    assert vector["recorded"] is True
    assert result["verdict"] == ("fail" if status else "pass")
    return vector


def expected(vector, key):
    return [step["expect"][key] for step in vector["steps"] if key in step.get("expect", {})]


@pytest.mark.parametrize("capture", HOSTS, ids=lambda path: path.name)
def test_host_traffic_expects_a_screen_and_says_that_it_is_inferred(tmp_path, capture):
    vector = record_and_run(tmp_path, capture)
    assert len(expected(vector, "screen")) == 1
    assert "not observed" in vector["note"] and "not observed" in vector["steps"][-1]["note"]
    assert all(reply.startswith("??") for reply in expected(vector, "reply"))


def test_replies_are_expected_and_key_presses_are_not(tmp_path):
    line = Serial().host(b"\xfe\x58It's a long greeting\xfe\x37").pause(0.001).device(b"B\x2b")
    line.pause(0.1).device(b"C").pause(0.1).host(b"\xfe\x4f\xfe\x26").pause(0.001).device(b"E")
    line.pause(0.1).host(b"\xfe\x26").pause(0.001).device(b"\x00").host(b"\xfe\x47\x01")
    vector = record_and_run(tmp_path, line.save(tmp_path / "keys 1.vcd"))
    assert vector["id"] == "recorded/keys-1"
    assert expected(vector, "reply") == ["2B", "??*1", "00"]
    assert expected(vector, "screen") == []
    assert vector["steps"][-1]["send"] == "FE 26"


def test_a_unit_that_answers_otherwise_fails(tmp_path):
    line = Serial().host(b"\xfe\x58Which display is it?\xfe\x37").pause(0.001).device(b"\x3b")
    record_and_run(tmp_path, line.save(tmp_path / "other.vcd"), "--model", "MOS-AL-162A", status=1)


def test_the_host_follows_a_new_rate(tmp_path):
    vector = record_and_run(tmp_path, b"\xfe\x39\x67\xfe\x37Hi", "--model", "VK162-12")
    assert {"host_baud": 9600} in vector["steps"]


def test_the_host_follows_a_new_address(tmp_path):
    bus = I2c().transfer(0x50, b"\xfe\xa0\x00\xfe\x33\x60").transfer(0x60, b"\xfe\x37")
    capture = bus.transfer(0x61, b"\x3b").save(tmp_path / "moved.vcd")
    vector = record_and_run(tmp_path, capture, "--screen", target="sim:i2c")
    assert {"host_address": "60"} in vector["steps"]
    assert (expected(vector, "reply"), expected(vector, "screen")) == (["3B"], [["", ""]])


def test_the_shapes_of_bars_are_left_open(tmp_path):
    bar = b"\xfe\x68Up\xfe\x7c\x01\x02\x00\x07"
    vector = record_and_run(tmp_path, bar, "--model", "MOS-AL-162A")
    (screen,) = expected(vector, "screen")
    assert screen[0] == "Up" and screen[1].startswith("{??}{??}")


def test_queries_that_may_go_unanswered(tmp_path):
    record_and_run(tmp_path, b"\xfe\x34\x12\x34\xfe\x35", "--model", "MOS-AL-162A")


@pytest.mark.parametrize(
    "data, flags, words",
    [
        (b"\xfe\x47\x01", [], "nothing to record"),
        (b"\xfe\x58" * 70000, ["--model", "VK204-25"], "131072 bytes"),
        (b"\xfe\x58", ["--id", "no chapter"], "chapter/name"),
    ],
    ids=["empty", "long", "id"],
)
def test_refusals_write_nothing(tmp_path, data, flags, words):
    output = tmp_path / "vector.json"
    command = ["record", "-", "--input-format", "raw", "--output", output, *flags]
    assert words in orbcheck(*command, stdin=data, status=2).stderr
    assert not output.exists()
