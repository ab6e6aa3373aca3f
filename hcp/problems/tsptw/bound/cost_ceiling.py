"""A ceiling on the cost of any tour that is on time, since cost takes time."""

import math

import numpy as np

from hcp.problems.tsptw.bound.arcs import Arcs
from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.precision.exact import FLOAT_ERROR


def affordable_cost(data: Data, arcs: Arcs) -> float:
    """For any pace, a leg takes at least its cost at that pace, plus an amount for its tail."""
    size, tail = len(data.open), arcs.tail
    cost, travel = (legs[tail, arcs.head].astype(float) for legs in (data.cost, data.travel))

    def least(amounts: np.ndarray) -> np.ndarray:
        by_tail = np.full(size, np.inf)
        np.minimum.at(by_tail, tail, amounts)
        return by_tail

    extra_cost, extra_time = ((legs - least(legs)[tail]).sum() for legs in (cost, travel))
    if not (extra_cost and extra_time):
        return math.inf
    pace = extra_time / extra_cost
    last_return = min(data.close[0], (data.close[1:] + data.travel[1:, 0]).max())
    hours = float(last_return - data.open[0])
    error = FLOAT_ERROR * (hours + size * (travel.max() + pace * cost.max()))
    return (hours - math.fsum(least(travel - pace * cost)) + error) / pace
