"""What a relaxed route remembers at each stop. It cannot return to a stop that it remembers."""

import numpy as np

from hcp.problems.tsptw.bound.arcs import Arcs, Windows
from hcp.problems.tsptw.bound.labels.completions import BITS

RARE = 0.05  # a stop that fewer routes than this return to can wait for a later iteration


class Memories:
    """Every stop has a bit. Stops that share one are far apart in time, and never in one memory."""

    def __init__(self, windows: Windows) -> None:
        size = len(windows.open)
        self.bit = np.empty(size, np.int64)
        self.bit[np.argsort(windows.open + windows.close, kind="stable")] = np.arange(size) % BITS
        self.holder = np.zeros((size, 64), np.int16)  # who has each bit here; 0 is nobody

    def remember(self, where: np.ndarray, stop: np.ndarray) -> int:
        """Remember each stop at its place, if its bit is free there. Returns how many were."""
        free = self.holder[where, self.bit[stop]] == 0
        self.holder[where[free], self.bit[stop[free]]] = stop[free]
        return int(free.sum())

    def remember_nearest(self, arcs: Arcs, cost: np.ndarray, count: int) -> None:
        """Let each stop remember the cheapest stops to go to and come back from."""
        usable = np.zeros(cost.shape, np.bool_)
        usable[arcs.tail, arcs.head] = True
        usable[0] = False
        round_trip = np.where(usable & usable.T, cost + cost.T, np.inf)
        stops = np.arange(len(cost))
        for _ in range(count):
            others = round_trip.argmin(axis=1)
            near = np.isfinite(round_trip[stops, others])
            self.remember(stops[near], others[near])
            round_trip[stops, others] = np.inf

    def forbid_cycles(self, routes: np.ndarray, worth: np.ndarray, budget: float) -> int:
        """Forbid the routes' returns to some stops, in about `budget` entries. Returns how many.

        Routes tend to return to a whole cluster. Remembering its stop of most `worth` all the way
        iteration ends that, so the cycles that overlap those of a chosen stop are left alone.
        """
        visits = routes.ravel()
        start, end = _cycles(routes, len(self.bit))
        stop = visits[start]
        passed = np.zeros((len(self.bit),) * 2, np.bool_)
        passed[np.repeat(stop, end - start - 1), visits[_ranges(start + 1, end)]] = True
        passed &= (self.holder[:, self.bit] == 0).T
        entries = passed.sum(axis=1)
        appeal = np.sqrt(worth) / (entries + 2)
        added, left = 0, entries[stop] > 0
        while added < budget and left.any():
            returns = np.bincount(stop[left], minlength=len(appeal))
            chosen = (returns * appeal).argmax()
            if added and returns[chosen] < RARE * len(routes):
                break
            where = np.flatnonzero(passed[chosen])
            added += self.remember(where, np.full_like(where, chosen))
            ended = _ranges(start[stop == chosen], end[stop == chosen])
            overlap = np.searchsorted(ended, end) - np.searchsorted(ended, start)
            left &= 2 * overlap < end - start
        return added

    def masks(self, tail: np.ndarray, head: np.ndarray) -> tuple[np.ndarray, ...]:
        """For each arc: the bits that it keeps, the bit that it adds, the bit that blocks it."""
        at_tail = self.holder.take(tail, axis=0)
        same = (at_tail == self.holder.take(head, axis=0)) & (at_tail > 0)
        keep = np.packbits(same.ravel(), bitorder="little").view("<i8")
        return keep, self._bit_at(head, tail), self._bit_at(tail, head)

    def _bit_at(self, where: np.ndarray, stop: np.ndarray) -> np.ndarray:
        held = (self.holder[where, self.bit[stop]] == stop) & (stop > 0)
        return held.astype(np.int64) << self.bit[stop]


def _cycles(routes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Flat places in `routes`, ascending: of each visit that a route repeats, and of the repeat."""
    places = np.flatnonzero(routes)
    keys = (routes + size * np.arange(len(routes))[:, None]).ravel()[places]
    order = np.argsort(keys, kind="stable")
    repeated = np.flatnonzero(np.diff(keys[order]) == 0)
    repeated = repeated[np.argsort(order[repeated])]
    return places[order[repeated]], places[order[repeated + 1]]


def _ranges(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The ranges, one after another."""
    lengths = end - start
    return np.arange(lengths.sum()) + np.repeat(end - np.cumsum(lengths), lengths)
