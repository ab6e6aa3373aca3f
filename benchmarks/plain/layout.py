"""Place machines of different lengths in a row, so that their traffic travels least."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    length: np.ndarray
    traffic: np.ndarray


class State(hcp.State):
    placed: hcp.Set
    crossing: int  # the traffic between the placed machines and the others


def stages(data):
    return len(data.length)


def actions(data):
    return len(data.length)


def initial(data, state):
    pass


def is_valid(data, state, machine):
    return machine not in state.placed


def transition(data, state, machine):
    before = state.crossing
    for other in range(len(data.length)):
        traffic = data.traffic[machine, other]
        state.crossing += -traffic if other in state.placed else traffic
    state.placed.add(machine)
    return data.length[machine] * (before + state.crossing)  # twice the distance between centres


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(1, 11, (size, size)) * (rng.random((size, size)) < 0.3), 1)
    return Data(rng.integers(1, 30, size), upper + upper.T)
