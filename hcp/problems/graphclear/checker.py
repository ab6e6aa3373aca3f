"""Counting a sweep's robots from the graph alone. Nothing here is shared with the model."""

from collections.abc import Sequence

import numpy as np

from hcp.problems.graphclear.instance import Instance
from hcp.problems.orders import check_order


def check(instance: Instance, solution: Sequence[int]) -> int:
    """The most robots that are busy in one step, when the nodes are swept in this order."""
    check_order(solution, len(instance.sweep), "node")
    return int((instance.sweep[solution] + blockers(instance, solution)).max())


def blockers(instance: Instance, order: Sequence[int]) -> np.ndarray:
    """In each step. An edge is blocked from the sweep of its first end to that of its second."""
    onward = np.triu(instance.block[np.ix_(order, order)])
    posted, released = onward.sum(axis=1), onward.sum(axis=0)
    return posted.cumsum() - released.cumsum() + released
