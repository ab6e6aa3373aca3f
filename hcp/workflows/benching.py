"""`hcp.bench`: a suite's runs, and their report."""

import math
import sys
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from hcp.harness.benchmark import Benchmark, open_benchmark
from hcp.report.reading.published import check_published


def bench(
    suite: str | Path,
    out: str | Path,
    *,
    workers: int | None = None,
    address: str | None = None,
    only: Sequence[str] = (),
    every: int | None = None,
    dry_run: bool = False,
    quiet: bool = False,
) -> str:
    """Run what `out` lacks of a suite, and return where its report is.

    `out` is a folder, or the URI of one on a file system that pyarrow knows. `workers` defaults to
    every core of this machine, or of the cluster at `address`. `only` names the methods to run, and
    leaves the stored rows of the others alone. `every` replaces the suite's sample: 3 takes every
    third instance of each set, and 1 takes all. A dry run checks the suite, writes nothing, and
    returns a line with the number of runs and their worst-case time. `quiet` hides the progress.
    """
    only = [only] if isinstance(only, str) else only
    with open_benchmark(suite, out, workers, only, every) as benchmark:
        if published := benchmark.plan.suite.tables.published:
            check_published(benchmark.description["published"], f"{suite}: published: {published}")
        if dry_run:
            return _forecast(benchmark)
        failed = benchmark.run(address, quiet)
    from hcp.report.writing import write_report

    report = write_report(out)
    if not quiet:
        print(report.headlines(), file=sys.stderr)
    if failed and not quiet:
        runs = "1 run" if failed == 1 else f"{failed:,} runs"
        print(f"{runs} failed. The report says why; the same command retries.", file=sys.stderr)
    return str(report.path)


def _forecast(benchmark: Benchmark) -> str:
    missing, planned = len(benchmark.missing), benchmark.planned
    line = f"{planned} runs, {planned - missing} stored, {missing} to do"
    total, longest = benchmark.worst_case()
    if math.isinf(total):
        return f"{line}; no worst-case time, as some have no time_limit"
    line += f"; worst case {_clock(total)} on one core"
    if (workers := benchmark.workers or 1) > 1:
        # The last run may start when the other workers have just run out of work.
        line += f", {_clock((total - longest) / workers + longest)} on {workers} workers"
    return line


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=math.ceil(min(seconds, timedelta.max.days))))
