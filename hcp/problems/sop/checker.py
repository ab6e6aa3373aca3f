"""Re-scoring a path from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hcp.errors import Violation
from hcp.files.messages import listed
from hcp.problems.sop.instance import PRECEDES, Instance


def check(instance: Instance, solution: Sequence[int]) -> int:
    return path_cost(np.asarray(instance.cost), solution)


def path_cost(cost: np.ndarray, solution: Sequence[int]) -> int:
    last = len(cost) - 1
    waiting = set(range(1, last + 1))
    for node in solution:
        if not 1 <= node <= last:
            raise Violation(f"{node} cannot be visited: the nodes after the start are 1 to {last}")
        if node not in waiting:
            raise Violation(f"node {node} is visited twice")
        waiting.remove(node)
    if waiting:
        raise Violation(f"the path never visits node {listed(map(str, sorted(waiting)))}")
    if solution[-1] != last:
        raise Violation(f"the path must end at node {last}, not {solution[-1]}")
    path = [0, *solution]
    for early, late in np.argwhere(np.triu(cost[np.ix_(path, path)] == PRECEDES, 1))[:1]:
        raise Violation(f"node {path[late]} must come before node {path[early]}")
    return sum(int(cost[leg]) for leg in pairwise(path))
