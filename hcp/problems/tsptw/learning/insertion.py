"""Quick routes through the next few stops, which the features of a move are read from."""

import numpy as np

from hcp.problems.tsptw.model import Data, State

# A unit of lateness weighs as much as this many units of cost when a stop is placed.
LATENESS_WEIGHT = 20.0


def gather(order: np.ndarray, state: State, stops: np.ndarray) -> int:
    """Fill `stops` with the first unvisited stops of `order`; return how many there were."""
    count = 0
    for stop in order:
        if stop in state.unvisited:
            stops[count] = stop
            count += 1
            if count == len(stops):
                break
    return count


def chain_slack(data: Data, here: int, time: int, stops: np.ndarray, skipped: int) -> float:
    """The least time to spare when `stops` are served in their order; negative if one is late."""
    slack = np.inf
    for stop in stops:
        if stop != skipped:
            time = max(data.open[stop], time + data.travel[here, stop])
            slack = min(slack, data.close[stop] - time)
            here = stop
    return slack


def insert_all(
    data: Data, stops: np.ndarray, home: bool, route: np.ndarray, begin: np.ndarray
) -> tuple[int, int, float]:
    """Extend the route of one stop, route[0] at begin[0], by cheapest insertion of `stops`.

    Returns its length, its cost (with the way back if `home`) and its lateness.
    """
    length, lateness = 1, 0.0
    cost = data.cost[route[0], 0] if home else 0
    for stop in stops:
        if stop == route[0]:
            continue
        place, detour, late = _cheapest_place(data, stop, home, route, begin, length)
        cost += detour
        lateness += late
        length += 1
        for index in range(place, length):
            route[index], stop = stop, route[index]
            arrival = begin[index - 1] + data.travel[route[index - 1], route[index]]
            begin[index] = max(data.open[route[index]], arrival)
    return length, cost, lateness


def _cheapest_place(
    data: Data, stop: int, home: bool, route: np.ndarray, begin: np.ndarray, length: int
) -> tuple[int, int, int]:
    opens, closes = data.open[stop], data.close[stop]
    last = route[length - 1]
    best_place = length
    best_detour = data.cost[last, stop] + (data.cost[stop, 0] - data.cost[last, 0] if home else 0)
    best_late = max(0, begin[length - 1] + data.travel[last, stop] - closes)
    weight = LATENESS_WEIGHT * data.cost_per_time
    best = best_detour + weight * best_late
    latest = max(data.close[last], begin[length - 1])  # start at `after` that adds no lateness
    for place in range(length - 1, 0, -1):
        if opens > latest + best_late:
            break
        before, after = route[place - 1], route[place]
        start = max(opens, begin[place - 1] + data.travel[before, stop])
        late = max(0, start - closes) + max(0, start + data.travel[stop, after] - latest)
        detour = data.cost[before, stop] + data.cost[stop, after] - data.cost[before, after]
        if detour + weight * late < best:
            best = detour + weight * late
            best_place, best_detour, best_late = place, detour, late
        latest = max(begin[place - 1], min(data.close[before], latest - data.travel[before, after]))
    return best_place, best_detour, best_late
