"""Graph-clear: each stage sweeps a node, while robots block all edges around the clean part."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE, DISTINCT, CHECK_INDICES = "minimax", True, False


class Data(NamedTuple):
    sweep: np.ndarray  # the robots that sweep each node
    block: np.ndarray  # the robots that block each edge
    around: np.ndarray  # the robots that block all edges at each node
    neighbours: hcp.Sets
    least: np.ndarray  # [k, node]: the robots that sweep it and block its k lightest edges


class State(hcp.State):
    dirty: hcp.Set
    cut: int  # the robots between clean and dirty nodes
    peak: hcp.Less[int]  # the robots that are needed in any case


def stages(data: Data) -> int:
    return len(data.sweep)


actions = stages


def initial(data: Data, state: State) -> None:
    for node in range(len(data.sweep)):
        state.dirty.add(node)
        state.peak = max(state.peak, data.sweep[node] + data.around[node])


def is_valid(data: Data, state: State, node: int) -> bool:
    return node in state.dirty


def transition(data: Data, state: State, node: int) -> int:
    ahead = (state.dirty & data.neighbours[node]).sum(data.block[node])
    state.peak = max(state.peak, state.cut + data.sweep[node] + ahead)
    state.cut += 2 * ahead - data.around[node]
    state.dirty.remove(node)
    return state.peak


@hcp.hook
def forced(data: Data, state: State) -> int:
    """A sweep that raises neither the peak nor the cut makes no later step dearer."""
    for node in state.dirty:
        spare = state.peak - state.cut - data.sweep[node]
        if spare >= 0:
            ahead = (state.dirty & data.neighbours[node]).sum(data.block[node])
            if ahead <= spare and 2 * ahead <= data.around[node]:
                return node
    return -1


def bound(data: Data, tables: None, state: State) -> int:
    least, step = data.least[len(state.dirty) - 1], 2**61
    for node in state.dirty:
        step = min(step, state.cut + least[node])
    return step
