"""The quadratic assignment problem. Stage i gives department i a site."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"


class Data(NamedTuple):
    flow: np.ndarray
    distance: np.ndarray


class State(hcp.State):
    taken: hcp.Set
    site: hcp.Array[int]


def stages(data):
    return len(data.flow)


def actions(data):
    return len(data.flow)


def array_size(data):
    return len(data.flow)


def initial(data, state):
    pass


def is_valid(data, state, site):
    return site not in state.taken


def transition(data, state, site):
    cost = 0
    for other in range(state.stage):
        cost += data.flow[state.stage, other] * data.distance[site, state.site[other]]
    state.site[state.stage] = site
    state.taken.add(site)
    return cost


def generate(size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(1, 10, (size, size)) * (rng.random((size, size)) < 0.4), 1)
    places = rng.integers(0, 100, (size, 2))
    return Data(upper + upper.T, np.abs(places[:, None] - places).sum(axis=2))
