"""Choose the cheapest vertices of a graph so that every other has a chosen neighbour."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    cost: np.ndarray
    edge: np.ndarray  # with a loop at each vertex


class State(hcp.State):
    bare: hcp.Set


def stages(data):
    return len(data.cost)


def actions(data):
    return len(data.cost)


def initial(data, state):
    for vertex in range(len(data.cost)):
        state.bare.add(vertex)


@hcp.hook
def is_final(data, state):
    return len(state.bare) == 0


def is_valid(data, state, vertex):
    served = 0
    for other in state.bare:
        served += data.edge[vertex, other]
    return served > 0


def transition(data, state, vertex):
    for other in range(len(data.cost)):
        if data.edge[vertex, other]:
            state.bare.discard(other)
    return data.cost[vertex]


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((size, size)) < 0.04, 1)
    return Data(rng.integers(20, 70, size), upper | upper.T | np.eye(size, dtype=bool))
