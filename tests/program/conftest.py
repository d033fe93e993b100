import contextlib

import pytest
from foreign import plugged_in


@pytest.fixture(autouse=True)
def private_state(tmp_path, monkeypatch):
    """Keeps recovery notes out of the user's home, and makes sanitizer reports stand out."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("ASAN_OPTIONS", "exitcode=99")
    monkeypatch.setenv("UBSAN_OPTIONS", "exitcode=99:print_stacktrace=1")


@pytest.fixture
def plug():
    """Plugs in any number of foreign displays for the length of a test."""
    with contextlib.ExitStack() as stack:
        yield lambda display: stack.enter_context(plugged_in(display))
