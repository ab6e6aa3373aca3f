"""Talent scheduling: each stage shoots a scene, and pays the actors who wait through it."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE, MONOTONE, DISTINCT, CHECK_INDICES = "min", True, True, False


class Data(NamedTuple):
    days: np.ndarray
    wage: np.ndarray  # the bound is best with the dearest actors first
    cast: hcp.Sets  # of each scene
    roles: hcp.Sets  # the scenes of each actor
    wider: hcp.Sets  # the scenes with all of a scene's cast, and more
    working_pay: int
    merged_into: np.ndarray  # for each scene of the file
    sequence: np.ndarray  # the file's scenes, as they follow each other within a merged one


class State(hcp.State):
    left: hcp.Set  # scenes
    present: hcp.Set  # actors with a scene behind them and one ahead


def stages(data: Data) -> int:
    return len(data.days)


actions = stages


def set_size(data: Data) -> int:
    return max(len(data.days), len(data.wage))


def initial(data: Data, state: State) -> None:
    state.left = hcp.Set(len(data.days), range(len(data.days)))


@hcp.hook
def initial_reward(data: Data) -> int:
    return data.working_pay


def is_valid(data: Data, state: State, scene: int) -> bool:
    return scene in state.left


def transition(data: Data, state: State, scene: int) -> int:
    state.left.remove(scene)
    state.present = (state.present | data.cast[scene]) & data.cast.union(state.left)
    return data.days[scene] * (state.present - data.cast[scene]).sum(data.wage)


@hcp.hook
def forced(data: Data, state: State) -> int:
    for scene in state.left:
        if data.cast[scene] == state.present:
            return scene
    return -1


def is_dominated(data: Data, state: State, scene: int) -> bool:
    on_location = state.present | data.cast[scene]
    for other in state.left & data.wider[scene]:  # noqa: SIM110
        if data.cast[other] <= on_location:
            return True
    return False


def bound(data: Data, tables: None, state: State) -> int:
    """The least pay for waiting within each three who are present, over their orders of leaving."""
    total, a, b = 0, -1, -1
    for c in state.present:
        if b < 0:
            a, b = c, a
            continue
        total += min(
            waiting(data, state, a, b, c) + in_pair(data, state, b, c),
            waiting(data, state, b, a, c) + in_pair(data, state, a, c),
            waiting(data, state, c, a, b) + in_pair(data, state, a, b),
        )
        a = b = -1
    return total if b < 0 else total + in_pair(data, state, a, b)


def in_pair(data: Data, state: State, a: int, b: int) -> int:
    return min(waiting(data, state, a, b, b), waiting(data, state, b, a, a))


def waiting(data: Data, state: State, last: int, a: int, b: int) -> int:
    """An actor who leaves after two others waits through all of their own scenes."""
    scenes = state.left & (data.roles[a] | data.roles[b]) - data.roles[last]
    return data.wage[last] * scenes.sum(data.days)
