"""Give each transmitter one of four channels, with the least interference. Stage i decides i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
ITEMS = "stages"
CHANNELS = 4


class Data(NamedTuple):
    interference: np.ndarray  # of two transmitters on one channel


class State(hcp.State):
    channel: hcp.Array[int]


def stages(data):
    return len(data.interference)


def actions(data):
    return CHANNELS


def array_size(data):
    return len(data.interference)


def initial(data, state):
    pass


def is_valid(data, state, channel):
    return True


def transition(data, state, channel):
    state.channel[state.stage] = channel
    cost = 0
    for other in range(state.stage):
        cost += data.interference[state.stage, other] * (state.channel[other] == channel)
    return cost


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(1, 20, (size, size)) * (rng.random((size, size)) < 0.4), 1)
    return Data(upper + upper.T)
