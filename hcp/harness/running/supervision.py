"""The worker's side of the watchdog: posting each run's limits, and measuring what it used."""

import ctypes
import faulthandler
import gc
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

from hcp.baselines.running import keeper
from hcp.baselines.running.job import Usage
from hcp.harness.results.rows import Row
from hcp.harness.running import watchdog
from hcp.harness.running.compiling import around_numba
from hcp.storage.scratch import JANITOR

LONGEST_COMPILATION = 1800  # seconds
CLUTTER = 16e6  # bytes that runs may leave behind before the worker clears up


class Allowance(NamedTuple):
    seconds: float = math.inf
    memory: float = math.inf  # bytes beyond what the worker holds already


class Supervision:
    """Numba's compiling and loading count toward no allowance and no CPU time."""

    def __init__(self, path: str, needs_close_watch: bool = True) -> None:
        Path(path).write_bytes(bytes(watchdog.Notice()))
        self._notice = watchdog.open_notice(path)
        self._notice.run, self._notice.needs_close_watch = -1, needs_close_watch
        self._process = psutil.Process()
        self._allowance = Allowance()
        self._compilations = 0
        self._fresh = self._tidy = self._resident()
        self._peak = 0
        faulthandler.enable(os.open(f"{path}.crash", os.O_WRONLY | os.O_CREAT), all_threads=False)
        self._watchdog = subprocess.Popen(
            [sys.executable, "-P", watchdog.__file__, str(os.getpid()), path, keeper.NAME, JANITOR],
            stdin=subprocess.PIPE,
            start_new_session=True,  # it must outlive the worker, to end what that started
        )
        around_numba(self._pause, self._resume)

    def begin(self, run: int, allowance: Allowance) -> None:
        notice = self._notice
        notice.run = -1
        if self._resident() > self._tidy + CLUTTER:
            _release_memory()
            self._tidy = self._resident()
        _reset_peak_memory()
        self._allowance, self._peak = allowance, 0
        notice.cpu_start, notice.cpu_seconds = _cpu_seconds(), 0.0
        notice.started = notice.ended = time.monotonic()
        notice.deadline = notice.started + allowance.seconds
        notice.memory, notice.programs_memory = self._resident(), 0
        notice.leftover = notice.memory - self._fresh
        notice.memory_ceiling = notice.memory + allowance.memory
        notice.run = run

    def renew(self, _progress: object = None) -> None:
        """The run has shown that it is alive."""
        self._notice.deadline = time.monotonic() + self._allowance.seconds

    def end(self, program: Usage | None = None) -> Row:
        """What the run used: that of its program, if it was one, or else as in a fresh worker."""
        notice = self._notice
        notice.run = -1
        if program:
            peak = max(program.largest_process, notice.programs_memory)
            return {"cpu_seconds": program.cpu_seconds, "peak_memory": peak}
        return {
            "cpu_seconds": _cpu_seconds() - notice.cpu_start,
            "peak_memory": self._own_peak() + notice.programs_memory,
        }

    def _pause(self) -> None:
        self._compilations += 1
        if self._compilations == 1:
            notice, now = self._notice, time.monotonic()
            self._time_left = notice.deadline - now
            self._peak, self._held = self._own_peak(), self._resident()
            self._memory_left = notice.memory_ceiling - self._held
            self._cpu_used = _cpu_seconds() - notice.cpu_start
            notice.deadline, notice.memory_ceiling = now + LONGEST_COMPILATION, math.inf

    def _resume(self) -> None:
        self._compilations -= 1
        if self._compilations == 0:
            notice, resident = self._notice, self._resident()
            _reset_peak_memory()
            notice.leftover += resident - self._held
            notice.cpu_start = _cpu_seconds() - self._cpu_used
            notice.deadline = time.monotonic() + self._time_left
            notice.memory_ceiling = resident + self._memory_left

    def _resident(self) -> int:
        return int(self._process.memory_info().rss)

    def _own_peak(self) -> int:
        return max(self._peak, max(_peak_memory(), self._resident()) - self._notice.leftover)


def _release_memory() -> None:
    """Solvers' objects sit in reference cycles, and the C library keeps what is freed."""
    gc.collect()
    with suppress(AttributeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


def _reset_peak_memory() -> None:
    with suppress(OSError), open("/proc/self/clear_refs", "w") as file:
        file.write("5")


def _cpu_seconds() -> float:
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + programs.ru_utime + programs.ru_stime


def _peak_memory() -> int:
    with suppress(OSError, IndexError), open("/proc/self/status") as status:
        return int(status.read().partition("VmHWM:")[2].split(maxsplit=1)[0]) * 1024
    return 0
