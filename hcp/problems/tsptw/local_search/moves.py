"""Random or-opt and 2-opt moves on a tour. Lateness is allowed, at a price that adapts."""

from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.model import Data

NEIGHBOURS = 12  # the successors that a stop tries
COST, LATENESS, PRICE, BEST_COST = range(4)


class Climate(NamedTuple):
    temperature: float
    dearest: float  # the highest price of lateness
    relief: int  # the most lateness that a move is expected to save, besides that at its ends


class Walk(NamedTuple):
    """A tour with the depot at both ends. A late stop is served at its deadline, and pays."""

    tour: np.ndarray
    position: np.ndarray
    start: np.ndarray
    late: np.ndarray
    trial: np.ndarray  # rows like tour, start and late, for the move under test
    best: np.ndarray
    totals: np.ndarray
    random: np.ndarray


def new_walk(actions: np.ndarray, seed: int, price: float) -> Walk:
    tour = np.concatenate([[0], actions, [0]]).astype(np.int64)
    return Walk(
        tour=tour,
        position=np.argsort(tour[:-1]),
        start=np.zeros_like(tour),
        late=np.zeros_like(tour),
        trial=np.zeros((3, len(tour)), np.int64),
        best=tour.copy(),
        totals=np.array([0.0, 0.0, price, np.inf]),
        random=np.array([seed], np.uint64),
    )


@jit(allocates=False)
def wander(data: Data, neighbours: np.ndarray, walk: Walk, climate: Climate, moves: int) -> int:
    """Try so many moves. Returns the work."""
    tour, totals, late, temperature = walk.tour, walk.totals, walk.late, climate.temperature
    last = len(tour) - 1
    _schedule(data, walk)
    work = 0
    for move in range(moves):
        if move % 256 == 0:
            if totals[LATENESS] > 0:
                totals[PRICE] = min(totals[PRICE] * 1.02, climate.dearest)
            else:
                totals[PRICE] = max(totals[PRICE] / 1.02, 1e-30)
        bits = random_bits(walk.random)
        before, middle, end, flip_first, flip_second = _draw_move(walk, neighbours, bits)
        if before < 0 or end >= last or not before < middle <= end:
            continue
        change = _change_at_joins(data.cost, tour, before, middle, end, flip_first, flip_second)
        at_ends = late[before + 1] + late[middle] + late[middle + 1] + late[end]
        relief = totals[PRICE] * min(totals[LATENESS], float(climate.relief) + at_ends)
        if change > 8 * temperature + relief:
            continue
        tolerance = -temperature * np.log(((random_bits(walk.random) & 0xFFFFFF) + 1) / 2**24)
        if change > tolerance + relief:
            continue
        allowance = (tolerance + relief - change) / totals[PRICE]
        work += _try_move(
            data, walk, before, middle, end, flip_first, flip_second, tolerance, allowance
        )
    return 45 * moves + 8 * work


def _change_at_joins(
    cost: np.ndarray,
    tour: np.ndarray,
    before: int,
    middle: int,
    end: int,
    flip_first: bool,
    flip_second: bool,
) -> int:
    """A move's change in cost, but for the legs that it turns round."""
    first_in, first_out = tour[before + 1], tour[middle]
    if flip_first:
        first_in, first_out = first_out, first_in
    change = cost[first_out, tour[end + 1]] - cost[tour[before], tour[before + 1]]
    change -= cost[tour[end], tour[end + 1]]
    if middle == end:
        change += cost[tour[before], first_in]
    else:
        second_in, second_out = tour[middle + 1], tour[end]
        if flip_second:
            second_in, second_out = second_out, second_in
        change += cost[tour[before], second_in] + cost[second_out, first_in]
        change -= cost[tour[middle], tour[middle + 1]]
    return change


