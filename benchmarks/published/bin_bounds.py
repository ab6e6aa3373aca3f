"""Three lower bounds on the bins that some items need: by weight, in halves and in sixths."""

from typing import NamedTuple

import numpy as np


class Scores(NamedTuple):
    weight: np.ndarray
    capacity: int
    halves: np.ndarray
    sixths: np.ndarray


def scores_of(weight, capacity):
    third, two_thirds = 3 * weight - capacity, 3 * weight - 2 * capacity
    sixths = np.select([two_thirds > 0, two_thirds == 0, third > 0, third == 0], [6, 4, 3, 2])
    return Scores(weight, capacity, 1 + np.sign(2 * weight - capacity), sixths)


def further_bins(scores, items, room):
    capacity = scores.capacity
    return max(
        (items.sum(scores.weight) - max(room, 0) + capacity - 1) // capacity,
        (items.sum(scores.halves) + 1) // 2 - int(2 * room >= capacity),
        (items.sum(scores.sixths) + 5) // 6 - int(3 * room >= capacity),
    )
