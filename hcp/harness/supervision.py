"""The worker's side of the watchdog: posting each run's limits, and measuring what it used."""

import faulthandler
import math
import os
import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from numba.core import event

from hcp.harness import watchdog
from hcp.harness.rows import Row

LONGEST_COMPILATION = 1800  # seconds


class Allowance(NamedTuple):
    seconds: float = math.inf
    memory: float = math.inf  # bytes beyond what the worker holds already


class Supervision(event.Listener):
    """Numba's compiling and loading count toward no allowance and no CPU time."""

    def __init__(self, path: str) -> None:
        Path(path).write_bytes(bytes(watchdog.Notice()))
        self._notice = watchdog.open_notice(path)
        self._notice.run = -1
        self._process = psutil.Process()
        self._allowance = Allowance()
        self._compilations = 0
        self._cpu_start = 0.0
        faulthandler.enable(os.open(f"{path}.crash", os.O_WRONLY | os.O_CREAT), all_threads=False)
        self._watchdog = subprocess.Popen(
            [sys.executable, "-P", watchdog.__file__, str(os.getpid()), path],
            stdin=subprocess.PIPE,
            start_new_session=True,  # it must outlive the worker, to end what that started
        )
        event.register("numba:compiler_lock", self)

    def begin(self, run: int, allowance: Allowance) -> None:
        notice = self._notice
        notice.run = -1
        with suppress(OSError), open("/proc/self/clear_refs", "w") as file:
            file.write("5")  # resets the peak of resident memory
        self._allowance = allowance
        self._cpu_start = _cpu_seconds()
        notice.started = notice.ended = time.monotonic()
        notice.deadline = notice.started + allowance.seconds
        notice.memory = self._process.memory_info().rss
        notice.memory_ceiling = notice.memory + allowance.memory
        notice.run = run

    def renew(self, _progress: object = None) -> None:
        """The run has shown that it is alive."""
        self._notice.deadline = time.monotonic() + self._allowance.seconds

    def end(self) -> Row:
        self._notice.run = -1
        return {
            "cpu_seconds": _cpu_seconds() - self._cpu_start,
            "peak_memory": max(_peak_memory(), self._notice.memory),
        }

    def on_start(self, _event: event.Event) -> None:
        self._compilations += 1
        if self._compilations == 1:
            notice, now = self._notice, time.monotonic()
            self._time_left = notice.deadline - now
            self._memory_left = notice.memory_ceiling - self._process.memory_info().rss
            self._cpu_used = _cpu_seconds() - self._cpu_start
            notice.deadline, notice.memory_ceiling = now + LONGEST_COMPILATION, math.inf

    def on_end(self, _event: event.Event) -> None:
        self._compilations -= 1
        if self._compilations == 0:
            self._cpu_start = _cpu_seconds() - self._cpu_used
            self._notice.deadline = time.monotonic() + self._time_left
            self._notice.memory_ceiling = self._process.memory_info().rss + self._memory_left


def _cpu_seconds() -> float:
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + programs.ru_utime + programs.ru_stime


def _peak_memory() -> int:
    with suppress(OSError, IndexError), open("/proc/self/status") as status:
        return int(status.read().partition("VmHWM:")[2].split(maxsplit=1)[0]) * 1024
    return 0
