"""Open routes and closed legs, on the grid, as a round trip that may try any leg.

An open route "returns" at no cost, as its last service ends. A closed leg arrives after every
deadline, so nothing that keeps to the windows can take it, and none is compared by its cost.
"""

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE, Instance


def closed_legs(instance: Instance) -> np.ndarray | None:
    """Those of the round trip. A named end closes the legs that would put it elsewhere."""
    depot, end, size = instance.depot, instance.end, len(instance.open)
    if instance.closed is None and isinstance(end, str):
        return None
    closed = np.zeros((size, size), bool) if instance.closed is None else instance.closed.copy()
    if end == "anywhere":
        closed[:, depot] = False
    elif not isinstance(end, str):
        closed[:, depot] = closed[end] = True
        closed[depot, end] |= size > 2
        closed[end, depot] = False
    np.fill_diagonal(closed, False)
    return closed


def shaped_times(
    instance: Instance, travel: np.ndarray, closes: np.ndarray, service: np.ndarray, last_open: int
) -> tuple[np.ndarray, np.ndarray]:
    """The travel times and the deadlines. No route that is on time is lost."""
    depot = instance.depot
    if instance.end != "depot":
        travel, closes = travel.copy(), closes.copy()
        travel[:, depot], travel[depot, depot], closes[depot] = service, 0, NO_DEADLINE
    if (closed := closed_legs(instance)) is None or not closed.any():
        return travel, closes
    horizon = last_open + int(travel.max(axis=1, where=~closed, initial=0).sum())
    too_late = horizon + 1 - min(int(instance.open.min()), 0)
    return np.where(closed, too_late, travel), np.minimum(closes, horizon)


def without_closed(instance: Instance, cost: np.ndarray) -> np.ndarray:
    """A closed leg gets its origin's dearest cost, which neither attracts nor inflates a sum."""
    if (closed := closed_legs(instance)) is None:
        return cost
    return np.where(closed, cost.max(axis=1, where=~closed, initial=0, keepdims=True), cost)


def shaped_costs(instance: Instance, cost: np.ndarray) -> np.ndarray:
    if instance.end != "depot":
        cost = cost.copy()
        cost[:, instance.depot] = 0
    return without_closed(instance, cost)
