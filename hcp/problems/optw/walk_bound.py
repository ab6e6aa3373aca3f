"""The bound: a knapsack at first, and then priced walks that keep to the windows."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.optw.model import DEPOT, Data, State
from hcp.problems.optw.preparation import usable_arcs
from hcp.problems.routing.pricing import Relaxation, tighten, wait_for_a_hard_search
from hcp.problems.routing.walks import Network, Walks, column_of, one_level, rounded_up

USUAL_LEVELS, MOST_LEVELS = 500, 3_000


def prepare(data: Data) -> Walks:
    return one_level(np.zeros_like(data.profit), np.zeros_like(data.profit))


def bound(data: Data, tables: Walks, state: State) -> int:
    if tables.unit == 0:
        return _knapsack(data, state)
    level = state.time // tables.unit - data.open[DEPOT] // tables.unit
    column = column_of(tables, state.place, state.served, True)
    return -rounded_up(tables.cheapest[level, column] - state.served.sum(tables.price))


def _knapsack(data: Data, state: State) -> int:
    """A knapsack of the time that is left, whose last customer may count in part."""
    total, room = 0, max(data.close[DEPOT] - state.time - data.least_time[state.place], 0)
    for customer in range(1, len(data.profit)):
        if state.time > data.last_chance[state.place, customer] or customer in state.served:
            continue
        if data.least_time[customer] > room:
            return total + data.profit[customer] * room // data.least_time[customer]
        total, room = total + data.profit[customer], room - data.least_time[customer]
    return total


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
    yield from tighten(relaxation, search, lambda walks: _prepaid(data, walks))


def _prepaid(data: Data, walks: Walks) -> Walks:
    """Each entry with the prices of the customers in reach from it, so `bound` adds up few."""
    levels, count = len(walks.cheapest), len(data.profit)
    last_level = data.last_chance // walks.unit - data.open[DEPOT] // walks.unit
    place, customer = np.nonzero(last_level >= 0)
    leaving = np.zeros((levels, count), np.int64)
    np.add.at(leaving, (last_level[place, customer], place), walks.price[customer])
    in_reach = leaving[::-1].cumsum(axis=0)[::-1]
    return walks._replace(cheapest=walks.cheapest + in_reach.repeat(np.diff(walks.column), axis=1))
