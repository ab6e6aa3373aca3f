"""0-1 knapsack. Stage i decides item i: action 1 packs it, action 0 leaves it.

hcp solve examples/knapsack.py examples/data/knapsack.json
"""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"


class Data(NamedTuple):
    weight: np.ndarray
    value: np.ndarray
    capacity: int


class State(hcp.State):
    load: int


def stages(data):
    return len(data.weight)


def actions(data):
    return 2


def initial(data, state):
    state.load = 0


def is_valid(data, state, action):
    return state.load + action * data.weight[state.stage] <= data.capacity


def transition(data, state, action):
    state.load += action * data.weight[state.stage]
    return action * data.value[state.stage]
