"""The installed program needs nothing from the checkout that it was built in."""

import os
import re
import shutil
import subprocess

import pytest
from program import ROOT, orbcheck

pytestmark = pytest.mark.xdist_group("install")


def shell(command, folder):
    done = subprocess.run(["bash", "-ec", command], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """A fresh clone is built by scripts/run, installed in both ways, and removed."""
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    place = tmp_path_factory.mktemp("install")
    subprocess.run(["git", "clone", "-q", ROOT, place / "clone"], check=True)
    (place / "first-run.txt").write_text(shell("clone/scripts/run", place))
    shell("cmake --install clone/build --prefix prefix; cd clone/build; cpack -B ../..", place)
    shell("dpkg-deb --extract orbcheck_*.deb package", place)
    shutil.rmtree(place / "clone")
    return place


def test_the_run_script_runs_the_suites_and_decodes_the_example(place):
    printed = (place / "first-run.txt").read_text()
    assert "Nothing failed" in printed and "swallowed-prefix" in printed


@pytest.mark.parametrize("prefix", ["prefix", "package/usr"])
def test_it_runs_and_decodes_with_the_checkout_removed(place, prefix):
    root = place / prefix
    assert "Nothing failed" in shell("bin/orbcheck run --html ../run.html", root)
    assert "Knside" in shell("bin/orbcheck decode share/doc/orbcheck/docs/examples/stray-k.sr", root)
    schemas = sorted(os.listdir(root / "share/orbcheck/schemas"))
    assert schemas == sorted(os.listdir(ROOT / "vectors/schemas"))


def test_the_package_depends_on_the_libraries_that_it_links(place):
    depends = shell("dpkg-deb --field orbcheck_*.deb Depends", place)
    for library in ("libsigrok", "libserialport", "libjansson", "libzip", "libisal", "libglib2.0"):
        assert library in depends


def commands():
    return re.findall(r"^  ([a-z]+) ", orbcheck("--help").stdout, re.M)


def test_the_manual_page_has_every_flag_and_no_warnings(place):
    page = "prefix/share/man/man1/orbcheck.1.gz"
    assert shell(f"man --warnings -l {page} 2>&1 >/dev/null", place) == ""
    text = shell(f"LC_ALL=C MANWIDTH=200 man -l {page}", place)
    for command in commands():
        assert f"orbcheck {command}" in text
        for flag in re.findall(r"^  (--[a-z0-9-]+)", orbcheck(command, "--help").stdout, re.M):
            assert flag in text


@pytest.mark.parametrize(
    "line, offered",
    [
        ("de", "decode"),
        ("run --fixt", "--fixture --fixture-timeout"),
        ("decode --model VK", "VK162-12 VK204-25"),
        ("list fa", "faults"),
    ],
)
def test_completion(place, line, offered):
    script = f"""PATH=$PWD/prefix/bin:$PATH; source prefix/share/bash-completion/completions/orbcheck
        COMP_WORDS=(orbcheck {line}); _orbcheck orbcheck "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[*]}}" """
    assert shell(script, place).strip() == offered


def test_each_command_has_help_with_examples_that_fits_80_columns():
    assert len(commands()) == 9
    for command in commands():
        text = orbcheck(command, "--help").stdout
        assert f"orbcheck {command}" in text.partition("Examples:")[2]
        assert [line for line in text.splitlines() if len(line) > 80] == []
    assert "did you mean 'decode'" in orbcheck("deocde", status=2).stderr
