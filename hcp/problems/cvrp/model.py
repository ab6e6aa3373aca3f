"""Vehicle routing. The routes follow each other, each serving the first customer still waiting."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = True
CHECK_INDICES = False
DEPOT = 0


class Data(NamedTuple):
    distance: np.ndarray
    demand: np.ndarray
    capacity: int
    vehicles: int
    leaving: np.ndarray  # no arc is shorter than `leaving` its tail plus `entering` its head
    entering: np.ndarray
    passing: np.ndarray  # their sum
    row: np.ndarray  # in the file


class State(hcp.State):
    unvisited: hcp.Set
    place: int
    load: hcp.Less[int]
    owes_first: hcp.Less[int]  # 1 while this route has yet to serve the first of `unvisited`
    vehicles: int  # those left, with this one
    waiting: int  # the demand of `unvisited`


def stages(data: Data) -> int:
    return len(data.demand) - 1 + data.vehicles


def actions(data: Data) -> int:
    return len(data.demand)


def initial(data: Data, state: State) -> None:
    state.vehicles, state.waiting = data.vehicles, data.demand.sum()
    for customer in range(1, len(data.demand)):
        state.unvisited.add(customer)


def is_valid(data: Data, state: State, node: int) -> bool:
    if node == DEPOT:
        return state.place != DEPOT and not state.owes_first
    fits = state.load + data.demand[node] <= data.capacity
    return node in state.unvisited and fits and state.vehicles > 0


def transition(data: Data, state: State, node: int) -> int:
    origin, state.place = state.place, node
    if node == DEPOT:
        state.load, state.vehicles = 0, state.vehicles - 1
    else:
        state.owes_first = (origin == DEPOT or state.owes_first > 0) and node > min(state.unvisited)
        state.unvisited.remove(node)
        state.load += data.demand[node]
        state.waiting -= data.demand[node]
    return data.distance[origin, node]


@hcp.hook
def is_final(data: Data, state: State) -> bool:
    return state.place == DEPOT and not state.unvisited


def is_dead_end(data: Data, state: State) -> bool:
    if state.owes_first and state.load + data.demand[min(state.unvisited)] > data.capacity:
        return True
    return state.load + state.waiting > state.vehicles * data.capacity


def further_routes(data: Data, state: State, least_each: int) -> int:
    fewest = max(state.load + state.waiting - 1, 0) // data.capacity
    return least_each * (fewest if least_each > 0 else state.vehicles - 1)


def bound(data: Data, tables: object, state: State) -> int:
    ends = data.leaving[state.place] + data.entering[DEPOT]
    return ends + state.unvisited.sum(data.passing) + further_routes(data, state, data.passing[0])
