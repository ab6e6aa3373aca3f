"""The heaviest set of vertices with no edge between them. Stage i decides vertex i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"


class Data(NamedTuple):
    weight: np.ndarray
    edge: np.ndarray


class State(hcp.State):
    blocked: hcp.Set


def stages(data):
    return len(data.weight)


def actions(data):
    return 2


def initial(data, state):
    pass


def is_valid(data, state, take):
    return not take or state.stage not in state.blocked


def transition(data, state, take):
    state.blocked.discard(state.stage)
    if take:
        for other in range(state.stage + 1, len(data.weight)):
            if data.edge[state.stage, other]:
                state.blocked.add(other)
    return take * data.weight[state.stage]


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((size, size)) < 0.07, 1)
    return Data(rng.integers(1, 100, size), (upper | upper.T).astype(np.int64))
