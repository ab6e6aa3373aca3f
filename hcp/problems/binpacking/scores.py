"""Lower bounds on a number of bins, which line balancing shares.

Give each item a score, such that no bin's items score more than `full`. Then the total score over
`full` is a bound. The weights are such scores, and so are those of this file and of patterns.py.
"""

from typing import NamedTuple

import numpy as np

import hcp

MOST_CELLS = 10_000  # larger capacities are counted in cells of several units
_ORDERS = np.arange(1, 21)[:, None]
_WORTH_TRYING = 0.9  # of the bound by weight: scores may overtake it deeper in the search


class Scores(NamedTuple):
    score: np.ndarray  # of each item
    full: int  # 0 where there are no scores worth summing
    unit: int  # of weight, in a cell
    fill: np.ndarray  # the most that can score in a room of so many whole cells


def bins_needed(scores: Scores, items: hcp.Set, weight: int, room: int, capacity: int) -> int:
    """The new bins for items of this total weight, beside an open bin with `room`."""
    room = max(room, 0)
    bins = max(0, weight - room + capacity - 1) // capacity
    if scores.full == 0:
        return bins
    score = items.sum(scores.score) - scores.fill[room // scores.unit]
    return max(bins, (score + scores.full - 1) // scores.full)


def unit_of(capacity: int) -> int:
    return -(-capacity // MOST_CELLS)


def rounded_scores(weight: np.ndarray, capacity: int) -> Scores:
    """The best of Fekete and Schepers's dual feasible functions."""
    unit = unit_of(capacity)
    scores, full = _rounded(weight, capacity, _ORDERS), (_ORDERS * (_ORDERS + 1)).ravel()
    bins = scores.sum(axis=1) / full
    best = int(bins.argmax())
    if bins[best] < _WORTH_TRYING * weight.sum() / capacity:
        return Scores(scores[best], 0, unit, np.zeros(1, np.int64))
    rooms = np.minimum(np.arange(unit - 1, capacity + unit, unit), capacity)
    return Scores(scores[best], int(full[best]), unit, _rounded(rooms, capacity, _ORDERS[best]))


def _rounded(weight: np.ndarray, capacity: int, order: np.ndarray) -> np.ndarray:
    """Order 1 counts in halves of a bin, and order 2 in sixths. The parts never beat the whole."""
    parts, rest = np.divmod((order + 1) * weight, capacity)
    return parts * (order + (rest > 0))
