"""Passes over a whole matrix of legs, in slices that yield their work."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

CELLS_A_SLICE = 250_000
Offer = Callable[[np.ndarray], None]  # takes any order of the customers, be it a tour or not


def row_blocks(size: int) -> Iterator[slice]:
    rows = 1 + CELLS_A_SLICE // size
    return (slice(start, min(start + rows, size)) for start in range(0, size, rows))


def usable_legs(first: np.ndarray, heads: np.ndarray) -> Generator[int, None, np.ndarray]:
    """[a, b]: whether b is among the heads of a, which run from `first[a]` to `first[a + 1]`."""
    size = len(first) - 1
    usable = np.zeros((size, size), np.bool_)
    for rows in row_blocks(size):
        tails = np.arange(size)[rows].repeat(np.diff(first)[rows])
        usable[tails, heads[first[rows.start] : first[rows.stop]]] = True
        yield 6 * len(tails)
    return usable


def is_symmetric(cost: np.ndarray, usable: np.ndarray) -> Generator[int, None, bool]:
    """Whether legs between customers cost the same both ways, wherever both can be taken."""
    cost, usable = cost[1:, 1:], usable[1:, 1:]
    for rows in row_blocks(len(cost)):
        if ((cost[rows] != cost[:, rows].T) & usable[rows] & usable[:, rows].T).any():
            return False
        yield 6 * cost[rows].size
    return True


def cheapest_in_rows(cost: np.ndarray, count: int) -> Generator[int, None, np.ndarray]:
    """The columns of each row's least entries, in order. At least one column is left out."""
    count = min(count, len(cost) - 1)
    cheapest = np.empty((len(cost), count), np.int64)
    for rows in row_blocks(len(cost)):
        block = np.ascontiguousarray(cost[rows])
        columns = block.argpartition(count - 1)[:, :count]
        order = np.take_along_axis(block, columns, 1).argsort(kind="stable")
        cheapest[rows] = np.take_along_axis(columns, order, 1)
        yield 10 * block.size
    return cheapest
