"""Extending partial routes by one stop, with those that are dominated merged away.

A label is a row. Leaving at d, up to LEAVE_BY, it starts its stop at max(TIME, d + TAKEN)
(Savelsbergh, 1992). A stop with several windows gives a label for each.
"""

from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.by_time.course import Course

STOP, TIME, TAKEN, LEAVE_BY, PARENT, RANK, HASH, UNVISITED = range(8)
DOMINATED = 2**62  # as a rank
NEXT_PARENT, COUNT = range(2)


class Layer(NamedTuple):
    """The labels of one stage, while they are being made."""

    labels: np.ndarray
    slots: np.ndarray  # a hash table of their rows, with -1 where it is free
    progress: np.ndarray
    scratch: np.ndarray  # rows as long as the stops, or a label


def _has(label: np.ndarray, stop: int) -> bool:
    return label[UNVISITED + (stop >> 6)] >> (stop & 63) & 1 != 0


@jit(allocates=False)
def extend(course: Course, parents: np.ndarray, layer: Layer, limit: int, budget: int) -> int:
    """Go on through the parents until the budget of work or the room is spent. Returns the work.

    Routes that take longer than `limit` are dropped.
    """
    size, windows, progress = len(course.due), course.windows, layer.progress
    waiting, latest, child = layer.scratch[0], layer.scratch[1], layer.scratch[2]
    work, room = 0, len(layer.labels) - size * windows.shape[1]
    while progress[NEXT_PARENT] < len(parents) and progress[COUNT] <= room and work < budget:
        parent = parents[progress[NEXT_PARENT]]
        here = parent[STOP]
        count, load = _share_out_time(course, parent, waiting, latest)
        work += 2 * size + 4 * (course.first[here + 1] - course.first[here])
        for arc in range(course.first[here], course.first[here + 1]):
            stop = course.head[arc]
            if not _has(parent, stop) or parent[TIME] > course.latest[arc]:
                continue
            leg, rest = course.travel[here, stop], load - course.entering[stop]
            arrival = max(parent[TIME] + leg, course.earliest[arc])
            if arrival > latest[stop] or parent[TAKEN] + leg + rest > limit:
                continue
            if _must_wait_for_another(course, parent, stop):
                continue
            deadline = _in_time_for_all(course, waiting[:count], stop, arrival, latest[stop])
            work += 30
            for window in range(windows.shape[1]):
                start = max(arrival, windows[stop, window, 0])
                close = min(deadline, windows[stop, window, 1])
                leave_by = min(parent[LEAVE_BY], close - parent[TAKEN] - leg)
                taken = max(parent[TAKEN] + leg, start - leave_by)
                if start <= close and max(taken + rest, windows[0, 0, 0] - leave_by) <= limit:
                    child[STOP], child[TIME], child[TAKEN] = stop, start, taken
                    child[LEAVE_BY], child[PARENT] = leave_by, progress[NEXT_PARENT]
                    child[RANK] = start + taken + 2 * rest
                    child[HASH] = parent[HASH] ^ course.salt[0, stop]
                    for word in range(UNVISITED, len(parent)):
                        child[word] = parent[word]
                    child[UNVISITED + (stop >> 6)] ^= 1 << (stop & 63)
                    _merge(layer, child, child[HASH] ^ course.salt[1, stop])
                    work += 60
        progress[NEXT_PARENT] += 1
    return work


def _share_out_time(
    course: Course, label: np.ndarray, waiting: np.ndarray, latest: np.ndarray
) -> tuple[int, int]:
    """List the unvisited stops, each with the latest start that leaves room for those due.

    Returns their count, and the least time that entering and leaving them and finishing takes.
    """
    count, load, slack = 0, 0, DOMINATED
    for stop in course.by_due:
        if _has(label, stop):
            waiting[count], latest[stop] = stop, slack - course.leaving[stop]
            count += 1
            load += course.entering[stop] + course.leaving[stop]
            slack = min(slack, course.due[stop] - load)
    total = load + course.entering[0]
    slack = course.windows[0, -1, 1] - total
    for place in range(count - 1, -1, -1):
        stop = waiting[place]
        latest[stop] = min(latest[stop], slack + course.entering[stop])
        slack = min(slack, course.due[stop] - load)
        load -= course.entering[stop] + course.leaving[stop]
    return count, total


def _must_wait_for_another(course: Course, label: np.ndarray, stop: int) -> bool:
    missing = 0
    for word in range(course.before.shape[1]):
        missing |= course.before[stop, word] & label[UNVISITED + word]
    return missing != 0


def _in_time_for_all(
    course: Course, waiting: np.ndarray, stop: int, arrival: int, deadline: int
) -> int:
    """The latest start at the stop from which each of the others can be reached."""
    for other in waiting:
        if deadline < arrival or course.due[other] - course.lead[stop] >= deadline:
            break
        deadline = min(deadline, course.windows[other, -1, 1] - course.reach[stop, other])
    return deadline


def _merge(layer: Layer, child: np.ndarray, key: int) -> None:
    labels, slots = layer.labels, layer.slots
    slot, place = key & (len(slots) - 1), -1
    while slots[slot] >= 0:
        row = slots[slot]
        other = labels[row]
        slot = (slot + 1) & (len(slots) - 1)
        difference = other[STOP] ^ child[STOP]
        for word in range(UNVISITED, len(other)):
            difference |= other[word] ^ child[word]
        if difference == 0:
            if _is_no_worse(other, child):
                return
            if _is_no_worse(child, other):
                other[RANK], place = DOMINATED, row
    if place < 0:
        place = slots[slot] = layer.progress[COUNT]
        layer.progress[COUNT] += 1
    for column in range(labels.shape[1]):
        labels[place, column] = child[column]


def _is_no_worse(one: np.ndarray, other: np.ndarray) -> bool:
    is_sooner = one[TIME] <= other[TIME] and one[TAKEN] <= other[TAKEN]
    return is_sooner and one[LEAVE_BY] >= other[LEAVE_BY]


@jit(allocates=False)
def best_ending(course: Course, labels: np.ndarray, order: np.ndarray, limit: int) -> int:
    """The label that takes least if the rest follow in `order`; -1 if none keeps to `limit`."""
    best = -1
    for row in range(len(labels)):
        label = labels[row]
        here, time, taken, leave_by = label[STOP], label[TIME], label[TAKEN], label[LEAVE_BY]
        for stop in order:
            if taken <= limit and (stop == 0 or _has(label, stop)):
                leg, here = course.travel[here, stop], stop
                time, close = _first_window(course.windows[stop], time + leg)
                leave_by = min(leave_by, close - taken - leg)
                taken = max(taken + leg, time - leave_by) if time <= close else DOMINATED
        if taken <= limit:
            best, limit = row, taken - 1
    return best


def _first_window(windows: np.ndarray, arrival: int) -> tuple[int, int]:
    """The start, and its window's close. Too late for all, the start is after the close."""
    for window in range(len(windows)):
        start = max(arrival, windows[window, 0])
        if start <= windows[window, 1]:
            return start, windows[window, 1]
    return arrival, arrival - 1
