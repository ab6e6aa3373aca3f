"""The settings that every Ray of ours starts with."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",  # or it reports that it makes no reports
    "RAY_AUTH_MODE": "token",
}
NO_TPU = {"TPU": 0}  # detecting them asks a metadata address
# Ray would also lower its workers' priority, and their times would suffer from any other process.
WORKERS = {"RAY_worker_niceness": "0"} | dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


@contextmanager
def environment(**values: str | None) -> Iterator[None]:
    """Set variables for a while; None removes one."""

    def apply(changes: dict[str, str | None]) -> None:
        for name, value in changes.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value

    before = {name: os.environ.get(name) for name in values}
    apply(values)
    try:
        yield
    finally:
        apply(before)
