"""Single-machine weighted tardiness. Stage i picks the job that runs i-th.

hcp solve examples/tardiness.py examples/data/tardiness.json
hcp train examples/tardiness.py --algorithm ppo --size 15 --minutes 5 --out out/tardiness
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import hcp

SENSE = "min"
MONOTONE = True  # no job lowers the total


class Data(NamedTuple):
    duration: NDArray[np.int64]
    due: NDArray[np.int64]
    weight: np.ndarray  # the cost of each unit of time past the due date


class State(hcp.State):
    waiting: hcp.Set
    time: int


def build(instance):
    if not len(instance.duration) == len(instance.due) == len(instance.weight):
        raise hcp.InputError("duration, due and weight must have one entry a job")
    if (instance.duration < 0).any() or (instance.weight < 0).any():
        raise hcp.InputError("durations and weights must not be negative")
    return instance


def stages(data):
    return len(data.duration)


def actions(data):
    return len(data.duration)


def initial(data, state):
    for job in range(len(data.duration)):
        state.waiting.add(job)


def is_valid(data, state, job):
    return job in state.waiting


def transition(data, state, job):
    state.waiting.remove(job)
    state.time += data.duration[job]
    return data.weight[job] * max(0, state.time - data.due[job])


def earliest_due_date(data, state, job):
    return -data.due[job]


GUIDES = {"edd": earliest_due_date}


def generate(size, seed, *, tightness: float = 0.6, spread: float = 0.6):
    """Due dates lie around 1 - tightness of the total duration, over `spread` of it."""
    rng = np.random.default_rng(seed)
    duration = rng.integers(1, 101, size)
    share = 1 - tightness + spread * rng.uniform(-0.5, 0.5, size)
    due = np.maximum(0, share * duration.sum()).astype(np.int64)
    return Data(duration, due, weight=rng.integers(1, 11, size))
