"""Running a program for a limited time, and leaving nothing of it behind."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

GRACE = 0.5  # seconds from the request to stop until the kill, in which to print a last solution
TICK = 0.05
LONGEST_LINE = 2**24  # bytes
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), "1"
)


class Ending(NamedTuple):
    code: int
    timed_out: bool
    complaint: str  # the last line on standard error


def run_program(
    arguments: list[str], folder: Path, seconds: float | None, on_line: Callable[[str], None]
) -> Ending:
    """Pass on each line of standard output as it comes. No shell is involved."""
    deadline = time.monotonic() + (float("inf") if seconds is None else seconds)
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            arguments,
            cwd=folder,
            env=os.environ | ONE_THREAD,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            process_group=0,
        ) as process,
    ):
        output = _Output(process, on_line)
        try:
            timed_out = not output.read_until(deadline)
            if timed_out:
                _signal_group(process, signal.SIGTERM)
                output.read_until(time.monotonic() + GRACE)
        finally:
            _signal_group(process, signal.SIGKILL)
        # After a time-out, a line with no end may be half a solution.
        if process.wait() == 0:
            on_line(output.unfinished.decode(errors="replace"))
        return Ending(process.returncode, timed_out, _last_line(errors))


class _Output:
    def __init__(self, process: subprocess.Popen, on_line: Callable[[str], None]) -> None:
        assert process.stdout is not None
        self._process, self._pipe, self._on_line = process, process.stdout.fileno(), on_line
        self.unfinished = b""

    def read_until(self, deadline: float) -> bool:
        """Whether the program ended in time. Its children may hold the pipe open for longer."""
        while (left := deadline - time.monotonic()) > 0:
            has_ended = self._process.poll() is not None
            if select.select([self._pipe], [], [], 0 if has_ended else min(left, TICK))[0]:
                if not self._read():
                    with suppress(subprocess.TimeoutExpired):
                        self._process.wait(min(left, TICK))
                        return True
            elif has_ended:
                return True
        return False

    def _read(self) -> bool:
        chunk = os.read(self._pipe, 2**16)
        *lines, self.unfinished = (self.unfinished + chunk).split(b"\n")
        if len(self.unfinished) > LONGEST_LINE:
            raise RuntimeError(f"the program printed a line of more than {LONGEST_LINE:,} bytes")
        for line in lines:
            self._on_line(line.decode(errors="replace"))
        return bool(chunk)


def _signal_group(process: subprocess.Popen, number: signal.Signals) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, number)


def _last_line(file: IO[bytes]) -> str:
    file.seek(max(file.seek(0, os.SEEK_END) - 300, 0))
    return file.read().decode(errors="replace").strip().rpartition("\n")[2]
