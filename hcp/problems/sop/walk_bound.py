"""A stronger bound for hard instances: priced walks that have the right number of steps."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.routing.pricing import Relaxation, tighten, wait_for_a_hard_search
from hcp.problems.routing.walks import Network, Walks, cheapest_walk, rounded_up
from hcp.problems.sop import model
from hcp.problems.sop.model import Data, State


def bound(data: Data, tables: Walks, state: State) -> int:
    if tables.unit == 0:
        return model.bound(data, tables, state)
    return rounded_up(cheapest_walk(tables, state.stage, state.place, state.unvisited))


def refine(data: Data, tables: Walks, search: Search[int]) -> Iterator[int]:
    yield from wait_for_a_hard_search(search)
    count = len(data.cost)
    after, usable = np.zeros((2, count, count), bool)
    for node in range(count):
        after[node, list(data.predecessors[node])] = True
        usable[node, list(data.successors[node])] = True
    first, last = after.sum(axis=1), count - 1 - after.sum(axis=0)
    last[0] = 0
    network = Network(data.cost, usable, np.ones_like(data.cost), first, last, count - 1, False)
    stride = max(1.0, float(np.median(np.abs(data.passing))))
    yield from tighten(Relaxation(network, data.passing, stride), search)
