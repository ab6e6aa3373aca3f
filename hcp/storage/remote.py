"""The file system behind a URI, such as an object store."""

import errno
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO
from urllib.parse import quote

READ_ATTEMPTS = 4
_NO_METADATA = "AWS_EC2_METADATA_DISABLED"
_KEPT_IN_URIS = "%/:?#@!$&'()*+,;="


class Remote:
    def __init__(self, uri: str) -> None:
        from pyarrow import fs

        self._uri = uri
        start, slash, rest = uri.partition("://")
        host, mark, rest = rest.partition("/")
        if not start.startswith("fsspec+"):  # people type spaces and accents as they are
            rest = quote(rest, _KEPT_IN_URIS, errors="surrogateescape")
        with _without_metadata():
            self.system, self.root = fs.FileSystem.from_uri(start + slash + host + mark + rest)
        self.make_folder, self.move = self.system.create_dir, self.system.move

    def __reduce__(self) -> tuple[object, ...]:
        return Remote, (self._uri,)

    def kind(self, path: str) -> str | None:
        return {"File": "file", "Directory": "folder"}.get(
            self.system.get_file_info(path).type.name
        )

    def names(self, path: str, suffix: str) -> list[str]:
        from pyarrow import fs

        found = self.system.get_file_info(fs.FileSelector(path, allow_not_found=True))
        return [info.base_name for info in found if info.base_name.endswith(suffix)]

    def glob(self, path: str, pattern: str) -> list[str]:
        """One listing serves the whole pattern, since each request is slow."""
        from fsspec.utils import glob_translate
        from pyarrow import fs

        is_deep = "/" in pattern or "**" in pattern
        found = self.system.get_file_info(fs.FileSelector(path, True, recursive=is_deep))
        names = (os.path.relpath(f"/{info.path}", f"/{path}") for info in found if info.is_file)
        fits, takes_hidden = re.compile(glob_translate(pattern)).match, "/." in f"/{pattern}"
        return [name for name in names if fits(name) and (takes_hidden or "/." not in f"/{name}")]

    def size(self, path: str) -> int:
        return self.system.get_file_info(path).size or 0

    def modified(self, path: str) -> float:
        moment = self.system.get_file_info(path).mtime
        return moment.timestamp() if moment else time.time()

    def open(self, path: str) -> BinaryIO:
        """Fetched whole, because an open object, unlike an open file, can change or vanish."""
        import pyarrow as pa

        failure = OSError("it keeps changing while it is read")
        for _ in range(READ_ATTEMPTS):
            try:
                with self.system.open_input_file(path) as stream:
                    content = stream.read_buffer()
                if self.size(path) == len(content):
                    return pa.BufferReader(content)
            except OSError as error:
                failure = error
            self._expect_file(path)
        raise failure

    def open_new(self, path: str) -> BinaryIO:
        return self.system.open_output_stream(path, compression=None)

    def remove(self, path: str) -> None:
        try:
            self.system.delete_file(path)
        except OSError:
            self._expect_file(path)
            raise

    def _expect_file(self, path: str) -> None:
        """Each store has its own words for an object that is gone."""
        if (kind := self.kind(path)) != "file":
            number = errno.EISDIR if kind else errno.ENOENT
            raise OSError(number, os.strerror(number), path)


@contextmanager
def _without_metadata() -> Iterator[None]:
    """S3's client asks a metadata address for a role's keys, unless the user has decided that."""
    if _NO_METADATA in os.environ:
        yield
        return
    os.environ[_NO_METADATA] = "true"
    try:
        yield
    finally:
        os.environ.pop(_NO_METADATA, None)


def advice_on(cause: str) -> str:
    """What to add to a store's refusal, for someone who counts on the machine's role."""
    if "ACCESS_DENIED" not in cause or _NO_METADATA in os.environ:
        return ""
    return f" (to use an EC2 machine's role, set {_NO_METADATA}=false)"
