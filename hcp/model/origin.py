"""A model's `ORIGIN`, which side constraints read."""

from typing import NamedTuple


class Origin(NamedTuple):
    """The action where a sequence of distinct actions starts and ends. No decision takes it."""

    action: int
    name: str
