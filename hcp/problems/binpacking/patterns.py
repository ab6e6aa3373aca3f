"""Gilmore and Gomory's linear program, whose dual prices are the best scores of all.

A pattern says how many items of each size share a bin. The program covers the items with the
fewest patterns, taken in any fractions. The simplex method runs in floating point, but only to
choose the scores: what a bin can score is worked out in integers, so rounding cannot spoil a bound.
"""

import math
from collections.abc import Iterator

import numpy as np

import hcp
from hcp.model.search import Search
from hcp.problems.binpacking.scores import Scores, unit_of

MOST_SIZES = 1000
_ONE = 2**30  # the score of a price of one bin
_TOLERANCE = 1e-6
_PIVOTS_A_SLICE, _PASSES = 10, 6
_MOST_PIVOTS_A_SIZE = 100  # the simplex method may cycle


class Program:
    """`size` ascends from 1 or more to `capacity` at most, and `count` has the items of each."""

    def __init__(self, size: np.ndarray, count: np.ndarray, capacity: int) -> None:
        self.size, self.count = size, count
        self.patterns = np.diag(capacity // size)  # the basis, a pattern to a row
        self.inverse = np.diag(1.0 / (capacity // size))
        self.amount = self.inverse @ count
        self.score, self.fill = np.zeros_like(size), np.zeros(capacity + 1, np.int64)

    def start_from(self, patterns: np.ndarray) -> int:
        """Take in what helps of a like program's patterns, which spares many knapsacks."""
        return _enter_all(np.ascontiguousarray(patterns), self.patterns, self.inverse, self.amount)

    def solve(self) -> Iterator[int]:
        """Yields the work of each slice."""
        basis = self.patterns, self.inverse, self.amount
        for _ in range(len(self.size) * _MOST_PIVOTS_A_SIZE // _PIVOTS_A_SLICE):
            work, is_solved = _pivots(self.size, *basis, self.score, self.fill)
            yield work
            if is_solved:
                return

    @property
    def bound(self) -> float:
        return int(self.score @ self.count) / max(int(self.fill[-1]), 1)


def publish_prices(
    weight: np.ndarray, capacity: int, scores: Scores, search: Search[int]
) -> Iterator[int]:
    """For `refine`. Weights are rounded down to cells, so that all that fitted still does."""
    search.report_gap(math.inf)
    yield 0
    unit = unit_of(capacity)
    cells = weight // unit
    size, count = np.unique(cells[cells > 0], return_counts=True)
    if not 0 < len(size) <= MOST_SIZES or weight.max() > capacity:
        return
    program = Program(size, count, capacity // unit)
    yield from program.solve()
    known = max(weight.sum() / capacity, scores.score.sum() / scores.full if scores.full else 0)
    if program.bound > known + _TOLERANCE:
        score = np.where(cells > 0, program.score[size.searchsorted(cells)], 0)
        full = int(program.fill[-1])
        search.publish(Scores(score, full, unit, program.fill))
        search.prove(-(-int(score.sum()) // full))


@hcp.jit
def _pivots(
    size: np.ndarray,
    patterns: np.ndarray,
    inverse: np.ndarray,
    amount: np.ndarray,
    score: np.ndarray,
    fill: np.ndarray,
) -> tuple[int, bool]:
    """Bring the best pattern into the basis, a few times. `fill` is left true to `score`."""
    work, sizes = 0, len(size)
    for _ in range(_PIVOTS_A_SLICE):
        price = _prices(inverse)
        for kind in range(sizes):
            score[kind] = int(min(max(price[kind], 0.0), 2.0) * _ONE)
        work += _fill(size, score, fill) + sizes * sizes
        if fill[-1] <= _ONE * (1 + _TOLERANCE):
            return work, True
        if not _enter(_best_pattern(size, score, fill), patterns, inverse, amount):
            return work, True
    return work, False


@hcp.jit
def _enter_all(
    known: np.ndarray, patterns: np.ndarray, inverse: np.ndarray, amount: np.ndarray
) -> int:
    """Returns the work."""
    work, price = 0, _prices(inverse)
    for _ in range(_PASSES):
        for pattern in known:
            worth = 0.0
            for kind in range(len(price)):
                worth += price[kind] * pattern[kind]
            if worth > 1 + _TOLERANCE and _enter(pattern, patterns, inverse, amount):
                work, price = work + inverse.size, _prices(inverse)
    return work


def _prices(inverse: np.ndarray) -> np.ndarray:
    price = np.zeros(len(inverse))
    for row in range(len(inverse)):
        for kind in range(len(inverse)):
            price[kind] += inverse[row, kind]
    return price


def _fill(size: np.ndarray, score: np.ndarray, fill: np.ndarray) -> int:
    """The knapsack with any number of each size, for every room. Returns the work."""
    fill[:] = 0
    work = len(fill)
    for kind in range(len(size)):
        step, gain = size[kind], score[kind]
        if gain > fill[step]:
            work += len(fill) - step
            larger = fill[step:]
            for room in range(len(larger)):
                larger[room] = max(larger[room], fill[room] + gain)
    return work


def _best_pattern(size: np.ndarray, score: np.ndarray, fill: np.ndarray) -> np.ndarray:
    pattern, room = np.zeros(len(size), np.int64), len(fill) - 1
    for kind in range(len(size) - 1, -1, -1):
        while (
            score[kind] > 0
            and size[kind] <= room
            and fill[room] == fill[room - size[kind]] + score[kind]
        ):
            pattern[kind] += 1
            room -= size[kind]
    return pattern


def _enter(
    pattern: np.ndarray, patterns: np.ndarray, inverse: np.ndarray, amount: np.ndarray
) -> bool:
    """One pivot, or False where rounding leaves none."""
    sizes = len(pattern)
    column, leaving, step = np.zeros(sizes), -1, np.inf
    for kind in range(sizes):
        if pattern[kind]:
            for row in range(sizes):
                column[row] += inverse[row, kind] * pattern[kind]
    for row in range(sizes):
        # Among equal ratios the largest pivot wins, for it is the most stable.
        if column[row] > _TOLERANCE and (amount[row] + 1e-10) / column[row] < step:
            leaving, step = row, (amount[row] + 1e-10) / column[row]
    if leaving < 0:
        return False
    step, pivot_row = amount[leaving] / column[leaving], inverse[leaving] / column[leaving]
    column[leaving] -= 1.0
    for row in range(sizes):
        factor = column[row]
        patterns[leaving, row] = pattern[row]
        if factor != 0.0:
            amount[row] = max(0.0, amount[row] - factor * step)
            for kind in range(sizes):
                inverse[row, kind] -= factor * pivot_row[kind]
    return True
