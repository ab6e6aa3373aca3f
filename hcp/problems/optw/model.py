"""Orienteering with time windows. Each stage serves one more customer, or goes home."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
DISTINCT = True
CHECK_INDICES = False
DEPOT = 0


class Data(NamedTuple):
    """After the depot, the nodes fall in profit for each unit of `least_time`."""

    profit: np.ndarray
    open: np.ndarray
    close: np.ndarray  # early enough to get home
    travel: np.ndarray  # from the start of one service to the next arrival
    last_chance: np.ndarray  # the latest start at one node from which any path reaches another
    least_time: np.ndarray  # from the start of a service to the next
    row: np.ndarray  # in the file


class State(hcp.State):
    served: hcp.Set  # only those still in reach, so that different pasts merge
    place: int
    time: hcp.Less[int]  # when service starts there


def stages(data: Data) -> int:
    return len(data.profit)


def actions(data: Data) -> int:
    return len(data.profit)


def initial(data: Data, state: State) -> None:
    state.time = data.open[DEPOT]


def is_valid(data: Data, state: State, node: int) -> bool:
    arrival = max(state.time + data.travel[state.place, node], data.open[node])
    return arrival <= data.close[node] and node not in state.served


def transition(data: Data, state: State, node: int) -> int:
    state.time = max(state.time + data.travel[state.place, node], data.open[node])
    state.place = node
    for customer in state.served:
        if state.time > data.last_chance[node, customer]:
            state.served.remove(customer)
    state.served.add(node)
    return data.profit[node]


@hcp.hook
def is_final(data: Data, state: State) -> bool:
    return state.place == DEPOT and state.stage > 0
