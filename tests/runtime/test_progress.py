import io
import re
import time

import pytest

from skcli.runtime import progress
from skcli.runtime.progress import Progress, showing


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 0.005)


def heard(read, pattern):
    text, deadline = "", time.monotonic() + 10
    while not re.search(pattern, text) and time.monotonic() < deadline:
        time.sleep(0.01)
        text += read()
    return re.search(pattern, text)


def test_a_step_that_never_advances_is_seen(hasty, capsys):
    with showing(), Progress("preparing"):
        assert heard(lambda: capsys.readouterr().err, r"preparing: running for \d+ s\n")


def test_the_outermost_step_with_a_total_speaks(hasty, monkeypatch, capsys):
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", 0)
    with Progress("preparing", shown=True), Progress("search", 4) as step, Progress("tiles", 9):
        step.advance(1)
        assert heard(lambda: capsys.readouterr().err, r"search: 25% in \d+ s\n")


def test_a_terminal_gets_a_bar(hasty, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    with Progress("reading", 2, shown=True) as step:
        step.advance(1)
        assert heard(terminal.getvalue, r"reading:  50%\|")


def test_unwanted_steps_are_silent(hasty, capsys):
    with showing(False), Progress("reading", 1):
        time.sleep(0.3)
    assert capsys.readouterr().err == ""


def test_short_steps_are_silent(capsys):
    with showing(), Progress("reading", 1):
        time.sleep(0.3)
    assert capsys.readouterr().err == ""
