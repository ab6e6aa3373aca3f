"""Choose a fixed number of items that lie as far apart as possible. Stage i decides item i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"


class Data(NamedTuple):
    distance: np.ndarray
    count: int


class State(hcp.State):
    chosen: hcp.Set


def stages(data):
    return len(data.distance)


def actions(data):
    return 2


def initial(data, state):
    pass


def is_valid(data, state, take):
    missing = data.count - len(state.chosen) - take
    return 0 <= missing < len(data.distance) - state.stage


def transition(data, state, take):
    gain = 0
    if take:
        for other in state.chosen:
            gain += data.distance[state.stage, other]
        state.chosen.add(state.stage)
    return gain


def generate(size, seed):
    upper = np.triu(np.random.default_rng(seed).integers(0, 100, (size, size)), 1)
    return Data(upper + upper.T, size // 5)
