"""Running a program for a limited time, and leaving nothing of it behind."""

import math
import os
import re
import selectors
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, NamedTuple

from hcp.baselines.running import keeper
from hcp.baselines.running.job import Crash, Usage
from hcp.storage.scratch import RAY_MARK

LONGEST_LINE = 2**24  # bytes
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), "1"
)
_LINE_END = re.compile(rb"\r\n?|\n")
OnLine = Callable[[str, float], None]  # a line, and its seconds since the program started


class Ending(NamedTuple):
    code: int  # negative for a signal
    timed_out: bool
    seconds: float
    usage: Usage
    complaint: str  # the last line on standard error
    unfinished: str  # what followed the last line's end, if the program did not end well


def run_program(
    arguments: list[str], folder: Path, seconds: float | None, on_line: OnLine
) -> Ending:
    """Pass on each line of standard output as it comes. No shell is involved."""
    ours, theirs = socket.socketpair()
    limit = math.inf if seconds is None else seconds
    script = [sys.executable, "-I", "-S", keeper.__file__, str(theirs.fileno()), str(limit)]
    with (
        theirs,
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            [*script, *arguments],
            cwd=folder,
            # A keeper must outlive a private Ray, to finish its work.
            env={name: value for name, value in os.environ.items() if name != RAY_MARK}
            | ONE_THREAD,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        ) as process,
        ours,  # closed first, which stops the keeper
        ours.makefile("rb", buffering=0) as news,
    ):
        theirs.close()
        if not (start := news.readline()):
            raise Crash(f"{arguments[0]} could not be started: {_last_line(errors)}")
        assert process.stdout is not None
        output = _Output(process.stdout.fileno(), float(start), on_line)
        output.read_until(ours)
        if not (end := news.readline()):
            raise Crash(f"the process that watched {arguments[0]} was killed")
        code, timed_out, ended, cpu_seconds, memory = map(float, end.split())
        output.ended = ended
        output.drain()
        if code == 0:  # otherwise a line with no end may be half a solution
            output.finish_line()
        return Ending(
            int(code),
            bool(timed_out),
            ended - output.started,
            Usage(cpu_seconds, int(memory)),
            _last_line(errors),
            output.unfinished.decode(errors="replace"),
        )


class _Output:
    def __init__(self, pipe: int, started: float, on_line: OnLine) -> None:
        os.set_blocking(pipe, False)
        self._pipe, self._on_line = pipe, on_line
        self.started, self.ended, self._last_read = started, math.inf, started
        self.unfinished = b""

    def read_until(self, news: socket.socket) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._pipe, selectors.EVENT_READ)
            selector.register(news, selectors.EVENT_READ)
            while all(key.fileobj is not news for key, _ in selector.select()):
                if not self._read():
                    selector.unregister(self._pipe)

    def drain(self) -> None:
        while self._read():
            pass

    def finish_line(self) -> None:
        line, self.unfinished = self.unfinished, b""
        self._pass_on(line)

    def _read(self) -> bool:
        try:
            chunk = os.read(self._pipe, 2**16)
        except BlockingIOError:
            return False
        if chunk:
            self._last_read = min(time.perf_counter(), self.ended)
        first, *rest = _LINE_END.split(chunk)
        *lines, self.unfinished = self.unfinished + first, *rest
        if len(self.unfinished) > LONGEST_LINE:
            raise Crash(f"the program printed a line of more than {LONGEST_LINE:,} bytes")
        for line in lines:
            self._pass_on(line)
        return bool(chunk)

    def _pass_on(self, line: bytes) -> None:
        self._on_line(line.decode("utf-8-sig", errors="replace"), self._last_read - self.started)


def _last_line(file: IO[bytes]) -> str:
    file.seek(max(file.seek(0, os.SEEK_END) - 300, 0))
    return file.read().decode(errors="replace").strip().rpartition("\n")[2]
