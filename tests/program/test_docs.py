"""The commands in the docs' `console` blocks are run, and must print what is shown."""

import os
import re
import shutil
import subprocess

import pytest
from program import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SESSIONS = re.compile(r"^```console\n(.*?)^```", re.M | re.S)
COMMANDS = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)


def examples_in(page):
    return [found for text in SESSIONS.findall(page.read_text()) for found in COMMANDS.findall(text)]


def as_pattern(shown):
    """A line of `...` stands for any lines, and how long a run took may differ."""
    lines = (
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + r" *\n"
        for line in shown.splitlines()
    )
    return re.sub(r"in\\ \d+\\\.\d+\\ s", lambda _: r"in [\d.]+ m?s", "".join(lines))


@pytest.mark.parametrize("page", [page for page in PAGES if examples_in(page)], ids=lambda p: p.name)
def test_commands_do_what_the_page_shows(page, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "examples")
    (tmp_path / "docs").symlink_to(tmp_path)
    environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
    for command, shown in examples_in(page):
        if command == "scripts/run":  # built from a fresh clone in test_install.py
            command = (ROOT / command).read_text().partition('\ncd "$root"\n')[2].replace("build/", "")
        done = subprocess.run(["bash", "-c", command], cwd=tmp_path, env=environment, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=600)  # fmt: skip
        status = re.search(r"# exits (\d)$", command)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}"
        assert not shown.strip() or re.fullmatch(as_pattern(shown.rstrip("\n")), done.stdout), (
            f"{command}\n{done.stdout}"
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        assert (page.parent / link).exists(), link


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
