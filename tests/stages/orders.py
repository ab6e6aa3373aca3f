"""Take up to two of each offer, in the order of `turn`, until the demand is met."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "maximin"
ITEMS = "stages"


class Data(NamedTuple):
    size: np.ndarray
    rating: np.ndarray  # [row, amount]
    turn: np.ndarray
    demand: int


class State(hcp.State):
    left: int


def stages(data):
    return len(data.size)


def actions(data):
    return 3


def rows(data):
    return data.turn


def initial(data, state):
    state.left = data.demand


def is_valid(data, state, amount):
    return amount * data.size[data.turn[state.stage]] <= state.left


def transition(data, state, amount):
    row = data.turn[state.stage]
    state.left -= amount * data.size[row]
    return data.rating[row, amount]


@hcp.hook
def is_final(data, state):
    return state.left == 0


def generate(size, seed):
    rng = np.random.default_rng(seed)
    ratings = rng.integers(-9, 9, (size, 3)) / 4
    return Data(rng.integers(1, 4, size), ratings, rng.permutation(size), int(seed % (2 * size)))
