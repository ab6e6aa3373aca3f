"""The folder that a run or a sweep writes to."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from hcp.errors import InputError
from hcp.policy.file import FILE_NAME, Policy
from hcp.storage.location import Location
from hcp.storage.scratch import scratch_folder
from hcp.storage.tables import FORMAT
from hcp.training.rows import CurveRow

CHECKPOINT = "checkpoint.safetensors"
CURVE = "curve.parquet"


@contextmanager
def claimed(folder: Location) -> Iterator[None]:
    """Make the folder, and keep other runs out of it."""
    folder.create()
    with ExitStack() as stack:
        try:
            stack.enter_context(folder.lock(wait=False))
        except BlockingIOError:
            raise InputError(f"{folder}: another run is writing to this folder") from None
        yield


@contextmanager
def staged(folder: Location) -> Iterator[Path]:
    """A local folder for a library that knows no other. What it holds ends up in `folder`."""
    if folder.local:
        yield folder.local
        return
    with scratch_folder() as stage:
        try:
            yield stage
        finally:
            write_files(folder, {file.name: file.read_bytes() for file in stage.iterdir()})


def check_same(folder: Location, stored: Mapping[str, object], asked: Mapping[str, object]) -> None:
    """Refuse to continue, or to overwrite, work that was set up otherwise."""
    for key, value in asked.items():
        if stored.get(key) != value:
            is_hash = key in ("model", "instances")
            change = "" if is_hash else f" ({stored.get(key)}, not {value})"
            raise InputError(
                f"{folder}: this holds a run that differs in {key}{change}; "
                "remove it, or give another --out"
            )


def run_files(policy: Policy, curve: Sequence[CurveRow], checkpoint: bytes) -> dict[str, bytes]:
    """The checkpoint is last, so that it never tells of a policy that was not written."""
    record = policy.record
    about = {"problem": record["model"], "seed": record["seed"]}
    about["algorithm"] = record["settings"]["algorithm"]
    return {FILE_NAME: policy.to_bytes(), CURVE: to_parquet(curve, about), CHECKPOINT: checkpoint}


def write_files(folder: Location, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).write(content)


def to_parquet(rows: Sequence[Mapping[str, object]], about: Mapping[str, object]) -> bytes:
    metadata = {"hcp.format": FORMAT, "hcp.run": json.dumps(about)}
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
