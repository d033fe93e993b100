"""orbcheck decode, as a user runs it."""

import csv
import io
import json
import os
import random
import re
import subprocess

import pytest
from drawn import I2c, Serial
from program import CAPTURES, MODELS, PROGRAM, ROOT, needs_captures, orbcheck, records

HOSTS = ROOT / "tests/data/hosts"
FRAME = b"\xfe\x58Pump station 4\xfe\x47\x01\x02State  RUNNING"


def decode(source, *flags, status=0):
    """The records of a file, or of raw bytes."""
    if isinstance(source, bytes):
        flags, stdin, source = (*flags, "--input-format", "raw"), source, "-"
    else:
        stdin = b""
    done = orbcheck("decode", source, "--format", "jsonl", *flags, stdin=stdin, status=status)
    return records(done.stdout)


def of_type(found, kind):
    return [record for record in found if record["type"] == kind]


def codes(found, *severities):
    wanted = severities or ("error", "warning")
    return [each["code"] for each in of_type(found, "diagnostic") if each["severity"] in wanted]


def rows(found):
    assert found[-1]["type"] == "summary"
    return [row.rstrip() for row in found[-1]["screen"]["text"]]


@pytest.mark.parametrize("flags", [(), ("--model", "lk204-7t-1u")])
def test_healthy_lcdd_traffic_has_no_errors(flags):
    text = decode(HOSTS / "lcdd-lk204-text.bin", "--strict", *flags)
    clock = decode(HOSTS / "lcdd-lk204-bignum.bin", "--strict", *flags)
    assert rows(text) == ["Pump station 4", "Flow   13.0 l/min", "Tank   81 %", "State  RUNNING"]
    assert clock[-1]["screen"]["cells"][0].startswith("07 06 20 20 01 02 03")
    assert codes(text) == codes(clock) == []
    assert text[-1]["model"] == clock[-1]["model"] == "LK204-7T-1U"


@pytest.mark.parametrize("flags", [(), ("--model", "MOS-AL-162A")])
def test_the_stray_k_is_one_finding(flags):
    found = decode(HOSTS / "lcdd-mos-type-lcd.bin", "--strict", *flags, status=1)
    assert rows(found) == ["Knside  21.5 C", "Outside -2.5KCK"]
    assert codes(found) == ["swallowed-prefix"]
    finding = of_type(found, "diagnostic")[0]
    assert finding["count"] == (HOSTS / "lcdd-mos-type-lcd.bin").read_bytes().count(b"\xfeV\xfeK")
    assert finding["cites"] == [{"model": "MOS-AL-162A", "section": "7.2.1"}]
    assert "Type=lkd" in finding["remedy"]


def test_lcd4linux_on_a_vfd():
    guessed = decode(HOSTS / "lcd4linux-vk204.bin")
    named = decode(HOSTS / "lcd4linux-vk204.bin", "--model", "VK204-25")
    for found in guessed, named:
        assert rows(found)[1::2] == ["Disk 62 % used", "Last run 02:00 OK"]
        assert re.fullmatch(".+Backup server", rows(found)[0])
    assert guessed[0]["basis"]["model"] == "guess"
    assert codes(named) == [*["other-model-command"] * 2, "argument-range", "swallowed-prefix"]


def test_records_have_the_documented_shapes():
    found = decode(b"\xfe\x47\x01\x02Hi\x03", "--model", "VK162-12")
    command = {"type": "command", "offset": 0, "opcode": "47", "bytes": "FE 47 01 02"}
    assert found[1].items() >= {**command, "args": {"column": 1, "row": 2}}.items()
    assert found[2] == {"type": "text", "offset": 4, "bytes": "48 69 03", "text": "Hi\ufffd"}
    assert not any("t" in record for record in found)
    assert found[-1]["screen"]["cells"] == [" ".join(["20"] * 16), "48 69 03" + " 20" * 13]
    assert found[-1]["screen"]["unknown"] == ["?" * 16, "..." + "?" * 13]
    assert decode(b"\xfe", "--layer", "bytes")[1] == {"type": "byte", "from": "host", "value": 254}


@pytest.fixture
def conversation(tmp_path):
    line = Serial().host(b"\xfe\x37").pause(0.002).device(b"\x2b").pause(0.05).host(FRAME)
    line.pause(1).device(b"B").pause(1).host(b"\xfe\x98\x80\xfe\x58Stopped")
    return line.save(tmp_path / "conversation.vcd")


