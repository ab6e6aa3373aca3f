"""Stopping at a moment of our own choosing. SIGTERM, as schedulers send it, means Ctrl-C."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

_sheltering = threading.local()


@contextmanager
def noting_interrupts() -> Iterator[threading.Event]:
    """Ctrl-C only sets the event. A second one interrupts at once."""
    asked = threading.Event()

    def note(*_: object) -> None:
        if asked.is_set():
            raise KeyboardInterrupt
        asked.set()

    with _handling(signal.SIGINT, note), sigterm_as_ctrl_c():
        yield asked


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """The first SIGTERM goes to whichever handler Ctrl-C has at that moment.

    Later ones are ignored, since `timeout` and launchers send it both to a process and its group.
    """
    with _handling(signal.SIGTERM, _as_ctrl_c):
        yield


@contextmanager
def _handling(number: int, handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, signal.SIG_DFL if before is None else before)


def _as_ctrl_c(number: int, frame: FrameType | None) -> None:
    signal.signal(signal.SIGTERM, lambda *_: None)  # children would inherit SIG_IGN
    handler = signal.getsignal(signal.SIGINT)
    (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)


@contextmanager
def sheltered_children() -> Iterator[None]:
    """What this thread forks leaves our process group, so that a signal to the group spares it.

    We need Ray alive to save our work. It starts its processes in a way that runs fork hooks.
    """
    _sheltering.is_on = True
    try:
        yield
    finally:
        _sheltering.is_on = False


def _leave_group() -> None:
    if getattr(_sheltering, "is_on", False):
        with suppress(PermissionError):  # it has left already
            os.setsid()


os.register_at_fork(after_in_child=_leave_group)
