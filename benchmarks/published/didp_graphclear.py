"""Graph-clear. Each stage sweeps a node, while robots block all edges around the clean part."""

import hcp
from hcp.problems.graphclear import Data, Instance, build, check, generate, read, write

SENSE = "minimax"
DISTINCT = True


class State(hcp.State):
    dirty: hcp.Set
    cut: int  # the robots between clean and dirty nodes


def stages(data):
    return len(data.sweep)


actions = stages


def initial(data, state):
    state.dirty = hcp.Set(len(data.sweep), range(len(data.sweep)))


def is_valid(data, state, node):
    return node in state.dirty


def transition(data, state, node):
    ahead = state.dirty.sum(data.block[node])
    robots = state.cut + data.sweep[node] + ahead
    state.cut += 2 * ahead - data.around[node]
    state.dirty.remove(node)
    return robots


def bound(data, tables, state):
    return state.cut
