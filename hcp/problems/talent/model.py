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
