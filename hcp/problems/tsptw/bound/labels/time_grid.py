"""The relaxation's clock. It ends cycles, so it must move on nearly every arc."""

from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.arcs import Arcs, precedences, windows_of
from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.precision.exact import FLOAT_ERROR

TICKS_A_LEG = 24  # at least, where times are that fine
MOST_TICKS = 2**19
LARGEST_KNOT = 8
MOST_KNOTTED = 256


class Clock(NamedTuple):
    """Ticks of so much time, rounded down, which keeps every tour feasible.

    A tick of 0 counts stops instead, for where time cannot end a cycle.
    """

    tick: int
    finest: int

    def finer(self) -> "Clock":
        return Clock(max(self.tick // 2, self.finest), self.finest)

    def read(self, data: Data, arcs: Arcs) -> tuple[Arcs, np.ndarray]:
        """The arcs with their times in ticks, and the ticks that each takes."""
        tail, head = arcs.tail, arcs.head
        if self.tick:
            travel = data.travel[tail, head] // self.tick
            return Arcs(tail, head, arcs.earliest // self.tick, arcs.latest // self.tick), travel
        size = len(data.open)
        before = precedences(data.reach, windows_of(arcs, size))
        first, last = 1 + before.sum(axis=1), size - 1 - before.sum(axis=0)
        first[0] = last[0] = 0
        ready = np.where(head == 0, size, np.maximum(first[head], first[tail] + 1))
        due = np.where(head == 0, size - 1, np.minimum(last[tail], last[head] - 1))
        return Arcs(tail, head, ready, np.maximum(due, 0)), np.ones_like(tail)


COUNTING = Clock(0, 0)


def choose_clock(data: Data, arcs: Arcs, leg: int, cutoff: int) -> tuple[Arcs, Clock]:
    """The arcs with deadlines that all tours under `cutoff` keep, and a clock for their span."""
    travel = data.travel[arcs.tail, arcs.head]
    paid = np.minimum(data.cost[arcs.tail, arcs.head] / data.cost_per_time, travel).astype(np.int64)
    longest, unpaid = np.zeros((2, len(data.open)), np.int64)
    np.maximum.at(longest, arcs.tail, travel)
    np.maximum.at(unpaid, arcs.tail, travel - paid)
    most_paid = int(cutoff / data.cost_per_time * (1 + FLOAT_ERROR))
    horizon = max(int(data.open.max()), data.last_opening) + min(
        int(longest.sum()), most_paid + int(unpaid.sum())
    )
    # The labelling has a bucket for each tick, so no time may lie before the departure.
    departure = data.open[0]
    arcs = arcs._replace(
        earliest=np.maximum(arcs.earliest, departure + travel),
        latest=arcs.latest.clip(departure, horizon),
    )
    if (data.close[1:] >= horizon).all():
        return arcs, COUNTING
    grain = max(1, int(np.gcd.reduce(travel)))
    span = int(np.maximum(arcs.earliest, arcs.latest + travel).max() - data.open[0])
    finest = grain * (span // (grain * MOST_TICKS) + 1)
    return arcs, Clock(finest << (leg // (2 * TICKS_A_LEG * finest)).bit_length(), finest)


def knots(arcs: Arcs, travel: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray] | None:
    """The pairs of stops on a common cycle that takes no ticks; None if they are too many."""
    arcs = arcs.select((travel == 0) & (arcs.tail > 0) & (arcs.head > 0))
    if len(arcs.tail) > MOST_KNOTTED**2:
        return None
    while not (inner := np.isin(arcs.tail, arcs.head) & np.isin(arcs.head, arcs.tail)).all():
        arcs = arcs.select(inner)
    stops = np.unique(arcs.tail)
    if len(stops) > MOST_KNOTTED:
        return None
    leads = np.zeros((len(stops),) * 2, np.bool_)
    leads[np.searchsorted(stops, arcs.tail), np.searchsorted(stops, arcs.head)] = True
    for middle in range(len(stops)):
        leads[leads[:, middle]] |= leads[middle]
    tied = leads & leads.T
    if tied.sum(axis=1).max(initial=0) > LARGEST_KNOT:
        return None
    np.fill_diagonal(tied, False)
    where, stop = np.nonzero(tied)
    return stops[where], stops[stop]
