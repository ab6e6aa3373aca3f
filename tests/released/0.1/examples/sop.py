"""Sequential ordering: the cheapest path from the first node to the last, under precedences.

Stage i picks the next node. This model has its own file format (TSPLIB .sop), a dual bound,
a guide, features and a checker.

hcp solve examples/sop.py examples/data/assembly.sop
"""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import hcp

SENSE = "min"
MONOTONE = True
SUFFIX = ".sop"
PRECEDES = -1  # cost[i, j] == PRECEDES: j must come before i


class Data(NamedTuple):
    cost: NDArray[np.int64]


class Tables(NamedTuple):
    cheapest_arrival: np.ndarray


class State(hcp.State):
    unvisited: hcp.Set
    node: int


def stages(data):
    return len(data.cost) - 1


def actions(data):
    return len(data.cost)


def initial(data, state):
    for node in range(1, len(data.cost)):
        state.unvisited.add(node)


def is_valid(data, state, node):
    if node not in state.unvisited or data.cost[state.node, node] == PRECEDES:
        return False
    for other in state.unvisited:
        if other != node and (node == len(data.cost) - 1 or data.cost[node, other] == PRECEDES):
            return False
    return True


def transition(data, state, node):
    cost = data.cost[state.node, node]
    state.unvisited.remove(node)
    state.node = node
    return cost


def prepare(data):
    usable = (data.cost != PRECEDES) & ~np.eye(len(data.cost), dtype=bool)
    return Tables(np.where(usable, data.cost, data.cost.max()).min(axis=0))


def bound(data, tables, state):
    total = 0
    for node in state.unvisited:
        total += tables.cheapest_arrival[node]
    return total


def nearest(data, state, node):
    return -data.cost[state.node, node]


GUIDES = {"nearest": nearest}
FEATURES = ("leg", "nodes waiting for it")


def features(data, state, offered, out):
    longest = 1
    for node in offered:
        longest = max(longest, data.cost[state.node, node])
    for row, node in enumerate(offered):
        out[row, 0] = data.cost[state.node, node] / longest
        for other in state.unvisited:
            if data.cost[other, node] == PRECEDES:
                out[row, 1] += 1 / len(state.unvisited)


def read(path):
    text = Path(path).read_text(encoding="latin-1")
    head, _, body = text.partition("EDGE_WEIGHT_SECTION")
    header = dict(line.replace(" ", "").partition(":")[::2] for line in head.splitlines())
    try:
        size = int(header["DIMENSION"])
        numbers = np.array(body.partition("EOF")[0].split(), dtype=np.int64)
    except (KeyError, ValueError, OverflowError):
        raise hcp.InputError(f"{path}: expected a DIMENSION and a matrix of integers") from None
    if len(numbers) == size * size + 1:  # most files repeat the dimension here
        numbers = numbers[1:]
    if size < 2 or len(numbers) != size * size:
        raise hcp.InputError(f"{path}: DIMENSION is {size}, but there are {len(numbers)} costs")
    return Data(numbers.reshape(size, size))


def build(instance):
    cost = instance.cost
    if cost.shape != (len(cost), len(cost)) or len(cost) < 2 or cost.min() < PRECEDES:
        raise hcp.InputError("cost must be a square matrix of two rows or more, with none below -1")
    return instance


def write(instance):
    size = len(instance.cost)
    header = ["TYPE: SOP", f"DIMENSION: {size}", "EDGE_WEIGHT_TYPE: EXPLICIT"]
    header += ["EDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION", str(size)]
    rows = [" ".join(f"{cost:3}" for cost in row) for row in instance.cost]
    return "\n".join([*header, *rows, "EOF", ""])


def generate(size, seed, *, density: float = 0.15):
    """Each pair of nodes is ordered with probability `density`, in line with one hidden path."""
    rng = np.random.default_rng(seed)
    position = np.array([0, *rng.permutation(size - 2) + 1, size - 1])
    cost = rng.integers(1, 100, (size, size))
    cost[(position[:, None] > position) & (rng.random((size, size)) < density)] = PRECEDES
    cost[:, 0] = cost[-1, :] = PRECEDES
    np.fill_diagonal(cost, 0)
    return Data(cost)


def check(instance, solution):
    path, size = [0, *solution], len(instance.cost)
    if sorted(path) != list(range(size)) or path[-1] != size - 1:
        raise hcp.Violation(f"the path must hold nodes 1 to {size - 1} once each, {size - 1} last")
    for position, node in enumerate(path):
        for later in path[position + 1 :]:
            if instance.cost[node, later] == PRECEDES:
                raise hcp.Violation(f"node {later} must come before node {node}")
    return sum(instance.cost[leg] for leg in pairwise(path))
