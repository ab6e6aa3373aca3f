"""Finished labels, indexed to find the cheapest one that fits a partial path.

A stop's labels are sorted by cost and cut into blocks. Bitsets over a block say which labels
remember each bit and which are early enough, so that a query passes over a whole block at once.
A block has four lanes, each of one word.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.model import jit

HOPELESS = 2**61
BITS = 63  # of a memory, and labels in a lane: the sign bit stays clear
LANES = 4
BLOCK = LANES * BITS
SLOTS = 64
LABELS_A_STEP = 200_000
TIME, COST, MEMORY, STOP = range(4)  # columns of a label
PLACE_OF_POWER = np.zeros(67, np.int64)  # powers of two differ modulo 67
PLACE_OF_POWER[[2**place % 67 for place in range(BITS)]] = range(BITS)


class Completions(NamedTuple):
    """Their clock runs against that of the paths that they end."""

    labels: np.ndarray  # [block, place]: TIME and COST
    remembering: np.ndarray  # [block, bit, lane]
    in_time: np.ndarray  # [block, slot, lane]: the labels up to that slot
    soonest: np.ndarray  # of a stop's labels
    shift: np.ndarray  # a stop's times fall into slots of 2**shift
    first: np.ndarray  # [stop, slot]: the first block with a label in time; [stop, SLOTS]: the end
    least: np.ndarray  # [stop, slot]: that label's cost


def least_at(completions: Completions, stop: int, time: int) -> int:
    """A quick lower bound on `cheapest`."""
    return completions.least[stop, _slot(completions, stop, -time)]


def cheapest(completions: Completions, stop: int, time: int, visited: int, limit: int) -> int:
    """The least cost of going on from `stop` without the `visited` bits; HOPELESS over `limit`."""
    labels, slot = completions.labels, _slot(completions, stop, -time)
    block = completions.first[stop, slot]
    while block < completions.first[stop, SLOTS] and labels[block, 0, COST] <= limit:
        for lane, fitting in enumerate(_fitting(completions, block, slot, visited)):
            while fitting:
                place = lane * BITS + _lowest(fitting)
                if labels[block, place, TIME] <= -time:
                    cost = labels[block, place, COST]
                    return cost if cost <= limit else HOPELESS
                fitting &= fitting - 1
        block += 1
    return HOPELESS


def _fitting(completions: Completions, block: int, slot: int, visited: int) -> tuple[int, ...]:
    """By lane, the labels up to the slot that remember no visited stop."""
    lanes = completions.in_time[block, slot]
    first, second, third, fourth = lanes[0], lanes[1], lanes[2], lanes[3]
    while visited:
        lanes = completions.remembering[block, _lowest(visited)]
        first, second = first & ~lanes[0], second & ~lanes[1]
        third, fourth = third & ~lanes[2], fourth & ~lanes[3]
        visited &= visited - 1
    return first, second, third, fourth


def _slot(completions: Completions, stop: int, time: int) -> int:
    return min(max(time - completions.soonest[stop], 0) >> completions.shift[stop], SLOTS - 1)


def _lowest(bits: int) -> int:
    return PLACE_OF_POWER[np.uint64(bits & -bits) % np.uint64(67)]


def blank_completions(stops: int, blocks: int) -> Completions:
    return Completions(
        labels=np.empty((blocks, BLOCK, 2), np.int64),
        remembering=np.zeros((blocks, BITS, LANES), np.int64),
        in_time=np.zeros((blocks, SLOTS, LANES), np.int64),
        soonest=np.full(stops, HOPELESS),
        shift=np.zeros(stops, np.int64),
        first=np.zeros((stops, SLOTS + 1), np.int64),
        least=np.full((stops, SLOTS), HOPELESS),
    )


NO_COMPLETIONS = blank_completions(0, 0)


def index_labels(labels: np.ndarray, size: int) -> Generator[int, None, Completions]:
    """Index a labelling's labels. Seen from the other side, its start and end change places."""
    completions = blank_completions(size, len(labels) // BLOCK + size)
    stops = labels[:, STOP].astype(np.uint16)
    by_stop, costs = np.argsort(stops, kind="stable"), labels[:, COST]
    start = block = unreported = 0
    for stop, count in enumerate(np.bincount(stops, minlength=size).tolist()):
        rows = by_stop[start : start + count]
        seen_as = {0: size - 1, size - 1: 0}.get(stop, stop)
        block = _fill(completions, labels, rows[costs[rows].argsort()], seen_as, block)
        start += count
        unreported += count + 200
        if unreported > LABELS_A_STEP or stop == size - 1:
            yield 70 * unreported
            unreported = 0
    return completions


@jit(allocates=False)
def _fill(
    completions: Completions, labels: np.ndarray, rows: np.ndarray, stop: int, start: int
) -> int:
    """Enter a stop's labels, cheapest first, from block `start` on. Returns the next free block."""
    soonest, shift, latest = completions.soonest, completions.shift, -HOPELESS
    for row in rows:
        soonest[stop] = min(soonest[stop], labels[row, TIME])
        latest = max(latest, labels[row, TIME])
    while (latest - soonest[stop]) >> shift[stop] >= SLOTS:
        shift[stop] += 1
    end, filled = start + (len(rows) + BLOCK - 1) // BLOCK, SLOTS
    for rank in range(len(rows)):
        row = rows[rank]
        time, cost, memory = labels[row, TIME], labels[row, COST], labels[row, MEMORY]
        block, place, slot = start + rank // BLOCK, rank % BLOCK, _slot(completions, stop, time)
        completions.labels[block, place, TIME], completions.labels[block, place, COST] = time, cost
        lane, bit = place // BITS, 1 << place % BITS
        completions.in_time[block, slot, lane] |= bit
        while memory:
            completions.remembering[block, _lowest(memory), lane] |= bit
            memory &= memory - 1
        while filled > slot:
            filled -= 1
            completions.first[stop, filled], completions.least[stop, filled] = block, cost
    for block in range(start, end):
        for slot in range(1, SLOTS):
            for lane in range(LANES):
                completions.in_time[block, slot, lane] |= completions.in_time[block, slot - 1, lane]
    completions.first[stop, SLOTS] = end if len(rows) else 0
    return end
