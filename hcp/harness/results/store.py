"""Where finished runs are kept.

Runs arrive as small files in journal/, each written once under a name of its own. Publishing folds
them into results.parquet, and removes a file only after its rows are safe in another. Whenever the
process dies, every run is therefore in some file; one that is in two is counted once.
"""

import json
import shutil
import time
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from hcp.errors import InputError
from hcp.harness.results.machine import Machine
from hcp.harness.results.merge import Merge
from hcp.harness.results.review import REVIEWED, Review, review
from hcp.harness.results.rows import IDENTITY, SCHEMA, Row, failure_of
from hcp.harness.suite.plan import Plan
from hcp.storage.location import Location
from hcp.storage.tables import check_format, open_table

RESULTS = "results.parquet"
JOURNAL = "journal"
SUPERSEDED = "superseded"
RESERVE = f"{JOURNAL}/reserve"
RESERVE_BYTES = 1 << 20
ROWS_AT_ONCE = 2048


class Store:
    def __init__(self, folder: Location) -> None:
        if folder.is_file():
            raise InputError(f"{folder} is a file, and results need a folder")
        self.folder, self._results = folder, folder / RESULTS
        self._journal, self._superseded = folder / JOURNAL, folder / SUPERSEDED
        self.outdated: Counter[str] = Counter()  # what publishing has set aside under `--only`

    def finished(self, plan: Plan | None = None) -> np.ndarray:
        """The hashes of the stored runs that did not fail, and that stand under `plan`."""
        stored = self._standing(plan, pc.field("status") != "error")
        good = (run for _, hashes in stored for run in hashes if run is not None)
        return np.fromiter(good, np.uint64)

    def failures(self, plan: Plan) -> dict[int, list[str]]:
        """How each attempt at a failed run ended, by the run's hash."""
        columns = "stop_reason", "error", "failed_attempts"
        return {
            run: [*(row["failed_attempts"] or ()), failure_of(row)]
            for rows, hashes in self._standing(plan, pc.field("status") == "error", *columns)
            for row, run in zip(rows.to_pylist(), hashes, strict=True)
            if run is not None
        }

    def _standing(self, plan: Plan | None, which: pc.Expression, *columns: str) -> Iterator[Review]:
        with self.folder.lock():
            for file in self._current() + self._superseded.children(".parquet"):
                with suppress(FileNotFoundError):  # folded away meanwhile, where there are no locks
                    for table in self._read(file, {*REVIEWED, "status", *columns}):
                        rows = table.filter(which)
                        if plan is None:
                            yield Review(
                                rows, [int(run, 16) for run in rows["run_hash"].to_pylist()]
                            )
                        else:
                            yield review(plan, rows)

    def machines(self) -> dict[str, Machine]:
        """Those that earlier benches ran on."""
        with suppress(FileNotFoundError), open_table(self._results) as file:
            description = json.loads(pq.read_schema(file).metadata.get(b"hcp.run", "{}"))
            return dict(description.get("machine", {}))
        return {}

    def reserve_space(self) -> None:
        """Hold room for the runs that have finished by the time the disk turns out to be full."""
        if self.folder.local is not None:
            with (self.folder / RESERVE).writing() as stream:
                stream.write(np.random.default_rng().bytes(RESERVE_BYTES))  # incompressible

    def release_space(self) -> None:
        if self.folder.local is not None:
            (self.folder / RESERVE).remove()

    def append(self, rows: Sequence[Row]) -> None:
        with _new_file(self._journal).writing() as stream:
            pq.write_table(pa.Table.from_pylist(rows, SCHEMA), stream, write_statistics=False)

    def publish(self, plan: Plan, description: dict[str, object]) -> int:
        """Make results.parquet hold each run of the plan once, and count those that failed."""
        with self.folder.lock() as locked:
            while True:
                try:
                    return self._publish(plan, description, locked)
                except _Vanished:
                    continue

    def _publish(self, plan: Plan, description: dict[str, object], locked: bool) -> int:
        current = self._current()
        with Merge(plan) as merge:
            try:
                for file in self._superseded.children(".parquet"):
                    for rows in self._read(file):
                        merge.add(rows, superseded=True)
                for file in current:
                    for rows in self._read(file):
                        merge.add(rows, superseded=False)
            except FileNotFoundError:
                raise _Vanished from None
            if merge.has_superseded:
                self._write(_new_file(self._superseded), SCHEMA, merge.superseded())
            schema = SCHEMA.with_metadata(SCHEMA.metadata | {b"hcp.run": json.dumps(description)})
            # Without a lock another bench may overwrite results.parquet, so the journal keeps all.
            target = self._results if locked else _new_file(self._journal)
            self._write(target, schema, merge.table())
        if not locked:
            try:
                with target.open() as source, self._results.writing() as stream:
                    shutil.copyfileobj(source, stream)
            except FileNotFoundError:
                raise _Vanished from None
        for file in current:
            if file is not self._results:
                file.remove()
        for folder in (self.folder, self._journal, self._superseded):
            folder.remove_abandoned()
        self.outdated += merge.outdated
        return merge.failed

    def _current(self) -> list[Location]:
        """Oldest first."""
        return [self._results] * self._results.is_file() + self._journal.children(".parquet")

    def _read(self, place: Location, columns: set[str] | None = None) -> Iterator[pa.Table]:
        with open_table(place) as stream:
            try:
                file = pq.ParquetFile(stream)
                _check_table(file.schema_arrow, place)
                wanted = pa.schema(
                    field for field in SCHEMA if not columns or field.name in columns
                )
                present = [name for name in wanted.names if name in file.schema_arrow.names]
                for rows in file.iter_batches(ROWS_AT_ONCE, columns=present, use_threads=False):
                    yield _with_every_column(pa.Table.from_batches([rows]), wanted)
            except pa.ArrowInvalid:
                raise InputError(f"{place} is damaged; remove it to repeat its runs") from None

    def _write(self, file: Location, schema: pa.Schema, tables: Iterator[pa.Table]) -> None:
        with (
            file.writing() as stream,
            pq.ParquetWriter(stream, schema, compression="zstd") as writer,
        ):
            for table in tables:
                writer.write_table(table)


class _Vanished(Exception):
    """Another bench folded a journal file into a newer one while this one was reading."""


def _new_file(folder: Location) -> Location:
    return folder / f"{time.time_ns()}-{uuid.uuid4().hex[:12]}.parquet"


def _with_every_column(rows: pa.Table, schema: pa.Schema) -> pa.Table:
    """A format may gain columns, which older rows leave empty."""
    for column in schema:
        if column.name not in rows.column_names:
            rows = rows.append_column(column, pa.nulls(len(rows), column.type))
    return rows.select(schema.names).cast(schema)


def _check_table(schema: pa.Schema, place: Location) -> None:
    check_format(schema, place)
    if not {*IDENTITY, "status", "run_hash"} <= set(schema.names):
        raise InputError(f"{place} was not written by hcp bench; choose another folder")
