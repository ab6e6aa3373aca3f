"""A route's earliest end, latest departure and least time, on the grid."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.breaks import least_duration
from hcp.problems.tsptw.model import DEPOT, Data, start_from


class Timing(NamedTuple):
    end: int
    departure: int
    taken: int


def timing_of(data: Data, tour: np.ndarray) -> Timing:
    """The tour is on time."""
    legs = list(pairwise([DEPOT, *tour.tolist(), DEPOT]))
    end, start = data.open[DEPOT], before_breaks(data, DEPOT, data.close[DEPOT])
    for origin, stop in legs:
        end = start_from(data, origin, end, stop)
    for origin, stop in reversed(legs[1:]):
        start = min(start - data.travel[origin, stop], data.close[origin])
        start = before_breaks(data, origin, start)
    departure = min(start - data.travel[legs[0]], data.last_departure)
    route = np.append(tour, DEPOT)
    taken = least_duration(
        data.travel, data.open, data.close, data.breaks, data.last_departure, route
    )
    return Timing(int(end), before_breaks(data, len(data.open), departure), int(taken))


def before_breaks(data: Data, stop: int, time: int) -> int:
    for pause in reversed(range(data.breaks.shape[1])):
        if data.breaks[stop, pause, 0] < time < data.breaks[stop, pause, 1]:
            time = data.breaks[stop, pause, 0]
    return int(time)
