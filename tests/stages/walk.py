"""A walk through distinct places, with every claim looked up in a table that `walks` makes."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
DISTINCT = True


class Data(NamedTuple):
    legs: np.ndarray  # [from, to]; the last row is the start
    is_open: np.ndarray  # [from, to]
    ends: np.ndarray  # by the mask of the places seen
    opening: np.ndarray  # one number
    closing: np.ndarray  # by place
    best: np.ndarray  # [mask, place]: an action or -1
    rest: np.ndarray  # [mask, place]: a bound
    most: int


class State(hcp.State):
    seen: int
    place: int


def stages(data):
    return data.most


def actions(data):
    return data.legs.shape[1]


def initial(data, state):
    state.place = data.legs.shape[1]


def is_valid(data, state, place):
    return data.is_open[state.place, place] and not state.seen >> place & 1


def transition(data, state, place):
    reward = data.legs[state.place, place]
    state.seen |= 1 << place
    state.place = place
    return reward


@hcp.hook
def is_final(data, state):
    return data.ends[state.seen] > 0


def is_dead_end(data, state):
    return data.ends[state.seen] > 1


@hcp.hook
def forced(data, state):
    if state.stage % 2:
        return None
    return data.best[state.seen, state.place]


@hcp.hook
def initial_reward(data):
    return data.opening[0]


@hcp.hook
def final_reward(data, state):
    return data.closing[state.place] + state.stage


@hcp.hook
def bound(data, tables, state):
    return data.rest[state.seen, state.place]


def estimate(data, state):
    return data.closing[state.place]
