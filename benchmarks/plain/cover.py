"""Open the cheapest sites that cover every town. Stage i decides site i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
ITEMS = "stages"


class Data(NamedTuple):
    cost: np.ndarray
    covers: np.ndarray  # [site, town]
    last_site: np.ndarray  # that covers each town


class State(hcp.State):
    covered: hcp.Set


def stages(data):
    return len(data.cost)


def actions(data):
    return 2


def initial(data, state):
    pass


def is_valid(data, state, opens):
    for town in range(len(data.last_site)):
        if not opens and data.last_site[town] == state.stage and town not in state.covered:
            return False
    return True


def transition(data, state, opens):
    for town in range(len(data.last_site)):
        if opens and data.covers[state.stage, town]:
            state.covered.add(town)
    return opens * data.cost[state.stage]


def generate(size, seed):
    rng = np.random.default_rng(seed)
    covers = rng.random((size, size)) < 0.06
    covers[rng.permutation(size), np.arange(size)] = True
    last_site = size - 1 - covers[::-1].argmax(axis=0)
    return Data(rng.integers(10, 100, size), covers.astype(np.int64), last_site)
