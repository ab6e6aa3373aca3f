"""A tour that is always on time, and the moves that put two of its stretches in a new order."""

from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.breaks import after_breaks

# The positions where each stretch is entered and left, in their new order. One that is entered
# at its later position is driven backwards.
Move = tuple[int, int, int, int]

COST, KEPT_COST, BEST_COST, LOW, HIGH, WAITING, WORK = range(7)
TURNING, FORWARDS, BACKWARDS = range(3)


class Roads(NamedTuple):
    cost: np.ndarray  # a leg that cannot be taken is very dear
    travel: np.ndarray
    open: np.ndarray
    close: np.ndarray
    breaks: np.ndarray
    near: np.ndarray  # [0, stop]: its cheapest successors, and [1, stop]: predecessors
    near_cost: np.ndarray
    is_symmetric: bool  # between customers
    is_timed: bool  # whether any tour could be late


class Route(NamedTuple):
    tour: np.ndarray  # with the depot at both ends
    position: np.ndarray
    start: np.ndarray  # of service, by position
    latest: np.ndarray  # the last start that keeps the rest on time
    sums: np.ndarray  # up to each position: what turning the legs round costs, and their times
    spare: np.ndarray
    kept: np.ndarray  # the tour to go back to. It differs only from LOW to HIGH
    best: np.ndarray
    waiting: np.ndarray  # the stops to look for moves at
    is_waiting: np.ndarray
    totals: np.ndarray
    random: np.ndarray


def new_route(roads: Roads, actions: np.ndarray, seed: int) -> Route:
    """Every stop waits for its first look. `refresh` must fill in the rest."""
    tour = np.concatenate([[0], actions, [0]]).astype(np.int64)
    size, cost = len(tour) - 1, roads.cost[tour[:-1], tour[1:]].sum()
    return Route(
        tour=tour,
        position=np.zeros(size, np.int64),
        start=np.full(size + 1, roads.open[0]),
        latest=np.full(size + 1, roads.close[0]),
        sums=np.zeros((3, size + 1), np.int64),
        spare=tour.copy(),
        kept=tour.copy(),
        best=tour.copy(),
        waiting=np.arange(size),
        is_waiting=np.ones(size, np.bool_),
        totals=np.array([cost, cost, cost, size, 0, size, 0], np.int64),
        random=np.array([seed], np.uint64),
    )


def start_at(roads: Roads, stop: int, arrival: int) -> int:
    return after_breaks(roads.breaks, stop, max(arrival, roads.open[stop]))


def last_start(roads: Roads, stop: int, limit: int) -> int:
    for pause in range(roads.breaks.shape[1]):
        if roads.breaks[stop, pause, 0] < limit < roads.breaks[stop, pause, 1]:
            return roads.breaks[stop, pause, 0]
    return min(limit, roads.close[stop])


def change_of(roads: Roads, route: Route, move: Move) -> int:
    """What the move adds to the cost, in constant time."""
    cost, tour, turning = roads.cost, route.tour, route.sums[TURNING]
    first_in, first_out, second_in, second_out = move
    low, high = min(move), max(move)
    middle = min(max(first_in, first_out), max(second_in, second_out))
    change = cost[tour[low - 1], tour[first_in]] - cost[tour[low - 1], tour[low]]
    change += cost[tour[first_out], tour[second_in]] - cost[tour[middle], tour[middle + 1]]
    change += cost[tour[second_out], tour[high + 1]] - cost[tour[high], tour[high + 1]]
    change += turning[max(first_in, first_out)] - turning[first_out]
    return change + turning[max(second_in, second_out)] - turning[second_out]


def make(roads: Roads, route: Route, move: Move, change: int) -> bool:
    """Make the move, unless a stop would be late."""
    if roads.is_timed and not _may_be_on_time(roads, route, move):
        return False
    tour, spare, totals = route.tour, route.spare, route.totals
    at = low = min(move)
    high = max(move)
    for entry, exit_ in ((move[0], move[1]), (move[2], move[3])):
        step = 1 if entry <= exit_ else -1
        for source in range(entry, exit_ + step, step):
            spare[at] = tour[source]
            at += 1
    totals[WORK] += 100 + high - low
    if roads.is_timed and not _is_on_time(roads, route, low, high):
        return False
    for end in (move[0], move[1], move[2], move[3], low - 1, high + 1):
        stop = tour[end]
        if not route.is_waiting[stop]:
            route.is_waiting[stop], route.waiting[totals[WAITING]] = True, stop
            totals[WAITING] += 1
    refresh(roads, route, spare, low, high)
    totals[COST] += change
    totals[LOW], totals[HIGH] = min(totals[LOW], low), max(totals[HIGH], high)
    return True


def _may_be_on_time(roads: Roads, route: Route, move: Move) -> bool:
    """In constant time, by the windows at the stretches' ends and the slack of all that follows."""
    tour, sums, before, after = route.tour, route.sums, min(move) - 1, max(move) + 1
    time, previous = route.start[before], tour[before]
    for entry, exit_ in ((move[0], move[1]), (move[2], move[3])):
        time = max(time + roads.travel[previous, tour[entry]], roads.open[tour[entry]])
        if time > roads.close[tour[entry]]:
            return False
        way, previous = FORWARDS if entry <= exit_ else BACKWARDS, tour[exit_]
        time = max(time + abs(sums[way, exit_] - sums[way, entry]), roads.open[previous])
        if time > roads.close[previous]:
            return False
    return time + roads.travel[previous, tour[after]] <= route.latest[after]


def _is_on_time(roads: Roads, route: Route, low: int, high: int) -> bool:
    """Whether it would be with the spare stops in these positions."""
    time, previous = route.start[low - 1], route.tour[low - 1]
    for stop in route.spare[low : high + 1]:
        time, previous = start_at(roads, stop, time + roads.travel[previous, stop]), stop
        route.totals[WORK] += 4
        if time > roads.close[stop]:
            return False
    return time + roads.travel[previous, route.tour[high + 1]] <= route.latest[high + 1]


def refresh(roads: Roads, route: Route, stops: np.ndarray, low: int, high: int) -> None:
    """Take these positions from `stops`, and bring what depends on them up to date."""
    tour, last = route.tour, len(route.tour) - 1
    for at in range(low, high + 1):
        tour[at], route.position[stops[at]] = stops[at], at
    route.totals[WORK] += high - low
    if roads.is_symmetric and not roads.is_timed:
        return
    for way in range(1 if roads.is_symmetric else 0, 3 if roads.is_timed else 1):
        sums = route.sums[way]
        shift = -sums[high + 1]
        for at in range(low, high + 2):
            tail, head = tour[at - 1], tour[at]
            if way == TURNING:
                leg = roads.cost[head, tail] - roads.cost[tail, head]
            else:
                leg = roads.travel[tail, head] if way == FORWARDS else roads.travel[head, tail]
            sums[at] = sums[at - 1] + leg
        shift += sums[high + 1]
        rest = sums[high + 2 :]
        for at in range(len(rest)):
            rest[at] += shift
        route.totals[WORK] += 4 * (high - low) + len(rest) // 4
    if roads.is_timed:
        driven = route.sums[FORWARDS]
        for at in range(low, last + 1):
            arrival = route.start[at - 1] + driven[at] - driven[at - 1]
            route.start[at] = start_at(roads, tour[at], arrival)
        for at in range(high, 0, -1):
            departure = route.latest[at + 1] - driven[at + 1] + driven[at]
            route.latest[at] = last_start(roads, tour[at], departure)
        route.totals[WORK] += last
