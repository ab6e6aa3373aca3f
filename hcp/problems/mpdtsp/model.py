"""Pickup and delivery: sequential ordering, where the load may never pass the capacity."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = DISTINCT = True
CHECK_INDICES = False


class Data(NamedTuple):
    cost: np.ndarray
    predecessors: hcp.Sets  # among them the pickups of a node's deliveries
    successors: hcp.Sets  # the nodes that can come directly after each
    twin: np.ndarray  # an earlier node that is alike in every way, or 0
    usable: np.ndarray  # `successors` as a matrix
    change: np.ndarray  # the weight picked up at a node, less the weight delivered
    capacity: int


class State(hcp.State):
    unvisited: hcp.Set
    place: int
    load: int


def stages(data: Data) -> int:
    return len(data.cost) - 1


def actions(data: Data) -> int:
    return len(data.cost)


def initial(data: Data, state: State) -> None:
    state.load = data.change[0]
    state.unvisited = hcp.Set(len(data.cost), range(1, len(data.cost)))


def candidates(data: Data, tables: object, state: State) -> hcp.Set:
    return state.unvisited & data.successors[state.place]


def is_valid(data: Data, state: State, node: int) -> bool:
    fits = state.load + max(data.change[node], 0) <= data.capacity
    return fits and node in state.unvisited and data.predecessors[node].isdisjoint(state.unvisited)


def is_dominated(data: Data, state: State, node: int) -> bool:
    return data.twin[node] in state.unvisited


def transition(data: Data, state: State, node: int) -> int:
    origin, state.place = state.place, node
    state.unvisited.remove(node)
    state.load += data.change[node]
    return data.cost[origin, node]
