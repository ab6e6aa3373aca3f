"""The shortest round trip. Stage i picks the i-th city."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    distance: np.ndarray


class State(hcp.State):
    visited: hcp.Set
    city: int


def stages(data):
    return len(data.distance)


def actions(data):
    return len(data.distance)


def initial(data, state):
    state.city = 0


def is_valid(data, state, city):
    return city not in state.visited and (city == 0) == (state.stage == len(data.distance) - 1)


def transition(data, state, city):
    leg = data.distance[state.city, city]
    state.visited.add(city)
    state.city = city
    return leg


def generate(size, seed):
    points = np.random.default_rng(seed).uniform(0, 1000, (size, 2))
    return Data(np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64))
