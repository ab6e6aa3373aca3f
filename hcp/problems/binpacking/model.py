"""Bin packing. Each stage puts an item in the open bin, or in a new one if it does not fit."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = DISTINCT = True
CHECK_INDICES = False
CLOSED = -1  # the room when no item fits


class Data(NamedTuple):
    weight: np.ndarray  # the heaviest first
    capacity: int
    row: np.ndarray  # of each item in the file


class State(hcp.State):
    unpacked: hcp.Set
    load: hcp.Less[int]  # their weight, which breaks the beam's ties
    room: hcp.More[int]


def stages(data: Data) -> int:
    return len(data.weight)


actions = stages


def initial(data: Data, state: State) -> None:
    state.unpacked = hcp.Set(len(data.weight), range(len(data.weight)))
    state.load, state.room = data.weight.sum(), CLOSED


def is_valid(data: Data, state: State, item: int) -> bool:
    return item in state.unpacked


def transition(data: Data, state: State, item: int) -> int:
    opens = data.weight[item] > state.room
    state.unpacked.remove(item)
    state.load -= data.weight[item]
    room = (data.capacity if opens else state.room) - data.weight[item]
    state.room = room if state.unpacked and data.weight[max(state.unpacked)] <= room else CLOSED
    return 1 if opens else 0


def is_dead_end(data: Data, state: State) -> bool:
    return data.weight[0] > data.capacity


@hcp.hook
def forced(data: Data, state: State) -> int:
    """The heaviest item starts a bin, and an exact fit ends one."""
    for item in state.unpacked:
        if state.room == CLOSED or data.weight[item] == state.room:
            return item
    return -1


def is_dominated(data: Data, state: State, item: int) -> bool:
    """Bins are filled up, equal items go in order, and a bin's last is the heaviest that fits."""
    spare, heavier = state.room - data.weight[item], item - 1
    if spare < 0:
        return state.room != CLOSED
    while heavier >= 0 and heavier not in state.unpacked:
        heavier -= 1
    if heavier < 0 or data.weight[heavier] > state.room:
        return False
    return data.weight[heavier] == data.weight[item] or spare < data.weight[max(state.unpacked)]
