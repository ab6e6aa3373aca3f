"""Open stacks: each stage closes a customer's stack, by making all that they still wait for."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE, DISTINCT, CHECK_INDICES = "minimax", True, False


class Data(NamedTuple):
    orders: np.ndarray  # a row of flags for each customer
    sharing: hcp.Sets  # all who order one of a customer's products


class State(hcp.State):
    opened: hcp.Set
    closed: hcp.Set


def stages(data: Data) -> int:
    return len(data.orders)


actions = stages


def initial(data: Data, state: State) -> None:
    """No stack has been opened."""


def is_valid(data: Data, state: State, customer: int) -> bool:
    """Nobody opens fewer stacks, of which at most one is different. So the count is exact."""
    if customer in state.closed:
        return False
    opened = state.opened | data.sharing[customer]
    for other in opened - state.closed:
        is_near = len(data.sharing[other] - opened) <= 1
        if is_near and (len(state.opened | data.sharing[other]), other) < (len(opened), customer):
            return False
    return True


def transition(data: Data, state: State, customer: int) -> int:
    state.opened |= data.sharing[customer]
    stacks = len(state.opened - state.closed)
    state.closed.add(customer)
    return stacks


@hcp.hook
def forced(data: Data, state: State) -> int:
    for customer in state.opened - state.closed:
        if len(data.sharing[customer] - state.opened) <= 1 and is_valid(data, state, customer):
            return customer
    return -1


def bound(data: Data, tables: None, state: State) -> int:
    return len(state.opened - state.closed)
