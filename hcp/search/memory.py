"""How a memory limit is divided."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

RUNTIME = 200 * 10**6  # Python, NumPy and the compiled code


class Shares(NamedTuple):
    """In bytes."""

    search: int
    tables: int
    predictions: int


def divide(limit: int | None) -> Shares:
    limit = limit or _machine_memory() // 2
    usable = max(limit - RUNTIME, limit // 8)
    return Shares(search=usable * 6 // 10, tables=usable * 3 // 10, predictions=usable // 10)


@cache
def _machine_memory() -> int:
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for container_limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            sizes.append(int(Path("/sys/fs/cgroup", container_limit).read_text()))
    return min(sizes)
