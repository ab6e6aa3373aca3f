"""What people are told about a path."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from hcp.problems.sop.instance import Instance


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    return legs(np.asarray(instance.cost), solution)


def legs(cost: np.ndarray, solution: Sequence[int]) -> list[dict[str, object]]:
    path = [0, *solution]
    costs = [0, *(int(cost[leg]) for leg in pairwise(path))]
    rows = zip(path, costs, accumulate(costs), strict=True)
    return [{"node": node, "leg": leg, "total": total} for node, leg, total in rows]
