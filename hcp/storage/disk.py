"""This machine's files, without pyarrow, which is slow to import."""

import fcntl
import glob
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


class Disk:
    system = None  # pyarrow's name for the default
    modified = staticmethod(os.path.getmtime)
    remove = staticmethod(os.remove)
    size = staticmethod(os.path.getsize)

    def kind(self, path: str) -> str | None:
        return "folder" if os.path.isdir(path) else "file" if os.path.exists(path) else None

    def names(self, path: str, suffix: str) -> list[str]:
        return [n for n in os.listdir(path) if n.endswith(suffix)] if os.path.isdir(path) else []

    def glob(self, path: str, pattern: str) -> list[str]:
        found = glob.glob(pattern, root_dir=path, recursive=True)
        return [name for name in found if os.path.isfile(os.path.join(path, name))]

    def make_folder(self, path: str) -> None:
        os.makedirs(path, exist_ok=True)

    def open(self, path: str) -> BinaryIO:
        return open(path, "rb")

    def open_new(self, path: str) -> BinaryIO:
        return open(path, "wb")

    def move(self, source: str, target: str) -> None:
        """In a way that survives a power cut."""
        with _descriptor(source) as file:
            os.fsync(file)
        os.replace(source, target)
        with suppress(OSError), _descriptor(os.path.dirname(target)) as folder:
            os.fsync(folder)  # not every file system can


@contextmanager
def locked(folder: str, wait: bool) -> Iterator[bool]:
    """Whether the lock holds. Without `wait`, a taken one raises BlockingIOError."""
    with _descriptor(folder) as handle:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            holds = _lock_reaches_all_writers(handle)
        except BlockingIOError:
            raise
        except OSError:
            holds = False
        yield holds


@contextmanager
def _descriptor(path: str) -> Iterator[int]:
    handle = os.open(path, os.O_RDONLY)
    try:
        yield handle
    finally:
        os.close(handle)


def _lock_reaches_all_writers(handle: int) -> bool:
    """A network file system has no device, and may grant a lock on a folder to two machines."""
    device = os.fstat(handle).st_dev
    if os.major(device) != 0:
        return True
    with suppress(OSError):
        for line in Path("/proc/self/mountinfo").read_text().splitlines():
            if line.split()[2] == f"0:{os.minor(device)}":
                return line.partition(" - ")[2].split()[0] in ("btrfs", "overlay", "tmpfs", "zfs")
    return False
