"""Hand rules for the next customer."""

from hcp.problems.tsptw.instance import NO_DEADLINE
from hcp.problems.tsptw.model import DEPOT, Data, State, start_at, start_from


def nearest(data: Data, state: State, customer: int) -> int:
    return -data.cost[state.stop, customer]


def earliest(data: Data, state: State, customer: int) -> int:
    return -start_at(data, state, customer)


def safe_nearest(data: Data, state: State, customer: int) -> int:
    """The nearest customer after which the others still fit in order of opening."""
    return nearest(data, state, customer) + (2**61 if _rest_fits(data, state, customer) else 0)


def _rest_fits(data: Data, state: State, customer: int) -> bool:
    if min(data.close[DEPOT], data.close[data.by_deadline[state.urgent]]) >= NO_DEADLINE:
        return True
    stop, time = customer, start_at(data, state, customer)
    for other in data.by_opening:
        if other != customer and other in state.unvisited:
            stop, time = other, start_from(data, stop, time, other)
            if time > data.close[other]:
                return False
    return time + data.travel[stop, DEPOT] <= data.close[DEPOT]


GUIDES = {"nearest": nearest, "earliest": earliest, "safe-nearest": safe_nearest}
