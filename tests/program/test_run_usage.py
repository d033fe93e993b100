"""Bad command lines and bad vector files."""

import json

import pytest
from program import orbcheck
from runs import having, run, verdicts, write_vector


@pytest.mark.parametrize(
    "args, message",
    [
        (["--model", "VK204"], "VK204-25"),
        (["--only", "no-such-chapter"], "no vector"),
        (["--allow", "nvm,everything"], "everything"),
        (["--targte", "sim"], "did you mean --target"),
        (["--target", "sim:spi"], "sim:i2c"),
        (["--target", "sim:i2c", "--model", "mos-al-162a"], "no I2C"),
        (["--target", "/nonexistent", "--target", "/nonexistent"], "same target"),
        (["--unit", "A", "--unit", "B"], "one --unit for each"),
        (["--address", "0x51"], "--address7"),
        (["--repeat", "0"], "--repeat"),
        (["--fault", "gremlins"], "gremlins"),
        (["--assume-model"], "--model"),
        (["--vectors", "/nonexistent"], "/nonexistent"),
        (["/nonexistent"], "--target"),
    ],
)
def test_bad_usage_exits_2_and_says_why(args, message):
    assert message in orbcheck("run", *args, status=2).stderr


def test_a_missing_port_is_a_bench_error():
    (unit,) = run("--target", "/nonexistent/ttyUSB0", status=3)
    assert unit["verdict"] == "error" and "/nonexistent/ttyUSB0" in unit["reason"]


@pytest.mark.parametrize(
    "step, message",
    [
        ({"send": "41", "expcet": {"silence": True}}, 'did you mean "expect"'),
        ({"send": "41", "expect": {"sceen": []}}, 'did you mean "screen"'),
        ({"send": "41"}, "expects nothing"),
        ({"send": "41", "expect": {}}, "at least 1"),
        ({"send": "FE 4", "expect": {"silence": True}}, "at character 4"),
        ({"send": "20*99999", "expect": {"silence": True}}, "repeat limit of 4096"),
        ({"send": "??", "expect": {"silence": True}}, "cannot be sent"),
        ({"send": "FE 47 01", "expect": {"silence": True}}, "middle of a command"),
        ({"send": "41", "wait_ms": 5, "expect": {"silence": True}}, "only one action"),
        ({"expect": {"screen": ["x" * 21]}}, "wider than the 20 columns"),
        ({"press": "R6C1", "expect": {"silence": True}}, "no key R6C1"),
        ({"expect": {"either": {"question": "x", "readings": {"a": {"silence": True}, "b": {}}}}},
         "not in questions.json"),
    ],
)  # fmt: skip
def test_a_bad_vector_is_named_by_file_line_and_cause(tmp_path, step, message):
    path = write_vector(tmp_path, "VK204-25", [step])[1]
    path.write_text(json.dumps(json.loads(path.read_text()), indent=1))
    complaint = orbcheck("run", "--vectors", tmp_path, status=2).stderr
    assert message in complaint
    assert int(complaint.removeprefix(f"orbcheck: {path}:").split(":")[0]) >= 13


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_gives_the_same_run(tmp_path, encoding, line_end):
    steps = [{"send": "'Hi'", "expect": {"screen": ["Hi"]}}]
    mine = write_vector(tmp_path, "VK204-25", steps, title="Grüße")
    text = json.dumps(json.loads(mine[1].read_text()), indent=1, ensure_ascii=False)
    mine[1].write_bytes(text.replace("\n", line_end).encode(encoding))
    (unit,) = run("--model", "VK204-25", *mine)
    assert [(each["title"], each["verdict"]) for each in unit["results"]] == [("Grüße", "pass")]


def test_a_vector_may_not_mix_two_readings(tmp_path):
    def either(on_for, on_after):
        readings = {"on-for": {"screen": [on_for]}, "on-after": {"screen": [on_after]}}
        return {"expect": {"either": {"question": "display-timer", "readings": readings}}}

    mine = write_vector(tmp_path, "VK162-12", [either("x", ""), either("y", "")])
    assert run("--model", "VK162-12", *mine)[0]["readings"] == {"display-timer": "on-after"}
    mine = write_vector(tmp_path, "VK162-12", [either("x", ""), either("", "y")])
    assert verdicts(run("--model", "VK162-12", *mine, status=1)[0]) == {"mine/one": "fail"}


def test_a_random_difference_is_shrunk_saved_and_replayable(tmp_path):
    faulty = ["--model", "VK204-25", "--fault", "ignored:48"]
    saved = tmp_path / "difference.json"
    (unit,) = run(*faulty, "--random", "300", "--seed", "7", "--save", saved, status=1)
    (vector,) = json.loads(saved.read_text())["vectors"]
    assert vector["recorded"] and "48" in vector["opcodes"] and len(vector["steps"]) <= 3
    assert having(unit, "fail")[0]["id"] == vector["id"]
    replay = ["--vectors", saved, "--only", "random"]
    run(*faulty, *replay, status=1)
    run("--model", "VK204-25", *replay)


@pytest.mark.parametrize("reading", ["last-cell-scroll=deferred", "clear-homes-cursor=stays"])
def test_random_sequences_avoid_what_the_manuals_leave_open(reading):
    (unit,) = run("--model", "VK162-12", "--reading", reading, "--random", "60")
    assert len(having(unit, "pass")) == 60
