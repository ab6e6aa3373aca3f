"""A results folder on any file system that pyarrow knows, with files that appear whole or not."""

import fcntl
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pyarrow as pa
from pyarrow import fs

from hcp.errors import InputError

UNFINISHED = ".unfinished"
ABANDONED_AFTER = 3600  # seconds


class Folder:
    def __init__(self, location: str | Path) -> None:
        self.location = str(location).rstrip("/") or "/"
        self._files: fs.FileSystem = fs.LocalFileSystem()
        self._root = os.path.abspath(location)
        try:
            if "://" in self.location:
                self._files, self._root = fs.FileSystem.from_uri(self.location)
            is_file = self._files.get_file_info(self._root).is_file
        except (OSError, ValueError, ImportError, pa.ArrowException) as error:
            raise InputError(f"cannot use {location}: {str(error).splitlines()[0]}") from None
        if is_file:
            raise InputError(f"{location} is a file, and results need a folder")
        self.local = Path(self._root) if self._files.type_name == "local" else None

    def create(self) -> None:
        try:
            self._files.create_dir(self._root)
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else str(error).splitlines()[0]
            raise InputError(f"cannot create {self.location}: {cause}") from None

    def exists(self, name: str) -> bool:
        return bool(self._files.get_file_info(self._path(name)).is_file)

    def tables_in(self, subfolder: str) -> list[str]:
        names = (info.base_name for info in self._list(subfolder))
        return sorted(f"{subfolder}/{name}" for name in names if name.endswith(".parquet"))

    def open(self, name: str) -> pa.NativeFile:
        return self._files.open_input_file(self._path(name))

    @contextmanager
    def writing(self, name: str) -> Iterator[pa.NativeFile]:
        """Replace `name`, if the block ends well."""
        parent = os.path.dirname(self._path(name))
        self._files.create_dir(parent)
        unfinished = f"{parent}/.{uuid.uuid4().hex}{UNFINISHED}"
        try:
            with self._files.open_output_stream(unfinished, compression=None) as stream:
                yield stream
            self._sync(unfinished)
            self._files.move(unfinished, self._path(name))
            self._sync(parent)
        except BaseException:
            with suppress(OSError):
                self._files.delete_file(unfinished)
            raise

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self._files.delete_file(self._path(name))

    def remove_abandoned(self, subfolder: str) -> None:
        """Clear away what killed writers left."""
        for info in self._list(subfolder):
            age = time.time() - info.mtime.timestamp() if info.mtime else 0
            if info.base_name.endswith(UNFINISHED) and age > ABANDONED_AFTER:
                self.remove(f"{subfolder}/{info.base_name}")

    @contextmanager
    def lock(self) -> Iterator[bool]:
        """Keep other processes out, and say whether this file system can."""
        if self.local is None or not self.local.is_dir():
            yield False
            return
        handle = os.open(self.local, os.O_RDONLY)
        try:
            yield _flock(handle)
        finally:
            os.close(handle)

    def _list(self, subfolder: str) -> list[fs.FileInfo]:
        selector = fs.FileSelector(self._path(subfolder), allow_not_found=True)
        return list(self._files.get_file_info(selector))

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}".rstrip("/")

    def _sync(self, path: str) -> None:
        """Survive a power cut too."""
        if self.local is not None:
            handle = os.open(path, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def _flock(handle: int) -> bool:
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
    except OSError:
        return False
    return _lock_reaches_all_writers(handle)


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
