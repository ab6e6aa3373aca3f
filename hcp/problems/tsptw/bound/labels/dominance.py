"""Each stop's front: the costs and memories that no label so far dominates.

Labels arrive in order of time, so one that costs no more and remembers no more dominates.
The scans have no early exit, so that they are vectorised. They return their work.
"""

from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.labels.completions import HOPELESS

LONGEST = 8000
ANSWERS = 2**16


class Fronts(NamedTuple):
    costs: np.ndarray  # [stop, entry], oldest first; HOPELESS once beaten
    memories: np.ndarray
    size: np.ndarray
    settled: np.ndarray  # how many entries have departed
    tidied: np.ndarray  # the size when beaten entries were last removed
    ceiling: np.ndarray  # the cost with an empty memory, which dominates any other
    answers: np.ndarray  # [stop, hash]: a memory, and a cost from which it is dominated


def new_fronts(stops: int, room: int) -> Fronts:
    """Empty, but for the label that starts at stop 0."""
    costs, memories = np.empty((2, stops, min(LONGEST, 24 + room // stops)), np.int64)
    size, settled, tidied = np.zeros((3, stops), np.int64)
    costs[0, 0], memories[0, 0], size[0] = 0, 0, 1
    answers = np.full((stops, 1 << (min(ANSWERS, room) // stops).bit_length(), 2), HOPELESS)
    return Fronts(costs, memories, size, settled, tidied, np.full(stops, HOPELESS), answers)


def is_dominated(fronts: Fronts, stop: int, cost: int, memory: int) -> tuple[bool, int]:
    if cost >= fronts.ceiling[stop]:
        return True, 0
    slot = _slot(fronts, memory)
    if (fronts.answers[stop, slot, 0] == memory) & (fronts.answers[stop, slot, 1] <= cost):
        return True, 10
    costs, memories = fronts.costs[stop], fronts.memories[stop]
    least = HOPELESS
    for entry in range(fronts.size[stop]):
        least = min(least, HOPELESS if memories[entry] & ~memory else costs[entry])
    fronts.answers[stop, slot, 0], fronts.answers[stop, slot, 1] = memory, least
    return least <= cost, 40 + fronts.size[stop] // 3


def admit(fronts: Fronts, stop: int, cost: int, memory: int) -> int:
    costs, memories, size = fronts.costs[stop], fronts.memories[stop], fronts.size[stop]
    for entry in range(size):
        beaten = (memory & ~memories[entry] == 0) & (cost <= costs[entry])
        costs[entry] = max(costs[entry], HOPELESS if beaten else -HOPELESS)
    costs[size], memories[size] = cost, memory
    fronts.size[stop] += 1
    slot = _slot(fronts, memory)
    fronts.answers[stop, slot, 0], fronts.answers[stop, slot, 1] = memory, cost
    if memory == 0:
        fronts.ceiling[stop] = cost
    return 40 + size // 3


def tidy(fronts: Fronts, stop: int) -> int:
    """Settle all entries. A front that is too long forgets some, which only weakens dominance."""
    costs, memories, size = fronts.costs[stop], fronts.memories[stop], fronts.size[stop]
    fronts.settled[stop] = size
    if size < fronts.tidied[stop] * 9 // 8 + 4:
        return 30
    kept = 0
    for entry in range(max(0, size - len(costs) // 2), size):
        costs[kept], memories[kept] = costs[entry], memories[entry]
        kept += costs[entry] < HOPELESS
    fronts.size[stop] = fronts.settled[stop] = fronts.tidied[stop] = kept
    return 30 + 2 * size


def scramble(bits: int) -> int:
    """28 well-mixed bits."""
    return (bits ^ bits >> 31) * 0x2545F4914F6CDD1D >> 36


def _slot(fronts: Fronts, memory: int) -> int:
    return scramble(memory) & fronts.answers.shape[1] - 1
