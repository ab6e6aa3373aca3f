"""Split a graph's vertices so that the heaviest edges cross. Stage i places vertex i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"


class Data(NamedTuple):
    weight: np.ndarray


class State(hcp.State):
    right: hcp.Set


def stages(data):
    return len(data.weight)


def actions(data):
    return 2


def initial(data, state):
    pass


def is_valid(data, state, side):
    return True


def transition(data, state, side):
    crossing = 0
    for other in range(state.stage):
        if (other in state.right) != (side == 1):
            crossing += data.weight[state.stage, other]
    if side:
        state.right.add(state.stage)
    return crossing


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(-10, 11, (size, size)) * (rng.random((size, size)) < 0.2), 1)
    return Data(upper + upper.T)
