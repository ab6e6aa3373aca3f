"""How a memory limit is divided."""

from functools import cache
from typing import NamedTuple

from hcp.host import usable_memory

RUNTIME = 200 * 10**6  # Python, NumPy and the compiled code


class Shares(NamedTuple):
    """In bytes."""

    search: int
    tables: int
    predictions: int


def default_limit() -> int:
    return _machine_memory() // 2


def divide(limit: int | None) -> Shares:
    limit = limit or default_limit()
    usable = max(limit - RUNTIME, limit // 8)
    return Shares(search=usable * 6 // 10, tables=usable * 3 // 10, predictions=usable // 10)


_machine_memory = cache(usable_memory)
