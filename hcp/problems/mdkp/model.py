"""The multidimensional knapsack. Stage i takes item i, or leaves it."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"
CHECK_INDICES = False
LEAVE, TAKE = 0, 1


class Data(NamedTuple):
    profit: np.ndarray
    weight: np.ndarray  # of each item, in each dimension
    capacity: np.ndarray
    row: np.ndarray  # of each item in the file
    unit: int = 1  # the profit that stands for 1


class State(hcp.State):
    room: hcp.Array[int]


def stages(data: Data) -> int:
    return len(data.profit)


def actions(data: Data) -> int:
    return 2


def array_size(data: Data) -> int:
    return len(data.capacity)


def initial(data: Data, state: State) -> None:
    state.room = data.capacity


def is_valid(data: Data, state: State, action: int) -> bool:
    if action == TAKE:
        for dimension in range(len(state.room)):
            if data.weight[state.stage, dimension] > state.room[dimension]:
                return False
    return True


def transition(data: Data, state: State, action: int) -> int:
    if action == LEAVE:
        return 0
    state.room -= data.weight[state.stage]
    return data.profit[state.stage]
