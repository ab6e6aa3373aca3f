"""A small process beside each worker, which ends it when its run hangs or outgrows its memory.

A thread could not do this: compiled code may hold the interpreter for ever. The worker posts its
limits on a `Notice`, a mapped file that outlives both processes and so also tells why they ended.
This file is run as a script, and imports nothing of hcp so that it starts at once.
"""

import ctypes
import mmap
import os
import select
import sys
import time
from contextlib import suppress

import psutil

TICK = 0.05  # seconds
CALM_TICK = 0.25  # with no memory to watch; each look takes time from the searches
HANG, MEMORY = 1, 2


class Notice(ctypes.Structure):
    _fields_ = (
        ("run", ctypes.c_int64),  # -1 between runs
        ("started", ctypes.c_double),  # time.monotonic(), as is the deadline
        ("deadline", ctypes.c_double),
        ("memory_ceiling", ctypes.c_double),  # bytes resident, outside programs included
        ("ended", ctypes.c_double),
        ("memory", ctypes.c_int64),  # the most seen during this run
        ("programs_memory", ctypes.c_int64),  # the same, of outside programs alone
        ("leftover", ctypes.c_int64),  # what the worker holds from earlier runs and from compiling
        ("cpu_start", ctypes.c_double),
        ("cpu_seconds", ctypes.c_double),
        ("needs_close_watch", ctypes.c_bool),  # some method has a memory limit, or is a baseline
        ("verdict", ctypes.c_int64),
    )


def open_notice(path: str) -> Notice:
    with open(path, "r+b") as file:
        return Notice.from_buffer(mmap.mmap(file.fileno(), ctypes.sizeof(Notice)))


def watch(worker: psutil.Process, notice: Notice, spared: set[str]) -> None:
    """The `spared` clear up after a killed worker: they are no part of a run, and must finish."""
    programs: list[psutil.Process] = []
    started, queued_before = 0.0, 0.0
    tick = TICK
    # The worker holds the other end of standard input.
    while not select.select([sys.stdin], [], [], tick)[0]:
        run, tick = notice.run, TICK
        if run < 0:
            continue
        try:
            earlier, family = set(programs), _descendants(worker)
            memory = worker.memory_info().rss
        except psutil.Error:
            continue
        programs = [process for process in family if not _is_named(process, spared)]
        # A newborn may not have left its parent's memory yet.
        outside = sum(_memory(process) for process in earlier.intersection(programs))
        memory += outside
        if notice.run != run:
            continue
        notice.programs_memory = max(notice.programs_memory, outside)
        notice.cpu_seconds = max(0, sum(map(_cpu_seconds, (worker, *family))) - notice.cpu_start)
        if notice.started != started:
            started, queued_before = notice.started, _seconds_queued(worker)
        notice.ended = time.monotonic()
        notice.memory = max(notice.memory, memory)
        # On a busy machine, waiting for a core is not hanging.
        is_late = notice.ended - (_seconds_queued(worker) - queued_before) > notice.deadline
        is_large = memory > notice.memory_ceiling
        if (is_late or is_large) and notice.run == run:
            notice.verdict = MEMORY if is_large else HANG
            programs.insert(0, worker)
            break
        if not (notice.needs_close_watch or family):
            tick = CALM_TICK
    for process in programs:
        with suppress(psutil.Error):
            process.kill()


def _is_named(process: psutil.Process, names: set[str]) -> bool:
    with suppress(psutil.Error):
        return process.name() in names or not names.isdisjoint(process.cmdline())
    return False


def _memory(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def _cpu_seconds(process: psutil.Process) -> float:
    """With that of the children that it has waited for."""
    with suppress(psutil.Error):
        return sum(process.cpu_times()[:4])
    return 0.0


def _seconds_queued(worker: psutil.Process) -> float:
    with suppress(OSError, IndexError), open(f"/proc/{worker.pid}/schedstat") as statistics:
        return int(statistics.read().split()[1]) / 1e9
    return 0.0


def _descendants(worker: psutil.Process) -> list[psutil.Process]:
    """Whatever else the worker has started."""
    with suppress(OSError), open(f"/proc/{worker.pid}/task/{worker.pid}/children") as children:
        if children.read().split() == [str(os.getpid())]:
            return []  # spares a scan of all processes
    return [child for child in worker.children(recursive=True) if child.pid != os.getpid()]


if __name__ == "__main__":
    watch(psutil.Process(int(sys.argv[1])), open_notice(sys.argv[2]), set(sys.argv[3:]))
