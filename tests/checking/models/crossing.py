"""Cross from place 0 to the last, with the lowest highest step, within several supplies."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

import hcp

SENSE = "minimax"


class Data(NamedTuple):
    height: np.ndarray
    need: np.ndarray
    supply: np.ndarray
    roads: hcp.Sets
    inns: hcp.Set


class State(hcp.State):
    place: int
    left: hcp.More[hcp.Array[int]]


def generate(size, seed):
    rng = np.random.default_rng([size, seed])
    roads = hcp.Sets(np.triu(rng.random((size, size)) < 0.8, 1))
    inns = hcp.Set(size, [*np.flatnonzero(rng.random(size) < 0.9), size - 1])
    height, need = rng.integers(1, 30, (size, size)), rng.integers(0, 4, (size, 2))
    return Data(height, need, rng.integers(3, 7, 2), roads, inns)


def stages(data):
    return len(data.height) - 1


def actions(data):
    return len(data.height)


def array_size(data):
    return len(data.supply)


def initial(data, state):
    state.left = data.supply


def is_valid(data, state, place):
    return place in data.roads[state.place] and place in data.inns


def transition(data, state, place):
    step = data.height[state.place, place]
    state.left -= data.need[place]
    state.place = place
    return step


def is_dead_end(data, state):
    return state.left.min() < 0


@hcp.hook
def is_final(data, state):
    return state.place == len(data.height) - 1


@hcp.hook
def initial_reward(data):
    return data.height[0, 0] // 3


@hcp.hook
def final_reward(data, state):
    return 4 * state.stage


@hcp.hook
def forced(data, state):
    goal = len(data.height) - 1
    is_easy = data.height[state.place, goal] <= 4 * (state.stage + 2)
    return goal if is_easy and goal in data.roads[state.place] else None


def bound(data, tables, state):
    return max(4 * (state.stage + 1), data.height[0, 0] // 3)


def candidates(data, tables, state):
    return data.roads[state.place] & data.inns


def check(data, solution):
    route = [0, *solution]
    if route[-1] != len(data.height) - 1 or (data.need[solution].sum(axis=0) > data.supply).any():
        raise hcp.Violation("it does not get across")
    if any(to not in data.roads[at] or to not in data.inns for at, to in pairwise(route)):
        raise hcp.Violation("it leaves the roads")
    steps = [data.height[leg] for leg in pairwise(route)]
    return max(*steps, data.height[0, 0] // 3, 4 * len(solution))
