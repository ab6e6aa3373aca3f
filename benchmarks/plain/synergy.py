"""The quadratic knapsack: pairs of items are worth more together. Stage i decides item i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"


class Data(NamedTuple):
    value: np.ndarray  # of each pair, and on the diagonal of each item
    weight: np.ndarray
    room: int


class State(hcp.State):
    chosen: hcp.Set
    weight: int


def stages(data):
    return len(data.weight)


def actions(data):
    return 2


def initial(data, state):
    pass


def is_valid(data, state, take):
    return state.weight + take * data.weight[state.stage] <= data.room


def transition(data, state, take):
    gain = 0
    if take:
        state.chosen.add(state.stage)
        state.weight += data.weight[state.stage]
        for other in state.chosen:
            gain += data.value[state.stage, other]
    return gain


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(1, 101, (size, size)) * (rng.random((size, size)) < 0.25))
    weight = rng.integers(1, 51, size)
    return Data(upper + np.triu(upper, 1).T, weight, int(weight.sum()) // 4)
