"""A process that ends what is left of a private Ray, however its driver ends.

Left to themselves, Ray's agents outlive a killed driver, trying to report that their node died.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def janitor(mark: str, folder: Path) -> Iterator[dict[str, str]]:
    """Yields variables. On leaving, the processes that inherited them end."""
    command = [sys.executable, "-P", __file__, mark, str(folder)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        try:
            # Without the second, Ray writes a process's title over its environment.
            yield {mark: str(folder), "SPT_NOENV": "1"}
        finally:
            process.communicate(b"\n")  # a fork of the driver may hold the pipe open


def _kill_marked(mark: str, folder: str) -> bool:
    """Whether there were any. A process that has ended has no environment."""
    found = False
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(mark) == folder:
                process.kill()
                found = True
    return found


def _kill_afterwards(mark: str, folder: str) -> None:
    os.read(sys.stdin.fileno(), 1)
    for _ in range(100):  # one may have been starting another
        if not _kill_marked(mark, folder):
            break


if __name__ == "__main__":
    _kill_afterwards(*sys.argv[1:])
