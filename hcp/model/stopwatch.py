"""Time that leaves out one-off work, such as compiling, so that first runs are not charged."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _OneOff(threading.local):
    seconds = 0.0


_one_off = _OneOff()


def charged_time() -> float:
    """A clock, in seconds, that stands still during this thread's one-off work."""
    return time.perf_counter() - _one_off.seconds


@contextmanager
def one_off() -> Iterator[None]:
    stopped_at = charged_time()
    try:
        yield
    finally:
        _one_off.seconds = time.perf_counter() - stopped_at
