"""Vehicle routing. The routes follow each other, and each stage drives one leg."""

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
    state.vehicles, state.waiting, state.owes_first = data.vehicles, data.demand.sum(), 1
    state.unvisited = hcp.Set(len(data.demand), range(1, len(data.demand)))


def is_valid(data: Data, state: State, node: int) -> bool:
    if node == DEPOT:
        return state.place != DEPOT
    fits = state.load + data.demand[node] <= data.capacity
    return node in state.unvisited and fits and state.vehicles > 0


def transition(data: Data, state: State, node: int) -> int:
    origin, state.place = state.place, node
    if node == DEPOT:
        state.load, state.vehicles, state.owes_first = 0, state.vehicles - 1, 1
    else:
        state.owes_first = state.owes_first > 0 and node > min(state.unvisited)
        state.unvisited.remove(node)
        state.load += data.demand[node]
        state.waiting -= data.demand[node]
    return data.distance[origin, node]


@hcp.hook
def is_final(data: Data, state: State) -> bool:
    return state.place == DEPOT and not state.unvisited


def is_dead_end(data: Data, state: State) -> bool:
    return state.load + state.waiting > state.vehicles * data.capacity


def is_dominated(data: Data, state: State, node: int) -> bool:
    """Routes can come in any order, so each is made to serve the first customer still waiting."""
    first = min(state.unvisited) if state.owes_first else node
    if node == first:
        return False
    return node == DEPOT or state.load + data.demand[node] + data.demand[first] > data.capacity
