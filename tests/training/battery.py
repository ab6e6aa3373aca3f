"""A model whose best policy is known: charge, fire, charge, fire, for 2.5 a stage.

Idling pays at once but less. Overloading pays most at once, and leaves no valid action.
"""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "max"
ITEMS = "stages"
IDLE, CHARGE, FIRE, OVERLOAD = range(4)


class Data(NamedTuple):
    length: int
    pay: np.ndarray


class State(hcp.State):
    charged: bool
    broken: bool


def stages(data):
    return data.length


def actions(data):
    return 4


def initial(data, state):
    state.charged = False


def is_valid(data, state, action):
    if state.broken or (action == OVERLOAD and state.stage == data.length - 1):
        return False
    return state.charged or action != FIRE


def transition(data, state, action):
    state.charged = action == CHARGE
    state.broken = action == OVERLOAD
    return data.pay[action]


def generate(size, seed):
    return Data(size, np.array([1, 0, 5, 6]) * (1 + seed % 7))
