"""One machine with set-up times between jobs, at the least weighted tardiness."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    duration: np.ndarray
    due: np.ndarray
    weight: np.ndarray
    setup: np.ndarray


class State(hcp.State):
    done: hcp.Set
    last: int
    time: hcp.Less[int]


def stages(data):
    return len(data.due)


def actions(data):
    return len(data.due)


def initial(data, state):
    state.last = -1


def is_valid(data, state, job):
    return job not in state.done


def transition(data, state, job):
    state.time += data.duration[job] + (data.setup[state.last, job] if state.last >= 0 else 0)
    state.done.add(job)
    state.last = job
    return data.weight[job] * max(0, state.time - data.due[job])


def generate(size, seed):
    rng = np.random.default_rng(seed)
    duration = rng.integers(50, 150, size)
    due = (rng.uniform(0.1, 0.7, size) * duration.sum()).astype(np.int64)
    return Data(duration, due, rng.integers(1, 10, size), rng.integers(0, 50, (size, size)))
