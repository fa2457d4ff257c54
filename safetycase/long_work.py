"""Shows on a terminal that long work goes on. In CI and in a pipe nothing is printed."""

from __future__ import annotations

import atexit
import gc
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1.5
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000

_under_way: list[str] = []


def show_progress(work: str, done: int, total: int) -> None:
    """Says how far the long work under way is."""
    _under_way[-1:] = [f"{work} ({done:,} of {total:,})"] * bool(_under_way)


def leave_memory_to_the_system() -> None:
    """For a process of our own: freeing a large case object by object takes over a second."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)


@contextmanager
def long_work(title: str) -> Iterator[None]:
    """The innermost work is the one shown."""
    depth, done = len(_under_way), threading.Event()
    ticker = threading.Thread(target=_tick, args=(done,), daemon=True)
    is_watched = not depth and sys.stderr.isatty() and not os.environ.get("CI")
    thresholds = gc.get_threshold()
    # Nearly all that is made here lives on, and looking for garbage in it takes a quarter longer.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _under_way.append(title)
    if is_watched:
        ticker.start()
    try:
        yield
    finally:
        done.set()
        if is_watched:
            ticker.join()
        del _under_way[depth:]
        if not gc.get_freeze_count():  # files what was made as old, without looking through it
            gc.freeze()
            gc.unfreeze()
        gc.set_threshold(*thresholds)


def _tick(done: threading.Event) -> None:
    start, line = time.monotonic(), ""
    while not done.wait(0.25):
        if (seconds := time.monotonic() - start) > _QUIET_SECONDS:
            line = f"{''.join(_under_way[-1:])[:66]}, {seconds:.0f} s".ljust(len(line))
            print(line, end="\r", file=sys.stderr, flush=True)
    if line:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)
