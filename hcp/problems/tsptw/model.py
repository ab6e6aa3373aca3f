"""The TSP with time windows as a dynamic program. Stage i picks the i-th customer.

This file is the whole recurrence. The rest of the folder gives it optional hooks:

    formats/        reading and writing instances
    bound/          the dual bound: `prepare`, `bound`, `candidates` and `refine`
    local_search/   better tours: `improve`
    learning/       hand guides, and the features that a policy reads
    precision/      exact answers from a search in 64-bit integers
"""

from typing import NamedTuple

import numpy as np

import hcp
from hcp.model.origin import Origin
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.obstacles import has_obstacle
from hcp.problems.tsptw.precision.grid import Costs, Times, costs_of, times_of
from hcp.problems.tsptw.reach import least_times

SENSE = "min"
MONOTONE = True
DISTINCT = True
CHECK_INDICES = False
DEPOT = 0
ORIGIN = Origin(DEPOT, "the depot", row_in=lambda instance: instance.depot)


class Data(NamedTuple):
    """Stops in the file's order, but with the depot first. Times and costs are on the grid."""

    cost: np.ndarray
    travel: np.ndarray  # from the start of one service to the arrival at the next stop
    reach: np.ndarray  # no route that keeps to the windows gets there quicker
    farthest: np.ndarray  # each stop's largest reach
    open: np.ndarray
    close: np.ndarray
    by_deadline: np.ndarray  # the customers
    by_opening: np.ndarray
    row: np.ndarray
    scale: int  # units of cost in one of the file's, before the doublings
    doublings: int = 0
    is_overbooked: bool = False  # its services are known not to fit
    cost_per_time: float = 1.0  # a cost in units, over the same number as a time in units


class State(hcp.State):
    unvisited: hcp.Set
    stop: int
    time: hcp.Less[int]  # when service starts there
    urgent: int  # the first place in by_deadline that holds an unvisited customer


def build(instance: Instance) -> Data:
    times = times_of(instance)
    data = data_of(instance.depot, times, costs_of(instance, times))
    if instance.service is None:
        return data  # an obstacle is rare, so `refine` looks only once the search has failed
    return data._replace(is_overbooked=has_obstacle(data.travel, data.open, data.close))


def data_of(depot: int, times: Times, costs: Costs) -> Data:
    row = np.argsort(np.arange(len(times.open)) != depot, kind="stable")
    cost, travel = costs.cost, times.travel
    if depot != DEPOT:
        cost, travel = cost[np.ix_(row, row)], travel[np.ix_(row, row)]
    opens, closes = times.open[row], times.close[row]
    units, per = costs.scale.as_integer_ratio()
    surplus = 0 if units < 2**63 else (units & -units).bit_length() - 1
    reach = least_times(travel, opens, closes)
    return Data(
        cost=cost,
        travel=travel,
        reach=reach,
        farthest=reach.max(axis=1),
        open=opens,
        close=closes,
        by_deadline=1 + np.argsort(closes[1:], kind="stable"),
        by_opening=1 + np.argsort(opens[1:], kind="stable"),
        row=row,
        scale=units >> surplus,
        doublings=surplus - (per.bit_length() - 1),
        cost_per_time=float(costs.scale / times.scale),
    )


def rows(data: Data) -> np.ndarray:
    return data.row


def scale(data: Data) -> float:
    return data.scale * 2**data.doublings


def stages(data: Data) -> int:
    return len(data.open) - 1


def actions(data: Data) -> int:
    return len(data.open)


def initial(data: Data, state: State) -> None:
    state.time = data.open[DEPOT]
    if data.is_overbooked:
        return  # with no stop to take, every search ends at once
    for customer in range(1, len(data.open)):
        state.unvisited.add(customer)


def start_at(data: Data, state: State, customer: int) -> int:
    """When service would start at the customer, coming straight from the current stop."""
    return max(state.time + data.travel[state.stop, customer], data.open[customer])


def is_valid(data: Data, state: State, customer: int) -> bool:
    if customer not in state.unvisited:
        return False
    start = start_at(data, state, customer)
    if state.stage == len(data.by_deadline) - 1:
        return start <= min(data.close[customer], data.close[DEPOT] - data.travel[customer, DEPOT])
    return start <= data.close[customer]


def transition(data: Data, state: State, customer: int) -> int:
    cost = data.cost[state.stop, customer]
    state.time = start_at(data, state, customer)
    state.stop = customer
    state.unvisited.remove(customer)
    if state.stage == len(data.by_deadline) - 1:
        return cost + data.cost[customer, DEPOT]
    while data.by_deadline[state.urgent] not in state.unvisited:
        state.urgent += 1
    return cost


def is_dead_end(data: Data, state: State) -> bool:
    """Whether some unvisited stop, or the depot, can no longer be reached in time."""
    time, stop = state.time, state.stop
    for place in range(state.urgent, len(data.by_deadline)):
        customer = data.by_deadline[place]
        if data.close[customer] - time >= data.farthest[stop]:
            break
        if time + data.reach[stop, customer] > data.close[customer] and customer in state.unvisited:
            return True
    return time + data.reach[stop, DEPOT] > data.close[DEPOT]
