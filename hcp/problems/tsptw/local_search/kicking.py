"""Iterated 3-opt as slices of `improve`, from a first tour of its own or the search's best."""

from collections.abc import Generator, Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.tsptw.bound.arcs import usual
from hcp.problems.tsptw.legs import Offer, cheapest_in_rows, is_symmetric, row_blocks
from hcp.problems.tsptw.local_search.first_tour import first_tour
from hcp.problems.tsptw.local_search.route import BEST_COST, Roads, new_route
from hcp.problems.tsptw.local_search.three_opt import iterate
from hcp.problems.tsptw.model import Data

NEIGHBOURS = 8
WORK_A_STOP, MOST_WORK = 20_000, 20_000_000  # of a slice
STALL, DRIFT = 10, 2.0  # after so many slices with no gain, tours may be so many usual legs dearer
OFFER_GROWTH = 1.1  # checking a tour in fractions takes long, so offers get ever rarer


def roads_of(data: Data, usable: np.ndarray) -> Generator[int, None, Roads]:
    size = len(usable)
    barrier = min(int(data.cost.max(axis=1).sum()) + 1, 2**60 // size)
    cost = np.empty((size, size), np.int64)
    for rows in row_blocks(size):
        cost[rows] = np.where(usable[rows], data.cost[rows], barrier)
        yield 5 * cost[rows].size
    is_even = yield from is_symmetric(cost, np.ones_like(usable))
    np.fill_diagonal(cost, 2**62)
    near, near_cost = [], []
    for side in (cost, cost.T):
        near.append((yield from cheapest_in_rows(side, NEIGHBOURS)))
        near_cost.append(np.take_along_axis(side, near[-1], 1))
    np.fill_diagonal(cost, 0)
    longest = data.travel.max(axis=1, where=usable, initial=0).sum()
    is_timed = bool(data.breaks.size or data.open.max() + longest > data.close.min())
    yield 3 * cost.size
    travel = data.travel
    if is_timed and (is_closed := ~usable & (travel > data.close.max())).any():
        travel = np.where(is_closed, 0, travel)  # a way round may be found later, as it is dear
        travel.flags.writeable = data.travel.flags.writeable  # or all is compiled again
    times = travel, data.open, data.close, data.breaks
    return Roads(cost, *times, np.array(near), np.array(near_cost), is_even, is_timed)


def kick_and_mend(roads: Roads, search: Search[int], offer: Offer) -> Iterator[int | None]:
    """Yields its work, or None while it waits for the search to find a tour to start from."""
    tour = yield from first_tour(roads, search.seed)
    while tour is None and (tour := search.actions) is None:
        yield None
    route, leg = new_route(roads, tour, search.seed), usual(roads.near_cost[0, :, :3])
    most_work = min(WORK_A_STOP * len(tour), MOST_WORK)
    total = next_offer = stalled = 0
    offered = None
    while True:
        before = route.totals[BEST_COST]
        drift = int(min(DRIFT * leg, 2**58)) if stalled % STALL == STALL - 1 else 0
        work = iterate(roads, route, drift, most_work)
        total, cost = total + work, int(route.totals[BEST_COST])
        stalled = stalled + 1 if cost == before else 0
        if search.best is None or cost < search.best:
            if total >= next_offer and cost != offered:
                next_offer, offered = int(OFFER_GROWTH * total), cost
                offer(route.best[1:-1])
        elif cost > search.best and stalled >= STALL and (tour := search.actions) is not None:
            route, stalled = new_route(roads, tour, search.seed + total), 0
        yield work
