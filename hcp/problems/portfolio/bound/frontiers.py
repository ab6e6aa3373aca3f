"""Each cell's knapsack, solved backwards as lists of (money, profit) that no other pair beats."""

from typing import NamedTuple

import numpy as np

from hcp.model import jit


class Frontiers(NamedTuple):
    """For each cell and stage, what the assets from there on can earn, in order of money."""

    money: np.ndarray
    profit: np.ndarray
    first: np.ndarray  # [stage, cell]
    end: np.ndarray


def empty_frontiers(cells: int, stages: int, points: int) -> Frontiers:
    points = max(points, 8 * cells * (stages + 1))
    places = np.zeros((2, stages + 1, cells), np.int64)
    return Frontiers(np.empty(points, np.int64), np.empty(points), places[0], places[1])


def unlimited_frontiers(cells: int, stages: int) -> Frontiers:
    """Frontiers that rule nothing out."""
    first = np.zeros((stages + 1, cells), np.int64)
    return Frontiers(np.zeros(1, np.int64), np.full(1, np.inf), first, first + 1)


@jit(allocates=False)
def fill(
    frontiers: Frontiers,
    cell: int,
    start: int,
    price: np.ndarray,
    profits: np.ndarray,
    budget: int,
    rate: float,
    needed: np.ndarray,
) -> int:
    """Writes a cell's lists from `start` on, and returns where they end.

    A pair is dropped unless profit - rate * money is above `needed` at its stage: no choice among
    the earlier assets could lift it over the threshold.
    """
    money, profit, first, end = frontiers
    limit = start + (len(money) - start) // (first.shape[1] - cell)
    money[start], profit[start] = 0, 0.0
    first[len(price), cell], end[len(price), cell] = start, start + 1
    for stage in range(len(price) - 1, -1, -1):
        left = bought = first[stage + 1, cell]
        begin = size = end[stage + 1, cell]
        highest = -np.inf
        while left < begin or bought < begin:
            buys = left == begin or (bought < begin and money[bought] + price[stage] < money[left])
            spent = money[bought] + price[stage] if buys else money[left]
            earned = profit[bought] + profits[stage] if buys else profit[left]
            bought, left = bought + buys, left + (not buys)
            if spent <= budget and earned > highest and earned - rate * spent > needed[stage]:
                size -= size > begin and money[size - 1] == spent
                money[size], profit[size], highest = spent, earned, earned
                size += 1
        # The next list may be twice as long, and every later one needs some room too.
        while size - begin > max((limit - begin) // (stage + 3), 1):
            size = _thin(money, profit, begin, size)
        first[stage, cell], end[stage, cell] = begin, size
    return end[0, cell]


def _thin(money: np.ndarray, profit: np.ndarray, begin: int, end: int) -> int:
    """Joins neighbours into the lower price and the higher profit, which can only overestimate."""
    size = begin
    for point in range(begin, end, 2):
        money[size], profit[size] = money[point], profit[min(point + 1, end - 1)]
        size += 1
    return size


def most_profit(frontiers: Frontiers, stage: int, cell: int, money_left: int) -> float:
    low, high = frontiers.first[stage, cell], frontiers.end[stage, cell]
    if low == high or frontiers.money[low] > money_left:
        return -np.inf
    while high - low > 1:
        middle = (low + high) >> 1
        fits = frontiers.money[middle] <= money_left
        low, high = (middle, high) if fits else (low, middle)
    return frontiers.profit[low]
