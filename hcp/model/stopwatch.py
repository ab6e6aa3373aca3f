"""Time that leaves out one-off work, such as compiling, so that first runs are not charged."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class Stopwatch:
    """One thread's clock, which another may read."""

    def __init__(self) -> None:
        self.left_out = 0.0
        self.one_offs: list[FrameType] = []  # the functions that are doing one-off work


class _OfThread(threading.local):
    def __init__(self) -> None:
        self.stopwatch = Stopwatch()


_of_thread = _OfThread()


def this_stopwatch() -> Stopwatch:
    return _of_thread.stopwatch


def charged_time(stopwatch: Stopwatch | None = None) -> float:
    """A clock, in seconds, that leaves out the one-off work that its thread has finished."""
    return time.perf_counter() - (stopwatch or this_stopwatch()).left_out


@contextmanager
def one_off() -> Iterator[None]:
    stopwatch = this_stopwatch()
    stopped_at = charged_time()
    stopwatch.one_offs.append(sys._getframe(2))
    try:
        yield
    finally:
        stopwatch.one_offs.pop()
        stopwatch.left_out = time.perf_counter() - stopped_at
