"""The assignment relaxation: each node is left once and entered once, but cycles are allowed."""

import numpy as np
from scipy.optimize import linear_sum_assignment

_DEAREST = 2**30  # above any cost, and low enough that sums of scaled dual values fit in 64 bits


def dual_values(cost: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`leaving` and `entering`, whose sum for a usable arc is at most its cost.

    Their total is the cost of the cheapest assignment, which is far above the cheapest arcs'.
    """
    cost = np.where(usable, cost, min(cost.max(axis=1).sum() + 1, _DEAREST))
    tails, heads = linear_sum_assignment(cost)
    assigned, entering = cost[tails, heads], cost.min(axis=0)
    for _ in tails:  # Bellman and Ford's shortest paths
        leaving = assigned - entering[heads]
        previous, entering = entering, (cost - leaving[:, None]).min(axis=0)
        if (entering == previous).all():
            break
    return leaving, entering
