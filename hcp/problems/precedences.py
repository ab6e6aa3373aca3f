"""Precedences as a square matrix of flags: `before[i, j]` says that i must come before j."""

from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter

import numpy as np

from hcp.errors import InputError
from hcp.files.messages import listed


def closure(before: np.ndarray, label: Callable[[int], str] = str) -> np.ndarray:
    """All that the precedences imply, by Warshall's method. A cycle is refused, by its labels."""
    implied = np.array(before, dtype=bool)
    for middle, later in enumerate(implied):
        implied[implied[:, middle].nonzero()[0]] |= later
    if implied.diagonal().any():
        members = listed(map(label, cycle_in(before)))
        raise InputError(f"the precedences form a cycle, each before the next: {members}")
    return implied


def cycle_in(before: np.ndarray) -> list[int]:
    """A cycle, with its first member again at the end, or an empty list."""
    earlier = {item: np.flatnonzero(column).tolist() for item, column in enumerate(before.T)}
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def direct(implied: np.ndarray) -> np.ndarray:
    """The precedences of a closure that have no item between their ends."""
    counts = implied.astype(np.float32)  # NumPy multiplies floats far faster than flags
    return implied & (counts @ counts == 0)
