"""A stronger bound for hard instances: priced walks that keep to the windows."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.optw import model
from hcp.problems.optw.model import DEPOT, Data, State
from hcp.problems.optw.preparation import usable_arcs
from hcp.problems.routing.pricing import Relaxation, tighten, wait_for_a_hard_search
from hcp.problems.routing.walks import Network, Walks, cheapest_walk, rounded_up

USUAL_LEVELS, MOST_LEVELS = 500, 3_000


def bound(data: Data, tables: Walks, state: State) -> int:
    if tables.unit == 0:
        return model.bound(data, tables, state)
    level = state.time // tables.unit - data.open[DEPOT] // tables.unit
    return -rounded_up(cheapest_walk(tables, level, state.place, state.in_reach))


def refine(data: Data, tables: Walks, search: Search[int]) -> Iterator[int]:
    """Times are rounded down to levels, none longer than the quickest arc."""
    yield from wait_for_a_hard_search(search)
    usable, start = usable_arcs(data.travel, data.open, data.close), data.open[DEPOT]
    horizon = int(data.close[DEPOT] - start)
    quickest = int(data.travel[1:, 1:].min(where=usable[1:, 1:], initial=horizon))
    unit = min(quickest, horizon // USUAL_LEVELS + 1)
    if unit * MOST_LEVELS <= horizon:
        return
    first, last = (t // unit - start // unit for t in (np.maximum(data.open, start), data.close))
    step = data.travel // unit
    cost = np.tile(-data.profit, (len(step), 1))
    network = Network(cost, usable, step, first, last, DEPOT, waits=True)
    stride = max(1.0, float(data.profit.mean()))
    relaxation = Relaxation(network, np.zeros(len(step)), stride, unit, is_selective=True)
    yield from tighten(relaxation, search)
