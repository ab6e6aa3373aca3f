"""A quick first tour: each stop goes where it adds least and makes none late."""

from collections.abc import Generator

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.local_search.route import Roads, last_start, start_at

STOPS_A_SLICE = 250


def first_tour(roads: Roads, seed: int) -> Generator[int, None, np.ndarray | None]:
    """Stops come by deadline, and else at random. None if one fits nowhere. Yields its work."""
    size = len(roads.open)
    order = 1 + np.random.default_rng(seed).permutation(size - 1)
    order = order[roads.close[order].argsort(kind="stable")]
    tour, latest = np.zeros((2, size + 1), np.int64)
    for placed in range(0, size - 1, STOPS_A_SLICE):
        stops = order[placed : placed + STOPS_A_SLICE]
        if not _insert(roads, tour, latest, placed + 1, stops):
            return None
        yield 15 * len(stops) * (placed + len(stops))
    return tour[1:-1]


@jit(allocates=False)
def _insert(
    roads: Roads, tour: np.ndarray, latest: np.ndarray, legs: int, stops: np.ndarray
) -> bool:
    cost, travel = roads.cost, roads.travel
    for stop in stops:
        latest[legs] = roads.close[0]
        for at in range(legs - 1 if roads.is_timed else 0, 0, -1):
            limit = latest[at + 1] - travel[tour[at], tour[at + 1]]
            latest[at] = last_start(roads, tour[at], limit)
        chosen, least, time = -1, 0, roads.open[0]
        for at in range(legs):
            tail, head = tour[at], tour[at + 1]
            added, fits = cost[tail, stop] + cost[stop, head] - cost[tail, head], True
            if roads.is_timed:
                start = start_at(roads, stop, time + travel[tail, stop])
                fits = start <= min(roads.close[stop], latest[at + 1] - travel[stop, head])
                time = start_at(roads, head, time + travel[tail, head])
            if fits and (chosen < 0 or added < least):
                chosen, least = at, added
        if chosen < 0:
            return False
        for at in range(legs, chosen, -1):
            tour[at + 1] = tour[at]
        tour[chosen + 1] = stop
        legs += 1
    return True
