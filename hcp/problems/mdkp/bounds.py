"""A Lagrangian bound.

At any prices for room that are not negative, no completion gains more than the room is worth, plus
each later item's profit over the price of its weight. The bound is the least of these over the
prices of the linear relaxation, moved by a few steps along each of its edges.
"""

from typing import NamedTuple

import numpy as np

from hcp.problems.mdkp.model import Data, State
from hcp.problems.mdkp.relaxation import relax

_RANKS = np.array([1, 4, 12, 36])  # a step passes so many items' changes between loss and gain
_STEPS = 2 * len(_RANKS) + 1
_ROUNDING = 1e-11  # of the terms of a sum: more than doubles lose over the most items allowed


class Tables(NamedTuple):
    price: np.ndarray
    edges: np.ndarray
    steps: np.ndarray  # along each edge
    surplus: np.ndarray  # of the items from each stage on, at each step along each edge
    profit: np.ndarray  # of the items from each stage on


def prepare(data: Data) -> Tables:
    price, edges = relax(data.profit, data.weight, data.capacity)
    reduced, slope = data.profit - data.weight @ price, data.weight @ edges.T
    steps = _steps(price, edges, reduced, slope)
    gain = np.maximum(reduced[:, None, None] - slope[:, :, None] * steps, 0)
    amount = data.capacity + data.weight.sum(axis=0)
    terms = data.profit.sum() + price @ amount + abs(steps) * (abs(edges) @ amount)[:, None]
    surplus = gain[::-1].cumsum(axis=0)[::-1] + _ROUNDING * terms
    return Tables(price, edges, steps, surplus, data.profit[::-1].cumsum()[::-1].copy())


def bound(data: Data, tables: Tables, state: State) -> int:
    worth, least = 0.0, np.inf
    for dimension in range(len(state.room)):
        worth += tables.price[dimension] * state.room[dimension]
    for edge in range(len(state.room)):
        slope = 0.0
        for dimension in range(len(state.room)):
            slope += tables.edges[edge, dimension] * state.room[dimension]
        for step in range(_STEPS):
            moved = tables.steps[edge, step] * slope + tables.surplus[state.stage, edge, step]
            least = min(least, moved)
    return int(min(worth + least, tables.profit[state.stage]))


def _steps(
    price: np.ndarray, edges: np.ndarray, reduced: np.ndarray, slope: np.ndarray
) -> np.ndarray:
    """In both directions, and never so far that a price turns negative."""
    changes = np.sort(abs(reduced)[:, None] / np.maximum(abs(slope), 1e-9), axis=0)
    fractional = np.count_nonzero(price)  # so many items neither lose nor gain
    lengths = changes[np.minimum(fractional + _RANKS, len(reduced) - 1)].T
    reach = price / np.maximum(abs(edges), 1e-100)
    back = np.where(edges > 0, reach, np.inf).min(axis=1, keepdims=True)
    ahead = np.where(edges < 0, reach, np.inf).min(axis=1, keepdims=True)
    still = np.zeros((len(price), 1))
    return np.hstack([-np.minimum(lengths, back), still, np.minimum(lengths, ahead)])
