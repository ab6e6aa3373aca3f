"""Line balancing. Each stage gives a task to the open station, or to a new one if it must."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = DISTINCT = True
CHECK_INDICES = False
CLOSED = -1  # the idle time when no ready task fits


class Data(NamedTuple):
    time: np.ndarray
    cycle: int
    before: hcp.Sets  # each task's direct predecessors
    after: hcp.Sets  # and successors
    stronger: hcp.Sets  # tasks that are no shorter, and precede all that it precedes
    backward: bool  # whether the line is built from its end


class State(hcp.State):
    unassigned: hcp.Set
    ready: hcp.Set  # those with no predecessor among them
    work: hcp.Less[int]  # their time, which breaks the beam's ties
    idle: hcp.More[int]


def stages(data: Data) -> int:
    return len(data.time)


actions = stages


def initial(data: Data, state: State) -> None:
    state.work, state.idle, is_feasible = data.time.sum(), CLOSED, data.time.max() <= data.cycle
    for task in range(len(data.time)):
        state.unassigned.add(task)
        if is_feasible and not data.before[task]:
            state.ready.add(task)


def is_valid(data: Data, state: State, task: int) -> bool:
    return task in state.ready


def transition(data: Data, state: State, task: int) -> int:
    opens = data.time[task] > state.idle
    state.unassigned.remove(task)
    state.ready.remove(task)
    for later in data.after[task]:
        if data.before[later].isdisjoint(state.unassigned):
            state.ready.add(later)
    state.work -= data.time[task]
    idle = (data.cycle if opens else state.idle) - data.time[task]
    state.idle = idle if any_fits(data, state.ready, idle) else CLOSED
    return 1 if opens else 0


def is_dominated(data: Data, state: State, task: int) -> bool:
    """Stations are filled up, and by Jackson's rule a stronger task may take this one's place."""
    idle = data.cycle if state.idle == CLOSED else state.idle
    spare = idle - data.time[task]
    rivals = state.ready & data.stronger[task]
    if spare < 0 or any_fits(data, rivals, data.time[task]):
        return True
    return any_fits(data, rivals, idle) and not any_fits(
        data, state.ready | data.after[task], spare
    )


def any_fits(data: Data, tasks: hcp.Set, idle: int) -> bool:
    for task in tasks:  # noqa: SIM110 (a generator cannot be compiled)
        if data.time[task] <= idle:
            return True
    return False
