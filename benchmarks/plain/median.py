"""Open depots in a fifth of the towns, so that the towns are as near to one as possible."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    distance: np.ndarray
    count: int


class State(hcp.State):
    opened: hcp.Set
    nearest: hcp.Array[int]


def stages(data):
    return data.count


def actions(data):
    return len(data.distance)


def array_size(data):
    return len(data.distance)


def initial(data, state):
    pass


def is_valid(data, state, depot):
    return depot not in state.opened


def transition(data, state, depot):
    change = 0
    for town in range(len(data.distance)):
        distance = data.distance[depot, town]
        if state.stage == 0 or distance < state.nearest[town]:
            change += distance - state.nearest[town]
            state.nearest[town] = distance
    state.opened.add(depot)
    return change


def generate(size, seed):
    places = np.random.default_rng(seed).uniform(0, 1000, (size, 2))
    return Data(np.linalg.norm(places[:, None] - places, axis=2).astype(np.int64), size // 5)