def test_a_waveform_needs_no_flags(conversation):
    found = decode(conversation)
    assert found[0].items() >= {"host": "D0", "device": "D1", "baud": 19200}.items()
    assert found[0]["basis"]["model"] == "measured"
    assert of_type(found, "reply")[0]["latency"] == pytest.approx(0.002, abs=1e-4)
    assert [key["key"] for key in of_type(found, "key")] == ["up"]
    times = [record["t"] for record in found if "t" in record]
    assert times == sorted(times)
    summary = found[-1]
    assert (summary["commands"]["58"], summary["nvm_writes"]) == (2, {"98": 1})
    assert summary["bus_load"] == pytest.approx(48 * 10 / 19200 / summary["duration"], rel=0.06)


def test_filters(conversation):
    window = decode(conversation, "--from", "500ms", "--to", "1.5", "--model", "LK204-7T-1U")
    assert [record["type"] for record in window] == ["detection", "key", "summary"]
    assert rows(window)[0] == "Pump station 4"
    only = decode(conversation, "--only", "37,brightness", "--only", "key")
    assert [record["bytes"] for record in only if "bytes" in record] == [
        *("FE 37", "2B", "42", "FE 98 80")
    ]
    brief = decode(conversation, "--summary")
    assert {record["type"] for record in brief} == {"detection", "diagnostic", "summary"}


def test_screens_follow_each_update():
    found = decode(b"\xfe\x58A\xfe\x4b\xfe\x48A\xfe\x48B", "--screens")
    assert [each["screen"]["text"][0][0] for each in of_type(found, "screen")][-2:] == ["A", "B"]


def test_ignored_errors_do_not_fail_strict():
    decode(b"\xfe\x56\xfe\x4b", "--strict", status=1)
    assert codes(decode(b"\xfe\x56\xfe\x4b", "--strict", "--ignore", "swallowed-prefix")) == []


def test_a_manual_finding_is_named_only_when_the_capture_depends_on_it():
    timed = decode(b"\xfe\x42\x05\xfe\x42\x05", "--model", "VK162-12")
    (finding,) = of_type(timed, "diagnostic")
    assert (finding["code"], finding["count"]) == ("manual-finding", 2)
    known = json.loads(orbcheck("lint", "--json", "-").stdout)["findings"]
    assert finding["finding"] in [each["id"] for each in known]
    assert of_type(decode(b"\xfe\x42\x00", "--model", "VK162-12"), "diagnostic") == []


@pytest.mark.parametrize("follows", [True, False])
def test_a_baud_change(tmp_path, follows):
    line = Serial().host(FRAME + b"\xfe\x39\x67").pause(0.02)
    line.baud = 9600 if follows else 19200
    found = decode(line.host(b"\xfe\x58After the change, it goes on").save(tmp_path / "baud.vcd"))
    assert codes(found) == ([] if follows else ["baud-mismatch"])
    assert rows(found)[0].startswith("After the change")


def test_a_rate_that_the_model_lacks(tmp_path):
    path = Serial(115200).host(FRAME).save(tmp_path / "fast.vcd")
    assert codes(decode(path, "--model", "MOS-AL-162A")) == ["baud-mismatch"]
    assert codes(decode(path)) == []


def test_a_reply_is_missed_only_on_a_line_that_was_captured(tmp_path):
    line = Serial().host(FRAME + b"\xfe\x37").pause(1).host(FRAME)
    path = line.save(tmp_path / "mute.vcd")
    assert codes(decode(path, "--host", "D0", "--device", "D1"), "error") == ["missing-reply"]
    assert codes(decode(path), "error") == []
    line.changes = [change for change in line.changes if change[1] == 0]
    line.names = ("D0",)
    assert codes(decode(line.save(tmp_path / "lone.vcd"))) == []


