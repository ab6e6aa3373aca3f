"""A stronger bound for hard instances: priced walks that keep within the capacity."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.cvrp import model
from hcp.problems.cvrp.model import DEPOT, Data, State, further_routes
from hcp.problems.cvrp.preparation import usable_arcs
from hcp.problems.routing.pricing import Relaxation, tighten, wait_for_a_hard_search
from hcp.problems.routing.walks import Network, Walks, cheapest_walk, rounded_up

MOST_LEVELS = 300


def bound(data: Data, tables: Walks, state: State) -> int:
    if tables.unit == 0:
        return model.bound(data, tables, state)
    this_route = cheapest_walk(tables, state.load // tables.unit, state.place, state.unvisited)
    return rounded_up(this_route + further_routes(data, state, tables.cheapest[0, 0]))


def refine(data: Data, tables: Walks, search: Search[int]) -> Iterator[int]:
    """Loads are rounded down to levels. A customer of level 0 gets one, and the vehicle too."""
    yield from wait_for_a_hard_search(search)
    demand, capacity, count = data.demand, data.capacity, len(data.demand)
    fewest = max(1, int(-(-demand.sum() // capacity)))
    if demand.max() > capacity or fewest > data.vehicles:
        return
    unit = max(int(np.gcd.reduce(demand)), -(-capacity // MOST_LEVELS))
    step = np.append(0, np.maximum(demand[1:] // unit, 1))
    last = np.full(count, capacity // unit + np.count_nonzero(demand[1:] < unit))
    usable, steps = usable_arcs(demand, capacity), np.tile(step, (count, 1))
    network = Network(data.distance, usable, steps, demand // unit, last, DEPOT, waits=False)
    share = (data.distance[DEPOT] + data.distance[:, DEPOT]) * demand / capacity
    nearest = np.where(usable, data.distance, data.distance.max()).min(axis=0)
    price = nearest / 2 + share
    stride = max(1.0, float(price.mean()) / 2)
    yield from tighten(Relaxation(network, price, stride, unit, fewest, data.vehicles), search)
