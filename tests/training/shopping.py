"""Buy enough, as cheaply as possible. Buying nothing costs least, and is a dead end."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
ITEMS = "stages"


class Data(NamedTuple):
    cost: np.ndarray
    wanted: int
    shelves: np.ndarray  # has an entry for each count bought
    choices: int


class State(hcp.State):
    bought: int


def build(instance):
    if instance.wanted < 0:
        raise hcp.InputError("wanted cannot be negative")
    return instance


def stages(data):
    return len(data.cost)


def actions(data):
    return data.choices


def initial(data, state):
    state.bought = 0


def is_valid(data, state, action):
    return True


def transition(data, state, action):
    state.bought += action
    return action * data.cost[state.stage] + data.shelves[state.bought]


def is_dead_end(data, state):
    return state.stage == len(data.cost) and state.bought < data.wanted


def generate(size, seed):
    cost = np.random.default_rng(seed).integers(5, 50, size)
    return Data(cost, size - 2, np.zeros(size + 1, np.int64), 2)