def test_the_display_is_found_on_a_shared_i2c_bus(tmp_path):
    bus = I2c().transfer(0x90, b"\x01\xfe").transfer(0x91, b"\xfe\x58")
    bus.transfer(0x50, b"\xfe\xa0\x00\xfe\x37").transfer(0x51, b"\x2b").transfer(0x50, FRAME)
    path = bus.transfer(0xD0, b"\x00Clock").save(tmp_path / "bus.vcd")
    found = decode(path)
    assert (found[0]["address7"], found[0]["address"], codes(found)) == (0x28, 0x50, [])
    assert rows(found)[:2] == ["Pump station 4", "State  RUNNING"]
    assert rows(decode(path, "--address7", "0x68"))[0].endswith("Clock")
    transfers = of_type(decode(path, "--layer", "bytes"), "transfer")
    assert [each["address7"] for each in transfers] == [0x48, 0x48, 0x28, 0x28, 0x28, 0x68]


def test_i2c_faults(tmp_path):
    wrong = I2c().transfer(0xA0, acked=False).transfer(0xA0, acked=False)
    assert codes(decode(wrong.save(tmp_path / "wrong.vcd")), "error") == ["i2c-address"]
    hasty = I2c(byte_pause=0).transfer(0x50, FRAME).save(tmp_path / "hasty.vcd")
    assert codes(decode(hasty, "--strict")) == ["i2c-timing"]


def expected_captures():
    path = CAPTURES / "sigrok/expected.json"
    return json.loads(path.read_text()) if path.exists() else [{"file": "absent"}]


@needs_captures
@pytest.mark.parametrize("entry", expected_captures(), ids=lambda entry: entry["file"])
def test_real_captures_decode_exactly(entry):
    path = CAPTURES / "sigrok" / entry["file"]
    if entry["bus"] == "i2c":
        found = decode(path, "--layer", "bytes", "--scl", entry["scl"], "--sda", entry["sda"])
        transfers = [
            f"{'WR'[each['read']]}{each['address7']:02X} {each['data']}".strip()
            for each in of_type(found, "transfer")
        ]
        expected = entry.get("transfers") or entry["first_transfers"]
        assert transfers[: len(expected)] == expected
        assert len(transfers) == entry.get("transfer_count", len(expected))
        return
    flags = ["--host", entry["line"], "--baud", entry["baud"], "--frame", entry["frame"]]
    found = decode(path, "--layer", "bytes", *flags, *["--invert"] * entry["invert"])
    sent = [each["value"] for each in of_type(found, "byte") if each["from"] == "host"]
    assert ("line-error" in codes(found)) == entry["line_errors"]
    assert entry["line_errors"] or bytes(sent) == bytes.fromhex(entry["bytes"])


NOISE = random.Random(1).randbytes(20000).replace(b"\x01", b"\xfe") + b"\x1b[2J=cmd()"


@pytest.mark.parametrize("flags", [(), ("--screens", "--summary"), ("--layer", "bytes")])
def test_text_is_narrow_and_plain_whatever_comes(flags):
    environment = {**os.environ, "LC_ALL": "C"}
    done = orbcheck("decode", "-", "--input-format", "raw", *flags, stdin=NOISE, env=environment)
    assert re.fullmatch(r"[ -~\n]*", done.stdout)
    assert max(map(len, done.stdout.splitlines())) <= 80


def test_text_ends_with_the_screen(conversation):
    text = orbcheck("decode", conversation, env={**os.environ, "LC_ALL": "C"}).stdout
    assert "LK204-7T-1U, from its type reply" in text
    assert re.search(r"< 2B +Reply: type 2B \(LK204-7T-1U\), after 2", text)
    assert text.splitlines()[-5].strip() == "|Stopped             |"


def test_csv_is_one_table_without_formulas():
    data = b'\xfe\x58=cmd("a,b")\xfe\x56\xfe\x4b'
    done = orbcheck("decode", "-", "--input-format", "raw", "--format", "csv", stdin=data)
    table = list(csv.DictReader(io.StringIO(done.stdout), strict=True))
    assert all(None not in row and None not in row.values() for row in table)
    assert of_type(table, "text")[0]["meaning"] == "'=cmd(\"a,b\")"
    assert of_type(table, "diagnostic")[0]["name"] == "swallowed-prefix"


