"""The repairman's route: the least sum of the customers' waiting times."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    distance: np.ndarray


class State(hcp.State):
    waiting: hcp.Set
    place: int


def stages(data):
    return len(data.distance) - 1


def actions(data):
    return len(data.distance)


def initial(data, state):
    for customer in range(1, len(data.distance)):
        state.waiting.add(customer)


def is_valid(data, state, customer):
    return customer in state.waiting


def transition(data, state, customer):
    delay = len(state.waiting) * data.distance[state.place, customer]
    state.waiting.remove(customer)
    state.place = customer
    return delay


def generate(size, seed):
    points = np.random.default_rng(seed).uniform(0, 100, (size, 2))
    return Data(np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64))
