"""Weighted tardiness on one machine. From the end, each stage picks the job that runs last."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = DISTINCT = True
CHECK_INDICES = False


class Data(NamedTuple):
    duration: np.ndarray
    weight: np.ndarray  # the cost of each unit of time past the due date
    due: np.ndarray  # ascending
    row: np.ndarray  # of each job in the file


class State(hcp.State):
    waiting: hcp.Set
    time: int  # at which the last of them finishes


def stages(data: Data) -> int:
    return len(data.duration)


actions = stages


def initial(data: Data, state: State) -> None:
    state.waiting = hcp.Set(len(data.due), range(len(data.due)))
    state.time = data.duration.sum()


def is_valid(data: Data, state: State, job: int) -> bool:
    return job in state.waiting


def transition(data: Data, state: State, job: int) -> int:
    state.waiting.remove(job)
    state.time -= data.duration[job]
    return cost(data, job, state.time + data.duration[job])


@hcp.hook
def forced(data: Data, state: State) -> int:
    """Elmaghraby's lemma: a job that can run last and be on time may as well do so."""
    job = max(state.waiting)
    return job if data.due[job] >= state.time else -1


def cost(data: Data, job: int, finish: int) -> int:
    return data.weight[job] * max(0, finish - data.due[job])