def _draw_move(walk: Walk, neighbours: np.ndarray, bits: int) -> tuple[int, int, int, bool, bool]:
    """Exchange the stretches (before, middle] and (middle, end], so that two neighbours meet."""
    here = (bits & 0xFFFFFF) * len(neighbours) >> 24
    rank = (bits >> 24 & 255) * (256 + (bits >> 32 & 255)) * NEIGHBOURS >> 17
    there = walk.position[neighbours[walk.tour[here], rank]]
    kind, side = bits >> 40 & 7, bits >> 43 & 1
    length = 1 + (bits >> 44 & (1 << (bits >> 50 & 7) * 3 // 4) - 1)
    if kind == 0:
        end = max(here, there) - side
        return min(here, there) - side, end, end, True, False
    flip = kind <= 2
    if side:  # a stretch that starts with `there` goes after `here`
        low, target = there - 1 - (length - 1) * flip, here
    else:  # a stretch that ends with `here` goes before `there`
        low, target = here - 1 - (length - 1) * (not flip), there - 1
    if target < low:
        return target, low, low + length, False, flip
    return low, low + length, target, flip, False


def _try_move(
    data: Data,
    walk: Walk,
    before: int,
    middle: int,
    end: int,
    flip_first: bool,
    flip_second: bool,
    tolerance: float,
    allowance: float,
) -> int:
    """Make the move unless it worsens the tour by over `tolerance`. Returns the stops timed."""
    tour, trial, totals = walk.tour, walk.trial, walk.totals
    previous, time = tour[before], walk.start[before]
    change = new_lateness = old_lateness = 0.0
    at = before
    while at + 1 < len(tour) and (at <= end or time != walk.start[at]):
        at += 1
        source, into_first = at, at - before - (end - middle)
        if into_first <= 0:
            source = end + 1 - (at - before) if flip_second else middle + at - before
        elif at <= end:
            source = middle + 1 - into_first if flip_first else before + into_first
        stop = tour[source]
        arrival = max(time + data.travel[previous, stop], data.open[stop])
        time = min(arrival, data.close[stop])
        new_lateness += arrival - time
        old_lateness += walk.late[at]
        if new_lateness - old_lateness > allowance:
            return at - before
        change += data.cost[previous, stop] - data.cost[tour[at - 1], tour[at]]
        trial[0, at], trial[1, at], trial[2, at] = stop, time, arrival - time
        previous = stop
    if change + totals[PRICE] * (new_lateness - old_lateness) > tolerance:
        return at - before
    for index in range(before + 1, at + 1):
        tour[index] = trial[0, index]
        walk.start[index], walk.late[index] = trial[1, index], trial[2, index]
    for index in range(before + 1, end + 1):
        walk.position[tour[index]] = index
    totals[COST] += change
    totals[LATENESS] += new_lateness - old_lateness
    if totals[LATENESS] <= 0 and totals[COST] < totals[BEST_COST]:
        _schedule(data, walk)
    return 2 * (at - before)


def _schedule(data: Data, walk: Walk) -> None:
    """Time the tour afresh, which also clears rounding from the totals, and keep it if best."""
    tour, totals = walk.tour, walk.totals
    walk.start[0] = data.open[0]
    totals[COST] = totals[LATENESS] = 0.0
    for at in range(1, len(tour)):
        previous, stop = tour[at - 1], tour[at]
        arrival = max(walk.start[at - 1] + data.travel[previous, stop], data.open[stop])
        walk.start[at] = min(arrival, data.close[stop])
        walk.late[at] = arrival - walk.start[at]
        totals[COST] += data.cost[previous, stop]
        totals[LATENESS] += walk.late[at]
    if totals[LATENESS] == 0 and totals[COST] < totals[BEST_COST]:
        totals[BEST_COST] = totals[COST]
        for at in range(len(tour)):
            walk.best[at] = tour[at]


def random_bits(state: np.ndarray) -> int:
    """63 bits of SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ bits >> np.uint64(31)) >> np.uint64(1)).item()
