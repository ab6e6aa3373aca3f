"""Orienteering with time windows. Each stage serves one more customer, or goes home."""

import numpy as np
from arc_bounds import cheapest_arcs

import hcp
from hcp.problems.optw import (
    Data,
    Instance,
    actions,
    build,
    check,
    decode,
    generate,
    is_final,
    read,
    stages,
    write,
)

SENSE = "max"
DISTINCT = True
DEPOT = 0


class State(hcp.State):
    in_reach: hcp.Set  # the customers not yet served whom some path reaches in time
    place: int
    time: hcp.Less[int]  # when service starts there


def initial(data, state):
    state.in_reach = hcp.Set(len(data.profit), range(1, len(data.profit)))
    state.time = data.open[DEPOT]
    drop_the_lost(data, state)


def is_valid(data, state, node):
    start = max(state.time + data.travel[state.place, node], data.open[node])
    return (node == DEPOT or node in state.in_reach) and start <= data.close[node]


def transition(data, state, node):
    state.time = max(state.time + data.travel[state.place, node], data.open[node])
    state.place = node
    state.in_reach.discard(node)
    drop_the_lost(data, state)
    return data.profit[node]


def drop_the_lost(data, state):
    for customer in state.in_reach:
        if state.time > data.last_chance[state.place, customer]:
            state.in_reach.remove(customer)


def prepare(data):
    return cheapest_arcs(data.travel, ~np.eye(len(data.profit), dtype=bool))


def bound(data, tables, state):
    time_left = data.close[DEPOT] - state.time
    return min(
        state.in_reach.sum(data.profit),
        by_ratio(data, state, tables.entering, time_left - tables.entering[DEPOT]),
        by_ratio(data, state, tables.leaving, time_left - tables.leaving[state.place]),
    )


def by_ratio(data, state, least_time, time_left):
    """What the time left would earn at the best ratio of profit to time."""
    profit, time = 0, 1
    for customer in state.in_reach:
        if data.profit[customer] * time > profit * least_time[customer]:
            profit, time = data.profit[customer], least_time[customer]
    return max(time_left, 0) * profit // time if time else 2**60
