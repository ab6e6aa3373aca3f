"""The Parquet files of a results folder."""

import os
from contextlib import suppress

import pyarrow as pa
import pyarrow.parquet as pq

from hcp.errors import InputError
from hcp.storage.location import Location, explaining

FORMAT = "1"


def open_table(file: Location) -> pa.NativeFile:
    """Arrow's threads read this without Python's lock."""
    return pa.OSFile(os.fsencode(file.path)) if file.local else file.open()


def read_table(file: Location) -> pa.Table | None:
    """None where there is no such file, as when a running bench has just folded it away."""
    if file.is_file():
        with explaining("read", file), suppress(FileNotFoundError), open_table(file) as stream:
            table = pq.ParquetFile(stream).read()
            check_format(table.schema, file)
            return table
    return None


def check_format(schema: pa.Schema, file: Location) -> None:
    version = (schema.metadata or {}).get(b"hcp.format", FORMAT.encode()).decode(errors="replace")
    if version != FORMAT:
        raise InputError(f"{file} has format {version}, and this hcp reads format {FORMAT}")
