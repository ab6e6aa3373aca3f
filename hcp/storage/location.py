"""The one way to read, write, list and lock, for local paths and for URIs that pyarrow knows."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from copy import copy
from pathlib import Path
from typing import BinaryIO, TypeAlias
from urllib.parse import quote

from hcp.errors import InputError
from hcp.storage.disk import Disk, locked
from hcp.storage.remote import Remote, advice_on

PathOrUri: TypeAlias = str | os.PathLike[str]
UNFINISHED = ".unfinished"
ABANDONED_AFTER = 3600  # seconds
_URI = re.compile(r"[A-Za-z][\w+.-]*://")
_URI_THROUGH_PATH = re.compile(r"(s3|gs|gcs|hdfs|viewfs|abfss?|file|https?|fsspec\+\w+):/(?!/)")


def is_uri(text: str) -> bool:
    return bool(_URI.match(text))


class Location:
    """A file or a folder. Files appear whole or not at all.

    `create`, `read` and `write` fail with a one-line InputError, and the rest with OSError.
    """

    def __init__(self, given: PathOrUri) -> None:
        text, self._query = os.path.expanduser(given), ""
        if _URI_THROUGH_PATH.match(text):
            raise InputError(f"cannot use {text}: a URI needs '://', which a pathlib.Path loses")
        self.files: Disk | Remote = Disk()
        # Within `files`. After a link, `..` is not the folder that the text shows.
        self.path = os.path.realpath(text) if ".." in Path(text).parts else os.path.abspath(text)
        if is_uri(text):
            with explaining("use", text):
                remote = Remote(text)
            self.path = remote.root.rstrip("/") or "/"
            self.files = self.files if remote.system.type_name == "local" else remote
            text, mark, query = text.partition("?")
            self._query = mark + query
        self._text = text.rstrip("/") or text or "."

    @staticmethod
    def of(given: "PathOrUri | Location") -> "Location":
        return given if isinstance(given, Location) else Location(given)

    def __str__(self) -> str:
        """With any secrets that it was given. Messages and results hide those."""
        return self._text + self._query

    def __truediv__(self, name: str) -> "Location":
        is_escaped = is_uri(self._text) and not self._text.startswith("fsspec+")
        written = quote(name, errors="surrogateescape") if is_escaped else name
        return self._at(os.path.join(self._text, written), os.path.join(self.path, name))

    def locate(self, given: str) -> "Location":
        """What a file in this folder means by a path, which may be relative, or by a URI."""
        if is_uri(given) or os.path.isabs(os.path.expanduser(given)):
            return Location(given)
        if self.local:
            return Location(self.as_path() / given)
        place = self
        for part in Path(given).parts:
            place = place.parent if part == ".." else place / part
        return place

    @property
    def parent(self) -> "Location":
        if not self.local and "/" not in self.path:  # a bucket
            return self
        return self._at(os.path.dirname(self._text) or ".", os.path.dirname(self.path))

    @property
    def name(self) -> str:
        return os.path.basename(self.path)

    @property
    def local(self) -> Path | None:
        return Path(self.path) if isinstance(self.files, Disk) else None

    def path_or_uri(self) -> Path | str:
        """For users: a Path wherever one can name it."""
        return (self.local or str(self)) if is_uri(self._text) else Path(self._text)

    def as_path(self) -> Path:
        """A local place, as nearly as a Path can put what was given."""
        return Path(self.path if is_uri(self._text) else self._text)

    @property
    def identity(self) -> str:
        """The same for all ways to write one place."""
        return os.path.realpath(self.path) if self.local else self.path

    def exists(self) -> bool:
        return self._kind() is not None

    def is_file(self) -> bool:
        return self._kind() == "file"

    def is_folder(self) -> bool:
        return self._kind() == "folder"

    def children(self, suffix: str = "") -> list["Location"]:
        """In the order of their names. There are none where this is no folder."""
        return [self / name for name in sorted(self.files.names(self.path, suffix))]

    def glob(self, pattern: str) -> list[str]:
        """The paths, from this folder, of the files that match. `**` spans folders."""
        with explaining("list", self):
            return sorted(map(os.path.normpath, self.files.glob(self.path, pattern)))

    def size(self) -> int:
        return self.files.size(self.path)

    def create(self) -> None:
        """Make this folder, and try it out, so that no work is done that cannot be kept."""
        with explaining("create", self):
            self.files.make_folder(self.path)
        with explaining("write to", self):
            probe = self._unfinished()
            self.files.open_new(probe.path).close()
            probe.remove()

    def open(self) -> BinaryIO:
        return self.files.open(self.path)

    def read(self) -> bytes:
        with explaining("read", self), self.open() as stream:
            return stream.read()

    def write(self, content: bytes) -> None:
        with explaining("write", self), self.writing() as stream:
            stream.write(content)

    @contextmanager
    def writing(self) -> Iterator[BinaryIO]:
        """Replace this file, if the block ends well."""
        self.files.make_folder(self.parent.path)
        unfinished = self.parent._unfinished()
        try:
            with self.files.open_new(unfinished.path) as stream:
                yield stream
            self.files.move(unfinished.path, self.path)
        except BaseException:
            with suppress(OSError):
                unfinished.remove()
            raise

    def remove(self) -> None:
        with suppress(FileNotFoundError):
            self.files.remove(self.path)

    def remove_abandoned(self) -> None:
        """Clear away what killed writers left in this folder."""
        for file in self.children(UNFINISHED):
            with suppress(FileNotFoundError):
                if time.time() - self.files.modified(file.path) > ABANDONED_AFTER:
                    file.remove()

    def lock(self, wait: bool = True) -> AbstractContextManager[bool]:
        """Keep other processes out of this folder, and say whether its file system can."""
        return locked(self.path, wait) if self.local and self.is_folder() else nullcontext(False)

    def _kind(self) -> str | None:
        with explaining("use", self):
            return self.files.kind(self.path)

    def _unfinished(self) -> "Location":
        return self / f".{os.urandom(16).hex()}{UNFINISHED}"

    def _at(self, text: str, path: str) -> "Location":
        other = copy(self)
        other._text, other.path = text, path
        return other


@contextmanager
def explaining(verb: str, location: object) -> Iterator[None]:
    """Turn a file system's failure, or one of pyarrow's, into one line."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, ImportError, NotImplementedError) as error:
        number = getattr(error, "errno", None)
        cause = os.strerror(number) if number else str(error).partition("\n")[0]
        raise InputError(f"cannot {verb} {location}: {cause}{advice_on(str(error))}") from None
