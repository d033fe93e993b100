import pytest


@pytest.fixture(autouse=True)
def private_state(tmp_path, monkeypatch):
    """Keeps recovery notes out of the user's home, and makes sanitizer reports stand out."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("ASAN_OPTIONS", "exitcode=99")
    monkeypatch.setenv("UBSAN_OPTIONS", "exitcode=99:print_stacktrace=1")
