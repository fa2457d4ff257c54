import io
import sys
import threading

import pytest

from safetycase import long_work as module


class Terminal(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty, self.written = lambda: is_terminal, threading.Event()

    def write(self, text):
        count = super().write(text)
        self.written.set()
        return count


@pytest.mark.parametrize(
    ("is_terminal", "ci", "shown"), [(True, "", True), (True, "true", False), (False, "", False)]
)
def test_progress_shows_on_a_terminal_only(monkeypatch, is_terminal, ci, shown):
    terminal = Terminal(is_terminal)
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(module, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("CI", ci)
    with module.long_work("Evaluating"), module.long_work("Tree"):
        module.show_progress("Tree", 3, 9)
        terminal.written.wait(20 if shown else 0.6)
    assert ("Tree (3 of 9)" in terminal.getvalue()) == shown
