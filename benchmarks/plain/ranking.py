"""Linear ordering: rank the items so that the least weight points from later to earlier ones."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    weight: np.ndarray


class State(hcp.State):
    unranked: hcp.Set


def stages(data):
    return len(data.weight)


def actions(data):
    return len(data.weight)


def initial(data, state):
    for item in range(len(data.weight)):
        state.unranked.add(item)


def is_valid(data, state, item):
    return item in state.unranked


def transition(data, state, item):
    state.unranked.remove(item)
    against = 0
    for later in state.unranked:
        against += data.weight[later, item]
    return against


def generate(size, seed):
    rng = np.random.default_rng(seed)
    return Data(rng.integers(1, 100, (size, size)) * (rng.random((size, size)) < 0.3))
