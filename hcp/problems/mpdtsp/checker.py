"""Re-scoring a path from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence

import numpy as np

from hcp.errors import Violation
from hcp.problems.mpdtsp.instance import Instance
from hcp.problems.sop.checker import path_cost


def check(instance: Instance, solution: Sequence[int]) -> int:
    cost, path = path_cost(np.asarray(instance.cost), solution), [0, *solution]
    for node, aboard in zip(path, np.asarray(instance.demand)[path].cumsum(axis=0), strict=True):
        if (aboard < 0).any():
            raise Violation(f"node {node} is to get commodity {aboard.argmin()} before its pickup")
        if (load := aboard.sum()) > instance.capacity:
            raise Violation(
                f"the load after node {node} is {load}, over the capacity of {instance.capacity}"
            )
    return cost
