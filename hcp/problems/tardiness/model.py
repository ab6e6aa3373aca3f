"""Weighted tardiness on one machine. Stage i picks the job that runs i-th."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = DISTINCT = True
CHECK_INDICES = False


class Data(NamedTuple):
    duration: np.ndarray
    weight: np.ndarray  # the cost of each unit of time past the due date
    due: np.ndarray


class State(hcp.State):
    waiting: hcp.Set
    time: int


def stages(data: Data) -> int:
    return len(data.duration)


actions = stages


def initial(data: Data, state: State) -> None:
    for job in range(len(data.duration)):
        state.waiting.add(job)


def is_valid(data: Data, state: State, job: int) -> bool:
    return job in state.waiting


def transition(data: Data, state: State, job: int) -> int:
    state.waiting.remove(job)
    state.time += data.duration[job]
    return cost(data, job, state.time)


def cost(data: Data, job: int, finish: int) -> int:
    return data.weight[job] * max(0, finish - data.due[job])
