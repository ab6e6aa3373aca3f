"""Pick the most valuable items with no two adjacent, and misbehave where the instance says so."""

import os
import signal
import time
from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
CHECK_INDICES = False
RAISE, CRASH, HANG, SWELL, DIE, DIE_ONCE = range(1, 7)


class Data(NamedTuple):
    worth: np.ndarray
    trouble: int


class State(hcp.State):
    last: int


def generate(size, seed):
    return Data(np.random.default_rng(seed).integers(1, 100, size), 0)


def build(instance, *, nap: float = 0.0, log: str = "", slow_while: str = ""):
    """`log` gets a line for each run. While the file `slow_while` exists, a run takes a second."""
    is_first = not os.path.exists(log)
    if log:
        with open(log, "a") as file:
            print(instance.worth.tolist(), file=file)
    time.sleep(1 if os.path.exists(slow_while) else nap)
    if instance.trouble == RAISE:
        raise KeyError(f"see {os.path.expanduser('~/secret/notes.txt')}")
    if instance.trouble == SWELL:
        held = np.ones(600_000_000, np.uint8)
        time.sleep(len(held))
    if instance.trouble == DIE or (instance.trouble == DIE_ONCE and is_first):
        os.kill(os.getpid(), signal.SIGKILL)
    return instance


def stages(data):
    return len(data.worth)


def actions(data):
    return 2


def initial(data, state):
    state.last = 0


def is_valid(data, state, action):
    return state.last + action < 2


def transition(data, state, action):
    if data.trouble == CRASH:
        return data.worth[data.worth[0] << 44]
    while data.trouble == HANG and state.last >= 0:
        state.last = (state.last * 3 + 1) % 1000
    state.last = action
    return action * data.worth[state.stage]
