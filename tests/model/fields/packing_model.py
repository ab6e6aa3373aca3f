"""Choose items that fit in every dimension, no two of which clash."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"


class Data(NamedTuple):
    profit: np.ndarray
    weight: np.ndarray
    capacity: np.ndarray
    stocked: hcp.Set
    clashes: hcp.Sets


class Tables(NamedTuple):
    paying: hcp.Set


class State(hcp.State):
    left: hcp.Set
    room: hcp.More[hcp.Array[int]]


def generate(size, seed):
    rng = np.random.default_rng([size, seed])
    weight, clashes = rng.integers(0, 9, (size, 1 + seed % 3)), rng.random((size, size)) < 0.1
    stocked = hcp.Set(size, np.flatnonzero(rng.random(size) < 0.9))
    capacity = weight.sum(axis=0) // 2
    return Data(rng.integers(1, 9, size), weight, capacity, stocked, hcp.Sets(clashes | clashes.T))


def stages(data):
    return len(data.profit)


def actions(data):
    return 2


def array_size(data):
    return len(data.capacity)


def initial(data, state):
    state.left, state.room = data.stocked, data.capacity


def is_valid(data, state, action):
    return action == 0 or state.stage in state.left


def transition(data, state, action):
    item = state.stage
    state.left.discard(item)
    if action:
        state.left -= data.clashes[item]
        state.room -= data.weight[item]
    return action * data.profit[item]


def is_dead_end(data, state):
    return state.room.min() < 0


def prepare(data):
    return Tables(hcp.Set(len(data.profit), np.flatnonzero(data.profit)))


def bound(data, tables, state):
    return (state.left & tables.paying).sum(data.profit)


def candidates(data, tables, state):
    return hcp.Set(2, range(2 if state.stage in state.left else 1))
