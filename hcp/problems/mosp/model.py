"""Open stacks: each stage closes a customer's stack, by making all that they still wait for."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE, DISTINCT, CHECK_INDICES = "minimax", True, False


class Data(NamedTuple):
    orders: np.ndarray  # a row of flags for each customer
    sharing: hcp.Sets  # all who order one of a customer's products


class State(hcp.State):
    closed: hcp.Set
    opened: hcp.Set
    peak: hcp.Less[int]


def stages(data: Data) -> int:
    return len(data.orders)


actions = stages


def initial(data: Data, state: State) -> None:
    """Nothing is open or closed."""


def is_valid(data: Data, state: State, customer: int) -> bool:
    """No other stack is complete sooner, so the count is exact. Ties go to the lowest number."""
    if customer in state.closed:
        return False
    opened = state.opened | data.sharing[customer]
    for other in opened - state.closed:
        if data.sharing[other] <= opened and (
            other < customer or state.opened | data.sharing[other] != opened
        ):
            return False
    return True


def transition(data: Data, state: State, customer: int) -> int:
    state.opened |= data.sharing[customer]
    state.peak = max(state.peak, len(state.opened - state.closed))
    state.closed.add(customer)
    return state.peak


@hcp.hook
def forced(data: Data, state: State) -> int:
    """A customer who, within the peak, completes as many stacks as they open."""
    for customer in range(len(data.orders)):
        opened = state.opened | data.sharing[customer]
        if customer not in state.closed and len(opened - state.closed) <= state.peak:
            complete = 0
            for other in opened - state.closed:
                complete += data.sharing[other] <= opened
            if complete >= len(opened - state.opened) and is_valid(data, state, customer):
                return customer
    return -1


def bound(data: Data, tables: None, state: State) -> int:
    return len(state.opened - state.closed)
