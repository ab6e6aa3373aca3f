"""The multidimensional knapsack. Stage i takes the file's item i, or leaves it."""

from typing import NamedTuple

import numpy as np

from hcp.problems.mdkp import (
    Data,
    Instance,
    State,
    actions,
    array_size,
    check,
    decode,
    generate,
    initial,
    is_valid,
    read,
    scale,
    stages,
    transition,
    write,
)

SENSE = "max"
ITEMS = "stages"
UPWARD = 1 + 1e-12  # so that rounding never lowers a ratio


class Tables(NamedTuple):
    """Of the items from each stage on, and for each dimension."""

    profit: np.ndarray
    weightless_profit: np.ndarray
    best_ratio: np.ndarray


def build(instance):
    profit, weight, capacity, places = instance
    return Data(
        profit, np.ascontiguousarray(weight.T), capacity, np.arange(len(profit)), 10**places
    )


def prepare(data):
    profit, weight = data.profit[::-1, None], data.weight[::-1]
    ratio = UPWARD * profit * (weight > 0) / np.maximum(weight, 1)
    tables = profit.cumsum(), (profit * (weight == 0)).cumsum(axis=0), np.maximum.accumulate(ratio)
    return Tables(*(table[::-1].copy() for table in tables))


def bound(data, tables, state):
    most = tables.profit[state.stage]
    for dimension in range(len(state.room)):
        by_ratio = int(tables.best_ratio[state.stage, dimension] * state.room[dimension])
        most = min(most, tables.weightless_profit[state.stage, dimension] + by_ratio)
    return most
