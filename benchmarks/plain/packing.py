"""Fill a lorry for the most value, within its weight, volume and floor. Stage i decides crate i."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"


class Data(NamedTuple):
    value: np.ndarray
    need: np.ndarray
    room: np.ndarray


class State(hcp.State):
    weight: hcp.Less[int]
    volume: hcp.Less[int]
    floor: hcp.Less[int]


def stages(data):
    return len(data.value)


def actions(data):
    return 2


def initial(data, state):
    pass


def is_valid(data, state, take):
    need = data.need[state.stage]
    return not take or (
        state.weight + need[0] <= data.room[0]
        and state.volume + need[1] <= data.room[1]
        and state.floor + need[2] <= data.room[2]
    )


def transition(data, state, take):
    state.weight += take * data.need[state.stage, 0]
    state.volume += take * data.need[state.stage, 1]
    state.floor += take * data.need[state.stage, 2]
    return take * data.value[state.stage]


def generate(size, seed):
    rng = np.random.default_rng(seed)
    need = rng.integers(1, 1000, (size, 3))
    return Data(need.sum(axis=1) // 3 + rng.integers(0, 500, size), need, need.sum(axis=0) // 4)
