"""Cheapest ng-routes by labelling, a tick of the clock at a time.

A label is a path from the depot: its last stop, its time there, its reduced cost without that
stop's multiplier, and its memory, a bit for each stop that it may not visit next.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.bound.labels.completions import (
    COST,
    HOPELESS,
    MEMORY,
    STOP,
    TIME,
    Completions,
    cheapest,
)
from hcp.problems.tsptw.bound.labels.dominance import (
    ParetoSets,
    admit,
    is_dominated,
    new_pareto_sets,
    tidy,
)
from hcp.problems.tsptw.bound.labels.network import (
    ADD,
    BLOCK,
    DUE,
    HEAD,
    KEEP,
    READY,
    REDUCED,
    TRAVEL,
    Network,
)

WORK_A_STEP = 10_000_000
ARC, FIRST, LAST, NEXT = range(4)  # columns of a trip: some labels on their way over an arc
NOW, WAVES, LABELS, TRIPS, FREE_TRIP, NEXT_TRIP, TOUCHED, WORK, FAILED = range(9)


class Pruning(NamedTuple):
    """Drops the labels that no completion brings in at `limit` or less."""

    completions: Completions
    limit: int
    arrival: np.ndarray  # filled in: the soonest that a route within the limit ends each arc


class Run(NamedTuple):
    labels: np.ndarray
    pareto: ParetoSets
    trips: np.ndarray
    arriving: np.ndarray  # the first trip of each tick
    touched: np.ndarray  # the stops with labels that have yet to depart
    counters: np.ndarray


def label(
    network: Network, pruning: Pruning, room: int
) -> Generator[int, None, tuple[np.ndarray | None, int]]:
    """All undominated labels, or None if they are more than `room`; and the work it yielded.

    With an empty `pruning.arrival`, nothing is pruned.
    """
    size = len(network.multipliers)
    run = Run(
        labels=np.empty((room, 4), np.int64),
        pareto=new_pareto_sets(size, room),
        trips=np.empty((room, 4), np.int32),
        arriving=np.full(network.end - network.start + 1, -1, np.int32),
        touched=np.zeros(size, np.int64),
        counters=np.array([network.start, 0, 0, 0, -1, -1, 1, 0, 0]),
    )
    work = 0
    while run.counters[NOW] <= network.end:
        _advance(run, network, pruning)
        work += int(run.counters[WORK])
        yield int(run.counters[WORK])
        if run.counters[FAILED]:
            return None, work
    return run.labels[: run.counters[LABELS]], work


@jit(allocates=False)
def _advance(run: Run, network: Network, pruning: Pruning) -> None:
    counters, trips = run.counters, run.trips
    counters[WORK] = 0
    while counters[NOW] <= network.end and counters[WORK] < WORK_A_STEP and not counters[FAILED]:
        trip = counters[NEXT_TRIP]
        if trip >= 0:
            for row in range(trips[trip, FIRST], trips[trip, LAST]):
                _arrive(run, network, pruning, trips[trip, ARC], row)
            counters[NEXT_TRIP] = trips[trip, NEXT]
            trips[trip, NEXT], counters[FREE_TRIP] = counters[FREE_TRIP], trip
        elif counters[TOUCHED]:
            counters[TOUCHED] -= 1
            _depart(run, network, pruning, run.touched[counters[TOUCHED]])
        else:
            _next_wave(run, counters[NOW] - network.start)


def _next_wave(run: Run, tick: int) -> None:
    """Arcs that take no time need further waves within a tick. Too many mean an endless cycle."""
    counters = run.counters
    counters[NEXT_TRIP], run.arriving[tick] = run.arriving[tick], -1
    counters[WORK] += 3
    counters[WAVES] += 1
    if counters[NEXT_TRIP] < 0:
        counters[NOW], counters[WAVES] = counters[NOW] + 1, 0
    counters[FAILED] = counters[WAVES] > 2 * len(run.touched)


def _depart(run: Run, network: Network, pruning: Pruning, stop: int) -> None:
    """Keep a stop's new labels, and send them over each arc where they may be of use."""
    labels, pareto, counters, arcs = run.labels, run.pareto, run.counters, network.arcs
    now, first = counters[NOW], counters[LABELS]
    if max(first + pareto.size[stop], counters[TRIPS] + len(run.touched)) >= len(labels):
        counters[FAILED] = True
        return
    last, least = first, HOPELESS
    for entry in range(pareto.settled[stop], pareto.size[stop]):
        labels[last, TIME], labels[last, STOP] = now, stop
        labels[last, COST] = cost = pareto.costs[stop, entry]
        labels[last, MEMORY] = pareto.memories[stop, entry]
        least = min(least, cost)
        last += cost < HOPELESS
    counters[LABELS] = last
    counters[WORK] += tidy(pareto, stop) + 4 * (network.first[stop + 1] - network.first[stop])
    for arc in range(network.first[stop], network.first[stop + 1]):
        useful = least + arcs[arc, REDUCED] < pareto.ceiling[arcs[arc, HEAD]]
        if (useful | _is_unrated(pruning, arc)) & (now <= arcs[arc, DUE]):
            tick = max(now + arcs[arc, TRAVEL], arcs[arc, READY]) - network.start
            trip = _new_trip(run)
            run.trips[trip, ARC], run.trips[trip, FIRST], run.trips[trip, LAST] = arc, first, last
            run.trips[trip, NEXT], run.arriving[tick] = run.arriving[tick], trip


def _new_trip(run: Run) -> int:
    counters = run.counters
    counters[WORK] += 15
    trip = counters[FREE_TRIP]
    if trip >= 0:
        counters[FREE_TRIP] = run.trips[trip, NEXT]
        return trip
    counters[TRIPS] += 1
    return counters[TRIPS] - 1


def _arrive(run: Run, network: Network, pruning: Pruning, arc: int, row: int) -> None:
    arcs, pareto, counters = network.arcs, run.pareto, run.counters
    head, memory = arcs[arc, HEAD], run.labels[row, MEMORY]
    cost = run.labels[row, COST] + arcs[arc, REDUCED]
    counters[WORK] += 10
    if memory & arcs[arc, BLOCK]:
        return
    memory = memory & arcs[arc, KEEP] | arcs[arc, ADD]
    dominated, work = is_dominated(pareto, head, cost, memory)
    counters[WORK] += work
    if len(pruning.arrival) > 0 and (not dominated or _is_unrated(pruning, arc)):
        counters[WORK] += 60
        spare = pruning.limit - cost + network.multipliers[head]
        if cheapest(pruning.completions, head, counters[NOW], memory, spare) == HOPELESS:
            return
        pruning.arrival[arc] = min(pruning.arrival[arc], counters[NOW])
    if dominated:
        return
    if pareto.size[head] == pareto.costs.shape[1]:
        counters[FAILED] = True
        return
    if pareto.size[head] == pareto.settled[head]:
        run.touched[counters[TOUCHED]] = head
        counters[TOUCHED] += 1
    counters[WORK] += admit(pareto, head, cost, memory)


def _is_unrated(pruning: Pruning, arc: int) -> bool:
    return len(pruning.arrival) > 0 and pruning.arrival[arc] == HOPELESS
