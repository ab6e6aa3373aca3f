"""Give each job to one of four agents, within their capacities, at the least cost."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
ITEMS = "stages"


class Data(NamedTuple):
    cost: np.ndarray
    effort: np.ndarray
    capacity: np.ndarray


class State(hcp.State):
    a: int
    b: int
    c: int
    d: int


def stages(data):
    return len(data.cost)


def actions(data):
    return 4


def initial(data, state):
    pass


def is_valid(data, state, agent):
    load = (state.a, state.b, state.c, state.d)[agent]
    return load + data.effort[state.stage, agent] <= data.capacity[agent]


def transition(data, state, agent):
    effort = data.effort[state.stage, agent]
    state.a += effort * (agent == 0)
    state.b += effort * (agent == 1)
    state.c += effort * (agent == 2)
    state.d += effort * (agent == 3)
    return data.cost[state.stage, agent]


def generate(size, seed):
    rng = np.random.default_rng(seed)
    effort = rng.integers(1, 101, (size, 4))
    cost = 111 - effort + rng.integers(-10, 11, (size, 4))
    return Data(cost, effort, effort.sum(axis=0) // 5)
