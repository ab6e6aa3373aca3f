"""The arcs that a tour may use, and when: preprocessing on time windows alone."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.model import Data

NEVER = 2**62
STOP_TESTS_A_STEP = 10_000_000


class Arcs(NamedTuple):
    """Arcs in order of their tails. Their times hold for any tour that is still of interest."""

    tail: np.ndarray
    head: np.ndarray
    earliest: np.ndarray  # service at the head starts no sooner
    latest: np.ndarray  # service at the tail starts no later

    def select(self, chosen: np.ndarray) -> "Arcs":
        return Arcs(*(column[chosen] for column in self))


class Windows(NamedTuple):
    open: np.ndarray
    close: np.ndarray


def timely_legs(data: Data) -> np.ndarray:
    """[a, b]: whether the leg arrives on time and jumps over no other stop's whole window."""
    closes = data.close[1:]
    by_opening = np.argsort(data.open[1:])
    next_deadline = np.append(np.minimum.accumulate(closes[by_opening][::-1])[::-1], NEVER)
    horizon = next_deadline[np.searchsorted(data.open[1:][by_opening], data.close, "right")]
    usable = data.travel <= data.close - data.open[:, None]
    usable &= data.open <= horizon[:, None]
    np.fill_diagonal(usable, False)
    return usable


def timely_arcs(data: Data) -> Arcs:
    usable = timely_legs(data)
    tail, head = np.nonzero(usable)
    travel = data.travel[usable]
    earliest = np.maximum(data.open[tail] + travel, data.open[head])
    return Arcs(tail, head, earliest, np.minimum(data.close[head] - travel, data.close[tail]))


def empty_windows(size: int) -> Windows:
    return Windows(np.full(size, NEVER // 2 + 1), np.full(size, -1))


def windows_of(arcs: Arcs, size: int) -> Windows:
    """Each stop's window as far as its arcs allow; empty where none enters or none leaves."""
    windows = empty_windows(size)
    np.minimum.at(windows.open, arcs.head, arcs.earliest)
    np.maximum.at(windows.close, arcs.tail, arcs.latest)
    return windows


def narrow(data: Data, reach: np.ndarray, arcs: Arcs, sweeps: int) -> Generator[int, None, Arcs]:
    """Tighten and drop arcs by fitting each other stop before or after them. Yields its work."""
    size = len(data.open)
    arcs = Arcs(arcs.tail, arcs.head, arcs.earliest.copy(), arcs.latest.copy())
    stride = 1 + STOP_TESTS_A_STEP // size
    for _ in range(sweeps):
        count = len(arcs.tail)
        windows = windows_of(arcs, size)
        windows.open[0], windows.close[0] = data.open[0], data.close[0]
        usable, if_before = np.empty(count, np.bool_), np.empty(size, np.int64)
        for start in range(0, count, stride):
            stop = min(count, start + stride)
            _fit_other_stops(data.travel, reach, windows, arcs, usable, if_before, start, stop)
            yield (stop - start) * (size // 2 + 30)
        arcs = arcs.select(usable)
        if len(arcs.tail) > 0.98 * count:
            break
    return arcs


def serves_all(arcs: Arcs, size: int) -> bool:
    """Whether an arc leaves every stop, and one enters it."""
    return all(np.bincount(ends, minlength=size).all() for ends in (arcs.tail, arcs.head))


def cheapest_ends(arcs: Arcs, cost: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Shares of each tail and each head, such that no arc costs less than its two."""
    leaving, entering = np.full((2, size), NEVER)
    np.minimum.at(leaving, arcs.tail, cost)
    np.minimum.at(entering, arcs.head, cost - leaving[arcs.tail])
    return leaving % NEVER, entering % NEVER


def usual_leg(arcs: Arcs, lengths: np.ndarray) -> int:
    """The usual length among each stop's few shortest arcs."""
    ranks = np.arange(len(lengths)) - np.searchsorted(arcs.tail, arcs.tail)
    return usual(lengths[np.lexsort((lengths, arcs.tail))][ranks < 3])


def usual(lengths: np.ndarray) -> int:
    """The median of those above zero, or 1."""
    positive = lengths[lengths > 0]
    return int(np.median(positive)) if len(positive) else 1


def precedences(reach: np.ndarray, windows: Windows) -> np.ndarray:
    """[a, b]: whether customer b must come before customer a."""
    before = reach > windows.close - windows.open[:, None]
    before[0] = before[:, 0] = False
    np.fill_diagonal(before, False)
    return before


@jit(allocates=False)
def _fit_other_stops(
    travel: np.ndarray,
    reach: np.ndarray,
    windows: Windows,
    arcs: Arcs,
    usable: np.ndarray,
    if_before: np.ndarray,  # the tail's soonest start, should a stop come before it
    start: int,
    stop: int,
) -> None:
    opens, closes = windows
    for arc in range(start, stop):
        tail, head = arcs.tail[arc], arcs.head[arc]
        if arc == start or tail != arcs.tail[arc - 1]:
            for other in range(len(opens)):
                if_before[other] = opens[other] + reach[other, tail] if tail else NEVER
        leg = travel[tail, head]
        leave, arrive = opens[tail], closes[head]
        earliest = max(arcs.earliest[arc], leave + leg, opens[head])
        latest = min(arcs.latest[arc], arrive - leg, closes[tail])
        onward = reach[head]
        for other in range(1, len(opens)):
            if_after = closes[other] - onward[other] if head else -NEVER
            is_third = (other != tail) & (other != head)
            leave = max(leave, if_before[other] if is_third & (if_after < earliest) else leave)
            arrive = min(arrive, if_after if is_third & (if_before[other] > latest) else arrive)
        arcs.earliest[arc] = earliest = max(earliest, leave + leg)
        arcs.latest[arc] = latest = min(latest, arrive - leg)
        usable[arc] = leave <= latest and earliest <= arrive
