"""Order jobs that pass through ten machines in turn, so that the last ends soonest."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MACHINES = 10


class Data(NamedTuple):
    duration: np.ndarray  # [job, machine]


class State(hcp.State):
    done: hcp.Set
    free: hcp.Less[hcp.Array[int]]


def stages(data):
    return len(data.duration)


def actions(data):
    return len(data.duration)


def array_size(data):
    return data.duration.shape[1]


def initial(data, state):
    pass


def is_valid(data, state, job):
    return job not in state.done


def transition(data, state, job):
    before, end = state.free[len(state.free) - 1], 0
    for machine in range(len(state.free)):
        end = max(end, state.free[machine]) + data.duration[job, machine]
        state.free[machine] = end
    state.done.add(job)
    return end - before


def generate(size, seed):
    return Data(np.random.default_rng(seed).integers(1, 100, (size, MACHINES)))
