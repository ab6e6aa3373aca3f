"""A model's `ORIGIN`, which side constraints and the reading of solutions go by."""

from collections.abc import Callable
from typing import NamedTuple


class Origin(NamedTuple):
    """The action where a sequence of distinct actions starts and ends. No decision takes it."""

    action: int
    name: str
    row_in: Callable[..., int]  # (instance): its row in the file
