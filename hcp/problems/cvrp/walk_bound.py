"""The bound: an assignment at first, and then priced walks that keep within the capacity."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.cvrp.model import DEPOT, Data, State
from hcp.problems.routing.assignment import dual_values
from hcp.problems.routing.pricing import Relaxation, tighten, wait_for_a_hard_search
from hcp.problems.routing.walks import (
    NO_NODE,
    NO_WALK,
    Network,
    Walks,
    arcs_of,
    cheapest_walk,
    fill,
    one_level,
    rounded_up,
)

MOST_LEVELS = 300
MOST_ENTRIES = 8_000_000


def prepare(data: Data) -> Walks:
    """An assignment with a copy of the depot for each vehicle. The spare ones may stay there."""
    vehicles = max(data.vehicles, 1)
    node = np.append(np.full(vehicles, DEPOT), np.arange(1, len(data.demand)))
    cost, usable = (matrix[np.ix_(node, node)] for matrix in (data.distance, _usable_arcs(data)))
    spare = np.arange(-(-data.demand.sum() // data.capacity), vehicles)
    cost[spare, spare], usable[spare, spare] = 0, True
    leaving, entering = (
        np.append(values[:vehicles].max(), values[vehicles:])
        for values in dual_values(cost, usable)
    )
    return one_level(leaving + entering, leaving + entering[DEPOT])


def _usable_arcs(data: Data) -> np.ndarray:
    fit_together = np.add.outer(data.demand, data.demand) <= data.capacity
    return fit_together & ~np.eye(len(data.demand), dtype=bool)


def bound(data: Data, tables: Walks, state: State) -> int:
    """With the tables for the first waiting customer, or for the last before it that has them."""
    first = min(state.unvisited) if state.unvisited else 1
    free = level = tables.levels * 2 * (first - 1)
    if free + tables.levels >= len(tables.cheapest):
        free = level = max(len(tables.cheapest) - 2 * tables.levels, 0)
    elif state.owes_first:
        level += tables.levels
    level += state.load // tables.unit if tables.unit else 0
    this_route = cheapest_walk(tables, level, state.place, state.unvisited)
    each = tables.cheapest[free, DEPOT]
    fewest = max(state.load + state.waiting - 1, 0) // data.capacity
    return rounded_up(this_route + each * (fewest if each > 0 else state.vehicles - 1))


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
    usable, steps = _usable_arcs(data), np.tile(step, (count, 1))
    network = Network(data.distance, usable, steps, demand // unit, last, DEPOT, waits=False)
    share = (data.distance[DEPOT] + data.distance[:, DEPOT]) * demand / capacity
    nearest = np.where(usable, data.distance, data.distance.max()).min(axis=0)
    price = nearest / 2 + share
    stride = max(1.0, float(price.mean()) / 2)
    relaxation = Relaxation(network, price, stride, unit, fewest, data.vehicles)
    if walks := (yield from tighten(relaxation, search)):
        yield from _by_first_customer(network, walks, search)


def _by_first_customer(network: Network, walks: Walks, search: Search[int]) -> Iterator[int]:
    """Two tables for each: the walks that avoid earlier customers, and those that serve it."""
    room = min(MOST_ENTRIES, search.memory // 32) // (2 * walks.cheapest.size)
    pairs = np.full((min(room, len(network.cost) - 1), 2, *walks.cheapest.shape), 2 * NO_WALK)
    usable, is_customer = network.usable.copy(), np.arange(len(network.cost)) != DEPOT
    for first, (free, serving) in enumerate(pairs, start=1):
        arcs = arcs_of(network, usable, walks)
        yield fill(network, arcs, walks._replace(cheapest=free), NO_NODE, free)
        arcs = arcs_of(network, usable & is_customer, walks)
        yield fill(network, arcs, walks._replace(cheapest=serving), first, free)
        usable[:, first] = False
    if len(pairs):
        search.publish(walks._replace(cheapest=pairs.reshape(-1, pairs.shape[-1])))
