"""Share jobs among eight unlike machines, so that the last ends soonest. Stage i places job i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
ITEMS = "stages"
MACHINES = 8


class Data(NamedTuple):
    duration: np.ndarray  # [job, machine]


class State(hcp.State):
    load: hcp.Array[int]
    makespan: int


def stages(data):
    return len(data.duration)


def actions(data):
    return data.duration.shape[1]


def array_size(data):
    return data.duration.shape[1]


def initial(data, state):
    pass


def is_valid(data, state, machine):
    return True


def transition(data, state, machine):
    state.load[machine] += data.duration[state.stage, machine]
    rise = max(0, state.load[machine] - state.makespan)
    state.makespan += rise
    return rise


def generate(size, seed):
    return Data(np.random.default_rng(seed).integers(10, 100, (size, MACHINES)))
