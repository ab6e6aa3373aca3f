"""Weighted tardiness. Each stage runs one more job, after those that are known to precede it."""

from typing import NamedTuple

import numpy as np

import hcp
from hcp.problems import tardiness
from hcp.problems.tardiness import Instance, check, generate, read, write
from hcp.problems.tardiness.precedences import find_precedences

SENSE = "min"
MONOTONE = DISTINCT = True


class Data(NamedTuple):
    duration: np.ndarray
    weight: np.ndarray
    due: np.ndarray
    row: np.ndarray  # of each job in the file
    predecessors: hcp.Sets


class State(hcp.State):
    waiting: hcp.Set
    time: int


def build(instance):
    jobs = tardiness.build(instance)
    before = np.zeros((len(jobs.due), len(jobs.due)), bool)
    for _ in find_precedences(jobs, before):
        pass
    return Data(*jobs, hcp.Sets(before.T))


def stages(data):
    return len(data.due)


actions = stages


def initial(data, state):
    state.waiting = hcp.Set(len(data.due), range(len(data.due)))


def is_valid(data, state, job):
    return job in state.waiting


def transition(data, state, job):
    state.waiting.remove(job)
    state.time += data.duration[job]
    return data.weight[job] * max(0, state.time - data.due[job])


def is_dominated(data, state, job):
    return not data.predecessors[job].isdisjoint(state.waiting)


def decode(data, actions):
    return data.row[actions].tolist()
