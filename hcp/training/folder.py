"""The folder that a run or a sweep writes to."""

import fcntl
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from hcp.errors import InputError
from hcp.policy.file import FILE_NAME, FORMAT, Policy, write_atomically

CHECKPOINT = "checkpoint.safetensors"
CURVE = "curve.parquet"


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other runs out of it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"{folder}: cannot use it as a folder: {error.strerror}") from None
    try:
        if not os.access(folder, os.W_OK):
            raise InputError(f"{folder}: cannot write to this folder")
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another run is writing to this folder") from None
        except OSError:
            pass  # a network file system without locks
        yield
    finally:
        os.close(descriptor)


def check_same(folder: Path, stored: Mapping[str, Any], asked: Mapping[str, Any]) -> None:
    """Refuse to continue, or to overwrite, work that was set up otherwise."""
    for key, value in asked.items():
        if stored.get(key) != value:
            is_hash = key in ("model", "instances")
            change = "" if is_hash else f" ({stored.get(key)}, not {value})"
            raise InputError(
                f"{folder}: this holds a run that differs in {key}{change}; "
                "remove it, or give another --out"
            )


def run_files(
    policy: Policy, curve: Sequence[Mapping[str, Any]], checkpoint: bytes
) -> dict[str, bytes]:
    """The checkpoint is last, so that it never tells of a policy that was not written."""
    record = policy.record
    about = {"problem": record["model"], "seed": record["seed"]}
    about["algorithm"] = record["settings"]["algorithm"]
    return {FILE_NAME: policy.to_bytes(), CURVE: to_parquet(curve, about), CHECKPOINT: checkpoint}


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        write_atomically(folder / name, content)


def to_parquet(rows: Sequence[Mapping[str, Any]], about: Mapping[str, Any]) -> bytes:
    metadata = {"hcp.format": str(FORMAT), "hcp.run": json.dumps(about)}
    table = pa.Table.from_pylist(list(rows), metadata=metadata)
    # A column keeps its type while it is empty.
    schema = [
        field.with_type(pa.string() if field.name == "error" else pa.float64())
        if pa.types.is_null(field.type)
        else field
        for field in table.schema
    ]
    sink = pa.BufferOutputStream()
    pq.write_table(table.cast(pa.schema(schema, metadata)), sink)
    return sink.getvalue().to_pybytes()
