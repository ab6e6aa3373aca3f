"""Bin packing. Each stage puts an item in the open bin, or in a new one if it does not fit."""

from bin_bounds import further_bins, scores_of

import hcp
from hcp.problems.binpacking import Data, Instance, build, check, decode, generate, read, write

SENSE = "min"
MONOTONE = DISTINCT = True


class State(hcp.State):
    unpacked: hcp.Set
    room: hcp.More[int]
    bins: hcp.Less[int]


def stages(data):
    return len(data.weight)


actions = stages


def initial(data, state):
    state.unpacked = hcp.Set(len(data.weight), range(len(data.weight)))
    state.room = -1


def is_valid(data, state, item):
    return item in state.unpacked and data.weight[item] <= data.capacity


def transition(data, state, item):
    opens = int(data.weight[item] > state.room)
    state.unpacked.remove(item)
    state.room = (data.capacity if opens else state.room) - data.weight[item]
    state.bins += opens
    return opens


@hcp.hook
def forced(data, state):
    """When not even the lightest item fits, the heaviest that may come so late opens a bin."""
    if data.weight[max(state.unpacked)] > state.room:
        for item in state.unpacked:
            if item >= state.bins:
                return item
    return -1


def is_dominated(data, state, item):
    """Some optimum has item i in the first i + 1 bins."""
    return data.weight[item] > state.room or state.bins > item + 1


def prepare(data):
    return scores_of(data.weight, data.capacity)


def bound(data, tables, state):
    return further_bins(tables, state.unpacked, state.room)
