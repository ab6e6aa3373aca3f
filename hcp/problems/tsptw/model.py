"""The TSP with time windows as a dynamic program. Stage i picks the i-th customer.

This file is the whole recurrence. The rest of the folder gives it optional hooks:

    formats/        reading and writing instances
    bound/          the dual bound: `prepare`, `bound`, `candidates` and `refine`
    by_time/        what `refine` does for the makespan and the duration
    local_search/   better tours: `improve`
    learning/       hand guides, and the features that a policy reads
    precision/      exact answers from a search in 64-bit integers

Every route is a round trip here, and any leg may be tried: precision/route_shape.py turns open
routes and closed legs into that. The makespan is the duration of a route that must leave at once.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

import hcp
from hcp.model.origin import Origin
from hcp.problems.tsptw.breaks import (
    NO_BREAKS,
    after_breaks,
    break_table,
    least_duration,
)
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.obstacles import has_obstacle
from hcp.problems.tsptw.precision.grid import Costs, Times, costs_of, times_of
from hcp.problems.tsptw.reach import least_times

SENSE = "min"
MONOTONE = True
DISTINCT = True
CHECK_INDICES = False
DEPOT = 0
MOST_STOPS_SCREENED = 500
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
    breaks: np.ndarray = NO_BREAKS  # between a stop's windows; the last row is for the departure
    last_opening: int = 0  # of any window
    by_time: bool = False  # the objective is the time from the departure to the end
    last_departure: int = 0


class State(hcp.State):
    unvisited: hcp.Set
    stop: int
    time: hcp.Less[int]  # when service starts there
    urgent: int  # the first place in by_deadline that holds an unvisited customer
    # Leaving at d, up to `leave_by`, service starts at max(time, d + taken). These are arrays so
    # that an instance with no use for them has none: see `array_size`.
    taken: hcp.Less[hcp.Array[int]]
    leave_by: hcp.More[hcp.Array[int]]
    route: hcp.Array[int]  # so far, where breaks make those two only a bound


def build(instance: Instance) -> Data:
    times = times_of(instance)
    data = data_of(instance, times, costs_of(instance, times))
    if instance.service is None or len(data.open) > MOST_STOPS_SCREENED:
        return data  # an obstacle is rare or slow to find, so `refine` looks once the search fails
    return data._replace(is_overbooked=has_obstacle(data.travel, data.open, data.close))


def data_of(instance: Instance, times: Times, costs: Costs) -> Data:
    depot, can_delay = instance.depot, instance.objective == "duration"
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
        breaks=break_table(times.breaks, row, returns=instance.end == "depot"),
        last_opening=times.last_opening,
        by_time=instance.objective != "travel",
        last_departure=min(times.depot_close, times.last_opening) if can_delay else int(opens[0]),
    )


def rows(data: Data) -> np.ndarray:
    return data.row


def scale(data: Data) -> float:
    return data.scale * 2**data.doublings


def stages(data: Data) -> int:
    return len(data.open) - 1


def actions(data: Data) -> int:
    return len(data.open)


def array_size(data: Data) -> dict[str, int]:
    needs_route = data.breaks.size > 0 and data.last_departure > data.open[DEPOT]
    times, stops = int(data.by_time), len(data.open) if needs_route else 0
    return {"taken": times, "leave_by": times, "route": stops}


def initial(data: Data, state: State) -> None:
    state.time = data.open[DEPOT]
    if data.by_time:
        state.leave_by[0] = data.last_departure
    if data.is_overbooked:
        return  # with no stop to take, every search ends at once
    for customer in range(1, len(data.open)):
        state.unvisited.add(customer)


def start_from(data: Data, origin: int, time: int, stop: int) -> int:
    """When service would start at the stop, coming straight from a service that starts then."""
    return after_breaks(data.breaks, stop, max(time + data.travel[origin, stop], data.open[stop]))


def start_at(data: Data, state: State, customer: int) -> int:
    return start_from(data, state.stop, state.time, customer)


def is_valid(data: Data, state: State, customer: int) -> bool:
    if customer not in state.unvisited:
        return False
    start = start_at(data, state, customer)
    is_last = state.stage == len(data.by_deadline) - 1
    if is_last and start_from(data, customer, start, DEPOT) > data.close[DEPOT]:
        return False
    return start <= data.close[customer]


def transition(data: Data, state: State, customer: int) -> int:
    cost, start = data.cost[state.stop, customer], start_at(data, state, customer)
    if data.by_time:
        _count_time(data, state, customer, start)
    state.time, state.stop = start, customer
    state.unvisited.remove(customer)
    if state.stage == len(data.by_deadline) - 1:
        return _total_time(data, state) if data.by_time else cost + data.cost[customer, DEPOT]
    while data.by_deadline[state.urgent] not in state.unvisited:
        state.urgent += 1
    return 0 if data.by_time else cost  # an earlier state may wait more, so time is paid last


def _count_time(data: Data, state: State, stop: int, start: int) -> None:
    arriving = state.taken[0] + data.travel[state.stop, stop]
    state.leave_by[0] = min(state.leave_by[0], data.close[stop] - arriving)
    state.taken[0] = max(arriving, start - state.leave_by[0])
    if len(state.route) > 0 and stop != DEPOT:
        state.route[state.stage] = stop


def _total_time(data: Data, state: State) -> int:
    _count_time(data, state, DEPOT, start_at(data, state, DEPOT))
    if len(state.route) == 0:
        return state.taken[0]
    return least_duration(
        data.travel, data.open, data.close, data.breaks, data.last_departure, state.route
    )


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


def is_on_time(data: Data, tour: Iterable[int]) -> bool:
    time = data.open[DEPOT]
    for origin, stop in pairwise([DEPOT, *tour, DEPOT]):
        time = start_from(data, origin, time, stop)
        if time > data.close[stop]:
            return False
    return True