def test_a_damaged_capture_gives_what_was_decoded_and_says_so(conversation):
    lines = conversation.read_text().splitlines()
    conversation.write_text("\n".join([*lines[:-60], "#12 nonsense", *lines[-60:]]))
    done = orbcheck("decode", conversation, "--format", "jsonl", status=2)
    found = records(done.stdout)
    assert "conversation.vcd" in done.stderr
    assert of_type(found, "text")[0]["text"] == "Pump station 4"
    assert any("ends early" in each["message"] for each in of_type(found, "diagnostic"))


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--model", "VK204-52"], "VK204-25"),
        (["--layer", "bits"], "commands or bytes"),
        (["--format", "xml"], "jsonl"),
        (["--ignore", "swalowed-prefix"], "did you mean 'swallowed-prefix'"),
        (["--only", "teleport"], "names no command"),
        (["--from", "soon"], "expected a time"),
        (["--from", "2", "--to", "1"], "later than"),
        (["--from", "1"], "no times"),
        (["--layer", "bytes", "--screens"], "commands layer"),
        (["--address", "0x51"], "--address7"),
        (["another.bin"], "one capture"),
    ],
)
def test_bad_usage(flags, words):
    done = orbcheck("decode", HOSTS / "lcd4linux-vk204.bin", *flags, status=2)
    assert words in done.stderr
    assert done.stdout == ""


def test_output_is_replaced_only_by_a_report(tmp_path):
    capture, report = tmp_path / "host.bin", tmp_path / "report.txt"
    capture.write_bytes(FRAME)
    orbcheck("decode", capture, "--output", report)
    earlier = report.read_text()
    assert "Pump station 4" in earlier
    orbcheck("decode", tmp_path / "absent.sr", "--output", report, status=2)
    assert "replace the capture" in orbcheck("decode", capture, "-o", capture, status=2).stderr
    assert (report.read_text(), capture.read_bytes()) == (earlier, FRAME)
    assert sorted(tmp_path.iterdir()) == [capture, report]


def test_a_full_disk_is_an_error():
    done = orbcheck("decode", HOSTS / "lcdd-lk204-text.bin", "--output", "/dev/full", status=2)
    assert done.stderr.count("No space left") == 1


def test_a_closed_pipe_ends_an_endless_input_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with subprocess.Popen(["yes", os.fsdecode(FRAME)], stdout=subprocess.PIPE) as source:
        command = [PROGRAM, "decode", "-", "--input-format", "raw"]
        done = subprocess.run(
            command, stdin=source.stdout, stdout=writer, stderr=subprocess.PIPE, timeout=300
        )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_reference_lists_every_code_with_its_severity():
    table = orbcheck("list", "diagnostics").stdout
    listed = re.findall(r"^(\S+) +(error|warning|note) ", table, re.M)
    page = (ROOT / "docs/diagnostics.md").read_text()
    assert re.findall(r"^\| `([a-z0-9-]+)` \| (error|warning|note) \|", page, re.M) == listed
    assert ("swallowed-prefix", "error") in listed


def random_traffic(model, seed):
    """Text and valid commands of every kind that leaves the link alone, from a known start."""
    choose = random.Random(seed)
    table = json.loads((ROOT / "vectors" / model / "model.json").read_text())["commands"]
    avoided = ("set-baud", "set-address", "route-replies", "one-wire", "flow-control")
    commands = [command for command in table if not command["action"].startswith(avoided)]
    data = bytearray(b"\xfe\x58")
    for command in choose.choices(commands, k=150):
        data += bytes([0xFE, int(command["opcode"], 16)])
        for argument in command.get("arguments", []):
            if argument.get("data"):
                data += choose.randbytes(argument["size"])
            else:
                value = choose.randint(argument["min"], argument["max"])
                data.append(0 if "bits" in argument else value)
        data += bytes(choose.choices(range(0x7F), k=choose.randrange(8)))
    return bytes(data)


@pytest.mark.parametrize("model", MODELS)
def test_an_exchange_with_the_simulator_decodes_to_its_screen(tmp_path, model):
    sent, dump = random_traffic(model, seed=7), tmp_path / "dump.json"
    command = [PROGRAM, "sim", "--model", model, "--stdio", "--dump", dump]
    subprocess.run(command, input=sent, capture_output=True, check=True, timeout=300)
    found = decode(Serial().host(sent).save(tmp_path / "exchange.vcd"))
    assert found[-1]["model"] == model
    assert found[-1]["screen"]["cells"] == json.loads(dump.read_text())["screen"]["cells"]
