"""Simulated annealing of the best tour, ever more slowly, as slices of `improve`."""

from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from hcp.model.search import Search
from hcp.problems.tsptw.bound.arcs import usual
from hcp.problems.tsptw.bound.tables import Successors, Tables
from hcp.problems.tsptw.local_search.moves import (
    BEST_COST,
    LATENESS,
    NEIGHBOURS,
    Climate,
    new_walk,
    wander,
)
from hcp.problems.tsptw.model import Data

MOVES_A_STEP = 50_000
FIRST_MOVES_A_STOP, MOST_MOVES_A_STOP = 500, 100_000
HOT, COLD = 0.8, 0.05  # temperatures, in usual legs
FIRST_PRICE, LAST_PRICE = 0.5, 5.0  # the most that a leg's worth of lateness costs, in usual legs
RELIEF_IN_LEGS = 4


def improve(data: Data, tables: Tables, search: Search[int]) -> Iterator[int]:
    """Yields its work, and offers the search each tour that beats the best."""
    size = len(data.open)
    neighbours = yield from _neighbours(data, tables.successors)
    stops = np.arange(size)[:, None]
    costs = data.cost[stops, neighbours]
    leg = usual(costs[:, :3] - costs[:, :1])  # what every tour pays says nothing
    leg_time = usual(data.travel[stops, neighbours[:, :3]])
    moves, price = FIRST_MOVES_A_STOP * size, leg / leg_time
    tour = 1 + np.argsort((data.open + data.close)[1:], kind="stable")
    for attempt in count():
        tour = tour if search.actions is None else search.actions
        walk = new_walk(tour, search.seed + attempt, price)
        steps = max(8, moves // MOVES_A_STEP)
        for temperature, dearest in np.geomspace((HOT, FIRST_PRICE), (COLD, LAST_PRICE), steps):
            climate = Climate(temperature * leg, dearest * price, RELIEF_IN_LEGS * leg_time)
            work = wander(data, neighbours, walk, climate, moves // steps)
            if walk.totals[BEST_COST] < (np.inf if search.best is None else search.best):
                search.offer(walk.best[1:-1])
            yield work
        if walk.totals[LATENESS] > 0:
            price = min(2 * price, 1e30)
        tour, moves = walk.tour[1:-1], min(moves * 3 // 2, MOST_MOVES_A_STOP * size)


def _neighbours(data: Data, successors: Successors) -> Generator[int, None, np.ndarray]:
    """For each stop, the heads of its cheapest arcs; repeated where it has few."""
    neighbours = np.zeros((len(data.open), NEIGHBOURS), np.int64)
    for stop, heads in enumerate(np.split(successors.head, successors.first[1:-1])):
        nearest = heads[data.cost[stop, heads].argsort(kind="stable")[:NEIGHBOURS]]
        neighbours[stop] = np.resize(nearest, NEIGHBOURS)
        yield 10_000 + 50 * len(heads)
    return neighbours
