"""The bound: an assignment at first, and then priced walks that have the right number of steps."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.routing.assignment import dual_values
from hcp.problems.routing.pricing import Relaxation, tighten, wait_for_a_hard_search
from hcp.problems.routing.walks import SCALE, Network, Walks, cheapest_walk, one_level, rounded_up
from hcp.problems.sop.model import Data, State


def prepare(data: Data) -> Walks:
    leaving, entering = dual_values(data.cost[:-1, 1:], data.usable[:-1, 1:])
    leaving, entering = np.append(leaving, 0), np.append(0, entering)
    return one_level(leaving + entering, leaving)


def bound(data: Data, tables: Walks, state: State) -> int:
    level = min(state.stage, tables.levels - 1)
    return rounded_up(cheapest_walk(tables, level, state.place, state.unvisited))


def refine(data: Data, tables: Walks, search: Search[int]) -> Iterator[int]:
    yield from wait_for_a_hard_search(search)
    count, price = len(data.cost), tables.price / SCALE
    after = np.zeros((count, count), bool)
    for node in range(count):
        after[node, list(data.predecessors[node])] = True
    first, last = after.sum(axis=1), count - 1 - after.sum(axis=0)
    steps = np.ones_like(data.cost)
    network = Network(data.cost, data.usable, steps, first, last, count - 1, waits=False)
    stride = max(1.0, float(np.median(np.abs(price))))
    yield from tighten(Relaxation(network, price, stride), search)
