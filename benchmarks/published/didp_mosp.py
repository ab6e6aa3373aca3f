"""Open stacks. Each stage closes a customer's stack, by making all that they still wait for.

A solution is the order of the customers. Short of the optimum, the order of products that follows
from it may have a lower peak than this model counts.
"""

import hcp
from hcp.problems.mosp import Data, Instance, build, generate, read, write

SENSE = "minimax"
DISTINCT = True


class State(hcp.State):
    waiting: hcp.Set
    opened: hcp.Set


def stages(data):
    return len(data.orders)


actions = stages


def initial(data, state):
    state.waiting = hcp.Set(len(data.orders), range(len(data.orders)))


def is_valid(data, state, customer):
    return customer in state.waiting


def transition(data, state, customer):
    state.opened |= data.sharing[customer]
    stacks = len(state.opened & state.waiting)
    state.waiting.remove(customer)
    return stacks
