"""One line on a terminal that tells of long work. Logs and CI get none."""

from __future__ import annotations

import os
import shutil
import sys


def show_progress(work: str, done: int, total: int) -> None:
    _write(f"{work} ({done:,} of {total:,})")


def clear_progress() -> None:
    _write("")


def _write(line: str) -> None:
    if sys.stderr and sys.stderr.isatty() and not os.environ.get("CI"):
        width = shutil.get_terminal_size().columns - 1
        sys.stderr.write(f"\r{line[:width]:<{width}}\r")
        sys.stderr.flush()
