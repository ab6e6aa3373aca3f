"""Files on any file system that pyarrow knows, with one-line errors."""

import os
import uuid
from contextlib import suppress

import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import fs

from hcp.errors import InputError

FORMAT = "1"


def read_parquet(location: str) -> pa.Table | None:
    """The table, or None where there is no such file."""
    files, path = _open(location)
    try:
        if not files.get_file_info(path).is_file:
            return None
        with files.open_input_file(path) as stream:
            table = pq.ParquetFile(stream).read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"cannot read {location}: {_cause(error)}") from None
    version = (table.schema.metadata or {}).get(b"hcp.format", FORMAT.encode())
    if version != FORMAT.encode():
        found = version.decode(errors="replace")
        raise InputError(f"{location} has format {found}, and this hcp reads format {FORMAT}")
    return table


def tables_in(location: str) -> list[str]:
    """The names of a folder's Parquet files, in order."""
    files, path = _open(location)
    try:
        found = files.get_file_info(fs.FileSelector(path, allow_not_found=True))
    except NotADirectoryError:
        return []
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"cannot read {location}: {_cause(error)}") from None
    return sorted(info.base_name for info in found if info.base_name.endswith(".parquet"))


def write_text(location: str, text: str) -> None:
    """Replace the file whole, or not at all."""
    files, path = _open(location)
    folder = os.path.dirname(path)
    unfinished = f"{folder}/.{uuid.uuid4().hex}.unfinished"
    try:
        files.create_dir(folder)
        with files.open_output_stream(unfinished, compression=None) as stream:
            stream.write(text.encode(errors="replace"))
        files.move(unfinished, path)
    except OSError as error:
        with suppress(OSError):
            files.delete_file(unfinished)
        raise InputError(f"cannot write {location}: {_cause(error)}") from None


def _open(location: str) -> tuple[fs.FileSystem, str]:
    if "://" not in location:
        return fs.LocalFileSystem(), os.path.abspath(location)
    try:
        return fs.FileSystem.from_uri(location)
    except (OSError, ValueError, ImportError, pa.ArrowException) as error:
        raise InputError(f"cannot use {location}: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    number = getattr(error, "errno", None)
    return os.strerror(number) if number else str(error).partition("\n")[0]
