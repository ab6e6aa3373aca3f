"""Iterated 3-opt: kick the tour by a double bridge, and mend it by moves to near stops.

The moves are found as Lin and Kernighan find theirs, three legs deep. They include every or-opt
and 2-opt move, and the exchange of two stretches that turns neither round.
"""

from hcp.model import jit
from hcp.problems.tsptw.local_search.moves import random_bits
from hcp.problems.tsptw.local_search.route import (
    BEST_COST,
    COST,
    HIGH,
    KEPT_COST,
    LOW,
    WAITING,
    WORK,
    Roads,
    Route,
    change_of,
    make,
    refresh,
)

KICK_HOPS, KICK_SPAN_BITS = 6, 6


@jit(allocates=False)
def iterate(roads: Roads, route: Route, drift: int, most_work: int) -> int:
    """Keep each mended tour that is no dearer, or within `drift` of the best. Returns the work."""
    totals, tour = route.totals, route.tour
    totals[WORK] = 0
    refresh(roads, route, tour, 1, len(tour) - 2)
    while totals[WORK] < most_work:
        if totals[WAITING] > 0:
            totals[WAITING] -= 1
            stop = route.waiting[totals[WAITING]]
            route.is_waiting[stop] = False
            for side in range(2):
                if _improve_at(roads, route, stop, side):
                    break
            continue
        if totals[COST] <= max(totals[KEPT_COST], totals[BEST_COST] + drift):
            for at in range(totals[LOW], totals[HIGH] + 1):
                route.kept[at] = tour[at]
        elif totals[LOW] <= totals[HIGH]:
            refresh(roads, route, route.kept, totals[LOW], totals[HIGH])
            totals[COST] = totals[KEPT_COST]
        totals[KEPT_COST], totals[LOW], totals[HIGH] = totals[COST], len(tour), 0
        if totals[COST] < totals[BEST_COST]:
            totals[BEST_COST] = totals[COST]
            for at in range(len(tour)):
                route.best[at] = tour[at]
        _kick(roads, route)
    return totals[WORK]


def _improve_at(roads: Roads, route: Route, stop: int, side: int) -> bool:
    """Replace the leg out of the stop (side 0) or into it, and one or two more, if that gains.

    Leg k leaves position k. The stop's old neighbour is loose until the last new leg joins it.
    """
    cost, tour, position = roads.cost, route.tour, route.position
    size, here = len(position), position[stop]
    first = _leg(here, side, size)
    loose, freed = tour[first + 1 - side], cost[tour[first], tour[first + 1]]
    tries = 1
    for rank in range(roads.near.shape[2]):
        gain = freed - roads.near_cost[side, stop, rank]
        if gain <= 0:
            break
        there = position[roads.near[side, stop, rank]]
        span = _steps(here, there, side, size)
        for turns in (1, 0):  # whether the new leg turns a stretch round, and so makes a tour
            second_side = side if turns else 1 - side
            second = _leg(there, second_side, size)
            if second == first:
                continue
            end, opened = tour[second + 1 - second_side], cost[tour[second], tour[second + 1]]
            closing = cost[loose, end] if side else cost[end, loose]
            if turns and gain + opened > closing and _reverse(roads, route, first, second):
                return True
            for onward in range(roads.near.shape[2]):
                left = gain + opened - roads.near_cost[1 - second_side, end, onward]
                if left <= 0:
                    break
                tries += 1
                at = position[roads.near[1 - second_side, end, onward]]
                is_between = _steps(here, at, side, size) <= span
                for third_side in range(2):
                    if not ((third_side != side) == is_between if turns else is_between):
                        continue
                    third = _leg(at, third_side, size)
                    last = tour[third + 1 - third_side]
                    closing = cost[loose, last] if side else cost[last, loose]
                    if left + cost[tour[third], tour[third + 1]] > closing and _reconnect(
                        roads, route, first, second, third
                    ):
                        return True
    route.totals[WORK] += 25 * tries
    return False


def _leg(at: int, side: int, size: int) -> int:
    return at - side if at >= side else size - 1


def _steps(origin: int, target: int, side: int, size: int) -> int:
    """Along the tour, away from the origin's leg on that side."""
    steps = target - origin if side else origin - target
    return steps if steps >= 0 else steps + size


def _reverse(roads: Roads, route: Route, one: int, other: int) -> bool:
    low, high = min(one, other) + 1, max(one, other)
    move = high, low + 1, low, low
    route.totals[WORK] += 30
    if low == high:
        return False
    change = change_of(roads, route, move)
    return change < 0 and make(roads, route, move, change)


def _reconnect(roads: Roads, route: Route, first: int, second: int, third: int) -> bool:
    """Cut these legs, and join the two stretches between them in any way that gains."""
    before, high = min(first, second, third), max(first, second, third)
    low, middle = before + 1, first + second + third - before - high
    if not before < middle < high:
        return False
    route.totals[WORK] += 80
    for move in (
        (middle + 1, high, low, middle),
        (middle + 1, high, middle, low),
        (high, middle + 1, low, middle),
        (middle, low, high, middle + 1),
    ):
        change = change_of(roads, route, move)
        if change < 0 and make(roads, route, move, change):
            return True
    return False


def _kick(roads: Roads, route: Route) -> None:
    """Cut four legs, near in space or in the tour, and reverse the order of what lies between."""
    size, bits = len(route.position), random_bits(route.random)
    at, span = (bits >> 8) % size, 2 << (bits >> 1 & 127) % KICK_SPAN_BITS
    cuts = route.spare[:4]
    for cut in range(4):
        cuts[cut], hops = at, random_bits(route.random)
        if bits & 1:
            at = (at + 1 + hops % span) % size
        else:
            stop = route.tour[at]
            for hop in range(KICK_HOPS):
                stop = roads.near[hop & 1, stop, (hops >> 8 * hop & 255) % roads.near.shape[2]]
            at = route.position[stop]
        for place in range(cut, 0, -1):
            if cuts[place] < cuts[place - 1]:
                cuts[place], cuts[place - 1] = cuts[place - 1], cuts[place]
    low, first, second, high = cuts[0] + 1, cuts[1], cuts[2], cuts[3]
    route.totals[WORK] += 200
    for middle, end in ((first, second), (second, high)):
        move = middle + 1, end, low, middle
        if low <= middle < end:
            make(roads, route, move, change_of(roads, route, move))
