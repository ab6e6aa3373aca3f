"""Sequential ordering. Each stage drives to a node whose predecessors have all been visited."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = DISTINCT = True
CHECK_INDICES = False


class Data(NamedTuple):
    cost: np.ndarray
    predecessors: hcp.Sets  # the last node has all the others
    successors: hcp.Sets  # the nodes that can come directly after each
    twin: np.ndarray  # an earlier node that is alike in every way, or 0
    usable: np.ndarray  # `successors` as a matrix


class State(hcp.State):
    unvisited: hcp.Set
    place: int


def stages(data: Data) -> int:
    return len(data.cost) - 1


def actions(data: Data) -> int:
    return len(data.cost)


def initial(data: Data, state: State) -> None:
    state.unvisited = hcp.Set(len(data.cost), range(1, len(data.cost)))


def candidates(data: Data, tables: object, state: State) -> hcp.Set:
    return state.unvisited & data.successors[state.place]


def is_valid(data: Data, state: State, node: int) -> bool:
    return node in state.unvisited and data.predecessors[node].isdisjoint(state.unvisited)


def is_dominated(data: Data, state: State, node: int) -> bool:
    return data.twin[node] in state.unvisited


def transition(data: Data, state: State, node: int) -> int:
    origin, state.place = state.place, node
    state.unvisited.remove(node)
    return data.cost[origin, node]
