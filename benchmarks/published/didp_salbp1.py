"""Line balancing. Each stage gives a task to the open station, or to a new one if it must."""

from bin_bounds import further_bins, scores_of

import hcp
from hcp.problems import salbp1
from hcp.problems.salbp1 import Data, Instance, check, decode, generate, read, write

SENSE = "min"
MONOTONE = DISTINCT = True


class State(hcp.State):
    unassigned: hcp.Set
    idle: hcp.More[int]


def build(instance):
    return salbp1.build(instance, direction="forward")


def stages(data):
    return len(data.time)


actions = stages


def initial(data, state):
    state.unassigned = hcp.Set(len(data.time), range(len(data.time)))
    state.idle = -1


def is_valid(data, state, task):
    is_waiting = task in state.unassigned and data.time[task] <= data.cycle
    return is_waiting and data.before[task].isdisjoint(state.unassigned)


def transition(data, state, task):
    opens = int(data.time[task] > state.idle)
    state.unassigned.remove(task)
    state.idle = (data.cycle if opens else state.idle) - data.time[task]
    return opens


def is_dominated(data, state, task):
    """A station is opened only when no task fits the last."""
    if data.time[task] > state.idle:
        for other in state.unassigned:
            if data.time[other] <= state.idle and data.before[other].isdisjoint(state.unassigned):
                return True
    return False


def prepare(data):
    return scores_of(data.time, data.cycle)


def bound(data, tables, state):
    return further_bins(tables, state.unassigned, state.idle)
