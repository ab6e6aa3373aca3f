"""Ending a hook that does not return. Searches test their limits only between hooks.

A thread looks ten times a second at what the watched one is doing. It ends compiled code by a
signal (native/escape.cpp), and Python code by raising `HookCut` in it.
"""

import _thread
import ctypes
import math
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType, TracebackType
from typing import Self, TypeVar

from hcp import _native
from hcp.errors import ModelError
from hcp.model.faults import call_hook
from hcp.model.loading.source import MODULE_PREFIX
from hcp.model.stopwatch import this_stopwatch

HookCut = _native.HookCut
GRACE = 2.0  # seconds that one call of a hook may run on after the time limit
STUCK_HOOK = "had not returned"  # in the note of a search that had to end one
_TICK = 0.1
_WAIT_AFTER_CTRL_C = 0.5  # a call that has lasted this long is ended, and named
_WAKE = signal.SIGRTMIN + 6
_Answer = TypeVar("_Answer")


class Overdue(ModelError):
    """A hook was ended because it had not returned in time."""


def call_unwatched(callback: Callable[..., _Answer], *args: object) -> _Answer:
    """For the caller's own code, which may take as long as it likes."""
    return callback(*args)


class Watchdog:
    """Watches the thread that enters it. `time_left` is asked when a call is first seen.

    It leaves with `Overdue`, or with a `KeyboardInterrupt` that names the hook.
    """

    def __init__(self, time_left: Callable[[], float] = lambda: math.inf, grace: float = 0) -> None:
        self.time_left, self.grace = time_left, grace
        self.interrupted = False  # whether Ctrl-C is why it ended the last call
        self._has_raised = False
        self._call: FrameType | int | None = None  # a frame of call_hook, or a compiled call
        self._age = self._allowed = 0.0
        self._place: str | None = None
        self._has_cut = False

    def __enter__(self) -> Self:
        self._thread, self._stopwatch = threading.get_ident(), this_stopwatch()
        self._is_main = threading.current_thread() is threading.main_thread()
        self._calls, self._outside = _native.Calls.of_this_thread(), sys._getframe(1)
        self._done, self._acting = threading.Event(), threading.Lock()
        if self._is_main:
            _native.count_interrupts(True)
            if signal.getsignal(_WAKE) is not _wake:
                signal.signal(_WAKE, _wake)
        self._interrupts = _native.interrupts()
        # Thread.start would wait for the scheduler, for longer than a small search takes.
        _thread.start_new_thread(self._watch, ())
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        try:
            self._done.set()
            with self._acting:
                if self._has_raised:
                    _raise_in(self._thread, None)
        finally:
            if self._is_main:
                _native.count_interrupts(False)
            self._call = None
            del self._outside
        if error is not None and (account := self.account_of(error)):
            is_ctrl_c = self.interrupted or isinstance(error, KeyboardInterrupt)
            raise (KeyboardInterrupt if is_ctrl_c else Overdue)(account) from None

    def account_of(self, error: BaseException) -> str | None:
        """Which hook was stuck, if that is what the error is about."""
        if isinstance(error, HookCut) and self._has_cut:
            place = error.args[0] if len(error.args) == 1 else self._place
        elif isinstance(error, KeyboardInterrupt) and not error.args:
            place = self._place if self._age >= _WAIT_AFTER_CTRL_C else None
            if place is None:
                return None
        else:
            return None
        self._interrupts, self._has_cut, self._age = _native.interrupts(), False, 0.0
        return f"{place or 'a hook'} {STUCK_HOOK}, and was stopped: it may never end"

    @property
    def place(self) -> str | None:
        """The Python hook that was last seen running, with its file and line."""
        return self._place

    def _watch(self) -> None:
        last = time.perf_counter()
        while not self._done.wait(_TICK):
            with self._acting:
                now = time.perf_counter()
                if not self._done.is_set():
                    self._look(min(now - last, 5 * _TICK))  # the process may have been suspended
                last = now

    def _look(self, elapsed: float) -> None:
        compiled, (frame, place, is_excused) = self._calls.current, self._running_hook()
        if is_excused:
            return
        call = frame or compiled or None
        if call is None or call != self._call:
            self._call, self._age = call, 0.0
            self._allowed = max(self.time_left(), 0)
            return
        self._age, self._place = self._age + elapsed, place
        interrupted = self._is_main and _native.interrupts() > self._interrupts
        # Ctrl-C reaches Python code by itself.
        is_awaited = interrupted and compiled and self._age >= _WAIT_AFTER_CTRL_C
        if not is_awaited and self._age < self._allowed + self.grace:
            return
        self._has_cut, self.interrupted = True, interrupted
        if compiled and self._calls.current == compiled:
            self._calls.abandon(compiled)
        elif frame and self._running_hook()[0] is frame:
            self._has_raised = True
            _raise_in(self._thread, HookCut)
            if self._is_main:
                signal.pthread_kill(self._thread, _WAKE)

    def _running_hook(self) -> tuple[FrameType | None, str | None, bool]:
        """The outermost call of a Python hook, its place, and whether it waits for other work."""
        call = hook = below = users = None
        is_excused = is_waiting = False
        for frame in _native.frames_of(self._thread):
            if frame is self._outside:
                break
            is_waiting |= frame in self._stopwatch.one_offs
            is_waiting |= frame.f_code is call_unwatched.__code__
            if not users and frame.f_globals.get("__name__", "").startswith(MODULE_PREFIX):
                users = frame
            if frame.f_code is call_hook.__code__:
                call, hook, is_excused = frame, below, is_waiting
            below = frame
        if not call:
            return None, None, False
        name = hook.f_code.co_name if hook else "a hook"
        at = users or hook
        place = f"{at.f_code.co_filename}, line {at.f_lineno}: {name}" if at else name
        return call, place, is_excused


def _wake(number: int, frame: FrameType | None) -> None:
    """Running this is what lets a sleeping thread meet its exception."""


def _raise_in(thread: int, kind: type[BaseException] | None) -> None:
    """None takes back an exception that is still on its way."""
    # Clearing it would leave Python 3.11 waiting for it, and hang any traced code that follows.
    # So the calling thread replaces it by one that it catches at once.
    with suppress(_TakenBack):
        pending = ctypes.py_object(kind or _TakenBack)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), pending)
        for _ in range(2):  # a loop is where Python looks for one
            pass


class _TakenBack(BaseException):
    pass
