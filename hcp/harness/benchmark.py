"""Running a suite into a results folder, from wherever an earlier attempt stopped."""

import errno
import math
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

import numpy as np

from hcp.cluster.interruption import noting_interrupts
from hcp.errors import InputError
from hcp.harness.results.description import Description, describe
from hcp.harness.results.recorder import Recorder
from hcp.harness.results.store import Store
from hcp.harness.running.progress import RunProgress
from hcp.harness.suite.file import read_suite
from hcp.harness.suite.instances import Spool
from hcp.harness.suite.plan import Plan
from hcp.storage.location import Location, PathOrUri


@dataclass(frozen=True)
class Benchmark:
    """A suite that has been checked whole, and what its folder still lacks."""

    plan: Plan
    store: Store
    description: Description
    missing: np.ndarray
    workers: int | None

    @property
    def planned(self) -> int:
        return int(np.count_nonzero(self.plan.hashes))

    def worst_case(self) -> tuple[float, float]:
        """The seconds that the missing runs take in all, and the longest of them."""
        solvers = (self.plan.run(number).binding.solver for number in self.missing)
        limits = [solver.options.time_limit for solver in solvers]
        seconds = [math.inf if limit is None else limit for limit in limits]
        return sum(seconds), max(seconds, default=0.0)

    def run(self, address: str | None, quiet: bool) -> int:
        """Do the missing runs, and return the number of failed runs in results.parquet."""
        folder = self.store.folder
        folder.create()
        progress = RunProgress(self.planned, len(self.missing), quiet)
        recorder = Recorder(self.store, self.plan, self.description, progress.count)
        try:
            if len(self.missing):
                # From here on, results.parquet and the journal together make a sound report.
                recorder.publish()
                progress.set_aside(self.store.outdated)
                with _saving_on_failure(self.store, recorder):
                    self._run_missing(recorder, progress, address)
            failed = recorder.publish()
            progress.set_aside(self.store.outdated)
            return failed
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            raise OSError(
                f"cannot write to {folder}: {os.strerror(error.errno)}. "
                "Finished runs are kept; make room, and the same command resumes"
            ) from None

    def _run_missing(self, recorder: Recorder, progress: RunProgress, address: str | None) -> None:
        from hcp.cluster import connect, usable_cores
        from hcp.harness.running.pool import Pool

        cpus = max(self.workers or 0, usable_cores())
        with connect(address, cpus), noting_interrupts() as interrupted, progress:
            failures = self.store.failures(self.plan)
            pool = Pool(self.plan, self.missing, self.workers, failures, progress.console.print)
            with closing(pool.rows()) as arrivals:
                for rows in arrivals:
                    recorder.machines |= pool.machines
                    recorder.add(rows)
                    if not pool.machines:
                        progress.wait()
                    if interrupted.is_set():
                        raise KeyboardInterrupt
            recorder.flush()


@contextmanager
def open_benchmark(
    suite: PathOrUri,
    out: PathOrUri,
    workers: int | None,
    only: Sequence[str],
    every: int | None = None,
) -> Iterator[Benchmark]:
    """Check everything, and write nothing."""
    if workers is not None and workers < 1:
        raise InputError(f"workers: expected at least 1, not {workers}")
    tables, store = read_suite(suite, every), Store(Location(out))
    with tempfile.TemporaryFile() as file:
        plan = Plan(tables, Spool(file), only)
        missing = plan.missing(store.finished(plan))
        yield Benchmark(plan, store, describe(plan, store.folder, workers), missing, workers)


@contextmanager
def _saving_on_failure(store: Store, recorder: Recorder) -> Iterator[None]:
    store.reserve_space()
    try:
        yield
    except BaseException:
        store.release_space()
        recorder.flush()
        with suppress(OSError):  # the journal has every row
            recorder.publish()
        raise
    store.release_space()
