"""Simulated annealing of the best tour, ever more slowly."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.pruning.arcs import Arcs, cheapest_ends, usual_leg
from hcp.problems.tsptw.pruning.moves import (
    BEST_COST,
    LATENESS,
    Climate,
    neighbours_of,
    new_walk,
    wander,
)
from hcp.problems.tsptw.pruning.search import Search

MOVES_A_STEP = 50_000
FIRST_MOVES_A_STOP, MOST_MOVES_A_STOP = 500, 100_000
HOT, COLD = 0.8, 0.05  # temperatures, in usual legs
FIRST_PRICE, LAST_PRICE = 0.5, 5.0  # the most that a leg's worth of lateness costs, in usual legs
RELIEF_IN_LEGS = 4


class Annealing:
    """`steps` yields its work, and offers the search each tour that beats the best."""

    def __init__(self, data: Data, arcs: Arcs, search: Search) -> None:
        self.steps = self._run(data, arcs)
        self._search = search
        self._work = self._work_at_last_gain = 0

    @property
    def is_gaining(self) -> bool:
        return self._search.best is None or self._work <= 2 * self._work_at_last_gain

    def _run(self, data: Data, arcs: Arcs) -> Iterator[int]:
        search, size = self._search, len(data.open)
        costs = data.cost[arcs.tail, arcs.head]
        leaving, _ = cheapest_ends(arcs, costs, size)
        leg = usual_leg(arcs, costs - leaving[arcs.tail])  # what every tour pays says nothing
        yield 200 * len(costs)
        leg_time = usual_leg(arcs, data.travel[arcs.tail, arcs.head])
        yield 200 * len(costs)
        neighbours = neighbours_of(data, arcs)
        yield 200 * len(costs)
        moves, price = FIRST_MOVES_A_STOP * size, leg / leg_time
        tour = 1 + np.argsort((data.open + data.close)[1:], kind="stable")
        for attempt in count():
            tour = tour if search.actions is None else search.actions
            walk = new_walk(tour, search.seed + attempt, price)
            steps = max(8, moves // MOVES_A_STEP)
            for temperature, dearest in np.geomspace((HOT, FIRST_PRICE), (COLD, LAST_PRICE), steps):
                climate = Climate(temperature * leg, dearest * price, RELIEF_IN_LEGS * leg_time)
                work = wander(data, neighbours, walk, climate, moves // steps)
                self._work += work
                if walk.totals[BEST_COST] < (np.inf if search.best is None else search.best):
                    self._offer(walk.best[1:-1])
                yield work
            if walk.totals[LATENESS] > 0:
                price = min(2 * price, 1e30)
            tour, moves = walk.tour[1:-1], min(moves * 3 // 2, MOST_MOVES_A_STOP * size)

    def _offer(self, tour: np.ndarray) -> None:
        if self._search.offer(tour):
            self._work_at_last_gain = self._work
