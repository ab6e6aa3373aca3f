"""Pairs of jobs whose order is known, in the manner of Emmons and of Kanet.

All of them hold in one schedule, the *chosen* one: of the optimal schedules, that whose last job
has the highest index, then whose last but one has, and so on. Suppose that it ran `second` before
`first`. If moving `second` into the place of `first` surely gains, the schedule was not optimal. If
that surely loses nothing, and `second` has the higher index, it was not the chosen one. The model's
forced action holds in the chosen schedule for the same reason.
"""

from collections.abc import Iterator

import numpy as np

import hcp
from hcp.problems.tardiness.model import Data, cost


def find_precedences(data: Data, before: np.ndarray) -> Iterator[int]:
    """Sets entry (i, j) of an empty matrix where i precedes j, and yields its work."""
    known = -1
    while known < (known := int(before.sum())):
        for first in range(len(before)):
            yield _put_before_others(data, before, first)


@hcp.jit
def _put_before_others(data: Data, before: np.ndarray, first: int) -> int:
    count, work = len(before), 0
    for second in range(count):
        if first == second or before[first, second] or before[second, first]:
            continue
        work += 2 * count + 200
        if _least_gain(data, before, first, second) >= (0 if first < second else 1):
            for job in range(count):
                if (job == first or before[job, first]) and not before[job, second]:
                    before[job, second] = True
                    for later in range(count):
                        before[job, later] |= before[second, later]
    return work


def _least_gain(data: Data, before: np.ndarray, first: int, second: int) -> int:
    """What a move surely gains, wherever `second` starts and `first`, after it, ends.

    The gain is piecewise linear in those two times, so it is least at a corner.
    """
    short, long = data.duration[first], data.duration[second]
    both, due, other_due = short + long, data.due[first], data.due[second]
    first_start, last_start, first_end, last_end = 0, -both, both, 0
    for job in range(len(before)):
        duration = data.duration[job]
        first_start += duration * before[job, second]
        first_end += duration * (before[job, first] | before[job, second])
        last_start += duration * (not (before[first, job] | before[second, job]))
        last_end += duration * (not before[first, job])

    by_delaying = by_swapping = 2**62
    for corner in (first_end, last_end, due, due + long, other_due):
        end = min(max(corner, first_end), last_end)
        gain = cost(data, first, end) - cost(data, first, end - long) - cost(data, second, end)
        by_delaying = min(by_delaying, gain + cost(data, second, first_start + long))
    if short > long:  # a swap would delay the jobs between them
        return by_delaying
    bends = other_due - long, due - short, first_end - both, due - both, other_due - both
    for bend in (first_start, last_start, *bends):
        start = min(max(bend, first_start), last_start)
        at_start = cost(data, second, start + long) - cost(data, first, start + short)
        for corner in (first_end, last_end, due, other_due):
            end = min(max(corner, first_end, start + both), last_end)
            at_end = cost(data, first, end) - cost(data, second, end)
            by_swapping = min(by_swapping, at_start + at_end)
    return max(by_delaying, by_swapping)
